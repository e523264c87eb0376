//! Numbers as spreadsheets write them.

/// The character before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// What may stand between groups of digits, beside the mark that is not the decimal one.
const SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

impl Mark {
    /// The one mark with which `cell` is a number, if there is just one.
    pub fn shown_by(cell: &str) -> Option<Self> {
        match (Self::Point.plain(cell), Self::Comma.plain(cell)) {
            (Some(_), None) if cell.contains('.') => Some(Self::Point),
            (None, Some(_)) if cell.contains(',') => Some(Self::Comma),
            _ => None,
        }
    }

    /// `cell` as Rust writes a number, if it is one with this mark.
    fn plain(self, cell: &str) -> Option<String> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = cell.split_once(mark).map_or((cell, None), |(a, b)| (a, Some(b)));
        let groups = Vec::from_iter(whole.split(|c| c == other || SEPARATORS.contains(&c)));
        let has_digits = |group: &str, least| {
            (least..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_grouped = has_digits(groups[0], 1)
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| has_digits(group, 3));
        let plain =
            groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
        ((groups.len() == 1 || is_grouped) && plain.parse::<f64>().is_ok()).then_some(plain)
    }
}

/// `cell` as Rust writes a number, in a file whose other cells show this `mark`, or none.
fn plain(cell: &str, mark: Option<Mark>) -> Result<String, &'static str> {
    match (mark, Mark::Point.plain(cell), Mark::Comma.plain(cell)) {
        (_, None, None) => Err("it is not a number"),
        (None, Some(point), Some(comma)) if point != comma => {
            Err("nothing shows whether that is a decimal mark or a thousands separator")
        }
        (Some(Mark::Point), point, _) => {
            point.ok_or("the file's other numbers have decimal points")
        }
        (Some(Mark::Comma), _, comma) => {
            comma.ok_or("the file's other numbers have decimal commas")
        }
        (None, point, comma) => Ok(point.or(comma).unwrap_or_default()),
    }
}

/// A time or a mean.
pub(crate) fn figure(cell: &str, mark: Option<Mark>) -> Result<f64, &'static str> {
    // A spreadsheet that expects decimal commas makes 2.536.900.202 of 2.536900202.
    let most_points = usize::from(mark != Some(Mark::Comma));
    if !cell.contains(',') && cell.matches('.').count() > most_points {
        return Err("a spreadsheet may have taken a decimal point for a thousands separator; \
                    import the file with English number formats");
    }
    // The decimal point is this format's own.
    let mark = mark.or(cell.contains('.').then(|| Mark::shown_by(cell).unwrap_or(Mark::Point)));
    let figure = plain(cell, mark)?.parse().ok().filter(|figure| (0.0..1e15).contains(figure));
    figure.ok_or("it is not a possible figure")
}

/// A count, all of whose digits must be there.
pub(crate) fn count(cell: &str, mark: Option<Mark>) -> Result<u64, &'static str> {
    const NOT_WHOLE: &str = "it is not a whole number from 0 to 2^64 - 1";
    let plain = plain(cell, mark)?;
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let Some((moved, rest)) = fraction.split_at_checked(exponent.parse().or(Err(NOT_WHOLE))?)
    else {
        return Err(
            "a spreadsheet has rounded it; show the column's numbers in full, and save again",
        );
    };
    let count = format!("{whole}{moved}").parse().ok();
    count.filter(|_| rest.bytes().all(|digit| digit == b'0')).ok_or(NOT_WHOLE)
}
