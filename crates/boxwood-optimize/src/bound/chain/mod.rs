//! Dynamic programming over cells, for an objective whose terms link its variables in trees.
//!
//! Each variable's side is cut into cells. Along each link, a message bounds the least sum of all the
//! terms beyond it, by a line on each cell. A pair of cells goes if no low enough point passes
//! through it, or if the objective slopes there. What is left is halved, and so on. The cost grows
//! with the number of variables, and not with the number of boxes that the cells combine to.

mod exchange;
mod forest;
mod line;
#[cfg(test)]
mod tests;

use boxwood_contract::{Infeasible, Stop};
use boxwood_interval::Interval;

use self::forest::{Forest, Sample};
use self::line::{Line, below};
use crate::model::{Derivatives, Extension, Program};

#[derive(Clone, Copy, Debug)]
struct Cell {
    side: Interval,
    /// The side less its centre.
    steps: Interval,
    /// The terms in this variable alone.
    own: Line,
    slope: Interval,
    /// What the parent's side of the tree adds.
    above: Line,
    /// The least cost of the variable's subtree over centres, rounded up.
    best: f64,
    is_alive: bool,
}

/// A cell of a child and one of its parent.
#[derive(Clone, Copy, Debug)]
struct Pair {
    cells: [u32; 2],
    sample: Sample,
    /// The terms of all other factors are at least this, wherever the point is in these cells.
    rest: f64,
}

#[derive(Debug)]
pub(crate) struct Chain {
    forest: Forest,
    natural: Extension,
    derivatives: Derivatives<Interval>,
    cells: Vec<Vec<Cell>>,
    /// By child.
    pairs: Vec<Vec<Pair>>,
    /// By child, and by cell of its parent: what the child's subtree adds.
    messages: Vec<Vec<Line>>,
    /// For each tree, bounds on the least sum of its terms over the box.
    bounds: Vec<[f64; 2]>,
    /// The best combination of centres.
    pub(crate) point: Vec<f64>,
    pub(crate) work: u64,
}

impl Chain {
    /// `None` if the problem does not have the form.
    pub(crate) fn new(program: &Program) -> Option<Self> {
        let count = program.variables();
        let is_continuous = program.domains.iter().all(|domain| domain.is_continuous());
        (count > 1 && program.targets.is_empty() && is_continuous).then_some(())?;
        let forest = Forest::of(program).filter(|forest| count > 2 || forest.trees.len() > 1)?;
        Some(Self {
            forest,
            natural: Extension::new(program),
            derivatives: Derivatives::new(program),
            cells: vec![Vec::new(); count],
            pairs: vec![Vec::new(); count],
            messages: vec![Vec::new(); count],
            bounds: Vec::new(),
            point: vec![0.0; count],
            work: 0,
        })
    }

    /// Starts on a bounded box, with one cell for each side.
    pub(crate) fn start(&mut self, sides: &[Interval]) {
        for (var, &side) in sides.iter().enumerate() {
            self.cells[var] = vec![Cell {
                side,
                steps: side - side.mid(),
                own: Line::NONE,
                slope: Interval::ENTIRE,
                above: Line::ZERO,
                best: f64::INFINITY,
                is_alive: true,
            }];
            self.pairs[var].clear();
            self.pairs[var].extend(self.forest.links[var].as_ref().map(|_| Pair {
                cells: [0, 0],
                sample: Sample::UNKNOWN,
                rest: f64::NEG_INFINITY,
            }));
        }
        self.bounds = vec![[f64::NEG_INFINITY, f64::INFINITY]; self.forest.trees.len()];
    }

    /// The cells and pairs that are left.
    pub(crate) fn size(&self) -> usize {
        self.cells
            .iter()
            .map(Vec::len)
            .chain(self.pairs.iter().map(Vec::len))
            .sum()
    }

    /// The hull of a variable's cells.
    pub(crate) fn side(&self, var: usize) -> Interval {
        let alive = self.cells[var].iter().filter(|cell| cell.is_alive);
        alive.fold(Interval::EMPTY, |hull, cell| hull.hull(cell.side))
    }

