//! The names of the variables, which a .col file lists one to a line.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::fault::{Fault, quote};
use crate::limits::FILE_SIZE;

/// Where a .col file may be.
#[derive(Clone, Copy)]
pub(crate) enum Columns<'a> {
    Nowhere,
    /// Beside the model at this path.
    Beside(&'a Path),
    /// This is its content.
    Given(&'a [u8]),
}

impl Columns<'_> {
    /// The names in the file. Failing that they are `v0`, `v1` and so on, with a warning if there
    /// is such a file.
    pub(super) fn names(self, count: usize) -> (Vec<String>, Option<Fault>) {
        let found = match self {
            Self::Nowhere => None,
            Self::Beside(model) => Some(model.with_extension("col"))
                .filter(|path| path.is_file())
                .map(|path| (path.display().to_string(), read(&path, count))),
            Self::Given(bytes) => Some(("the .col file".to_owned(), listed(bytes, count))),
        };
        let warning = match found {
            None => None,
            Some((_, Ok(names))) => return (names, None),
            Some((file, Err(cause))) => Some(Fault::name(format!(
                "the names in {file} are not used: {cause}"
            ))),
        };
        ((0..count).map(|i| format!("v{i}")).collect(), warning)
    }
}

fn read(path: &Path, count: usize) -> Result<Vec<String>, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(FILE_SIZE as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    listed(&bytes, count)
}

fn listed(bytes: &[u8], count: usize) -> Result<Vec<String>, String> {
    if bytes.len() > FILE_SIZE {
        return Err(format!("it is larger than {} MiB", FILE_SIZE >> 20));
    }
    let text = String::from_utf8_lossy(bytes);
    let lines = text.lines().map(str::trim);
    let names = lines.take_while(|name| !name.is_empty()).take(count);
    let names: Vec<String> = names
        .map(|name| name.replace(char::is_control, "\u{fffd}"))
        .collect();
    if names.len() < count {
        return Err(format!("it names {} of {count} variables", names.len()));
    }
    let mut seen = FxHashSet::default();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("it has {} twice", quote(name))),
        None => Ok(names),
    }
}
