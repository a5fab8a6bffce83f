//! Medians, with an interval that assumes nothing about the shape of the noise.

/// A measurement is noisy if its middle half spans more than this share of its median.
const NOISY_SPREAD: f64 = 0.10;

/// The fewest rounds that give an interval 95% confidence.
pub const MIN_ROUNDS: usize = 6;

/// The fewest bursts whose median stands for a round.
pub const MIN_BURSTS: usize = 3;

/// A median over rounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The median.
    pub median: f64,
    /// The start of its interval.
    pub low: f64,
    /// The end of its interval.
    pub high: f64,
    /// The chance that an interval made this way holds the true median.
    pub confidence: f64,
    /// The interquartile range over the median.
    pub spread: f64,
    /// The number of rounds.
    pub samples: usize,
}

impl Estimate {
    /// The interval is the sign test's: the narrowest pair of order statistics with 95%
    /// confidence, or the whole range where there are too few samples for that.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values
            .into_iter()
            .filter(|value| value.is_finite() && *value > 0.0)
            .collect();
        values.sort_by(f64::total_cmp);
        let last: usize = values.len().checked_sub(1)?;
        let quantile = |share: f64| -> f64 {
            let place: f64 = share * last as f64;
            let (below, above) = (
                values[place.floor() as usize],
                values[place.ceil() as usize],
            );
            below + (above - below) * place.fract()
        };
        // `tail` is the chance that at most `trimmed` samples fall below the true median.
        let mut term: f64 = 0.5_f64.powi(values.len() as i32);
        let (mut trimmed, mut tail) = (0_usize, term);
        while term > 0.0 {
            term *= (values.len() - trimmed) as f64 / (trimmed + 1) as f64;
            if tail + term > 0.025 {
                break;
            }
            (trimmed, tail) = (trimmed + 1, tail + term);
        }
        Some(Self {
            median: quantile(0.5),
            low: values[trimmed],
            high: values[last - trimmed],
            confidence: 1.0 - 2.0 * tail,
            spread: (quantile(0.75) - quantile(0.25)) / quantile(0.5),
            samples: values.len(),
        })
    }

    /// With an interval that reaches at least `error`, a share of the median, to either side.
    #[must_use]
    pub fn widened(self, error: f64) -> Self {
        Self {
            low: self.low.min(self.median * (1.0 - error)),
            high: self.high.max(self.median * (1.0 + error)),
            ..self
        }
    }

    /// Whether enough rounds stand behind it.
    pub fn is_settled(self) -> bool {
        self.samples >= MIN_ROUNDS
    }

    /// In another unit.
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self {
            median: self.median * factor,
            low: self.low * factor,
            high: self.high * factor,
            ..self
        }
    }

    /// Whether its rounds differ widely.
    pub fn is_noisy(self) -> bool {
        self.spread > NOISY_SPREAD
    }

    /// The median, marked if noisy.
    pub fn show(self) -> String {
        format!(
            "{}{}",
            figure(self.median),
            if self.is_noisy() { "~" } else { "" }
        )
    }

    /// The median, its interval and their confidence.
    pub fn show_with_interval(self) -> String {
        format!(
            "{} ({} to {}, {:.0}%)",
            self.show(),
            figure(self.low),
            figure(self.high),
            100.0 * self.confidence
        )
    }
}

/// Three significant digits, or two decimals near 1.
pub fn figure(value: f64) -> String {
    let decimals: usize = match value {
        100.0.. => 0,
        10.0.. => 1,
        0.2.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_the_binomial_table() {
        for (count, low, high, confidence) in [
            (1, 1.0, 1.0, 0.0),
            (3, 1.0, 3.0, 0.75),
            (5, 1.0, 5.0, 0.9375),
            (9, 2.0, 8.0, 0.9609),
            (20, 6.0, 15.0, 0.9586),
        ] {
            let estimate = Estimate::of((1..=count).rev().map(f64::from)).unwrap();
            assert_eq!(
                (estimate.median, estimate.low, estimate.high),
                (f64::from(count + 1) / 2.0, low, high)
            );
            assert!((estimate.confidence - confidence).abs() < 1e-4);
        }
        assert_eq!(Estimate::of([0.0, f64::NAN]), None);
    }

    #[test]
    fn one_outlier_is_not_noise_but_a_wide_middle_is() {
        assert!(
            !Estimate::of([10.0, 10.1, 10.2, 10.3, 2.0])
                .unwrap()
                .is_noisy()
        );
        assert!(
            Estimate::of([7.0, 8.0, 10.0, 11.0, 12.0])
                .unwrap()
                .is_noisy()
        );
    }
}
