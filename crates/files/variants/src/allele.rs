//! Selecting one allele from a VCF line, and working out what it does to the record. The errors
//! here are strings that say why the line is refused.

use std::num::NonZeroUsize;

use crate::error::excerpt;
use crate::variants::Allele;

/// Parses a field as a decimal number.
pub(crate) fn number(field: &[u8]) -> Option<u64> {
    str::from_utf8(field).ok()?.parse().ok()
}

/// The number of the allele that a `sample`'s genotype selects. The reference is number 0, and a
/// missing allele also counts as 0. Returns `None` if `format` has no `GT`, or if the genotype has
/// no such `haplotype`.
pub(crate) fn of_genotype(
    format: &[u8],
    sample: &[u8],
    haplotype: Option<NonZeroUsize>,
) -> Result<Option<u64>, String> {
    let is_colon = |byte: &u8| *byte == b':';
    let Some(index) = format.split(is_colon).position(|key| key.eq_ignore_ascii_case(b"GT")) else {
        return Ok(None);
    };
    // A sample may leave out its last fields.
    let genotype = sample.split(is_colon).nth(index).unwrap_or_default();
    // From VCF 4.4 on, the first allele may also have a phasing mark in front of it.
    let alleles = match genotype {
        [] | [b'.'] => return Ok(Some(0)),
        [b'/' | b'|', rest @ ..] => rest,
        _ => genotype,
    };
    let mut selected = None;
    for (index, allele) in alleles.split(|byte| matches!(byte, b'/' | b'|')).enumerate() {
        let allele = if allele == b"." { Some(0) } else { number(allele) };
        let allele =
            allele.ok_or_else(|| format!("`{}` is not a valid genotype", excerpt(genotype)))?;
        if haplotype.map_or(selected.unwrap_or(0) == 0, |wanted| wanted.get() == index + 1) {
            selected = Some(allele);
        }
    }
    Ok(selected)
}

/// The columns that say what a line's alleles do.
pub(crate) struct Site<'a> {
    pub pos: u64,
    pub reference: &'a [u8],
    pub alts: &'a [u8],
    pub info: &'a [u8],
}

impl<'a> Site<'a> {
    /// What allele number `selected` does, and the part of `ALT` that must be stored for it.
    pub fn allele(&self, selected: u64) -> Result<(Allele, &'a [u8]), String> {
        let Some(index) = selected.checked_sub(1) else { return Ok((Allele::Unchanged, &[])) };
        let index = usize::try_from(index).unwrap_or(usize::MAX);
        let alt = self.alts.split(|&byte| byte == b',').nth(index).ok_or_else(|| {
            format!("the genotype has allele {selected}, and ALT is `{}`", excerpt(self.alts))
        })?;
        let is = |name: &&str| alt.eq_ignore_ascii_case(name.as_bytes());
        // The reader's limit on a line keeps a length within 32 bits.
        Ok(if alt.is_empty() {
            return Err("ALT is empty".into());
        } else if alt.iter().all(u8::is_ascii_alphabetic) {
            (Allele::Bases(alt.len() as u32), alt)
        } else if ["*", ".", "<*>", "<NON_REF>"].iter().any(is) {
            (Allele::Unchanged, &[])
        } else if is(&"<DEL>") || alt.get(..5).is_some_and(|it| it.eq_ignore_ascii_case(b"<DEL:")) {
            (Allele::Deletion { end: self.deletion_end(index)? }, &[])
        } else {
            (Allele::Unsupported(alt.len() as u32), alt)
        })
    }

    /// The last position that the `<DEL>` allele deletes. It is at `index` in the list of `ALT`.
    fn deletion_end(&self, index: usize) -> Result<u64, String> {
        let not_a_number = |key, value| format!("{key} is `{}`, not a number", excerpt(value));
        // `END` is that of the longest allele, if each has its own length.
        let has_own_length = self.alts.contains(&b',')
            && self.info_values("SVLEN").is_some_and(|lengths| lengths.contains(&b','))
            && self.info_value("SVLEN", index).is_some();
        if let Some(end) = self.info_value("END", index).filter(|_| !has_own_length) {
            let end = number(end).ok_or_else(|| not_a_number("END", end))?;
            if end < self.pos {
                return Err(format!("END is {end}, which is before POS"));
            }
            return Ok(end);
        }
        let deleted = match self.info_value("SVLEN", index) {
            // A deletion's length is negative up to version 4.3.
            Some(len) => number(len.strip_prefix(b"-").unwrap_or(len))
                .ok_or_else(|| not_a_number("SVLEN", len))?,
            None => self.reference.len() as u64 - 1,
        };
        Ok(self.pos.saturating_add(deleted))
    }

    /// Whether `REF` is N, and stands before a symbolic allele or a breakend.
    pub fn is_ref_unknown(&self) -> bool {
        self.reference.eq_ignore_ascii_case(b"N")
            && self.alts.iter().any(|byte| b"<[]".contains(byte))
    }

    fn info_values(&self, key: &str) -> Option<&'a [u8]> {
        self.info.split(|&byte| byte == b';').find_map(|entry| {
            let (name, rest) = entry.trim_ascii().split_at_checked(key.len())?;
            rest.strip_prefix(b"=").filter(|_| name.eq_ignore_ascii_case(key.as_bytes()))
        })
    }

    /// The value of the `INFO` entry `key` for the allele at `index`. A single value serves for all
    /// alleles. Returns `None` if the entry is absent, or its value is `.`.
    fn info_value(&self, key: &str, index: usize) -> Option<&'a [u8]> {
        let values = self.info_values(key)?;
        let index = if values.contains(&b',') { index } else { 0 };
        values.split(|&byte| byte == b',').nth(index).filter(|value| value != b".")
    }
}
