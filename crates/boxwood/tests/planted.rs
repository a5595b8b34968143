//! Random problems whose solutions are known by construction.

use std::time::Duration;

use boxwood::contract::testkit::Planted;
use boxwood::{Expr, Interval, Kind, Lp, Precision, Problem, Solver, Status, Strategy};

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

/// Banded constraints that hold exactly at the returned point, in variables of very different sizes.
///
/// Its numbers are eighths times powers of two, so no interval constant hides a rounding error.
fn exact_band(rng: &mut fastrand::Rng) -> (Problem, Vec<(f64, f64)>) {
    let n = [rng.usize(1..6), rng.usize(6..24), rng.usize(48..80)][rng.usize(..3)];
    let spread = [0, 0, 30, 120, 900][rng.usize(..5)];
    let unit = |rng: &mut fastrand::Rng| 2f64.powi(rng.i32(-spread..=spread));
    let mut problem = Problem::new();
    let (mut point, mut scaled) = (Vec::new(), Vec::new());
    for j in 0..n {
        let (value, unit) = (f64::from(rng.i8(-16..=16)) / 8.0, unit(rng));
        let x = problem.var(format!("x{j}"), ..).unwrap();
        point.push((value * unit, unit));
        scaled.push((x * unit.recip(), value));
    }
    for row in 0..n {
        let diagonal = f64::from(rng.u8(..9));
        let (mut sum, mut total) = (diagonal * &scaled[row].0, diagonal * scaled[row].1);
        for _ in 0..rng.usize(1..5) {
            let [(u, p), (v, q)] =
                [(); 2].map(|()| &scaled[rng.usize(row.saturating_sub(2)..n.min(row + 2))]);
            let exponent = rng.i32(2..8);
            let (term, value) = match rng.u8(..12) {
                0 | 1 => (u.clone(), *p),
                2 | 3 => (u * v, p * q),
                4 => (u.powi(exponent), p.powi(exponent)),
                5 => (u.sqr() * v, p * p * q),
                6 => (u.abs(), p.abs()),
                7 => (u.max(v), p.max(*q)),
                8 => (u / (v - *q + 0.5), 2.0 * p),
                9 => ((u - *p).sin() * v.exp(), 0.0),
                10 => ((u - *p + 4.0).sqrt(), 2.0),
                _ => ((u - *p + 0.25).powi(-1), 4.0),
            };
            let factor = f64::from(rng.i8(-3..=3));
            (sum, total) = (sum + factor * term, total + factor * value);
        }
        let size = unit(rng).clamp(2f64.powi(-99), 2f64.powi(99));
        let (sum, total) = (size * sum, size * total);
        problem.require(if rng.u8(..40) == 0 {
            sum.at_most(total)
        } else {
            sum.equals(total)
        });
    }
    (problem, point)
}

#[test]
fn the_default_pruning_keeps_exact_roots_on_faces_at_any_scale() {
    for seed in 0..100 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (problem, point) = exact_band(rng);
        let mut auto = Strategy::Auto.contractor(&problem, Lp::default());
        for _ in 0..6 {
            let scale = [1e-8, 1e-5, 1e-2, 0.2, 1.0, 30.0][rng.usize(..6)];
            let mut reach = |unit: f64| match rng.u8(..200) {
                0 => f64::INFINITY,
                1..30 => 0.0,
                _ => unit * scale * rng.f64(),
            };
            let side = |&(x, unit): &(f64, f64)| Interval::new(x - reach(unit), x + reach(unit));
            let mut domain: Vec<_> = point.iter().map(side).collect();
            assert!(auto.contract(&mut domain).is_ok(), "seed {seed}");
            let holds = |(side, &(x, _)): (&Interval, &(f64, f64))| side.contains(x);
            assert!(domain.iter().zip(&point).all(holds), "seed {seed}");
        }
    }
}
