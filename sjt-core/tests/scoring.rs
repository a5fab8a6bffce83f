//! The tests that run scans. They share little code with the rest, so the two binaries compile side by side.

#[allow(dead_code, reason = "`main.rs` uses the rest")]
mod common;

mod keys;
mod questions;
mod scan;
mod scan_arrangements;
