//! Noise, drawn from the recording of a Zen 4 in `../zen4`. It owes nothing to the classifier's
//! idea of a lone or a shared core, but for the labels of the recorded samples.

use std::path::Path;
use std::sync::LazyLock;

use itertools::Itertools;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::MIN_BURSTS;

use harness::case::algorithm::Algorithm;
use harness::record::{Run, Sample};
use sjt_subjects::sink::Sink;

/// Evenly spaced quantiles.
pub struct Spread(Vec<f64>);

impl Spread {
    /// Over their median.
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let values = values.sorted_by(f64::total_cmp).collect_vec();
        Self(
            values
                .iter()
                .map(|value| value / values[values.len() / 2])
                .collect(),
        )
    }

    pub fn at(&self, share: f64) -> f64 {
        self.0[(share * self.0.len() as f64) as usize]
    }
}

pub struct Noise {
    /// What the probe reads, over the core's width. Interrupts are among them.
    pub lone_width: Spread,
    pub shared_width: Spread,
    /// The time of a subject in one round, over its usual time on a lone core.
    pub time: Spread,
    /// What a neighbour costs, over what the usual one does.
    pub pressure: Spread,
}

pub static NOISE: LazyLock<Noise> = LazyLock::new(|| {
    let run = Run::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/zen4")).unwrap();
    let widths = |is_lone: bool| {
        let entries = run.widths[0]
            .entries()
            .filter(|entry| (entry.0 >= 595) == is_lone)
            .collect_vec();
        let every = entries.iter().map(|entry| entry.1).sum::<u64>() as usize / 20_000;
        let all = entries
            .into_iter()
            .flat_map(|(width, readings)| std::iter::repeat_n(width, readings as usize));
        Spread(
            all.skip(every / 2)
                .step_by(every)
                .map(|width| f64::from(width.max(20)) / 600.0)
                .collect(),
        )
    };
    let solid = |core| {
        run.samples
            .iter()
            .filter(move |sample| sample.core == core && sample.bursts >= MIN_BURSTS)
    };
    let cycles =
        |samples: Vec<&Sample>| Spread::of(samples.iter().map(|sample| sample.cycles as f64)).0;
    let lone = solid(Core::Alone).into_group_map_by(|sample| sample.case.to_string());
    let most_hurt = solid(Core::Shared)
        .filter(|sample| {
            (sample.case.algorithm, sample.case.sink) == (Algorithm::PaperRuntime, Sink::Observe)
        })
        .into_group_map_by(|sample| sample.case.to_string());
    Noise {
        lone_width: widths(true),
        shared_width: widths(false),
        time: Spread::of(lone.into_values().flat_map(cycles)),
        // That kernel takes 1.9 times as long beside the usual neighbour.
        pressure: Spread::of(
            most_hurt
                .into_values()
                .flat_map(cycles)
                .map(|time| (1.9 * time - 1.0).max(0.0)),
        ),
    }
});

/// The same number from 0 to 1 for the same words, so that any thread can ask about any moment.
pub fn draw<const N: usize>(words: [u64; N]) -> f64 {
    let mixed = words
        .into_iter()
        .fold(0x243f_6a88_85a3_08d3_u64, |state, word| {
            let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15_u128;
            (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
        });
    (mixed >> 11) as f64 / (1_u64 << 53) as f64
}
