//! The three loops that probe a core, each timed in counter ticks.

#![allow(unsafe_code)]

/// Whether this build has the loops.
pub const EXIST: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

/// Instructions in a turn of a chain.
pub const CHAIN: u64 = 32;

/// Instructions in a turn of `idle`, with its branch. Every likely width divides it.
pub const IDLE: u64 = 240;

macro_rules! timed_loop {
    ($(#[$doc:meta])* $name:ident: $times:expr, $x86:literal, $arm:literal) => {
        $(#[$doc])*
        #[inline(never)]
        pub fn $name(turns: u64) -> u64 {
            let (turns, before) = (turns.max(1), crate::counter::ticks());
            #[cfg(target_arch = "x86_64")]
            // SAFETY: these are base instructions, which write only the declared registers.
            unsafe {
                std::arch::asm!(
                    ".p2align 6", "2:", ".rept {times}", $x86, ".endr", "dec rcx", "jnz 2b",
                    times = const $times, inout("rcx") turns => _, inout("r8") 3_u64 => _,
                    options(nomem, nostack),
                );
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            unsafe {
                std::arch::asm!(
                    ".p2align 6", "2:", ".rept {times}", $arm, ".endr", "subs x1, x1, 1", "b.ne 2b",
                    times = const $times, inout("x1") turns => _, inout("x2") 3_u64 => _,
                    options(nomem, nostack),
                );
            }
            let _ = turns;
            crate::counter::ticks().wrapping_sub(before)
        }
    };
}

timed_loop! {
    /// Dependent additions, one a cycle on any real core.
    additions: CHAIN, "add r8, r8", "add x2, x2, x2"
}

timed_loop! {
    /// Dependent multiplications. They leave most cycles free, so a neighbour hardly slows them.
    multiplications: CHAIN, "imul r8, r8", "mul x2, x2, x2"
}

timed_loop! {
    /// Instructions that need no port, so only the front end limits them. They are not `nop` on
    /// x86-64: Zen 4 fuses those in pairs, and its shared state would pass for a lone Zen 3.
    idle: IDLE - 1, "xor r8d, r8d", "nop"
}
