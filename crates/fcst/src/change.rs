//! Inserting and removing texts, by the paper's algorithm or all at once.

use suffixlab_dynbwt::internal::{PackedIndex, unwind};

use crate::collection::rows_of;
use crate::error::{check_len, unsorted};
use crate::handles::Handles;
use crate::sampled::SampledTree;
use crate::sampled::survey::{self, Survey};
use crate::update::Updater;
use crate::{Policy, SuffixTree, TextId, TreeError};

/// What the ways of changing a tree cost, in about a nanosecond. A suffix that comes or goes by the
/// paper's algorithm changes the index, and inside a repeat it follows δ suffix links a few times.
const SUFFIX: usize = 1000;
const SUFFIX_LINK: usize = 200;

/// A row of a tree that is merged and sampled anew, and what that costs however small the tree is.
const ROW: usize = 40;
const OVERHEAD: usize = 50_000;

impl SuffixTree {
    /// Adds `text`, and returns its handle. The [policy](crate::Options::policy) says how. By the
    /// paper's algorithm, its suffixes go in from right to left, along Weiner links.
    ///
    /// If that doubles the collection since δ was chosen, the nodes are sampled anew for another δ.
    pub fn insert(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        Ok(self.insert_many(&[text])?[0])
    }

    /// Drops a text. The [policy](crate::Options::policy) says how. By the paper's algorithm, its
    /// suffixes go from left to right, along suffix links.
    ///
    /// If that halves the collection since δ was chosen, the nodes are sampled anew for another δ.
    pub fn remove(&mut self, text: TextId) -> Result<(), TreeError> {
        self.remove_many(&[text])
    }

    /// Adds all of `texts` or none, and returns their handles. The tree is the one that inserting
    /// each in turn gives, but a merge or a rebuild is made only once.
    ///
    /// ```
    /// let mut tree = suffixlab_fcst::SuffixTree::new();
    /// let ids = tree.insert_many(&["GATTACA", "TACAT", "CAT"])?;
    /// tree.remove_many(&ids[..2])?;
    /// assert_eq!(tree.collection().row_count(), 4);
    /// # Ok::<(), suffixlab_fcst::TreeError>(())
    /// ```
    pub fn insert_many(&mut self, texts: &[impl AsRef<[u8]>]) -> Result<Vec<TextId>, TreeError> {
        let mut leaves = self.collection.row_count();
        check_len(leaves.saturating_add(rows_of(texts)))?;
        let texts = Vec::from_iter(texts.iter().map(AsRef::as_ref));
        let basis = texts.iter().fold(self.basis, |basis, text| {
            leaves += text.len() + 1;
            self.options.basis_after(basis, leaves)
        });
        if self.goes_by_suffixes(texts.iter().map(|text| text.len()), basis) {
            return texts.iter().map(|text| self.insert_suffixes(text)).collect();
        }
        let mut handles = self.collection.handles.clone();
        let ids = texts.iter().map(|_| handles.issue()).collect();
        if self.rebuilds(&texts) {
            self.rebuild(&[], &texts, handles, basis)?;
        } else {
            let index = self.packed().with_texts(&texts, self.options.policy).map_err(unsorted)?;
            self.replace(index, handles, basis);
        }
        Ok(ids)
    }

    /// Drops all of `texts` or none. The tree is the one that removing each in turn gives, but a
    /// merge or a rebuild is made only once.
    pub fn remove_many(&mut self, texts: &[TextId]) -> Result<(), TreeError> {
        let orders = self.collection.handles.orders_of(texts)?;
        let lens = texts.iter().map(|&text| self.collection.text_len(text));
        let (lens, mut leaves) =
            (lens.collect::<Result<Vec<_>, _>>()?, self.collection.row_count());
        let basis = lens.iter().fold(self.basis, |basis, len| {
            leaves -= len + 1;
            self.options.basis_after(basis, leaves)
        });
        if self.goes_by_suffixes(lens.into_iter(), basis) {
            return texts.iter().try_for_each(|&text| self.remove_suffixes(text));
        }
        let mut handles = self.collection.handles.clone();
        handles.remove(&orders);
        if self.rebuilds(&[]) {
            return self.rebuild(&orders, &[], handles, basis);
        }
        let index = self.packed().without_texts(&orders, self.options.policy).map_err(unsorted)?;
        self.replace(index, handles, basis);
        Ok(())
    }

