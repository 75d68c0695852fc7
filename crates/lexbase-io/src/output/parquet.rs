//! Parquet, compressed with Snappy.

use std::io::Write;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::{Cell, Table};

const GROUP_ROWS: usize = 1 << 20;

pub(super) fn write(table: &Table, out: &mut (dyn Write + Send)) -> Result<()> {
    let labels = table.label_columns().iter().map(|name| format!("required binary {name} (STRING);"));
    let others = table.columns.iter().zip(table.kinds()).map(|(name, kind)| match kind {
        Cell::Count(_) => format!("required int64 {name};"),
        Cell::Decimal(_) => format!("required double {name};"),
        Cell::Exact(_) => format!("required binary {name} (STRING);"),
    });
    let schema =
        parse_message_type(&format!("message lexbase {{ {} }}", labels.chain(others).collect::<String>()))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?;
    for start in (0..table.len()).step_by(GROUP_ROWS) {
        let mut group = writer.next_row_group()?;
        for at in 0usize.. {
            let Some(mut column) = group.next_column()? else { break };
            let (mut texts, mut counts, mut decimals) = (Vec::new(), Vec::new(), Vec::new());
            for row in start..table.len().min(start + GROUP_ROWS) {
                match at.checked_sub(table.label_columns().len()).map(|at| (table.cell)(row, at)) {
                    None => texts.extend(table.labels(row).nth(at).map(|label| ByteArray::from(&*label))),
                    Some(Cell::Count(count)) => counts.push(count as i64),
                    Some(Cell::Decimal(value)) => decimals.push(value),
                    Some(Cell::Exact(text)) => texts.push(text.into()),
                }
            }
            match (counts.is_empty(), decimals.is_empty()) {
                (false, _) => column.typed::<Int64Type>().write_batch(&counts, None, None),
                (_, false) => column.typed::<DoubleType>().write_batch(&decimals, None, None),
                _ => column.typed::<ByteArrayType>().write_batch(&texts, None, None),
            }?;
            column.close()?;
        }
        group.close()?;
    }
    writer.close().map(drop)
}
