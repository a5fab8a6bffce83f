//! Joins a consumer to a kernel and a back end. Consumers travel by value, so that their state
//! can live in registers.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::batch::Columns;
use super::ladders;
use super::masks::Compiled;
use super::visitor::{Rows, Single, Visitor};
use super::{BETWEEN_POLLS, Job, Kernel, columns, rows};
use crate::isa::backend::Backend;
use crate::isa::{Isa, Row, Task, portable::Portable};
use crate::order::walk::walk;

/// A way to consume a range of ranks.
pub trait Consumer: Sized {
    type Output;
    fn vector<const N: usize, K: Kernel<N>>(self, isa: impl Isa, ranks: Range<u64>)
    -> Self::Output;
    fn scalar(self, backend: Backend, n: usize, ranks: Range<u64>) -> Self::Output;
}

pub struct Run<C> {
    pub backend: Backend,
    pub ranks: Range<u64>,
    pub consumer: C,
}

impl<C: Consumer> Job for Run<C> {
    type Output = C::Output;

    #[inline]
    fn with_kernel<const N: usize, K: Kernel<N>>(self) -> C::Output {
        self.backend
            .run(OnKernel::<N, K, C>(self.consumer, self.ranks, PhantomData))
    }

    #[inline]
    fn without_kernel(self, n: usize) -> C::Output {
        self.consumer.scalar(self.backend, n, self.ranks)
    }
}

struct OnKernel<const N: usize, K, C>(C, Range<u64>, PhantomData<K>);

impl<const N: usize, K: Kernel<N>, C: Consumer> Task for OnKernel<N, K, C> {
    type Output = C::Output;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> C::Output {
        self.0.vector::<N, K>(isa, self.1)
    }
}

/// A visitor, in registers.
pub struct Visit<V>(pub V);

impl<V: Visitor> Consumer for Visit<V> {
    type Output = V;

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(self, isa: impl Isa, ranks: Range<u64>) -> V {
        let mut visitor: V = self.0;
        rows::visit::<4, _>(isa, Compiled::<N, K>(PhantomData), ranks, &mut visitor);
        visitor
    }

    fn scalar(mut self, _: Backend, n: usize, ranks: Range<u64>) -> V {
        let ControlFlow::<Never>::Continue(()) = walk(n, ranks, |elements, _| {
            let mut row: Row = [0; 16];
            row[..n].copy_from_slice(elements);
            self.0.visit(Single(Portable.narrow(&row)));
            ControlFlow::Continue(())
        });
        self.0
    }
}

type Never = std::convert::Infallible;

/// An accumulator and a closure that takes one permutation at a time, in any order.
pub struct Fold<A, F>(pub A, pub F);

struct EachRow<const N: usize, A, F>(A, F);

impl<const N: usize, A, F: FnMut(&mut A, &[u8])> Visitor for EachRow<N, A, F> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        for row in rows.rows().as_ref() {
            (self.1)(&mut self.0, &row[..N]);
        }
    }
}

impl<A, F: FnMut(&mut A, &[u8])> Consumer for Fold<A, F> {
    type Output = A;

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(self, isa: impl Isa, ranks: Range<u64>) -> A {
        let mut visitor: EachRow<N, A, F> = EachRow(self.0, self.1);
        // A call for every lane is long enough already; more copies would only slow the build.
        rows::visit::<1, _>(isa, Compiled::<N, K>(PhantomData), ranks, &mut visitor);
        visitor.0
    }

    #[inline]
    fn scalar(mut self, _: Backend, n: usize, ranks: Range<u64>) -> A {
        let ControlFlow::<Never>::Continue(()) = walk(n, ranks, |elements, _| {
            (self.1)(&mut self.0, elements);
            ControlFlow::Continue(())
        });
        self.0
    }
}

/// What lets a consumer stop early: the job that its ranks are a chunk of, and the test for it.
pub struct Until<P> {
    pub job: Range<u64>,
    pub stop: P,
}

