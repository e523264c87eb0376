//! The VCF reader.

use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::num::NonZeroUsize;

use suffixlab_decode::Decoder;

use crate::allele::{self, Site, number};
use crate::error::{VcfError, excerpt};
use crate::notes::Note;
use crate::variants::{Allele, Variant, Variants};

/// The number of columns that every line needs: `CHROM`, `POS`, `ID`, `REF` and `ALT`.
const NEEDED_COLUMNS: usize = 5;
/// The number of columns up to `INFO`: those five, `QUAL`, `FILTER` and `INFO`. `FORMAT` and the
/// samples follow them.
const FIXED_COLUMNS: usize = 8;
/// The longest line, in bytes.
const MAX_LINE: usize = 1 << 30;

/// Which allele to take from each line. The default is its first `ALT`.
///
/// If a sample or a haplotype is given, the genotype selects the allele. A missing allele (`.`)
/// changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// The sample whose genotype is used. It may be left out if the file has only one sample and
    /// `haplotype` is given.
    pub sample: Option<String>,
    /// Which of the genotype's alleles to take, counted from 1. By default it is the first one that
    /// is not the reference.
    pub haplotype: Option<NonZeroUsize>,
}

impl Selection {
    fn is_by_genotype(&self) -> bool {
        self.sample.is_some() || self.haplotype.is_some()
    }

