//! Gaussian elimination on a problem's linearised equations, one pivot at a time.

use boxwood_dag::{Evaluator, Jacobian, Problem};
use boxwood_interval::{Interval, Regularity};

/// An equation, by its position among the equations, and the variable that it is solved for.
pub(super) type Pivot = (usize, usize);

/// A right-hand side.
#[derive(Clone, Copy, Debug)]
pub(super) enum Column {
    Residual,
    /// The residual's uncertainty, centred on zero.
    Noise,
}

#[derive(Debug)]
pub(super) struct Tableau {
    evaluator: Evaluator,
    jacobian: Jacobian,
    equations: Vec<usize>,
    variables: usize,
    /// For each equation, its gradient and then each [`Column`].
    rows: Vec<Vec<Interval>>,
    pivots: Vec<Pivot>,
}

impl Tableau {
    pub(super) fn new(problem: &Problem) -> Self {
        let equations: Vec<usize> = problem.equations().collect();
        let variables = problem.variables().len();
        Self {
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            rows: vec![vec![Interval::ZERO; variables + 2]; equations.len()],
            equations,
            variables,
            pivots: Vec::new(),
        }
    }

    /// Linearises over a box and eliminates with these pivots. False if one of them may be zero.
    pub(super) fn load(&mut self, bounds: &[Interval], pivots: &[Pivot]) -> bool {
        self.evaluator.evaluate(bounds);
        for (entries, &row) in self.rows.iter_mut().zip(&self.equations) {
            entries.fill(Interval::ZERO);
            let continuous = self.evaluator.regularity(row) >= Regularity::Continuous;
            let gradient = self.jacobian.update_row(row, &self.evaluator);
            let variables = self.evaluator.tape().rows()[row].variables();
            for (var, &slope) in variables.iter().zip(gradient) {
                entries[var.index()] = if continuous { slope } else { Interval::ENTIRE };
            }
            let residual = self.evaluator.residual(row);
            let noise = Interval::ZERO.inflate(residual.rad());
            entries[self.variables..].copy_from_slice(&[residual, noise]);
        }
        self.pivots.clear();
        pivots.iter().all(|&pivot| self.eliminate(pivot))
    }

    /// Takes further pivots while one's least magnitude times `weight` exceeds 1. Constant slopes
    /// go first, since Newton's method solves their equations at once, and then the greatest.
    pub(super) fn complete(&mut self, weight: impl Fn(Pivot) -> f64) {
        loop {
            let entries = self
                .open()
                .flat_map(|i| (0..self.variables).map(move |j| (i, j)));
            let is_constant =
                |(i, j): Pivot| self.rows[i][j].width() < 1e-12 * self.rows[i][j].mig();
            let best = entries
                .map(|(i, j)| (self.rows[i][j].mig() * weight((i, j)), (i, j)))
                .filter(|&(score, _)| score > 1.0)
                .max_by(|a, b| {
                    is_constant(a.1)
                        .cmp(&is_constant(b.1))
                        .then(a.0.total_cmp(&b.0))
                });
            if !best.is_some_and(|(_, pivot)| self.eliminate(pivot)) {
                return;
            }
        }
    }

    fn eliminate(&mut self, (row, var): Pivot) -> bool {
        if self.rows[row][var].is_empty() || self.rows[row][var].contains(0.0) {
            return false;
        }
        self.pivots.push((row, var));
        let pivot = self.rows[row].clone();
        for other in self.open().collect::<Vec<_>>() {
            let entries = &mut self.rows[other];
            let factor = entries[var] / pivot[var];
            for (entry, &above) in entries.iter_mut().zip(&pivot) {
                *entry -= factor * above;
            }
            entries[var] = Interval::ZERO;
        }
        true
    }

    pub(super) fn pivots(&self) -> &[Pivot] {
        &self.pivots
    }

    /// The equations that are not pivots.
    pub(super) fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&row| self.pivots.iter().all(|pivot| pivot.0 != row))
    }

    pub(super) fn slope(&self, (row, var): Pivot) -> Interval {
        self.rows[row][var]
    }

    pub(super) fn get(&self, row: usize, column: Column) -> Interval {
        self.rows[row][self.variables + column as usize]
    }

    /// Solves the pivots' equations, with every other variable at zero.
    pub(super) fn solve(&self, column: Column) -> Vec<Interval> {
        let mut x = vec![Interval::ZERO; self.variables];
        for &(row, var) in self.pivots.iter().rev() {
            let known: Interval = self.rows[row].iter().zip(&x).map(|(&a, &x)| a * x).sum();
            x[var] = (self.get(row, column) - known) / self.rows[row][var];
        }
        x
    }
}
