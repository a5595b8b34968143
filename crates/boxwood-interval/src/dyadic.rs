//! Exact comparisons of doubles with products, powers and decimals, for correct rounding.

use std::cmp::Ordering;

/// `|x|` as an integer times a power of two.
pub(crate) fn decompose(x: f64) -> (u64, i64) {
    let bits = x.abs().to_bits();
    let fraction = bits & ((1 << 52) - 1);
    match (bits >> 52) as i64 {
        0 => (fraction, -1074),
        biased => (fraction | 1 << 52, biased - 1075),
    }
}

/// Compares the exact `a · b` with `c`. All three must be finite.
pub(crate) fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    let sign = |x: f64| i8::from(x > 0.0) - i8::from(x < 0.0);
    if sign(a) * sign(b) != sign(c) || c == 0.0 {
        return (sign(a) * sign(b)).cmp(&sign(c));
    }
    let key = |integer: u128, exponent: i64| {
        let shift = integer.leading_zeros();
        (exponent - i64::from(shift), integer << shift)
    };
    let [(ma, ea), (mb, eb), (mc, ec)] = [a, b, c].map(decompose);
    let order = key(u128::from(ma) * u128::from(mb), ea + eb).cmp(&key(mc.into(), ec));
    if c > 0.0 { order } else { order.reverse() }
}

/// Compares `digits × 10^exponent`, which must be positive, with a finite `x ≥ 0`.
pub(crate) fn compare_decimal(digits: &str, exponent: i32, x: f64) -> Ordering {
    if x == 0.0 {
        return Ordering::Greater;
    }
    let (integer, x) = (Dyadic::from_digits(digits), Dyadic::from(x));
    let scale = || Dyadic::from_digits("10").pow(exponent.unsigned_abs(), usize::MAX, false);
    match exponent {
        0 => integer.compare(&x),
        1.. => integer.mul(&scale()).compare(&x),
        _ => integer.compare(&x.mul(&scale())),
    }
}

/// The doubles at or next below and above `xⁿ`, for `x` in [0, ∞] and `n ≠ 0`.
pub(crate) fn power(x: f64, n: i32) -> (f64, f64) {
    if x == 0.0 || x.is_infinite() {
        let limit = if (x == 0.0) == (n > 0) {
            0.0
        } else {
            f64::INFINITY
        };
        return (limit, limit);
    }
    // Ziv's strategy. It ends because with enough digits nothing is rounded at all.
    let (mut digits, guess) = (4, x.powf(n.into()));
    loop {
        let [below, above] = [false, true].map(|up| {
            Dyadic::from(x)
                .pow(n.unsigned_abs(), digits, up)
                .round(n < 0, guess)
        });
        if below == above {
            return below;
        }
        digits *= 2;
    }
}

/// A positive number: little-endian digits in base 2³², the last nonzero, times 2^(32·`shift`).
#[derive(Clone)]
struct Dyadic {
    digits: Vec<u32>,
    shift: i64,
}

impl From<f64> for Dyadic {
    fn from(x: f64) -> Self {
        let (integer, exponent) = decompose(x);
        let aligned = u128::from(integer) << exponent.rem_euclid(32);
        let digits = (0..3).map(|i| (aligned >> (32 * i)) as u32).collect();
        Self::trimmed(digits, exponent.div_euclid(32))
    }
}

impl Dyadic {
    /// Reads a positive decimal integer by Horner's rule, nine digits at a time.
    fn from_digits(text: &str) -> Self {
        let mut digits: Vec<u32> = Vec::new();
        for chunk in text.as_bytes().chunks(9) {
            let scale = 10u64.pow(chunk.len() as u32);
            let mut carry = chunk
                .iter()
                .fold(0, |n, byte| 10 * n + u64::from(byte - b'0'));
            digits.push(0);
            for digit in &mut digits {
                let sum = u64::from(*digit) * scale + carry;
                (*digit, carry) = (sum as u32, sum >> 32);
            }
        }
        Self::trimmed(digits, 0)
    }

    fn trimmed(mut digits: Vec<u32>, shift: i64) -> Self {
        while digits.last() == Some(&0) {
            digits.pop();
        }
        Self { digits, shift }
    }

    fn mul(&self, other: &Self) -> Self {
        let mut digits = vec![0; self.digits.len() + other.digits.len()];
        for (i, &a) in self.digits.iter().enumerate() {
            let mut carry = 0;
            for (digit, &b) in digits[i..].iter_mut().zip(&other.digits) {
                let sum = u64::from(a) * u64::from(b) + u64::from(*digit) + carry;
                (*digit, carry) = (sum as u32, sum >> 32);
            }
            digits[i + other.digits.len()] = carry as u32;
        }
        Self::trimmed(digits, self.shift + other.shift)
    }

    /// Keeps `count` leading digits, rounding down or `up`.
    fn shortened(mut self, count: usize, up: bool) -> Self {
        let excess = self.digits.len().saturating_sub(count);
        let mut carry = self.digits.drain(..excess).any(|digit| digit != 0) && up;
        self.digits.push(0);
        for digit in &mut self.digits {
            (*digit, carry) = digit.overflowing_add(carry.into());
        }
        Self::trimmed(self.digits, self.shift + excess as i64)
    }

    fn pow(&self, n: u32, count: usize, up: bool) -> Self {
        (0..n.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power);
            let next = if n >> bit & 1 == 1 {
                square.mul(self)
            } else {
                square
            };
            next.shortened(count, up)
        })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let top = |x: &Self| x.shift + x.digits.len() as i64;
        let length = self.digits.len().max(other.digits.len());
        let digit = |x: &Self, i| x.digits.iter().nth_back(i).copied().unwrap_or(0);
        let digits = || {
            (0..length)
                .map(|i| digit(self, i))
                .cmp((0..length).map(|i| digit(other, i)))
        };
        top(self).cmp(&top(other)).then_with(digits)
    }

    /// The doubles at or next below and above this number, or its `reciprocal`. The `guess` only
    /// says where to look first.
    fn round(&self, reciprocal: bool, guess: f64) -> (f64, f64) {
        let one = Self::from(1.0);
        // Positive doubles are ordered like their bits, so bisect those.
        let (mut below, mut above) = (0, f64::INFINITY.to_bits());
        let mut probes = [guess, guess.next_up(), guess.next_down()]
            .into_iter()
            .map(f64::to_bits);
        while above - below > 1 {
            let probe = probes.find(|&bits| below < bits && bits < above);
            let middle = probe.unwrap_or(below.midpoint(above));
            let x = Self::from(f64::from_bits(middle));
            match if reciprocal {
                x.mul(self).compare(&one)
            } else {
                x.compare(self)
            } {
                Ordering::Less => below = middle,
                Ordering::Equal => (below, above) = (middle, middle),
                Ordering::Greater => above = middle,
            }
        }
        (f64::from_bits(below), f64::from_bits(above))
    }
}
