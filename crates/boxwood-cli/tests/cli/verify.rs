//! Honest results pass, and forged ones do not.

use serde_json::json;

use crate::*;

fn model(variables: &str, constraints: &str) -> Folder {
    Folder::with(format!(
        "Constants k in [0.99, 1.01]; Variables {variables}; Constraints {constraints}; end"
    ))
}

const X: &str = "x in [-4, 4]";
const XY: &str = "x in [-2, 2]; y in [-2, 2]";
const XYZ: &str = "x in [-2, 2]; y in [-2, 2]; z in [-2, 2]";

#[test]
fn honest_results_are_proved_again() {
    for (variables, constraints, kind) in [
        (XY, "x^2 + y^2 = 1; y = exp(x) - 1", "solution"),
        (XY, "x^2 + y^2 = 2; x = y; x*y = 1", "solution"),
        (XY, "x^3 - x + sin(y) = 0; y*(2 + cos(x*y)) = 0", "solution"),
        (XY, "x^2 + y^2 = 1; x = y; x + y >= 0", "solution"),
        (
            "x in [0, 2]; y in [0, 2]",
            "x*(x - 1) = 0; y^2 = 2 + x",
            "solution",
        ),
        (
            "x in [0, 5]; n in [0, 5]",
            "integer(n); x^2 = n + 0.5",
            "solution",
        ),
        ("x in [0, 5]; c in [0.1, 0.1]", "x^2 = c", "solution"),
        (X, "x + 0.1 = 0.1", "solution"),
        (X, "1e9*x + x^3 - 1e9*x = 2", "solution"),
        (X, "chi(x, -x, sqrt(x)) = 1.5", "solution"),
        (
            X,
            "tan(x) + atan2(x, 2) + min(x, 1) + 2^x = floor(x)",
            "solution",
        ),
        (X, "abs(x) + x + x/1000 = 0", "solution"),
        (X, "atan2(2*x, x^-3) = atan2(4, 1/8)", "solution"),
        (XY, "x^2 + y^2 = 1", "manifold"),
        (XY, "y = x^2; x + y < 1", "manifold"),
        (XY, "x^3 + y^3 = x*y + 0.3", "manifold"),
        (XYZ, "x^2 + y^2 + z^2 = 1; z >= 0.7", "manifold"),
        (XYZ, "x + y = z; x - y = sin(z)", "manifold"),
        (XY, "x^2 + y^2 < 1", "inner"),
        (XY, "y <= ln(x); x + 0.1 <= 1.1", "inner"),
        (XY, "sqrt(1 - x^2 - y^2) >= 0; exp(x) <= 1.0000001", "inner"),
        (XY, "x^2 - x*y + y^2 <= k; sin(3*x)*cos(y) <= 0.5", "inner"),
        (XY, "1/(x - y) >= 1; max(x, y) <= 1; abs(y) >= 0.3", "inner"),
        ("x; y", "x*y >= 1", "inner"),
    ] {
        let folder = model(variables, constraints);
        let result = folder.solve(if kind == "inner" && variables == XY {
            "--eps 0.05"
        } else if kind == "inner" {
            "--eps 0.1 --rel-eps 0.9"
        } else {
            "--eps 0.01"
        });
        assert!(!of_kind(&result, kind).is_empty(), "{constraints}");
        let run = folder.feed("verify m r", b"");
        assert_eq!(run.status, 0, "{constraints}\n{}", run.out);
        assert_has(&run.out, "The discarded space is not re-checked");
    }
}

/// Solves and verifies each model in a folder of `models/`.
fn prove_again(set: &str, options: &str) {
    let models = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../models");
    let paths: Vec<PathBuf> = (fs::read_dir(models.join(set)).unwrap())
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "mbx")
        .collect();
    assert!(paths.len() > 10);
    for path in paths {
        let folder = Folder::with(fs::read(&path).unwrap());
        let solved = folder.feed(&format!("solve m --json r {options}"), b"");
        assert!(solved.status == 0 || !options.is_empty(), "{path:?}");
        let run = folder.feed("verify m r", b"");
        assert_eq!(run.status, 0, "{path:?}\n{}", run.out);
    }
}

