//! What a generator is asked to do.

use sjt_core::{Dynamic, Permutations};

use crate::sink::Sink;
use crate::tally::Tally;

/// Runs a job on the calling thread. `None` means that its passes disagreed.
pub type Generator = fn(&Job) -> Option<Tally>;

/// Work for one thread. The harness sees to it that the generator takes this n and this sink.
#[derive(Clone, Copy)]
pub struct Job {
    /// n, the ranks, and the back end for our kernels.
    pub set: Permutations<Dynamic>,
    /// What is done with each permutation.
    pub sink: Sink,
    /// Whether the sink gets the mirror of each as well. Only the paper's kernel is asked for this.
    pub with_mirrors: bool,
    /// Which copy of the code runs, below [`PLACES`](crate::PLACES).
    pub place: usize,
    /// How many times to go through the ranks.
    pub passes: u64,
}

impl Job {
    /// A generator finds its code for this n first and then calls this, so that no pass pays for that.
    #[inline(never)]
    pub(crate) fn repeat(&self, pass: &dyn Fn() -> Tally) -> Option<Tally> {
        let pass: &dyn Fn() -> Tally = std::hint::black_box(pass);
        let first: Tally = pass();
        (1..self.passes).all(|_| pass() == first).then_some(first)
    }
}
