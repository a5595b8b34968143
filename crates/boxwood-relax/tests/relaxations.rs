//! Each relaxation in each contractor.

use boxwood_contract::testkit::assert_sound;
use boxwood_contract::{Contractor, Hc4, Infeasible, Progress, Stop};
use boxwood_dag::{Constraint, Expr, Problem};
use boxwood_interval::Interval;
use boxwood_relax::{
    CornerTaylor, GoodLp, Kolev, LinearPart, LpExclusion, MidpointTaylor, PolytopeHull, Quad,
    Relaxation, SafeLp,
};

fn is_sound<R: Relaxation>(relaxation: impl Fn(&Problem) -> R) {
    let exact = || SafeLp::new().tolerance(0.0);
    assert_sound(500, |problem| {
        PolytopeHull::using(relaxation(problem), exact())
    });
    assert_sound(50, |problem| {
        PolytopeHull::new(relaxation(problem)).to_fixpoint(0.1)
    });
    assert_sound(200, |problem| Kolev::new(relaxation(problem)));
    assert_sound(10, |problem| {
        PolytopeHull::using(relaxation(problem), SafeLp::using(GoodLp::new()))
    });
}

#[test]
fn corner_taylor_is_sound() {
    is_sound(CornerTaylor::new);
}

#[test]
fn midpoint_taylor_is_sound() {
    is_sound(MidpointTaylor::new);
}

#[test]
fn quad_is_sound() {
    is_sound(Quad::new);
}

#[test]
fn linear_part_is_sound() {
    is_sound(LinearPart::new);
}

#[test]
fn a_pair_is_sound() {
    is_sound(|problem| (Quad::new(problem), CornerTaylor::new(problem)));
}

#[test]
fn exclusion_tests_are_sound() {
    // The kit wants to see some contraction, which an exclusion test never gives.
    assert_sound(500, |problem| {
        LpExclusion::dual_simplex(problem).then(Hc4::new(problem))
    });
    assert_sound(500, |problem| {
        LpExclusion::taylor(problem).then(Hc4::new(problem))
    });
}

fn plane<const N: usize>(
    lo: f64,
    hi: f64,
    constraints: impl Fn(&Expr, &Expr) -> [Constraint; N],
) -> Problem {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| Expr::from(problem.var(name, lo..=hi).unwrap()));
    for constraint in constraints(&x, &y) {
        problem.require(constraint);
    }
    problem
}

fn contracted(
    problem: &Problem,
    mut contractor: impl Contractor,
) -> Result<Vec<Interval>, Infeasible> {
    let mut domain = problem.domain();
    contractor.contract(&mut domain).map(|_| domain)
}

#[test]
fn iterations_close_in_on_a_regular_root() {
    let problem = plane(0.7, 1.2, |x, y| {
        [
            (x.powi(3) + x * y + y.ln()).equals(2.0),
            ((x - y).exp() + x / y).equals(2.0),
        ]
    });
    for contractor in [
        PolytopeHull::new(CornerTaylor::new(&problem)).boxed(),
        PolytopeHull::new(MidpointTaylor::new(&problem)).boxed(),
        PolytopeHull::new(Quad::new(&problem)).boxed(),
        Kolev::new(MidpointTaylor::new(&problem)).boxed(),
    ] {
        let domain = contracted(&problem, contractor.to_fixpoint(0.01)).unwrap();
        assert!(
            domain.iter().all(|x| x.contains(1.0) && x.width() < 1e-12),
            "{domain:?}"
        );
    }
}

#[test]
fn quad_cancels_a_shared_product() {
    let problem = plane(-10.0, 10.0, |x, y| {
        [(x * y + x).equals(3.0), (x * y - x).equals(1.0)]
    });
    let domain = contracted(&problem, PolytopeHull::new(Quad::new(&problem))).unwrap();
    assert!(
        domain[0].contains(1.0) && domain[0].width() < 1e-10,
        "{domain:?}"
    );
}

