//! States and keys of up to 8 KiB, in each kind of question.

use sjt_core::scan;

#[test]
fn large_states_and_keys_fit_the_stack_of_a_spawned_thread() {
    fn run<const WORDS: usize>() {
        let step = |mut state: [u64; WORDS], position: usize, _, element: usize| {
            // The copy at the start ends a comparison of two keys early.
            state[8 - position] = (element as u64 + 3) % 9;
            state[WORDS - 1 - position] = state[8 - position];
            state
        };
        let set = scan(9, [0; WORDS], step).unwrap();
        let (key, p) = set.min_by_key(|state| state).unwrap();
        assert_eq!(*p, [5, 4, 3, 2, 1, 0, 8, 7, 6]);
        assert_eq!(key[WORDS - 9..], [0, 1, 2, 3, 4, 5, 6, 7, 8]);
        let (_, p) = set
            .parallel()
            .max_by_key(|state| state)
            .unwrap()
            .value
            .unwrap();
        assert_eq!(*p, [6, 7, 8, 0, 1, 2, 3, 4, 5]);
        let last = |state: [u64; WORDS]| std::hint::black_box(state)[WORDS - 9];
        assert_eq!(
            set.min_by_key(last).unwrap().1[..],
            [0, 1, 2, 3, 4, 5, 7, 8, 6]
        );
        assert_eq!(
            set.find(|state| last(state) == 0).unwrap()[5..],
            [5, 7, 8, 6]
        );
        assert_eq!(set.sum(last), 36 * 40_320);
        assert_eq!(set.histogram(9, |state| last(state) as usize), [40_320; 9]);
        let pruned = set.prune(|state, _| last(state) > 0);
        assert_eq!(pruned.range(..40_320).unwrap().count(|_| true), 5040);
    }
    let spawn = |run: fn()| std::thread::Builder::new().stack_size(2 << 20).spawn(run);
    // Just over 8 KiB. At exactly that, copies lie a multiple of a page apart, and take a Zen 3 six times as long.
    for thread in [run::<9>, run::<64>, run::<256>, run::<1040>].map(spawn) {
        thread.unwrap().join().unwrap();
    }
}
