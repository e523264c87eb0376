//! The trait that all builders share.

use suffixlab_esa::{Esa, Text};

/// Why a builder gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// The builder cannot take this kind of text.
    #[error("{builder} cannot take this text: {reason}")]
    Unsupported {
        /// The builder's name.
        builder: &'static str,
        /// What it needs, and what the text has.
        reason: String,
    },
    /// The builder took the text and failed.
    #[error("{builder} failed: {reason}")]
    Failed {
        /// The builder's name.
        builder: &'static str,
        /// What went wrong.
        reason: String,
    },
}

/// A way to build an [`Esa`] from scratch.
///
/// An implementation needs only a name and [`sort`](Self::sort).
pub trait Builder: Send + Sync {
    /// The name that the command line and the results use.
    fn name(&self) -> &'static str;

    /// Makes `sa` the suffix array of `text`, the sentinel's row included.
    ///
    /// Both vectors may come with any length and content, and their memory is reused.
    fn sort(
        &self,
        text: &Text,
        sa: &mut Vec<u32>,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError>;

    /// Makes `esa` the ESA of `text`, reusing its memory and that of `scratch`.
    ///
    /// After an error, `esa` is empty.
    fn build_into(
        &self,
        text: &Text,
        esa: &mut Esa,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError> {
        sort_then_lcp(self, text, esa, scratch)
    }

    /// The ESA of `text`.
    fn build(&self, text: &Text) -> Result<Esa, BuildError> {
        let mut esa = Esa::default();
        self.build_into(text, &mut esa, &mut Vec::new())?;
        Ok(esa)
    }
}

pub(crate) fn sort_then_lcp(
    builder: &(impl Builder + ?Sized),
    text: &Text,
    esa: &mut Esa,
    scratch: &mut Vec<u32>,
) -> Result<(), BuildError> {
    let (mut sa, lcp) = std::mem::take(esa).into_parts();
    builder.sort(text, &mut sa, scratch)?;
    let mut built = Esa::from_parts(sa, lcp);
    built.compute_lcp(text, scratch).map_err(|error| BuildError::Failed {
        builder: builder.name(),
        reason: error.to_string(),
    })?;
    *esa = built;
    Ok(())
}

/// Sizes `sa` for a text of `n` symbols, fills the sentinel's row, and returns the other rows.
pub(crate) fn rows_after_sentinel(sa: &mut Vec<u32>, n: usize) -> &mut [u32] {
    sa.resize(n + 1, 0);
    sa[0] = n as u32;
    &mut sa[1..]
}
