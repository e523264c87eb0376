//! Saving and loading.
//!
//! A file holds the last column and the samples, and does not depend on their layout in memory.
//! Numbers are 32 bits, little-endian. The text has n symbols, σ of them distinct, and *primary* is
//! the row that has the sentinel in the last column.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 8 | `SLBWTIDX` |
//! | 20 | format, sample rate, n, primary, number of samples |
//! | 32 | the alphabet: bit b % 8 of byte b / 8 is set if byte b occurs |
//! | 4 | CRC-32 of the 60 bytes above |
//! | ⌈n w / 8⌉ | the letters' ranks in the alphabet, low bits first; w = ⌈log₂ σ⌉, and 1 or more |
//! | 8 each | the samples by rising position: position, row |
//! | 4 | CRC-32 of the letters and samples |
//!
//! That is format 1. An index that is saved with an attachment has format 2, and goes on:
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 4 | the attachment's length, a |
//! | a | the attachment |
//! | 4 | CRC-32 of the attachment |

use std::io::{self, Read, Write};

use suffixlab_fmcore::{Column, Point, Sample};

use crate::versions::{FORMAT, FORMAT_WITH_ATTACHMENT};
use crate::{FmIndex, LoadError, MAX_LEN, Options};

const MAGIC: &[u8; 8] = b"SLBWTIDX";
const HEADER: usize = 64;
const LEN_AT: usize = 16;
const ALPHABET_AT: usize = 28;

impl FmIndex {
    /// Writes the index, with its sample rate and checksums. The policy is not saved. It takes O(n)
    /// time, and O(log n) for each sample.
    ///
    /// ```
    /// use suffixlab_dynbwt::FmIndex;
    ///
    /// let mut file = Vec::new();
    /// FmIndex::new(b"banana")?.save(&mut file)?;
    /// assert_eq!(FmIndex::saved_len(&file[..])?, 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        self.save_with_attachment(out, &[])
    }

    /// Writes the index, and after it an `attachment`: less than 4 GiB of the caller's own data,
    /// such as the names of the text's parts. With an empty attachment this is
    /// [`save`](Self::save).
    pub fn save_with_attachment(&self, mut out: impl Write, attachment: &[u8]) -> io::Result<()> {
        let attached = u32::try_from(attachment.len())
            .map_err(|_| io::Error::other("an attachment must be smaller than 4 GiB"))?;
        let format = if attached == 0 { FORMAT } else { FORMAT_WITH_ATTACHMENT };
        let alphabet = Vec::from_iter((0..=u8::MAX).filter(|&b| self.index.count_letter(b) > 0));
        let Column { letters, primary, samples } = Column::of(&self.index);
        let rate = self.index.sample_rate().get() as usize;

        let mut header = MAGIC.to_vec();
        push_numbers(&mut header, [format as usize, rate, self.len(), primary, samples.len()]);
        header.resize(HEADER - 4, 0);
        for &byte in &alphabet {
            header[ALPHABET_AT + usize::from(byte / 8)] |= 1 << (byte % 8);
        }
        let mut body = pack(&letters, &alphabet);
        push_numbers(
            &mut body,
            samples.iter().flat_map(|sample| [sample.point.get(), sample.row as usize]),
        );
        for part in [header, body] {
            out.write_all(&part)?;
            out.write_all(&crc32fast::hash(&part).to_le_bytes())?;
        }
        if attached > 0 {
            let checksum = crc32fast::hash(attachment).to_le_bytes();
            [&attached.to_le_bytes(), attachment, &checksum]
                .into_iter()
                .try_for_each(|part| out.write_all(part))?;
        }
        out.flush()
    }

    /// Reads all of `source` as an index that [`save`](Self::save) wrote. The index has the default
    /// policy.
    ///
    /// It tests the checksums, and also that the contents are the index of some text. That takes
    /// O(n) time, and O(log n) for each sample.
    ///
    /// ```
    /// use suffixlab_dynbwt::FmIndex;
    ///
    /// let mut file = Vec::new();
    /// FmIndex::new(b"banana")?.save(&mut file)?;
    /// assert_eq!(FmIndex::load(&file[..])?.count(b"ana"), 2);
    /// assert!(FmIndex::load(&file[..66]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(source: impl Read) -> Result<Self, LoadError> {
        Ok(Self::load_with_attachment(source)?.0)
    }

    /// Does what [`load`](Self::load) does, and also returns the file's attachment, which may be
    /// empty.
    pub fn load_with_attachment(mut source: impl Read) -> Result<(Self, Vec<u8>), LoadError> {
        let header = read_header(&mut source)?;
        let [rate, len, primary, samples] = [12, LEN_AT, 20, 24].map(|at| number(&header[at..]));
        let rate = (rate as u32).try_into().map_err(|_| damaged("its sample rate is 0"))?;
        if len > MAX_LEN {
            return Err(damaged(&format!("its length of {len} is over the limit of {MAX_LEN}")));
        }
        let occurs =
            |&byte: &u8| header[ALPHABET_AT + usize::from(byte / 8)] >> (byte % 8) & 1 == 1;
        let alphabet = Vec::from_iter((0..=u8::MAX).filter(occurs));

        let packed = (len as u64 * u64::from(width(&alphabet))).div_ceil(8);
        let mut rest = BodyReader { source, offset: HEADER as u64 };
        let body = rest.checked(packed + 8 * samples as u64, "contents")?;
        let mut attachment = Vec::new();
        if number(&header[MAGIC.len()..]) as u32 == FORMAT_WITH_ATTACHMENT {
            let len = number(&rest.bytes(4)?);
            attachment = rest.checked(len as u64, "attachment")?;
        }
        rest.end()?;
        let (packed, samples) = body.split_at(packed as usize);
        let letters = unpack(packed, len, &alphabet)?;
        let sample = |bytes: &[u8]| Sample::new(Point::new(number(bytes)), number(&bytes[4..]));
        let samples = samples.chunks(8).map(sample).collect();
        let index = Column { letters, primary, samples }.into_index(rate)?;
        Ok((Self { index, options: Options::default().with_sample_rate(rate) }, attachment))
    }

    /// The length of the text in a saved index, from its first 64 bytes. With it a caller can tell
    /// whether there is room to [`load`](Self::load) the rest.
    pub fn saved_len(source: impl Read) -> Result<usize, LoadError> {
        Ok(number(&read_header(source)?[LEN_AT..]))
    }
}

