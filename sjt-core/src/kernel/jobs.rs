//! Joins a consumer to a kernel and a back end. Consumers travel by value, so that their state
//! can live in registers.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::batch::Columns;
use super::ladders::{self, Buffer};
use super::masks::Compiled;
use super::visitor::{Rows, Single, Visitor};
use super::{Job, Kernel, columns, rows};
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

/// A closure that takes the permutations in canonical order, and may stop.
pub struct InOrder<F>(pub F);

impl<B, F: FnMut(&[u8]) -> ControlFlow<B>> Consumer for InOrder<F> {
    type Output = ControlFlow<B>;

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(
        mut self,
        isa: impl Isa,
        ranks: Range<u64>,
    ) -> ControlFlow<B> {
        ladders::in_order(
            isa,
            Compiled::<N, K>(PhantomData),
            &mut Buffer::new(),
            ranks,
            #[inline(always)]
            |row| (self.0)(&row[..N]),
        )
    }

    #[inline]
    fn scalar(mut self, _: Backend, n: usize, ranks: Range<u64>) -> ControlFlow<B> {
        walk(n, ranks, |elements, _| (self.0)(elements))
    }
}

/// An accumulator and a closure that takes batches of columns.
pub struct FoldColumns<A, F>(pub A, pub F);

impl<A, F: FnMut(&mut A, Columns<'_>)> FoldColumns<A, F> {
    #[inline(always)]
    fn fold(self, n: usize, ranks: Range<u64>) -> A {
        let Self(mut accumulator, mut step) = self;
        columns::visit(
            n,
            ranks,
            #[inline(always)]
            |batch| step(&mut accumulator, batch),
        );
        accumulator
    }
}

impl<A, F: FnMut(&mut A, Columns<'_>)> Consumer for FoldColumns<A, F> {
    type Output = A;

    #[inline(always)]
    fn vector<const N: usize, K: Kernel<N>>(self, _: impl Isa, ranks: Range<u64>) -> A {
        self.fold(N, ranks)
    }

    /// Columns need no shuffle, so the closure is vectorised at any n.
    #[inline]
    fn scalar(self, backend: Backend, n: usize, ranks: Range<u64>) -> A {
        backend.run(AnySize(self, n, ranks))
    }
}

struct AnySize<C>(C, usize, Range<u64>);

impl<A, F: FnMut(&mut A, Columns<'_>)> Task for AnySize<FoldColumns<A, F>> {
    type Output = A;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> A {
        self.0.fold(self.1, self.2)
    }
}
