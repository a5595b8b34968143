//! Searching for a global optimum.

use std::sync::Arc;

use boxwood::optimize::Method;
use boxwood::result::StoredOptimum;
use boxwood::{Accuracy, Optimizer, Optimum, resumable_optimum};
use pyo3::prelude::*;

use crate::answer::{Answer, Content, Held};
use crate::cluster::Carrier;
use crate::errors::{choice, detached, invalid};
use crate::problem::{Built, Problem};
use crate::watch::{Ending, Limits, Watch};

/// The options of `boxwood.OptimizeOptions`, beyond the [`Limits`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    rel_gap: Option<f64>,
    abs_gap: Option<f64>,
    equation_tolerance: Option<f64>,
    minimizers: Option<bool>,
    strategy: Option<String>,
}

impl Options {
    /// An option that was not given keeps its value in `usual`.
    fn accuracy(&self, usual: Accuracy) -> Accuracy {
        let tolerance = self.equation_tolerance;
        usual
            .with_rel_gap(self.rel_gap.unwrap_or(usual.rel_gap()))
            .with_abs_gap(self.abs_gap.unwrap_or(usual.abs_gap()))
            .with_equation_tolerance(tolerance.unwrap_or(usual.equation_tolerance()))
            .with_minimizers(self.minimizers.unwrap_or(usual.minimizers()))
    }
}

/// Proves an earlier point again, unless this process found it for the same problem.
fn resumption(earlier: &Held, built: &Arc<Built>) -> PyResult<Optimum> {
    match &earlier.content {
        Content::Optimum(optimum) if earlier.is_trusted_for(built) => Ok(optimum.clone()),
        _ => {
            let stored = StoredOptimum::read(&earlier.json()?[..]).map_err(invalid)?;
            resumable_optimum(&built.problem, built.objective()?, stored).map_err(invalid)
        }
    }
}

#[pyfunction]
pub(crate) fn optimize(problem: &Problem, options: &Bound<PyAny>) -> PyResult<Ending> {
    let (py, built) = (options.py(), &problem.built);
    let carrier: Carrier = options.extract()?;
    let (limits, options): (Limits, Options) = (options.extract()?, options.extract()?);
    detached(py, || {
        let (problem, objective) = (&built.problem, built.objective()?);
        let method = options.strategy.as_deref();
        let method = choice("strategy", method, Method::ALL, Method::name)?;
        let watch = Watch::new(&limits)?;
        let save = |optimum: &Optimum| {
            watch.checkpoint(|file| file.save_optimum_json(problem, objective, optimum));
        };
        let earlier = limits.resume.as_ref();
        let earlier = (earlier.map(|earlier| resumption(&earlier.get().0, built))).transpose()?;
        let usual = (earlier.as_ref()).map_or_else(Accuracy::new, Optimum::accuracy);
        let mut optimizer = Optimizer::new(problem, objective)
            .accuracy(options.accuracy(usual))
            .method(method.unwrap_or_default())
            .threads(limits.threads.unwrap_or(0))
            .timeout(limits.timeout())
            .stop_on(watch.stop.clone())
            .on_limit(|&limit| watch.explain(limit))
            .on_progress(|now| {
                let (splits, seconds) = (now.stats().splits(), now.elapsed().as_secs_f64());
                watch.tick((seconds, splits, None::<f64>, 0, now.lower(), now.upper()));
            });
        optimizer = earlier.into_iter().fold(optimizer, Optimizer::resume);
        optimizer = (limits.max_boxes.into_iter()).fold(optimizer, Optimizer::max_boxes);
        let workers = carrier.workers(&watch.stop);
        optimizer = workers.into_iter().fold(optimizer, Optimizer::distribute);
        if let Some(period) = limits.checkpoint_period() {
            optimizer = optimizer.on_checkpoint(period, save);
        }
        let optimum = optimizer.run().map_err(invalid)?;
        save(&optimum);
        Ok(watch.end(Answer::found(Content::Optimum(optimum), built)))
    })
}
