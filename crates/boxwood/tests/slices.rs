//! Searches in slices, with workers that are as awkward as they may be.

use std::time::Duration;

use boxwood::contract::testkit::Planted;
use boxwood::lang::{Model, parse_inline};
use boxwood::result::solution_volume;
use boxwood::search::SliceError;
use boxwood::{
    Accuracy, Control, Interval, Kind, OptimizeError, Optimizer, Optimum, Paving, Precision,
    Problem, Quantifiers, Resumption, SearchError, Solver, Status, Stop, Workers,
};

use crate::published::{answers, assert_solved, assert_sound, enclose};
use crate::{control, load, parse, solve};

/// By default it works on one box of a slice. Reports come in any order, and some come again later.
struct Unruly<F> {
    work: F,
    rng: fastrand::Rng,
    slices: Vec<Vec<u8>>,
    repeats: Vec<Vec<u8>>,
    /// After this many reports it gives up, with slices still out.
    stamina: usize,
    stop: Stop,
    span: Duration,
}

fn unruly<F: Fn(&[u8]) -> Vec<u8> + Send>(seed: u64, work: F) -> Unruly<F> {
    Unruly {
        work,
        rng: fastrand::Rng::with_seed(seed),
        slices: Vec::new(),
        repeats: Vec::new(),
        stamina: usize::MAX,
        stop: Stop::new(),
        span: Duration::ZERO,
    }
}

impl<F: Fn(&[u8]) -> Vec<u8> + Send> Workers for Unruly<F> {
    fn capacity(&mut self) -> usize {
        self.rng.usize(..8)
    }

    fn span(&self) -> Duration {
        self.span
    }

    fn submit(&mut self, slice: Vec<u8>) {
        self.slices.push(slice);
    }

    fn receive(&mut self, _: Duration) -> Option<Vec<u8>> {
        if self.stamina == 0 {
            self.stop.request();
            return None;
        }
        if self.rng.u8(..4) == 0 {
            return self.repeats.pop();
        }
        self.stamina -= 1;
        let slice = self.slices.swap_remove(self.rng.usize(..self.slices.len()));
        self.repeats.push((self.work)(&slice));
        self.repeats.last().cloned()
    }
}

fn solvers(problem: &Problem, seed: u64) -> Unruly<impl Fn(&[u8]) -> Vec<u8> + Send> {
    unruly(seed, |slice| {
        Solver::new(problem).solve_slice(slice).unwrap()
    })
}

/// Shares the search out, and gives up after `stamina` reports.
fn shared(problem: &Problem, seed: u64, stamina: usize) -> Control<'_> {
    let workers = Unruly {
        stamina,
        ..solvers(problem, seed)
    };
    let control: Control = control();
    control.stop_on(workers.stop.clone()).distribute(workers)
}

fn solve_shared(problem: &Problem, seed: u64) -> Paving {
    let control = shared(problem, seed, usize::MAX);
    Solver::new(problem).control(control).solve().unwrap()
}

#[test]
fn a_planted_solution_is_covered_whenever_the_workers_give_up() {
    for seed in 0..200 {
        let mut planted = Planted::new(seed);
        let start = planted.surrounding_box();
        let control = shared(planted.problem(), seed, seed as usize % 12).start_from([start]);
        let solver = Solver::new(planted.problem()).precision(Precision::absolute(1e-3));
        let paving = solver.control(control).solve().unwrap();
        let mut tiles = paving.tiles().iter();
        assert!(
            tiles.any(|tile| planted.is_in(tile.bounds())),
            "seed {seed}"
        );
    }
}

#[test]
fn a_root_on_the_faces_of_several_slices_is_reported_once() {
    let problem = parse("sin(pi*(x + y)) = 0; sin(pi*y) = 0; x in [-2.5, 2.5]; y in [-2.5, 2.5]");
    let unit = |at: i32| Interval::new(at.into(), (at + 1).into());
    for seed in 0..10 {
        // Each root is a corner of four boxes.
        let squares = (-3..3).flat_map(|x| (-3..3).map(move |y| vec![unit(x), unit(y)]));
        let control = shared(&problem, seed, usize::MAX).start_from(squares);
        let paving = Solver::new(&problem).control(control).solve().unwrap();
        assert_eq!((paving.solutions().count(), paving.tiles().len()), (25, 25));
        for (root, place) in paving.solutions().zip(0..) {
            let [x, y] = [place / 5 - 2, place % 5 - 2].map(f64::from);
            assert!(root.bounds()[0].contains(x) && root.bounds()[1].contains(y));
        }
    }
}

