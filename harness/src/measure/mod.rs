//! Measuring: the host, the clocks, the plan of a sweep, and one sample.

pub mod bench;
pub mod counter;
pub mod host;
pub mod options;
pub mod plan;
