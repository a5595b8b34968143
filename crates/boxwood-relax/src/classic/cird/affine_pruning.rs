//! Affine pruning (Vu 2005, 7.3.5.2).

use boxwood_affine::Form;
use boxwood_affine::kind::{Kind, Revised};
use boxwood_contract::{Infeasible, Stop};
use boxwood_dag::Slot;
use boxwood_interval::Interval;

use super::nodes::RESOLUTION;
use super::{Enclosures, Nodes, Representation};
use crate::classic::relaxations::affine::{RowWriter, widths};
use crate::{DualSimplex, LpSolver, Polytope, SafeLp};

/// Affine forms of kind `K` at each node, which prune the variables by linear programming.
///
/// One linear system joins the pruning systems of the ground and of the constraints' nodes. Just
/// before it is built, every node is evaluated afresh with symbols for the current box: the thesis
/// keeps the first symbols, with which the error of a product never shrinks. To have forms follow
/// each single change as well, add [`Enclosures`] of them.
#[derive(Clone, Debug)]
pub struct AffinePruning<K: Kind = Revised, S = DualSimplex> {
    forms: Enclosures<Form<K>>,
    writer: RowWriter,
    polytope: Polytope,
    lp: SafeLp<S>,
    domain: Vec<Interval>,
    thickness: f64,
}

impl<K: Kind> AffinePruning<K> {
    /// Uses the default LP back end.
    pub fn new() -> Self {
        Self::using(SafeLp::new())
    }
}

impl<K: Kind> Default for AffinePruning<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Kind, S: LpSolver> AffinePruning<K, S> {
    /// Uses `lp` to bound the variables.
    pub fn using(lp: SafeLp<S>) -> Self {
        Self {
            forms: Enclosures::new(),
            writer: RowWriter::default(),
            polytope: Polytope::default(),
            lp,
            domain: Vec::new(),
            thickness: 0.75,
        }
    }

    /// Solves LPs only where they are predicted to pay (remark 7.15): if, on average over the
    /// constraints, the error is at most this share of the form's width (0.75). 1 means always.
    #[must_use]
    pub fn max_thickness(self, thickness: f64) -> Self {
        Self { thickness, ..self }
    }

    fn is_thin(&self, nodes: &Nodes) -> bool {
        let excess = nodes.constraints().map(|row| {
            let (linear, error) = widths(&self.forms.objects[row.root().index()]);
            // An unbounded form gives NaN, which `min` drops.
            (error / (linear + error)).min(1.0) - self.thickness
        });
        excess.sum::<f64>() <= 0.0
    }
}

/// Whether the box is so small that LPs would only shave rounding errors. A side near zero is
/// measured against the others, since their rounding errors reach it.
fn has_converged(domain: &[Interval]) -> bool {
    let scale = domain
        .iter()
        .map(|side| side.mag())
        .fold(0.0, f64::max)
        .min(1.0);
    domain
        .iter()
        .all(|side| side.width() < RESOLUTION * side.mag().max(scale))
}

impl<K: Kind, S: LpSolver> Representation for AffinePruning<K, S> {
    fn prune_ground(&mut self, nodes: &mut Nodes) -> Result<(), Infeasible> {
        self.forms.start(nodes);
        for position in 0..nodes.slots().len() {
            let slot = nodes.slots()[position];
            nodes.narrow(slot, self.forms.evaluate(slot, nodes))?;
        }
        if has_converged(nodes.domain()) || !self.is_thin(nodes) {
            return Ok(());
        }

        self.domain.clear();
        self.domain.extend_from_slice(nodes.domain());
        self.polytope.reset(&self.domain);
        let forms = &self.forms.objects;
        self.writer.write(
            nodes.tape(),
            nodes.constraints(),
            forms,
            &self.domain,
            &mut self.polytope,
        )?;
        self.lp.hull(&self.polytope, &mut self.domain)?;
        self.domain
            .iter()
            .enumerate()
            .try_for_each(|(index, &side)| nodes.narrow(Slot::new(index), side))
    }

    fn watch(&mut self, stop: &Stop) {
        self.lp.watch(stop);
    }

    fn work(&self) -> u64 {
        self.forms.work() + self.lp.work()
    }
}
