//! Bisection driven by a test alone: the Inclusion and Exclusion algorithms, and SIVIA.

use boxwood_contract::Contractor;
use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::Interval;

use crate::Error;

/// The Inclusion algorithm (Vu 2005, 3.1.6): bisects `domain` until `test` gives a box a class.
///
/// Yields, depth first, boxes that cover `domain`. Those without a class have no side wider than
/// `precision`, except between neighbouring doubles. `domain` must be bounded.
pub fn include<K, T: FnMut(&[Interval]) -> Option<K>>(
    domain: &[Interval],
    precision: f64,
    mut test: T,
) -> Result<impl Iterator<Item = (Vec<Interval>, Option<K>)> + use<K, T>, Error> {
    if precision.is_nan() || precision <= 0.0 {
        return Err(Error::Precision);
    }
    let bounded = domain
        .iter()
        .map(|side| side.is_bounded() && !side.is_empty());
    Error::check_each("the box", "bounded and nonempty", bounded)?;
    let mut waiting = vec![domain.to_vec()];
    Ok(std::iter::from_fn(move || {
        let mut x = waiting.pop()?;
        loop {
            let class = test(&x);
            let Some(j) = side_to_split(&x, precision).filter(|_| class.is_none()) else {
                return Some((x, class));
            };
            let mut upper = x.clone();
            upper[j] = Interval::new(x[j].mid(), x[j].hi());
            x[j] = Interval::new(x[j].lo(), x[j].mid());
            waiting.push(upper);
        }
    }))
}

fn side_to_split(x: &[Interval], precision: f64) -> Option<usize> {
    let splits = |x: Interval| x.width() > precision && x.lo() < x.mid() && x.mid() < x.hi();
    (0..x.len())
        .filter(|&j| splits(x[j]))
        .max_by(|&p, &q| x[p].width().total_cmp(&x[q].width()))
}

/// The Exclusion algorithm (Georg 2003): the boxes of size `precision` that `test` cannot discard.
///
/// Any contractor serves as the test. Only its refutations are used.
///
/// ```
/// use boxwood_dag::Problem;
/// use boxwood_fixpoint::{Exclusion, ExclusionTest, exclude};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -3.0..=3.0)?;
/// problem.require((x.powi(3) - 2.0 * x).equals(0.5));
/// let test = Exclusion::new(&problem, ExclusionTest::Taylor { order: 2 });
/// assert_eq!(exclude(&problem.domain(), 1e-9, test)?.count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn exclude<C: Contractor>(
    domain: &[Interval],
    precision: f64,
    mut test: C,
) -> Result<impl Iterator<Item = Vec<Interval>> + use<C>, Error> {
    let refute = move |x: &[Interval]| test.contract(&mut x.to_vec()).err();
    let boxes = include(domain, precision, refute)?;
    Ok(boxes.filter_map(|(x, refuted)| refuted.is_none().then_some(x)))
}

/// Where a box lies relative to the set of solutions.
///
/// The inside boxes are an inner approximation. With the boundary boxes they are an outer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Membership {
    /// Every point is a solution.
    Inside,
    /// No point is a solution.
    Outside,
    /// Neither is proved.
    Boundary,
}

/// Set inversion (Jaulin and Walter 1993): [`include()`] with the natural enclosures as the test.
pub fn sivia(
    problem: &Problem,
    precision: f64,
) -> Result<impl Iterator<Item = (Vec<Interval>, Membership)> + use<>, Error> {
    let mut evaluator = Evaluator::new(problem);
    let domains: Vec<_> = problem
        .variables()
        .iter()
        .map(|variable| *variable.domain())
        .collect();
    let test = move |x: &[Interval]| {
        evaluator.evaluate(x);
        let rows = evaluator.tape().rows();
        if (0..rows.len()).any(|i| rows[i].relation().fails_throughout(evaluator.residual(i))) {
            return Some(Membership::Outside);
        }
        let allowed = x.iter().zip(&domains).all(|(side, domain)| {
            let whole = side.is_point() && side.lo().fract() == 0.0;
            side.is_subset_of(domain.inner()) && (whole || !domain.is_integer())
        });
        // An enclosure within the target is not enough: it is silent on undefined points.
        (allowed && (0..rows.len()).all(|i| evaluator.is_satisfied(i)))
            .then_some(Membership::Inside)
    };
    let boxes = include(&problem.domain(), precision, test)?;
    Ok(boxes.map(|(x, class)| (x, class.unwrap_or(Membership::Boundary))))
}
