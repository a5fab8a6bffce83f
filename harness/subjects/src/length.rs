//! One body of code, compiled with n as a constant or as a variable.

pub trait Length: Copy {
    const CONSTANT: Option<usize>;
    /// Whether n is from 6 to 16, the sizes that a sweep times.
    const IS_TIMED: bool = true;

    fn get(self) -> usize;

    /// Calls `step` with 0 to n - 1. For a constant n the calls are written out: left to itself,
    /// the compiler stops unrolling at some n, and a baseline then loses most of its speed.
    #[inline(always)]
    fn for_each_index(self, mut step: impl FnMut(usize)) {
        macro_rules! written_out {
            ($($i:literal)*) => {{
                $(if const { matches!(Self::CONSTANT, Some(n) if n > $i) } {
                    step($i);
                })*
            }};
        }
        if const { Self::CONSTANT.is_some() } {
            written_out!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        } else {
            for i in 0..self.get() {
                step(i);
            }
        }
    }

    /// The same for an innermost loop, which is unrolled for a run-time n too, as a C compiler would.
    #[inline(always)]
    fn unrolled(self, mut step: impl FnMut(usize)) {
        let n: usize = self.get();
        if const { Self::CONSTANT.is_some() || !Self::IS_TIMED } {
            return self.for_each_index(step);
        }
        macro_rules! two_steps_from {
            ($($i:literal)*) => {$(
                if n < $i + 2 {
                    if n % 2 == 1 {
                        step($i);
                    }
                    return;
                }
                step($i);
                step($i + 1);
            )*};
        }
        two_steps_from!(0 2 4 6 8 10 12 14);
    }
}

#[derive(Clone, Copy)]
pub struct Constant<const N: usize>;

impl<const N: usize> Length for Constant<N> {
    const CONSTANT: Option<usize> = Some(N);

    #[inline(always)]
    fn get(self) -> usize {
        N
    }
}

/// A run-time n from 6 to 16.
#[derive(Clone, Copy)]
pub struct Variable(pub usize);

impl Length for Variable {
    const CONSTANT: Option<usize> = None;

    /// The bounds spare checks on indices, which C would not make either.
    #[inline(always)]
    fn get(self) -> usize {
        self.0.clamp(6, 16)
    }
}

/// Any run-time n. A sweep never times this form, so its loops are not unrolled.
#[derive(Clone, Copy)]
pub struct Untimed(pub usize);

impl Length for Untimed {
    const CONSTANT: Option<usize> = None;
    const IS_TIMED: bool = false;

    #[inline(always)]
    fn get(self) -> usize {
        self.0.min(sjt_core::MAX_N)
    }
}

/// A build with debug assertions measures nothing that counts, and is spared the longest loops. CI
/// runs the same tests on a build that has them all.
pub const LARGEST_CONSTANT: usize = if cfg!(debug_assertions) { 8 } else { 16 };

/// Evaluates `$body` with `$constant` equal to `$n` if that is from 6 to `LARGEST_CONSTANT`, or else
/// `$otherwise`.
macro_rules! with_constant {
    ($n:expr, |$constant:ident| $body:expr, else $otherwise:expr) => {
        with_constant!(@arms $n, $constant, $body, $otherwise, 6 7 8 9 10 11 12 13 14 15 16)
    };
    (@arms $n:expr, $constant:ident, $body:expr, $otherwise:expr, $($size:literal)*) => {
        match $n {
            $($size if const { $size <= $crate::length::LARGEST_CONSTANT } => {
                const $constant: usize = $size;
                $body
            })*
            _ => $otherwise,
        }
    };
}
pub(crate) use with_constant;
