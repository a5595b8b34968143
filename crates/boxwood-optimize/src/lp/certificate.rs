//! What multipliers prove, after Neumaier and Shcherbina (2004).

use boxwood_contract::Infeasible;
use boxwood_interval::{Interval, reverse};

use super::cuts::Cut;
use super::lifting::Lifting;
use crate::model::{Program, Propagator};

/// For any multipliers `y`, a goal equals `Σ y·row + Σ reduced cost·column`. Each row and each
/// column has a range, so that encloses the goal. Bad multipliers make it wide, but never wrong.
#[derive(Debug, Default)]
pub(super) struct Certificate {
    /// The cuts that have a multiplier.
    pub(super) multipliers: Vec<(usize, f64)>,
    /// By slot. Only the entries of columns are left when the goal has been enclosed.
    pub(super) reduced_costs: Vec<Interval>,
    column_ranges: Vec<Interval>,
}

impl Certificate {
    /// Encloses a multiple of a slot, or else zero, at the points that lie within the ranges.
    pub(super) fn enclose(
        &mut self,
        (program, lifting): (&Program, &Lifting),
        (cuts, ranges): (&[Cut], &[Interval]),
        goal: Option<(usize, f64)>,
    ) -> Interval {
        let costs = &mut self.reduced_costs;
        costs.clear();
        costs.resize(program.slots(), Interval::ZERO);
        if let Some((slot, sign)) = goal {
            costs[slot] = Interval::point(sign);
        }
        let mut total = Interval::ZERO;
        for &(cut, y) in &self.multipliers {
            total += cuts[cut].range * y;
            for &(slot, coefficient) in cuts[cut].terms() {
                costs[slot] -= coefficient * y;
            }
        }
        for &slot in lifting.sums.iter().rev() {
            let cost = std::mem::take(&mut costs[slot]);
            if cost != Interval::ZERO {
                total += cost * program.constant(slot);
                let coefficients = &program.coefficients[program.edges(slot)];
                for (&a, &coefficient) in program.operands(slot).iter().zip(coefficients) {
                    costs[a] += cost * coefficient;
                }
            }
        }
        self.column_ranges.clear();
        for &slot in &lifting.columns {
            self.column_ranges.push(ranges[slot]);
            total += costs[slot] * ranges[slot];
        }
        // A multiplier that is not a number empties the total.
        if total.is_empty() {
            Interval::ENTIRE
        } else {
            total
        }
    }

    /// Narrows the columns and the bounded slots, given that no part of the total may exceed its
    /// least value by more than `room`.
    pub(super) fn tighten(
        &self,
        lifting: &Lifting,
        cuts: &[Cut],
        room: f64,
        propagator: &mut Propagator,
    ) -> Result<(), Infeasible> {
        let mut limit = |slot: usize, cost: Interval, range: Interval| {
            let part = cost * range;
            if part.width() > room && part.lo().is_finite() {
                let most = (Interval::point(part.lo()) + room).hi();
                let allowed = Interval::new(f64::NEG_INFINITY, most);
                propagator.narrow(slot, reverse::mul(allowed, cost, range))?;
            }
            Ok(())
        };
        for (&slot, &range) in lifting.columns.iter().zip(&self.column_ranges) {
            limit(slot, self.reduced_costs[slot], range)?;
        }
        for &(cut, y) in &self.multipliers {
            if let [(slot, _)] = *cuts[cut].terms() {
                limit(slot, Interval::point(y), cuts[cut].range)?;
            }
        }
        Ok(())
    }
}
