use boxwood_contract::{Contractor, Fbpd, testkit};
use boxwood_dag::{Evaluator, Expr, Problem};
use boxwood_interval::Interval;
use boxwood_relax::{Chebyshev, EnvelopeHull, PolytopeHull};
use fastrand::Rng;

#[test]
fn planted_solutions_survive() {
    testkit::assert_sound(2000, |problem| EnvelopeHull::new(problem).to_fixpoint(0.1));
}

/// Dense equations of degree up to three, some of them linear, that hold at `point`.
fn dense(rng: &mut Rng, point: &[f64]) -> Problem {
    let mut problem = Problem::new();
    let x: Vec<_> = (0..point.len())
        .map(|i| problem.var(format!("x{i}"), ..).unwrap())
        .collect();
    let unconstrained = problem.clone();
    for _ in 0..point.len() {
        let degree = rng.usize(1..=3);
        let terms = (0..3 * point.len()).map(|_| {
            let coefficient = Expr::from(f64::from(rng.i8(-3..=3)));
            (0..rng.usize(1..=degree)).fold(coefficient, |term, _| term * x[rng.usize(..x.len())])
        });
        let sum = Expr::sum(terms.collect::<Vec<_>>());
        let mut probe = unconstrained.clone();
        probe.require(sum.equals(0.0));
        let at: Vec<_> = point.iter().copied().map(Interval::point).collect();
        // Eighths and small integers give an exact value.
        let value = (Evaluator::new(&probe).evaluate_row(0, &at).mid() * 512.0).round() / 512.0;
        problem.require(sum.equals(value));
    }
    problem
}

#[test]
fn it_keeps_the_roots_of_dense_systems_and_beats_the_plain_hull_on_wide_boxes() {
    let mut log_volumes = [0.0; 2];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let point: Vec<f64> = (0..rng.usize(2..20))
            .map(|_| f64::from(rng.i8(-16..=16)) / 8.0)
            .collect();
        let problem = dense(rng, &point);
        let (mut fbpd, mut envelope) = (Fbpd::new(&problem), EnvelopeHull::new(&problem));
        for scale in [1e-9, 1e-3, 0.1, 1.0, 1.0, 1e4] {
            let mut reach = || {
                if rng.u8(..4) == 0 {
                    0.0
                } else {
                    scale * rng.f64()
                }
            };
            let mut domain: Vec<_> = point
                .iter()
                .map(|x| Interval::new(x - reach(), x + reach()))
                .collect();
            fbpd.contract(&mut domain).unwrap();
            let (before, mut plain) = (domain.clone(), domain.clone());
            envelope
                .contract_within(fbpd.ranges(), &mut domain)
                .unwrap();
            assert!(
                domain.iter().zip(&point).all(|(side, &x)| side.contains(x)),
                "seed {seed}"
            );
            if scale == 1.0 && point.len() <= 8 {
                PolytopeHull::new(Chebyshev::new(&problem))
                    .contract(&mut plain)
                    .unwrap();
                for (total, after) in log_volumes.iter_mut().zip([&domain, &plain]) {
                    let shares = after
                        .iter()
                        .zip(&before)
                        .map(|(new, old)| (new.width() + 0.01) / (old.width() + 0.01));
                    *total += shares.map(f64::ln).sum::<f64>();
                }
            }
        }
    }
    assert!(log_volumes[0] < log_volumes[1], "{log_volumes:?}");
}
