//! The tour starts at city 0, and element e of the scan is city e + 1.

use sjt_core::{Error, scan};

use crate::common::Progress;

/// A table of this length takes any city without a bounds check.
const ROOM: usize = 32;

/// The length and the cities of a shortest tour. There must be from 1 to 21 cities.
pub fn solve(distances: &[Vec<i64>], progress: Progress<'_>) -> Result<(i64, Vec<u8>), Error> {
    let others: usize = distances.len() - 1;
    // The last leg includes the way home.
    let mut legs: [[[i64; ROOM]; ROOM]; 2] = [[[0; _]; _]; _];
    for from in 0..=others {
        for to in 1..=others {
            legs[0][to][from] = distances[from][to];
            legs[1][to][from] = distances[from][to] + distances[to][0];
        }
    }
    let tours = scan(others, 0_i64, |length, position, from, to| {
        let into: &[i64; ROOM] = &legs[usize::from(position + 1 == others)][(to + 1) % ROOM];
        length + into[from.map_or(0, |from| from + 1) % ROOM]
    })?;
    let best = tours
        .parallel()
        .on_progress(progress)
        .min_merged(|length| length)?;
    let (length, order) = best.value.expect("nothing is cut");
    let cities = order.iter().map(|element| element + 1);
    Ok((length, [0].into_iter().chain(cities).collect()))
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
