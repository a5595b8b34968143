//! Stopping, saving and resuming.

use crate::*;

/// It has no solution, but ruling that out takes some 10²⁰ boxes.
const ENDLESS: &str = "Variables x in [1, 1e4]; y in [1, 1e4]; Constraints
    sin(x*y)^2 + cos(x*y)^2 = 1.000001; sin(x + y)^2 + cos(x + y)^2 = 1.000001; end";
const MANY: &str =
    "Variables x in [1, 30]; y in [1, 30]; Constraints sin(x + y/7) = 0; cos(y - x/9) = 0; end";

#[track_caller]
fn assert_unfinished(result: &Value, status: &str) {
    assert_eq!(result["status"], status);
    assert!(!of_kind(result, "pending").is_empty());
}

#[track_caller]
fn assert_same_roots(a: &Value, b: &Value) {
    let (a, b) = (of_kind(a, "solution"), of_kind(b, "solution"));
    assert_eq!(a.len(), b.len());
    let meet = |a: [f64; 2], b: [f64; 2]| a[0] <= b[1] && b[0] <= a[1];
    assert!(
        a.iter()
            .zip(b)
            .all(|(a, b)| (0..2).all(|var| meet(side(a, var), side(b, var))))
    );
}

#[test]
fn each_limit_leaves_a_result_that_resumes_to_the_same_roots() {
    let folder = Folder::with(MANY);
    let unbroken = folder.solve("");
    assert!(of_kind(&unbroken, "solution").len() > 50);
    for (limit, status) in [
        ("--timeout 0", "timeout"),
        ("--max-solutions 5", "limit"),
        ("--max-boxes 30", "limit"),
    ] {
        assert_has(
            &folder.expect(3, &format!("solve m --json r {limit}")).out,
            "--resume r",
        );
        assert_unfinished(&folder.json("r"), status);
        folder.expect(0, "verify m r");
        assert_same_roots(&folder.solve("--resume r"), &unbroken);
    }
}

#[test]
fn resuming_at_a_limit_names_the_option_to_raise() {
    let folder = Folder::with(MANY);
    for option in ["--max-boxes", "--max-solutions"] {
        let first = folder.expect(3, &format!("solve m --json r {option} 5"));
        assert_eq!(first.err, "");
        let again = folder.expect(3, &format!("solve m --resume r {option} 5"));
        assert_has(&again.err, &format!("raise {option}"));
    }
}

#[test]
fn a_finer_precision_refines_a_region_and_none_searches_nothing() {
    let folder = Folder::with(DISC);
    let gap = |result: &Value| {
        let [lo, hi] = [0, 1].map(|end| result["volume"][end].as_f64().unwrap());
        assert!((lo..hi).contains(&std::f64::consts::PI));
        hi - lo
    };
    let coarse = folder.solve("--eps 0.2");
    let same = folder.solve("--resume r");
    assert_eq!(same["stats"]["splits"], coarse["stats"]["splits"]);
    assert!(gap(&folder.solve("--resume r --eps 0.01")) < gap(&coarse) / 10.0);
    folder.expect(0, "verify m r");

    folder.expect(3, "solve m --json r --eps 0.2 --max-boxes 40 --threads 1");
    assert!(gap(&folder.solve("--resume r --eps 0.01")) < gap(&coarse) / 10.0);
}

#[test]
fn resuming_with_the_same_precision_repeats_no_work() {
    let folder = Folder::with(DISC);
    for search in ["sivia", "dmbc+", "uca6+"] {
        let options = format!("--eps 0.01 --threads 1 --search {search}");
        folder.expect(3, &format!("solve m --json r --max-boxes 500 {options}"));
        let stopped = folder.json("r");
        folder.expect(
            3,
            &format!("solve m --json r --resume r --timeout 0 {options}"),
        );
        let [before, after] = [stopped, folder.json("r")].map(|r| of_kind(&r, "pending").len());
        assert_eq!(before, after, "{search}");
    }
}

