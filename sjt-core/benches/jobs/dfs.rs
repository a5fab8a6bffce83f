//! What a careful user writes by hand: a recursion that carries the state of the prefix, with a
//! constant n, arrays that need no bounds check, and the last three levels unrolled.

pub const N: usize = 12;

/// A table of this length takes any element, or `N` for none, without a check.
pub const ROOM: usize = 16;

/// Hands `leaf` the final state and the elements of every completion of `p[..position]`.
pub fn search<S: Copy, A>(
    mut accumulator: A,
    state: S,
    position: usize,
    p: &mut [u8; ROOM],
    step: &impl Fn(S, usize, usize, usize) -> S,
    leaf: &impl Fn(A, S, &[u8; ROOM], [usize; 3]) -> A,
) -> A {
    let at = |p: &[u8; ROOM], i: usize| usize::from(p[i % ROOM]) % ROOM;
    let previous: usize = position.checked_sub(1).map_or(N, |before| at(p, before));
    if position == N - 3 {
        let [a, b, c] = [at(p, N - 3), at(p, N - 2), at(p, N - 1)];
        macro_rules! after {
            ($($x:ident $y:ident $z:ident),*) => {$(
                let first: S = step(state, N - 3, previous, $x);
                accumulator = leaf(accumulator, step(step(first, N - 2, $x, $y), N - 1, $y, $z), p, [$x, $y, $z]);
                accumulator = leaf(accumulator, step(step(first, N - 2, $x, $z), N - 1, $z, $y), p, [$x, $z, $y]);
            )*};
        }
        after!(a b c, b a c, c a b);
        return accumulator;
    }
    for i in position..N {
        p.swap(position % ROOM, i);
        accumulator = search(
            accumulator,
            step(state, position, previous, at(p, position)),
            position + 1,
            p,
            step,
            leaf,
        );
        p.swap(position % ROOM, i);
    }
    accumulator
}

/// Every completion of the first `fixed` elements of the identity.
pub fn run<S: Copy, A>(
    fixed: usize,
    accumulator: A,
    start: S,
    step: &impl Fn(S, usize, usize, usize) -> S,
    leaf: &impl Fn(A, S, &[u8; ROOM], [usize; 3]) -> A,
) -> A {
    let state: S = (0..fixed).fold(start, |state, i| {
        step(state, i, i.checked_sub(1).unwrap_or(N), i)
    });
    search(
        accumulator,
        state,
        fixed,
        &mut std::hint::black_box(std::array::from_fn(|i| i as u8)),
        step,
        leaf,
    )
}
