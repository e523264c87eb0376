//! Keeping the samples evenly spread.

use std::num::NonZeroU32;

use crate::column::{Column, Sample};

/// The distances that two neighbouring samples may have. Positions 0 and n count as samples.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub rate: usize,
    narrowest: usize,
    widest: usize,
}

impl Spacing {
    pub fn new(rate: NonZeroU32) -> Self {
        let rate = rate.get() as usize;
        let widest = rate.saturating_add(rate / 2);
        // Half of any gap that is too wide is wide enough.
        Self { rate, narrowest: widest.div_ceil(2), widest }
    }

    /// Whether `samples`, by rising position, are spread as they must be over `len` symbols.
    pub fn allows(self, samples: &[Sample], len: usize) -> bool {
        let positions = || samples.iter().map(|sample| sample.position);
        let narrowest = if samples.is_empty() { 0 } else { self.narrowest };
        let allows_gap = |(start, end): (usize, usize)| {
            end.checked_sub(start).is_some_and(|gap| (narrowest..=self.widest).contains(&gap))
        };
        [0].into_iter().chain(positions()).zip(positions().chain([len])).all(allows_gap)
    }

    /// Mends the gap that holds the letter at `position`, or the last letter. A narrow one joins a
    /// neighbour, and a wide one is divided evenly.
    pub fn mend(self, column: &mut Column, position: usize) {
        let len = column.letters.len();
        let Some(last) = len.checked_sub(1) else { return };
        if position == len {
            // The text now ends here, and position n needs no link.
            column.drop_sample(len);
        }
        let after = position.min(last) + 1;
        let (mut start, mut end) = (column.previous_sampled(after), column.next_sampled(after));
        while end - start < self.narrowest && end - start < len {
            if end < len {
                column.drop_sample(end);
                end = column.next_sampled(end);
            } else {
                column.drop_sample(start);
                start = column.previous_sampled(start);
            }
        }
        let gap = end - start;
        if gap > self.widest {
            let parts = (gap / self.rate).max(2);
            let mut sample = Sample { position: end, row: column.sampled_row(end) };
            for part in 0..parts - 1 {
                let steps = gap / parts + usize::from(part < gap % parts);
                let row = (0..steps).fold(sample.row, |row, _| column.lf(row).1);
                sample = Sample { position: sample.position - steps, row };
                column.add_sample(sample);
            }
        }
    }
}
