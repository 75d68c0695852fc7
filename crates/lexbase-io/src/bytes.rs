//! From a path to the bytes of the file, unpacked.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use zip::ZipArchive;

use crate::error::{Error, Fault, Parsed, Result, fail, quoted};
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
    pub(crate) compression: Vec<&'static str>,
    /// The name of the one file in an archive.
    pub(crate) inner_name: Option<String>,
}

/// The unpacked bytes, if `bytes` are compressed.
pub(crate) fn unpack(bytes: &[u8]) -> Parsed<(Option<Vec<u8>>, Packing)> {
    let (mut unpacked, mut packing) = (None::<Vec<u8>>, Packing::default());
    let most = limits::unpacked_bytes(bytes.len());
    // A download may be packed twice, as a zip of a gzip file is.
    for _ in 0..2 {
        let bytes = unpacked.as_deref().unwrap_or(bytes);
        let mut drain = |compression, decoder: &mut dyn Read| {
            packing.compression.push(compression);
            drain(compression, decoder, bytes.len(), most)
        };
        unpacked = Some(match bytes {
            [0x1f, 0x8b, ..] => drain("gzip", &mut flate2::bufread::MultiGzDecoder::new(bytes))?,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, b'A' | 0x72, ..] => {
                drain("bzip2", &mut bzip2::bufread::MultiBzDecoder::new(bytes))?
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => drain(
                "zstd",
                &mut zstd::Decoder::with_buffer(bytes).map_err(|error| damaged("zstd", error))?,
            )?,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                let mut archive =
                    ZipArchive::new(io::Cursor::new(bytes)).map_err(|error| damaged("zip", error))?;
                let Some((index, name)) = only_file(&mut archive, most)? else { break };
                packing.inner_name = Some(name);
                drain("zip", &mut archive.by_index(index).map_err(|error| damaged("zip", error))?)?
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..]
            | [b'7', b'z', 0xbc, 0xaf, ..]
            | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
                fail!("xz, 7z and rar files are not read; unpack it first")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => fail!(
                "this is an old or encrypted Excel file; save it as .xlsx without a password, or as CSV"
            ),
            _ if bytes
                .get(257..)
                .is_some_and(|rest| rest.starts_with(b"ustar") && bytes[..257].contains(&0)) =>
            {
                fail!("this is a tar archive; unpack it, and name the file with the edges")
            }
            _ => break,
        });
    }
    Ok((unpacked, packing))
}

/// The position and name of an archive's one file, or `None` for a workbook.
fn only_file(archive: &mut ZipArchive<io::Cursor<&[u8]>>, most: usize) -> Parsed<Option<(usize, String)>> {
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(|error| damaged("zip", error))?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        if !file.is_dir() && !name.starts_with("__MACOSX/") && !name.ends_with(".DS_Store") {
            files.push((index, name));
        }
    }
    if files.iter().any(|(_, name)| name.starts_with("xl/workbook")) {
        return if archive.decompressed_size().is_some_and(|size| size > most as u128) {
            Err(too_large(most))
        } else {
            Ok(None)
        };
    }
    if files.len() != 1 {
        let names: Vec<_> = files.iter().take(4).map(|(_, name)| quoted(name)).collect();
        fail!(
            "the zip holds {} files, not one ({}); unpack it, and name the file with the edges",
            files.len(),
            names.join(", ")
        );
    }
    Ok(files.pop())
}

/// Reads all that a decoder gives for `packed` bytes, up to `most`.
fn drain(compression: &str, decoder: &mut dyn Read, packed: usize, most: usize) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::with_capacity(4 * packed);
    match decoder.take(most as u64 + 1).read_to_end(&mut bytes) {
        Err(error) => Err(damaged(compression, error)),
        Ok(size) if size > most => Err(too_large(most)),
        Ok(_) => Ok(bytes),
    }
}

fn damaged(compression: &str, error: impl std::fmt::Display) -> Fault {
    Fault::new(format!(
        "the {compression} data is cut off, damaged or encrypted ({error}); fetch the file again, or unpack it first"
    ))
}

fn too_large(most: usize) -> Fault {
    Fault::new(format!(
        "it unpacks to over {} MiB, the limit for its size; if that is right, unpack it first",
        most >> 20
    ))
}
