//! Reads a core's clock, its width, and its rate of jumps.

use crate::cpu::{Cpu, Loop};

/// The loops of the clock and of the width then take about 5 microseconds each.
const CHAIN_ITERATIONS: u64 = 192;
const IDLE_ITERATIONS: u64 = 480;

/// A loop lasts at least this many steps of a coarse counter, so one step is a quarter of a percent.
const LEAST_STEPS: u64 = 400;
const MOST_SCALE: u64 = 64;

/// Calibration takes about 60 ms.
const CORES_TRIED: usize = 6;
const TRIES_ON_A_CORE: usize = 25;

/// One bad moment must not cost a whole run its probes.
const CALIBRATIONS: usize = 5;

/// An emulator may drop the idle instructions, and seem wider than this. No core is, even one that
/// fuses them in pairs.
const WIDEST: f64 = 24.0;

/// Kinds of core differ by a third or more in the time of a multiplication. Noise does not.
const ANOTHER_KIND: f64 = 1.2;

/// One look at the core. All fields are 0 where probes do not work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The core's clock, in cycles for each tick of the counter.
    pub clock: f64,
    /// Instructions a cycle, or NaN on another kind of core than the probe was calibrated for.
    pub width: f64,
    /// Taken jumps a cycle.
    pub jumps: f64,
}

/// The probes, calibrated for one kind of core.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// Cycles that a multiplication takes, if the loops behave as on a real core.
    latency: Option<u64>,
    /// Ticks that reading the counter takes.
    overhead: u64,
    /// How many times its usual iterations each loop takes.
    scale: u64,
    /// Ticks that the multiplications take at best.
    chain: u64,
}

impl Probe {
    /// Measures the latency of a multiplication against that of an addition, since it differs
    /// between processors. It must be a small whole number.
    ///
    /// It calls `change_core` now and then. A thread that cannot be held to one kind of core may meet
    /// several, and the fastest counts.
    pub fn calibrate(cpu: &impl Cpu, change_core: &dyn Fn()) -> Self {
        let mut probe: Self = Self::calibrate_once(cpu, change_core);
        for _ in 1..CALIBRATIONS {
            if !probe.works() && !cpu.is_emulated() {
                probe = Self::calibrate_once(cpu, change_core);
            }
        }
        probe
    }

    fn calibrate_once(cpu: &impl Cpu, change_core: &dyn Fn()) -> Self {
        change_core();
        let mut probe: Self = Self::fit_to_the_counter(cpu);
        let mut tries: Vec<[f64; 2]> = Vec::new();
        for _ in 0..CORES_TRIED {
            change_core();
            tries.extend((0..TRIES_ON_A_CORE).map(|_| probe.time_both_chains(cpu)));
        }
        // Not the very least, which may be a stray one.
        tries.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let least: f64 = tries[TRIES_ON_A_CORE / 3][0];
        let on_the_fastest = tries.iter().filter(|both| both[0] < ANOTHER_KIND * least);
        let mut ratios: Vec<f64> = on_the_fastest.map(|both| both[0] / both[1]).collect();
        ratios.sort_by(f64::total_cmp);
        // A neighbour slows the additions more than the multiplications, so some tries are low.
        let ratio: f64 = ratios[3 * ratios.len() / 4];
        let whole: f64 = ratio.round();
        let plausible: bool = (2.0..=6.0).contains(&whole) && (ratio / whole - 1.0).abs() < 0.12;
        (probe.chain, probe.latency) = (least as u64, plausible.then_some(whole as u64));
        let too_wide: usize = (0..50).filter(|_| probe.read(cpu).width > WIDEST).count();
        if too_wide > 25 || cpu.is_emulated() {
            probe.latency = None;
        }
        probe
    }

    fn fit_to_the_counter(cpu: &impl Cpu) -> Self {
        let gap = |_| {
            let before: u64 = cpu.ticks();
            cpu.ticks().wrapping_sub(before)
        };
        let mut probe = Self {
            latency: None,
            overhead: (0..200).map(gap).min().unwrap_or(0),
            scale: 1,
            chain: 0,
        };
        // A counter that stands still between two readings is coarse, whatever unit it counts in.
        if probe.overhead == 0 {
            let times = [Loop::Idle, Loop::Multiplications]
                .into_iter()
                .flat_map(|which| (0..50).map(move |_| probe.time(cpu, which)));
            probe.scale = (LEAST_STEPS * step(cpu))
                .div_ceil(times.min().unwrap_or(1))
                .clamp(1, MOST_SCALE);
        }
        probe
    }

    /// The best ticks of the multiplications, and of as many additions.
    fn time_both_chains(self, cpu: &impl Cpu) -> [f64; 2] {
        let once = |_| [Loop::Multiplications, Loop::Additions].map(|which| self.time(cpu, which));
        (0..50_u64.div_ceil(self.scale))
            .map(once)
            .fold([f64::MAX; 2], |best, times| {
                [0, 1].map(|index| best[index].min(times[index] as f64))
            })
    }

    /// Whether the probes work here.
    pub fn works(self) -> bool {
        self.latency.is_some()
    }

    /// About the ticks that a reading takes.
    pub fn ticks(self) -> u64 {
        if self.works() { 4 * self.chain } else { 0 }
    }

    fn iterations(self, which: Loop) -> u64 {
        self.scale
            * match which {
                Loop::Idle | Loop::Jumps => IDLE_ITERATIONS,
                Loop::Additions | Loop::Multiplications => CHAIN_ITERATIONS,
            }
    }

    fn time(self, cpu: &impl Cpu, which: Loop) -> u64 {
        let iterations: u64 = self.iterations(which);
        let before: u64 = cpu.ticks();
        cpu.spin(which, iterations);
        let ticks: u64 = cpu.ticks().wrapping_sub(before);
        ticks.saturating_sub(self.overhead).max(1)
    }

    /// Takes about 20 microseconds, and longer where the counter is coarse.
    pub fn read(self, cpu: &impl Cpu) -> Reading {
        let Some(latency) = self.latency else {
            return Reading::default();
        };
        let [first, idle, jumps, additions, second] = [
            Loop::Multiplications,
            Loop::Idle,
            Loop::Jumps,
            Loop::Additions,
            Loop::Multiplications,
        ]
        .map(|which| self.time(cpu, which) as f64);
        // An interrupt in one chain would inflate the width, so the quicker of two counts.
        let chain: f64 = first.min(second);
        let count = |which: Loop| (self.iterations(which) * which.instructions()) as f64;
        let clock: f64 = count(Loop::Multiplications) * latency as f64 / chain;
        // A slower multiplier would pass for a lower clock, and so for a wider core.
        let is_foreign: bool = chain > ANOTHER_KIND * latency as f64 * additions;
        Reading {
            clock,
            width: if is_foreign {
                f64::NAN
            } else {
                count(Loop::Idle) / (idle * clock)
            },
            jumps: count(Loop::Jumps) / (jumps * clock),
        }
    }
}

/// The least that the counter moves by.
fn step(cpu: &impl Cpu) -> u64 {
    let next = |_| -> Option<u64> {
        let before: u64 = cpu.ticks();
        let mut gaps = (0..10_000).map(|_| cpu.ticks().wrapping_sub(before));
        gaps.find(|&gap| gap > 0)
    };
    (0..10).filter_map(next).min().unwrap_or(1)
}
