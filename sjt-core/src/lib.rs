#![doc = include_str!("../README.md")]

// Lets the absolute paths that `sjt_kernel!` emits resolve inside this crate too.
extern crate self as sjt_core;

mod backend;
mod columns;
mod engine;
mod error;
mod iter;
mod kernel;
mod odometer;
mod permutation;
mod permutations;
mod rank;
mod size;
mod visitor;
mod walk;

pub use backend::Backend;
pub use columns::Columns;
pub use engine::{Outcome, Parallel};
pub use error::Error;
pub use iter::Iter;
pub use kernel::Kernel;
pub use permutation::Permutation;
pub use permutations::{Permutations, permutations, permutations_of};
pub use rank::{MAX_N, factorial, rank, unrank};
pub use size::{Const, Dynamic, Generated, Size};
pub use visitor::{Rows, Visitor, Words};
pub use walk::permute;

/// ```
/// sjt_core::sjt_kernel!(n = 7);
/// sjt_core::sjt_kernel!(n = 8);
///
/// let count = sjt_core::Permutations::with_kernel(Kernel7).fold(0, |count, _| *count += 1);
/// assert_eq!(count, 5040);
/// ```
pub use sjt_macros::sjt_kernel;

/// For generated code and the harness. Not part of the API: it changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::engine::topology::Topology;
    pub use crate::engine::workers::run_workers;
    pub use crate::kernel::Placement;
    #[cfg(target_arch = "x86_64")]
    pub use crate::kernel::isa::avx2::Avx2;
    pub use crate::kernel::isa::{Isa, Row, Task, Vector};
    pub use crate::odometer::Odometer;
    pub use crate::visitor::{Single, Twins};
}
