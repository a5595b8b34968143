//! Exclusion tests (Xu, Zhang and Wang 1996; Georg 2003; Vu 2005, 3.1.3).

use boxwood_contract::{Contractor, Infeasible, Progress};
use boxwood_dag::{Evaluator, Hessian, Jacobian, Problem};
use boxwood_interval::{Interval, Regularity, round};

use super::power_series;

/// A necessary condition for an equation `f = 0` to hold in the box with centre `c` and radii `r`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExclusionTest {
    /// The natural enclosure of `f` holds zero.
    Natural,
    /// `|f(c)| ≤ L‖r‖∞`, where `L` is a Lipschitz constant found from the gradient's enclosure.
    Lipschitz,
    /// `|f(c)| ≤ Σ Lⱼrⱼ`, with a Lipschitz constant for each variable.
    FirstOrder,
    /// `|f(c)| ≤ |f′(c)|r + ½rᵀ|H|r`, where `H` encloses the Hessian.
    SecondOrder,
    /// With `f = g − h` and both increasing, `g(lo) ≤ h(hi)` and `h(lo) ≤ g(hi)`.
    ///
    /// The split is the one in which `h`, or else `g`, is linear and as flat as can be proved.
    MonotoneDifference,
    /// `|f(c)| ≤ g(|c| + r) − g(|c|)`, where the power series `g` dominates that of `f`. This is
    /// the Taylor test of order 1.
    PowerSeries,
    /// `|f(c)|` is at most the Taylor terms of `f` below `order` plus the remainder of `g`.
    ///
    /// It leaves a bounded number of boxes around a zero whose multiplicity is at most `order`.
    /// It applies to polynomials, `exp`, `sin`, `cos`, `sinh` and `cosh`, nested at will.
    Taylor {
        /// The degree from which `g` stands in for `f`. 0 counts as 1.
        order: u8,
    },
}

/// A contractor that discards a box if one equation fails an [`ExclusionTest`], and otherwise
/// leaves it alone. An equation to which the test does not apply passes it.
#[derive(Clone, Debug)]
pub struct Exclusion {
    test: ExclusionTest,
    equations: Vec<usize>,
    evaluator: Evaluator,
    jacobian: Jacobian,
    hessian: Hessian,
    point: Vec<Interval>,
    radii: Vec<f64>,
    work: u64,
}

impl Exclusion {
    /// This test on the problem's equations.
    pub fn new(problem: &Problem, test: ExclusionTest) -> Self {
        Self {
            test,
            equations: problem.equations().collect(),
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            hessian: Hessian::new(problem),
            point: problem.domain(),
            radii: vec![0.0; problem.variables().len()],
            work: 0,
        }
    }

    fn refutes(&mut self, row: usize, x: &[Interval]) -> bool {
        let range = self.evaluator.evaluate_row(row, x);
        if self.test == ExclusionTest::Natural {
            return !range.contains(0.0);
        }
        let bounded = self.variables(row).all(|j| x[j].is_bounded());
        if !bounded || self.evaluator.regularity(row) < Regularity::Continuous {
            return false;
        }
        if self.test == ExclusionTest::MonotoneDifference {
            return self.refutes_by_monotone_difference(row, x);
        }
        for j in self.evaluator.tape().rows()[row]
            .variables()
            .iter()
            .map(|var| var.index())
        {
            (self.point[j], self.radii[j]) = (x[j].mid().into(), x[j].rad());
        }
        let variation = self.variation(row);
        variation.is_some_and(|bound| self.evaluator.evaluate_row(row, &self.point).mig() > bound)
    }

    /// A bound on `|f(x) − f(c)|` over the box, which the evaluator last saw.
    fn variation(&mut self, row: usize) -> Option<f64> {
        let order = match self.test {
            ExclusionTest::PowerSeries => 1,
            ExclusionTest::Taylor { order } => order.max(1).into(),
            ExclusionTest::Lipschitz => {
                let radius = self
                    .variables(row)
                    .map(|j| self.radii[j])
                    .fold(0.0, f64::max);
                let gradient = self.jacobian.update_row(row, &self.evaluator);
                return Some((gradient.iter().map(|d| d.abs()).sum::<Interval>() * radius).mag());
            }
            ExclusionTest::SecondOrder => return self.second_order_variation(row),
            _ => return Some(self.linear_variation(row)),
        };
        let tape = self.evaluator.tape();
        power_series::variation(tape, &tape.rows()[row], &self.point, &self.radii, order)
    }

    /// `|f′|r`, with the gradient taken over whatever the evaluator last saw.
    fn linear_variation(&mut self, row: usize) -> f64 {
        self.jacobian.update_row(row, &self.evaluator);
        let terms = self.variables(row).zip(self.jacobian.row(row));
        terms
            .map(|(j, d)| d.abs() * self.radii[j])
            .sum::<Interval>()
            .mag()
    }

    fn second_order_variation(&mut self, row: usize) -> Option<f64> {
        if self.evaluator.regularity(row) < Regularity::Smooth {
            return None;
        }
        let variables = self.evaluator.tape().rows()[row].variables();
        let radii = variables
            .iter()
            .map(|var| Interval::point(self.radii[var.index()]));
        let products = radii
            .clone()
            .flat_map(|r| radii.clone().map(move |s| r * s));
        let hessian = self.hessian.update_row(row, &self.evaluator);
        let quadratic: Interval = hessian
            .iter()
            .zip(products)
            .map(|(h, rs)| h.abs() * rs)
            .sum();
        self.evaluator.evaluate_row(row, &self.point);
        Some(round::add_up(
            self.linear_variation(row),
            (0.5 * quadratic).mag(),
        ))
    }

    fn refutes_by_monotone_difference(&mut self, row: usize, x: &[Interval]) -> bool {
        self.jacobian.update_row(row, &self.evaluator);
        // What the linear part gains from `lo` to `hi`, if it is `h` and if it is `g`.
        let (mut fall, mut rise) = (0.0, 0.0);
        for (j, d) in self.variables(row).zip(self.jacobian.row(row)) {
            let span = Interval::new(0.0, x[j].width());
            fall = round::add_up(fall, (d.min(Interval::ZERO) * span).mag());
            rise = round::add_up(rise, (d.max(Interval::ZERO) * span).mag());
        }
        let [low, high] = [Interval::lo, Interval::hi].map(|end| {
            for var in self.evaluator.tape().rows()[row].variables() {
                self.point[var.index()] = end(x[var.index()]).into();
            }
            self.evaluator.evaluate_row(row, &self.point)
        });
        low.lo() > fall || high.hi() < -fall || low.hi() < -rise || high.lo() > rise
    }

    fn variables(&self, row: usize) -> impl Iterator<Item = usize> {
        self.evaluator.tape().rows()[row]
            .variables()
            .iter()
            .map(|var| var.index())
    }
}

impl Contractor for Exclusion {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        for i in 0..self.equations.len() {
            let row = self.equations[i];
            self.work += 4 * self.evaluator.tape().rows()[row].cost();
            if self.refutes(row, domain) {
                return Err(Infeasible);
            }
        }
        Ok(Progress::Unchanged)
    }

    fn work(&self) -> u64 {
        self.work
    }
}
