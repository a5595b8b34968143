//! Unions, intersections, complements and outliers, against the same logic on numbers.

use boxwood_contract::Infeasible;
use boxwood_search::SearchError;
use boxwood_sets::{Set, Shape};

use crate::*;

type Slack = Box<dyn Fn(f64, f64) -> f64>;

/// The half-plane `y ≤ level`.
struct Below(f64);

impl Shape for Below {
    fn keep_members(&self, sides: &mut [Interval]) -> Result<(), Infeasible> {
        boxwood_contract::narrow(&mut sides[0], Interval::new(f64::NEG_INFINITY, self.0)).map(drop)
    }

    fn keep_strangers(&self, sides: &mut [Interval]) -> Result<(), Infeasible> {
        boxwood_contract::narrow(&mut sides[0], Interval::new(self.0, f64::INFINITY)).map(drop)
    }
}

/// The slack that is left once the worst ones are dropped.
fn all_but(outliers: usize, mut slacks: Vec<f64>) -> f64 {
    slacks.sort_by(f64::total_cmp);
    slacks.get(outliers).copied().unwrap_or(1.0)
}

fn random_set(rng: &mut Rng, depth: u32) -> (Set, Slack) {
    let [a, b] = [(); 2].map(|()| f64::from(rng.i8(-6..=6)) / 4.0);
    let kind = if depth == 0 {
        rng.u8(..3)
    } else {
        rng.u8(3..7)
    };
    let (count, outliers) = (rng.usize(..5), rng.usize(..4));
    let mut part = || random_set(rng, depth - 1);
    match kind {
        // The variables are in another order, and the domain cuts the disc.
        0 => {
            let disc = problem(
                "y in [-1.1, 9]; x in [-9, 1.3]",
                &format!("(x - {a})^2 + (y - {b})^2 <= 1"),
            );
            let slack =
                move |x: f64, y: f64| (1.0 - (x - a).hypot(y - b)).min(y + 1.1).min(1.3 - x);
            (Set::of(&disc).unwrap(), Box::new(slack))
        }
        1 => {
            let band = problem(
                "x in [-9, 9]; t in [-9, 9]; y in [-9, 9]",
                &format!("(x + {a}*y - {b})^2 + t^2 = 0.25"),
            );
            let slack = move |x: f64, y: f64| 0.5 - (x + a * y - b).abs();
            (Set::projection(&band, &plane()).unwrap(), Box::new(slack))
        }
        2 => (
            Set::from_shape(["y"], Below(a)),
            Box::new(move |_, y| a - y),
        ),
        3 => {
            let (set, slack) = part();
            (!set, Box::new(move |x, y| -slack(x, y)))
        }
        4 => {
            let ((a, f), (b, g)) = (part(), part());
            (a & b, Box::new(move |x, y| f(x, y).min(g(x, y))))
        }
        5 => {
            let ((a, f), (b, g)) = (part(), part());
            (a | b, Box::new(move |x, y| f(x, y).max(g(x, y))))
        }
        _ => {
            let (sets, slacks): (Vec<Set>, Vec<Slack>) = (0..count).map(|_| part()).unzip();
            let slack = move |x, y| all_but(outliers, slacks.iter().map(|f| f(x, y)).collect());
            (Set::all_but(outliers, sets), Box::new(slack))
        }
    }
}

#[test]
fn random_combinations_follow_logic() {
    let space = problem("x in [-2, 2]; y in [-2, 2]", "x + y <= 3");
    for seed in 0..60 {
        let (set, slack) = random_set(&mut Rng::with_seed(seed), 1 + seed as u32 % 3);
        let paving = set
            .pave(&space, Some(Precision::absolute(0.1)), one_thread())
            .unwrap();
        compare(&paving, &space.domain(), |at| {
            slack(at[0], at[1]).min(3.0 - at[0] - at[1])
        });
        assert!(solution_volume(paving.tiles()).width() < 3.0, "{seed}");
    }
}

#[test]
fn a_set_must_fit_the_space() {
    let line = problem("x in [0, 1]", "x >= 0");
    let error = Set::from_shape(["y"], Below(0.0)).pave(&line, None, one_thread());
    assert!(matches!(error, Err(SearchError::ForeignSet(name)) if name == "y"));
}

#[test]
fn a_long_union_needs_no_deep_stack() {
    let sets = (0..3000).map(|step| Set::from_shape(["y"], Below(f64::from(step) / 6000.0)));
    let union = sets.reduce(|a, b| a | b).unwrap();
    let paving = union
        .pave(&problem("y in [0, 1]", "y >= 0"), None, one_thread())
        .unwrap();
    assert!(solution_volume(paving.tiles()).contains(2999.0 / 6000.0));
}

/// Lines through measurements `(t, value)`, each within a half.
#[test]
fn outliers_are_counted_at_one_value_of_the_quantified_variables() {
    let data = [
        (-1.0, -0.5),
        (0.0, 0.25),
        (0.5, 1.5),
        (1.0, 0.75),
        (1.5, -1.0),
    ];
    let rows = |shift: &str| {
        let row = |(t, value)| format!("(x*{t} + y + {shift} - {value})^2 <= 0.25");
        data.map(row).join(";") + "; x <= 1"
    };
    let slack = |outliers, x: f64, y: f64| {
        let slacks = data.map(|(t, value)| 0.5 - (x * t + y - value).abs());
        all_but(outliers, [&slacks[..], &[1.0 - x]].concat())
    };
    let shifts = || (0..=250).map(|step| f64::from(step) / 1000.0);
    // Between two shifts of the grid, the slack changes by no more than this.
    let blurred = |slack: f64| if slack.abs() < 1e-3 { 0.0 } else { slack };
    let variables = "x in [-2, 2]; y in [-2, 2]; s in [0, 0.25]";
    for outliers in 1..6 {
        let question = plane().outliers(outliers);
        let (plain, shifted) = (
            problem(variables, &rows("0")),
            problem(variables, &rows("s")),
        );
        let domain = &plain.domain()[..2];
        let over_shifts = |at: &[f64], pick: fn(f64, f64) -> f64| {
            blurred(
                shifts()
                    .map(|s| slack(outliers, at[0], at[1] + s))
                    .reduce(pick)
                    .unwrap(),
            )
        };
        let shares = [
            compare(&project(&plain, &question, 0.05), domain, |at| {
                slack(outliers, at[0], at[1])
            }),
            compare(&project(&shifted, &question, 0.05), domain, |at| {
                over_shifts(at, f64::max)
            }),
            compare(
                &project(&shifted, &question.for_all(["s"]), 0.05),
                domain,
                |at| over_shifts(at, f64::min),
            ),
        ];
        assert!(
            outliers < 3 || shares.iter().all(|&share| share > 0.85),
            "{outliers}: {shares:?}"
        );
    }
}
