//! This project's own speed targets, as far as a sweep shows them.

use std::ops::RangeInclusive;

use super::markdown;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;
use crate::evidence::Data;
use sjt_probe::statistics::{Estimate, figure};

/// A ratio, and the case that it comes from.
type Figure = Option<(Estimate, String)>;

/// The lowest ratio among `sizes`, since a target holds for each.
fn worst(sizes: RangeInclusive<usize>, at: impl Fn(usize) -> Option<Estimate>) -> Figure {
    lowest(sizes.filter_map(|n| Some((at(n)?, format!("n = {n}")))))
}

fn lowest(figures: impl Iterator<Item = (Estimate, String)>) -> Figure {
    figures.min_by(|a, b| a.0.median.total_cmp(&b.0.median))
}

/// A rival too slow for n = 12 is taken at its largest n.
fn against_the_fastest_rival(data: &Data) -> Figure {
    let key = |algorithm: Algorithm, n: usize| data.key(algorithm, n).sink(Sink::Digest);
    lowest(Algorithm::RIVALS.into_iter().filter_map(|rival| {
        let (n, ratio) = data.at_largest_n(12, |n| data.ratio(key(Auto, n), key(rival, n)))?;
        Some((ratio, format!("{rival}, n = {n}")))
    }))
}

pub fn table(data: &Data) -> String {
    let versus = |a: Algorithm, b: Algorithm, sizes| {
        worst(sizes, |n| data.ratio(data.key(a, n), data.key(b, n)))
    };
    let threads = |algorithm: Algorithm, more: usize, fewer: usize| {
        worst(13..=16, |n| {
            data.speedup(data.scaling_key(algorithm, n).threads(fewer), more)
        })
        .filter(|_| data.machine.cores >= 2)
    };
    let pooled = |algorithm: Algorithm| -> Figure {
        let speedup: Estimate = data
            .pooled_speedup(algorithm)
            .filter(|_| data.machine.cores >= 2)?;
        Some((speedup, "-".to_owned()))
    };
    // Each size is set against its own yardstick first, so that drift between them cancels.
    let of_peak = |n: usize| data.ratio(data.key(Auto, n), data.key(ShufflePeak, n));
    let flat: Figure = worst(13..=16, |n| {
        Some(of_peak(n)?.times(1.0 / of_peak(12)?.median))
    });
    let targets: [(&str, f64, Option<f64>, Figure); 13] = [
        (
            "auto / peak, n = 12..16",
            1.30,
            Some(1.75),
            versus(Auto, ShufflePeak, 12..=16),
        ),
        (
            "avx2 / peak, n = 10..16",
            1.75,
            Some(1.90),
            versus(Avx2, ShufflePeak, 10..=16),
        ),
        (
            "avx2 / paper-const, n = 6..7",
            0.9,
            Some(1.2),
            versus(Avx2, PaperConst, 6..=7),
        ),
        (
            "auto at n = 13..16 / auto at n = 12, each over its peak",
            0.95,
            Some(1.0),
            flat,
        ),
        (
            "auto / the fastest rival, digest, n = 12",
            4.0,
            Some(10.0),
            against_the_fastest_rival(data),
        ),
        (
            "auto, 2 threads / 1, n = 13..16",
            1.90,
            Some(1.98),
            threads(Auto, 2, 1),
        ),
        (
            "avx2, 2 threads / 1, n = 13..16",
            1.90,
            Some(1.98),
            threads(Avx2, 2, 1),
        ),
        (
            "auto, 2 threads / 1, those n pooled",
            1.90,
            Some(1.98),
            pooled(Auto),
        ),
        (
            "avx2, 2 threads / 1, those n pooled",
            1.90,
            Some(1.98),
            pooled(Avx2),
        ),
        (
            "auto, 12 threads / 2, n = 13",
            0.95,
            Some(1.0),
            threads(Auto, 12, 2),
        ),
        (
            "portable / p-opt, n = 10..16",
            1.0,
            None,
            versus(Portable, POpt, 10..=16),
        ),
        (
            "p-opt / peak, n = 13..14",
            0.08,
            None,
            versus(POpt, ShufflePeak, 13..=14),
        ),
        (
            "paper-runtime / peak, last-only, n = 13: is it a fair stand-in?",
            0.45,
            None,
            worst(13..=13, |n| {
                data.ratio(
                    data.key(PaperRuntime, n).sink(Sink::LastOnly),
                    data.key(ShufflePeak, n),
                )
            }),
        ),
    ];
    let rows = targets
        .into_iter()
        .filter_map(|(name, must, aim, measured)| {
            let (estimate, worst_case) = measured?;
            let outcome: &str = match estimate.median {
                _ if !data.has_top_figures() || !estimate.is_settled() => "inconclusive",
                median if aim.is_some_and(|aim| median >= aim) => "aim met",
                median if median >= must => "met",
                _ => "missed",
            };
            Some(vec![
                name.to_owned(),
                figure(must),
                markdown::or_dash(aim.map(figure)),
                estimate.show_with_interval(),
                worst_case,
                outcome.to_owned(),
            ])
        });
    markdown::table(
        [
            "ratio",
            "must reach",
            "aim",
            "measured",
            "lowest at",
            "outcome",
        ],
        rows.collect(),
    )
}
