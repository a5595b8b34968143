//! An LP back end for long bands.

mod mehrotra;
mod skyline;

use boxwood_contract::Stop;
use fearless_simd::{Level, dispatch};

use crate::{Advice, Goal, LinearProgram, LpSolver};
use mehrotra::{LANES, minimise};
use skyline::Skyline;

/// An interior-point method, for programs in which each variable meets only its near neighbours.
///
/// Along a band, a simplex method needs about one pivot per row for each LP, and each pivot passes
/// over all rows. This method needs a few dozen passes however long the band is, and solves eight
/// LPs at once. It starts every LP from cold, so it suits [a few variables](crate::SafeLp::bound)
/// of a large program. It gives up on a program that is no narrow band.
#[derive(Clone, Debug, Default)]
pub struct InteriorPoint {
    skyline: Skyline,
    /// The goals that share the lanes, and each row's multipliers for them once they are solved.
    batch: Vec<Goal>,
    multipliers: Vec<[f64; LANES]>,
    work: u64,
}

impl InteriorPoint {
    /// The solver.
    pub fn new() -> Self {
        Self::default()
    }

    fn lane(&self, goal: &Goal) -> Option<usize> {
        self.batch
            .iter()
            .position(|other| (other.column, other.sign) == (goal.column, goal.sign))
    }

    fn begin(&mut self, goals: &[Goal]) {
        goals[..goals.len().min(LANES)].clone_into(&mut self.batch);
        self.multipliers.clear();
    }
}

impl LpSolver for InteriorPoint {
    fn load(&mut self, program: &LinearProgram, _: &mut [f64], _: &Stop) -> Advice {
        self.begin(&[]);
        self.work += 2 * program.matrix().terms().len() as u64;
        if self.skyline.load(program) {
            Advice::Skip
        } else {
            Advice::GiveUp
        }
    }

    fn choose(&mut self, open: &[Goal]) -> usize {
        open.iter()
            .position(|goal| self.lane(goal).is_some())
            .unwrap_or_else(|| {
                self.begin(open);
                0
            })
    }

    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice {
        let lane = self.lane(&goal).unwrap_or_else(|| {
            self.begin(&[goal]);
            0
        });
        if self.multipliers.is_empty() {
            self.multipliers.resize(program.rows(), [0.0; LANES]);
            let iterations = dispatch!(Level::new(), simd => minimise(simd, &self.skyline, &self.batch, &mut self.multipliers, stop));
            self.work += iterations
                * 10
                * (self.skyline.entries() + self.skyline.columns.terms().len()) as u64;
        }
        for (&row, lanes) in self.skyline.order.iter().zip(&self.multipliers) {
            multipliers[row] = lanes[lane];
        }
        Advice::Certify
    }

    fn work(&self) -> u64 {
        self.work
    }
}
