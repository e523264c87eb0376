//! A B-tree of parentheses that lie between rows.

/// The most parentheses in a leaf, and the most children of an inner node. Tests use a low value,
/// so that small inputs split and merge nodes.
const FANOUT: usize = if cfg!(test) { 4 } else { 24 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parenthesis {
    /// The number of rows between the previous parenthesis and this one.
    pub gap: u32,
    /// The string depth of the node, negated for a closing parenthesis. Parentheses with no row
    /// between them are in ascending order of their keys.
    pub key: i32,
    /// For an opening parenthesis, the number of nodes that refer to its node.
    pub references: u32,
}

/// The totals of a run of consecutive parentheses, by which a search can skip the whole run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Summary {
    /// The number of parentheses.
    pub count: u32,
    /// The sum of their gaps.
    pub rows: u32,
    /// The number of opening parentheses minus the number of closing ones.
    pub excess: i32,
    /// The lowest excess of any prefix, the empty one included.
    pub lowest: i32,
    pub last_key: i32,
}

impl Summary {
    fn of(parenthesis: &Parenthesis) -> Self {
        let excess = parenthesis.key.signum();
        Self {
            count: 1,
            rows: parenthesis.gap,
            excess,
            lowest: excess.min(0),
            last_key: parenthesis.key,
        }
    }