#[test]
fn the_traps_are_solved_as_on_one_machine() {
    for (name, answer) in answers("traps").as_object().unwrap() {
        if answer["roots"].is_array() {
            assert_solved(
                name,
                &solve_shared(&load(&format!("traps/{name}")), 1),
                answer,
            );
        }
    }
}

#[test]
fn a_search_goes_back_and_forth_between_workers_and_threads() {
    let (problem, answer) = (load("roots/cap4"), &answers("roots")["cap4"]);
    let solver = || Solver::new(&problem);
    let begun = solver().control(shared(&problem, 0, 20)).solve().unwrap();
    assert_eq!(begun.status(), Status::Interrupted);
    assert_sound("begun", &begun, answer);
    let further = solver().control(control().max_solutions(begun.solutions().count() + 3));
    let further = further.resume(Resumption::trusting(begun)).solve().unwrap();
    let last = solver().control(shared(&problem, 1, usize::MAX));
    let last = last.resume(Resumption::trusting(further)).solve().unwrap();
    assert_solved("ended", &last, answer);
}

#[test]
fn regions_and_curves_keep_their_kinds_and_their_precision() {
    let disc = parse("x^2 + y^2 <= 1; x in [-0.1, 2]");
    let solver = Solver::new(&disc).precision(Precision::absolute(0.05));
    let paving = solver
        .control(shared(&disc, 0, usize::MAX))
        .solve()
        .unwrap();
    let area = solution_volume(paving.tiles());
    assert!(area.contains(1.770_462_5) && (0.01..0.3).contains(&area.width()));
    assert_eq!(paving.status(), Status::Complete);

    let circle = parse("x^2 + y^2 = 1; x in [-2, 2]; y in [-2, 2]");
    let paving = solve_shared(&circle, 0);
    let mut tiles = paving.tiles().iter();
    assert!(tiles.all(|tile| tile.kind() == Kind::Manifold && tile.parameters().len() == 1));
    for (y, x) in (0..100).map(|step| f64::from(step).sin_cos()) {
        let is_near = |side: Interval, value| side.inflate(1e-12).contains(value);
        let mut boxes = paving.tiles().iter().map(|tile| tile.bounds());
        assert!(boxes.any(|sides| is_near(sides[0], x) && is_near(sides[1], y)));
    }
}

#[test]
fn limits_apply_to_the_whole_search() {
    let problem = parse("sin(x) = 0; x in [1, 100]");
    let control = shared(&problem, 0, usize::MAX).max_solutions(5);
    let some = Solver::new(&problem).control(control).solve().unwrap();
    assert_eq!(
        (some.status(), some.solutions().count()),
        (Status::Limit, 5)
    );
    let rest = Solver::new(&problem).resume(Resumption::trusting(some));
    assert_eq!(
        rest.solve().unwrap().tiles().len(),
        solve(&problem).tiles().len()
    );
}

fn optimizer(model: &Model) -> Optimizer<'_> {
    Optimizer::new(model.problem(), model.objective().unwrap())
}

fn optimize_shared(model: &Model, minimizers: bool, stamina: usize) -> Optimum {
    let workers = Unruly {
        stamina,
        ..unruly(7, |slice| optimizer(model).run_slice(slice).unwrap())
    };
    let optimizer = optimizer(model).accuracy(Accuracy::new().with_minimizers(minimizers));
    let optimizer = optimizer.stop_on(workers.stop.clone()).distribute(workers);
    optimizer.run().unwrap()
}

