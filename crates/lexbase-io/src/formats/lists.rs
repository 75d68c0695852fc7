//! Rows of any length: one hyperedge a line.

use super::table::{Rows, Separator};
use crate::error::Parsed;
use crate::labels::Interner;
use crate::raw::{Raw, use_weights};
use crate::{ReadOptions, limits};

pub(super) fn hyperedges(text: &str, options: &ReadOptions) -> Parsed<Raw> {
    let (labels, rows) = read(text, options, |field| field)?;
    Ok(Raw { labels: labels.into(), hyperedges: Some(rows), ..Raw::default() })
}

/// The vertices of each row. `first` gives the label in a row's first field.
fn read(text: &str, options: &ReadOptions, first: fn(&str) -> &str) -> Parsed<(Interner, Vec<Vec<u32>>)> {
    use_weights(false, options)?;
    super::check_line_lengths(text)?;
    let mut rows = Rows::new(text, Separator::detect(text));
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
