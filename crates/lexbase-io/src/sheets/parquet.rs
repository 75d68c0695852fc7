//! Parquet.

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use super::{Text, damaged};
use crate::Format;
use crate::error::Parsed;

pub(super) fn render(bytes: &[u8], text: &mut Text) -> Parsed<()> {
    let fault = |error| damaged(Format::Parquet, error);
    let reader = SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(fault)?;
    for (at, column) in reader.metadata().file_metadata().schema().get_fields().iter().enumerate() {
        text.skip('\t', at.min(1))?;
        // pandas stores its row numbers under this name.
        text.label(if column.name().starts_with("__index_level_") { "" } else { column.name() });
    }
    for row in reader.get_row_iter(None).map_err(fault)? {
        for (at, (_, field)) in row.map_err(fault)?.get_column_iter().enumerate() {
            text.skip(if at == 0 { '\n' } else { '\t' }, 1)?;
            match field {
                Field::Null => {}
                Field::Int(value) => text.number(value),
                Field::Long(value) => text.number(value),
                Field::Float(value) => text.number(value),
                Field::Double(value) => text.number(value),
                Field::Str(value) => text.label(value),
                Field::Bytes(value) => match value.as_utf8() {
                    Ok(value) if !value.contains(char::is_control) => text.label(value),
                    _ => value.data().iter().for_each(|byte| text.number(format_args!("{byte:02x}"))),
                },
                other => text.label(&other.to_string()),
            }
        }
    }
    Ok(())
}
