//! The DAG of a problem (Vu 2005, 6.2): equal subexpressions are one node, and sums and products
//! take any number of operands.

mod flatten;
mod multiples;

use boxwood_interval::{Binary, Interval, Unary};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::{Constant, Expr, ExprKind, Problem, VarId};
use flatten::{Flat, Uses};

/// An operation. Its edges lead to its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Var(VarId),
    /// This constant, plus each operand times its edge's coefficient.
    Sum(Constant),
    Product,
    Powi(i32),
    Unary(Unary),
    Binary(Binary),
    Chi,
}

/// A multiple of a node.
type Scaled = (Constant, NodeIndex);

pub(crate) struct Graph {
    /// Operands come before their users, and the variables come first.
    pub(crate) dag: DiGraph<Node, Constant>,
    /// Each constraint's residual.
    pub(crate) roots: Vec<NodeIndex>,
    /// The first constraint that uses another problem's variable.
    pub(crate) foreign: Option<usize>,
}

impl Graph {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut builder = Builder {
            problem,
            graph: Self {
                dag: DiGraph::new(),
                roots: Vec::new(),
                foreign: None,
            },
            total: Vec::new(),
            interned: FxHashMap::default(),
            uses: Uses::count(problem),
            quotients: FxHashMap::default(),
            built: FxHashMap::default(),
        };
        for variable in problem.variables() {
            builder.intern(Node::Var(variable.var().id()), Vec::new());
        }
        for constraint in problem.constraints() {
            let scaled = builder.build(constraint.residual());
            let root = builder.node(scaled);
            builder.graph.roots.push(root);
        }
        builder.graph
    }

    /// A node's operands in order, with their coefficients.
    pub(crate) fn operands(&self, node: NodeIndex) -> Vec<Scaled> {
        use petgraph::visit::EdgeRef;
        self.dag
            .edges(node)
            .map(|edge| (*edge.weight(), edge.target()))
            .collect()
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    graph: Graph,
    /// Whether each node is defined everywhere.
    total: Vec<bool>,
    interned: FxHashMap<(Node, Vec<Scaled>), NodeIndex>,
    uses: Uses,
    /// By numerator and denominator: their quotient, as a multiple of a node.
    quotients: FxHashMap<[NodeIndex; 2], Scaled>,
    built: FxHashMap<usize, Scaled>,
}

impl<'a> Builder<'a> {
    fn build(&mut self, root: &'a Expr) -> Scaled {
        let mut stack: Vec<(&Expr, Option<Flat>)> = vec![(root, None)];
        while let Some((expr, flat)) = stack.pop() {
            if let Some(flat) = flat {
                let scaled = self.combine(expr, flat);
                self.built.insert(expr.address(), scaled);
            } else if !self.built.contains_key(&expr.address()) {
                let flat = self.uses.flatten(expr);
                let operands: Vec<_> = flat
                    .operands
                    .iter()
                    .rev()
                    .map(|&(_, e)| (e, None))
                    .collect();
                stack.push((expr, Some(flat)));
                stack.extend(operands);
            }
        }
        self.built[&root.address()]
    }

    fn combine(&mut self, expr: &Expr, flat: Flat) -> Scaled {
        let operands = flat.operands.iter().map(|&(scale, operand)| {
            let (coefficient, node) = self.built[&operand.address()];
            (scale * coefficient, node)
        });
        let operands: Vec<Scaled> = operands.collect();
        let node = match *expr.kind() {
            ExprKind::Var(var) => {
                let declared = self.problem.variables().get(var.id().index());
                if declared.is_some_and(|declared| declared.var() == var) {
                    return (Constant::ONE, NodeIndex::new(var.id().index()));
                }
                self.graph.foreign.get_or_insert(self.graph.roots.len());
                Node::Sum(Constant::unknown(Interval::ENTIRE))
            }
            ExprKind::Const(constant) => Node::Sum(constant),
            ExprKind::Sum(_) => return self.sum(flat.constant, operands),
            ExprKind::Product(_) => return self.product(flat.constant, operands),
            ExprKind::Powi(_, exponent) => return self.function(Node::Powi(exponent), operands[0]),
            ExprKind::Unary(function, _) => {
                return self.function(Node::Unary(function), operands[0]);
            }
            ExprKind::Binary(Binary::Div, _) => return self.quotient(operands[0], operands[1]),
            ExprKind::Binary(function, _) => Node::Binary(function),
            ExprKind::Chi(_) => Node::Chi,
        };
        (Constant::ONE, self.apply(node, &operands))
    }

