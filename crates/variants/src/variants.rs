//! What is kept of a VCF file.

use crate::notes::Note;

/// The lines of a VCF file, each with the one allele that was selected from it.
#[derive(Clone, Debug, Default)]
pub struct Variants {
    pub(crate) chroms: Vec<String>,
    /// In the file's order.
    pub(crate) lines: Vec<Variant>,
    /// For each line, `REF` in upper case and then the text of its allele, if that has one.
    pub(crate) letters: Vec<u8>,
    pub(crate) notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    /// The line's number, from 1.
    pub line: u64,
    /// `POS`, from 1.
    pub pos: u64,
    /// Where `REF` starts in [`Variants::letters`].
    pub letters_at: usize,
    pub ref_len: u32,
    /// A place in [`Variants::chroms`].
    pub chrom: u32,
    pub allele: Allele,
}

/// What a line does to its record.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Allele {
    Unchanged,
    /// Puts this many letters in the place of `REF`.
    Letters(u32),
    /// `<DEL>`: deletes the letters after `POS`, up to and including position `end`.
    Deletion {
        end: u64,
    },
    /// Cannot be applied. Its text has this length.
    Unsupported(u32),
}

impl Variants {
    /// The number of lines, without the header's.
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

    /// The `REF` of `variant`, and the text of its allele.
    pub(crate) fn texts(&self, variant: &Variant) -> (&[u8], &[u8]) {
        let (reference, rest) =
            self.letters[variant.letters_at..].split_at(variant.ref_len as usize);
        match variant.allele {
            Allele::Letters(len) | Allele::Unsupported(len) => (reference, &rest[..len as usize]),
            Allele::Unchanged | Allele::Deletion { .. } => (reference, &[]),
        }
    }
}
