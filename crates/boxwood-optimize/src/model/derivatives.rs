//! Sparse gradients of all slots, and the Hessian of a weighted sum of slots.
//!
//! One implementation serves intervals, for proofs, and doubles, for the local solver.

use std::ops::{AddAssign, Mul};

use boxwood_interval::{Binary, Interval};

use super::{Program, Shape};

/// What derivatives are computed in.
pub(crate) trait Number: Copy + PartialEq + AddAssign + Mul<Output = Self> {
    const ZERO: Self;
    const ONE: Self;
    fn coefficients(program: &Program) -> Vec<Self>;
    fn square(self) -> Self;
    /// Writes a nonlinear slot's derivative by each of its operands.
    fn first(shape: Shape, values: &[Self], y: Self, partials: &mut [Self]);
    /// A nonlinear slot's second derivatives by its operands `a` and `b`: `aa`, `ab` and `bb`.
    fn second(shape: Shape, values: &[Self], y: Self) -> [Self; 3];
}

impl Number for Interval {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn coefficients(program: &Program) -> Vec<Self> {
        program.coefficients.clone()
    }

    #[inline]
    fn square(self) -> Self {
        self.sqr()
    }

    #[inline(always)]
    fn first(shape: Shape, values: &[Self], y: Self, partials: &mut [Self]) {
        match shape {
            Shape::Variable | Shape::Linear => {}
            Shape::Product(a, b) => (partials[0], partials[1]) = (values[b], values[a]),
            Shape::Curve(curve, a) => partials[0] = curve.slope(values[a], y),
            Shape::Binary(function, a, b) => {
                (partials[0], partials[1]) = function.partials(values[a], values[b], y);
            }
            Shape::Choice(c, ..) => partials.copy_from_slice(&if values[c].hi() <= 0.0 {
                [Self::ZERO, Self::ONE, Self::ZERO]
            } else if values[c].lo() > 0.0 {
                [Self::ZERO, Self::ZERO, Self::ONE]
            } else {
                [Self::ENTIRE; 3]
            }),
        }
    }

    #[inline(always)]
    fn second(shape: Shape, values: &[Self], y: Self) -> [Self; 3] {
        match shape {
            Shape::Product(..) => [Self::ZERO, Self::ONE, Self::ZERO],
            Shape::Curve(curve, a) => [curve.curvature(values[a], y), Self::ZERO, Self::ZERO],
            Shape::Binary(function, a, b) => function.second_partials(values[a], values[b], y),
            Shape::Variable | Shape::Linear | Shape::Choice(..) => [Self::ZERO; 3],
        }
    }
}

impl Number for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn coefficients(program: &Program) -> Vec<Self> {
        program.rough_coefficients.clone()
    }

    #[inline]
    fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn first(shape: Shape, values: &[Self], y: Self, partials: &mut [Self]) {
        match shape {
            Shape::Variable | Shape::Linear => {}
            Shape::Product(a, b) => (partials[0], partials[1]) = (values[b], values[a]),
            Shape::Curve(curve, a) => partials[0] = curve.jet(values[a], y)[0],
            Shape::Binary(Binary::Div, _, b) => {
                (partials[0], partials[1]) = (1.0 / values[b], -y / values[b]);
            }
            Shape::Binary(function, a, b) => {
                let [a, b, y] = [values[a], values[b], y].map(Interval::point);
                let (by_a, by_b) = function.partials(a, b, y);
                (partials[0], partials[1]) = (rough(by_a), rough(by_b));
            }
            Shape::Choice(c, ..) => {
                let then = f64::from(values[c] <= 0.0);
                partials.copy_from_slice(&[0.0, then, 1.0 - then]);
            }
        }
    }

    #[inline(always)]
    fn second(shape: Shape, values: &[Self], y: Self) -> [Self; 3] {
        match shape {
            Shape::Product(..) => [0.0, 1.0, 0.0],
            Shape::Curve(curve, a) => [curve.jet(values[a], y)[1], 0.0, 0.0],
            Shape::Binary(Binary::Div, _, b) => {
                let inverse = 1.0 / (values[b] * values[b]);
                [0.0, -inverse, 2.0 * y * inverse]
            }
            Shape::Binary(function, a, b) => {
                let [a, b, y] = [values[a], values[b], y].map(Interval::point);
                function.second_partials(a, b, y).map(rough)
            }
            Shape::Variable | Shape::Linear | Shape::Choice(..) => [0.0; 3],
        }
    }
}

fn rough(x: Interval) -> f64 {
    if x.is_bounded() { x.mid() } else { 0.0 }
}

/// Derivatives at a point, or over a box.
///
/// Over a box, a slot's gradient encloses its slopes where it is continuous, and its Hessian
/// means something only where it is smooth.
#[derive(Debug)]
pub(crate) struct Derivatives<T> {
    /// For each operand of each slot, the slot's derivative by it.
    partials: Vec<T>,
    /// For each variable of each slot, the slot's derivative by it.
    gradients: Vec<T>,
    /// For each operand in turn, where each entry of its gradient goes in its user's.
    positions: Vec<u32>,
    first_position: Vec<usize>,
    adjoints: Vec<T>,
    /// The cost of all gradients, in interval additions.
    pub(crate) gradient_cost: u64,
    pub(crate) hessian_cost: u64,
}

