//! A number in a table or plot. It keeps the value of each round, and never loses the mark that it
//! is an estimate.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use suffixlab_records::{Median, Record, Status};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    Known(Known),
    /// Why there is none, in a word.
    Missing(&'static str),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Known {
    /// The median of the rounds, if there are any.
    pub value: f64,
    pub estimated: bool,
    /// Whether it changes from round to round, as a time does, and so needs an interval.
    is_noisy: bool,
    rounds: BTreeMap<u64, f64>,
    /// For a time, a hash of the machines that it was taken on.
    machines: Option<u64>,
}

/// Stands for a cell that was not run.
pub(crate) const ABSENT: Figure = Figure::Missing("-");

/// Stands for a ratio of times from different machines, which would mean nothing.
pub(crate) const TWO_MACHINES: &str = "two machines";

impl Figure {
    pub fn exact(value: f64) -> Self {
        Self::marked(value, false)
    }

    pub fn marked(value: f64, estimated: bool) -> Self {
        Self::Known(Known { value, estimated, ..Known::default() })
    }

    /// A column of one cell's `records`: the median of its rounds. For results that have no rounds,
    /// it is the mean over their seeds. It is missing if any of them has no figure.
    pub fn of<'a>(
        records: impl IntoIterator<Item = &'a Record>,
        column: impl Fn(&Record) -> Option<f64>,
    ) -> Self {
        let (mut values, mut estimated) = (Vec::new(), false);
        for record in records {
            match (record.status, column(record)) {
                (Status::Ok, Some(value)) => values.push((record.round, value)),
                (Status::Ok, None) => return ABSENT,
                (Status::Timeout, _) => return Self::Missing("timeout"),
                (Status::OutOfMemory, _) => return Self::Missing("no memory"),
                (Status::Wrong, _) => return Self::Missing("wrong"),
                (Status::Failed, _) => return Self::Missing("failed"),
                _ => return Self::Missing("n/a"),
            }
            estimated |= record.estimated;
        }
        let rounds = values.iter().map(|&(round, value)| Some((round?, value)));
        let rounds: BTreeMap<_, _> = rounds.collect::<Option<_>>().unwrap_or_default();
        let mean = values.iter().map(|(_, value)| value).sum::<f64>() / values.len() as f64;
        Self::from_rounds(Known { value: mean, estimated, rounds, ..Known::default() })
    }

    /// `known`, with the median of its rounds as its value if it has any.
    fn from_rounds(mut known: Known) -> Self {
        known.value = Median::of(known.rounds.values().copied()).map_or(known.value, |m| m.value);
        if known.value.is_finite() { Self::Known(known) } else { ABSENT }
    }

    /// Applies `formula` to `figures`. It does so within each round that they all have, because the
    /// machine was then in the same state for all of them.
    pub fn combine(figures: &[&Self], formula: impl Fn(&[f64]) -> f64) -> Self {
        let mut parts = Vec::new();
        for figure in figures {
            match figure {
                Self::Known(known) => parts.push(known),
                Self::Missing(why) => return Self::Missing(why),
            }
        }
        if BTreeSet::from_iter(parts.iter().filter_map(|part| part.machines)).len() > 1 {
            return Self::Missing(TWO_MACHINES);
        }
        let in_round = |&round: &u64| {
            let value = |part: &&Known| match part.rounds.get(&round) {
                None if part.rounds.is_empty() && !part.is_noisy => Some(part.value),
                value => value.copied(),
            };
            let value = formula(&parts.iter().map(value).collect::<Option<Vec<_>>>()?);
            value.is_finite().then_some((round, value))
        };
        Self::from_rounds(Known {
            value: formula(&Vec::from_iter(parts.iter().map(|part| part.value))),
            estimated: parts.iter().any(|part| part.estimated),
            is_noisy: parts.iter().any(|part| part.is_noisy),
            rounds: parts.iter().flat_map(|part| part.rounds.keys()).filter_map(in_round).collect(),
            machines: None,
        })
    }

    pub fn over(&self, other: &Self) -> Self {
        Self::combine(&[self, other], |values| values[0] / values[1])
    }

    fn changed(mut self, change: impl FnOnce(&mut Known)) -> Self {
        if let Self::Known(known) = &mut self {
            change(known);
        }
        self
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        self.changed(|known| {
            known.value = change(known.value);
            known.rounds.values_mut().for_each(|value| *value = change(*value));
        })
    }

    pub fn times(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }

    /// This figure as one that changes from round to round.
    pub fn noisy(self) -> Self {
        self.changed(|known| known.is_noisy = true)
    }

    /// This figure as a time from the machines of `records`.
    pub fn timed_on<'a>(self, records: impl Iterator<Item = &'a Record>) -> Self {
        let all: BTreeSet<_> = records.map(|record| (&record.cpu, &record.machine)).collect();
        let machines = BuildHasherDefault::<DefaultHasher>::new().hash_one(all);
        self.noisy().changed(|known| known.machines = Some(machines))
    }

    /// The mean of the rounds, in place of their median.
    pub fn mean(self) -> Self {
        self.changed(|known| {
            let rounds = std::mem::take(&mut known.rounds);
            if !rounds.is_empty() {
                known.value = rounds.values().sum::<f64>() / rounds.len() as f64;
            }
        })
    }

    fn known(&self) -> Option<&Known> {
        match self {
            Self::Known(known) => Some(known),
            Self::Missing(_) => None,
        }
    }

    pub fn value(&self) -> Option<f64> {
        Some(self.known()?.value)
    }

    /// The 95% interval of a noisy figure that has enough rounds.
    pub fn interval(&self) -> Option<[f64; 2]> {
        Median::of(self.known().filter(|known| known.is_noisy)?.rounds.values().copied())?.interval
    }

    /// The least and the most that the figure can be taken for, if that is known.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        let known = self.known()?;
        if known.is_noisy { self.interval() } else { Some([known.value; 2]) }
    }

    /// The figure to three significant digits, with its interval in brackets if it has one.
    pub fn show(&self) -> String {
        match self.interval().map(|ends| ends.map(significant)) {
            Some([low, high]) if low != high => format!("{} ({low}–{high})", self.show_value()),
            _ => self.show_value(),
        }
    }

    /// The figure without its interval.
    pub fn show_value(&self) -> String {
        match self {
            Self::Known(Known { value, estimated, .. }) => {
                format!("{}{}", if *estimated { "≈" } else { "" }, significant(*value))
            }
            Self::Missing(why) => (*why).into(),
        }
    }
}

/// The least and the greatest of the known `figures`, as in `2.00 to ≈9.00`. One figure alone is
/// shown with its interval.
pub(crate) fn span<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> Option<String> {
    let mut known: Vec<(f64, &Figure)> =
        figures.into_iter().filter_map(|figure| Some((figure.value()?, figure))).collect();
    known.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, greatest) = (known.first()?.1.show_value(), known.last()?.1.show_value());
    Some(if least == greatest { known[0].1.show() } else { format!("{least} to {greatest}") })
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
        let estimate = Figure::marked(6.0, true);
        assert_eq!(estimate.over(&Figure::exact(2.0)).show(), "≈3.00");
        assert_eq!(estimate.over(&Figure::Missing("timeout")).show(), "timeout");
        assert_eq!(estimate.over(&Figure::exact(0.0)).show(), "-");
    }
}