#[test]
fn the_results_of_the_traps_are_proved_again() {
    prove_again("traps", "");
}

#[test]
fn the_results_from_the_field_are_proved_again() {
    prove_again("field", "");
}

#[test]
fn the_first_boxes_of_each_region_are_proved_again() {
    prove_again("regions", "--max-boxes 500 --threads 1");
}

/// Verifies a result after a change to it.
fn forge(folder: &Folder, honest: &Value, change: impl FnOnce(&mut Value)) -> Run {
    let mut result = honest.clone();
    change(&mut result);
    folder.feed("verify m -", result.to_string().as_bytes())
}

#[test]
fn a_box_that_is_moved_widened_or_relabelled_is_rejected() {
    for (text, kind, other_kind) in [
        (ROOTS, "solution", "inner"),
        (CIRCLE, "manifold", "inner"),
        (DISC, "inner", "solution"),
    ] {
        let folder = Folder::with(text);
        let mut honest = folder.solve("--eps 0.1");
        // The boxes must fail on their own account.
        honest.as_object_mut().unwrap().remove("volume");
        assert_eq!(forge(&folder, &honest, |_| ()).status, 0);
        let boxes = of_kind(&honest, kind).len();
        for index in (0..boxes).step_by(boxes.div_ceil(4)) {
            let [x, y] = [0, 1].map(|var| side(&honest["boxes"][index], var));
            let moved = [x, y].map(|side| side.map(|end| end + (side[0] + side[1]).signum()));
            let rejects = |tile: Value| {
                let run = forge(&folder, &honest, |result| {
                    result["boxes"][index] = tile.clone()
                });
                assert_eq!(run.status, 1, "{tile}");
                assert_has(&run.out, &format!(": box {index} ("));
            };
            for bounds in [moved, [[-2.0, 2.0]; 2]] {
                let mut tile = honest["boxes"][index].clone();
                tile["bounds"] = json!(bounds);
                rejects(tile);
            }
            rejects(tile(other_kind, &[x, y]));
        }
    }
}

#[test]
fn a_wrong_volume_is_rejected() {
    let folder = Folder::with(ISLANDS);
    let honest = folder.solve("--eps 0.3 --cluster colonization");
    assert_has(
        &folder.expect(0, "verify m r").out,
        "9 stated volumes: 9 confirmed",
    );
    for (pointer, factor, name) in [
        ("/volume/0", 1.0 + 1e-9, "UNCONFIRMED: the volume does not"),
        ("/volume/1", 1.0 - 1e-9, "UNCONFIRMED: the volume does not"),
        ("/volume/1", 0.1, "REFUTED: the volume"),
        (
            "/clusters/2/volume/0",
            1.0 + 1e-9,
            "the volume of cluster 3",
        ),
    ] {
        let run = forge(&folder, &honest, |result| {
            let bound = result.pointer_mut(pointer).unwrap();
            *bound = json!(bound.as_f64().unwrap() * factor);
        });
        assert_eq!(run.status, 1, "{pointer}");
        assert_has(&run.out, name);
    }
    let twice = forge(&folder, &honest, |result| {
        let first = result["boxes"][0].clone();
        result["boxes"].as_array_mut().unwrap().push(first);
        result["volume"][1] = json!(144);
    });
    assert_has(&twice.out, "inner boxes overlap");
    let missing = forge(&folder, &honest, |result| {
        result["clusters"][0]["boxes"][0] = json!(1_000_000)
    });
    assert_has(&missing.out, "counts a box that does not exist");
    assert_eq!([twice.status, missing.status], [1, 1]);
}

