//! Whole runs.

use std::time::Duration;

use boxwood_dag::Relation;
use boxwood_interval::Interval;
use boxwood_lang::parse_inline;
use boxwood_result::{Kind, Status};
use boxwood_search::Workers;

use crate::model::{Extension, Program};
use crate::planted::Planted;
use crate::{Accuracy, Method, Optimizer, Optimum};

fn optimizer(planted: &Planted) -> Optimizer<'_> {
    Optimizer::new(planted.model.problem(), planted.model.objective().unwrap()).threads(1)
}

fn assert_true(planted: &Planted, optimum: &Optimum) {
    let context = || format!("{}: {:?}", planted.text, optimum.bounds());
    assert!(
        (optimum.lower()..=optimum.upper()).contains(&planted.minimum),
        "{}",
        context()
    );
    if optimum.accuracy().minimizers() {
        assert!(
            optimum
                .tiles()
                .iter()
                .any(|tile| planted.is_in(tile.bounds())),
            "{}",
            context()
        );
    }
    assert_eq!(optimum.point().is_some(), optimum.upper().is_finite());
    let Some(point) = optimum.point() else { return };
    let cost = planted.model.objective().unwrap().cost();
    let program = Program::new(planted.model.problem(), &cost, 0.0).unwrap();
    let mut natural = Extension::new(&program);
    natural.evaluate(&program, point);
    assert!(
        natural.ranges[program.objective].lo() <= optimum.upper(),
        "{}",
        context()
    );
    for (row, &(slot, target)) in program.tape.rows().iter().zip(&program.targets) {
        let range = natural.ranges[slot];
        let is_thin = row.relation() != Relation::Equal || range.width() < 1e-6;
        assert!(range.intersects(target) && is_thin, "{}", context());
    }
}

/// Runs on planted problems, and returns the share on which the gap closes.
fn closed_share(seeds: std::ops::Range<u64>, run: impl Fn(Optimizer) -> Optimum) -> f64 {
    let closes = |&seed: &u64| {
        let planted = Planted::new(seed);
        let optimum = run(optimizer(&planted).max_boxes(300));
        assert_true(&planted, &optimum);
        optimum.is_closed()
    };
    seeds.clone().filter(closes).count() as f64 / seeds.count() as f64
}

#[test]
fn a_planted_minimum_is_enclosed() {
    assert!(closed_share(0..210, |optimizer| optimizer.run().unwrap()) > 0.8);
}

#[test]
fn a_planted_minimizer_is_enclosed_on_several_threads() {
    let accuracy = Accuracy::new().with_minimizers(true);
    assert!(
        closed_share(210..350, |optimizer| optimizer
            .accuracy(accuracy)
            .threads(3)
            .run()
            .unwrap())
            > 0.8
    );
}

/// Works on one box of each slice, in any order.
struct Shuffler<'a> {
    planted: &'a Planted,
    slices: Vec<Vec<u8>>,
    rng: fastrand::Rng,
}

impl Workers for Shuffler<'_> {
    fn capacity(&mut self) -> usize {
        5
    }

    fn span(&self) -> Duration {
        Duration::ZERO
    }

    fn submit(&mut self, slice: Vec<u8>) {
        self.slices.push(slice);
    }

    fn receive(&mut self, _: Duration) -> Option<Vec<u8>> {
        let slice = self.slices.swap_remove(self.rng.usize(..self.slices.len()));
        Some(optimizer(self.planted).run_slice(&slice).unwrap())
    }
}

#[test]
fn a_planted_minimum_is_enclosed_by_slices_wherever_they_stop() {
    let mut closed = 0;
    for seed in 600..660 {
        let planted = Planted::new(seed);
        let workers = Shuffler {
            planted: &planted,
            slices: Vec::new(),
            rng: fastrand::Rng::with_seed(seed),
        };
        let optimum = optimizer(&planted)
            .accuracy(Accuracy::new().with_minimizers(seed % 2 == 0))
            .max_boxes([2, 6, 40][seed as usize / 2 % 3])
            .distribute(workers)
            .run()
            .unwrap();
        assert_true(&planted, &optimum);
        closed += u32::from(optimum.is_closed());
    }
    assert!((30..60).contains(&closed), "{closed}");
}

#[test]
fn ibba_encloses_a_planted_minimum() {
    let accuracy = Accuracy::new().with_abs_gap(0.1);
    assert!(
        closed_share(350..420, |optimizer| optimizer
            .accuracy(accuracy)
            .method(Method::Ibba)
            .run()
            .unwrap())
            > 0.4
    );
}

