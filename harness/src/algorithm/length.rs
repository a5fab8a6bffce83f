//! One body of code, compiled with n as a constant or as a variable.

pub trait Length: Copy {
    const CONSTANT: Option<usize>;
    fn get(self) -> usize;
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

/// Evaluates `$body` with `$length` a constant for n from 6 to 16, and a variable otherwise.
macro_rules! with_constant {
    ($n:expr, |$length:ident| $body:expr) => {
        with_constant!(@arms $n, $length, $body, 6 7 8 9 10 11 12 13 14 15 16)
    };
    (@arms $n:expr, $length:ident, $body:expr, $($size:literal)*) => {
        match $n {
            $($size => {
                let $length = $crate::algorithm::length::Constant::<$size>;
                $body
            })*
            other => {
                let $length = $crate::algorithm::length::Variable(other);
                $body
            }
        }
    };
}
pub(super) use with_constant;
