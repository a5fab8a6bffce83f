//! The entry point: a set of permutations, and the ways to go through it on one thread.

mod answers;
mod dual_lane;
pub mod in_place;
pub mod iter;
mod look_up;
pub mod parallel;
pub mod size;

use std::convert::Infallible;
use std::ops::{ControlFlow, Range, RangeBounds};

use crate::api::error::Error;
use crate::api::questions::Family;
use crate::api::span::Span;
use crate::isa::backend::Backend;
use crate::kernel::Kernel;
use crate::kernel::batch::Columns;
use crate::kernel::consumers::{
    Consumer, Fold, FoldColumns, InOrder, Run, UnorderedConsumer, Until, Visit,
};
use crate::kernel::design::{Design, RowKernel};
use crate::kernel::visitor::Visitor;
use crate::order::odometer::Padded;
use crate::order::walk::walk;
use crate::order::{FACTORIALS, MAX_N};
use size::{Const, Dynamic, Generated, Size};

/// All permutations of `0..N`. Closures get them as `&[u8; N]`.
///
/// ```
/// let fixed_first = sjt_core::permutations::<7>().fold(0, |count, p| *count += u32::from(p[0] == 0));
/// assert_eq!(fixed_first, 720);
/// ```
///
/// An `N` above [`MAX_N`] does not compile:
///
/// ```compile_fail,E0080
/// let _ = sjt_core::permutations::<21>();
/// ```
pub fn permutations<const N: usize>() -> Permutations<Const<N>> {
    const { assert!(N <= MAX_N, "n is too large: the limit is 20") };
    Permutations::all(Const(()))
}

/// All permutations of `0..n`. Closures get them as `&[u8]`.
///
/// They run on the same kernels as with [`permutations`]. The price is build time: a closure is
/// compiled for every n from 6 to 16.
///
/// ```
/// let n = "1234".len();
/// assert_eq!(sjt_core::permutations_of(n)?.len(), 24);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] above [`MAX_N`].
pub fn permutations_of(n: usize) -> Result<Permutations<Dynamic>, Error> {
    Error::check_n(n)?;
    Ok(Permutations::all(Dynamic(n)))
}

/// The permutations of `0..n` in a range of ranks. It is a description, and cheap to copy.
/// `S` says how n is known, and `D` which kernel builds them.
///
/// ```
/// let middle: Vec<_> = sjt_core::permutations::<3>().range(2..4)?.iter().collect();
/// assert_eq!(middle, [[2, 0, 1], [2, 1, 0]]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use = "nothing is visited until you ask"]
pub struct Permutations<S, D = RowKernel> {
    pub(crate) size: S,
    span: Span,
    design: D,
}

impl<K: Kernel<N>, const N: usize> Permutations<Generated<K, N>> {
    /// All permutations of `0..N`, on a kernel from [`sjt_kernel!`](crate::sjt_kernel).
    pub fn with_kernel(kernel: K) -> Self {
        Self::all(Generated(kernel))
    }
}

impl<S: Size> Permutations<S> {
    fn all(size: S) -> Self {
        Self {
            size,
            span: Span::all(FACTORIALS[size.n()]),
            design: RowKernel(()),
        }
    }
}

/// Choosing the permutations.
impl<S: Size, D: Design> Permutations<S, D> {
    /// The number of elements.
    pub fn n(&self) -> usize {
        self.size.n()
    }

    /// How many there are.
    pub fn len(&self) -> u64 {
        self.span.len()
    }

    /// Whether there are none. No elements still have one order, the empty one.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Their ranks in the whole order.
    pub fn ranks(&self) -> Range<u64> {
        self.span.ranks()
    }

    /// Keeps those whose rank in the whole order is in `ranks`.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.range(1..3)?.iter().collect::<Vec<_>>(), [[0, 2, 1], [2, 0, 1]]);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`] if it reaches past the end, or [`Error::BackwardRange`].
    pub fn range(mut self, ranks: impl RangeBounds<u64>) -> Result<Self, Error> {
        self.span = self.span.range(ranks)?;
        Ok(self)
    }

    /// Keeps shard `index` of `shards`, counted from 0. It starts `len * index / shards` after
    /// the first, rounded down, on every machine and in every version.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.shard(1, 2)?.ranks(), 3..6);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoSuchShard`] unless `index < shards`.
    pub fn shard(mut self, index: u64, shards: u64) -> Result<Self, Error> {
        self.span = self.span.shard(index, shards)?;
        Ok(self)
    }

    /// Runs on `backend` and not on [the fastest](Backend::fastest).
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this CPU lacks it.
    pub fn backend(mut self, backend: Backend) -> Result<Self, Error> {
        self.span = self.span.on(backend)?;
        Ok(self)
    }

