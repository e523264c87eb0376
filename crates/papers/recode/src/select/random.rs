//! A uniform choice among the candidates, usually without a scan.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::RngCore;
use suffixlab_esa::{Position, Step};

use super::candidates::{SHORTEST, for_each_candidate, step_for};
use crate::index::{Index, Sequence};

/// What a draw costs, in rows scanned.
const DRAW_COST: usize = 32;

/// Draws positions until one's row is the first boundary inside a candidate's interval. Each
/// interval has one such row, so the choice is uniform. Once the refusals have cost as much as a
/// scan, it scans.
pub(super) fn choose(index: &impl Index, rng: &mut Pcg64) -> Option<Step> {
    let len = index.text().len();
    let mut work = 0;
    while work < len {
        work += DRAW_COST;
        let position = Position(below(rng, len) as u32);
        if let Some(step) = step_at(index, position, &mut work) {
            return Some(step);
        }
    }

    let mut count = 0;
    for_each_candidate(index, SHORTEST, |_, _| count += 1);
    let (wanted, mut seen, mut chosen) = (below(rng, count), 0, None);
    for_each_candidate(index, SHORTEST, |interval, _| {
        if seen == wanted {
            chosen = Some(interval);
        }
        seen += 1;
    });
    chosen.and_then(|interval| {
        step_for(index, index.row_of(interval.first_id), interval.length, &mut work)
    })
}

fn step_at(index: &impl Index, position: Position, work: &mut usize) -> Option<Step> {
    let boundary = index.row_of(index.text().id_at(position));
    let length = Some(index.entry(boundary).lcp).filter(|&length| length >= SHORTEST)?;
    let mut first = index.previous(boundary)?;
    while index.entry(first).lcp > length {
        first = index.previous(first)?;
        *work += 1;
    }
    if index.entry(first).lcp == length {
        return None;
    }
    step_for(index, first, length, work)
}

/// A number below `bound`, or 0. The mapping is ours so that no dependency can change a seed's
/// choices; its bias is below 2^-32.
fn below(rng: &mut Pcg64, bound: usize) -> usize {
    ((u128::from(rng.next_u64()) * bound as u128) >> 64) as usize
}
