//! Solves a quadratic assignment problem exactly, by trying every permutation.
//!
//! `cargo run --release -p sjt-core --example qap -- sjt-core/examples/qap/workshop9.dat`
//!
//! It reads a QAPLIB `.dat` file, and prints `n cost` and the 1-based permutation, as `.sln` files
//! do. Of equally good permutations it prints the first in dictionary order.

mod change;
mod instance;
mod solve;

use std::error::Error;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};

use instance::Instance;

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [path] = &arguments[..] else {
        return Err("usage: qap FILE, with FILE in QAPLIB's .dat format".into());
    };
    let instance: Instance =
        Instance::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    if instance.n > 13 {
        let count: u64 = sjt_core::factorial(instance.n)?;
        eprintln!(
            "trying all {count} permutations: expect about a core-minute for every 3 billion"
        );
    }
    let terminal: bool = io::stderr().is_terminal();
    let shown: AtomicU64 = AtomicU64::new(0);
    let (cost, permutation) = solve::solve(&instance, &|done, total| {
        let percent: u64 = (100.0 * done as f64 / total as f64) as u64;
        if terminal && shown.swap(percent, Ordering::Relaxed) != percent {
            eprint!(
                "{}\r",
                if done < total {
                    format!("{percent:3}%")
                } else {
                    " ".repeat(4)
                }
            );
        }
    })?;
    let one_based: Vec<String> = permutation.iter().map(|e| (e + 1).to_string()).collect();
    Ok(writeln!(
        io::stdout(),
        "{} {cost}\n{}",
        instance.n,
        one_based.join(" ")
    )?)
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
