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
        /// What the builder needs, and what the text has instead.
        reason: String,
    },
    /// The builder accepted the text, but failed while it worked.
    #[error("{builder} failed: {reason}")]
    Failed {
        /// The builder's name.
        builder: &'static str,
        /// What went wrong.
        reason: String,
    },
}

/// A method of building a text's suffix and LCP arrays from scratch.
///
/// An implementation needs only a name and [`sort`](Self::sort). The other methods then add the LCP
/// array in O(n) time.
///
/// ```
/// use suffixlab_builders::{BuildError, Builder, Libsais};
/// use suffixlab_esa::Text;
///
/// struct Naive;
/// impl Builder for Naive {
///     fn name(&self) -> &'static str {
///         "naive"
///     }
///     fn sort(&self, text: &Text, sa: &mut Vec<u32>, codes: &mut Vec<u32>) -> Result<(), BuildError> {
///         codes.clear();
///         text.append_codes_to(codes);
///         *sa = (0..=text.len() as u32).collect();
///         sa.sort_by_key(|&position| &codes[position as usize..]);
///         Ok(())
///     }
/// }
/// let text = Text::from_bytes(b"banana")?;
/// assert_eq!(Naive.build(&text)?, Libsais.build(&text)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Builder: Send + Sync {
    /// The name that the command line and the results use.
    fn name(&self) -> &'static str;

    /// Fills `sa` with the suffix array of `text`, including the sentinel's row.
    ///
    /// `scratch` is working memory. Both vectors may come with any length and content, and a
    /// builder reuses their memory where it can.
    fn sort(
        &self,
        text: &Text,
        sa: &mut Vec<u32>,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError>;

    /// Fills `esa` with the suffix and LCP arrays of `text`. It reuses the memory of `esa` and
    /// `scratch` where it can, which saves allocations when many texts are built in turn.
    ///
    /// After an error, `esa` is empty.
    ///
    /// ```
    /// use suffixlab_builders::{Builder, Libsais};
    /// use suffixlab_esa::{Esa, Text};
    ///
    /// let (mut esa, mut scratch) = (Esa::default(), Vec::new());
    /// for word in ["mississippi", "banana"] {
    ///     Libsais.build_into(&Text::from_bytes(word.as_bytes())?, &mut esa, &mut scratch)?;
    /// }
    /// assert_eq!(esa.lcp(), [0, 0, 1, 3, 0, 0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn build_into(
        &self,
        text: &Text,
        esa: &mut Esa,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError> {
        sort_then_lcp(self, text, esa, scratch)
    }

    /// Builds the suffix and LCP arrays of `text`. They take 8 bytes a symbol.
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