    /// The index in `samples` of the sample whose genotype is used.
    fn index_among(&self, samples: &[String]) -> Result<usize, VcfError> {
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
    /// Reads an uncompressed VCF file, in time linear in its size. Fails if that would need more
    /// than `max_bytes` of memory.
    ///
    /// The only header line that is read is `#CHROM`, and it is required only if a genotype is
    /// used. The reader accepts any line ends, a byte-order mark, UTF-16, blank lines, lower case,
    /// and spaces instead of tabs.
    pub fn read(
        source: impl BufRead,
        selection: &Selection,
        max_bytes: usize,
    ) -> Result<Self, VcfError> {
        Self::read_by(source, Reader::new(selection), max_bytes)
    }

    /// Does what [`read`](Self::read) does, but keeps only the lines whose `FILTER` is `PASS` or `.`.
    pub fn read_passed(
        source: impl BufRead,
        selection: &Selection,
        max_bytes: usize,
    ) -> Result<Self, VcfError> {
        Self::read_by(source, Reader { filtered: Some(0), ..Reader::new(selection) }, max_bytes)
    }

    fn read_by(
        source: impl BufRead,
        mut reader: Reader,
        max_bytes: usize,
    ) -> Result<Self, VcfError> {
        let mut source = Decoder::new(source);
        let (mut line, mut is_empty) = (Vec::new(), true);
        loop {
            reader.line += 1;
            line.clear();
            let bytes_left = max_bytes.saturating_sub(reader.held_bytes());
            let most = bytes_left.min(MAX_LINE) as u64 + 1;
            match source.by_ref().take(most).read_until(b'\n', &mut line)? {
                0 if is_empty => return Err(VcfError::Empty),
                0 => return reader.finish(),
                len if len > bytes_left => {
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
    /// The number of the current line.
    line: u64,
    /// The number of columns that a line must have. A line with fewer than the header names may
    /// have been cut short.
    least_columns: usize,
    samples: Vec<String>,
    /// The index in `samples` of the sample whose genotype is used.
    sample: Option<usize>,
    chrom_indexes: HashMap<String, u32>,
    chrom_bytes: usize,
    /// The number of lines that lacked the selected genotype, and the line number of the first.
    without_genotype: Option<(usize, u64)>,
    /// The number of lines that failed a filter, if such lines are left out.
    filtered: Option<usize>,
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
            chrom_indexes: HashMap::new(),
            chrom_bytes: 0,
            without_genotype: None,
            filtered: None,
        }
    }

    fn held_bytes(&self) -> usize {
        size_of_val(&*self.variants.lines) + self.variants.bases.len() + self.chrom_bytes
    }

    fn malformed(&self, reason: String) -> VcfError {
        VcfError::Malformed { line: self.line, reason }
    }

    fn take(&mut self, line: &[u8]) -> Result<(), VcfError> {
        // A spreadsheet puts quotes round a header line that has a comma.
        let start = line.trim_ascii_start();
        match start.strip_prefix(b"\"").unwrap_or(start) {
            [b'B', b'C', b'F', 2 | 4, ..] if self.line == 1 => Err(VcfError::Bcf),
            // VCF 3 writes an insertion of AC as `IAC`, which would be misread as three bases.
            start if start.starts_with(b"##fileformat=VCFv3") => {
                Err(self.malformed("it is VCF version 3, and only version 4 is read".into()))
            }
            [b'#', ..] if columns(line).next().is_some_and(is_chrom_heading) => {
                self.read_headings(line)
            }
            [b'#', ..] => Ok(()),
            _ if self.selection.is_by_genotype() && self.sample.is_none() => {
                Err(VcfError::NoSamples)
            }
            _ => self.read_variant(line).map_err(|reason| self.malformed(reason)),
        }
    }

    /// Reads a `#CHROM` line. Concatenated files have several, which may list the samples in
    /// different orders.
    fn read_headings(&mut self, line: &[u8]) -> Result<(), VcfError> {
        let headings = || columns(line.trim_ascii_end());
        self.least_columns = headings().count().clamp(NEEDED_COLUMNS, FIXED_COLUMNS);
        let names = headings().skip(FIXED_COLUMNS + 1);
        self.samples = names.map(|name| String::from_utf8_lossy(name).into()).collect();
        if self.selection.is_by_genotype() {
            self.sample = Some(self.selection.index_among(&self.samples)?);
        }
        Ok(())
    }

    fn read_variant(&mut self, line: &[u8]) -> Result<(), String> {
        let mut rest = columns(line);
        let fixed: [Option<&[u8]>; FIXED_COLUMNS] = std::array::from_fn(|_| rest.next());
        if fixed[self.least_columns - 1].is_none() {
            return Err(self.too_few_columns(line, self.least_columns));
        }
        let [chrom, pos, _, reference, alts, _, filter, info] =
            fixed.map(Option::unwrap_or_default);
        let has_passed = matches!(filter, b"" | b".") || filter.eq_ignore_ascii_case(b"PASS");
        if let Some(filtered) = self.filtered.as_mut().filter(|_| !has_passed) {
            *filtered += 1;
            return Ok(());
        }
        let pos = number(pos).ok_or_else(|| format!("POS is `{}`, not a number", excerpt(pos)))?;
        if reference.is_empty() {
            return Err("REF is empty".into());
        }
        let selected = match self.sample {
            None => Some(1),
            Some(index) => {
                let (Some(format), Some(sample)) = (rest.next(), rest.nth(index)) else {
                    return Err(self.too_few_columns(line, FIXED_COLUMNS + 1 + self.samples.len()));
                };
                allele::of_genotype(format, sample, self.selection.haplotype)?
            }
        };
        if selected.is_none() {
            self.without_genotype.get_or_insert((0, self.line)).0 += 1;
        }
        let site = Site { pos, reference, alts, info };
        let ((allele, text), is_ref_unknown) =
            (site.allele(selected.unwrap_or(0))?, site.is_ref_unknown());

        let chrom = self.chrom_index(chrom);
        let Variants { lines, bases, .. } = &mut self.variants;
        let (bases_at, ref_len) = (bases.len(), reference.len() as u32);
        bases.extend(reference.iter().map(u8::to_ascii_uppercase));
        match allele {
            Allele::Bases(_) => bases.extend(text.iter().map(u8::to_ascii_uppercase)),
            _ => bases.extend(text),
        }
        lines.push(Variant {
            line: self.line,
            pos,
            bases_at,
            ref_len,
            chrom,
            allele,
            is_ref_unknown,
        });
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

    fn chrom_index(&mut self, chrom: &[u8]) -> u32 {
        let Variants { chroms, lines, .. } = &mut self.variants;
        let last = lines.last().map(|variant| variant.chrom);
        if let Some(last) = last.filter(|&last| chroms[last as usize].as_bytes() == chrom) {
            return last;
        }
        let name = String::from_utf8_lossy(chrom).into_owned();
        *self.chrom_indexes.entry(name).or_insert_with_key(|name| {
            self.chrom_bytes += 2 * (size_of::<String>() + name.len());
            chroms.push(name.clone());
            (chroms.len() - 1) as u32
        })
    }

    fn finish(self) -> Result<Variants, VcfError> {
        let Self { selection, mut variants, samples, .. } = self;
        if selection.is_by_genotype() {
            selection.index_among(&samples)?;
        } else if !samples.is_empty() && !variants.is_empty() {
            variants.notes.push(Note::GenotypesIgnored { samples });
        }
        if let Some(lines @ 1..) = self.filtered {
            variants.notes.push(Note::Filtered { lines });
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
