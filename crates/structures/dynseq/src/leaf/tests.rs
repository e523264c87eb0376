//! Leaves of each coding against a vector.

use suffixlab_testkit::texts;

use super::*;

/// Mostly `frequent` codes from 255 down, and one in eight of any kind.
fn skewed(len: usize, frequent: u32, seed: u64) -> Vec<u8> {
    let (common, any) = (texts::random(len, frequent, seed), texts::random(len, 256, seed + 1));
    let is_rare = texts::random(len, 8, seed + 2);
    (0..len).map(|at| if is_rare[at] == 0 { any[at] } else { !common[at] }).collect()
}

fn assert_holds(leaf: &Leaf, codes: &[u8], code: u8) {
    assert!(leaf.is_consistent());
    assert_eq!(leaf.to_vec(), codes);
    let count = |codes: &[u8]| codes.iter().filter(|&&other| other == code).count();
    let (around, mut rank) = ([0, count(codes)], 0);
    for offset in 0..=codes.len() {
        assert_eq!(leaf.count_side(code, offset).rank(around), rank);
        assert_eq!(leaf.count_between(code, offset / 2, offset), count(&codes[offset / 2..offset]));
        if codes.get(offset) == Some(&code) {
            let (found, side) = leaf.get_counted(offset, |found| assert_eq!(found, code));
            assert_eq!((leaf.get(offset), found, side.rank(around)), (code, code, rank));
            assert_eq!(leaf.select(code, rank, around[1]), offset);
            rank += 1;
        }
    }
}

/// Replaces the codes by `new` ones, at random offsets, and moves as many.
fn follow(mut codes: Vec<u8>, new: &[u8]) -> Leaf {
    let (mut leaf, places) = (Leaf::new(&codes), texts::random(4 * new.len(), 256, 5));
    for (&code, places) in new.iter().zip(places.as_chunks::<4>().0) {
        let [at, from, to, gone] = places.map(|it| usize::from(it) * (codes.len() + 1) / 256);
        leaf.insert(at, code);
        codes.insert(at, code);
        assert_holds(&leaf, &codes, code);

        let moved = codes.remove(from);
        codes.insert(to, moved);
        leaf.relocate(from, to, moved);
        assert_holds(&leaf, &codes, moved);

        let removed = codes.remove(gone);
        leaf.remove(gone, removed);
        if !codes.contains(&removed) {
            leaf.forget(removed);
        }
        assert_holds(&leaf, &codes, removed);
    }
    leaf
}

#[test]
fn two_tiers_of_every_width_agree_with_a_vector() {
    for (frequent, planes) in [(1, 1), (3, 2), (7, 3), (15, 4)] {
        let codes = skewed(250, frequent, 1);
        let leaf = Leaf::new(&codes);
        assert_eq!((leaf.local.is_some(), leaf.slots.width()), (true, planes));
        follow(codes, &skewed(200, frequent, 7));
    }
}

#[test]
fn awkward_texts_agree_with_a_vector() {
    for (_, text) in texts::awkward() {
        follow(text[..text.len().min(300)].to_vec(), &skewed(20, 3, 1));
    }
}

#[test]
fn the_coding_follows_the_frequent_codes() {
    let leaf = follow(skewed(100, 15, 1), &[77; 900]);
    assert_eq!((leaf.slot_of(77).0, leaf.slots.width()), (1, 1));
    assert!(follow(skewed(100, 3, 1), &texts::random(900, 4, 1)).local.is_none());
}

#[test]
fn dna_has_one_tier_and_a_header_is_half_a_cache_line() {
    let mut codes = texts::random(2000, 4, 1);
    assert!(Leaf::new(&codes).local.is_none());
    codes.push(4);
    assert!(Leaf::new(&codes).local.is_none());
    assert!(size_of::<Leaf>() <= 32);
}
