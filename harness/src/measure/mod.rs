//! Measuring: the host, the plan of a sweep, its rounds, and one sample. The clocks and the probes
//! are in `sjt-probe`.

pub mod bench;
mod effort;
pub mod host;
pub mod options;
pub mod plan;
pub mod rounds;
pub mod sampler;
pub mod steps;
mod threads;
