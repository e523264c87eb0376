//! Which texts a run measures.

use suffixlab_corpus::{Entry, Input, Store, sha256};

use crate::{Experiment, HarnessError, Profile};

/// The texts that a run measures.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// Catalogue files.
    pub entries: Vec<&'static Entry>,
    /// The user's own texts, with distinct names.
    ///
    /// If this or `entries` has any, every experiment measures just those. Otherwise each takes
    /// its own files from the catalogue.
    pub own: Vec<Input>,
}

/// What a run knows of an input, apart from its text.
pub(crate) struct Source {
    pub name: String,
    pub origin: &'static str,
    pub symbols: usize,
    pub sha256: String,
    /// The catalogue entry, if it is there only for the experiments that take it.
    pub default_of: Option<&'static Entry>,
}

impl Source {
    pub fn is_for(&self, experiment: &Experiment, profile: Profile) -> bool {
        self.default_of.is_none_or(|entry| (experiment.takes)(entry, profile))
    }
}

impl Inputs {
    /// Obtains the inputs and their texts. `is_default` says which catalogue files some
    /// experiment takes.
    pub(crate) fn obtain(
        self,
        is_default: impl Fn(&Entry) -> bool,
        mut store: Store,
        notes: &mut dyn FnMut(String),
    ) -> Result<(Vec<Source>, Vec<Vec<u8>>), HarnessError> {
        let describe = |Input { name, origin, bytes, .. }, default_of| {
            let (origin, symbols, sha256) = (origin.name(), bytes.len(), sha256(&bytes));
            (Source { name, origin, symbols, sha256, default_of }, bytes)
        };
        let by_default = self.entries.is_empty() && self.own.is_empty();
        let is_named =
            |entry: &Entry| self.entries.iter().any(|named| named.name() == entry.name());
        let mut obtained = Vec::new();
        for entry in
            Entry::all().iter().filter(|entry| is_named(entry) || (by_default && is_default(entry)))
        {
            obtained.push(describe(store.obtain(entry, notes)?, by_default.then_some(entry)));
        }
        obtained.extend(self.own.into_iter().map(|input| describe(input, None)));
        Ok(obtained.into_iter().unzip())
    }
}
