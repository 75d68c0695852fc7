//! A sheet of an Excel workbook as a table. A formula counts as the value that was saved with it.

use std::io::Cursor;
use std::ops::Range;

use calamine::{Data, DataRef, Reader, SheetVisible, Xlsx};

use super::collect::{Binding, Collector};
use super::layout::Layout;
use super::roles::Head;
use super::{Part, Row, SAMPLE, damaged, guarded, unpadded};
use crate::dates::Moment;
use crate::error::{Parsed, Place, fail, listed, quoted};
use crate::interner::Texts;
use crate::{Format, ReadOptions, limits};

/// The cells that are not empty.
#[derive(Default)]
pub(crate) struct Sheet {
    values: Texts,
    /// Each value's column.
    columns: Vec<u32>,
    /// Each row's number, from 1, and where its values start.
    rows: Vec<(usize, usize)>,
}

impl Sheet {
    /// The `chosen` sheet, or else the first visible one with a table.
    pub(crate) fn open(bytes: &[u8], chosen: Option<&str>, notices: &mut Vec<String>) -> Parsed<Self> {
        guarded(Format::Xlsx, || {
            let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(Format::Xlsx, error))?;
            let mut sheets = workbook.sheets_metadata().to_vec();
            let names = listed(sheets.iter().map(|sheet| &sheet.name));
            sheets.retain(|sheet| {
                chosen.is_none_or(|chosen| sheet.name.to_lowercase() == chosen.to_lowercase())
            });
            // Gephi and NodeXL keep edges and nodes on sheets of these names.
            sheets.sort_by_key(|sheet| {
                (
                    sheet.visible != SheetVisible::Visible,
                    !["edges", "links"].contains(&&*sheet.name.to_lowercase()),
                )
            });
            for name in sheets.iter().map(|sheet| &sheet.name) {
                let sheet = Self::read(&mut workbook, name, limits::unpacked_bytes(bytes.len()))?;
                // A cover sheet has no row with two cells.
                if sheet.values.len() > sheet.rows.len() {
                    let notice = || format!("read the sheet {}; --sheet chooses among {names}", quoted(name));
                    notices.extend((sheets.len() > 1).then(notice));
                    return Ok(sheet);
                }
            }
            fail!(
                "no {}sheet has a table; --sheet chooses among {names}",
                if chosen.is_some() { "such " } else { "" }
            )
        })
    }

    fn read(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, most_bytes: usize) -> Parsed<Self> {
        let fault = |error| damaged(Format::Xlsx, error);
        let mut cells = match workbook.worksheet_cells_reader(name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Self::default()),
            cells => cells.map_err(fault)?,
        };
        let (mut sheet, mut last, mut bytes) = (Self::default(), None, 0);
        while let Some(cell) = cells.next_cell().map_err(fault)? {
            let (text, (row, column)) = (text_of(cell.get_value()), cell.get_position());
            if unpadded(&text).is_empty() {
                continue;
            }
            if last >= Some((row, column)) {
                return Err(damaged(Format::Xlsx, "its cells are out of order"));
            }
            if last.replace((row, column)).is_none_or(|(before, _)| before < row) {
                sheet.rows.push((row as usize + 1, sheet.values.len()));
            }
            limits::check_columns(column as usize + 1, Place::Row { part: 0, row: row as usize + 1 })?;
            bytes += text.len();
            if bytes > most_bytes {
                fail!(
                    "the sheet holds over {} MiB of text, the limit for its size; save it as CSV",
                    most_bytes >> 20
                );
            }
            sheet.values.push(unpadded(&text));
            sheet.columns.push(column);
        }
        Ok(sheet)
    }

    /// The positions of a row's values.
    fn span(&self, row: usize) -> Range<usize> {
        self.rows[row].1..self.rows.get(row + 1).map_or(self.values.len(), |&(_, start)| start)
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        let span = self.span(row);
        self.columns[span.clone()]
            .binary_search(&(column as u32))
            .map_or("", |at| self.values.get(span.start + at))
    }

    /// One more than a row's last column that is not empty.
    fn width(&self, row: usize) -> usize {
        self.columns[self.span(row).end - 1] as usize + 1
    }

    fn place(&self, row: usize) -> Place {
        Place::Row { part: 0, row: self.rows[row].0 }
    }

    fn sample(&self, rows: Range<usize>) -> Vec<Row<'_>> {
        let fields = |row| (0..self.width(row)).map(|column| self.cell(row, column).into()).collect();
        rows.take_while(|&row| row < self.rows.len())
            .map(|row| Row { place: self.place(row), fields: fields(row) })
            .collect()
    }

    /// All rows, each as wide as the widest if they make a `grid`.
    pub(crate) fn all(&self, grid: bool, most_bytes: usize) -> Parsed<Head> {
        let width = (0..self.rows.len()).map(|row| self.width(row)).max().unwrap_or(0);
        let margin = self.columns.iter().min().map_or(0, |&first| first as usize);
        if width.saturating_mul(self.rows.len()) > most_bytes / 8 {
            fail!("the sheet spans more cells than the limit for its size; save it as CSV");
        }
        let row = |row| {
            (margin..if grid { width } else { self.width(row) }).map(|at| self.cell(row, at).into()).collect()
        };
        Ok(Head { names: Vec::new(), width, rows: (0..self.rows.len()).map(row).collect() })
    }
}