    /// The widest cell, as a share of its magnitude or of 1.
    pub(crate) fn grain(&self) -> f64 {
        let cells = self.cells.iter().flatten();
        cells.fold(0.0, |most, cell| {
            most.max(cell.side.width() / cell.side.mag().max(1.0))
        })
    }

    /// A lower bound on the objective.
    pub(crate) fn lower(&self) -> f64 {
        (self.bounds.iter()).fold(self.forest.constant.lo(), |sum, bounds| {
            below(sum, bounds[0])
        })
    }

    /// Halves the cells, and bounds the objective on them. After a stop, the chain must start again.
    pub(crate) fn refine(
        &mut self,
        program: &Program,
        cutoff: f64,
        stop: &Stop,
    ) -> Result<(), Infeasible> {
        let lower = self.lower();
        for tree in 0..self.forest.trees.len() {
            self.halve(program, tree, self.threshold(tree, lower, cutoff), stop);
            if stop.is_requested() {
                break;
            }
            self.ascend(program, tree)?;
        }
        Ok(())
    }

    /// Drops what cannot hold a minimiser whose cost is at most `cutoff`. The better the reference
    /// point, the more goes.
    pub(crate) fn prune(
        &mut self,
        program: &Program,
        cutoff: f64,
        reference: &[f64],
    ) -> Result<(), Infeasible> {
        let lower = self.lower();
        if lower > cutoff {
            return Err(Infeasible);
        }
        for tree in 0..self.forest.trees.len() {
            self.descend(tree, self.threshold(tree, lower, cutoff));
            self.exchange(program, tree, reference);
            let count = self.forest.trees[tree].len();
            for place in (0..count).chain((0..count).rev()) {
                self.drop_slopes(program, self.forest.trees[tree][place])?;
            }
        }
        Ok(())
    }

    /// A point whose terms in this tree sum to more is above the cutoff, or is beaten by the point
    /// that takes the tree's best centres. `lower` is the sum of the lower bounds, or less.
    fn threshold(&self, tree: usize, lower: f64, cutoff: f64) -> f64 {
        let [least, best] = self.bounds[tree];
        if lower.is_finite() && cutoff.is_finite() {
            best.min((Interval::point(cutoff) - lower + least).hi())
        } else {
            best
        }
    }

    fn halve(&mut self, program: &Program, tree: usize, threshold: f64, stop: &Stop) {
        // For each variable in turn, the new cells that each old one has become.
        let mut heirs = std::collections::BTreeMap::new();
        for &var in self.forest.trees[tree]
            .iter()
            .take_while(|_| !stop.is_requested())
        {
            let (mut cells, mut ranges) = (Vec::new(), Vec::new());
            let factor = &self.forest.singles[var];
            for cell in &self.cells[var] {
                let (lo, mid, hi) = (cell.side.lo(), cell.side.mid(), cell.side.hi());
                let parts: &[_] = match cell.is_alive {
                    false => &[],
                    true if lo < mid && mid < hi => &[(lo, mid), (mid, hi)],
                    true => &[(lo, hi)],
                };
                let first = cells.len() as u32;
                for side in parts.iter().map(|&(lo, hi)| Interval::new(lo, hi)) {
                    let tools = (&mut self.natural, &mut self.derivatives);
                    let sample = factor.sample(program, tools, &[(var, side)], f64::INFINITY);
                    let (steps, is_admitted) =
                        (side - side.mid(), program.inner[var].contains(side.mid()));
                    cells.extend(sample.map(|sample| Cell {
                        side,
                        steps,
                        own: Line::under(&sample, steps),
                        slope: if sample.is_smooth {
                            sample.slopes[0]
                        } else {
                            Interval::ENTIRE
                        },
                        above: Line::ZERO,
                        best: if is_admitted {
                            sample.centre.hi()
                        } else {
                            f64::INFINITY
                        },
                        is_alive: true,
                    }));
                    self.work += factor.cost + 60;
                }
                ranges.push(first..cells.len() as u32);
            }
            self.cells[var] = cells;
            heirs.insert(var, ranges);
            let Some((parent, factor)) = &self.forest.links[var] else {
                continue;
            };
            let (own, parents) = (&heirs[&var], &heirs[parent]);
            let mut pairs = Vec::new();
            for pair in &self.pairs[var] {
                let most = -below(pair.rest, -threshold);
                for a in own[pair.cells[0] as usize].clone() {
                    for b in parents[pair.cells[1] as usize].clone() {
                        let sides = [(var, a), (*parent, b)]
                            .map(|(v, k)| (v, self.cells[v][k as usize].side));
                        let tools = (&mut self.natural, &mut self.derivatives);
                        pairs.extend(factor.sample(program, tools, &sides, most).map(|sample| {
                            Pair {
                                cells: [a, b],
                                sample,
                                rest: f64::NEG_INFINITY,
                            }
                        }));
                        self.work += factor.cost + 150;
                    }
                }
            }
            self.pairs[var] = pairs;
        }
    }

