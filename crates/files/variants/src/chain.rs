//! Chain files, which lift positions from the old records to the new.

use std::io::{self, Write};
use std::ops::Range;

use suffixlab_dynbwt::RecordId;

use crate::Consensus;

/// A stretch of an old record that becomes one of another length.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub record: RecordId,
    pub old: Range<usize>,
    pub new_len: usize,
}

impl Consensus {
    /// Writes the UCSC chain with this `id` for one `record`, which had `len` bases before the
    /// changes. `names` are those of the old record, which is the target, and of the new.
    pub fn write_chain(
        &self,
        mut out: impl Write,
        id: usize,
        record: RecordId,
        len: usize,
        [old_name, new_name]: [&str; 2],
    ) -> io::Result<()> {
        let gaps = &self.gaps[self.gaps.partition_point(|gap| gap.record < record)..];
        // Each line has a block that both records share, and then the gap in each.
        let (mut lines, mut end, mut new_len) = (Vec::<[usize; 3]>::new(), 0, len);
        for gap in gaps.iter().take_while(|gap| gap.record == record) {
            match lines.last_mut().filter(|_| gap.old.start == end) {
                Some([_, old, new]) => (*old, *new) = (*old + gap.old.len(), *new + gap.new_len),
                None => lines.push([gap.old.start - end, gap.old.len(), gap.new_len]),
            }
            (end, new_len) = (gap.old.end, new_len + gap.new_len - gap.old.len());
        }
        let score = lines.iter().map(|[block, ..]| block).sum::<usize>() + len - end;
        writeln!(
            out,
            "chain {score} {old_name} {len} + 0 {len} {new_name} {new_len} + 0 {new_len} {id}"
        )?;
        lines.iter().try_for_each(|[block, old, new]| writeln!(out, "{block} {old} {new}"))?;
        writeln!(out, "{}\n", len - end)
    }
}
