//! Curves and surfaces, against closed forms.

use std::f64::consts::TAU;

use boxwood_contract::testkit::Planted;
use boxwood_contract::{Effort, Fbpd, Prover, Verdict};
use boxwood_dag::{Constant, Domain, Problem, Var};
use boxwood_fixpoint::ParametricNewton;
use boxwood_interval::Interval;
use boxwood_search::{Control, Kind, Precision, RelativeSmear, branch_and_prune};
use fastrand::Rng;

use crate::models::{holds, i, model};

#[derive(Debug, Default)]
struct Paving {
    /// Bounds and parameters.
    pieces: Vec<(Vec<Interval>, Vec<usize>)>,
    undecided: Vec<Vec<Interval>>,
}

impl Paving {
    fn with(problem: &Problem, prover: ParametricNewton, precision: f64) -> Self {
        let parts = || {
            (
                Fbpd::new(problem),
                prover.clone(),
                RelativeSmear::new(problem),
            )
        };
        let found = branch_and_prune(
            problem,
            &Precision::absolute(precision),
            Control::new(),
            parts,
        );
        let mut paving = Self::default();
        for tile in found.unwrap().tiles() {
            let bounds = tile.bounds().to_vec();
            if tile.kind() == Kind::Manifold {
                assert!(
                    bounds
                        .iter()
                        .zip(problem.inner_domain())
                        .all(|(side, d)| side.is_subset_of(d))
                );
                paving.pieces.push((
                    bounds,
                    tile.parameters().iter().map(|var| var.index()).collect(),
                ));
            } else {
                paving.undecided.push(bounds);
            }
        }
        paving
    }

    fn new(problem: &Problem) -> Self {
        Self::with(problem, ParametricNewton::new(problem), 1e-6)
    }

    #[track_caller]
    fn assert_counts(&self, pieces: usize, undecided: usize) {
        let counts = (self.pieces.len(), self.undecided.len());
        assert!(counts.0 <= pieces && counts.1 <= undecided, "{counts:?}");
    }

    /// `point` is a solution up to rounding.
    fn assert_covers(&self, point: &[f64]) {
        let mut boxes = self
            .pieces
            .iter()
            .map(|(bounds, _)| bounds)
            .chain(&self.undecided);
        let near = |x: &Vec<Interval>| {
            x.iter()
                .zip(point)
                .all(|(side, &p)| side.inflate(1e-12).contains(p))
        };
        assert!(boxes.any(near), "{point:?} is lost");
    }

    /// Checks each piece of the unit sphere, of any dimension, at corners and inner points.
    fn assert_on_sphere(&self, allowed: impl Fn(&[f64]) -> bool) {
        let mut rng = Rng::with_seed(1);
        for (bounds, parameters) in &self.pieces {
            assert_eq!(parameters.len(), bounds.len() - 1);
            let dependent = (0..bounds.len()).find(|j| !parameters.contains(j)).unwrap();
            for _ in 0..20 {
                let pick =
                    |x: &Interval| [x.lo(), x.hi(), x.lo() + rng.f64() * x.width()][rng.usize(..3)];
                let mut point: Vec<_> = bounds.iter().map(pick).collect();
                let root = (1.0 - parameters.iter().map(|&j| point[j].powi(2)).sum::<f64>()).sqrt();
                let inside = [root, -root].map(|y| bounds[dependent].inflate(1e-12).contains(y));
                assert!(inside[0] != inside[1], "{bounds:?} over {point:?}");
                point[dependent] = if inside[0] { root } else { -root };
                assert!(allowed(&point), "{point:?}");
            }
        }
    }
}

fn turns() -> impl Iterator<Item = f64> {
    (0..1000).map(|k| TAU * f64::from(k) / 1000.0)
}

fn circle(domain: [Interval; 2]) -> Problem {
    model(domain, |[x, y]| [(x.sqr() + y.sqr()).equals(1.0)])
}

fn sphere(domain: [Interval; 3]) -> Problem {
    model(domain, |[x, y, z]| {
        [(x.sqr() + y.sqr() + z.sqr()).equals(1.0)]
    })
}

#[test]
fn a_circle_takes_tens_of_boxes_or_as_many_as_asked() {
    let problem = circle([i(-2.0, 2.0); 2]);
    let coarse = Paving::new(&problem);
    let fine = Paving::with(
        &problem,
        ParametricNewton::new(&problem).max_width(0.05),
        1e-6,
    );
    coarse.assert_counts(30, 0);
    fine.assert_counts(300, 0);
    assert!(
        fine.pieces
            .iter()
            .flat_map(|(bounds, _)| bounds)
            .all(|side| side.width() <= 0.05)
    );
    for paving in [coarse, fine] {
        paving.assert_on_sphere(|_| true);
        turns().for_each(|t| paving.assert_covers(&[t.cos(), t.sin()]));
    }
}

