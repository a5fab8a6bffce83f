//! Every question, of the sets that are built, and of a scan with a large state.

use fastrand::Rng;
use itertools::Itertools;
use sjt_core::{distinct_k_of, lexicographic, permutations, permutations_of, scan};

use crate::common::questions::{Truth, Value, ask_all, mix};
use crate::common::{self, backends, dictionary, scans};

/// The costs have so many `levels`.
fn random_value(rng: &mut Rng, levels: u32) -> impl Fn(&[u8]) -> Value + Copy + use<> {
    let seed = rng.u32(..);
    move |mut member| {
        let mut hash = seed;
        while let [element, rest @ ..] = member {
            (hash, member) = (mix(hash, *element as usize), rest);
        }
        ((hash >> 8) % levels, hash)
    }
}

fn truth(members: impl IntoIterator<Item = Vec<u8>>, value: impl Fn(&[u8]) -> Value) -> Truth {
    Truth::of(members.into_iter().map(|p| (value(&p), p)).collect())
}

#[test]
fn closures_on_odd_ranges_of_any_n_on_every_back_end() {
    let rng = &mut Rng::with_seed(39);
    for n in 4..=17 {
        let (all, levels) = (common::factorial(n), rng.u32(2..30));
        // Ragged ends, and whole seeds between them.
        let len = all.min((n * n * n) as u64 * rng.u64(2..4)) - rng.u64(1..9);
        let (start, value) = (rng.u64(..=all - len), random_value(rng, levels));
        let truth = truth(
            common::window(n, start..start + len).into_iter().sorted(),
            value,
        );
        let set = permutations_of(n)
            .unwrap()
            .range(start..start + len)
            .unwrap();
        for backend in backends() {
            ask_all!(
                set.backend(backend).unwrap(),
                &[u8],
                value,
                &truth,
                rng.usize(1..=5)
            );
        }
    }
}

#[test]
fn so_with_a_constant_n_on_our_kernel_and_on_the_papers() {
    let (all, value) = (
        permutations::<8>(),
        random_value(&mut Rng::with_seed(19), 40),
    );
    let (truth, value) = (truth((0..8).permutations(8), value), |p: &[u8; 8]| value(p));
    for (backend, threads) in backends().zip([3, 1, 5]) {
        ask_all!(
            all.backend(backend).unwrap(),
            &[u8; 8],
            value,
            &truth,
            threads
        );
    }
    ask_all!(all.dual_lane(), &[u8; 8], value, &truth, 3);
}

#[test]
fn so_in_dictionary_order_where_ties_go_by_the_items_and_not_by_their_indices() {
    let (rng, digits) = (&mut Rng::with_seed(7), b"012345678");
    let whole = [(0, 5), (1, 5), (4, 1), (5, 3), (7, 1 << 20), (8, 100)]
        .map(|(n, levels)| (&digits[..n], n, levels));
    let others = [
        (&digits[..3], 0, 6),
        (&digits[..2], 3, 6),
        (digits, 4, 6),
        (b"cabcab", 6, 6),
    ];
    for (items, k, levels) in whole.into_iter().chain(others) {
        let (set, value) = (distinct_k_of(k, items).unwrap(), random_value(rng, levels));
        let truth = truth(dictionary::members(items, k, set.ranks()), value);
        for backend in backends() {
            ask_all!(
                set.backend(backend).unwrap(),
                &[u8],
                value,
                &truth,
                rng.usize(1..=5)
            );
        }
    }
}

#[test]
fn so_of_a_scan_whose_state_is_large() {
    scans::check_each_shape::<[u8; 16]>(&mut Rng::with_seed(26), (0..=8).chain([12, 20]), 700);
}

/// The answers of `scan` are another type than those of the sets' scans above.
#[test]
fn a_scan_of_n_has_the_ties_of_the_same_permutations_built() {
    let (step, key) = (
        |hash, _, _, element| mix(hash, element),
        |hash: u32| hash % 100,
    );
    for n in [5, 9] {
        let built = lexicographic(n)
            .unwrap()
            .min_set_by_key(|p| key(p.iter().fold(7, |hash, &e| mix(hash, e.into()))));
        let scored = scan(n, 7, step).unwrap().min_set_by_key(key);
        assert!(
            scored
                .iter()
                .map(|tie| (tie.0, &*tie.1))
                .eq(built.iter().map(|tie| (tie.0, &*tie.1)))
        );
    }
}
