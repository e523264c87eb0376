//! What a line of a sequence may hold.

/// Whether `byte` can stand in a sequence: printable ASCII, apart from the space, digits, and
/// `>`, `@`, `#` and `;`, which begin headers and comments. So `*`, `-` and `.` are symbols.
#[inline]
pub fn is_symbol(byte: u8) -> bool {
    // Comparisons without branches let a loop over this use vector instructions; a table would not.
    let is_reserved = (byte == b'>') | (byte == b'@') | (byte == b'#') | (byte == b';');
    (byte.wrapping_sub(b'!') <= b'~' - b'!') & (byte.wrapping_sub(b'0') > 9) & !is_reserved
}

/// Whether `test` holds for all of `bytes`. The loop has no early exit, so that it can be
/// vectorised.
#[inline]
pub(crate) fn all(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(0, |failed, &byte| failed | u8::from(!test(byte))) == 0
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Class {
    #[default]
    Space,
    Digit,
    Symbol,
}

/// The checker for one line of a sequence, which may be given to it in several parts.
///
/// A number that stands apart from the symbols is a position, as GenBank and EMBL print them, and
/// is dropped. Any other digit is refused.
#[derive(Default)]
pub(crate) struct SequenceLine {
    pub keeps_case: bool,
    /// Whether anything but symbols is refused, apart from the CR of a line that ends in CRLF.
    pub is_verbatim: bool,
    is_after_return: bool,
    last: Class,
    has_symbols: bool,
    has_number: bool,
}

impl SequenceLine {
    /// Appends the symbols of `part` to `out`. An error says what is wrong with the line.
    #[inline]
    pub fn push(&mut self, mut part: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        if self.is_verbatim && !part.is_empty() {
            if std::mem::replace(&mut self.is_after_return, part.ends_with(b"\r")) {
                return Err(not_a_letter(b'\r'));
            }
            part = part.strip_suffix(b"\r").unwrap_or(part);
        }
        if part.is_empty() || self.last == Class::Digit || !all(part, is_symbol) {
            return self.push_byte_by_byte(part, out);
        }
        (self.last, self.has_symbols) = (Class::Symbol, true);
        if self.keeps_case {
            out.extend_from_slice(part);
        } else {
            out.extend(part.iter().map(u8::to_ascii_uppercase));
        }
        Ok(())
    }

    #[cold]
    fn push_byte_by_byte(&mut self, part: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        for &byte in part {
            let class = match byte {
                _ if self.is_verbatim && !is_symbol(byte) => return Err(not_a_letter(byte)),
                b'0'..=b'9' => Class::Digit,
                _ if byte.is_ascii_whitespace() => Class::Space,
                _ if is_symbol(byte) => Class::Symbol,
                _ => return Err(format!("has `{}` inside a sequence", byte.escape_ascii())),
            };
            match (std::mem::replace(&mut self.last, class), class) {
                (Class::Digit, Class::Symbol) | (Class::Symbol, Class::Digit) => {
                    return Err("has a digit inside a sequence".into());
                }
                (_, Class::Symbol) => {
                    self.has_symbols = true;
                    out.push(if self.keeps_case { byte } else { byte.to_ascii_uppercase() });
                }
                (_, Class::Digit) => self.has_number = true,
                (_, Class::Space) => {}
            }
        }
        Ok(())
    }

    /// Ends the line. A line with numbers and no symbols is refused: it holds quality scores or a
    /// ruler, and a file of such lines must not pass for empty sequences.
    #[inline]
    pub fn end(&mut self) -> Result<(), String> {
        let Self { keeps_case, is_verbatim, has_number, has_symbols, .. } = *self;
        *self = Self { keeps_case, is_verbatim, ..Self::default() };
        if has_number && !has_symbols { Err("has digits and no sequence".into()) } else { Ok(()) }
    }
}

/// What is wrong with a line that has `byte` in a sequence that is read verbatim.
pub(crate) fn not_a_letter(byte: u8) -> String {
    let what = match byte {
        b' ' => "a space".into(),
        b'\t' => "a tab".into(),
        b'\r' => "a carriage return".into(),
        b'0'..=b'9' => "a number".into(),
        b';' | b'#' => "a comment".into(),
        _ => format!("`{}`", byte.escape_ascii()),
    };
    format!("has {what} inside a sequence, which an aligner would count as letters")
}
