//! Why there is no grammar, or no text.

use std::io;

use crate::MAX_LEN;
use crate::file::FORMAT;

/// Why a text was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InferError {
    /// The text is longer than [`MAX_LEN`].
    #[error("the text has {len} symbols, and the limit for a grammar is {MAX_LEN}")]
    TooLong {
        /// The text's length.
        len: usize,
    },
}

/// Why a grammar was not expanded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExpandError {
    /// The text is longer than the caller allows.
    #[error(
        "the grammar expands to a length of {len}{}, and the limit is {limit}",
        if *len == u64::MAX { " or more" } else { "" }
    )]
    TooLong {
        /// The text's length, or `u64::MAX` if that does not hold it.
        len: u64,
        /// The caller's limit.
        limit: u64,
    },
}

/// Why a grammar file was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is not JSON of a grammar's shape.
    #[error(r#"{0}; a grammar looks like {{"format":1,"start":[256,256],"rules":[[97,98]]}}"#)]
    Malformed(String),
    /// The file is of another format.
    #[error(
        "unknown format {found}: {}this release reads format {FORMAT}",
        if found.starts_with('"') { "it is a string, and must be a number without quotes; " } else { "" }
    )]
    UnknownFormat {
        /// The value of its `format` field.
        found: String,
    },
    /// A value is neither a byte nor a rule.
    #[error(
        "unknown rule {}: {} has the value {value}, and the number of rules is {rules}",
        value - 256,
        used_in.map_or("the start rule".into(), |rule| format!("rule {rule}"))
    )]
    UnknownRule {
        /// The value.
        value: u64,
        /// The rule whose body has it, unless that is the start rule.
        used_in: Option<usize>,
        /// The number of rules.
        rules: usize,
    },
    /// A rule's expansion holds the rule itself.
    #[error("the rules have a cycle: rule {rule} (value {}) expands to itself", rule + 256)]
    Cycle {
        /// A rule on the cycle.
        rule: usize,
    },
}
