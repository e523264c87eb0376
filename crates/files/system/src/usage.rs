//! The error for a wrong command line, which ends the program with status 2.

/// Arguments that do not go together, in a way that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);
