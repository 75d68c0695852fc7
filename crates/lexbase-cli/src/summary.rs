//! The summary for a person: labelled lines and small tables.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use anstyle::Style;
use lexbase_io::Labels;
use lexbase_report::words::grouped;

/// The rows of a long table that a summary shows.
pub(crate) const SHOWN_ROWS: usize = 10;
const BOLD: Style = Style::new().bold();
const INDENT: usize = 12;

#[derive(Default)]
pub(crate) struct Summary(pub(crate) String);

impl Summary {
    /// A line with a heading, which may be empty to go on from the line before.
    pub(crate) fn line(&mut self, heading: &str, text: impl Display) -> &mut Self {
        _ = writeln!(self.0, "{BOLD}{heading:INDENT$}{BOLD:#}{}", printable(&text.to_string()));
        self
    }

    /// A table whose last column is text and whose others are numbers.
    pub(crate) fn table<const N: usize>(
        &mut self,
        titles: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> &mut Self {
        let rows: Vec<_> = std::iter::once(titles.map(String::from)).chain(rows).collect();
        let widths: [usize; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
        });
        for row in &rows {
            let numbers = row.iter().zip(widths).take(N - 1).map(|(cell, width)| format!("{cell:>width$}  "));
            self.line("", format!("{}{}", numbers.collect::<String>(), row[N - 1]).trim_end());
        }
        self
    }
}

/// The text without characters that would steer a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, " ").into() } else { text.into() }
}

/// A label, cut to a length that suits a list.
pub(crate) fn short(label: &str) -> String {
    if label.chars().nth(30).is_some() {
        label.chars().take(29).chain(['…']).collect()
    } else {
        label.into()
    }
}

/// The first of `count` vertices that fit in about `width` characters, and how many are left out.
pub(crate) fn some_labels(
    labels: &Labels,
    vertices: impl IntoIterator<Item = u32>,
    count: usize,
    width: usize,
) -> String {
    let (mut shown, mut used) = (Vec::new(), 0);
    for vertex in vertices {
        let label = short(&labels.get(vertex));
        used += label.chars().count() + 2;
        if used > width && !shown.is_empty() {
            break;
        }
        shown.push(label);
    }
    let more = if count > shown.len() {
        format!(" and {} more", grouped(count - shown.len()))
    } else {
        String::new()
    };
    shown.join(", ") + &more
}
