//! The VCF reader.

use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::num::NonZeroUsize;

use suffixlab_decode::Decoder;

use crate::allele::{self, Site, number};
use crate::error::{VcfError, excerpt};
use crate::notes::Note;
use crate::variants::{Allele, Variant, Variants};

/// `CHROM`, `POS`, `ID`, `REF` and `ALT`, without which a line says nothing.
const NEEDED_COLUMNS: usize = 5;
/// Those, `QUAL`, `FILTER` and `INFO`. `FORMAT` and the samples follow.
const FIXED_COLUMNS: usize = 8;
/// The longest line, in bytes.
const MAX_LINE: usize = 1 << 30;

/// Which allele to take from each line. The default is its first `ALT`.
///
/// With a sample or a haplotype, the genotype decides. A missing allele changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// The sample whose genotype decides. A file with one sample needs no name for a haplotype.
    pub sample: Option<String>,
    /// The genotype's allele to take, from 1. Without it, the first that is not the reference.
    pub haplotype: Option<NonZeroUsize>,
}

impl Selection {
    fn is_by_genotype(&self) -> bool {
        self.sample.is_some() || self.haplotype.is_some()
    }

    /// The place among `samples` of the one whose genotype decides.
    fn place_among(&self, samples: &[String]) -> Result<usize, VcfError> {
        match (&self.sample, samples) {
            (_, []) => Err(VcfError::NoSamples),
            (None, [_]) => Ok(0),
            (None, _) => Err(VcfError::SeveralSamples { samples: samples.into() }),
            (Some(name), _) => samples.iter().position(|sample| sample == name).ok_or_else(|| {
                VcfError::UnknownSample { name: name.clone(), samples: samples.into() }
            }),
        }
    }
}

impl Variants {
    /// Reads an unpacked VCF file, unless it needs more than `max_bytes` of memory.
    ///
    /// Of the header it reads only the `#CHROM` line, and needs that only for a genotype. Any line
    /// ends, a byte-order mark, UTF-16, blank lines, lower case and spaces for tabs are all taken.
    pub fn read(
        source: impl BufRead,
        selection: &Selection,
        max_bytes: usize,
    ) -> Result<Self, VcfError> {
        let mut source = Decoder::new(source);
        let mut reader = Reader::new(selection);
        let (mut line, mut is_empty) = (Vec::new(), true);
        loop {
            reader.line += 1;
            line.clear();
            let room = max_bytes.saturating_sub(reader.held_bytes());
            let most = room.min(MAX_LINE) as u64 + 1;
            match source.by_ref().take(most).read_until(b'\n', &mut line)? {
                0 if is_empty => return Err(VcfError::Empty),
                0 => return reader.finish(),
                len if len > room => {
                    return Err(VcfError::TooLarge { line: reader.line, limit: max_bytes });
                }
                len if len > MAX_LINE => {
                    return Err(reader.malformed(format!("it is over {MAX_LINE} bytes long")));
                }
                _ if line.trim_ascii().is_empty() => {}
                _ => {
                    is_empty = false;
                    reader.take(&line)?;
                }
            }
        }
    }
}

struct Reader<'a> {
    selection: &'a Selection,
    variants: Variants,
    /// The number of the line at hand.
    line: u64,
    /// The columns that a line must have. One with fewer than its header may have been cut short.
    least_columns: usize,
    samples: Vec<String>,
    /// The place among the samples of the one whose genotype decides.
    sample: Option<usize>,
    chrom_places: HashMap<String, u32>,
    chrom_bytes: usize,
    /// How many lines had no genotype to go by, and the first of them.
    without_genotype: Option<(usize, u64)>,
}

impl<'a> Reader<'a> {
    fn new(selection: &'a Selection) -> Self {
        Self {
            selection,
            variants: Variants::default(),
            line: 0,
            least_columns: NEEDED_COLUMNS,
            samples: Vec::new(),
            sample: None,
            chrom_places: HashMap::new(),
            chrom_bytes: 0,
            without_genotype: None,
        }
    }

    fn held_bytes(&self) -> usize {
        size_of_val(&*self.variants.lines) + self.variants.letters.len() + self.chrom_bytes
    }

    fn malformed(&self, reason: String) -> VcfError {
        VcfError::Malformed { line: self.line, reason }
    }

    fn take(&mut self, line: &[u8]) -> Result<(), VcfError> {
        // A spreadsheet puts quotes round a header line that has a comma.
        let start = line.trim_ascii_start();
        match start.strip_prefix(b"\"").unwrap_or(start) {
            [b'B', b'C', b'F', 2 | 4, ..] if self.line == 1 => Err(VcfError::Bcf),
            // Version 3 writes an insertion of AC as `IAC`, which would pass for three letters.
            start if start.starts_with(b"##fileformat=VCFv3") => {
                Err(self.malformed("it is VCF version 3, and only version 4 is read".into()))
            }
            [b'#', ..] if columns(line).next().is_some_and(is_chrom_heading) => {
                self.take_headings(line)
            }
            [b'#', ..] => Ok(()),
            _ if self.selection.is_by_genotype() && self.sample.is_none() => {
                Err(VcfError::NoSamples)
            }
            _ => self.take_variant(line).map_err(|reason| self.malformed(reason)),
        }
    }

