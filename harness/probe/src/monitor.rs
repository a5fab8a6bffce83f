//! Keeps the readings of a probe, and tells from them whether a core is alone.

use std::fmt;

use crate::cpu::Cpu;
use crate::jumps::LoneJumps;
use crate::probe::{Probe, Reading};
use crate::widths::{Ceiling, SHARED_BELOW, TOLERANCE, Widths};

/// The state of the core during a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Core {
    /// Every probe was at the ceiling.
    Alone,
    /// Every probe met a busy sibling.
    Shared,
    /// The probes disagree, or met another kind of core.
    Mixed,
    /// There were no probes, or they could not tell.
    Unknown,
}

impl Core {
    /// Every state.
    pub const ALL: [Self; 4] = [Self::Alone, Self::Shared, Self::Mixed, Self::Unknown];

    /// The state that `widths` show, under `ceiling`.
    pub fn of(widths: impl Iterator<Item = f64> + Clone, ceiling: Ceiling) -> Self {
        let all = |test: &dyn Fn(f64) -> bool| widths.clone().all(test);
        match ceiling.width() {
            Some(top) if all(&|width| (width / top - 1.0).abs() <= TOLERANCE) => Self::Alone,
            Some(top) if all(&|width| width < SHARED_BELOW * top) => Self::Shared,
            None if ceiling == Ceiling::NoProbes => Self::Unknown,
            None if all(&f64::is_finite) => Self::Shared,
            _ => Self::Mixed,
        }
    }
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["alone", "shared", "mixed", "unknown"][*self as usize])
    }
}

/// The probes of one kind of core, and all that they have read.
pub struct CoreMonitor {
    /// The probes.
    pub probe: Probe,
    /// Their readings so far.
    pub widths: Widths,
    jumps: Widths,
    may_share: bool,
}

impl CoreMonitor {
    /// `widths` are earlier readings. `may_share` says that a core here could have a sibling, seen
    /// or hidden.
    pub fn new(probe: Probe, widths: Widths, may_share: bool) -> Self {
        Self {
            probe,
            widths,
            jumps: Widths::default(),
            may_share,
        }
    }

    /// Takes a reading, and counts it.
    pub fn read(&mut self, cpu: &impl Cpu) -> Reading {
        let reading: Reading = self.probe.read(cpu);
        self.count(reading);
        reading
    }

    /// Counts a reading that another thread took.
    pub fn count(&mut self, reading: Reading) {
        if self.probe.works() && reading.width.is_finite() {
            self.widths.add(reading.width);
            self.jumps.add(reading.jumps);
        }
    }

    /// What the readings so far show.
    pub fn ceiling(&self) -> Ceiling {
        self.widths.ceiling(self.may_share)
    }

    /// The same for jumps. Without siblings they tell nothing.
    pub fn lone_jumps(&self) -> LoneJumps {
        match self.ceiling().width().filter(|_| self.may_share) {
            Some(top) => LoneJumps::among(
                &self.jumps,
                self.widths.at(top) as f64 / self.widths.total() as f64,
            ),
            None => LoneJumps::default(),
        }
    }
}
