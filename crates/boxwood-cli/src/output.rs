//! Where output goes. A file is replaced in one step, so it is never seen half written.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::failure::Failure;
use crate::input::is_dash;
use crate::model_file::is_model;
use crate::signals;

pub(crate) type Writer<'a> = BufWriter<&'a mut dyn Write>;

#[derive(Debug)]
pub(crate) struct Output {
    name: String,
    place: Place,
}

#[derive(Debug, PartialEq)]
enum Place {
    Stdout,
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file, with all links resolved.
    File(PathBuf),
}

/// Whether a file must reach the disk before it replaces the old one, which takes milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Worth {
    Precious,
    QuickToRedo,
}

impl Output {
    fn stdout() -> Self {
        Self {
            name: "standard output".to_owned(),
            place: Place::Stdout,
        }
    }

    /// Checks that the path can be written, and leaves it as it is.
    pub(crate) fn new(path: &Path) -> Result<Self, Failure> {
        if is_dash(path) || path == Path::new("/dev/stdout") {
            return Ok(Self::stdout());
        }
        let name = path.display().to_string();
        match locate(path) {
            Ok(place) => Ok(Self { name, place }),
            Err(source) => Err(Failure::Output { file: name, source }),
        }
    }

    pub(crate) fn is_model(&self) -> bool {
        self.file().is_some_and(is_model)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_stdout(&self) -> bool {
        self.place == Place::Stdout
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        if let Place::File(path) = &self.place {
            Some(path)
        } else {
            None
        }
    }

    pub(crate) fn collides_with(&self, other: &Self) -> bool {
        self.place == other.place && !matches!(self.place, Place::Stream(_))
    }

    pub(crate) fn write(
        &self,
        worth: Worth,
        content: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let fill = |sink: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(1 << 16, sink as &mut dyn Write);
            content(&mut writer)?;
            writer.flush()
        };
        let written = match &self.place {
            Place::Stdout => fill(&mut io::stdout().lock()),
            Place::Stream(path) => OpenOptions::new()
                .append(true)
                .open(path)
                .and_then(|mut file| fill(&mut file)),
            _ if self.is_model() => Err(io::Error::other("a model has taken its place")),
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
        written.map_err(|source| Failure::Output {
            file: self.name.clone(),
            source,
        })
    }
}

/// Prints text for people, who may stop reading or close their terminal at any point.
pub(crate) fn print(content: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<(), Failure> {
    match Output::stdout().write(Worth::QuickToRedo, content) {
        Err(failure) if failure.is_closed_pipe() || signals::has_hung_up() => Ok(()),
        outcome => outcome,
    }
}

fn locate(path: &Path) -> io::Result<Place> {
    let is_descriptor = path.starts_with("/dev/fd") || path == Path::new("/dev/stderr");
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
