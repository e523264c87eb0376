//! Timing the builders that sort a text in parts, and adding text to an indexed one.

use suffixlab_builders::Libsais;
use suffixlab_esa::Text;
use suffixlab_lyndon::{BlockWise, GrowingEsa, Lyndon, Phase};
use suffixlab_records::Record;

use super::{Failure, build, repeat, verify};
use crate::cell::{End, Splitter};
use crate::{PhaseTimes, Stopwatch};

pub(super) fn construct(text: &Text, splitter: Splitter) -> Result<Record, Failure> {
    let construct: &dyn Fn(&mut dyn FnMut(Phase)) -> _ = match splitter {
        Splitter::Whole => return build(text, &Libsais),
        Splitter::Factors { threads } => {
            &move |starts| Lyndon::new().with_threads(threads).construct_observed(text, starts)
        }
        Splitter::Blocks { blocks, .. } => {
            &move |starts| BlockWise::new().with_blocks(blocks).construct_observed(text, starts)
        }
    };
    let ((built, phases), mut record) = repeat(|| {
        let mut watch = Stopwatch::default();
        let (built, phases) = watch.time(|| PhaseTimes::of(construct));
        Ok(((built?, phases), watch.into()))
    })?;
    verify(&built.esa, text)?;
    let total = phases.sorting + phases.merging + phases.lcp;
    let share = |seconds| super::part_of(&record, seconds, total);
    [record.sort_seconds, record.merge_seconds, record.lcp_seconds] =
        [phases.sorting, phases.merging, phases.lcp].map(share);
    record.merges = Some(built.merges as u64);
    record.factors = built.factors.map(|factors| factors.count as u64);
    record.largest_factor = built.factors.map(|factors| factors.largest as u64);
    record.alphabet = Some(text.alphabet().len() as u64);
    record.mean_lcp = Some(built.esa.mean_lcp());
    Ok(record)
}

/// Indexes `bytes` but for `added` of them at one end, untimed, and then adds those.
pub(super) fn grow(bytes: &[u8], end: End, added: usize) -> Result<Record, Failure> {
    let ((index, growth), mut record) = repeat(|| {
        let (front, back) =
            bytes.split_at(if end == End::Front { added } else { bytes.len() - added });
        let mut index = GrowingEsa::new(if end == End::Front { back } else { front }.into())?;
        let mut watch = Stopwatch::default();
        let growth = watch.time(|| match end {
            End::Front => index.prepend(front),
            End::Back => index.append(back),
        })?;
        Ok(((index, growth), watch.into()))
    })?;
    verify(index.esa(), &Text::from_bytes(bytes)?)?;
    record.sorted = Some(growth.sorted as u64);
    Ok(record)
}
