//! Writing a file safely. It is replaced in one step, so it is never seen half written.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use boxwood_dag::{Objective, Problem};
use boxwood_result::{Optimum, Outcome, Stats};

use super::model::is_model;

/// What the content of a file is written to.
pub type Writer<'a> = BufWriter<&'a mut dyn Write>;

/// A path that was found to be writable, and to hold no model.
///
/// A file counts as a model if it reads as one, has a model's sections, or ends in `.mbx`, `.bch`
/// or `.rp` and is not an earlier output.
#[derive(Clone, Debug)]
pub struct OutputFile {
    name: String,
    place: Place,
}

#[derive(Clone, Debug)]
enum Place {
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file, with all links resolved.
    File(PathBuf),
}

/// Why a file is not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SaveError {
    /// The file with this name is a model.
    #[error("{0} is a model, which would be lost")]
    Model(String),
    /// The system refused the file with this name.
    #[error("cannot write {0}: {1}")]
    Io(String, #[source] io::Error),
}

/// Whether a file must reach the disk before it replaces the old one, which takes milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Worth {
    /// It must.
    Precious,
    /// It need not.
    QuickToRedo,
}

impl Worth {
    /// The worth of a result that cost this much: precious from one second on.
    pub fn of(cost: Stats) -> Self {
        if cost.elapsed().as_secs() > 0 {
            Self::Precious
        } else {
            Self::QuickToRedo
        }
    }
}

impl OutputFile {
    /// Checks the path, and leaves whatever is there as it is.
    ///
    /// # Errors
    /// If the path cannot be written, or holds a model.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, SaveError> {
        let name = path.as_ref().display().to_string();
        let file = match locate(path.as_ref()) {
            Ok(place) => Self { name, place },
            Err(error) => return Err(SaveError::Io(name, error)),
        };
        if file.holds_model() {
            return Err(SaveError::Model(file.name));
        }
        Ok(file)
    }

    fn holds_model(&self) -> bool {
        self.resolved().is_some_and(is_model)
    }

    /// The path as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The absolute path with all links followed, or `None` for a device or a pipe.
    pub fn resolved(&self) -> Option<&Path> {
        match &self.place {
            Place::File(path) => Some(path),
            Place::Stream(_) => None,
        }
    }

    /// Saves a result as JSON, which can be [loaded](super::load).
    ///
    /// # Errors
    /// Those of [`write`](Self::write).
    pub fn save_json(&self, outcome: Outcome) -> Result<(), SaveError> {
        self.write(Worth::of(outcome.paving().stats()), |out| {
            outcome.write_json(out)
        })
    }

    /// Saves the boxes of a result as CSV.
    ///
    /// # Errors
    /// Those of [`write`](Self::write).
    pub fn save_csv(&self, outcome: Outcome) -> Result<(), SaveError> {
        self.write(Worth::of(outcome.paving().stats()), |out| {
            outcome.write_csv(out)
        })
    }

    /// Saves the optimum of an objective as JSON, which can be [loaded](super::load_optimum).
    ///
    /// # Errors
    /// Those of [`write`](Self::write).
    pub fn save_optimum_json(
        &self,
        problem: &Problem,
        objective: &Objective,
        optimum: &Optimum,
    ) -> Result<(), SaveError> {
        self.write(Worth::of(optimum.stats()), |out| {
            optimum.write_json(problem, objective, out)
        })
    }

    /// Saves the point, the bounds and the boxes of an optimum as CSV.
    ///
    /// # Errors
    /// Those of [`write`](Self::write).
    pub fn save_optimum_csv(&self, problem: &Problem, optimum: &Optimum) -> Result<(), SaveError> {
        self.write(Worth::of(optimum.stats()), |out| {
            optimum.write_csv(problem, out)
        })
    }

    /// Replaces the file with any content. A device or a pipe is simply written to.
    ///
    /// # Errors
    /// If writing fails, or a model has since taken the path. A file is then left as it was.
    pub fn write(
        &self,
        worth: Worth,
        content: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> Result<(), SaveError> {
        let fill = |sink: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(1 << 16, sink as &mut dyn Write);
            content(&mut writer)?;
            writer.flush()
        };
        let written = match &self.place {
            Place::Stream(path) => OpenOptions::new()
                .append(true)
                .open(path)
                .and_then(|mut file| fill(&mut file)),
            _ if self.holds_model() => Err(io::Error::other("a model has taken its place")),
            Place::File(path) => Draft::beside(path).and_then(|mut draft| {
                if let Ok(old) = fs::metadata(path) {
                    // Some file systems have no permissions.
                    let _ = draft.file.set_permissions(old.permissions());
                }
                fill(&mut draft.file)?;
                if worth == Worth::Precious {
                    draft.file.sync_all()?;
                }
                fs::rename(&draft.path, path)
            }),
        };
        written.map_err(|error| SaveError::Io(self.name.clone(), error))
    }
}

fn locate(path: &Path) -> io::Result<Place> {
    let is_descriptor = path.starts_with("/dev/fd")
        || ["/dev/stdout", "/dev/stderr"]
            .map(Path::new)
            .contains(&path);
    let resolved = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() || is_descriptor => {
            return Ok(Place::Stream(path.to_owned()));
        }
        // Renaming would pass over a file that its owner has protected.
        Ok(_) => OpenOptions::new()
            .append(true)
            .open(path)
            .and_then(|_| fs::canonicalize(path))?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            if let Ok(target) = fs::read_link(path) {
                return locate(&folder.join(target));
            }
            let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            fs::canonicalize(folder)?.join(path.file_name().filter(|_| !names_folder).ok_or(error)?)
        }
        Err(error) => return Err(error),
    };
    Draft::beside(&resolved)?;
    Ok(Place::File(resolved))
}

/// A new file that is removed again unless it has been renamed.
struct Draft {
    file: File,
    path: PathBuf,
}

impl Draft {
    fn beside(target: &Path) -> io::Result<Self> {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let path =
                target.with_file_name(format!(".boxwood-{}-{serial}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => return Ok(Self { file: file?, path }),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
