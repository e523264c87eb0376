//! The median of some rounds, and how sure it is.

/// With fewer rounds than this, even their whole range holds the true median less than 95% of
/// the time.
pub const FEWEST_ROUNDS: usize = 6;

/// The median of some measurements, with its 95% confidence interval.
///
/// The interval runs between two of the measurements, chosen by their ranks. It assumes that they
/// are independent, and nothing about their distribution.
///
/// ```
/// use suffixlab_records::Median;
///
/// let median = Median::of([4.0, 1.0, 9.0, 3.0, 2.0, 5.0]).unwrap();
/// assert_eq!((median.value, median.interval), (3.5, Some([1.0, 9.0])));
/// assert_eq!(Median::of([4.0, 1.0, 9.0]).unwrap().interval, None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Median {
    /// The middle measurement, or the mean of the middle two.
    pub value: f64,
    /// The interval's ends, if there are at least [`FEWEST_ROUNDS`] measurements.
    pub interval: Option<[f64; 2]>,
}

impl Median {
    /// The median of `values`, unless there are none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let interval = left_out(values.len()).map(|out| [values[out], values[last - out]]);
        Some(Self { value: values[last / 2].midpoint(values[last.div_ceil(2)]), interval })
    }
}

/// The most values of `count` that an interval can leave out at each end.
///
/// Each value is below the true median with probability 1/2. The interval misses on one side if no
/// more than this many are, which must have a probability of at most 2.5%.
fn left_out(count: usize) -> Option<usize> {
    // The binomial terms are kept as logarithms, since 2^-count may be too small for an `f64`.
    let (mut log_term, mut tail) = (-(count as f64) * 2f64.ln(), 0.0);
    let is_unlikely = |&below: &usize| {
        tail += log_term.exp();
        log_term += ((count - below) as f64 / (below + 1) as f64).ln();
        tail <= 0.025
    };
    (0..count).take_while(is_unlikely).last()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ranks_are_those_of_the_sign_test() {
        let found = [0, 5, FEWEST_ROUNDS, 8, 9, 12, 20, 100, 2000].map(left_out);
        assert_eq!(found[..2], [None; 2]);
        assert_eq!(found[2..], [0, 0, 1, 2, 5, 39, 955].map(Some));
    }
}
