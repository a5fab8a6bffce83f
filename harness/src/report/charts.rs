//! What each chart shows.

use super::draw::{Chart, Guide, Series};
use super::threads::{PAPERS_FIGURES, PAPERS_RATE};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::pair;
use crate::case::style::{Colour, Shape, hollow};
use crate::evidence::{Data, Key};
use crate::record::folder::CHARTS;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::Estimate;
use sjt_probe::widths::Ceiling;
use sjt_subjects::sink::Sink;

/// In the order of `CHARTS`.
pub fn all(data: &Data) -> [Chart; CHARTS.len()] {
    [
        rates(
            data,
            Sink::Observe,
            "How fast can one thread build permutations?",
        ),
        rates(
            data,
            Sink::Digest,
            "How fast, when every permutation is read?",
        ),
        speedup(data),
        compile_time(data),
        against_peak(data),
    ]
}

fn by_n(
    data: &Data,
    label: String,
    algorithm: Algorithm,
    at: impl Fn(usize) -> Option<Estimate>,
) -> Series {
    Series {
        label,
        style: algorithm.describe().style,
        joined: true,
        points: data
            .sizes()
            .into_iter()
            .filter_map(|n| Some((n, at(n)?)))
            .collect(),
    }
}

fn note(data: &Data) -> String {
    let state: &str = match data.state() {
        Core::Alone => "No other work shared the core.",
        Core::Shared => "Other work shared the core.",
        _ if matches!(data.ceiling, Ceiling::Steady(_)) => "The machine as found.",
        _ => "Other work may have shared the core.",
    };
    format!(
        "{}\n{state} Bands are 95% intervals.",
        data.machine.short_name()
    )
}

/// The paper's own figures.
fn published(points: impl IntoIterator<Item = (usize, f64)>) -> Series {
    let points = points
        .into_iter()
        .filter_map(|(x, y)| Some((x, Estimate::of([y])?)));
    Series {
        label: "The paper's figure, on its laptop".to_owned(),
        style: hollow(Colour::Black, Shape::Diamond),
        joined: false,
        points: points.collect(),
    }
}

fn chart_by_n(data: &Data, title: &str, y_label: &str, series: Vec<Series>) -> Chart {
    Chart {
        title: title.to_owned(),
        note: note(data),
        x_label: "n (elements)",
        y_label: y_label.to_owned(),
        series,
        ..Chart::default()
    }
}

fn rates(data: &Data, sink: Sink, question: &str) -> Chart {
    let series = [Auto, PaperRuntime, PaperConst, RingCascade, POpt, Heap, P].map(|algorithm| {
        by_n(data, algorithm.title().to_owned(), algorithm, |n| {
            Some(data.cell(data.key(algorithm, n).sink(sink))?.rate())
        })
    });
    let theirs: Option<Series> = (!sink.reads()).then(|| published([(15, PAPERS_RATE)]));
    let series: Vec<Series> = series.into_iter().chain(theirs).collect();
    let chart: Chart = chart_by_n(
        data,
        question,
        "billions built a second (log scale)",
        series,
    );
    Chart {
        logarithmic: true,
        ..chart
    }
}

fn speedup(data: &Data) -> Chart {
    let line = |algorithm: Algorithm| -> Option<Series> {
        let one: Key = data.scaling_key(algorithm, data.scaling_n(algorithm)?);
        let points = |core: Core| -> Vec<(usize, Estimate)> {
            let counts = data.thread_counts().into_iter();
            counts
                .filter_map(|threads| Some((threads, data.speedup(one.core(core), threads)?)))
                .collect()
        };
        // Many cores are rarely alone at once on a busy host, and the shared state then shows the shape.
        let (best, shared) = (points(data.state()), points(Core::Shared));
        let is_shared: bool = shared.len() > best.len();
        Some(Series {
            label: format!(
                "{}{}",
                algorithm.title(),
                if is_shared { ", cores shared" } else { "" }
            ),
            style: algorithm.describe().style,
            joined: true,
            points: if is_shared { shared } else { best },
        })
    };
    let theirs = PAPERS_FIGURES.into_iter().filter(|row| row.threads > 1);
    let mut series: Vec<Series> = [Auto, PaperRuntime].into_iter().filter_map(line).collect();
    series.push(published(theirs.map(|row| (row.threads, row.speedup))));
    Chart {
        title: "Does speed grow with the cores?".to_owned(),
        note: format!("{}\nBands are 95% intervals.", data.machine.short_name()),
        x_label: "threads",
        y_label: "speed-up over one thread (×)".to_owned(),
        series,
        guides: vec![
            (Guide::Diagonal, "Ideal".to_owned()),
            (
                Guide::Vertical(data.machine.cores),
                format!("This machine's cores: {}", data.machine.cores),
            ),
            (
                Guide::ShadeBeyond(data.machine.cpus),
                "More threads than CPUs".to_owned(),
            ),
        ],
        ..Chart::default()
    }
}

fn compile_time(data: &Data) -> Chart {
    let lines = [
        (pair::PAPER, Sink::Observe, PaperRuntime),
        (pair::PAPER, Sink::Digest, PaperConst),
        (pair::SCALAR, Sink::Observe, POpt),
        (pair::MACRO, Sink::Observe, Auto),
    ];
    let series = lines.into_iter().map(|(pair, sink, look)| {
        by_n(data, pair.title(sink), look, |n| {
            data.gain(pair, sink, n, data.state())
        })
    });
    let chart: Chart = chart_by_n(
        data,
        "What does a compile-time n gain?",
        "speed over that with a run-time n (×)",
        series.collect(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "No gain".to_owned())],
        ..chart
    }
}

fn against_peak(data: &Data) -> Chart {
    let kernels = [Avx512, Avx2, PaperConst, PaperRuntime].into_iter();
    let series = kernels.map(|algorithm| {
        by_n(data, algorithm.title().to_owned(), algorithm, |n| {
            data.ratio(data.key(algorithm, n), data.key(ShufflePeak, n))
        })
    });
    let chart: Chart = chart_by_n(
        data,
        "Do the shuffle ports set the limit?",
        "speed over that of shuffles alone (×)",
        series.chain([published([(14, 0.77)])]).collect(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "Shuffles alone".to_owned())],
        ..chart
    }
}
