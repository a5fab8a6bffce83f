//! The tour starts at city 0, and element e of the scan is city e + 1.

use sjt_core::{Error, MAX_N, scan};

use crate::common::Progress;

#[derive(Clone, Copy)]
struct Path {
    length: i64,
    /// The same in reduced distances, with all that was taken out of them.
    excess: i64,
    /// A bit for each element that is still to come.
    left: usize,
    last: usize,
    /// The elements so far as one number. As part of the key, it cuts off paths that could only tie
    /// with an earlier tour, of which there may be all n!.
    digits: u128,
}

/// The distances, less what every tour pays anyway to leave and to enter each city, and that sum.
fn reduced(distances: &[Vec<i64>]) -> (Vec<Vec<i64>>, i64) {
    let (n, mut rest, mut paid) = (distances.len(), distances.to_vec(), 0_i64);
    for (is_row, city) in [true, false]
        .into_iter()
        .flat_map(|is_row| (0..n).map(move |city| (is_row, city)))
    {
        let edges = (0..n)
            .filter(|&other| other != city)
            .map(|other| if is_row { (city, other) } else { (other, city) });
        let least: i64 = edges
            .clone()
            .map(|(from, to)| rest[from][to])
            .min()
            .unwrap_or(0);
        edges.for_each(|(from, to)| rest[from][to] -= least);
        paid += least;
    }
    (rest, paid)
}

/// For each set of cities, the shortest tree that joins them and city 0. No path home through all of
/// them is shorter.
fn trees(distances: &[Vec<i64>]) -> Vec<i64> {
    let edge = |a: usize, b: usize| distances[a][b].min(distances[b][a]);
    let tree = |set: usize| -> i64 {
        let mut outside: Vec<(i64, usize)> = (1..distances.len())
            .filter(|city| set >> (city - 1) & 1 == 1)
            .map(|city| (distances[city][0], city))
            .collect();
        let mut length: i64 = 0;
        while let Some(nearest) = (0..outside.len()).min_by_key(|&i| outside[i].0) {
            let (cost, joined) = outside.swap_remove(nearest);
            length += cost;
            outside
                .iter_mut()
                .for_each(|(cost, city)| *cost = edge(*city, joined).min(*cost));
        }
        length
    };
    (0..1 << (distances.len() - 1)).map(tree).collect()
}

/// The length and the cities of a shortest tour. There must be at least one city.
pub fn solve(distances: &[Vec<i64>], progress: Progress<'_>) -> Result<(i64, Vec<u8>), Error> {
    let others: usize = distances.len() - 1;
    let (rest, paid) = reduced(distances);
    // Reducing suits one-way distances and may spoil the trees of symmetric ones, so both are used.
    let trees: [Vec<i64>; 2] = [trees(distances), trees(&rest)];
    let all: usize = (1 << others) - 1;
    let start = Path {
        length: 0,
        excess: paid,
        left: all,
        last: 0,
        digits: 0,
    };
    let tours = scan(others, start, |path, position, _, element| Path {
        length: path.length + distances[path.last][element + 1],
        excess: path.excess + rest[path.last][element + 1],
        left: path.left ^ 1 << element,
        last: element + 1,
        digits: path.digits | (element as u128) << (5 * (MAX_N - position)),
    })?;
    let best = tours.parallel().on_progress(progress).min_bounded(
        |path| (path.length + distances[path.last][0], path.digits),
        |path, _| {
            // The way home from the last city through the rest joins them all.
            let set: usize = path.left | 1 << (path.last - 1);
            (
                (path.length + trees[0][set]).max(path.excess + trees[1][set]),
                path.digits,
            )
        },
    )?;
    let ((length, _), order) = best.value.expect("nothing cuts the best tour");
    Ok((
        length,
        [0].into_iter()
            .chain(order.iter().map(|element| element + 1))
            .collect(),
    ))
}

#[test]
fn agrees_with_brute_force_on_one_way_distances_with_ties() {
    use itertools::Itertools;
    let mut rng = fastrand::Rng::with_seed(5);
    for (n, span, _) in itertools::iproduct!(1..=8, [0..3, -50..50, 0..1000], 0..4) {
        let d: Vec<Vec<i64>> = (0..n)
            .map(|i| {
                (0..n)
                    .map(|j| if i == j { 0 } else { rng.i64(span.clone()) })
                    .collect()
            })
            .collect();
        let length = |tour: &[u8]| {
            (0..n)
                .map(|i| d[usize::from(tour[i])][usize::from(tour[(i + 1) % n])])
                .sum()
        };
        let tours = (0..n as u8).permutations(n).filter(|tour| tour[0] == 0);
        assert_eq!(
            solve(&d, &|_, _| ()).ok(),
            tours.map(|tour| (length(&tour), tour)).min()
        );
    }
}

#[test]
fn a_tie_of_all_tours_is_settled_at_once() {
    assert_eq!(
        solve(&vec![vec![0; 17]; 17], &|_, _| ()),
        Ok((0, (0..17).collect()))
    );
}
