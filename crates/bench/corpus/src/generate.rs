//! Generated texts. Each depends on its length alone.

use rand_pcg::Pcg32;
use rand_pcg::rand_core::{RngCore, SeedableRng};

/// The doubled FASTA file has this many records in each half, of this many lines of 60 bases.
/// That makes it about the size of the paper's `Spor_All_2x.fasta`.
const RECORDS: usize = 350;
const LINES: usize = 10;
const LINE: usize = 60;

/// The amino acids, each about as often in a hundred as it is in real proteins.
const RESIDUES: &[u8] = b"LLLLLLLLLLAAAAAAAAGGGGGGGVVVVVVVEEEEEEESSSSSSSIIIIIIKKKKKKRRRRRRDDDDD\
                          TTTTTPPPPPNNNNQQQQFFFFYYYMMHHCW";

/// A generated protein has up to this many residues.
const LONGEST_PROTEIN: u32 = 600;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Generator {
    /// Made-up words, the frequent ones far more so than the rest.
    Words,
    Dna,
    /// A protein on each line. One in three is a changed copy of earlier text, because the long
    /// repeats within protein families are what makes real proteins hard to index.
    Proteins,
    /// Independent symbols from an alphabet of this size.
    Uniform(u32),
    /// The first few letters, over and over.
    Periodic(u8),
    /// Runs of zeros between a few other bytes, like a scanned page.
    Runs,
    /// `AAAA...AT`, the paper's worst case.
    RunThenT,
    Fibonacci,
}

impl Generator {
    /// The name of a text that is generated in place of a published one.
    pub fn name(self, len: usize) -> String {
        let kind = match self {
            Self::Words => "words".into(),
            Self::Dna => "dna".into(),
            Self::Proteins => "proteins".into(),
            Self::Uniform(alphabet) => format!("uniform{alphabet}"),
            Self::Periodic(period) => format!("period{period}"),
            Self::Runs => "runs".into(),
            Self::RunThenT => "run-then-t".into(),
            Self::Fibonacci => "fibonacci".into(),
        };
        format!("generated-{kind}-{len}")
    }

    pub fn generate(self, len: usize) -> Vec<u8> {
        let mut rng = Pcg32::seed_from_u64(len as u64);
        let mut below =
            move |bound: u32| ((u64::from(rng.next_u32()) * u64::from(bound)) >> 32) as u32;
        let mut text = Vec::with_capacity(len);
        while text.len() < len {
            match self {
                Self::Words => {
                    // A word's number is even over the powers of two, which is Zipf's law.
                    let power = 1 << below(15);
                    let number = u64::from(power + below(power));
                    let mut word = number * 2_654_435_761 % (64 * u64::from(power).pow(2));
                    while word > 0 {
                        text.push(b'a' + (word % 26) as u8);
                        word /= 26;
                    }
                    text.push(if below(12) == 0 { b'\n' } else { b' ' });
                }
                Self::Dna => text.push(b"ACGT"[below(4) as usize]),
                Self::Proteins => push_protein(&mut text, &mut below),
                Self::Uniform(alphabet) => text.push((below(alphabet) as u8).wrapping_add(b'0')),
                Self::Periodic(period) => text.extend(b'a'..b'a' + period),
                Self::Runs => {
                    text.resize(text.len() + below(200) as usize, 0);
                    text.extend([0; 8].map(|_| (255u32 << below(8)) as u8));
                }
                Self::RunThenT => text.push(if text.len() + 1 < len { b'A' } else { b'T' }),
                Self::Fibonacci => text = next_fibonacci(&text),
            }
        }
        text.truncate(len);
        text
    }
}

/// Adds a line to `text`. `below` draws a random number under its bound.
fn push_protein(text: &mut Vec<u8>, below: &mut impl FnMut(u32) -> u32) {
    let length = 1 + below(LONGEST_PROTEIN);
    let is_copy = below(3) == 0 && text.len() > length as usize;
    let model = is_copy.then(|| below(text.len() as u32 - length) as usize);
    for offset in 0..length as usize {
        let copied = model.map(|start| text[start + offset]).filter(|_| below(50) > 0);
        text.push(copied.unwrap_or_else(|| RESIDUES[below(RESIDUES.len() as u32) as usize]));
    }
    text.push(b'\n');
}

fn next_fibonacci(word: &[u8]) -> Vec<u8> {
    if word.is_empty() {
        return vec![b'a'];
    }
    word.iter()
        .flat_map(|&letter| if letter == b'a' { &b"ab"[..] } else { b"a" })
        .copied()
        .collect()
}

/// The start of `genome` as a FASTA file, twice.
pub(crate) fn doubled_fasta(genome: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    for (k, bases) in genome.chunks(LINES * LINE).take(RECORDS).enumerate() {
        file.extend(format!(">region_{k:03} start={:07}\n", k * LINES * LINE).bytes());
        for line in bases.chunks(LINE) {
            file.extend(line.to_ascii_uppercase());
            file.push(b'\n');
        }
    }
    file.repeat(2)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn generated_proteins_have_uneven_letters_and_long_repeats() {
        let text = Generator::Proteins.generate(100_000);
        let count = |residue| text.iter().filter(|&&letter| letter == residue).count();
        assert!(count(b'L') > 5 * count(b'W'));
        let distinct = HashSet::<&[u8]>::from_iter(text.windows(30)).len();
        assert!((50_000..90_000).contains(&distinct), "{distinct}");
    }
}
