use std::cell::RefCell;
use std::rc::Rc;

use boxwood_contract::{
    Chaotic, ConstraintNewton, Contractor, Extension, Family, Infeasible, Monfroy, Narrowing,
    Progress, Schedule, Scheme, narrow, testkit,
};
use boxwood_dag::{Expr, Problem, VarId};
use boxwood_interval::Interval;

use crate::consistency::{assert_encloses, contracted, plane};

const WEAKEST_FIRST: [Narrowing; 6] = [
    Narrowing::Newton,
    Narrowing::IteratedNewton,
    Narrowing::Limited(0.1),
    Narrowing::Limited(0.0001),
    Narrowing::LimitedAfterSplit(0.0001),
    Narrowing::BoxConsistency,
];

#[test]
fn planted_solutions_survive_each_family() {
    for narrowing in WEAKEST_FIRST {
        for extension in [Extension::Natural, Extension::Distributed] {
            testkit::assert_sound(70, |p| {
                Chaotic::new(p).with(ConstraintNewton::new(p, narrowing).extension(extension))
            });
        }
    }
}

#[test]
fn planted_solutions_survive_each_strategy() {
    for &strategy in Monfroy::ALL {
        testkit::assert_sound(25, |p| Chaotic::monfroy(p, strategy));
    }
}

#[test]
fn stronger_families_leave_less() {
    let problem = plane([[-4.0, 30.0], [0.0, 0.0]], |x, _| {
        [(x.powi(3) - x).equals(0.0)]
    });
    let sides = WEAKEST_FIRST.map(|narrowing| {
        let (mut family, mut domain) =
            (ConstraintNewton::new(&problem, narrowing), problem.domain());
        family.reduce(0, &mut domain).unwrap();
        domain[0]
    });
    let [newton, iterated, coarse, fine, _, consistent] = sides;
    let chain = [consistent, fine, coarse, iterated, newton];
    assert!(chain.is_sorted_by(|a, &b| a.is_subset_of(b)), "{sides:?}");
    assert!(newton != iterated && iterated != consistent);
    assert_encloses(&[consistent], &[[-1.0, 1.0]], 1e-7);
}

#[test]
fn only_the_primed_family_gains_after_iterated_newton() {
    // The centre is a root, so Newton's method is stuck from the start.
    let problem = plane([[-4.0, 4.0], [0.0, 0.0]], |x, _| {
        [(x.powi(3) - x).equals(0.0)]
    });
    let progress = |narrowing| {
        let mut family = ConstraintNewton::new(&problem, narrowing);
        family.reduce(0, &mut problem.domain()).unwrap()
    };
    assert_eq!(progress(Narrowing::IteratedNewton), Progress::Unchanged);
    assert_eq!(progress(Narrowing::Limited(0.01)), Progress::Unchanged);
    assert_eq!(
        progress(Narrowing::LimitedAfterSplit(0.01)),
        Progress::Contracted
    );
}

#[test]
fn every_strategy_solves_broyden_without_a_split() {
    let mut problem = Problem::new();
    let x = ["x1", "x2", "x3"].map(|name| problem.var(name, -1e8..=1e8).unwrap());
    for (i, band) in [&[1][..], &[0, 2], &[0, 1]].into_iter().enumerate() {
        let others = Expr::sum(band.iter().map(|&j| x[j] * (1.0 + x[j])));
        problem.require((x[i] * (2.0 + 5.0 * x[i].sqr()) + 1.0).equals(others));
    }
    for &strategy in Monfroy::ALL {
        let found = contracted(&problem, Chaotic::monfroy(&problem, strategy));
        assert!(found.iter().all(|side| side.width() < 1e-7), "{strategy:?}");
        let [a, b] = [found[0], found[1]];
        assert!((a * (2.0 + 5.0 * a.sqr()) + 1.0 - b * (1.0 + b)).contains(0.0));
    }
}

#[test]
fn the_extension_decides_what_box_consistency_means() {
    // Monfroy, 2.4: over [0, 2], x(x − 1) evaluates to [−2, 2] and x² − x to [−2, 4].
    let problem = plane(
        [[0.0, 2.0], [-9.0, 9.0]],
        |x, y| [(x * (x - 1.0)).equals(y)],
    );
    for (extension, top) in [(Extension::Natural, 2.0), (Extension::Distributed, 4.0)] {
        let family = ConstraintNewton::new(&problem, Narrowing::BoxConsistency);
        let found = contracted(
            &problem,
            Chaotic::new(&problem).with(family.extension(extension)),
        );
        assert_encloses(&found, &[[0.0, 2.0], [-2.0, top]], 1e-7);
    }
}

#[test]
fn a_huge_power_stays_as_written() {
    let problem = plane([[0.0, 9.0]; 2], |x, y| {
        [(x + y).powi(i32::MAX).at_most(1.0)]
    });
    let found = contracted(&problem, Chaotic::monfroy(&problem, Monfroy::S7));
    assert_encloses(&found, &[[0.0, 1.0]; 2], 1e-7);
}

/// Halves x's upper bound once, down to a floor, and writes its name in a log.
struct Halve(char, f64, Rc<RefCell<String>>);

impl Contractor for Halve {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.2.borrow_mut().push(self.0);
        let top = (domain[0].hi() / 2.0).max(self.1);
        narrow(&mut domain[0], Interval::new(0.0, top))
    }
}

#[test]
fn functions_run_weak_before_strong() {
    let problem = plane([[0.0, 8.0]; 2], |_, _| []);
    let [x, y] = [0, 1].map(|var| Scheme::new([VarId::new(var)]));
    let trace = |schedule, strong: Scheme| {
        let log = Rc::new(RefCell::new(String::new()));
        let halve = |name, floor| Halve(name, floor, Rc::clone(&log));
        let iteration = Chaotic::new(&problem)
            .schedule(schedule)
            .with(vec![
                (x.clone(), halve('w', 4.0)),
                (y.clone(), halve('y', 8.0)),
            ])
            .with(vec![(strong, halve('S', 2.0))]);
        assert_eq!(contracted(&problem, iteration)[0].hi(), 2.0);
        log.take()
    };
    assert_eq!(trace(Schedule::Interleaved, x.clone()), "wywSwS");
    assert_eq!(trace(Schedule::Staged, x.clone()), "wywSS");
    assert_eq!(trace(Schedule::Staged, x.clone().idempotent()), "wywS");
}
