//! The linear-time check of a suffix array (Burkhardt and Kärkkäinen) and its LCP array (Kasai).

use crate::{Position, Row};

/// The first fault found in an ESA.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// An array does not have n + 1 rows.
    #[error("the {array} array has {found} rows, and the text needs {expected}")]
    WrongSize {
        /// `"suffix"` or `"LCP"`.
        array: &'static str,
        /// The number of rows that the array has.
        found: usize,
        /// The text's length plus one.
        expected: usize,
    },
    /// A row holds a position past the end of the text.
    #[error("row {row} holds position {position}, which is outside the text")]
    OutOfRange {
        /// The row.
        row: Row,
        /// The position that the row holds.
        position: Position,
    },
    /// Two rows hold the same position.
    #[error("row {row} holds position {position}, as an earlier row does")]
    Duplicate {
        /// The later row.
        row: Row,
        /// The position that both rows hold.
        position: Position,
    },
    /// The suffixes are not sorted.
    #[error("the suffix array is out of order: row {row} contradicts the row before it")]
    OutOfOrder {
        /// A row that contradicts the one before it.
        row: Row,
    },
    /// An LCP value is wrong.
    #[error("row {row} has LCP {found}, and the right value is {expected}")]
    WrongLcp {
        /// The row.
        row: Row,
        /// The row's LCP value.
        found: u32,
        /// The length of the prefix that the row really shares with the row before.
        expected: u32,
    },
}

pub(crate) fn check_rows(array: &'static str, rows: &[u32], n: usize) -> Result<(), VerifyError> {
    let (found, expected) = (rows.len(), n + 1);
    if found != expected {
        return Err(VerifyError::WrongSize { array, found, expected });
    }
    Ok(())
}

pub(crate) fn out_of_range(row: usize, position: u32) -> VerifyError {
    VerifyError::OutOfRange { row: Row(row as u32), position: Position(position) }
}

/// Checks `sa`, and returns its inverse.
pub(crate) fn suffix_array<C: Ord>(text: &[C], sa: &[u32]) -> Result<Vec<u32>, VerifyError> {
    check_rows("suffix", sa, text.len())?;
    let mut isa = vec![u32::MAX; sa.len()];
    for (row, &position) in sa.iter().enumerate() {
        let entry = isa.get_mut(position as usize).ok_or_else(|| out_of_range(row, position))?;
        if std::mem::replace(entry, row as u32) != u32::MAX {
            let (row, position) = (Row(row as u32), Position(position));
            return Err(VerifyError::Duplicate { row, position });
        }
    }
    // A permutation is the suffix array exactly when its rows ascend by their first symbol, and
    // then by the row of the suffix after that symbol. The sentinel's symbol is `None`.
    let key = |position: u32| (text.get(position as usize), isa.get(position as usize + 1));
    match sa.windows(2).position(|pair| key(pair[0]) >= key(pair[1])) {
        Some(above) => Err(VerifyError::OutOfOrder { row: Row(above as u32 + 1) }),
        None => Ok(isa),
    }
}

pub(crate) fn esa<C: Ord>(text: &[C], sa: &[u32], lcp: &[u32]) -> Result<(), VerifyError> {
    let isa = suffix_array(text, sa)?;
    check_rows("LCP", lcp, text.len())?;
    let mut shared = 0;
    for (position, &row) in isa.iter().enumerate() {
        if let Some(above) = (row as usize).checked_sub(1) {
            let rest = text[position + shared..].iter();
            let rest_above = &text[sa[above] as usize + shared..];
            shared += rest.zip(rest_above).take_while(|(a, b)| a == b).count();
        }
        let (found, expected) = (lcp[row as usize], shared as u32);
        if found != expected {
            return Err(VerifyError::WrongLcp { row: Row(row), found, expected });
        }
        shared = shared.saturating_sub(1);
    }
    Ok(())
}