/// The scalar walk, until `visit` breaks or `stop` says so.
#[inline(always)]
fn walk_until<B>(
    n: usize,
    ranks: Range<u64>,
    mut visit: impl FnMut(&[u8]) -> ControlFlow<B>,
    stop: impl Fn() -> bool,
) -> ControlFlow<B, u64> {
    let mut reached: u64 = ranks.start;
    let ended: ControlFlow<Option<B>> = walk(n, ranks, |elements, _| {
        visit(elements).map_break(Some)?;
        reached += 1;
        if reached.is_multiple_of(BETWEEN_POLLS as u64) && stop() {
            ControlFlow::Break(None)
        } else {
            ControlFlow::Continue(())
        }
    });
    ended
        .break_value()
        .flatten()
        .map_or(ControlFlow::Continue(reached), ControlFlow::Break)
}

/// It also gives the index that was reached.
impl<A, F: FnMut(&mut A, &[u8]), P: Fn() -> bool + Copy> Consumer for (Fold<A, F>, Until<P>) {
    type Output = (A, u64);

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(self, isa: impl Isa, ranks: Range<u64>) -> (A, u64) {
        let (Fold(accumulator, step), Until { job, stop }) = self;
        let mut visitor: EachRow<N, A, F> = EachRow(accumulator, step);
        let reached: u64 = rows::visit_until(
            isa,
            Compiled::<N, K>(PhantomData),
            &job,
            ranks,
            &mut visitor,
            stop,
        );
        (visitor.0, reached)
    }

    #[inline]
    fn scalar(self, _: Backend, n: usize, ranks: Range<u64>) -> (A, u64) {
        let (Fold(mut accumulator, mut step), until) = self;
        let visit = |elements: &[u8]| {
            step(&mut accumulator, elements);
            ControlFlow::Continue(())
        };
        let ControlFlow::<Never, u64>::Continue(reached) = walk_until(n, ranks, visit, until.stop);
        (accumulator, reached)
    }
}

/// A closure that takes the permutations in canonical order and may break, and a test for stopping.
pub struct InOrder<F, P>(pub F, pub P);

impl<B, F: FnMut(&[u8]) -> ControlFlow<B>, P: Fn() -> bool> Consumer for InOrder<F, P> {
    type Output = ControlFlow<B, u64>;

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(
        self,
        isa: impl Isa,
        ranks: Range<u64>,
    ) -> Self::Output {
        let Self(mut visit, stop) = self;
        ladders::in_order(
            isa,
            Compiled::<N, K>(PhantomData),
            ranks,
            #[inline(always)]
            |row| visit(&row[..N]),
            stop,
        )
    }

    #[inline]
    fn scalar(self, _: Backend, n: usize, ranks: Range<u64>) -> Self::Output {
        walk_until(n, ranks, self.0, self.1)
    }
}

/// An accumulator and a closure that takes batches of columns. It also gives the index reached.
pub struct FoldColumns<A, F, P>(pub A, pub F, pub Until<P>);

impl<A, F: FnMut(&mut A, Columns<'_>), P: Fn() -> bool + Copy> FoldColumns<A, F, P> {
    #[inline(always)]
    fn fold(self, n: usize, ranks: Range<u64>) -> (A, u64) {
        let Self(mut accumulator, mut step, Until { job, stop }) = self;
        let reached: u64 = columns::visit_until(
            n,
            &job,
            ranks,
            #[inline(always)]
            |batch| step(&mut accumulator, batch),
            stop,
        );
        (accumulator, reached)
    }
}

impl<A, F: FnMut(&mut A, Columns<'_>), P: Fn() -> bool + Copy> Consumer for FoldColumns<A, F, P> {
    type Output = (A, u64);

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(self, _: impl Isa, ranks: Range<u64>) -> (A, u64) {
        self.fold(N, ranks)
    }

    /// Columns need no shuffle, so the closure is vectorised at any n.
    #[inline]
    fn scalar(self, backend: Backend, n: usize, ranks: Range<u64>) -> (A, u64) {
        backend.run(AnySize(self, n, ranks))
    }
}

struct AnySize<C>(C, usize, Range<u64>);

impl<A, F: FnMut(&mut A, Columns<'_>), P: Fn() -> bool + Copy> Task
    for AnySize<FoldColumns<A, F, P>>
{
    type Output = (A, u64);

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> (A, u64) {
        self.0.fold(self.1, self.2)
    }
}
