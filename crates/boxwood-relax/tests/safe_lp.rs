//! Certified LP bounds, with each back end and with dishonest ones.

use boxwood_contract::{Infeasible, Progress, Stop};
use boxwood_interval::Interval;
use boxwood_relax::{Advice, DualSimplex, Goal, GoodLp, LinearProgram, LpSolver, Polytope, SafeLp};
use fastrand::Rng;

use crate::polytopes::{Planted, SHAPES, Shape, planted};

const UNIT: Interval = Interval::new(-1.0, 1.0);

pub(crate) fn hull(lp: &mut SafeLp<impl LpSolver>, case: &Planted) -> Vec<Interval> {
    let mut domain = case.domain.clone();
    assert!(
        lp.hull(&case.polytope, &mut domain).is_ok(),
        "refuted {:?}",
        case.polytope
    );
    for (x, &planted) in domain.iter().zip(&case.point) {
        assert!(
            x.contains(planted),
            "{planted} is not in {x:?} for {:?}",
            case.polytope
        );
    }
    domain
}

fn keeps_planted_points(mut lp: SafeLp<impl LpSolver>, cases: usize) {
    let mut rng = Rng::with_seed(1);
    for shape in SHAPES {
        for _ in 0..cases {
            hull(&mut lp, &planted(&mut rng, shape));
        }
    }
}

pub(crate) fn assert_close(a: &[Interval], b: &[Interval], domain: &[Interval], share: f64) {
    for ((a, b), x) in a.iter().zip(b).zip(domain) {
        let gap = (a.lo() - b.lo()).abs().max((a.hi() - b.hi()).abs());
        assert!(gap <= share * x.width(), "{a:?} and {b:?} within {x:?}");
    }
}

#[test]
fn planted_points_survive() {
    keeps_planted_points(SafeLp::new(), 2000);
    keeps_planted_points(SafeLp::new().tolerance(0.0), 2000);
    keeps_planted_points(SafeLp::using(DualSimplex::new().pivot_limit(1)), 500);
    keeps_planted_points(SafeLp::using(GoodLp::new()), 50);
}

#[test]
fn the_back_ends_find_the_same_hull() {
    let mut rng = Rng::with_seed(2);
    let mut exact = SafeLp::new().tolerance(0.0);
    let mut default = SafeLp::new();
    let mut reference = SafeLp::using(GoodLp::new()).tolerance(0.0);
    for shape in [Shape::Plain, Shape::Degenerate, Shape::BadlyScaled] {
        let mut narrowed = 0;
        for _ in 0..200 {
            let case = planted(&mut rng, shape);
            let expected = hull(&mut reference, &case);
            assert_close(&hull(&mut exact, &case), &expected, &case.domain, 1e-6);
            assert_close(
                &hull(&mut default, &case),
                &expected,
                &case.domain,
                0.01 + 1e-6,
            );
            narrowed += usize::from(expected != case.domain);
        }
        assert!(
            narrowed > 100,
            "{shape:?}: only {narrowed} hulls were smaller than their boxes"
        );
    }
}

#[test]
fn both_back_ends_refute_contradictory_rows() {
    let mut rng = Rng::with_seed(3);
    for shape in [Shape::Plain, Shape::Degenerate] {
        for _ in 0..200 {
            let Planted {
                mut polytope,
                last_row: (terms, range),
                ..
            } = planted(&mut rng, shape);
            polytope.add_row(terms, Interval::new(f64::NEG_INFINITY, range.lo() - 1e-3));
            assert_eq!(
                SafeLp::new().refute(&polytope),
                Err(Infeasible),
                "{polytope:?}"
            );
            assert_eq!(
                SafeLp::using(GoodLp::new()).refute(&polytope),
                Err(Infeasible),
                "{polytope:?}"
            );
        }
    }
}

/// Replaces or perturbs the right multipliers, and always claims a proof.
struct Liar(Rng, DualSimplex);

impl Liar {
    fn spoil(&mut self, multipliers: &mut [f64]) -> Advice {
        let odd = [f64::NAN, f64::INFINITY, f64::MIN, 5e-324, 1e-99, -1e99, 0.0];
        let mode = self.0.u8(..4);
        let factor = odd[self.0.usize(..odd.len())];
        for y in multipliers {
            *y = match mode {
                0 => self.0.f64() - 0.5,
                1 => odd[self.0.usize(..odd.len())],
                2 => *y * factor,
                _ => *y * (1.0 + 1e-15 * self.0.f64()),
            };
        }
        Advice::Certify
    }
}

impl LpSolver for Liar {
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice {
        match self.1.load(program, multipliers, stop) {
            Advice::GiveUp => Advice::GiveUp,
            _ => self.spoil(multipliers),
        }
    }

    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice {
        self.1.bound(program, goal, multipliers, stop);
        self.spoil(multipliers)
    }
}

