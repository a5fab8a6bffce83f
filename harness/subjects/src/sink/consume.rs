//! What the code of a sink must offer.

use sjt_core::Visitor;

use super::element::Element;
use crate::tally::Tally;

/// A sink's code for permutations in memory. `Visitor` is the same for registers.
pub trait Consume: Visitor + Default {
    /// Whether the sink reads the elements.
    const READS: bool = true;

    fn take<E: Element>(&mut self, permutation: &[E]);
    fn tally(self) -> Tally;

    /// The first n of `elements`, for an n known only at run time. Zeros follow them, which a sink
    /// may read to spare itself a loop.
    #[inline(always)]
    fn take_leading<E: Element>(&mut self, elements: &[E], n: usize) {
        self.take(&elements[..n]);
    }
}
