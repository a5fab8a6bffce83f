//! Adds floats without rounding, so the order of the terms cannot matter.

/// Bits between two digits. A digit holds a mantissa shifted by less than this, 2^64 times over.
const DIGIT: usize = 8;

/// Room for any exponent, with the mantissa's and the count's bits above it.
const DIGITS: usize = (2048 + 64 + 64) / DIGIT;

/// Digit i counts units of 2^(8i - 1074).
pub struct ExactSum {
    digits: Box<[i128; DIGITS]>,
    /// The sum of the terms that are infinite or NaN.
    wild: f64,
}

impl Default for ExactSum {
    fn default() -> Self {
        Self {
            digits: Box::new([0; DIGITS]),
            wild: 0.0,
        }
    }
}

impl ExactSum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.wild += term;
            return;
        }
        let (exponent, fraction) = (
            (term.to_bits() >> 52 & 0x7ff) as usize,
            term.to_bits() & ((1 << 52) - 1),
        );
        let (shift, mantissa) = if exponent == 0 {
            (0, fraction)
        } else {
            (exponent - 1, fraction | 1 << 52)
        };
        let units = i128::from(mantissa << (shift % DIGIT));
        self.digits[shift / DIGIT] += if term < 0.0 { -units } else { units };
    }

    pub fn merge(&mut self, other: Self) {
        self.digits
            .iter_mut()
            .zip(*other.digits)
            .for_each(|(digit, more)| *digit += more);
        self.wild += other.wild;
    }

    /// The nearest `f64`.
    pub fn round(self) -> f64 {
        if self.wild != 0.0 {
            return if self.wild.is_nan() {
                f64::NAN
            } else {
                self.wild
            };
        }
        let is_negative: bool = self
            .digits
            .iter()
            .fold(0, |carry, digit| (carry + digit) >> DIGIT)
            < 0;
        let mut carry: i128 = 0;
        let bytes: [u8; DIGITS] = self.digits.map(|digit| {
            let sum: i128 = carry + if is_negative { -digit } else { digit };
            carry = sum >> DIGIT;
            sum as u8
        });
        let low: usize = bytes
            .iter()
            .rposition(|&byte| byte != 0)
            .unwrap_or(0)
            .saturating_sub(15);
        let top = u128::from_le_bytes(*bytes[low..].first_chunk().expect("room above any sum"));
        // Any bit further down breaks a tie in rounding.
        let top: u128 = top | u128::from(bytes[..low].iter().any(|&byte| byte != 0));
        // In two factors, since the whole power of two may be out of range.
        let exponent = (DIGIT * low) as i64 - 1074;
        let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
        let size: f64 = top as f64 * power(exponent / 2) * power(exponent - exponent / 2);
        if is_negative { -size } else { size }
    }
}

#[test]
fn sums_are_rounded_once() {
    let sum = |terms: &[f64]| {
        let mut sum = ExactSum::default();
        terms.iter().for_each(|&term| sum.add(term));
        sum.round()
    };
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..20_000 {
        let a = f64::from_bits(rng.u64(..) >> rng.u32(0..14));
        let b = if rng.bool() {
            a * (rng.f64() - 0.9) * 3.0
        } else {
            f64::from_bits(rng.u64(..))
        };
        assert!(sum(&[a, b]) == a + b || (a + b).is_nan(), "{a:e} + {b:e}");
    }
    assert_eq!(
        sum(&[1e300, 0.1, f64::MAX, f64::MAX, -1e300, -f64::MAX, -f64::MAX]),
        0.1
    );
    assert_eq!(
        [
            sum(&[]),
            sum(&[f64::MAX; 2]),
            sum(&[1.0, f64::NEG_INFINITY])
        ],
        [0.0, f64::INFINITY, f64::NEG_INFINITY]
    );
    assert!(sum(&[f64::INFINITY, f64::NEG_INFINITY]).is_nan());
}
