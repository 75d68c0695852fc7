//! Splits delimited text into rows and fields, and detects the separator.

use std::borrow::Cow;

use super::is_number;
use crate::error::{Parsed, fail};
use crate::formats::detect::floor_boundary;
use crate::limits;

/// What a spreadsheet shows for a formula that failed.
pub(super) const SPREADSHEET_ERRORS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// What stands between fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    Byte(u8),
}

impl Separator {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blanks => "spaces or tabs",
            Self::Byte(b'\t') => "tabs",
            Self::Byte(b',') => "commas",
            Self::Byte(b';') => "semicolons",
            Self::Byte(_) => "bars",
        }
    }

    /// The separator that splits most of the first rows evenly.
    pub(crate) fn detect(text: &str) -> Self {
        if let Some(&[byte @ (b',' | b';' | b'\t' | b'|'), b'\r' | b'\n', ..]) =
            text.as_bytes().strip_prefix(b"sep=")
        {
            return Self::Byte(byte);
        }
        let sample = |separator| {
            Rows::new(text, separator).sample(100).into_iter().map(|row| row.fields).collect::<Vec<_>>()
        };
        let words = sample(Self::Blanks);
        let all = |test: &dyn Fn(&[Cow<str>]) -> bool| words.iter().all(|row| test(row));
        let has_attributes = |row: &[Cow<str>]| row.len() == 3 && row[2].starts_with('{');
        // `a b 0,5` has a decimal comma, not a separator.
        let only_decimal_commas = |row: &[Cow<str>]| {
            row.iter().enumerate().all(|(at, word)| {
                !word.contains(',') || at >= 2 && is_number(word) && row.len() == words[0].len()
            })
        };
        let all_numbers = all(&|row| {
            row.len() >= 2 && row.len() == words[0].len() && row.iter().all(|word| is_number(word))
        });
        if all(&has_attributes) || all_numbers && all(&only_decimal_commas) {
            return Self::Blanks;
        }
        // Rows that split at all, then rows that split alike.
        let score = |rows: &[Vec<Cow<str>>]| {
            let splits = |row: &&Vec<Cow<str>>| row.iter().filter(|field| !field.is_empty()).count() >= 2;
            let widths: Vec<_> = rows.iter().filter(splits).map(Vec::len).collect();
            (
                widths.len(),
                widths.iter().map(|width| widths.iter().filter(|other| *other == width).count()).max(),
            )
        };
        let bytes = b"|,;\t".iter().filter(|&&byte| byte != b',' || !all(&only_decimal_commas));
        let best =
            bytes.map(|&byte| (score(&sample(Self::Byte(byte))), byte)).max_by_key(|&(score, _)| score);
        match best {
            // Tabs and spaces may be mixed; otherwise a separator in most rows wins over spaces in labels.
            Some(((rows, _), b'\t')) if rows < words.len() && score(&words).1 == Some(words.len()) => {
                Self::Blanks
            }
            Some(((rows, _), byte))
                if rows > 0 && (2 * rows >= words.len().min(score(&words).0) || rows >= 50) =>
            {
                Self::Byte(byte)
            }
            _ => Self::Blanks,
        }
    }
}

/// What to make of a line that starts with `#` and a word, which may be a hashtag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hashes {
    Comments,
    /// Data if it has this many fields, else a comment.
    DataOfWidth(usize),
    Data,
}

/// A row that was kept.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    /// The text from the row's start to the file's end.
    pub(crate) onward: &'a str,
    pub(crate) fields: Vec<Cow<'a, str>>,
}

