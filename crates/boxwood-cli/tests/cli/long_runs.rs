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

    /// Starts a run and waits for a checkpoint, by which time it has set up its signal handlers.
    fn under_way(folder: &Folder, period: f64) -> Child {
        let mut child = folder
            .command(&format!(
                "solve m --json r --timeout 120 --checkpoint {period}"
            ))
            .spawn()
            .unwrap();
        while !folder.0.join("r").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }

    #[test]
    fn a_signal_stops_the_search_and_writes_the_result() {
        for signal in ["INT", "TERM"] {
            let folder = Folder::with(ENDLESS);
            let child = under_way(&folder, 0.05);
            let kill = format!("kill -s {signal} {}", child.id());
            assert!(
                Command::new("sh")
                    .args(["-c", &kill])
                    .status()
                    .unwrap()
                    .success()
            );
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(3));
            assert_has(&String::from_utf8_lossy(&output.stdout), "interrupted");
            assert_unfinished(&folder.json("r"), "interrupted");
        }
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
    fn a_link_is_followed_and_a_device_is_not_replaced() {
        let folder = Folder::with(ROOTS);
        std::os::unix::fs::symlink("target", folder.0.join("r")).unwrap();
        for _ in 0..2 {
            assert_eq!(folder.solve("--csv /dev/null"), folder.json("target"));
            assert!(folder.0.join("r").is_symlink());
        }
    }
}
