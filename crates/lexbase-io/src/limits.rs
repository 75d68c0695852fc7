//! The limits of `docs/formats.md`. Past one, reading stops with an error before memory is taken.

use crate::error::{Parsed, fail};

/// Bytes in one line of a line-based format.
pub(crate) const LINE_BYTES: usize = 256 << 20;
/// Bytes in one label.
pub(crate) const LABEL_BYTES: usize = 1 << 16;
/// Columns in a table.
pub(crate) const COLUMNS: usize = 1 << 16;
/// Levels of nesting in GML, XML and JSON.
pub(crate) const NESTING: usize = 100;

/// The most that `compressed` bytes may unpack to.
pub(crate) fn unpacked_bytes(compressed: usize) -> usize {
    compressed.saturating_mul(200).max(256 << 20)
}

/// The most vertices that a header may declare in a file of this size.
pub(crate) fn declared_vertices(file_bytes: usize) -> usize {
    (20_000_000 + file_bytes).min(lexbase::MAX_SIZE)
}

/// Refuses a header, at `place`, that declares more than [`declared_vertices`].
pub(crate) fn check_declared(count: usize, place: &str, text: &str) -> Parsed<()> {
    let most = declared_vertices(text.len());
    if count > most {
        fail!(at place, "the header declares {count} vertices, above the limit of {most} for a file of this size; correct the header");
    }
    Ok(())
}
