//! Scans of all 12!, against the recursion. These rates count permutations scored.

use std::array::from_fn;
use std::hint::black_box;

use fastrand::Rng;
use sjt_core::scan;
use sjt_probe::race::{Races, contender};

use crate::dfs::{self, N, ROOM};

const ALL: u64 = 479_001_600;

/// A burst of the recursion takes one subtree of 9!.
const FIXED: usize = 3;
const SUBTREE: u64 = 362_880;

/// A burst of a slower scan takes one of 11!, since a core is seldom alone for all of 12!.
const PART: u64 = ALL / 12;

/// `ours` gives the answer for so many ranks, and `rival` that of the completions of so many elements.
fn versus<T: PartialEq + std::fmt::Debug>(
    races: &mut Races,
    job: &str,
    burst: u64,
    ours: impl Fn(u64) -> T,
    rival: impl Fn(usize) -> T,
) {
    if races.wants(job) {
        assert_eq!(ours(ALL), rival(0), "{job}");
        races.race(
            job,
            &mut [
                contender("scan", burst, || ours(burst)),
                contender("recursion", SUBTREE, || rival(FIXED)),
            ],
        );
    }
}

fn as_arrays<T: Copy + Default, const WIDTH: usize>(table: &[Vec<T>]) -> [[T; WIDTH]; ROOM] {
    black_box(from_fn(|i| {
        from_fn(|j| {
            table
                .get(i)
                .and_then(|row| row.get(j))
                .copied()
                .unwrap_or_default()
        })
    }))
}

pub fn race(races: &mut Races) {
    let mut rng = Rng::with_seed(12);
    let n: usize = black_box(N);
    shortest_path(races, n, &mut rng);
    correlation(races, n, &mut rng);
    flow_shop(races, n, &mut rng);
    spearman(races, n);
}

fn shortest_path(races: &mut Races, n: usize, rng: &mut Rng) {
    let miles: Vec<Vec<u32>> = (0..n)
        .map(|_| (0..n).map(|_| rng.u32(1..100_000)).collect())
        .collect();
    let paths = scan(n, 0_u32, |length, _, from, to| {
        length + from.map_or(0, |from| miles[from][to])
    })
    .expect("n is 12");
    let table: [[u32; ROOM]; ROOM] = as_arrays(&miles);
    let rival = |fixed: usize| {
        let path = std::cell::RefCell::new(Vec::new());
        let keep = |p: &[u8; ROOM], end: [usize; 3]| {
            _ = path.replace([&p[..N - 3], &end.map(|e| e as u8)].concat())
        };
        let best: u32 = dfs::run(
            fixed,
            u32::MAX,
            0,
            &|length, _, from, to| length + table[from][to],
            &|best, length, p, end| {
                if length < best {
                    keep(p, end);
                    return length;
                }
                best
            },
        );
        Some((best, path.into_inner()))
    };
    versus(
        races,
        "scan: shortest path, u32",
        ALL,
        |_| {
            paths
                .min_by_key(|length| length)
                .map(|(length, p)| (length, p.to_vec()))
        },
        rival,
    );
    races.race(
        "scan: the ten shortest paths",
        &mut [
            contender("ten", ALL, || paths.k_smallest_by_key(10, |length| length)),
            contender("our min_by_key", ALL, || paths.min_by_key(|length| length)),
        ],
    );
}

fn correlation(races: &mut Races, n: usize, rng: &mut Rng) {
    let columns: Vec<Vec<f64>> = (0..n).map(|_| vec![rng.f64(), rng.f64()]).collect();
    let [x, y]: [Vec<f64>; 2] =
        [0, 1].map(|column| columns.iter().map(|row| row[column]).collect());
    let seen: f64 = (0..n).map(|i| x[i] * y[i]).sum();
    let pairings = scan(n, 0.0, |sum, i, _, j| sum + x[i] * y[j]).expect("n is 12");
    let products: [[f64; ROOM]; ROOM] = as_arrays(
        &x.iter()
            .map(|x| y.iter().map(|y| x * y).collect())
            .collect::<Vec<_>>(),
    );
    let rival = |fixed: usize| {
        dfs::run(
            fixed,
            0_u64,
            0.0,
            &|sum, i, _, j| sum + products[i % ROOM][j],
            &|count, sum, _, _| count + u64::from(sum >= seen),
        )
    };
    versus(
        races,
        "scan: correlation count, f64",
        PART,
        |ranks| {
            pairings
                .range(..ranks)
                .expect("within 12!")
                .count(|sum| sum >= seen)
        },
        rival,
    );
}

fn flow_shop(races: &mut Races, n: usize, rng: &mut Rng) {
    let times: Vec<Vec<u16>> = (0..n)
        .map(|_| (0..5).map(|_| rng.u16(1..100)).collect())
        .collect();
    let schedules = scan(n, [0_u16; 5], |mut done, _, _, job| {
        let mut ready: u16 = 0;
        for machine in 0..5 {
            ready = ready.max(done[machine]) + times[job][machine];
            done[machine] = ready;
        }
        done
    })
    .expect("n is 12");
    // Scalar code is faster on whole words.
    let table: [[u32; 5]; ROOM] = as_arrays::<u16, 5>(&times).map(|row| row.map(u32::from));
    let rival = |fixed: usize| {
        let step = std::convert::identity(
            #[inline(always)]
            |mut done: [u32; 5], _: usize, _: usize, job: usize| {
                let mut ready: u32 = 0;
                for (done, time) in done.iter_mut().zip(table[job]) {
                    ready = ready.max(*done) + time;
                    *done = ready;
                }
                done
            },
        );
        Some(dfs::run(
            fixed,
            u32::MAX,
            [0; 5],
            &step,
            &|best: u32, done, _, _| best.min(done[4]),
        ))
    };
    versus(
        races,
        "scan: flow shop, five machines",
        PART,
        |ranks| {
            schedules
                .range(..ranks)
                .expect("within 12!")
                .min_by_key(|done| done[4])
                .map(|best| best.0.into())
        },
        rival,
    );
}

fn spearman(races: &mut Races, n: usize) {
    const BINS: usize = 1024;
    let orders = scan(n, 0_u16, |sum, i, _, element| {
        sum + i.abs_diff(element).pow(2) as u16
    })
    .expect("n is 12");
    let squares: [[usize; ROOM]; ROOM] =
        black_box(from_fn(|i| from_fn(|element| i.abs_diff(element).pow(2))));
    let rival = |fixed: usize| {
        let mut counts: [u64; BINS] = [0; _];
        dfs::run(
            fixed,
            &mut counts,
            0,
            &|sum, i, _, element| sum + squares[i % ROOM][element],
            &|counts, sum, _, _| {
                counts[sum % BINS] += 1;
                counts
            },
        );
        counts.to_vec()
    };
    versus(
        races,
        "scan: Spearman's distribution",
        PART,
        |ranks| {
            orders
                .range(..ranks)
                .expect("within 12!")
                .histogram(BINS, usize::from)
        },
        rival,
    );
}
