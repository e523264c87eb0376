//! A run in parts, for several machines: splitting it, what each part stores, and joining them.

mod folder;
mod manifest;
mod merge;
mod split;

use std::fmt;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub(crate) use folder::ShardFolder;
pub(crate) use manifest::{Manifest, RunSettings};
pub use merge::{Merged, merge, merge_partial};
pub(crate) use split::Split;

/// The folder, in a run's output folder, that holds a folder for each shard.
const SHARDS: &str = "shards";

/// Part K of the N parts of a run, written `K/N`. K is from 1 to N.
///
/// ```
/// use suffixlab_harness::Shard;
///
/// let shard: Shard = "2/8".parse()?;
/// assert!(shard.folder("out".as_ref()).ends_with("shards/2-of-8"));
/// assert!("0/8".parse::<Shard>().is_err());
/// # Ok::<(), suffixlab_harness::ShardError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u32,
    count: NonZeroU32,
}

/// Text that is not a [`Shard`].
#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a shard: write K/N, with K from 1 to N, as in 2/8")]
pub struct ShardError(String);

impl Shard {
    /// Where this shard of a run into `out` keeps its files: `out/shards/K-of-N`.
    pub fn folder(self, out: &Path) -> PathBuf {
        Self::parent_folder(out).join(format!("{}-of-{}", self.number, self.count))
    }

    /// The folder that holds every shard of a run into `out`.
    pub fn parent_folder(out: &Path) -> PathBuf {
        out.join(SHARDS)
    }

    /// The shard that a folder is named after.
    fn of_folder(folder: &Path) -> Option<Self> {
        folder.file_name()?.to_str()?.replacen("-of-", "/", 1).parse().ok()
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let parse = || {
            let (number, count) = text.split_once('/')?;
            let shard = Self { number: number.parse().ok()?, count: count.parse().ok()? };
            (1..=shard.count.get()).contains(&shard.number).then_some(shard)
        };
        parse().ok_or_else(|| ShardError(text.into()))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = ShardError;

    fn try_from(text: String) -> Result<Self, ShardError> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

/// The first few of `names`, and how many more there are.
fn some_of(names: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const SHOWN: usize = 4;
    let mut names = names.into_iter();
    let shown = Vec::from_iter(names.by_ref().take(SHOWN).map(|name| name.to_string())).join("; ");
    match names.count() {
        0 => shown,
        more => format!("{shown}; and {more} more"),
    }
}