#[test]
fn a_sphere_takes_hundreds_of_boxes() {
    let paving = Paving::new(&sphere([i(-2.0, 2.0); 3]));
    paving.assert_counts(600, 0);
    paving.assert_on_sphere(|_| true);
    for (t, u) in turns().map(|t| (t, 37.0 * t)) {
        paving.assert_covers(&[t.cos() * u.cos(), t.cos() * u.sin(), t.sin()]);
    }
}

#[test]
fn the_scale_of_a_variable_matters_little() {
    let problem = model([i(-2e3, 2e3), i(-2.0, 2.0)], |[x, y]| {
        [((x / 1e3).sqr() + y.sqr()).equals(1.0)]
    });
    Paving::new(&problem).assert_counts(60, 0);
}

#[test]
fn a_variable_that_ends_at_a_face_becomes_a_parameter() {
    let arc = Paving::new(&circle([i(-2.0, 2.0), i(-2.0, 0.875)]));
    arc.assert_counts(40, 0);
    arc.assert_on_sphere(|p| p[1] <= 0.875 + 1e-12);
    let cap = Paving::new(&sphere([i(-2.0, 2.0), i(-2.0, 2.0), i(0.75, 2.0)]));
    cap.assert_counts(600, 0);
    cap.assert_on_sphere(|p| p[2] >= 0.75 - 1e-12);
}

#[test]
fn a_surface_ends_exactly_at_a_bound_on_one_variable() {
    for sign in [1.0, -1.0] {
        let cap = |[x, y, z]: [Var; 3]| {
            [
                (x.sqr() + y.sqr() + z.sqr()).equals(1.0),
                (sign * 4.0 * z).at_least(3.0),
            ]
        };
        let problem = model([i(-2.0, 2.0); 3], cap);
        let paving = Paving::with(&problem, ParametricNewton::new(&problem), 1e-2);
        paving.assert_counts(200, 0);
        assert!(
            paving
                .pieces
                .iter()
                .all(|(bounds, _)| bounds[2].mig() >= 0.75)
        );
        let rim = 0.4375f64.sqrt();
        turns().for_each(|t| paving.assert_covers(&[rim * t.cos(), rim * t.sin(), sign * 0.75]));
    }
}

#[test]
fn a_strict_or_inexact_bound_is_in_no_piece_and_is_not_lost() {
    let strict = model([i(-2.0, 2.0), i(-9.0, 9.0)], |[x, y]| {
        [y.equals(x), x.less_than(0.5)]
    });
    let inexact = model([i(-2.0, 2.0), i(-9.0, 9.0)], |[x, y]| {
        [y.equals(x), (10.0 * x).at_most(1.0)]
    });
    // The double 0.1 is above one tenth.
    for (problem, beyond) in [(strict, 0.5), (inexact, 0.1)] {
        let paving = Paving::new(&problem);
        assert!(
            paving
                .pieces
                .iter()
                .all(|(bounds, _)| bounds[0].hi() < beyond)
        );
        assert!(paving.undecided.len() == 1 && paving.undecided[0][0].contains(beyond));
    }
}

#[test]
fn few_boxes_stay_undecided_where_a_curve_meets_an_inequality_or_touches_a_face() {
    let cut = |[x, y]: [Var; 2]| {
        [
            (x.sqr() + y.sqr()).equals(1.0),
            (x + 2.0 * y).less_than(0.5),
        ]
    };
    let paving = Paving::new(&model([i(-2.0, 2.0); 2], cut));
    paving.assert_counts(120, 6);
    paving.assert_on_sphere(|p| p[0] + 2.0 * p[1] < 0.5);
    turns()
        .filter(|t| t.cos() + 2.0 * t.sin() < 0.5)
        .for_each(|t| paving.assert_covers(&[t.cos(), t.sin()]));
    Paving::new(&circle([i(-1.0, 1.0); 2])).assert_counts(250, 8);
}

#[test]
fn a_piece_stays_inside_a_bound_that_is_not_a_double() {
    let mut problem = Problem::new();
    let tenth = Constant::decimal("0.1").unwrap();
    let x = problem
        .var("x", Domain::between(Some(tenth), Some(1.0.into())))
        .unwrap();
    let y = problem.var("y", -9.0..=9.0).unwrap();
    problem.require(y.equals(x.sqr()));
    let paving = Paving::new(&problem);
    paving.assert_counts(30, 1);
    assert!(paving.undecided[0][0].contains(0.1));
}

#[test]
fn a_space_curve_has_one_parameter() {
    let helix = |[x, y, t]: [Var; 3]| [x.equals(t.cos()), y.equals(t.sin())];
    let paving = Paving::new(&model([i(-2.0, 2.0), i(-2.0, 2.0), i(0.0, 7.0)], helix));
    paving.assert_counts(40, 0);
    assert!(
        paving
            .pieces
            .iter()
            .all(|(_, parameters)| parameters.len() == 1)
    );
    turns().for_each(|t| paving.assert_covers(&[t.cos(), t.sin(), t]));
    let viviani = |[x, y, z]: [Var; 3]| {
        [
            (x.sqr() + y.sqr() + z.sqr()).equals(4.0),
            ((x - 0.5).sqr() + y.sqr()).equals(1.0),
        ]
    };
    Paving::new(&model([i(-3.0, 3.0); 3], viviani)).assert_counts(150, 0);
}

