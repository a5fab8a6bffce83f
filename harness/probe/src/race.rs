//! A benchmark by the same method as the sweep: contenders in interleaved bursts, and ratios for
//! each state of the core.

use std::convert::Infallible;
use std::ops::Range;
use std::time::{Duration, Instant};

use crate::bursts::{self, Phase, Quota};
use crate::cpu::{self, ThisCpu};
use crate::monitor::{Core, CoreMonitor};
use crate::probe::Probe;
use crate::stack;
use crate::statistics::{Estimate, MIN_ROUNDS, figure};
use crate::widths::{Ceiling, Widths};

const ROUNDS: usize = 15;
const PATIENCE: Duration = Duration::from_secs(24);

/// The probes run for so long before the first race. Another program can share the core steadily for the
/// few seconds that a race takes, and the shared core would then pass for a lone one.
const WATCH: Duration = Duration::from_secs(20);

/// Each contender runs at so many offsets of the stack, and its faster one counts. A Zen 3 halves
/// the rate of paired stores, such as `black_box` makes, that straddle a 32-byte boundary.
const OFFSETS: usize = 2;

/// A benchmark pins nothing, but a thread that sleeps may wake on another core.
fn change_core() {
    std::thread::sleep(Duration::from_micros(300));
}

/// One way to do a job.
pub struct Contender<'a> {
    name: &'a str,
    work: f64,
    run: Box<dyn FnMut() + 'a>,
}

/// `run` does `work` units of the job: permutations, or 1 for a time to the answer. The shorter it
/// is, the surer the probes around it are.
pub fn contender<'a, T>(
    name: &'a str,
    work: u64,
    mut run: impl FnMut() -> T + 'a,
) -> Contender<'a> {
    Contender {
        name,
        work: work as f64,
        run: Box::new(move || drop(std::hint::black_box(run()))),
    }
}

/// Runs races, and prints them as rows of a Markdown table.
pub struct Races {
    monitor: CoreMonitor,
    filter: Option<String>,
}

impl Races {
    /// The first word on the command line, if any, picks the jobs whose names hold it.
    pub fn open() -> Self {
        let mut monitor = CoreMonitor::new(
            Probe::calibrate(&ThisCpu, &change_core),
            Widths::default(),
            cpu::has_hypervisor() || cpu::could_have_smt(),
        );
        let started = Instant::now();
        while started.elapsed() < WATCH {
            monitor.read(&ThisCpu);
        }
        println!(
            "| job | core | ours | fastest rival | ratio (95% interval) | rounds |\n|---|---|--:|--:|--:|--:|"
        );
        Self {
            monitor,
            filter: std::env::args().skip(1).find(|word| !word.starts_with('-')),
        }
    }

    /// Whether the command line asks for this job.
    pub fn wants(&self, job: &str) -> bool {
        self.filter
            .as_ref()
            .is_none_or(|filter| job.contains(filter))
    }

