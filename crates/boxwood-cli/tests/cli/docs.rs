//! The commands and the models that README.md and docs/*.md show must work.
//!
//! Each page is followed from top to bottom, in a folder of its own with a copy of `models/`.
//!
//! - A block with a `Constraints` section is a model, and is solved, or optimised if it has an
//!   objective. If the paragraph before it names a model file,
//!   as in "Save this as `ring.mbx`", the block is saved under that name.
//! - In an `sh` block, each command that starts with `boxwood`, `echo` or `sed` is run by the
//!   shell. It must exit with 0, or with 3 if it sets a limit. A comment can say otherwise:
//!   - `# exit status 1` expects that status.
//!   - `# takes ...`, as in `# takes minutes`, marks a long search. It is stopped as soon as it starts.

use std::path::Path;

use crate::*;

struct Block {
    language: String,
    text: String,
    /// The paragraph before the block.
    introduction: String,
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository().join("docs")).unwrap();
    docs.map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([repository().join("README.md")])
        .collect()
}

fn blocks(page: &Path) -> Vec<Block> {
    let page = fs::read_to_string(page).unwrap();
    let parts: Vec<&str> = page.split("```").collect();
    let block = |[prose, fenced]: &[&str; 2]| {
        let (language, text) = fenced.split_once('\n').unwrap();
        Block {
            language: language.trim().to_owned(),
            text: text.to_owned(),
            introduction: prose.trim().rsplit("\n\n").next().unwrap().to_owned(),
        }
    };
    parts.as_chunks().0.iter().map(block).collect()
}

impl Block {
    fn is_model(&self) -> bool {
        let mut lines = self.text.lines();
        self.language != "sh" && lines.any(|line| line.trim_start().starts_with("Constraints"))
    }

    fn file_name(&self) -> Option<&str> {
        let mut quoted = self.introduction.split('`').skip(1).step_by(2);
        quoted.find(|name| !name.contains('/') && (name.ends_with(".mbx") || name.ends_with(".rp")))
    }

    /// A command goes on to the next line after a backslash, or inside single quotes.
    fn commands(&self) -> Vec<String> {
        let mut commands: Vec<String> = Vec::new();
        let is_open = |command: &str| without_comment(command).0.matches('\'').count() % 2 == 1;
        for line in self.text.replace("\\\n", " ").lines() {
            match commands.last_mut() {
                Some(open) if is_open(open) => *open += &format!("\n{line}"),
                _ if line.starts_with('#') => {}
                _ => commands.push(line.to_owned()),
            }
        }
        commands.retain(|command| {
            let program = command.split(' ').next();
            self.language == "sh" && matches!(program, Some("boxwood" | "echo" | "sed"))
        });
        commands
    }
}

/// The command, and its comment.
fn without_comment(line: &str) -> (&str, &str) {
    line.split_once(" # ").unwrap_or((line, ""))
}

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let path = entry.unwrap().path();
        let copy = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_tree(&path, &copy);
        } else {
            fs::copy(path, copy).unwrap();
        }
    }
}

/// Runs one line, and says what went wrong, if anything did.
fn fault(line: &str, folder: &Folder) -> Option<String> {
    let (command, comment) = without_comment(line);
    let mut words: Vec<&str> = command.trim().split(' ').collect();
    if comment.starts_with("takes ") {
        if let Some(position) = words.iter().position(|&word| word == "--timeout") {
            words.drain(position..position + 2);
        }
        words.push("--timeout 0");
    }
    let command = words.join(" ");
    let statuses = match comment.split_once("exit status ") {
        Some((_, status)) => vec![status[..1].parse().unwrap()],
        None if command.contains("--timeout") || command.contains("--max-") => vec![0, 3],
        None => vec![0],
    };
    let script = format!("boxwood() {{ \"$PROGRAM\" \"$@\"; }}; {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(&folder.0);
    shell
        .env("PROGRAM", env!("CARGO_BIN_EXE_boxwood"))
        .env("HOME", &folder.0);
    let Run { status, err, .. } = shell.output().unwrap().into();
    (!statuses.contains(&status)).then(|| format!("{line}\nexit status {status}: {err}"))
}

#[test]
fn every_command_and_model_that_is_shown_works() {
    let (mut models, mut commands, mut faults) = (0, 0, Vec::new());
    for page in pages() {
        let folder = Folder::with("");
        copy_tree(&repository().join("models"), &folder.0.join("models"));
        fs::create_dir_all(folder.0.join("docs/images")).unwrap();
        for block in blocks(&page) {
            let mut lines = block.commands();
            commands += lines.len();
            if block.is_model() {
                models += 1;
                let name = block
                    .file_name()
                    .map_or(format!("model{models}"), str::to_owned);
                folder.write(&name, &block.text);
                let has_objective =
                    block.text.contains("Minimize") || block.text.contains("Objectives");
                let verb = if has_objective { "optimize" } else { "solve" };
                lines.push(format!(
                    "boxwood {verb} {name} --timeout 1m # exit status 0"
                ));
            }
            let found = lines.iter().filter_map(|line| fault(line, &folder));
            faults.extend(found.map(|fault| format!("{}: {fault}", page.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(
        models >= 5 && commands >= 15,
        "{models} models, {commands} commands"
    );
}
