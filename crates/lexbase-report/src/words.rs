//! How numbers and units are written for a person, on the page and in the command's summaries.

use lexbase::{Fraction, Network};

/// `1234567` as `1,234,567`.
pub fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "1 edge" or "1,200 edges".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "vertex") => format!("{} vertices", grouped(count)),
        _ => format!("{} {noun}s", grouped(count)),
    }
}

/// Six significant digits, or all that come before the point.
pub fn decimal(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e15).contains(&value.abs()) {
        return format!("{value:.5e}");
    }
    let places = (5.0 - value.abs().max(1e-4).log10().floor()).max(0.0) as usize;
    let text = format!("{value:.places$}");
    if places > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// `21/8 = 2.625`, `4/3 ≈ 1.33333` or `3`.
pub fn both_ways(value: &Fraction) -> String {
    let (fraction, decimal) = (value.to_string(), decimal(value.to_f64()));
    match decimal.parse() == Ok(value.to_f64()) {
        _ if !fraction.contains('/') => fraction,
        true => format!("{fraction} = {decimal}"),
        false => format!("{fraction} ≈ {decimal}"),
    }
}

/// What density means for a network whose edges are called `noun`.
pub fn density_unit(network: Network, noun: &str) -> String {
    let above = if network.edge_weights().is_some() { " weight" } else { "s" };
    format!(
        "{noun}{above} per {}",
        if network.vertex_weights().is_some() { "unit of vertex weight" } else { "vertex" }
    )
}

/// "edge" or "hyperedge".
pub fn edge_noun(network: Network) -> &'static str {
    if matches!(network, Network::Graph(_)) { "edge" } else { "hyperedge" }
}
