//! Measuring: the host, the plan of a sweep, its rounds, and one sample. The clocks and the probes
//! are in `sjt-probe`.
//!
//! ```text
//! plan -> schedule (rounds that every case gets) -+-> rounds -> sampler -> bench, threads
//! evidence -> agenda (rounds for what is open) ---+
//! ```

mod agenda;
pub mod bench;
mod crews;
mod effort;
mod gauges;
pub mod host;
pub mod options;
pub mod plan;
pub mod rounds;
mod sampler;
pub mod schedule;
mod steps;
mod threads;
