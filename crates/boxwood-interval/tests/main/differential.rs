//! Whole intervals against inari.

use boxwood_interval::{Binary, Interval, Unary, inari, tight};
use fastrand::Rng;

use crate::exact;
use crate::sample::{allowed_excess, excess, interval};

#[track_caller]
fn compare(name: &str, n: i32, ours: Interval, theirs: inari::Interval, operands: [Interval; 2]) {
    let tightest = Interval::from(theirs);
    let close = excess(ours, tightest) <= allowed_excess(name, tightest, n);
    assert!(
        tightest.is_subset_of(ours) && close,
        "{name} {operands:?} {n}: {ours:?} {tightest:?}"
    );
}

#[test]
fn conversions_lose_nothing() {
    let mut rng = Rng::with_seed(1);
    for x in (0..1000).map(|_| interval(&mut rng)) {
        let theirs = inari::Interval::from(x);
        assert_eq!(
            (theirs.inf(), theirs.sup(), theirs.into()),
            (x.lo(), x.hi(), x)
        );
    }
    assert!(inari::Interval::from(Interval::EMPTY).is_empty());
    assert!(Interval::from(inari::Interval::EMPTY).is_empty());
    assert_eq!(Interval::PI, inari::Interval::PI.into());
}

#[test]
fn every_operation_encloses_inaris_result_closely() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..10_000 {
        let operands @ [x, y] = [interval(&mut rng), interval(&mut rng)];
        let ([u, v], n) = (operands.map(inari::Interval::from), rng.i32(-9..=9));
        let unary = [
            u.sqrt(),
            u.recip(),
            u.exp(),
            u.ln(),
            u.sin(),
            u.cos(),
            u.tan(),
            u.asin(),
            u.acos(),
            u.atan(),
            u.sinh(),
            u.cosh(),
            u.tanh(),
            u.asinh(),
            u.acosh(),
            u.atanh(),
            u.abs(),
            u.sign(),
            u.floor(),
            u.ceil(),
            u.log2(),
            u.log10(),
        ];
        // inari lacks the functions that come after these.
        for (function, theirs) in Unary::ALL.iter().copied().zip(unary) {
            let ours = function.eval(x);
            // inari counts turns with a double-precision π, so it can see an extremum or a pole
            // that is not there. Arbitrary precision settles those cases.
            let circular = matches!(function, Unary::Sin | Unary::Cos | Unary::Tan);
            let theirs = if circular && !Interval::from(theirs).is_subset_of(ours) {
                exact::circular(function, x).into()
            } else {
                theirs
            };
            compare(function.name(), 0, ours, theirs, operands);
        }
        for (function, theirs) in [
            (Binary::Div, u / v),
            (Binary::Pow, u.pow(v)),
            (Binary::Min, u.min(v)),
            (Binary::Max, u.max(v)),
            (Binary::Atan2, u.atan2(v)),
        ] {
            compare(function.name(), 0, function.eval(x, y), theirs, operands);
        }
        compare("add", 0, x + y, u + v, operands);
        compare("mul", 0, x * y, u * v, operands);
        compare("powi", n, x.powi(n), u.powi(n), operands);
        for (ours, theirs) in x.div_two_piece(y).into_iter().zip(v.mul_rev_to_pair(u)) {
            compare("div", 0, ours, theirs, operands);
        }
        assert_eq!(
            [
                tight::add(x, y),
                tight::sub(x, y),
                tight::mul(x, y),
                tight::div(x, y),
                tight::sqrt(x),
                tight::powi(x, n)
            ],
            [u + v, u - v, u * v, u / v, u.sqrt(), u.powi(n)].map(Interval::from),
            "{operands:?} {n}"
        );
    }
}
