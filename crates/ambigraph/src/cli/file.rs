//! Output files, which are written whole or left as they were.

use std::{
    fs::{self, File, OpenOptions, Permissions},
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
    sync::OnceLock,
};

use tempfile::NamedTempFile;

use super::{Failure, Result, output::reason};

/// How many symbolic links are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// Where the command's output is written before it takes its name.
static SCRATCH: OnceLock<PathBuf> = OnceLock::new();

/// Removes a half-written file, for a program that is about to exit at once.
pub(super) fn abandon() {
    _ = SCRATCH.get().map(fs::remove_file);
}

/// The one of `formats` that the extension of `path` names. A device such as `/dev/stdout` has
/// none, and gets the first.
pub(super) fn format<'a>(path: &Path, formats: &[&'a str]) -> Result<&'a str> {
    let default = formats.first().filter(|_| path.starts_with("/dev")).unwrap_or(&"");
    let extension = path.extension().unwrap_or(default.as_ref());
    formats.iter().copied().find(|format| extension.eq_ignore_ascii_case(format)).ok_or_else(|| {
        let (path, formats) = (path.display(), formats.join(", ."));
        Failure::input(format!(
            "the extension gives the format, so `{path}` must end in one of .{formats}"
        ))
    })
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
}

impl OutputFile {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let sink = Sink::open(path).map_err(|error| unwritable(path, &error))?;
        Ok(OutputFile { path: path.into(), sink })
    }

    pub(super) fn write(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        let result = match self.sink {
            Sink::Stream(file) => fill(&file),
            Sink::Replacement(target, permissions) => beside(&target).and_then(|new| {
                SCRATCH.get_or_init(|| new.path().into());
                permissions.map(|old| new.as_file().set_permissions(old)).transpose()?;
                fill(new.as_file())?;
                Ok(new.persist(target).map(drop)?)
            }),
        };
        match result {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(unwritable(&self.path, &error))
            }
            _ => Ok(()),
        }
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Sink> {
        let append = || OpenOptions::new().append(true).open(path);
        let mut target = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            // `/dev/stdout` may lead to a plain file, but the shell holds that one open.
            if target.starts_with("/dev/fd") || target.starts_with("/proc") {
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
}

fn beside(target: &Path) -> io::Result<NamedTempFile> {
    let directory = target.parent().unwrap_or(Path::new(""));
    tempfile::Builder::new().prefix(".ambigraph").make_in(directory, |path| File::create_new(path))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("cannot write `{}`: {}", path.display(), reason(error)))
}
