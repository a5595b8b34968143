//! `boxwood solve`.

use boxwood::files::{Worth, Writer};
use boxwood::{Outcome, Paving, Resumption, Solver, Status};

use crate::args::Solve;
use crate::failure::{Exit, Failure};
use crate::files::Files;
use crate::plot::Plot;
use crate::report::Report;
use crate::supervisor::{Supervisor, conclude};
use crate::{input, question};

pub(crate) fn run(options: &Solve) -> Result<Exit, Failure> {
    let (source, outputs, limits) = (&options.source, &options.outputs, &options.limits);
    // Whatever can be refused is refused before the search starts.
    let model = source.read(limits.resume.as_deref())?;
    let (problem, title) = (model.problem(), source.name());
    let files = Files::new(source, outputs, &options.picture, limits)?;
    let earlier = limits.resume.as_deref();
    let earlier = (earlier.map(|path| input::resumption(path, problem))).transpose()?;
    let resumed = earlier.as_ref().and_then(Resumption::quantifiers);
    let roles = question::roles(options, problem, resumed)?;
    let plot = Plot::new(
        &options.picture,
        &options.axes,
        problem,
        roles.as_ref(),
        &title,
    )?;
    let supervisor = Supervisor::new(limits, &files, outputs.quiet);

    let checkpoint = |paving: &Paving| {
        supervisor.checkpoint(|out| Outcome::new(problem, paving).write_json(out))
    };
    let mut control = supervisor.control();
    if let Some(solutions) = options.max_solutions {
        control = control.max_solutions(solutions);
    }
    if let Some(period) = supervisor.checkpoint_period() {
        control = control.on_checkpoint(period, checkpoint);
    }
    let solver = configure(Solver::for_model(&model), options)?;
    let solver = earlier.into_iter().fold(solver, Solver::resume);
    let paving = solver.control(control).solve()?;
    supervisor.progress.finish();

    let mut outcome = Outcome::new(problem, &paving);
    let clusters;
    if let Some(method) = options.cluster {
        // Clustering many boxes takes a while, and the next signal may end the program.
        if paving.status() != Status::Complete || Worth::of(paving.stats()) == Worth::Precious {
            checkpoint(&paving);
        }
        clusters = boxwood::clusters(&paving, method)?;
        outcome = outcome.with_clusters(&clusters);
    }
    let failures = files.write(
        Worth::of(paving.stats()),
        |out| outcome.write_json(out),
        |out| outcome.write_csv(out),
        plot.map(|plot| move |out: &mut Writer| plot.write(out, outcome)),
        |out, saved| Report::new(outcome, outputs.all).write(out, &title, saved),
    );
    Ok(conclude(paving.status(), &failures))
}

fn configure<'a>(solver: Solver<'a>, options: &Solve) -> Result<Solver<'a>, Failure> {
    let (method, widths) = (&options.method, &options.widths);
    solver
        .quantifiers(options.question.quantifiers())
        .strategy(method.strategy)
        .search(method.search)
        .split(method.split)
        .lp(method.lp)
        .manifold_width(widths.manifold_width.unwrap_or(f64::INFINITY))
        .widths(&widths.chosen())
        .map_err(|error| Failure::Usage(format!("--var-eps: {error}")))
}
