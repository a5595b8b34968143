//! Bounds the voltages in a resistor ladder whose conductances are known to within 5 %.

use boxwood_fixpoint::{Error, IntervalMatrix, LinearMethod, LinearSystem};
use boxwood_interval::Interval;

fn main() -> Result<(), Error> {
    // Three nodes in a row, each joined to its neighbours and to the ground.
    let g = 1.0 + Interval::new(-5.0, 5.0) / 100.0;
    let none = Interval::ZERO;
    let conductances =
        IntervalMatrix::from_rows(&[[g + g, -g, none], [-g, g + g + g, -g], [none, -g, g + g]])?;
    println!("M-matrix: {}", conductances.is_m_matrix());

    // One ampere enters at the first node.
    let system = LinearSystem::new(conductances, vec![Interval::ONE, none, none])?;
    let preconditioned = system.preconditioned();

    // For an M-matrix, elimination gives the hull, and preconditioning can only widen it.
    for (name, system, method) in [
        ("elimination", &system, LinearMethod::GaussElimination),
        ("preconditioned hull", &preconditioned, LinearMethod::Hull),
    ] {
        println!("{name}:");
        for (node, voltage) in system.enclose(method)?.iter().enumerate() {
            println!("  v{} in {voltage:.4}", node + 1);
        }
    }
    Ok(())
}
