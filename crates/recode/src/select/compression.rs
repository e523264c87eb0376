//! The candidate that compresses most, from a queue of word families.
//!
//! A *family* starts as the words on one edge of the suffix tree, and is named by the shortest of
//! them, its prefix. It later takes in whatever those words become. They only get shorter and
//! rarer, so its bound stays true, and it is looked at again only when it comes to the top.
//!
//! A step can put its new symbol inside a prefix. The words that then start differently branch off
//! as a new family, under a bound for their shorter length.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

use suffixlab_esa::Step;

use super::best::{Compression, Score};
use super::candidates::{Interval, SHORTEST, Summary, for_each_interval_in, step_for};
use super::follow::{Queue, Unsure};
use super::shortlist::Shortlist;
use crate::blocked::Blocked;
use crate::index::{Id, Index, Letter, Sequence};

/// A scan lists a family for each so many symbols.
const SHARE: usize = 1024;
const FEWEST: usize = if cfg!(test) { 4 } else { 512 };

/// The prefixes of a scan have at most this many letters for each family that it may list.
const LETTERS_EACH: usize = 16;

/// A new scan clears out the dead once the letters or the heap are this many times a scan's letters.
const MOST_GROWTH: usize = 4;

/// What it costs to find a prefix, in rows scanned.
const SEARCH: usize = 64;

/// A score, and the length and the leftmost occurrence that break its ties.
type Key = (i64, u32, Reverse<Id>);

const LEAST: Key = (1, SHORTEST, Reverse(Id::MAX));

#[derive(Clone)]
struct Family {
    prefix: Arc<[Letter]>,
    /// No word in it has a higher key or a greater length. `None` if all are below the floor.
    bound: Option<Key>,
    /// The suffix in its first row, and the step after which that was so.
    seen: Option<(Id, usize)>,
}

#[derive(Clone)]
pub(super) struct Families {
    families: Vec<Family>,
    by_prefix: HashMap<Arc<[Letter]>, u32>,
    /// Each family whose prefix has a letter, with the letter's offset.
    by_letter: HashMap<Letter, Vec<(u32, u32)>>,
    /// An entry counts only while its key is its family's bound.
    heap: BinaryHeap<(Key, u32)>,
    floor: Key,
    /// The letters in all prefixes, and the most that a scan lists.
    letters: usize,
    room: usize,
    steps: usize,
}

#[derive(Clone, Copy, Default)]
struct Leftmost(Id);

impl Summary for Leftmost {
    fn of(_: &impl Sequence, id: Id) -> Self {
        Self(id)
    }

