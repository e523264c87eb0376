//! A number in a table or plot, which never loses the mark that it is an estimate.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use suffixlab_records::{Record, Status};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Figure {
    Known {
        value: f64,
        estimated: bool,
        /// For a time, a hash of the machines that it was taken on.
        machines: Option<u64>,
    },
    /// Why there is none, in a word.
    Missing(&'static str),
}

/// Stands for a cell that was not run.
pub(crate) const ABSENT: Figure = Figure::Missing("-");

/// Stands for a ratio of times from different machines, which would mean nothing.
pub(crate) const TWO_MACHINES: &str = "two machines";

impl Figure {
    pub fn exact(value: f64) -> Self {
        Self::Known { value, estimated: false, machines: None }
    }

    /// The mean of a column over `records`. It is missing if any of them has no figure.
    pub fn mean<'a>(
        records: impl IntoIterator<Item = &'a Record>,
        column: impl Fn(&Record) -> Option<f64>,
    ) -> Self {
        let (mut sum, mut count, mut estimated) = (0.0, 0, false);
        for record in records {
            match (record.status, column(record)) {
                (Status::Ok, Some(value)) => sum += value,
                (Status::Timeout, _) => return Self::Missing("timeout"),
                (Status::OutOfMemory, _) => return Self::Missing("no memory"),
                _ => return Self::Missing("n/a"),
            }
            count += 1;
            estimated |= record.estimated;
        }
        if count == 0 {
            ABSENT
        } else {
            Self::Known { value: sum / f64::from(count), estimated, machines: None }
        }
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Known { value, .. } => Some(value),
            Self::Missing(_) => None,
        }
    }

    /// This figure as a time from the machines of `records`.
    pub fn timed_on<'a>(mut self, records: impl Iterator<Item = &'a Record>) -> Self {
        if let Self::Known { machines, .. } = &mut self {
            let all: BTreeSet<_> = records.map(|record| (&record.cpu, &record.machine)).collect();
            *machines = Some(BuildHasherDefault::<DefaultHasher>::new().hash_one(all));
        }
        self
    }

    pub fn over(self, other: Self) -> Self {
        match (self, other) {
            (Self::Known { machines: Some(x), .. }, Self::Known { machines: Some(y), .. })
                if x != y =>
            {
                Self::Missing(TWO_MACHINES)
            }
            (
                Self::Known { value: a, estimated: x, .. },
                Self::Known { value: b, estimated: y, .. },
            ) if (a / b).is_finite() => {
                Self::Known { value: a / b, estimated: x || y, machines: None }
            }
            (missing @ Self::Missing(_), _) | (_, missing @ Self::Missing(_)) => missing,
            _ => ABSENT,
        }
    }

    pub fn map(mut self, change: impl FnOnce(f64) -> f64) -> Self {
        if let Self::Known { value, .. } = &mut self {
            *value = change(*value);
        }
        self
    }

    pub fn times(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }

    /// The figure to three significant digits.
    pub fn show(self) -> String {
        match self {
            Self::Known { value, estimated, .. } => {
                format!("{}{}", if estimated { "≈" } else { "" }, significant(value))
            }
            Self::Missing(why) => why.into(),
        }
    }
}

/// The least and the greatest of the known `figures`, as in `2.00 to ≈9.00`.
pub(crate) fn span(figures: impl IntoIterator<Item = Figure>) -> Option<String> {
    let mut known: Vec<(f64, Figure)> =
        figures.into_iter().filter_map(|figure| Some((figure.value()?, figure))).collect();
    known.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, greatest) = (known.first()?.1.show(), known.last()?.1.show());
    Some(if least == greatest { least } else { format!("{least} to {greatest}") })
}

fn significant(value: f64) -> String {
    // Going through the decimal form keeps the result the same on every platform.
    let rounded = format!("{value:.2e}");
    let exponent: i32 =
        rounded.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0);
    let value: f64 = rounded.parse().unwrap_or(value);
    if exponent >= 2 {
        grouped(value as u64)
    } else {
        format!("{value:.*}", (2 - exponent) as usize)
    }
}

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_three_digits() {
        let shown = [0.0, 0.001234, 0.9996, 12.34, 999.6, 45678.0].map(significant);
        assert_eq!(shown, ["0.00", "0.00123", "1.00", "12.3", "1,000", "45,700"]);
    }

    #[test]
    fn a_ratio_keeps_the_mark_or_the_reason() {
        let estimate = Figure::Known { value: 6.0, estimated: true, machines: None };
        assert_eq!(estimate.over(Figure::exact(2.0)).show(), "≈3.00");
        assert_eq!(estimate.over(Figure::Missing("timeout")).show(), "timeout");
        assert_eq!(estimate.over(Figure::exact(0.0)).show(), "-");
    }
}
