//! `README.md`: the page that answers in a minute, for someone who has read only the paper.

use itertools::iproduct;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::figure;

use super::markdown::{self, Look, escape, grid_as};
use super::threads::PAPERS_FIGURES;
use super::{answer, cause};
use crate::case::algorithm::Algorithm::{self, *};
use crate::evidence::claims::judge;
use crate::evidence::{Cell, Data, Key};
use crate::record::folder::PAGE_MARK;
use sjt_subjects::sink::Sink;

fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// In the paper's own unit for that n.
fn whole_run(data: &Data, key: Key, threads: usize) -> Option<String> {
    let cell: &Cell = data.whole(key.threads(threads))?;
    let mut text: String = match key.n {
        14 => format!("{} billion ticks", figure(cell.ticks().median / 1e9)),
        _ => format!("{} s", figure(cell.seconds().median)),
    };
    if let Some(speedup) = data.speedup(key, threads).filter(|_| threads > 1) {
        text += &format!(", {}x", figure(speedup.median));
    }
    Some(text)
}

fn papers_table(data: &Data) -> String {
    let rows = PAPERS_FIGURES.map(|row| {
        (
            row,
            format!("n = {}, {}", row.n, count(row.threads, "thread")),
        )
    });
    let ours: Algorithm = if data.machine.has_avx2() { Avx2 } else { Auto };
    let columns = [
        (None, "the paper"),
        (Some((PaperRuntime, Sink::LastOnly)), "its kernel here"),
        (Some((ours, Sink::Observe)), "our kernel here"),
    ];
    let columns = columns.map(|(column, name)| (column, name.to_owned()));
    grid_as(
        Look::Tight,
        "run",
        rows,
        columns,
        |row, column| match column {
            None => Some(row.shown(row.rounded)),
            Some((algorithm, sink)) => whole_run(
                data,
                data.key(algorithm, row.n).sink(sink).plain(),
                row.threads,
            ),
        },
    )
}

/// Why the paper's table has gaps, or speed-ups that fall short.
fn left_out(data: &Data) -> String {
    let has = |n: usize| {
        data.whole(data.key(Auto, n).plain())
            .or(data.whole(data.key(Avx2, n).plain()))
            .is_some()
    };
    let cores: usize = data.machine.cores;
    let notes = [
        (has(14) && cores < 6).then(|| {
            format!(
                "With {}, no speed-up here can pass {}x.",
                count(cores, "core"),
                data.machine.cpus
            )
        }),
        (!has(14)).then(|| "A default sweep runs n = 14.".to_owned()),
        (!has(15)).then(|| "`--full` runs n = 15.".to_owned()),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    if notes.is_empty() {
        String::new()
    } else {
        format!("\n{}\n", notes.join(" "))
    }
}

fn algorithms(data: &Data) -> String {
    let read = |n: usize| data.cell(data.key(Heap, n).sink(Sink::Digest));
    let n: usize = (data
        .at_largest_n(12, read)
        .or_else(|| data.at_largest_n(16, read)))
    .map_or(12, |found| found.0);
    let shown = [Auto, PaperConst, PaperRuntime, RingCascade, POpt, Heap, P];
    let rows = shown.map(|algorithm| (algorithm, algorithm.title().to_owned()));
    let columns = [(Sink::Observe, "built"), (Sink::Digest, "built and read")]
        .map(|(sink, name)| (sink, name.to_owned()));
    grid_as(
        Look::Tight,
        &format!("billions a second, n = {n}"),
        rows,
        columns,
        |algorithm, sink| {
            Some(figure(
                data.cell(data.key(algorithm, n).sink(sink))?.rate().median,
            ))
        },
    )
}

fn threads(data: &Data) -> String {
    let most = |(algorithm, core): (Algorithm, Core)| {
        let key: Key = data
            .scaling_key(algorithm, data.scaling_n(algorithm)?)
            .core(core);
        let mut counts = (2..=data.machine.fast_cores).rev();
        let (threads, speedup) =
            counts.find_map(|threads| Some((threads, data.speedup(key, threads)?)))?;
        Some(format!(
            "{} runs {}x as fast on {threads} {}cores as on one{}.",
            algorithm.title(),
            figure(speedup.median),
            match core {
                Core::Alone => "unshared ",
                Core::Shared => "shared ",
                _ => "",
            },
            match speedup.is_settled() {
                true => "",
                false => ", from too few timings for an interval",
            }
        ))
    };
    iproduct!([PaperRuntime, Auto], [data.state(), Core::Shared])
        .find_map(most)
        .unwrap_or_else(|| "This run has no figure for more than one core.".to_owned())
}

/// `details` is the name of the other page.
pub fn page(data: &Data, details: &str) -> String {
    let differs: bool = judge(data)
        .iter()
        .any(|claim| cause::of_a_mismatch(data, claim).is_some());
    let claims: String = format!(
        include_str!("front_claims.md"),
        papers_table = papers_table(data),
        left_out = left_out(data),
        claims = markdown::table_as(Look::Tight, answer::CLAIMS, answer::claims(data)),
        causes = match differs {
            true => format!(
                " Where they differ by over 2x, [the details]({details}#where-we-differ) give the cause."
            ),
            false => String::new(),
        },
    );
    let speeds: String = format!(
        include_str!("front_speeds.md"),
        algorithms = algorithms(data),
        threads = threads(data)
    );
    let [claims, speeds] = [claims, speeds].map(|part| {
        if answer::is_whole_sweep(data) {
            part
        } else {
            String::new()
        }
    });
    let (headings, gains) = answer::gains(data);
    format!(
        include_str!("front.md"),
        mark = PAGE_MARK,
        answer = answer::sentences(data).join("\n"),
        cpu = escape(&data.machine.short_name()),
        cores = count(data.machine.cores, "core"),
        kinds = answer::kinds(data)
            .map(|kinds| format!(" {kinds}"))
            .unwrap_or_default(),
        warnings = answer::warnings(data)
            .iter()
            .map(|warning| warning.clone() + "\n\n")
            .collect::<String>(),
        claims = claims,
        gains = markdown::table_as(Look::Tight, headings, gains),
        speeds = speeds,
        trust = answer::trust(data),
        details = details,
    )
}
