//! The tests of the public API, in one binary, so that they share their kernels and run side by side.

mod common;

mod allocation;
mod arrangements;
mod dual_lane;
mod engine;
mod hand_over;
mod kernels;
mod keys;
mod order;
mod questions;
mod scan;
mod scan_arrangements;
mod simulated;

// The engine's own source, which `hand_over` and `simulated` drive.
#[path = "../src/engine/schedule.rs"]
mod schedule;
