//! Threads, progress and the time limit.

use std::cell::RefCell;
use std::time::Duration;

use crate::*;

/// A hundred inner boxes, of which the last thirty are false, and one that claims nothing.
fn row() -> (Problem, Paving) {
    let inner = |i| Tile::new(Kind::Inner, sides(&[[f64::from(i), f64::from(i + 1)]]));
    let undecided = Tile::new(Kind::Undecided, sides(&[[-1.0, 0.0]]));
    (
        problem("x", "x^2 <= 4900"),
        paving((0..100).map(inner).chain([undecided])),
    )
}

#[test]
fn the_verdicts_do_not_depend_on_the_threads() {
    let (problem, paving) = row();
    for threads in [0, 1, 3] {
        let shown = RefCell::new(Vec::new());
        let verifier = Verifier::new(&problem)
            .threads(threads)
            .timeout(Duration::MAX);
        let report = (verifier.on_progress(|done, all| shown.borrow_mut().push((done, all))))
            .verify(&paving);
        assert!(report.doubts().iter().map(|doubt| doubt.0).eq(70..100));
        assert_eq!(report.confirmed(Kind::Inner), Some(70));
        assert!(shown.borrow().is_sorted());
        assert_eq!(shown.borrow().last(), Some(&(100, 100)));
    }
}

#[test]
fn what_the_time_does_not_reach_is_unchecked() {
    let (problem, paving) = row();
    let verifier = Verifier::new(&problem).timeout(Duration::ZERO);
    let report = verifier.verify(&paving);
    assert!(!report.is_verified());
    assert_eq!(report.confirmed(Kind::Inner), Some(0));
    assert!(
        report
            .doubts()
            .iter()
            .all(|doubt| doubt.1 == Doubt::Unchecked)
    );
    assert_eq!(
        verifier.verify_volume(&paving, Interval::new(99.0, 102.0)),
        Err(Doubt::Unchecked)
    );
}
