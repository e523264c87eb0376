//! Choosing many moves from one parse. A move drops a word or adds one, and sends the path on
//! *detours*. No two detours may replace the same stretch of the path, so the gains add up.

use std::ops::Range;

use super::gains::{Gains, Offer};
use super::index::Word;
use super::parse::{Parse, SINGLE, Step};
use super::schedule::Schedule;

/// A detour is followed for so many steps each way. In a periodic text it may never meet the path.
const MOST_STEPS: usize = 32;

/// A step that bypasses an item starts in it or in the item before, at most this far back.
const LOOK_BACK: usize = 32;

/// The additions of a round read at most this many nodes for each that there is.
const WORK_EACH: usize = 8;

pub(super) struct Plan<'a> {
    parse: &'a Parse,
    /// Whether a detour has replaced the path just after each node.
    is_taken: Vec<bool>,
    /// The items that each step comes to: 1, or those of its body if the word is dropped.
    prices: Vec<u32>,
    /// How often the detours take each step.
    detour_uses: Vec<u32>,
    added: Vec<Word>,
    /// The detours of the move that is being tried: what they replace, and their steps.
    stretches: Vec<Range<usize>>,
    steps: Vec<Step>,
    work: usize,
}

impl<'a> Plan<'a> {
    pub fn new(parse: &'a Parse) -> Self {
        Self {
            parse,
            is_taken: vec![false; parse.to_end.len()],
            prices: vec![1; parse.bodies()],
            detour_uses: vec![0; parse.bodies()],
            added: Vec::new(),
            stretches: Vec::new(),
            steps: Vec::new(),
            work: 0,
        }
    }

    /// The words after all moves.
    pub fn into_words(self) -> Vec<Word> {
        let priced = self.parse.words.iter().zip(&self.prices[1..]);
        priced.filter(|&(_, &price)| price == 1).map(|(&word, _)| word).chain(self.added).collect()
    }

    /// Tries to do without each word, in random order.
    pub fn drop_words(&mut self, schedule: &mut Schedule) {
        let parse = self.parse;
        // The uses of a word are a list, from left to right, of indices into the path.
        let (mut first, mut next) = (vec![u32::MAX; parse.bodies()], vec![0; parse.path.len()]);
        for (item, &node) in parse.path.iter().enumerate().rev() {
            let step = parse.departure[node as usize] as usize;
            next[item] = std::mem::replace(&mut first[step], item as u32);
        }
        let mut order = Vec::from_iter(1..parse.bodies() as Step);
        for last in 1..order.len() {
            order.swap(last, schedule.below(last as u32 + 1) as usize);
        }
        for word in order {
            let link = |item: u32| (item != u32::MAX).then_some(item as usize);
            let uses = std::iter::successors(link(first[word as usize]), |&item| link(next[item]));
            self.try_drop(word, uses, schedule.least_to_drop());
        }
    }

    /// Each use of `word` gives way to a detour, or else to the word's body.
    fn try_drop(&mut self, word: Step, uses: impl Iterator<Item = usize>, least_gain: i64) {
        let items = self.parse.items(word as usize).len() as u32;
        let mut gain = i64::from(items + 1)
            - i64::from(self.detour_uses[word as usize]) * i64::from(items - 1);
        self.prices[word as usize] = items;
        self.begin();
        for item in uses {
            let node = self.parse.path[item] as usize;
            if gain < least_gain {
                break;
            } else if self.is_taken[node] || node < self.end_of_detours() {
                continue;
            }
            let bypass = self.bypass(item).filter(|bypass| bypass.0 < items);
            let loss = bypass.and_then(|(slack, step, span)| {
                Some(slack + self.detour(span, step, items - slack)?)
            });
            gain -= i64::from(loss.unwrap_or(items - 1));
        }
        if gain >= least_gain {
            self.accept();
        } else {
            self.prices[word as usize] = 1;
        }
    }

