//! Finds, among many readings of instructions a cycle, the one that means *alone*.
//!
//! A lone core gives one sharp value, its width, and nothing lies above it. A shared core gives
//! about half, smeared upward whenever the neighbour stalls. That half can be sharp too, so the
//! commonest reading proves nothing: the mode must also be a ceiling.

use std::fmt;
use std::ops::Range;

/// How far from the ceiling a reading of a lone core may be.
pub const TOLERANCE: f64 = 0.015;

/// Below this share of the ceiling, a neighbour was at work.
pub const SHARED_BELOW: f64 = 0.96;

const MIN_READINGS: u64 = 100;

/// An interrupt in both chains of a probe makes a core seem wider. One reading in so many may be such.
const STRAY_ONE_IN: u64 = 1000;

/// No core with SMT is narrower than 4, so less than this is half of one.
const NARROWEST: f64 = 3.8;

/// None is wider than 8 either, so a whole number from here up cannot be half of a wider core.
const MAYBE_HALF: f64 = 4.6;

/// The top of the readings, and what it means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ceiling {
    /// The width of a lone core.
    Lone(f64),
    /// The width of the one steady state, which fits a narrow core as well as half of a wide one.
    Steady(f64),
    /// The readings have no sharp top, so no core was seen alone.
    Blurred,
    /// The probes do not work here.
    NoProbes,
}

impl Ceiling {
    /// Where the top is, if it is sharp.
    pub fn width(self) -> Option<f64> {
        match self {
            Self::Lone(width) | Self::Steady(width) => Some(width),
            _ => None,
        }
    }

    /// As records store it, or 0.
    pub fn hundredths(self) -> u32 {
        (100.0 * self.width().unwrap_or(0.0)).round() as u32
    }

    /// Whether it bears out an earlier ceiling of so many hundredths.
    pub fn confirms(self, hundredths: u32) -> bool {
        self.width()
            .is_some_and(|top| (f64::from(hundredths) / 100.0 / top - 1.0).abs() <= TOLERANCE)
    }
}

impl fmt::Display for Ceiling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lone(width) => write!(f, "a lone core issues {width:.1} instructions a cycle"),
            Self::Steady(width) => write!(
                f,
                "the probes saw one steady state, of {width:.1} instructions a cycle, which may be a lone core or half of a wider one"
            ),
            Self::Blurred => f.write_str("the probes never saw a core alone"),
            Self::NoProbes => f.write_str(
                "the core's state is unknown: no probes, as on an emulator or in format 1",
            ),
        }
    }
}

/// How often each width was read, by hundredths of an instruction a cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Widths(Vec<u64>);

impl Extend<(u32, u64)> for Widths {
    fn extend<I: IntoIterator<Item = (u32, u64)>>(&mut self, entries: I) {
        for (hundredths, readings) in entries {
            let index = hundredths.min(Self::MAX) as usize;
            if index >= self.0.len() {
                self.0.resize(index + 1, 0);
            }
            self.0[index] += readings;
        }
    }
}

impl FromIterator<(u32, u64)> for Widths {
    fn from_iter<I: IntoIterator<Item = (u32, u64)>>(entries: I) -> Self {
        let mut widths = Self::default();
        widths.extend(entries);
        widths
    }
}

impl Widths {
    /// The highest entry. Wilder readings are counted there.
    pub const MAX: u32 = 3000;

    /// Counts one reading.
    pub fn add(&mut self, width: f64) {
        self.extend([((100.0 * width + 0.5) as u32, 1)]);
    }

    /// Each width that was read, in hundredths, and how often.
    pub fn entries(&self) -> impl Iterator<Item = (u32, u64)> {
        (0..)
            .zip(self.0.iter().copied())
            .filter(|entry| entry.1 > 0)
    }

    /// The number of readings.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The highest entry that so many readings reach, or 0.
    pub fn reached_by(&self, readings: u64) -> u32 {
        let mut above: u64 = 0;
        let entry: Option<usize> = self.0.iter().rposition(|count| {
            above += count;
            above >= readings
        });
        entry.unwrap_or(0) as u32
    }

    fn entries_at(&self, around: f64, shares: Range<f64>) -> Range<usize> {
        let index = |share: f64| ((100.0 * around * share).ceil() as usize).min(self.0.len());
        index(shares.start)..index(shares.end)
    }

    /// The number of readings that lie at `ceiling`.
    pub fn at(&self, ceiling: f64) -> u64 {
        let entries: Range<usize> = self.entries_at(ceiling, 1.0 - TOLERANCE..1.0 + TOLERANCE);
        self.0[entries].iter().sum()
    }

    /// `may_share` says that a core here could have a sibling, seen or hidden.
    pub fn ceiling(&self, may_share: bool) -> Ceiling {
        let mut before: Vec<u64> = vec![0; self.0.len() + 1];
        for (index, readings) in self.0.iter().enumerate() {
            before[index + 1] = before[index] + readings;
        }
        let count = |around: f64, shares: Range<f64>| -> u64 {
            let Range { start, end } = self.entries_at(around, shares);
            before[end] - before[start]
        };
        let is_ceiling = |width: f64| -> bool {
            let above: u64 = count(width, 1.0 + 2.0 * TOLERANCE..f64::INFINITY);
            let above: u64 = above.saturating_sub(before[self.0.len()] / STRAY_ONE_IN);
            // A neighbour that mostly stalls piles readings up just below, so the flank is taken
            // close by. Where a lone core is rare, only the very peak stands out from it.
            let peaks = |reach: f64, flank: Range<f64>| -> bool {
                let at: u64 = count(width, 1.0 - reach..1.0 + reach);
                let density: f64 = count(width, flank.clone()) as f64 / (flank.end - flank.start);
                at >= MIN_READINGS && at as f64 / (2.0 * reach) >= 2.0 * density && at >= 20 * above
            };
            peaks(TOLERANCE, 1.0 - 2.0 * TOLERANCE..1.0 - TOLERANCE) || peaks(0.005, 0.98..0.99)
        };
        let widths = self
            .entries()
            .map(|(hundredths, readings)| (f64::from(hundredths) / 100.0, readings));
        let top = widths
            .filter(|&(width, _)| width > 0.0 && is_ceiling(width))
            .max_by_key(|&(_, readings)| readings);
        let Some((top, _)) = top else {
            return match self.total() {
                0 => Ceiling::NoProbes,
                _ => Ceiling::Blurred,
            };
        };
        let saw_a_lower_state: bool = count(top, 0.4..0.8) >= MIN_READINGS.max(self.total() / 200);
        // A neighbour that does little can leave a wide core more than half, but seldom a whole number.
        let is_whole_core: bool = top >= MAYBE_HALF && (top / top.round() - 1.0).abs() <= TOLERANCE;
        match !may_share || is_whole_core || top >= NARROWEST && saw_a_lower_state {
            true => Ceiling::Lone(top),
            false => Ceiling::Steady(top),
        }
    }
}
