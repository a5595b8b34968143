//! The program as a modelling system calls it.

use crate::*;

/// Minimises r² + r·h subject to r²·h = 2. The minimum is 3, at r = 1 and h = 2.
const CAN: &str = include_str!("../../../../models/examples/can.nl");

fn folder(model: &str) -> Folder {
    let folder = Folder::with("");
    folder.write("m.nl", model);
    folder
}

/// The result code and the point of a model with one constraint and two variables.
#[track_caller]
fn answer(folder: &Folder) -> (u32, Vec<f64>) {
    let sol = folder.read("m.sol");
    let (_, rest) = sol
        .split_once("\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n")
        .unwrap();
    let (values, rest) = rest.split_once("objno 0 ").unwrap();
    let values: Vec<f64> = values.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values[0] as usize, values.len() - 1);
    let code = rest.lines().next().unwrap().parse().unwrap();
    (code, values[1..].to_vec())
}

#[test]
fn the_stub_may_have_its_extension_or_not() {
    for stub in ["m", "m.nl"] {
        let folder = folder(CAN);
        let run = folder.expect(0, &format!("{stub} -AMPL threads=1 rel_gap=\"1e-9\""));
        assert_has(&run.out, "proved a global minimum");
        let (code, point) = answer(&folder);
        assert!(code == 0 && (point[0] - 1.0).abs() < 1e-4 && (point[1] - 2.0).abs() < 1e-3);
    }
    assert_has(&folder(CAN).expect(0, "-v").out, env!("CARGO_PKG_VERSION"));
}

#[test]
fn any_answer_is_a_success() {
    let infeasible = folder(&CAN.replace("4 2\t#c", "4 2000"));
    infeasible.expect(0, "m -AMPL");
    assert_eq!(answer(&infeasible), (200, vec![]));

    // The minimum of r·h with r²·h = 2 and r < 0 is unbounded.
    let unbounded = CAN.replace("0 0.1 10", "3");
    let unbounded = folder(&unbounded.replace("o0\t#+\no5\t#^\nv0\t#r\nn2\n", ""));
    unbounded.expect(0, "m -AMPL timeout=1");
    assert_eq!(answer(&unbounded).0 / 100, 4);
}

#[test]
fn the_command_line_overrides_the_environment() {
    let folder = folder(CAN);
    for (arguments, code) in [("m -AMPL", 400), ("m -AMPL timeout=1h", 0)] {
        let mut command = folder.command(arguments);
        let run = command.env("boxwood_options", "timeout 0").output();
        assert_eq!(
            (Run::from(run.unwrap()).status, answer(&folder).0),
            (0, code)
        );
    }
}

#[test]
fn a_constant_objective_asks_for_any_solution() {
    let (before, rest) = CAN.split_once("O0 0").unwrap();
    let after = &rest[rest.find("x0").unwrap()..];
    let folder = folder(&format!("{before}O0 0\nn0\n{after}"));
    assert_has(&folder.expect(0, "m -AMPL").out, "proved a solution");
    let (code, point) = answer(&folder);
    assert!(code == 0 && (point[0].powi(2) * point[1] - 2.0).abs() < 1e-9);
}

#[test]
fn bad_input_gets_an_error_and_no_answer() {
    for (model, arguments, cause) in [
        (CAN, "m -AMPL tol=1", "no such keyword"),
        (CAN, "other -AMPL", "other.nl"),
        (&CAN.replace("o5", "o57"), "m -AMPL", "`round`"),
    ] {
        let folder = folder(model);
        assert_has(&folder.expect(2, arguments).err, cause);
        assert!(!folder.0.join("m.sol").exists());
    }
}

#[test]
fn the_other_commands_read_nl_files_with_their_names() {
    let folder = folder(CAN);
    folder.write("m.col", "radius\nheight\n");
    assert_has(&folder.expect(0, "optimize m.nl --json r").out, "radius");
    folder.expect(0, "verify m.nl r");
    let run = folder.expect(0, "solve m.nl --json r");
    assert_has(&run.err, "the objective is ignored");
    folder.expect(0, "verify m.nl r");
    folder.expect(2, "solve -e x=1 --json m.nl");
}
