//! Domains with no bounds, or generous ones.

use boxwood::contract::Tails;
use boxwood::interval::{Binary, Unary};
use boxwood::{Contractor, Expr, Interval, Kind, Problem, Reason, Solver, Status};
use fastrand::Rng;

use crate::{control, parse, solve};

/// A random expression, with an enclosure of its value at the point.
fn term(rng: &mut Rng, point: &[(Expr, Interval)], depth: u32) -> (Expr, Interval) {
    if depth == 0 {
        return point[rng.usize(..point.len())].clone();
    }
    let [(a, p), (b, q)] = [(); 2].map(|()| {
        let depth = rng.u32(..depth);
        term(rng, point, depth)
    });
    let (factor, n) = (f64::from(rng.i8(-9..=9)) / 4.0, rng.i32(-3..=4));
    let unary = |function: Unary| (a.unary(function), function.eval(p));
    let binary = |function: Binary| (Expr::binary(function, &a, &b), function.eval(p, q));
    match rng.u8(..14) {
        0 | 1 => (&a + factor * &b, p + q * factor),
        2 => (&a + factor, p + factor),
        3 | 4 => (&a * &b, p * q),
        5 => (a.powi(n), p.powi(n)),
        6 => (a.abs().sqrt(), p.abs().sqrt()),
        7 => (a.abs().ln(), p.abs().ln()),
        8 => (
            a.abs().pow(factor + 0.1),
            p.abs().pow(Interval::point(factor + 0.1)),
        ),
        9 => unary(Unary::Exp),
        10 => unary([Unary::Sin, Unary::Atan, Unary::Recip, Unary::Cbrt][rng.usize(..4)]),
        11 => binary(Binary::Div),
        12 => binary([Binary::Min, Binary::Max][rng.usize(..2)]),
        _ if p.contains(0.0) => (b, q),
        _ => (Expr::chi(&a, &b, &a), if p.hi() < 0.0 { q } else { p }),
    }
}

#[test]
fn a_planted_solution_in_a_tail_survives() {
    let (mut planted, mut refuted) = (0, 0);
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let (mut problem, mut point, mut tail) = (Problem::new(), Vec::new(), Vec::new());
        for var in 0..rng.usize(1..4) {
            let decades = if var == 0 {
                2.0 + rng.f64().powi(3) * 40.0
            } else {
                rng.f64() * 12.0 - 3.0
            };
            let x = 10f64.powf(decades);
            let near = if var == 0 {
                (x / 10f64.powi(rng.i32(0..3))).max(100.0)
            } else {
                x * rng.f64()
            };
            let far = if var == 0 || rng.bool() {
                f64::INFINITY
            } else {
                x * (1.0 + rng.f64())
            };
            let sign = if rng.bool() { 1.0 } else { -1.0 };
            tail.push(Interval::new(near, far) * sign);
            point.push((
                problem.var(format!("x{var}"), ..).unwrap().into(),
                Interval::point(sign * x),
            ));
        }
        let [(a, p), (b, q)] = [(); 2].map(|()| term(rng, &point, 3));
        let ratio = p / q;
        let is_usable = |x: Interval| !x.is_empty() && x.is_bounded() && x.width() < 1e-6 * x.mig();
        if !(is_usable(p) && is_usable(q) && is_usable(ratio)) {
            continue;
        }
        let mut opposite = problem.clone();
        problem.require(match rng.u8(..3) {
            0 if p.lo() > q.hi() => a.at_least(&b),
            0 if p.hi() < q.lo() => a.at_most(&b),
            _ => a.equals(&b * ratio),
        });
        assert!(
            Tails::new(&problem).contract(&mut tail).is_ok(),
            "seed {seed}"
        );
        opposite.require(a.equals(&b * -ratio));
        planted += 1;
        refuted += usize::from(Tails::new(&opposite).contract(&mut tail).is_err());
    }
    assert!(
        planted > 1500 && refuted > planted / 4,
        "{planted} {refuted}"
    );
}

#[test]
fn dominant_terms_leave_no_tail() {
    for (text, roots) in [
        ("x^3 - x = 0", 3),
        ("exp(x) = x^2 + 2", 1),
        ("x - ln(x) = 2", 2),
        ("x/(1 + x^2) = 0.4", 2),
        ("x^3 - 3*x*y^2 = 1; 3*x^2*y = y^3", 3),
        ("x + y + z = 6; x*y + y*z + x*z = 11; x*y*z = 6", 6),
        ("h*o = 1e-14; h*a = 1.8e-5*b; a + b = 0.1; h = a + o", 3),
    ] {
        let paving = solve(&parse(text));
        assert_eq!(
            (paving.solutions().count(), paving.tiles().len()),
            (roots, roots),
            "{text}"
        );
    }
    let interval = solve(&parse("x^2 - 2*x <= 1"));
    assert!(
        interval
            .tiles()
            .iter()
            .all(|tile| tile.bounds()[0].mag() < 3.0)
    );
}

#[test]
fn what_is_left_of_the_tails_is_a_few_boxes() {
    for (text, roots) in [
        (
            "a + b*exp(c) = 3; a + b*exp(2*c) = 4.5; a + b*exp(4*c) = 6.1",
            1,
        ),
        ("x^2 - y^2 = 3; x - y = 1", 1),
        (
            "x*(1 - x/10) = x*y/(1 + x); 0.8*x*y/(1 + x) = 0.2*y + y*z/(2 + y); 0.5*y*z/(2 + y) = 0.1*z",
            6,
        ),
    ] {
        let paving = solve(&parse(text));
        assert_eq!(
            (paving.status(), paving.solutions().count()),
            (Status::Complete, roots),
            "{text}"
        );
        let open: Vec<_> = paving.of_kind(Kind::Undecided).collect();
        assert!(
            open.len() <= 8 && paving.stats().splits() < 5000,
            "{text}: {paving:?}"
        );
        assert!(
            open.iter()
                .all(|tile| tile.reason() >= Some(Reason::Overflow)),
            "{text}"
        );
    }
}

#[test]
fn the_roots_of_an_open_domain_come_before_its_search() {
    let problem = crate::load("field/shares_unbounded");
    let paving = Solver::new(&problem)
        .control(control().max_solutions(4))
        .solve()
        .unwrap();
    assert_eq!(paving.solutions().count(), 4);
    assert!(paving.stats().splits() < 10, "{:?}", paving.stats());
}

#[test]
fn tails_on_all_sides_do_not_cover_the_middle() {
    let paving = solve(&parse(
        "sqrt(x^2 + y^2) - sqrt((x - 10)^2 + y^2) = 2; sqrt(x^2 + y^2) - sqrt(x^2 + (y - 10)^2) = 1",
    ));
    assert_eq!(paving.solutions().count(), 1);
    assert!(paving.tiles().len() <= 5, "{paving:?}");
    for tile in paving.of_kind(Kind::Undecided) {
        assert!(tile.bounds().iter().any(|side| side.mig() > 1e3), "{tile}");
    }
}
