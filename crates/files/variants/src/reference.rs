//! Whether a line fits its record.

use suffixlab_dynbwt::{Position, RecordId, Region};
use suffixlab_formats::Bases;

use crate::error::{ConsensusError, excerpt};
use crate::sequences::Sequences;
use crate::variants::{Allele, Variant, Variants};

/// The kinds of structural variant, which some files give without their angle brackets.
const KINDS: [&[u8]; 7] = [b"BND", b"CNV", b"DEL", b"DUP", b"INS", b"INV", b"TRA"];

/// A variant, and where its `REF` lies in the records.
pub(crate) struct LocatedVariant<'a> {
    pub variant: &'a Variant,
    pub region: Region,
    /// Whether the record is known to be in lower case there.
    pub is_lower_case: bool,
}

/// The region of the `REF` of `variant` in its `record`, which has `len` bases. This checks the
/// position and the kind of allele, but does not compare the bases. A line that changes nothing
/// may stand just outside the record, for a telomere, and then has no region.
pub(crate) fn region_of(
    sequences: &impl Sequences,
    variants: &Variants,
    variant: &Variant,
    record: RecordId,
    len: usize,
) -> Result<Option<Region>, ConsensusError> {
    let (Variant { line, pos, ref_len, .. }, (reference, alt)) =
        (*variant, variants.ref_and_alt(variant));
    let unsupported = || Err(ConsensusError::UnsupportedAllele { line, allele: excerpt(alt) });
    let is_word = || {
        let is_foreign =
            |letter: &u8| Bases::of(*letter).is_none() && !sequences.has_letter(*letter);
        KINDS.contains(&alt) || alt.iter().any(is_foreign)
    };
    let mut last = pos.saturating_add(u64::from(ref_len) - 1);
    let changes_nothing = match variant.allele {
        Allele::Unsupported(_) => return unsupported(),
        Allele::Bases(_) if is_word() && sequences.is_nucleotide(record) => {
            return unsupported();
        }
        Allele::Deletion { end } => {
            last = last.max(end);
            end == pos
        }
        Allele::Bases(_) => alt == reference,
        Allele::Unchanged => true,
    };
    if changes_nothing && (pos == 0 || pos == len as u64 + 1) {
        return Ok(None);
    } else if pos == 0 {
        return Err(ConsensusError::BeforeStart { line, chrom: variants.chrom(variant) });
    } else if last > len as u64 {
        let pos = if pos > len as u64 { pos } else { last };
        return Err(ConsensusError::PastEnd { line, chrom: variants.chrom(variant), pos, len });
    }
    Ok(Some(Region { record, at: Position(pos as u32 - 1), length: ref_len as usize }))
}

/// Compares each `REF` with the bases that were `found` in its record. The error describes the
/// first line of the file at which they differ.
pub(crate) fn check_refs(
    sequences: &impl Sequences,
    variants: &Variants,
    located: &[LocatedVariant],
    found: &[Vec<u8>],
) -> Result<(), ConsensusError> {
    let wrong =
        located.iter().zip(found).filter(|(LocatedVariant { variant, region, .. }, found)| {
            let reference = variants.ref_and_alt(variant).0;
            let agrees = || reference.iter().zip(*found).all(|(&a, &b)| agree(a, b));
            !(variant.is_ref_unknown
                || reference.eq_ignore_ascii_case(found)
                || (agrees() && sequences.is_nucleotide(region.record)))
        });
    let wrong = wrong.map(|(located, found)| (located.variant, found));
    let Some((variant, found)) = wrong.clone().min_by_key(|(variant, _)| variant.line) else {
        return Ok(());
    };
    Err(ConsensusError::WrongRef {
        line: variant.line,
        chrom: variants.chrom(variant),
        pos: variant.pos,
        expected: excerpt(variants.ref_and_alt(variant).0),
        found: excerpt(found),
        differing: wrong.count(),
        lines: located.len(),
    })
}

/// Whether two letters can stand for one base. An ambiguity code other than N agrees with each of
/// its bases, and with N.
fn agree(a: u8, b: u8) -> bool {
    let Some((a, b)) = Bases::of(a).zip(Bases::of(b)) else { return a == b };
    let has = |code: Bases, other: Bases| {
        let is_n = |bases: Bases| bases.letter() == b'N';
        code.is_ambiguous()
            && !is_n(code)
            && (is_n(other) || (code.includes(other) && !other.is_ambiguous()))
    };
    a == b || has(a, b) || has(b, a)
}
