//! How numbers and units are written for a person, on the page and in the command's summaries.

use lexbase::{Fraction, Graph, Group, Network};

/// `1234567` as `1,234,567`.
pub fn grouped(count: impl std::fmt::Display) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "1 edge" or "1,200 edges".
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    match (count.as_str(), noun) {
        ("1", _) => format!("1 {noun}"),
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

/// Like [`decimal`], but never below the value: for an upper bound.
pub fn decimal_above(value: f64) -> String {
    let text = decimal(value);
    let shown: f64 = text.parse().unwrap_or(value);
    let place = value.abs().log10().floor() - 5.0;
    let last_digit = 10f64.powf(if value.abs() < 1e15 { place.min(0.0) } else { place });
    if shown < value { decimal(shown + last_digit) } else { text }
}

/// Like [`decimal`], but never above the value: for a lower bound.
pub fn decimal_below(value: f64) -> String {
    decimal(-decimal_above(-value).parse().unwrap_or(-value))
}

/// `21/8 = 2.625`, `4/3 ≈ 1.33333` or `3`. A fraction past 128 bits is given as a decimal alone.
pub fn both_ways(value: &Fraction) -> String {
    let (fraction, decimal) = (value.to_string(), decimal(value.to_f64()));
    match decimal.parse() == Ok(value.to_f64()) {
        _ if !fraction.contains('/') => fraction,
        _ if is_long(value) => format!("about {decimal}"),
        true => format!("{fraction} = {decimal}"),
        false => format!("{fraction} ≈ {decimal}"),
    }
}

/// What density means for a network whose edges are called `noun`.
pub fn density_unit(network: Network, has_weights: bool, noun: &str) -> String {
    let above = if has_weights { " weight" } else { "s" };
    format!(
        "{noun}{above} per {}",
        if network.vertex_weights().is_some() { "unit of vertex weight" } else { "vertex" }
    )
}

/// Like [`both_ways`], but a decimal that stands alone is rounded up: for an upper bound.
pub fn at_most(value: &Fraction) -> String {
    if is_long(value) { decimal_above(value.to_f64().next_up()) } else { both_ways(value) }
}

/// Like [`both_ways`], but a decimal that stands alone is rounded down: for a lower bound.
pub fn at_least(value: &Fraction) -> String {
    if is_long(value) { decimal_below(value.to_f64().next_down()) } else { both_ways(value) }
}

fn is_long(value: &Fraction) -> bool {
    value.to_i128_pair().is_none() && value.to_f64().is_normal()
}

/// "edge" or "hyperedge".
pub fn edge_noun(network: Network) -> &'static str {
    if matches!(network, Network::Graph(_)) { "edge" } else { "hyperedge" }
}

/// "30 + 20 vertices" for a group on two sides, and else "50 vertices".
pub fn group_size(group: &Group, sides: Option<&[bool]>) -> String {
    let count = group.members().len();
    match sides.map_or(0, |sides| group.members().iter().filter(|&&vertex| sides[vertex as usize]).count()) {
        0 => counted(count, "vertex"),
        second => format!("{} + {} vertices", grouped(count - second), grouped(second)),
    }
}

/// Why a group stands out: "480 edges, where chance would give 1.2".
pub fn against_chance(group: &Group, graph: &Graph) -> String {
    let roughly = |value: f64| match value {
        100.0..1e15 => grouped(value.round() as usize),
        _ => decimal(format!("{value:.1e}").parse().unwrap_or(value)),
    };
    let edges = counted(group.edge_count(), "edge");
    let by_edges = roughly(group.expected_edges());
    if graph.edge_weights().is_none() {
        return format!("{edges}, where chance would give {by_edges}");
    }
    let (weight, by_weight) = (decimal(group.weight().to_f64()), roughly(group.expected_weight()));
    format!("{edges} of weight {weight}, where chance would give {by_edges} of weight {by_weight}")
}

/// The positions of up to three labels that `wanted` may have been meant as, likeliest first.
pub fn nearest_labels(labels: impl Iterator<Item = impl AsRef<str>>, wanted: &str) -> Vec<usize> {
    let wanted = wanted.trim().to_lowercase();
    let length = wanted.chars().count();
    let most = (1 + length / 3).min(4);
    let distance = |label: &str| {
        let label = label.to_lowercase();
        // With two sides, a label starts with its side's name.
        if label == wanted || label.split_once(':').is_some_and(|(_, own)| own == wanted) {
            return Some(0);
        }
        let is_alike = label.chars().count().abs_diff(length) <= most && length <= 200;
        let edits = is_alike
            .then(|| strsim::osa_distance(&label, &wanted))
            .filter(|&edits| edits <= most.min(length - 1));
        edits.or_else(|| label.contains(&wanted).then(|| most + label.len()))
    };
    let scored = labels
        .enumerate()
        .filter(|_| length > 0)
        .filter_map(|(at, label)| Some((distance(label.as_ref())?, at)));
    let mut nearest: Vec<_> = scored.collect();
    nearest.sort_unstable();
    nearest.into_iter().take(3).map(|(_, at)| at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_long_fraction_is_given_as_a_decimal() {
        assert_eq!(both_ways(&1.5e-40.try_into().unwrap()), "about 1.50000e-40");
        assert_eq!(both_ways(&Fraction::new(4, 3)), "4/3 ≈ 1.33333");
    }

    #[test]
    fn bounds_are_printed_outward() {
        assert_eq!([decimal_below(4.0 / 3.0), decimal_above(4.0 / 3.0)], ["1.33333", "1.33334"]);
        assert_eq!([decimal_below(2.5), decimal_above(2.5), decimal_below(0.0)], ["2.5", "2.5", "0"]);
        for power in -300..300 {
            for digits in [1.0, 1.000_000_1, 4.0 / 3.0, 2.0 / 3.0, 9.999_999_9, -5.555_555_5] {
                let value = digits * 10f64.powi(power);
                let [low, high]: [f64; 2] =
                    [decimal_below(value), decimal_above(value)].map(|text| text.parse().unwrap());
                assert!(low <= value && value <= high && high - low <= 2e-5 * value.abs(), "{value}");
            }
        }
    }
}
