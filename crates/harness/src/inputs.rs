//! Which texts a run measures.

use std::path::PathBuf;

use suffixlab_corpus::{Entry, Input, Store, sha256};

use crate::workspace::Workspace;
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

/// An input, stored for the cells' processes.
pub(crate) struct Stored {
    pub name: String,
    pub origin: &'static str,
    pub symbols: usize,
    pub sha256: String,
    pub path: PathBuf,
    /// The catalogue entry, if it is there only for the experiments that take it.
    default_of: Option<&'static Entry>,
}

impl Stored {
    pub fn is_for(&self, experiment: &Experiment, profile: Profile) -> bool {
        self.default_of.is_none_or(|entry| (experiment.takes)(entry, profile))
    }
}

impl Inputs {
    /// Obtains and stores the inputs. `is_default` says which catalogue files some experiment takes.
    pub(crate) fn store(
        self,
        is_default: impl Fn(&Entry) -> bool,
        mut store: Store,
        workspace: &Workspace,
        notes: &mut dyn FnMut(String),
    ) -> Result<Vec<Stored>, HarnessError> {
        let keep = |input: Input, default_of| -> Result<Stored, HarnessError> {
            let sha256 = sha256(&input.bytes);
            let path = workspace.store(&sha256, &input.bytes)?;
            Ok(Stored {
                name: input.name,
                origin: input.origin.name(),
                symbols: input.bytes.len(),
                sha256,
                path,
                default_of,
            })
        };
        let by_default = self.entries.is_empty() && self.own.is_empty();
        let is_named =
            |entry: &Entry| self.entries.iter().any(|named| named.name() == entry.name());
        let mut stored = Vec::new();
        for entry in
            Entry::all().iter().filter(|entry| is_named(entry) || (by_default && is_default(entry)))
        {
            stored.push(keep(store.obtain(entry, notes)?, by_default.then_some(entry))?);
        }
        for input in self.own {
            stored.push(keep(input, None)?);
        }
        Ok(stored)
    }
}
