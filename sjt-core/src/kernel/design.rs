//! The two kernels that a set of permutations can run on, as types.

use std::fmt::Debug;

use super::NeedsKernel;
use super::consumers::{OnDualLane, Run, UnorderedConsumer};
use crate::isa::words::Sealed;

/// Which kernel builds the permutations: [`RowKernel`] or [`DualLane`]. It cannot be implemented
/// elsewhere.
pub trait Design: Copy + Debug + Send + Sync + Sealed {
    #[doc(hidden)]
    fn job<C: UnorderedConsumer>(run: Run<C>) -> impl NeedsKernel<Output = C::Output>;
}

/// Our kernel, which is the default and the faster. It makes five registers in six without a shuffle.
#[derive(Clone, Copy, Debug)]
pub struct RowKernel(pub(crate) ());

/// The kernel of Serge Melnikov's paper. See [`dual_lane`](crate::Permutations::dual_lane).
#[derive(Clone, Copy, Debug)]
pub struct DualLane(pub(crate) ());

impl Sealed for RowKernel {}
impl Sealed for DualLane {}

impl Design for RowKernel {
    #[inline(always)]
    fn job<C: UnorderedConsumer>(run: Run<C>) -> impl NeedsKernel<Output = C::Output> {
        run
    }
}

impl Design for DualLane {
    #[inline(always)]
    fn job<C: UnorderedConsumer>(run: Run<C>) -> impl NeedsKernel<Output = C::Output> {
        OnDualLane(run)
    }
}