    /// The node of an operation that takes its operands without coefficients.
    fn apply(&mut self, node: Node, operands: &[Scaled]) -> NodeIndex {
        let operands = operands
            .iter()
            .map(|&scaled| (Constant::ONE, self.node(scaled)))
            .collect();
        self.intern(node, operands)
    }

    fn sum(&mut self, constant: Constant, mut terms: Vec<Scaled>) -> Scaled {
        terms.sort_by_key(|&(_, node)| node);
        terms.dedup_by(|later, first| {
            later.1 == first.1 && {
                first.0 = first.0 + later.0;
                true
            }
        });
        // A vanishing term stays if it limits where the sum is defined, as in `0 / x`.
        terms.retain(|&(c, node)| c != Constant::ZERO || !self.total[node.index()]);
        match terms[..] {
            [term] if constant == Constant::ZERO => term,
            _ => self.shared_sum(constant, terms),
        }
    }

    fn product(&mut self, constant: Constant, factors: Vec<Scaled>) -> Scaled {
        let coefficient = factors
            .iter()
            .fold(constant, |product, &(c, _)| product * c);
        let mut powers: Vec<(NodeIndex, i32)> = Vec::new();
        powers.extend(factors.iter().map(|&(_, node)| match self.graph.dag[node] {
            Node::Powi(exponent) if exponent > 0 => (self.graph.operands(node)[0].1, exponent),
            _ => (node, 1),
        }));
        powers.sort_by_key(|&(base, _)| base);
        powers.dedup_by(|later, first| {
            later.0 == first.0
                && first
                    .1
                    .checked_add(later.1)
                    .map(|sum| first.1 = sum)
                    .is_some()
        });
        let factors = powers.into_iter().map(|(base, exponent)| match exponent {
            1 => (Constant::ONE, base),
            _ => (
                Constant::ONE,
                self.intern(Node::Powi(exponent), vec![(Constant::ONE, base)]),
            ),
        });
        let factors: Vec<Scaled> = factors.collect();
        let node = match factors[..] {
            [] => self.intern(Node::Sum(Constant::ONE), factors),
            [(_, only)] => only,
            _ => self.intern(Node::Product, factors),
        };
        (coefficient, node)
    }

    fn node(&mut self, scaled: Scaled) -> NodeIndex {
        if scaled.0 == Constant::ONE {
            return scaled.1;
        }
        self.intern(Node::Sum(Constant::ZERO), vec![scaled])
    }

    fn intern(&mut self, node: Node, operands: Vec<Scaled>) -> NodeIndex {
        *self
            .interned
            .entry((node, operands))
            .or_insert_with_key(|(_, operands)| {
                let total = match node {
                    Node::Sum(constant) => !constant.enclosure().is_empty(),
                    Node::Powi(exponent) => exponent >= 0,
                    Node::Unary(function) => function.is_total(),
                    Node::Binary(function) => function.is_total(),
                    Node::Var(_) | Node::Product | Node::Chi => true,
                };
                self.total.push(
                    total
                        && operands
                            .iter()
                            .all(|(_, operand)| self.total[operand.index()]),
                );
                let index = self.graph.dag.add_node(node);
                // petgraph lists the newest edge first.
                for &(coefficient, operand) in operands.iter().rev() {
                    self.graph.dag.add_edge(index, operand, coefficient);
                }
                index
            })
    }
}
