use boxwood_contract::testkit::{self, Planted};
use boxwood_contract::{
    Chaotic, ConstraintNewton, Contractor, Decomposition, Hc3, Hc4, Hc4Revise, HullSearch,
    Infeasible, Kb, Monfroy, Narrowing, Progress, Stop, Subsystem, SubsystemError,
};
use boxwood_dag::{Constraint, ConstraintSet, Expr, Op, Problem, Var, VarId};
use boxwood_interval::Interval;

pub(crate) fn plane<const N: usize>(
    [x, y]: [[f64; 2]; 2],
    constraints: impl FnOnce(Var, Var) -> [Constraint; N],
) -> Problem {
    let mut problem = Problem::new();
    let x = problem.var("x", x[0]..=x[1]).unwrap();
    let y = problem.var("y", y[0]..=y[1]).unwrap();
    for constraint in constraints(x, y) {
        problem.require(constraint);
    }
    problem
}

pub(crate) fn contracted(problem: &Problem, mut contractor: impl Contractor) -> Vec<Interval> {
    let mut domain = problem.domain();
    contractor.contract(&mut domain).unwrap();
    domain
}

/// Each side holds the exact one, and exceeds it by at most `slack` at each end.
#[track_caller]
pub(crate) fn assert_encloses(found: &[Interval], exact: &[[f64; 2]], slack: f64) {
    assert_eq!(found.len(), exact.len());
    for (&side, &[lo, hi]) in found.iter().zip(exact) {
        let exact = Interval::new(lo, hi);
        assert!(
            exact.is_subset_of(side) && side.is_subset_of(exact.inflate(slack)),
            "{found:?} has no close enclosure of {exact:?}"
        );
    }
}

fn all(problem: &Problem) -> Vec<Box<dyn Contractor>> {
    vec![
        Hc3::new(problem).boxed(),
        Hc3::using(Decomposition::ternary(problem), Hc4::new).boxed(),
        Chaotic::bc3(problem).boxed(),
        Chaotic::bc4(problem).boxed(),
        Chaotic::mohc(problem).boxed(),
        Chaotic::monfroy(problem, Monfroy::S7).boxed(),
        Chaotic::hull(problem).boxed(),
        Kb::new(problem, 3).boxed(),
        HullSearch::using(Hc4::new(problem)).boxed(),
    ]
}

#[test]
fn planted_solutions_survive_decomposition() {
    testkit::assert_sound(500, Hc3::new);
    testkit::assert_sound(500, |p| Hc3::using(Decomposition::ternary(p), Hc4::new));
}

#[test]
fn planted_solutions_survive_box_consistency() {
    testkit::assert_sound(150, Chaotic::bc3);
    testkit::assert_sound(150, Chaotic::bc4);
    testkit::assert_sound(500, Chaotic::mohc);
}

#[test]
fn planted_solutions_survive_local_searches() {
    testkit::assert_sound(70, |p| Kb::new(p, 3));
    testkit::assert_sound(25, |p| Kb::new(p, 4).precision(0.1));
    testkit::assert_sound(70, |p| HullSearch::using(Hc4::new(p)).max_splits(20));
    testkit::assert_sound(25, Chaotic::hull);
    testkit::assert_sound(25, |p| Chaotic::box_k(p, &Subsystem::cover(p, 2), Hc4::new));
}

/// The running example of Cruz's slides.
fn cruz(x: [f64; 2]) -> Problem {
    plane([x, [0.5, 1.5]], |x, y| [(x * (y - x)).equals(0.0)])
}

#[test]
fn cruz_decomposition_method() {
    for (x, expected) in [
        ([-0.5, 2.5], [[-0.5, 2.5], [0.5, 1.5], [-2.0, 2.0]]),
        ([0.25, 1.0], [[0.5, 1.0], [0.5, 1.0], [0.0, 0.0]]),
        ([-1.0, 0.25], [[0.0, 0.0], [0.5, 1.5], [0.5, 1.5]]),
    ] {
        let problem = cruz(x);
        let mut hc3 = Hc3::new(&problem);
        hc3.contract(&mut problem.domain()).unwrap();
        assert_encloses(hc3.extended_box(), &expected, 1e-14);
    }
    let problem = cruz([-1.0, -0.25]);
    let outcome = Hc3::new(&problem).contract(&mut problem.domain());
    assert_eq!(outcome, Err(Infeasible));
}

