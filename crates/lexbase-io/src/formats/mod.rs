//! One parser for each format, and the choice among them.

mod detect;
mod dimacs;
mod gexf;
mod gml;
mod graphml;
mod hif;
mod hmetis;
mod json;
mod konect;
mod lists;
mod matrix;
mod matrix_market;
mod metis;
mod node_link;
mod pajek;
pub(crate) mod table;
mod xml;

use crate::error::{Parsed, fail};
use crate::raw::Raw;
use crate::{Format, ReadOptions, limits};
use table::Separator;

/// Parses a text file, or the rendering of a binary `sheet`. The first of the result's details
/// names the format.
pub(crate) fn parse(name: &str, text: &str, sheet: Option<Format>, options: &ReadOptions) -> Parsed<Raw> {
    if text.trim_start().is_empty() {
        fail!("the file is empty; it should list one edge a line, such as `a b`");
    }
    let mut format = options.format.or(sheet).unwrap_or_else(|| detect::format(name, text, options));
    let json =
        matches!(format, Format::Json | Format::Hif).then(|| json::Value::of_file(text)).transpose()?;
    if json.is_some_and(|file| file.object("").is_ok_and(|file| file.get("incidences").is_some())) {
        format = Format::Hif;
    }
    check_options(format, sheet, options)?;
    let separator = || match (format, sheet) {
        (Format::Tsv, _) | (_, Some(_)) => Separator::Byte(b'\t'),
        (Format::Csv, _) => Some(Separator::detect(text))
            .filter(|&found| found != Separator::Blanks)
            .unwrap_or(Separator::Byte(b',')),
        _ => Separator::detect(text),
    };
    let mut raw = match (format, json) {
        (Format::Hif, Some(file)) => hif::parse(file, options),
        (_, Some(file)) => node_link::parse(file, options),
        (Format::Konect, _) => konect::parse(text, options),
        (Format::Matrix, _) => matrix::parse(text, separator(), options),
        (Format::AdjacencyList, _) => lists::adjacency(text, separator(), options),
        (Format::Hyperedges, _) => lists::hyperedges(text, separator(), options),
        (Format::Dimacs, _) => dimacs::parse(text, options),
        (Format::Metis, _) => metis::parse(text, options),
        (Format::MatrixMarket, _) => matrix_market::parse(text, options),
        (Format::Pajek, _) => pajek::parse(text, options),
        (Format::Gml, _) => gml::parse(text, options),
        (Format::GraphMl, _) => graphml::parse(text, options),
        (Format::Gexf, _) => gexf::parse(text, options),
        (Format::Hmetis, _) => hmetis::parse(text, options),
        (Format::Parquet, _) => {
            table::parse(text, separator(), None, &ReadOptions { header: Some(true), ..options.clone() })
        }
        _ => table::parse(text, separator(), None, options),
    }?;
    raw.details.insert(
        0,
        match format {
            Format::Edges | Format::Csv | Format::Tsv => {
                format!("edge list separated by {}", separator().name())
            }
            _ => format.title().into(),
        },
    );
    Ok(raw)
}

/// Refuses options that the format would silently ignore.
fn check_options(format: Format, sheet: Option<Format>, options: &ReadOptions) -> Parsed<()> {
    use Format::{
        AdjacencyList, Csv, Edges, Hyperedges, Json, Konect, Matrix, MatrixMarket, Pajek, Parquet, Tsv, Xlsx,
    };
    let is_table = matches!(format, Edges | Csv | Tsv | Konect | Parquet | Xlsx);
    let is_sheet = matches!(format, Parquet | Xlsx);
    if sheet.map_or(is_sheet, |sheet| {
        format != sheet && !matches!(format, Edges | Matrix | AdjacencyList | Hyperedges)
    }) {
        fail!("this is not a {} file; leave out --format", format.title());
    }
    let unusable = [
        ("--source", options.source.is_some() && !is_table && format != Json),
        ("--target", options.target.is_some() && !is_table && format != Json),
        ("--bipartite", options.bipartite && !is_table && !matches!(format, Matrix | MatrixMarket | Pajek)),
        ("--sheet", options.sheet.is_some() && sheet != Some(Xlsx)),
    ];
    match unusable.into_iter().find(|&(_, unusable)| unusable) {
        Some((flag, _)) => fail!(
            "{flag} does not apply to this format, {}; leave it out, or choose another --format",
            format.title()
        ),
        None => Ok(()),
    }
}

/// The lines that are not comments, trimmed. Empty lines are kept: some formats give them a meaning.
fn lines<'a>(text: &'a str, comment_marks: &'a [char]) -> Parsed<impl Iterator<Item = &'a str> + Clone> {
    check_line_lengths(text)?;
    Ok(text.lines().map(str::trim).filter(move |line| !line.starts_with(comment_marks)))
}

fn check_line_lengths(text: &str) -> Parsed<()> {
    let mut rest = text;
    while rest.len() > limits::LINE_BYTES {
        match memchr::memrchr(b'\n', &rest.as_bytes()[..=limits::LINE_BYTES]) {
            Some(end) => rest = &rest[end + 1..],
            None => {
                fail!(at rest, "the line is longer than the limit of {} MiB; check the format", limits::LINE_BYTES >> 20)
            }
        }
    }
    Ok(())
}
