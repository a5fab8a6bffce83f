//! Real jobs against the best that a user has without us, in interleaved bursts between probes.
//!
//! `cargo bench -p sjt-core --bench jobs --features rayon -- [WORD IN A JOB'S NAME]`
//!
//! Our side is safe code with no inline marks, as a new user writes it. A rival is written in
//! several ways, and the fastest counts. Answers are compared.

#![forbid(unsafe_code)]

mod arrangements;
mod closures;
mod dfs;
mod pruned;
mod scans;

use sjt_probe::race::Races;

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    println!("{}\n", sjt_core::Backend::fastest());
    let mut races = Races::open();
    scans::race(&mut races);
    pruned::race(&mut races);
    arrangements::race(&mut races);
    closures::race(&mut races);
}
