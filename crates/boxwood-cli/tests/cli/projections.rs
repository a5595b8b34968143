//! `--project`, `--forall` and `--outliers`.

use crate::*;

const SPHERE: &str =
    "Variables x in [-2, 2]; z in [-2, 2]; y in [-2, 2]; Constraints x^2 + y^2 + z^2 = 1; end";
/// For all `p` some `u` will do if `|x| ≥ 0.5`. One of the last two constraints always fails.
const STORED: &str = "Variables x in [-1, 1]; p in [-0.5, 0.5]; u in [-1, 1]; \
    Constraints x*u = p; x <= -2; x >= -2; end";

fn volume(result: &Value) -> [f64; 2] {
    [0, 1].map(|end| result["volume"][end].as_f64().unwrap())
}

#[test]
fn the_models_reach_their_inner_shares_and_verify() {
    let models = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../models/projections");
    let read = |name: &str| fs::read(models.join(name)).unwrap();
    let answers: Value = serde_json::from_slice(&read("answers.json")).unwrap();
    for (stem, answer) in answers.as_object().unwrap() {
        let folder = Folder::with(read(&format!("{stem}.mbx")));
        let options = answer["options"].as_array().unwrap().iter();
        let options: Vec<&str> = options.map(|word| word.as_str().unwrap()).collect();
        let result = folder.solve(&format!("--eps {} {}", answer["eps"], options.join(" ")));
        let [least, most] = volume(&result);
        assert!(
            least / most >= answer["inner_share_at_least"].as_f64().unwrap(),
            "{stem}"
        );
        assert_has(&folder.expect(0, "verify m r").out, "Verified");
    }
}

#[test]
fn every_output_is_in_the_projected_variables() {
    let folder = Folder::with(SPHERE);
    let options = "--project y,x --eps 0.1 --var-eps y=0.05 --cluster colonization";
    let run = folder.expect(
        0,
        &format!("solve m {options} --json r --csv c --plot p.svg"),
    );
    assert_has(
        &run.out,
        "a value of y and x at which the constraints hold for some z.",
    );
    assert_has(&run.out, "The boxes form 1 cluster.");
    let result = folder.json("r");
    assert_eq!(result["format"], "boxwood-projection");
    assert_eq!(result["variables"], serde_json::json!(["y", "x"]));
    assert_eq!(
        result["precision"]["absolute"],
        serde_json::json!([0.05, 0.1])
    );
    let [least, most] = volume(&result);
    assert!(
        2.7 < least && least < std::f64::consts::PI && std::f64::consts::PI < most && most < 3.6
    );
    assert!(folder.read("c").starts_with("kind,y_lo,y_hi,x_lo,x_hi,"));
    assert!(!folder.read("p.svg").contains("projected from"));
}

#[test]
fn a_result_resumes_and_refines_without_flags() {
    let folder = Folder::with(SPHERE);
    folder.expect(
        3,
        "solve m --project x,y --eps 0.1 --max-boxes 30 --json stopped",
    );
    folder.expect(0, "verify m stopped");
    let [least, most] = volume(&folder.solve("--resume stopped --plot p.svg --plot-x y"));
    let [finer, fewer] = volume(&folder.solve("--resume r --var-eps x=0.03 --var-eps y=0.03"));
    assert!(2.5 < least && least < finer && fewer < most && fewer - finer < 0.3);
    folder.expect(0, "verify m r");

    folder.expect(0, "solve m --resume stopped --project x --project y");
    for other in ["--project y,x", "--project x,z", "--forall z"] {
        let run = folder.expect(2, &format!("solve m --resume stopped {other}"));
        assert_has(&run.err, "another question");
    }
    folder.expect(3, "solve m --timeout 0 --json whole");
    let run = folder.expect(2, "solve m --resume whole --project x,y");
    assert_has(&run.err, "another question");
}

