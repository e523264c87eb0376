//! Every operation on every node, against a naive suffix tree, after each change.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::common::assert_same;
use crate::{
    Collection, Letter, Location, Node, Options, Policy, Position, Row, SuffixTree, TextId,
    TreeError,
};
use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{naive, seeded, texts};

type Texts = BTreeMap<TextId, Vec<u8>>;

/// A node is its path.
struct Naive {
    leaves: Vec<(Vec<Letter>, Location)>,
    inner: BTreeSet<Vec<Letter>>,
}

impl Naive {
    fn new(texts: &Texts) -> Self {
        let ended = |(&id, text): (&TextId, &Vec<u8>)| {
            Vec::from_iter(text.iter().copied().map(Letter::Byte).chain([Letter::End(id)]))
        };
        let ended = Vec::from_iter(texts.iter().map(ended));
        let mut leaves = Vec::new();
        for (&text, letters) in texts.keys().zip(&ended) {
            let location = |start: usize| Location { text, position: Position(start as u32) };
            leaves
                .extend((0..letters.len()).map(|start| (letters[start..].into(), location(start))));
        }
        leaves.sort();
        Self { leaves, inner: naive::inner_nodes(&ended).into_iter().map(|node| node.0).collect() }
    }

    fn rows(&self, path: &[Letter]) -> Range<Row> {
        let start = self.leaves.partition_point(|leaf| leaf.0.as_slice() < path);
        let count = self.leaves[start..].partition_point(|leaf| leaf.0.starts_with(path));
        Row(start as u32)..Row((start + count) as u32)
    }

    /// The rows of the highest node whose path starts with `path`, and whether it is the root.
    fn node(&self, path: &[Letter]) -> Option<(Range<Row>, bool)> {
        Some((self.rows(path), path.is_empty()))
            .filter(|(rows, is_root)| *is_root || !rows.is_empty())
    }

    /// The path of the node with these rows, other than the root.
    fn path(&self, rows: Range<Row>) -> &[Letter] {
        shared(&self.leaves[rows.start.0 as usize].0, &self.leaves[rows.end.0 as usize - 1].0)
    }
}

fn shared<'a>(a: &'a [Letter], b: &[Letter]) -> &'a [Letter] {
    &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]
}

fn plain(node: Option<Node>) -> Option<(Range<Row>, bool)> {
    node.map(|node| (node.rows(), node.is_root()))
}

fn assert_node(naive: &Naive, node: Node, path: &[Letter], pick: usize) {
    assert_eq!((plain(Some(node)), node.depth()), (naive.node(path), path.len()));
    assert_eq!(node.is_leaf(), !naive.inner.contains(path));
    let above =
        (0..path.len()).rev().map(|len| &path[..len]).find(|&path| naive.inner.contains(path));
    assert_eq!(plain(node.parent()), above.and_then(|path| naive.node(path)));
    assert_eq!(plain(node.suffix_link()), path.get(1..).and_then(|rest| naive.node(rest)));
    for index in [0, pick % (path.len() + 1), path.len(), path.len() + 1] {
        assert_eq!(node.letter(index), path.get(index).copied());
        assert_eq!(
            plain(node.suffix_link_by(index)),
            path.get(index..).and_then(|rest| naive.node(rest))
        );
    }
    let leaves = &naive.leaves[node.rows().start.0 as usize..][..node.leaf_count()];
    assert_eq!(node.location(), node.is_leaf().then(|| leaves[0].1));
    assert!(node.occurrences().take(3).eq(leaves.iter().take(3).map(|leaf| leaf.1)));

    let nearby =
        |leaf: &(Vec<Letter>, _)| [leaf.0.first().copied(), leaf.0.get(path.len()).copied()];
    let bytes = leaves.iter().take(2).chain(leaves.last()).flat_map(nearby).filter_map(|letter| {
        match letter? {
            Letter::Byte(byte) => Some(byte),
            Letter::End(_) => None,
        }
    });
    for byte in BTreeSet::from_iter(bytes.chain([0, 1, pick as u8])) {
        let letter = &[Letter::Byte(byte)][..];
        assert_eq!(plain(node.child(byte)), naive.node(&[path, letter].concat()));
        assert_eq!(plain(node.weiner_link(byte)), naive.node(&[letter, path].concat()));
    }
}

