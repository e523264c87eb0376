//! ESA dumps: a line `sa<TAB>lcp` for each row.

use std::io::{self, BufRead, Read, Write};

use suffixlab_esa::Esa;

/// The longest line that is read. A valid one has only two numbers of up to ten digits.
const LONGEST_LINE: u64 = 100;

/// Writes one line of an ESA dump.
pub fn write_row(out: &mut (impl Write + ?Sized), position: u32, lcp: u32) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(digits.format(position).as_bytes())?;
    out.write_all(b"\t")?;
    out.write_all(digits.format(lcp).as_bytes())?;
    out.write_all(b"\n")
}

/// Writes every row of `esa`.
pub fn write_dump(out: &mut (impl Write + ?Sized), esa: &Esa) -> io::Result<()> {
    esa.sa().iter().zip(esa.lcp()).try_for_each(|(&position, &lcp)| write_row(out, position, lcp))
}

/// Reads a dump that should have `rows` rows. It stops at the first row too many.
pub(crate) fn read_dump(mut source: impl BufRead, rows: usize) -> io::Result<Esa> {
    let (mut sa, mut lcp) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
    let mut line = Vec::new();
    while (&mut source).take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
        if !line.trim_ascii().is_empty() {
            let number = sa.len() + 1;
            let (position, value) = parse_row(&line).ok_or_else(|| {
                io::Error::other(format!(
                    "line {number} is not two numbers with a tab between them"
                ))
            })?;
            if number > rows {
                return Err(io::Error::other(format!("it has more than the text's {rows} rows")));
            }
            sa.push(position);
            lcp.push(value);
        }
        line.clear();
    }
    Ok(Esa::from_parts(sa, lcp))
}

fn parse_row(line: &[u8]) -> Option<(u32, u32)> {
    let number = |digits: &[u8]| {
        let add = |sum: u32, &digit: &u8| {
            sum.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
        };
        digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
    };
    let line = line.trim_ascii_end();
    let tab = line.iter().position(|&byte| byte == b'\t')?;
    Some((number(&line[..tab])?, number(&line[tab + 1..])?))
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::saved::fuzz;

    use super::*;

    #[test]
    fn a_dump_is_read_back_and_anything_else_is_refused_with_its_line() {
        let (esa, mut dump) = (Esa::from_parts(vec![2, 1, u32::MAX], vec![0, 0, 1]), Vec::new());
        write_dump(&mut dump, &esa).unwrap();
        assert_eq!(read_dump(&dump[..], 3).unwrap(), esa);
        assert_eq!(read_dump(&b"2\t0\r\n1\t0\r\n4294967295\t1"[..], 3).unwrap(), esa);
        assert!(read_dump(&dump[..], 2).unwrap_err().to_string().contains("more than"));
        for line in ["1 0", "1\t", "\t1", "-1\t0", "4294967296\t0", "1\t0\t0"] {
            let error = read_dump(format!("2\t0\n{line}\n").as_bytes(), 3).unwrap_err();
            assert!(error.to_string().starts_with("line 2 "), "{line}");
        }
        fuzz(300, [dump], &[b"\t", b"\n", b"99999"], |file| {
            assert!(read_dump(file, 3).ok().is_none_or(|esa| esa.sa().len() <= 3));
        });
    }
}