/// A cursor over the rows that are neither empty nor comments.
#[derive(Clone, Debug)]
pub(crate) struct Rows<'a> {
    pub(crate) rest: &'a str,
    pub(super) separator: Separator,
    pub(crate) hashes: Hashes,
    /// The current row's fields, without padding or quotes.
    pub(crate) fields: Vec<Cow<'a, str>>,
    /// The most fields that a row may have.
    pub(crate) widest: usize,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, separator, hashes: Hashes::Data, fields: Vec::new(), widest: limits::COLUMNS }
    }

    pub(crate) fn separator(&self) -> Separator {
        self.separator
    }

    /// Up to `count` rows from here, fewer if they are long or one is faulty.
    pub(crate) fn sample(&self, count: usize) -> Vec<Row<'a>> {
        let head = &self.rest[..floor_boundary(self.rest, 1 << 20)];
        let head =
            head.rfind('\n').filter(|_| head.len() < self.rest.len()).map_or(head, |end| &head[..=end]);
        let mut rows = Self { rest: head, ..self.clone() };
        let next = || {
            let offset = rows.next_row().ok()??.as_ptr().addr() - head.as_ptr().addr();
            Some(Row { onward: &self.rest[offset..], fields: rows.fields.clone() })
        };
        std::iter::from_fn(next).take(count).collect()
    }

    /// Moves to the next row, and returns the text from its start on.
    pub(crate) fn next_row(&mut self) -> Parsed<Option<&'a str>> {
        while !self.rest.is_empty() {
            if let Some(row) = self.next_line()? {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// Like [`Self::next_row`], but gives `None` for a line that is no row.
    #[inline]
    pub(crate) fn next_line(&mut self) -> Parsed<Option<&'a str>> {
        let row = self.rest;
        let start = row.trim_start_matches([' ', '\t']).as_bytes();
        let is_comment = match start {
            [b'%', ..] | [b'/', b'/', b' ', ..] | [b'#'] => true,
            [b'#', ..] if SPREADSHEET_ERRORS.iter().any(|error| start.starts_with(error.as_bytes())) => false,
            [b'#', next, ..] => {
                self.hashes == Hashes::Comments
                    || !(next.is_ascii_alphanumeric() || *next > 127 || b"_,;".contains(next))
            }
            _ => false,
        };
        let outcome = if is_comment { Ok(()) } else { self.split() };
        let is_other_width = matches!(self.hashes, Hashes::DataOfWidth(width) if width != self.fields.len());
        if is_comment
            || start.starts_with(b"#") && (outcome.is_err() || is_other_width || self.fields.len() < 2)
        {
            self.rest = &row[memchr::memchr(b'\n', row.as_bytes()).map_or(row.len(), |end| end + 1)..];
            return Ok(None);
        }
        outcome?;
        Ok(self.fields.iter().any(|field| !field.is_empty()).then_some(row))
    }

    fn split(&mut self) -> Parsed<()> {
        let row = self.rest;
        self.fields.clear();
        loop {
            let field = match self.separator {
                Separator::Blanks => self.word()?,
                Separator::Byte(byte) => Some(self.cell(byte)?),
            };
            self.fields.extend(field);
            if self.fields.len() > self.widest {
                fail!(at row, "the row has more than the limit of {} fields; check the format", self.widest);
            }
            let next = self.rest.as_bytes().first().copied();
            self.rest = self.rest.get(1..).unwrap_or(self.rest);
            if matches!(next, None | Some(b'\n')) {
                return Ok(());
            }
        }
    }

    fn take_until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.bytes().position(ends).unwrap_or(self.rest.len()));
        taken
    }

    /// A field between blanks. It stops before the blank or line end that follows.
    #[inline]
    fn word(&mut self) -> Parsed<Option<Cow<'a, str>>> {
        self.take_until(|byte| byte > b' ' || byte == b'\n');
        let is_extra = self.fields.len() >= 2;
        let quoted = match self.rest.as_bytes().first() {
            Some(b'#') if is_extra => {
                self.take_until(|byte| byte == b'\n');
                return Ok(None);
            }
            // NetworkX writes an edge's attributes as a dictionary.
            Some(b'{') if is_extra => {
                return Ok(Some(self.take_until(|byte| byte == b'\n').trim_end().into()));
            }
            Some(b'"') => self.quoted(b'"', b' ')?,
            Some(b'\'') => self.quoted(b'\'', b' ').unwrap_or(None),
            _ => None,
        };
        Ok(quoted
            .or_else(|| Some(unpadded(self.take_until(|byte| byte <= b' ')).into()))
            .filter(|word| !word.is_empty()))
    }

    /// A field up to `separator`. It stops before that or the line end.
    #[inline]
    fn cell(&mut self, separator: u8) -> Parsed<Cow<'a, str>> {
        self.take_until(|byte| byte != b' ');
        let quoted = if self.rest.starts_with('"') { self.quoted(b'"', separator)? } else { None };
        Ok(quoted
            .unwrap_or_else(|| unpadded(self.take_until(|byte| byte == separator || byte == b'\n')).into()))
    }

    /// A field in quotes, in which a doubled quote is one. If text follows the closing quote, the
    /// quotes are part of a plain field, and this takes nothing.
    fn quoted(&mut self, quote: u8, separator: u8) -> Parsed<Option<Cow<'a, str>>> {
        let bytes = self.rest.as_bytes();
        let stop = if separator == b' ' { b'\n' } else { quote };
        let (mut end, mut doubled) = (1, false);
        loop {
            match memchr::memchr2(quote, stop, &bytes[end..]).filter(|&length| bytes[end + length] == quote) {
                Some(length) => end += length,
                None => {
                    fail!(at self.rest, "a quote is never closed; the file is cut off, or the quote should be doubled")
                }
            }
            if bytes.get(end + 1) != Some(&quote) {
                break;
            }
            (end, doubled) = (end + 2, true);
        }
        let (inside, after) = (unpadded(&self.rest[1..end]), &self.rest[end + 1..]);
        let after = if separator == b' ' { after } else { after.trim_start_matches([' ', '\r']) };
        if after
            .bytes()
            .next()
            .is_some_and(|next| next != separator && next != b'\n' && !(separator == b' ' && next <= b' '))
        {
            return Ok(None);
        }
        self.rest = after;
        let mark = char::from(quote);
        Ok(Some(if doubled {
            inside.replace(&format!("{mark}{mark}"), &mark.to_string()).into()
        } else {
            inside.into()
        }))
    }
}

#[inline]
fn unpadded(field: &str) -> &str {
    match field.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => field,
        _ => field.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c)),
    }
}
