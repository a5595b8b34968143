//! Drops what gets cheaper when a stretch of its variables takes the values of a reference point.
//!
//! The error of a bound on the whole sum grows with the number of links, and lets ever more cells
//! live. Here each message bounds what is *saved* by changing variables beyond the link to the
//! reference. The change may end at any link, so errors from further away are forgotten.

use boxwood_interval::Interval;

use super::Chain;
use super::line::{self, Line};
use crate::model::Program;

/// In a smaller tree, errors do not add up enough to repay the work.
const LEAST_VARIABLES: usize = 12;

impl Chain {
    /// Does nothing unless the reference is in the domain. It need not be in the box.
    pub(super) fn exchange(&mut self, program: &Program, tree: usize, reference: &[f64]) {
        let variables = self.forest.trees[tree].clone();
        let is_admitted = |&var: &usize| program.inner[var].contains(reference[var]);
        if variables.len() < LEAST_VARIABLES || !variables.iter().all(is_admitted) {
            return;
        }
        for &var in variables.iter().rev() {
            let Some((parent, _)) = self.forest.links[var] else {
                continue;
            };
            let savings = self.savings(program, reference, var, [var, parent]);
            self.messages[var] = line::send(&self.pairs[var], 0, &savings, &self.steps(parent));
        }
        for &var in &variables {
            if let Some((parent, _)) = self.forest.links[var] {
                let savings = self.savings(program, reference, var, [parent, var]);
                let own = self.savings_at(program, reference, var, Some(var));
                // A minimiser saves nothing by any change.
                self.pairs[var].retain(|pair| {
                    let ends = [own[pair.cells[0] as usize], savings[pair.cells[1] as usize]];
                    line::through(&pair.sample, ends) <= 0.0
                });
                let lines = line::send(&self.pairs[var], 1, &savings, &self.steps(var));
                (self.cells[var].iter_mut().zip(lines)).for_each(|(cell, line)| cell.above = line);
            }
            let savings = self.savings_at(program, reference, var, None);
            for (cell, (line, steps)) in self.cells[var].iter_mut().zip(savings) {
                cell.is_alive &= line.least(steps) <= 0.0;
            }
        }
    }

    /// For each cell, what the terms save if this variable changes, but for those of the link
    /// numbered `but` and beyond it.
    fn savings_at(
        &mut self,
        program: &Program,
        reference: &[f64],
        var: usize,
        but: Option<usize>,
    ) -> Vec<(Line, Interval)> {
        let tools = (&mut self.natural, &mut self.derivatives);
        let sides = [(var, Interval::point(reference[var]))];
        let own = self.forest.singles[var].sample(program, tools, &sides, f64::INFINITY);
        let own = own.map_or(Line::NONE, |own| Line::under_negated(&own, Interval::ZERO));
        let beliefs = self.beliefs(var, but).into_iter();
        beliefs
            .map(|(line, steps)| (line.plus(own), steps))
            .collect()
    }

    /// For each cell of `from`, what is saved on its side of a link if `to` changes. The link's own
    /// terms count only with their cost after the change.
    fn savings(
        &mut self,
        program: &Program,
        reference: &[f64],
        link: usize,
        [from, to]: [usize; 2],
    ) -> Vec<(Line, Interval)> {
        let mut savings = self.savings_at(program, reference, from, Some(link));
        let Some((_, factor)) = &self.forest.links[link] else {
            return savings;
        };
        let mut after = |side: Interval, steps: Interval| {
            let tools = (&mut self.natural, &mut self.derivatives);
            let sides = [(from, side), (to, Interval::point(reference[to]))];
            let sample = factor.sample(program, tools, &sides, f64::INFINITY);
            sample.map_or(Line::NONE, |sample| Line::under_negated(&sample, steps))
        };
        let both = after(Interval::point(reference[from]), Interval::ZERO);
        for (cell, (line, steps)) in self.cells[from].iter().zip(&mut savings) {
            // `from` may change too, or stay as it is.
            let (changes, stays) = (line.plus(both), after(cell.side, *steps));
            let is_better = stays.mean(*steps) > changes.mean(*steps);
            *line = if is_better { stays } else { changes };
            self.work += factor.cost + 60;
        }
        self.work += 60 * self.pairs[link].len() as u64;
        savings
    }
}
