//! Turning a series of edits into one batch. In a series, each edit's position refers to the text
//! that the earlier edits left. In a batch, all positions refer to the original text.
//!
//! The edited text is kept as a tree of pieces, so k edits take O(k log k) time.

use crate::update::batch::Edit;

/// A node with more parts than this is split.
const MOST_PARTS: usize = 24;

/// A part of the edited text, which is never empty.
struct Part<'a> {
    len: usize,
    content: Content<'a>,
}

enum Content<'a> {
    /// Letters of the original text, from this position on.
    Old(usize),
    /// The first letters of this slice.
    New(&'a [u8]),
    /// A subtree. Either all the parts of a node are subtrees, or none is.
    Node(Node<'a>),
}

struct Node<'a>(Vec<Part<'a>>);

/// Returns sorted edits that do not overlap, and that change a text of `len` letters as the
/// `series` does.
pub(super) fn compose<'a>(series: &[Edit<'a>], len: usize) -> Vec<Edit<'a>> {
    let mut root =
        Node(Vec::from_iter((len > 0).then_some(Part { len, content: Content::Old(0) })));
    for edit in series {
        root.edit(edit.start, edit.end - edit.start, edit.factor);
        if let Some(tail) = root.split() {
            root = Node(vec![root.into_part(), tail]);
        }
    }
    root.0.push(Part { len: 0, content: Content::Old(len) });
    let mut edits = Vec::with_capacity(series.len());
    root.list(&mut edits, &mut 0);
    edits
}

impl<'a> Node<'a> {
    /// Puts `factor` in place of `count` letters from position `at` on.
    fn edit(&mut self, mut at: usize, mut count: usize, mut factor: &'a [u8]) {
        let (parts, mut slot) = (&mut self.0, 0);
        while slot + 1 < parts.len() && at >= parts[slot].len {
            (at, slot) = (at - parts[slot].len, slot + 1);
        }
        while let Some(Part { len, content: Content::Node(child) }) = parts.get_mut(slot) {
            let deleted = count.min(*len - at);
            child.edit(at, deleted, factor);
            let tail = child.split();
            *len = *len + factor.len() - deleted - tail.as_ref().map_or(0, |tail| tail.len);
            match *len {
                0 => drop(parts.remove(slot)),
                _ => slot += 1,
            }
            if let Some(tail) = tail {
                parts.insert(slot, tail);
                slot += 1;
            }
            (at, count, factor) = (0, count - deleted, &[]);
            if count == 0 {
                return;
            }
        }
        if at > 0 {
            let tail = parts[slot].without_first(at);
            (parts[slot].len, slot) = (at, slot + 1);
            tail.into_iter().for_each(|tail| parts.insert(slot, tail));
        }
        while count > 0 {
            let deleted = count.min(parts[slot].len);
            match parts[slot].without_first(deleted) {
                Some(rest) => parts[slot] = rest,
                None => drop(parts.remove(slot)),
            }
            count -= deleted;
        }
        if !factor.is_empty() {
            parts.insert(slot, Part { len: factor.len(), content: Content::New(factor) });
        }
    }

    /// If the node has too many parts, moves the second half to a new node, and returns that.
    fn split(&mut self) -> Option<Part<'a>> {
        (self.0.len() > MOST_PARTS).then(|| {
            let mut tail = Vec::with_capacity(MOST_PARTS + 2);
            tail.extend(self.0.drain(MOST_PARTS / 2..));
            Self(tail).into_part()
        })
    }

    fn into_part(self) -> Part<'a> {
        Part { len: self.0.iter().map(|part| part.len).sum(), content: Content::Node(self) }
    }

    /// Appends the edits that produce these parts. `kept` is the position in the original text up
    /// to which the earlier parts have kept or removed its letters.
    fn list(self, edits: &mut Vec<Edit<'a>>, kept: &mut usize) {
        for Part { len, content } in self.0 {
            let nothing = Edit { text: 0, start: *kept, end: *kept, factor: &[] };
            match content {
                Content::Node(node) => node.list(edits, kept),
                Content::New(letters) => edits.push(Edit { factor: &letters[..len], ..nothing }),
                Content::Old(start) => {
                    match edits.last_mut().filter(|last| last.end == *kept) {
                        Some(last) => last.end = start,
                        None => {
                            edits.extend((start > *kept).then_some(Edit { end: start, ..nothing }))
                        }
                    }
                    *kept = start + len;
                }
            }
        }
    }
}

impl Part<'_> {
    /// This part without its first `count` letters, or `None` if nothing is left or the part is a
    /// node.
    fn without_first(&self, count: usize) -> Option<Self> {
        let content = match self.content {
            Content::Old(start) => Content::Old(start + count),
            Content::New(letters) => Content::New(&letters[count..]),
            Content::Node(_) => return None,
        };
        (count < self.len).then_some(Self { len: self.len - count, content })
    }
}
