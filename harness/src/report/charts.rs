//! What each chart shows.

use super::canvas::Style;
use super::draw::{Chart, Guide, Series};
use super::statistics::Estimate;
use super::tables::PAPERS_FIGURES;
use super::{Data, Key};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;
use crate::record::folder::CHARTS;

const BARS: &str = "Medians of interleaved rounds; bars are sign-test intervals.";
const SLICES: &str = "Where n is too large to run whole, all take the same slice of ranks.";

/// In the order of `CHARTS`.
pub fn all(data: &Data) -> [Chart; CHARTS.len()] {
    [
        rates(data, Sink::Observe),
        rates(data, Sink::Digest),
        speedup(data),
        compile_time(data),
        against_peak(data),
    ]
}

/// An algorithm looks the same in every chart.
fn style(algorithm: Algorithm) -> Style {
    let (colour, marker) = match algorithm {
        ShufflePeak => (6, 3),
        Auto | Avx512 => (0, 0),
        Avx2 | Neon => (1, 1),
        Portable => (2, 2),
        PaperConst => (3, 3),
        PaperRuntime => (4, 0),
        POpt => (5, 1),
        POptRuntime => (5, 4),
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

/// `auto` is one of the others again, so only that one is drawn.
fn distinct() -> impl Iterator<Item = Algorithm> {
    Algorithm::all().filter(|&algorithm| algorithm != Auto)
}

fn chart_by_n(title: &str, y_label: &str, series: Vec<Series>) -> Chart {
    Chart {
        title: title.to_owned(),
        note: format!("{BARS} {SLICES}"),
        x_label: "n (elements)",
        y_label: y_label.to_owned(),
        series,
        ..Chart::default()
    }
}

fn rates(data: &Data, sink: Sink) -> Chart {
    let series = distinct().map(|algorithm| {
        by_n(data, algorithm.to_string(), algorithm, |n| {
            Some(data.cell(Key::new(algorithm, n).sink(sink))?.rate())
        })
    });
    let chart: Chart = chart_by_n(
        &format!("One thread, sink {sink}"),
        "permutations built (10⁹ per second, log scale)",
        series.collect(),
    );
    Chart {
        logarithmic: true,
        ..chart
    }
}

fn speedup(data: &Data) -> Chart {
    let mut series: Vec<Series> = Algorithm::all()
        .filter_map(|algorithm| {
            let key: Key = Key::new(algorithm, data.scaling_n(algorithm)?);
            let points = data
                .thread_counts()
                .into_iter()
                .filter_map(|threads| Some((threads, data.ratio(key.threads(threads), key)?)));
            Some(Series {
                label: format!("{algorithm}, n = {}", key.n),
                style: style(algorithm),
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
        title: "Speed-up by threads, sink observe".to_owned(),
        note: BARS.to_owned(),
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
    let pairs = [
        (Avx2, PaperRuntime, "design and constants"),
        (PaperConst, PaperRuntime, "constants alone"),
        (POpt, POptRuntime, "constants alone"),
    ];
    let series = pairs.map(|(a, b, cause)| {
        by_n(data, format!("{a} / {b}\n({cause})"), a, |n| {
            data.ratio(Key::new(a, n), Key::new(b, n))
        })
    });
    let chart: Chart = chart_by_n(
        "The gain from compile-time n, sink observe",
        "rate over that with run-time n (×)",
        series.into(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "no gain".to_owned())],
        ..chart
    }
}

fn against_peak(data: &Data) -> Chart {
    let kernels = distinct()
        .filter(|algorithm| algorithm.is_library() || algorithm.is_paper() || *algorithm == POpt);
    let series = kernels.map(|algorithm| {
        by_n(data, algorithm.to_string(), algorithm, |n| {
            data.ratio(Key::new(algorithm, n), Key::new(ShufflePeak, n))
        })
    });
    let chart: Chart = chart_by_n(
        "Each kernel against the shuffle peak, sink observe",
        "permutations built, over peak (×)",
        series.collect(),
    );
    Chart {
        guides: vec![(Guide::Horizontal(1.0), "shuffle peak".to_owned())],
        ..chart
    }
}