    /// Whether texts of these lengths come or go by the paper's algorithm. `Auto` reckons with the
    /// worst case, in which each is a repeat, so that no change costs much more than a build.
    fn goes_by_suffixes(&self, lens: impl ExactSizeIterator<Item = usize>, basis: usize) -> bool {
        let cost =
            |len: usize| (len + 1).saturating_mul(SUFFIX + SUFFIX_LINK * len.min(self.delta()));
        match self.options.policy {
            Policy::Pure => true,
            Policy::Auto => {
                self.options.delta_for(basis) == self.delta()
                    && lens.map(cost).fold(0, usize::saturating_add)
                        <= ROW.saturating_mul(self.collection.row_count()).saturating_add(OVERHEAD)
            }
            _ => lens.len() == 0,
        }
    }

    /// Whether a change at once, which brings the `added` texts, builds the whole tree again.
    fn rebuilds(&self, added: &[&[u8]]) -> bool {
        let mut counts = survey::letter_counts(added);
        for (count, letter) in counts.iter_mut().zip(0..=u8::MAX) {
            *count += self.collection.index.rows_of(letter).len();
        }
        let policy = self.options.policy;
        policy == Policy::Rebuild || (policy == Policy::Auto && !survey::suits(counts))
    }

    /// Reads the texts back, and builds the tree without those at the places `removed`, which rise.
    fn rebuild(
        &mut self,
        removed: &[usize],
        added: &[&[u8]],
        handles: Handles,
        basis: usize,
    ) -> Result<(), TreeError> {
        let (index, bounds) = (&self.collection.index, self.collection.index.bounds());
        let mut before = vec![0; bounds.rows()];
        unwind(index.to_plain(), |point, _, letter| before[point] = letter.unwrap_or(0));
        let kept = (0..bounds.texts()).filter(|text| removed.binary_search(text).is_err());
        let kept = kept.map(|text| &before[bounds.start(text) + 1..bounds.end(text) + 1]);
        let texts = Vec::from_iter(kept.chain(added.iter().copied()));
        *self = Self::build(&texts, handles, self.options, basis)?;
        Ok(())
    }

    fn replace(&mut self, index: PackedIndex, handles: Handles, basis: usize) {
        let options = self.options;
        // The old tree is freed before the new one is made.
        *self = Self::default();
        let survey = Survey::take(&index, options.delta_for(basis) / 2);
        *self = Self::assemble(index, survey, handles, options, basis);
    }

    fn insert_suffixes(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        let (leaves, delta) = (self.collection.row_count() + text.len() + 1, self.delta());
        self.basis = self.options.basis_after(self.basis, leaves);
        if self.delta() == delta {
            return self
                .collection
                .insert_followed(text, &mut Updater::new(&mut self.sampled, delta));
        }
        let id = self.collection.insert(text)?;
        self.sample_anew();
        Ok(id)
    }

    fn remove_suffixes(&mut self, text: TextId) -> Result<(), TreeError> {
        let (leaves, delta) =
            (self.collection.row_count() - self.collection.text_len(text)? - 1, self.delta());
        self.basis = self.options.basis_after(self.basis, leaves);
        if self.delta() == delta {
            return self
                .collection
                .remove_followed(text, &mut Updater::new(&mut self.sampled, delta));
        }
        self.collection.remove(text)?;
        self.sample_anew();
        Ok(())
    }

    fn sample_anew(&mut self) {
        self.sampled = SampledTree::default();
        self.sampled = SampledTree::new(self.survey().nodes());
    }
}
