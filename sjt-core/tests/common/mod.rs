//! Plain references, and the checks that several test binaries make. They share no logic with the library.

#![allow(
    dead_code,
    unused_imports,
    unused_macros,
    reason = "each binary uses a part"
)]

mod canonical;
pub mod dictionary;
pub mod questions;
pub mod scans;

pub use canonical::*;
use sjt_core::Backend;

/// Those that this CPU has.
pub fn backends() -> impl Iterator<Item = Backend> + Clone {
    let all = Backend::ALL.iter().copied();
    all.filter(|backend| backend.is_supported())
}
