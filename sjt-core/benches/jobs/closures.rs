//! Plain closures over all 10! permutations, which are scored. The rivals are our own kernel
//! where the compiler cannot see n, itertools, and the faster of two forms of Heap's algorithm with a constant n.

use std::array::from_fn;
use std::hint::black_box;

use itertools::Itertools;
use sjt_core::{Backend, permutations};

use crate::turns::{geometric_mean, least_times, random_table};

const N: usize = 10;

/// `IN_PAIRS` takes every second step without a counter, as the sweep's baseline does. The closure is then called
/// from two places, and may not be inlined.
#[inline(always)]
fn heap<const IN_PAIRS: bool>(mut visit: impl FnMut(&[u8])) {
    let (mut items, mut counters): ([u8; N], [usize; N]) = (from_fn(|i| i as u8), [0; N]);
    'permutations: loop {
        visit(&items);
        if IN_PAIRS {
            items.swap(0, 1);
            visit(&items);
        }
        for (level, counter) in counters
            .iter_mut()
            .enumerate()
            .skip(1 + usize::from(IN_PAIRS))
        {
            if *counter < level {
                items.swap(level % 2 * *counter, level);
                *counter += 1;
                continue 'permutations;
            }
            *counter = 0;
        }
        return;
    }
}

/// `$question` is our method, and `$update` is what a user writes in its place. Each side has its own
/// copy of the closure, as in a program that has only that side.
macro_rules! race {
    ($job:literal, |$p:ident| $value:expr, $question:ident($($argument:expr)?), $finish:expr, $start:expr, $update:expr) => {{
        let all = permutations::<N>();
        let (all, n) = (all.backend(Backend::Avx2).unwrap_or(all), black_box(N));
        let ours = || $finish(all.$question($($argument,)? |$p| $value));
        let without_n = || $finish(all.$question($($argument,)? |$p| { let $p: &[u8] = &$p[..n]; $value }));
        let by_heap = || {
            let mut answer = $start;
            heap::<false>(|$p| $update(&mut answer, $value));
            answer
        };
        let by_heap_in_pairs = || {
            let mut answer = $start;
            heap::<true>(|$p| $update(&mut answer, $value));
            answer
        };
        let by_itertools = || {
            let mut answer = $start;
            (0..N as u8).permutations(N).for_each(|$p| $update(&mut answer, $value));
            answer
        };
        least_times($job, [&ours, &without_n, &by_heap, &by_heap_in_pairs, &by_itertools]).map(|times| ($job, times))
    }};
    (count $job:literal, |$p:ident| $value:expr) => {
        race!($job, |$p| $value, count(), u64::from, 0, |count: &mut u64, hit: bool| *count += u64::from(hit))
    };
    (sum $job:literal, |$p:ident| $value:expr) => {
        race!($job, |$p| $value, sum(), |sum: u128| sum as u64, 0, |sum: &mut u64, term: u32| *sum += u64::from(term))
    };
    (least $job:literal, |$p:ident| $value:expr) => {
        race!($job, |$p| $value, min_by_key(), |best: Option<(u32, _)>| best.expect("a key").0, u32::MAX,
            |least: &mut u32, key: u32| *least = key.min(*least))
    };
    (histogram $job:literal, |$p:ident| $value:expr) => {
        race!($job, |$p| $value, histogram(N + 1), Vec::from, vec![0; N + 1], |bins: &mut Vec<u64>, bin: usize| bins[bin] += 1)
    };
}