    fn merge(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

fn key(interval: Interval, Leftmost(id): Leftmost) -> Key {
    (Compression::of(interval.length, interval.rows), interval.length, Reverse(id))
}

impl Queue<Blocked> for Families {
    fn scan(index: &Blocked) -> Self {
        let wanted = FEWEST + index.text().len() / SHARE;
        let mut list = Shortlist::new(wanted, LEAST);
        let rows = |visit: &mut dyn FnMut(&[Id], &[u32])| index.scan(visit);
        for_each_interval_in(index.text(), rows, SHORTEST, |interval, leftmost| {
            list.offer(key(interval, leftmost), interval);
            SHORTEST
        });
        let mut queue = Self {
            families: Vec::new(),
            by_prefix: HashMap::new(),
            by_letter: HashMap::new(),
            heap: BinaryHeap::new(),
            floor: list.floor(),
            letters: 0,
            room: LETTERS_EACH * wanted,
            steps: 0,
        };
        let mut lowest = (i64::MAX, 0, Reverse(0));
        for (key, interval) in list.into_sorted() {
            if queue.letters + interval.shortest as usize > queue.room {
                queue.floor = lowest;
                break;
            }
            queue.see(index, interval, key);
            lowest = key;
        }
        queue
    }

    fn follow(&mut self, index: &Blocked, word: &[Letter], _: Id) {
        self.steps += 1;
        let mut branches = Vec::new();
        for &(number, offset) in self.by_letter.get(&word[0]).into_iter().flatten() {
            let Family { prefix, bound: Some((score, length, leftmost)), .. } =
                &self.families[number as usize]
            else {
                continue;
            };
            let (before, from) = prefix.split_at(offset as usize);
            if before.len() + word.len() > *length as usize {
                continue;
            }
            // The score plus 2 is proportional to the length less 1.
            let shorter = length - (word.len() as u32 - 1);
            let scaled = i128::from(score + 2) * i128::from(shorter - 1) / i128::from(length - 1);
            let bound = (scaled as i64 - 2, shorter, *leftmost);
            if bound >= self.floor && from.iter().zip(word).all(|(a, b)| a == b) {
                branches.push(([before, &[index.text().newest()]].concat(), bound));
            }
        }
        for (prefix, new) in branches {
            let number = self.named(&prefix);
            let old = self.families[number as usize].bound.unwrap_or(new);
            self.set_bound(number, (old.0.max(new.0), old.1.max(new.1), old.2.max(new.2)));
        }
    }

    fn best(&mut self, index: &Blocked) -> Result<Option<Step>, Unsure> {
        let (mut best, mut to_beat, mut work) = (None, self.floor, 0);
        let mut read = Vec::new();
        while let Some(&(bound, number)) = self.heap.peek().filter(|top| top.0 >= to_beat) {
            self.heap.pop();
            let family = &mut self.families[number as usize];
            if family.bound.take_if(|own| *own == bound).is_none() {
                continue;
            }
            match family.seen.filter(|&(_, step)| step == self.steps) {
                None => self.look_again(index, number, &mut work),
                Some((first, _)) => {
                    let (mut kept, length) = (bound, bound.1);
                    if let Some(step) = step_for(index, index.row_of(first), length, &mut work) {
                        let score = Compression::of(length, step.positions().len() as u32);
                        let exact = (score, length, bound.2);
                        // A shorter word on the edge may overlap itself less.
                        if family.prefix.len() == length as usize {
                            kept = exact;
                        }
                        if exact >= to_beat {
                            (best, to_beat) = (Some(step), exact);
                        }
                    }
                    read.push((number, kept));
                }
            }
            let is_overgrown = self.letters.max(self.heap.len()) > MOST_GROWTH * self.room;
            if is_overgrown || work > 4 * index.text().len() + self.room {
                return Err(Unsure);
            }
        }
        read.into_iter().for_each(|(number, bound)| self.set_bound(number, bound));
        if best.is_some() || self.floor == LEAST { Ok(best) } else { Err(Unsure) }
    }
}

impl Families {
    /// Puts the edges at and below a family's prefix in its place, each with a bound from its rows.
    fn look_again(&mut self, index: &Blocked, number: u32, work: &mut usize) {
        let Family { prefix, seen, .. } = self.families[number as usize].clone();
        let (text, length) = (index.text(), prefix.len() as u32);
        *work += SEARCH + prefix.len();
        let is_still_there =
            |&id: &Id| text.holds(id) && text.letters(id, length).eq(prefix.iter().copied());
        let known = seen.map(|(id, _)| id).filter(is_still_there);
        let known = known.map(|id| index.first_sharing(index.row_of(id), length));
        let Some(first) = known.or_else(|| index.first_row_with(&prefix)) else { return };

        let rows = |visit: &mut dyn FnMut(&[Id], &[u32])| {
            index.scan_interval(first, length, |ids, lcps| {
                *work += ids.len();
                visit(ids, lcps);
            });
        };
        let shortest = length.max(SHORTEST);
        let mut spelt = 0;
        for_each_interval_in(text, rows, shortest, |interval, leftmost| {
            let key = key(interval, leftmost);
            if key >= self.floor {
                spelt += interval.shortest as usize;
                if spelt <= MOST_GROWTH * self.room {
                    self.see(index, interval, key);
                }
            }
            shortest
        });
        // An edge that was left out makes the queue worthless.
        *work = if spelt > MOST_GROWTH * self.room { usize::MAX } else { *work + spelt };
    }

    /// Lists the edge into `interval` as it is now.
    fn see(&mut self, index: &Blocked, interval: Interval, key: Key) {
        let prefix = Vec::from_iter(index.text().letters(interval.first_id, interval.shortest));
        let number = self.named(&prefix);
        self.families[number as usize].seen = Some((interval.first_id, self.steps));
        self.set_bound(number, key);
    }

    fn set_bound(&mut self, number: u32, bound: Key) {
        if self.families[number as usize].bound.replace(bound) != Some(bound) {
            self.heap.push((bound, number));
        }
    }

    /// The number of the family with this prefix, which is made if there is none.
    fn named(&mut self, prefix: &[Letter]) -> u32 {
        if let Some(&number) = self.by_prefix.get(prefix) {
            return number;
        }
        let (number, prefix) = (self.families.len() as u32, Arc::<[Letter]>::from(prefix));
        for (offset, &letter) in (0..).zip(prefix.iter()) {
            self.by_letter.entry(letter).or_default().push((number, offset));
        }
        self.letters += prefix.len();
        self.by_prefix.insert(prefix.clone(), number);
        self.families.push(Family { prefix, bound: None, seen: None });
        number
    }
}
