//! The paper's whole runs beside ours, in short for the front page and in full for the details.

use sjt_probe::statistics::{Estimate, figure};
use sjt_subjects::sink::Sink;

use super::markdown::{Look, count, grid_as};
use super::published::{FIRST_SOURCE, LATER_SOURCE, Published, RUNS};
use super::reference;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::program::Program;
use crate::evidence::{Data, Key};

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
            });
        }
        Column::StandIns => {
            [1, threads].map(|threads| data.stand_in(Program::for_threads(threads), n))
        }
        Column::Itself(algorithm, sink) => [data.key(algorithm, n).sink(sink); 2],
    };
    let (one, job) = (one.plain(), job.plain().threads(threads));
    let speedup: Option<Estimate> = match one.sink == job.sink {
        true => data.speedup(one, threads),
        false => data.ratio(job, one),
    };
    Some(Timed {
        ticks: data.whole(job)?.ticks().median,
        seconds: data.whole(job)?.seconds(),
        speedup: speedup
            .filter(|_| threads > 1)
            .map(|speedup| speedup.median),
    })
}

fn table(data: &Data, in_full: bool, ours: impl IntoIterator<Item = (Column, String)>) -> String {
    let runs = RUNS
        .into_iter()
        .filter(|run| in_full || run.first.is_some());
    let rows = runs.map(|run| {
        (
            run,
            format!("n = {}, {}", run.n, count(run.threads, "thread")),
        )
    });
    let columns = [
        (Column::Published(0), FIRST_SOURCE),
        (Column::Published(1), LATER_SOURCE),
        (Column::Reference, reference::HEADING),
        (Column::StandIns, "its kernel here"),
    ];
    let columns = columns.map(|(column, name)| (column, name.to_owned()));
    let look: Look = if in_full { Look::Padded } else { Look::Tight };
    grid_as(
        look,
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
            } = timed(data, run, column)?;
            // The front page has the author's own unit for each n.
            let time: String = match run.n {
                _ if in_full => format!("{} G ticks, {} s", figure(ticks / 1e9), seconds.show()),
                14 => format!("{} billion ticks", figure(ticks / 1e9)),
                _ => format!("{} s", figure(seconds.median)),
            };
            let speedup: Option<String> = speedup.map(|speedup| format!(", {}x", figure(speedup)));
            let mark: &str = if in_full && run.threads > data.machine.cpus {
                " o"
            } else {
                ""
            };
            Some(time + &speedup.unwrap_or_default() + mark)
        },
    )
}

/// Our kernel is on the paper's instruction set, if the machine has that.
pub fn in_short(data: &Data) -> String {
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
    table(data, true, ours.map(column))
}

/// Why the table has gaps, or speed-ups that fall short.
pub fn left_out(data: &Data) -> String {
    let has = |n: usize| {
        [Auto, Avx2]
            .iter()
            .any(|&ours| data.whole(data.key(ours, n).plain()).is_some())
    };
    let (cores, cpus) = (data.machine.cores, data.machine.cpus);
    let notes = [
        (has(14) && cores < 6).then(|| {
            format!(
                "With {}, no program here can pass {cpus}x its own speed.",
                count(cores, "core")
            )
        }),
        (!has(14)).then(|| "A default sweep runs n = 14.".to_owned()),
        (!has(15)).then(|| "`--full` runs n = 15.".to_owned()),
    ];
    notes
        .into_iter()
        .flatten()
        .map(|note| format!(" {note}"))
        .collect()
}
