//! Two loops of the same length that check the analysis. Each iteration stores twice, and loads a word
//! that the next iteration stores.

#![allow(unsafe_code)]

macro_rules! loop_of {
    ($iterations:ident, $first:literal, $second:literal) => {{
        let mut word: u64 = 0;
        // SAFETY: the loop touches only `word`, and the registers that it declares.
        unsafe {
            std::arch::asm!(
                "2:",
                $first,
                $second,
                "mov rax, [{word}]",
                "sub {iterations}, 1",
                "ja 2b",
                word = in(reg) &raw mut word,
                iterations = inout(reg) $iterations => _,
                inout("rax") 0_u64 => _,
                options(nostack),
            );
        }
    }};
}

/// Stores two bytes, and loads the word around them.
pub fn bytes_then_a_word(iterations: u64) {
    loop_of!(iterations, "mov [{word}], al", "mov [{word} + 1], al");
}

/// Stores the word, and loads it.
pub fn words_then_a_word(iterations: u64) {
    loop_of!(iterations, "mov [{word}], rax", "mov [{word}], rax");
}

#[cfg(target_os = "linux")]
#[test]
fn the_trace_finds_a_blocked_load_in_each_turn_of_the_first_and_none_in_the_second() {
    for (run, blocked_loads) in [(bytes_then_a_word as fn(u64), 100), (words_then_a_word, 0)] {
        let [short, long] = [50, 150].map(|iterations| crate::count(&|| run(iterations)).unwrap());
        let expected = crate::Counts {
            instructions: 500,
            shuffles: 0,
            blocked_loads,
        };
        assert_eq!(long.beyond(short), expected);
    }
}
