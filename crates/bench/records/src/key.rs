//! What tells one cell from another.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Record;

/// The name of a cell: one method on one job of an experiment.
///
/// All the rows of a cell have one key, whatever their round or operation, except that a round may
/// have a seed of its own. [`without_seed`](Self::without_seed) is the same for all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CellKey {
    /// The experiment.
    pub experiment: String,
    /// The input's name.
    pub input: String,
    /// The checksum of the whole input.
    pub input_sha256: String,
    /// The length of the text.
    pub symbols: u64,
    /// The strategy, the kind of edit or the shape of the text.
    pub strategy: String,
    /// The seed.
    pub seed: Option<u64>,
    /// The size that the job was given.
    pub block: Option<u64>,
    /// The method.
    pub method: String,
}

impl CellKey {
    /// The key that all the rounds of this cell share.
    #[must_use]
    pub fn without_seed(self) -> Self {
        Self { seed: None, ..self }
    }
}

impl Record {
    /// The cell that this row belongs to.
    pub fn key(&self) -> CellKey {
        CellKey {
            experiment: self.experiment.clone(),
            input: self.input.clone(),
            input_sha256: self.input_sha256.clone(),
            symbols: self.symbols,
            strategy: self.strategy.clone(),
            seed: self.seed,
            block: self.block,
            method: self.method.clone(),
        }
    }
}

impl fmt::Display for CellKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [&self.experiment, &self.input, &self.strategy, &self.method];
        let named: Vec<&str> =
            parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect();
        let block = self.block.map(|block| format!(", block of {block}"));
        let seed = self.seed.filter(|&seed| seed != 1).map(|seed| format!(", seed {seed}"));
        let details = String::from_iter([block, seed].into_iter().flatten());
        write!(f, "{} ({} symbols{details})", named.join(" "), self.symbols)
    }
}
