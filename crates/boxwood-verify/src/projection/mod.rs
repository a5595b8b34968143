//! Proof of an inner box of a projection, from its witnesses.
//!
//! The claim is that for each point of the box and all values of the universal variables, some
//! values of the hidden ones satisfy all constraints but the outliers. Constraints that share no
//! hidden variable are decided apart. A group is sure of `k` constraints if the witnesses that
//! prove so many [cover](cover) the domain of the universal variables.

mod counterexample;
mod cover;
mod existence;

use boxwood_dag::{Domain, Problem, VarId};
use boxwood_result::{Kind, Roles, Tile, Witness};

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, Deadline};
use crate::formula::Formula;
use crate::inner::holds_throughout;
use crate::placement::Placement;
use crate::system::System;

/// How many splits a range of integers gets, before its values are taken apart.
const PATIENCE: usize = 16;
/// The splits for each further witness of a box, once one has failed.
const AFTER_FAILURE: usize = 128;

/// A problem, and what is asked of it.
pub(crate) struct Question<'a> {
    roles: Roles,
    system: &'a System,
    domains: Vec<Domain>,
    universal: Vec<usize>,
    is_hidden: Vec<bool>,
    groups: Vec<Vec<usize>>,
}

impl<'a> Question<'a> {
    pub(crate) fn new(problem: &Problem, system: &'a System, roles: Roles) -> Self {
        let indices = |vars: &[VarId]| vars.iter().map(|var| var.index()).collect::<Vec<_>>();
        let domains: Vec<Domain> = (problem.variables().iter().map(|v| *v.domain())).collect();
        let (universal, mut is_hidden) = (indices(roles.universal()), vec![false; domains.len()]);
        (roles.hidden().iter()).for_each(|var| is_hidden[var.index()] = true);
        // Any grouping is sound that keeps each hidden variable in one group. Outliers may take
        // turns as a universal variable moves, which only a common count can see.
        let mut joins = is_hidden.clone();
        if roles.quantifiers().outlier_count() > 0 {
            universal.iter().for_each(|&var| joins[var] = true);
        }
        Self {
            groups: groups(system, joins),
            roles,
            system,
            domains,
            universal,
            is_hidden,
        }
    }

    pub(crate) fn check(&self, tile: &Tile, deadline: Deadline) -> Result<(), Doubt> {
        if deadline.has_passed() {
            return Err(Doubt::Unchecked);
        } else if tile.kind() != Kind::Inner {
            let reason = "only the inner boxes of a projection can be proved";
            return Err(Doubt::Unconfirmed(reason.into()));
        }
        let place = Placement::new(self.roles.space(), tile)?;
        let mut sides: Vec<Real> = self.domains.iter().map(|d| Real(d.outer())).collect();
        for (var, side) in self.roles.projected().iter().zip(place.bounds) {
            sides[var.index()] = side;
        }
        let mut spare = self.roles.quantifiers().outlier_count();
        for rows in &self.groups {
            let failures = self.failures(rows, &sides, tile.witnesses(), spare, deadline);
            spare -= failures.map_err(|doubt| self.refute(&sides, deadline).unwrap_or(doubt))?;
        }
        Ok(())
    }

    /// Bounds how many constraints of a group must fail, by at most `spare`. It refutes nothing.
    fn failures(
        &self,
        rows: &[usize],
        sides: &[Real],
        witnesses: &[Witness],
        spare: usize,
        deadline: Deadline,
    ) -> Result<usize, Doubt> {
        let is_hidden = |row: &usize| self.system.variables(*row).any(|var| self.is_hidden[var]);
        if self.roles.quantifiers().outlier_count() == 0 && !rows.iter().any(is_hidden) {
            return self.prove(rows, sides, usize::MAX, deadline).map(|()| 0);
        }
        let name = &self.system.formulas[rows[0]].name;
        let mut doubt = Doubt::Unconfirmed(format!("it lacks a witness for {name}"));
        let (mut served, mut splits) = (Vec::new(), usize::MAX);
        for witness in witnesses {
            let mut own = rows.to_vec();
            own.retain(|row| witness.constraints().contains(row));
            if own.is_empty() || own.len() + spare < rows.len() {
                continue;
            }
            let sides = self.narrowed(sides, witness);
            match self.prove(&own, &sides, splits, deadline) {
                Ok(()) => served.push((rows.len() - own.len(), sides)),
                Err(failure) => (doubt, splits) = (failure, AFTER_FAILURE),
            }
        }
        let axis = |&var: &usize| (var, self.domains[var].is_integer());
        let axes: Vec<(usize, bool)> = self.universal.iter().map(axis).collect();
        let suffices = |&failures: &usize| {
            let good = served.iter().filter(|(own, _)| *own <= failures);
            failures == rows.len() || cover::covers(good.map(|one| &one.1[..]), sides, &axes)
        };
        // Hidden variables that cancel need no witness.
        let bare = || {
            let sides = self.narrowed(sides, &Witness::new(Vec::new(), Vec::new()));
            (served.is_empty() && self.prove(rows, &sides, splits, deadline).is_ok()).then_some(0)
        };
        (0..=spare).find(suffices).or_else(bare).ok_or(doubt)
    }

