//! Edits and searches in turn: with an index that is updated, or a static one that is rebuilt.

use std::fs::File;
use std::io::{BufWriter, Write};

use suffixlab_dynbwt::{Collection, Edit, FmIndex, Record};

use super::queries::BATCH;
use super::size_of_index;
use super::suffix_array::SuffixArray;
use crate::protocol::{Failure, Reply, Request, TURNS};
use crate::workloads::lock_step::Turn;
use crate::{Stopwatch, edit_text};

/// Our dynamic index at its defaults.
pub(super) fn update(job: &Request) -> Result<Reply, Failure> {
    let edit = |index: &mut FmIndex, edit: &Edit| Ok(index.apply(edit).map(drop)?);
    take_turns(job, FmIndex::new(&job.bytes()?)?, edit, |index, batch| index.count_many(batch))
}

/// Our packed index, which is built anew from the edited text.
pub(super) fn rebuild_collection(job: &Request) -> Result<Reply, Failure> {
    let build = |text: &[u8]| Collection::new(vec![Record::raw("text", text)]);
    let mut text = job.bytes()?;
    let first = build(&text)?;
    let edit = |index: &mut Collection, edit: &Edit| {
        edit_plain(&mut text, edit)?;
        *index = build(&text)?;
        Ok(())
    };
    take_turns(job, first, edit, |index, batch| index.count_many(batch))
}

/// A plain suffix array, which libsais sorts anew.
pub(super) fn rebuild_suffix_array(job: &Request) -> Result<Reply, Failure> {
    let edit = |index: &mut SuffixArray, edit: &Edit| {
        edit_plain(&mut index.text, edit)?;
        index.sort()
    };
    take_turns(job, SuffixArray::new(job.bytes()?)?, edit, |index, batch| {
        batch.iter().map(|pattern| index.positions(pattern).len()).collect()
    })
}

fn edit_plain(text: &mut Vec<u8>, edit: &Edit) -> Result<(), Failure> {
    edit_text(text, edit).then_some(()).ok_or("an edit lies outside the text".into())
}

/// Times `edit` and `count` in each turn. Waiting, reading and writing are not timed.
fn take_turns<Index>(
    job: &Request,
    mut index: Index,
    mut edit: impl FnMut(&mut Index, &Edit) -> Result<(), Failure>,
    count: impl Fn(&Index, &[&[u8]]) -> Vec<usize>,
) -> Result<Reply, Failure> {
    let (mut turns, mut out) = (job.open(TURNS)?, BufWriter::new(File::create(&job.output)?));
    let (searches, mut watch) = (job.setting("searches")?, Stopwatch::default());
    while let Some(turn) = Turn::read(&mut turns, searches)? {
        let patterns = Vec::from_iter(turn.patterns());
        let counts = watch.time(|| -> Result<Vec<_>, Failure> {
            edit(&mut index, &turn.edit)?;
            Ok(patterns.chunks(BATCH).map(|batch| count(&index, batch)).collect())
        })?;
        counts.iter().flatten().try_for_each(|count| writeln!(out, "{count}"))?;
        out.flush()?;
    }
    Ok(Reply { index_bytes: size_of_index(index), ..Reply::timed(watch) })
}
