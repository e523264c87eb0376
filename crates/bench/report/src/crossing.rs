//! The break-even point: the size of a job at which an update stops being ahead of a rebuild.

use crate::figure::{Figure, grouped};

/// How a break-even point is found between two measured sizes.
#[derive(Clone, Copy)]
pub(crate) enum Between {
    /// The update's lead is linear in the size.
    Linear,
    /// It is linear in the size's logarithm.
    Logarithmic,
}

/// Where a series of jobs of growing size turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    /// The update is behind even at the smallest size.
    Below,
    Within,
    /// The update is ahead even at the largest.
    Above,
}

pub(crate) struct Crossing {
    /// It is never extrapolated. It is 0 on the side below, and the largest size on the side above.
    pub size: Figure,
    pub side: Side,
}

impl Crossing {
    /// Where the lead first falls below 0, found within each round. `series` has the update's lead
    /// at each size, in rising order of size. There is none if no lead is known.
    pub fn of(series: impl IntoIterator<Item = (f64, Figure)>, between: Between) -> Option<Self> {
        let known = series.into_iter().filter(|(_, lead)| lead.value().is_some());
        let (sizes, leads): (Vec<f64>, Vec<Figure>) = known.unzip();
        let medians = Vec::from_iter(leads.iter().filter_map(Figure::value));
        let in_round = |leads: &[f64]| cross(&sizes, leads, between).0;
        (!sizes.is_empty()).then(|| Self {
            size: Figure::combine(&Vec::from_iter(&leads), in_round),
            side: cross(&sizes, &medians, between).1,
        })
    }

    /// What the update does, in words, for sizes that are counted in `unit`.
    pub fn outcome(&self, unit: &str) -> String {
        match self.side {
            Side::Below => format!("loses even with the fewest {unit}"),
            Side::Within => format!("breaks even at {} {unit}", self.size.show()),
            Side::Above => {
                let most = grouped(self.size.value().unwrap_or_default() as u64);
                format!("still wins at {most} {unit}, the most that it was given")
            }
        }
    }
}

fn cross(sizes: &[f64], leads: &[f64], between: Between) -> (f64, Side) {
    match leads.iter().position(|&lead| lead < 0.0) {
        None => (sizes[sizes.len() - 1], Side::Above),
        Some(0) => (0.0, Side::Below),
        Some(first) => {
            let (small, large) = (sizes[first - 1], sizes[first]);
            let share = leads[first - 1] / (leads[first - 1] - leads[first]);
            let size = match between {
                Between::Linear => small + (large - small) * share,
                Between::Logarithmic => small * (large / small).powf(share),
            };
            (size, Side::Within)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crossing_is_interpolated_and_never_extrapolated() {
        let (sizes, leads) = ([1.0, 100.0, 1600.0], [9.0, 2.0, -2.0]);
        assert_eq!(cross(&sizes, &leads, Between::Logarithmic), (400.0, Side::Within));
        assert_eq!(cross(&sizes, &leads, Between::Linear), (850.0, Side::Within));
        assert_eq!(cross(&sizes[..2], &leads[..2], Between::Linear), (100.0, Side::Above));
        assert_eq!(cross(&[1.0], &[-0.5], Between::Linear), (0.0, Side::Below));
    }
}