#[test]
fn a_run_goes_on_at_the_precision_that_it_recorded() {
    let folder = Folder::with(DISC);
    let stop = "solve m --json r --eps 0.02 --var-eps y=0.04 --max-boxes 60 --threads 1";
    let splits = |result: &Value| result["stats"]["splits"].as_u64().unwrap();
    folder.expect(3, stop);
    let resumed = folder.solve("--resume r --threads 1");
    let recorded = serde_json::json!({"absolute": [0.02, 0.04], "relative": 0.0});
    assert_eq!(resumed["precision"], recorded);
    for same_or_coarser in ["--eps 0.02 --var-eps y=0.04", "--eps 0.1"] {
        let again = folder.solve(&format!("--resume r {same_or_coarser}"));
        assert_eq!(splits(&again), splits(&resumed));
    }

    // One run both finishes and refines, and leaves nothing for another.
    folder.expect(3, stop);
    let finer = folder.solve("--resume r --eps 0.015 --threads 1");
    assert_eq!(finer["precision"]["absolute"][1], 0.015);
    assert_eq!(
        splits(&folder.solve("--resume r --eps 0.015")),
        splits(&finer)
    );
}

#[test]
fn a_result_of_unknown_precision_is_refined_once() {
    let folder = Folder::with(DISC);
    let mut stored = folder.solve("--eps 0.2");
    stored.as_object_mut().unwrap().remove("precision");
    folder.write("r", stored.to_string());
    let kept = folder.solve("--resume r");
    assert_eq!(
        (&kept["boxes"], kept.get("precision")),
        (&stored["boxes"], None)
    );
    let [first, second] = [(); 2].map(|()| folder.solve("--resume r --eps 0.05"));
    assert!(first["volume"][1].as_f64() < stored["volume"][1].as_f64());
    assert_eq!(first["stats"]["splits"], second["stats"]["splits"]);
}

#[test]
fn refining_a_hull_around_a_stored_root_reports_it_once() {
    let folder = Folder::with(ROOTS);
    let whole = folder.solve("");
    let mut stored = whole.clone();
    stored["boxes"][1] = serde_json::json!({"kind": "undecided", "bounds": [[-2, 2], [-2, 2]]});
    folder.write("r", stored.to_string());
    let refined = folder.solve("--resume r --eps 1e-9");
    assert_same_roots(&refined, &whole);
    assert!(of_kind(&refined, "undecided").is_empty());
}

#[test]
fn a_false_box_is_not_resumed() {
    for (model, kind) in [(ROOTS, "solution"), (CIRCLE, "manifold"), (DISC, "inner")] {
        let folder = Folder::with(model);
        let mut stored = folder.solve("--eps 0.1");
        assert_eq!(stored["boxes"][0]["kind"], kind);
        stored["boxes"][0]["bounds"] = serde_json::json!([[1.5, 1.6], [1.5, 1.6]]);
        folder.write("r", stored.to_string());
        let run = folder.expect(2, "solve m --resume r");
        assert_has(&run.err, &format!("box 0 ({kind}) is false"));
        assert_eq!(run.out, "");
    }
}

#[test]
fn an_unconfirmed_box_is_searched_again() {
    let folder = Folder::with(ROOTS);
    let whole = folder.solve("");
    let mut stored = whole.clone();
    stored["boxes"] = serde_json::json!([{"kind": "solution", "bounds": [[-2, 2], [-2, 2]]}]);
    folder.write("r", stored.to_string());
    assert_same_roots(&folder.solve("--resume r"), &whole);
}