#[test]
fn a_question_that_does_not_fit_is_refused() {
    let folder = Folder::with(SPHERE);
    for (options, message) in [
        ("--project x,w", "no variable `w`; it has x, z, y"),
        ("--forall w", "no variable `w`"),
        ("--project x,x", "`x` is named twice"),
        ("--project x --forall x", "`x` cannot be both"),
        ("--project x,", "expected names"),
        ("--forall x,y,z", "no variable is left"),
        ("--outliers 1", "would leave none"),
        (
            "--project x --var-eps z=1",
            "`z` is not a projected variable",
        ),
        (
            "--project x --plot p.svg --plot-x z",
            "`z` is not a projected variable",
        ),
        ("--project x --search sivia", "--search does not apply"),
    ] {
        assert_has(
            &folder.expect(2, &format!("solve m {options}")).err,
            message,
        );
    }
}

#[test]
fn the_first_version_of_the_format_opens() {
    let folder = Folder::with(STORED);
    let stored = include_str!("../fixtures/projection1.json");
    folder.write("old", stored);
    assert_has(&folder.expect(0, "verify m old").out, "Verified");
    let [least, most] = volume(&folder.solve("--resume old --eps 0.01"));
    assert!(0.9 < least && least <= 1.0 && (1.0..1.1).contains(&most));

    // The question is part of the fingerprint.
    for (old, new) in [
        (r#""forall": ["p"]"#, r#""forall": []"#),
        (r#""outliers": 1"#, r#""outliers": 2"#),
        ("boxwood-projection", "boxwood-result"),
    ] {
        assert_has(stored, old);
        folder.write("edited", stored.replace(old, new));
        assert_has(&folder.expect(2, "verify m edited").err, "different model");
    }
}

#[test]
fn a_false_box_is_refuted_and_a_bare_one_is_searched_again() {
    let folder = Folder::with(SPHERE);
    let mut result = folder.solve("--project x,y --eps 0.3");
    result.as_object_mut().unwrap().remove("volume");
    let mut bare = result.clone();
    bare["boxes"][0]
        .as_object_mut()
        .unwrap()
        .remove("witnesses")
        .unwrap();
    folder.write("bare", bare.to_string());
    assert_has(&folder.expect(1, "verify m bare").out, "lacks a witness");
    assert_has(
        &folder.expect(0, "solve m --resume bare").err,
        "searching again in 1 stored box",
    );

    result["boxes"][0]["bounds"] = serde_json::json!([[0.5, 0.75], [0.5, 0.75]]);
    folder.write("false", result.to_string());
    assert_has(&folder.expect(1, "verify m false").out, "REFUTED: box 0");
    assert_has(&folder.expect(2, "solve m --resume false").err, "damaged");
}

#[test]
fn hidden_variables_that_cancel_or_are_steep_verify() {
    for constraint in ["x = h + 0*g", "x = h + g - g", "x = acos(h)"] {
        let variables = "x in [-3, 3.1]; h in [-1, 0.7]; g in [0.1, 1];";
        let folder = Folder::with(format!(
            "Variables {variables} Constraints {constraint}; end"
        ));
        assert!(volume(&folder.solve("--project x --eps 0.05"))[0] > 1.5);
        assert_has(&folder.expect(0, "verify m r").out, "Verified");
    }
}

#[test]
fn equations_in_hidden_integers_are_proved() {
    let folder = Folder::with(
        "Variables n in [0, 12]; m in [0, 5]; k in [0, 5]; \
         Constraints integer(n); integer(m); integer(k); n = 3*m + 5*k; end",
    );
    let result = folder.solve("--project n");
    let end = |tile: &Value, end: usize| tile["bounds"][0][end].as_f64().unwrap() as u8;
    let inner = of_kind(&result, "inner").into_iter();
    let found: Vec<u8> = inner.flat_map(|tile| end(tile, 0)..=end(tile, 1)).collect();
    assert_eq!(found, [0, 3, 5, 6, 8, 9, 10, 11, 12]);
    assert_has(&folder.expect(0, "verify m r").out, "Verified");
}
