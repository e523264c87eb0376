//! The candidate that compresses most, from a queue of word families.
//!
//! A *family* starts as the words on an edge of the suffix tree, and is named by a prefix that they
//! share. It later takes in whatever those words become. They only get shorter and rarer, so its
//! bound stays true, and it is looked at again only when it comes to the top.
//!
//! A step can put its new symbol inside a prefix. The words that then start differently branch off
//! as a new family, under a bound for their shorter length.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use suffixlab_esa::Step;

use super::candidates::{SHORTEST, for_each_interval, for_each_interval_in, step_for};
use super::edge::{Edge, Extent, Key, LEAST};
use super::follow::{Queue, Unsure};
use super::shortlist::Shortlist;
use super::watch::Watch;
use crate::gapped::GappedText;
use crate::index::{Id, Index, Letter, SENTINEL, Sequence};

/// A scan lists an edge for each so many symbols.
const SYMBOLS_PER_ENTRY: usize = 1024;
const FEWEST_ENTRIES: usize = if cfg!(test) { 4 } else { 512 };

/// Outdated entries pile up. Once the queue is this many times its first size, a scan replaces it.
const MOST_GROWTH: usize = if cfg!(test) { 64 } else { 8 };

/// What it costs to find a prefix, in rows scanned.
const SEARCH_COST: usize = 64;

/// Edges that start with the same so many letters share a family.
const LONGEST_PREFIX: usize = if cfg!(test) { 4 } else { 8 };

/// A family's prefix, filled up with [`SENTINEL`].
type Prefix = [Letter; LONGEST_PREFIX];

fn letters(prefix: &Prefix) -> &[Letter] {
    &prefix[..prefix.iter().take_while(|&&letter| letter != SENTINEL).count()]
}

#[derive(Clone, Default)]
struct Family {
    prefix: Prefix,
    /// No candidate in it has a higher key. `None` if all are below the floor.
    bound: Option<Key>,
    /// No word that it has had is longer.
    longest: u32,
    /// Its edges above the floor, as they were at scan number `seen`.
    edges: Vec<Edge>,
    seen: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Families {
    families: Vec<Family>,
    by_prefix: HashMap<Prefix, usize>,
    /// Each family whose prefix has a letter, with the letter's offset.
    by_letter: HashMap<Letter, Vec<(u32, u8)>>,
    /// An entry counts only while its key is its family's bound.
    heap: BinaryHeap<(Key, usize)>,
    /// Words that score well and are no candidates, as in tandem repeats, would come to the top at
    /// every step. Their bound waits here for a step that lands near them.
    set_aside: Vec<(Watch, Key, usize)>,
    floor: Key,
    /// The most families, and the most entries in `heap`, before a scan replaces the queue.
    most: usize,
    /// The number of scans of rows so far, and of the first scan that saw the text as it is now.
    scans: usize,
    first_current_scan: usize,
}

/// The state of one choice.
struct Search {
    best: Option<Step>,
    to_beat: Key,
    rows_read: usize,
    most_rows: usize,
}

impl<I: Index<Text = GappedText>> Queue<I> for Families {
    fn scan(index: &I, breadth: usize) -> Self {
        let wanted = FEWEST_ENTRIES + breadth * index.text().len() / SYMBOLS_PER_ENTRY;
        let mut list = Shortlist::new(wanted, LEAST);
        for_each_interval(index, SHORTEST, |interval, extent| {
            let edge = Edge(interval, extent);
            list.offer(edge.bound(), edge);
            SHORTEST
        });
        let (families, by_prefix, by_letter, heap, set_aside) = Default::default();
        let (floor, most) = (list.floor(), MOST_GROWTH * wanted);
        let mut queue = Self {
            families,
            by_prefix,
            by_letter,
            heap,
            set_aside,
            floor,
            most,
            scans: 0,
            first_current_scan: 0,
        };
        list.into_items().into_iter().for_each(|(_, edge)| queue.list_edge(index, edge));
        queue
    }

    fn follow(&mut self, index: &I, word: &[Letter], _: Id) {
        self.first_current_scan = self.scans + 1;
        let touched = self.set_aside.extract_if(.., |(watch, ..)| watch.is_touched(index.text()));
        for (_, bound, number) in Vec::from_iter(touched) {
            self.raise(number, bound);
        }

        let places = self.by_letter.get(&word[0]).into_iter().flatten();
        let branch = |&(number, offset): &(u32, u8)| {
            let Family { mut prefix, bound, longest, .. } = self.families[number as usize];
            let (score, offset) = (bound?.0, usize::from(offset));
            let fits = offset + word.len() <= longest as usize
                && letters(&prefix)[offset..].iter().zip(word).all(|(a, b)| a == b);
            let shorter = fits.then(|| longest - (word.len() as u32 - 1))?;
            // The score plus 2 is proportional to the length less 1.
            let scaled = i128::from(score + 2) * i128::from(shorter - 1) / i128::from(longest - 1);
            prefix[offset..].fill(SENTINEL);
            prefix[offset] = index.text().newest();
            Some((prefix, (scaled as i64 - 2, shorter, Reverse(0))))
        };
        let branches = places.filter_map(branch).filter(|&(_, bound)| bound >= self.floor);
        for (prefix, bound) in Vec::from_iter(branches) {
            let number = self.family_with(prefix);
            self.raise(number, bound);
        }
    }