#[test]
fn cruz_hc4_revise() {
    let problem = cruz([0.25, 1.0]);
    let (mut revise, mut domain) = (Hc4Revise::new(&problem), problem.domain());
    revise.revise(0, &mut domain).unwrap();
    assert_encloses(&domain, &[[0.5, 1.0], [0.5, 1.0]], 1e-14);
    domain = cruz([-1.0, -0.25]).domain();
    assert_eq!(revise.revise(0, &mut domain), Err(Infeasible));
}

#[test]
fn cruz_constraint_newton_method() {
    // The slides end with y in [0.5, 1], but (1.5, 1.5) is a solution.
    let (problem, hull) = (cruz([-0.5, 2.5]), [[0.0, 1.5], [0.5, 1.5]]);
    let coarse = ConstraintNewton::new(&problem, Narrowing::BoxConsistency).precision(0.001);
    let found = contracted(&problem, Chaotic::new(&problem).with(coarse));
    assert_encloses(&found, &hull, 0.0016);
    assert_encloses(&contracted(&problem, Chaotic::bc3(&problem)), &hull, 1e-7);
    assert_encloses(&contracted(&problem, Chaotic::bc4(&problem)), &hull, 1e-7);
}

#[test]
fn box_consistency_narrows_inequalities_and_unbounded_sides() {
    let whole = [f64::NEG_INFINITY, f64::INFINITY];
    let problem = plane([whole, [0.0, 6.0]], |x, y| [(x * (x - 1.0)).at_most(y)]);
    let found = contracted(&problem, Chaotic::bc3(&problem));
    assert_encloses(&found, &[[-2.0, 3.0], [0.0, 6.0]], 1e-7);
}

#[test]
fn newton_steps_do_not_cross_a_jump() {
    // The slope is 1 on both sides of the jump, and a step from the centre would miss x = −1.
    let problem = plane([[-2.0, 9.0], [0.0, 0.0]], |x, _| {
        [(x + 100.0 * x.sign()).equals(-101.0)]
    });
    let found = contracted(&problem, Chaotic::bc3(&problem));
    assert_encloses(&found, &[[-1.0, -1.0], [0.0, 0.0]], 1e-12);
}

#[test]
fn bc4_costs_less_than_bc3_for_the_same_box() {
    // Example 3.35 of the thesis. The greatest x and y are where the other is 1.
    let problem = plane([[1.0, 16.0]; 2], |x, y| {
        let second = x.sqr() * y.sqrt() - 2.0 * x * y + 3.0 * y.sqrt();
        let first = x.sqrt() + 2.0 * (x * y).sqrt() + 2.0 * y.sqrt();
        [
            first.at_most(7.0),
            second.at_least(0.0),
            second.at_most(2.0),
        ]
    });
    let [bc3, bc4] = [Chaotic::bc3, Chaotic::bc4].map(|make| {
        let (mut contractor, mut domain) = (make(&problem), problem.domain());
        contractor.contract(&mut domain).unwrap();
        assert_encloses(&domain, &[[1.0, 25.0 / 9.0], [1.0, 2.25]], 1e-6);
        contractor.work()
    });
    assert!(bc4 < bc3, "{bc4} against {bc3}");
}

#[test]
fn mohc_finds_the_hull_of_a_monotone_constraint() {
    let problem = plane([[4.0, 10.0], [-80.0, 30.0]], |x, y| {
        [(x.sqr() - 3.0 * x + y).equals(0.0)]
    });
    assert!(contracted(&problem, Hc4::new(&problem))[1].hi() > 0.0);
    let found = contracted(&problem, Chaotic::mohc(&problem));
    assert_encloses(&found, &[[4.0, 10.0], [-70.0, -4.0]], 1e-12);

    let problem = plane([[2.0, 10.0], [-10.0, -4.0]], |x, y| {
        [(x.sqr() - 3.0 * x + y).equals(0.0)]
    });
    let found = contracted(&problem, Chaotic::mohc(&problem));
    assert_encloses(&found, &[[4.0, 5.0], [-10.0, -4.0]], 0.03);
}

