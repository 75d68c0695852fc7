//! Excel workbooks. A formula counts as the value that was saved with it.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, Xlsx};

use super::{Text, damaged};
use crate::Format;
use crate::error::{Parsed, fail, quoted};

pub(super) fn render(
    bytes: &[u8],
    chosen: Option<&str>,
    text: &mut Text,
    notices: &mut Vec<String>,
) -> Parsed<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(Format::Xlsx, error))?;
    let names = workbook.sheet_names();
    let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let mut candidates: Vec<_> = names
        .iter()
        .filter(|name| chosen.is_none_or(|chosen| name.to_lowercase() == chosen.to_lowercase()))
        .collect();
    // Gephi and NodeXL keep edges and nodes on sheets of these names.
    candidates.sort_by_key(|name| !["edges", "links"].contains(&&*name.to_lowercase()));
    for name in &candidates {
        text.text.clear();
        render_sheet(&mut workbook, name, text)?;
        // A cover sheet has no row with two cells.
        if text.text.lines().any(|row| row.trim_start_matches('\t').contains('\t')) {
            notices.extend(
                (candidates.len() > 1)
                    .then(|| format!("read the sheet {}; --sheet chooses among {listed}", quoted(name))),
            );
            return Ok(());
        }
    }
    fail!(
        "no {}sheet has a table; --sheet chooses among {listed}",
        if chosen.is_some() { "such " } else { "" }
    )
}

fn render_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, text: &mut Text) -> Parsed<()> {
    let fault = |error| damaged(Format::Xlsx, error);
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
        cells => cells.map_err(fault)?,
    };
    let (mut row, mut column) = (0, 0);
    while let Some(cell) = cells.next_cell().map_err(fault)? {
        let position = cell.get_position();
        if matches!(cell.get_value(), DataRef::Empty) {
            continue;
        }
        if position < (row, column) || position == (row, column) && !text.text.is_empty() {
            return Err(damaged(Format::Xlsx, "its cells are out of order"));
        }
        text.skip('\n', (position.0 - row) as usize)?;
        text.skip('\t', (position.1 - if position.0 == row { column } else { 0 }) as usize)?;
        (row, column) = position;
        match cell.get_value() {
            DataRef::Float(value) => text.number(value),
            // Left empty, it is an error only in a column that is used.
            DataRef::Error(_) => text.label(""),
            other => text.label(&Data::from(other.clone()).to_string()),
        }
    }
    Ok(())
}