    /// The box with a witness's values for the quantified variables.
    fn narrowed(&self, sides: &[Real], witness: &Witness) -> Vec<Real> {
        let mut sides = sides.to_vec();
        // A witness leaves out a hidden variable that cancels, since any value serves.
        for var in (0..self.domains.len()).filter(|&var| self.is_hidden[var]) {
            let inner = self.domains[var].inner();
            if !inner.is_empty() && witness.sides().iter().all(|side| side.0.index() != var) {
                sides[var] = Real::point(0f64.clamp(inner.lo(), inner.hi()));
            }
        }
        for &(var, side) in witness.sides() {
            let var = var.index();
            if self.is_hidden.get(var) == Some(&true) || self.universal.contains(&var) {
                sides[var] = sides[var].meet(Real(side));
            }
        }
        sides
    }

    /// Proves that the constraints can be satisfied for all values of the sides that are not
    /// hidden. The hidden sides say where to look.
    fn prove(
        &self,
        rows: &[usize],
        sides: &[Real],
        splits: usize,
        deadline: Deadline,
    ) -> Result<(), Doubt> {
        let mut used: Vec<usize> =
            (rows.iter().flat_map(|&row| self.system.variables(row))).collect();
        used.sort_unstable();
        used.dedup();
        let (hidden, given): (Vec<usize>, Vec<usize>) =
            used.into_iter().partition(|&var| self.is_hidden[var]);
        if sides.iter().any(|side| side.is_empty()) {
            return Err(Doubt::Unconfirmed("a witness is outside the domain".into()));
        }
        let mut unknowns = Vec::new();
        for var in hidden {
            let (side, domain) = (sides[var], &self.domains[var]);
            // A fixed value need not be a double. What is proved for the whole side holds there.
            let is_fixed = domain.is_fixed() && !domain.is_integer() && side.0 == domain.outer();
            if domain.is_continuous() && !side.0.is_point() {
                unknowns.push(var);
            } else if !(is_fixed || side.0.is_point() && domain.admits(side.0)) {
                return Err(Doubt::Unconfirmed("a witness is outside the domain".into()));
            }
        }
        let allowed: Vec<Real> = self.domains.iter().map(|d| Real(d.inner())).collect();
        let proof = |formulas: &[Formula], constants: &[Real], budget: &Budget| {
            let formulas: Vec<&Formula> = rows.iter().map(|&row| &formulas[row]).collect();
            let mut parameters = given.clone();
            parameters.extend(sides.len()..sides.len() + constants.len());
            self.over_integers(
                [sides, constants].concat(),
                &given,
                &budget.portion(splits),
                |part, budget| {
                    if unknowns.is_empty() {
                        return (formulas.iter())
                            .try_for_each(|one| holds_throughout(one, part, budget));
                    }
                    existence::prove(&formulas, part, &parameters, &unknowns, &allowed, budget)
                },
            )
        };
        // A part with unknowns takes a run of Newton's method.
        let overhead = sides.len() + 100 * unknowns.len();
        self.system.decide(overhead, deadline, proof)
    }

    /// Runs a proof on a box, and failing that on parts that hold all its integer points.
    ///
    /// A point at which it fails may be none of the domain, or be better served by other hidden
    /// values. So it refutes nothing.
    fn over_integers(
        &self,
        whole: Vec<Real>,
        given: &[usize],
        budget: &Budget,
        proof: impl Fn(&[Real], &Budget) -> Result<(), Doubt>,
    ) -> Result<(), Doubt> {
        let mut parts = vec![whole];
        while let Some(mut part) = parts.pop() {
            let cut = given.iter().find_map(|&var| {
                let (side, below) = (part[var], part[var].0.mid().floor());
                let can_cut = side.lo() <= below && below < side.hi() && below.abs() < 1e15;
                (self.domains[var].is_integer() && can_cut).then_some((var, side, below))
            });
            let portion = budget.portion(cut.map_or(usize::MAX, |_| PATIENCE));
            match (proof(&part, &portion), cut) {
                (Ok(()), _) => {}
                (Err(_), Some((var, side, below))) if budget.spend() => {
                    let halves = [
                        Real::new(side.lo(), below),
                        Real::new(below + 1.0, side.hi()),
                    ];
                    for half in halves.into_iter().filter(|half| !half.is_empty()) {
                        part[var] = half;
                        parts.push(part.clone());
                    }
                }
                (Err(doubt), _) => return Err(Doubt::Unconfirmed(doubt.to_string())),
            }
        }
        Ok(())
    }
}

/// The classes of constraints that are linked through the marked variables. Each is ascending.
fn groups(system: &System, mut joins: Vec<bool>) -> Vec<Vec<usize>> {
    let (count, mut rows_of) = (system.formulas.len(), vec![Vec::new(); joins.len()]);
    for row in 0..count {
        system.variables(row).for_each(|var| rows_of[var].push(row));
    }
    let (mut groups, mut is_placed) = (Vec::new(), vec![false; count]);
    for first in 0..count {
        let (mut group, mut reached) = (Vec::new(), vec![first]);
        while let Some(row) = reached.pop() {
            if !std::mem::replace(&mut is_placed[row], true) {
                group.push(row);
                let fresh = system
                    .variables(row)
                    .filter(|&var| std::mem::take(&mut joins[var]));
                reached.extend(fresh.flat_map(|var| &rows_of[var]));
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}
