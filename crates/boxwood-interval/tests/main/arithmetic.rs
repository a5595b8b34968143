use boxwood_interval::{Interval, Scale, round, tight};
use fastrand::Rng;

use crate::exact::{Big, enclose, with_bits};
use crate::sample::{INF, allowed_excess, double, excess, interval, member};

/// Wide enough that sums and products of doubles are exact, and no quotient passes for exact.
fn wide(x: f64) -> Big {
    with_bits(x, 2200)
}

type Op<T> = fn(T, T) -> T;

/// A name; the exact, fast and tight operation; and the scalar lower and upper bound.
type Family = (
    &'static str,
    Op<Big>,
    Op<Interval>,
    Op<Interval>,
    [Op<f64>; 2],
);

const OPERATIONS: [Family; 4] = [
    (
        "add",
        |a, b| a + b,
        |a, b| a + b,
        tight::add,
        [round::add_down, round::add_up],
    ),
    (
        "sub",
        |a, b| a - b,
        |a, b| a - b,
        tight::sub,
        [round::sub_down, round::sub_up],
    ),
    (
        "mul",
        |a, b| a * b,
        |a, b| a * b,
        tight::mul,
        [round::mul_down, round::mul_up],
    ),
    (
        "div",
        |a, b| a / b,
        |a, b| a / b,
        tight::div,
        [round::div_down, round::div_up],
    ),
];

#[test]
fn operations_hold_the_exact_result_and_keep_its_sign() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        let (a, b) = (member(&mut rng, x), member(&mut rng, y));
        for (name, exact, fast, tight, [down, up]) in OPERATIONS {
            let (fast, tightest) = (fast(x, y), tight(x, y));
            assert!(
                tightest.is_subset_of(fast) && excess(fast, tightest) <= 1,
                "{name} {x:?} {y:?}"
            );
            assert_eq!(
                (fast.lo() < 0.0, fast.hi() > 0.0),
                (tightest.lo() < 0.0, tightest.hi() > 0.0)
            );
            if name != "div" || b != 0.0 {
                let value = enclose(&exact(wide(a), wide(b)));
                assert_eq!(tight(a.into(), b.into()), value, "{name} {a:e} {b:e}");
                assert!(value.is_subset_of(tightest), "{name} {x:?} {y:?}");
                let bounds = Interval::new(down(a, b), up(a, b));
                assert!(
                    value.is_subset_of(bounds) && excess(bounds, value) <= 1,
                    "{name} {a:e} {b:e}"
                );
            }
        }
    }
}

#[test]
fn powers_and_roots_hold_the_exact_result() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let (x, n) = (interval(&mut rng), rng.i32(-9..=12));
        let (fast, tightest) = (x.powi(n), tight::powi(x, n));
        assert!(tightest.is_subset_of(fast), "{x:?} {n}");
        assert!(
            excess(fast, tightest) <= allowed_excess("powi", tightest, n),
            "{x:?} {n}"
        );
        assert_eq!(x.sqr(), x.powi(2));
        let a = member(&mut rng, x);
        if a != 0.0 {
            let value = enclose(&wide(a).powi(n.into()));
            assert_eq!(tight::powi(a.into(), n), value, "{a:e} {n}");
            assert!(value.is_subset_of(tightest), "{x:?} {n}");
        }
        assert_eq!(
            tight::sqrt(a.abs().into()),
            enclose(&wide(a.abs()).sqrt()),
            "{a:e}"
        );
    }
}

#[test]
fn extreme_exponents_neither_hang_nor_lose_the_value() {
    let near_one = Interval::point(1f64.next_up());
    for n in [i32::MIN, i32::MAX] {
        let value = tight::powi(near_one, n);
        assert!((value - (f64::from(n) * f64::EPSILON).exp()).mag() < 1e-15);
        assert!(value.is_subset_of(near_one.powi(n)));
    }
    assert_eq!(
        tight::powi(2.0.into(), i32::MAX),
        Interval::new(f64::MAX, INF)
    );
    assert_eq!(
        Interval::point(0.5).powi(1080),
        Interval::new(0.0, f64::MIN_POSITIVE)
    );
}

