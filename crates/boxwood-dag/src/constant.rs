//! Real constants that remember which number they are.

mod multiple;

use std::ops::{Add, Mul, Neg, Sub};
use std::sync::atomic::{AtomicU64, Ordering};

use boxwood_interval::{Binary, Interval, ParseError, Regularity, Unary, tight};
use num_traits::{CheckedAdd, CheckedMul, One, Signed, Zero};

type Ratio = num_rational::Ratio<i128>;

/// One fixed real number, with an interval that holds it.
///
/// Rational arithmetic is exact while numerator and denominator fit in 120 bits, so `0.1 * 20` is
/// known to be the integer 2. Two constants are equal only if they are known to be the same number:
/// equal enclosures are not enough, since `0.1` and `0.10000000000000000001` share theirs.
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    enclosure: Interval,
    // The number is `factor` times the number that `symbol` stands for.
    factor: Ratio,
    symbol: u64,
}

const UNIT: u64 = 0;
const PI: u64 = 1;
static NEXT_SYMBOL: AtomicU64 = AtomicU64::new(2);

impl Constant {
    pub(crate) const ZERO: Self = Self::new(Interval::ZERO, 0, UNIT);
    pub(crate) const ONE: Self = Self::new(Interval::ONE, 1, UNIT);

    const fn new(enclosure: Interval, factor: i128, symbol: u64) -> Self {
        Self {
            enclosure,
            factor: Ratio::new_raw(factor, 1),
            symbol,
        }
    }

    /// The number π.
    pub fn pi() -> Self {
        Self::new(Interval::PI, 1, PI)
    }

    /// The exact value of a decimal numeral such as `0.1` or `-2.5e-3`.
    ///
    /// # Errors
    /// If the text is not a decimal numeral.
    pub fn decimal(text: &str) -> Result<Self, ParseError> {
        let enclosure = Interval::from_decimal(text)?;
        Ok(match decimal_ratio(text).filter(fits) {
            Some(factor) => Self {
                enclosure,
                factor,
                symbol: UNIT,
            },
            None => Self::unknown(enclosure),
        })
    }

    /// A fixed number of which only an enclosure is known.
    ///
    /// Returned boxes cover the solutions for any of its values, and proofs hold for every value.
    pub fn unknown(enclosure: Interval) -> Self {
        match enclosure
            .is_point()
            .then(|| binary_ratio(enclosure.lo()))
            .flatten()
        {
            Some(factor) => Self {
                enclosure,
                factor,
                symbol: UNIT,
            },
            None => Self::new(enclosure, 1, NEXT_SYMBOL.fetch_add(1, Ordering::Relaxed)),
        }
    }

    /// An interval that holds the number.
    pub fn enclosure(&self) -> Interval {
        self.enclosure
    }

    /// The number, if it is known to be an integer and fits.
    pub fn as_integer(&self) -> Option<i64> {
        self.as_ratio()
            .filter(Ratio::is_integer)?
            .to_integer()
            .try_into()
            .ok()
    }

    /// Whether nothing rules out that the number is an integer.
    pub(crate) fn may_be_integer(&self) -> bool {
        match self.as_ratio() {
            Some(ratio) => ratio.is_integer(),
            None => self.enclosure.lo().ceil() <= self.enclosure.hi(),
        }
    }

    /// The fraction by which the number is a multiple of its symbol.
    pub(crate) fn factor(&self) -> Self {
        Self::derived(Interval::ENTIRE, Some(self.factor), UNIT)
    }

    fn as_ratio(&self) -> Option<Ratio> {
        (self.symbol == UNIT).then_some(self.factor)
    }

    /// The result of an operation: `factor × symbol` if that is known, and within `enclosure` anyway.
    fn derived(enclosure: Interval, factor: Option<Ratio>, symbol: u64) -> Self {
        match factor.filter(fits) {
            Some(factor) if factor.is_zero() && !enclosure.is_empty() => Self::ZERO,
            Some(factor) if symbol == UNIT && !enclosure.is_point() => {
                let quotient = tight::div(enclose(*factor.numer()), enclose(*factor.denom()));
                Self {
                    enclosure: enclosure.intersect(quotient),
                    factor,
                    symbol,
                }
            }
            Some(factor) => Self {
                enclosure,
                factor,
                symbol,
            },
            None => Self::unknown(enclosure),
        }
    }

    /// The power, if it is proved to be defined.
    pub(crate) fn powi(self, exponent: i32) -> Option<Self> {
        if self.enclosure.is_empty() || (exponent < 0 && self.enclosure.contains(0.0)) {
            return None;
        }
        let exact = self.as_ratio().and_then(|base| {
            let base = if exponent < 0 { base.recip() } else { base };
            num_traits::checked_pow(base, exponent.unsigned_abs() as usize)
        });
        Some(Self::derived(
            tight::powi(self.enclosure, exponent),
            exact,
            UNIT,
        ))
    }