#[test]
fn no_output_replaces_a_model() {
    let folder = Folder::with(ROOTS);
    let wide: Vec<u8> = DISC.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, content) in [
        ("other.MBX", &b"// to be written"[..]),
        ("plain", DISC.as_bytes()),
        ("faulty.json", b"Variables x; Constraints x = ; end"),
        ("wide.svg", &wide),
    ] {
        folder.write(name, content);
        for option in ["--json", "--csv"] {
            let run = folder.expect(2, &format!("solve m {option} {name}"));
            assert_has(&run.err, "is a model");
        }
        assert_eq!(fs::read(folder.0.join(name)).unwrap(), content);
    }
    folder.expect(2, "solve m --plot wide.svg");
    folder.write("notes", "some variables");
    for _ in 0..2 {
        folder.expect(0, "solve m --json new.mbx --csv notes --plot p.svg");
    }
}

#[test]
fn resuming_minds_the_meaning_of_the_model_and_not_its_spelling() {
    let folder = Folder::with(MANY);
    folder.expect(3, "solve m --json r --max-solutions 1");
    folder.write(
        "same",
        format!(
            "\u{feff}// again\r\n{}",
            MANY.replace(' ', "\u{a0}\r\n").replace("sin", "SIN")
        ),
    );
    folder.expect(0, "solve same --resume r");
    for (old, new) in [
        ("y/7", "y/8"),
        ("[1, 30]", "[1, 31]"),
        ("y", "w"),
        ("= 0; end", "<= 0; end"),
    ] {
        folder.write("other", MANY.replace(old, new));
        assert_has(
            &folder.expect(2, "solve other --resume r").err,
            "different model",
        );
    }
    folder.write("r", folder.read("r").replace("fingerprint", "note"));
    assert_has(
        &folder.expect(2, "solve m --resume r").err,
        "no fingerprint",
    );
}

#[test]
fn a_version_1_file_still_verifies_and_resumes() {
    let folder = Folder::with(include_str!("../fixtures/version1.mbx"));
    let stored = include_str!("../fixtures/version1.json");
    folder.write("old", stored);
    assert_has(&folder.expect(0, "verify m old").out, "1 proved again");
    assert_eq!(of_kind(&folder.solve("--resume old"), "solution").len(), 3);
    folder.write("new", stored.replace("\"version\": 1", "\"version\": 2"));
    assert_has(&folder.expect(2, "verify m new").err, "found version 2");
}

#[test]
fn an_unwritable_path_is_reported_before_the_search() {
    let folder = Folder::with(ENDLESS);
    for output in [
        "--json absent/r",
        "--csv .",
        "--plot m/p.svg",
        "--json absent/",
    ] {
        assert_has(
            &folder.expect(1, &format!("solve m {output}")).err,
            "cannot write",
        );
    }
    assert_eq!(
        fs::read_dir(&folder.0).unwrap().count(),
        1,
        "nothing is left behind"
    );
}

#[cfg(unix)]
mod unix {
    use std::process::Child;
    use std::time::Duration;

    use super::*;

