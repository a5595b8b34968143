//! Large models load on a small stack, and larger ones are refused.

use std::fmt::Write;

use boxwood_lang::{ErrorKind, limits, read};

use crate::{assert_near, entries, error, model, residuals};

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn long_and_deep_expressions_load() {
    on_a_small_stack(|| {
        assert_near(&entries(&vec!["x"; 100_000].join("+")), &[200_000.0]);
        let depth = limits::NESTING - 10;
        assert_near(
            &entries(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth))),
            &[2.0],
        );
        assert_near(
            &entries(&format!(
                "diff({}x{}, x)",
                "abs(".repeat(10_000),
                ")".repeat(10_000)
            )),
            &[1.0],
        );
    });
}

#[test]
fn long_chains_of_calls_and_loops_load() {
    on_a_small_stack(|| {
        let mut text = String::from("Variables x; function f0(a) return a; end");
        (1..=5000)
            .for_each(|i| write!(text, " function f{i}(a) return f{}(a) + 1; end", i - 1).unwrap());
        text += " Constraints";
        (0..5000).for_each(|i| write!(text, " for i{i}=1:1;").unwrap());
        text += &format!("f5000(x) = 0;{}", " end".repeat(5001));
        assert_near(&residuals(&model(&text), &[2.0]), &[5002.0]);
    });
}

#[test]
fn what_is_shared_is_not_written_out() {
    let mut text = String::from("Variables x; Constraints t0 = x;");
    (1..=200).for_each(|i| write!(text, " t{i} = max(t{0}, t{0}/2);", i - 1).unwrap());
    assert_near(
        &residuals(&model(&(text + " diff(t200, x) = 0; end")), &[2.0]),
        &[1.0],
    );
}

#[test]
fn what_is_past_a_limit_is_refused() {
    on_a_small_stack(|| {
        let constraint = |text: &str| format!("Variables x, v[9000]; Constraints {text}; end");
        for (text, phrase) in [
            (constraint(&"(".repeat(1_000_000)), "nesting"),
            (constraint(&"-".repeat(1_000_000)), "nesting"),
            (constraint(&"x^".repeat(200_000)), "nesting"),
            (constraint("for i=1:2000000000; x = i; end"), "expands"),
            (constraint("for i=-1e300:1e300; end"), "expands"),
            (constraint("x = sum(i=1:2000000000, x)"), "expands"),
            (constraint("v*v' = 0"), "expands"),
            (
                constraint("s = v'*v; for i=1:9000; v(i) = s; end"),
                "by itself",
            ),
            (constraint("diff(v, v) = 0"), "expands"),
            (
                "Variables m[100000][100000]; Constraints end".into(),
                "variables",
            ),
            (
                "Variables m[1e18][1e18][1e18]; Constraints end".into(),
                "variables",
            ),
            (
                "Constants m[100000][100000] = 0; Variables x; Constraints end".into(),
                "expands",
            ),
            (
                format!(
                    "Variables x binary; Constraints {}x == 1;",
                    "piecewise(x, {[0, 1]: ".repeat(10_000)
                ),
                "nesting",
            ),
        ] {
            let error = error(&text);
            assert!(
                error.kind() == ErrorKind::Limit && error.message().contains(phrase),
                "{error}"
            );
        }
        assert_eq!(
            read(std::io::repeat(b' '), "endless").unwrap_err().kind(),
            ErrorKind::Limit
        );
    });
}

#[test]
fn warnings_are_few() {
    let text = format!("Variables x; Constraints {} end", "x = 2^x^2;".repeat(1000));
    assert_eq!(model(&text).warnings().len(), 10);
}
