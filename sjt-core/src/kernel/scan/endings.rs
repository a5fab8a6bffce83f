//! The 24 orders of the last four elements, written out: 64 steps that stay in registers.

use super::Step;

pub const ENDINGS: usize = 24;

/// For each of three places, the other two.
const OTHERS: [[usize; 2]; 3] = [[1, 2], [0, 2], [0, 1]];

pub struct Endings<'a, F> {
    step: &'a F,
    /// That of the first of the four.
    pub position: usize,
    previous: usize,
    /// Rising.
    elements: [usize; 4],
}

impl<'a, F> Endings<'a, F> {
    /// For the last four of `elements`.
    pub fn new(step: &'a F, elements: &[u8]) -> Self {
        let [previous, a, b, c, d] = elements
            .last_chunk()
            .expect("a head and an ending")
            .map(usize::from);
        Self {
            step,
            position: elements.len() - 4,
            previous,
            elements: [a, b, c, d],
        }
    }

    /// Hands `leaf` the number of each ending, in dictionary order, and the state after it.
    #[inline(always)]
    pub fn each<S: Copy>(&self, state: S, mut leaf: impl FnMut(usize, S))
    where
        F: Step<S>,
    {
        let Self {
            step,
            position,
            previous,
            elements: [a, b, c, d],
        } = *self;
        macro_rules! after {
            ($first:ident, $rest:expr, $from:literal) => {
                let (state, rest): (S, [usize; 3]) = (step(state, position, Some(previous), $first), $rest);
                after!(@ state, $first, rest, $from, 0 1 2);
            };
            (@ $state:ident, $first:ident, $rest:ident, $from:literal, $($i:literal)*) => {$(
                let (x, y, z) = ($rest[$i], $rest[OTHERS[$i][0]], $rest[OTHERS[$i][1]]);
                let two: S = step($state, position + 1, Some($first), x);
                leaf($from + 2 * $i, step(step(two, position + 2, Some(x), y), position + 3, Some(y), z));
                leaf($from + 2 * $i + 1, step(step(two, position + 2, Some(x), z), position + 3, Some(z), y));
            )*};
        }
        {
            after!(a, [b, c, d], 0);
        }
        {
            after!(b, [a, c, d], 6);
        }
        {
            after!(c, [a, b, d], 12);
        }
        {
            after!(d, [a, b, c], 18);
        }
    }

    /// One ending's elements and the state after them, by a plain loop.
    #[inline(never)]
    pub fn one<S>(&self, mut state: S, number: usize) -> ([u8; 4], S)
    where
        F: Step<S>,
    {
        let (mut elements, mut previous) = (self.elements, self.previous);
        for (i, choice) in [number / 6, number / 2 % 3, number % 2, 0]
            .into_iter()
            .enumerate()
        {
            elements[i..=i + choice].rotate_right(1);
            state = (self.step)(state, self.position + i, Some(previous), elements[i]);
            previous = elements[i];
        }
        (elements.map(|element| element as u8), state)
    }
}
