//! Reads a core's clock and width, and says what a run of readings means.

use std::fmt;

use crate::widths::{Doubt, SHARED_BELOW, TOLERANCE, Widths};
use crate::{counter, loops};

/// Each loop then takes about 5 microseconds.
const CHAIN_TURNS: u64 = 192;
const IDLE_TURNS: u64 = 480;

/// The state of the core during a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Core {
    /// Every probe had the whole core.
    Alone,
    /// Every probe met a busy sibling.
    Shared,
    /// The probes disagree.
    Mixed,
    /// There were no probes, or they could not tell.
    Unknown,
}

impl Core {
    /// Every state.
    pub const ALL: [Self; 4] = [Self::Alone, Self::Shared, Self::Mixed, Self::Unknown];

    /// The state that `widths` show, under `ceiling`.
    pub fn of(widths: impl Iterator<Item = f64> + Clone, ceiling: Result<f64, Doubt>) -> Self {
        let all = |test: &dyn Fn(f64) -> bool| widths.clone().all(test);
        match ceiling {
            Err(Doubt::NeverAlone) => Self::Shared,
            Err(_) => Self::Unknown,
            Ok(top) if all(&|width| (width / top - 1.0).abs() <= TOLERANCE) => Self::Alone,
            Ok(top) if all(&|width| width < SHARED_BELOW * top) => Self::Shared,
            Ok(_) => Self::Mixed,
        }
    }
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["alone", "shared", "mixed", "unknown"][*self as usize])
    }
}

/// One look at the core. Both fields are 0 where probes do not work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The core's clock, in cycles for each tick of the counter.
    pub clock: f64,
    /// Instructions a cycle.
    pub width: f64,
}

/// The calibrated probes.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// Cycles that a multiplication takes, if the loops behave as on a real core.
    latency: Option<u64>,
    /// Ticks that reading the counter takes.
    overhead: u64,
}

impl Probe {
    /// Measures the latency of a multiplication against that of an addition, since it differs
    /// between processors. It must be a small whole number.
    pub fn calibrate() -> Self {
        let least = |run: &dyn Fn() -> u64| (0..50).map(|_| run()).min().unwrap_or(0);
        let overhead: u64 = least(&|| {
            let before: u64 = counter::ticks();
            counter::ticks().wrapping_sub(before)
        });
        let ticks =
            |run: fn(u64) -> u64| least(&|| run(CHAIN_TURNS)).saturating_sub(overhead) as f64;
        // A neighbour slows the additions more than the multiplications, so some tries are low.
        let mut ratios: Vec<f64> = (0..21)
            .map(|_| ticks(loops::multiplications) / ticks(loops::additions))
            .collect();
        ratios.sort_by(f64::total_cmp);
        let (ratio, whole) = (ratios[15], ratios[15].round());
        let plausible: bool = (2.0..=6.0).contains(&whole) && (ratio / whole - 1.0).abs() < 0.12;
        let mut probe = Self {
            latency: (loops::EXIST && plausible).then_some(whole as u64),
            overhead,
        };
        // An emulator drops the idle instructions, and seems impossibly wide.
        if (0..50).filter(|_| probe.read().width > 12.5).count() > 25 {
            probe.latency = None;
        }
        probe
    }

    /// Whether the probes work here.
    pub fn works(self) -> bool {
        self.latency.is_some()
    }

    /// Takes about 15 microseconds.
    pub fn read(self) -> Reading {
        let Some(latency) = self.latency else {
            return Reading::default();
        };
        let net = |ticks: u64| ticks.saturating_sub(self.overhead).max(1) as f64;
        let before: u64 = loops::multiplications(CHAIN_TURNS);
        let idle: u64 = loops::idle(IDLE_TURNS);
        // An interrupt in one chain would inflate the width, so the quicker of two counts.
        let chain: u64 = before.min(loops::multiplications(CHAIN_TURNS));
        let clock: f64 = (CHAIN_TURNS * loops::CHAIN * latency) as f64 / net(chain);
        Reading {
            clock,
            width: (IDLE_TURNS * loops::IDLE) as f64 / (net(idle) * clock),
        }
    }
}

/// The probes, and all that they have read.
pub struct Gauge {
    /// The probes.
    pub probe: Probe,
    /// Their readings so far.
    pub widths: Widths,
    /// Whether a core here could have a sibling, seen or hidden.
    pub may_share: bool,
}

impl Gauge {
    /// Takes a reading, and counts it.
    pub fn read(&mut self) -> Reading {
        let reading: Reading = self.probe.read();
        self.count(reading);
        reading
    }

    /// Counts a reading that another thread took.
    pub fn count(&mut self, reading: Reading) {
        if self.probe.works() {
            self.widths.add(reading.width);
        }
    }

    /// The width of a lone core, by the readings so far.
    ///
    /// # Errors
    /// If they do not show one.
    pub fn ceiling(&self) -> Result<f64, Doubt> {
        self.widths.ceiling(self.may_share)
    }
}
