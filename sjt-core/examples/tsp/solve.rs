//! The tour starts at city 0, and element e of the scan is city e + 1.

use sjt_core::{Error, scan};

use crate::common::Progress;

/// The length and the cities of a shortest tour. There must be at least one city.
pub fn solve(distances: &[Vec<i64>], progress: Progress<'_>) -> Result<(i64, Vec<u8>), Error> {
    let others: usize = distances.len() - 1;
    let tours = scan(others, 0_i64, |length, position, from, to| {
        let leg: i64 = distances[from.map_or(0, |from| from + 1)][to + 1];
        let way_home: i64 = if position + 1 == others {
            distances[to + 1][0]
        } else {
            0
        };
        length + leg + way_home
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
