//! The linear relaxation that affine forms give (Vu 2005, 7.2.2).

use std::collections::HashMap;

use boxwood_affine::kind::{Kind, Revised};
use boxwood_affine::{Form, Inclusion, Symbol};
use boxwood_contract::Infeasible;
use boxwood_dag::{ConstraintSet, InclusionEvaluator, Op, Problem, Row, Tape};
use boxwood_interval::Interval;

use crate::{Polytope, Relaxation};

/// Relaxes each constraint to the band that its affine form spans, which is tight to second order.
///
/// `K` chooses the kind of form. With standard forms, constraints that share a subexpression share
/// its error too, at the price of a column for it.
///
/// ```
/// use boxwood_affine::kind::Standard;
/// use boxwood_contract::Contractor;
/// use boxwood_dag::Problem;
/// use boxwood_relax::{AffineRelaxation, PolytopeHull};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.0..=2.0)?;
/// let y = problem.var("y", 0.0..=2.0)?;
/// problem.require((x * y + x).equals(2.0));
/// problem.require((x * y - x).equals(0.0));
///
/// let mut domain = problem.domain();
/// PolytopeHull::new(AffineRelaxation::<Standard>::of_kind(&problem)).contract(&mut domain)?;
/// assert!(domain[0].contains(1.0) && domain[0].width() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AffineRelaxation<K: Kind = Revised> {
    evaluator: InclusionEvaluator<Form<K>>,
    running: ConstraintSet,
    writer: RowWriter,
    work: u64,
}

impl AffineRelaxation {
    /// The relaxation by revised forms.
    pub fn new(problem: &Problem) -> Self {
        Self::of_kind(problem)
    }
}

impl<K: Kind> AffineRelaxation<K> {
    /// The relaxation by forms of kind `K`.
    pub fn of_kind(problem: &Problem) -> Self {
        Self {
            evaluator: InclusionEvaluator::new(problem),
            running: ConstraintSet::all(problem.constraints().len()),
            writer: RowWriter::default(),
            work: 0,
        }
    }
}

impl<K: Kind> Relaxation for AffineRelaxation<K> {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.evaluator.evaluate_rows(&self.running, domain);
        let (tape, forms) = (self.evaluator.tape(), self.evaluator.values());
        self.work += tape
            .ops()
            .iter()
            .zip(forms)
            .map(|(op, form)| cost(op, form))
            .sum::<u64>();
        let constraints = self.running.iter().map(|row| &tape.rows()[row]);
        self.writer
            .write(tape, constraints, forms, domain, polytope)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.running.clone_from(running);
    }

    fn work(&self) -> u64 {
        self.work
    }
}

/// The rough cost of computing `form` by `op`, in interval additions.
fn cost<K: Kind>(op: &Op, form: &Form<K>) -> u64 {
    20 + 5 * op.cost() + 10 * form.terms().len() as u64
}

/// An operand gets a column only if its range is this share narrower than its band, and its error is
/// as large a share of the band.
const WORTH_A_COLUMN: f64 = 0.05;

/// Turns the forms of constraints into rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowWriter {
    /// The column of each slot that has one. A variable's is that of its symbol.
    columns: Vec<Option<usize>>,
    /// The columns of the error symbols of standard forms.
    errors: HashMap<Symbol, usize>,
    terms: Vec<(usize, Interval)>,
}

