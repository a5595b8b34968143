//! The block triangular form of a square system (Dulmage and Mendelsohn 1958).

use crate::budget;

use boxwood_dag::{Relation, Tape};
use petgraph::algo::{kosaraju_scc, maximum_matching};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};

/// Groups of variables, each of which the equations determine once the earlier groups are known.
///
/// `None` unless the equations can be matched one to one with the variables, and form several groups.
pub(crate) fn triangular_blocks(tape: &Tape) -> Option<Vec<Vec<usize>>> {
    let n = tape.variable_count();
    let equations: Vec<_> = tape
        .rows()
        .iter()
        .filter(|row| row.relation() == Relation::Equal)
        .collect();
    if equations.len() != n || n > budget::MATCHED_VARIABLES {
        return None;
    }
    let incidences = || {
        let rows = equations.iter().enumerate();
        rows.flat_map(|(i, row)| row.variables().iter().map(move |var| (i, var.index())))
    };
    let bipartite: UnGraph<(), (), usize> =
        UnGraph::from_edges(incidences().map(|(i, var)| (n + i, var)));
    let matching = maximum_matching(&bipartite);
    if matching.len() != n {
        return None;
    }
    // Each variable depends on the others in the equation that it is matched with.
    let solved_by = |i: usize| matching.mate(NodeIndex::new(n + i)).map(NodeIndex::index);
    let dependencies: DiGraph<(), (), usize> =
        DiGraph::from_edges(incidences().filter_map(|(i, var)| Some((solved_by(i)?, var))));
    let blocks = kosaraju_scc(&dependencies)
        .into_iter()
        .map(|block| block.into_iter().map(NodeIndex::index).collect());
    (blocks.len() > 1).then(|| blocks.collect())
}
