//! From the text of a VCF file to the changed records.

use std::num::NonZeroUsize;

use suffixlab_dynbwt::{Collection, Position, Record, RecordId, Region};
use suffixlab_variants::{Consensus, Selection, UnknownChrom, Variants};

pub const HEADINGS: &str = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";

/// Records named `r0`, `r1` and so on.
pub fn collection(records: &[impl AsRef<[u8]>]) -> Collection {
    let records = records.iter().enumerate();
    let records = records.map(|(k, letters)| Record::sequence(format!("r{k}"), letters.as_ref()));
    Collection::new(records.collect()).unwrap()
}

/// A selection in which `""` and 0 stand for none.
pub fn selection(sample: &str, haplotype: usize) -> Selection {
    let sample = Some(sample.to_owned()).filter(|name| !name.is_empty());
    Selection { sample, haplotype: NonZeroUsize::new(haplotype) }
}

/// The consensus of `vcf`, or the message that refuses it.
pub fn consensus(
    collection: &Collection,
    vcf: impl AsRef<[u8]>,
    selection: &Selection,
) -> Result<Consensus, String> {
    let variants = Variants::read(vcf.as_ref(), selection, usize::MAX);
    let variants = variants.map_err(|error| error.to_string())?;
    let consensus = Consensus::new(&variants, collection, UnknownChrom::Refuse);
    let consensus = consensus.map_err(|error| error.to_string());

    // Checking during the update must come to the same.
    let (mut at_once, mut in_two_steps) = (collection.clone(), collection.clone());
    let applied = Consensus::apply(&variants, &mut at_once, UnknownChrom::Refuse);
    let changes = consensus.clone().map(|consensus| consensus.changes);
    assert_eq!(applied.map(|(it, _)| it.changes).map_err(|error| error.to_string()), changes);
    in_two_steps.apply(&changes.unwrap_or_default()).unwrap();
    assert_eq!(at_once.last_column(), in_two_steps.last_column());
    consensus
}

/// The records after the changes of `consensus`.
pub fn changed(mut collection: Collection, consensus: &Consensus) -> Vec<String> {
    collection.apply(&consensus.changes).unwrap();
    let records = collection.records().enumerate();
    let whole = |k, length| Region { record: RecordId(k), at: Position(0), length };
    let letters = records.map(|(k, record)| collection.extract(whole(k, record.len())).unwrap());
    letters.map(|letters| String::from_utf8(letters).unwrap()).collect()
}

/// The one record `letters` after `vcf`, or the message that refuses it.
pub fn applied(
    letters: &str,
    vcf: impl AsRef<[u8]>,
    selection: &Selection,
) -> Result<String, String> {
    let collection = collection(&[letters]);
    let consensus = consensus(&collection, vcf, selection)?;
    Ok(changed(collection, &consensus).remove(0))
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, cause: &str) {
    let message = result.unwrap_err();
    assert!(message.contains(cause), "{message}");
}
