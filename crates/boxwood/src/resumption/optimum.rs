//! Proving the point of a stored optimum again before going on from it.

use boxwood_dag::{Objective, Problem};
use boxwood_result::{Bounds, Kind, Optimum, Status, StoredOptimum, Tile};
use boxwood_verify::{Doubt, Verifier};

use crate::ResumeError;

/// Proves the point of a stored optimum again, so that an optimiser can
/// [resume](crate::Optimizer::resume) it.
///
/// A point that cannot be confirmed is dropped. The whole domain is then pending again, since the
/// search discarded boxes on the strength of that point. The other bound is taken on trust, and a
/// box that was deleted from the file may go unnoticed.
///
/// ```
/// use std::time::Duration;
/// use boxwood::files::{self, OutputFile};
/// use boxwood::plot::{Figure, Format, draw_optimum};
/// use boxwood::{Optimizer, Verifier, lang, resumable_optimum};
///
/// # let path = std::env::temp_dir().join(format!("boxwood-optimum-{}.json", std::process::id()));
/// let model = lang::parse_inline("maximize x*y; x^2 + 4*y^2 = 4")?;
/// let (problem, objective) = (model.problem(), model.objective()?);
///
/// let begun = Optimizer::new(problem, objective).timeout(Duration::ZERO).run()?;
/// OutputFile::new(&path)?.save_optimum_json(problem, objective, &begun)?;
///
/// let stored = files::load_optimum(&path, problem, objective)?;
/// let earlier = resumable_optimum(problem, objective, stored)?;
/// let optimum = Optimizer::new(problem, objective).resume(earlier).run()?;
/// assert!(optimum.is_closed() && optimum.lower() <= 1.0 && 1.0 <= optimum.upper());
///
/// Verifier::new(problem).verify_optimum(objective, &optimum)?;
/// let mut svg = Vec::new();
/// draw_optimum(&optimum, &Figure::new())?.write(&mut svg, Format::Svg)?;
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the optimum may belong to another problem or objective, or its point is false.
pub fn resumable_optimum(
    problem: &Problem,
    objective: &Objective,
    stored: StoredOptimum,
) -> Result<Optimum, ResumeError> {
    stored.check_model(problem, objective)?;
    if !stored.has_fingerprints() {
        return Err(ResumeError::NoFingerprint);
    }
    let optimum = stored.into_optimum();
    let confirmed = match Verifier::new(problem).verify_optimum(objective, &optimum) {
        Ok(()) => optimum,
        Err(Doubt::Refuted(reason)) => return Err(ResumeError::FalsePoint(reason)),
        Err(_) => return Ok(reopened(problem, &without_point(&optimum))),
    };
    // A gap is open only where boxes are left. Without them it would close by default.
    Ok(if confirmed.tiles().is_empty() && !confirmed.is_closed() {
        reopened(problem, &confirmed)
    } else {
        confirmed
    })
}

fn without_point(optimum: &Optimum) -> Optimum {
    let sense = optimum.sense();
    let lower = optimum.bounds().in_sense(sense).lower();
    let bounds = Bounds::new(lower, f64::INFINITY, optimum.stats()).in_sense(sense);
    Optimum::new(sense, optimum.accuracy(), optimum.status(), bounds)
}

fn reopened(problem: &Problem, optimum: &Optimum) -> Optimum {
    Optimum::new(
        optimum.sense(),
        optimum.accuracy(),
        Status::Interrupted,
        optimum.bounds(),
    )
    .with_point(optimum.point().map(<[_]>::to_vec))
    .with_tiles(vec![Tile::new(Kind::Pending, problem.domain())])
}
