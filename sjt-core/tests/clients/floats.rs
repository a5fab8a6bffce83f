//! Sums and keys of floats in a scan.

use itertools::Itertools;
use sjt_core::scan;

use crate::common::backends;

#[test]
fn floats_repeat_to_the_last_bit_and_nan_is_passed_over() {
    let x: Vec<f64> = (0..10).map(|i| 0.1 * f64::from(i * i % 7) + 1e-3).collect();
    let set = scan(10, 0.0, |sum: f64, i, _, j| sum * 1.01 + x[i] * x[j])
        .unwrap()
        .range(777..)
        .unwrap();
    let same = |sum: f64| sum;
    let total = set.sum(same);
    assert!(
        (total / set.fold(|| 0.0, |total, sum| *total += sum, |a, b| a + b) - 1.0).abs() < 1e-9
    );
    for (backend, threads) in backends().cartesian_product([1, 2, 5]) {
        let job = set.backend(backend).unwrap().parallel().threads(threads);
        assert_eq!(job.sum(same).unwrap().value.to_bits(), total.to_bits());
    }
    for n in [4, 9] {
        let set = scan(n, 0.0, |sum: f32, i, _, j| {
            if i == j {
                f32::NAN
            } else {
                sum + (i * j) as f32
            }
        })
        .unwrap();
        let deranged = (0..n as u8)
            .permutations(n)
            .filter(|p| (0..).zip(p).all(|(i, &j)| i != j));
        let (cost, first) = deranged
            .map(|p| {
                (
                    (0..).zip(&p).map(|(i, &j)| i * u32::from(j)).sum::<u32>(),
                    p,
                )
            })
            .min()
            .unwrap();
        let key = |sum: f32| sum;
        assert_eq!(
            set.min_by_key(key).map(|(key, p)| (key, p.to_vec())),
            Some((cost as f32, first))
        );
        assert!(set.range(..6).unwrap().min_by_key(key).is_none() && set.sum(key).is_nan());
    }
}

#[test]
fn a_float_sum_loses_no_small_term_and_overflows_only_at_the_end() {
    let (max, inf) = (f64::MAX, f64::INFINITY);
    // The element at each position picks the term, so terms meet within and between lanes and blocks.
    for (at, backend) in [0, 4, 8]
        .into_iter()
        .cartesian_product(backends().collect_vec())
    {
        let step = |kept, position, _, element| if position == at { element } else { kept };
        let set = scan(9, 0, step).unwrap().backend(backend).unwrap();
        for (terms, expected) in [
            ([1e17, -1e17, 1.0], 282_240.0),
            ([max, -max, 0.5], 141_120.0),
            ([max, 0.0, 1.0], inf),
            ([-inf, max, 1.0], -inf),
        ] {
            let term = |element: usize| terms[element.min(2)];
            assert_eq!(set.sum(term), expected, "{terms:?} at {at}");
            assert_eq!(set.parallel().sum(term).unwrap().value, expected);
        }
        assert!(set.sum(|element| [inf, -inf, 1.0][element.min(2)]).is_nan());
        assert_eq!(
            set.sum(|element| [1e17_f32, -1e17, 1.0][element.min(2)]),
            282_240.0
        );
    }
}

#[test]
fn merging_passes_over_nan() {
    let step = |sum: f32, i, _, j| {
        if i == j {
            f32::NAN
        } else {
            sum + (i * j) as f32
        }
    };
    for n in [1, 2, 8] {
        let set = scan(n, 0.0, step).unwrap();
        assert_eq!(set.min_merged(|sum| sum), Ok(set.min_by_key(|sum| sum)));
    }
}