    /// The program, in the place of a shell that has run `setup`.
    fn in_shell(setup: &str, folder: &Folder, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        let script = format!("{setup} && exec \"$0\" {arguments}");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_boxwood")]);
        command
            .current_dir(&folder.0)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn shell_succeeds(script: &str) -> bool {
        Command::new("sh")
            .args(["-c", script])
            .status()
            .unwrap()
            .success()
    }

    fn send(signal: &str, child: &Child) {
        assert!(shell_succeeds(&format!("kill -s {signal} {}", child.id())));
    }

    /// Whether a run started from here would take itself to be under `nohup`.
    fn ignores_hangups() -> bool {
        !cfg!(target_os = "linux") || shell_succeeds("kill -s HUP $$")
    }

    /// Starts a run and waits for a checkpoint, by which time it has set up its signal handlers.
    fn under_way(folder: &Folder, period: f64) -> Child {
        under_way_after("true", folder, period)
    }

    fn under_way_after(setup: &str, folder: &Folder, period: f64) -> Child {
        command_under_way("solve", setup, folder, period)
    }

    fn command_under_way(command: &str, setup: &str, folder: &Folder, period: f64) -> Child {
        let arguments = format!("{command} m --json r --timeout 2m --checkpoint {period}");
        let mut child = in_shell(setup, folder, &arguments).spawn().unwrap();
        while !folder.0.join("r").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }

    #[test]
    fn a_signal_stops_the_search_and_writes_the_result() {
        for signal in ["INT", "TERM", "HUP"] {
            let folder = Folder::with(ENDLESS);
            let child = under_way(&folder, 0.05);
            if signal == "HUP" && ignores_hangups() {
                send("TERM", &child);
            }
            send(signal, &child);
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(3));
            assert_has(&String::from_utf8_lossy(&output.stdout), "interrupted");
            assert_unfinished(&folder.json("r"), "interrupted");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_hangup_saves_the_result_though_nothing_can_be_printed() {
        if ignores_hangups() {
            return;
        }
        let folder = Folder::with(ENDLESS);
        let mut child = under_way_after("exec >/dev/full 2>&1", &folder, 0.05);
        send("HUP", &child);
        assert_eq!(child.wait().unwrap().code(), Some(3));
        assert_unfinished(&folder.json("r"), "interrupted");
    }

    #[test]
    fn under_nohup_a_hangup_stops_nothing() {
        let folder = Folder::with(ENDLESS);
        let mut child = under_way_after("trap '' HUP", &folder, 0.0);
        send("HUP", &child);
        // A run that stopped would write the file once more at most.
        for _ in 0..5 {
            let seen = folder.read("r");
            while folder.read("r") == seen {
                assert!(child.try_wait().unwrap().is_none());
                std::thread::sleep(Duration::from_millis(2));
            }
        }
        send("TERM", &child);
        assert_eq!(child.wait().unwrap().code(), Some(3));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn running_short_of_memory_leaves_a_result() {
        let folder = Folder::with(DISC);
        let arguments = "solve m --json r --eps 1e-9 --search sivia --threads 2";
        let output = in_shell("ulimit -d 30000", &folder, arguments)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(3));
        assert_has(&String::from_utf8_lossy(&output.stderr), "memory ran short");
        assert_unfinished(&folder.json("r"), "limit");
    }

    #[test]
    fn a_checkpoint_survives_kill_9() {
        let folder = Folder::with(ENDLESS);
        let mut child = under_way(&folder, 0.0);
        // The file is replaced all the time, and must be whole at every look.
        for _ in 0..50 {
            assert_unfinished(&folder.json("r"), "interrupted");
            std::thread::sleep(Duration::from_millis(2));
        }
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        let splits = || folder.json("r")["stats"]["splits"].as_u64().unwrap();
        let saved = splits();
        folder.expect(3, "solve m --resume r --json r --timeout 0.05");
        assert!(splits() >= saved);

        let folder = Folder::with(MANY.replace("30", "150"));
        let mut child = under_way(&folder, 0.0);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_same_roots(&folder.solve("--resume r"), &folder.solve(""));
    }

    #[test]
    fn an_optimisation_survives_any_signal_with_true_bounds() {
        for (signal, status) in [("INT", Some(3)), ("TERM", Some(3)), ("KILL", None)] {
            let folder = Folder::with(optimize::FLAT);
            let mut child = command_under_way("optimize", "true", &folder, 0.05);
            send(signal, &child);
            assert_eq!(child.wait().unwrap().code(), status);
            assert_unfinished(&folder.json("r"), "interrupted");
            folder.expect(3, "optimize m --resume r --json r --timeout 0.05");
            optimize::assert_encloses(&folder.json("r"), 2.0);
        }
    }

    #[test]
    fn a_link_is_followed_and_a_device_is_not_replaced() {
        let folder = Folder::with(ROOTS);
        std::os::unix::fs::symlink("target", folder.0.join("r")).unwrap();
        for _ in 0..2 {
            assert_eq!(folder.solve("--csv /dev/null"), folder.json("target"));
            assert!(folder.0.join("r").is_symlink());
        }
    }
}
