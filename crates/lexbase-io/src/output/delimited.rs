//! CSV and TSV.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::{Table, WriteOptions};
use crate::error::counted;
use crate::table::is_number;

pub(super) fn write(
    table: &Table,
    separator: char,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    writeln!(out, "{}", [table.label_columns(), table.columns].concat().join(&separator.to_string()))?;
    let (mut guarded, mut line) = (0, String::new());
    for row in 0..table.len() {
        line.clear();
        for label in table.labels(row) {
            let guard = if !options.raw_labels && is_formula(&label) { "'" } else { "" };
            guarded += guard.len();
            // A spreadsheet may split at any of these, whatever the separator is.
            if label.contains([',', ';', '\t', '"', '\n', '\r']) || label.starts_with(['#', '%', '/', ' ']) {
                line.extend(["\"", guard, &label.replace('"', "\"\""), "\""]);
            } else {
                line.extend([guard, &label]);
            }
            line.push(separator);
        }
        for cell in table.cells(row) {
            _ = write!(line, "{cell}{separator}");
        }
        line.pop();
        writeln!(out, "{line}")?;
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
