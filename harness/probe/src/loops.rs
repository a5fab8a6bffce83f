//! The loops that probe a core.

#![allow(unsafe_code)]

/// A loop that probes a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    /// Dependent additions, one a cycle on any real core.
    Additions,
    /// Dependent multiplications. They leave most cycles free, so a neighbour hardly slows them.
    Multiplications,
    /// Instructions that need no port, so only the front end limits them.
    Idle,
    /// Taken jumps, so only fetching limits them.
    Jumps,
}

impl Loop {
    /// The instructions that count in one iteration. Most widths divide those of `Idle`.
    pub const fn instructions(self) -> u64 {
        match self {
            Self::Idle => 240,
            Self::Jumps => 16,
            _ => 32,
        }
    }

    /// Does nothing where this build lacks the loops, which then fail their calibration.
    pub(crate) fn run(self, iterations: u64) {
        match self {
            Self::Additions => additions(iterations),
            Self::Multiplications => multiplications(iterations),
            Self::Idle => idle(iterations),
            Self::Jumps => jumps(iterations),
        }
    }
}

/// Each loop lies within one KiB. Across the end of a page it would slow an emulator down to the
/// width of a real core.
macro_rules! probe_loop {
    ($(#[$doc:meta])* $name:ident: $times:expr, $x86:literal, $arm:literal) => {
        $(#[$doc])*
        #[inline(never)]
        fn $name(iterations: u64) {
            let iterations: u64 = iterations.max(1);
            #[cfg(target_arch = "x86_64")]
            // SAFETY: these are base instructions, which write only the declared registers.
            unsafe {
                std::arch::asm!(
                    "jmp 2f", ".p2align 10", "2:", ".rept {times}", $x86, ".endr", "dec rcx", "jnz 2b",
                    times = const $times, inout("rcx") iterations => _, inout("r8") 3_u64 => _,
                    options(nomem, nostack),
                );
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            unsafe {
                std::arch::asm!(
                    "b 2f", ".p2align 10", "2:", ".rept {times}", $arm, ".endr", "subs x1, x1, 1", "b.ne 2b",
                    times = const $times, inout("x1") iterations => _, inout("x2") 3_u64 => _,
                    options(nomem, nostack),
                );
            }
            let _ = iterations;
        }
    };
}

probe_loop!(additions: Loop::Additions.instructions(), "add r8, r8", "add x2, x2, x2");
probe_loop!(multiplications: Loop::Multiplications.instructions(), "imul r8, r8", "mul x2, x2, x2");

probe_loop! {
    /// The loop's branch counts too. The filler is not `nop` on x86-64: Zen 4 fuses those in pairs,
    /// and its shared state would pass for a lone Zen 3.
    idle: Loop::Idle.instructions() - 1, "xor r8d, r8d", "nop"
}

probe_loop! {
    /// Each has 32 bytes to itself, since predictors track only a few branches in a line.
    jumps: Loop::Jumps.instructions() - 1, "jmp 3f\n.p2align 5\n3:", "b 3f\n.p2align 5\n3:"
}
