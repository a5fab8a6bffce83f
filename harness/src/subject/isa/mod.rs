//! The harness's own instruction-set code. The kernels' is in `sjt-core`.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub mod peak;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod steps;

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
pub use steps::count as count_instructions;

/// Only Linux on x86-64 is single-stepped.
#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
pub fn count_instructions(_: &dyn Fn()) -> Option<[u64; 2]> {
    None
}

/// Forces `elements` to exist in memory, and emits no instruction. `black_box` would add a store,
/// and make the caller reload what it holds in registers.
#[inline(always)]
pub fn keep_in_memory<E>(elements: &[E]) {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the template is only a comment.
    unsafe {
        std::arch::asm!(
            "/* in memory at {0} */",
            in(reg) elements.as_ptr(),
            options(readonly, nostack, preserves_flags),
        );
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(elements);
}

/// Makes the compiler load `element` by itself. Merged into one wide load, elements that were just
/// stored one by one would stall it.
#[inline(always)]
pub fn loaded_alone(mut element: u64) -> u64 {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the template is only a comment.
    unsafe {
        std::arch::asm!("/* alone in {0} */", inout(reg) element, options(pure, nomem, nostack, preserves_flags));
    }
    element
}
