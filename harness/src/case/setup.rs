//! How a case is timed.

use std::fmt;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Setup {
    /// Short bursts on one thread, between probes.
    Burst,
    /// Windows of a job on the engine, whose workers probe as they go.
    Scaling,
    /// The same, held to the hardware threads of one core.
    Siblings,
    /// From start to end without probes, as the paper does.
    Run,
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
