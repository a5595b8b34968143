//! `boxwood verify`: proves the boxes of a result again.
//!
//! Nothing here uses the tape, a contractor or a prover of the search. It starts from the model's
//! expressions, and has its own evaluation, slopes, contraction and Krawczyk test.

mod arithmetic;
mod bisection;
mod formula;
mod function;
mod implied;
#[cfg(feature = "inari")]
mod inari;
mod inner;
mod krawczyk;
mod step;
mod translation;
mod zeros;

use std::cell::OnceCell;
use std::io::{self, Write};

use boxwood::{Kind, Paving, Problem, Tile};

use crate::failure::{Exit, Failure};
use crate::text::count;
use crate::{args, input, output};
use arithmetic::{Arithmetic, Chosen, Real};
use bisection::Budget;
use formula::Formula;
use zeros::Claim;

/// Why a box was not proved again.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// What it claims is proved false.
    Refuted(String),
    /// What it claims is neither proved nor disproved.
    Unconfirmed(String),
}

const PROVED: [Kind; 3] = [Kind::Solution, Kind::Manifold, Kind::Inner];

pub(crate) fn run(options: &args::Verify) -> Result<Exit, Failure> {
    input::check_stdin(&options.model, Some(&options.result))?;
    let model = input::model(&options.model)?;
    let paving = input::result(&options.result, model.problem())?.into_paving();
    let doubts = doubts(model.problem(), paving.tiles());
    output::print(|out| report(out, &paving, &doubts))?;
    Ok(if doubts.is_empty() {
        Exit::Finished
    } else {
        Exit::Failed
    })
}

/// The boxes that are not proved again, by position.
pub(crate) fn doubts(problem: &Problem, tiles: &[Tile]) -> Vec<(usize, Doubt)> {
    Verifier::new(problem).check_all(tiles)
}

struct Verifier<'a> {
    problem: &'a Problem,
    formulas: Vec<Formula>,
    /// The formulas without the implied equations, if any. They are sought once a proof needs them.
    reduced: OnceCell<Option<Vec<Formula>>>,
}

impl<'a> Verifier<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            formulas: problem
                .constraints()
                .iter()
                .map(translation::translate)
                .collect(),
            reduced: OnceCell::new(),
        }
    }

    fn reduced(&self) -> Option<&Vec<Formula>> {
        self.reduced.get_or_init(|| self.reduce()).as_ref()
    }

    /// Of an implied equation, it remains to be shown that it is defined.
    fn reduce(&self) -> Option<Vec<Formula>> {
        let mut constraints = self.problem.constraints().to_vec();
        let implied = implied::implied(self.problem);
        for &row in &implied {
            constraints[row] = (0.0 * constraints[row].residual()).at_most(1.0);
        }
        (!implied.is_empty()).then(|| constraints.iter().map(translation::translate).collect())
    }

    fn check_all(&self, tiles: &[Tile]) -> Vec<(usize, Doubt)> {
        let (mut doubts, mut roots) = (Vec::new(), Vec::new());
        for (index, tile) in tiles
            .iter()
            .enumerate()
            .filter(|(_, tile)| PROVED.contains(&tile.kind()))
        {
            match self.check(tile) {
                Ok(root) if tile.kind() == Kind::Solution => roots.push((index, root)),
                Ok(_) => {}
                Err(doubt) => doubts.push((index, doubt)),
            }
        }
        doubts.extend(duplicates(tiles, roots));
        doubts.sort_by_key(|&(index, _)| index);
        doubts
    }

    /// Returns a box that holds the tile's solutions.
    fn check(&self, tile: &Tile) -> Result<Vec<Real>, Doubt> {
        let mut bounds: Vec<Real> = tile.bounds().iter().copied().map(Real).collect();
        let mut target = bounds.clone();
        let (mut parameters, mut unknowns) = (Vec::new(), Vec::new());
        for (var, variable) in self.problem.variables().iter().enumerate() {
            let (name, domain, side) = (variable.name(), variable.domain(), bounds[var]);
            let (outer, inner) = (Real(domain.outer()), Real(domain.inner()));
            // Every value of such a side is claimed; of any other side, just one.
            let is_free =
                tile.kind() == Kind::Inner || tile.parameters().contains(&variable.var().id());
            if domain.is_integer() && !is_free {
                bounds[var] = Real::new(side.lo().ceil(), side.hi().floor());
            }
            bounds[var] = bounds[var].meet(outer);
            target[var] = bounds[var].meet(inner);
            let is_single = bounds[var].0.is_point();
            if bounds[var].is_empty() || (is_free && bounds[var] != side) {
                return Err(Doubt::Refuted(format!("`{name}` is outside its domain")));
            } else if domain.is_integer() && !(is_single && bounds[var].lo().fract() == 0.0) {
                let doubt = if is_free {
                    Doubt::Refuted
                } else {
                    Doubt::Unconfirmed
                };
                return Err(doubt(format!("`{name}` is not a single integer")));
            } else if domain.is_fixed() && bounds[var] == outer && tile.kind() != Kind::Inner {
                // Its one value need not be a double. What is proved for the whole side holds there.
            } else if (is_free || is_single) && target[var] != bounds[var] {
                return Err(Doubt::Unconfirmed(format!(
                    "`{name}` could not be shown to lie in its domain"
                )));
            } else if is_free {
                parameters.push(var);
            } else if !is_single {
                unknowns.push(var);
            }
        }

        // Roughly the same time for any size of model.
        let cost = self.formulas.iter().map(Formula::len).sum::<usize>()
            + unknowns.len().pow(2)
            + bounds.len();
        let budget = || Budget::new((1_000_000 / cost.max(1)).clamp(16, 20_000));
        if tile.kind() != Kind::Inner {
            let prove = |formulas: &Vec<Formula>| {
                let claim = Claim {
                    formulas,
                    bounds: &bounds,
                    target: &target,
                    parameters: &parameters,
                    unknowns: &unknowns,
                    budget: &budget(),
                };
                claim.prove()
            };
            let has_surplus = || self.problem.equations().count() > unknowns.len();
            return match self.reduced.get().and_then(Option::as_ref).map(prove) {
                Some(Err(Doubt::Unconfirmed(_))) => prove(&self.formulas),
                Some(decided) => decided,
                None => match prove(&self.formulas) {
                    open @ Err(Doubt::Unconfirmed(_)) if has_surplus() => {
                        self.reduced().map_or(open, prove)
                    }
                    decided => decided,
                },
            };
        }
        let budget = &budget();
        let has_equations = self.problem.equations().next().is_some();
        let formulas = has_equations.then(|| self.reduced()).flatten();
        let mut outcome = Ok(());
        for (row, formula) in formulas.unwrap_or(&self.formulas).iter().enumerate() {
            match inner::holds_throughout(formula, row, &bounds, budget) {
                Err(refuted @ Doubt::Refuted(_)) => return Err(refuted),
                checked => outcome = outcome.and(checked),
            }
        }
        outcome.map(|()| bounds)
    }
}