#[test]
fn quad_bounds_a_square_by_its_chord_and_tangents() {
    // On [0, 4] the chord of x² is 4x, and its tangent at 4 is 8x - 16.
    let problem = plane(0.0, 4.0, |x, _| [x.sqr().equals(14.0)]);
    let x = contracted(&problem, PolytopeHull::new(Quad::new(&problem))).unwrap()[0];
    assert!(
        (x.lo() - 3.5).abs() < 1e-9 && (x.hi() - 3.75).abs() < 1e-9,
        "{x:?}"
    );
}

#[test]
fn kolev_gives_the_inverse_times_the_right_side() {
    let problem = plane(-10.0, 10.0, |x, y| {
        [
            (2.0 * x + y).equals(Interval::new(2.0, 4.0)),
            (x + y).equals(Interval::new(1.0, 2.0)),
        ]
    });
    let domain = contracted(&problem, Kolev::new(MidpointTaylor::new(&problem))).unwrap();
    for (x, expected) in domain
        .into_iter()
        .zip([Interval::new(0.0, 3.0), Interval::new(-2.0, 2.0)])
    {
        assert!(
            expected.is_subset_of(x) && x.is_subset_of(expected.inflate(1e-10)),
            "{x:?}"
        );
    }
}

#[test]
fn exclusion_tests_combine_constraints() {
    // The sum of the equations is 0.01·(x² + y²) = -0.1.
    let problem = plane(-1.0, 1.0, |x, y| {
        [
            (x - y + 0.01 * x.sqr()).equals(0.0),
            (y - x + 0.01 * y.sqr()).equals(-0.1),
        ]
    });
    for row in 0..2 {
        let mut alone = boxwood_dag::Evaluator::new(&problem);
        assert!(alone.evaluate_row(row, &problem.domain()).contains(0.0));
    }
    assert_eq!(
        contracted(&problem, LpExclusion::dual_simplex(&problem)),
        Err(Infeasible)
    );
    assert_eq!(
        contracted(&problem, LpExclusion::taylor(&problem)),
        Err(Infeasible)
    );
}

/// Bratu's problem `u″ + eᵘ = 0` on `n` inner points.
pub(crate) fn bratu(n: usize, lo: f64, hi: f64) -> Problem {
    let mut problem = Problem::new();
    let mut u = vec![Expr::from(0.0)];
    u.extend((0..n).map(|i| Expr::from(problem.var(format!("u{i}"), lo..=hi).unwrap())));
    u.push(Expr::from(0.0));
    let step = 1.0 / (n + 1) as f64;
    for u in u.windows(3) {
        problem.require((&u[0] - 2.0 * &u[1] + &u[2] + step * step * u[1].exp()).equals(0.0));
    }
    problem
}

#[test]
fn the_dual_simplex_test_reuses_its_tableau() {
    let problem = bratu(60, -1.0, 1.0);
    let mut warm = LpExclusion::dual_simplex(&problem);
    let mut cold = LpExclusion::new(LinearPart::new(&problem));
    let mut excluded = 0;
    for k in 0..60 {
        let mut domain = problem.domain();
        domain[k] = if k % 2 == 0 {
            Interval::new(0.0, 1.0)
        } else {
            Interval::new(-1.0, -0.01)
        };
        let outcome = warm.contract(&mut domain);
        assert_eq!(outcome, cold.contract(&mut domain));
        excluded += usize::from(outcome.is_err());
    }
    // The solutions are positive.
    assert_eq!(excluded, 30);
    assert!(
        warm.work() < cold.work(),
        "{} against {}",
        warm.work(),
        cold.work()
    );
}

#[test]
fn a_stopped_hull_returns_at_once() {
    let problem = bratu(20, -1.0, 1.0);
    let (mut hull, stop) = (PolytopeHull::new(Quad::new(&problem)), Stop::new());
    hull.watch(&stop);
    assert_eq!(
        hull.contract(&mut problem.domain()),
        Ok(Progress::Contracted)
    );
    stop.request();
    assert_eq!(
        hull.contract(&mut problem.domain()),
        Ok(Progress::Unchanged)
    );
}
