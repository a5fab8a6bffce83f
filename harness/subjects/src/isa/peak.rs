//! The yardstick: nothing but independent 256-bit `vpshufb`. It builds no permutations.

use crate::job::Job;
use crate::tally::Tally;

/// Runs one shuffle for every two ranks of the job. It needs AVX2.
pub fn shuffle_peak(job: &Job) -> Option<Tally> {
    job.repeat(&|| run(job.set.len()))
}

#[cfg(not(target_arch = "x86_64"))]
fn run(_: u64) -> Tally {
    unreachable!("the case was checked")
}

/// The shuffles are rounded up to a whole iteration of the loop.
#[cfg(target_arch = "x86_64")]
fn run(count: u64) -> Tally {
    const SHUFFLES_IN_LOOP: u64 = 24;
    assert!(is_x86_feature_detected!("avx2"), "the case was checked");
    let iterations: u64 = count.div_ceil(2 * SHUFFLES_IN_LOOP);
    if iterations > 0 {
        // SAFETY: AVX2 was just detected. The loop touches no memory, and every register that it
        // writes is declared.
        unsafe {
            std::arch::asm!(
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
                groups = const SHUFFLES_IN_LOOP / 4,
                inout("rcx") iterations => _,
                clobber_abi("sysv64"),
                options(nomem, nostack),
            );
        }
    }
    Tally::counted(count)
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_yardstick_has_24_shuffles_in_26_instructions() {
    if is_x86_feature_detected!("avx2") {
        let [short, long] = [480, 960].map(|count| sjt_trace::count(&|| _ = run(count)).unwrap());
        let iterations = long.beyond(short);
        assert_eq!([iterations.instructions, iterations.shuffles], [260, 240]);
    }
}
