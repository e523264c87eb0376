//! The best of two parses of one text.
//!
//! Two good parses share most words and most cuts. The words that only one of them has fall into
//! *groups*: two are in one group if they are used between the same two shared cuts, or one in the
//! body of the other. What one group costs does not depend on any other, so each group can come
//! from the parse in which it costs less.

use super::index::Word;
use super::parse::{Parse, SINGLE, Step};
use crate::grammar::Bodies;

/// How an item of the old parse, and one of the new, counts towards the excess of the new.
const SIGNS: [i64; 2] = [-1, 1];

/// What is kept of a parse: its words in order, and the steps of each body.
#[derive(Clone, Default)]
pub(super) struct Outline {
    words: Vec<Word>,
    steps: Bodies,
}

impl Outline {
    pub fn new(parse: &Parse) -> Self {
        let mut steps = Bodies::default();
        for body in 0..parse.bodies() {
            steps.push(parse.items(body).iter().map(|&node| parse.departure[node as usize]));
        }
        Self { words: parse.words.clone(), steps }
    }

    fn word(&self, step: Step) -> Option<Word> {
        (step != SINGLE).then(|| self.words[step as usize - 1])
    }

    /// For each step, its word's body in `other` if it has one there. The text is body 0 of both.
    fn bodies_in(&self, other: &Self) -> Vec<Option<usize>> {
        let body = |word| other.words.binary_search(word).ok().map(|place| place + 1);
        [Some(0)].into_iter().chain(self.words.iter().map(body)).collect()
    }
}

/// Words whose parse is no larger than either. A tie goes to `new`, so that the search moves on.
pub(super) fn blend(old: &Outline, new: &Outline) -> Vec<Word> {
    let sides = [old, new];
    let twins = [old.bodies_in(new), new.bodies_in(old)];
    // The words of both sides are numbered in one series. Only those without a twin are members.
    let member = |side: usize, step: usize| twins[side][step].is_none().then_some(2 * step + side);
    let mut groups = Groups::new(2 * twins[0].len().max(twins[1].len()));

    for (body, twin) in twins[0].iter().enumerate() {
        let Some(twin) = *twin else { continue };
        let mut rests = [old.steps.get(body).iter(), new.steps.get(twin).iter()];
        let (mut reached, mut group, mut excess) = ([0, 0], None, 0);
        loop {
            let side = usize::from(reached[1] < reached[0]);
            let Some(&step) = rests[side].next() else { break };
            reached[side] += sides[side].word(step).map_or(1, |word| word.length);
            excess += SIGNS[side];
            if let Some(member) = member(side, step as usize) {
                group = Some(groups.join(group.unwrap_or(member), member));
            }
            if reached[0] == reached[1] {
                if let Some(group) = group.take() {
                    groups.excess[group] += excess;
                }
                excess = 0;
            }
        }
    }
    for (side, outline) in sides.into_iter().enumerate() {
        for body in 1..outline.steps.len() {
            let Some(word) = member(side, body) else { continue };
            let steps = outline.steps.get(body);
            let members = steps.iter().filter_map(|&step| member(side, step as usize));
            let group = members.fold(groups.find(word), |group, member| groups.join(group, member));
            groups.excess[group] += SIGNS[side] * (steps.len() as i64 + 1);
        }
    }

    let mut words = Vec::new();
    for (side, outline) in sides.into_iter().enumerate() {
        for (&word, body) in outline.words.iter().zip(1..) {
            let group = member(side, body).map(|member| groups.find(member));
            let cheaper_side = usize::from(group.is_none_or(|group| groups.excess[group] <= 0));
            words.extend((side == cheaper_side).then_some(word));
        }
    }
    words
}

/// Disjoint sets, each named by one of its members.
struct Groups {
    parents: Vec<usize>,
    /// How much more each group costs in the new parse than in the old.
    excess: Vec<i64>,
}

impl Groups {
    fn new(members: usize) -> Self {
        Self { parents: (0..members).collect(), excess: vec![0; members] }
    }

    fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, one: usize, other: usize) -> usize {
        let (group, joining) = (self.find(one), self.find(other));
        if group != joining {
            self.parents[joining] = group;
            self.excess[group] += self.excess[joining];
        }
        group
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;
    use crate::optimize::index::Index;
    use crate::{Inference, Strategy};

    #[test]
    fn a_blend_is_no_larger_than_either_parse_and_often_smaller() {
        let mut smaller = 0;
        for seed in 0..40 {
            let text = texts::random(600, 3 + seed as u32 % 8, seed);
            let grammar = Inference::new(&text, Strategy::Longest, 0).unwrap().finish();
            let (index, words) = Index::new(&grammar).unwrap();
            let mut parse = Parse::default();
            let [(old, old_size), (new, new_size)] = [0, 1].map(|left_out| {
                let numbered = words.iter().zip(0..).filter(|(_, k)| k % 9 != left_out);
                parse.update(&index, numbered.map(|(&word, _)| word).collect());
                (Outline::new(&parse), parse.size())
            });
            parse.update(&index, blend(&old, &new));
            assert!(parse.size() <= old_size.min(new_size), "seed {seed}");
            smaller += usize::from(parse.size() < old_size.min(new_size));
        }
        assert!(smaller > 20, "{smaller}");
    }
}
