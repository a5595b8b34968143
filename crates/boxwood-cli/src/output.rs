//! Where output goes: to a file, or to standard output.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use boxwood::files::{OutputFile, SaveError, Worth, Writer};

use crate::failure::Failure;
use crate::input::is_dash;
use crate::signals;

#[derive(Debug)]
pub(crate) enum Output {
    Stdout,
    File(OutputFile),
}

impl Output {
    /// Checks that the path can be written, and leaves it as it is.
    pub(crate) fn new(path: &Path) -> Result<Self, Failure> {
        if is_dash(path) || path == Path::new("/dev/stdout") {
            return Ok(Self::Stdout);
        }
        Ok(Self::File(OutputFile::new(path)?))
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Stdout => "standard output",
            Self::File(file) => file.name(),
        }
    }

    pub(crate) fn is_stdout(&self) -> bool {
        matches!(self, Self::Stdout)
    }

    /// The resolved path, if this is a regular file.
    pub(crate) fn file(&self) -> Option<&Path> {
        match self {
            Self::Stdout => None,
            Self::File(file) => file.resolved(),
        }
    }

    pub(crate) fn collides_with(&self, other: &Self) -> bool {
        (self.is_stdout() && other.is_stdout())
            || self.file().is_some_and(|file| other.file() == Some(file))
    }

    pub(crate) fn write(
        &self,
        worth: Worth,
        content: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if let Self::File(file) = self {
            return Ok(file.write(worth, content)?);
        }
        let mut stdout = io::stdout().lock();
        let mut writer: Writer = BufWriter::with_capacity(1 << 16, &mut stdout);
        let written = content(&mut writer).and_then(|()| writer.flush());
        Ok(written.map_err(|error| SaveError::Io(self.name().into(), error))?)
    }
}

/// Prints text for people, who may stop reading or close their terminal at any point.
pub(crate) fn print(content: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<(), Failure> {
    match Output::Stdout.write(Worth::QuickToRedo, content) {
        Err(failure) if failure.is_closed_pipe() || signals::has_hung_up() => Ok(()),
        outcome => outcome,
    }
}
