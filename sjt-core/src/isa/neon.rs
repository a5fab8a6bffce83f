//! NEON: one lane in a Q register.

#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::arch::{asm, is_aarch64_feature_detected};

use super::backend::Backend;
use super::register::register;
use super::{Isa, Row, Task};

/// Proof that this CPU has NEON.
#[derive(Clone, Copy)]
pub struct Neon(());

impl Isa for Neon {
    const BACKEND: Backend = Backend::Neon;
    type Wide = Quad;
    type Narrow = Quad;

    #[inline]
    fn detect() -> Option<Self> {
        is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    // NEON is part of the baseline of every aarch64 target that has `std`.
    #[inline(never)]
    fn enter<T: Task>(self, task: T) -> T::Output {
        task.run(self)
    }

    #[inline(always)]
    fn wide(self, row: &Row) -> Quad {
        // SAFETY: `self` proves NEON.
        Quad(unsafe { splat(*row) })
    }

    #[inline(always)]
    fn narrow(self, row: &Row) -> Quad {
        self.wide(row)
    }
}

register! {
    Quad(uint64x2_t) holds 1 rows;
    splat: splat,
    shuffle: shuffle,
    unzip: [vzip1q_u64, vzip2q_u64],
    keep: keep,
    and: vandq_u64,
    xor: veorq_u64,
    wrapping_add: vaddq_u64,
    mul_low: mul_low,
    ;
    shift_left: shift_left,
    shift_right: shift_right,
}

#[target_feature(enable = "neon")]
#[inline]
fn splat(row: Row) -> uint64x2_t {
    // SAFETY: `row` has the 16 bytes that are read.
    vreinterpretq_u64_u8(unsafe { vld1q_u8(row.as_ptr()) })
}

#[target_feature(enable = "neon")]
#[inline]
fn shuffle(row: uint64x2_t, mask: uint64x2_t) -> uint64x2_t {
    vreinterpretq_u64_u8(vqtbl1q_u8(
        vreinterpretq_u8_u64(row),
        vreinterpretq_u8_u64(mask),
    ))
}

#[target_feature(enable = "neon")]
#[inline]
fn mul_low(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
    vmull_u32(vmovn_u64(a), vmovn_u64(b))
}

#[target_feature(enable = "neon")]
#[inline]
fn shift_left(words: uint64x2_t, bits: uint64x2_t) -> uint64x2_t {
    vshlq_u64(words, vreinterpretq_s64_u64(bits))
}

#[target_feature(enable = "neon")]
#[inline]
fn shift_right(words: uint64x2_t, bits: uint64x2_t) -> uint64x2_t {
    vshlq_u64(words, vnegq_s64(vreinterpretq_s64_u64(bits)))
}

#[target_feature(enable = "neon")]
#[inline]
fn keep(register: uint64x2_t) {
    // SAFETY: the template is only a comment.
    unsafe {
        asm!("/* observe {0:v} */", in(vreg) register, options(nomem, nostack, preserves_flags))
    }
}
