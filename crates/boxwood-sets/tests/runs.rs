//! Threads, stopping, resuming and refusals.

use boxwood_result::QuantifierError;
use boxwood_search::SearchError;

use crate::*;

fn sphere() -> Problem {
    problem(
        "x in [-2, 2]; y in [-2, 2]; z in [-2, 2]",
        "x^2 + y^2 + z^2 = 1",
    )
}

fn run(question: &Quantifiers, control: Control) -> Result<Paving, SearchError> {
    boxwood_sets::project(
        &sphere(),
        question,
        Some(Precision::absolute(0.02)),
        control,
    )
}

#[test]
fn threads_do_not_change_the_result() {
    let [one, three] =
        [1, 3].map(|threads| run(&plane(), Control::new().threads(threads)).unwrap());
    assert_eq!(one.tiles(), three.tiles());
}

#[test]
fn a_stopped_run_loses_nothing_and_goes_on() {
    let (domain, slack) = (sphere().domain(), |at: &[f64]| 1.0 - at[0].hypot(at[1]));
    let stopped = run(&plane(), one_thread().max_boxes(100)).unwrap();
    assert_eq!(stopped.status(), Status::Limit);
    compare(&stopped, &domain[..2], slack);

    let other = Quantifiers::new().project(["x", "z"]);
    let refused = run(&other, one_thread().resume(stopped.clone()));
    assert!(matches!(refused, Err(SearchError::OtherQuestion)));

    let finished = run(&plane(), one_thread().resume(stopped)).unwrap();
    assert_eq!(finished.status(), Status::Complete);
    assert!(compare(&finished, &domain[..2], slack) > 0.9);
}

#[test]
fn the_default_precision_suits_a_small_set() {
    let speck = problem(
        "x in [-oo, oo]; y in [-1e6, 1e6]; z in [-oo, oo]",
        "(x - 7)^2 + y^2 + z^2 = 1e-6",
    );
    let paving = boxwood_sets::project(&speck, &plane(), None, one_thread()).unwrap();
    let area = solution_volume(paving.tiles()) * 1e6;
    assert!(
        area.contains(std::f64::consts::PI) && area.width() < 0.1,
        "{area}"
    );
}

#[test]
fn a_void_question_is_refused() {
    let name = || "x".to_owned();
    for (question, expected) in [
        (
            Quantifiers::new().project(["w"]),
            QuantifierError::Unknown("w".into(), "x, y, z".into()),
        ),
        (plane().project(["x"]), QuantifierError::Repeated(name())),
        (plane().for_all(["x"]), QuantifierError::Overlapping(name())),
        (
            Quantifiers::new().for_all(["x", "y", "z"]),
            QuantifierError::NothingLeft,
        ),
        (plane().outliers(1), QuantifierError::Outliers(1, 1)),
    ] {
        let error = run(&question, one_thread());
        assert!(matches!(error, Err(SearchError::Quantifiers(error)) if error == expected));
    }
}