#[test]
fn a_run_that_is_stopped_and_resumed_is_true_each_time() {
    let mut stops = 0;
    for planted in (420..520).map(Planted::new) {
        let accuracy = Accuracy::new().with_minimizers(true);
        let mut optimum = optimizer(&planted)
            .accuracy(accuracy)
            .max_boxes(2)
            .run()
            .unwrap();
        stops += u32::from(optimum.status() == Status::Limit);
        for boxes in [6, 300] {
            assert_true(&planted, &optimum);
            let later = optimizer(&planted)
                .resume(optimum.clone())
                .max_boxes(boxes)
                .run()
                .unwrap();
            assert!(later.lower() >= optimum.lower() && later.upper() <= optimum.upper());
            optimum = later;
        }
        assert_true(&planted, &optimum);
    }
    assert!(stops > 20, "{stops}");
}

fn minimizers(text: &str) -> Optimum {
    let model = parse_inline(text).unwrap();
    let optimizer = Optimizer::new(model.problem(), model.objective().unwrap());
    optimizer
        .accuracy(Accuracy::new().with_minimizers(true))
        .threads(1)
        .run()
        .unwrap()
}

#[test]
fn each_isolated_minimizer_gets_one_box() {
    let optimum = minimizers("minimize -x^2 + (y^2 - 2)^2; x in [-1, 1]");
    let boxes: Vec<&[Interval]> = optimum.tiles().iter().map(AsRef::as_ref).collect();
    assert_eq!(
        (boxes.len(), optimum.of_kind(Kind::Minimizer).count()),
        (4, 4)
    );
    assert!(
        boxes
            .iter()
            .all(|sides| sides[0].mag() == 1.0 && sides[1].sqr().contains(2.0))
    );
    assert!(
        boxes
            .iter()
            .copied()
            .flatten()
            .all(|side| side.width() < 1e-4)
    );
}

#[test]
fn a_curve_of_minimizers_gets_a_few_boxes() {
    let optimum = minimizers("minimize (x^2 + y^2 - 1)^2");
    assert!(
        optimum.is_closed() && optimum.tiles().len() < 100,
        "{}",
        optimum.tiles().len()
    );
}

fn encloses(text: &str, minimum: f64) {
    let model = parse_inline(text).unwrap();
    let optimizer = Optimizer::new(model.problem(), model.objective().unwrap());
    let optimum = optimizer.threads(1).max_boxes(3000).run().unwrap();
    let bounds = optimum.lower()..=optimum.upper();
    assert!(bounds.contains(&minimum), "{text}: {bounds:?}");
}

#[test]
fn a_chain_keeps_the_edge_of_a_fused_function() {
    encloses(
        "minimize -x*ln(x) + 0.3*x^2 + 0.5*x + (y - 0.3)^2; x in [-1, 6]; y in [-1, 1]",
        0.0,
    );
}

#[test]
fn a_chain_keeps_a_domain_that_holds_no_double() {
    encloses(
        "minimize x + (y - 0.3)^2; x in [sqrt(2), sqrt(2)]; y in [-1, 1]",
        2f64.sqrt(),
    );
}

#[test]
fn integers_may_meet_a_constraint_exactly() {
    let integers = "x in [0, 10]; y in [0, 10]; integer(x); integer(y)";
    for (text, optimum) in [
        ("maximize x*y; 3*x + 5*y <= 30", 15.0),
        ("maximize x*y; 0.3*x + 0.5*y <= 3", 15.0),
        ("maximize x*y; 3*x + 5*y < 30", 12.0),
        ("minimize x + y; 3*x + 5*y = 19", 5.0),
        ("minimize 3*x + y + z; z <= 5*x; z >= 5; x <= 1", 8.0),
    ] {
        let model = parse_inline(&format!("{text}; {integers}")).unwrap();
        let optimizer = Optimizer::new(model.problem(), model.objective().unwrap());
        let found = optimizer.threads(1).run().unwrap();
        let bounds = found.lower()..=found.upper();
        assert!(
            found.is_closed() && bounds.contains(&optimum),
            "{text}: {bounds:?}"
        );
    }
}

#[test]
fn a_run_ends_where_an_interval_constant_keeps_the_gap_open() {
    let model = parse_inline("minimize x + y; x^2 + y^2 <= [1, 1.01]").unwrap();
    let optimizer = Optimizer::new(model.problem(), model.objective().unwrap());
    let optimum = optimizer.threads(1).max_boxes(100_000).run().unwrap();
    assert_eq!(optimum.status(), Status::Complete);
    assert!((-1.43..=-2.02f64.sqrt()).contains(&optimum.lower()));
    assert!((-2f64.sqrt()..=-1.41).contains(&optimum.upper()));
}
