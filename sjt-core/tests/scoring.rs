//! The tests of scans. They share little code with the rest, so the binaries compile side by side.

#[allow(dead_code, reason = "`main.rs` uses the rest")]
mod common;

mod scan;
mod scan_arrangements;
