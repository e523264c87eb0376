//! How much of the papers' protocol a run follows.

use std::time::Duration;

/// The paper's prefixes are this far apart.
const PREFIX_STRIDE: usize = 100_000;

/// How thorough a run is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// A smoke run: one round, on small files and short prefixes.
    Quick,
    /// Six rounds of every update, but a sample of the rebuilds and prefixes.
    #[default]
    Standard,
    /// The papers' full protocol, with every rebuild, in six rounds. It takes days.
    Paper,
}

impl Profile {
    /// Every profile.
    pub const ALL: &'static [Self] = &[Self::Quick, Self::Standard, Self::Paper];

    /// The name on the command line and in the results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Standard => "standard",
            Self::Paper => "paper",
        }
    }

    pub(crate) fn time_limit(self) -> Duration {
        Duration::from_secs(match self {
            Self::Quick => 20,
            Self::Standard => 300,
            Self::Paper => 4 * 3600,
        })
    }

    /// The size of the largest catalogue file that an experiment on whole files measures by
    /// default.
    pub(crate) fn largest_file(self) -> usize {
        if self == Self::Quick { 160_000 } else { usize::MAX }
    }

    /// The part of a text of `len` symbols that stands for the BWT paper's megabyte.
    pub(crate) fn megabyte(self, len: usize) -> usize {
        len.min(if self == Self::Quick { 100_000 } else { 1_000_000 })
    }

    /// The rounds of an experiment that compares times.
    pub(crate) fn rounds(self) -> u64 {
        if self == Self::Quick { 1 } else { suffixlab_records::FEWEST_ROUNDS as u64 }
    }

    /// The prefixes to measure of a text of `len` symbols. `standard` takes `count` of them, evenly
    /// spaced.
    pub(crate) fn prefixes(self, len: usize, count: usize) -> Vec<usize> {
        let mut prefixes: Vec<usize> = match self {
            Self::Quick => vec![PREFIX_STRIDE.min(len), (2 * PREFIX_STRIDE).min(len)],
            Self::Standard => {
                let stride = if len >= count * PREFIX_STRIDE { PREFIX_STRIDE } else { 1 };
                let prefix = |part: usize| (len * part).div_ceil(count).next_multiple_of(stride);
                (1..=count).map(|part| prefix(part).min(len)).collect()
            }
            Self::Paper => (PREFIX_STRIDE..len).step_by(PREFIX_STRIDE).chain([len]).collect(),
        };
        prefixes.dedup();
        prefixes
    }

    /// The sample of rebuilds that this profile times, given the sample of `standard`.
    pub(crate) fn sample(self, standard: Sample) -> Option<Sample> {
        match self {
            Self::Quick => {
                Some(Sample { symbols: standard.symbols / 8, least: standard.least.min(2) })
            }
            Self::Standard => Some(standard),
            Self::Paper => None,
        }
    }
}

/// How many of a job's rebuilds are timed: as many as total at most `symbols` symbols, but no fewer
/// than `least`.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Sample {
    pub symbols: usize,
    pub least: usize,
}

impl Sample {
    /// About the symbols that a baseline sorts, for `steps` steps on a text of `symbols`.
    pub fn symbols_timed(sample: Option<Self>, symbols: usize, steps: usize) -> usize {
        let sampled = sample.map(|sample| sample.symbols.max(sample.least * symbols));
        sampled.unwrap_or(usize::MAX).min(steps * symbols)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_are_multiples_of_100_kb_and_end_with_the_whole_text() {
        assert_eq!(Profile::Paper.prefixes(350_000, 6), [100_000, 200_000, 300_000, 350_000]);
        assert_eq!(Profile::Paper.prefixes(200_000, 6), [100_000, 200_000]);
        assert_eq!(Profile::Standard.prefixes(2_473_400, 3), [900_000, 1_700_000, 2_473_400]);
        for profile in Profile::ALL {
            assert_eq!((profile.prefixes(0, 6), profile.prefixes(1, 6)), (vec![0], vec![1]));
        }
    }

    #[test]
    fn standard_has_as_many_prefixes_as_were_asked_for_on_a_text_of_any_length() {
        for len in (8..3_000_000).step_by(9_973) {
            let prefixes = Profile::Standard.prefixes(len, 8);
            assert_eq!((prefixes.len(), prefixes.last()), (8, Some(&len)), "{prefixes:?}");
        }
    }
}
