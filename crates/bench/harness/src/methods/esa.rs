//! Building the suffix and LCP arrays, and adding text to them.

use std::num::NonZeroUsize;

use suffixlab_builders::{BuildError, Builder};
use suffixlab_esa::{Esa, Text};
use suffixlab_lyndon::{
    BlockWise, Construction, ConstructionError, Grouping, GrowingEsa, Lyndon, Phase, factors,
};

use super::timing::repeat;
use crate::protocol::{Failure, Reply, Request};
use crate::workloads::esa_growth::End;
use crate::{PhaseTimes, Stopwatch, write_dump};

/// A merge for each factor is tried if the merges pass over at most this many rows for each symbol,
/// or this many in all.
const MOST_ROWS_A_SYMBOL: usize = 64;
const MOST_ROWS: usize = 1 << 28;

/// A merge's fixed cost, in rows.
const MERGE_OVERHEAD: usize = 20_000;

/// The most factors for which `bwt-disk` is run with a block for each. Its time grows with their
/// number.
const MOST_BLOCKS: usize = 32;

/// Times a build into arrays whose pages the system has already handed out. The first touch of a
/// page is a large part of a build, and a program that rebuilds pays for it only once.
pub(super) fn in_reused_memory(job: &Request, builder: &dyn Builder) -> Result<Reply, Failure> {
    build(job, builder, |text| {
        let [sa, lcp, scratch] = [(); 3].map(|()| vec![1; text.len() + 1]);
        (Esa::from_parts(sa, lcp), scratch)
    })
}

/// Times a build that takes its memory from the system.
pub(super) fn in_new_memory(job: &Request, builder: &dyn Builder) -> Result<Reply, Failure> {
    build(job, builder, |_| Default::default())
}

fn build(
    job: &Request,
    builder: &dyn Builder,
    memory: fn(&Text) -> (Esa, Vec<u32>),
) -> Result<Reply, Failure> {
    let text = job.text()?;
    let (esa, reply) = repeat(|| {
        let ((mut esa, mut scratch), mut watch) = (memory(&text), Stopwatch::default());
        match watch.time(|| builder.build_into(&text, &mut esa, &mut scratch)) {
            Err(BuildError::Unsupported { reason, .. }) => Ok((esa, Reply::declined(reason))),
            built => Ok((esa, built.map(|()| Reply::timed(watch))?)),
        }
    })?;
    job.answer(|out| write_dump(out, &esa))?;
    Ok(reply)
}

pub(super) fn by_factors(job: &Request, builder: Lyndon) -> Result<Reply, Failure> {
    in_parts(job, |text, starts| builder.construct_observed(text, starts))
}

pub(super) fn by_blocks(job: &Request, count: usize) -> Result<Reply, Failure> {
    let builder =
        BlockWise::new().with_blocks(NonZeroUsize::new(count).unwrap_or(NonZeroUsize::MIN));
    in_parts(job, |text, starts| builder.construct_observed(text, starts))
}

/// Builds with one merge for each factor, as the paper does, unless that would take too long.
pub(super) fn by_each_factor(job: &Request) -> Result<Reply, Failure> {
    let bytes = job.bytes()?;
    let (len, count) = (bytes.len(), factors(&bytes).count());
    let rows: usize = factors(&bytes).map(|factor| MERGE_OVERHEAD + len - factor.start).sum();
    drop(bytes);
    if rows > MOST_ROWS.max(MOST_ROWS_A_SYMBOL * len) {
        return Ok(Reply::declined(format!(
            "a merge for each of {count} factors would take too long"
        )));
    }
    by_factors(job, Lyndon::new().with_grouping(Grouping::Never))
}

pub(super) fn by_a_block_for_each_factor(job: &Request) -> Result<Reply, Failure> {
    let count = factors(&job.bytes()?).count();
    if count > MOST_BLOCKS {
        return Ok(Reply::declined(format!(
            "a block for each of {count} factors would take too long"
        )));
    }
    by_blocks(job, count)
}

fn in_parts(
    job: &Request,
    construct: impl Fn(&Text, &mut dyn FnMut(Phase)) -> Result<Construction, ConstructionError>,
) -> Result<Reply, Failure> {
    let text = job.text()?;
    let (esa, reply) = repeat(|| {
        let mut watch = Stopwatch::default();
        let (built, phases) = watch.time(|| PhaseTimes::of(|starts| construct(&text, starts)));
        let Construction { esa, merges, factors, .. } = built?;
        let reply = Reply {
            sort_seconds: Some(phases.sorting),
            merge_seconds: Some(phases.merging),
            lcp_seconds: Some(phases.lcp),
            merges: Some(merges as u64),
            factors: factors.map(|factors| factors.count as u64),
            largest_factor: factors.map(|factors| factors.largest as u64),
            ..Reply::timed(watch)
        };
        Ok((esa, reply))
    })?;
    job.answer(|out| write_dump(out, &esa))?;
    Ok(reply)
}

pub(super) fn grow(job: &Request) -> Result<Reply, Failure> {
    let (bytes, end, added): (_, End, usize) =
        (job.bytes()?, job.setting("end")?, job.setting("added")?);
    let (front, back) = bytes.split_at(if end == End::Front { added } else { bytes.len() - added });
    let (index, reply) = repeat(|| {
        let mut index = GrowingEsa::new(if end == End::Front { back } else { front }.into())?;
        let mut watch = Stopwatch::default();
        let growth = watch.time(|| match end {
            End::Front => index.prepend(front),
            End::Back => index.append(back),
        })?;
        Ok((index, Reply { sorted: Some(growth.sorted as u64), ..Reply::timed(watch) }))
    })?;
    job.answer(|out| write_dump(out, index.esa()))?;
    Ok(reply)
}
