//! The *rare* symbols of a packed index, which are all but its four common letters, in the order of
//! their rows.

use std::ops::Range;

use suffixlab_dynseq::{Ranked, Sequence};

use crate::sizes::RARE_PART as PART;

const INSIDE: &str = "the lines count as many rare rows as there are symbols";

#[derive(Clone, Debug, Default)]
pub(super) struct RareSymbols {
    /// Each part, with the count of each symbol in the earlier parts. The last part is never full.
    parts: Vec<(Sequence, [usize; 256])>,
    /// The symbols that occur.
    symbols: Vec<u8>,
}

impl RareSymbols {
    /// The occurrences of `symbol` before `index`.
    pub fn rank(&self, symbol: u8, index: usize) -> usize {
        let (part, before) = &self.parts[index / PART];
        before[usize::from(symbol)] + part.rank(symbol, index % PART).expect(INSIDE)
    }

    /// The symbol at `index`, and its rank.
    pub fn get_ranked(&self, index: usize) -> (u8, usize) {
        let (part, before) = &self.parts[index / PART];
        let Ranked { symbol, rank } = part.get_ranked(index % PART).expect(INSIDE);
        (symbol, before[usize::from(symbol)] + rank)
    }

    /// Calls `visit` with each symbol that occurs in `range`, and the ranks of those occurrences.
    pub fn ranks_of_each(&self, range: Range<usize>, mut visit: impl FnMut(u8, Range<usize>)) {
        if range.len() == 1 {
            let (symbol, rank) = self.get_ranked(range.start);
            return visit(symbol, rank..rank + 1);
        }
        let mut try_symbol = |symbol| {
            let ranks = self.rank(symbol, range.start)..self.rank(symbol, range.end);
            if !ranks.is_empty() {
                visit(symbol, ranks);
            }
        };
        if range.len() >= self.symbols.len() {
            return self.symbols.iter().copied().for_each(try_symbol);
        }
        let mut is_tried = [false; 256];
        for (symbol, _) in range.clone().map(|index| self.get_ranked(index)) {
            if !std::mem::replace(&mut is_tried[usize::from(symbol)], true) {
                try_symbol(symbol);
            }
        }
    }

    /// How often each symbol occurs.
    pub fn counts(&self) -> [usize; 256] {
        self.parts.last().map_or([0; 256], |(part, before)| {
            std::array::from_fn(|symbol| before[symbol] + part.count(symbol as u8))
        })
    }

    pub fn parts(&self) -> impl Iterator<Item = Vec<u8>> {
        self.parts.iter().map(|(part, _)| part.to_vec())
    }

    pub fn heap_bytes(&self) -> usize {
        self.symbols.capacity()
            + self.parts.capacity() * size_of::<(Sequence, [usize; 256])>()
            + self.parts.iter().map(|(part, _)| part.heap_bytes()).sum::<usize>()
    }
}

#[derive(Default)]
pub(super) struct RareWriter {
    written: RareSymbols,
    waiting: Vec<u8>,
}

impl RareWriter {
    #[inline(always)]
    pub fn push(&mut self, mut symbols: &[u8]) {
        while let Some(rest_of_part) = symbols.split_off(..PART - self.waiting.len()) {
            self.waiting.extend_from_slice(rest_of_part);
            self.flush();
        }
        self.waiting.extend_from_slice(symbols);
    }

    pub fn heap_bytes(&self) -> usize {
        self.written.heap_bytes() + self.waiting.capacity()
    }

    fn flush(&mut self) {
        let part = Sequence::from_bytes(&self.waiting).expect("a part is within the limit");
        self.written.parts.push((part, self.written.counts()));
        self.waiting.clear();
    }

    pub fn finish(mut self) -> RareSymbols {
        self.flush();
        self.written.parts.shrink_to_fit();
        let counts = self.written.counts();
        self.written.symbols.extend((0..=u8::MAX).filter(|&it| counts[usize::from(it)] > 0));
        self.written
    }
}
