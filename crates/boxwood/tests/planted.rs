//! Random problems whose solutions are known by construction.

use std::time::Duration;

use boxwood::contract::testkit::Planted;
use boxwood::{Expr, Interval, Kind, Precision, Problem, Solver, Status};

use crate::{control, solve};

#[test]
fn a_planted_solution_is_always_covered() {
    for seed in 0..400 {
        let mut planted = Planted::new(seed);
        let limits = control().max_boxes(40).timeout(Duration::from_millis(20));
        let limits = limits.start_from([planted.surrounding_box()]);
        let solver = Solver::new(planted.problem()).precision(Precision::absolute(1e-3));
        let paving = solver.control(limits).solve().unwrap();
        assert!(
            paving
                .tiles()
                .iter()
                .any(|tile| planted.is_in(tile.bounds())),
            "seed {seed}"
        );
    }
}

/// Each equation is a product of factors `yᵢ − k`, where `y = Lx` for a unit triangular integer `L`.
/// So the roots are known integer points, and they lie on the bounds, at zero and on each other's
/// coordinates as often as not.
#[test]
fn every_root_of_a_sheared_grid_is_proved_once() {
    let mut rng = fastrand::Rng::with_seed(7);
    for case in 0..150 {
        let n = rng.usize(1..=4);
        let mut problem = Problem::new();
        let x: Vec<_> = (0..n)
            .map(|i| problem.var(format!("x{i}"), -4.0..=4.0).unwrap())
            .collect();
        let mut roots: Vec<Vec<f64>> = vec![vec![]];
        let mut residuals = Vec::new();
        for i in 0..n {
            let shear: Vec<f64> = (0..i).map(|_| f64::from(rng.i8(-1..=1))).collect();
            let y = x[i] + Expr::sum(shear.iter().zip(&x).map(|(&s, &x)| s * x));
            let levels: Vec<f64> = rng
                .choose_multiple(-3..=3, 2)
                .into_iter()
                .map(f64::from)
                .collect();
            residuals.push(Expr::product(levels.iter().map(|&k| &y - k)));
            let extend = |root: &Vec<f64>| {
                let offset: f64 = shear.iter().zip(root).map(|(s, x)| s * x).sum();
                levels
                    .iter()
                    .map(|k| [&root[..], &[k - offset]].concat())
                    .collect::<Vec<_>>()
            };
            roots = roots
                .iter()
                .flat_map(extend)
                .filter(|root| root[i].abs() <= 4.0)
                .collect();
        }
        for i in 0..n {
            let later = Expr::sum(
                residuals[i + 1..]
                    .iter()
                    .map(|r| f64::from(rng.i8(-2..=2)) * r),
            );
            problem.require((&residuals[i] + later).equals(0.0));
        }
        let paving = solve(&problem);
        assert_eq!(paving.status(), Status::Complete, "case {case}");
        assert_eq!(
            (paving.solutions().count(), paving.tiles().len()),
            (roots.len(), roots.len()),
            "case {case}"
        );
        for root in roots {
            let holds =
                |bounds: &[Interval]| bounds.iter().zip(&root).all(|(side, &x)| side.contains(x));
            assert_eq!(
                paving
                    .of_kind(Kind::Solution)
                    .filter(|tile| holds(tile.bounds()))
                    .count(),
                1,
                "case {case}"
            );
        }
    }
}
