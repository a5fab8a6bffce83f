//! A sweep's options, and the effort that each mode spends.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use anyhow::Context;
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Quick,
    Default,
    Full,
}

/// The numbers that set a mode's length.
pub struct Budget {
    pub rounds: u32,
    /// For the cheap cases behind the tightest comparisons.
    pub kernel_rounds: u32,
    /// A short case is repeated until a sample takes this long.
    pub shortest_sample: Duration,
    pub warm_up: Duration,
    /// The largest n that one thread runs whole in a comparison. Beyond it, all take a slice.
    pub whole_n: usize,
    pub slice: u64,
    /// The largest n for itertools, which is some 30 times slower than the rest.
    pub itertools_n: usize,
}

impl Mode {
    pub fn budget(self) -> Budget {
        let millis = Duration::from_millis;
        match self {
            Self::Quick => Budget {
                rounds: 3,
                kernel_rounds: 5,
                shortest_sample: millis(6),
                warm_up: millis(2),
                whole_n: 10,
                slice: 1 << 23,
                itertools_n: 9,
            },
            Self::Default => Budget {
                rounds: 5,
                kernel_rounds: 7,
                shortest_sample: millis(30),
                warm_up: millis(5),
                whole_n: 12,
                slice: 1 << 27,
                itertools_n: 10,
            },
            Self::Full => Budget {
                rounds: 9,
                kernel_rounds: 25,
                shortest_sample: millis(50),
                slice: 1 << 28,
                itertools_n: 11,
                ..Self::Default.budget()
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub mode: Mode,
    pub sizes: RangeInclusive<usize>,
    pub threads: RangeInclusive<usize>,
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
        )
    }
}

impl FromStr for Options {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let numbers = text
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|word| word.parse().ok());
        let (n_from, n_to, from, to) = numbers.collect_tuple().unwrap_or_default();
        let modes = [Mode::Quick, Mode::Default, Mode::Full].into_iter();
        let mut candidates = modes.map(|mode| Self {
            mode,
            sizes: n_from..=n_to,
            threads: from..=to,
        });
        candidates
            .find(|options| options.to_string() == text)
            .with_context(|| format!("{text:?} are not a sweep's options"))
    }
}
