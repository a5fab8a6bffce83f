//! What runs: the generators, and the sinks that they feed.

pub mod generator;
mod isa;
pub mod sink;
