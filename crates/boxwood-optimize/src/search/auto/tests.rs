//! Each step on its own, on boxes around a planted point.

use std::sync::Arc;

use boxwood_result::Accuracy;
use fastrand::Rng;

use super::*;
use crate::Optimizer;
use crate::planted::Planted;
use crate::point::Point;

const SEEDS: u64 = 350;
const STEPS: [Step; 7] = [
    Step::Monotonicity,
    Step::Chain,
    Step::Relaxation,
    Step::Tightening,
    Step::FirstOrder,
    Step::SecondOrder,
    Step::Duality,
];

/// What is left of a box after one step, and the cutoff by then.
struct Trial {
    left: Option<Vec<Interval>>,
    lower: f64,
    cutoff: f64,
    has_gained: bool,
}

/// Runs a step with random multipliers, and a made-up point that costs `upper`.
fn try_step(
    auto: &mut Auto,
    step: Step,
    (sides, upper): (Vec<Interval>, f64),
    rng: &mut Rng,
) -> Trial {
    let task = auto.task;
    let mut finder = Finder::new(task.for_points(), task.accuracy, &|_| {});
    finder.best = Some(Arc::new(Point {
        sides: sides.clone(),
        upper,
    }));
    finder.multipliers = task
        .program
        .targets
        .iter()
        .map(|_| 4.0 * rng.f64() - 2.0)
        .collect();
    auto.multipliers.clone_from(&finder.multipliers);
    (auto.ends, auto.upper) = (None, f64::INFINITY);
    let node = task.node(sides, f64::NEG_INFINITY);
    let mut before = Vec::new();
    let outcome = auto.enter(&node, &finder).and_then(|()| {
        if step == Step::Tightening {
            auto.run(Step::Relaxation, &mut finder)?;
        }
        before.clone_from(&auto.propagator.ranges);
        auto.run(step, &mut finder)?;
        auto.settle(&node, &finder)
    });
    Trial {
        left: outcome.is_ok().then(|| auto.variables().to_vec()),
        lower: auto.objective().lo(),
        cutoff: task.cutoff(finder.upper()),
        has_gained: before != auto.propagator.ranges,
    }
}

/// Calls back with each step's trials on each problem. Every step must gain in many of them.
fn for_each_trial(
    plant: fn(u64) -> Planted,
    (steps, minimizers): (&[Step], bool),
    check: impl Fn(&Planted, Interval, &Trial, Option<Split>) -> bool,
) {
    let mut gains = [0; 8];
    for seed in 0..SEEDS {
        let (planted, mut rng) = (plant(seed), Rng::with_seed(seed));
        let optimizer = Optimizer::new(planted.model.problem(), planted.model.objective().unwrap());
        let optimizer = optimizer.max_boxes(300);
        let task =
            Task::new(&optimizer.accuracy(Accuracy::new().with_minimizers(minimizers))).unwrap();
        let (program, mut auto) = (&task.program, Auto::new(&task, Stop::new()));
        if !steps.contains(&Step::Monotonicity) {
            auto.dominance = Dominance::new(program, &Vec::from_iter(0..program.variables()), true);
        }
        let mut natural = Extension::new(task.for_points());
        natural.evaluate(
            task.for_points(),
            &Vec::from_iter(planted.point.iter().map(|&x| Interval::point(x))),
        );
        let cost = natural.ranges[task.for_points().objective];
        for &step in steps.iter().cycle().take(3 * steps.len()) {
            let upper = cost.hi() + 10f64.powf(2.0 - 6.0 * rng.f64());
            let sides = planted.neighbourhood(&mut rng);
            let trial = try_step(&mut auto, step, (sides.clone(), upper), &mut rng);
            gains[step as usize] += u32::from(trial.has_gained);
            assert!(
                check(&planted, cost, &trial, auto.ends),
                "{step:?} on {sides:?}, seed {seed}: {}",
                planted.text
            );
        }
    }
    assert!(
        steps.iter().all(|&step| gains[step as usize] >= 30),
        "{gains:?}"
    );
}

fn keeps_point(planted: &Planted, cost: Interval, trial: &Trial, ends: Option<Split>) -> bool {
    let is_at_an_end = |split: Split| {
        split
            .parts
            .iter()
            .any(|part| part.contains(planted.point[split.side]))
    };
    let is_kept = trial
        .left
        .as_ref()
        .is_some_and(|sides| planted.is_in(sides));
    trial.cutoff < cost.lo()
        || (is_kept && trial.lower <= cost.hi() && ends.is_none_or(is_at_an_end))
}

#[test]
fn every_step_keeps_a_global_minimizer() {
    for_each_trial(Planted::new, (&STEPS, true), keeps_point);
}

#[test]
fn every_step_keeps_the_minimum_when_ties_may_go() {
    for_each_trial(Planted::new, (&STEPS, false), |planted, _, trial, _| {
        trial.cutoff <= planted.minimum || (trial.left.is_some() && trial.lower <= planted.minimum)
    });
}

#[test]
fn relaxations_and_expansions_keep_any_point_below_the_cutoff() {
    for_each_trial(Planted::arbitrary, (&STEPS[2..], true), keeps_point);
}
