//! From the DAG to the tape.

use petgraph::graph::NodeIndex;
use petgraph::visit::Dfs;
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Node};
use crate::{Op, Problem, Relation, Row, Slot, Sum, Tape, Term, VarId};

pub(crate) fn lower(problem: &Problem, graph: &Graph) -> Tape {
    let variable_count = problem.variables().len();
    let (ops, slots) = emit(graph, variable_count);
    let mut rows_of = vec![Vec::new(); variable_count];
    let mut last_row = vec![usize::MAX; ops.len()];
    let mut rows = Vec::with_capacity(graph.roots.len());
    for (index, (root, constraint)) in graph.roots.iter().zip(problem.constraints()).enumerate() {
        let root = slots[root.index()];
        let mut reached = Vec::new();
        let mut stack = vec![root];
        while let Some(slot) = stack.pop() {
            if std::mem::replace(&mut last_row[slot.index()], index) != index {
                reached.push(slot);
                stack.extend(ops[slot.index()].operands());
            }
        }
        let row = describe(&ops, root, constraint.relation(), reached);
        row.variables
            .iter()
            .for_each(|var| rows_of[var.index()].push(index));
        rows.push(row);
    }
    Tape {
        cost: ops.iter().map(Op::cost).sum(),
        ops,
        rows,
        rows_of,
    }
}

/// The operations of the nodes that some constraint needs, and each such node's slot.
fn emit(graph: &Graph, variable_count: usize) -> (Vec<Op>, Vec<Slot>) {
    let mut needed = Dfs::empty(&graph.dag);
    needed.stack.extend(&graph.roots);
    while needed.next(&graph.dag).is_some() {}

    let mut ops = vec![Op::Var; variable_count];
    let mut slots: Vec<Slot> = (0..graph.dag.node_count()).map(Slot::new).collect();
    let mut products = FxHashMap::default();
    let mut push = |op: Op| {
        ops.push(op);
        Slot::new(ops.len() - 1)
    };
    for node in needed
        .discovered
        .ones()
        .filter(|&node| node >= variable_count)
        .map(NodeIndex::new)
    {
        let operands = graph.operands(node);
        let operand = |i: usize| slots[operands[i].1.index()];
        slots[node.index()] = match graph.dag[node] {
            Node::Var(var) => var.into(),
            Node::Sum(constant) => {
                let terms = operands
                    .iter()
                    .map(|(c, node)| Term::new(c.enclosure(), slots[node.index()]));
                push(Op::Sum(Sum {
                    constant: constant.enclosure(),
                    terms: terms.collect(),
                }))
            }
            Node::Product => (1..operands.len()).map(operand).fold(operand(0), |a, b| {
                *products
                    .entry((a, b))
                    .or_insert_with(|| push(Op::Mul(a, b)))
            }),
            Node::Powi(exponent) => push(Op::Powi(operand(0), exponent)),
            Node::Unary(function) => push(Op::Unary(function, operand(0))),
            Node::Binary(function) => push(Op::Binary(function, operand(0), operand(1))),
            Node::Chi => push(Op::Chi(operand(0), operand(1), operand(2))),
        };
    }
    (ops, slots)
}

fn describe(ops: &[Op], root: Slot, relation: Relation, mut reached: Vec<Slot>) -> Row {
    reached.sort_unstable();
    let slots =
        reached.split_off(reached.partition_point(|slot| matches!(ops[slot.index()], Op::Var)));
    let used = || slots.iter().map(|slot| &ops[slot.index()]);
    let linear = |op: &Op| matches!(op, Op::Sum(sum) if !sum.constant().is_empty());
    Row {
        root,
        relation,
        variables: reached
            .iter()
            .map(|slot| VarId::new(slot.index()))
            .collect(),
        linear: used().all(linear),
        polynomial: used().all(|op| linear(op) || matches!(op, Op::Mul(..) | Op::Powi(_, 0..))),
        cost: 1 + used().map(Op::cost).sum::<u64>(),
        slots,
    }
}
