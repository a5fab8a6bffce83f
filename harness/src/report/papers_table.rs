//! The paper's whole runs beside ours, in short for the front page and in full for the details.

use sjt_probe::statistics::{Estimate, figure};
use sjt_subjects::sink::Sink;

use super::markdown::{self, Table, count, grid_cells};
use super::published::{FIRST_SOURCE, LATER_SOURCE, PAPERS_CORES, Published, RUNS};
use super::reference;
use crate::case::Case;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::program::Program;
use crate::case::setup::Setup;
use crate::evidence::{Cell, Data, Key};

#[derive(Clone, Copy)]
enum Column {
    /// The first set of the author's figures, or the later.
    Published(usize),
    /// His programs on this machine, and our rewrite of them.
    Reference,
    StandIns,
    /// One algorithm and sink, with its speed-up over itself.
    Itself(Algorithm, Sink),
}

struct Timed {
    ticks: f64,
    seconds: Estimate,
    speedup: Option<f64>,
    is_projected: bool,
}

/// How many times what `runs` built goes into a whole run.
fn scale(runs: &Cell) -> f64 {
    let Case {
        algorithm, sink, n, ..
    } = runs.case;
    Case::whole(algorithm, sink, n, 1).generated() as f64 / runs.case.generated() as f64
}

fn seconds(runs: &Cell) -> Estimate {
    runs.seconds().times(scale(runs))
}

/// The worst error of a projection, among the runs that were also made whole.
fn projections_error(data: &Data) -> Option<f64> {
    let wholes = data
        .cells()
        .filter(|cell| cell.case.setup == Setup::Run && !cell.case.is_slice());
    let error = |whole: &Cell| -> Option<f64> {
        let stretches: &Cell = data.slice(Key::of(whole.case, whole.core))?;
        Some((seconds(stretches).median / seconds(whole).median - 1.0).abs())
    };
    wholes.filter_map(error).reduce(f64::max)
}

fn timed(data: &Data, Published { n, threads, .. }: Published, column: Column) -> Option<Timed> {
    let [one, job]: [Key; 2] = match column {
        Column::Published(_) => return None,
        Column::Reference => {
            let (ticks, speedup) = reference::in_papers_table(data, n, threads)?;
            let seconds = Estimate::of([ticks / data.machine.counter_hertz as f64])?;
            return Some(Timed {
                ticks,
                seconds,
                speedup,
                is_projected: false,
            });
        }
        Column::StandIns => {
            [1, threads].map(|threads| data.stand_in(Program::for_threads(threads), n))
        }
        Column::Itself(algorithm, sink) => [data.key(algorithm, n).sink(sink); 2],
    };
    let (one, job) = (one.plain(), job.plain().threads(threads));
    let whole_or_stretches = |key: Key| data.whole(key).or(data.slice(key));
    let cell: &Cell = whole_or_stretches(job)?;
    let speedup = |base: &Cell| -> Option<f64> {
        let of_times: f64 = seconds(base).median / seconds(cell).median;
        // The two were timed at different moments, and the workers' own rates correct for a bad one.
        match one.sink == job.sink && of_times > threads.min(data.machine.cpus) as f64 {
            true => Some(data.speedup(one, threads)?.median),
            false => Some(of_times),
        }
    };
    Some(Timed {
        ticks: cell.ticks().median * scale(cell),
        seconds: seconds(cell),
        speedup: whole_or_stretches(one)
            .filter(|_| threads > 1)
            .and_then(speedup),
        is_projected: cell.case.is_slice(),
    })
}

