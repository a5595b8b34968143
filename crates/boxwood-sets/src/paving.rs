//! From a description to a tree of nodes, and from that to a paving.

use std::collections::HashMap;

use boxwood_contract::Stop;
use boxwood_dag::{Problem, Variable};
use boxwood_interval::Interval;
use boxwood_result::{Paving, Precision, Quantifiers, Roles, Witness};
use boxwood_search::separation::{Separation, Separator, Visit, pave_set};
use boxwood_search::{Control, SearchError};

use crate::node::{Context, Memory, Node};
use crate::quantified::{Group, Tools};
use crate::set::{Description, Set};
use crate::sides::Sides;

/// Paves the set that some quantifiers define. The inner boxes carry the witnesses from which a
/// verifier can prove them again.
///
/// The precision and any starting boxes refer to the [projected variables](Roles::space). By
/// default the set is located first, and its hull is divided into 512 cells on each of two axes,
/// 23 on each of three, and so on. A complete result is the same on any number of threads.
///
/// # Errors
/// If the problem, the precision or a starting box is malformed, if the quantifiers do not fit
/// the problem, or if a result to resume has others.
pub fn project(
    problem: &Problem,
    quantifiers: &Quantifiers,
    precision: Option<Precision>,
    control: Control,
) -> Result<Paving, SearchError> {
    problem.validate()?;
    let roles = quantifiers.resolve(problem)?;
    let mut builder = Builder::new(roles.space(), true);
    let root = builder.constraints(problem, &roles)?;
    builder.pave(&root, Some(roles.quantifiers().clone()), precision, control)
}

impl Set {
    /// Paves the part of the set that solves `space`, which need not have any constraints. The
    /// boxes have a side for each of its variables. The rest is as for [`project`], but the inner
    /// boxes have no witnesses.
    ///
    /// # Errors
    /// If the set has a variable that `space` lacks, or if that, the precision or a starting box
    /// is malformed.
    pub fn pave(
        &self,
        space: &Problem,
        precision: Option<Precision>,
        control: Control,
    ) -> Result<Paving, SearchError> {
        space.validate()?;
        let roles = Quantifiers::new().resolve(space)?;
        let mut builder = Builder::new(roles.space(), false);
        let both = vec![builder.constraints(space, &roles)?, builder.set(self)?];
        builder.pave(&Node::all_but(0, both), None, precision, control)
    }
}

struct Builder<'a> {
    space: &'a Problem,
    axes: HashMap<&'a str, usize>,
    /// Each needs its own tools on every thread.
    problems: Vec<&'a Problem>,
    keeps_witnesses: bool,
}

impl<'a> Builder<'a> {
    fn new(space: &'a Problem, keeps_witnesses: bool) -> Self {
        Self {
            space,
            axes: (space.variables().iter().map(Variable::name).zip(0..)).collect(),
            problems: Vec::new(),
            keeps_witnesses,
        }
    }

    fn axis(&self, name: &str) -> Result<usize, SearchError> {
        let axis = self.axes.get(name).copied();
        axis.ok_or_else(|| SearchError::ForeignSet(name.to_owned()))
    }

    fn set(&mut self, set: &'a Set) -> Result<Node<'a>, SearchError> {
        Ok(match &*set.0 {
            Description::Model(model) => {
                let (problem, roles) = &**model;
                let mut nodes = vec![self.constraints(problem, roles)?];
                for variable in roles.space().variables() {
                    nodes.push(Node::Domain(
                        self.axis(variable.name())?,
                        *variable.domain(),
                    ));
                }
                Node::all_but(0, nodes)
            }
            Description::Shape(names, shape) => {
                let axes = names.iter().map(|name| self.axis(name));
                Node::Shape(axes.collect::<Result<_, _>>()?, &**shape)
            }
            Description::Complement(set) => Node::Complement(Box::new(self.set(set)?)),
            Description::AllBut(outliers, sets) => {
                let nodes = sets.iter().map(|set| self.set(set));
                Node::all_but(*outliers, nodes.collect::<Result<_, _>>()?)
            }
        })
    }

    /// The set that the constraints define, whatever the domains of the projected variables.
    ///
    /// A group in which `f` constraints must fail is missed by `f` of the sets "at most 0 fail",
    /// "at most 1 fails" and so on. So counting those sets counts the failures.
    fn constraints(
        &mut self,
        problem: &'a Problem,
        roles: &Roles,
    ) -> Result<Node<'a>, SearchError> {
        let mut axes = vec![None; problem.variables().len()];
        for var in roles.projected() {
            axes[var.index()] = Some(self.axis(problem.variables()[var.index()].name())?);
        }
        let mut outliers = roles.quantifiers().outlier_count();
        let is_counted = outliers > 0;
        let (mut nodes, mut total) = (Vec::new(), problem.constraints().len());
        for rows in roles.groups(problem) {
            // The other groups could not use up these outliers.
            let granted = outliers.saturating_sub(total - rows.len());
            (outliers, total) = (outliers - granted, total - granted);
            for spare in granted..rows.len().min(granted + outliers + 1) {
                let mut group = Group::new(problem, roles, &axes, &rows, spare);
                group.tools = self.problems.len();
                group.is_witnessed = self.keeps_witnesses && (is_counted || group.has_hidden());
                nodes.push(Node::Group(Box::new(group)));
            }
        }
        self.problems.push(problem);
        Ok(Node::all_but(outliers, nodes))
    }

    fn pave(
        &self,
        root: &Node,
        quantifiers: Option<Quantifiers>,
        precision: Option<Precision>,
        control: Control,
    ) -> Result<Paving, SearchError> {
        let separator = |stop: &Stop| Tree {
            root,
            context: Context {
                tools: self.problems.iter().copied().map(Tools::new).collect(),
                keeps_witnesses: self.keeps_witnesses,
                stop: stop.clone(),
            },
        };
        pave_set(
            self.space,
            quantifiers,
            precision,
            control,
            Memory::Blank,
            separator,
        )
    }
}

struct Tree<'a> {
    root: &'a Node<'a>,
    context: Context,
}

impl Separator for Tree<'_> {
    type Memory = Memory;

    fn separate(&mut self, visit: Visit, memory: &mut Memory, result: &mut Separation) {
        let parts = self.root.separate(visit, memory, &mut self.context);
        let store = |part: Option<Sides>, sides: &mut Vec<Interval>| {
            sides.clear();
            sides.extend(part.into_iter().flatten());
            sides.resize(visit.bounds.len(), Interval::EMPTY);
        };
        store(parts.members, &mut result.members);
        store(parts.strangers, &mut result.strangers);
    }

    fn witnesses(&self, memory: &Memory, inner: &[Interval]) -> Vec<Witness> {
        let mut witnesses = Vec::new();
        if self.context.keeps_witnesses {
            self.root.witnesses(memory, inner, &mut witnesses);
        }
        // One witness serves all the constraints that have no quantified variable.
        let plain = witnesses.extract_if(.., |witness| witness.sides().is_empty());
        let mut rows: Vec<usize> = plain.flat_map(|one| one.constraints().to_vec()).collect();
        rows.sort_unstable();
        witnesses.extend((!rows.is_empty()).then(|| Witness::new(rows, Vec::new())));
        witnesses
    }
}
