//! A sweep's options, and the effort that each mode spends.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::Context;
use clap::ValueEnum;
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Quick,
    Default,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Experiment {
    /// The gain from compile-time n
    Gain,
}

/// The numbers that set a sweep's length.
pub struct Budget {
    pub burst_rounds: u32,
    /// The bursts that a case wants in a round.
    pub bursts: usize,
    pub thread_rounds: u32,
    /// Whole runs of n = 14, and of n = 15.
    pub runs: [u32; 2],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub mode: Mode,
    pub sizes: RangeInclusive<usize>,
    pub threads: RangeInclusive<usize>,
    pub only: Option<Experiment>,
}

impl Options {
    pub fn budget(&self) -> Budget {
        let (burst_rounds, bursts, thread_rounds, runs) = match (self.mode, self.only) {
            (Mode::Quick, _) => (7, 5, 2, [0, 0]),
            (_, Some(Experiment::Gain)) => (64, 15, 0, [0, 0]),
            (Mode::Default, None) => (24, 9, 12, [3, 0]),
            (Mode::Full, None) => (28, 15, 20, [5, 1]),
        };
        Budget {
            burst_rounds,
            bursts,
            thread_rounds,
            runs,
        }
    }
}

impl fmt::Display for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |range: &RangeInclusive<usize>| format!("{}..{}", range.start(), range.end());
        let mode: String = format!("{:?}", self.mode).to_lowercase();
        write!(
            f,
            "{mode}; n {}; threads {}",
            range(&self.sizes),
            range(&self.threads)
        )?;
        f.write_str(self.only.map_or("", |Experiment::Gain| "; only gain"))
    }
}

impl FromStr for Options {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let numbers = text
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|word| word.parse().ok());
        let (n_from, n_to, from, to) = numbers.collect_tuple().unwrap_or_default();
        itertools::iproduct!(
            [Mode::Quick, Mode::Default, Mode::Full],
            [None, Some(Experiment::Gain)]
        )
        .map(|(mode, only)| Self {
            mode,
            sizes: n_from..=n_to,
            threads: from..=to,
            only,
        })
        .find(|options| options.to_string() == text)
        .with_context(|| format!("{text:?} are not a sweep's options"))
    }
}
