//! Each program runs, and prints what it sets out to show.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Where the programs run, and leave their files.
const FOLDER: &str = env!("CARGO_TARGET_TMPDIR");

fn output(program: &str) -> String {
    let output = Command::new(program)
        .current_dir(FOLDER)
        .output()
        .expect("it is built");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).expect("it prints text")
}

/// The numbers in a text.
fn numbers(text: &str) -> Vec<f64> {
    let words = text.split([' ', '\n', '[', ']', ',']);
    words.filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn the_arm_bends_either_way() {
    assert!(output(env!("CARGO_BIN_EXE_first_model")).ends_with("exactly 2 solutions\n"));
}

#[test]
fn a_stopped_run_is_resumed_verified_and_drawn() {
    let printed = output(env!("CARGO_BIN_EXE_whole_run"));
    assert_eq!(
        printed,
        "limit: 3 solutions\ncomplete: 8 solutions\nverified: true\n"
    );
    let take = |name: &str| {
        let path = Path::new(FOLDER).join(name);
        let text = fs::read_to_string(&path).expect("it is written");
        fs::remove_file(path).expect("it is ours");
        text
    };
    assert!(take("flower.json").contains(r#""status": "complete""#));
    assert_eq!(take("flower.csv").matches("\nsolution,").count(), 8);
    assert!(take("flower.svg").contains("8 solutions"));
}

#[test]
fn the_own_contractor_saves_splits() {
    let counts = numbers(&output(env!("CARGO_BIN_EXE_own_contractor")));
    assert!(
        counts[0] == counts[2] && counts[3] < counts[1],
        "{counts:?}"
    );
}

#[test]
fn affine_forms_beat_intervals_on_a_small_domain() {
    let bounds = numbers(&output(env!("CARGO_BIN_EXE_affine_ranges")));
    let widths: Vec<f64> = bounds.rchunks(2).take(5).map(|b| b[1] - b[0]).collect();
    assert!(widths[..4].iter().all(|width| 50.0 * width < widths[4]));
}

#[test]
fn the_ladder_holds_its_nominal_voltages() {
    let bounds = numbers(&output(env!("CARGO_BIN_EXE_linear_system")));
    assert_eq!(bounds.len(), 12);
    for (side, nominal) in bounds.chunks(2).zip([0.625, 0.25, 0.125].iter().cycle()) {
        assert!((side[0]..side[1]).contains(nominal));
    }
}

#[test]
fn the_cover_has_two_pieces() {
    assert!(output(env!("CARGO_BIN_EXE_cluster_boxes")).contains("\n2 connected pieces"));
}
