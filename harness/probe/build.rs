//! Records the optimisation level that this crate shares with all other timed code.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let flags: String = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    // A level among the flags overrides the profile's.
    let level: String = match flags.rsplit_once("opt-level=") {
        Some((_, rest)) => rest.chars().take(1).collect(),
        None => env::var("OPT_LEVEL").unwrap_or_default(),
    };
    println!("cargo::rustc-env=OPT_LEVEL={level}");
}
