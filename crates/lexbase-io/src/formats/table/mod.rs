//! Edge tables: plain and SNAP edge lists, CSV and TSV.
//!
//! [`layout`] decides from the first rows what the columns are, [`scan`] reads all rows in parallel,
//! and [`numbering`] turns their labels into vertices.

mod header;
mod layout;
mod numbering;
mod numbers;
mod pairs;
mod rows;
mod scan;
mod shape;
mod size_line;

pub(crate) use header::end_columns;
pub(crate) use numbers::{Numbers, is_number};
pub(crate) use rows::{Hashes, Rows, Separator};

use crate::ReadOptions;
use crate::error::{Parsed, counted, quoted};
use crate::labels::Labels;
use crate::raw::Raw;
use layout::{Layout, WeightPlace};
use scan::Scanned;

/// `declared` says that the numbers from 1 up to it are vertices, if the labels are within them.
pub(super) fn parse(
    text: &str,
    separator: Separator,
    declared: Option<usize>,
    options: &ReadOptions,
) -> Parsed<Raw> {
    super::check_line_lengths(text)?;
    let mut layout = Layout::detect(text, separator, options)?;
    let mut scanned = scan::scan(&layout)?;
    let mut raw =
        Raw { notices: std::mem::take(&mut layout.notices), details: describe(&layout), ..Raw::default() };
    let sized = layout
        .size_line
        .as_ref()
        .map(|line| line.settle(&mut scanned, text.len(), &mut raw.notices))
        .transpose()?;
    let mut numbers = sized.flatten().unwrap_or_else(|| scanned.seen.numbers(scanned.edges.as_flattened()));
    if let Some(count) =
        declared.filter(|&count| numbers.end() <= count + 1 && !scanned.edges.as_flattened().contains(&0))
    {
        numbers = crate::labels::Numbers::Run(1..count as u32 + 1);
    }
    raw.notices.extend(size_line::snap_shortfall(text, scanned.edges.len()));
    let Scanned { mut edges, texts, weights, hash_rows, .. } = scanned;
    if hash_rows > 0 {
        raw.notices.push(format!(
            "read {} starting with # as edges; a space after the # makes a comment",
            counted(hash_rows, "row")
        ));
    }
    if layout.weight.is_some() {
        raw.weights = Some(weights.finish(separator, &mut raw.notices)?);
    }
    raw.labels = if options.bipartite {
        raw.details.push("bipartite".into());
        let [first, second] = numbering::assign_sides(&mut edges, &texts);
        let names =
            layout.names.as_ref().map_or(["left", "right"], |names| layout.ends.map(|at| names[at].as_str()));
        Labels::two_sides([&first, &second], names, &mut raw.notices)
    } else {
        numbering::assign(edges.as_flattened_mut(), numbers, texts)
    };
    raw.notices.extend(crate::suspects::notices(&raw.labels));
    raw.edges = edges;
    Ok(raw)
}

fn describe(layout: &Layout) -> Vec<String> {
    let mut details = Vec::new();
    if layout.names.as_ref().is_some_and(|names| names.len() > 2) || layout.ends != [0, 1] {
        details.push(format!(
            "ends from {} and {}",
            layout.column_name(layout.ends[0]),
            layout.column_name(layout.ends[1])
        ));
    }
    details.extend(layout.weight.map(|place| match place {
        WeightPlace::Column(at) => format!("weights from {}", layout.column_name(at)),
        WeightPlace::Attribute(name) => format!("weights from {}", quoted(name)),
    }));
    details
}