#[test]
fn a_scale_agrees_with_the_general_operations() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20_000 {
        let (c, x) = (interval(&mut rng), interval(&mut rng));
        let Some(scale) = Scale::new(c) else {
            assert!(c.contains(0.0) || !c.is_bounded());
            continue;
        };
        assert_eq!((scale.coefficient(), scale.apply(x)), (c, c * x));
        let (quotient, tightest) = (scale.unapply(x), tight::div(x, c));
        assert!(tightest.is_subset_of(quotient), "{x:?} {c:?}");
        if c.mig() > 1e-300 && c.mag() < 1e300 {
            assert!(excess(quotient, tightest) <= 4, "{x:?} {c:?}");
        }
        assert!(
            scale.apply(Interval::EMPTY).is_empty() && scale.unapply(Interval::EMPTY).is_empty()
        );
    }
    assert!(Scale::new(Interval::EMPTY).is_none());
}

#[test]
fn zeros_stay_exact_and_infinities_stay_outside() {
    let x = Interval::point(0.1);
    assert_eq!(x - x, Interval::ZERO);
    assert_eq!(Interval::ZERO * Interval::ENTIRE, Interval::ZERO);
    assert_eq!(
        Interval::new(0.0, 1.0) * Interval::new(1.0, INF),
        Interval::NON_NEGATIVE
    );
    assert_eq!(
        Interval::point(f64::MAX) * 2.0,
        Interval::new(f64::MAX, INF)
    );
    assert_eq!(
        Interval::point(f64::MIN) + f64::MIN,
        Interval::new(-INF, f64::MIN)
    );
    assert_eq!(
        Interval::point(-1e-200) * 1e-200,
        Interval::new(-f64::MIN_POSITIVE, 0.0)
    );
    assert_eq!(round::mul_up(0.0, INF), 0.0);
    assert!(round::mul_up(0.0, f64::NAN).is_nan());
}

#[test]
fn the_empty_interval_propagates() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let x = [Interval::ZERO, Interval::EMPTY]
            .get(rng.usize(..10))
            .copied()
            .unwrap_or(interval(&mut rng));
        let others: [Op<Interval>; 4] = [
            Interval::div_relational,
            Interval::div_total,
            Interval::intersect,
            |a, b| {
                a.div_two_piece(b)
                    .into_iter()
                    .fold(Interval::EMPTY, Interval::hull)
            },
        ];
        for op in OPERATIONS
            .into_iter()
            .flat_map(|family| [family.2, family.3])
            .chain(others)
        {
            for result in [op(x, Interval::EMPTY), op(Interval::EMPTY, x)] {
                assert!(result.lo().is_nan() && result.hi().is_nan());
            }
        }
        assert!(Interval::EMPTY.powi(rng.i32(-3..=3)).is_empty());
        assert!(Interval::EMPTY.inflate(double(&mut rng)).is_empty());
    }
}

/// Definition 5.11 and theorem 5.12 of Vu's thesis, whose last two sets must be swapped.
#[test]
fn the_three_divisions_nest() {
    let bounds = || (-2..=2).map(f64::from);
    let all = || bounds().flat_map(|lo| bounds().map(move |hi| Interval::new(lo, hi)));
    for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
        assert!((a / b).is_subset_of(a.div_relational(b)));
        assert!(a.div_relational(b).is_subset_of(a.div_total(b)));
        let [left, right] = a.div_two_piece(b);
        assert_eq!(left.hull(right), a.div_relational(b));
        assert!(right.is_empty() || left.hi() < right.lo());
    }
    // 0 = y·z with y in [0, 1] says nothing of z.
    let y = Interval::new(0.0, 1.0);
    assert_eq!(Interval::ZERO / y, Interval::ZERO);
    assert_eq!(Interval::ZERO.div_relational(y), Interval::ENTIRE);
    assert!(Interval::ONE.div_relational(y).lo() > 0.99);
    assert_eq!(Interval::ONE.div_total(y), Interval::ENTIRE);
}
