//! One parser for each format, and the choice among them.

mod detect;
mod gml;
mod hif;
mod hmetis;
mod json;
mod lists;
mod matrix_market;
mod metis;
mod pajek;
pub(crate) mod table;

use crate::error::{Parsed, fail};
use crate::raw::Raw;
use crate::{Format, ReadOptions, limits};

/// Parses a text file. The first of the result's details is the name of its format.
pub(crate) fn parse(name: &str, text: &str, options: &ReadOptions) -> Parsed<Raw> {
    if text.trim_start().is_empty() {
        fail!("the file is empty; it should list one edge a line, such as `a b`");
    }
    let format = options.format.unwrap_or_else(|| detect::format(name, text, options));
    check_options(format, options)?;
    let mut raw = match format {
        Format::Edges | Format::Csv | Format::Tsv => return table::parse(text, format, options),
        Format::Metis => metis::parse(text, options),
        Format::MatrixMarket => matrix_market::parse(text, options),
        Format::Pajek => pajek::parse(text, options),
        Format::Gml => gml::parse(text, options),
        Format::Hyperedges => lists::hyperedges(text, options),
        Format::Hmetis => hmetis::parse(text, options),
        Format::Hif => hif::parse(text, options),
    }?;
    raw.details.insert(0, format.title().into());
    Ok(raw)
}

/// Refuses options that the format would silently ignore.
fn check_options(format: Format, options: &ReadOptions) -> Parsed<()> {
    let is_table = matches!(format, Format::Edges | Format::Csv | Format::Tsv);
    let unusable = [
        ("--source", options.source.is_some() && !is_table),
        ("--target", options.target.is_some() && !is_table),
        (
            "--bipartite",
            options.bipartite && !is_table && !matches!(format, Format::MatrixMarket | Format::Pajek),
        ),
    ];
    match unusable.into_iter().find(|&(_, unusable)| unusable) {
        Some((flag, _)) => fail!(
            "{flag} does not apply to a {} file; leave it out, or choose another --format",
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
