//! The special functions in arbitrary precision, from their power series and asymptotic series.

use std::sync::LazyLock;

use crate::exact::{Big, with_bits};

/// Enough for 128 bits to survive the worst cancellation below.
const BITS: usize = 256;

fn big(x: impl Into<f64>) -> Big {
    with_bits(x.into(), BITS)
}

fn size(x: &Big) -> Big {
    if *x < big(0) { -x } else { x.clone() }
}

static PI: LazyLock<Big> = LazyLock::new(|| big(1).atan() * big(4));
static EULER: LazyLock<Big> = LazyLock::new(|| -digamma(1.0));

/// B₀ to B₃₂, from `Σ C(n + 1, k) Bₖ = 0`.
static BERNOULLI: LazyLock<Vec<Big>> = LazyLock::new(|| {
    let mut numbers = vec![big(1)];
    for n in 1..=32 {
        let (mut sum, mut binomial) = (big(0), big(1));
        for (k, number) in (0..).zip(&numbers) {
            sum += &binomial * number;
            binomial = binomial * big(n + 1 - k) / big(k + 1);
        }
        numbers.push(-sum / big(n + 1));
    }
    numbers
});

/// The terms that start with `first` and go on by `ratio(k)`, while they matter. An asymptotic
/// series is used only where its terms get that small.
fn terms(first: Big, ratio: impl Fn(f64) -> Big) -> Vec<Big> {
    let negligible = size(&first) >> 130;
    let mut terms = vec![first];
    for k in 1..1000 {
        let next = &terms[terms.len() - 1] * ratio(k.into());
        if size(&next) <= negligible {
            return terms;
        }
        terms.push(next);
    }
    panic!("the series diverges");
}

fn sum(terms: impl IntoIterator<Item = Big>) -> Big {
    terms.into_iter().fold(big(0), |sum, term| sum + term)
}

pub(crate) fn erf(x: f64) -> Big {
    if x.abs() > 10.0 {
        return erf(10f64.copysign(x));
    }
    let square = big(x) * big(x);
    let series = terms(big(2.0 * x), |k| &square / big(k + 0.5));
    sum(series) * (-square).exp() / PI.sqrt()
}

pub(crate) fn erfc(x: f64) -> Big {
    if x <= 10.0 {
        return big(1) - erf(x);
    }
    // From here on the value is below every double.
    let x = big(x.min(28.0));
    let square = &x * &x;
    let series = terms(big(1) / x, |k| big(0.5 - k) / &square);
    sum(series) * (-square).exp() / PI.sqrt()
}

/// `x, x + 1, …` while they are too small for Stirling's series, and the first that is not.
fn shifted(mut x: Big) -> (Vec<Big>, Big) {
    let mut passed = Vec::new();
    while x < big(50) {
        passed.push(x.clone());
        x += big(1);
    }
    (passed, x)
}

/// `Σ B₂ₖ / (divisor(2k) z²ᵏ)`.
fn stirling(z: &Big, divisor: impl Fn(f64) -> f64) -> Big {
    let mut power = big(1);
    sum((2..=32u8).step_by(2).map(|n| {
        power = &power * z * z;
        &BERNOULLI[usize::from(n)] / (big(divisor(n.into())) * &power)
    }))
}

/// An angle with the sine and cosine of `πx`, up to a common sign.
fn angle(x: f64) -> Big {
    &*PI * big(x - x.round())
}

pub(crate) fn lgamma(x: f64) -> Big {
    let positive = |x| {
        let (passed, z) = shifted(x);
        let product = passed.into_iter().fold(big(1), |product, t| product * t);
        let factor = (&*PI * big(2)).sqrt() / product;
        (&z - big(0.5)) * z.ln() - &z + factor.ln() + &z * stirling(&z, |n| n * (n - 1.0))
    };
    if x > 0.0 {
        positive(big(x))
    } else {
        (&*PI / size(&angle(x).sin())).ln() - positive(big(1) - big(x))
    }
}

pub(crate) fn gamma(x: f64) -> Big {
    let negative = x < 0.0 && x.floor() % 2.0 != 0.0;
    lgamma(x).clamp(big(-800), big(800)).exp() * big(if negative { -1 } else { 1 })
}

pub(crate) fn digamma(x: f64) -> Big {
    let positive = |x| {
        let (passed, z) = shifted(x);
        z.ln() - big(0.5) / &z - stirling(&z, |n| n) - sum(passed.iter().map(|t| big(1) / t))
    };
    if x > 0.0 {
        positive(big(x))
    } else {
        positive(big(1) - big(x)) - &*PI * angle(x).cos() / angle(x).sin()
    }
}

pub(crate) fn trigamma(x: f64) -> Big {
    let positive = |x| {
        let (passed, z) = shifted(x);
        let tail = (big(1) + big(0.5) / &z + stirling(&z, |_| 1.0)) / &z;
        tail + sum(passed.iter().map(|t| big(1) / (t * t)))
    };
    if x > 0.0 {
        positive(big(x))
    } else {
        (&*PI / angle(x).sin()).sqr() - positive(big(1) - big(x))
    }
}

/// From here on Hankel's expansion is accurate enough.
const FAR: f64 = 50.0;

/// `Jₙ(x)` and `Yₙ(x)` by Hankel's expansion.
fn hankel(n: u32, x: f64) -> [Big; 2] {
    let mu = f64::from(4 * n * n);
    let series = terms(big(1), |k| {
        big(mu - (2.0 * k - 1.0).powi(2)) / (big(8.0 * k) * big(x))
    });
    let every_fourth = |start| sum(series.iter().skip(start).step_by(4).cloned());
    let [p, q] = [0, 1].map(|start| every_fourth(start) - every_fourth(start + 2));
    // The phase is x - π/4 - nπ/2. Subtracting would lose it when x is huge.
    let (sin, cos) = (big(x).sin(), big(x).cos());
    let (sin, cos) = (0..n).fold((&sin - &cos, &sin + &cos), |(sin, cos), _| (-cos, sin));
    [&p * &cos - &q * &sin, p * sin + q * cos].map(|wave| wave / (&*PI * big(x)).sqrt())
}

fn terms_of_j(n: u32, x: f64) -> Vec<Big> {
    let half = big(x) / big(2);
    let first = (1..=n).fold(big(1), |term, k| term * &half / big(k));
    terms(first, |k| -half.sqr() / big(k * (k + f64::from(n))))
}

pub(crate) fn besselj(n: u32, x: f64) -> Big {
    match x {
        ..0.0 => besselj(n, -x) * big(if n.is_multiple_of(2) { 1 } else { -1 }),
        ..FAR => sum(terms_of_j(n, x)),
        _ => hankel(n, x)[0].clone(),
    }
}

pub(crate) fn bessely(n: u32, x: f64) -> Big {
    if x >= FAR {
        return hankel(n, x)[1].clone();
    }
    let half = big(x) / big(2);
    let factorial = |k: u32| big((1..=k).product::<u32>());
    let power = |k: u32| (0..k).fold(big(1), |power, _| power * &half);
    let pole = sum((0..n).map(|k| factorial(n - k - 1) / factorial(k) * power(2 * k))) / power(n);
    // The weight of term k is 2 (γ + ln x/2) less the harmonic numbers of k and of n + k.
    let mut weight = big(2) * (&*EULER + half.ln()) - sum((1..=n).map(|k| big(1) / big(k)));
    let series = (1..).zip(terms_of_j(n, x)).map(|(k, term)| {
        let weighted = term * &weight;
        weight -= big(1) / big(k) + big(1) / big(n + k);
        weighted
    });
    (sum(series) - pole) / &*PI
}
