//! Joins the user's code to a kernel. A consumer travels by value, so that its state can live in
//! registers.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::batch::Columns;
use super::in_order::VisitInOrder;
use super::masks::Compiled;
use super::visitor::{OneRegister, Rows, Visitor};
use super::{BETWEEN_POLLS, Kernel, NeedsKernel, columns, dual_lane, rows};
use crate::isa::backend::Backend;
use crate::isa::{Isa, Row, Task, portable::Portable};
use crate::order::walk::walk;

/// A way to consume a range of ranks.
pub trait Consumer: Sized {
    type Output;
    /// On our kernels, for an n from 6 to 16.
    fn vector<const N: usize, K: Kernel<N>>(
        self,
        backend: Backend,
        ranks: Range<u64>,
    ) -> Self::Output;
    /// For any other n.
    fn scalar(self, backend: Backend, n: usize, ranks: Range<u64>) -> Self::Output;
}

/// A consumer that takes whole permutations in any order, which the paper's kernel can serve too.
pub trait UnorderedConsumer: Consumer {
    fn dual_lane<const N: usize, K: Kernel<N>>(
        self,
        backend: Backend,
        ranks: Range<u64>,
    ) -> Self::Output;
}

pub struct Run<C> {
    pub backend: Backend,
    pub ranks: Range<u64>,
    pub consumer: C,
}

impl<C: Consumer> NeedsKernel for Run<C> {
    type Output = C::Output;

    #[inline]
    fn with_kernel<const N: usize, K: Kernel<N>>(self) -> C::Output {
        self.consumer.vector::<N, K>(self.backend, self.ranks)
    }

    #[inline]
    fn without_kernel(self, n: usize) -> C::Output {
        self.consumer.scalar(self.backend, n, self.ranks)
    }
}

pub struct OnDualLane<C>(pub Run<C>);

impl<C: UnorderedConsumer> NeedsKernel for OnDualLane<C> {
    type Output = C::Output;

    #[inline]
    fn with_kernel<const N: usize, K: Kernel<N>>(self) -> C::Output {
        let Self(run) = self;
        run.consumer.dual_lane::<N, K>(run.backend, run.ranks)
    }

    fn without_kernel(self, _: usize) -> C::Output {
        unreachable!("`dual_lane` compiles only for an n that has a kernel")
    }
}

/// A visitor, which takes permutations in registers.
pub struct Visit<V>(pub V);

impl<V: Visitor> Consumer for Visit<V> {
    type Output = V;

    #[inline]
    fn vector<const N: usize, K: Kernel<N>>(self, backend: Backend, ranks: Range<u64>) -> V {
        rows::visit::<4, _, _>(backend, Compiled::<N, K>(PhantomData), ranks, self.0)
    }

    fn scalar(mut self, _: Backend, n: usize, ranks: Range<u64>) -> V {
        let ControlFlow::<Infallible>::Continue(()) = walk(n, ranks, |elements, _| {
            let mut row: Row = [0; 16];
            row[..n].copy_from_slice(elements);
            self.0.visit(OneRegister(Portable.narrow(&row)));
            ControlFlow::Continue(())
        });
        self.0
    }
}

impl<V: Visitor> UnorderedConsumer for Visit<V> {
    #[inline]
    fn dual_lane<const N: usize, K: Kernel<N>>(self, backend: Backend, ranks: Range<u64>) -> V {
        dual_lane::ranges::visit::<N, K, V>(backend, ranks, self.0)
    }
}

/// An accumulator and a closure that takes one permutation at a time, in any order.
pub struct Fold<A, F>(pub A, pub F);

/// A `Fold` as a visitor.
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

    #[inline]
    fn vector<const N: usize, K: Kernel<N>>(self, backend: Backend, ranks: Range<u64>) -> A {
        let visitor: EachRow<N, A, F> = EachRow(self.0, self.1);
        // A call for every lane makes the loop long enough. Unrolling it would only slow the build.
        rows::visit::<1, _, _>(backend, Compiled::<N, K>(PhantomData), ranks, visitor).0
    }

    #[inline]
    fn scalar(mut self, _: Backend, n: usize, ranks: Range<u64>) -> A {
        let ControlFlow::<Infallible>::Continue(()) = walk(n, ranks, |elements, _| {
            (self.1)(&mut self.0, elements);
            ControlFlow::Continue(())
        });
        self.0
    }
}

impl<A, F: FnMut(&mut A, &[u8])> UnorderedConsumer for Fold<A, F> {
    #[inline]
    fn dual_lane<const N: usize, K: Kernel<N>>(self, backend: Backend, ranks: Range<u64>) -> A {
        dual_lane::ranges::visit::<N, K, _>(backend, ranks, EachRow::<N, A, F>(self.0, self.1)).0
    }
}

