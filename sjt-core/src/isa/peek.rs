//! A look at a thread's flags that does not keep a loop from being vectorised.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, AtomicU32};

/// Whether `flag` is set or `count` differs from `seen`, perhaps as of the start of the caller's loop.
///
/// The compiler never moves an atomic load out of a loop. It may move this one, but only if it sees
/// that the loop writes to no shared memory, and always gets this far. So after a closure that has effects, or
/// might not return, the look is fresh each time.
#[inline(always)]
pub fn has_changed(flag: &AtomicBool, count: &AtomicU32, seen: u32) -> bool {
    #[allow(unused_macros, reason = "other processors take atomic loads")]
    macro_rules! load {
        ($instruction:literal, $atomic:ident) => {{
            let value: u32;
            // SAFETY: one aligned load of the atomic's own size, which is what a relaxed load is.
            unsafe {
                std::arch::asm!(
                    $instruction,
                    out(reg) value,
                    in(reg) $atomic.as_ptr(),
                    options(pure, readonly, nostack, preserves_flags)
                );
            }
            value
        }};
    }
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
    let [flag, count] = [
        load!("movzx {:e}, byte ptr [{}]", flag),
        load!("mov {:e}, dword ptr [{}]", count),
    ];
    #[cfg(all(target_arch = "aarch64", target_pointer_width = "64"))]
    let [flag, count] = [
        load!("ldrb {:w}, [{}]", flag),
        load!("ldr {:w}, [{}]", count),
    ];
    #[cfg(not(all(
        any(target_arch = "x86_64", target_arch = "aarch64"),
        target_pointer_width = "64"
    )))]
    let [flag, count] = {
        use std::sync::atomic::Ordering::Relaxed;
        [u32::from(flag.load(Relaxed)), count.load(Relaxed)]
    };
    flag | (count ^ seen) != 0
}
