use boxwood_interval::{Binary, Interval, IntervalUnion, Unary, tight};
use fastrand::Rng;

use crate::sample::{double, interval, member};

/// A union, and one of its members.
fn planted(rng: &mut Rng) -> (IntervalUnion, f64) {
    let home = interval(rng);
    let others: IntervalUnion = (0..rng.u32(..12))
        .map(|_| Interval::from_mid_rad(double(rng), 0.01))
        .collect();
    (others.union(&home.into()), member(rng, home))
}

#[track_caller]
fn assert_meets(union: IntervalUnion, value: Interval) {
    let pieces = union.pieces();
    assert!(
        pieces.len() <= IntervalUnion::MAX_PIECES && pieces.is_sorted_by(|a, b| a.hi() < b.lo())
    );
    assert!(
        value.is_empty() || pieces.iter().any(|piece| piece.intersects(value)),
        "{union:?} {value:?}"
    );
}

#[test]
fn a_planted_point_survives() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let ((x, a), (y, b), n) = (planted(&mut rng), planted(&mut rng), rng.i32(-4..=4));
        let (p, q) = (Interval::point(a), Interval::point(b));
        assert_meets(x + y, tight::add(p, q));
        assert_meets(x - y, tight::sub(p, q));
        assert_meets(x * y, tight::mul(p, q));
        assert_meets(x / y, tight::div(p, q));
        assert_meets(x.intersect(&y.union(&p.into())), p);
        assert_meets(IntervalUnion::from(p * q).div_relational(&y), p);
        assert_meets(x.powi(n), p.powi(n));
        assert!(p.powi(n).is_empty() || x.reverse_powi(n, &p.powi(n).into()).contains(a));
        for &function in Unary::ALL {
            let value = function.eval(p);
            assert_meets(x.eval(function), value);
            assert!(value.is_empty() || x.reverse(function, &value.into()).contains(a));
        }
        for &function in Binary::ALL {
            let value = function.eval(p, q);
            assert_meets(x.eval_binary(function, &y), value);
            let (x, y) = x.reverse_binary(function, &y, &value.into());
            assert!(value.is_empty() || (x.contains(a) && y.contains(b)));
        }
    }
}

#[test]
fn gaps_show_at_poles_jumps_and_branches() {
    let of = |lo, hi| IntervalUnion::from(Interval::new(lo, hi));
    let shown = |union: IntervalUnion| format!("{union:.2}");
    assert_eq!(
        shown(of(1.0, 2.0).eval(Unary::Tan)),
        "[-inf, -2.1] ∪ [1.5, inf]"
    );
    assert_eq!(
        shown(of(-0.5, 1.5).eval(Unary::Floor)),
        "[-1, -1] ∪ [0, 0] ∪ [1, 1]"
    );
    assert_eq!(shown(of(-3.0, 3.0).powi(-1)), "[-inf, -0.33] ∪ [0.33, inf]");
    assert_eq!(
        shown(of(-9.0, 9.0).reverse_powi(2, &of(2.0, 3.0))),
        "[-1.8, -1.4] ∪ [1.4, 1.8]"
    );
    assert_eq!(
        shown(of(0.0, 7.0).reverse(Unary::Sin, &of(0.5, 0.5))),
        "[0.52, 0.53] ∪ [2.6, 2.7] ∪ [6.8, 6.9]"
    );
    assert_eq!(
        shown(of(-1.0, 1.0).eval_binary(Binary::Atan2, &of(-2.0, -1.0))),
        "[-3.2, -2.3] ∪ [2.3, 3.2]"
    );
    assert_eq!(shown(of(-2.0, -1.0).eval(Unary::Sqrt)), "[empty]");
}

#[test]
fn the_narrowest_gaps_are_filled_first() {
    let mut squares: IntervalUnion = (0..10).map(|i| Interval::point(f64::from(i * i))).collect();
    assert_eq!(
        squares.pieces()[..2],
        [Interval::new(0.0, 4.0), Interval::point(9.0)]
    );
    let finer = squares;
    squares.coarsen(2);
    assert_eq!(
        squares.gaps().collect::<Vec<_>>(),
        [Interval::new(64.0, 81.0)]
    );
    assert!(finer.is_subset_of(&squares) && !squares.is_subset_of(&finer));
    squares.coarsen(0);
    assert_eq!(squares, finer.hull().into());
}