    /// The summary of this run followed by `next`.
    fn then(self, next: Self) -> Self {
        Self {
            count: self.count + next.count,
            rows: self.rows + next.rows,
            excess: self.excess + next.excess,
            lowest: self.lowest.min(self.excess + next.lowest),
            last_key: next.last_key,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Parentheses {
    Leaf(Vec<Parenthesis>),
    Inner(Vec<(Summary, Parentheses)>),
}

impl Default for Parentheses {
    fn default() -> Self {
        Self::Leaf(Vec::new())
    }
}

/// The result of a search: the summary of all earlier parentheses, and the one that was found.
pub(super) type Found = (Summary, Parenthesis);

impl Parentheses {
    pub fn new(mut all: impl Iterator<Item = Parenthesis>) -> Self {
        let (size, mut leaf) = (FANOUT * 5 / 6, Vec::new());
        let mut level = Vec::from_iter(std::iter::from_fn(|| {
            leaf.clear();
            leaf.extend(all.by_ref().take(size));
            (!leaf.is_empty()).then(|| Self::Leaf(leaf.clone()))
        }));
        while level.len() > 1 {
            let parents = level.len().div_ceil(size);
            let mut rest = level.into_iter().map(|child| (child.sum(), child));
            let parent = |_| Self::Inner(rest.by_ref().take(size).collect());
            level = (0..parents).map(parent).collect();
        }
        level.pop().unwrap_or_default()
    }

    pub fn sum(&self) -> Summary {
        match self {
            Self::Leaf(all) => all.iter().map(Summary::of).fold(Summary::default(), Summary::then),
            Self::Inner(children) => {
                children.iter().map(|child| child.0).fold(Summary::default(), Summary::then)
            }
        }
    }

    /// The first parenthesis for which `holds` is true. `holds` gets the summary of everything
    /// before the parenthesis, and the parenthesis's own summary.
    ///
    /// `holds` is also called for whole subtrees, and must be true for any subtree that contains a
    /// match.
    pub fn first(
        &self,
        mut before: Summary,
        holds: &mut impl FnMut(Summary, Summary) -> bool,
    ) -> Option<Found> {
        match self {
            Self::Leaf(all) => all.iter().find_map(|own| {
                let found = holds(before, Summary::of(own)).then_some((before, *own));
                before = before.then(Summary::of(own));
                found
            }),
            Self::Inner(children) => children.iter().find_map(|(sum, child)| {
                let found = holds(before, *sum).then(|| child.first(before, holds)).flatten();
                before = before.then(*sum);
                found
            }),
        }
    }

    /// The last parenthesis for which `holds` is true. See [`first`](Self::first) for its
    /// arguments.
    pub fn last(
        &self,
        before: Summary,
        holds: &impl Fn(Summary, Summary) -> bool,
    ) -> Option<Found> {
        let mut befores = [before; FANOUT + 1];
        let mut add = |slot: usize, sum| befores[slot + 1] = befores[slot].then(sum);
        match self {
            Self::Leaf(all) => {
                all.iter().enumerate().for_each(|(slot, own)| add(slot, Summary::of(own)));
                let mut found = befores.into_iter().zip(all.iter().copied());
                found.rfind(|(before, own)| holds(*before, Summary::of(own)))
            }
            Self::Inner(children) => {
                children.iter().enumerate().for_each(|(slot, child)| add(slot, child.0));
                let candidates = befores.into_iter().zip(children).rev();
                let mut candidates = candidates.filter(|(before, child)| holds(*before, child.0));
                candidates.find_map(|(before, child)| child.1.last(before, holds))
            }
        }
    }

    /// Calls `change` with the leaf that holds parenthesis number `index`, and its offset in that
    /// leaf. An index past the end belongs to the last leaf. `change` may alter the leaf's
    /// parentheses, and insert or remove one. The B-tree is then rebalanced.
    pub fn change(&mut self, index: u32, change: impl FnOnce(&mut Vec<Parenthesis>, usize)) {
        self.change_below(index, change);
        if let Some(right) = self.split() {
            let halves = [std::mem::take(self), right];
            *self = Self::Inner(halves.map(|half| (half.sum(), half)).into());
        }
        while let Self::Inner(children) = self
            && children.len() < 2
        {
            *self = children.pop().map(|child| child.1).unwrap_or_default();
        }
    }

    fn change_below(&mut self, mut index: u32, change: impl FnOnce(&mut Vec<Parenthesis>, usize)) {
        let children = match self {
            Self::Leaf(all) => {
                change(all, index as usize);
                return all.shrink_to_fit();
            }
            Self::Inner(children) => children,
        };
        let mut slot = 0;
        while slot + 1 < children.len() && index >= children[slot].0.count {
            index -= children[slot].0.count;
            slot += 1;
        }
        children[slot].1.change_below(index, change);
        if 3 * children[slot].1.size() < FANOUT && children.len() > 1 {
            slot = slot.saturating_sub(1);
            match (children.remove(slot + 1).1, &mut children[slot].1) {
                (Self::Leaf(right), Self::Leaf(left)) => left.extend(right),
                (Self::Inner(right), Self::Inner(left)) => left.extend(right),
                _ => unreachable!("all leaves are equally deep"),
            }
        }
        if let Some(right) = children[slot].1.split() {
            children.insert(slot + 1, (right.sum(), right));
        }
        children[slot].0 = children[slot].1.sum();
        children.retain(|child| child.0.count > 0);
        children.shrink_to_fit();
    }

    fn size(&self) -> usize {
        match self {
            Self::Leaf(all) => all.len(),
            Self::Inner(children) => children.len(),
        }
    }

    /// Splits off and returns the right half of this node, if the node is over its size limit.
    fn split(&mut self) -> Option<Self> {
        fn half<T>(all: &mut Vec<T>) -> Vec<T> {
            let right = all.split_off(all.len() / 2);
            all.shrink_to_fit();
            right
        }
        (self.size() > FANOUT).then(|| match self {
            Self::Leaf(all) => Self::Leaf(half(all)),
            Self::Inner(children) => Self::Inner(half(children)),
        })
    }

    pub fn for_each(&self, visit: &mut impl FnMut(&Parenthesis)) {
        match self {
            Self::Leaf(all) => all.iter().for_each(visit),
            Self::Inner(children) => children.iter().for_each(|child| child.1.for_each(visit)),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Leaf(all) => all.capacity() * size_of::<Parenthesis>(),
            Self::Inner(children) => {
                let below: usize = children.iter().map(|child| child.1.heap_bytes()).sum();
                below + children.capacity() * size_of::<(Summary, Self)>()
            }
        }
    }

    pub fn is_consistent(&self) -> bool {
        let is_right = |(sum, child): &(Summary, Self)| {
            sum.count > 0 && *sum == child.sum() && child.is_consistent()
        };
        self.size() <= FANOUT
            && if let Self::Inner(children) = self { children.iter().all(is_right) } else { true }
    }
}
