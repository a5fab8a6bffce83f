//! The public types, which join an order, a kernel and the engine.

pub mod error;
pub mod iter;
pub mod owned;
pub mod parallel;
pub mod permutations;
pub mod permute;
pub mod rank;
mod settings;
pub mod size;