    /// Keeps those in which 0 precedes 1, the ranks below n!/2. The rest are their mirrors (the
    /// same elements reversed), so a symmetric problem needs no more. Below n = 2 the only
    /// permutation is its own mirror, and stays.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.half().iter().collect::<Vec<_>>(), [[0, 1, 2], [0, 2, 1], [2, 0, 1]]);
    /// ```
    pub fn half(self) -> Self {
        self.within(0..FACTORIALS[self.n()].div_ceil(2))
    }

    pub(crate) fn within(self, ranks: Range<u64>) -> Self {
        Self {
            span: self.span.within(ranks),
            ..self
        }
    }
}

/// Going through them in the fastest order, which may differ between CPUs and versions.
impl<S: Size, D: Design> Permutations<S, D> {
    /// Calls `visit` with each permutation, in no promised order.
    ///
    /// ```
    /// let mut seen = Vec::new();
    /// sjt_core::permutations::<3>().for_each(|p| seen.push(*p));
    /// assert!(seen.len() == 6 && seen.contains(&[2, 0, 1]));
    /// ```
    pub fn for_each(self, mut visit: impl FnMut(&S::Borrowed)) {
        self.fold(
            (),
            #[inline(always)]
            move |(), permutation| visit(permutation),
        );
    }

    /// Updates an accumulator with each permutation, in no promised order.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.fold(0, |sum, p| *sum += p[0] * p[1]), 4);
    /// ```
    pub fn fold<A>(self, init: A, mut step: impl FnMut(&mut A, &S::Borrowed)) -> A {
        self.run_unordered(Fold(
            init,
            #[inline(always)]
            move |accumulator: &mut A, elements: &[u8]| {
                step(accumulator, S::borrow(elements));
            },
        ))
    }

    /// Hands each permutation to `visitor` in registers, in no promised order, and returns it.
    ///
    /// # Errors
    /// [`Error::TooManyElements`] above n = 16, where a permutation outgrows its lane.
    pub fn visit<V: Visitor>(self, visitor: V) -> Result<V, Error> {
        if self.n() > 16 {
            return Err(Error::TooManyElements {
                n: self.n(),
                max: 16,
            });
        }
        Ok(self.run_unordered(Visit(visitor)))
    }

    #[inline]
    pub(crate) fn run_unordered<C: UnorderedConsumer>(self, consumer: C) -> C::Output {
        self.size.dispatch(D::job(self.job(consumer)))
    }

    #[inline]
    fn job<C>(self, consumer: C) -> Run<C> {
        Run {
            backend: self.span.backend,
            ranks: self.ranks(),
            consumer,
        }
    }
}

/// Going through them in columns.
impl<S: Size> Permutations<S> {
    /// Updates an accumulator with batches of [`Columns`], in no promised order. This is the
    /// fastest way to compute on whole permutations; for a sum of table look-ups, use
    /// [`scan`](crate::scan()).
    ///
    /// Mark the closure, and what it calls, `#[inline(always)]`: only inlined code is compiled for
    /// the CPU at hand. Loop over positions outside and lanes inside, with the narrowest integers
    /// that will do.
    ///
    /// ```
    /// let derangements = sjt_core::permutations::<9>().fold_columns(0, #[inline(always)] |total, batch| {
    ///     let mut deranged = batch.live().map(u8::from);
    ///     for position in 0..batch.n() {
    ///         for (lane, &element) in deranged.iter_mut().zip(batch.column(position)) {
    ///             *lane = (*lane).min(element ^ position as u8);
    ///         }
    ///     }
    ///     *total += u64::from(deranged.iter().sum::<u8>());
    /// });
    /// assert_eq!(derangements, 133_496);
    /// ```
    pub fn fold_columns<A>(self, init: A, step: impl FnMut(&mut A, Columns<'_>)) -> A {
        self.run(FoldColumns(
            init,
            step,
            Until {
                job: self.ranks(),
                stop: || false,
            },
        ))
        .0
    }

    #[inline]
    pub(crate) fn run<C: Consumer>(self, consumer: C) -> C::Output {
        self.size.dispatch(self.job(consumer))
    }
}

/// Going through them in canonical order.
impl<S: Size> Permutations<S> {
    /// Calls `visit` with each permutation in canonical order.
    ///
    /// ```
    /// let mut firsts = Vec::new();
    /// sjt_core::permutations::<3>().for_each_in_order(|p| firsts.push(p[0]));
    /// assert_eq!(firsts, [0, 0, 2, 2, 1, 1]);
    /// ```
    pub fn for_each_in_order(self, mut visit: impl FnMut(&S::Borrowed)) {
        let ControlFlow::<Infallible, u64>::Continue(_) = self.run(InOrder(
            #[inline(always)]
            move |elements: &[u8]| {
                visit(S::borrow(elements));
                ControlFlow::Continue(())
            },
            || false,
        ));
    }

