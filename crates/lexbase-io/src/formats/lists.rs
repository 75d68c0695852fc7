//! Rows of any length: one hyperedge a line, or a vertex and its neighbours.

use super::table::{Rows, Separator};
use crate::error::Parsed;
use crate::labels::Interner;
use crate::raw::{Raw, use_weights};
use crate::{ReadOptions, limits};

pub(super) fn hyperedges(text: &str, separator: Separator, options: &ReadOptions) -> Parsed<Raw> {
    let (labels, rows) = read(text, separator, options, |field| field)?;
    Ok(Raw { labels: labels.into(), hyperedges: Some(rows), ..Raw::default() })
}

/// A row may be written `a: b c`.
pub(super) fn adjacency(text: &str, separator: Separator, options: &ReadOptions) -> Parsed<Raw> {
    let (labels, rows) = read(text, separator, options, |field| field.strip_suffix(':').unwrap_or(field))?;
    let edges = rows.iter().flat_map(|row| row[1..].iter().map(|&neighbour| [row[0], neighbour])).collect();
    Ok(Raw { labels: labels.into(), edges, ..Raw::default() })
}

/// The vertices of each row. `first` gives the label in a row's first field.
fn read(
    text: &str,
    separator: Separator,
    options: &ReadOptions,
    first: fn(&str) -> &str,
) -> Parsed<(Interner, Vec<Vec<u32>>)> {
    use_weights(false, options)?;
    super::check_line_lengths(text)?;
    let mut rows = Rows::new(text, separator);
    rows.widest = limits::LINE_BYTES;
    rows.hashes = super::table::Hashes::Comments;
    if options.header == Some(true) {
        rows.next_row()?;
    }
    let (mut labels, mut lists) = (Interner::default(), Vec::new());
    while let Some(row) = rows.next_row()? {
        let fields = rows.fields.iter().filter(|field| !field.is_empty()).enumerate();
        let vertices = fields.map(|(at, field)| labels.label(if at == 0 { first(field) } else { field }));
        lists.push(vertices.collect::<Parsed<_>>().map_err(|fault| fault.moved_to(row))?);
    }
    Ok((labels, lists))
}
