//! The tests by which a scan prunes. Each is asked only if those before it have passed, as in a
//! recursion, so a user's closure never sees a state that is cut.

/// A closure that says whether a prefix is cut off, or a pair of such tests. It cannot be named
/// elsewhere.
pub trait Cut<S> {
    /// Whether it cuts most prefixes, as a bound does.
    const CUTS_MOST: bool = false;
    /// Whether the cut may be a call through a pointer. Only its size tells, as in `may_be_absent`.
    const MAY_BE_CALLED: bool = false;

    fn cuts(&self, state: S, position: usize) -> bool;
}

impl<S, P: Fn(S, usize) -> bool> Cut<S> for P {
    const MAY_BE_CALLED: bool = may_be_absent::<P>();

    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        self(state, position)
    }
}

impl<S, C: Cut<S>> Cut<S> for Option<C> {
    const CUTS_MOST: bool = C::CUTS_MOST;

    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        self.as_ref().is_some_and(|cut| cut.cuts(state, position))
    }
}

impl<S: Copy, P: Cut<S>, Q: Cut<S>> Cut<S> for (Option<P>, Q) {
    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        self.0.cuts(state, position) || self.1.cuts(state, position)
    }
}

/// Whether writing a state that is cut costs less than a branch on the cut. A larger one lies in
/// memory, and a copy of it stalls on the step's own narrow stores.
pub const fn is_cheap_to_write<S>() -> bool {
    size_of::<S>() <= 48
}

/// A state too large for a vector register often holds an array,
/// and a copy of that stalls on the step's store of one element.
pub const fn fits_a_register<S>() -> bool {
    size_of::<S>() <= 16
}

/// Whether to test each step without keeping its state, and take the steps that pass again.
pub const fn is_stepped_twice<S>(cuts_most: bool) -> bool {
    cuts_most && !fits_a_register::<S>()
}

/// Cuts nothing.
#[derive(Clone, Copy)]
pub struct Never;

impl<S> Cut<S> for Never {
    #[inline(always)]
    fn cuts(&self, _: S, _: usize) -> bool {
        false
    }
}

/// The scan's own cut, and a goal's bound.
pub struct Both<'a, P, B>(pub &'a P, pub B);

impl<S: Copy, P: Cut<S>, B: Cut<S>> Cut<S> for Both<'_, P, B> {
    const CUTS_MOST: bool = B::CUTS_MOST;
    const MAY_BE_CALLED: bool = P::MAY_BE_CALLED;

    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        self.0.cuts(state, position) || self.1.cuts(state, position)
    }
}

pub type Pointer<S> = fn(S, usize) -> bool;

/// Whether a scan whose cut has the type `P` may have no cut at all. One that was never pruned has a
/// `Pointer` there, so for a `P` of another size the code without cuts is not compiled.
pub const fn may_be_absent<P>() -> bool {
    size_of::<P>() == size_of::<Pointer<()>>()
}

/// Tests that leave no trace in a scan's type. A scan is `Copy`, so their room is fixed.
#[derive(Clone, Copy)]
pub struct Pointers<S>([Option<Pointer<S>>; MAX_POINTERS]);

const MAX_POINTERS: usize = 64;

impl<S> Pointers<S> {
    pub const NONE: Self = Self([None; _]);

    #[track_caller]
    pub fn push(&mut self, cut: Pointer<S>) {
        let Some(free) = self.0.iter_mut().find(|slot| slot.is_none()) else {
            panic!(
                "a scan takes at most {MAX_POINTERS} fn pointers before its last cut: test more in one"
            );
        };
        *free = Some(cut);
    }

    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }

    /// These tests and then `last`, unless there are none of these.
    #[inline(always)]
    pub fn before<'a, P>(&'a self, last: &'a P) -> Option<Chain<'a, S, P>> {
        Some(Chain {
            first: self.0[0]?,
            others: self.0[1].map(|_| &self.0[1..]),
            last,
        })
    }
}

impl<S: Copy> Cut<S> for Pointers<S> {
    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        !self.is_empty() && any_cuts(&self.0, state, position)
    }
}

/// Pointers, and the cut that follows them. One pointer is the usual case, so the first needs no loop.
pub struct Chain<'a, S, P> {
    first: Pointer<S>,
    others: Option<&'a [Option<Pointer<S>>]>,
    last: &'a P,
}

impl<S: Copy, P: Cut<S>> Cut<S> for Chain<'_, S, P> {
    const MAY_BE_CALLED: bool = true;

    #[inline(always)]
    fn cuts(&self, state: S, position: usize) -> bool {
        (self.first)(state, position)
            || matches!(self.others, Some(others) if any_cuts(others, state, position))
            || self.last.cuts(state, position)
    }
}

#[inline(never)]
fn any_cuts<S: Copy>(pointers: &[Option<Pointer<S>>], state: S, position: usize) -> bool {
    let mut pointers = pointers.iter().map_while(|cut| *cut);
    pointers.any(|cut| cut(state, position))
}
