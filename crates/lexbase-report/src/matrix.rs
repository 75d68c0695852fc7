//! Draws an adjacency matrix as SVG, for a graph that is too tangled for dots and lines.

use std::fmt::Write;

use super::drawing::{HEIGHT, WIDTH};

/// With more rows or columns than this, a cell stands for several pairs.
pub(super) const CELLS: usize = 64;
const SHADES: usize = 4;
const MARGIN: f64 = 30.0;

/// An axis: how many vertices it has, its title, and the colour of their side.
pub(super) struct Axis {
    pub(super) count: usize,
    pub(super) title: String,
    pub(super) colour: &'static str,
}

/// Each of `entries` is a row and a column.
pub(super) fn svg([rows, columns]: [Axis; 2], entries: impl Iterator<Item = [usize; 2]>) -> String {
    let [down, across] = [rows.count.clamp(1, CELLS), columns.count.clamp(1, CELLS)];
    let mut counts = vec![0; down * across];
    for [row, column] in entries {
        counts[row * down / rows.count * across + column * across / columns.count] += 1;
    }
    let most = counts.iter().copied().max().unwrap_or(0).max(1);
    let mut paths = vec![String::new(); SHADES];
    for (cell, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        _ = write!(
            paths[usize::div_ceil(count * SHADES, most) - 1],
            "M{} {}h1",
            cell % across,
            cell / across
        );
    }
    let room = [WIDTH - 3.0 * MARGIN, HEIGHT - 1.5 * MARGIN];
    let step = (room[0] / across as f64).min(room[1] / down as f64);
    let (width, height) = (step * across as f64, step * down as f64);
    let (left, top) = ((WIDTH - width) / 2.0, (HEIGHT - height) / 2.0 + MARGIN / 4.0);
    let mut svg = format!(
        r#"<svg class="matrix" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Which members are joined"><g transform="translate({left:.1} {top:.1})"><rect class="frame" width="{width:.1}" height="{height:.1}"/><path d="M-4 0v{height:.1}" stroke="{}" stroke-width="3"/><path d="M0 -4h{width:.1}" stroke="{}" stroke-width="3"/><text class="axis" transform="rotate(-90)" x="{:.1}" y="-11">{}</text><text class="axis" x="{:.1}" y="-11">{}</text><g class="cells" transform="scale({step:.3}) translate(0 .5)">"#,
        rows.colour,
        columns.colour,
        -height / 2.0,
        rows.title,
        width / 2.0,
        columns.title,
    );
    for (shade, path) in (1..).zip(paths).filter(|(_, path)| !path.is_empty()) {
        _ = write!(svg, r#"<path stroke-opacity="{}" d="{path}"/>"#, f64::from(shade) / SHADES as f64);
    }
    svg + "</g></g></svg>"
}