    /// Takes a `#CHROM` line. Files that were joined have several, with samples in any order.
    fn take_headings(&mut self, line: &[u8]) -> Result<(), VcfError> {
        let headings = || columns(line.trim_ascii_end());
        self.least_columns = headings().count().clamp(NEEDED_COLUMNS, FIXED_COLUMNS);
        let names = headings().skip(FIXED_COLUMNS + 1);
        self.samples = names.map(|name| String::from_utf8_lossy(name).into()).collect();
        if self.selection.is_by_genotype() {
            self.sample = Some(self.selection.place_among(&self.samples)?);
        }
        Ok(())
    }

    fn take_variant(&mut self, line: &[u8]) -> Result<(), String> {
        let mut rest = columns(line);
        let fixed: [Option<&[u8]>; FIXED_COLUMNS] = std::array::from_fn(|_| rest.next());
        if fixed[self.least_columns - 1].is_none() {
            return Err(self.too_few_columns(line, self.least_columns));
        }
        let [chrom, pos, _, reference, alts, _, _, info] = fixed.map(Option::unwrap_or_default);
        let pos = number(pos).ok_or_else(|| format!("POS is `{}`, not a number", excerpt(pos)))?;
        if reference.is_empty() {
            return Err("REF is empty".into());
        }
        let selected = match self.sample {
            None => Some(1),
            Some(place) => {
                let (Some(format), Some(sample)) = (rest.next(), rest.nth(place)) else {
                    return Err(self.too_few_columns(line, FIXED_COLUMNS + 1 + self.samples.len()));
                };
                allele::of_genotype(format, sample, self.selection.haplotype)?
            }
        };
        if selected.is_none() {
            self.without_genotype.get_or_insert((0, self.line)).0 += 1;
        }
        let (allele, text) = Site { pos, reference, alts, info }.allele(selected.unwrap_or(0))?;

        let chrom = self.chrom_place(chrom);
        let Variants { lines, letters, .. } = &mut self.variants;
        let (letters_at, ref_len) = (letters.len(), reference.len() as u32);
        letters.extend(reference.iter().map(u8::to_ascii_uppercase));
        match allele {
            Allele::Letters(_) => letters.extend(text.iter().map(u8::to_ascii_uppercase)),
            _ => letters.extend(text),
        }
        lines.push(Variant { line: self.line, pos, letters_at, ref_len, chrom, allele });
        Ok(())
    }

    fn too_few_columns(&self, line: &[u8], needed: usize) -> String {
        match line {
            [b'>', ..] if self.variants.is_empty() => "it is FASTA, not VCF".into(),
            _ => format!(
                "`{}` has only {} of the {needed} columns that a line of this VCF file needs",
                excerpt(line.trim_ascii_end()),
                columns(line).count(),
            ),
        }
    }

    fn chrom_place(&mut self, chrom: &[u8]) -> u32 {
        let Variants { chroms, lines, .. } = &mut self.variants;
        let last = lines.last().map(|variant| variant.chrom);
        if let Some(last) = last.filter(|&last| chroms[last as usize].as_bytes() == chrom) {
            return last;
        }
        let name = String::from_utf8_lossy(chrom).into_owned();
        *self.chrom_places.entry(name).or_insert_with_key(|name| {
            self.chrom_bytes += 2 * (size_of::<String>() + name.len());
            chroms.push(name.clone());
            (chroms.len() - 1) as u32
        })
    }

    fn finish(self) -> Result<Variants, VcfError> {
        let Self { selection, mut variants, samples, .. } = self;
        if selection.is_by_genotype() {
            selection.place_among(&samples)?;
        } else if !samples.is_empty() && !variants.is_empty() {
            variants.notes.push(Note::GenotypesIgnored { samples });
        }
        if let Some((lines, first_line)) = self.without_genotype {
            variants.notes.push(Note::NoGenotype { lines, first_line });
        }
        Ok(variants)
    }
}

fn is_chrom_heading(column: &[u8]) -> bool {
    column.eq_ignore_ascii_case(b"#CHROM")
}

/// The columns of a line, without spaces or quotes round them. A line with no tab is split at spaces.
fn columns(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let separator = if line.trim_ascii().contains(&b'\t') { b'\t' } else { b' ' };
    let columns = line.split(move |&byte| byte == separator).map(<[u8]>::trim_ascii);
    columns.filter(move |column| separator == b'\t' || !column.is_empty()).map(
        |column| match column {
            [b'"', quoted @ .., b'"'] => quoted,
            plain => plain,
        },
    )
}
