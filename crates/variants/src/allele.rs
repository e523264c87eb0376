//! Which allele of a line is meant, and what it does. An error here is the reason to refuse the line.

use std::num::NonZeroUsize;

use crate::error::excerpt;
use crate::variants::Allele;

/// A number in decimal digits.
pub(crate) fn number(field: &[u8]) -> Option<u64> {
    str::from_utf8(field).ok()?.parse().ok()
}

/// The allele that a `sample`'s genotype selects, where 0 is the reference and stands for a missing
/// allele too. There is none if `format` has no `GT`, or the genotype has no such `haplotype`.
pub(crate) fn of_genotype(
    format: &[u8],
    sample: &[u8],
    haplotype: Option<NonZeroUsize>,
) -> Result<Option<u64>, String> {
    let is_colon = |byte: &u8| *byte == b':';
    let Some(place) = format.split(is_colon).position(|key| key.eq_ignore_ascii_case(b"GT")) else {
        return Ok(None);
    };
    // A sample may leave out its last fields.
    let genotype = sample.split(is_colon).nth(place).unwrap_or_default();
    // From version 4.4, the first allele may have a mark of phasing too.
    let alleles = match genotype {
        [] | [b'.'] => return Ok(Some(0)),
        [b'/' | b'|', rest @ ..] => rest,
        _ => genotype,
    };
    let mut selected = None;
    for (place, allele) in alleles.split(|byte| matches!(byte, b'/' | b'|')).enumerate() {
        let allele = if allele == b"." { Some(0) } else { number(allele) };
        let allele = allele.ok_or_else(|| format!("`{}` is no genotype", excerpt(genotype)))?;
        if haplotype.map_or(selected.unwrap_or(0) == 0, |wanted| wanted.get() == place + 1) {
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
    /// What allele number `selected` does, and the text to keep of it.
    pub fn allele(&self, selected: u64) -> Result<(Allele, &'a [u8]), String> {
        let Some(place) = selected.checked_sub(1) else { return Ok((Allele::Unchanged, &[])) };
        let place = usize::try_from(place).unwrap_or(usize::MAX);
        let alt = self.alts.split(|&byte| byte == b',').nth(place).ok_or_else(|| {
            format!("the genotype has allele {selected}, and ALT is `{}`", excerpt(self.alts))
        })?;
        let is = |name: &&str| alt.eq_ignore_ascii_case(name.as_bytes());
        // The reader's limit on a line keeps a length within 32 bits.
        Ok(if alt.is_empty() {
            return Err("ALT is empty".into());
        } else if alt.iter().all(u8::is_ascii_alphabetic) {
            (Allele::Letters(alt.len() as u32), alt)
        } else if ["*", ".", "<*>", "<NON_REF>"].iter().any(is) {
            (Allele::Unchanged, &[])
        } else if is(&"<DEL>") {
            (Allele::Deletion { end: self.deletion_end(place)? }, &[])
        } else {
            (Allele::Unsupported(alt.len() as u32), alt)
        })
    }

    /// The last position that the `<DEL>` at `place` in `ALT` deletes.
    fn deletion_end(&self, place: usize) -> Result<u64, String> {
        let not_a_number = |key, value| format!("{key} is `{}`, not a number", excerpt(value));
        if let Some(end) = self.info_value("END", place) {
            let end = number(end).ok_or_else(|| not_a_number("END", end))?;
            if end < self.pos {
                return Err(format!("END is {end}, which is before POS"));
            }
            return Ok(end);
        }
        let deleted = match self.info_value("SVLEN", place) {
            // A deletion's length is negative up to version 4.3.
            Some(len) => number(len.strip_prefix(b"-").unwrap_or(len))
                .ok_or_else(|| not_a_number("SVLEN", len))?,
            None => self.reference.len() as u64 - 1,
        };
        Ok(self.pos.saturating_add(deleted))
    }

    /// The value of `key` for the allele at `place`, or its only value, unless that is missing.
    fn info_value(&self, key: &str, place: usize) -> Option<&'a [u8]> {
        let values = self.info.split(|&byte| byte == b';').find_map(|entry| {
            let (name, rest) = entry.trim_ascii().split_at_checked(key.len())?;
            rest.strip_prefix(b"=").filter(|_| name.eq_ignore_ascii_case(key.as_bytes()))
        })?;
        let place = if values.contains(&b',') { place } else { 0 };
        values.split(|&byte| byte == b',').nth(place).filter(|value| value != b".")
    }
}
