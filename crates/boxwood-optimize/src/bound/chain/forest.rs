//! An objective as a sum of terms in one or two variables, whose pairs form no cycle.

use std::collections::BTreeMap;

use boxwood_interval::{Interval, Regularity};

use crate::model::{Derivatives, Extension, Program, Shape};

/// All the terms in one variable, or in one pair.
#[derive(Clone, Debug, Default)]
pub(super) struct Factor {
    terms: Vec<(usize, Interval)>,
    /// The slots that the terms are computed from, in order.
    slots: Vec<usize>,
    pub(super) cost: u64,
}

/// What a factor does on a cell, or on a pair of cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// No value is below this.
    pub(super) least: f64,
    /// The value at the centre. It is entire unless the factor is defined there.
    pub(super) centre: Interval,
    /// The slopes in each variable. They are entire unless the factor is continuous.
    pub(super) slopes: [Interval; 2],
    pub(super) is_smooth: bool,
}

impl Factor {
    fn new(program: &Program, terms: Vec<(usize, Interval)>) -> Self {
        let (mut slots, mut stack) = (std::collections::BTreeSet::new(), Vec::new());
        stack.extend(terms.iter().map(|term| term.0));
        while let Some(slot) = stack.pop() {
            if slot >= program.variables() && slots.insert(slot) {
                // A fused operation, such as x·ln(x), takes its domain from those that it hides.
                let hidden = program.tape.ops()[slot].operands().map(|a| a.index());
                stack.extend(hidden.chain(program.operands(slot).iter().copied()));
            }
        }
        Self {
            cost: slots
                .iter()
                .map(|&slot| 3 * program.tape.ops()[slot].cost() + 10)
                .sum(),
            slots: slots.into_iter().collect(),
            terms,
        }
    }

    fn evaluate(&self, program: &Program, natural: &mut Extension) -> (Interval, Regularity) {
        natural.update(program, self.slots.iter().copied());
        (self.terms.iter()).fold(
            (Interval::ZERO, Regularity::Smooth),
            |(sum, least), &(slot, weight)| {
                (
                    sum + weight * natural.ranges[slot],
                    least.min(natural.regularity[slot]),
                )
            },
        )
    }

    /// `None` if the factor is defined nowhere on the sides, or is everywhere above `most`.
    pub(super) fn sample(
        &self,
        program: &Program,
        (natural, derivatives): (&mut Extension, &mut Derivatives<Interval>),
        sides: &[(usize, Interval)],
        most: f64,
    ) -> Option<Sample> {
        sides
            .iter()
            .for_each(|&(var, side)| natural.ranges[var] = side);
        let (range, regularity) = self.evaluate(program, natural);
        if range.is_empty() || range.lo() > most {
            return None;
        }
        let mut slopes = [Interval::ENTIRE; 2];
        if regularity >= Regularity::Continuous {
            derivatives.update_slots(program, &natural.ranges, self.slots.iter().copied());
            slopes = [Interval::ZERO; 2];
            for &(slot, weight) in &self.terms {
                for (var, slope) in derivatives.gradient(program, slot) {
                    slopes[usize::from(var != sides[0].0)] += weight * slope;
                }
            }
            slopes = slopes.map(|slope| {
                if slope.is_empty() {
                    Interval::ENTIRE
                } else {
                    slope
                }
            });
        }
        (sides.iter()).for_each(|&(var, side)| natural.ranges[var] = Interval::point(side.mid()));
        let (centre, at_centre) = self.evaluate(program, natural);
        let is_defined = at_centre >= Regularity::Defined && !centre.is_empty();
        Some(Sample {
            least: range.lo(),
            centre: if is_defined { centre } else { Interval::ENTIRE },
            slopes,
            is_smooth: regularity == Regularity::Smooth,
        })
    }
}

/// Each variable but the root of its tree has a link to its parent, which is numbered as it is.
#[derive(Debug)]
pub(super) struct Forest {
    pub(super) constant: Interval,
    pub(super) singles: Vec<Factor>,
    pub(super) links: Vec<Option<(usize, Factor)>>,
    pub(super) children: Vec<Vec<usize>>,
    /// The variables of each tree, parents first.
    pub(super) trees: Vec<Vec<usize>>,
}

impl Forest {
    pub(super) fn of(program: &Program) -> Option<Self> {
        let count = program.variables();
        let mut weights = vec![None; program.slots()];
        weights[program.objective] = Some(Interval::ONE);
        let mut constant = Interval::ZERO;
        let mut groups: BTreeMap<&[usize], Vec<(usize, Interval)>> = BTreeMap::new();
        for slot in (0..program.slots()).rev() {
            let Some(weight) = weights[slot] else {
                continue;
            };
            if matches!(program.shapes[slot], Shape::Linear) {
                constant += weight * program.constant(slot);
                let coefficients = &program.coefficients[program.edges(slot)];
                for (&a, &coefficient) in program.operands(slot).iter().zip(coefficients) {
                    *weights[a].get_or_insert(Interval::ZERO) += weight * coefficient;
                }
            } else {
                let support = match program.support(slot) {
                    [] => &[0],
                    support => support,
                };
                (support.len() <= 2).then_some(())?;
                groups.entry(support).or_default().push((slot, weight));
            }
        }
        let mut singles = vec![Factor::default(); count];
        let mut neighbours = vec![Vec::new(); count];
        for (&support, terms) in &groups {
            match *support {
                [a, b] => {
                    neighbours[a].push(b);
                    neighbours[b].push(a);
                }
                _ => singles[support[0]] = Factor::new(program, terms.clone()),
            }
        }
        let (mut links, mut children) = (vec![None; count], vec![Vec::new(); count]);
        let (mut trees, mut seen) = (Vec::new(), vec![false; count]);
        for root in 0..count {
            let mut tree =
                Vec::from_iter((!std::mem::replace(&mut seen[root], true)).then_some(root));
            let mut place = 0;
            while let Some(&var) = tree.get(place) {
                let parent = links[var].as_ref().map(|link: &(usize, Factor)| link.0);
                for &child in neighbours[var]
                    .iter()
                    .filter(|&&other| Some(other) != parent)
                {
                    (!std::mem::replace(&mut seen[child], true)).then_some(())?;
                    let terms = groups[&[var.min(child), var.max(child)][..]].clone();
                    links[child] = Some((var, Factor::new(program, terms)));
                    children[var].push(child);
                    tree.push(child);
                }
                place += 1;
            }
            trees.extend((!tree.is_empty()).then_some(tree));
        }
        (!constant.is_empty()).then_some(Self {
            constant,
            singles,
            links,
            children,
            trees,
        })
    }
}
