//! How far a ratio moved over what was really run: the repeats of a cell, and its seeds.

use serde::Serialize;
use suffixlab_records::Record;

use super::pairing::Pair;

/// The least and the greatest ratio that a cell's measurements give.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// B's fastest time over A's slowest, for the seed where that is least.
    pub low: f64,
    /// B's slowest time over A's fastest, for the seed where that is greatest.
    pub high: f64,
    /// What varied: `repeats`, `seeds`, or `repeats and seeds`.
    pub over: &'static str,
}

impl Spread {
    /// The spread of the pairs of one cell, or why it has none. `scale` is the factor for each of a
    /// result's times.
    pub(super) fn of(pairs: &[Pair], scale: impl Fn(&Record) -> f64) -> Result<Self, String> {
        // The repeats of one run alone would make the ratio look steadier than it is.
        let repeats = pairs.iter().map(|pair| match pair.map(repeats) {
            [Ok(a), Ok(b)] => Ok([a, b]),
            [Err(a), Err(b)] if a == b => Err(format!("both {a}")),
            [Err(a), Err(b)] => Err(format!("A {a}, B {b}")),
            [Err(a), _] => Err(format!("A {a}")),
            [_, Err(b)] => Err(format!("B {b}")),
        });
        let has_seeds = pairs.iter().any(|[a, _]| a.seed != pairs[0][0].seed);
        let (ranges, over) = match (repeats.collect::<Result<Vec<_>, _>>(), has_seeds) {
            (Ok(ranges), false) => (ranges, "repeats"),
            (Ok(ranges), true) => (ranges, "repeats and seeds"),
            (Err(why), false) => return Err(why),
            (Err(_), true) => {
                let medians = |pair: &Pair| pair.map(|r| [r.cpu_seconds.unwrap_or_default(); 2]);
                (pairs.iter().map(medians).collect(), "seeds")
            }
        };
        let (mut low, mut high) = (f64::INFINITY, 0.0_f64);
        for ([a, b], [[fastest_a, slowest_a], [fastest_b, slowest_b]]) in pairs.iter().zip(ranges) {
            let scale = scale(b) / scale(a);
            low = low.min(scale * fastest_b / slowest_a);
            high = high.max(scale * slowest_b / fastest_a);
        }
        if !(low.is_finite() && high.is_finite()) {
            return Err("too fast for the clock".into());
        }
        Ok(Self { low, high, over })
    }
}

/// The fastest and the slowest repeat, or why they are not known.
fn repeats(record: &Record) -> Result<[f64; 2], &'static str> {
    match (record.cpu_seconds_min, record.cpu_seconds, record.cpu_seconds_max) {
        _ if record.repeats == Some(1) => Err("ran once"),
        (Some(fastest), Some(median), Some(slowest)) => {
            let is_possible = [0.0, fastest, median, slowest, f64::MAX].is_sorted();
            is_possible.then_some([fastest, slowest]).ok_or("recorded an impossible range")
        }
        _ => Err("recorded no range"),
    }
}
