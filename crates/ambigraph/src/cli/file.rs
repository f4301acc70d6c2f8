//! Output files, which are written whole or left as they were.

use std::{
    fs::{self, File, OpenOptions, Permissions},
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use ambigraph::Format;
use tempfile::NamedTempFile;

use super::{Failure, Result, exit::written, output, signals};

/// How many symbolic links are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// Where the command's output is written before it takes its name.
fn scratch() -> MutexGuard<'static, Option<PathBuf>> {
    static SCRATCH: Mutex<Option<PathBuf>> = Mutex::new(None);
    SCRATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes a half-written file, for a program that is about to exit at once.
pub(super) fn abandon() {
    let scratch = scratch();
    _ = scratch.as_ref().map(fs::remove_file);
    // The lock is kept, so that no other file is begun and this one is not missed.
    std::mem::forget(scratch);
}

/// The one of `formats` that the extension of `path` names. A device such as `/dev/stdout` has
/// none, and gets the first.
pub(super) fn format(path: &Path, formats: &[Format]) -> Result<Format> {
    let is_device =
        path.starts_with("/dev") || is_descriptor(path) || Sink::standard(path).is_some();
    let extensions: Vec<_> = formats.iter().map(|format| format.extension()).collect();
    let given = path.extension().unwrap_or(if is_device { extensions[0] } else { "" }.as_ref());
    let at = extensions.iter().position(|known| given.eq_ignore_ascii_case(known));
    at.map(|at| formats[at]).ok_or_else(|| {
        let (path, formats) = (path.display(), extensions.join(", ."));
        Failure::input(format!(
            "the extension gives the format, so `{path}` must end in one of .{formats}"
        ))
    })
}

/// Opens the file of `-o`, if there is one, and gives its [`format()`].
pub(super) fn open(
    path: Option<&Path>,
    formats: &[Format],
) -> Result<Option<(OutputFile, Format)>> {
    let Some(path) = path else { return Ok(None) };
    let format = format(path, formats)?;
    Ok(Some((OutputFile::open(path)?, format)))
}

/// An output that is known to be writable. Open it before a long computation, so that a bad path
/// fails first.
pub(super) struct OutputFile {
    path: PathBuf,
    sink: Sink,
}

enum Sink {
    /// The path that a new file takes over once it is complete, and the old file's permissions.
    Replacement(PathBuf, Option<Permissions>),
    /// A device, a pipe or an open descriptor, which must be written in place.
    Stream(File),
    /// The same, where results would go too.
    Stdout(File),
}

impl OutputFile {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let sink = Sink::open(path).map_err(|error| unwritable(path, error))?;
        if let Sink::Stdout(_) = sink {
            output::yield_stdout();
        }
        Ok(OutputFile { path: path.into(), sink })
    }

    pub(super) fn write<E: Into<Failure>>(
        self,
        write: impl FnOnce(&mut dyn Write) -> std::result::Result<(), E>,
    ) -> Result<()> {
        let fill = |file: &File| -> Result<()> {
            let mut out = BufWriter::new(file);
            write(&mut out).map_err(Into::into)?;
            Ok(out.flush()?)
        };
        let write_all = || match self.sink {
            Sink::Stream(file) | Sink::Stdout(file) => fill(&file),
            Sink::Replacement(target, permissions) => {
                let new = beside(&target)?;
                permissions.map(|old| new.as_file().set_permissions(old)).transpose()?;
                fill(new.as_file())?;
                let _unless_abandoned = scratch();
                Ok(new.persist(target).map(drop).map_err(io::Error::from)?)
            }
        };
        written(write_all(), &format!("`{}`", self.path.display()))
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Sink> {
        if let Some(sink) = Sink::standard(path) {
            return Ok(sink);
        }
        let append = || OpenOptions::new().append(true).open(path);
        let mut target = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            // It may lead to a plain file, but the shell holds that one open.
            if is_descriptor(&target) {
                return append().map(Sink::Stream);
            }
            let Ok(link) = fs::read_link(&target) else { break };
            target = target.parent().unwrap_or(Path::new("")).join(link);
        }
        let permissions = match fs::metadata(&target) {
            Ok(old) if !old.is_file() => return append().map(Sink::Stream),
            // Renaming would overwrite a read-only file, so first ask to write it.
            Ok(old) => append().map(|_| Some(old.permissions()))?,
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // This one only tries the directory: kept, it would outlive a program that is killed.
        beside(&target)?;
        Ok(Sink::Replacement(target, permissions))
    }

    /// Standard output or error, if `path` is that file by any name. Opened a second time, it
    /// would have a second position, and one writer would overwrite the other.
    #[cfg(unix)]
    fn standard(path: &Path) -> Option<Sink> {
        use std::os::{
            fd::{AsFd, BorrowedFd},
            unix::fs::MetadataExt,
        };

        let identity = |file: fs::Metadata| (file.dev(), file.ino());
        let wanted = fs::metadata(path).map(identity).ok()?;
        // Nothing mixes in `/dev/null`, so the results need not move.
        if fs::metadata("/dev/null").map(identity).ok() == Some(wanted) {
            return None;
        }
        let same = |stream: BorrowedFd| {
            let file = File::from(stream.try_clone_to_owned().ok()?);
            (identity(file.metadata().ok()?) == wanted).then_some(file)
        };
        let stdout = same(io::stdout().as_fd()).map(Sink::Stdout);
        stdout.or_else(|| same(io::stderr().as_fd()).map(Sink::Stream))
    }

    #[cfg(not(unix))]
    fn standard(_: &Path) -> Option<Sink> {
        None
    }
}

fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// A hidden file in the folder of `target`. It is removed when it is dropped, or by a signal.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    signals::catch();
    let (directory, mut scratch) = (target.parent().unwrap_or(Path::new("")), scratch());
    let mut builder = tempfile::Builder::new();
    let new = builder.prefix(".ambigraph").make_in(directory, |path| File::create_new(path))?;
    *scratch = Some(new.path().into());
    Ok(new)
}

fn unwritable(path: &Path, error: io::Error) -> Failure {
    Failure::input(format!("cannot write `{}`: {}", path.display(), ambigraph::Error::from(error)))
}
