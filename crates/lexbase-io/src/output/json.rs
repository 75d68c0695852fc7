//! JSON: an array with an object for each row.

use std::io::{self, Write};

use super::{Cell, Table};

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"[")?;
    for row in 0..table.len() {
        out.write_all(if row == 0 { b"\n{" } else { b",\n{" })?;
        for (at, (name, label)) in table.label_columns().iter().zip(table.labels(row)).enumerate() {
            write!(out, "{}\"{name}\":", if at == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, &label)?;
        }
        for (name, cell) in table.columns.iter().zip(table.cells(row)) {
            write!(out, ",{}:", serde_json::Value::from(*name))?;
            match cell {
                Cell::Count(count) => serde_json::to_writer(&mut *out, &count),
                Cell::Decimal(value) => serde_json::to_writer(&mut *out, &value),
                Cell::Exact(text) => {
                    serde_json::to_writer(&mut *out, &Some(text).filter(|text| !text.is_empty()))
                }
            }?;
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"\n]\n")
}
