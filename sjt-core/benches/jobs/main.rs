//! Real jobs against the best that a user has without us. The two sides run by turns.
//!
//! `cargo bench -p sjt-core --bench jobs --features rayon -- [WORD IN A JOB'S NAME]`
//!
//! Our side is safe code with no inline marks, as a new user writes it. Answers are compared.

#![forbid(unsafe_code)]

mod arrangements;
mod closures;
#[cfg(target_arch = "x86_64")]
mod fannkuch;
mod scans;
mod turns;

use sjt_probe::race::Races;

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    println!("{}\n", sjt_core::Backend::fastest());
    for pass in 1..=turns::PASSES {
        let tables = [
            closures::race(),
            #[cfg(target_arch = "x86_64")]
            fannkuch::race(),
            scans::race(),
        ];
        match pass {
            turns::PASSES => println!("{}", tables.join("\n")),
            _ => eprintln!("pass {pass} of {}", turns::PASSES),
        }
    }
    arrangements::race(&mut Races::open());
}
