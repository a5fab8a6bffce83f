//! One body of code, compiled with n as a constant or as a variable.

pub trait Length: Copy {
    const CONSTANT: Option<usize>;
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

    /// Calls `step` with n - 1 down to 1. For a run-time n the last calls are still written out, as
    /// a C compiler would unroll them.
    #[inline(always)]
    fn count_down(self, mut step: impl FnMut(usize)) {
        let n: usize = self.get();
        if const { Self::CONSTANT.is_some() } || n < 8 {
            return self.for_each_index(
                #[inline(always)]
                |done| {
                    if done > 0 {
                        step(n - done);
                    }
                },
            );
        }
        for left in (8..n).rev() {
            step(left);
        }
        Constant::<7>.for_each_index(
            #[inline(always)]
            |done| step(7 - done),
        );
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

#[derive(Clone, Copy)]
pub struct Variable(pub usize);

impl Length for Variable {
    const CONSTANT: Option<usize> = None;

    /// The bound spares checks on indices, which C would not make either.
    #[inline(always)]
    fn get(self) -> usize {
        self.0.min(sjt_core::MAX_N)
    }
}

/// Evaluates `$body` with `$constant` equal to `$n` if that is from 6 to 16, or else `$otherwise`.
macro_rules! with_constant {
    ($n:expr, |$constant:ident| $body:expr, else $otherwise:expr) => {
        with_constant!(@arms $n, $constant, $body, $otherwise, 6 7 8 9 10 11 12 13 14 15 16)
    };
    (@arms $n:expr, $constant:ident, $body:expr, $otherwise:expr, $($size:literal)*) => {
        match $n {
            $($size => {
                const $constant: usize = $size;
                $body
            })*
            _ => $otherwise,
        }
    };
}
pub(crate) use with_constant;
