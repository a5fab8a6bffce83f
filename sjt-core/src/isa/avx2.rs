//! AVX2: two lanes in a YMM register.

#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use super::backend::Backend;
use super::register::register;
use super::xmm::{Xmm, lane};
use super::{Isa, Row, Task};

/// Proof that this CPU has AVX2.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Isa for Avx2 {
    const BACKEND: Backend = Backend::Avx2;
    type Wide = Ymm;
    type Narrow = Xmm;

    #[inline]
    fn detect() -> Option<Self> {
        let supported: bool =
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt");
        supported.then_some(Self(()))
    }

    #[inline(always)]
    fn enter<T: Task>(self, task: T) -> T::Output {
        #[target_feature(enable = "avx2,popcnt")]
        #[inline(never)]
        fn with_avx2<T: Task>(isa: Avx2, task: T) -> T::Output {
            task.run(isa)
        }
        // SAFETY: `self` proves that these features were detected.
        unsafe { with_avx2(self, task) }
    }

    #[inline(always)]
    fn wide(self, row: &Row) -> Ymm {
        // SAFETY: `self` proves AVX2.
        Ymm(unsafe { splat(*row) })
    }

    #[inline(always)]
    fn narrow(self, row: &Row) -> Xmm {
        // SAFETY: `self` proves AVX2, which is all that it needs.
        unsafe { Xmm::new(row) }
    }
}

register! {
    Ymm(__m256i) holds 2 rows;
    splat: splat,
    shuffle: _mm256_shuffle_epi8,
    unzip: [_mm256_unpacklo_epi64, _mm256_unpackhi_epi64],
    keep: keep,
    and: _mm256_and_si256,
    xor: _mm256_xor_si256,
    wrapping_add: _mm256_add_epi64,
    mul_low: _mm256_mul_epu32,
    ;
    shift_left: _mm256_sllv_epi64,
    shift_right: _mm256_srlv_epi64,
}

#[target_feature(enable = "avx2")]
#[inline]
fn splat(row: Row) -> __m256i {
    _mm256_broadcastsi128_si256(lane(row))
}

#[target_feature(enable = "avx2")]
#[inline]
fn keep(register: __m256i) {
    // SAFETY: the template is only a comment.
    unsafe {
        asm!("/* observe {0} */", in(ymm_reg) register, options(nomem, nostack, preserves_flags))
    }
}
