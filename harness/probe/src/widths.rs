//! Finds, among many readings of instructions a cycle, the one that means *alone*.
//!
//! A lone core gives one sharp value, its width, and nothing lies above it. A shared core gives
//! about half, smeared upward whenever the neighbour stalls. That half can be sharp too, so the
//! commonest reading proves nothing: the mode must also be a ceiling.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

/// How far from the ceiling a reading of a lone core may be.
pub const TOLERANCE: f64 = 0.015;

/// Below this share of the ceiling, a neighbour was at work.
pub const SHARED_BELOW: f64 = 0.96;

const MIN_READINGS: u64 = 100;

/// No core with SMT is narrower than 4, so less than this is half of one.
const NARROWEST: f64 = 3.8;

/// None is wider than 8 either, so only a ceiling below this can be half of a wider core.
const MAYBE_HALF: f64 = 4.6;

/// Why no reading can be taken to mean *alone*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The probes do not work here.
    NoProbes,
    /// The readings have no sharp ceiling, or one too low for a whole core.
    NeverAlone,
    /// There is one state only, and it fits a narrow core as well as half of a wide one.
    OneState,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoProbes => {
                "the core's state is unknown: no probes, as on an emulator or in format 1"
            }
            Self::NeverAlone => "the probes never saw a core alone",
            Self::OneState => {
                "the probes saw one state only, which may be a lone core or half of a wider one"
            }
        })
    }
}

/// How often each width was read, in hundredths of an instruction a cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Widths(pub BTreeMap<u32, u64>);

impl Widths {
    /// The highest entry. Wilder readings are counted there.
    pub const MAX: u32 = 2000;

    /// Counts one reading.
    pub fn add(&mut self, width: f64) {
        *self
            .0
            .entry(((100.0 * width).round() as u32).min(Self::MAX))
            .or_default() += 1;
    }

    /// The number of readings.
    pub fn total(&self) -> u64 {
        self.0.values().sum()
    }

    fn count(&self, around: f64, shares: Range<f64>) -> u64 {
        let hundredths = |share: f64| (100.0 * around * share).ceil() as u32;
        let entries = self
            .0
            .range(hundredths(shares.start)..hundredths(shares.end));
        entries.map(|(_, count)| count).sum()
    }

    /// The number of readings that mean *alone* under `ceiling`.
    pub fn at(&self, ceiling: f64) -> u64 {
        self.count(ceiling, 1.0 - TOLERANCE..1.0 + TOLERANCE)
    }

    /// The width of a lone core. `may_share` says that a core here could have a sibling, seen or
    /// hidden.
    ///
    /// # Errors
    /// If the readings do not show one.
    pub fn ceiling(&self, may_share: bool) -> Result<f64, Doubt> {
        if self.0.is_empty() {
            return Err(Doubt::NoProbes);
        }
        let is_ceiling = |width: f64| -> bool {
            let at: u64 = self.at(width);
            // A neighbour that mostly stalls piles readings up just below, so the flank is taken close by.
            let below: u64 = self.count(width, 1.0 - 2.0 * TOLERANCE..1.0 - TOLERANCE);
            let above: u64 = self.count(width, 1.0 + 2.0 * TOLERANCE..f64::INFINITY);
            at >= MIN_READINGS && at >= 4 * below && at >= 20 * above
        };
        let entries = self
            .0
            .iter()
            .map(|(&width, &count)| (f64::from(width) / 100.0, count));
        let (ceiling, _) = entries
            .filter(|&(width, _)| width > 0.0 && is_ceiling(width))
            .max_by_key(|&(_, count)| count)
            .ok_or(Doubt::NeverAlone)?;
        let saw_a_lower_state: bool =
            self.count(ceiling, 0.4..0.8) >= MIN_READINGS.max(self.total() / 200);
        match ceiling {
            _ if !may_share => Ok(ceiling),
            ..NARROWEST => Err(Doubt::NeverAlone),
            ..MAYBE_HALF if !saw_a_lower_state => Err(Doubt::OneState),
            _ => Ok(ceiling),
        }
    }
}