impl RowWriter {
    /// Adds the rows of `constraints`, given the `forms` of their slots over `domain`.
    pub(crate) fn write<'a, K: Kind>(
        &mut self,
        tape: &Tape,
        constraints: impl IntoIterator<Item = &'a Row>,
        forms: &[Form<K>],
        domain: &[Interval],
        polytope: &mut Polytope,
    ) -> Result<(), Infeasible> {
        self.errors.clear();
        self.columns.clear();
        self.columns
            .extend(domain.iter().enumerate().map(|(variable, &side)| {
                let (centre, scale) = Form::<K>::parametrisation(side);
                side.is_bounded()
                    .then(|| polytope.add_view(variable, centre, scale))
            }));
        self.columns.resize(forms.len(), None);

        for constraint in constraints {
            let root = constraint.root().index();
            if constraint.relation().fails_throughout(forms[root].range()) {
                return Err(Infeasible);
            }
            let mut range = constraint.relation().target();
            // A band forgets what else is known of an operand, such as exp x > 0. Where that matters
            // the operand becomes a column, bounded by its range and tied to its band by a row.
            let own_column = |slot: usize| slot >= domain.len() && range_adds_to_band(&forms[slot]);
            match &tape.ops()[root] {
                Op::Sum(sum) => {
                    for slot in sum.terms().iter().map(|term| term.slot().index()) {
                        if self.columns[slot].is_none() && own_column(slot) {
                            self.columns[slot] = Some(self.add_operand(&forms[slot], polytope));
                        }
                    }
                    range -= sum.constant();
                    for term in sum.terms() {
                        let (slot, factor) = (term.slot().index(), term.coefficient());
                        match self.columns[slot].filter(|_| slot >= domain.len()) {
                            Some(column) => self.terms.push((column, factor)),
                            None => range -= self.push_terms(factor, &forms[slot], polytope),
                        }
                    }
                }
                _ => range -= self.push_terms(Interval::ONE, &forms[root], polytope),
            }
            self.finish_row(range, polytope);
        }
        Ok(())
    }

    /// Adds a column for a quantity, and the row that ties it to its form.
    fn add_operand<K: Kind>(&mut self, form: &Form<K>, polytope: &mut Polytope) -> usize {
        let column = polytope.add_column(form.range());
        self.terms.push((column, Interval::ONE));
        let rest = self.push_terms(-Interval::ONE, form, polytope);
        self.finish_row(-rest, polytope);
        column
    }

    /// Appends the terms of `factor · form` to the open row, and encloses what is left of it.
    fn push_terms<K: Kind>(
        &mut self,
        factor: Interval,
        form: &Form<K>,
        polytope: &mut Polytope,
    ) -> Interval {
        if !form.is_affine() {
            return factor * form.range();
        }
        for term in form.terms() {
            let radius = term.radius();
            let column = match term.symbol().variable() {
                Some(variable) => {
                    self.columns[variable].expect("only bounded variables have symbols")
                }
                None => *self
                    .errors
                    .entry(term.symbol())
                    .or_insert_with(|| polytope.add_column(Interval::new(-radius, radius))),
            };
            self.terms.push((column, factor * term.coefficient()));
        }
        factor * (form.error() + form.centre())
    }

    /// Merges like terms, which lets the polytope see their cancellation, and adds the row.
    fn finish_row(&mut self, range: Interval, polytope: &mut Polytope) {
        self.terms.sort_by_key(|&(column, _)| column);
        let like = self.terms.chunk_by(|a, b| a.0 == b.0);
        let sum =
            |like: &[(usize, Interval)]| like[1..].iter().fold(like[0].1, |sum, term| sum + term.1);
        polytope.add_interval_row(like.map(|like| (like[0].0, sum(like))), range);
        self.terms.clear();
    }
}

/// The widths of the part of a form that the variables explain, and of the rest. They only steer.
pub(crate) fn widths<K: Kind>(form: &Form<K>) -> (f64, f64) {
    form.terms()
        .iter()
        .fold((0.0, form.error().width()), |(linear, error), term| {
            let width = 2.0 * term.coefficient().abs() * term.radius();
            if term.symbol().variable().is_some() {
                (linear + width, error)
            } else {
                (linear, error + width)
            }
        })
}

fn range_adds_to_band<K: Kind>(form: &Form<K>) -> bool {
    let (linear, error) = widths(form);
    let band = linear + error;
    form.is_affine()
        && error > WORTH_A_COLUMN * band
        && form.range().width() < (1.0 - WORTH_A_COLUMN) * band
}
