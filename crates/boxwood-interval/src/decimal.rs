//! Exact decimal input and outward-rounded output.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use crate::Interval;
use crate::dyadic::compare_decimal;

/// The text given to [`Interval::from_decimal`] is not a decimal number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a decimal number such as 12, -0.5 or 1.5e-3")]
pub struct ParseError {
    text: String,
}

/// The magnitude `0.d₁d₂… × 10^exponent`. The digits have no leading or trailing zeros.
struct Decimal {
    exponent: i64,
    digits: String,
}

impl Decimal {
    /// Reads an unsigned number.
    fn parse(text: &str) -> Option<Self> {
        let all_digits = |s: &str| !s.is_empty() && s.bytes().all(|b| b.is_ascii_digit());
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (negative, exponent) = split_sign(exponent);
        let digits = [whole, fraction].concat();
        if !all_digits(&digits) || !all_digits(exponent) {
            return None;
        }
        // No text is long enough to bring a larger exponent back into the range of doubles.
        let size = exponent.parse().unwrap_or(i64::MAX).min(i64::MAX / 4);
        Some(Self::new(
            &digits,
            whole.len() as i64 + if negative { -size } else { size },
        ))
    }

    fn new(digits: &str, exponent: i64) -> Self {
        let significant = digits.trim_start_matches('0');
        let leading_zeros = (digits.len() - significant.len()) as i64;
        Self {
            exponent: exponent - leading_zeros,
            digits: significant.trim_end_matches('0').to_owned(),
        }
    }

    /// The magnitude of a finite double, none of which has more than 767 significant digits.
    fn exact(x: f64) -> Self {
        Self::parse(&format!("{:.767e}", x.abs())).expect("a finite double prints as a decimal")
    }

    /// The nearest finite double, and how this number compares with it.
    fn nearest(&self) -> (f64, Ordering) {
        if self.digits.is_empty() {
            return (0.0, Ordering::Equal);
        }
        // Dropping digits past any double's last moves the value across no double, and nor does
        // limiting an exponent that is far out of range.
        let digits = &self.digits[..self.digits.len().min(800)];
        let exponent = self.exponent.clamp(-400, 400) as i32;
        let nearest: f64 = format!("0.{digits}e{exponent}")
            .parse()
            .expect("a decimal reads as a double");
        let nearest = nearest.min(f64::MAX);
        let order = compare_decimal(digits, exponent - digits.len() as i32, nearest);
        // The last digit is not zero, so dropping any leaves less.
        (nearest, order.then(self.digits.len().cmp(&digits.len())))
    }

    /// Keeps `count ≥ 1` significant digits, rounding towards zero or `away` from it.
    fn rounded(self, count: usize, away: bool) -> Self {
        let Some(kept) = self
            .digits
            .get(..count)
            .filter(|_| count < self.digits.len())
        else {
            return self;
        };
        if !away {
            return Self::new(kept, self.exponent);
        }
        let mut digits = kept.trim_end_matches('9').to_owned();
        match digits.pop() {
            Some(last) => digits.push(char::from(last as u8 + 1)),
            None => return Self::new("1", self.exponent + 1),
        }
        Self::new(&digits, self.exponent)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, point) = (self.digits.as_str(), self.exponent.unsigned_abs() as usize);
        match self.exponent {
            _ if digits.is_empty() => f.write_char('0'),
            -4..=0 => write!(f, "0.{}{digits}", "0".repeat(point)),
            1..=9 if digits.len() <= point => write!(f, "{digits:0<point$}"),
            1..=9 => write!(f, "{}.{}", &digits[..point], &digits[point..]),
            _ if digits.len() == 1 => write!(f, "{digits}e{}", self.exponent - 1),
            _ => write!(f, "{}.{}e{}", &digits[..1], &digits[1..], self.exponent - 1),
        }
    }
}

/// Whether `text` starts with a minus, and what follows any sign.
fn split_sign(text: &str) -> (bool, &str) {
    (
        text.starts_with('-'),
        text.strip_prefix(['+', '-']).unwrap_or(text),
    )
}

impl Interval {
    /// The tightest interval around a decimal number such as `12`, `-.5` or `1.5e-3`.
    ///
    /// ```
    /// use boxwood_interval::Interval;
    ///
    /// assert_eq!(Interval::from_decimal("0.1")?, Interval::new(0.1_f64.next_down(), 0.1));
    /// assert_eq!(Interval::from_decimal("0.25")?, Interval::point(0.25));
    /// assert_eq!(Interval::from_decimal("1e999")?, Interval::new(f64::MAX, f64::INFINITY));
    /// # Ok::<(), boxwood_interval::ParseError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// On any other text, `inf` and `nan` included.
    pub fn from_decimal(text: &str) -> Result<Self, ParseError> {
        let (negative, unsigned) = split_sign(text);
        let value = Decimal::parse(unsigned).ok_or_else(|| ParseError {
            text: text.to_owned(),
        })?;
        let (nearest, order) = value.nearest();
        let size = match order {
            Ordering::Less => Self::new(nearest.next_down(), nearest),
            Ordering::Equal => Self::point(nearest),
            Ordering::Greater => Self::new(nearest, nearest.next_up()),
        };
        Ok(if negative { -size } else { size })
    }
}

/// A bound to `digits` significant digits, rounded down or `up`.
fn bound(x: f64, digits: usize, up: bool) -> String {
    let sign = if x < 0.0 { "-" } else { "" };
    if x.is_infinite() {
        return format!("{sign}inf");
    }
    format!(
        "{sign}{}",
        Decimal::exact(x).rounded(digits, up == (x > 0.0))
    )
}

/// Prints `[lo, hi]` rounded outward, so the text encloses the interval. The precision counts
/// significant digits and is 17 by default.
///
/// ```
/// use boxwood_interval::Interval;
///
/// assert_eq!(format!("{:.4}", Interval::PI), "[3.141, 3.142]");
/// assert_eq!(format!("{:.2}", Interval::new(-1.234e-20, f64::INFINITY)), "[-1.3e-20, inf]");
/// assert_eq!(Interval::EMPTY.to_string(), "[empty]");
/// ```
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(17).max(1);
        let text = if self.is_empty() {
            "[empty]".to_owned()
        } else {
            format!(
                "[{}, {}]",
                bound(self.lo(), digits, false),
                bound(self.hi(), digits, true)
            )
        };
        // `Formatter::pad` would cut the text to the precision.
        let spare = f.width().unwrap_or(0).saturating_sub(text.len());
        let before = match f.align() {
            Some(fmt::Alignment::Right) => spare,
            Some(fmt::Alignment::Center) => spare / 2,
            _ => 0,
        };
        let fill = f.fill().to_string();
        write!(
            f,
            "{}{text}{}",
            fill.repeat(before),
            fill.repeat(spare - before)
        )
    }
}

/// Prints bounds that read back as the same doubles.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            f.write_str("[empty]")
        } else {
            write!(f, "[{:?}, {:?}]", self.lo(), self.hi())
        }
    }
}
