//! Finds every way for an arm of two links to reach a point, and proves that there is no other.

use std::error::Error;
use std::f64::consts::PI;

use boxwood::{Constant, Kind, Problem, Solver, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let mut problem = Problem::new();
    let shoulder = problem.var("shoulder", -PI..=PI)?;
    let elbow = problem.var("elbow", -PI..=PI)?;

    // The literal 0.7 would be the nearest double. This is seven tenths exactly.
    let forearm = Constant::decimal("0.7")?;
    let heading = shoulder + elbow;
    problem.require((shoulder.cos() + heading.cos() * forearm).equals(1.0));
    problem.require((shoulder.sin() + heading.sin() * forearm).equals(0.5));

    let paving = Solver::new(&problem).solve()?;
    for root in paving.solutions() {
        for (variable, side) in problem.variables().iter().zip(root.bounds()) {
            println!("{:>8} in {side}", variable.name());
        }
        println!();
    }

    // Every solution is in some box, so with no box left undecided the list is whole.
    let settled = paving.of_kind(Kind::Undecided).next().is_none();
    if paving.status() == Status::Complete && settled {
        println!("exactly {} solutions", paving.solutions().count());
    }
    Ok(())
}
