//! Reads a table's rows of data on all threads.
//!
//! A label becomes a 32-bit *code*: a plain number below 2^31 stands for itself, so that the common
//! file needs no hashing, and any other text is [`TEXT`] plus its place in an interner.

use rayon::prelude::*;

use super::layout::{Layout, WeightPlace};
use super::numbering::Seen;
use super::rows::{Rows, SPREADSHEET_ERRORS, Separator};
use super::{Numbers, shape};
use crate::error::{Parsed, counted, fail};
use crate::labels::Interner;
use crate::raw::edge_weight;
use crate::repeats::close_gaps;

pub(super) const TEXT: u32 = 1 << 31;

/// The rows of a table, with codes for labels.
pub(super) struct Scanned<'a> {
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) texts: Interner,
    pub(super) seen: Seen,
    pub(super) weights: Numbers<'a>,
    /// Rows that start with `#` and were taken as data.
    pub(super) hash_rows: usize,
}

/// What one thread found in its chunk, beside the edges that it wrote.
struct Chunk<'a> {
    rows: usize,
    seen: Seen,
    texts: Interner,
    weights: Numbers<'a>,
    hash_rows: usize,
}

/// The code of a label.
#[inline]
fn code(label: &str, texts: &mut Interner) -> Parsed<u32> {
    let is_plain = matches!(label.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
    match label.parse() {
        Ok(number) if is_plain && number < TEXT => Ok(number),
        _ => Ok(TEXT + texts.label(label)?),
    }
}

pub(super) fn scan<'a>(layout: &Layout<'a>) -> Parsed<Scanned<'a>> {
    let text = layout.rows.rest;
    let chunks = (text.len() >> 16).clamp(1, rayon::current_num_threads());
    // A chunk that starts inside a quoted line break makes the one before it fail.
    scan_in(chunks, layout)
        .or_else(|fault| if chunks > 1 && text.contains('"') { scan_in(1, layout) } else { Err(fault) })
}

fn scan_in<'a>(count: usize, layout: &Layout<'a>) -> Parsed<Scanned<'a>> {
    let text = layout.rows.rest;
    let line_start =
        |at: usize| memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |end| at + end + 1);
    let bounds: Vec<_> =
        (0..=count).map(|at| if at == 0 { 0 } else { line_start(at * text.len() / count) }).collect();
    let pieces: Vec<&str> = bounds.windows(2).map(|bounds| &text[bounds[0]..bounds[1]]).collect();
    // A row takes a line and at least four bytes.
    let room = |piece: &&str| memchr::memchr_iter(b'\n', piece.as_bytes()).count().min(piece.len() / 4) + 1;
    let rooms: Vec<usize> = pieces.par_iter().map(room).collect();

    let mut edges = vec![[0; 2]; rooms.iter().sum()];
    let codes = 2 * edges.len();
    let mut free = &mut edges[..];
    let mut slices: Vec<_> = rooms.iter().filter_map(|&room| free.split_off_mut(..room)).collect();
    let chunks: Vec<_> = pieces
        .par_iter()
        .zip(&mut slices)
        .map(|(piece, edges)| read_chunk(piece, layout, edges, Seen::for_codes(codes)))
        .collect();
    let mut chunks = chunks.into_iter().collect::<Parsed<Vec<_>>>()?;

    let rows: Vec<_> = chunks.iter().map(|chunk| chunk.rows).collect();
    let Chunk { mut texts, mut weights, mut hash_rows, mut seen, .. } = chunks.remove(0);
    for (chunk, edges) in chunks.into_iter().zip(&mut slices[1..]) {
        let codes = (0..chunk.texts.len())
            .map(|at| Ok(TEXT + texts.label(chunk.texts.get(at))?))
            .collect::<Parsed<Vec<_>>>()?;
        if !codes.is_empty() {
            let ends = edges.as_flattened_mut().par_iter_mut().filter(|end| **end >= TEXT);
            ends.for_each(|end| *end = codes[(*end - TEXT) as usize]);
        }
        weights.append(chunk.weights);
        seen.merge(&chunk.seen);
        hash_rows += chunk.hash_rows;
    }
    let starts = rooms.iter().scan(0, |start, room| Some(std::mem::replace(start, *start + room)));
    close_gaps(&mut edges, starts.zip(rows));
    Ok(Scanned { edges, texts, seen, weights, hash_rows })
}

