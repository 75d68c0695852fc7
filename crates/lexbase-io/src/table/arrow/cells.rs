//! The values of an Arrow array of any type, as text, integers or weights.

use std::fmt::Write;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, Float16Type, Float32Type, Float64Type,
};
use arrow_array::{Array, ArrayRef, downcast_integer_array};
use arrow_schema::{DataType, TimeUnit};
use lexbase::Decimal;

use crate::dates::Moment;
use crate::error::{Fault, Parsed, fail};
use crate::interner::Texts;
use crate::table::collect::Ids;

pub(super) fn ids_of(kind: &DataType) -> Ids {
    match kind {
        DataType::Dictionary(_, values) => ids_of(values),
        DataType::UInt64 => Ids::Unsigned,
        _ if kind.is_integer() => Ids::Signed,
        _ => Ids::Text,
    }
}

/// Whether [`texts`] can spell the values.
pub(super) fn has_text(kind: &DataType) -> bool {
    match kind {
        DataType::Dictionary(_, values) => has_text(values),
        _ => !kind.is_nested() && !matches!(kind, DataType::Interval(_) | DataType::RunEndEncoded(..)),
    }
}

/// The array with each key of a dictionary replaced by its value.
pub(super) fn expanded(array: &ArrayRef) -> Parsed<ArrayRef> {
    match array.as_any_dictionary_opt() {
        Some(dictionary) => arrow_select::take::take(dictionary.values(), dictionary.keys(), None)
            .map_err(|error| Fault::new(format!("a column is damaged ({error}); export the table again"))),
        None => Ok(array.clone()),
    }
}

/// The bits of each value of an integer, date or time array.
pub(super) fn integers(array: &dyn Array) -> Vec<u64> {
    downcast_integer_array!(
        array => array.values().iter().map(|&value| i128::from(value) as u64).collect(),
        kind => {
            let data = array.to_data();
            match kind.primitive_width() {
                Some(4) => data.buffer::<i32>(0)[..array.len()].iter().map(|&value| i64::from(value) as u64).collect(),
                _ => data.buffer::<i64>(0)[..array.len()].iter().map(|&value| value as u64).collect(),
            }
        }
    )
}

/// Each value as text, and a null as none. Values that are not text already are spelled into `buffer`.
pub(super) fn texts<'a>(array: &'a dyn Array, buffer: &'a mut Texts) -> Parsed<Vec<&'a str>> {
    Ok(match array.data_type() {
        DataType::Utf8 => array.as_string::<i32>().iter().map(Option::unwrap_or_default).collect(),
        DataType::LargeUtf8 => array.as_string::<i64>().iter().map(Option::unwrap_or_default).collect(),
        DataType::Utf8View => array.as_string_view().iter().map(Option::unwrap_or_default).collect(),
        _ => {
            let (spell, nulls, mut text) = (speller(array)?, array.logical_nulls(), String::new());
            for row in 0..array.len() {
                text.clear();
                if nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)) {
                    spell(row, &mut text);
                }
                buffer.push(&text);
            }
            buffer.iter().collect()
        }
    })
}

type Speller<'a> = Box<dyn Fn(usize, &mut String) + 'a>;