fn assert_collection(collection: &Collection, texts: &Texts, naive: &Naive) {
    assert!(
        collection.texts().eq(texts.keys().copied())
            && collection.row_count() == naive.leaves.len()
    );
    for (&id, text) in texts {
        assert_eq!(collection.extract(id, Position(0), text.len()).as_ref(), Ok(text));
        let middle = text.len() / 3..text.len() / 2;
        assert_eq!(
            collection.extract(id, Position(middle.start as u32), middle.len()).unwrap(),
            text[middle.clone()]
        );
        let pattern = Vec::from_iter(text[middle.clone()].iter().copied().map(Letter::Byte));
        assert_eq!(collection.rows(&text[middle]), naive.rows(&pattern));
    }
    let column = collection.last_column();
    for (row, (path, location)) in (0..).map(Row).zip(&naive.leaves) {
        assert_eq!(
            (collection.location_of(row), collection.row_of(*location)),
            (Some(*location), Ok(row))
        );
        let before =
            location.position.0.checked_sub(1).map(|at| texts[&location.text][at as usize]);
        assert_eq!((collection.lf(row).map(|lf| lf.0), column[row.0 as usize]), (before, before));
        match path[0] {
            Letter::End(_) => assert_eq!(collection.psi(row), None),
            Letter::Byte(byte) => {
                let rest = naive.rows(&path[1..]).start;
                assert_eq!(
                    (collection.psi(row), collection.lf(rest)),
                    (Some((byte, rest)), Some((byte, row)))
                );
            }
        }
    }
}

fn assert_patterns(tree: &SuffixTree, texts: &Texts) {
    let pieces = texts.values().map(|text| &text[text.len() / 3..text.len() / 2]);
    for pattern in pieces.chain([&b""[..], b"absent"]) {
        let mut expected = Vec::new();
        for (&text, letters) in texts {
            let starts = (0..=letters.len()).filter(|&at| letters[at..].starts_with(pattern));
            expected.extend(starts.map(|at| Location { text, position: Position(at as u32) }));
        }
        assert_eq!(tree.count(pattern), expected.len());
        assert_eq!(tree.locate(pattern), expected);
        if let Some(last) = expected.last() {
            assert_eq!(tree.extract(last.text, last.position, pattern.len()).unwrap(), pattern);
        }
    }
}

#[test]
#[allow(deprecated)]
fn the_former_names_still_locate_a_row() {
    let mut tree = SuffixTree::new();
    let text = tree.insert(b"abbbab").unwrap();
    let expected = Some(Location { text, position: Position(4) });
    assert_eq!(tree.collection().locate(Row(1)), expected);
    assert_eq!(tree.leaf(Row(1)).unwrap().locate(), expected);
}

fn assert_tree(tree: &SuffixTree, texts: &Texts, pick: usize) {
    assert_eq!(tree.check_invariants(), Ok(()));
    let naive = Naive::new(texts);
    assert_collection(tree.collection(), texts, &naive);
    assert_patterns(tree, texts);

    let (mut waiting, mut nodes) = (vec![tree.root()], Vec::new());
    while let Some(node) = waiting.pop() {
        let path = if node.is_root() { &[] } else { naive.path(node.rows()) };
        assert_node(&naive, node, path, pick.wrapping_add(nodes.len()));
        let children = Vec::from_iter(node.children());
        assert!(
            std::iter::successors(node.first_child(), |child| child.next_sibling())
                .eq(children.clone())
        );
        waiting.extend(children.into_iter().rev());
        nodes.push((node, path));
    }
    let inner = nodes.iter().filter(|(node, _)| !node.is_leaf()).map(|node| node.1);
    assert!(inner.eq(&naive.inner) && nodes.len() == naive.inner.len() + naive.leaves.len());
    assert_eq!(tree.root().next_sibling(), None);

    for (index, &(node, path)) in nodes.iter().enumerate() {
        for distance in [0, 1, 2, 5, pick % nodes.len()] {
            let (other, other_path) = nodes[(index + distance) % nodes.len()];
            assert_eq!(node.is_ancestor_of(other), other_path.starts_with(path));
            assert_eq!(
                plain(node.lowest_common_ancestor(other)),
                naive.node(shared(path, other_path))
            );
        }
    }
    assert_sampling(tree, &naive);
}

