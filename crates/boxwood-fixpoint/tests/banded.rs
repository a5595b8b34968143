//! The contraction by sparse linear equations.

use boxwood_contract::{Infeasible, Progress, Stop};
use boxwood_fixpoint::BandedSystem;
use boxwood_interval::{Interval, tight};
use fastrand::Rng;

use crate::models::{holds, i};

/// The size of a row or of a variable: mostly moderate, at times near underflow or overflow.
fn unit(rng: &mut Rng, extreme: bool) -> f64 {
    match rng.u8(..8) {
        0 if extreme => [1e-310, 1e-290, 1e-150, 1e150, 1e290][rng.usize(..5)],
        1 => 2f64.powi(rng.i32(-30..=30)),
        _ => 1.0,
    }
}

fn side_around(rng: &mut Rng, x: f64, unit: f64, extreme: bool) -> Interval {
    let reach = unit * [1e-15, 1e-6, 1.0, 100.0][rng.usize(..4)];
    match rng.u8(..40) {
        0 => Interval::point(x),
        1 if extreme => Interval::ENTIRE,
        2 if extreme => i(x, f64::INFINITY),
        3..8 => i(x, x + reach),
        _ => i(x - reach * rng.f64(), x + reach * rng.f64()),
    }
}

#[test]
fn planted_solutions_survive() {
    let (mut system, mut contracted) = (BandedSystem::new(), [0; 2]);
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        // Only a long and narrow band is solved without forming the inverse.
        let (long, extreme) = (seed % 4 == 0, seed % 3 == 0);
        let n = rng.usize(if long { 30..70 } else { 1..9 });
        let band = rng.usize(..if long { 3 } else { n });
        let diagonal = [0.0, 1.0, 8.0][rng.usize(..3)];
        let thickness = [0.0, 0.0, 1e-9, 0.1][rng.usize(..4)];

        let units: Vec<f64> = (0..n).map(|_| unit(rng, extreme)).collect();
        let point: Vec<f64> = units.iter().map(|u| u * (rng.f64() - 0.5)).collect();
        let before: Vec<Interval> = (0..n)
            .map(|j| side_around(rng, point[j], units[j], extreme))
            .collect();

        let mut rows: Vec<usize> = (0..n + rng.usize(..3)).map(|row| row % n).collect();
        if rng.bool() {
            rng.shuffle(&mut rows);
        }
        system.reset(&before);
        if seed % 5 == 0 {
            system.anchor(
                (1..n)
                    .step_by(7)
                    .map(|j| (j, side_around(rng, point[j], units[j], extreme))),
            );
        }
        for row in rows {
            let size = unit(rng, extreme);
            let (mut value, mut slopes) = (Interval::ZERO, Vec::new());
            for j in row.saturating_sub(band)..n.min(row + band + 1) {
                // Small integers make the matrix singular, or nearly so, rather often.
                let entry = f64::from(rng.i8(-2..=2)) + if j == row { diagonal } else { 0.0 };
                let slope = (size * entry / units[j]).clamp(-1e305, 1e305);
                let other_end = slope * (1.0 + thickness * (rng.f64() - 0.5));
                let offset = tight::add(point[j].into(), (-before[j].mid()).into());
                value = tight::add(value, -tight::mul(slope.into(), offset));
                slopes.push((j, Interval::point(slope).hull(other_end.into())));
            }
            system.push(value, &slopes);
        }

        let mut after = before.clone();
        let progress = system.contract(&mut after, &Stop::new());
        assert!(holds(&after, &point), "seed {seed}");
        assert_eq!(
            progress,
            Ok(Progress::between(&before, &after)),
            "seed {seed}"
        );
        contracted[usize::from(long)] += usize::from(after != before);
    }
    assert!(
        contracted[0] > 1500 && contracted[1] > 200,
        "{contracted:?}"
    );
}

/// `4xⱼ − xⱼ₋₁ − xⱼ₊₁ = bⱼ`, where every `xⱼ` is 1.
fn tridiagonal(domain: &mut [Interval]) -> (Result<Progress, Infeasible>, u64) {
    let (n, mut system) = (domain.len(), BandedSystem::new());
    system.reset(domain);
    for row in 0..n {
        let slope = |j: usize| (j, Interval::point(if j == row { 4.0 } else { -1.0 }));
        let slopes: Vec<_> = (row.saturating_sub(1)..n.min(row + 2)).map(slope).collect();
        let terms = slopes.iter().map(|&(j, a)| a * (domain[j].mid() - 1.0));
        system.push(terms.sum(), &slopes);
    }
    (system.contract(domain, &Stop::new()), system.work())
}

#[test]
fn a_band_is_solved_with_linear_work() {
    let [short, long] = [500, 5000].map(|n| {
        let mut domain = vec![i(-10.0, 10.0); n];
        let (progress, work) = tridiagonal(&mut domain);
        assert_eq!(progress, Ok(Progress::Contracted));
        assert!(domain.iter().all(|x| x.contains(1.0) && x.width() < 1e-8));
        work
    });
    assert!(long < 11 * short, "{short} and {long}");
}

#[test]
fn a_box_beside_the_solution_is_refuted() {
    assert_eq!(tridiagonal(&mut [i(2.0, 4.0); 40]).0, Err(Infeasible));
}
