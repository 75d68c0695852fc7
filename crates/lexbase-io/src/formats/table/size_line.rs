//! A first row of counts, `n m` or `rows columns m`, which only the rest of the file can tell from an edge.

use super::rows::Row;
use super::scan::{Scanned, TEXT};
use super::{numbering, shape};
use crate::error::{Parsed, fail, quoted};
use crate::labels::Numbers;
use crate::{ReadOptions, limits};

pub(super) struct SizeLine<'a> {
    row: &'a str,
    shown: String,
    vertices: usize,
    lines: usize,
    /// Whether it is scanned as the first edge, because it has the shape of one.
    pub(super) is_scanned: bool,
    /// Whether the user said that the row is no edge.
    is_header: bool,
}

impl<'a> SizeLine<'a> {
    pub(super) fn recognise(first: &Row<'a>, second: Option<&Row>, options: &ReadOptions) -> Option<Self> {
        let is_header = options.header == Some(true);
        let counts: Vec<usize> =
            first.fields.iter().map(|field| field.parse().ok()).collect::<Option<_>>()?;
        let width = second.map_or(counts.len(), |row| row.fields.len());
        let (vertices, lines) = match counts[..] {
            [vertices, lines] => (vertices, lines),
            [rows, columns, lines] if width == 2 && options.weight.is_none() => (rows.max(columns), lines),
            _ => return None,
        };
        let is_scanned = counts.len() == width && !is_header;
        Some(Self {
            row: first.onward,
            shown: quoted(&first.fields.join(" ")),
            vertices,
            lines,
            is_scanned,
            is_header,
        })
    }

    /// Decides what the row is. If it is a size line, returns the plain numbers that are vertices.
    pub(super) fn settle(
        &self,
        scanned: &mut Scanned,
        file_bytes: usize,
        notices: &mut Vec<String>,
    ) -> Parsed<Option<Numbers>> {
        let Self { row, ref shown, vertices, lines, .. } = *self;
        let (first, rest) = scanned.edges.split_at(self.is_scanned.into());
        if self.is_scanned && lines < rest.len() {
            return Ok(None);
        }
        let mut numbers = numbering::distinct_numbers(rest.as_flattened());
        let (named, found) = (numbers.len() + scanned.texts.len(), rest.len());
        let highest = numbers.end().saturating_sub(1);
        let is_numbered = scanned.texts.len() == 0 && highest <= vertices && named <= vertices;
        let is_plain = first.as_flattened().iter().all(|&code| code < TEXT);
        let allowed = is_plain && vertices <= limits::declared_vertices(file_bytes);
        if lines == found && (is_numbered || named == vertices) && allowed {
            notices.push(format!("took {shown} as a size line; --no-header reads it as an edge"));
            let start = u32::from(!rest.as_flattened().contains(&0));
            if is_numbered && highest < vertices + start as usize {
                numbers = Numbers::Run(start..start + vertices as u32);
            }
            scanned.edges.drain(..usize::from(self.is_scanned));
            return Ok(Some(numbers));
        }
        let is_suspect =
            found > 0 && (is_numbered && lines > found.max(highest) || lines == found && !allowed);
        let doubt = format!(
            "as a size line it does not fit the {found} rows after it, so the file may be cut off; --header skips it"
        );
        match (self.is_scanned, is_suspect) {
            _ if self.is_header => {}
            (true, true) => notices.push(format!("took {shown} as an edge; {doubt}")),
            (true, false) => {}
            (false, true) => fail!(at row, "{shown} is no edge, and {doubt}"),
            (false, false) => {
                fail!(at row, "the row is not as wide as the next; if it is a size line, --header skips it; else {}", shape::LIST_REMEDY)
            }
        }
        Ok(None)
    }
}

/// A notice if a SNAP comment `# Nodes: n Edges: m` promises more than the `rows` found.
pub(super) fn snap_shortfall(text: &str, rows: usize) -> Option<String> {
    let comment = text.lines().take(10).find(|line| line.starts_with("# Nodes:"))?;
    let promised: usize = comment.split_once("Edges:")?.1.trim().parse().ok()?;
    (rows < promised && 2 * rows != promised).then(|| {
        format!("a comment promises {promised} edges, but there are {rows} rows; the file may be cut off")
    })
}
