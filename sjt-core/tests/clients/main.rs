//! The tests that ask many questions. Optimising all that they ask would take longer than running it
//! unoptimised, so they have a package of their own.

#[path = "../common/mod.rs"]
mod common;

mod floats;
mod large_states;
mod questions;
mod scan_limits;
