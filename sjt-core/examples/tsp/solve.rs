//! The tour starts at city 0, and element e of the scan is city e + 1.

use sjt_core::{Error, scan};

use crate::common::Progress;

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
    let tours = scan(
        others,
        ([0, paid], all, 0),
        |([length, excess], left, _), _, from, element| {
            let (from, to) = (from.map_or(0, |element| element + 1), element + 1);
            (
                [length + distances[from][to], excess + rest[from][to]],
                left ^ 1 << element,
                to,
            )
        },
    )?;
    let best = tours.parallel().on_progress(progress).min_bounded(
        |([length, _], _, last)| length + if others == 0 { 0 } else { distances[last][0] },
        // The path from the last city through the rest spans them too.
        |([length, excess], left, last), _| {
            let set: usize = left | 1 << (last - 1);
            (length + trees[0][set]).max(excess + trees[1][set])
        },
    )?;
    let (length, order) = best.value.expect("nothing cuts the best tour");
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
