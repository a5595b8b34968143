//! Threads, stopping, resuming and merging.

use std::time::Duration;

use boxwood::contract::{Fbpd, Infeasible, Progress};
use boxwood::{
    Contractor, Control, Interval, Kind, Paving, Precision, Problem, SearchError, Solver, Status,
    Stop, Strategy, cluster,
};

use crate::{control, load, solve};

fn run(problem: &Problem, control: Control) -> Paving {
    Solver::new(problem).control(control).solve().unwrap()
}

#[track_caller]
fn assert_same_roots(a: &Paving, b: &Paving) {
    assert_eq!((a.status(), a.tiles().len()), (b.status(), b.tiles().len()));
    for (a, b) in a.tiles().iter().zip(b.tiles()) {
        assert_eq!(a.kind(), b.kind());
        assert!(
            a.bounds()
                .iter()
                .zip(b.bounds())
                .all(|(a, &b)| a.intersects(b)),
            "{a} and {b}"
        );
    }
}

#[test]
fn one_thread_repeats_exactly_and_many_agree_with_it() {
    let problem = load("roots/cap4");
    let (first, second) = (solve(&problem), solve(&problem));
    assert_eq!(
        (first.tiles(), first.stats().splits()),
        (second.tiles(), second.stats().splits())
    );
    assert_same_roots(&first, &run(&problem, control().threads(5)));
}

#[test]
fn a_search_resumed_root_by_root_ends_as_an_unbroken_one() {
    let problem = load("roots/bif3");
    let mut paving = run(&problem, control().max_solutions(0));
    for solutions in 1..=12 {
        assert_eq!(paving.status(), Status::Limit);
        paving = run(&problem, control().resume(paving).max_solutions(solutions));
        assert_eq!(paving.solutions().count(), solutions);
    }
    assert_same_roots(&run(&problem, control().resume(paving)), &solve(&problem));
}

#[test]
fn a_search_that_never_starts_is_one_pending_box() {
    let (problem, stop) = (load("roots/bif3"), Stop::new());
    stop.request();
    let cases = [
        (control().stop_on(stop), Status::Interrupted),
        (control().timeout(Duration::ZERO), Status::Timeout),
    ];
    for (control, status) in cases {
        let paving = run(&problem, control);
        let [tile] = paving.tiles() else {
            panic!("{paving:?}")
        };
        assert_eq!(
            (paving.status(), tile.kind(), tile.bounds()),
            (status, Kind::Pending, &problem.domain()[..])
        );
    }
}

#[test]
fn parts_that_share_a_root_merge() {
    let problem = load("traps/roots_on_cuts");
    let part = |lo, hi| {
        run(
            &problem,
            control().start_from([vec![Interval::new(lo, hi), Interval::ENTIRE]]),
        )
    };
    let (left, right) = (part(-2.0, 0.0), part(0.0, 2.0));
    assert_eq!(
        (left.solutions().count(), right.solutions().count()),
        (2, 2)
    );
    assert_same_roots(
        &run(&problem, control().resume(left).resume(right)),
        &solve(&problem),
    );
}

/// Slow enough that the callbacks run while the search does.
struct Dawdle;

impl Contractor for Dawdle {
    fn contract(&mut self, _: &mut [Interval]) -> Result<Progress, Infeasible> {
        std::thread::sleep(Duration::from_millis(1));
        Ok(Progress::Unchanged)
    }
}

#[test]
fn every_checkpoint_resumes_and_every_solution_is_announced_once() {
    let problem = load("roots/bif3");
    let (mut checkpoints, mut announced) = (Vec::new(), 0);
    let watched = Control::new().threads(2).on_solution(|_| announced += 1);
    let watched = watched.on_checkpoint(Duration::ZERO, |paving| checkpoints.push(paving.clone()));
    let whole = Solver::new(&problem)
        .contractor(|p| Fbpd::new(p).then(Dawdle))
        .control(watched)
        .solve()
        .unwrap();
    assert_eq!(announced, 12);
    assert!(!checkpoints.is_empty());
    for checkpoint in checkpoints.into_iter().take(20) {
        assert_same_roots(&run(&problem, control().resume(checkpoint)), &whole);
    }
}

#[test]
fn a_search_that_only_goes_deeper_stops_before_memory_does() {
    let mut problem = Problem::new();
    let declare = |i| problem.var(format!("x{i}"), 0.0..=1.0).unwrap();
    let x: Vec<_> = (0..100_000).map(declare).collect();
    problem.require(x[0].equals(x[1]));
    let solver = Solver::new(&problem).strategy(Strategy::Fbpd);
    let limits = Control::new().threads(1).timeout(Duration::from_secs(20));
    let paving = solver.control(limits).solve().unwrap();
    // Each box takes 1.6 MB.
    assert_eq!(
        (paving.status(), paving.tiles().len()),
        (Status::Limit, 251)
    );
}

#[test]
fn malformed_requests_are_errors() {
    let problem = load("roots/bif3");
    let flat = Solver::new(&problem)
        .control(control().start_from([vec![Interval::ENTIRE]]))
        .solve();
    assert!(matches!(
        flat,
        Err(SearchError::Dimension {
            expected: 3,
            found: 1
        })
    ));
    let negative = Solver::new(&problem)
        .precision(Precision::absolute(-1.0))
        .solve();
    assert!(matches!(negative, Err(SearchError::Precision(_))));
}

#[test]
fn a_stop_with_very_many_boxes_leaves_them_unmerged_and_loses_none() {
    let mut problem = Problem::new();
    let x = problem.var("x", -2.0..=2.0).unwrap();
    let y = problem.var("y", -2.0..=2.0).unwrap();
    problem.require((x.sqr() + y.sqr()).at_most(1.0));
    let disc = |control| {
        let solver = Solver::new(&problem).precision(Precision::absolute(3e-5));
        solver.control(control).solve().unwrap()
    };
    let area = |paving: &Paving| {
        let inner = cluster::volume(paving.of_kind(Kind::Inner));
        inner.hull(cluster::volume(paving.tiles()))
    };

    let stopped = disc(control().max_boxes(210_000));
    assert_eq!(stopped.status(), Status::Limit);
    assert!(stopped.tiles().len() >= 210_000);
    assert!(stopped.tiles().is_sorted_by_key(|tile| tile.kind()));
    assert!(area(&stopped).contains(std::f64::consts::PI));

    let resumed = disc(control().max_boxes(usize::MAX).resume(stopped));
    assert_eq!(resumed.status(), Status::Complete);
    let position = |tile: &boxwood::Tile| (tile.kind(), tile.bounds()[0].lo());
    assert!(resumed.tiles().is_sorted_by_key(position));
    assert!(area(&resumed).contains(std::f64::consts::PI) && area(&resumed).width() < 1e-3);
}
