//! Every kernel, on every back end of this CPU, against the reference.

use std::io::Write;
use std::ops::Range;

use crate::common::{backends, factorial, key, keys, sorted};
use itertools::Itertools;
use sjt_core::{
    Backend, Columns, Error, Permutations, Rows, Size, Visitor, Words, permutations,
    permutations_of,
};

struct Collect(usize, Vec<u128>);

impl Visitor for Collect {
    fn visit<R: Rows>(&mut self, rows: R) {
        assert_eq!(rows.rows().as_ref().len(), R::LANES);
        for row in rows.rows().as_ref() {
            push_padded(&mut self.1, row, self.0);
        }
    }
}

#[inline(never)]
fn push_padded(seen: &mut Vec<u128>, row: &[u8; 16], n: usize) {
    assert_eq!(u128::from_le_bytes(*row).unbounded_shr(8 * n as u32), 0);
    push(seen, &row[..n]);
}

#[inline(never)]
fn push(seen: &mut Vec<u128>, permutation: &[u8]) {
    seen.push(key(permutation));
}

#[inline(never)]
fn push_columns(seen: &mut Vec<u128>, batch: Columns<'_>) {
    // The same as `key`, for all lanes at once.
    let mut keys = [1_u128; Columns::LANES];
    for i in 0..batch.n() {
        let (column, mut lane) = (batch.column(i), 0);
        while lane < Columns::LANES {
            keys[lane] = keys[lane] << 6 | column[lane] as u128;
            lane += 1;
        }
    }
    let (live, dead) = keys.split_at(batch.len());
    let flags = batch.live();
    assert!(!flags[..live.len()].contains(&false) && !flags[live.len()..].contains(&true));
    assert!(
        dead.iter().all(|key| live.contains(key)),
        "a dead lane repeats a live one"
    );
    seen.extend_from_slice(live);
}

fn check<S: Size>(set: Permutations<S>) {
    let in_order = keys(set.n(), set.ranks());
    let expected = sorted(in_order.clone());
    for backend in backends() {
        let set = set.backend(backend).unwrap();
        let mut seen = Vec::new();
        set.for_each_in_order(|p| push(&mut seen, p.as_ref()));
        assert!(seen == in_order, "in order: {set:?}");
        let seen = set.fold(Vec::new(), |seen, p| push(seen, p.as_ref()));
        assert!(sorted(seen) == expected, "closure: {set:?}");
        assert!(
            sorted(set.fold_columns(Vec::new(), push_columns)) == expected,
            "columns: {set:?}"
        );
        match set.visit(Collect(set.n(), Vec::new())) {
            Ok(Collect(_, seen)) => assert!(sorted(seen) == expected, "visitor: {set:?}"),
            Err(error) => assert!(set.n() > 16, "{error}"),
        }
    }
}

fn check_window(n: usize, ranks: Range<u64>) {
    let end = ranks.end.min(factorial(n));
    check(
        permutations_of(n)
            .unwrap()
            .range(ranks.start.min(end)..end)
            .unwrap(),
    );
}

#[test]
fn the_macro_takes_a_name_and_a_visibility_from_another_macro() {
    macro_rules! kernel {
        ($vis:vis $name:ident, $n:literal) => {
            sjt_core::sjt_kernel!(vis = $vis, name = $name, n = $n,);
        };
    }
    mod inner {
        kernel!(pub(super) Six, 6);
    }
    kernel!(Six, 7);
    assert_eq!(sjt_core::Permutations::with_kernel(inner::Six).len(), 720);
    assert_eq!(sjt_core::Permutations::with_kernel(Six).len(), 5040);
}

#[test]
fn a_missing_back_end_is_an_error_and_is_named_as_untested() {
    for &backend in Backend::ALL {
        let refusal = permutations::<8>().backend(backend).err();
        assert_eq!(
            refusal,
            (!backend.is_supported()).then_some(Error::Unsupported(backend))
        );
        if refusal.is_some() {
            // Past the test runner's capture.
            writeln!(std::io::stderr(), "NOT TESTED: this CPU lacks {backend}").unwrap();
        }
    }
    assert_eq!(Some(Backend::fastest()), backends().next());
    if let Ok(expected) = std::env::var("SJT_EXPECT_BACKEND") {
        assert_eq!(Backend::fastest().to_string(), expected);
    }
}

