//! Nothing is allocated for each permutation.

use std::hint::black_box;

use sjt_core::{permutations, permute};

#[test]
fn one_thread_never_allocates() {
    let all = permutations::<8>();
    let allocations = allocation_counter::measure(|| {
        all.for_each(|p| _ = black_box(p));
        all.for_each_in_order(|p| _ = black_box(p));
        all.for_each_swap(|p, _| _ = black_box(p));
        all.fold_columns((), |(), batch| _ = black_box(batch));
        all.iter().for_each(|p| _ = black_box(p));
        permute(&mut [0; 8], |p| _ = black_box(p)).unwrap();
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn arrangements_allocate_only_their_templates_and_only_once() {
    let run = || {
        for set in [
            sjt_core::k_of_n(5, 9),
            sjt_core::distinct_orders(b"MISSISSIPPI"),
        ]
        .map(Result::unwrap)
        {
            set.for_each(|p| _ = black_box(p));
            set.iter().for_each(|p| _ = black_box(p));
        }
    };
    run();
    assert_eq!(allocation_counter::measure(run).count_total, 0);
}
