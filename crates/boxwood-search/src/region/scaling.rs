//! The precision of a search that was given none.

use boxwood_contract::{Stop, budget};
use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

use super::RegionMethod;
use super::grid::{Grid, Logarithmic};
use super::node::Node;
use super::paver::Paver;
use crate::pool::Outcome;
use crate::precision::Resolution;
use crate::{Precision, SearchError};

/// The binary logarithm of the number of cells that one face of the region's hull should have.
const FACE_BITS: f64 = 13.0;
/// The same for the rim of a surface, whose boxes are far dearer.
const RIM_BITS: f64 = 8.0;
/// No axis gets more cells than a picture has pixels.
const MOST_CELLS: f64 = 1000.0;
/// With one variable the boundary is a few points, and many more cells are affordable.
const CELLS_ON_A_LINE: f64 = 1e5;
/// The cells on each axis of a survey.
const SURVEY_CELLS: f64 = 8.0;
/// The work allowed for one round of a survey, in rough interval additions.
const SURVEY_WORK: u64 = 30_000;
/// The precision for roots. A hull that shrinks to a point is not resolved beyond it.
const FINEST: f64 = 1e-8;

/// A box that holds every solution, if there may be one, and a grid to suit it.
pub(super) fn scaled_grid(problem: &Problem) -> Result<(Option<Vec<Interval>>, Grid), SearchError> {
    let constrained = |var: usize| !problem.tape().rows_of(VarId::new(var)).is_empty();
    let hull = survey(problem, SURVEY_WORK)?;
    let sides = hull.clone().unwrap_or_else(|| problem.domain());
    Ok((hull, grid_for(problem, &sides, constrained, FACE_BITS)?))
}

/// A grid to suit the rim of a curve or surface. A variable that no constraint uses has one cell.
pub(crate) fn manifold_grid(problem: &Problem) -> Result<Grid, SearchError> {
    let variables = problem.variables();
    let counts = |var: usize| {
        variables[var].domain().is_continuous()
            && !problem.tape().rows_of(VarId::new(var)).is_empty()
    };
    let unknowns = (0..variables.len()).filter(|&var| counts(var)).count();
    let cells = match unknowns.saturating_sub(problem.equations().count()) {
        0 | 1 => MOST_CELLS,
        dimension => cells_on_axis(RIM_BITS, dimension),
    };
    // Equations prune less well than they prove, so this survey gets more work than a region's.
    let hull = survey(problem, 8 * SURVEY_WORK)?.unwrap_or_else(|| problem.domain());
    divide(problem, &hull, |var| if counts(var) { cells } else { 1.0 })
}

/// A boundary has one dimension fewer than its set, and is to have about `2^bits` cells.
fn cells_on_axis(bits: f64, dimension: usize) -> f64 {
    let cells = (bits / (dimension - 1) as f64).exp2();
    cells.round().clamp(2.0, MOST_CELLS)
}

/// Divides a hull so that each of its faces has about `2^face_bits` cells.
pub(super) fn grid_for(
    problem: &Problem,
    hull: &[Interval],
    constrained: impl Fn(usize) -> bool,
    face_bits: f64,
) -> Result<Grid, SearchError> {
    let mut halved = (0..hull.len()).filter(|&var| constrained(var));
    let cells = match halved.clone().count() {
        0 | 1 => CELLS_ON_A_LINE,
        dimension => cells_on_axis(face_bits, dimension),
    };
    // In very many dimensions even two cells on each axis are too many, and only the first few
    // variables get them.
    let first_whole = halved.nth(face_bits as usize + 1).unwrap_or(usize::MAX);
    divide(
        problem,
        hull,
        |var| if var < first_whole { cells } else { 1.0 },
    )
}

/// Closes in on the region with coarse searches, since it may fill a tiny part of the domain.
fn survey(problem: &Problem, work: u64) -> Result<Option<Vec<Interval>>, SearchError> {
    let settings = RegionMethod::Uca6Plus.settings();
    let costs = problem.tape().rows().iter().map(|row| row.cost() as usize);
    let affordable = budget::SURVEY_INTERVALS / (Node::size(problem) + costs.sum::<usize>());
    let rounds = (affordable / 8).clamp(1, 64);
    let nodes = (work / problem.tape().cost().max(10)) as usize;
    let nodes = nodes.min(affordable / 8).max(1);
    close_in(problem, rounds, |hull, grid| {
        let mut outcome = Outcome::default();
        let root = Node::root(problem, settings, hull.to_vec());
        Paver::new(problem, settings, grid, None, &Stop::new()).explore_up_to(
            nodes,
            root,
            &mut outcome,
        );
        outcome
    })
}

/// Repeats a coarse search on the hull of what it leaves, for as long as that shrinks.
pub(super) fn close_in<S>(
    problem: &Problem,
    rounds: usize,
    mut search: impl FnMut(&[Interval], &Grid) -> Outcome<S>,
) -> Result<Option<Vec<Interval>>, SearchError> {
    let mut hull = problem.domain();
    if hull.iter().any(|side| side.is_empty()) {
        return Ok(None);
    }
    for _ in 0..rounds {
        let outcome = search(&hull, &divide(problem, &hull, |_| SURVEY_CELLS)?);
        let cells = outcome.cells.into_iter().map(|cell| cell.bounds);
        let Some(found) = outcome
            .tiles
            .into_iter()
            .map(crate::Tile::into_bounds)
            .chain(cells)
            .reduce(|mut hull, bounds| {
                hull.iter_mut()
                    .zip(bounds)
                    .for_each(|(hull, side)| *hull = hull.hull(side));
                hull
            })
        else {
            return Ok(None);
        };
        let shrank = hull
            .iter()
            .zip(&found)
            .any(|(&old, &new)| boxwood_contract::reduction(old, new) > 0.3);
        hull = found;
        if !shrank {
            break;
        }
    }
    Ok(Some(hull))
}

pub(super) fn divide(
    problem: &Problem,
    hull: &[Interval],
    cells: impl Fn(usize) -> f64,
) -> Result<Grid, SearchError> {
    let mut precision = Precision::absolute(0.0);
    let mut logarithmic = vec![None; hull.len()];
    for (var, (side, variable)) in hull.iter().zip(problem.variables()).enumerate() {
        // The margin keeps rounding from adding a cell.
        let cells = cells(var) * (1.0 - 1e-6);
        if side.width() < f64::INFINITY {
            let floor = FINEST.min(variable.domain().outer().width() / cells);
            precision = precision.with(VarId::new(var), (side.width() / cells).max(floor));
        } else if !variable.domain().is_integer() {
            logarithmic[var] = Some(Logarithmic::new(*side, cells));
        }
    }
    Ok(Grid {
        resolution: Resolution::new(&precision, problem)?,
        logarithmic,
    })
}
