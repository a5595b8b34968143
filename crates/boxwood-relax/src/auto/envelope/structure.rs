//! How the monomials of the models depend on each other.

use crate::auto::chebyshev::models::PRIVATE;
use crate::auto::chebyshev::plan::Plan;

/// The columns, each in [-1, 1], and the blocks that tie them. Every column is in some block, and
/// the variables come first.
#[derive(Debug)]
pub(super) struct Structure {
    /// By monomial.
    pub(super) column_of: Vec<usize>,
    /// `[a, b, a·b]`
    pub(super) products: Vec<[usize; 3]>,
    /// `[a, 2a² − 1]`
    pub(super) squares: Vec<[usize; 2]>,
    pub(super) singles: Vec<usize>,
    /// By column: in how many blocks it is.
    pub(super) degrees: Vec<usize>,
}

impl Structure {
    pub(super) fn new(plan: &Plan, variables: usize) -> Self {
        let uses = plan.uses(plan.constraints.iter().map(|row| row.0));
        let mut structure = Self {
            column_of: vec![PRIVATE; uses.len()],
            products: Vec::new(),
            squares: Vec::new(),
            singles: Vec::new(),
            degrees: Vec::new(),
        };
        (1..=variables).for_each(|monomial| _ = structure.column(monomial));
        for monomial in (1..uses.len()).filter(|&monomial| uses[monomial] > 0) {
            match plan.table.parts(monomial) {
                Some([a, b]) if a == b => {
                    let block = [a as usize, monomial].map(|m| structure.join(m));
                    structure.squares.push(block);
                }
                Some([a, b]) => {
                    let block = [a as usize, b as usize, monomial].map(|m| structure.join(m));
                    structure.products.push(block);
                }
                None if uses[monomial] > 1 => _ = structure.column(monomial),
                None => {}
            }
        }
        structure
            .singles
            .extend((0..structure.degrees.len()).filter(|&column| structure.degrees[column] == 0));
        structure
            .degrees
            .iter_mut()
            .for_each(|degree| *degree = (*degree).max(1));
        structure
    }

    fn column(&mut self, monomial: usize) -> usize {
        if self.column_of[monomial] == PRIVATE {
            self.column_of[monomial] = self.degrees.len();
            self.degrees.push(0);
        }
        self.column_of[monomial]
    }

    fn join(&mut self, monomial: usize) -> usize {
        let column = self.column(monomial);
        self.degrees[column] += 1;
        column
    }

    /// The blocks' columns, one after the other. Each has its own copy of the column's value.
    pub(super) fn copies(&self) -> impl Iterator<Item = usize> {
        self.products
            .as_flattened()
            .iter()
            .chain(self.squares.as_flattened())
            .chain(&self.singles)
            .copied()
    }
}
