//! `boxwood optimize`: its answers, its report, its files and its errors.

use serde_json::json;

use crate::*;

/// Its minimum is -2, at (-1, -1).
const RING: &str =
    "Variables x in [-2, 2]; y in [-2, 2]; Minimize x + y; Constraints x^2 + y^2 = 2; end";
/// Loosening the equations by t moves its minimum from 0 to -2e9 t.
const THICK: &str =
    "Variables x in [-1, 1]; y in [-100, 100]; Minimize y; Constraints x = 0; 1e-9*y = x; end";
/// It is 2 everywhere, but showing that takes some 10²⁰ boxes.
pub(crate) const FLAT: &str = "Variables x in [1, 1e4]; y in [1, 1e4]; Minimize
    sin(x*y)^2 + cos(x*y)^2 + sin(x + y)^2 + cos(x + y)^2;";

fn model(name: &str) -> Vec<u8> {
    fs::read(format!(
        "{}/../../models/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn bounds(result: &Value) -> [f64; 2] {
    let number = |end: &Value| end.as_f64().or_else(|| end.as_str()?.parse().ok());
    [0, 1].map(|end| number(&result["objective"][end]).unwrap())
}

#[track_caller]
pub(crate) fn assert_encloses(result: &Value, optimum: f64) {
    let [lower, upper] = bounds(result);
    assert!(lower <= optimum && optimum <= upper, "{lower} {upper}");
}

impl Folder {
    /// Optimises the model to the end, into the file `r`.
    #[track_caller]
    fn optimize(&self, options: &str) -> Value {
        self.expect(0, &format!("optimize m --json r --threads 1 {options}"));
        self.json("r")
    }

    /// Replaces one field of the file `r`, by its JSON pointer.
    fn edit(&self, pointer: &str, value: Value) {
        let mut result = self.json("r");
        *result.pointer_mut(pointer).unwrap() = value;
        self.write("r", result.to_string());
    }
}

#[test]
fn both_languages_and_both_senses_give_the_known_optimum() {
    let tank = 3.0 * std::f64::consts::TAU.cbrt();
    let beam = 4.0 * 644_f64.powf(1.5) / 3.0;
    for (name, noun, known) in [("tank.mbx", "minimum", tank), ("beam.rp", "maximum", beam)] {
        let folder = Folder::with(model(&format!("examples/{name}")));
        let run = folder.expect(0, "optimize m --json r");
        assert_has(&run.out, &format!("Proved: the {noun} is in ["));
        assert_has(&run.out, "The gap is closed");
        assert_eq!(run.err, "");
        let [lower, upper] = bounds(&folder.json("r"));
        assert!(lower <= known * (1.0 + 1e-15) && known * (1.0 - 1e-15) <= upper);
        assert!(upper - lower <= 1e-6 * known);
        let verified = folder.expect(0, "verify m r");
        assert_has(&verified.out, &format!("proved again: the {noun} is at"));
        assert_eq!(verified.err, "");
        assert_has(&folder.expect(3, "solve m --timeout 0").err, "`optimize`");
    }
}

#[test]
fn every_trap_ends_with_a_true_enclosure_and_a_point_that_verifies() {
    let answers: Value = serde_json::from_slice(&model("optimum_traps/answers.json")).unwrap();
    for (name, answer) in answers.as_object().unwrap() {
        let folder = Folder::with(model(&format!("optimum_traps/{name}.mbx")));
        let result = folder.optimize("--timeout 2m");
        let text = answer["minimum"].as_str().unwrap();
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        assert_encloses(
            &result,
            above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap(),
        );
        assert_eq!(result["closed"], answer["closes"] != false, "{name}");
        folder.expect(0, "verify m r");
    }
}

#[test]
fn the_gaps_are_met_and_recorded_by_either_strategy() {
    let folder = Folder::with(RING);
    for strategy in ["auto", "ibba"] {
        let options = "--rel-gap 0 --abs-gap 1e-2 --equation-tolerance 1e-3";
        let result = folder.optimize(&format!("--strategy {strategy} {options}"));
        let [lower, upper] = bounds(&result);
        assert!(upper - lower <= 1e-2);
        assert_encloses(&result, -(4.002_f64.sqrt()));
        let asked = json!({"rel_gap": 0.0, "abs_gap": 0.01, "equation_tolerance": 0.001, "minimizers": false});
        assert_eq!(result["accuracy"], asked);
        let history = result["history"].as_array().unwrap();
        assert_eq!(history.last().unwrap()["objective"], result["objective"]);
        history
            .iter()
            .for_each(|moment| assert_encloses(moment, -(4.002_f64.sqrt())));
    }
}

#[test]
fn minimizers_are_listed() {
    let folder = Folder::with("");
    let run = folder.inline(
        0,
        "optimize --minimizers --json r",
        "maximize x*y; x^2 + y^2 <= 2",
    );
    assert_has(&run.out, "Minimizer box 2");
    assert_has(&run.out, "Every point at which the maximum is attained");
    let result = folder.json("r");
    let found = of_kind(&result, "minimizer");
    assert_eq!(found.len(), 2);
    for (tile, at) in found.into_iter().zip([-1.0, 1.0]) {
        let [lo, hi] = side(tile, 0);
        assert!(lo <= at && at <= hi && hi - lo < 1e-4);
    }
}

#[test]
fn the_report_says_when_the_model_is_infeasible_or_the_gap_is_open() {
    let folder = Folder::with("");
    for (model, parts) in [
        (
            "minimize x; x^2 <= -1",
            &["Proved: the model is infeasible"][..],
        ),
        (
            "maximize ln(x); x <= -1",
            &["Proved: the model is infeasible"],
        ),
        (
            "minimize 1/x; x in [-1, 1]",
            &["OPEN", "unbounded below", "undecided box"],
        ),
        ("maximize x", &["OPEN", "unbounded above"]),
        (
            "minimize x; (x - 0.1)^2 <= 0",
            &["OPEN", "No point was proved"],
        ),
    ] {
        let run = folder.inline(0, "optimize --json r --timeout 2m", model);
        parts.iter().for_each(|part| assert_has(&run.out, part));
        assert_eq!(folder.json("r")["closed"], parts[0] != "OPEN");
        folder.inline(0, "verify r", model);
        folder.inline(0, "optimize --resume r --plot p.svg --timeout 2m", model);
    }
    let run = folder.inline(3, "optimize --timeout 0", "minimize x^2 - x");
    assert_has(&run.out, "OPEN: the search ran out of time");
}

#[test]
fn a_tolerance_is_never_silent() {
    let folder = Folder::with(THICK);
    assert!(!folder.expect(0, "optimize m").out.contains("tolerance"));
    let loose = folder.expect(0, "optimize m --equation-tolerance 1e-8 --json r");
    assert!((bounds(&folder.json("r"))[1] + 20.0).abs() < 1e-3);
    for run in [
        loose,
        folder.expect(0, "verify m r"),
        folder.expect(0, "optimize m --resume r"),
    ] {
        assert_has(&run.out, "each equation may miss by 1e-8");
    }
    let exact = folder.expect(2, "optimize m --resume r --equation-tolerance 0");
    assert_has(&exact.err, "another tolerance");
    folder.edit("/accuracy/equation_tolerance", json!(0));
    folder.expect(1, "verify m r");
}

#[test]
fn bad_models_and_options_are_refused_by_name() {
    let folder = Folder::with(RING);
    for (model, part) in [
        ("x = 1", "no objective"),
        ("minimize x; maximize y", "more than one objective"),
    ] {
        assert_has(&folder.inline(2, "optimize", model).err, part);
    }
    for (options, part) in [
        ("--rel-gap 1", "below 1"),
        ("--rel-gap -1", "negative"),
        ("--abs-gap inf", "finite"),
        ("--equation-tolerance nan", "expected a number"),
        ("--strategy hc4", "ibba"),
        ("--eps 0.1", "--eps"),
        ("--max-solutions 1", "--max-solutions"),
        ("--plot p.gif", "--plot"),
        ("--json m", "would be lost"),
        ("--json a --csv a", "two outputs"),
        ("--resume absent", "absent"),
    ] {
        assert_has(
            &folder.expect(2, &format!("optimize m {options}")).err,
            part,
        );
    }
}

#[test]
fn csv_and_the_picture_are_written() {
    let folder = Folder::with(RING);
    let result = folder.optimize("--minimizers --csv c --plot p.svg --plot-title Closing");
    let table = folder.read("c");
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(
        rows[0].join(" "),
        "kind x_lo x_hi y_lo y_hi lower upper equation_tolerance reason"
    );
    assert_eq!([rows[1][0], rows[2][0]], ["optimum", "minimizer"]);
    assert!(rows.iter().all(|row| row.len() == 9));
    assert_eq!(
        [5, 6].map(|column| rows[1][column].parse::<f64>().unwrap()),
        bounds(&result)
    );
    for part in ["Closing", "lower bound", "upper bound"] {
        assert_has(&folder.read("p.svg"), part);
    }
    let none = folder.inline(0, "optimize --csv -", "minimize x; x^2 <= -1");
    assert_eq!(none.out.lines().nth(1), Some("optimum,,,inf,inf,0.0,"));
}

#[test]
fn each_limit_leaves_true_bounds_that_resume_to_the_same_optimum() {
    let folder = Folder::with("Variables x in [0, 6]; y in [0, 6]; Minimize sin(3*x) + sin(3*y);");
    for (limit, status) in [("--timeout 0", "timeout"), ("--max-boxes 3", "limit")] {
        let run = folder.expect(
            3,
            &format!("optimize m --json r --minimizers --threads 1 {limit}"),
        );
        assert_has(&run.out, "--resume r");
        let stopped = folder.json("r");
        assert_eq!(stopped["status"], status);
        folder.expect(0, "verify m r");
        let resumed = folder.optimize("--resume r");
        assert_eq!(resumed["closed"], true);
        assert_eq!(of_kind(&resumed, "minimizer").len(), 9);
        assert_encloses(&stopped, -2.0);
        assert_encloses(&resumed, -2.0);
    }
}

#[test]
fn a_resumed_run_keeps_its_gap_unless_it_is_given_another() {
    let folder = Folder::with(model("examples/ringing.mbx"));
    let sketch = folder.optimize("--abs-gap 10");
    let again = folder.optimize("--resume r");
    for field in ["accuracy", "objective", "point"] {
        assert_eq!(again[field], sketch[field]);
    }
    let [lower, upper] = bounds(&folder.optimize("--resume r --abs-gap 1e-7"));
    assert!(upper < 1e-3 && upper - lower <= 1e-7);
}

#[test]
fn the_result_of_another_question_is_refused() {
    let folder = Folder::with(RING);
    folder.optimize("");
    for (old, new, part) in [
        ("x + y", "x - y", "the objective differs"),
        ("= 2", "= 3", "a constraint differs"),
        (
            "Variables",
            "Variables z in [0, 1];",
            "the variables differ",
        ),
    ] {
        folder.write("other", RING.replace(old, new));
        assert_has(&folder.expect(2, "optimize other --resume r").err, part);
        assert_has(&folder.expect(2, "verify other r").err, part);
    }
    let mirrored = "x in [-2, 2]; y in [-2, 2]; maximize -(x + y); x^2 + y^2 = 2";
    assert_has(
        &folder.inline(2, "optimize --resume r", mirrored).err,
        "the objective differs",
    );
    assert_has(
        &folder.expect(2, "solve m --resume r").err,
        "result of `optimize`",
    );
    folder.edit("/objective_fingerprint", Value::Null);
    assert_has(
        &folder.expect(2, "optimize m --resume r").err,
        "no fingerprint",
    );
    folder.solve("");
    assert_has(
        &folder.expect(2, "optimize m --resume r").err,
        "result of `solve`",
    );
}

#[test]
fn a_false_point_is_neither_verified_nor_resumed() {
    let folder = Folder::with(RING);
    for (field, value) in [
        ("/point", json!([[-1.5, -1.5], [-1, -1]])),
        ("/objective", json!([-3, -2.5])),
    ] {
        folder.optimize("");
        folder.edit(field, value);
        assert_has(&folder.expect(1, "verify m r").out, "REFUTED");
        assert_has(
            &folder.expect(2, "optimize m --resume r").err,
            "its point is false",
        );
    }
}

#[test]
fn the_stored_file_of_version_1_verifies_and_resumes() {
    let folder = Folder::with(include_str!("../fixtures/optimum1.mbx"));
    folder.write("r", include_str!("../fixtures/optimum1.json"));
    assert_has(&folder.expect(0, "verify m r").out, "proved again");
    let (stored, resumed) = (folder.json("r"), folder.optimize("--resume r"));
    assert_eq!(resumed["history"][0], stored["history"][0]);
    assert_eq!(of_kind(&resumed, "minimizer").len(), 2);
    assert_encloses(&resumed, -1.0);
}