fn speller(array: &dyn Array) -> Parsed<Speller<'_>> {
    fn shown<'a, T: std::fmt::Display>(value: impl Fn(usize) -> Option<T> + 'a) -> Speller<'a> {
        Box::new(move |row, text| value(row).into_iter().for_each(|value| _ = write!(text, "{value}")))
    }
    /// Bytes are text if they read as such, and else hexadecimal.
    fn bytes<'a>(value: impl Fn(usize) -> &'a [u8] + 'a) -> Speller<'a> {
        Box::new(move |row, text| match std::str::from_utf8(value(row)) {
            Ok(plain) if !plain.contains(char::is_control) => text.push_str(plain),
            _ => value(row).iter().for_each(|byte| _ = write!(text, "{byte:02x}")),
        })
    }
    let dates = |per_day: i64| {
        let ticks = integers(array);
        shown(move |row| Some(Moment::from_ticks(ticks[row] as i64, per_day)))
    };
    macro_rules! decimals {
        ($kind:ty) => {
            shown(|row| {
                let text = array.as_primitive::<$kind>().value_as_string(row);
                Some(
                    text.split_once('.')
                        .filter(|(_, places)| places.bytes().all(|digit| digit == b'0'))
                        .map_or(&*text, |(whole, _)| whole)
                        .to_owned(),
                )
            })
        };
    }
    Ok(match array.data_type() {
        DataType::Null => Box::new(|_, _| {}),
        DataType::Boolean => shown(|row| Some(array.as_boolean().value(row))),
        DataType::Float16 => {
            shown(|row| Some(array.as_primitive::<Float16Type>().value(row)).filter(|value| !value.is_nan()))
        }
        DataType::Float32 => {
            shown(|row| Some(array.as_primitive::<Float32Type>().value(row)).filter(|value| !value.is_nan()))
        }
        DataType::Float64 => {
            shown(|row| Some(array.as_primitive::<Float64Type>().value(row)).filter(|value| !value.is_nan()))
        }
        DataType::Decimal32(..) => decimals!(Decimal32Type),
        DataType::Decimal64(..) => decimals!(Decimal64Type),
        DataType::Decimal128(..) => decimals!(Decimal128Type),
        DataType::Decimal256(..) => decimals!(Decimal256Type),
        DataType::Binary => bytes(|row| array.as_binary::<i32>().value(row)),
        DataType::LargeBinary => bytes(|row| array.as_binary::<i64>().value(row)),
        DataType::BinaryView => bytes(|row| array.as_binary_view().value(row)),
        DataType::FixedSizeBinary(_) => bytes(|row| array.as_fixed_size_binary().value(row)),
        DataType::Date32 => dates(1),
        DataType::Date64 | DataType::Timestamp(TimeUnit::Millisecond, _) => dates(86_400_000),
        DataType::Timestamp(TimeUnit::Second, _) => dates(86_400),
        DataType::Timestamp(TimeUnit::Microsecond, _) => dates(86_400_000_000),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => dates(86_400_000_000_000),
        kind if has_text(kind) => {
            let (values, is_unsigned) = (integers(array), *kind == DataType::UInt64);
            Box::new(move |row, text| {
                let mut buffer = itoa::Buffer::new();
                text.push_str(if is_unsigned {
                    buffer.format(values[row])
                } else {
                    buffer.format(values[row] as i64)
                });
            })
        }
        _ => fail!(
            "a column in use holds lists or records, not single values; choose another with --source, --target or --weight, or flatten it first"
        ),
    })
}

/// A column of weights.
pub(super) enum Weights<'a> {
    /// `None` where a value is missing.
    Floats(Vec<Option<f64>>),
    Integers(Vec<Option<i128>>),
    Texts(Vec<&'a str>),
}

impl<'a> Weights<'a> {
    pub(super) fn of(array: &'a dyn Array, buffer: &'a mut Texts) -> Parsed<Self> {
        Ok(match (array.data_type(), ids_of(array.data_type())) {
            (DataType::Float64, _) => {
                let values = array.as_primitive::<Float64Type>().iter();
                Self::Floats(values.map(|value| value.filter(|value| !value.is_nan())).collect())
            }
            (_, Ids::Text) => Self::Texts(texts(array, buffer)?),
            (_, ids) => {
                let values = integers(array).into_iter().enumerate();
                Self::Integers(
                    values.map(|(row, bits)| array.is_valid(row).then(|| ids.value(bits))).collect(),
                )
            }
        })
    }

    #[inline]
    pub(super) fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Floats(values) => values[row].is_none(),
            Self::Integers(values) => values[row].is_none(),
            Self::Texts(values) => crate::raw::is_missing(values[row].trim()),
        }
    }
}

/// A whole weight, or the usual error if it is negative.
#[inline]
pub(super) fn whole(value: i128) -> lexbase::Result<Decimal> {
    u64::try_from(value).map_or_else(|_| value.to_string().parse(), |value| Ok(value.into()))
}
