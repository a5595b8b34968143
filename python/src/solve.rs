//! Searching for roots, regions and projections.

use std::sync::Arc;

use boxwood::result::Stored;
use boxwood::{
    Control, Lp, Outcome, Paving, Quantifiers, Resumption, Search, Solver, Split, Strategy, Widths,
};
use pyo3::prelude::*;

use crate::answer::{Answer, Content, Held};
use crate::cluster::Carrier;
use crate::errors::{choice, detached, invalid};
use crate::problem::{Built, Problem};
use crate::watch::{Ending, Limits, Watch};

/// The options of `boxwood.SolveOptions`, beyond the [`Limits`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    eps: Option<f64>,
    rel_eps: Option<f64>,
    var_eps: Option<Vec<(String, f64)>>,
    manifold_width: Option<f64>,
    project: Option<Vec<String>>,
    forall: Option<Vec<String>>,
    outliers: Option<usize>,
    max_solutions: Option<usize>,
    strategy: Option<String>,
    search: Option<String>,
    split: Option<String>,
    lp: Option<String>,
}

impl Options {
    pub(crate) fn solver<'a>(&self, built: &'a Built) -> PyResult<Solver<'a>> {
        macro_rules! chosen {
            ($option:ident: $type:ident) => {{
                let given = self.$option.as_deref();
                choice(stringify!($option), given, $type::ALL, $type::name)?.unwrap_or_default()
            }};
        }
        let mut widths = self.eps.into_iter().fold(Widths::new(), Widths::absolute);
        widths = self.rel_eps.into_iter().fold(widths, Widths::relative);
        for (name, width) in self.var_eps.iter().flatten() {
            widths = widths.named(name, *width);
        }
        let quantifiers = Quantifiers::new()
            .project(self.project.iter().flatten())
            .for_all(self.forall.iter().flatten())
            .outliers(self.outliers.unwrap_or(0));
        Solver::new(&built.problem)
            .tolerances(built.tolerances())
            .quantifiers(quantifiers)
            .strategy(chosen!(strategy: Strategy))
            .search(chosen!(search: Search))
            .split(chosen!(split: Split))
            .lp(chosen!(lp: Lp))
            .manifold_width(self.manifold_width.unwrap_or(f64::INFINITY))
            .widths(&widths)
            .map_err(|error| invalid(format!("var_eps: {error}")))
    }
}

/// Proves an earlier result again, unless this process found it for the same problem.
fn resumption(earlier: &Held, built: &Arc<Built>) -> PyResult<Resumption> {
    match &earlier.content {
        Content::Paving(paving) if earlier.is_trusted_for(built) => {
            Ok(Resumption::trusting(paving.clone()))
        }
        _ => {
            let stored = Stored::read(&earlier.json()?[..]).map_err(invalid)?;
            Resumption::verified(&built.problem, stored).map_err(invalid)
        }
    }
}

#[pyfunction]
pub(crate) fn solve(problem: &Problem, options: &Bound<PyAny>) -> PyResult<Ending> {
    let (py, built) = (options.py(), &problem.built);
    let carrier: Carrier = options.extract()?;
    let (limits, options): (Limits, Options) = (options.extract()?, options.extract()?);
    detached(py, || {
        let watch = Watch::new(&limits)?;
        let save = |paving: &Paving| {
            watch.checkpoint(|file| file.save_json(Outcome::new(&built.problem, paving)));
        };
        let mut solver = options.solver(built)?;
        if let Some(earlier) = &limits.resume {
            solver = solver.resume(resumption(&earlier.get().0, built)?);
        }
        let mut control = Control::new()
            .threads(limits.threads.unwrap_or(0))
            .timeout(limits.timeout())
            .stop_on(watch.stop.clone())
            .on_limit(|&limit| watch.explain(limit))
            .on_progress(|now| {
                let (splits, seconds) = (now.stats().splits(), now.stats().elapsed().as_secs_f64());
                watch.tick((seconds, splits, now.done(), now.solutions()));
            });
        control = limits
            .max_boxes
            .into_iter()
            .fold(control, Control::max_boxes);
        control = (options.max_solutions.into_iter()).fold(control, Control::max_solutions);
        control = (carrier.workers(&watch.stop).into_iter()).fold(control, Control::distribute);
        if let Some(period) = limits.checkpoint_period() {
            control = control.on_checkpoint(period, save);
        }
        let paving = solver.control(control).solve().map_err(invalid)?;
        save(&paving);
        Ok(watch.end(Answer::found(Content::Paving(paving), built)))
    })
}
