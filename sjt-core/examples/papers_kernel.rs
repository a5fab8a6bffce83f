//! The paper's kernel on every core.
//!
//! `cargo run --release -p sjt-core --example papers_kernel`

use sjt_core::{Error, Outcome, Permutations};

sjt_core::sjt_kernel!(n = 12);

fn main() -> Result<(), Error> {
    // Half of the permutations are the mirrors of the others, which the paper leaves to the caller.
    let half = Permutations::with_kernel(Kernel12).dual_lane().half();
    // So this counts over all 12!, for a test that a mirror passes too.
    let ends_are_neighbours = |p: &[u8; 12]| p[0].abs_diff(p[11]) == 1;
    let counted: Outcome<u64> = half.parallel().count(ends_are_neighbours)?;
    println!("{} on {} threads", 2 * counted.value, counted.threads);
    Ok(())
}
