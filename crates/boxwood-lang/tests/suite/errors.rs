//! Each mistake gets its cause and its place.

use boxwood_lang::ErrorKind::{self, Name, Shape, Syntax, Value};

use crate::error;

/// `@` marks where the error must point.
#[track_caller]
fn check(marked: &str, kind: ErrorKind, phrase: &str) {
    let before = &marked[..marked.find('@').unwrap()];
    let place = (
        before.split('\n').count(),
        before.rsplit('\n').next().unwrap().chars().count() + 1,
    );
    let error = error(&marked.replace('@', ""));
    let location = error.location().unwrap();
    assert_eq!(
        (error.kind(), (location.line(), location.column())),
        (kind, place),
        "{error}"
    );
    assert!(
        error.to_string().contains(phrase),
        "{error}\nlacks: {phrase}"
    );
}

#[test]
fn mistakes_in_constraints() {
    for (constraint, kind, phrase) in [
        ("2@x = 1;", Syntax, "write `2*x`"),
        ("x = 2@(x + 1);", Syntax, "write `*` before"),
        ("x = 2@π;", Syntax, "write `2*π`"),
        ("x@(x + 1) = 1;", Shape, "to multiply, write `*`"),
        ("x = 1 @000;", Syntax, "no spaces"),
        ("x = 1@,5;", Syntax, "decimal comma, write `1.5`"),
        ("x*1@,5 = 1;", Syntax, "decimal comma"),
        ("x @= (1,5*x);", Shape, "decimal comma"),
        ("x = @sin(0,5);", Shape, "decimal comma"),
        ("x = @thetta;", Name, "did you mean `theta`?"),
        ("x = @X;", Name, "did you mean `x`?"),
        ("x = @sqtr(2);", Name, "did you mean `sqrt`?"),
        ("x = @e^x;", Name, "exp(x)"),
        ("x = @sin x;", Syntax, "parentheses"),
        ("x = @atan2(x);", Shape, "takes 2 arguments, but is given 1"),
        ("x = 1@\nx = 2;", Syntax, "expected `;`"),
        (
            "x = sin(x @= 2;",
            Syntax,
            "`sin` on line 3, column 5 is still open",
        ),
        ("x = 1 + @;", Syntax, "expected an expression, found `;`"),
        ("0 <= x @<= 1;", Syntax, "two constraints"),
        ("x @!= 1;", Syntax, "U+0021"),
        ("x = 1; @/* and", Syntax, "never closed"),
        (
            "x = v@(3);",
            Shape,
            "index 3 is outside the range from 1 to 2",
        ),
        ("x = v@(1.5);", Value, "constant integer"),
        ("x = v@*v;", Shape, "`u'*v`"),
        ("v @= v';", Shape, "a column of 2 and a row of 2"),
        ("x = v@^2;", Shape, "expected a scalar"),
        ("x @<= oo;", Value, "infinity"),
        ("x in @[0, theta];", Value, "must be a constant"),
        ("x = @diff(x, 2*x);", Value, "with respect to variables"),
        ("for @x=1:2; end", Name, "already declared"),
    ] {
        check(
            &format!("Variables x, theta, v[2];\nConstraints\n{constraint}\nend"),
            kind,
            phrase,
        );
    }
}

#[test]
fn mistakes_in_declarations() {
    for (declarations, kind, phrase) in [
        ("Variables x in @[1, -1];", Value, "reversed"),
        (
            "Variables x in @[0.10000000000000000001, 0.1];",
            Value,
            "reversed",
        ),
        ("Variables x in @[oo, oo];", Value, "lower bound"),
        ("Constants c in @[2, 1]; Variables x;", Value, "reversed"),
        ("Variables x in [0,5@, 1,5];", Syntax, "decimal comma"),
        ("Variables x in [0,5@; 1,5];", Syntax, "decimal comma"),
        ("Constants c = 9,@81; Variables x;", Syntax, "write `9.81`"),
        ("Variables x in @(0, 1);", Shape, "square brackets"),
        ("Variables x, @x;", Name, "already declared"),
        ("Variables x[@0];", Value, "at least 1"),
        ("Variables x[0@,1];", Syntax, "x in [2, 3]"),
        ("Constants @c = 1/0; Variables x;", Value, "undefined"),
        (
            "Variables x; Constants @c = x;",
            Value,
            "depends on a variable",
        ),
        ("@Varaibles x;", Syntax, "did you mean `variables`?"),
        (
            "Variables x; Constraint\n@x = 1;",
            Syntax,
            "did you mean `constraints`?",
        ),
        (
            "Variables x; function f(a) return @f(a); end",
            Name,
            "not declared",
        ),
        (
            "Variables x; function f(a) return a@(2); end\nMinimize f(x);",
            Shape,
            "in the call on line 2",
        ),
        (
            "Variables x; function f(a[2]) return 1; end Minimize @f(x);",
            Shape,
            "must be a column of 2",
        ),
    ] {
        check(&format!("{declarations} Constraints end"), kind, phrase);
    }
}

#[test]
fn a_file_cut_short_is_not_solved() {
    check(
        "Variables x;\nConstraints\n  x = 1;@\n",
        Syntax,
        "expected `end`",
    );
    check("Variables x;@\n", Syntax, "expected `Constraints`");
    check(
        "Variables x in [0, 1];\nConstraints x == 1@\n",
        Syntax,
        "expected `,` or `;`",
    );
    check(
        "Variables x; Constraints x = 1; end @x = 2;",
        Syntax,
        "after the last `end`",
    );
    assert_eq!(error(" // nothing\n").message(), "the model is empty");
}

#[test]
fn mistakes_in_realpaver_models() {
    for (constraints, kind, phrase) in [
        ("x == 1,5@;", Syntax, "decimal comma"),
        ("x == 1; @y == 2;", Syntax, "separated by `,`"),
        ("x@(y) == 1;", Syntax, "operator is missing"),
        (
            "@table({x, y}, {1, 2, 3}), x == 1;",
            Shape,
            "whole rows of 2",
        ),
        ("table({@2*x}, {1}), x == 1;", Value, "must be variables"),
        ("x == 1, y in @[2, 1];", Value, "reversed"),
    ] {
        check(
            &format!("Variables x in [0,1], y in [0,1];\nConstraints {constraints}"),
            kind,
            phrase,
        );
    }
    check(
        "Variables x in [0, 1] tol(@-1, 0); Constraints x == 1;",
        Value,
        "negative",
    );
}

#[test]
fn a_long_line_is_shown_around_the_fault_without_control_characters() {
    let terms = "x+".repeat(5000);
    let shown = error(&format!(
        "Variables x; Constraints {terms}\t\u{1b}[2J{terms}"
    ))
    .to_string();
    let lines: Vec<_> = shown.lines().collect();
    assert!(
        shown.len() < 400 && !shown.contains(['\u{1b}', '\t']),
        "{shown}"
    );
    assert_eq!(
        lines[2].chars().position(|c| c == '\u{fffd}'),
        lines[3].find('^')
    );
}
