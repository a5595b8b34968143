//! Random programs mean to the reader what they mean to an interpreter that shares nothing with it.
//!
//! `BOXWOOD_PROGRAM_ROUNDS` makes a longer run.

mod dual;
mod generate;
mod interpret;
mod tree;

use boxwood_interval::Regularity;
use boxwood_lang::{Language, Model, parse_as};

use crate::evaluated;

/// With `certain` constants the reader must agree. With intervals it must not contradict.
fn compare(
    model: &Model,
    point: &[f64],
    (values, holds): (Vec<f64>, bool),
    certain: bool,
) -> Result<(), String> {
    let mut evaluator = evaluated(model, point);
    for (row, &value) in values.iter().enumerate() {
        let found = evaluator.residual(row);
        let (error, slack) = (found - value, 1e-5 * (1.0 + value.abs()));
        let agrees = match (value.is_nan(), certain) {
            (true, true) => found.is_empty(),
            (true, false) => found.is_empty() || evaluator.regularity(row) < Regularity::Defined,
            (false, true) => !found.is_empty() && error.mag() < slack,
            (false, false) => !found.is_empty() && error.mig() < slack,
        };
        if !agrees {
            return Err(format!("equation {row} is {found}, not {value}"));
        }
    }
    let constraints = model.problem().constraints();
    let mut rest = values.len()..constraints.len();
    let refuted = rest.clone().any(|row| {
        constraints[row]
            .relation()
            .fails_throughout(evaluator.residual(row))
    });
    let proved = rest.all(|row| evaluator.is_satisfied(row));
    let (right, wrong) = if holds {
        (proved, refuted)
    } else {
        (refuted, proved)
    };
    if wrong || (certain && !right) {
        return Err(format!(
            "the condition is {holds}, but proved is {proved} and refuted is {refuted}"
        ));
    }
    Ok(())
}

#[test]
fn random_programs_mean_what_the_interpreter_says() {
    let rounds = std::env::var("BOXWOOD_PROGRAM_ROUNDS").map_or(3000, |n| n.parse().unwrap());
    let (mut compared, mut failures) = (0, Vec::new());
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let program = generate::program(&mut rng);
        let text = program.to_string();
        let (language, size) = if program.minibex {
            (Language::Minibex, 4)
        } else {
            (Language::RealPaver, 2)
        };
        let certain = program.constants.iter().all(|(_, lo, hi)| lo == hi);
        let outcome = parse_as(&text, language)
            .map_err(|error| error.to_string())
            .and_then(|model| {
                (0..4).try_for_each(|_| {
                    let point: Vec<f64> = (0..size).map(|_| 5.0 * rng.f64() - 2.0).collect();
                    let constants: Vec<f64> = program
                        .constants
                        .iter()
                        .map(|(_, lo, hi)| lo + (hi - lo) * rng.f64())
                        .collect();
                    interpret::meaning(&program, &constants, &point).map_or(Ok(()), |meaning| {
                        compared += 1;
                        compare(&model, &point, meaning, certain)
                            .map_err(|fault| format!("{fault}, at {point:?} with {constants:?}"))
                    })
                })
            });
        failures.extend(
            outcome
                .err()
                .map(|fault| format!("seed {seed}: {fault}\n{text}")),
        );
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} failed; the shortest:\n{}",
        failures.len(),
        failures[..failures.len().min(8)].join("\n")
    );
    assert!(
        compared > 2 * rounds,
        "only {compared} points were compared"
    );
}
