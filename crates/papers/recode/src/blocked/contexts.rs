//! Goes from a group of rows to the groups of the rows one symbol to their left.
//!
//! Rows with the same letter before them keep their order. Two of them that become neighbours
//! share one symbol more than the least LCP value between them in the parent group.

use std::hint::select_unpredictable;

use wide::i32x4;

use crate::burst::upcoming;
use crate::gapped::GappedText;
use crate::index::{Entry, Id, Letter, Sequence};

/// The longest range whose minimum is found by reading all of it.
const SHORT_RANGE: usize = if cfg!(test) { 2 } else { 32 };

/// The rows of a group that have one letter before them. They are a group of the next depth.
#[derive(Clone, Copy, Default)]
struct Child {
    /// First the number of its rows, and then the index in the output of its next row.
    next: u32,
    /// One more than the index in the batch of its latest row; 0 before its first.
    after_latest: u32,
}

/// Working space, kept from step to step.
#[derive(Clone, Default)]
pub(super) struct Contexts {
    /// The number of the latest child that each letter had. Numbers only grow, so one that is
    /// below those of the group at hand is out of date, and the table needs no clearing.
    child_by_letter: Vec<u64>,
    children_so_far: u64,
    /// The children of the batch, all 0 between calls. The first takes the rows whose walk ends.
    children: Vec<Child>,
    /// For each row of the batch, the letter before it, and then the index of its child.
    labels: Vec<u32>,
    /// `(index, lcp)` of the rows that no later row undercuts: a monotone stack for range minima.
    minima: Vec<(u32, u32)>,
}

impl Contexts {
    /// Makes room for the letters of `text`.
    pub fn prepare(&mut self, text: &GappedText) {
        self.child_by_letter.resize(text.newest() as usize + 1, 0);
    }

    /// Gives back the room for more than `rows` rows.
    pub fn trim(&mut self, rows: usize) {
        self.labels.truncate(rows);
        self.labels.shrink_to(rows);
    }

    /// Takes a `batch` of whole groups of one depth, and appends the rows one symbol to their
    /// left: to `groups` those that form groups, each in order and with its new LCP values, and to
    /// `singles` those that are alone. The ids in `batch` are overwritten.
    ///
    /// Most groups are small, and a loop for each would end at a moment that no processor can
    /// predict. So every loop here runs over the whole batch.
    #[inline(always)]
    pub fn extend_left(
        &mut self,
        text: &GappedText,
        batch: &mut [Entry],
        groups: &mut Vec<Entry>,
        singles: &mut Vec<Entry>,
    ) {
        if self.labels.len() < batch.len() {
            self.labels.resize(batch.len(), 0);
        }
        for index in 0..batch.len() {
            upcoming(batch, index).iter().for_each(|row| text.prefetch(row.id.saturating_sub(1)));
            (batch[index].id, self.labels[index]) = left_of(text, batch[index].id);
        }
        let count = self.count_children(batch, text.newest());

        // The output has the groups first, then the single rows, and last the rows whose walk ends.
        let children = &mut self.children[..count];
        let alone = children[1..].iter().filter(|child| child.next == 1).count() as u32;
        let end = (groups.len() + batch.len()) as u32 - children[0].next;
        let (mut next_group, mut next_single) = (groups.len() as u32, end - alone);
        for child in &mut children[1..] {
            let (rows, is_single) = (child.next, child.next == 1);
            child.next = select_unpredictable(is_single, next_single, next_group);
            next_single += u32::from(is_single);
            next_group += rows - u32::from(is_single);
        }
        children[0].next = end;
        groups.resize(groups.len() + batch.len(), Entry::default());

        self.minima.clear();
        let (depth, mut latest) = (batch[0].lcp, LatestAtMost::default());
        for (index, (row, &label)) in (0..).zip(batch.iter().zip(&self.labels)) {
            let child = &mut children[label as usize];
            latest.push(index, row.lcp - depth);
            // The first row of a child looks back to the batch's first, whose value is `depth`.
            let least = latest.least_since(child.after_latest);
            let mut shared =
                select_unpredictable(child.after_latest == index, row.lcp, depth + least);
            if u32::from(child.after_latest != index) * least == LatestAtMost::LIMIT {
                shared = least_lcp(&batch[..=index as usize], child.after_latest, &mut self.minima);
            }
            groups[child.next as usize] = Entry { id: row.id, lcp: shared + 1 };
            *child = Child { next: child.next + 1, after_latest: index + 1 };
        }
        singles.extend_from_slice(&groups[next_group as usize..end as usize]);
        groups.truncate(next_group as usize);
        children.fill(Child::default());
    }

