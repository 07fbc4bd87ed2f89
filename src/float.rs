//! The PDP-11's floating-point numbers, converted exactly from decimal.
//!
//! From the top: a sign, an exponent plus 200 (octal) in eight bits, and a fraction from a half up
//! to 1, without its leading bit.

use num_bigint::BigUint;

/// The fraction's bits in four words, the leading one included.
const PRECISION: u64 = 56;
const BIAS: i64 = 0o200;

/// Powers of ten beyond this are out of range whatever the digits.
const LARGEST_POWER: i64 = 40;

/// A decimal number: its digits, times ten to a power.
#[derive(Default)]
pub struct Decimal {
    pub is_negative: bool,
    pub digits: String,
    pub power: i64,
}

impl Decimal {
    /// The number in its first `count` words, from 1 to 4; `None` if it is out of range. Unless it
    /// is `cut`, the first bit that is dropped is added.
    pub fn words(&self, count: usize, cut: bool) -> Option<[u16; 4]> {
        let digits = self.digits.trim_start_matches('0');
        if digits.is_empty() {
            return Some([0; 4]);
        } else if self.power.saturating_add(digits.len() as i64).unsigned_abs()
            > LARGEST_POWER as u64
        {
            return None;
        }
        let ten_to = |power: i64| BigUint::from(10u8).pow(power.max(0) as u32);
        let (above, below) = (
            BigUint::parse_bytes(digits.as_bytes(), 10)? * ten_to(self.power),
            ten_to(-self.power),
        );
        // Scaled so that the quotient has more bits than are kept.
        let scale = below.bits() + PRECISION + 1;
        let quotient = (above << scale) / below;
        let kept = PRECISION - 16 * (4 - count as u64);
        let longer = u64::try_from(&quotient >> (quotient.bits() - kept - 1)).ok()?;
        let exponent = quotient.bits() as i64 - scale as i64 + BIAS;
        // The leading bit adds one to the exponent, and so does a carry out of the fraction.
        let fraction = (longer + u64::from(!cut)) >> 1 << (PRECISION - kept);
        let bits = (i128::from(exponent - 1) << (PRECISION - 1)) + i128::from(fraction);
        let bits = u64::try_from(bits)
            .ok()
            .filter(|bits| (1..=0o377).contains(&(bits >> (PRECISION - 1))))?;
        let bits = bits | u64::from(self.is_negative) << 63;
        Some([48, 32, 16, 0].map(|shift| (bits >> shift) as u16))
    }
}
