//! Plain loops that the compiler may vectorise.
//!
//! What such a loop writes to is an argument of the function that holds it. Only then can the
//! compiler tell that no store changes the user's tables, and move their look-ups out of the loop.

/// A loop that writes to `a` and `b` alone. `write` must be `#[inline(always)]`.
pub trait WritingLoop {
    type A: ?Sized;
    type B: ?Sized;
    type Output;
    fn write(self, a: &mut Self::A, b: &mut Self::B) -> Self::Output;
}
