//! Checking the keys of a JSON line that its format does not define.
//!
//! Most such keys are remarks, and can be ignored. But the author of `{"chrom":"chr2","at":1}`
//! means a different position from `{"at":1}`, and ignoring `chrom` would change the wrong symbol.
//! So a line with a key of that kind is refused.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

/// The keys of one line that its format does not define, with their values.
pub(crate) type OtherKeys = BTreeMap<String, Value>;

/// The most unknown keys that are remembered. A file with a new key on every line must not fill the
/// memory or the screen.
const MOST_REPORTED: usize = 20;

/// Keys that name a record. A key is put in lower case and stripped of punctuation before it is
/// looked up in this list or the following ones.
const RECORD_KEYS: &str = "chrom chr chromosome chromname contig contigname ctg scaffold record \
    recordname recordid seq seqname seqid sequence sequencename sequenceid rname refname region";

/// Keys that give the symbols which the author expects to find, or wants to write.
const SYMBOL_KEYS: &str = "ref reference refallele refbase refseq expect expected expectedtext old \
    oldtext was from original word text bytes alt altallele";

/// Keys that give a position, or say how positions are counted.
const POSITION_KEYS: &str = "pos pos1 position positions at at1 start end stop offset base based \
    onebased 1based zerobased 0based oneindexed indexbase coordinates coords strand";

/// Keys for remarks. Their value may be a record's name without meaning that the line applies to
/// it.
const REMARK_KEYS: &str = "comment comments note notes description";

/// A key that the format does not define, and that was ignored.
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
    /// Checks the extra `keys` of line number `line`. `known` lists the keys that the format
    /// defines.
    pub fn check(&mut self, keys: OtherKeys, known: &[&str], line: usize) -> Result<(), String> {
        for (name, value) in keys {
            // A table that was saved as JSON has `null` in its empty cells.
            if let Some(objection) =
                self.objection(&name, &value, known).filter(|_| !value.is_null())
            {
                return Err(format!("the key `{}` {objection}", name.escape_debug()));
            }
            if self.unknown.len() < MOST_REPORTED && self.unknown.iter().all(|key| key.name != name)
            {
                self.unknown.push(UnknownKey { name, line });
            }
        }
        Ok(())
    }

    /// Why the key `name` cannot be ignored, as the rest of a sentence, or `None` if it can be.
    fn objection(&self, name: &str, value: &Value, known: &[&str]) -> Option<String> {
        let plain = name.to_ascii_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let is_in = |list: &str| list.split(' ').any(|key| key == plain);
        // A value such as "1" may be a chromosome's name, but is as likely to be a serial number,
        // so it does not count.
        let names_record = value.as_str().is_some_and(|value| {
            self.record_names.contains(value.as_bytes()) && value.parse::<u64>().is_err()
        });
        let objection = if known.contains(&&*plain) {
            return Some(format!("must be written `{plain}`"));
        } else if is_in(RECORD_KEYS) || (names_record && !is_in(REMARK_KEYS)) {
            "names a record, but positions count from 0 in the one text that joins all records"
        } else if is_in(SYMBOL_KEYS) {
            "gives symbols that would be neither checked nor used"
        } else if is_in(POSITION_KEYS) {
            "gives a position, or a way to count positions, that would not be used; positions count from 0"
        } else {
            return None;
        };
        Some(format!("{objection}; take the key out if the line is right without it"))
    }
}
