//! `--memory`, and the heap that it leaves for a job.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Error, anyhow};
use indicatif::HumanBytes;
use suffixlab_formats::Packing;

use crate::{AvailableMemory, available_memory};

const MIB: u64 = 1 << 20;

/// The most that the process takes beside a job: its code, its stacks and the buffers of plain
/// files. It is a constant, so that a size which a refusal names holds for the next run too.
const FOOTPRINT: u64 = if cfg!(debug_assertions) { 32 * MIB } else { 10 * MIB };

/// Without `--memory`, a job leaves one part in this many of the free memory to others.
const SPARED_PART: u64 = 8;

/// The first bytes of a compressed file, which tell its format and its window.
const HEADER_BYTES: u64 = 64;

/// A number of bytes, written as `500M` or `1.5G` in powers of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

const UNITS: [(&str, u64); 5] =
    [("T", 1 << 40), ("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10), ("", 1)];

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str =
            "a size is a number above 0 followed by K, M, G or T, such as 500M or 5G";
        let digits = text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        let number: f64 = text[..digits].parse().map_err(|_| FORM)?;
        let unit = text[digits..].to_ascii_uppercase();
        let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
        let (_, scale) = UNITS.into_iter().find(|(name, _)| *name == unit).ok_or(FORM)?;
        match (number * scale as f64) as u64 {
            0 => Err(FORM),
            bytes => Ok(Self(bytes)),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.into_iter().find(|(_, scale)| self.0.is_multiple_of(*scale)) {
            Some((name, scale)) if scale > 1 => write!(f, "{}{name}", self.0 / scale),
            _ => write!(f, "{}", HumanBytes(self.0)),
        }
    }
}

/// The heap that a job may take.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    asked: Option<Size>,
    available: Option<AvailableMemory>,
    /// What decompressors and compressors take.
    buffers: u64,
}

impl Budget {
    /// The budget of a job that has no `--memory`, with the memory that is free now.
    pub fn of_free_memory() -> Self {
        Self::new(None, [""; 0], [""; 0])
    }

    /// The budget of a job that reads `inputs` one after the other, and then writes `outputs`.
    /// `asked` bounds the memory of the whole process.
    pub fn new(
        asked: Option<Size>,
        inputs: impl IntoIterator<Item: AsRef<Path>>,
        outputs: impl IntoIterator<Item: AsRef<Path>>,
    ) -> Self {
        let unpacking = inputs.into_iter().map(|path| unpacking_bytes(path.as_ref()));
        let packing = outputs.into_iter().map(|path| packing_bytes(path.as_ref())).sum();
        Self { asked, available: available_memory(), buffers: unpacking.fold(packing, u64::max) }
    }

    /// This budget, for a job whose heap already has `bytes`, which are therefore no longer free.
    #[must_use]
    pub fn holding(mut self, bytes: usize) -> Self {
        if let Some(available) = &mut self.available {
            available.bytes += bytes as u64;
            available.without_swap += bytes as u64;
        }
        self
    }

    /// The bound on the job's heap, in bytes. A job that needs more is refused.
    pub fn heap(&self) -> usize {
        self.heap_within(|available| available.bytes)
    }

    /// The heap by which a job chooses its way. It leaves out the swap, in which a way that needs
    /// more memory is no longer the faster one.
    pub fn fast_heap(&self) -> usize {
        self.heap_within(|available| available.without_swap)
    }

    fn heap_within(&self, free: impl Fn(AvailableMemory) -> u64) -> usize {
        let share = |bytes: u64| (bytes - bytes / SPARED_PART).saturating_sub(self.buffers);
        let free = self.available.map_or(u64::MAX, |available| share(free(available)));
        self.asked_heap().min(free).try_into().unwrap_or(usize::MAX)
    }

    /// The error for a `job`, such as "building this index", that does not fit in memory. It needs
    /// exactly `heap` bytes if `is_exact`, and otherwise at least that many.
    pub fn refusal(&self, job: impl fmt::Display, heap: usize, is_exact: bool) -> Error {
        let more = if is_exact { "" } else { " or more" };
        let heap = heap as u64;
        match (self.asked, self.available) {
            (Some(asked), _) if heap > self.asked_heap() => {
                let least = Size((heap + FOOTPRINT + self.buffers).next_multiple_of(MIB));
                anyhow!("--memory {asked} is too small: {job} needs --memory {least}{more}")
            }
            (_, Some(AvailableMemory { bytes, cause, .. })) => {
                let least = heap + self.buffers;
                let least = HumanBytes(least + least / (SPARED_PART - 1));
                anyhow!("{job} needs {least} of memory{more}; {} {cause}", HumanBytes(bytes))
            }
            _ => anyhow!("{job} needs {} of memory{more}", HumanBytes(heap)),
        }
    }