#[test]
fn thesis_primitive_and_ternary_forms() {
    // Example 2.69: xʸ, its double and sin x are named, and their sum is compared with zero.
    let problem = plane([[1.0, 2.0]; 2], |x, y| {
        [(2.0 * x.pow(y) + x.sin()).at_most(0.0)]
    });
    let primitive = Decomposition::primitive(&problem);
    assert_eq!(primitive.problem().constraints().len(), 4);
    assert_eq!(
        Decomposition::ternary(&problem).problem().variables().len(),
        2
    );

    // Example 2.77 names three subexpressions. Naming the numerator and denominator is enough.
    let mut problem = Problem::new();
    let [x, y, z, e] = ["x", "y", "z", "_1"].map(|name| problem.var(name, 1.0..=2.0).unwrap());
    problem.require(((x.powi(5) + x * y.powi(3)) / (y.sqr() * z.sqrt())).equals(e));
    assert_eq!(
        Decomposition::ternary(&problem).problem().variables().len(),
        6
    );
}

#[test]
fn decomposed_constraints_are_small() {
    for seed in 0..500 {
        let planted = Planted::new(seed);
        let forms = [Decomposition::primitive, Decomposition::ternary];
        for (form, decompose) in forms.into_iter().enumerate() {
            let decomposition = decompose(planted.problem());
            let tape = decomposition.problem().tape();
            for row in tape.rows() {
                let ops = || row.slots().iter().map(|slot| &tape.ops()[slot.index()]);
                let conditional = ops().any(|op| matches!(op, Op::Chi(..)));
                assert!(
                    row.variables().len() <= 3 + usize::from(conditional),
                    "{seed}"
                );
                let nonlinear = ops().filter(|op| !matches!(op, Op::Sum(_))).count();
                assert!(form == 1 || nonlinear <= 1, "seed {seed}");
            }
        }
    }
}

#[test]
fn thesis_hull_consistency_of_a_circle() {
    // Example 2.118.
    let circle = plane([[-2.0, 2.0], [-1.0, 1.0]], |x, y| {
        [(x.sqr() + y.sqr()).equals(1.0)]
    });
    let disc = plane(
        [[-1.0, 1.0]; 2],
        |x, y| [(x.sqr() + y.sqr()).less_than(1.0)],
    );
    for problem in [circle, disc] {
        let found = contracted(&problem, Chaotic::hull(&problem));
        assert_encloses(&found, &[[-1.0, 1.0]; 2], 1e-14);
    }
}

#[test]
fn hull_consistency_is_stronger_than_box_consistency() {
    let problem = plane([[-10.0, 10.0]; 2], |x, y| {
        [(x.sqr() + x * y + y.sqr()).equals(3.0)]
    });
    assert!(contracted(&problem, Chaotic::bc3(&problem))[0].hi() > 9.0);
    let found = contracted(&problem, Chaotic::hull(&problem));
    assert_encloses(&found, &[[-2.0, 2.0]; 2], 0.05);
}

#[test]
fn thesis_2b_and_3b() {
    // Example 2.121 prints x + y = 1, which its last box does not meet. The sum must be 2.
    let problem = plane([[0.0, 10.0]; 2], |x, y| {
        [(x + y).equals(2.0), y.at_most(x + 1.0), y.at_least(x)]
    });
    let found = contracted(&problem, Kb::new(&problem, 2));
    assert_encloses(&found, &[[0.0, 2.0]; 2], 1e-14);
    let found = contracted(&problem, Kb::new(&problem, 3).precision(1e-6));
    assert_encloses(&found, &[[0.5, 1.0], [1.0, 1.5]], 1e-5);
}

#[test]
fn each_k_sees_more_than_the_last() {
    // Pinning one variable leaves two lines that cross, which 2B cannot intersect.
    let mut problem = Problem::new();
    let vars = ["a", "b", "c"].map(|name| problem.var(name, -10.0..=10.0).unwrap());
    let [a, b, c] = vars;
    problem.require((a + b + c).equals(0.0));
    problem.require((a + b - c).equals(0.0));
    problem.require((a - b + c).equals(0.0));
    let width = |k| contracted(&problem, Kb::new(&problem, k))[0].width();
    assert_eq!(width(2), 20.0);
    assert!(
        width(4) < 0.5 && width(4) < width(3),
        "{} {}",
        width(3),
        width(4)
    );
    assert!(width(usize::MAX) < 0.5);
}

