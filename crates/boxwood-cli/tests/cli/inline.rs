//! Models that are given with `-e`.

use crate::*;

const RING: &str = "x^2 + y^2 = 1; y = exp(x) - 1; x in [-2, 2]";

#[test]
fn an_inline_model_is_solved_saved_resumed_and_verified() {
    let folder = Folder::with("");
    folder.inline(3, "solve --json r --timeout 0", RING);
    let run = folder.inline(0, "solve --json r --resume r", RING);
    assert_has(&run.out, "inline model: 2 variables, 2 equations");
    assert_has(&run.out, "exactly 2 solutions");
    assert_has(&folder.inline(0, "verify r", RING).out, "2 proved again");
    assert_has(
        &folder.inline(2, "verify r", "x = y").err,
        "different model",
    );

    folder.inline(0, "solve --json r", "x^2=2");
    let piped = folder.feed("verify -e x^2=2 -", folder.read("r").as_bytes());
    assert_has(&piped.out, "2 proved again");
}

#[test]
fn it_may_start_with_a_minus_sign() {
    let run = Folder::with("").inline(0, "solve", "-x^2 = -4");
    assert_has(&run.out, "x = -2\n");
}

#[test]
fn a_root_that_is_a_short_double_is_exact() {
    let folder = Folder::with("");
    assert_has(
        &folder.inline(0, "solve --json r", "x = 1").out,
        "  x = 1\n",
    );
    assert_eq!(
        side(of_kind(&folder.json("r"), "solution")[0], 0),
        [1.0, 1.0]
    );
}

#[test]
fn a_command_takes_exactly_one_model() {
    let folder = Folder::with(ROOTS);
    for (arguments, cause) in [
        ("solve", "<MODEL>"),
        ("solve m -e x=1", "not both"),
        ("verify m r -e x=1", "not both"),
        ("verify m", "give the result file"),
        ("verify -e x=1", "give the result file"),
        ("solve -e x=2x", "line 1, column 4"),
        ("solve x^2=2", "put -e before"),
    ] {
        assert_has(&folder.expect(2, arguments).err, cause);
    }
}