    fn asked_heap(&self) -> u64 {
        self.asked.map_or(u64::MAX, |size| size.0.saturating_sub(FOOTPRINT + self.buffers))
    }
}

/// The memory of the decompressor for the file at `path`.
fn unpacking_bytes(path: &Path) -> u64 {
    let mut start = Vec::new();
    // A stream can be read only once, so its compression is judged by its name.
    let packing = if path.is_file() {
        File::open(path).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut start)).ok();
        Packing::of_start(&start)
    } else {
        Packing::of_name(path)
    };
    match packing {
        None | Some(Packing::Gzip | Packing::Bgzf) => 0,
        Some(Packing::Bzip2) => 4 * MIB,
        Some(Packing::Xz) => MIB + xz_window(&start).unwrap_or(0).max(8 * MIB),
        Some(_) => 16 * MIB + zstd_window(&start).unwrap_or(0).max(8 * MIB),
    }
}

/// The window of the first block of an xz file, which follows the mark of the LZMA2 filter.
fn xz_window(start: &[u8]) -> Option<u64> {
    let [_, _, code] = *start.get(14..)?.windows(3).find(|bytes| bytes[..2] == [0x21, 1])? else {
        return None;
    };
    (code < 40).then(|| (2 + u64::from(code % 2)) << (11 + code / 2))
}

/// The window of the first frame of a zstd file. A frame of one segment needs its whole length.
fn zstd_window(start: &[u8]) -> Option<u64> {
    let [0x28, 0xb5, 0x2f, 0xfd, flags, ref rest @ ..] = *start else { return None };
    if flags & 0x20 == 0 {
        let base = 1 << (10 + rest.first()? / 8);
        return Some(base + base / 8 * u64::from(rest[0] % 8));
    }
    let length = rest.get([0, 1, 2, 4][usize::from(flags % 4)]..)?.get(..1 << (flags >> 6))?;
    Some(length.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte)).min(1 << 40))
}

/// The memory of the compressor for the output at `path`, which its name selects.
fn packing_bytes(path: &Path) -> u64 {
    match Packing::of_name(path) {
        None => 0,
        Some(Packing::Gzip | Packing::Bgzf) => MIB,
        Some(Packing::Bzip2) => 8 * MIB,
        Some(_) => 16 * MIB,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        for (text, bytes) in [("500M", 500 << 20), ("5g", 5 << 30), ("1.5GiB", 3 << 29), ("7", 7)] {
            assert_eq!(text.parse(), Ok(Size(bytes)), "{text}");
        }
        for text in ["", "M", "0M", "-1G", "5X", "1.2.3G", "5 G", "1e9", "5é"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
        assert_eq!([Size(5 << 30), Size(3 << 29)].map(|size| size.to_string()), ["5G", "1536M"]);
    }

    #[test]
    fn swap_counts_for_the_limit_and_not_for_the_choice_of_a_way() {
        let (bytes, without_swap) = (8000, 800);
        let available =
            AvailableMemory { bytes, cause: "", without_swap, counts_address_space: false };
        let budget = Budget { asked: None, available: Some(available), buffers: 0 };
        assert_eq!((budget.heap(), budget.fast_heap()), (7000, 700));
    }

    #[test]
    fn windows_are_read_from_the_headers() {
        let xz = b"\xfd7zXZ\0\0\x04\xe6\xd6\xb4\x46\x02\0\x21\x01\x1c\0\0\0";
        assert_eq!(xz_window(xz), Some(64 * MIB));
        assert_eq!(zstd_window(b"\x28\xb5\x2f\xfd\x04\x88"), Some(128 * MIB));
        assert_eq!(zstd_window(b"\x28\xb5\x2f\xfd\xa4\0\0\0\x03"), Some(48 * MIB));
    }

    #[test]
    fn a_refusal_names_the_least_size_that_leaves_the_heap() {
        let budget =
            |size: u64| Budget { asked: Some(Size(size)), available: None, buffers: 4 * MIB };
        let needed = 50_000_000;
        let refusal = budget(MIB).refusal("this", needed, true).to_string();
        let Size(least) = refusal.rsplit(' ').next().unwrap().parse().unwrap();
        assert!(budget(least).heap() >= needed && budget(least - MIB).heap() < needed, "{refusal}");
    }
}
