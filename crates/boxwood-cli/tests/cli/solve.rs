//! Reports, files, options and exit statuses.

use std::f64::consts::PI;

use crate::*;

#[test]
fn the_report_names_variables_and_says_what_was_proved() {
    let run = Folder::with(ROOTS).expect(0, "solve m");
    for part in [
        "m: 2 variables, 2 equations",
        "Solution 2\n  x in [0.5913",
        "Proved: the model has exactly 2 solutions.",
    ] {
        assert_has(&run.out, part);
    }
    assert_eq!(run.err, "", "no progress is shown in a pipe");
    assert_has(
        &Folder::with("Variables x; Constraints x^2 = -1; end")
            .expect(0, "solve m")
            .out,
        "has no solution",
    );
    let double = Folder::with("Variables x in [-2, 2]; Constraints (x - 0.1)^2 = 0; end")
        .expect(0, "solve m")
        .out;
    assert_has(&double, "1 undecided box: not proved");
    assert!(!double.contains("Proved"));
}

#[test]
fn long_lists_are_summarised_unless_all_is_asked_for() {
    let folder = Folder::with("Variables x in [1, 1000]; Constraints sin(x) = 0; end");
    assert_has(&folder.expect(0, "solve m").out, "308 more solutions");
    assert_has(&folder.expect(0, "solve m --all").out, "Solution 318\n");
    assert_eq!(folder.expect(0, "solve m --quiet").out, "");
}

#[test]
fn a_region_gets_volume_bounds_and_clusters() {
    let folder = Folder::with(DISC);
    let [lo, hi] = [0, 1].map(|end| folder.solve("--eps 0.02")["volume"][end].as_f64().unwrap());
    assert!(3.0 < lo && lo < PI && PI < hi && hi < 3.3);
    assert_has(
        &folder.expect(0, "solve m --eps 0.02").out,
        "The volume of the solutions is in [3.",
    );

    let folder = Folder::with(ISLANDS);
    let result = folder.solve("--eps 0.1 --search uca6 --cluster colonization");
    let clusters = result["clusters"].as_array().unwrap();
    let mut members: Vec<u64> = clusters
        .iter()
        .flat_map(|c| c["boxes"].as_array().unwrap())
        .map(|i| i.as_u64().unwrap())
        .collect();
    members.sort_unstable();
    assert!(
        members
            .into_iter()
            .eq(0..result["boxes"].as_array().unwrap().len() as u64)
    );
    assert_eq!(clusters.len(), 8);
    // The islands are congruent, so all their bounds overlap.
    let bounds = |end: usize| {
        clusters
            .iter()
            .map(move |cluster| cluster["volume"][end].as_f64().unwrap())
    };
    assert!(bounds(0).all(|lo| lo > 2.0 && bounds(1).all(|hi| lo < hi)));
    assert_has(
        &folder.expect(0, "solve m --eps 0.1 --cluster mcc").out,
        "Cluster 8: ",
    );
}

#[test]
fn precision_is_absolute_relative_or_per_variable() {
    let widest = |model: &str, options: &str, var: usize| {
        let result = Folder::with(model).solve(&format!("--search sivia {options}"));
        let sides = of_kind(&result, "undecided")
            .into_iter()
            .map(|tile| side(tile, var));
        sides.map(|[lo, hi]| hi - lo).fold(0.0, f64::max)
    };
    let line = "Variables v[1] in [100, 200]; Constraints v(1)^2 <= 20000; end";
    assert!((0.1..=1.0).contains(&widest(line, "--eps 1", 0)));
    assert!((0.1..=1.5).contains(&widest(line, "--rel-eps 0.01", 0)));
    assert!((0.001..=0.01).contains(&widest(line, "--eps 1 --var-eps v=0.01", 0)));
    let tolerant = "Variables x in [100, 200] tol(0, 1); Constraints x^2 <= 20000;";
    assert!((0.1..=1.0).contains(&widest(tolerant, "", 0)));
    assert!(widest(tolerant, "--eps 0.01", 0) <= 0.01);

    let arcs = Folder::with(CIRCLE).solve("--manifold-width 0.1");
    let arcs = of_kind(&arcs, "manifold");
    assert!(
        arcs.len() > 50
            && arcs
                .iter()
                .map(|arc| side(arc, 0))
                .all(|[lo, hi]| hi - lo <= 0.1)
    );
}

