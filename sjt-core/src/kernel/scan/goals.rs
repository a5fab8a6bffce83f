//! What a scan is asked for, and the two simplest answers.

use std::ops::Range;

use super::Step;
use super::endings::Endings;
use super::heads::MAX_HEAD;
use crate::order::odometer::Padded;

/// Lanes that have used the same elements, and the endings that remain to them.
pub struct Block<'a, S, F> {
    pub lanes: &'a [S],
    pub endings: Endings<'a, F>,
    /// What the lanes have in common, with the head's elements rising.
    pub elements: &'a Padded,
    pub head: Range<usize>,
    pub orders: &'a [[u8; MAX_HEAD]],
}

impl<S: Copy, F: Step<S>> Block<'_, S, F> {
    /// With its result dropped, this leaves only the bounds checks of `step`. Made just before the
    /// loop over lanes, they need not be made in it, where they would keep it from being vectorised.
    #[inline(always)]
    pub fn check_bounds(&self) {
        self.endings.each(
            self.lanes[0],
            #[inline(always)]
            |_, _| (),
        );
    }

    /// The slow way, for a block that a goal cannot take whole.
    pub fn hand_leaves_to(&self, goal: &mut impl Goal<S>) {
        (0..self.lanes.len()).for_each(|lane| self.hand_lane_to(goal, lane));
    }

    pub fn hand_lane_to(&self, goal: &mut impl Goal<S>, lane: usize) {
        self.endings
            .each_in_a_loop(self.lanes[lane], |number, state| {
                goal.leaf(state, || self.permutation(lane, number));
            });
    }

    /// A lane with one of its endings.
    pub fn permutation(&self, lane: usize, number: usize) -> Padded {
        let mut elements: Padded = *self.elements;
        for (place, &index) in elements[self.head.clone()]
            .iter_mut()
            .zip(&self.orders[lane])
        {
            *place = self.elements[self.head.start + usize::from(index)];
        }
        let ending: [u8; 4] = self.endings.elements(number);
        elements[self.endings.position..][..ending.len()].copy_from_slice(&ending);
        elements
    }
}

/// One thread's part of the answer.
pub trait Goal<S>: Sized {
    /// Whether `rules_out` ever says so.
    const BOUNDS: bool = false;

    /// Takes its memory, or else returns the bytes that were refused.
    fn reserve(&mut self) -> Result<(), u128> {
        Ok(())
    }

    /// Takes the final state of one permutation.
    fn leaf(&mut self, state: S, permutation: impl Fn() -> Padded);

    /// Takes every ending of every lane. It must be `#[inline(always)]`. The goal travels by value,
    /// and scratch space is local, so the compiler can see that no store changes the user's tables.
    fn block<F: Step<S>>(self, block: Block<'_, S, F>) -> Self;

    /// Whether no completion of a prefix can matter.
    #[inline(always)]
    fn rules_out(&self, _state: S, _position: usize) -> bool {
        false
    }

    /// Trades what it knows with the other threads.
    fn share(&mut self) {}
}

pub struct Fold<'a, A, U>(pub A, pub &'a U);

impl<S: Copy, A, U: Fn(&mut A, S)> Goal<S> for Fold<'_, A, U> {
    #[inline(always)]
    fn leaf(&mut self, state: S, _: impl Fn() -> Padded) {
        (self.1)(&mut self.0, state);
    }

    #[inline(always)]
    fn block<F: Step<S>>(self, block: Block<'_, S, F>) -> Self {
        let Self(mut accumulator, update) = self;
        block.check_bounds();
        for &state in block.lanes {
            block.endings.each(
                state,
                #[inline(always)]
                |_, state| update(&mut accumulator, state),
            );
        }
        Self(accumulator, update)
    }
}

pub struct Count<'a, T>(pub u64, pub &'a T);

impl<S: Copy, T: Fn(S) -> bool> Goal<S> for Count<'_, T> {
    #[inline(always)]
    fn leaf(&mut self, state: S, _: impl Fn() -> Padded) {
        self.0 += u64::from((self.1)(state));
    }

    /// Narrow counters take fewer registers, and a block is too small to overflow them.
    #[inline(always)]
    fn block<F: Step<S>>(self, block: Block<'_, S, F>) -> Self {
        let Self(total, accept) = self;
        macro_rules! count_in {
            ($counter:ty) => {{
                let add =
                    |count: &mut $counter, state: S| *count += <$counter>::from(accept(state));
                u64::from(Fold(0, &add).block(block).0)
            }};
        }
        let count: u64 = if const { align_of::<S>() >= 4 } {
            count_in!(u32)
        } else {
            count_in!(u16)
        };
        Self(total + count, accept)
    }
}
