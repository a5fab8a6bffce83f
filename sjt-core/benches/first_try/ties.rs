//! Jobs in which many tie for the best, long and short.

use std::cell::Cell;
use std::hint::black_box;

use sjt_core::{Scan, scan};

use crate::contest::{Contest, random_table};
use crate::recursion::{Step, each_order};

type Rule<S> = fn(S, usize) -> bool;

pub fn race(contest: &mut Contest) {
    let parcels: Vec<Vec<u32>> = random_table(21, [12, 1], 40);
    let load = |(vans, load): (u32, u32), _, _, parcel: usize| match load + parcels[parcel][0] {
        ..=60 => (vans, load + parcels[parcel][0]),
        _ => (vans + 1, parcels[parcel][0]),
    };
    let (vans, never) = (
        |(vans, _): (u32, u32)| vans,
        None::<fn((u32, u32), usize) -> bool>,
    );
    all_best(
        contest,
        "all orders with the fewest vans",
        (10, (1, 0)),
        load,
        never,
        vans,
    );
    all_best(contest, "the same, short", (8, (1, 0)), load, never, vans);
    let is_light = |(_, load): (u32, u32), position: usize| position % 2 == 1 && load < 25;
    all_best(
        contest,
        "the same, pruned",
        (10, (1, 0)),
        load,
        Some(is_light),
        vans,
    );
    let job: &str = "all orders, where every one ties";
    all_best(contest, job, (10, (1, 0)), load, never, |_| 0);
    first_best(
        contest,
        "the fewest vans, bounded",
        (11, (1, 0)),
        load,
        [],
        vans,
    );
    let rules: [Rule<(u32, u32)>; 2] = black_box([
        |(_, load), position| position % 2 == 1 && load < 15,
        |(_, load), position| position == 2 && load > 55,
    ]);
    let job: &str = "the same, with two cuts that are `fn` pointers";
    first_best(contest, job, (11, (1, 0)), load, rules, vans);

    let weigh = |[vans, load, sent]: [u64; 3], _, _, parcel: usize| {
        let weight: u64 = parcels[parcel][0].into();
        match load + weight {
            ..=60 => [vans, load + weight, sent],
            _ => [vans + 1, weight, sent + load],
        }
    };
    let job: &str = "the fewest vans, bounded, with a state of 24 bytes";
    first_best(contest, job, (10, [1, 0, 0]), weigh, [], |state| {
        state[0] as u32
    });

    let fill = |(mut van, mut loads): (u32, [u32; 80]), _, _, parcel: usize| {
        van += u32::from(loads[van as usize] + parcels[parcel][0] > 60);
        loads[van as usize] += parcels[parcel][0];
        (van, loads)
    };
    let is_light = |(_, loads): (u32, [u32; 80]), position: usize| position == 3 && loads[0] < 40;
    let job: &str = "all with the fewest vans, pruned, with a state of 324 bytes";
    all_best(
        contest,
        job,
        (9, (0, [0; 80])),
        fill,
        Some(is_light),
        |(van, _)| van,
    );
    let job: &str = "the fewest vans, bounded, with a state of 324 bytes";
    first_best(contest, job, (10, (0, [0; 80])), fill, [], |(van, _)| van);

    let pairs: Vec<Vec<u32>> = random_table(24, [12, 12], 2);
    let (colour, never) = (greedy_colouring(&pairs), None::<fn(Colours, usize) -> bool>);
    let (blank, used) = (([0; 16], 0), |(_, used): Colours| used);
    let job: &str = "all orders with the fewest colours";
    all_best(contest, job, (9, blank), colour, never, used);
    let job: &str = "the fewest colours, bounded";
    first_best(contest, job, (10, blank), colour, [], used);

    for (name, n, one_in) in [
        ("bandwidth, dense", 13, 3),
        ("bandwidth, sparse", 14, 6),
        ("bandwidth, short", 9, 3),
    ] {
        let pairs: Vec<Vec<u32>> = random_table(22, [n, n], one_in);
        let neighbours = |vertex: usize| {
            (0..vertex)
                .filter(|&other| pairs[vertex][other] == 1)
                .collect()
        };
        let graph: Vec<Vec<usize>> = (0..n).map(neighbours).collect();
        let label = |(mut labels, width): ([u8; 16], u32), vertex: usize, _, label: usize| {
            labels[vertex] = label as u8;
            let spans = graph[vertex]
                .iter()
                .map(|&other| labels[other].abs_diff(label as u8).into());
            (labels, spans.fold(width, u32::max))
        };
        first_best(contest, name, (n, ([0; 16], 0)), label, [], |(_, width)| {
            width
        });
    }

    let gaps: Vec<Vec<u32>> = random_table(23, [18, 18], 12);
    let hop = |longest: u32, _, from: Option<usize>, to: usize| {
        from.map_or(0, |from| longest.max(gaps[from][to]))
    };
    first_best(
        contest,
        "the path with the shortest longest hop",
        (18, 0),
        hop,
        [],
        |longest| longest,
    );
    contest.sum_up("the jobs with ties");
}