#[test]
fn a_time_limit_stops_it_without_a_verdict() {
    let folder = Folder::with(ROOTS);
    folder.solve("");
    let run = folder.expect(3, "verify m r --timeout 0");
    assert_has(&run.out, "2 solution boxes: 0 proved again");
    assert_has(&run.out, "3 not checked within the time limit");
    assert_eq!(
        folder
            .expect(0, "verify m r --timeout 1h --threads 2 --quiet")
            .out,
        ""
    );
    assert_has(&folder.expect(2, "verify m r --timeout -1").err, "negative");
}

/// Verifies a result that consists of these boxes.
fn judge(variables: &str, constraints: &str, boxes: Value) -> Run {
    let names: Vec<&str> = variables
        .split("; ")
        .map(|declaration| &declaration[..1])
        .collect();
    let result = json!({"format": "boxwood-result", "version": 1, "status": "complete", "variables": names, "boxes": boxes});
    model(variables, constraints).feed("verify m -", result.to_string().as_bytes())
}

fn tile(kind: &str, bounds: &[[f64; 2]]) -> Value {
    json!({"kind": kind, "bounds": bounds, "parameters": if kind == "manifold" { vec![0] } else { vec![] }})
}

#[test]
fn false_boxes_are_refuted() {
    let root = 2f64.sqrt();
    for (variables, constraints, kind, bounds) in [
        (
            X,
            "x^2 = 2",
            "solution",
            &[[root.next_up(), root + 1e-9]][..],
        ),
        (X, "x^2 = 2", "solution", &[[1.5, 1.5]]),
        (X, "x^2 = 25", "solution", &[[5.0, 5.0]]),
        (X, "x^2 + 1 = 0", "solution", &[[-2.0, 2.0]]),
        (X, "x^2 = 2; x <= 0", "solution", &[[1.4, 1.5]]),
        (X, "x - 1 + 0/(x - 1) = 0", "solution", &[[1.0, 1.0]]),
        (X, "x = 1; x < 1", "solution", &[[1.0, 1.0]]),
        (X, "integer(x); 2*x = 1", "solution", &[[0.5, 0.5]]),
        (
            XY,
            "x = 1; y = 1; x + y = 2.001",
            "solution",
            &[[0.9, 1.1], [0.9, 1.1]],
        ),
        (
            XY,
            "x^2 + y^2 = 1",
            "manifold",
            &[[-0.5, 0.5], [0.8, 0.9999]],
        ),
        (
            XY,
            "x^2 + y^2 = 1; x <= 0.4",
            "manifold",
            &[[-0.5, 0.5], [0.8, 1.1]],
        ),
        (XY, "y = x", "manifold", &[[1.0, 2.5], [0.0, 3.0]]),
        (
            XY,
            "x^2 + y^2 <= 1",
            "inner",
            &[[0.0, 0.6], [0.0, 0.800000001]],
        ),
        (
            XY,
            "x^2 + y^2 >= 1e-12",
            "inner",
            &[[-0.3, 1.0], [-0.7, 1.0]],
        ),
        (X, "x < 1", "inner", &[[0.0, 1.0]]),
        (X, "x <= 9", "inner", &[[0.0, 5.0]]),
        (X, "0*sqrt(x) <= 1", "inner", &[[-1e-9, 1.0]]),
        (X, "1/x - 1/x <= 1", "inner", &[[-1.0, 2.0]]),
        (X, "x = 1", "inner", &[[0.5, 1.5]]),
        (X, "integer(x); x <= 3", "inner", &[[0.0, 1.0]]),
    ] {
        let run = judge(variables, constraints, json!([tile(kind, bounds)]));
        assert!(
            run.status == 1 && run.out.starts_with("REFUTED: box 0"),
            "{constraints} {bounds:?} {run:?}"
        );
    }
}

