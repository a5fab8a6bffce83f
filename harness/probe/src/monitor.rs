//! Keeps the readings of a probe, and tells from them whether a core is alone.

use std::collections::BTreeMap;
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
    /// The rates of jumps, by the width that was read with them, in hundredths.
    jumps: BTreeMap<u32, Widths>,
    last_jumps: [f64; 3],
    may_share: bool,
}

impl CoreMonitor {
    /// `widths` are earlier readings. `may_share` says that a core here could have a sibling, seen
    /// or hidden.
    pub fn new(probe: Probe, widths: Widths, may_share: bool) -> Self {
        Self {
            probe,
            widths,
            jumps: BTreeMap::new(),
            last_jumps: [0.0; _],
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
            // A burst needs three readings in a row, so a rate that they never keep up is a stray one.
            self.last_jumps = [self.last_jumps[1], self.last_jumps[2], reading.jumps];
            let kept_up: f64 = self.last_jumps.into_iter().fold(f64::MAX, f64::min);
            let width: u32 = ((100.0 * reading.width).round() as u32).min(Widths::MAX);
            self.jumps.entry(width).or_default().add(kept_up);
        }
    }

    /// What the readings so far show.
    pub fn ceiling(&self) -> Ceiling {
        self.widths.ceiling(self.may_share)
    }

    /// The same for jumps. Without siblings they tell nothing.
    pub fn lone_jumps(&self) -> LoneJumps {
        let ceiling: Ceiling = self.ceiling();
        let all = self.jumps.iter();
        let at_full_width = all.filter(|&(&width, _)| self.may_share && ceiling.confirms(width));
        LoneJumps::among(
            &at_full_width
                .flat_map(|(_, rates)| rates.entries())
                .collect(),
        )
    }
}