#[test]
fn published_minima_and_all_their_minimizers_are_enclosed_at_any_moment() {
    for (set, name) in [
        ("optima", "camel6"),
        ("optima", "branin"),
        ("optima", "hs071"),
        ("optimum_traps", "three_corners"),
        ("optimum_traps", "no_bounds"),
        ("optimum_traps", "kink"),
    ] {
        let path = format!(
            "{}/../../models/{set}/{name}.mbx",
            env!("CARGO_MANIFEST_DIR")
        );
        let (model, answer) = (boxwood::lang::open(path).unwrap(), &answers(set)[name]);
        let minimum = enclose(&[answer["minimum"].clone()].into())[0];
        let minimizers = answer["minimizers"].as_array();
        for stamina in [0, 1, 3, 10, usize::MAX] {
            let optimum = optimize_shared(&model, minimizers.is_some(), stamina);
            assert!(minimum.intersects(Interval::new(optimum.lower(), optimum.upper())));
            for point in minimizers.into_iter().flatten().map(enclose) {
                let holds = |sides: &[Interval]| {
                    point.iter().zip(sides).all(|(x, &side)| x.intersects(side))
                };
                assert!(
                    optimum.tiles().iter().any(|tile| holds(tile.bounds())),
                    "{name}"
                );
            }
            if stamina == usize::MAX {
                assert!(
                    optimum.status() == Status::Complete && optimum.is_closed(),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn the_purse_for_doubtful_splits_is_shared_so_that_a_search_ends() {
    let model = parse_inline("minimize 1/(x - y); x in [0, 1]; y in [0, 1]").unwrap();
    // No slice is long enough to empty a purse of its own.
    let workers = Unruly {
        span: Duration::from_millis(5),
        ..unruly(7, |slice| optimizer(&model).run_slice(slice).unwrap())
    };
    let optimum = optimizer(&model).distribute(workers).run().unwrap();
    assert_eq!(
        (optimum.status(), optimum.lower()),
        (Status::Complete, f64::NEG_INFINITY)
    );
}

#[test]
fn what_does_not_fit_is_refused() {
    let model = parse_inline("maximize x; x^2 = 2").unwrap();
    let (problem, wider) = (model.problem(), parse("x*y = 1"));
    let stale = parse("x^2 = 3");
    let refusal = |problem, slice: &[u8]| match Solver::new(problem).solve_slice(slice) {
        Err(SearchError::Slice(error)) => error,
        other => panic!("{other:?}"),
    };
    let inspector = unruly(0, |slice| {
        assert_eq!(refusal(&wider, slice), SliceError::OtherSearch);
        assert_eq!(refusal(&stale, slice), SliceError::OtherSearch);
        let other = optimizer(&model).run_slice(slice);
        assert!(matches!(
            other,
            Err(OptimizeError::Slice(SliceError::OtherSearch))
        ));
        for place in 0..slice.len() {
            let mut changed = slice.to_vec();
            changed[place] ^= 1 << (place % 8);
            assert_ne!(refusal(problem, &changed), SliceError::OtherSearch);
            assert_ne!(refusal(problem, &slice[..place]), SliceError::OtherSearch);
        }
        // A slice is no report.
        slice.to_vec()
    });
    let outcome = Solver::new(problem).control(Control::new().distribute(inspector));
    assert!(matches!(
        outcome.solve(),
        Err(SearchError::Slice(SliceError::OtherSearch))
    ));

    let projection = Solver::new(&wider).quantifiers(Quantifiers::new().project(["x"]));
    let outcome = projection.control(shared(&wider, 0, 0)).solve();
    assert!(matches!(
        outcome,
        Err(SearchError::Slice(SliceError::Projection))
    ));
}

#[test]
fn a_slice_of_another_objective_is_refused() {
    let [model, stale] =
        ["x", "2*x"].map(|cost| parse_inline(&format!("maximize {cost}; x^2 = 2")).unwrap());
    let inspector = unruly(0, |slice| {
        assert!(matches!(
            optimizer(&stale).run_slice(slice),
            Err(OptimizeError::Slice(SliceError::OtherSearch))
        ));
        optimizer(&model).run_slice(slice).unwrap()
    });
    assert!(
        optimizer(&model)
            .distribute(inspector)
            .run()
            .unwrap()
            .is_closed()
    );
}

#[test]
fn a_rim_ends_however_short_the_slices_are() {
    let band = parse("x in [0, 1]; y in [0, 1]; y = [0.999, 1.001]*x");
    assert_eq!(solve_shared(&band, 3).status(), Status::Complete);
}
