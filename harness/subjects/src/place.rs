//! Copies of one hot loop, at each of its *places* in a cache line.

use sjt_core::__private::Vector;
use sjt_core::{Rows, Visitor};

use crate::isa::pad;

/// A loop begins at a multiple of 16 bytes, so it has four places in a cache line. Its speed can
/// differ between them.
pub const PLACES: usize = 4;

/// Evaluates `$body` with `$constant` equal to `$place`. A build with debug assertions measures
/// nothing that counts, and is spared the copies.
macro_rules! with_place {
    ($place:expr, |$constant:ident| $body:expr) => {
        with_place!(@arms $place, $constant, $body, 0 1 2 3)
    };
    (@arms $place:expr, $constant:ident, $body:expr, $($index:literal)*) => {
        match $place {
            $($index => {
                const $constant: usize = if cfg!(debug_assertions) { 0 } else { $index };
                $body
            })*
            $crate::place::PLACES.. => unreachable!("there is no such place"),
        }
    };
}
pub(crate) use with_place;

/// A visitor whose kernel lies at one place.
pub struct Placed<V, const PLACE: usize>(pub V);

impl<V: Visitor, const PLACE: usize> Visitor for Placed<V, PLACE> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        self.0.visit(rows);
    }

    #[inline(always)]
    fn __visit_two_rungs<R: Vector>(&mut self, first: R, second: R, n: usize, ends_ladder: bool) {
        self.0.__visit_two_rungs(first, second, n, ends_ladder);
    }

    #[inline(always)]
    fn __visit_rung<R: Vector>(&mut self, rung: R, n: usize, ends_ladder: bool) {
        self.0.__visit_rung(rung, n, ends_ladder);
    }

    #[inline(always)]
    fn __on_entry() {
        pad::<PLACE>();
    }
}
