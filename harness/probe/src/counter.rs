//! The CPU's own counter. It ticks at a fixed rate, whatever the core's clock does.

#![allow(unsafe_code)]

use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// Which counter this is.
pub const NAME: &str = if cfg!(target_arch = "x86_64") {
    "tsc"
} else if cfg!(target_arch = "aarch64") {
    "cntvct"
} else {
    "monotonic clock"
};

/// RDTSC between two LFENCEs, as in the paper, so that no work crosses the reading.
#[cfg(target_arch = "x86_64")]
pub fn ticks() -> u64 {
    let (low, high): (u32, u32);
    // SAFETY: every x86-64 CPU has both instructions, and they write only the declared registers.
    unsafe {
        std::arch::asm!("lfence", "rdtsc", "lfence", out("eax") low, out("edx") high, options(nostack, preserves_flags));
    }
    u64::from(high) << 32 | u64::from(low)
}

/// The virtual counter between two instruction barriers.
#[cfg(target_arch = "aarch64")]
pub fn ticks() -> u64 {
    let ticks: u64;
    // SAFETY: Linux, macOS and Windows all let user code read this register.
    unsafe {
        std::arch::asm!("isb", "mrs {0}, cntvct_el0", "isb", out(reg) ticks, options(nostack, preserves_flags));
    }
    ticks
}

/// Nanoseconds, where no counter is known.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub fn ticks() -> u64 {
    static START: OnceLock<Instant> = OnceLock::new();
    START.get_or_init(Instant::now).elapsed().as_nanos() as u64
}

/// Ticks a second, against the monotonic clock: CPUID often reports no rate in a virtual machine.
pub fn hertz() -> u64 {
    static HERTZ: OnceLock<u64> = OnceLock::new();
    *HERTZ.get_or_init(|| {
        let mut rates: [u64; 5] = std::array::from_fn(|_| {
            let (started, before) = (Instant::now(), ticks());
            while started.elapsed() < Duration::from_millis(10) {}
            (ticks().wrapping_sub(before) as f64 / started.elapsed().as_secs_f64()) as u64
        });
        rates.sort_unstable();
        rates[2]
    })
}
