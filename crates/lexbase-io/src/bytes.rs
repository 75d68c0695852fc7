//! From a path to the bytes of the file, unpacked.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use crate::error::{Error, Parsed, Result, fail};
use crate::limits;

/// The whole content of a file or of standard input.
#[derive(Debug)]
pub struct Bytes(Storage);

#[derive(Debug)]
enum Storage {
    Mapped(memmap2::Mmap),
    Owned(Vec<u8>),
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Mapped(map) => map,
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
                return Ok(Self(Storage::Mapped(map)));
            }
        }
        file.read_to_end(&mut bytes)?;
        Ok(Self(Storage::Owned(bytes)))
    }
}

pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// How a file was packed.
#[derive(Debug, Default)]
pub(crate) struct Packing {
    pub(crate) compression: Option<&'static str>,
}

/// The unpacked bytes, if `bytes` are compressed.
pub(crate) fn unpack(bytes: &[u8]) -> Parsed<(Option<Vec<u8>>, Packing)> {
    let (compression, unpacked) = match bytes {
        [0x1f, 0x8b, ..] => {
            ("gzip", drain("gzip", flate2::bufread::MultiGzDecoder::new(bytes), bytes.len())?)
        }
        _ => return Ok((None, Packing::default())),
    };
    Ok((Some(unpacked), Packing { compression: Some(compression) }))
}

/// Reads all that a decoder gives, up to the limit for `packed` bytes.
pub(crate) fn drain(compression: &str, decoder: impl Read, packed: usize) -> Parsed<Vec<u8>> {
    let most = limits::unpacked_bytes(packed);
    let mut bytes = Vec::with_capacity(4 * packed);
    match decoder.take(most as u64 + 1).read_to_end(&mut bytes) {
        Err(error) => fail!("the {compression} data is cut off or damaged ({error}); fetch the file again"),
        Ok(size) if size > most => {
            fail!(
                "it unpacks to over {} MiB, the limit for its size; if that is right, unpack it first",
                most >> 20
            )
        }
        Ok(_) => Ok(bytes),
    }
}
