//! Binary tables. Each is rendered as tab-separated text, so that one reader decides about headers,
//! columns and weights, and a row's number is its line.

#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::{Parsed, fail};
use crate::{Format, ReadOptions, limits};

/// The format, if the bytes are a binary table.
pub(crate) fn detect(bytes: &[u8]) -> Option<Format> {
    match bytes {
        [b'P', b'A', b'R', b'1', ..]
            if bytes.ends_with(b"PAR1") || bytes.iter().take(64).any(|&byte| byte < 8) =>
        {
            Some(Format::Parquet)
        }
        // Any other archive has been unpacked.
        [b'P', b'K', 3, 4, ..] => Some(Format::Xlsx),
        _ => None,
    }
}

pub(crate) fn render(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<String> {
    let mut text = Text { text: String::new(), most: limits::unpacked_bytes(bytes.len()) };
    // These libraries panic on some damaged files.
    let outcome = catch_unwind(AssertUnwindSafe(|| match format {
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::render(bytes, &mut text),
        #[cfg(feature = "xlsx")]
        Format::Xlsx => xlsx::render(bytes, options.sheet.as_deref(), &mut text, notices),
        _ => {
            _ = (options, notices, &mut text);
            fail!("this build has no reader for {}; save the table as CSV", format.title())
        }
    }));
    outcome.unwrap_or_else(|_| Err(damaged(format, "it contradicts itself")))?;
    Ok(text.text)
}

fn damaged(format: Format, why: impl std::fmt::Display) -> crate::error::Fault {
    let why: String = why.to_string().chars().take(120).collect();
    crate::error::Fault::new(format!(
        "the {} file is cut off or damaged ({why}); export it again",
        format.title()
    ))
}

/// The rendering so far.
#[cfg_attr(not(any(feature = "parquet", feature = "xlsx")), expect(dead_code))]
struct Text {
    text: String,
    most: usize,
}

#[cfg(any(feature = "parquet", feature = "xlsx"))]
impl Text {
    fn number(&mut self, value: impl std::fmt::Display) {
        use std::fmt::Write;
        _ = write!(self.text, "{value}");
    }

    /// In quotes, so that it is never a comment.
    fn label(&mut self, label: &str) {
        self.text.extend(["\"", &label.replace('"', "\"\""), "\""]);
    }

    /// Adds tabs or line ends, within the limit.
    fn skip(&mut self, mark: char, count: usize) -> Parsed<()> {
        if self.text.len() + count > self.most {
            fail!(
                "the table is over {} MiB as text, the limit for its size; save the needed columns as CSV",
                self.most >> 20
            );
        }
        self.text.extend(std::iter::repeat_n(mark, count));
        Ok(())
    }
}
