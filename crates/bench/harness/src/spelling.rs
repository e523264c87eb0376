//! Checking a BWT by reading its texts back through the LF mapping. Only the right BWT spells them,
//! and no suffix is sorted, so the check shares nothing with any method.

/// A walk starts at every row that is a multiple of this.
const SPACING: usize = if cfg!(test) { 4 } else { 1024 };

/// The number of walks that advance in turn, so that their cache misses overlap.
const WALKS: usize = 256;

/// What the LF mapping gives for the row of a whole text.
const NO_ROW: u32 = u32::MAX;

/// Checks a BWT of `texts`, each of which ends in a sentinel that is smaller than those after it.
/// The last column has sentinels in the rows `sentinels`, and `letters` in the others.
pub(crate) fn check_bwt(
    texts: &[&[u8]],
    letters: &[u8],
    sentinels: &[usize],
) -> Result<(), String> {
    let (len, count) = (texts.iter().map(|text| text.len()).sum::<usize>(), texts.len());
    if letters.len() != len {
        return Err(format!("the BWT does not have the edited text's {len} symbols"));
    }
    let rise = sentinels.is_sorted_by(|a, b| a < b);
    if sentinels.len() != count || !rise || sentinels.last() >= Some(&(len + count)) {
        return Err(format!("the sentinels' rows are not {count} rising rows of the BWT"));
    }
    let column = Column::new(letters, sentinels);
    let starts = Vec::from_iter((0..len + count).step_by(SPACING));
    let pieces = Vec::from_iter(starts.chunks(WALKS).flat_map(|starts| column.walk(starts)));
    for (number, &(mut text)) in texts.iter().enumerate() {
        let first = column.walk(&[number]);
        let mut piece = &first[0];
        loop {
            let agreeing = piece.letters.iter().zip(text.iter().rev()).take_while(|(a, b)| a == b);
            let agreeing = agreeing.count();
            text = &text[..text.len() - agreeing];
            match piece.next {
                _ if agreeing < piece.letters.len() => {}
                None if text.is_empty() => break,
                None => {}
                Some(row) => {
                    piece = &pieces[row / SPACING];
                    continue;
                }
            }
            let record = if count > 1 { format!(" of record {}", number + 1) } else { "".into() };
            let position = text.len().saturating_sub(1);
            return Err(format!(
                "the BWT does not spell the edited text, at position {position}{record}"
            ));
        }
    }
    Ok(())
}

/// The letter of each row, and the row to which the LF mapping takes it.
struct Column {
    letters: Vec<u8>,
    lf: Vec<u32>,
}

/// What one walk has read.
#[derive(Clone, Default)]
struct Piece {
    /// From right to left.
    letters: Vec<u8>,
    /// The row at which another walk goes on, unless this one met a sentinel.
    next: Option<usize>,
}

impl Column {
    fn new(letters: &[u8], sentinels: &[usize]) -> Self {
        let mut next_row = [0u32; 256];
        letters.iter().for_each(|&letter| next_row[usize::from(letter)] += 1);
        let first_row = sentinels.len() as u32;
        next_row.iter_mut().fold(first_row, |first, count| first + std::mem::replace(count, first));
        let rows = letters.len() + sentinels.len();
        let mut column = Self { letters: vec![0; rows], lf: vec![NO_ROW; rows] };
        let mut sentinels = sentinels.iter().peekable();
        let others = (0..rows).filter(|row| sentinels.next_if_eq(&row).is_none());
        for (row, &letter) in others.zip(letters) {
            (column.letters[row], column.lf[row]) = (letter, next_row[usize::from(letter)]);
            next_row[usize::from(letter)] += 1;
        }
        column
    }

    /// Walks from each of `starts`. No two rows map to one, so every walk ends.
    fn walk(&self, starts: &[usize]) -> Vec<Piece> {
        let mut pieces = vec![Piece::default(); starts.len()];
        let mut walks = Vec::from_iter(pieces.iter_mut().zip(starts.iter().copied()));
        while !walks.is_empty() {
            walks.retain_mut(|(piece, row)| {
                if self.lf[*row] == NO_ROW {
                    return false;
                }
                piece.letters.push(self.letters[*row]);
                *row = self.lf[*row] as usize;
                piece.next = row.is_multiple_of(SPACING).then_some(*row);
                piece.next.is_none()
            });
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;

    /// The last column, by sorting every suffix.
    fn last_column(texts: &[&[u8]]) -> Vec<Option<u8>> {
        let mut suffixes = Vec::new();
        for (number, text) in texts.iter().enumerate() {
            let before = |at: usize| text[..at].last().copied();
            suffixes.extend((0..=text.len()).map(|at| (&text[at..], number, before(at))));
        }
        suffixes.sort();
        suffixes.into_iter().map(|suffix| suffix.2).collect()
    }

    fn check(texts: &[&[u8]], column: &[Option<u8>]) -> Result<(), String> {
        let sentinels = Vec::from_iter((0..column.len()).filter(|&row| column[row].is_none()));
        check_bwt(texts, &Vec::from_iter(column.iter().copied().flatten()), &sentinels)
    }

    #[test]
    fn only_the_right_bwt_passes() {
        for (name, text) in texts::awkward() {
            let (text, short) = (&text[..text.len().min(1500)], &text[..text.len().min(30)]);
            for texts in [&[text][..], &[short, b"", short, &short[short.len() / 2..]]] {
                let column = last_column(texts);
                assert_eq!(check(texts, &column), Ok(()), "{name}");
                let differing = (1..column.len()).filter(|&row| column[row - 1] != column[row]);
                for row in differing.take(40) {
                    let mut wrong = column.clone();
                    wrong.swap(row - 1, row);
                    assert!(check(texts, &wrong).is_err(), "{name}");
                }
            }
        }
        for sentinels in [&[][..], &[1, 1], &[3], &[usize::MAX]] {
            assert!(check_bwt(&[b"ab"], b"ba", sentinels).is_err());
        }
    }
}