fn table(data: &Data, in_full: bool, ours: impl IntoIterator<Item = (Column, String)>) -> Table {
    let runs = RUNS
        .into_iter()
        .filter(|run| in_full || run.first.is_some());
    let rows = runs.map(|run| {
        let unit: &str = if run.n == 14 && !in_full {
            ", billion ticks"
        } else {
            ""
        };
        let cores: String = match run.threads > PAPERS_CORES {
            true => format!(
                " (on {PAPERS_CORES} cores; here {})",
                run.threads.min(data.machine.cores)
            ),
            false => String::new(),
        };
        (
            run,
            format!(
                "n = {}, {}{unit}{cores}",
                run.n,
                count(run.threads, "thread")
            ),
        )
    });
    let columns = [
        (Column::Published(0), FIRST_SOURCE),
        (Column::Published(1), LATER_SOURCE),
        (Column::Reference, reference::HEADING),
        (Column::StandIns, "its kernel here"),
    ];
    let columns = columns.map(|(column, name)| (column, name.to_owned()));
    grid_cells(
        "run",
        rows,
        columns.into_iter().chain(ours),
        |run, column| {
            if let Column::Published(set) = column {
                return run.cells(in_full)[set].clone();
            }
            let Timed {
                ticks,
                seconds,
                speedup,
                is_projected,
            } = timed(data, run, column)?;
            // The front page has the author's own unit for each n.
            let time: String = match run.n {
                _ if in_full => format!("{} G ticks, {} s", figure(ticks / 1e9), seconds.show()),
                14 => figure(ticks / 1e9),
                _ => format!("{} s", figure(seconds.median)),
            };
            let speedup: Option<String> = speedup.map(|speedup| format!(", {}x", figure(speedup)));
            let mark: &str = if in_full && run.threads > data.machine.cpus {
                " o"
            } else {
                ""
            };
            let projected: &str = if is_projected { " (projected)" } else { "" };
            Some(time + &speedup.unwrap_or_default() + mark + projected)
        },
    )
}

/// Our kernel is on the paper's instruction set, if the machine has that.
pub fn in_short(data: &Data) -> Table {
    let ours: Algorithm = if data.machine.has_avx2() { Avx2 } else { Auto };
    let name: String = data
        .machine
        .title_of(ours)
        .replace("Our kernel", "our kernel here");
    table(data, false, [(Column::Itself(ours, Sink::Observe), name)])
}

pub fn in_full(data: &Data) -> String {
    let ours = [
        (PaperRuntime, Sink::LastOnly),
        (Avx2, Sink::Observe),
        (Auto, Sink::Observe),
    ];
    let column = |(algorithm, sink)| {
        (
            Column::Itself(algorithm, sink),
            format!("{algorithm}, {sink}"),
        )
    };
    let (headings, rows) = table(data, true, ours.map(column));
    markdown::table(headings, rows)
}

/// The threaded program on one thread over the sequential one: from the table's runs, or else from bursts.
fn lighter_work(data: &Data) -> Option<String> {
    let [threaded, sequential] =
        [Program::Threaded, Program::Sequential].map(|it| data.stand_in(it, 14));
    let lead: Estimate = (data.ratio(threaded.plain(), sequential.plain()))
        .or_else(|| data.ratio(threaded, sequential))?;
    Some(format!(
        "The threaded program does less with each permutation, and on one thread runs {}x as fast as the sequential. {}",
        figure(lead.median),
        match lead.median > 1.0 {
            true => "So a speed-up can pass the number of cores, as the paper's 5.3x on five does.",
            false => "The paper's 5.3x on five cores needs a lead there.",
        }
    ))
}

/// What a projected time is worth, and why the table has gaps or speed-ups above the number of cores.
pub fn remarks(data: &Data) -> String {
    let has_runs: bool = data
        .cells()
        .any(|cell| cell.case.setup == Setup::Run && cell.case.n >= 14);
    let projection = || match projections_error(data) {
        Some(error) => format!(
            "*Projected* times are from stretches, which missed the whole runs here by up to {:.0}%; `--only table` projects none.",
            (100.0 * error).ceil()
        ),
        None => {
            "*Projected* times come from short stretches, and no whole run checks them.".to_owned()
        }
    };
    let is_projected: bool = in_short(data).1.concat().concat().contains("projected");
    let notes = [
        lighter_work(data).filter(|_| has_runs),
        is_projected.then(projection),
        (!has_runs).then(|| "A default sweep fills this table.".to_owned()),
    ];
    notes.iter().flatten().map(|it| format!(" {it}")).collect()
}
