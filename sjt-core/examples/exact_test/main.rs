//! Exact permutation tests on two columns of a CSV file of up to 1 MiB.
//!
//! `cargo run --release -p sjt-core --example exact_test -- correlation sjt-core/examples/exact_test/study.csv`
//!
//! `correlation` takes up to 20 pairs; a core needs about half a minute for 14. `means` takes a group in
//! each column, or a column of two labels and one of values. The groups may differ in size, and hold
//! 64 values in all; a core needs about half a minute for two of 16.
//!
//! The statistic is Pearson's r, or the first group's mean less the second's.
//! `less` is the share of arrangements whose statistic is at most the one observed, and `greater`
//! at least. `two_sided` is twice the smaller, up to 1, as in SciPy.

mod columns;
#[path = "../common/mod.rs"]
mod common;
mod tails;

use tails::Tails;

const USAGE: &str = "usage: exact_test correlation|means FILE, with two columns of CSV in FILE";

fn main() -> std::process::ExitCode {
    common::main(|arguments| {
        let Tails { all, less, greater } = match arguments {
            [test, path] if test == "correlation" => {
                tails::correlation(&common::read(path, columns::pairs)?, &common::progress())?
            }
            [test, path] if test == "means" => {
                tails::means(&common::read(path, columns::groups)?, &common::progress())?
            }
            _ => return Err(USAGE.into()),
        };
        let [less, greater] = [less, greater].map(|count| count as f64 / all as f64);
        let two_sided: f64 = (2.0 * less.min(greater)).min(1.0);
        Ok(format!(
            "arrangements {all}\nless {less}\ngreater {greater}\ntwo_sided {two_sided}\n"
        ))
    })
}
