//! Counts the arrangements at least as extreme as the one observed.
//!
//! Decimals are rounded as they are read, and again in each sum. So two statistics count as tied if
//! they differ by no more than those roundings could make them.

use sjt_core::{Error, distinct_orders, scan};

use crate::common::Progress;

/// A tie is in both tails.
#[derive(Debug, PartialEq)]
pub struct Tails {
    pub all: u64,
    pub less: u64,
    pub greater: u64,
}

/// How far a centred value may be off.
const ERROR: f64 = 2.0 * f64::EPSILON;

/// The values less their mean, in units that no product can overflow.
/// Neither test changes with a shift or a scale.
fn centred(values: &[f64]) -> Vec<f64> {
    let largest: f64 = values
        .iter()
        .fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    let mean: f64 = values.iter().map(|value| value / largest).sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value / largest - mean).collect()
}

fn magnitude(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}

fn add(a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

/// Pearson's r rises with the sum of products, since nothing else in it depends on the pairing.
pub fn correlation([x, y]: &[Vec<f64>; 2], progress: Progress<'_>) -> Result<Tails, Error> {
    let (x, y) = (centred(x), centred(y));
    let (seen, n) = (x.iter().zip(&y).map(|(x, y)| x * y).sum::<f64>(), x.len());
    let norm = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>().sqrt();
    let slack: f64 = 2.0
        * (ERROR * (magnitude(&x) + magnitude(&y)) + n as f64 * f64::EPSILON * norm(&x) * norm(&y));
    let (low, high) = (seen - slack, seen + slack);
    let pairings = scan(n, 0.0, |sum, i, _, j| sum + x[i] * y[j])?;
    let count = |tails: &mut [u64; 2], sum: f64| {
        *tails = add(*tails, [(sum <= high).into(), (sum >= low).into()])
    };
    let [less, greater] = pairings
        .parallel()
        .on_progress(progress)
        .fold(|| [0; 2], count, add)?
        .value;
    Ok(Tails {
        all: pairings.len(),
        less,
        greater,
    })
}

/// The first mean less the second rises with the first group's sum.
pub fn means([first, second]: &[Vec<f64>; 2], progress: Progress<'_>) -> Result<Tails, Error> {
    let values: Vec<f64> = centred(&[&first[..], second].concat());
    let (seen, n) = (values[..first.len()].iter().sum::<f64>(), values.len());
    let slack: f64 = 2.0 * n as f64 * (ERROR + f64::EPSILON * magnitude(&values));
    // An arrangement of the labels gives each value a group, and element 0 is the first group's.
    let labels: Vec<bool> = (0..n).map(|i| i >= first.len()).collect();
    let splits = distinct_orders(&labels)?;
    // The sum for each choice among eight values, so that a split takes a look-up for every eight.
    let sum_of = |eight: &[f64], bits: usize| {
        (0..eight.len())
            .filter(|i| bits >> i & 1 == 0)
            .map(|i| eight[i])
            .sum()
    };
    let sums: Vec<[f64; 256]> = values
        .chunks(8)
        .map(|eight| std::array::from_fn(|bits| sum_of(eight, bits)))
        .collect();
    let count = |tails: &mut [u64; 2], split: &[u8]| {
        let bits = |eight: &[u8]| {
            eight
                .iter()
                .rev()
                .fold(0_u8, |bits, &element| bits << 1 | u8::from(element != 0))
        };
        let sum: f64 = split
            .chunks(8)
            .zip(&sums)
            .map(|(eight, sums)| sums[usize::from(bits(eight))])
            .sum();
        *tails = add(
            *tails,
            [(sum <= seen + slack).into(), (sum >= seen - slack).into()],
        );
    };
    let [less, greater] = splits
        .parallel()
        .on_progress(progress)
        .fold(|| [0; 2], count, add)?
        .value;
    Ok(Tails {
        all: splits.len(),
        less,
        greater,
    })
}

#[test]
fn ties_in_decimals_count_as_they_do_in_integers() {
    use itertools::Itertools;
    let tails = |seen: i64, all: Vec<i64>| Tails {
        all: all.len() as u64,
        less: all.iter().filter(|&&value| value <= seen).count() as u64,
        greater: all.iter().filter(|&&value| value >= seen).count() as u64,
    };
    let mut rng = fastrand::Rng::with_seed(6);
    for (n, offset, span) in itertools::iproduct!([2, 5, 9], [0, 17_000_000_000], [1, 6, 900]) {
        let [x, y]: [Vec<i64>; 2] = [(); 2].map(|()| (0..n).map(|_| rng.i64(0..span)).collect());
        let tenths = |values: &[i64]| {
            values
                .iter()
                .map(|value| (value + offset) as f64 / 10.0)
                .collect_vec()
        };
        let product = |y: Vec<&i64>| x.iter().zip(y).map(|(x, y)| x * y).sum();
        let expected = tails(
            product(y.iter().collect()),
            y.iter().permutations(n).map(product).collect(),
        );
        assert_eq!(
            correlation(&[tenths(&x), tenths(&y)], &|_, _| ()),
            Ok(expected)
        );
        let sums = x[1..]
            .iter()
            .chain(&y)
            .combinations(n - 1)
            .map(|group| group.into_iter().sum());
        assert_eq!(
            means(&[tenths(&x[1..]), tenths(&y)], &|_, _| ()),
            Ok(tails(x[1..].iter().sum(), sums.collect()))
        );
    }
}
