//! Why a request was refused.

use std::{fmt, io};

use suffixlab_system::WrongUsage;

/// The result of a request to an index.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused. Its message names the file, the line and the cause, as far as they
/// are known.
#[derive(Debug)]
pub struct Error(anyhow::Error);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The arguments do not go together, whatever the files hold.
    Usage,
    /// The system could not open, read or write a file.
    Io(io::ErrorKind),
    /// An input is malformed, does not fit the index, or needs more memory than there is.
    Refused,
}

impl Error {
    pub(crate) fn new(error: impl Into<anyhow::Error>) -> Self {
        Self(error.into())
    }

    /// The kind of this error.
    pub fn kind(&self) -> ErrorKind {
        let is_of_system = |error: &&io::Error| error.get_ref().is_none();
        match self.0.downcast_ref().filter(is_of_system) {
            Some(error) => ErrorKind::Io(error.kind()),
            None if self.0.is::<WrongUsage>() => ErrorKind::Usage,
            None => ErrorKind::Refused,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}

/// Runs `work`, whose errors gather their context on the way up, for a public function.
pub fn public<T>(work: impl FnOnce() -> anyhow::Result<T>) -> Result<T> {
    work().map_err(Error)
}
