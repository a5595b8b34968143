//! What the benchmarks share.

mod run;

use std::path::{Path, PathBuf};

pub use run::{Run, Runner};

/// The model files in a folder, in the order of their names.
pub fn models_in(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let entries =
        std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let is_model = |path: &PathBuf| {
        path.extension()
            .is_some_and(|e| e == "mbx" || e == "bch" || e == "rp")
    };
    let mut models: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(is_model)
        .collect();
    models.sort();
    Ok(models)
}