    fn steps(&self, var: usize) -> Vec<Interval> {
        self.cells[var].iter().map(|cell| cell.steps).collect()
    }

    /// For each cell of a variable, the bound on all terms but those beyond the link numbered `but`.
    fn beliefs(&self, var: usize, but: Option<usize>) -> Vec<(Line, Interval)> {
        let belief = |(k, cell): (usize, &Cell)| {
            let children = self.forest.children[var]
                .iter()
                .filter(|&&child| Some(child) != but);
            let lines = children.map(|&child| self.messages[child][k]);
            let lines = lines.chain((but != Some(var)).then_some(cell.above));
            (lines.fold(cell.own, Line::plus), cell.steps)
        };
        self.cells[var].iter().enumerate().map(belief).collect()
    }

    /// Sends the messages from the leaves to the root, and finds the best centres.
    fn ascend(&mut self, program: &Program, tree: usize) -> Result<(), Infeasible> {
        let variables = &self.forest.trees[tree];
        // For each link in turn, the child's best cell for each cell of the parent.
        let mut choices = Vec::new();
        for &var in variables[1..].iter().rev() {
            let parent = self.forest.links[var].as_ref().map_or(var, |link| link.0);
            let beliefs = self.beliefs(var, Some(var));
            let steps = self.steps(parent);
            self.messages[var] = line::send(&self.pairs[var], 0, &beliefs, &steps);
            let mut best = vec![(f64::INFINITY, 0); steps.len()];
            for &Pair {
                cells: [a, b],
                sample,
                ..
            } in &self.pairs[var]
            {
                let cost = -below(-self.cells[var][a as usize].best, -sample.centre.hi());
                if cost < best[b as usize].0 {
                    best[b as usize] = (cost, a as usize);
                }
            }
            for (cell, best) in self.cells[parent].iter_mut().zip(&best) {
                cell.best = -below(-cell.best, -best.0);
            }
            choices.push((var, parent, best));
        }
        let root = variables[0];
        let beliefs = self.beliefs(root, None);
        let least = beliefs
            .iter()
            .map(|(line, steps)| line.least(*steps))
            .fold(f64::INFINITY, f64::min);
        let cells = self.cells[root].iter().enumerate();
        let best = cells.min_by(|a, b| a.1.best.total_cmp(&b.1.best));
        let (k, cell) = best.filter(|_| least < f64::INFINITY).ok_or(Infeasible)?;
        let bounds = &mut self.bounds[tree];
        bounds[0] = bounds[0].max(least);
        if cell.best < bounds[1] || bounds[1] == f64::INFINITY {
            bounds[1] = cell.best;
            let mut chosen = std::collections::BTreeMap::from([(root, k)]);
            for (var, parent, best) in choices.iter().rev() {
                chosen.insert(*var, best[chosen[parent]].1);
            }
            for (var, k) in chosen {
                self.point[var] = program.nearest(var, self.cells[var][k].side.mid());
            }
        }
        Ok(())
    }