/// The sampled nodes are just those of the paper's rule, which keeps its promise.
fn assert_sampling(tree: &SuffixTree, naive: &Naive) {
    let (delta, nodes) = (tree.delta(), tree.sampled_nodes());
    let sampled = BTreeSet::from_iter(
        nodes.iter().map(|node| if node.is_root() { &[] } else { naive.path(node.rows()) }),
    );
    let referring = naive.inner.iter().filter(|path| path.len() % (delta / 2) == 0);
    assert_eq!(sampled, referring.map(|path| path.get(delta / 2..).unwrap_or_default()).collect());
    assert_eq!(tree.sampled_count(), sampled.len());
    for path in &naive.inner {
        assert!((0..delta.min(path.len() + 1)).any(|links| sampled.contains(&path[links..])));
    }
}

/// For the paper's algorithm.
fn options(delta: Option<u32>, rate: u32) -> Options {
    let options =
        Options::default().with_sample_rate(rate.try_into().unwrap()).with_policy(Policy::Pure);
    delta.map_or(options, |delta| options.with_delta(delta))
}

#[test]
fn the_papers_example() {
    let tree = SuffixTree::from_texts(&["abbbab"], options(Some(4), 32)).unwrap();
    let starts = tree.root().occurrences().map(|location| location.position.0);
    assert_eq!(Vec::from_iter(starts), [6, 4, 0, 5, 3, 2, 1]);
    let (b, ab) = (tree.find(b"b").unwrap(), tree.find(b"ab").unwrap());
    assert_eq!((b.rows(), ab.rows()), (Row(3)..Row(7), Row(1)..Row(3)));
    assert_eq!((b.weiner_link(b'a'), ab.suffix_link()), (Some(ab), Some(b)));
}

#[test]
fn awkward_texts_come_twice_and_go() {
    for (number, (_, mut text)) in texts::awkward().into_iter().enumerate() {
        text.truncate(260);
        let delta = [Some(2), Some(5), Some(8), None][number % 4];
        let mut tree =
            SuffixTree::from_texts(&[&text], options(delta, [32, 3, 1][number % 3])).unwrap();
        let first = tree.collection().texts().next().unwrap();
        let mut texts = Texts::from([(first, text.clone())]);
        assert_tree(&tree, &texts, number);
        let second = tree.insert(&text).unwrap();
        texts.insert(second, text);
        for id in [first, second] {
            assert_tree(&tree, &texts, number);
            tree.remove(id).unwrap();
            texts.remove(&id);
        }
        assert_tree(&tree, &texts, number);
    }
}

/// Runs and periods have nodes of more than 64 rows, and the copies have terminators below them.
#[test]
fn batches_give_the_papers_tree_under_every_policy() {
    for (number, (_, mut text)) in texts::awkward().into_iter().enumerate() {
        text.truncate(700);
        let mut added = vec![&text[..], &[], &text[text.len() / 3..]];
        added.extend([&text[text.len().saturating_sub(5)..]; 70]);
        let delta = [None, Some(2), Some(7)][number % 3];
        let mut pure = SuffixTree::from_texts(&[&text], options(delta, 8)).unwrap();
        let first = pure.clone();
        let ids = Vec::from_iter(added.iter().map(|text| pure.insert(text).unwrap()));
        let (grown, gone) = (pure.clone(), [ids[9], ids[0], ids[2]]);
        gone.iter().for_each(|&id| pure.remove(id).unwrap());
        for policy in [Policy::Auto, Policy::Merge, Policy::Rebuild] {
            let mut tree = first.clone();
            tree.set_policy(policy);
            assert_eq!(tree.insert_many(&added).as_ref(), Ok(&ids));
            assert_same(&tree, &grown);
            tree.remove_many(&gone).unwrap();
            assert_same(&tree, &pure);
        }
    }
}

