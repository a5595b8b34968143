//! Saving, loading and resuming an optimum.

use std::time::Duration;

use boxwood::lang::{Model, parse_inline};
use boxwood::optimize::Bounds;
use boxwood::result::{Mismatch, ReadError, StoredOptimum};
use boxwood::{
    Accuracy, Interval, Kind, Optimizer, Optimum, Reason, Sense, Stats, Status, Tile,
    resumable_optimum,
};
use serde_json::{Value, json};

fn json_of(model: &Model, optimum: &Optimum) -> Vec<u8> {
    let mut text = Vec::new();
    optimum
        .write_json(model.problem(), model.objective().unwrap(), &mut text)
        .unwrap();
    text
}

fn optimizer(model: &Model) -> Optimizer<'_> {
    Optimizer::new(model.problem(), model.objective().unwrap()).threads(1)
}

/// An optimum with one of everything.
fn sample() -> (Model, Optimum) {
    let at = |lower, upper, seconds| {
        Bounds::new(lower, upper, Stats::new(7, Duration::from_secs(seconds)))
    };
    let accuracy = Accuracy::new()
        .with_rel_gap(0.1)
        .with_abs_gap(0.0)
        .with_equation_tolerance(1e-9)
        .with_minimizers(true);
    let optimum = Optimum::new(
        Sense::Maximize,
        accuracy,
        Status::Timeout,
        at(0.1, f64::INFINITY, 2),
    )
    .with_point(Some(vec![Interval::new(0.1, 0.3)]))
    .with_history(vec![
        at(f64::NEG_INFINITY, f64::INFINITY, 0),
        at(0.1, f64::INFINITY, 2),
    ])
    .with_tiles(vec![
        Tile::new(Kind::Minimizer, vec![Interval::ONE]),
        Tile::undecided(vec![Interval::ENTIRE], Reason::Singular),
        Tile::new(Kind::Pending, vec![Interval::ZERO]),
    ]);
    (parse_inline("maximize x").unwrap(), optimum)
}

#[test]
fn an_optimum_reads_back_exactly() {
    let (model, optimum) = sample();
    let stored = StoredOptimum::read(&json_of(&model, &optimum)[..]).unwrap();
    assert_eq!(stored.optimum(), &optimum);
    assert_eq!(stored.optimum().tiles()[1].reason(), Some(Reason::Singular));
}

#[test]
fn parts_that_do_not_fit_each_other_are_refused() {
    let (model, optimum) = sample();
    for (pointer, value) in [
        ("/objective", Value::Null),
        ("/objective", json!([2, 1])),
        ("/objective", json!(["inf", "inf"])),
        ("/point", Value::Null),
        ("/point", json!([])),
        ("/point/0", json!([1, 0])),
        ("/accuracy/rel_gap", json!(1)),
        ("/accuracy/equation_tolerance", json!(-1)),
        ("/history/0/stats/seconds", json!(3)),
        ("/boxes/0/kind", json!("solution")),
        ("/status", json!("complete")),
    ] {
        let mut file: Value = serde_json::from_slice(&json_of(&model, &optimum)).unwrap();
        *file.pointer_mut(pointer).unwrap() = value;
        let read = StoredOptimum::read(file.to_string().as_bytes());
        assert!(
            matches!(read, Err(ReadError::Optimum(_) | ReadError::Box(..))),
            "{pointer}: {read:?}"
        );
    }
}

#[test]
fn an_objective_is_known_by_its_meaning_and_told_from_the_constraints() {
    let with =
        |objective| parse_inline(&format!("x + y <= 0; x - y <= 0; maximize {objective}")).unwrap();
    let model = with("-x - y");
    let begun = optimizer(&model).timeout(Duration::ZERO).run().unwrap();
    let stored = StoredOptimum::read(&json_of(&model, &begun)[..]).unwrap();
    let check = |model: Model| stored.check_model(model.problem(), model.objective().unwrap());
    assert_eq!(check(with("-(y + x)")), Ok(()));
    for other in ["y - x", "x + y", "1 - x - y", "-x - y + 0/x"] {
        assert_eq!(check(with(other)), Err(Mismatch::Objective), "{other}");
    }
}

#[test]
fn a_stored_optimum_that_cannot_be_relied_on_is_searched_again() {
    let model = parse_inline("minimize x; x in [0, 2]; (x - 0.1)^2*(1 - x) <= 0").unwrap();
    let resumed = |optimum: Optimum| {
        let stored = StoredOptimum::read(&json_of(&model, &optimum)[..]).unwrap();
        let earlier = resumable_optimum(model.problem(), model.objective().unwrap(), stored);
        optimizer(&model).resume(earlier.unwrap()).run().unwrap()
    };
    let claim = |lower, upper, point| {
        let bounds = Bounds::new(lower, upper, Stats::default());
        Optimum::new(Sense::Minimize, Accuracy::new(), Status::Complete, bounds)
            .with_point(Some(vec![point]))
    };
    // The minimum is at a double root, where no point can be proved.
    let unprovable = claim(
        0.099_999_99,
        0.100_000_01,
        Interval::new(0.099_999_99, 0.100_000_01),
    );
    let without_boxes = claim(0.0, 1.5, Interval::point(1.5));
    for optimum in [unprovable, without_boxes].map(resumed) {
        assert!(
            optimum.lower() < 0.1 && optimum.upper() >= 1.0,
            "{optimum:?}"
        );
        assert!(!optimum.is_closed());
    }
}

#[test]
fn a_resumed_run_keeps_its_accuracy_unless_another_is_set() {
    let model = parse_inline("minimize sin(x) + x/10; x in [-9, 9]").unwrap();
    let rough = Accuracy::new().with_abs_gap(0.5);
    let sketch = optimizer(&model).accuracy(rough).run().unwrap();
    let kept = optimizer(&model).resume(sketch.clone()).run().unwrap();
    assert_eq!(kept.accuracy(), rough);
    let finer = optimizer(&model)
        .accuracy(Accuracy::new())
        .resume(sketch)
        .run()
        .unwrap();
    assert!(finer.bounds().gap() < 1e-5);
}