fn read_chunk<'a>(
    text: &'a str,
    layout: &Layout<'a>,
    edges: &mut [[u32; 2]],
    seen: Seen,
) -> Parsed<Chunk<'a>> {
    let mut chunk =
        Chunk { rows: 0, seen, texts: Interner::default(), weights: Numbers::new(edge_weight), hash_rows: 0 };
    let mut rows = layout.rows.clone();
    rows.rest = text;
    let separators = match rows.separator() {
        Separator::Blanks => [b' ', b'\t'],
        Separator::Byte(byte) => [byte; 2],
    };
    let is_pairs = layout.ends == [0, 1]
        && layout.weight.is_none()
        && layout.widths.contains(&2)
        && *layout.widths.end() == 2;
    while !rows.rest.is_empty() {
        if is_pairs {
            let (bytes, count) = super::pairs::read(
                rows.rest.as_bytes(),
                separators,
                &mut edges[chunk.rows..],
                &mut chunk.seen,
            );
            rows.rest = &rows.rest[bytes..];
            chunk.rows += count;
        }
        if let Some(row) = rows.next_line()? {
            edges[chunk.rows] = read_row(row, &rows, layout, &mut chunk)?;
            edges[chunk.rows].iter().filter(|&&code| code < TEXT).for_each(|&number| chunk.seen.mark(number));
            chunk.rows += 1;
        }
    }
    Ok(chunk)
}

#[inline]
fn read_row<'a>(row: &'a str, rows: &Rows, layout: &Layout, chunk: &mut Chunk<'a>) -> Parsed<[u32; 2]> {
    let fields = &rows.fields[..];
    let filled = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
    if fields.len() < *layout.widths.start() || filled > *layout.widths.end() {
        let (found, wanted) = if filled > *layout.widths.end() {
            (filled, layout.widths.end())
        } else {
            (fields.len(), layout.widths.start())
        };
        let remedy = match layout.names {
            _ if found == 1 => "an edge needs two ends, so the file is cut off or is not an edge list",
            Some(_) => "the file is cut off, or a label needs quotes",
            None => shape::LIST_REMEDY,
        };
        fail!(at row, "the row has {} separated by {}, not {wanted}; {remedy}", counted(found, "field"), rows.separator().name());
    }
    let [source, target] = layout.ends.map(|column| &*fields[column]);
    if source.is_empty() || target.is_empty() {
        fail!(at row, "an end of the edge is empty; fill it in, or remove the row");
    }
    if let Some(error) =
        [source, target].into_iter().find(|end| end.starts_with('#') && SPREADSHEET_ERRORS.contains(end))
    {
        fail!(at row, "an end of the edge is the spreadsheet error {error}; correct it, or remove the row");
    }
    match layout.weight {
        Some(WeightPlace::Column(column)) => chunk.weights.push(&fields[column], row)?,
        Some(WeightPlace::Attribute(name)) => match attribute(&fields[2], name) {
            Some(weight) => chunk.weights.push(weight, row)?,
            None => {
                fail!(at row, "the edge has no attribute `{name}`; add it, or ignore weights with --unweighted")
            }
        },
        None => {}
    }
    chunk.hash_rows += usize::from(row.starts_with('#'));
    let mut code = |label| code(label, &mut chunk.texts).map_err(|fault| fault.moved_to(row));
    Ok([code(source)?, code(target)?])
}

/// A value in a Python dictionary such as `{'weight': np.float64(2.5)}`.
fn attribute<'a>(dictionary: &'a str, name: &str) -> Option<&'a str> {
    let value = dictionary.split_once(&format!("'{name}':"))?.1.split([',', '}']).next()?;
    Some(value.rsplit('(').next()?.trim_matches([' ', ')', '\'']))
}
