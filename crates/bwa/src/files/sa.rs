//! The `.sa` file: the header of the `.bwt` file, the *interval*, and the length of the text. Then come
//! the positions of the rows at each multiple of the interval but 0. All are numbers of 64 bits.

use std::fs::File;
use std::io::{self, Write};

use anyhow::{Result, ensure};
use suffixlab_fmcore::{TwoBit, Walkable};

use super::{Prefix, bwt, read_numbers, write_numbers};

/// The interval that `bwa index` writes.
pub(crate) const INTERVAL: usize = 32;

/// The numbers before the positions.
const HEADER_LEN: usize = 7;

/// Writes the `positions` of the rows 0, 32, 64 and so on.
pub(crate) fn write(index: &TwoBit, positions: &[u64], out: &mut dyn Write) -> io::Result<()> {
    write_numbers(out, &bwt::header(index))?;
    write_numbers(out, &[INTERVAL as u64, index.bounds().len(0) as u64])?;
    write_numbers(out, &positions[1..])
}

/// Reads the positions that belong to `index`. Returns them, and their interval, which is never below
/// the usual one: of more positions it keeps only as many.
pub(crate) fn read(
    prefix: &Prefix,
    mut file: File,
    file_len: u64,
    index: &TwoBit,
) -> Result<(Vec<u64>, usize)> {
    let (len, mut header) = (index.bounds().len(0), [0; HEADER_LEN]);
    ensure!(file_len >= size_of_val(&header) as u64, "it is cut short: it has {file_len} bytes");
    read_numbers(&mut file, &mut header)?;
    let [ref own @ .., interval, stated_len] = header;
    ensure!(
        *own == bwt::header(index) && stated_len == len as u64,
        "it does not belong to {}, or one is damaged: their headers differ",
        prefix.file("bwt").display()
    );
    ensure!(
        interval.is_power_of_two() && interval < 1 << 31,
        "it is damaged: its interval is {interval}"
    );
    let interval = interval as usize;
    prefix.check_len(file_len, 8 * (HEADER_LEN + len / interval), len / 2)?;
    let step = INTERVAL.div_ceil(interval);
    let mut positions = vec![0; len / interval / step];
    if step == 1 {
        read_numbers(&mut file, &mut positions)?;
    } else {
        let (mut file, mut group) = (io::BufReader::new(file), vec![0; step]);
        for position in &mut positions {
            read_numbers(&mut file, &mut group)?;
            *position = group[step - 1];
        }
    }
    Ok((positions, interval * step))
}
