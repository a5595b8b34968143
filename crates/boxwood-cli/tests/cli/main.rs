//! Drives the program as a user does.

mod ampl;
mod docs;
mod functions;
mod inline;
mod long_runs;
mod optimize;
mod pictures;
mod projections;
mod solve;
mod undecided;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, process};

use serde_json::Value;

const ROOTS: &str =
    "Variables x in [-2, 2]; y in [-2, 2]; Constraints x^2 + y^2 = 1; y = exp(x) - 1; end";
const DISC: &str = "Variables x in [-2, 2]; y in [-2, 2]; Constraints x^2 + y^2 <= 1; end";
const CIRCLE: &str = "Variables x in [-2, 2]; y in [-2, 2]; Constraints x^2 + y^2 = 1; end";
const ISLANDS: &str = "Variables x in [0, 12]; y in [0, 12]; Constraints sin(x)*sin(y) >= 0.5; end";

/// A folder of its own, in which the model is the file `m`.
struct Folder(PathBuf);

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl From<process::Output> for Run {
    fn from(output: process::Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            status: output.status.code().unwrap(),
            out,
            err,
        }
    }
}

impl Folder {
    fn with(model: impl AsRef<[u8]>) -> Self {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        let name = format!(
            "cli-{}-{}",
            process::id(),
            SERIAL.fetch_add(1, Ordering::Relaxed)
        );
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name));
        fs::create_dir_all(&folder.0).unwrap();
        folder.write("m", model);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_boxwood"));
        command
            .current_dir(&self.0)
            .args(arguments.split_whitespace());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn feed(&self, arguments: &str, input: &[u8]) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Runs a command on a model that is given with `-e`.
    #[track_caller]
    fn inline(&self, status: i32, arguments: &str, model: &str) -> Run {
        let run = Run::from(
            self.command(arguments)
                .args(["-e", model])
                .output()
                .unwrap(),
        );
        assert_eq!(run.status, status, "{model}\n{}{}", run.out, run.err);
        run
    }

    #[track_caller]
    fn expect(&self, status: i32, arguments: &str) -> Run {
        let run = self.feed(arguments, b"");
        assert_eq!(run.status, status, "{arguments}\n{}{}", run.out, run.err);
        run
    }

    /// Solves the model to the end, into the file `r`.
    #[track_caller]
    fn solve(&self, options: &str) -> Value {
        self.expect(0, &format!("solve m --json r {options}"));
        self.json("r")
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn of_kind<'a>(result: &'a Value, kind: &str) -> Vec<&'a Value> {
    result["boxes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|tile| tile["kind"] == kind)
        .collect()
}

fn side(tile: &Value, var: usize) -> [f64; 2] {
    [0, 1].map(|end| tile["bounds"][var][end].as_f64().unwrap())
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}
