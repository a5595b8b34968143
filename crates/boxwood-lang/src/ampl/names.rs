//! The names of the variables, which a .col file lists one to a line.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::fault::{Fault, quote};
use crate::limits::FILE_SIZE;

/// The names in the .col file beside a model. Failing that they are `v0`, `v1` and so on, with a
/// warning if there is such a file.
pub(super) fn beside(model: Option<&Path>, count: usize) -> (Vec<String>, Option<Fault>) {
    let path = model.map(|model| model.with_extension("col"));
    let warning = match path.filter(|path| path.is_file()) {
        None => None,
        Some(path) => match read(&path, count) {
            Ok(names) => return (names, None),
            Err(cause) => Some(Fault::name(format!(
                "the names in {} are not used: {cause}",
                path.display()
            ))),
        },
    };
    ((0..count).map(|i| format!("v{i}")).collect(), warning)
}

fn read(path: &Path, count: usize) -> Result<Vec<String>, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(FILE_SIZE as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() > FILE_SIZE {
        return Err(format!("it is larger than {} MiB", FILE_SIZE >> 20));
    }
    let text = String::from_utf8_lossy(&bytes);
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
