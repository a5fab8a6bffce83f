//! The one-lane register of both x86-64 back ends.

#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use super::Row;
use super::register::register;

register! {
    Xmm(__m128i) holds 1 rows;
    splat: lane,
    shuffle: _mm_shuffle_epi8,
    unzip: [_mm_unpacklo_epi64, _mm_unpackhi_epi64],
    keep: keep,
    and: _mm_and_si128,
    xor: _mm_xor_si128,
    wrapping_add: _mm_add_epi64,
    mul_low: _mm_mul_epu32,
    ;
    shift_left: _mm_sllv_epi64,
    shift_right: _mm_srlv_epi64,
}

impl Xmm {
    /// # Safety
    /// The CPU must have AVX2.
    #[inline(always)]
    pub(super) unsafe fn new(row: &Row) -> Self {
        // SAFETY: the caller vouches for AVX2.
        Self(unsafe { lane(*row) })
    }
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn lane(row: Row) -> __m128i {
    // SAFETY: `row` has the 16 bytes that are read.
    unsafe { _mm_loadu_si128(row.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
#[inline]
fn keep(register: __m128i) {
    // SAFETY: the template is only a comment.
    unsafe {
        asm!("/* observe {0} */", in(xmm_reg) register, options(nomem, nostack, preserves_flags))
    }
}