    fn best(&mut self, index: &I) -> Result<Option<Step>, Unsure> {
        let most_rows = 4 * index.text().len() + SEARCH_COST * self.most;
        let mut search = Search { best: None, to_beat: self.floor, rows_read: 0, most_rows };
        let mut read = Vec::new();
        while let Some(&(bound, number)) = self.heap.peek().filter(|top| top.0 >= search.to_beat) {
            self.heap.pop();
            let family = &mut self.families[number];
            if family.bound.take_if(|own| *own == bound).is_none() {
                continue;
            }
            if family.seen >= Some(self.first_current_scan) {
                read.extend(self.read(index, number, &mut search)?.map(|bound| (number, bound)));
            } else {
                self.rescan_family(index, number, &mut search.rows_read);
            }
            if search.rows_read > most_rows || self.heap.len().max(self.families.len()) > self.most
            {
                return Err(Unsure);
            }
        }
        read.into_iter().for_each(|(number, bound)| self.raise(number, bound));
        if search.best.is_some() || self.floor == LEAST { Ok(search.best) } else { Err(Unsure) }
    }
}

impl Families {
    /// Reads the occurrences on those of a family's edges that may be best. Returns its new bound.
    fn read(
        &mut self,
        index: &impl Index<Text = GappedText>,
        number: usize,
        search: &mut Search,
    ) -> Result<Option<Key>, Unsure> {
        let mut highest = None;
        let edges = &mut self.families[number].edges;
        edges.sort_unstable_by_key(|edge| Reverse(edge.bound()));
        for &edge @ Edge(interval, Extent(first, last)) in edges.iter() {
            if edge.bound() < search.to_beat {
                return Ok(highest.max(Some(edge.bound())));
            }
            if search.rows_read > search.most_rows {
                return Err(Unsure);
            }
            let row = index.row_of(interval.first_id);
            let step = step_for(index, row, interval.length, &mut search.rows_read);
            let key = step.as_ref().map(|step| edge.key(step.positions().len() as u32));
            // A step can make a shorter word on the edge maximal, and that may overlap itself less.
            let is_final =
                key.is_some_and(|key| key == edge.bound() || interval.shortest == interval.length);
            if !is_final {
                let watch = Watch::new(index.text(), first, last, interval.length);
                self.set_aside.push((watch, edge.bound(), number));
            }
            highest = highest.max(key);
            if let Some(key) = key.filter(|&key| key >= search.to_beat) {
                (search.best, search.to_beat) = (step, key);
            }
        }
        Ok(highest)
    }

    /// Puts the edges at and below a family's prefix in its place, each with a bound from its rows.
    fn rescan_family(
        &mut self,
        index: &impl Index<Text = GappedText>,
        number: usize,
        rows_read: &mut usize,
    ) {
        let prefix = self.families[number].prefix;
        let (prefix, length) = (letters(&prefix), letters(&prefix).len() as u32);
        *rows_read += SEARCH_COST;
        // A place that had the prefix mostly still has it, which spares a search.
        let text = index.text();
        let has_prefix =
            |&id: &Id| text.holds(id) && text.letters(id, length).eq(prefix.iter().copied());
        let known = self.families[number].edges.first().map(|edge| edge.0.first_id);
        let first =
            known.filter(has_prefix).map(|id| index.first_sharing(index.row_of(id), length));
        let Some(first) = first.or_else(|| index.first_row_with(prefix)) else { return };
        let rows = |visit: &mut dyn FnMut(&[Id], &[u32])| {
            index.scan_interval(first, length, |ids, lcps| {
                *rows_read += ids.len();
                visit(ids, lcps);
            });
        };
        let shortest = length.max(SHORTEST);
        self.scans += 1;
        for_each_interval_in(index.text(), rows, shortest, |interval, extent| {
            let edge = Edge(interval, extent);
            if edge.bound() >= self.floor {
                self.list_edge(index, edge);
            }
            shortest
        });
    }

    /// Lists `edge` as it is now. The first in a scan replaces what its family held: all words with
    /// that prefix are in the rows that are being scanned.
    fn list_edge(&mut self, index: &impl Index<Text = GappedText>, edge: Edge) {
        let mut letters = index.text().letters(edge.0.first_id, edge.0.shortest);
        let number = self.family_with(std::array::from_fn(|_| letters.next().unwrap_or(SENTINEL)));
        let family = &mut self.families[number];
        if family.seen.replace(self.scans) != Some(self.scans) {
            family.edges.clear();
            family.bound = None;
        }
        family.edges.push(edge);
        self.raise(number, edge.bound());
    }

    fn raise(&mut self, number: usize, bound: Key) {
        let family = &mut self.families[number];
        family.longest = family.longest.max(bound.1);
        if family.bound < Some(bound) {
            family.bound = Some(bound);
            self.heap.push((bound, number));
        }
    }

    /// The number of the family with this prefix, which is made if there is none.
    fn family_with(&mut self, prefix: Prefix) -> usize {
        *self.by_prefix.entry(prefix).or_insert_with(|| {
            let number = self.families.len();
            for (offset, &letter) in (0..).zip(letters(&prefix)) {
                self.by_letter.entry(letter).or_default().push((number as u32, offset));
            }
            self.families.push(Family { prefix, ..Family::default() });
            number
        })
    }
}
