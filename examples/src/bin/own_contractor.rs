//! Teaches the solver a fact that propagation cannot see, by implementing `Contractor`.

use std::error::Error;

use boxwood::contract::{Hc4, Infeasible, Progress, narrow};
use boxwood::{Contractor, Control, Interval, Problem, Solver, VarId};

/// Bounds x and y by the constraint x² + xy + y² = 3, with the square completed.
///
/// As written, the constraint repeats both variables, and so wide boxes tell HC4 little.
struct Ellipse {
    x: VarId,
    y: VarId,
}

impl Contractor for Ellipse {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        for (this, other) in [(self.x, self.y), (self.y, self.x)] {
            // x = −y/2 ± √(3 − ¾y²). Interval operations round outward, so no solution is lost.
            let (side, other) = (domain[this.index()], domain[other.index()]);
            let (middle, offset) = (-0.5 * other, (3.0 - 0.75 * other.sqr()).sqrt());
            let [left, right] = [middle - offset, middle + offset].map(|arc| arc.intersect(side));
            progress |= narrow(&mut domain[this.index()], left.hull(right))?;
        }
        Ok(progress)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut problem = Problem::new();
    let x = problem.var("x", -1e6..=1e6)?;
    let y = problem.var("y", -1e6..=1e6)?;
    problem.require((x.sqr() + x * y + y.sqr()).equals(3.0));
    problem.require(y.equals((3.0 * x).sin() - 0.5 * x));

    // Each thread makes a contractor of its own, so the solver takes a closure.
    let ellipse = |problem: &Problem| {
        let (x, y) = (x.id(), y.id());
        Ellipse { x, y }.then(Hc4::new(problem)).to_fixpoint(0.1)
    };
    let solver = || Solver::new(&problem).control(Control::new().threads(1));
    for (name, paving) in [
        ("HC4 alone", solver().contractor(Hc4::new).solve()?),
        ("with ours", solver().contractor(ellipse).solve()?),
    ] {
        let (roots, splits) = (paving.solutions().count(), paving.stats().splits());
        println!("{name}: {roots} solutions, {splits} splits");
    }
    Ok(())
}
