//! The .sol file that answers a .nl file.

use std::fmt;

use super::Echo;
use crate::Model;

/// A solver's answer to a .nl file. It displays as the text of a .sol file.
///
/// ```
/// use boxwood_lang::{Sol, parse};
///
/// let header = "g3 1 1 0\n 1 0 1\n 0 0\n 0 0\n 0 0 0\n 0 0\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n";
/// let model = parse(&format!("{header}O0 0\nn0\nb\n2 1.5\nG0 1\n0 1\n"))?;
/// let sol = Sol::new(&model, 0, "Solved").point(|_| 1.5);
/// assert_eq!(sol.to_string(), "Solved\n\nOptions\n3\n1\n1\n0\n0\n0\n1\n1\n1.5\nobjno 0 0\n");
/// # Ok::<(), boxwood_lang::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sol {
    echo: Echo,
    variables: usize,
    code: u16,
    message: String,
    values: Vec<f64>,
    best_bound: Option<f64>,
}

impl Sol {
    /// An answer with no point. `code` is AMPL's `solve_result_num`, such as 200 for infeasible.
    pub fn new(model: &Model, code: u16, message: impl Into<String>) -> Self {
        Self {
            echo: model.echo.clone().unwrap_or_default(),
            variables: model.problem.variables().len(),
            code,
            message: message.into(),
            values: Vec::new(),
            best_bound: None,
        }
    }

    /// Gives each variable a value, from its position.
    pub fn point(self, value: impl FnMut(usize) -> f64) -> Self {
        let values = (0..self.variables).map(value).collect();
        Self { values, ..self }
    }

    /// States what the objective cannot beat, as its suffix `bestbound`, if that is finite.
    pub fn best_bound(self, bound: f64) -> Self {
        let best_bound = bound.is_finite().then_some(bound);
        Self { best_bound, ..self }
    }
}

impl fmt::Display for Sol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An empty line ends the message.
        for line in self.message.lines().filter(|line| !line.trim().is_empty()) {
            writeln!(f, "{line}")?;
        }
        let Echo {
            options,
            tolerance,
            constraints,
        } = &self.echo;
        let count = options.len() + tolerance.map_or(0, |_| 2);
        writeln!(f, "\nOptions\n{count}")?;
        for option in options {
            writeln!(f, "{option}")?;
        }
        // There are no dual values.
        let (variables, values) = (self.variables, self.values.len());
        writeln!(f, "{constraints}\n0\n{variables}\n{values}")?;
        for number in tolerance.iter().chain(&self.values) {
            writeln!(f, "{number:?}")?;
        }
        writeln!(f, "objno 0 {}", self.code)?;
        match self.best_bound {
            // One real value on an objective, under a name of ten bytes, with no table.
            Some(bound) => writeln!(f, "suffix 6 1 10 0 0\nbestbound\n0 {bound:?}"),
            None => Ok(()),
        }
    }
}
