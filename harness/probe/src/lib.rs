//! Measuring on a machine that has neighbours. `docs/method.md` explains the method.
//!
//! A core is either *alone*, or *shared* with a busy hardware thread, and two pieces of code have
//! a different true ratio in each state. So work is timed in short *bursts*, and probes around each
//! tell the state. The harness and the benchmarks both measure through this crate.

pub mod bursts;
pub mod counter;
pub mod cpu;
pub mod jumps;
mod loops;
pub mod monitor;
pub mod probe;
pub mod race;
pub mod stack;
pub mod statistics;
pub mod widths;
pub mod windows;

/// The optimisation level of the timed crates. The harness's own is lower, and says nothing of them.
pub const OPT_LEVEL: &str = env!("OPT_LEVEL");
