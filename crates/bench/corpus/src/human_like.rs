//! A generated genome with the proportions and the kinds of repeats of the human one.

use std::io::{self, Write};
use std::ops::Range;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::RngCore;
use suffixlab_formats::FastaWriter;

/// Each record's millions of bases at full size, and how many of those millions are one gap of N.
#[rustfmt::skip]
const CHROMOSOMES: [(u64, u64); 24] = [
    (248, 18), (242, 2), (198, 1), (190, 1), (182, 1), (171, 1), (159, 1), (145, 1),
    (148, 17), (134, 1), (135, 1), (133, 1), (114, 16), (107, 16), (102, 17), (90, 8),
    (83, 1), (80, 1), (59, 1), (64, 1), (47, 7), (51, 12), (156, 1), (62, 30),
];

/// The lengths of the short and the long interspersed repeat, as of Alu and L1.
const SHORT_REPEAT: usize = 300;
const LONG_REPEAT: usize = 6_000;
/// The unit of a centromere's tandem array is twelve variants of a word of this length.
const SATELLITE: usize = 171;

/// A genome of 24 records that depends on its size and a seed alone. Any part of it can be had
/// without the rest, so it takes no memory to speak of.
///
/// | Share | Is |
/// | --- | --- |
/// | 5% | Runs of N: at both ends of each record, and one of up to 1% of the genome inside it |
/// | 2% | A tandem array in each record, whose units differ from their model in 1% of their bases |
/// | 5% | Segmental duplications of up to 64 KiB, which differ from their source in up to 2% |
/// | About 30% | Copies of two interspersed repeats, which differ from their model in 2 to 15% |
/// | About 1% | Short tandem repeats |
///
/// ```
/// use suffixlab_corpus::HumanLike;
///
/// let genome = HumanLike::new(HumanLike::FULL_SIZE, 1);
/// assert_eq!(genome.record_len(0), 248_000_000);
/// assert_eq!(genome.letters(23, 0..4), b"NNNN");
/// ```
#[derive(Clone, Debug)]
pub struct HumanLike {
    bases: u64,
    seed: u64,
    /// Records are made in segments of this length, each from a random stream of its own.
    segment: u64,
    short_repeat: Vec<u8>,
    long_repeat: Vec<u8>,
    satellite: Vec<u8>,
}

impl HumanLike {
    /// The bases of a human genome.
    pub const FULL_SIZE: u64 = 3_100_000_000;
    /// The number of records.
    pub const RECORDS: usize = CHROMOSOMES.len();

    /// The genome of exactly `bases` bases.
    pub fn new(bases: u64, seed: u64) -> Self {
        let mut draws = Draws::new(seed, u64::MAX);
        let [short_repeat, long_repeat, satellite] =
            [SHORT_REPEAT, LONG_REPEAT, SATELLITE].map(|len| draws.bases(len));
        let segment = (bases >> 12).clamp(64, 1 << 16);
        Self { bases, seed, segment, short_repeat, long_repeat, satellite }
    }

    /// The name of a `record`, which is counted from 0: `chr1` to `chr22`, `chrX` and `chrY`.
    pub fn name(record: usize) -> String {
        match record {
            22 => "chrX".into(),
            23 => "chrY".into(),
            _ => format!("chr{}", record + 1),
        }
    }

    /// The bases of `record`, which must be less than [`RECORDS`](Self::RECORDS).
    pub fn record_len(&self, record: usize) -> u64 {
        self.start(record + 1) - self.start(record)
    }

    /// The letters of `record` in `range`, which is cut short at the record's end.
    pub fn letters(&self, record: usize, range: Range<u64>) -> Vec<u8> {
        let end = range.end.min(self.record_len(record));
        let (mut at, mut letters) = (range.start, Vec::new());
        while at < end {
            let (offset, segment) = (at % self.segment, self.segment(record, at / self.segment));
            let len = (self.segment - offset).min(end - at);
            letters.extend_from_slice(&segment[offset as usize..][..len as usize]);
            at += len;
        }
        letters
    }

    /// Writes all records as FASTA.
    pub fn write_fasta(&self, out: impl Write) -> io::Result<()> {
        let mut fasta = FastaWriter::new(out);
        for record in 0..Self::RECORDS {
            fasta.write_header(Self::name(record).as_bytes())?;
            for at in (0..self.record_len(record)).step_by(self.segment as usize) {
                fasta.write_sequence(&self.letters(record, at..at + self.segment))?;
            }
        }
        fasta.finish().map(drop)
    }