/// What lets a consumer stop early: the job that its ranks are a chunk of, and the test for stopping.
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

/// A fold that can stop early. Its output has the index that was reached.
impl<A, F: FnMut(&mut A, &[u8]), P: Fn() -> bool + Copy> Consumer for (Fold<A, F>, Until<P>) {
    type Output = (A, u64);

    #[inline]
    fn vector<const N: usize, K: Kernel<N>>(self, backend: Backend, chunk: Range<u64>) -> (A, u64) {
        let (Fold(accumulator, step), Until { job, stop }) = self;
        let (visitor, reached) = backend.run(rows::VisitUntil {
            masks: Compiled::<N, K>(PhantomData),
            job,
            chunk,
            visitor: EachRow::<N, A, F>(accumulator, step),
            stop,
        });
        (visitor.0, reached)
    }

    #[inline]
    fn scalar(self, _: Backend, n: usize, ranks: Range<u64>) -> (A, u64) {
        let (Fold(mut accumulator, mut step), until) = self;
        let visit = |elements: &[u8]| {
            step(&mut accumulator, elements);
            ControlFlow::Continue(())
        };
        let ControlFlow::<Infallible, u64>::Continue(reached) =
            walk_until(n, ranks, visit, until.stop);
        (accumulator, reached)
    }
}

impl<A, F: FnMut(&mut A, &[u8]), P: Fn() -> bool + Copy> UnorderedConsumer
    for (Fold<A, F>, Until<P>)
{
    #[inline]
    fn dual_lane<const N: usize, K: Kernel<N>>(
        self,
        backend: Backend,
        chunk: Range<u64>,
    ) -> (A, u64) {
        let (Fold(accumulator, step), Until { job, stop }) = self;
        let visitor: EachRow<N, A, F> = EachRow(accumulator, step);
        let (visitor, reached) =
            dual_lane::ranges::visit_until::<N, K, _>(backend, [job, chunk], visitor, stop);
        (visitor.0, reached)
    }
}

/// A closure that takes the permutations in canonical order and may break, and a test for stopping.
pub struct InOrder<F, P>(pub F, pub P);

impl<B, F: FnMut(&[u8]) -> ControlFlow<B>, P: Fn() -> bool> Consumer for InOrder<F, P> {
    type Output = ControlFlow<B, u64>;

    #[inline]
    fn vector<const N: usize, K: Kernel<N>>(
        self,
        backend: Backend,
        ranks: Range<u64>,
    ) -> Self::Output {
        backend.run(VisitInOrder {
            masks: Compiled::<N, K>(PhantomData),
            ranks,
            visit: self.0,
            stop: self.1,
        })
    }

    #[inline]
    fn scalar(self, _: Backend, n: usize, ranks: Range<u64>) -> Self::Output {
        walk_until(n, ranks, self.0, self.1)
    }
}

/// An accumulator and a closure that takes batches of columns. Its output has the index reached.
pub struct FoldColumns<A, F, P>(pub A, pub F, pub Until<P>);

impl<A, F: FnMut(&mut A, Columns<'_>), P: Fn() -> bool + Copy> Consumer for FoldColumns<A, F, P> {
    type Output = (A, u64);

    #[inline]
    fn vector<const N: usize, K: Kernel<N>>(self, backend: Backend, ranks: Range<u64>) -> (A, u64) {
        backend.run(ColumnsTask(self, constant::<N>, ranks))
    }

    /// Columns need no shuffle, so the closure is vectorised at any n.
    #[inline]
    fn scalar(self, backend: Backend, n: usize, ranks: Range<u64>) -> (A, u64) {
        backend.run(ColumnsTask(self, move || n, ranks))
    }
}

#[inline(always)]
fn constant<const N: usize>() -> usize {
    N
}

/// The second field gives n. As a function's type, a constant n stays one inside the task.
struct ColumnsTask<C, L>(C, L, Range<u64>);

impl<A, F: FnMut(&mut A, Columns<'_>), P: Fn() -> bool + Copy, L: Fn() -> usize> Task
    for ColumnsTask<FoldColumns<A, F, P>, L>
{
    type Output = (A, u64);

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> (A, u64) {
        let Self(FoldColumns(mut accumulator, mut step, Until { job, stop }), n, ranks) = self;
        let reached: u64 = columns::visit_until(
            n(),
            &job,
            ranks,
            #[inline(always)]
            |batch| step(&mut accumulator, batch),
            stop,
        );
        (accumulator, reached)
    }
}
