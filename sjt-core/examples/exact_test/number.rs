//! Numbers exactly as they are written, with either decimal mark.

use num_bigint::BigInt;

use crate::options::Mark;

/// Beyond what any program writes, and small enough for exact arithmetic to stay quick.
const MAX_DIGITS: usize = 400;

/// Spreadsheets and R write a float with 15 digits, and Python with up to 17.
const DIGITS_OF_A_FLOAT: usize = 15;

/// With fewer, so many digits are a large measurement, such as a time stamp.
const DECIMALS_OF_A_FLOAT: i32 = 8;

/// `digits` times ten to the `exponent`.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    digits: BigInt,
    exponent: i32,
    /// Whether it looks like a float that was rounded for printing, as a third is.
    pub is_rounded: bool,
}

impl Number {
    pub fn parse(cell: &str, mark: Mark) -> Option<Self> {
        let (decimal, group) = match mark {
            Mark::Point => ('.', ','),
            Mark::Comma => (',', '.'),
        };
        let text: String = cell.replace('\u{2212}', "-");
        let unsigned: &str = text.strip_prefix(['+', '-']).unwrap_or(&text);
        let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let whole: String = [group, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']
            .into_iter()
            .find_map(|mark| ungrouped(whole, mark))
            .unwrap_or_else(|| whole.to_owned());
        let (digits, power) = (whole + fraction, power.parse::<i16>().ok()?);
        let is_plain: bool = digits.bytes().all(|byte| byte.is_ascii_digit());
        if !is_plain || digits.len().max(power.unsigned_abs().into()) > MAX_DIGITS {
            return None;
        }
        let (size, exponent) = (
            digits.parse::<BigInt>().ok()?,
            i32::from(power) - fraction.len() as i32,
        );
        let trailing_zeros: usize = digits.len() - digits.trim_end_matches('0').len();
        Some(Self {
            digits: if text.starts_with('-') { -size } else { size },
            exponent,
            is_rounded: digits.trim_matches('0').len() >= DIGITS_OF_A_FLOAT
                && -exponent - trailing_zeros as i32 >= DECIMALS_OF_A_FLOAT,
        })
    }
}

/// `whole` without `mark`, if that groups its thousands.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let (first, rest) = whole.split_once(mark)?;
    let is_grouped: bool =
        (1..=3).contains(&first.len()) && rest.split(mark).all(|group| group.len() == 3);
    (is_grouped && !first.starts_with('0')).then(|| whole.replace(mark, ""))
}

/// The numbers as multiples of one power of ten, and that power.
pub fn on_one_scale<'a>(numbers: impl Iterator<Item = &'a Number> + Clone) -> (Vec<BigInt>, i32) {
    let power: i32 = numbers
        .clone()
        .map(|number| number.exponent)
        .min()
        .unwrap_or(0);
    let scaled =
        |number: &Number| &number.digits * BigInt::from(10).pow(number.exponent.abs_diff(power));
    (numbers.map(scaled).collect(), power)
}

/// `top / bottom` times ten to the `power`, as a float.
pub fn quotient(top: &BigInt, bottom: &BigInt, power: i32) -> f64 {
    // A decimal digit for every three bits of the divisor leaves the quotient more than a float holds.
    let extra = 20 + bottom.bits() as u32 / 3;
    let digits: BigInt = top * BigInt::from(10).pow(extra) / bottom;
    format!("{digits}e{}", power - extra as i32)
        .parse()
        .expect("a number")
}
