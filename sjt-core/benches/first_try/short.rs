//! Bounded jobs of microseconds, with many ties. A timing has a thousand different ones, since a processor
//! would learn every branch of one job that is repeated.

use std::cell::Cell;
use std::hint::black_box;

use sjt_core::{k_of_n, scan};

use crate::contest::{Contest, random_table};
use crate::recursion::{Step, each_order};
use crate::ties::greedy_colouring;

pub fn race(contest: &mut Contest) {
    let tables: Vec<Vec<Vec<u32>>> = (0..1000)
        .map(|seed| random_table(seed, [12, 12], 40))
        .collect();
    let loads = tables.iter().map(|parcels| {
        move |(vans, load): (u32, u32), _, _, parcel: usize| match load + parcels[parcel][0] {
            ..=60 => (vans, load + parcels[parcel][0]),
            _ => (vans + 1, parcels[parcel][0]),
        }
    });
    // At n = 1 there is nothing but a scan's set-up.
    for sizes in [[1, 1], [5, 5], [7, 7], [8, 8], [5, 8], [7, 8]] {
        least_of_each(
            contest,
            "the fewest vans",
            sizes,
            (1, 0),
            loads.clone(),
            |(vans, _)| vans,
        );
    }
    let hops = tables.iter().map(|gaps| {
        move |longest: u32, _, from: Option<usize>, to: usize| {
            from.map_or(0, |from| longest.max(gaps[from][to] / 3))
        }
    });
    for sizes in [[6, 6], [8, 8], [10, 10], [9, 12]] {
        least_of_each(
            contest,
            "the shortest longest hop",
            sizes,
            0,
            hops.clone(),
            |longest| longest,
        );
    }
    let colourings = tables.iter().map(|pairs| greedy_colouring(pairs));
    for sizes in [[6, 6], [7, 7]] {
        least_of_each(
            contest,
            "the fewest colours",
            sizes,
            ([0; 16], 0),
            colourings.clone(),
            |(_, used)| used,
        );
    }
}

/// `cost` never falls, and the recursion drops a prefix that can only tie.
fn least_of_each<S: Copy + Send + Sync, F: Step<S>>(
    contest: &mut Contest,
    job: &str,
    [k, n]: [usize; 2],
    start: S,
    steps: impl Iterator<Item = F> + Clone,
    cost: impl Fn(S) -> u32 + Sync + Copy,
) {
    let ours = |step: F| {
        let (n, bound) = (black_box(n), |state: S, _: usize| cost(state));
        Some(match k == n {
            true => scan(n, start, step).ok()?.min_bounded(cost, bound)?.0,
            false => {
                k_of_n(k, n)
                    .ok()?
                    .scan(start, step)
                    .min_bounded(cost, bound)?
                    .0
            }
        })
    };
    let rival = |step: F| {
        let best: Cell<u32> = Cell::new(u32::MAX);
        let cut = |state: S, _: usize| cost(state) >= best.get();
        each_order([k, n], start, step, cut, |state| best.set(cost(state)));
        Some(best.get())
    };
    contest.race::<Vec<Option<u32>>>(
        &format!("{job}, {k} of {n}, a thousand jobs"),
        &|| steps.clone().map(ours).collect(),
        &|| steps.clone().map(rival).collect(),
    );
}
