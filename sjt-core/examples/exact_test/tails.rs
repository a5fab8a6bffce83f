//! Counts the arrangements at least as extreme as the one observed. Each test's statistic rises with
//! a sum of whole terms, so ties are exact.

use std::ops::Add;

use num_bigint::BigInt;
use sjt_core::{Error, distinct_orders, scan};

use crate::common::Progress;
use crate::options::Test;

/// Floats that were rounded for printing tie within 2^-46 of the largest possible sum.
const BITS_OF_A_FLOAT: u64 = 46;

/// A tie is in both tails.
#[derive(Debug, PartialEq)]
pub struct Tails {
    pub all: u64,
    pub less: u64,
    pub greater: u64,
    /// Whether only equal sums count as tied.
    pub is_exact: bool,
}

/// An arrangement's sum takes at most `n` of the terms.
pub struct Sums {
    pub test: Test,
    pub n: usize,
    /// For a correlation, the n by n products. For means, the values; for pairs, the differences.
    pub terms: Vec<BigInt>,
    /// The indices of the terms in the observed sum.
    pub observed: Vec<usize>,
    pub is_rounded: bool,
}

trait Whole: Copy + Ord + Default + Add<Output = Self> + TryFrom<BigInt> + Send + Sync {}

impl Whole for i64 {}
impl Whole for i128 {}

impl Sums {
    pub fn tails(&self, progress: Progress<'_>) -> Result<Tails, Error> {
        let largest = self
            .terms
            .iter()
            .map(|term| term.magnitude() * self.n)
            .max();
        let reach = BigInt::from(largest.unwrap_or_default());
        if self.is_rounded || reach.bits() <= 62 {
            self.tails_in::<i64>(&reach, progress)
        } else {
            self.tails_in::<i128>(&reach, progress)
        }
    }

    fn tails_in<T: Whole>(&self, reach: &BigInt, progress: Progress<'_>) -> Result<Tails, Error> {
        let dropped: u64 = reach.bits().saturating_sub(8 * size_of::<T>() as u64 - 2);
        let mut slack = BigInt::from(if dropped > 0 { self.n } else { 0 });
        if self.is_rounded {
            slack += reach >> (dropped + BITS_OF_A_FLOAT);
        }
        let narrow = |wide: BigInt| T::try_from(wide).ok().expect("the dropped bits make room");
        let terms: Vec<T> = self
            .terms
            .iter()
            .map(|term| narrow(term >> dropped))
            .collect();
        let seen: BigInt = self
            .observed
            .iter()
            .map(|&index| &self.terms[index] >> dropped)
            .sum();
        let tied: [T; 2] = [narrow(&seen - &slack), narrow(&seen + &slack)];
        let (all, [less, greater]) = match self.test {
            Test::Correlation => pairings(self.n, &terms, tied, progress)?,
            Test::Means => splits(self.observed.len(), &terms, tied, progress)?,
            Test::Paired => subsets(&terms, tied),
        };
        Ok(Tails {
            all,
            less,
            greater,
            is_exact: slack == BigInt::ZERO,
        })
    }
}

/// The number of arrangements, and of those in each tail.
type Counts = (u64, [u64; 2]);

fn add(a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

fn tally<T: Whole>(tails: &mut [u64; 2], sum: T, [low, high]: [T; 2]) {
    *tails = add(*tails, [(sum <= high).into(), (sum >= low).into()]);
}

fn pairings<T: Whole>(
    n: usize,
    products: &[T],
    tied: [T; 2],
    progress: Progress<'_>,
) -> Result<Counts, Error> {
    let all = scan(n, T::default(), |sum, i, _, j| sum + products[i * n + j])?;
    let job = all.parallel().on_progress(progress);
    Ok((
        all.len(),
        job.fold(|| [0; 2], |tails, sum| tally(tails, sum, tied), add)?
            .value,
    ))
}

/// Entry i is the sum of the terms whose bits are set in i.
fn subset_sums<T: Whole>(terms: &[T]) -> Vec<T> {
    terms.iter().fold(vec![T::default()], |sums, &term| {
        let with_it = sums.iter().map(|&sum| sum + term);
        sums.iter().copied().chain(with_it).collect()
    })
}

/// The sum of each choice of `size` values.
fn splits<T: Whole>(
    size: usize,
    values: &[T],
    tied: [T; 2],
    progress: Progress<'_>,
) -> Result<Counts, Error> {
    // An arrangement of the labels gives each value a group, and element 0 is the first group's.
    let labels: Vec<bool> = (0..values.len()).map(|i| i >= size).collect();
    let all = distinct_orders(&labels)?;
    let sums = all.scan(T::default(), |sum, position, _, element| {
        if element == 0 {
            sum + values[position]
        } else {
            sum
        }
    });
    let job = sums.parallel().on_progress(progress);
    Ok((
        sums.len(),
        job.fold(|| [0; 2], |tails, sum| tally(tails, sum, tied), add)?
            .value,
    ))
}

/// The sum of each subset: the differences that keep their sign. Each joins a subset of either half,
/// so sorting one half spares building them.
fn subsets<T: Whole>(differences: &[T], [low, high]: [T; 2]) -> Counts {
    let (front, back) = differences.split_at(differences.len() / 2);
    let mut backs: Vec<T> = subset_sums(back);
    backs.sort_unstable();
    let tails = subset_sums(front).into_iter().map(|front| {
        let less: usize = backs.partition_point(|&back| front + back <= high);
        let below: usize = backs.partition_point(|&back| front + back < low);
        [less as u64, (backs.len() - below) as u64]
    });
    (1 << differences.len(), tails.fold([0; 2], add))
}