    /// The function's value, if it is proved to be defined.
    pub(crate) fn unary(self, function: Unary) -> Option<Self> {
        let x = self.enclosure;
        if x.is_empty() || function.regularity(x) < Regularity::Defined {
            return None;
        }
        let exact = self.as_ratio().and_then(|ratio| match function {
            Unary::Recip => Some(ratio.recip()),
            Unary::Abs => Some(ratio.abs()),
            Unary::Sign => Some(ratio.signum()),
            Unary::Floor => Some(ratio.floor()),
            Unary::Ceil => Some(ratio.ceil()),
            _ => None,
        });
        let enclosure = if function == Unary::Sqrt {
            tight::sqrt(x)
        } else {
            function.eval(x)
        };
        Some(Self::derived(enclosure, exact, UNIT))
    }

    /// The function's value, if it is proved to be defined.
    pub(crate) fn binary(self, function: Binary, other: Self) -> Option<Self> {
        let (a, b) = (self.enclosure, other.enclosure);
        if a.is_empty() || b.is_empty() || function.regularity(a, b) < Regularity::Defined {
            return None;
        }
        let exact = self
            .as_ratio()
            .zip(other.as_ratio())
            .and_then(|(a, b)| match function {
                Binary::Min => Some(a.min(b)),
                Binary::Max => Some(a.max(b)),
                _ => None,
            });
        Some(Self::derived(function.eval(a, b), exact, UNIT))
    }

    fn identity(&self) -> (i128, i128, u64) {
        if self.enclosure.is_point() {
            ((self.enclosure.lo() + 0.0).to_bits().into(), 0, UNIT)
        } else {
            (*self.factor.numer(), *self.factor.denom(), self.symbol)
        }
    }
}

/// Leaves room for the sums inside `floor` and `ceil`, and for negation.
fn fits(ratio: &Ratio) -> bool {
    ratio.numer().unsigned_abs() < 1 << 120 && ratio.denom().unsigned_abs() < 1 << 120
}

fn enclose(integer: i128) -> Interval {
    let near = integer as f64;
    match (near as i128).cmp(&integer) {
        std::cmp::Ordering::Less => Interval::new(near, near.next_up()),
        std::cmp::Ordering::Equal => Interval::point(near),
        std::cmp::Ordering::Greater => Interval::new(near.next_down(), near),
    }
}

fn binary_ratio(x: f64) -> Option<Ratio> {
    if x.fract() == 0.0 {
        return (x.abs() < 1e36).then(|| Ratio::from_integer(x as i128));
    }
    // A double with a fraction is below 2^52, and scaling by a power of two is exact.
    let scaled = x * (1u128 << 64) as f64;
    (scaled.fract() == 0.0).then(|| Ratio::new(scaled as i128, 1 << 64))
}

fn decimal_ratio(text: &str) -> Option<Ratio> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}")
        .parse::<i128>()
        .ok()
        .filter(|&d| d != i128::MIN)?;
    let exponent = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(fraction.len().try_into().ok()?)?;
    let scale = 10i128.checked_pow(exponent.unsigned_abs())?;
    if exponent < 0 {
        Some(Ratio::new(digits, scale))
    } else {
        digits.checked_mul(scale).map(Ratio::from_integer)
    }
}

impl From<f64> for Constant {
    /// The double's own value. A NaN or an infinity is no real number: it is defined nowhere.
    fn from(value: f64) -> Self {
        Self::unknown(Interval::point(value))
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Constant {}

impl std::hash::Hash for Constant {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Neg for Constant {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            enclosure: -self.enclosure,
            factor: -self.factor,
            ..self
        }
    }
}

impl Add for Constant {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.factor.is_zero() || other.factor.is_zero() {
            return if self.factor.is_zero() { other } else { self };
        }
        let factor = (self.symbol == other.symbol).then(|| self.factor.checked_add(&other.factor));
        Self::derived(
            tight::add(self.enclosure, other.enclosure),
            factor.flatten(),
            self.symbol,
        )
    }
}

impl Sub for Constant {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Constant {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (plain, rest) = if self.symbol == UNIT {
            (self, other)
        } else {
            (other, self)
        };
        if plain.symbol == UNIT && plain.factor.is_one() {
            return rest;
        }
        let factor = plain
            .as_ratio()
            .and_then(|ratio| ratio.checked_mul(&rest.factor));
        Self::derived(
            tight::mul(self.enclosure, other.enclosure),
            factor,
            rest.symbol,
        )
    }
}
