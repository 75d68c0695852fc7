//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that is written beside its path and takes its place on [`commit`](Self::commit).
/// If it is dropped before, whatever was at the path stays.
///
/// A device or a pipe is written directly.
#[derive(Debug)]
pub struct PendingFile {
    name: String,
    /// The temporary file and the path that it will replace.
    replacement: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    /// Says early, before long work, whether a file could be written at `path`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check(path: &Path) -> Result<()> {
        match is_special(path) {
            true => Ok(()),
            false => beside(path)
                .map(drop)
                .map_err(|error| Error::io(&path.display().to_string(), "write", &error)),
        }
    }

    /// Lets `write` fill the file.
    ///
    /// # Errors
    /// If the file cannot be made, or `write` fails.
    pub fn write<T>(
        path: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<(Self, T)> {
        let name = path.display().to_string();
        let attempt = || {
            let (file, replacement) = match is_special(path) {
                true => (File::options().append(true).open(path)?, None),
                false => beside(path).map(|(file, replacement)| (file, Some(replacement)))?,
            };
            let mut out = BufWriter::with_capacity(1 << 16, file);
            let value = write(&mut out)?;
            out.flush()?;
            Ok((Self { name: name.clone(), replacement }, value))
        };
        attempt().map_err(|error| Error::io(&name, "write", &error))
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// If it cannot be moved there.
    pub fn commit(self) -> Result<()> {
        let Some((temporary, path)) = self.replacement else { return Ok(()) };
        temporary.persist(path).map_err(|failure| Error::io(&self.name, "write", &failure.error))
    }
}

fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A new file in the folder of `path`, or of the file that it links to, with that file's permissions.
fn beside(path: &Path) -> io::Result<(File, (TempPath, PathBuf))> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::Error::other("it is a folder; name a file"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".lexbase-")
        .make_in(folder, |path| File::create_new(path))?
        .into_parts();
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
    Ok((file, (temporary, path)))
}
