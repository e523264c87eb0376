//! The ways in which numbers and codes are written.
//!
//! Where codes are compressed, each is first replaced by its *difference*, bit by bit, from that of the
//! row above it in its word. So a run in the last column becomes zeros, which are cheap. A byte then has
//! four rows: their low bits, below their high bits.

/// The low half of each byte.
const NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;

/// Trades the high half of each byte of one word for the low half in the other. It undoes itself.
#[inline(always)]
fn trade_nibbles([a, b]: [u64; 2]) -> [u64; 2] {
    [a & NIBBLES | (b & NIBBLES) << 4, a >> 4 & NIBBLES | b & !NIBBLES]
}

/// The differences of the codes whose low and high bits are in these two `planes`.
#[inline(always)]
pub(crate) fn to_differences(planes: [u64; 2]) -> [u64; 2] {
    trade_nibbles(planes.map(|plane| plane ^ plane << 1))
}

/// Undoes [`to_differences`].
#[inline(always)]
pub(crate) fn from_differences(differences: [u64; 2]) -> [u64; 2] {
    let running_parity =
        |word| [1, 2, 4, 8, 16, 32].into_iter().fold(word, |word: u64, by| word ^ word << by);
    trade_nibbles(differences).map(running_parity)
}

/// Appends `number`, seven bits to a byte.
#[inline(always)]
pub(super) fn push_number(out: &mut Vec<u8>, number: usize) {
    let mut rest = number;
    while rest >= 0x80 {
        out.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    out.push(rest as u8);
}

/// Appends the length of `bytes`, and then those.
pub(super) fn push_counted(out: &mut Vec<u8>, bytes: &[u8]) {
    push_number(out, bytes.len());
    out.extend_from_slice(bytes);
}

/// Reads what the functions above wrote. Each method gives `None` if the bytes do not have it.
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    /// A number below 2⁴⁹, so that a few of them can be added.
    #[inline(always)]
    pub fn number(&mut self) -> Option<usize> {
        let mut number = 0;
        for shift in (0..7).map(|byte| 7 * byte) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number.try_into().ok();
            }
        }
        None
    }

    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let len = self.number()?;
        self.0.split_off(..len)
    }
}

/// The bits that hold any number up to `most`.
pub(super) fn width_for(most: usize) -> usize {
    most.max(1).ilog2() as usize + 1
}

/// Appends `numbers` in `width` bits each, which is at most 56.
#[inline(always)]
pub(super) fn push_packed(
    out: &mut Vec<u8>,
    width: usize,
    count: usize,
    numbers: impl Iterator<Item = usize>,
) {
    let start = out.len();
    let end = start + (count * width).div_ceil(8);
    out.resize(end + 8, 0);
    let (mut at, mut waiting, mut bits) = (start, 0, 0);
    for number in numbers {
        waiting |= (number as u64) << bits;
        out[at..at + 8].copy_from_slice(&waiting.to_le_bytes());
        bits += width;
        (at, waiting, bits) = (at + bits / 8, waiting >> (bits & !7), bits % 8);
    }
    out.truncate(end);
}

/// Numbers that [`push_packed`] wrote.
#[derive(Debug)]
pub(crate) struct PackedNumbers {
    /// They are followed by eight zeros, so that any number can be read with one load.
    bytes: Vec<u8>,
    width: usize,
    len: usize,
}

impl PackedNumbers {
    /// The numbers in `bytes`, if those are exactly `len` of that `width`.
    pub(super) fn new(bytes: &[u8], width: usize, len: usize) -> Option<Self> {
        (bytes.len() == (len * width).div_ceil(8)).then(|| Self {
            bytes: [bytes, &[0; 8]].concat(),
            width,
            len,
        })
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        let bit = index * self.width;
        let bytes = self.bytes[bit / 8..].first_chunk().expect("zeros follow the last number");
        (u64::from_le_bytes(*bytes) >> (bit % 8) & ((1 << self.width) - 1)) as usize
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.len).map(|index| self.get(index))
    }

    pub fn heap_bytes(&self) -> usize {
        self.bytes.len()
    }
}
