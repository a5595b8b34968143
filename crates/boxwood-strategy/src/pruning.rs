//! The named ways to prune a box.

use boxwood_affine::kind::Revised;
use boxwood_contract::{Chaotic, Contractor, Fbpd, Hc3, Hc4, Monfroy, Shave};
use boxwood_dag::Problem;
use boxwood_fixpoint::{Newton, Operator};
use boxwood_relax::{AffineRelaxation, Cird, CornerTaylor, Kolev, Quad};

use crate::Lp;
use crate::auto::Auto;
use crate::choices::choices;

choices! {
    /// How boxes are pruned. The proof step runs whichever is chosen.
    Strategy {
        Auto "auto" "Propagation, slicing and convex relaxations, each as far as it pays",
        Hc3 "hc3" "Propagation on primitive constraints, with an auxiliary variable for each operation",
        Hc4 "hc4" "Forward-backward propagation, one constraint at a time",
        Fbpd "fbpd" "Forward-backward propagation on the shared DAG",
        Bc3 "bc3" "Box consistency, by bisection and Newton steps in one variable at a time",
        Bc4 "bc4" "HC4, and box consistency for the variables that repeat in a constraint",
        Mohc "mohc" "HC4, sharpened where a constraint is monotone in a repeated variable",
        Chaotic "chaotic" "Box consistency of the expanded constraints, weak reductions first (Monfroy's S7)",
        ThreeB "3b" "Shaving of every variable",
        Acid "acid" "Shaving of as many variables as have paid lately",
        Cird "cird" "Propagation in intervals and affine forms, with linear programming",
        XNewton "xnewton" "Propagation, and the hull of a corner Taylor relaxation",
        Quad "quad" "Propagation, and the hull of the envelopes of products and powers",
        Kolev "kolev" "Propagation, and Kolev's reduction, which needs no LP",
        Krawczyk "krawczyk" "Propagation, and Krawczyk's operator",
        HansenSengupta "hansen-sengupta" "Propagation, and the Hansen-Sengupta operator",
    }
}

impl Strategy {
    /// This strategy's contractor for a problem.
    pub fn contractor(self, problem: &Problem, lp: Lp) -> Box<dyn Contractor> {
        match self {
            Self::Auto => Auto::new(problem, lp).boxed(),
            Self::Hc3 => Hc3::new(problem).boxed(),
            Self::Hc4 => Hc4::new(problem).boxed(),
            Self::Fbpd => Fbpd::new(problem).boxed(),
            Self::Bc3 => Chaotic::bc3(problem).boxed(),
            Self::Bc4 => Chaotic::bc4(problem).boxed(),
            Self::Mohc => Chaotic::mohc(problem).boxed(),
            Self::Chaotic => Chaotic::monfroy(problem, Monfroy::S7).boxed(),
            Self::ThreeB => Shave::new(problem).boxed(),
            Self::Acid => Shave::adaptive(problem).boxed(),
            Self::Cird => Cird::new(problem).with(lp.affine_pruning()).boxed(),
            Self::XNewton => with_propagation(problem, lp.hull(CornerTaylor::new(problem))),
            Self::Quad => with_propagation(problem, lp.hull(Quad::new(problem))),
            Self::Kolev => with_propagation(
                problem,
                Kolev::new(AffineRelaxation::<Revised>::new(problem)),
            ),
            Self::Krawczyk => newton(problem, Operator::Krawczyk),
            Self::HansenSengupta => newton(problem, Operator::HansenSengupta),
        }
    }
}

/// Alternates propagation with a contractor that looks at all constraints together.
fn with_propagation(problem: &Problem, global: impl Contractor + 'static) -> Box<dyn Contractor> {
    Fbpd::new(problem).then(global).to_fixpoint(0.2).boxed()
}

fn newton(problem: &Problem, operator: Operator) -> Box<dyn Contractor> {
    with_propagation(problem, Newton::new(problem).operator(operator))
}
