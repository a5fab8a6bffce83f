//! Writes dictionary order, k of n and repeated items as packed rows of bytes.

pub mod table;
mod template;
