//! The tests that ask every family every question, in a binary that compiles beside the others.

#[allow(dead_code, reason = "`main.rs` uses the rest")]
mod common;

mod keys;
mod questions;
