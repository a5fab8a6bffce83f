//! What each chart shows.

use super::canvas::Style;
use super::draw::{Chart, Guide, Series};
use super::threads::PAPERS_FIGURES;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::pair;
use crate::case::sink::Sink;
use crate::evidence::{Data, Key};
use crate::record::folder::CHARTS;
use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;
use sjt_probe::widths::Ceiling;

/// In the order of `CHARTS`.
pub fn all(data: &Data) -> [Chart; CHARTS.len()] {
    [
        rates(
            data,
            Sink::Observe,
            "How fast can one thread build permutations?",
            RingCascade,
        ),
        rates(
            data,
            Sink::Digest,
            "How fast, when every permutation is read?",
            Permutohedron,
        ),
        speedup(data),
        compile_time(data),
        against_peak(data),
    ]
}

/// An algorithm looks the same in every chart.
fn style(algorithm: Algorithm) -> Style {
    let (colour, marker) = match algorithm {
        ShufflePeak => (6, 3),
        Auto | AutoRuntime | Avx512 => (0, 0),
        Avx2 | Neon => (1, 1),
        Portable => (2, 2),
        PaperConst => (3, 3),
        PaperRuntime | PaperControl => (4, 0),
        POpt => (5, 1),
        POptRuntime | POptControl => (5, 4),
        P => (2, 5),
        Heap => (3, 6),
        RingCascade => (6, 4),
        PositionPro => (0, 7),
        Permutohedron => (1, 6),
        Itertools => (4, 5),
    };
    Style { colour, marker }
}

fn by_n(
    data: &Data,
    label: String,
    algorithm: Algorithm,
    at: impl Fn(usize) -> Option<Estimate>,
) -> Series {
    Series {
        label,
        style: style(algorithm),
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
        Core::Alone => "Core alone.",
        Core::Shared => "Core shared.",
        _ if matches!(data.ceiling, Ceiling::Steady(_)) => "Core as found.",
        _ => "Core's state unknown.",
    };
    format!(
        "{}. {state} Medians of interleaved rounds, with their intervals.",
        data.machine
            .cpu
            .chars()
            .filter(|c| !c.is_control())
            .take(64)
            .collect::<String>()
    )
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

fn rates(data: &Data, sink: Sink, question: &str, rival: Algorithm) -> Chart {
    let series = [Auto, PaperConst, PaperRuntime, rival, POpt].map(|algorithm| {
        by_n(data, algorithm.to_string(), algorithm, |n| {
            Some(data.cell(data.key(algorithm, n).sink(sink))?.rate())
        })
    });
    let chart: Chart = chart_by_n(
        data,
        question,
        &format!("built under {sink} (10⁹ a second, log scale)"),
        series.into(),
    );
    Chart {
        logarithmic: true,
        ..chart
    }
}

fn speedup(data: &Data) -> Chart {
    // Many cores are rarely alone at once on a busy host, and the shared state then shows the shape.
    let lines = [
        (Auto, data.state(), Auto),
        (PaperRuntime, data.state(), PaperRuntime),
        (Auto, Core::Shared, POptRuntime),
    ];
    let mut series: Vec<Series> = lines
        .into_iter()
        .take(if data.state() == Core::Alone { 3 } else { 2 })
        .filter_map(|(algorithm, core, look)| {
            let key: Key = data
                .scaling_key(algorithm, data.scaling_n(algorithm)?)
                .core(core);
            let points = data
                .thread_counts()
                .into_iter()
                .filter_map(|threads| Some((threads, data.speedup(key, threads)?)));
            let state: &str = if core == data.state() {
                ""
            } else {
                "\n(cores shared)"
            };
            Some(Series {
                label: format!("{algorithm}, n = {}{state}", key.n),
                style: style(look),
                joined: true,
                points: points.collect(),
            })
        })
        .collect();
    let published = PAPERS_FIGURES
        .into_iter()
        .filter(|row| row.1 > 1)
        .filter_map(|(_, threads, _, speedup)| Some((threads, Estimate::of([speedup])?)));
    series.push(Series {
        label: "the paper (6 cores)".to_owned(),
        style: Style {
            marker: 2,
            ..style(ShufflePeak)
        },
        joined: false,
        points: published.collect(),
    });
    Chart {
        title: "Does speed grow with the cores?".to_owned(),
        note: note(data),
        x_label: "threads",
        y_label: "speed-up over one thread (×)".to_owned(),
        series,
        guides: vec![
            (Guide::Diagonal, "ideal".to_owned()),
            (
                Guide::Vertical(data.machine.cores),
                format!("physical cores: {}", data.machine.cores),
            ),
            (
                Guide::ShadeBeyond(data.machine.cpus),
                "oversubscribed".to_owned(),
            ),
        ],
        ..Chart::default()
    }
}

fn compile_time(data: &Data) -> Chart {
    let labels: [&str; 3] = ["the paper's kernel", "scalar Algorithm P", "our kernel"];
    let series = pair::GAINS.into_iter().zip(labels).map(|(pair, label)| {
        by_n(data, label.to_owned(), pair.over, |n| {
            data.gain(pair, Sink::Observe, n, data.state())
        })
    });
    let chart: Chart = chart_by_n(
        data,
        "What does a compile-time n gain?",
        "rate over that with a run-time n, under observe (×)",
        series.collect(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "no gain".to_owned())],
        ..chart
    }
}

fn against_peak(data: &Data) -> Chart {
    let kernels = [Avx512, Avx2, PaperConst, PaperRuntime].into_iter();
    let series = kernels.map(|algorithm| {
        by_n(data, algorithm.to_string(), algorithm, |n| {
            data.ratio(data.key(algorithm, n), data.key(ShufflePeak, n))
        })
    });
    let chart: Chart = chart_by_n(
        data,
        "Do the shuffle ports set the limit?",
        "permutations built, over peak (×)",
        series.collect(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "shuffle peak".to_owned())],
        ..chart
    }
}