#[test]
fn crossings_holes_and_undefined_inequalities_are_in_no_piece() {
    let square = [i(-1.0, 1.0), i(-2.0, 2.0)];
    for problem in [
        model(square, |[x, y]| [(x.sqr() - y.sqr()).equals(0.0)]),
        model(square, |[x, y]| [y.equals(x.sqr() + 0.0 / x)]),
        model(square, |[x, y]| [y.equals(x.sqr()), (0.0 / x).at_most(1.0)]),
    ] {
        let paving = Paving::new(&problem);
        paving.assert_counts(300, 8);
        assert!(
            !paving
                .pieces
                .iter()
                .any(|(bounds, _)| holds(bounds, &[0.0, 0.0]))
        );
    }
}

#[test]
fn an_integer_variable_must_be_fixed_and_is_a_parameter() {
    let mut problem = Problem::new();
    let k = problem.var("k", Domain::from(0.0..=3.0).integer()).unwrap();
    let x = problem.var("x", -50.0..=50.0).unwrap();
    problem.require(x.equals(10.0 * k));
    let mut prover = ParametricNewton::new(&problem);
    let mut prove = |k| prover.prove(&mut [k, i(0.0, 30.0)], Effort::Final).unwrap();
    assert_eq!(
        [prove(i(1.0, 2.0)), prove(i(1.5, 1.5))],
        [Verdict::Open, Verdict::Open]
    );
    assert!(
        matches!(prove(i(2.0, 2.0)), Verdict::Manifold { parameters, .. } if parameters == [k.id()])
    );
}

#[test]
fn a_variable_fixed_between_doubles_is_a_constant() {
    let mut problem = Problem::new();
    let tenth = Constant::decimal("0.1").ok();
    let a = problem.var("a", Domain::between(tenth, tenth)).unwrap();
    let x = problem.var("x", 0.0..=1.0).unwrap();
    let y = problem.var("y", -9.0..=9.0).unwrap();
    problem.require(y.equals(x + 5.0 * a));
    let verdict = ParametricNewton::new(&problem).prove(&mut problem.domain(), Effort::Routine);
    assert!(matches!(verdict, Ok(Verdict::Manifold { parameters, .. }) if parameters == [x.id()]));
}

#[test]
fn planted_solutions_survive_and_lie_in_the_bounds() {
    let mut proved = 0;
    for seed in 0..1500 {
        let mut planted = Planted::new(seed);
        let mut prover = ParametricNewton::new(planted.problem());
        for _ in 0..8 {
            let mut x = planted.surrounding_box();
            let verdict = prover.prove(&mut x, Effort::Final);
            assert!(verdict.is_ok() && planted.is_in(&x), "seed {seed}");
            if let Ok(Verdict::Manifold { bounds, .. }) = verdict {
                assert!(planted.is_in(&bounds), "seed {seed}");
                proved += 1;
            }
        }
    }
    assert!(proved > 100, "{proved}");
}

/// Whether each box in turn is proved on the curve `xᵢ² = 1 + t`. A box is around one arc, or is so
/// wide that no attempt can succeed.
fn proofs(equations: usize, boxes: &[(bool, Effort)]) -> Vec<bool> {
    let mut problem = Problem::new();
    let t = problem.var("t", 0.0..=0.1).unwrap();
    for j in 0..equations {
        let x = problem.var(format!("x{j}"), -2.0..=2.0).unwrap();
        problem.require(x.sqr().equals(1.0 + t));
    }
    let mut prover = ParametricNewton::new(&problem);
    let prove = |&(is_arc, effort): &(bool, Effort)| {
        let mut domain = problem.domain();
        if is_arc {
            domain[1..].fill(i(0.9, 1.1));
        }
        let verdict = prover.prove(&mut domain, effort).unwrap();
        matches!(verdict, Verdict::Manifold { .. })
    };
    boxes.iter().map(prove).collect()
}

#[test]
fn failures_on_a_large_system_make_routine_attempts_rarer_until_one_succeeds() {
    let [wide, arc] = [false, true].map(|is_arc| (is_arc, Effort::Routine));
    let skipped = |equations, failures| {
        let boxes = [vec![wide; failures], vec![arc; 9]].concat();
        proofs(equations, &boxes)[failures..]
            .iter()
            .position(|&proved| proved)
    };
    // The attempts are on boxes 1, 2, 4 and 8.
    assert_eq!(
        [1, 2, 4, 8].map(|failures| skipped(80, failures)),
        [0, 1, 3, 7].map(Some)
    );
    assert_eq!(skipped(1, 8), Some(0));

    let last_try = [wide, wide, (true, Effort::Final)];
    assert_eq!(proofs(80, &last_try), [false, false, true]);
    let recovery = proofs(80, &[wide, wide, arc, arc, wide, arc]);
    assert_eq!(recovery, [false, false, false, true, false, true]);
}
