//! The bases that bwa puts in the place of other letters.

/// The values of POSIX's `lrand48` after `srand48(SEED)`, of which each gives its two low bits.
#[derive(Clone, Debug)]
pub(crate) struct Filling {
    state: u64,
    /// The number of bases that have been drawn.
    pub drawn: usize,
}

/// The seed, which the `.ann` file states.
pub(crate) const SEED: u64 = 11;

const MULTIPLIER: u64 = 0x5_deec_e66d;
const INCREMENT: u64 = 0xb;

impl Default for Filling {
    fn default() -> Self {
        Self { state: SEED << 16 | 0x330e, drawn: 0 }
    }
}

impl Filling {
    /// The next `count` bases, which are 1 to 32, from the top bits of a word down.
    #[inline]
    pub fn word(&mut self, count: usize) -> u64 {
        self.drawn += count;
        (1..=count).fold(0, |word, place| {
            // A value is bits 17 to 47 of the state, so the bits above them may be anything.
            self.state = self.state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);
            word | (self.state >> 17 & 3) << (64 - 2 * place)
        })
    }
}