/// The colour of each vertex, from 1, and how many are in use.
type Colours = ([u8; 16], u32);

/// Gives a vertex the lowest colour that no neighbour has. Two vertices are neighbours if their entry in `pairs` is even.
pub fn greedy_colouring(pairs: &[Vec<u32>]) -> impl Step<Colours> {
    move |(mut colours, used): Colours, _, _, vertex: usize| {
        let mut taken: u32 = 1;
        for other in 0..pairs.len() {
            if pairs[vertex.max(other)][vertex.min(other)].is_multiple_of(2) {
                taken |= 1 << colours[other];
            }
        }
        colours[vertex] = taken.trailing_ones() as u8;
        (colours, used.max(taken.trailing_ones()))
    }
}

/// `cost` never falls, and the recursion drops a prefix that can only tie. The job's name gains the share of
/// the recursion's steps that it still takes if it knows the optimum. No search with this bound takes fewer.
fn first_best<S: Copy + Send + Sync, const RULES: usize>(
    contest: &mut Contest,
    job: &str,
    (n, start): (usize, S),
    step: impl Step<S>,
    rules: [Rule<S>; RULES],
    cost: impl Fn(S) -> u32 + Sync + Copy,
) {
    let ours = || {
        let all = scan(black_box(n), start, step).ok()?;
        let pruned = rules.into_iter().fold(all, Scan::prune);
        Some(pruned.min_bounded(cost, |state, _| cost(state))?.0)
    };
    let cannot_win = |state: S, position: usize, best: u32| {
        rules.iter().any(|rule| rule(state, position)) || cost(state) >= best
    };
    let steps_from = |best: u32| {
        let (best, steps) = (Cell::new(best), Cell::new(0_u64));
        let cut = |state: S, position: usize| {
            steps.set(steps.get() + 1);
            cannot_win(state, position, best.get())
        };
        each_order([n, n], start, step, cut, |state| best.set(cost(state)));
        steps.get() as f64
    };
    if !contest.wants(job) {
        return;
    }
    let needed: f64 = steps_from(ours().expect("an order")) / steps_from(u32::MAX);
    let job: String = format!("{job} ({:.0}% needed)", 100.0 * needed);
    contest.race(&job, &ours, &|| {
        let best: Cell<u32> = Cell::new(u32::MAX);
        let cut = |state: S, position: usize| cannot_win(state, position, best.get());
        each_order([n, n], start, step, cut, |state| best.set(cost(state)));
        Some(best.get())
    });
}

/// Both sides give how many tie, and the last of them.
fn all_best<S: Copy + Send + Sync>(
    contest: &mut Contest,
    job: &str,
    (n, start): (usize, S),
    step: impl Step<S>,
    cut: Option<impl Fn(S, usize) -> bool + Sync + Copy>,
    cost: impl Fn(S) -> u32 + Sync + Copy,
) {
    let ours = || {
        let all = scan(black_box(n), start, step).ok()?;
        let best = match cut {
            Some(cut) => all.prune(cut).min_set_by_key(cost),
            None => all.min_set_by_key(cost),
        };
        Some((best.len(), best.last()?.1.to_vec()))
    };
    contest.race(job, &ours, &|| {
        let mut search = AllBest {
            step,
            cut: |state: S, position: usize| cut.is_some_and(|cut| cut(state, position)),
            cost,
            path: [0; _],
            least: u32::MAX,
            all: Vec::new(),
        };
        search.below(start, 0, (1 << black_box(n)) - 1);
        Some((search.all.len(), search.all.last()?[..n].to_vec()))
    });
}

struct AllBest<F, C, K> {
    step: F,
    cut: C,
    cost: K,
    path: [u8; 16],
    least: u32,
    all: Vec<[u8; 16]>,
}

impl<F, C, K> AllBest<F, C, K> {
    fn below<S: Copy>(&mut self, state: S, position: usize, unused: u32)
    where
        F: Step<S>,
        C: Fn(S, usize) -> bool,
        K: Fn(S) -> u32,
    {
        let previous: Option<usize> = position
            .checked_sub(1)
            .map(|before| self.path[before].into());
        let mut untried: u32 = unused;
        while untried != 0 {
            let element = untried.trailing_zeros() as usize;
            untried &= untried - 1;
            let longer: S = (self.step)(state, position, previous, element);
            self.path[position] = element as u8;
            if (self.cut)(longer, position) {
                continue;
            } else if unused != 1 << element {
                self.below(longer, position + 1, unused ^ 1 << element);
            } else if (self.cost)(longer) <= self.least {
                if (self.cost)(longer) < self.least {
                    self.all.clear();
                }
                self.least = (self.cost)(longer);
                self.all.push(self.path);
            }
        }
    }
}