#[test]
fn every_named_method_is_accepted() {
    let folder = Folder::with(ROOTS);
    let strategies = boxwood::Strategy::ALL
        .iter()
        .map(|choice| format!("--strategy {}", choice.name()));
    let splits = boxwood::Split::ALL
        .iter()
        .map(|choice| format!("--split {}", choice.name()));
    let lps = boxwood::Lp::ALL
        .iter()
        .map(|choice| format!("--strategy xnewton --lp {}", choice.name()));
    for options in strategies.chain(splits).chain(lps) {
        assert_eq!(
            of_kind(&folder.solve(&options), "solution").len(),
            2,
            "{options}"
        );
    }
}

#[test]
fn standard_input_and_output_serve_as_files() {
    let folder = Folder::with(ROOTS);
    let utf16: Vec<u8> = format!("\u{feff}{ROOTS}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let piped = folder.feed("solve - --threads 1 --json -", &utf16);
    let (result, plain): (Value, _) = (
        serde_json::from_str(&piped.out).unwrap(),
        folder.solve("--threads 1"),
    );
    assert_eq!(
        (&result["boxes"], &result["fingerprint"]),
        (&plain["boxes"], &plain["fingerprint"])
    );
    assert_eq!(folder.feed("verify m -", piped.out.as_bytes()).status, 0);
    folder.expect(2, "verify - -");
}

#[test]
fn csv_holds_the_same_doubles_as_json() {
    let folder =
        Folder::with("Variables A[1][2] in [-2, 2]; Constraints A(1,1)^2 + A(1,2)^2 = 1; end");
    let result = folder.solve("--csv c --cluster colonization");
    let csv = folder.read("c");
    let names = [0, 1].map(|var| result["variables"][var].as_str().unwrap());
    assert!(
        csv.starts_with("kind,") && csv.lines().next().unwrap().ends_with(",parameters,cluster")
    );
    assert_has(&csv, &format!("{}_hi", names[1]));
    assert_eq!(
        csv.lines().count(),
        result["boxes"].as_array().unwrap().len() + 1
    );
    for (row, tile) in csv.lines().skip(1).zip(result["boxes"].as_array().unwrap()) {
        let bounds: Vec<f64> = row
            .split(',')
            .skip(1)
            .take(4)
            .map(|field| field.parse().unwrap())
            .collect();
        assert_eq!(bounds, [side(tile, 0), side(tile, 1)].concat());
    }
}

#[test]
fn bad_arguments_and_input_exit_with_2_and_name_the_cause() {
    let folder = Folder::with(ROOTS);
    folder.write("bad", "Variables x;\nConstraints y^2 = 1; end");
    for (arguments, cause) in [
        ("solve absent", "absent: cannot read"),
        ("solve bad", "bad:2:13"),
        ("solve m --eps -1", "negative"),
        ("solve m --eps nan", "expected a number"),
        ("solve m --timeout 0,5", "decimal point"),
        ("solve m --strategy hc5", "hc4"),
        ("solve m --var-eps z=1", "no variable `z`"),
        ("solve m --plot p.gif", ".svg or .png"),
        ("solve m --plot p.svg --plot-x z", "no variable `z`"),
        ("solve m --json m", "is the model"),
        ("solve m --json r --csv ./r", "two outputs"),
        ("solve m --json - --csv -", "two outputs"),
        ("solve m --json - --checkpoint 1", "regular file"),
        ("solve m --resume m", "not a valid result"),
        ("verify m absent", "cannot read the result"),
    ] {
        assert_has(&folder.expect(2, arguments).err, cause);
    }
    assert_eq!(folder.read("m"), ROOTS);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::with(ROOTS);
    for (arguments, status) in [
        ("solve m", 0),
        ("solve m --json -", 1),
        ("completions zsh", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        // A process that another test is starting may hold the reading end for a moment.
        assert!(
            [Some(0), Some(status)].contains(&output.status.code()) && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Folder::with("");
    for command in ["", "solve", "verify"] {
        assert_has(
            &folder.expect(0, &format!("{command} --help")).out,
            "Examples:\n  boxwood ",
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(
            &folder.expect(0, &format!("completions {shell}")).out,
            "max-solutions",
        );
    }
}
