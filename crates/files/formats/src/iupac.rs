//! The IUPAC codes for nucleotides.

/// The code of each set of bases, whose bits are A, C, G and T from the lowest.
const CODES: &[u8; 16] = b"\0ACMGRSVTWYHKDBN";

const BASES: [u8; 256] = {
    let (mut table, mut bases) = ([0; 256], 1);
    while bases < CODES.len() {
        table[CODES[bases] as usize] = bases as u8;
        table[CODES[bases].to_ascii_lowercase() as usize] = bases as u8;
        bases += 1;
    }
    (table[b'U' as usize], table[b'u' as usize]) = (8, 8);
    table
};

/// The bases that an IUPAC letter stands for: one, or several for an ambiguity code. U is T.
///
/// ```
/// use suffixlab_formats::Bases;
///
/// let (purine, adenine) = (Bases::of(b'R').unwrap(), Bases::of(b'a').unwrap());
/// assert!(purine.includes(adenine) && purine.is_ambiguous());
/// assert_eq!(purine.complement().letter(), b'Y');
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bases(u8);

impl Bases {
    /// The bases of `letter`, in either case, if it is an IUPAC letter.
    #[inline]
    pub fn of(letter: u8) -> Option<Self> {
        Some(Self(BASES[usize::from(letter)])).filter(|bases| bases.0 != 0)
    }

    /// The letter for these bases, in upper case.
    #[inline]
    pub fn letter(self) -> u8 {
        CODES[usize::from(self.0 % 16)]
    }

    /// The bases on the other strand.
    #[inline]
    #[must_use]
    pub fn complement(self) -> Self {
        Self(self.0.reverse_bits() >> 4)
    }

    /// Whether all of the `other` bases are among these.
    #[inline]
    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// Whether there are several.
    #[inline]
    pub fn is_ambiguous(self) -> bool {
        !self.0.is_power_of_two()
    }
}
