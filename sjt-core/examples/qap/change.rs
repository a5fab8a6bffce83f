//! What an adjacent swap adds to the cost: one or two dot products of precomputed differences.

use sjt_core::MAX_N;

use crate::instance::{Instance, Matrix};

/// A power of two, so that a masked index needs no bounds check.
const ROOM: usize = MAX_N.next_power_of_two();

/// After positions r and r + 1 took the elements x and y, position k contributes
/// `by_position[r][k] * by_element[x * ROOM + y][p[k]]`.
struct Term {
    by_position: Vec<[i64; ROOM]>,
    by_element: Vec<[i64; ROOM]>,
}

pub struct Changes(Vec<Term>);

/// How row i of `m` differs from row j, with `corner` for the two columns that moved as well.
fn differences(m: &Matrix, i: usize, j: usize, corner: Option<&Matrix>) -> [i64; ROOM] {
    std::array::from_fn(|k| match corner {
        _ if i.max(j).max(k) >= MAX_N => 0,
        _ if k != i && k != j => m[i][k] - m[j][k],
        Some(c) => c[i][k] - c[j][i + j - k],
        None => 0,
    })
}

fn transposed(m: &Matrix) -> Matrix {
    std::array::from_fn(|i| std::array::from_fn(|j| m[j][i]))
}

fn plus_transposed(m: &Matrix) -> Matrix {
    std::array::from_fn(|i| std::array::from_fn(|j| m[i][j] + m[j][i]))
}

impl Changes {
    pub fn new(Instance { a, b, .. }: &Instance) -> Self {
        let term = |left: &Matrix, right: &Matrix, corners: bool| Term {
            by_position: (0..ROOM)
                .map(|r| differences(left, r, r + 1, corners.then_some(a)))
                .collect(),
            by_element: (0..ROOM * ROOM)
                .map(|pair| differences(right, pair / ROOM, pair % ROOM, corners.then_some(b)))
                .collect(),
        };
        // Rows give one term and columns another. A symmetric matrix factors out of both.
        Self(if *a == transposed(a) {
            vec![term(a, &plus_transposed(b), true)]
        } else if *b == transposed(b) {
            vec![term(&plus_transposed(a), b, true)]
        } else {
            vec![
                term(a, b, true),
                term(&transposed(a), &transposed(b), false),
            ]
        })
    }

    /// `p` is the permutation after positions r and r + 1 were swapped.
    #[inline(always)]
    pub fn of_swap(&self, p: &[u8], r: usize) -> i64 {
        let pair: usize = usize::from(p[r]) * ROOM + usize::from(p[r + 1]);
        let mut change: i64 = 0;
        for term in &self.0 {
            let by_element: &[i64; ROOM] = &term.by_element[pair];
            for (weight, &element) in term.by_position[r].iter().zip(p) {
                change += weight * by_element[usize::from(element) % ROOM];
            }
        }
        change
    }
}