    /// Turns each row's label from a letter into a child, and counts each child's rows. Returns
    /// the number of children.
    #[inline(always)]
    fn count_children(&mut self, batch: &[Entry], ending: Letter) -> usize {
        let (depth, base) = (batch[0].lcp, self.children_so_far);
        let (mut first_of_group, mut next) = (0, base + 1);
        for (row, label) in batch.iter().zip(&mut self.labels) {
            if (next - base) as usize >= self.children.len() {
                self.children.resize(2 * self.children.len() + 16, Child::default());
            }
            first_of_group = select_unpredictable(row.lcp == depth, next, first_of_group);
            let latest = &mut self.child_by_letter[*label as usize];
            let (is_new, ends) = (*latest < first_of_group, *label == ending);
            *latest = select_unpredictable(is_new, next, *latest);
            next += u64::from(is_new & !ends);
            *label = select_unpredictable(ends, 0, (*latest - base) as u32);
            self.children[*label as usize].next += 1;
        }
        self.children_so_far = next;
        (next - base) as usize
    }
}

/// For each value below 16, the index of the latest value in a stream that was no greater. That
/// gives the minimum of a suffix of the stream without a branch, if it is below 16.
#[derive(Default)]
struct LatestAtMost([i32x4; 4]);

impl LatestAtMost {
    const LIMIT: u32 = 16;

    /// The first value must be 0.
    #[inline(always)]
    fn push(&mut self, index: u32, value: u32) {
        let (index, value) = (i32x4::splat(index as i32), i32x4::splat(value as i32));
        for (latest, first) in self.0.iter_mut().zip([0, 4, 8, 12]) {
            let stays = value.simd_gt(i32x4::from_array([first, first + 1, first + 2, first + 3]));
            *latest = index ^ (stays & (index ^ *latest));
        }
    }

    /// The least value from `index` on, or [`LIMIT`](Self::LIMIT) if that is less.
    #[inline(always)]
    fn least_since(&self, index: u32) -> u32 {
        let [a, b, c, d] = self.0.map(|latest| i32x4::splat(index as i32).simd_gt(latest));
        -(a + b + c + d).reduce_add() as u32
    }
}

/// The least LCP value in `rows` from index `from` on. `minima` is the monotone stack of a prefix
/// of `rows`, and is brought up to date only for a long range.
#[inline]
fn least_lcp(rows: &[Entry], from: u32, minima: &mut Vec<(u32, u32)>) -> u32 {
    let range = &rows[from as usize..];
    if range.len() <= SHORT_RANGE {
        return range.iter().fold(u32::MAX, |least, row| least.min(row.lcp));
    }
    let stacked = minima.last().map_or(0, |&(index, _)| index + 1);
    for (index, row) in (stacked..).zip(&rows[stacked as usize..]) {
        while minima.pop_if(|&mut (_, lcp)| lcp >= row.lcp).is_some() {}
        minima.push((index, row.lcp));
    }
    minima[minima.partition_point(|&(index, _)| index < from)].1
}

/// The place before `id`, and its letter. A walk ends if that is the newest letter: another
/// occurrence has a walk of its own. The text's start gives that letter too.
#[inline(always)]
pub(super) fn left_of(text: &GappedText, id: Id) -> (Id, Letter) {
    text.before(id).map_or((id, text.newest()), |id| (id, text.letter(id)))
}