impl<T: Number> Derivatives<T> {
    pub(crate) fn new(program: &Program) -> Self {
        let (mut positions, mut first_position) = (Vec::new(), Vec::new());
        let (mut entries, mut pairs) = (0, 0);
        for slot in 0..program.slots() {
            first_position.push(positions.len());
            let (support, start) = (program.support(slot), entries);
            let variables = (program.operands(slot).iter()).flat_map(|&a| program.support(a));
            positions
                .extend(variables.map(|var| (start + support.partition_point(|v| v < var)) as u32));
            entries += support.len();
            if !matches!(program.shapes[slot], Shape::Variable | Shape::Linear) {
                pairs += (support.len() * (support.len() + 1)) as u64;
            }
        }
        let mut derivatives = Self {
            partials: T::coefficients(program),
            gradients: vec![T::ONE; entries],
            gradient_cost: program.sweep() + 2 * positions.len() as u64,
            hessian_cost: program.sweep() + 2 * pairs,
            positions,
            first_position,
            adjoints: vec![T::ZERO; program.slots()],
        };
        for slot in (program.variables()..program.slots()).filter(|&slot| program.affine[slot]) {
            derivatives.chain(program, slot);
        }
        derivatives
    }

    /// Differentiates every slot, given the values of all.
    pub(crate) fn update(&mut self, program: &Program, values: &[T]) {
        self.update_slots(program, values, program.variables()..program.slots());
    }

    /// Differentiates these slots in order.
    #[inline]
    pub(crate) fn update_slots(
        &mut self,
        program: &Program,
        values: &[T],
        slots: impl IntoIterator<Item = usize>,
    ) {
        for slot in slots.into_iter().filter(|&slot| !program.affine[slot]) {
            let partials = &mut self.partials[program.edges(slot)];
            T::first(program.shapes[slot], values, values[slot], partials);
            self.chain(program, slot);
        }
    }

    #[inline(always)]
    fn chain(&mut self, program: &Program, slot: usize) {
        let (entries, partials) = (program.entries(slot), &self.partials[program.edges(slot)]);
        let (earlier, own) = self.gradients[..entries.end].split_at_mut(entries.start);
        if let [a] = *program.operands(slot) {
            for (entry, &inner) in own.iter_mut().zip(&earlier[program.entries(a)]) {
                *entry = partials[0] * inner;
            }
            return;
        }
        own.fill(T::ZERO);
        let mut positions = self.positions[self.first_position[slot]..].iter();
        for (&a, &partial) in program.operands(slot).iter().zip(partials) {
            for (&inner, &position) in earlier[program.entries(a)].iter().zip(&mut positions) {
                own[position as usize - entries.start] += partial * inner;
            }
        }
    }

    /// The variables of a slot, each with the slot's derivative by it.
    #[inline]
    pub(crate) fn gradient<'a>(
        &'a self,
        program: &'a Program,
        slot: usize,
    ) -> impl Iterator<Item = (usize, T)> + Clone + 'a {
        let entries = self.gradients[program.entries(slot)].iter().copied();
        program.support(slot).iter().copied().zip(entries)
    }

    /// Hands over the parts of the Hessian of a weighted sum of slots, as `(i, j, part)` with `j ≤ i`.
    /// The gradients must be those of the same values.
    pub(crate) fn hessian(
        &mut self,
        program: &Program,
        values: &[T],
        weights: impl IntoIterator<Item = (usize, T)>,
        mut add: impl FnMut(usize, usize, T),
    ) {
        self.adjoints.fill(T::ZERO);
        for (slot, weight) in weights {
            self.adjoints[slot] += weight;
        }
        // The Hessian is the sum over slots of adjoint · Σ ∂²op/∂a∂b · ∇a ∇bᵀ.
        for slot in (program.variables()..program.slots()).rev() {
            let (adjoint, operands) = (self.adjoints[slot], program.operands(slot));
            if adjoint == T::ZERO || program.affine[slot] {
                continue;
            }
            for (&a, &partial) in operands.iter().zip(&self.partials[program.edges(slot)]) {
                self.adjoints[a] += adjoint * partial;
            }
            let [aa, ab, bb] = T::second(program.shapes[slot], values, values[slot]);
            for (curvature, &a) in [aa, bb].into_iter().zip(operands) {
                if curvature != T::ZERO {
                    let weight = adjoint * curvature;
                    for (count, (i, by_i)) in self.gradient(program, a).enumerate() {
                        add(i, i, weight * by_i.square());
                        let scaled = weight * by_i;
                        for (j, by_j) in self.gradient(program, a).take(count) {
                            add(i, j, scaled * by_j);
                        }
                    }
                }
            }
            if ab != T::ZERO {
                let weight = adjoint * ab;
                for (i, by_i) in self.gradient(program, operands[0]) {
                    let scaled = weight * by_i;
                    for (j, by_j) in self.gradient(program, operands[1]) {
                        let mut part = scaled * by_j;
                        if i == j {
                            part += part;
                        }
                        add(i.max(j), i.min(j), part);
                    }
                }
            }
        }
    }
}
