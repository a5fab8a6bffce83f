//! Jobs as a new user first writes them, against the plain recursion that the same user would write.
//!
//! `cargo bench -p sjt-core --bench first_try -- [WORD IN A JOB'S NAME]`
//!
//! Both sides are safe code with `Vec`s, run-time sizes and no inline marks, and they share one step
//! and one cut. Answers are compared.

#![forbid(unsafe_code)]

mod contest;
mod others;
mod recursion;
mod short;
mod ties;
mod usual;

use contest::Contest;

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    println!("{}\n", sjt_core::Backend::fastest());
    println!("| job | ours | the recursion | ratio |\n|---|--:|--:|--:|");
    let mut contest = Contest::new();
    usual::race(&mut contest);
    contest.sum_up("the usual jobs");
    others::race(&mut contest);
    contest.sum_up("the other shapes");
    ties::race(&mut contest);
    short::race(&mut contest);
}
