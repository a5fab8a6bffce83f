//! AVX-512: four lanes in a ZMM register.

#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::backend::Backend;
use super::register::register;
use super::xmm::{Xmm, lane};
use super::{Isa, Row, Task};

/// Proof that this CPU has AVX-512.
#[derive(Clone, Copy)]
pub struct Avx512(());

impl Isa for Avx512 {
    const BACKEND: Backend = Backend::Avx512;
    type Wide = Zmm;
    type Narrow = Xmm;

    #[inline]
    fn detect() -> Option<Self> {
        let supported: bool = Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        supported.then_some(Self(()))
    }

    #[inline(always)]
    fn enter<T: Task>(self, task: T) -> T::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,popcnt")]
        #[inline(never)]
        fn with_avx512<T: Task>(isa: Avx512, task: T) -> T::Output {
            task.run(isa)
        }
        // SAFETY: `self` proves that these features were detected.
        unsafe { with_avx512(self, task) }
    }

    #[inline(always)]
    fn wide(self, row: &Row) -> Zmm {
        // SAFETY: `self` proves AVX-512.
        Zmm(unsafe { splat(*row) })
    }

    #[inline(always)]
    fn narrow(self, row: &Row) -> Xmm {
        // SAFETY: `self` proves AVX-512, whose detection includes AVX2.
        unsafe { Xmm::new(row) }
    }
}

register! {
    Zmm(__m512i) holds 4 rows;
    splat: splat,
    shuffle: _mm512_shuffle_epi8,
    unzip: [_mm512_unpacklo_epi64, _mm512_unpackhi_epi64],
    keep: keep,
    and: _mm512_and_si512,
    xor: _mm512_xor_si512,
    wrapping_add: _mm512_add_epi64,
    mul_low: _mm512_mul_epu32,
    ;
    shift_left: _mm512_sllv_epi64,
    shift_right: _mm512_srlv_epi64,
}

#[target_feature(enable = "avx512f")]
#[inline]
fn splat(row: Row) -> __m512i {
    _mm512_broadcast_i32x4(lane(row))
}

#[target_feature(enable = "avx512f")]
#[inline]
fn keep(register: __m512i) {
    // SAFETY: the template is only a comment.
    unsafe {
        asm!("/* observe {0} */", in(zmm_reg) register, options(nomem, nostack, preserves_flags))
    }
}
