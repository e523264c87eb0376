//! Inserting and removing texts, and choosing the method: suffix by suffix as in the paper, by
//! merging into the packed index, or by a rebuild.

use suffixlab_fmcore::{PackedIndex, unwind};

use crate::collection::rows_of;
use crate::error::{check_len, sort_error};
use crate::handles::Handles;
use crate::sampled::SampledTree;
use crate::sampled::survey::{self, Survey};
use crate::update::Updater;
use crate::{Policy, SuffixTree, TextId, TreeError};

/// The estimated cost of inserting or removing one suffix in the FM-index. All the costs here are
/// in units of about a nanosecond.
const COST_PER_SUFFIX: usize = 1000;
/// The further cost for each suffix link, of which a suffix inside a repeat follows up to δ.
const COST_PER_SUFFIX_LINK: usize = 200;

/// The cost for each row of the tree when the index is merged and all nodes are sampled again.
const COST_PER_ROW: usize = 40;
/// The cost that a merge has however small the tree is.
const FIXED_COST: usize = 50_000;

impl SuffixTree {
    /// Inserts `text`, and returns its handle.
    ///
    /// The [policy](crate::Options::policy) chooses the method. The paper's algorithm inserts the
    /// suffixes from the shortest to the longest, in O(m δ log n) amortised time for m letters. If
    /// the collection has doubled since δ was chosen, all nodes are sampled again for a new δ.
    ///
    /// ```
    /// let mut tree = suffixlab_fcst::SuffixTree::new();
    /// let first = tree.insert(b"GATTACA")?;
    /// tree.insert(b"TACAT")?;
    /// assert_eq!(tree.count(b"TACA"), 2);
    /// tree.remove(first)?;
    /// assert_eq!(tree.count(b"TACA"), 1);
    /// assert!(tree.remove(first).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        Ok(self.insert_many(&[text])?[0])
    }

    /// Removes a text.
    ///
    /// The [policy](crate::Options::policy) chooses the method. The paper's algorithm removes the
    /// suffixes from the longest to the shortest, in O(m δ log n) amortised time for m letters,
    /// plus one pass over the list of texts. If the collection has halved since δ was chosen, all
    /// nodes are sampled again for a new δ.
    pub fn remove(&mut self, text: TextId) -> Result<(), TreeError> {
        self.remove_many(&[text])
    }

    /// Inserts all of `texts`, and returns their handles. The result is the same as inserting each
    /// in turn, but at most one merge or rebuild is made. A refused request inserts none.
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
        let leaves_for_delta =
            texts.iter().fold(self.leaves_for_delta, |leaves_for_delta, text| {
                leaves += text.len() + 1;
                self.options.leaves_for_delta_after(leaves_for_delta, leaves)
            });
        if self.changes_suffix_by_suffix(texts.iter().map(|text| text.len()), leaves_for_delta) {
            return texts.iter().map(|text| self.insert_suffixes(text)).collect();
        }
        let mut handles = self.collection.handles.clone();
        let ids = texts.iter().map(|_| handles.issue()).collect();
        if self.rebuilds(&texts) {
            self.rebuild(&[], &texts, handles, leaves_for_delta)?;
        } else {
            let index =
                self.packed().with_texts(&texts, self.options.policy.into()).map_err(sort_error)?;
            self.replace_index(index, handles, leaves_for_delta);
        }
        Ok(ids)
    }

    /// Removes all of `texts`. The result is the same as removing each in turn, but at most one
    /// merge or rebuild is made. A refused request removes none.
    pub fn remove_many(&mut self, texts: &[TextId]) -> Result<(), TreeError> {
        let orders = self.collection.handles.orders_of(texts)?;
        let lens = texts.iter().map(|&text| self.collection.text_len(text));
        let (lens, mut leaves) =
            (lens.collect::<Result<Vec<_>, _>>()?, self.collection.row_count());
        let leaves_for_delta = lens.iter().fold(self.leaves_for_delta, |leaves_for_delta, len| {
            leaves -= len + 1;
            self.options.leaves_for_delta_after(leaves_for_delta, leaves)
        });
        if self.changes_suffix_by_suffix(lens.into_iter(), leaves_for_delta) {
            return texts.iter().try_for_each(|&text| self.remove_suffixes(text));
        }
        let mut handles = self.collection.handles.clone();
        handles.remove(&orders);
        if self.rebuilds(&[]) {
            return self.rebuild(&orders, &[], handles, leaves_for_delta);
        }
        let index =
            self.packed().without_texts(&orders, self.options.policy.into()).map_err(sort_error)?;
        self.replace_index(index, handles, leaves_for_delta);
        Ok(())
    }

    /// Whether to insert or remove texts of these lengths by the paper's algorithm. `Auto` assumes
    /// the worst case, in which every suffix lies in a repeat, so that no change costs much more
    /// than a rebuild.
    fn changes_suffix_by_suffix(
        &self,
        lens: impl ExactSizeIterator<Item = usize>,
        leaves_for_delta: usize,
    ) -> bool {
        let cost = |len: usize| {
            (len + 1).saturating_mul(COST_PER_SUFFIX + COST_PER_SUFFIX_LINK * len.min(self.delta()))
        };
        match self.options.policy {
            Policy::Pure => true,
            Policy::Auto => {
                self.options.delta_for(leaves_for_delta) == self.delta()
                    && lens.map(cost).fold(0, usize::saturating_add)
                        <= COST_PER_ROW
                            .saturating_mul(self.collection.row_count())
                            .saturating_add(FIXED_COST)
            }
            _ => lens.len() == 0,
        }
    }

    /// Whether a change that is not made suffix by suffix should rebuild the tree instead of
    /// merging. `added` are the texts that the change inserts.
    fn rebuilds(&self, added: &[&[u8]]) -> bool {
        let mut counts = survey::letter_counts(added);
        for (count, letter) in counts.iter_mut().zip(0..=u8::MAX) {
            *count += self.collection.index.rows_of(letter).len();
        }
        let policy = self.options.policy;
        policy == Policy::Rebuild || (policy == Policy::Auto && !survey::is_faster_than_lcp(counts))
    }

    /// Reads the texts back from the index, and builds a new tree. It leaves out the texts whose
    /// orders are in `removed`, which must ascend, and puts `added` after the others.
    fn rebuild(
        &mut self,
        removed: &[usize],
        added: &[&[u8]],
        handles: Handles,
        leaves_for_delta: usize,
    ) -> Result<(), TreeError> {
        let (index, bounds) = (&self.collection.index, self.collection.index.bounds());
        let mut before = vec![0; bounds.rows()];
        unwind(index.to_plain(), |point, _, letter| before[point.get()] = letter.unwrap_or(0));
        let kept = (0..bounds.texts()).filter(|text| removed.binary_search(text).is_err());
        let kept = kept.map(|text| &before[bounds.start(text).get() + 1..=bounds.end(text).get()]);
        let texts = Vec::from_iter(kept.chain(added.iter().copied()));
        *self = Self::build(&texts, handles, self.options, leaves_for_delta)?;
        Ok(())
    }

    /// Makes this the tree of `index`, with all nodes sampled again.
    fn replace_index(&mut self, index: PackedIndex, handles: Handles, leaves_for_delta: usize) {
        let options = self.options;
        // The old tree is freed before the new one is made.
        *self = Self::default();
        let survey = Survey::take(&index, options.delta_for(leaves_for_delta) / 2);
        *self = Self::assemble(index, survey, handles, options, leaves_for_delta);
    }

    fn insert_suffixes(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        let (leaves, delta) = (self.collection.row_count() + text.len() + 1, self.delta());
        self.leaves_for_delta = self.options.leaves_for_delta_after(self.leaves_for_delta, leaves);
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
        self.leaves_for_delta = self.options.leaves_for_delta_after(self.leaves_for_delta, leaves);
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