#[test]
fn delta_follows_the_size_and_memory_comes_back() {
    let (mut tree, mut ids, mut deltas) = (SuffixTree::new(), Vec::new(), Vec::new());
    tree.set_policy(Policy::Pure);
    let source = texts::random(3000, 4, 1);
    for start in (0..2500).step_by(20) {
        ids.push(tree.insert(&source[start..start + 400]).unwrap());
        deltas.push(tree.delta());
    }
    assert!(deltas.is_sorted() && (deltas[0], tree.delta()) == (18, 30), "{deltas:?}");
    assert_eq!(tree.check_invariants(), Ok(()));
    let (full, sampled) = (tree.heap_bytes(), tree.sampled_count());
    assert!(sampled > 1000 && sampled <= 2 * tree.collection().row_count() / tree.delta());

    // It changes once it has doubled, and then going back and forth changes it no more.
    for _ in 0..2 {
        let id = tree.insert(&source).unwrap();
        assert_eq!(tree.delta(), 32);
        tree.remove(id).unwrap();
        assert_eq!(tree.delta(), 32);
    }
    for (removed, id) in ids.into_iter().enumerate() {
        tree.remove(id).unwrap();
        if removed == 110 {
            assert!(tree.delta() < 30 && tree.heap_bytes() < full / 4);
            assert_eq!(tree.check_invariants(), Ok(()));
        }
    }
    assert_eq!(tree.heap_bytes(), SuffixTree::new().heap_bytes());
}

#[test]
fn a_refusal_names_the_cause_and_changes_nothing() {
    assert_eq!(SuffixTree::with_options(options(Some(1), 32)).unwrap_err(), TreeError::Delta(1));
    let mut tree = SuffixTree::new();
    let [gone, kept] = [b"ab"; 2].map(|text| tree.insert(text).unwrap());
    tree.remove(gone).unwrap();
    assert_eq!(tree.remove(gone), Err(TreeError::UnknownText(gone)));
    assert_eq!(tree.remove_many(&[kept, gone]), Err(TreeError::UnknownText(gone)));
    assert_eq!(tree.remove_many(&[kept, kept]), Err(TreeError::UnknownText(kept)));
    // Zeroed pages that are never touched take no memory.
    let huge = vec![0; crate::MAX_LEN];
    assert!(matches!(tree.insert(&huge), Err(TreeError::TooLong { .. })));
    assert!(matches!(
        Collection::from_texts(&[huge], Options::default()),
        Err(TreeError::TooLong { .. })
    ));
    let error = tree.collection().extract(kept, Position(1), usize::MAX).unwrap_err();
    assert!(error.to_string().ends_with("run past the end of a text of 2 symbols"));
    let (collection, past) = (tree.collection(), Row(3));
    assert_eq!(
        (tree.leaf(past), collection.location_of(past), collection.lf(past), collection.psi(past)),
        (None, None, None, None)
    );
    let other = tree.clone();
    assert!(
        tree.root() != other.root() && tree.root().lowest_common_ancestor(other.root()).is_none()
    );
    assert_tree(&tree, &Texts::from([(kept, b"ab".into())]), 0);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A change removes a text, or inserts one that is new or is made from two that are there.
    #[test]
    fn any_insertions_and_removals(
        delta in proptest::option::weighted(0.8, prop_oneof![2..7u32, 7..24u32]),
        rate in prop_oneof![1..5u32, Just(32)],
        first in vec(texts::arbitrary(40), 0..3),
        changes in vec((0..3u8, texts::arbitrary(40), any::<usize>()), 0..12),
    ) {
        let mut tree = SuffixTree::from_texts(&first, options(delta, rate)).unwrap();
        let mut collection = Collection::from_texts(&first, options(delta, rate)).unwrap();
        let with = |policy| SuffixTree::from_texts(&first, options(delta, rate).with_policy(policy));
        let mut others = [Policy::Auto, Policy::Merge, Policy::Rebuild].map(|it| with(it).unwrap());
        let mut texts: Texts = tree.collection().texts().zip(first).collect();
        assert_tree(&tree, &texts, 0);
        for (kind, mut text, pick) in changes {
            let picked = texts.iter().nth(pick % texts.len().max(1));
            if let (0, Some((&id, _))) = (kind, picked) {
                prop_assert_eq!((tree.remove(id), collection.remove(id)), (Ok(()), Ok(())));
                others.iter_mut().for_each(|other| other.remove(id).unwrap());
                texts.remove(&id);
            } else {
                if let (1, Some((_, old))) = (kind, picked) {
                    text = [&text[..text.len() / 8], &old[pick % 7 * old.len() / 20..]].concat();
                }
                let id = tree.insert(&text).unwrap();
                prop_assert_eq!(collection.insert(&text), Ok(id));
                others.iter_mut().for_each(|other| assert_eq!(other.insert(&text), Ok(id)));
                texts.insert(id, text);
            }
            others.iter().for_each(|other| assert_same(other, &tree));
            assert_tree(&tree, &texts, pick);
            prop_assert_eq!(collection.last_column(), tree.collection().last_column());
        }
    }
}
