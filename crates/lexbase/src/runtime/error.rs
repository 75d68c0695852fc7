//! The library's one error type.

/// The result of a fallible call in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is not valid. The text names it and the remedy.
    #[error("{0}")]
    Invalid(String),
    /// The work would pass a size limit. The text names the limit.
    #[error("{0}")]
    TooLarge(String),
    /// A certificate does not hold. The text starts with the condition that fails.
    #[error("{0}")]
    Rejected(String),
    /// A set function is not of the kind that it declares.
    #[error("{message}")]
    #[non_exhaustive]
    WrongKind {
        /// One of two sets that show it, ascending.
        first: Vec<u32>,
        /// The other.
        second: Vec<u32>,
        /// The sets, their values and the remedy.
        message: String,
    },
    /// The progress hook asked to stop before there was a result.
    #[error("cancelled")]
    Cancelled,
}

/// Returns early with a formatted [`Error::Invalid`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if $condition {
        } else {
            return Err($crate::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
