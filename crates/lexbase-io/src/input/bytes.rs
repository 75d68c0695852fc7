//! From a path to the bytes of the file, unpacked.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use super::unpack::{Packing, unpack};
use crate::error::{Error, Result};

/// The whole content of a file or of standard input.
#[derive(Debug)]
pub struct Bytes(Storage);

#[derive(Debug)]
enum Storage {
    Mapped(Map),
    Owned(Vec<u8>),
}

/// A file that is mapped into memory.
#[derive(Clone, Debug)]
pub(crate) struct Map(Arc<memmap2::Mmap>);

impl AsRef<[u8]> for Map {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Map {
    /// Stops counting some bytes as this process's memory, if they are in the map. They can still be read.
    pub(crate) fn release(&self, bytes: &[u8]) {
        let start = bytes.as_ptr().addr().wrapping_sub(self.0.as_ptr().addr());
        #[cfg(unix)]
        if start < self.0.len() {
            // SAFETY: the range is within the map, which is shared and never written, so that a page that is
            // dropped comes back from the file unchanged.
            _ = unsafe {
                self.0.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, bytes.len())
            };
        }
        _ = start;
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Mapped(map) => map.as_ref(),
            Storage::Owned(bytes) => bytes,
        }
    }
}

impl Bytes {
    /// Loads a file, or standard input for `-`, and unpacks it if it is compressed.
    /// A large file is mapped into memory, and must not change while it is in use.
    ///
    /// # Errors
    /// If it cannot be read or unpacked.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::load_packed(path.as_ref())?.0)
    }

    pub(crate) fn load_packed(path: &Path) -> Result<(Self, Packing)> {
        let name = display_name(path);
        let bytes = Self::open(path).map_err(|error| Error::io(&name, "read", &error))?;
        let (unpacked, packing) = unpack(&bytes).map_err(|fault| fault.in_file(&name, ""))?;
        Ok((unpacked.map_or(bytes, |unpacked| Self(Storage::Owned(unpacked))), packing))
    }

    pub(super) fn map(&self) -> Option<Map> {
        if let Storage::Mapped(map) = &self.0 { Some(map.clone()) } else { None }
    }

    pub(super) fn shared(self) -> bytes::Bytes {
        match self.0 {
            Storage::Mapped(map) => bytes::Bytes::from_owner(map),
            Storage::Owned(bytes) => bytes.into(),
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if path == Path::new("-") {
            io::stdin().lock().read_to_end(&mut bytes)?;
            return Ok(Self(Storage::Owned(bytes)));
        }
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_file() && metadata.len() > 1 << 16 {
            // SAFETY: the map is only read, and `load` states that the file must not change meanwhile.
            // Copying it instead would touch fresh memory, which costs more than parsing does.
            if let Ok(map) = unsafe { memmap2::Mmap::map(&file) } {
                return Ok(Self(Storage::Mapped(Map(Arc::new(map)))));
            }
        }
        file.read_to_end(&mut bytes)?;
        Ok(Self(Storage::Owned(bytes)))
    }
}

pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}
