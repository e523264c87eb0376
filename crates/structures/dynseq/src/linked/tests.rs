//! Long mixed sequences of changes against plain vectors, in trees so small that they split and
//! merge all the time. A linked sequence runs all the code of a plain one.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{seeded, texts};

use super::*;

/// Each element and point holds the number of its link.
#[derive(Default)]
struct Model {
    elements: Vec<(u8, Option<usize>)>,
    points: Vec<Option<usize>>,
}

impl Model {
    fn rank(&self, symbol: u8, index: usize) -> usize {
        self.elements[..index].iter().filter(|element| element.0 == symbol).count()
    }

    fn index_of(&self, point: usize) -> Option<usize> {
        let link = (*self.points.get(point)?)?;
        self.elements.iter().position(|element| element.1 == Some(link))
    }

    fn links(&self) -> Vec<Link> {
        let link = |point| Some(Link { index: self.index_of(point)?, point });
        (0..self.points.len()).filter_map(link).collect()
    }
}

type Change = (u8, usize, usize, u8);

fn apply(linked: &mut LinkedSequence, model: &mut Model, number: usize, change: Change) {
    let (kind, a, b, symbol) = change;
    let (len, points) = (model.elements.len(), model.points.len());
    // The sequence and the line grow for a while, and then shrink to nothing.
    let is_growing = (number % 500 < 220) == (kind % 8 != 0);
    match (kind / 8 % 8, is_growing) {
        (0..4, true) => {
            let index = a % (len + 1);
            assert_eq!(linked.insert(index, symbol), Ok(model.rank(symbol, index)));
            model.elements.insert(index, (symbol, None));
        }
        (0..4, false) if len > 0 => {
            let symbol = model.elements.remove(a % len).0;
            assert_eq!(
                linked.remove(a % len),
                Ok(Ranked { symbol, rank: model.rank(symbol, a % len) })
            );
        }
        (4, _) if len > 0 && kind % 2 == 0 => {
            let (mut planned, mut left) = ((a % len, b % len), symbol % 8);
            let chain = linked.relocate_chain(planned.0, planned.1, |old, new| {
                let element = model.elements.remove(planned.0);
                let below = model.elements.iter().filter(|other| other.0 < element.0).count();
                let place = |index| below + model.rank(element.0, index);
                assert_eq!((old, new), (place(planned.0), place(planned.1)));
                model.elements.insert(planned.1, element);
                // Unlike those of a BWT, some of these moves are longer than the one before.
                planned = (old, (new + usize::from(left % 2) * (b % len)) % len);
                left = left.checked_sub(1)?;
                Some(planned)
            });
            assert_eq!(chain, Ok(()));
        }
        (4, _) if len > 0 => {
            let (from, to) = (a % len, b % len);
            let element = model.elements.remove(from);
            let [old_rank, new_rank] = [from, to].map(|index| model.rank(element.0, index));
            model.elements.insert(to, element);
            assert_eq!(
                linked.relocate(from, to),
                Ok(Moved { symbol: element.0, old_rank, new_rank })
            );
        }
        (5, true) => {
            let at = a % (points + 1);
            linked.insert_points(at, b % 20).unwrap();
            model.points.splice(at..at, vec![None; b % 20]);
        }
        (5, false) => {
            let at = a % (points + 1);
            let range = at..points.min(at + b % 20);
            linked.remove_points(range.clone()).unwrap();
            model.points.drain(range);
        }
        _ if kind % 8 == 1 && points > 0 => {
            assert_eq!(linked.unlink(b % points), model.index_of(b % points).is_some());
            model.points[b % points] = None;
        }
        _ if len > 0 && points > 0 => {
            let new = Link { index: a % len, point: b % points };
            let is_free = |old: &Link| old.index != new.index && old.point != new.point;
            let is_free = model.links().iter().all(is_free);
            assert_eq!(linked.link(new).is_ok(), is_free);
            if is_free {
                (model.elements[new.index].1, model.points[new.point]) =
                    (Some(number), Some(number));
            }
        }
        _ => {}
    }
}

fn assert_agrees(linked: &LinkedSequence, model: &Model, (_, a, b, symbol): Change) {
    assert_eq!(linked.check_invariants(), Ok(()));
    let (bytes, links) = (Vec::from_iter(model.elements.iter().map(|e| e.0)), model.links());
    assert_eq!((linked.to_vec(), linked.points()), (bytes.clone(), model.points.len()));
    assert_eq!(linked.links(), links);
    assert!(linked.links_by_index().is_sorted_by_key(|link| link.index));

    let [start, end] = [a, b].map(|index| index % (bytes.len() + 2));
    let rank = |index| (index <= bytes.len()).then(|| model.rank(symbol, index));
    assert_eq!(
        (linked.get(start), linked.rank(symbol, start)),
        (bytes.get(start).copied(), rank(start))
    );
    let ranks = rank(start).zip(rank(end)).filter(|_| start <= end);
    assert_eq!(linked.ranks(symbol, start..end), ranks.map(|(start, end)| start..end));
    assert_eq!(linked.select(symbol, linked.count(symbol)), None);
    if let Some(Ranked { symbol, rank }) = linked.get_ranked(start) {
        assert_eq!((symbol, rank), (bytes[start], model.rank(symbol, start)));
        assert_eq!(linked.select(symbol, rank), Some(start));
        assert_eq!(linked.select_sorted(linked.count_below(symbol) + rank), Some((symbol, start)));
    }

    let mut sorted = Vec::from_iter(0..bytes.len());
    sorted.sort_by_key(|&index| bytes[index]);
    for jump in [0, 1, end] {
        let walked = (0..b % 7).try_fold(start, |place, _| Some(sorted.get(place)? + jump));
        assert_eq!(linked.walk_sorted(start, b % 7, |index| index + jump), walked);
    }

    let point = b % (model.points.len() + 2);
    let mut linked_points = links.iter().map(|link| link.point);
    assert_eq!(linked.index_of(point), model.index_of(point));
    assert_eq!(linked.next_linked(point), linked_points.clone().find(|&other| other >= point));
    assert_eq!(linked.previous_linked(point), linked_points.rfind(|&other| other < point));
}

