//! Listing candidates by one scan of a suffix array, which takes linear time on any text.

use prefetch_index::prefetch_index;
use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Alphabet, Esa, Text};

use super::candidates::{Candidate, Listing};

/// How many rows ahead the scan asks for the symbol before a suffix.
const PREFETCH_DISTANCE: usize = 32;

/// What the scan gathers about an interval's rows, from the leaves up.
#[derive(Clone, Copy, Default)]
struct Spread {
    leftmost: u32,
    rightmost: u32,
    /// The symbol before all occurrences, or [`SEVERAL`].
    before: u32,
}

const SEVERAL: u32 = u32::MAX;

impl Spread {
    #[inline]
    fn merge(self, other: Self) -> Self {
        Self {
            leftmost: self.leftmost.min(other.leftmost),
            rightmost: self.rightmost.max(other.rightmost),
            before: if self.before == other.before { self.before } else { SEVERAL },
        }
    }
}

/// Makes `rows` the suffix array of `values`, and offers every maximal repeat to `listing`.
///
/// The last value is the largest. The values lend their memory to the build, and are put back.
pub(super) fn list(values: &mut Vec<u32>, rows: &mut Vec<u32>, listing: &mut Listing) {
    let mut alphabet = Alphabet::default();
    let zero = alphabet.grow().0;
    for _ in 0..values[values.len() - 1] {
        alphabet.grow();
    }
    let text = Text::from_codes(values, alphabet).expect("the limit leaves room");
    let mut esa = Esa::from_parts(std::mem::take(rows), Vec::new());
    Libsais
        .build_into(&text, &mut esa, values)
        .expect("libsais takes every text, and fails only when memory runs out");
    values.clear();
    text.append_codes_to(values);
    let symbols = text.alphabet().symbols();
    values.iter_mut().for_each(|value| *value = (symbols[*value as usize].0 - zero) as u32);
    drop(text);

    for_each_maximal_repeat(values, &esa, |candidate, spread| {
        listing.offer(candidate, (spread.leftmost, spread.rightmost), || None);
    });
    *rows = esa.into_parts().0;
}

fn for_each_maximal_repeat(values: &[u32], esa: &Esa, mut visit: impl FnMut(Candidate, Spread)) {
    let (sa, lcp) = (esa.sa(), esa.lcp());
    // The innermost open interval is kept apart from the stack; length 0 means none.
    let mut top = (Candidate::default(), Spread::default());
    let mut outer = Vec::new();
    for row in 1..=sa.len() {
        if let Some(&ahead) = sa.get(row + PREFETCH_DISTANCE) {
            prefetch_index(values, ahead.saturating_sub(1) as usize);
        }
        let length = lcp.get(row).copied().filter(|&length| length >= 2).unwrap_or(0);
        if length == 0 && top.0.length == 0 {
            continue;
        }
        let start = sa[row - 1];
        let before = start.checked_sub(1).map_or(SEVERAL, |left| values[left as usize]);
        let mut spread = Spread { leftmost: start, rightmost: start, before };
        let mut first_row = row as u32 - 1;
        while top.0.length > length {
            (first_row, spread) = (top.0.first_row, spread.merge(top.1));
            if spread.before == SEVERAL {
                visit(Candidate { rows: row as u32 - first_row, ..top.0 }, spread);
            }
            top = outer.pop().unwrap_or_default();
        }
        if top.0.length < length {
            let opened = (Candidate { first_row, rows: 0, length }, spread);
            outer.push(std::mem::replace(&mut top, opened));
        } else {
            top.1 = top.1.merge(spread);
        }
    }
}
