//! Files to labelled [`lexbase`] graphs, and results to files.
//!
//! [`read`] detects the format and applies the reading rules of `docs/formats.md`. Whatever it
//! drops or guesses is listed in [`Dataset::notices`].

mod attributed;
mod bytes;
mod decode;
mod error;
mod formats;
mod labels;
mod limits;
mod options;
mod output;
mod raw;
mod read;
mod repeats;
mod rules;
mod sheets;
mod suspects;
mod vertex_weights;

pub use bytes::Bytes;
pub use error::{Error, Result};
pub use labels::Labels;
pub use options::{Format, ReadOptions, VertexWeights};
pub use output::{Cell, OutputFormat, PendingFile, Rows, Table, WriteOptions};
pub use read::{Dataset, read, read_bytes};
