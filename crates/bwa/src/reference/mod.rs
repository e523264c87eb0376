//! A reference genome as bwa keeps it: its records joined, at two bits a base.
//!
//! A *hole* is a run of one letter other than `A`, `C`, `G` and `T` within a record. It is listed, and
//! *filled* with random bases.

pub(crate) mod bases;
pub(crate) mod fasta;
pub(crate) mod filling;

use std::ops::Range;

use anyhow::{Result, ensure};
use suffixlab_fmcore::TwoBit;
use suffixlab_genomes::internal::as_text;

use self::bases::{Bases, WORD, in_words};
use self::filling::Filling;

/// The most bases that bwa allows in a record.
pub(crate) const MAX_RECORD_LEN: usize = i32::MAX as usize;

/// The most bases in all records.
pub(crate) const MAX_LEN: u64 = TwoBit::MAX_LEN / 2;

/// The bytes that a record takes apart from its header, with its place in a table of names.
const RECORD_BYTES: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub name: Vec<u8>,
    /// The rest of its header, which may be empty.
    pub comment: Vec<u8>,
    /// Where it lies among all the bases.
    pub positions: Range<usize>,
}

impl Record {
    /// Its name, as an argument or a message has it.
    pub fn shown(&self) -> String {
        as_text(&self.name)
    }

    /// The bytes that a record with this header takes.
    pub fn bytes_for(header_len: usize) -> usize {
        RECORD_BYTES + 3 * header_len
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub positions: Range<usize>,
    pub letter: u8,
    /// The number of letters in the holes before it, which decides its filling.
    pub drawn: usize,
}

/// Records, their holes and their bases. It grows at its end.
#[derive(Debug, Default)]
pub(crate) struct Reference {
    pub records: Vec<Record>,
    pub holes: Vec<Hole>,
    pub bases: Bases,
    pub filling: Filling,
}

impl Reference {
    pub fn len(&self) -> usize {
        self.bases.len()
    }

    /// The bytes that this takes.
    pub fn heap_bytes(&self) -> usize {
        let record = |it: &Record| Record::bytes_for(it.name.len() + it.comment.len());
        self.records.iter().map(record).sum::<usize>()
            + Self::bytes_for(self.len(), self.holes.len())
    }

    /// The bytes of that many `bases` and `holes`.
    pub fn bytes_for(bases: usize, holes: usize) -> usize {
        bases / 4 + holes * size_of::<Hole>()
    }

    /// Begins a record, which lasts until [`end_record`](Self::end_record).
    pub fn start_record(&mut self, name: &[u8], comment: &[u8]) {
        let positions = self.len()..self.len();
        self.records.push(Record { name: name.into(), comment: comment.into(), positions });
    }

    /// Ends the last record, unless bwa could not hold it.
    pub fn end_record(&mut self) -> Result<()> {
        let (len, record) = (self.len(), self.records.last_mut().expect("a record was begun"));
        record.positions.end = len;
        ensure!(
            record.positions.len() <= MAX_RECORD_LEN,
            "`{}` has {} bases, and bwa allows {MAX_RECORD_LEN} in a record",
            record.shown(),
            record.positions.len()
        );
        ensure!(len as u64 <= MAX_LEN, "the records have more than the limit of {MAX_LEN} bases");
        Ok(())
    }

    /// Appends `letters`, which may be in either case.
    pub fn push_letters(&mut self, letters: &[u8]) {
        for word in letters.chunks(WORD) {
            if let Some(word) = word.try_into().ok().and_then(packed) {
                self.bases.push(word, WORD);
                continue;
            }
            for run in word.chunk_by(|a, b| a == b && !is_base(*a)) {
                match is_base(run[0]) {
                    true => self.bases.push(u64::from(code(run[0])) << 62, 1),
                    false => self.push_hole(run[0], run.len()),
                }
            }
        }
    }

    /// Appends `count` of a `letter` that is not a base.
    pub fn push_hole(&mut self, letter: u8, count: usize) {
        let (start, drawn) = (self.len(), self.filling.drawn);
        let is_in_record = self.records.last().is_some_and(|it| it.positions.start < start);
        match self.holes.last_mut() {
            Some(last) if last.positions.end == start && last.letter == letter && is_in_record => {
                last.positions.end += count
            }
            _ => self.holes.push(Hole { positions: start..start + count, letter, drawn }),
        }
        in_words(0..count).for_each(|(_, count)| self.bases.push(self.filling.word(count), count));
    }

    /// The parts of the holes that lie at these `positions`.
    pub fn holes_in(&self, positions: Range<usize>) -> impl Iterator<Item = Hole> {
        let first = self.holes.partition_point(|hole| hole.positions.end <= positions.start);
        self.holes[first..].iter().map_while(move |hole| {
            let start = hole.positions.start.max(positions.start);
            let (end, drawn) =
                (hole.positions.end.min(positions.end), hole.drawn + start - hole.positions.start);
            (start < end).then_some(Hole { positions: start..end, letter: hole.letter, drawn })
        })
    }

    /// Appends the letters at these `positions` to `out`, with the bases in upper case.
    pub fn spell(&self, positions: Range<usize>, out: &mut Vec<u8>) {
        let before = out.len();
        self.bases.spell(positions.clone(), out);
        for hole in self.holes_in(positions.clone()) {
            out[before + hole.positions.start - positions.start..][..hole.positions.len()]
                .fill(hole.letter);
        }
    }
}

/// Whether `letter` is `A`, `C`, `G` or `T`, in either case.
#[inline(always)]
pub(crate) fn is_base(letter: u8) -> bool {
    let letter = letter & !0x20;
    (letter == b'A') | (letter == b'C') | (letter == b'G') | (letter == b'T')
}

/// The code of a `base`, from the two bits in which the four letters differ.
#[inline(always)]
fn code(base: u8) -> u8 {
    (base >> 1 ^ base >> 2) & 3
}

/// `letters` as a word, if all are bases.
#[inline(always)]
fn packed(letters: &[u8; WORD]) -> Option<u64> {
    // The product gathers the codes in four bytes into its top byte.
    let gather = |four: [u8; 4]| (u32::from_le_bytes(four).wrapping_mul(0x4010_0401) >> 24) as u8;
    let codes = letters.map(code);
    let word = u64::from_be_bytes(std::array::from_fn(|byte| gather(codes.as_chunks().0[byte])));
    (letters.iter().fold(0, |others, &letter| others | u8::from(!is_base(letter))) == 0)
        .then_some(word)
}
