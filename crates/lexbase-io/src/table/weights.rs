//! Reads a column of weights, whose decimal mark only the whole column can tell.

use lexbase::Decimal;
use lexbase::frontend::DecimalList;

use crate::error::{Parsed, Place, fail, quoted};

/// Whether the field is a number with a decimal point or comma.
pub(crate) fn is_number(field: &str) -> bool {
    let starts_well =
        field.trim_start_matches(['+', '-', '.', ',']).starts_with(|c: char| c.is_ascii_digit());
    starts_well && (field.parse::<f64>().is_ok() || field.replace(',', ".").parse::<f64>().is_ok())
}

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
    /// `1.234`, which may be 1234.
    PerhapsPoint,
    /// `1,234`, which may be 1234.
    PerhapsComma,
}

impl Mark {
    #[inline]
    fn of(text: &str) -> Option<Self> {
        let last = text.bytes().rposition(|byte| byte == b'.' || byte == b',')?;
        let is_comma = text.as_bytes()[last] == b',';
        let (before, after) = (&text[..last], &text[last + 1..]);
        let may_group = after.len() == 3
            && (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && !after.contains(['e', 'E']);
        Some(match (is_comma, before.contains(if is_comma { ',' } else { '.' }), may_group) {
            (true, true, _) | (false, false, false) => Self::Point,
            (false, true, _) | (true, false, false) => Self::Comma,
            (false, false, true) => Self::PerhapsPoint,
            (true, false, true) => Self::PerhapsComma,
        })
    }
}

/// The weights of a column, or of a stretch of it.
pub(crate) struct WeightColumn {
    parse: fn(&str) -> Parsed<Decimal>,
    values: DecimalList,
    /// Values that wait for the decimal mark: position, text and row.
    waiting: Vec<(usize, Box<str>, Place)>,
    /// The first row with each [`Mark`].
    marks: [Option<Place>; 4],
}

impl WeightColumn {
    pub(crate) fn new(parse: fn(&str) -> Parsed<Decimal>, room: usize) -> Self {
        Self { parse, values: DecimalList::with_capacity(room), waiting: Vec::new(), marks: [None; 4] }
    }

    /// Adds a value from a column of numbers.
    #[inline]
    pub(crate) fn push_number(&mut self, value: Decimal) {
        self.values.push(value);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, text: &str, row: Place) -> Parsed<()> {
        // A number that parses can teach nothing once the mark is known to be a point, or if it has none.
        if (self.marks[Mark::Point as usize].is_some() || text.bytes().all(|byte| byte != b'.'))
            && let Some(value) = Decimal::from_ascii(text.as_bytes()).ok().filter(|value| !value.is_zero())
        {
            self.values.push(value);
            return Ok(());
        }
        self.push_any(text, row)
    }

    fn push_any(&mut self, text: &str, row: Place) -> Parsed<()> {
        let mark = Mark::of(text);
        if let Some(mark) = mark {
            self.marks[mark as usize].get_or_insert(row);
        }
        let value = match (self.parse)(text) {
            Ok(value) if mark != Some(Mark::PerhapsPoint) => value,
            Err(fault) if mark.is_none() && ungrouped(text, '.', ',').is_none() => {
                return Err(fault.moved_to(row));
            }
            _ => {
                self.waiting.push((self.values.len(), text.into(), row));
                Decimal::default()
            }
        };
        self.values.push(value);
        Ok(())
    }

    /// Appends the next stretch of the column.
    pub(crate) fn append(&mut self, next: Self) {
        let offset = self.values.len();
        self.waiting.extend(next.waiting.into_iter().map(|(at, text, row)| (offset + at, text, row)));
        self.values.append(next.values);
        for (first, later) in self.marks.iter_mut().zip(next.marks) {
            *first = first.or(later);
        }
    }

    /// `semicolons` between the fields are a sign of a decimal comma.
    pub(crate) fn finish(mut self, semicolons: bool, notices: &mut Vec<String>) -> Parsed<DecimalList> {
        let uses_comma = match self.marks {
            [Some(_), Some(row), ..] => {
                fail!(at row, "this weight has a decimal comma, but others have a point; use one decimal mark")
            }
            [Some(_), ..] => false,
            [_, Some(_), ..] => true,
            [_, _, None, Some(_)] if semicolons => true,
            [.., Some(row)] => {
                fail!(at row, "a weight like 1,234 may be over a thousand or near 1; write weights with a decimal point and no grouping")
            }
            [_, _, Some(_), None] if semicolons => {
                notices.push(
                    "read weights like 1.234 with a decimal point; if the point groups thousands, remove it"
                        .into(),
                );
                false
            }
            _ => false,
        };
        if uses_comma {
            notices.push("read weights with a decimal comma".into());
        }
        let (decimal, group) = if uses_comma { (',', '.') } else { ('.', ',') };
        for (at, text, row) in self.waiting {
            let value = match ungrouped(&text, decimal, group) {
                Some(plain) => (self.parse)(&plain),
                None if !uses_comma => (self.parse)(&text),
                None => {
                    fail!(at row, "the weight {} is not a number with a decimal comma; correct it", quoted(&text))
                }
            };
            self.values.set(at, value.map_err(|fault| fault.moved_to(row))?);
        }
        Ok(self.values)
    }
}

/// The number with a decimal point and without the marks that group its thousands, if they do.
fn ungrouped(text: &str, decimal: char, group: char) -> Option<String> {
    let (whole, rest) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<_> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let in_threes = groups[1..].iter().all(|group| group.len() == 3)
        && (groups.len() == 1 || (1..=3).contains(&groups[0].len()));
    Some(format!("{}.{rest}", groups.concat())).filter(|plain| in_threes && plain.parse::<f64>().is_ok())
}