    /// The best step that passes over the first symbol of the path's `item` with no dropped word,
    /// and by how much the best path through that step is longer than the shortest.
    fn bypass(&self, item: usize) -> Option<(u32, Step, Range<usize>)> {
        let parse = self.parse;
        let node = parse.path[item] as usize;
        let earliest =
            (parse.path[item.saturating_sub(1)] as usize).max(node.saturating_sub(LOOK_BACK));
        let (mut best, mut least) = (None, u32::MAX / 4);
        for from in (earliest..=node).rev() {
            if parse.slack(from) >= least {
                continue;
            }
            for (step, to) in parse.steps(from).take_while(|&(_, to)| to > node) {
                let slack = parse.from_start[from] + 1 + parse.to_end[to] - parse.size();
                if slack < least && self.prices[step as usize] == 1 {
                    (best, least) = (Some((slack, step, from..to)), slack);
                }
            }
        }
        best
    }

    /// Adds each of the `offers` that still gains enough when its turn comes.
    pub fn add_words(&mut self, offers: &[Offer], gains: &Gains) {
        let parse = self.parse;
        let text = parse.nodes(0).len();
        // This keeps the number of nodes within 32 bits.
        let mut room = (3 * text).saturating_sub(parse.to_end.len());
        let (mut savings, mut distances) = (Vec::new(), Vec::new());
        self.work = 0;
        for &Offer { word, least_gain } in offers {
            let length = word.length as usize;
            if self.work > WORK_EACH * parse.to_end.len() {
                break;
            }
            savings.clear();
            savings.extend(
                gains.savings(word, parse).filter(|&(node, _)| !self.is_taken[node as usize]),
            );
            savings.sort_unstable();
            self.begin();
            let mut saved = 0;
            for &(node, saving) in &savings {
                let span = node as usize..node as usize + length;
                saved +=
                    self.detour(span, SINGLE, saving).map_or(0, |extra| i64::from(saving - extra));
            }
            if self.stretches.len() < 2 || saved - 3 < least_gain || length >= room {
                continue;
            }
            let items = self.fewest_items(savings[0].0 as usize, length, &mut distances);
            if saved - i64::from(items + 1) >= least_gain {
                self.accept();
                self.added.push(word);
                room -= length + 1;
            }
        }
    }

    /// The fewest items that spell the `length` symbols from `start`.
    fn fewest_items(&mut self, start: usize, length: usize, distances: &mut Vec<u32>) -> u32 {
        self.work += length;
        distances.clear();
        distances.resize(length + 1, 0);
        for offset in (0..length).rev() {
            let ways = self.parse.steps(start + offset).filter_map(|(step, to)| {
                Some(distances.get(to - start)? + self.prices[step as usize])
            });
            distances[offset] = ways.fold(u32::MAX, u32::min);
        }
        distances[0]
    }

    fn begin(&mut self) {
        self.stretches.clear();
        self.steps.clear();
    }

    fn end_of_detours(&self) -> usize {
        self.stretches.last().map_or(0, |stretch| stretch.end)
    }

    /// Adds a detour to the move: the best path that takes `step` over `span`. Returns the further
    /// items that its dropped words come to, unless those reach `limit` or its stretch is taken.
    fn detour(&mut self, span: Range<usize>, step: Step, limit: u32) -> Option<u32> {
        let (parse, known, Range { mut start, mut end }) = (self.parse, self.steps.len(), span);
        if start < self.end_of_detours() {
            return None;
        }
        self.steps.push(step);
        for _ in 0..MOST_STEPS {
            if !parse.is_on_path[start] {
                self.steps.push(parse.arrival[start]);
                start -= parse.length(parse.arrival[start]);
            }
            if !parse.is_on_path[end] {
                self.steps.push(parse.departure[end]);
                end += parse.length(parse.departure[end]);
            } else if parse.is_on_path[start] {
                break;
            }
        }
        let extra = self.steps[known..]
            .iter()
            .map(|&step| self.prices[step as usize] - 1)
            .fold(0, u32::saturating_add);
        if extra < limit && start >= self.end_of_detours() && self.is_free(start..end) {
            self.stretches.push(start..end);
            return Some(extra);
        }
        self.steps.truncate(known);
        None
    }

    fn is_free(&mut self, stretch: Range<usize>) -> bool {
        let taken = self.is_taken[stretch.clone()].iter().position(|&is_taken| is_taken);
        self.work += taken.unwrap_or(stretch.len()) / 8 + 1;
        taken.is_none()
    }

    fn accept(&mut self) {
        self.stretches.drain(..).for_each(|stretch| self.is_taken[stretch].fill(true));
        self.steps.drain(..).for_each(|step| self.detour_uses[step as usize] += 1);
    }
}