/// The `solution` boxes whose root may be that of another. Each root comes with its box's position.
fn duplicates(tiles: &[Tile], roots: Vec<(usize, Vec<Real>)>) -> Vec<(usize, Doubt)> {
    // Boxes that meet have shadows that meet, and on a slanted line few others do.
    let shadow = |root: &[Real]| {
        root.iter().zip(2..).fold(Real::ZERO, |sum, (&side, k)| {
            sum + side * Real::point(f64::from(k).ln().sqrt())
        })
    };
    let mut roots: Vec<_> = roots
        .into_iter()
        .map(|(index, root)| (shadow(&root), index, root))
        .collect();
    roots.sort_by(|a, b| a.0.lo().total_cmp(&b.0.lo()));
    let lies_in = |root: &[Real], index: usize| {
        root.iter()
            .zip(tiles[index].bounds())
            .all(|(a, &b)| a.is_within(Real(b)))
    };
    let mut doubts = Vec::new();
    for (position, (shadow, a, root)) in roots.iter().enumerate() {
        let mut near = roots[position + 1..]
            .iter()
            .take_while(|other| other.0.lo() <= shadow.hi());
        if let Some((_, b, other)) =
            near.find(|(.., other)| root.iter().zip(other).all(|(a, &b)| !a.meet(b).is_empty()))
        {
            doubts.push(if lies_in(root, *b) || lies_in(other, *a) {
                (
                    *b,
                    Doubt::Refuted(format!("it repeats the solution of box {a}")),
                )
            } else {
                (
                    *b,
                    Doubt::Unconfirmed(format!("it may repeat the solution of box {a}")),
                )
            });
        }
    }
    doubts
}

fn report(out: &mut impl Write, paving: &Paving, doubts: &[(usize, Doubt)]) -> io::Result<()> {
    const LISTED: usize = 20;
    let kind_of = |index: usize| paving.tiles()[index].kind();
    for (index, doubt) in doubts.iter().take(LISTED) {
        let (verdict, reason) = match doubt {
            Doubt::Refuted(reason) => ("REFUTED", reason),
            Doubt::Unconfirmed(reason) => ("UNCONFIRMED", reason),
        };
        writeln!(
            out,
            "{verdict}: box {index} ({}): {reason}",
            kind_of(*index).name()
        )?;
    }
    if doubts.len() > LISTED {
        writeln!(out, "... and {} more", doubts.len() - LISTED)?;
    }
    for &kind in Kind::ALL {
        let total = paving.of_kind(kind).count();
        let boxes = count(total, &format!("{} box", kind.name()));
        if total > 0 && PROVED.contains(&kind) {
            let failed = doubts
                .iter()
                .filter(|&&(index, _)| kind_of(index) == kind)
                .count();
            writeln!(out, "{boxes}: {} proved again", total - failed)?;
        } else if total > 0 {
            writeln!(out, "{boxes}: nothing to prove")?;
        }
    }
    let refuted = doubts
        .iter()
        .filter(|(_, doubt)| matches!(doubt, Doubt::Refuted(_)))
        .count();
    let name = Chosen::NAME;
    match (refuted, doubts.len() - refuted) {
        (0, 0) => writeln!(out, "Verified, in {name} arithmetic.")?,
        (_, open) => writeln!(
            out,
            "NOT verified, in {name} arithmetic: {refuted} false, {open} neither proved nor disproved."
        )?,
    }
    writeln!(
        out,
        "The discarded space is not re-checked: this does not show that no solution is missing."
    )
}
