//! Copies of one loop, at each of its places in a cache line.

/// Evaluates `$body` with `$constant` equal to `$place`. A build with debug assertions measures
/// nothing that counts, and is spared the copies.
macro_rules! with_place {
    ($place:expr, |$constant:ident| $body:expr) => {
        with_place!(@arms $place, $constant, $body, 0 1 2 3)
    };
    (@arms $place:expr, $constant:ident, $body:expr, $($index:literal)*) => {
        match $place {
            $($index => {
                const $constant: usize = if cfg!(debug_assertions) { 0 } else { $index };
                $body
            })*
            $crate::case::PLACES.. => unreachable!("there is no such place"),
        }
    };
}
pub(super) use with_place;