pub fn race() -> String {
    let roads: Vec<Vec<u32>> = random_table(31, [N, N], 99);
    let costs: [[u32; N]; N] = from_fn(|i| from_fn(|j| roads[j][i]));
    let heights: [f64; N] = from_fn(|i| f64::from(roads[0][i]) / 7.0);
    let number = |digits: &[u8]| {
        digits
            .iter()
            .fold(0, |number, &digit| 10 * number + u32::from(digit))
    };
    let results = [
        race!(count "no fixed point", |p| (0..p.len()).all(|i| p[i] != i as u8)),
        race!(count "four descents", |p| (1..p.len()).filter(|&i| p[i - 1] > p[i]).count() == 4),
        race!(count "at most 20 inversions", |p| {
            let smaller_after = |i: usize| p[i + 1..].iter().filter(|&&later| later < p[i]).count();
            (0..p.len()).map(smaller_after).sum::<usize>() <= 20
        }),
        race!(least "the cheapest assignment", |p| costs.iter().zip(p.iter()).map(|(row, &e)| row[e as usize]).sum::<u32>()),
        race!(least "the shortest path, in a `Vec` of `Vec`s", |p| {
            (1..p.len()).map(|i| roads[p[i - 1] as usize][p[i] as usize]).sum::<u32>()
        }),
        race!(least "weighted completion times", |p| {
            let next = |(clock, cost): (u32, u32), &job: &u8| {
                let clock: u32 = clock + costs[0][job as usize];
                (clock, cost + clock * costs[1][job as usize])
            };
            p.iter().fold((0, 0), next).1
        }),
        race!(count "a sum of digits", |p| number(&p[..3]) + number(&p[3..6]) == number(&p[6..])),
        race!(sum "a hash", |p| p.iter().fold(7_u32, |hash, &e| (hash ^ u32::from(e)).wrapping_mul(16_777_619))),
        race!(count "a correlation, in floats", |p| heights.iter().zip(p.iter()).map(|(x, &y)| x * f64::from(y)).sum::<f64>() > 330.0),
        race!(count "no pattern 231", |p| {
            let n: usize = p.len();
            !(0..n).any(|i| (i + 1..n).any(|j| p[i] < p[j] && (j + 1..n).any(|k| p[k] < p[i])))
        }),
        race!(histogram "records", |p| p.iter().fold((0, 0), |(top, records), &e| (top.max(e), records + usize::from(e >= top))).1),
        race!(histogram "cycles", |p| {
            let (mut seen, mut cycles) = (0_u32, 0);
            for first in 0..p.len() {
                let mut at: usize = first;
                cycles += usize::from(seen >> at & 1 == 0);
                while seen >> at & 1 == 0 {
                    (seen, at) = (seen | 1 << at, p[at].into());
                }
            }
            cycles
        }),
        race!(histogram "the longest rising subsequence", |p| {
            let mut ends: u32 = 0;
            for &e in p.iter() {
                let larger: u32 = ends >> e << e;
                ends = ends ^ (larger & larger.wrapping_neg()) | 1 << e;
            }
            ends.count_ones() as usize
        }),
        race!(least "a long closure: a flow shop with set-up times and fines", |p| {
            let (mut free_at, mut fines, mut before) = ([0_u32; 5], 0, 0);
            for &job in p.iter() {
                let (times, mut ready) = (&costs[job as usize], 0);
                for (machine, free_at) in free_at.iter_mut().enumerate() {
                    let set_up: u32 = if machine % 2 == 0 { costs[before][job as usize] / 8 } else { 0 };
                    ready = ready.max(*free_at + set_up) + times[machine];
                    *free_at = ready;
                }
                (fines, before) = (fines + times[5] * ready.saturating_sub(6 * times[6]), job.into());
            }
            fines + 10 * free_at[4]
        }),
    ];

    let mut table = String::from(
        "| closure | ours | over Heap's | over itertools | over ours without n |\n|---|--:|--:|--:|--:|\n",
    );
    let mut ratios: [Vec<f64>; 3] = Default::default();
    for (job, [ours, without_n, heap, in_pairs, itertools]) in results.into_iter().flatten() {
        let over: [f64; 3] = [heap.min(in_pairs), itertools, without_n].map(|time| time / ours);
        ratios
            .iter_mut()
            .zip(over)
            .for_each(|(all, ratio)| all.push(ratio));
        let rate: f64 = permutations::<N>().len() as f64 / ours / 1e6;
        table += &format!(
            "| {job} | {rate:.2} G/s | {:.1} |\n",
            over.iter().format(" | ")
        );
    }
    let means = ratios.iter().map(|all| geometric_mean(all));
    table + &format!("| **geometric mean** | | {:.1} |\n", means.format(" | "))
}
