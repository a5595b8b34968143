//! IBBA, after Ninin, Messine and Hansen (2015).
//!
//! It works on the problem with one more variable, which is at least the cost and at most the cutoff.

use boxwood_contract::{Contractor, Fbpd, Infeasible, Integrality, Stop};
use boxwood_dag::VarId;
use boxwood_interval::Interval;
use boxwood_relax::{AffineRelaxation, Polytope, Relaxation, SafeLp};

use super::branching::{cut, inside};
use super::task::Task;
use super::{Bounder, Node, Split};
use crate::point::Finder;

pub(super) struct Ibba<'a> {
    task: &'a Task<'a>,
    propagation: Box<dyn Contractor>,
    relaxation: AffineRelaxation,
    polytope: Polytope,
    lp: SafeLp,
}

impl<'a> Ibba<'a> {
    pub(super) fn new(task: &'a Task<'a>, stop: &Stop) -> Self {
        let lifted = task.lifted();
        let mut propagation = Box::new(Fbpd::new(lifted).then(Integrality::new(lifted)));
        propagation.watch(stop);
        Self {
            task,
            propagation,
            relaxation: AffineRelaxation::new(lifted),
            polytope: Polytope::new(&lifted.domain()),
            lp: SafeLp::new().tolerance(0.0),
        }
    }
}

impl Bounder for Ibba<'_> {
    fn process(
        &mut self,
        node: &mut Node,
        finder: &mut Finder,
    ) -> Result<Option<Split>, Infeasible> {
        let (count, program) = (node.sides.len(), &self.task.program);
        let mut sides = node.sides.clone();
        sides.push(Interval::new(node.lower, self.task.cutoff(finder.upper())));
        self.propagation.contract(&mut sides)?;
        self.polytope.reset(&sides);
        self.relaxation.relax(&sides, &mut self.polytope)?;
        self.lp
            .bound(&self.polytope, &[VarId::new(count)], &mut sides)?;
        node.lower = sides[count].lo();
        node.sides.copy_from_slice(&sides[..count]);

        let middle: Vec<f64> = node.sides.iter().map(|&side| inside(side)).collect();
        if finder.glance(&middle).0 < finder.worthwhile() {
            finder.offer(&middle);
        }
        let splits = (0..count).filter_map(|var| cut(program, var, node.sides[var], f64::NAN));
        let width = |split: &Split| node.sides[split.side].width();
        Ok(splits.max_by(|a, b| width(a).total_cmp(&width(b))))
    }
}