#[test]
fn the_reference_gives_the_papers_order_and_every_permutation() {
    assert_eq!(
        crate::common::window(3, 0..6),
        [
            [0, 1, 2],
            [0, 2, 1],
            [2, 0, 1],
            [2, 1, 0],
            [1, 2, 0],
            [1, 0, 2]
        ]
    );
    let all: Vec<_> = (0..7).permutations(7).map(|p| key(&p)).collect();
    assert_eq!(sorted(keys(7, 0..5040)), all);
}

#[test]
fn whole_sets_up_to_9() {
    (0..=9).for_each(|n| check_window(n, 0..u64::MAX));
}

#[test]
fn whole_set_of_10() {
    check_window(10, 0..u64::MAX);
}

#[test]
fn windows_at_the_ends_at_borders_and_at_random() {
    let mut rng = fastrand::Rng::with_seed(2026);
    for n in 3..=20 {
        let (all, block) = (factorial(n), (n * (n - 1) * (n - 2)) as u64);
        for border in [
            0,
            block,
            256 * block,
            all / 4,
            all / 2,
            1 << 32,
            all,
            rng.u64(0..all),
            rng.u64(0..all),
        ] {
            check_window(
                n,
                border.saturating_sub(rng.u64(0..2 * block))..border + rng.u64(0..2 * block),
            );
        }
        // Enough seeds for the widest unrolled loop, and some to spare.
        let start = rng.u64(0..all);
        check_window(n, start..start + 19 * block);
        check_window(n, start..start + 1);
        check_window(n, start..start);
    }
}

#[test]
fn constant_sizes_with_and_without_a_kernel() {
    check(permutations::<0>());
    check(permutations::<5>());
    check(permutations::<8>());
    check(
        permutations::<20>()
            .range(1 << 60..(1 << 60) + 15_000)
            .unwrap(),
    );
}

sjt_core::sjt_kernel!(n = 7);
sjt_core::sjt_kernel!(n = 14,);

#[test]
fn kernels_generated_in_a_users_crate() {
    check(Permutations::with_kernel(Kernel7));
    check(
        Permutations::with_kernel(Kernel14)
            .range(1 << 33..(1 << 33) + 50_000)
            .unwrap(),
    );
    let count = Permutations::with_kernel(Kernel7).parallel().fold(
        || 0,
        |count, _| *count += 1,
        |a, b| a + b,
    );
    assert_eq!(count.unwrap().value, 5040);
}

#[test]
fn arithmetic_on_whole_and_packed_words_matches_plain_integers() {
    const KEY: u64 = 0xfedc_ba98_7654_3210;
    struct Mix([[u64; 8]; 2]);
    impl Visitor for Mix {
        fn visit<R: Rows>(&mut self, rows: R) {
            let ([low, high], [whole, packed]) = (rows.words(), &mut self.0);
            let x = low.shift_left(7).xor(high).wrapping_add(low.fill(KEY));
            let product = x.mul_low(x.shift_right(64 + 29));
            product.and(low.fill(!0x50)).add_to(whole);
            let x = rows.packed();
            x.mul_low(x.shift_right(32)).xor(x).add_to(packed);
        }
    }
    let set = permutations::<16>().range(999..70_000).unwrap();
    let mut expected = [0_u64; 2];
    for p in crate::common::window(16, set.ranks()) {
        // An element in every four bits.
        let x: u64 = (0..16)
            .map(|i| u64::from(p[i]) << (i % 8 * 8 + i / 8 * 4))
            .sum();
        expected[1] = expected[1].wrapping_add(((x & 0xffff_ffff) * (x >> 32)) ^ x);
        let row = u128::from_le_bytes(p.try_into().unwrap());
        let x = ((row as u64) << 7 ^ (row >> 64) as u64).wrapping_add(KEY);
        let product = u64::from(x as u32) * u64::from((x >> 29) as u32);
        expected[0] = expected[0].wrapping_add(product & !0x50);
    }
    for backend in backends() {
        let Mix(sums) = set
            .backend(backend)
            .unwrap()
            .visit(Mix([[0; 8]; 2]))
            .unwrap();
        let sums = sums.map(|sums| sums.into_iter().fold(0, u64::wrapping_add));
        assert_eq!(sums, expected, "{backend}");
    }
}
