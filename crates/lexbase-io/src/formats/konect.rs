//! KONECT: an edge list under `% sym|asym|bip WEIGHTS` and an optional `% edges vertices vertices`.

use super::table::{self, Separator};
use crate::error::Parsed;
use crate::raw::{Raw, check_count};
use crate::{ReadOptions, limits};

/// The words of the first line, if it is a KONECT header.
pub(super) fn header(text: &str) -> Option<[&str; 2]> {
    let mut words = text.trim_start().strip_prefix('%')?.lines().next()?.split_whitespace();
    let (shape, weights) = (words.next()?, words.next().unwrap_or("unweighted"));
    (["sym", "asym", "bip"].contains(&shape) && words.next().is_none()).then_some([shape, weights])
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Parsed<Raw> {
    let [shape, weights] = header(text).unwrap_or(["sym", "unweighted"]);
    let has_third = text
        .lines()
        .find(|line| !line.trim().is_empty() && !line.trim_start().starts_with('%'))
        .is_some_and(|line| line.split_whitespace().count() > 2);
    let mut options = ReadOptions {
        header: Some(false),
        bipartite: options.bipartite || shape == "bip",
        ..options.clone()
    };
    // A third column of an unweighted or `positive` file is 1, or counts repeats.
    if has_third && options.weight.is_none() && !["unweighted", "positive"].contains(&weights) {
        options.weight = Some("3".into());
    }
    (options.source, options.target) =
        (options.source.or(Some("1".into())), options.target.or(Some("2".into())));
    let sizes = text.trim_start().lines().nth(1).filter(|line| line.starts_with('%')).unwrap_or_default();
    let counts: Vec<usize> = sizes
        .split_whitespace()
        .skip(1)
        .map(|count| count.parse().ok())
        .collect::<Option<_>>()
        .unwrap_or_default();
    let declared = counts.get(1).copied().filter(|_| !options.bipartite);
    declared.map_or(Ok(()), |count| limits::check_declared(count, sizes, text))?;
    let raw = table::parse(text, Separator::Blanks, declared, &options)?;
    if counts.len() == 3 && raw.edges.len() < counts[0] && weights != "positive" {
        check_count(raw.edges.len(), counts[0], "edges", sizes)?;
    }
    Ok(raw)
}
