use boxwood_interval::{Interval, tight};
use fastrand::Rng;

use crate::sample::{INF, double, interval};

#[test]
fn bounds_that_hold_no_real_give_the_empty_interval() {
    for (lo, hi) in [
        (1.0, 0.0),
        (f64::NAN, 1.0),
        (0.0, f64::NAN),
        (INF, INF),
        (-INF, -INF),
    ] {
        assert_eq!(Interval::new(lo, hi), Interval::EMPTY);
    }
    assert!(Interval::point(INF).is_empty() && !Interval::ENTIRE.contains(INF));
    assert_eq!(Interval::from_mid_rad(f64::NAN, 1.0), Interval::ENTIRE);
    assert_eq!(Interval::ONE.inflate(f64::NAN), Interval::ENTIRE);
    let empty = Interval::EMPTY;
    assert!(
        [
            empty.mid(),
            empty.rad(),
            empty.width(),
            empty.mag(),
            empty.mig()
        ]
        .iter()
        .all(|x| x.is_nan())
    );
    assert!(!empty.is_point() && !empty.is_bounded() && !empty.intersects(Interval::ENTIRE));
}

#[test]
fn measures_and_relations_agree_with_the_bounds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (x, y, t) = (interval(&mut rng), interval(&mut rng), double(&mut rng));
        let (lo, hi) = (x.lo(), x.hi());
        assert!(x.contains(x.mid()), "{x:?}");
        assert!(
            x.is_subset_of(Interval::from_mid_rad(x.mid(), x.rad())),
            "{x:?}"
        );
        assert_eq!(x.width(), tight::sub(x, x).hi());
        assert_eq!(x.mag(), lo.abs().max(hi.abs()));
        assert_eq!(x.mig(), 0f64.clamp(lo, hi).abs());
        assert_eq!(x.contains(t), lo <= t && t <= hi);
        assert_eq!(x.is_bounded(), lo.is_finite() && hi.is_finite());
        assert_eq!(x.is_subset_of(y), y.lo() <= lo && hi <= y.hi());
        assert_eq!(x.is_interior_to(y), y.lo() < lo && hi < y.hi());
        assert_eq!(
            x.intersect(y),
            Interval::new(lo.max(y.lo()), hi.min(y.hi()))
        );
        assert_eq!(x.intersects(y), !x.intersect(y).is_empty());
        assert_eq!(x.hull(y), Interval::new(lo.min(y.lo()), hi.max(y.hi())));
        assert_eq!([x.hull(Interval::EMPTY), Interval::EMPTY.hull(x)], [x, x]);
    }
}