    /// Sends the messages from the root to the leaves, and drops what is above the threshold.
    fn descend(&mut self, tree: usize, threshold: f64) {
        for &var in &self.forest.trees[tree] {
            if let Some((parent, _)) = self.forest.links[var] {
                let beliefs = [
                    self.beliefs(var, Some(var)),
                    self.beliefs(parent, Some(var)),
                ];
                self.pairs[var].retain_mut(|pair| {
                    let ends = [0, 1].map(|end| beliefs[end][pair.cells[end] as usize]);
                    pair.rest = below(ends[0].0.least(ends[0].1), ends[1].0.least(ends[1].1));
                    line::through(&pair.sample, ends) <= threshold
                });
                let lines = line::send(&self.pairs[var], 1, &beliefs[1], &self.steps(var));
                (self.cells[var].iter_mut().zip(lines)).for_each(|(cell, line)| cell.above = line);
            }
            let beliefs = self.beliefs(var, None);
            for (cell, (line, steps)) in self.cells[var].iter_mut().zip(beliefs) {
                cell.is_alive = line.least(steps) <= threshold && !line.is_void();
            }
        }
    }

    /// Drops the cells and pairs on which the objective is smooth and falls towards a side of this
    /// variable that is not the domain's. Also drops those that have lost all partners.
    fn drop_slopes(&mut self, program: &Program, var: usize) -> Result<(), Infeasible> {
        let own_link = self.forest.links[var].as_ref().map(|_| (var, 0));
        let children = self.forest.children[var].iter().map(|&child| (child, 1));
        let links: Vec<(usize, usize)> = own_link.into_iter().chain(children).collect();
        let slope = |pair: &Pair, end: usize| match pair.sample.is_smooth {
            true => pair.sample.slopes[end],
            false => Interval::ENTIRE,
        };
        let cells = &mut self.cells[var];
        // For each cell, the slopes that a minimiser in it may have, less those of some factors.
        let inner = program.inner[var];
        let allowed = |cell: &Cell| {
            // No side is sure to be within a domain whose inner part is empty.
            let can_rise = cell.side.hi() < inner.hi() && !inner.is_empty();
            let can_fall = cell.side.lo() > inner.lo() && !inner.is_empty();
            let lo = if can_rise { 0.0 } else { f64::NEG_INFINITY };
            let hi = if can_fall { 0.0 } else { f64::INFINITY };
            if cell.is_alive {
                Interval::new(lo, hi) - cell.slope
            } else {
                Interval::EMPTY
            }
        };
        let hulls: Vec<Vec<Interval>> = (links.iter())
            .map(|&(link, end)| {
                let mut hulls = vec![Interval::EMPTY; cells.len()];
                for pair in &self.pairs[link] {
                    let hull = &mut hulls[pair.cells[end] as usize];
                    *hull = hull.hull(slope(pair, end));
                }
                hulls
            })
            .collect();
        let mut before: Vec<Interval> = cells.iter().map(allowed).collect();
        for (place, &(link, end)) in links.iter().enumerate() {
            let less_later = |(k, &rest): (usize, &Interval)| {
                hulls[place + 1..]
                    .iter()
                    .fold(rest, |rest, hulls| rest - hulls[k])
            };
            let rests: Vec<Interval> = before.iter().enumerate().map(less_later).collect();
            self.pairs[link]
                .retain(|pair| rests[pair.cells[end] as usize].intersects(slope(pair, end)));
            (before.iter_mut().zip(&hulls[place])).for_each(|(rest, &hull)| *rest -= hull);
        }
        (cells.iter_mut().zip(before)).for_each(|(cell, rest)| cell.is_alive = rest.contains(0.0));
        cells
            .iter()
            .any(|cell| cell.is_alive)
            .then_some(())
            .ok_or(Infeasible)
    }
}