    /// Fills `table` with a row of n indices for each permutation, in canonical order and with no
    /// gaps. [`Arrangements::fill`](crate::Arrangements::fill) is faster.
    ///
    /// ```
    /// let mut table = [0; 4];
    /// sjt_core::permutations::<2>().fill(&mut table)?;
    /// assert_eq!(table, [0, 1, 1, 0]);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless it has exactly `len * n` bytes.
    pub fn fill(self, table: &mut [u8]) -> Result<(), Error> {
        Error::check_table(self.len(), self.n(), table.len())?;
        write_rows(
            Permutations {
                size: Dynamic(self.n()),
                span: self.span,
                design: self.design,
            },
            table,
        );
        Ok(())
    }

    /// Writes them into `table` in canonical order, n bytes each, with `bytes[index]` in place of
    /// each index.
    ///
    /// ```
    /// let mut table = [0; 4];
    /// sjt_core::permutations::<2>().fill_with(b"ab", &mut table)?;
    /// assert_eq!(&table, b"abba");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] for the table, or unless there are n bytes.
    pub fn fill_with(self, bytes: &[u8], table: &mut [u8]) -> Result<(), Error> {
        Error::check_items(self.n(), bytes.len())?;
        self.fill(table)?;
        table
            .iter_mut()
            .for_each(|index| *index = bytes[usize::from(*index)]);
        Ok(())
    }

    /// The first permutation in canonical order that `accept` accepts. It stops there.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.find(|p| p[0] == 1), Some([1, 2, 0]));
    /// ```
    pub fn find(self, accept: impl FnMut(&S::Borrowed) -> bool) -> Option<S::Owned> {
        self.find_until(accept, || false).break_value()
    }

    /// The first hit, or else the rank that was reached when `stop` said so.
    #[inline]
    pub(crate) fn find_until(
        self,
        mut accept: impl FnMut(&S::Borrowed) -> bool,
        stop: impl Fn() -> bool,
    ) -> ControlFlow<S::Owned, u64> {
        self.run(InOrder(
            #[inline(always)]
            move |elements: &[u8]| {
                if !accept(S::borrow(elements)) {
                    return ControlFlow::Continue(());
                }
                ControlFlow::Break(self.own(elements))
            },
            stop,
        ))
    }

    /// Calls `visit` with each permutation in canonical order and the swap that made it, for
    /// costs that update step by step: `Some(i)` if positions i and i + 1 were just exchanged, and
    /// `None` for the first permutation.
    ///
    /// Keep such a cost in integers. A float drifts with every update, so ties are lost;
    /// [`scan`](crate::scan()) computes each value afresh, and is faster.
    ///
    /// ```
    /// let mut inversions = Vec::new();
    /// let mut current = 0;
    /// sjt_core::permutations::<3>().for_each_swap(|p, swap| {
    ///     if let Some(i) = swap {
    ///         current += if p[i] > p[i + 1] { 1 } else { -1 };
    ///     }
    ///     inversions.push(current);
    /// });
    /// assert_eq!(inversions, [0, 1, 2, 3, 2, 1]);
    /// ```
    #[inline]
    pub fn for_each_swap(self, mut visit: impl FnMut(&S::Borrowed, Option<usize>)) {
        let ControlFlow::<Infallible>::Continue(()) =
            walk(self.n(), self.ranks(), |elements, swap| {
                visit(S::borrow(elements), swap);
                ControlFlow::Continue(())
            });
    }
}

/// This function is not generic, so it adds nothing to a user's build.
fn write_rows(set: Permutations<Dynamic>, mut table: &mut [u8]) {
    set.for_each_in_order(
        #[inline(always)]
        move |p| {
            let row: &mut [u8];
            (row, table) = std::mem::take(&mut table).split_at_mut(p.len());
            row.copy_from_slice(p);
        },
    );
}

impl<S: Size, D> Family for Permutations<S, D> {
    type Owned = S::Owned;

    #[inline(always)]
    fn own(&self, elements: &[u8]) -> S::Owned {
        let mut padded: Padded = [0; _];
        padded[..elements.len()].copy_from_slice(elements);
        self.size.own(padded)
    }

    fn is_earlier(&self, a: &[u8], b: &[u8]) -> bool {
        a < b
    }
}
