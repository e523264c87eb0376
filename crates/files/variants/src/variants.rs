//! The compact form in which the lines of a VCF file are kept.

use crate::notes::Note;

/// The lines of a VCF file, each with the one allele that was selected from it.
#[derive(Clone, Debug, Default)]
pub struct Variants {
    pub(crate) chroms: Vec<String>,
    /// The lines, in the file's order.
    pub(crate) lines: Vec<Variant>,
    /// For each line, `REF` in upper case, followed by the selected allele if that must be stored.
    pub(crate) bases: Vec<u8>,
    pub(crate) notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    /// The line's number, from 1.
    pub line: u64,
    /// `POS`, from 1.
    pub pos: u64,
    /// Where `REF` starts in [`Variants::bases`].
    pub bases_at: usize,
    pub ref_len: u32,
    /// The index of the line's `CHROM` in [`Variants::chroms`].
    pub chrom: u32,
    pub allele: Allele,
    /// Whether `REF` is the N that callers write before a symbolic allele, whatever the base is.
    pub is_ref_unknown: bool,
}

/// What a line does to its record.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Allele {
    Unchanged,
    /// Replaces `REF` by this many bases.
    Bases(u32),
    /// `<DEL>`: deletes the bases after `POS`, up to and including position `end`.
    Deletion {
        end: u64,
    },
    /// An allele that cannot be applied. It is written with this many bytes, which are kept for the
    /// error message.
    Unsupported(u32),
}

impl Variants {
    /// The number of lines, not counting the header.
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// Whether the file has only a header.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The different values of `CHROM`, in the order in which they first appear.
    pub fn chroms(&self) -> &[String] {
        &self.chroms
    }

    /// The `CHROM` of `variant`, for a message.
    pub(crate) fn chrom(&self, variant: &Variant) -> String {
        self.chroms[variant.chrom as usize].clone()
    }

    /// The `REF` of `variant`, and its allele as it was stored, which may be empty.
    pub(crate) fn ref_and_alt(&self, variant: &Variant) -> (&[u8], &[u8]) {
        let (reference, rest) = self.bases[variant.bases_at..].split_at(variant.ref_len as usize);
        match variant.allele {
            Allele::Bases(len) | Allele::Unsupported(len) => (reference, &rest[..len as usize]),
            Allele::Unchanged | Allele::Deletion { .. } => (reference, &[]),
        }
    }
}
