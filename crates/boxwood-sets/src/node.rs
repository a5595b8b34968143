//! A set as a tree of separators (Jaulin and Desrochers 2014).

use std::sync::Arc;

use boxwood_contract::{Infeasible, Stop};
use boxwood_dag::Domain;
use boxwood_interval::Interval;
use boxwood_result::Witness;
use boxwood_search::separation::Visit;

use crate::Shape;
use crate::counting::{beside_all_but_fewer_than, in_at_least};
use crate::quantified::{Cases, Group, Tools};
use crate::sides::{Parts, Sides, are_disjoint, integers, meet};

pub(crate) enum Node<'a> {
    Group(Box<Group>),
    /// The points whose coordinate on this axis lies in a domain.
    Domain(usize, Domain),
    Shape(Vec<usize>, &'a dyn Shape),
    Complement(Box<Self>),
    AllBut(usize, Vec<Self>),
}

/// One thread's scratch space.
pub(crate) struct Context {
    pub(crate) tools: Vec<Tools>,
    pub(crate) keeps_witnesses: bool,
    pub(crate) stop: Stop,
}

/// What a node has learnt about a box. It holds for each part of that box.
#[derive(Clone)]
pub(crate) enum Memory {
    Blank,
    Cases(Cases),
    Tally(Tally),
}

/// How a box stands with the operands of [`Node::AllBut`].
#[derive(Clone)]
pub(crate) struct Tally {
    open: Vec<Operand>,
    /// How many of them it misses altogether.
    missed: usize,
    /// The witnesses of those that hold all of it.
    witnesses: Vec<Arc<[Witness]>>,
}

#[derive(Clone)]
struct Operand {
    position: usize,
    memory: Memory,
    strangers: Sides,
}

impl Node<'_> {
    pub(crate) fn all_but(outliers: usize, mut nodes: Vec<Self>) -> Self {
        match (outliers, nodes.len()) {
            (0, 1) => nodes.remove(0),
            _ => Self::AllBut(outliers, nodes),
        }
    }

    pub(crate) fn separate(&self, visit: Visit, memory: &mut Memory, cx: &mut Context) -> Parts {
        let bounds = visit.bounds;
        match (self, &mut *memory) {
            (Self::Domain(axis, domain), _) => separate_by_domain(*axis, domain, bounds),
            (Self::Shape(axes, shape), _) => Parts {
                members: contract(axes, bounds, |sides| shape.keep_members(sides)),
                strangers: contract(axes, bounds, |sides| shape.keep_strangers(sides)),
            },
            (Self::Complement(node), _) => node.separate(visit, memory, cx).swapped(),
            (Self::Group(group), _) if group.is_plain() => {
                group.separate_plain(bounds, &mut cx.tools[group.tools])
            }
            (Self::Group(group), Memory::Cases(cases)) => {
                cases.separate(group, visit, &mut cx.tools[group.tools], &cx.stop)
            }
            (Self::Group(group), _) => {
                *memory = Memory::Cases(Cases::new(group));
                self.separate(visit, memory, cx)
            }
            (Self::AllBut(outliers, nodes), Memory::Tally(tally)) => {
                tally.separate(*outliers, nodes, visit, cx)
            }
            (Self::AllBut(_, nodes), _) => {
                *memory = Memory::Tally(Tally::new(nodes.len(), bounds));
                self.separate(visit, memory, cx)
            }
        }
    }

    /// Lists the witnesses of a box that lies beside the strangers that were last found.
    pub(crate) fn witnesses(&self, memory: &Memory, inner: &[Interval], list: &mut Vec<Witness>) {
        match (self, memory) {
            (Self::Group(group), _) if !group.is_witnessed => {}
            (Self::Group(group), Memory::Cases(cases)) => cases.witnesses(group, list),
            (Self::Group(group), _) => list.push(group.plain_witness()),
            (Self::AllBut(_, nodes), Memory::Tally(tally)) => {
                list.extend(tally.witnesses.iter().flat_map(|some| some.iter().cloned()));
                for operand in &tally.open {
                    if are_disjoint(inner, &operand.strangers) {
                        nodes[operand.position].witnesses(&operand.memory, inner, list);
                    }
                }
            }
            _ => {}
        }
    }
}