    /// The first contender against the fastest of the others.
    pub fn race(&mut self, job: &str, contenders: &mut [Contender<'_>]) {
        if !self.wants(job) {
            return;
        }
        let entries: usize = contenders.len() * OFFSETS;
        // For each state and entry, the units a nanosecond in each round that all took part in.
        let mut rates = Core::ALL.map(|_| vec![Vec::<f64>::new(); entries]);
        let started = Instant::now();
        let mut ceiling: Ceiling = self.monitor.ceiling();
        while started.elapsed() < PATIENCE {
            // What passed for the top under a ceiling that later readings overturned was not.
            let earlier: Ceiling = std::mem::replace(&mut ceiling, self.monitor.ceiling());
            if !ceiling.confirms(earlier.hundredths()) {
                rates[Core::Alone as usize].iter_mut().for_each(Vec::clear);
            }
            if rates[top(ceiling).0 as usize][0].len() >= ROUNDS {
                break;
            }
            let shared = usize::from(rates[1][0].len() < ROUNDS);
            let quota = Quota {
                bursts: 3,
                shared,
                patience: Duration::from_millis(1400),
                change_core: &change_core,
            };
            let mut is_short: Vec<bool> = vec![true; entries];
            let Ok(found) = bursts::round::<Infallible>(
                &ThisCpu,
                &mut self.monitor,
                entries,
                quota,
                |index, phase| {
                    // A long run is its own warm-up.
                    if phase == Phase::Timed || is_short[index] {
                        let started = Instant::now();
                        stack::at_offset(
                            (index % OFFSETS) as u8,
                            &mut contenders[index / OFFSETS].run,
                        );
                        is_short[index] = started.elapsed() < Duration::from_millis(3);
                    }
                    Ok(())
                },
            );
            let medians: Vec<_> = found.into_iter().map(bursts::Bursts::medians).collect();
            for (core, rates) in Core::ALL.into_iter().zip(&mut rates) {
                let nanos: Option<Vec<u64>> = medians
                    .iter()
                    .map(|all| Some(all.iter().find(|median| median.core == core)?.timing.nanos))
                    .collect();
                for (index, nanos) in nanos.unwrap_or_default().into_iter().enumerate() {
                    rates[index].push(contenders[index / OFFSETS].work / nanos as f64);
                }
            }
        }
        for (core, rates) in Core::ALL.into_iter().zip(rates) {
            let (top, name) = top(ceiling);
            if core == top || core == Core::Shared && rates[0].len() >= MIN_ROUNDS {
                println!(
                    "| {job} | {} | {} |",
                    if core == top { name } else { "shared" },
                    row(contenders, &rates).unwrap_or_else(|| "never seen | | | 0".to_owned())
                );
            }
        }
    }
}

/// The state that a race waits for, and what it may be called.
fn top(ceiling: Ceiling) -> (Core, &'static str) {
    match ceiling {
        Ceiling::Lone(_) | Ceiling::Blurred => (Core::Alone, "alone"),
        Ceiling::Steady(_) => (Core::Alone, "as found"),
        Ceiling::NoProbes => (Core::Unknown, "unknown"),
    }
}

fn row(contenders: &[Contender<'_>], rates: &[Vec<f64>]) -> Option<String> {
    let medians: Vec<f64> = rates
        .iter()
        .map(|rates| Some(Estimate::of(rates.iter().copied())?.median))
        .collect::<Option<_>>()?;
    let fastest =
        |entries: Range<usize>| entries.max_by(|&a, &b| medians[a].total_cmp(&medians[b]));
    let (ours, rival): (usize, usize) = (fastest(0..OFFSETS)?, fastest(OFFSETS..medians.len())?);
    let ratio = Estimate::of(
        rates[ours]
            .iter()
            .zip(&rates[rival])
            .map(|(ours, theirs)| ours / theirs),
    )?;
    let show = |index: usize| match contenders[index / OFFSETS].work {
        1.0 => format!("{} ms", figure(1e-6 / medians[index])),
        _ => format!("{} G/s", figure(medians[index])),
    };
    Some(format!(
        "{} | {}, {} | {} | {}",
        show(ours),
        show(rival),
        contenders[rival / OFFSETS].name,
        ratio.show_with_interval(),
        ratio.samples
    ))
}

#[test]
fn each_side_counts_at_its_faster_offset() {
    let contenders = ["ours", "slow", "fast"].map(|name| contender(name, 2, || ()));
    let rates = [6.0, 8.0, 3.0, 3.0, 4.0, 1.0].map(|rate| vec![rate; ROUNDS]);
    let row = row(&contenders, &rates).unwrap();
    assert!(row.starts_with("8.00 G/s | 4.00 G/s, fast | 2.00"), "{row}");
}

#[test]
fn a_quiet_narrow_core_has_figures_whether_or_not_it_may_have_a_sibling() {
    let widths = Widths::from_iter([(400, 5000)]);
    assert_eq!(top(widths.ceiling(false)), (Core::Alone, "alone"));
    assert_eq!(top(widths.ceiling(true)), (Core::Alone, "as found"));
}