#[test]
fn box_k_solves_a_chain_of_subsystems() {
    let mut problem = Problem::new();
    let [x, y, u, v] = ["x", "y", "u", "v"].map(|name| problem.var(name, -9.0..=9.0).unwrap());
    problem.require((x + y).equals(3.0));
    problem.require((u + v).equals(y));
    problem.require((x - y).equals(1.0));
    problem.require((u - v).equals(x + 1.0));
    let first = Subsystem::new(&problem, [0, 2], [x.id(), y.id()]).unwrap();
    let second = Subsystem::new(&problem, [1, 3], [u.id(), v.id()]).unwrap();
    let subsystems = [first, second];
    assert_eq!(Subsystem::cover(&problem, 2), subsystems);

    let mut shapes = Vec::new();
    let box_k = Chaotic::box_k(&problem, &subsystems, |part| {
        let names = part.variables().iter().map(|variable| variable.name());
        shapes.push((names.collect::<String>(), part.constraints().len()));
        Hc4::new(part)
    });
    assert_eq!(shapes, [("xy".into(), 2), ("uvxy".into(), 2)]);
    assert!(contracted(&problem, Hc4::new(&problem))[0].width() > 10.0);
    let solution = [2.0, 1.0, 2.0, -1.0].map(|value| [value; 2]);
    assert_encloses(&contracted(&problem, box_k), &solution, 1e-9);
}

#[test]
fn a_subsystem_must_be_square() {
    let problem = plane([[0.0, 1.0]; 2], |x, y| [x.equals(1.0), x.at_most(y)]);
    let [x, y] = [0, 1].map(VarId::new);
    let error = |rows: &[usize], vars: &[VarId]| {
        Subsystem::new(&problem, rows.to_vec(), vars.to_vec()).unwrap_err()
    };
    assert!(matches!(
        error(&[0, 0], &[x, y]),
        SubsystemError::NotSquare { .. }
    ));
    assert_eq!(error(&[1], &[x]), SubsystemError::NoSuchEquation(1));
    assert_eq!(error(&[7], &[x]), SubsystemError::NoSuchEquation(7));
    assert_eq!(error(&[0], &[y]), SubsystemError::UnusedOutput(y));
}

#[test]
fn all_refute_strict_boundaries_and_false_constants() {
    for problem in [
        plane([[0.0, 1.0]; 2], |x, _| [x.less_than(0.0)]),
        plane([[0.0, 1.0]; 2], |_, _| [Expr::from(1.0).equals(0.0)]),
        plane([[0.0, 1.0]; 2], |x, _| {
            [(x + Expr::from(-1.0).sqrt()).at_least(0.0)]
        }),
    ] {
        for (position, mut contractor) in all(&problem).into_iter().enumerate() {
            let outcome = contractor.contract(&mut problem.domain());
            assert_eq!(outcome, Err(Infeasible), "contractor {position}");
        }
    }
}

#[test]
fn all_ignore_dropped_constraints_and_obey_the_stop_token() {
    let problem = plane([[-10.0, 10.0]; 2], |x, _| {
        [(x.sqrt() + 1.0).at_most(2.0), x.sqr().at_most(4.0)]
    });
    let mut running = ConstraintSet::all(2);
    running.remove(0);
    for mut contractor in all(&problem) {
        contractor.restrict(&running);
        let mut domain = problem.domain();
        contractor.contract(&mut domain).unwrap();
        assert_encloses(&domain, &[[-2.0, 2.0], [-10.0, 10.0]], 1e-6);

        let (stop, work) = (Stop::new(), contractor.work());
        contractor.watch(&stop);
        stop.request();
        let outcome = contractor.contract(&mut problem.domain());
        assert_eq!(
            (outcome, contractor.work()),
            (Ok(Progress::Unchanged), work)
        );
    }
}