#[test]
fn what_is_neither_proved_nor_disproved_is_told_apart_and_fails() {
    for (variables, constraints, kind, bounds) in [
        (X, "x^2 = 2", "solution", &[[-2.0, 2.0]][..]),
        (X, "(x - 0.1)^2 = 0", "solution", &[[0.0, 0.2]]),
        (X, "x = 0.1", "solution", &[[0.1, 0.1]]),
        (X, "x = k", "solution", &[[1.0, 1.02]]),
        (X, "tan(x) <= 1e300", "inner", &[[1.0, 2.0]]),
        (
            "x in [0.1, 1]",
            "x <= 2",
            "inner",
            &[[0.1f64.next_down(), 1.0]],
        ),
        (XY, "x^2 + y^2 = 1", "solution", &[[-0.5, 0.5], [0.8, 1.1]]),
        (XY, "x^2 + y^2 = 1", "manifold", &[[-0.5, 0.5], [-1.1, 1.1]]),
    ] {
        let run = judge(variables, constraints, json!([tile(kind, bounds)]));
        assert!(
            run.status == 1 && run.out.starts_with("UNCONFIRMED: box 0"),
            "{constraints} {bounds:?} {run:?}"
        );
    }
}

#[test]
fn a_root_may_be_reported_only_once() {
    let pair = |a, b| {
        judge(
            X,
            "x^2 = 2",
            json!([tile("solution", &[a]), tile("solution", &[b])]),
        )
    };
    assert_has(
        &pair([1.4, 1.42], [1.41, 1.5]).out,
        "REFUTED: box 1 (solution): it repeats the solution of box 0",
    );
    assert_eq!(pair([1.4, 1.5], [1.4, 1.5]).status, 1);
    assert_eq!(pair([0.0, 2.0], [-2.0, 0.5]).status, 0);
}

#[test]
fn a_box_passes_exactly_if_it_holds_the_planted_root() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        // Sixteenths keep the planted root and the right-hand sides exact.
        let [x, y, a, b] = [(); 4].map(|()| f64::from(rng.u8(4..16)) / 16.0);
        let constraints = format!(
            "3*x + {a}*x*y = {}; y^3 + 3*y - {b}*x = {}",
            3.0 * x + a * x * y,
            y * y * y + 3.0 * y - b * x
        );
        for _ in 0..6 {
            let scale = 0.1f64.powi(rng.i32(2..14));
            let bounds = [x, y].map(|root| {
                let lo = root + scale * f64::from([-9, -5, -1, 1][rng.usize(..4)]) / 10.0;
                [lo, lo + scale]
            });
            let holds_root = bounds[0][0] < x && bounds[1][0] < y;
            let run = judge(XY, &constraints, json!([tile("solution", &bounds)]));
            assert_eq!(
                run.status,
                i32::from(!holds_root),
                "{constraints} {bounds:?} {run:?}"
            );
        }
    }
}

/// Writes a result that has one small solution box.
fn claim_root_near(folder: &Folder, centre: [f64; 2]) {
    let mut result = folder.solve("--eps 0.1");
    let bounds = centre.map(|x| [x - 1e-6, x + 1e-6]);
    result["boxes"] = json!([{"kind": "solution", "bounds": bounds}]);
    folder.write("r", result.to_string());
}

#[test]
fn an_equation_that_follows_from_others_need_only_be_defined() {
    for (third, status) in [
        (
            "(x - y)*(x + y) + 0.1*x = 2 - 2*y^2 + 0.1*x - 0.3*(x^2 + y^2 - 2)",
            0,
        ),
        ("ln(x) = ln(x)", 0),
        ("ln(-x) = ln(-x)", 1),
        (
            "sqrt(x^2 + y^2 - 2 - 1e-30) = sqrt(x^2 + y^2 - 2 - 1e-30)",
            1,
        ),
        ("x^2 + y^2 = 2 + 1e-30", 1),
    ] {
        let folder = model(XY, &format!("x^2 + y^2 = 2; y = 2*x; {third}"));
        claim_root_near(&folder, [0.4f64.sqrt(), 1.6f64.sqrt()]);
        folder.expect(status, "verify m r");
    }
}

#[test]
fn an_identity_draws_a_warning() {
    let folder = model(XY, "x = 1; (x + y)^2 = x^2 + 2*x*y + y^2; y = 1");
    assert_has(
        &folder.expect(0, "solve m").err,
        "m: constraint 2, an equation in `x`, `y`, is an identity",
    );
}
