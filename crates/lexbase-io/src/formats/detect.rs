//! Tells a file's format from its content, and from its name where the content cannot.

use super::{konect, metis};
use crate::{Format, ReadOptions};

pub(super) fn format(name: &str, text: &str, options: &ReadOptions) -> Format {
    let head = text.trim_start();
    let head = head[..floor_boundary(head, 1 << 16)].to_ascii_lowercase();
    let lines =
        || head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    let first = lines().next().unwrap_or_default();
    let first_word = first.split_whitespace().next().unwrap_or_default();
    let says_table = options.source.is_some() || options.target.is_some() || options.header.is_some();
    match extension(name).as_str() {
        _ if head.starts_with('%') && head.trim_start_matches(['%', ' ']).starts_with("matrixmarket") => {
            Format::MatrixMarket
        }
        _ if ["*vertices", "*network"].contains(&first_word) => Format::Pajek,
        _ if is_gml(lines()) => Format::Gml,
        _ if is_json(&head) => Format::Json,
        _ if head.starts_with('<') && head.contains("<gexf") => Format::Gexf,
        _ if head.starts_with("<?xml") || head.starts_with('<') && head.contains("<graphml") => {
            Format::GraphMl
        }
        _ if konect::header(text).is_some() => Format::Konect,
        _ if is_dimacs(lines()) => Format::Dimacs,
        "json" | "hif" => Format::Json,
        "graphml" => Format::GraphMl,
        "gexf" => Format::Gexf,
        "adjlist" => Format::AdjacencyList,
        "hgr" | "hmetis" => Format::Hmetis,
        "gml" => Format::Gml,
        "mtx" | "mm" => Format::MatrixMarket,
        "metis" | "mgraph" | "chaco" => Format::Metis,
        "graph" if !says_table && metis::has_header(text) => Format::Metis,
        _ if !says_table && metis::fits(text) => Format::Metis,
        "tsv" | "tab" if first.contains('\t') => Format::Tsv,
        _ => Format::Edges,
    }
}

/// The file name's ending in lower case, below any ending that says how it is compressed.
pub(super) fn extension(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_ascii_lowercase();
    let mut endings = name.split('.').skip(1).collect::<Vec<_>>().into_iter().rev();
    endings
        .find(|ending| !["gz", "gzip", "zst", "zstd", "bz2", "zip"].contains(ending))
        .unwrap_or_default()
        .into()
}

/// The largest character boundary that is at most `length`.
pub(super) fn floor_boundary(text: &str, length: usize) -> usize {
    (0..=length.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// Whether one of the first lines opens `graph [`.
fn is_gml<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let lines: Vec<_> = lines.take(8).collect();
    lines.iter().enumerate().any(|(at, line)| match line.strip_prefix("graph").map(str::trim_start) {
        Some("") => lines.get(at + 1).is_some_and(|next| next.starts_with('[')),
        rest => rest.is_some_and(|rest| rest.starts_with('[')),
    })
}

/// Whether the text opens an object or an array of them, rather than a label such as `{a}` or `[1]`.
fn is_json(head: &str) -> bool {
    let next = head.get(1..).and_then(|rest| rest.trim_start().chars().next());
    matches!(
        (head.chars().next(), next),
        (Some('{'), Some('"' | '}') | None) | (Some('['), Some('{' | '[' | ']') | None)
    )
}

/// Whether the first line that is no comment is `p KIND n m`.
fn is_dimacs<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let words: Vec<_> =
        lines.find(|line| !line.starts_with('c')).unwrap_or_default().split_whitespace().take(5).collect();
    matches!(words[..], ["p", kind, vertices, edges] if kind.len() > 1 && kind.parse::<u64>().is_err() && [vertices, edges].iter().all(|count| count.parse::<u128>().is_ok()))
}