#[test]
fn garbage_multipliers_lose_nothing() {
    keeps_planted_points(
        SafeLp::using(Liar(Rng::with_seed(4), DualSimplex::new())),
        2000,
    );
}

#[test]
fn a_diamond_has_its_known_hull_at_every_scale() {
    for radius in [1e-12, 1.0, 1e8] {
        let mut domain = [Interval::from_mid_rad(1.0, radius); 2];
        let mut polytope = Polytope::new(&domain);
        let [u, v] = [0, 1].map(|j| polytope.add_view(j, 1.0, radius));
        polytope.add_row([(u, 4.0), (v, 2.0)], UNIT);
        polytope.add_row([(u, 4.0), (v, -2.0)], UNIT);
        assert_eq!(
            SafeLp::new().hull(&polytope, &mut domain),
            Ok(Progress::Contracted)
        );
        for (x, half) in domain.into_iter().zip([0.25 * radius, 0.5 * radius]) {
            assert!(x.contains(1.0 - half) && x.contains(1.0 + half), "{x:?}");
            assert!(x.width() < 2.01 * half, "{x:?}");
        }
    }
}

#[test]
fn a_shared_column_cancels() {
    let mut domain = [UNIT; 2];
    let mut polytope = Polytope::new(&domain);
    let noise = polytope.add_column(UNIT);
    polytope.add_row([(0, 1.0), (1, 1.0), (noise, 5.0)], Interval::ONE);
    polytope.add_row([(0, -1.0), (1, 1.0), (noise, 5.0)], Interval::ZERO);
    SafeLp::new().hull(&polytope, &mut domain).unwrap();
    assert!(
        domain[0].contains(0.5) && domain[0].width() < 1e-11,
        "{domain:?}"
    );
}

#[test]
fn an_unbounded_variable_does_not_spoil_the_others() {
    let mut domain = [UNIT, Interval::NON_NEGATIVE, Interval::ENTIRE];
    let mut polytope = Polytope::new(&domain);
    polytope.add_row([(0, 1.0), (1, 1.0)], Interval::ZERO);
    polytope.add_row([(0, 1.0), (2, 1.0)], Interval::ZERO);
    SafeLp::new().hull(&polytope, &mut domain).unwrap();
    assert!(
        domain[0].contains(0.0) && domain[0].hi() < 1e-12,
        "{domain:?}"
    );
}

#[test]
fn invalid_rows_are_left_out() {
    let mut polytope = Polytope::new(&[UNIT]);
    polytope.add_row([(0, f64::NAN)], Interval::ONE);
    polytope.add_row([(0, f64::INFINITY)], Interval::ONE);
    polytope.add_row([(7, 1.0)], Interval::ONE);
    polytope.add_row([(0, 1.0)], Interval::point(f64::NAN));
    polytope.add_interval_row([(0, Interval::EMPTY)], Interval::ONE);
    polytope.add_interval_row([(0, Interval::ENTIRE)], Interval::ONE);
    polytope.add_interval_row([(7, UNIT)], Interval::ONE);
    assert_eq!(polytope.rows(), 0);

    let columns = [
        polytope.add_column(Interval::EMPTY),
        polytope.add_view(0, f64::NAN, 1.0),
    ];
    for column in columns {
        polytope.add_row([(0, 1.0), (column, 1.0)], Interval::point(9.0));
    }
    assert_eq!(
        SafeLp::new().hull(&polytope, &mut [UNIT]),
        Ok(Progress::Unchanged)
    );
}

/// With exact data nothing but the error bounds stands between a rounding error and a lost point.
#[test]
fn exact_solutions_of_ill_conditioned_systems_survive() {
    let mut rng = Rng::with_seed(5);
    let mut lp = SafeLp::new().tolerance(0.0);
    let mut pinned = 0;
    for _ in 0..3000 {
        let n = rng.usize(2..=6);
        let point: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(-2..=2))).collect();
        let centreed = rng.bool();
        let mut side = |x: f64| match centreed {
            true => Interval::new(-4.0, 4.0),
            false => Interval::new(x - rng.f64(), x + rng.f64()),
        };
        let domain: Vec<_> = point.iter().map(|&x| side(x)).collect();
        let mut polytope = Polytope::new(&domain);
        let common: Vec<i32> = (0..n).map(|_| rng.i32(-100_000..100_000)).collect();
        for _ in 0..n {
            let row: Vec<f64> = common
                .iter()
                .map(|a| f64::from(a + rng.i32(-9..=9)))
                .collect();
            let value = row.iter().zip(&point).map(|(a, x)| a * x).sum();
            polytope.add_row(row.into_iter().enumerate(), Interval::point(value));
        }
        let case = Planted {
            domain,
            polytope,
            point,
            last_row: (Vec::new(), UNIT),
        };
        pinned += usize::from(hull(&mut lp, &case).iter().all(|x| x.width() < 1e-6));
    }
    assert!(pinned > 2700, "only {pinned} systems were solved");
}
