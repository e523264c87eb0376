//! Whether a cell is faster or slower in one run than in another.

use std::fmt;

use serde::Serialize;
use suffixlab_records::FEWEST_ROUNDS;

/// The chance, over all the cells of a comparison, that drift alone passes the allowance.
const RISK: f64 = 0.05;

/// The standard deviation that is assumed for the logarithm of one cell's drift between two runs.
const DRIFT: f64 = 0.1;

/// The most by which the whole machine is taken to have become faster or slower.
const COMMON_DRIFT: f64 = 1.2;

/// How a cell of run B stands to that of run A.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// B is faster, by more than noise and drift explain.
    Faster,
    /// B is slower, by more than they explain.
    Slower,
    /// They could explain the difference, or there are too few rounds to tell.
    Unclear,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Faster => "faster",
            Self::Slower => "slower",
            Self::Unclear => "unclear",
        })
    }
}

impl Verdict {
    /// A difference counts if the rounds agree on its sign, and it is beyond the `allowance`.
    pub(super) fn of(ratio: f64, [low, high]: [f64; 2], allowance: [f64; 2]) -> Self {
        if low > 1.0 && ratio > allowance[1] {
            Self::Slower
        } else if high < 1.0 && ratio < allowance[0] {
            Self::Faster
        } else {
            Self::Unclear
        }
    }
}

/// The ratios between which drift could put one of `cells` cells, whose median ratio is `common`.
///
/// A machine can be fast or slow for a whole run, so an interval from its rounds cannot show drift.
/// The more cells there are, the further the unluckiest strays: a normal value passes sqrt(2 ln(1 /
/// p)) standard deviations with a chance below p.
pub(super) fn allowance(cells: usize, common: f64) -> [f64; 2] {
    let own = (DRIFT * (2.0 * (cells.max(1) as f64 / RISK).ln()).sqrt()).exp();
    [common.clamp(1.0 / COMMON_DRIFT, 1.0) / own, common.clamp(1.0, COMMON_DRIFT) * own]
}

/// A 95% interval for the middle of `ratios`, by Wilcoxon's signed ranks of their logarithms.
///
/// Unlike the interval of a median, it does not reach to a single stray round of seven.
pub(super) fn interval(ratios: &[f64]) -> Option<[f64; 2]> {
    let n = Some(ratios.len()).filter(|&rounds| rounds >= FEWEST_ROUNDS)? as f64;
    let with_later =
        |(index, a): (usize, &f64)| Vec::from_iter(ratios[index..].iter().map(|b| (a * b).sqrt()));
    let mut means = Vec::from_iter(ratios.iter().enumerate().flat_map(with_later));
    means.sort_by(f64::total_cmp);
    let deviation = (n * (n + 1.0) * (2.0 * n + 1.0) / 24.0).sqrt();
    let left_out = (n * (n + 1.0) / 4.0 - 1.96 * deviation - 0.5) as usize;
    Some([means[left_out], means[means.len() - 1 - left_out]])
}
