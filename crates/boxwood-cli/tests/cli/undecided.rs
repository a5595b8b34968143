//! Every undecided box says why it is one, and what to try.

use boxwood::Reason;

use crate::*;

/// A model for each reason, and the reason's label in the report.
const CASES: [(Reason, &str, &str); 4] = [
    (
        Reason::Precision,
        "precision reached",
        "x^2 = 2; x in [0, sqrt(2)]",
    ),
    (
        Reason::Singular,
        "singular",
        "(x - 0.1)^2 = 0; x in [-2, 2]",
    ),
    (
        Reason::Overflow,
        "overflow",
        "exp(-x) = exp(-2*x); x in [1, 1000]",
    ),
    (Reason::GivenUp, "given up", "tanh(x) = 1; x in [0, 100]"),
];

#[test]
fn the_report_and_the_files_give_the_reason_and_the_advice() {
    assert_eq!(CASES.map(|case| case.0), Reason::ALL);
    let folder = Folder::with("");
    for (reason, label, model) in CASES {
        let report = folder.inline(0, "solve --json r --csv c", model).out;
        assert_has(&report, &format!("Undecided box 1 ({label})\n"));
        assert_has(&report, &format!("    {label} (1): "));
        assert_has(&report, reason.advice());

        let (result, name) = (folder.json("r"), reason.name());
        assert_eq!(of_kind(&result, "undecided")[0]["reason"], name, "{model}");
        assert_eq!(result["advice"], serde_json::json!({name: reason.advice()}));
        assert_has(&folder.read("c"), "_hi,reason\n");
        assert_has(&folder.read("c"), &format!(",{name}\n"));
        assert_has(
            &folder.inline(0, "solve --resume r", model).out,
            reason.advice(),
        );
    }
}

#[test]
fn only_a_search_that_left_a_wide_box_says_that_it_gave_up() {
    for (reason, _, model) in CASES {
        let summary = match reason {
            Reason::Overflow | Reason::GivenUp => "The search ended, but gave up on 1 wide box.",
            _ => "The search is complete.",
        };
        assert_has(&Folder::with("").inline(0, "solve", model).out, summary);
    }
}

#[test]
fn every_search_gives_a_reason_for_each_undecided_box_and_no_other() {
    let folder = Folder::with(DISC);
    for search in boxwood::Search::ALL {
        let options = format!("--eps 0.2 --search {} --json r", search.name());
        let report = folder.expect(0, &format!("solve m {options}")).out;
        assert_has(&report, "A finer --eps makes them thinner.");
        for tile in folder.json("r")["boxes"].as_array().unwrap() {
            assert_eq!(
                tile["reason"].is_string(),
                tile["kind"] == "undecided",
                "{options}"
            );
        }
    }
}