fn follow(shape: Shape, text: &[u8], changes: impl IntoIterator<Item = Change>) {
    let mut linked = LinkedSequence::build(shape, text, text.len());
    let elements = text.iter().map(|&byte| (byte, None)).collect();
    let mut model = Model { elements, points: vec![None; text.len()] };
    for (number, change) in changes.into_iter().enumerate() {
        apply(&mut linked, &mut model, number, change);
        assert_agrees(&linked, &model, change);
    }
}

#[test]
fn awkward_texts_follow_changes() {
    let bytes = texts::random(4 * 250, 256, 3);
    for (_, text) in texts::awkward() {
        let change = |&[kind, a, b, symbol]: &[u8; 4]| (kind, a.into(), b.into(), symbol);
        follow(Shape { leaf: 20, fanout: 4 }, &text, bytes.as_chunks().0.iter().map(change));
    }
}

#[test]
fn a_chain_stops_at_a_move_outside_and_keeps_those_before() {
    let mut linked = LinkedSequence::from_parts(b"abc", 1, &[Link { index: 0, point: 0 }]).unwrap();
    assert!(linked.relocate_chain(3, 0, |_, _| unreachable!()).is_err());
    assert_eq!(linked.to_vec(), b"abc");
    assert!(linked.relocate_chain(0, 2, |_, _| Some((0, 3))).is_err());
    assert_eq!((linked.to_vec(), linked.index_of(0)), (b"bca".to_vec(), Some(2)));
    assert_eq!(linked.check_invariants(), Ok(()));
}

#[test]
fn a_load_has_its_links_in_any_order_and_refuses_wrong_ones() {
    let (bytes, points) = (texts::random(9001, 5, 1), 12_007);
    let link = |point| Link { index: point * 7919 % bytes.len(), point };
    let links = Vec::from_iter((0..bytes.len()).step_by(3).map(link));
    let linked = LinkedSequence::from_parts(&bytes, points, &links).unwrap();
    assert_eq!(linked.check_invariants(), Ok(()));
    assert_eq!((linked.to_vec(), linked.links()), (bytes.clone(), links));

    let refusal = |pairs: &[(usize, usize)]| {
        let links = Vec::from_iter(pairs.iter().map(|&(index, point)| Link { index, point }));
        LinkedSequence::from_parts(&bytes, points, &links).unwrap_err()
    };
    assert_eq!(refusal(&[(9001, 0)]), SequenceError::OutOfBounds { index: 9001, len: 9001 });
    assert_eq!(refusal(&[(0, points)]), SequenceError::OffTheLine { point: points, points });
    assert_eq!(refusal(&[(5, 1), (2, 2), (5, 3)]), SequenceError::Linked { index: 5, point: 3 });
    let on_one_point = Vec::from_iter((0..9001).map(|index| (index, 7)));
    assert_eq!(refusal(&on_one_point), SequenceError::Linked { index: 1, point: 7 });
}

#[test]
fn pieces_of_any_length_load_the_same_bytes() {
    let bytes = texts::random(9001, 256, 1);
    for len in [1, 64, 2251, 9001] {
        let pieces = bytes.chunks(len).flat_map(|piece| [&[], piece]).chain([&b"more"[..]]);
        let loaded =
            crate::sequence::sequence_from_pieces(&crate::histogram::histogram(&bytes), pieces);
        assert_eq!(loaded.as_ref().map(Sequence::check_invariants), Ok(Ok(())));
        assert_eq!(loaded.unwrap().to_vec(), bytes);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_changes_in_any_shape(
        leaf in prop_oneof![2..9usize, 9..200usize],
        fanout in prop_oneof![4..7usize, 7..=31usize],
        text in texts::arbitrary(100),
        mask in prop_oneof![Just(1u8), Just(3), Just(0xf0), Just(0xff)],
        changes in vec(any::<Change>(), 0..1000),
    ) {
        let changes = changes.into_iter().map(|(kind, a, b, symbol)| (kind, a, b, symbol & mask));
        follow(Shape { leaf, fanout }, &text, changes);
    }
}
