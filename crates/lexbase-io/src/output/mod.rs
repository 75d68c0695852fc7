//! Results to files.

mod delimited;
mod pending;

pub use pending::PendingFile;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use crate::error::{Fault, Result};

/// One value of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Text from the user, such as a label.
    Label(Cow<'a, str>),
    /// A whole number.
    Count(u64),
    /// A decimal.
    Decimal(f64),
    /// An exact number such as `21/8`; empty if there is none.
    Exact(&'a str),
}

/// A format for a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// `.csv`
    Csv,
    /// `.tsv`
    Tsv,
}

impl OutputFormat {
    const ENDINGS: &[(&str, Self)] = &[("csv", Self::Csv), ("tsv", Self::Tsv)];

    /// The format that the path's ending names.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self> {
        let ending = path.extension().unwrap_or_default();
        let known = Self::ENDINGS.iter().find(|(name, _)| ending.eq_ignore_ascii_case(name));
        known.map(|&(_, format)| format).ok_or_else(|| {
            let endings: Vec<_> = Self::ENDINGS.iter().map(|(name, _)| format!(".{name}")).collect();
            Fault::new(format!("the ending names no output format; use {}", endings.join(", ")))
                .in_file(&path.display().to_string(), "")
        })
    }
}

/// How to write a [`Table`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// In CSV and TSV, leave a label as it is even if a spreadsheet would run it as a formula.
    pub raw_labels: bool,
}

/// A result with a row for each vertex or edge. Cells are made as they are written.
pub struct Table<'a> {
    columns: &'a [&'a str],
    rows: usize,
    cell: &'a dyn Fn(usize, usize) -> Cell<'a>,
}

impl<'a> Table<'a> {
    /// `cell(row, column)` must give one kind of cell throughout a column.
    pub fn new(columns: &'a [&'a str], rows: usize, cell: &'a dyn Fn(usize, usize) -> Cell<'a>) -> Self {
        Self { columns, rows, cell }
    }

    /// Writes the table, and returns notices for the user.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(
        &self,
        format: OutputFormat,
        options: &WriteOptions,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Vec<String>> {
        match format {
            OutputFormat::Csv => delimited::write(self, b',', options, out),
            OutputFormat::Tsv => delimited::write(self, b'\t', options, out),
        }
    }
}
