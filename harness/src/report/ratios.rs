//! Our kernels against the yardstick, the rivals and themselves.

use std::ops::RangeInclusive;

use super::markdown;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::algorithm::Role;
use crate::evidence::Data;
use sjt_probe::statistics::Estimate;
use sjt_subjects::sink::Sink;

/// A ratio, and the case that it comes from.
type Figure = Option<(Estimate, String)>;

/// The lowest ratio among `sizes`.
fn worst(sizes: RangeInclusive<usize>, at: impl Fn(usize) -> Option<Estimate>) -> Figure {
    lowest(sizes.filter_map(|n| Some((at(n)?, format!("n = {n}")))))
}

fn lowest(figures: impl Iterator<Item = (Estimate, String)>) -> Figure {
    figures.min_by(|a, b| a.0.median.total_cmp(&b.0.median))
}

/// A rival too slow for n = 12 is taken at its largest n.
fn against_the_fastest_rival(data: &Data) -> Figure {
    let key = |algorithm: Algorithm, n: usize| data.key(algorithm, n).sink(Sink::Digest);
    let rivals = Algorithm::all().filter(|algorithm| algorithm.role() == Role::Rival);
    lowest(rivals.filter_map(|rival| {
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
    let ratios: [(&str, Figure); 13] = [
        (
            "auto / peak, n = 12..16",
            versus(Auto, ShufflePeak, 12..=16),
        ),
        (
            "avx2 / peak, n = 10..16",
            versus(Avx2, ShufflePeak, 10..=16),
        ),
        (
            "avx2 / paper-const, n = 6..7",
            versus(Avx2, PaperConst, 6..=7),
        ),
        (
            "auto at n = 13..16 / auto at n = 12, each over its peak",
            flat,
        ),
        (
            "auto / the fastest rival, digest, n = 12",
            against_the_fastest_rival(data),
        ),
        ("auto, 2 threads / 1, n = 13..16", threads(Auto, 2, 1)),
        ("avx2, 2 threads / 1, n = 13..16", threads(Avx2, 2, 1)),
        ("auto, 2 threads / 1, those n pooled", pooled(Auto)),
        ("avx2, 2 threads / 1, those n pooled", pooled(Avx2)),
        ("auto, 12 threads / 2, n = 13", threads(Auto, 12, 2)),
        (
            "portable / p-opt, n = 10..16",
            versus(Portable, POpt, 10..=16),
        ),
        (
            "p-opt / peak, n = 13..14",
            versus(POpt, ShufflePeak, 13..=14),
        ),
        (
            "paper-runtime / peak, last-only, n = 13",
            worst(13..=13, |n| {
                data.ratio(
                    data.key(PaperRuntime, n).sink(Sink::LastOnly),
                    data.key(ShufflePeak, n),
                )
            }),
        ),
    ];
    let rows = ratios.into_iter().filter_map(|(name, measured)| {
        let (estimate, case) = measured?;
        Some(vec![name.to_owned(), estimate.show_with_interval(), case])
    });
    markdown::table(["ratio", "measured", "lowest at"], rows.collect())
}
