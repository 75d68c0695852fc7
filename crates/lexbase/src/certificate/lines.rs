//! Reads the lines of a certificate, strictly.

use std::str::FromStr;

use ethnum::U256;

use crate::{Control, Error, Result};

/// Rejects the certificate unless the condition holds. The text starts with the condition's name.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Error::Rejected(format!($($message)+)));
        }
    };
}
pub(super) use ensure;

pub(super) struct Lines<'a> {
    rest: &'a [u8],
    taken: usize,
    bytes: usize,
    pub(super) control: Control<'a>,
}

/// What follows the first word of a line; each field has one space before it.
pub(super) struct Line<'a> {
    rest: &'a [u8],
    position: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a [u8], control: Control<'a>) -> Self {
        Self {
            rest: text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text),
            taken: 0,
            bytes: text.len(),
            control,
        }
    }

    /// Reports progress at first and then every few thousand lines, and fails if the work is cancelled.
    pub(super) fn poll(&self) -> Result<()> {
        if self.taken > 16 && !self.taken.is_multiple_of(4096) {
            return Ok(());
        }
        self.control.report("checking the certificate", self.bytes - self.rest.len(), Some(self.bytes))
    }

    pub(super) fn starts_with(&self, word: &str) -> bool {
        self.rest.starts_with(word.as_bytes())
    }

    /// Rejects a certificate whose last line is not `end`, before any other condition trips on that.
    pub(super) fn check_whole(&self) -> Result<()> {
        let whole = self.rest.trim_ascii_end().ends_with(b"\nend");
        ensure!(
            whole,
            "format: the certificate is cut off or has text after its end; the last line must be `end`"
        );
        Ok(())
    }

    /// The next line, if its first word is `word`.
    #[inline]
    pub(super) fn take(&mut self, word: &str) -> Option<Line<'a>> {
        let after = self.rest.strip_prefix(word.as_bytes())?;
        if !matches!(after.first(), None | Some(b' ' | b'\r' | b'\n')) {
            return None;
        }
        let end = after.iter().position(|&byte| byte == b'\n').unwrap_or(after.len());
        self.rest = after.get(end + 1..).unwrap_or_default();
        self.taken += 1;
        Some(Line { rest: after[..end].strip_suffix(b"\r").unwrap_or(&after[..end]), position: self.taken })
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<Line<'a>> {
        let line = self.take(word);
        line.ok_or_else(|| {
            Error::Rejected(format!("format: line {} should start with `{word}`", self.taken + 1))
        })
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        self.expect("end")?.finish()?;
        ensure!(
            self.rest.trim_ascii().is_empty(),
            "format: there is text after line {}, the end",
            self.taken
        );
        Ok(())
    }
}

impl<'a> Line<'a> {
    pub(super) fn position(&self) -> usize {
        self.position
    }

    pub(super) fn malformed(&self, wanted: &str) -> Error {
        Error::Rejected(format!("format: line {} should have {wanted}", self.position))
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn finish(&self) -> Result<()> {
        if self.is_done() { Ok(()) } else { Err(self.malformed("fewer fields")) }
    }

    /// All that is left, as one field.
    pub(super) fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.rest).get(1..).unwrap_or_default()
    }

    fn field(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let field;
        (field, self.rest) = rest.split_at(rest.iter().position(|&byte| byte == b' ').unwrap_or(rest.len()));
        field
    }

    pub(super) fn parse<T: FromStr>(&mut self) -> Result<T> {
        let parsed = std::str::from_utf8(self.field()).ok().and_then(|text| text.parse().ok());
        parsed.ok_or_else(|| self.malformed("another whole number"))
    }

    /// A non-negative whole number that fits in `T`.
    #[inline]
    pub(super) fn number<T: TryFrom<U256>>(&mut self) -> Result<T> {
        let (mut short, mut end) = (0u64, 1);
        while let Some(digit @ b'0'..=b'9') = self.rest.get(end) {
            (short, end) = (short.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), end + 1);
        }
        let value = match (end - 1, self.rest.get(end)) {
            (1..=19, None | Some(b' ')) => {
                self.rest = &self.rest[end..];
                Some(short.into())
            }
            (20.., None | Some(b' ')) => {
                std::str::from_utf8(self.field()).ok().and_then(|text| text.parse().ok())
            }
            _ => None::<U256>,
        };
        value
            .and_then(|value| T::try_from(value).ok())
            .ok_or_else(|| self.malformed("another whole number in range"))
    }

    /// A positive-denominator fraction `p q`, both below 2^126.
    pub(super) fn fraction(&mut self) -> Result<(u128, u128)> {
        let (p, q): (u128, u128) = (self.number()?, self.number()?);
        if q == 0 || (p | q) >> 126 != 0 {
            return Err(self.malformed("a fraction of numbers below 2^126 with a positive denominator"));
        }
        Ok((p, q))
    }

    /// A vertex by the certificate's number.
    #[inline]
    pub(super) fn vertex(&mut self, declared: &[u32]) -> Result<u32> {
        let number: usize = self.number()?;
        declared.get(number).copied().ok_or_else(|| self.malformed("the number of a declared vertex"))
    }
}
