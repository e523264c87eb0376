//! FASTA, reduced to one text.
//!
//! The FASTA crates that we know refuse a byte-order mark, CR line ends or leading blank lines,
//! and putting those right first is all of the work that there is.

/// The sequences in upper case, joined by one newline, or what is wrong with the file.
pub(crate) fn sequences(file: &[u8]) -> Result<Vec<u8>, String> {
    if file.starts_with(b"\xff\xfe") || file.starts_with(b"\xfe\xff") {
        return Err("it is UTF-16; save it as ASCII or UTF-8".into());
    }
    let mut text = Vec::with_capacity(file.len());
    let mut records = 0;
    for (number, line) in (1..).zip(lines(file)) {
        // Files that were joined may each have brought a byte-order mark.
        let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).trim_ascii();
        match line.first() {
            None | Some(b';') => {}
            Some(b'>') => {
                text.extend((records > 0).then_some(b'\n'));
                records += 1;
            }
            Some(_) if records == 0 => {
                return Err(format!("line {number} comes before any `>` header"));
            }
            Some(_) => {
                for &byte in line.iter().filter(|byte| !byte.is_ascii_whitespace()) {
                    if !byte.is_ascii_graphic() || byte == b'>' {
                        return Err(format!(
                            "line {number} has `{}` inside a sequence",
                            byte.escape_ascii()
                        ));
                    }
                    text.push(byte.to_ascii_uppercase());
                }
            }
        }
    }
    Ok(text)
}

/// Lines that end in LF, CRLF or CR.
fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    file.split(|&byte| byte == b'\n')
        .flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'))
}
