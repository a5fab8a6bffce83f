//! Each test's statistic, its limits, and the sum of whole terms that it rises with.

use itertools::Itertools;
use num_bigint::BigInt;
use sjt_core::MAX_N;

use crate::number::{on_one_scale, quotient};
use crate::options::Test;
use crate::samples::Sample;
use crate::tails::Sums;

const MAX_VALUES: usize = 64;
const MAX_DIFFERENCES: usize = 40;

/// The statistic as observed, in words, and the sums to count.
pub fn of(test: Test, [x, y]: &[Sample; 2]) -> Result<(String, Sums), String> {
    let numbers = x.values.iter().chain(&y.values);
    let (size, is_rounded) = (
        x.values.len(),
        numbers.clone().any(|number| number.is_rounded),
    );
    let (values, power) = on_one_scale(numbers);
    let (xs, ys) = values.split_at(size);
    let check_pairs = |least: usize, most: usize| match (least..=most).contains(&size) {
        true => Ok(()),
        false => Err(format!(
            "there are {size} whole pairs, and there must be from {least} to {most}"
        )),
    };
    let difference = || {
        let top: BigInt = xs.iter().sum::<BigInt>() * ys.len() - ys.iter().sum::<BigInt>() * size;
        let mean: f64 = quotient(&top, &BigInt::from(size * ys.len()), power);
        format!("{mean:?}, the mean of {} less that of {}", x.name, y.name)
    };
    let sums = |n: usize, terms: Vec<BigInt>, step: usize| Sums {
        test,
        n,
        terms,
        observed: (0..size).map(|i| i * step).collect(),
        is_rounded,
    };
    match test {
        Test::Correlation => {
            check_pairs(2, MAX_N)?;
            let ([xs, ys], r) = pearson([x, y])?;
            let products = xs.iter().cartesian_product(&ys).map(|(x, y)| x * y);
            Ok((
                format!("{r:?}, Pearson's r"),
                sums(size, products.collect(), size + 1),
            ))
        }
        Test::Means if size.min(ys.len()) == 0 || values.len() > MAX_VALUES => Err(format!(
            "the groups have {size} and {} values; each needs one, and the limit is {MAX_VALUES} in all",
            ys.len()
        )),
        Test::Means => Ok((difference(), sums(values.len(), from_least(&values), 1))),
        Test::Paired => {
            check_pairs(1, MAX_DIFFERENCES)?;
            Ok((
                difference(),
                sums(size, xs.iter().zip(ys).map(|(x, y)| x - y).collect(), 1),
            ))
        }
    }
}

/// No test changes with a shift, and the sums get smaller.
fn from_least(values: &[BigInt]) -> Vec<BigInt> {
    let least: BigInt = values.iter().min().cloned().unwrap_or_default();
    values.iter().map(|value| value - &least).collect()
}

/// Each column on its own scale, and r. Only the sum of products in r depends on the pairing.
fn pearson(samples: [&Sample; 2]) -> Result<([Vec<BigInt>; 2], f64), String> {
    let [x, y] = samples.map(|sample| from_least(&on_one_scale(sample.values.iter()).0));
    let covariance = |a: &[BigInt], b: &[BigInt]| -> BigInt {
        a.iter().zip(b).map(|(a, b)| a * b).sum::<BigInt>() * a.len()
            - a.iter().sum::<BigInt>() * b.iter().sum::<BigInt>()
    };
    let (both, variances) = (covariance(&x, &y), [covariance(&x, &x), covariance(&y, &y)]);
    if let Some(side) = variances
        .iter()
        .position(|variance| *variance == BigInt::ZERO)
    {
        return Err(format!(
            "r is undefined, since {} is constant",
            samples[side].name
        ));
    }
    let size: f64 = quotient(&both.pow(2), &variances.iter().product(), 0).sqrt();
    Ok(([x, y], if both < BigInt::ZERO { -size } else { size }))
}
