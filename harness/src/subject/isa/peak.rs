//! The yardstick: nothing but independent 256-bit `vpshufb`. It builds no permutations.

use std::arch::asm;

use crate::subject::sink::Tally;

const SHUFFLES_PER_TURN: u64 = 24;

/// Runs one shuffle for every two of `count`, rounded up to a whole turn of the loop.
pub fn run(count: u64) -> Tally {
    assert!(is_x86_feature_detected!("avx2"), "the case was checked");
    let turns: u64 = count.div_ceil(2 * SHUFFLES_PER_TURN);
    if turns > 0 {
        // SAFETY: AVX2 was just detected. The loop touches no memory, and every register that it
        // writes is declared.
        unsafe {
            asm!(
                "vpcmpeqb ymm4, ymm4, ymm4",
                "vpsrlw ymm5, ymm4, 13",
                ".p2align 6",
                "2:",
                ".rept {groups}",
                "vpshufb ymm0, ymm4, ymm5",
                "vpshufb ymm1, ymm4, ymm5",
                "vpshufb ymm2, ymm4, ymm5",
                "vpshufb ymm3, ymm4, ymm5",
                ".endr",
                "dec rcx",
                "jnz 2b",
                "vzeroupper",
                groups = const SHUFFLES_PER_TURN / 4,
                inout("rcx") turns => _,
                clobber_abi("sysv64"),
                options(nomem, nostack),
            );
        }
    }
    Tally {
        seen: count,
        value: count,
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_yardstick_has_24_shuffles_in_26_instructions() {
    if is_x86_feature_detected!("avx2") {
        let [short, long] = [480, 960].map(|count| sjt_trace::count(&|| _ = run(count)).unwrap());
        let turns = long.beyond(short);
        assert_eq!([turns.instructions, turns.shuffles], [260, 240]);
    }
}
