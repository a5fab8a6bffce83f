//! The digest by other routes, for the paper's prediction that registers beat memory and a callback.
//! Each route has a counterpart with the same arithmetic, so that only the route differs.

use std::hint::black_box;

use sjt_core::__private::Row;
use sjt_core::{Rows, Visitor};

use super::consume::Tallied;
use super::digest::Digest;
use crate::isa::in_a_register;
use crate::tally::Tally;

pub trait Route: Default {
    fn take<R: Rows>(&self, digest: &mut Digest, rows: R);
}

#[derive(Default)]
pub struct DigestBy<T>(T, Digest);

impl<T: Route> Visitor for DigestBy<T> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        self.0.take(&mut self.1, rows);
    }
}

impl<T: Route> Tallied for DigestBy<T> {
    #[inline(always)]
    fn tally(self) -> Tally {
        self.1.tally()
    }
}

/// The vector arithmetic of `Digest`, after the rungs have been stored and loaded again.
#[derive(Default)]
pub struct StoredRungs;

impl Route for StoredRungs {
    #[inline(always)]
    fn take<R: Rows>(&self, digest: &mut Digest, rows: R) {
        digest.visit(black_box(rows));
    }
}

/// The same for our kernel, which builds only the packed words when nothing else is read.
#[derive(Default)]
pub struct StoredWords;

impl Route for StoredWords {
    #[inline(always)]
    fn take<R: Rows>(&self, digest: &mut Digest, rows: R) {
        digest.add(black_box(rows.packed()), R::LANES);
    }
}

/// Scalar arithmetic on one permutation. The compiler may not make vectors of it again.
#[inline(always)]
fn take_row(digest: &mut Digest, row: &Row) {
    let both: u128 = u128::from_le_bytes(*row);
    digest.add_one(in_a_register(both as u64) ^ in_a_register((both >> 64) as u64) << 4);
}

/// One permutation at a time, straight from the register.
#[derive(Default)]
pub struct EachLane;

impl Route for EachLane {
    #[inline(always)]
    fn take<R: Rows>(&self, digest: &mut Digest, rows: R) {
        for row in rows.rows().as_ref() {
            take_row(digest, row);
        }
    }
}

/// The same arithmetic as the author's callback would do it: the rungs are stored, and a function
/// pointer gets the address of each lane.
pub struct Callback(fn(&mut Digest, &Row));

impl Default for Callback {
    fn default() -> Self {
        Self(black_box(take_row))
    }
}

impl Route for Callback {
    #[inline(always)]
    fn take<R: Rows>(&self, digest: &mut Digest, rows: R) {
        for row in rows.rows().as_ref() {
            self.0(digest, row);
        }
    }
}
