//! CSV and TSV.

use std::io::{self, Write};

use super::{Cell, Table, WriteOptions};
use crate::error::counted;
use crate::formats::table::is_number;

pub(super) fn write(
    table: &Table,
    separator: u8,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    writeln!(out, "{}", table.columns.join(&char::from(separator).to_string()))?;
    let mut guarded = 0;
    let mut line = Vec::new();
    for row in 0..table.rows {
        line.clear();
        for column in 0..table.columns.len() {
            match (table.cell)(row, column) {
                Cell::Label(label) => {
                    let guard = if !options.raw_labels && is_formula(&label) { "'" } else { "" };
                    guarded += guard.len();
                    // A spreadsheet may split at any of these, whatever the separator is.
                    if label.contains([',', ';', '\t', '"', '\n', '\r']) || label.starts_with(['#', '%', ' '])
                    {
                        write!(line, "\"{guard}{}\"", label.replace('"', "\"\""))?;
                    } else {
                        line.extend(guard.bytes().chain(label.bytes()));
                    }
                }
                Cell::Count(count) => line.extend_from_slice(itoa::Buffer::new().format(count).as_bytes()),
                Cell::Decimal(value) => write!(line, "{value:?}")?,
                Cell::Exact(text) => line.extend_from_slice(text.as_bytes()),
            }
            line.push(if column + 1 == table.columns.len() { b'\n' } else { separator });
        }
        out.write_all(&line)?;
    }
    let notice = || {
        format!(
            "put ' before {} that a spreadsheet would run as a formula; --raw-labels leaves them",
            counted(guarded, "label")
        )
    };
    Ok((guarded > 0).then(notice).into_iter().collect())
}

fn is_formula(label: &str) -> bool {
    (label.starts_with(['\t', '\r'])
        || label.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']))
        && !is_number(label)
}