    /// What `millions` of bases of the full size come to in this genome.
    fn scaled(&self, millions: u64) -> u64 {
        (u128::from(millions * 1_000_000) * u128::from(self.bases) / u128::from(Self::FULL_SIZE))
            as u64
    }

    /// The bases before `record`.
    fn start(&self, record: usize) -> u64 {
        self.scaled(CHROMOSOMES[..record].iter().map(|(millions, _)| millions).sum())
    }

    /// Segment `number` of `record`, at its full length even if the record ends within it.
    fn segment(&self, record: usize, number: u64) -> Vec<u8> {
        let (len, start) = (self.record_len(record), number * self.segment);
        let mut draws = Draws::new(self.seed, Self::stream(record, number) + 1);
        let mut letters = if draws.below(20) == 0 {
            let source = draws.below(Self::RECORDS);
            let segments = self.record_len(source).div_ceil(self.segment) as usize;
            let mut copy = self.plain_segment(source, draws.below(segments) as u64);
            let per_mille = draws.below(21);
            draws.mutate(&mut copy, per_mille);
            copy
        } else {
            self.plain_segment(record, number)
        };

        let within = |range: Range<u64>| {
            let offset = |at: u64| at.saturating_sub(start).min(self.segment) as usize;
            offset(range.start)..offset(range.end)
        };
        let centromere = len * 2 / 5..len * 21 / 50;
        let array = within(centromere.clone());
        if !array.is_empty() {
            let unit = self.satellite_unit(record);
            let unit = unit.iter().cycle().skip((start as usize + array.start) % unit.len());
            letters[array.clone()].iter_mut().zip(unit).for_each(|(letter, base)| *letter = *base);
            draws.mutate(&mut letters[array], 10);
        }
        let (gap, telomere) = (self.scaled(CHROMOSOMES[record].1), self.scaled(1) / 100);
        for run in [0..telomere, centromere.end..centromere.end + gap, len - telomere..len] {
            letters[within(run)].fill(b'N');
        }
        letters
    }

    /// A segment of unique sequence, interspersed repeats and short tandem repeats.
    fn plain_segment(&self, record: usize, number: u64) -> Vec<u8> {
        let mut draws = Draws::new(self.seed, Self::stream(record, number));
        let (len, mut letters) = (self.segment as usize, Vec::new());
        while letters.len() < len {
            let unique = draws.below(len.min(2_400));
            letters.extend(draws.bases(unique));
            let mut repeat = match draws.below(10) {
                0..6 => self.short_repeat.clone(),
                // Most copies of a long repeat have lost their start.
                6..8 => {
                    let kept = draws.below(LONG_REPEAT).min(draws.below(LONG_REPEAT));
                    self.long_repeat[LONG_REPEAT - kept..].into()
                }
                _ => {
                    let period = 1 + draws.below(6);
                    draws.bases(period).repeat(5 + draws.below(40))
                }
            };
            let per_mille = 20 + draws.below(131);
            draws.mutate(&mut repeat, per_mille);
            letters.extend(repeat);
        }
        letters.truncate(len);
        letters
    }

    fn satellite_unit(&self, record: usize) -> Vec<u8> {
        let mut unit = self.satellite.repeat(12);
        Draws::new(self.seed, u64::MAX - 1 - record as u64).mutate(&mut unit, 200);
        unit
    }

    /// The first of a segment's two random streams.
    fn stream(record: usize, number: u64) -> u64 {
        2 * (number * Self::RECORDS as u64 + record as u64)
    }
}

struct Draws(Pcg32);

impl Draws {
    fn new(seed: u64, stream: u64) -> Self {
        // Streams that start from one state are alike, so each gets a state of its own too.
        let state = (seed ^ stream.rotate_left(32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(Pcg32::new(state ^ (state >> 29), stream))
    }

    fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    /// Independent bases, of which 41% are C or G.
    fn bases(&mut self, len: usize) -> Vec<u8> {
        const SHARES: &[u8; 64] =
            b"AAAAAAAAAAAAAAAAAAACCCCCCCCCCCCCGGGGGGGGGGGGGTTTTTTTTTTTTTTTTTTT";
        let mut bases = vec![0; len];
        self.0.fill_bytes(&mut bases);
        bases.iter_mut().for_each(|base| *base = SHARES[usize::from(*base % 64)]);
        bases
    }

    /// Replaces about `per_mille` in a thousand of `letters` by another base.
    fn mutate(&mut self, letters: &mut [u8], per_mille: usize) {
        for _ in 0..(letters.len() * per_mille + self.below(1_000)) / 1_000 {
            let letter = &mut letters[self.below(letters.len())];
            let base = b"ACG"[self.below(3)];
            *letter = if base == *letter { b'T' } else { base };
        }
    }
}
