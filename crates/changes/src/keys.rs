//! Keys that a line has beyond those of its format.
//!
//! Most are notes, and can be passed over. But `{"chrom":"chr2","at":1}` means another place than
//! `{"at":1}`, and passing over that key would change the wrong letter.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

/// The other keys of one line, with their values.
pub(crate) type OtherKeys = BTreeMap<String, Value>;

/// A file with a new key on every line should not fill the memory, or the screen.
const MOST_REPORTED: usize = 20;

/// Keys that name a record, in lower case and without punctuation, as in the next two lists.
const OF_A_RECORD: &str = "chrom chr chromosome chromname contig contigname ctg scaffold record \
    recordname recordid seq seqname seqid sequence sequencename sequenceid rname refname region";

/// Keys that give the letters which are expected, or are to come.
const OF_LETTERS: &str = "ref reference refallele refbase refseq expect expected expectedtext old \
    oldtext was from original word text bytes alt altallele";

/// Keys that give a place, or say how places are counted.
const OF_A_PLACE: &str = "pos pos1 position positions at at1 start end stop offset base based \
    onebased 1based zerobased 0based oneindexed indexbase coordinates coords strand";

/// Keys whose value may mention a record without placing the line in it.
const OF_A_REMARK: &str = "comment comments note notes description";

/// A key that was passed over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownKey {
    /// The key, as the file has it.
    pub name: String,
    /// The first line that has it.
    pub line: usize,
}

/// Refuses the keys that would change what a line means, and remembers the others.
#[derive(Debug, Default)]
pub(crate) struct KeyCheck {
    pub record_names: HashSet<Box<[u8]>>,
    pub unknown: Vec<UnknownKey>,
}

impl KeyCheck {
    /// Checks the keys that `line` has beside the `known` ones.
    pub fn check(&mut self, keys: OtherKeys, known: &[&str], line: usize) -> Result<(), String> {
        for (name, value) in keys {
            // A table that was saved as JSON has `null` in its empty cells.
            if let Some(meaning) = self.meaning(&name, &value, known).filter(|_| !value.is_null()) {
                return Err(format!("the key `{}` {meaning}", name.escape_debug()));
            }
            if self.unknown.len() < MOST_REPORTED && self.unknown.iter().all(|key| key.name != name)
            {
                self.unknown.push(UnknownKey { name, line });
            }
        }
        Ok(())
    }

    fn meaning(&self, name: &str, value: &Value, known: &[&str]) -> Option<String> {
        let plain = name.to_ascii_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let is_in = |list: &str| list.split(' ').any(|key| key == plain);
        // A number in quotes is as likely to be a line's own number as a chromosome's.
        let names_record = value.as_str().is_some_and(|value| {
            self.record_names.contains(value.as_bytes()) && value.parse::<u64>().is_err()
        });
        let meaning = if known.contains(&&*plain) {
            return Some(format!("must be written `{plain}`"));
        } else if is_in(OF_A_RECORD) || (names_record && !is_in(OF_A_REMARK)) {
            "names a record, but positions count from 0 in the one text that joins all records"
        } else if is_in(OF_LETTERS) {
            "gives letters that would be neither checked nor used"
        } else if is_in(OF_A_PLACE) {
            "gives a place, or a way to count places, that would not be used; positions count from 0"
        } else {
            return None;
        };
        Some(format!("{meaning}; take the key out if the line is right without it"))
    }
}