fn text_of(value: &DataRef) -> String {
    match value {
        // Left empty, it is an error only in a column that is used.
        DataRef::Empty | DataRef::Error(_) => String::new(),
        DataRef::DateTime(date) if date.is_datetime() && date.as_f64() >= 1.0 => {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            let seconds = [hour, minute, second].into_iter().fold(0, |sum, part| 60 * sum + i64::from(part));
            Moment::from_calendar([year.into(), month.into(), day.into()], 1000 * seconds + i64::from(milli))
                .to_string()
        }
        other => Data::from(other.clone()).to_string(),
    }
}

pub(crate) struct SheetPart {
    sheet: Sheet,
    layout: Layout,
    head: Head,
}

impl SheetPart {
    pub(crate) fn new(sheet: Sheet, options: &ReadOptions) -> Parsed<Self> {
        let mut layout = Layout::detect(&sheet.sample(0..SAMPLE), sheet.rows.len() <= SAMPLE, None, options)?;
        let head = layout.head(&sheet.sample(layout.skipped..layout.skipped + SAMPLE));
        Ok(Self { sheet, layout, head })
    }
}

impl Part for SheetPart {
    fn number(&self) -> usize {
        0
    }

    fn names(&self) -> &[String] {
        &self.head.names
    }

    fn head(&self, _count: usize) -> Parsed<Head> {
        Ok(self.head.clone())
    }

    fn size(&self) -> usize {
        self.sheet.rows.len() - self.layout.skipped
    }

    fn room(&self, range: Range<usize>) -> usize {
        range.len()
    }

    fn scan(&self, range: Range<usize>, binding: &Binding, collector: &mut Collector) -> Parsed<()> {
        let widths = self.layout.widths(self.head.width, 0, collector.plan.options);
        for row in range.map(|at| at + self.layout.skipped) {
            let (cell, place) = (|column| self.sheet.cell(row, column), self.sheet.place(row));
            // Beside a table with a header, a sheet may have notes. Without one, the rows may be lists.
            if self.layout.names.is_empty()
                && !widths.contains(&self.sheet.width(row))
                && self.sheet.width(row) > self.head.width
            {
                fail!(at place, "the row is wider than the first; {}", super::shape::LIST_REMEDY);
            }
            if self.layout.is_repeated_by(cell) {
                collector.found.counts.headers += 1;
            } else {
                collector.push_row(binding, cell, place)?;
            }
        }
        Ok(())
    }

    fn layout(&self) -> Option<&Layout> {
        Some(&self.layout)
    }
}