fn damaged(cause: &str) -> LoadError {
    LoadError::Damaged(cause.into())
}

fn read_header(source: impl Read) -> Result<Vec<u8>, LoadError> {
    let mut header = Vec::new();
    source.take(HEADER as u64).read_to_end(&mut header)?;
    if header.iter().zip(MAGIC).any(|(found, expected)| found != expected) {
        return Err(LoadError::NotAnIndex);
    }
    // A later format may have another header, so its number is read before the checksum.
    if let Some(found) = header.get(8..12).map(|bytes| number(bytes) as u32)
        && ![FORMAT, FORMAT_WITH_ATTACHMENT].contains(&found)
    {
        return Err(LoadError::Format { found });
    }
    if header.len() < HEADER {
        return Err(LoadError::Cut { found: header.len() as u64, expected: HEADER as u64 });
    }
    without_checksum(header).ok_or_else(|| damaged("the checksum of its header does not match"))
}

/// Reads the part of a file after its header.
struct BodyReader<R> {
    source: R,
    offset: u64,
}

impl<R: Read> BodyReader<R> {
    /// Reads the next `len` bytes. The buffer grows as they arrive, since the header's length may
    /// be false.
    fn bytes(&mut self, len: u64) -> Result<Vec<u8>, LoadError> {
        let (mut bytes, expected) = (Vec::new(), self.offset + len);
        self.offset += self.source.by_ref().take(len).read_to_end(&mut bytes)? as u64;
        if self.offset < expected {
            return Err(LoadError::Cut { found: self.offset, expected });
        }
        Ok(bytes)
    }

    /// Reads the next `len` bytes, and tests the checksum after them. An error calls them `part`.
    fn checked(&mut self, len: u64, part: &str) -> Result<Vec<u8>, LoadError> {
        without_checksum(self.bytes(len + 4)?)
            .ok_or_else(|| damaged(&format!("the checksum of its {part} does not match")))
    }

    fn end(self) -> Result<(), LoadError> {
        match self.source.take(1).read_to_end(&mut Vec::new())? {
            0 => Ok(()),
            _ => Err(damaged(&format!("it goes on after its end, at {} bytes", self.offset))),
        }
    }
}

fn without_checksum(mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let checksum = bytes.split_off(bytes.len() - 4);
    (checksum == crc32fast::hash(&bytes).to_le_bytes()).then_some(bytes)
}

fn number(bytes: &[u8]) -> usize {
    u32::from_le_bytes(*bytes.first_chunk().expect("the length was checked")) as usize
}

fn push_numbers(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = usize>) {
    bytes.extend(numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()));
}

/// The number of bits that a letter takes in the file.
fn width(alphabet: &[u8]) -> u32 {
    alphabet.len().max(2).next_power_of_two().ilog2()
}

/// Stores each letter as its rank in `alphabet`. Eight letters fill exactly `width` bytes.
fn pack(letters: &[u8], alphabet: &[u8]) -> Vec<u8> {
    let (width, mut ranks, mut packed) = (width(alphabet), [0; 256], Vec::new());
    for (&letter, rank) in alphabet.iter().zip(0u64..) {
        ranks[usize::from(letter)] = rank;
    }
    for eight in letters.chunks(8) {
        let word =
            eight.iter().rfold(0, |word, &letter| word << width | ranks[usize::from(letter)]);
        packed.extend(&word.to_le_bytes()[..(eight.len() * width as usize).div_ceil(8)]);
    }
    packed
}

fn unpack(packed: &[u8], len: usize, alphabet: &[u8]) -> Result<Vec<u8>, LoadError> {
    let (width, mut letters) = (width(alphabet), Vec::with_capacity(len + 1));
    for bytes in packed.chunks(width as usize) {
        let mut word = bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        for _ in 0..(len - letters.len()).min(8) {
            let letter = alphabet.get((word % (1 << width)) as usize);
            letters.push(*letter.ok_or_else(|| damaged("a letter is not in its alphabet"))?);
            word >>= width;
        }
    }
    Ok(letters)
}
