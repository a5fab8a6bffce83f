//! The public types, which join an order, a kernel and the engine.

pub mod arrangements;
mod columns;
pub mod error;
mod family;
pub mod iter;
pub mod owned;
pub mod parallel;
pub mod parallel_arrangements;
pub mod permutations;
pub mod permute;
pub mod rank;
#[cfg(feature = "rayon")]
pub mod rayon;
pub mod rows;
pub mod scan;
mod settings;
pub mod size;
mod span;
