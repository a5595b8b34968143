//! `boxwood STUB -AMPL`: how AMPL, Pyomo and JuMP call a solver. It reads STUB.nl and writes STUB.sol.

mod keywords;

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use boxwood::files::Worth;
use boxwood::lang::{Model, Sol};
use boxwood::{
    Control, Interval, Objective, Optimizer, Optimum, Paving, Problem, Sense, Solver, Status,
};

use self::keywords::Keywords;
use crate::args::Source;
use crate::failure::{Exit, Failure};
use crate::output::{self, Output};
use crate::signals;

const VERSION: &str = concat!("boxwood ", env!("CARGO_PKG_VERSION"));

/// AMPL's `solve_result_num`. Callers read the hundreds, and take all below 200 for an optimum.
#[derive(Clone, Copy)]
enum Code {
    Solved = 0,
    Infeasible = 200,
    Timeout = 400,
    Limit = 401,
    Interrupted = 402,
    Undecided = 403,
}

/// Runs as a modelling system's solver, if these arguments after the program's name ask for that.
pub(crate) fn run(arguments: &[OsString]) -> Option<Result<Exit, Failure>> {
    let outcome = match arguments {
        [flag] if flag == "-v" => output::print(|out| writeln!(out, "{VERSION}")),
        [stub, flag, keywords @ ..] if flag == "-AMPL" => answer(stub, keywords),
        _ => return None,
    };
    Some(outcome.map(|()| Exit::Finished))
}

fn answer(stub: &OsStr, arguments: &[OsString]) -> Result<(), Failure> {
    let text = |word: &OsString| word.to_string_lossy().into_owned();
    let environment = std::env::var_os("boxwood_options").unwrap_or_default();
    let arguments: Vec<String> = arguments.iter().map(text).collect();
    let keywords = Keywords::parse(&text(&environment), &arguments)?;
    let path = match Path::new(stub) {
        path if path.extension() == Some("nl".as_ref()) => path.to_owned(),
        _ => PathBuf::from(OsString::from_iter([stub, ".nl".as_ref()])),
    };
    let source = Source {
        model: Some(path.clone()),
        inline: None,
    };
    let model = source.parse(None)?;
    source.warn(model.warnings_for_optimizing(), model.problem());
    // A constant objective asks only for a solution.
    let objective = model.has_objective().then(|| model.objective());
    let objective = (objective.transpose()?).filter(|goal| goal.expr().as_constant().is_none());
    let file = Output::new(&path.with_extension("sol"))?;

    let (problem, accuracy) = (model.problem(), keywords.accuracy);
    let answer = match objective {
        Some(objective) => Answer::of_optimum(&optimize(problem, objective, &keywords)?),
        None if is_square(problem) && accuracy.equation_tolerance() == 0.0 => {
            Answer::of_roots(&solve(problem, &keywords)?)
        }
        None => Answer::of_any_point(&optimize(problem, &Objective::minimize(0.0), &keywords)?),
    };
    let mut message = format!("{VERSION}: {}", answer.message);
    if let tolerance @ f64::MIN_POSITIVE.. = accuracy.equation_tolerance() {
        message += &format!("\nEach equation is loosened by {tolerance:e}.");
    }
    let sol = answer.sol(&model, &message);
    file.write(Worth::QuickToRedo, |out| write!(out, "{sol}"))?;
    // The caller has its answer, whatever becomes of the log.
    let _ = output::print(|out| writeln!(out, "{message}"));
    Ok(())
}

/// Whether there are equations enough for isolated roots.
fn is_square(problem: &Problem) -> bool {
    let mut variables = problem.variables().iter();
    let independent = problem.without_dependent_equations();
    variables.any(|variable| variable.domain().is_continuous())
        && !independent.as_ref().unwrap_or(problem).is_underdetermined()
}

fn solve(problem: &Problem, keywords: &Keywords) -> Result<Paving, Failure> {
    let mut control = Control::new()
        .threads(keywords.threads)
        .max_solutions(1)
        .stop_on(signals::stop_token());
    control = keywords.timeout.into_iter().fold(control, Control::timeout);
    control = (keywords.max_boxes.into_iter()).fold(control, Control::max_boxes);
    Ok(Solver::new(problem).control(control).solve()?)
}

fn optimize(problem: &Problem, goal: &Objective, keywords: &Keywords) -> Result<Optimum, Failure> {
    let optimizer = Optimizer::new(problem, goal)
        .accuracy(keywords.accuracy)
        .threads(keywords.threads)
        .timeout(keywords.timeout.unwrap_or(Duration::MAX))
        .stop_on(signals::stop_token());
    let optimizer = (keywords.max_boxes.into_iter()).fold(optimizer, Optimizer::max_boxes);
    Ok(optimizer.run()?)
}

struct Answer {
    code: Code,
    message: String,
    /// A box that is proved to hold a solution.
    point: Option<Vec<Interval>>,
    best_bound: Option<f64>,
}

impl Answer {
    fn of_roots(paving: &Paving) -> Self {
        let root = paving.solutions().next().map(|tile| tile.bounds());
        Self::of_system(root, paving.tiles().is_empty(), paving.status())
    }

    fn of_any_point(optimum: &Optimum) -> Self {
        Self::of_system(optimum.point(), optimum.is_infeasible(), optimum.status())
    }

    fn of_system(point: Option<&[Interval]>, is_infeasible: bool, status: Status) -> Self {
        let (code, message) = match point {
            Some(_) => (
                Code::Solved,
                "proved a solution. There may be others.".into(),
            ),
            None if is_infeasible => (Code::Infeasible, "proved infeasible.".into()),
            None => {
                let (code, cause) = unfinished(status);
                (code, format!("{cause}.\nNo solution was proved."))
            }
        };
        Self {
            code,
            message,
            point: point.map(<[_]>::to_vec),
            best_bound: None,
        }
    }

    fn of_optimum(optimum: &Optimum) -> Self {
        let mut answer = Self::of_any_point(optimum);
        if optimum.is_infeasible() {
            return answer;
        }
        let (noun, bound) = match optimum.sense() {
            Sense::Minimize => ("minimum", optimum.lower()),
            Sense::Maximize => ("maximum", optimum.upper()),
        };
        if answer.point.is_some() && optimum.is_closed() {
            answer.message = format!("proved a global {noun}.");
        } else if answer.point.is_some() {
            let (code, cause) = unfinished(optimum.status());
            (answer.code, answer.message) = (code, format!("{cause}.\nThe gap is open."));
        }
        let range = Interval::new(optimum.lower(), optimum.upper());
        answer.message += &format!("\nThe {noun} lies in {range}.");
        answer.best_bound = Some(bound);
        answer
    }

    fn sol(&self, model: &Model, message: &str) -> Sol {
        let mut sol = Sol::new(model, self.code as u16, message);
        if let Some(point) = &self.point {
            sol = sol.point(|variable| point[variable].mid());
        }
        self.best_bound.into_iter().fold(sol, Sol::best_bound)
    }
}

fn unfinished(status: Status) -> (Code, &'static str) {
    match status {
        Status::Complete => (Code::Undecided, "the search can refine nothing further"),
        Status::Timeout => (Code::Timeout, "the search ran out of time"),
        Status::Limit => (
            Code::Limit,
            "the search reached its limit on boxes or memory",
        ),
        _ => (Code::Interrupted, "the search was interrupted"),
    }
}
