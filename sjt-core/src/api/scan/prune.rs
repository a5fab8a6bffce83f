//! Adding cuts to a scan.
//!
//! `Scan<S, F>::prune` returns `Scan<S, F, P>`, which is its own type again if P is a `fn` pointer,
//! so those go in a list. A second `prune` for any P would overlap that one, so it is on [`Pruned`],
//! which a call reaches through `Deref` where the first does not apply.

use std::ops::Deref;

use super::{Pruned, Scan};

impl<S, F, O> Scan<S, F, fn(S, usize) -> bool, O> {
    /// Leaves out every permutation that has a prefix for which `cut(state, position)` holds, where
    /// `position` is the prefix's last. It is asked of whole permutations too. To cut by the best
    /// value so far, use [`min_bounded`](Self::min_bounded).
    ///
    /// Cuts add up: prune again, and a permutation must pass both. They are asked in the order
    /// given, and no closure ever sees a state that one has cut.
    /// [`len`](Self::len), ranks, shards and progress still count every permutation, cut or
    /// not; `count(|_| true)` gives the number that is left.
    ///
    /// A scan that prunes looks at each prefix in turn, where one that does not may be vectorised and
    /// ten times as fast for each step. So a cut that leaves most prefixes may be quicker in `count`
    /// or the key.
    ///
    /// ```
    /// // The diagonals that are taken, and whether two queens share one.
    /// let boards = sjt_core::scan(8, (0_u32, 0_u32, false), |(up, down, _), row, _, column| {
    ///     let (a, b) = (1 << (row + column), 1 << (7 + row - column));
    ///     (up | a, down | b, up & a | down & b != 0)
    /// })?;
    /// let solutions = boards.prune(|(_, _, clash), _| clash);
    /// assert_eq!((solutions.count(|_| true), solutions.len()), (92, 40_320));
    /// let in_a_corner = solutions.prune(|(up, _, _), row| row == 0 && up != 1);
    /// assert_eq!(in_a_corner.count(|_| true), 4);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the scan already has more than 64 cuts that are `fn` pointers.
    #[track_caller]
    pub fn prune<P: Fn(S, usize) -> bool + Sync>(self, cut: P) -> Scan<S, F, P, O> {
        let Pruned {
            set,
            start,
            step,
            prune,
            mut earlier,
        } = self.parts;
        if let Some(pointer) = prune {
            earlier.push(pointer);
        }
        Scan {
            parts: Pruned {
                set,
                start,
                step,
                prune: Some(cut),
                earlier,
            },
        }
    }
}

impl<S, F, P, O> Deref for Scan<S, F, P, O> {
    type Target = Pruned<S, F, P, O>;

    fn deref(&self) -> &Pruned<S, F, P, O> {
        &self.parts
    }
}

impl<S: Copy, F: Clone, P: Clone, O: Clone> Pruned<S, F, P, O> {
    /// Adds a cut to a scan that has been [pruned](Scan::prune) by a closure. The step and the
    /// earlier cuts are cloned, so give by reference any that cannot be.
    pub fn prune<Q: Fn(S, usize) -> bool + Sync>(&self, cut: Q) -> Scan<S, F, (Option<P>, Q), O> {
        let Self {
            set,
            start,
            step,
            prune,
            earlier,
        } = self.clone();
        Scan {
            parts: Pruned {
                set,
                start,
                step,
                prune: Some((prune, cut)),
                earlier,
            },
        }
    }
}
