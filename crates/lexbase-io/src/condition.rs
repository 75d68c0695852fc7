//! The conditions of `--where`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::dates::Moment;
use crate::error::{Parsed, Place, counted, fail, quoted};
use crate::raw::is_missing;

/// A test of one column, such as `score>=400`, `date<2024-02-01` or `kind=wire`.
///
/// The value decides whether cells are compared as numbers, as ISO dates or as text; in quotes it is
/// text. A date without a time stands for its whole day. An empty cell meets only `!=` and `COL=`.
///
/// ```
/// let mut options = lexbase_io::ReadOptions::default();
/// options.conditions.push("score>=400".parse()?);
/// let data = lexbase_io::read_bytes("g.csv", b"from,to,score\na,b,150\nb,c,900\n", &options)?;
/// assert_eq!(data.network().edge_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    column: String,
    operator: Operator,
    text: String,
    value: Value,
}

// A number is never NaN.
impl Eq for Condition {}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Longer spellings come first, and the usual one before its twin.
const OPERATORS: [(&str, Operator); 8] = [
    ("!=", Operator::Unequal),
    ("<>", Operator::Unequal),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("==", Operator::Equal),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Number(f64),
    Date(Moment),
    Truth,
    Text,
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(condition: &str) -> Result<Self, String> {
        let starts = condition.match_indices(['=', '!', '<', '>']).map(|(at, _)| condition.split_at(at));
        let split = starts.filter(|(column, _)| !column.trim().is_empty()).find_map(|(column, rest)| {
            OPERATORS
                .iter()
                .find_map(|&(spelling, operator)| Some((column, operator, rest.strip_prefix(spelling)?)))
        });
        let Some((column, operator, text)) = split.filter(|(.., text)| !text.starts_with(['=', '<', '>']))
        else {
            return Err(format!(
                "{} is no condition; write a column, one of = != < <= > >=, and a value, all in quotes: 'score>=400'",
                quoted(condition)
            ));
        };
        let value = match unquoted(text) {
            (_, true) => Value::Text,
            (text, _) if ["true", "false"].contains(&&*text.to_lowercase()) => Value::Truth,
            (text, _) => number(text)
                .map(Value::Number)
                .or(Moment::parse(text).map(Value::Date))
                .unwrap_or(Value::Text),
        };
        Ok(Self { column: unquoted(column).0.into(), operator, text: unquoted(text).0.into(), value })
    }
}

/// The text without blanks and quotes around it, and whether it had quotes.
fn unquoted(text: &str) -> (&str, bool) {
    let text = text.trim();
    let inside = ['"', '\'', '`'].into_iter().find_map(|mark| text.strip_prefix(mark)?.strip_suffix(mark));
    (inside.unwrap_or(text), inside.is_some())
}

#[inline]
fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A number with a decimal comma, unless the comma may group thousands.
fn with_comma(text: &str) -> Option<f64> {
    let (whole, places) = text.split_once(',')?;
    number(&format!("{whole}.{places}")).filter(|_| places.len() != 3 || whole == "0" || whole.len() > 3)
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spellings = OPERATORS.iter().filter(|&&(_, operator)| operator == self.operator);
        let spelling = spellings.map(|&(spelling, _)| spelling).min_by_key(|spelling| spelling.len());
        write!(f, "{}{}{}", self.column, spelling.unwrap_or_default(), self.text)
    }
}

impl Condition {
    /// The column that it tests.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// Whether a cell meets it. To ask if a word is below a number or a date is an error.
    #[inline]
    pub(crate) fn holds(&self, cell: &str, place: Place) -> Parsed<bool> {
        let order = match self.value {
            Value::Number(value) => number(cell).or_else(|| with_comma(cell)).and_then(|found| {
                // Floats cannot tell long ids apart.
                let whole = || Some(cell.parse::<i128>().ok()?.cmp(&self.text.parse().ok()?));
                Some(found.partial_cmp(&value)?.then_with(|| whole().unwrap_or(Ordering::Equal)))
            }),
            Value::Date(value) => Moment::parse(cell)
                .map(|found| Moment { time: value.time.and(found.time.or(Some(0))), ..found }.cmp(&value)),
            Value::Truth => Some(cell.to_lowercase().cmp(&self.text.to_lowercase())),
            Value::Text => (!cell.is_empty() || self.text.is_empty()).then(|| cell.cmp(&self.text)),
        };
        Ok(match (self.operator, order) {
            (Operator::Equal, order) => order.is_some_and(Ordering::is_eq),
            (Operator::Unequal, order) => order.is_none_or(Ordering::is_ne),
            (Operator::Less, Some(order)) => order.is_lt(),
            (Operator::AtMost, Some(order)) => order.is_le(),
            (Operator::Greater, Some(order)) => order.is_gt(),
            (Operator::AtLeast, Some(order)) => order.is_ge(),
            (_, None) if is_missing(cell) || cell == "-" => false,
            (_, None) => {
                let kind = if matches!(self.value, Value::Date(_)) {
                    "date like 2024-01-31"
                } else {
                    "plain number"
                };
                fail!(at place, "{} is no {kind}, so {} cannot test it; correct it, or put the value in quotes to compare text", quoted(cell), quoted(&self.to_string()))
            }
        })
    }
}

/// The notice for `dropped` rows or edges that failed the conditions.
pub(crate) fn dropped_notice(dropped: usize, kept: usize, noun: &str) -> Option<String> {
    (dropped > 0).then(|| format!("--where kept {kept} of {}", counted(kept + dropped, noun)))
}