impl Tally {
    fn new(operands: usize, bounds: &[Interval]) -> Self {
        let operand = |position| Operand {
            position,
            memory: Memory::Blank,
            strangers: Sides::from_slice(bounds),
        };
        Self {
            open: (0..operands).map(operand).collect(),
            missed: 0,
            witnesses: Vec::new(),
        }
    }

    fn separate(
        &mut self,
        outliers: usize,
        nodes: &[Node],
        visit: Visit,
        cx: &mut Context,
    ) -> Parts {
        let bounds = visit.bounds;
        let (mut members, mut witnesses) = (Vec::with_capacity(self.open.len()), Vec::new());
        self.open.retain_mut(|operand| {
            if self.missed > outliers {
                return false;
            }
            let node = &nodes[operand.position];
            let parts = node.separate(visit, &mut operand.memory, cx);
            match (parts.members, parts.strangers) {
                (None, _) => self.missed += 1,
                (_, None) => node.witnesses(&operand.memory, bounds, &mut witnesses),
                (Some(own), Some(strangers)) => {
                    members.push(own);
                    operand.strangers = strangers;
                    return true;
                }
            }
            false
        });
        let Some(spare) = outliers.checked_sub(self.missed) else {
            return Parts::outside(bounds);
        };
        if !witnesses.is_empty() {
            self.witnesses.push(witnesses.into());
        }
        if spare >= self.open.len() {
            return Parts::inside(bounds);
        }
        let members: Vec<&Sides> = members.iter().collect();
        let strangers: Vec<&Sides> = self.open.iter().map(|open| &open.strangers).collect();
        Parts {
            members: in_at_least(members.len() - spare, &members, bounds),
            strangers: if cx.keeps_witnesses || spare == 0 {
                beside_all_but_fewer_than(spare + 1, &strangers)
            } else {
                in_at_least(spare + 1, &strangers, bounds)
            },
        }
    }
}

/// Runs a user's contractor on some of the sides.
fn contract(
    axes: &[usize],
    bounds: &[Interval],
    contractor: impl FnOnce(&mut [Interval]) -> Result<(), Infeasible>,
) -> Option<Sides> {
    let mut own: Sides = axes.iter().map(|&axis| bounds[axis]).collect();
    contractor(&mut own).ok()?;
    let mut sides = Sides::from_slice(bounds);
    let mut narrowed = axes.iter().zip(own);
    (narrowed.all(|(&axis, side)| meet(&mut sides[axis..], &[side]))).then_some(sides)
}

fn separate_by_domain(axis: usize, domain: &Domain, bounds: &[Interval]) -> Parts {
    let (side, inner) = (bounds[axis], domain.inner());
    let mut members = side.intersect(domain.outer());
    let strangers = if domain.is_integer() {
        members = integers(members);
        if domain.admits(side) {
            Interval::EMPTY
        } else {
            side
        }
    } else if side.is_subset_of(inner) {
        Interval::EMPTY
    } else if inner.contains(side.lo()) || inner.lo() == f64::NEG_INFINITY {
        side.intersect(Interval::new(inner.hi(), f64::INFINITY))
    } else if inner.contains(side.hi()) || inner.hi() == f64::INFINITY {
        side.intersect(Interval::new(f64::NEG_INFINITY, inner.lo()))
    } else {
        side
    };
    let with = |side: Interval| {
        let mut sides = Sides::from_slice(bounds);
        sides[axis] = side;
        (!side.is_empty()).then_some(sides)
    };
    Parts {
        members: with(members),
        strangers: with(strangers),
    }
}
