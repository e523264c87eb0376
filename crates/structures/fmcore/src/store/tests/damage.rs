//! Files that are cut short, damaged, or malformed behind good checksums.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use proptest::test_runner::TestRunner;
use suffixlab_testkit::{seeded, texts};

use super::{file_of, insert, texts_of};
use crate::store::chain::Link;
use crate::store::header::{FIRST_LINK, Header};
use crate::store::input::{Input, number_at};
use crate::tests::disk::File;
use crate::tests::settings;
use crate::{
    Batch, Edit, Expected, FileError, Index, Layout, Letters, Matching, Policy, Probe, Settings,
};

/// A file with rare letters, compressed codes, and a patch in one link.
fn patched_file() -> File {
    let second = [&texts::random(90, 4, 2)[..], b"NNNxN", &[1; 200]].concat();
    let mut file = file_of(&[texts::random(500, 4, 1), second], 8);
    let mut index = file.opened().unwrap();
    [30, 200, 410]
        .into_iter()
        .for_each(|start| assert_eq!(insert(&mut index, start), Policy::Patch));
    file.save(&mut index).unwrap();
    file
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let bytes = patched_file().bytes();
    for len in 0..bytes.len() {
        let cut = File::new(bytes[..len].into());
        for error in [cut.opened().unwrap_err(), cut.loaded().unwrap_err()] {
            assert!(
                matches!(error, FileError::Cut { found, .. } if found == len as u64),
                "{error}"
            );
        }
    }
}

#[test]
fn a_damaged_byte_never_changes_an_answer_and_only_the_header_has_a_spare() {
    let file = patched_file();
    let answers =
        |index: &Index| (texts_of(index), index.points_of::<usize>(&[index.rows(&[1, 2])]));
    let (bytes, right) = (file.bytes(), answers(&file.opened().unwrap()));
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 8);
        let (damaged, is_spared) = (File::new(damaged), at < FIRST_LINK as usize);
        assert_eq!(damaged.loaded().is_ok(), is_spared, "byte {at}");
        let Ok(mut index) = damaged.opened() else { continue };
        assert!(answers(&index) == right || index.check().is_err(), "byte {at}");
        assert_eq!(damaged.opened().unwrap().check_invariants().is_ok(), is_spared, "byte {at}");
        let mut copy = Vec::new();
        assert_eq!(
            damaged.opened().unwrap().save(&|_, _| {}, 1.try_into().unwrap(), &mut copy).is_ok(),
            is_spared
        );

        index = damaged.opened().unwrap();
        let edits = [Edit { text: 0, start: at % 500, end: at % 500 + 2, factor: &[3] }];
        let settings = Settings { policy: Policy::Patch, ..settings(8, 1) };
        if index.update(Batch::Edit(&edits), Expected::default(), settings, Layout::Packed).is_ok()
        {
            let found = texts_of(&index).swap_remove(0);
            assert!(
                found == crate::edited(&right.0[0], &edits) || index.check().is_err(),
                "byte {at}"
            );
        }
    }
}

#[test]
fn a_page_of_another_file_is_not_taken_for_its_own() {
    let [file, other] = [1, 2].map(|seed| file_of(&[texts::random(900, 4, seed)], 8));
    let index = file.opened().unwrap();
    file.state().bytes = other.bytes();
    texts_of(&index);
    assert!(index.check().is_err());
}

/// The parts of a patched file, unpacked: the contents of its two links, and each page.
fn open_parts(file: &File) -> Vec<Vec<u8>> {
    let (stored, mut input) = (file.stored().unwrap(), Input::at(file, FIRST_LINK));
    let (front, first) = (&stored.paged().base.front, Link::read(&mut input).unwrap());
    let last = Link::read(&mut Input::at(file, first.end() + front.base_bytes())).unwrap();
    let contents = first.contents(&[]).unwrap();
    let pages = (0..front.pages()).map(|page| front.read_page(file, first.end(), page).unwrap());
    [contents.clone(), last.contents(&contents).unwrap()].into_iter().chain(pages).collect()
}

/// The file of such `parts`, whose lengths are as they were in `sound`.
fn seal(parts: &[Vec<u8>], sound: &File) -> File {
    let identity = sound.stored().unwrap().paged().base.front.identity;
    let (mut base, mut offset) = (Link::new(FIRST_LINK, &parts[0], 0, &[]).unwrap().bytes, 0u64);
    for (number, page) in (0..).zip(&parts[2..]) {
        base.extend(offset.to_le_bytes());
        base.extend(
            [page.len() as u32, crc32fast::hash(page) ^ number ^ identity]
                .map(u32::to_le_bytes)
                .concat(),
        );
        offset += page.len() as u64;
    }
    base.extend(parts[2..].concat());
    let header = Header {
        letters: number_at::<8>(&sound.bytes(), 12),
        last_link: FIRST_LINK + base.len() as u64,
    };
    let last = Link::new(header.last_link, &parts[1], FIRST_LINK, &parts[0]).unwrap();
    File::new([header.both_copies(), base, last.bytes].concat())
}

/// Whatever an index holds, no call may panic.
fn use_in_every_way(open: impl Fn() -> Index) {
    let (index, letter) = (open(), |byte| Letters::from_iter([byte as u8]));
    let pattern = [&texts_of(&index).concat()[..], &[0; 40]].concat()[..40].to_vec();
    index.locate(&index.rows_of_many(&[&b"\0"[..], b"\x01\x02", b"N", b""]), |point| {
        index.bounds().place(point)
    });
    let matching = Matching {
        free: std::array::from_fn(letter),
        fixed: std::array::from_fn(letter),
        mismatches: 2,
    };
    index.search(
        &matching,
        &[8, 40].map(|len| Probe { bytes: &pattern[..len], free: 0..len }),
        &mut |_, _, _| {},
    );
    index.maximal_matches(&[&pattern.repeat(2)], 5, &mut |_, _, _| {});
    for policy in [Policy::Patch, Policy::Merge, Policy::Rebuild] {
        let (mut index, settings) =
            (open(), Settings { policy, ..Settings::new(index.sample_rate()) });
        let len = index.bounds().len(0);
        let edits =
            [Edit { text: 0, start: len * 3 / 4, end: len * 3 / 4 + len / 50, factor: &[1; 9] }];
        for batch in [Batch::Edit(&edits), Batch::Add(&[&pattern]), Batch::Remove(&[0])] {
            index.update(batch, Expected::default(), settings, Layout::Packed).ok();
        }
        index.save(&|_, _| {}, settings.threads, &mut std::io::sink()).ok();
    }
}

/// Swapping two bits keeps many of the counts that a reader checks, so many such files get past it.
#[test]
fn a_malformed_file_with_good_checksums_never_panics() {
    let file = patched_file();
    let sound = open_parts(&file);
    assert_eq!(seal(&sound, &file).bytes(), file.bytes());

    let (config, malformed_but_opened) = (seeded(1500), Cell::new(0));
    let changes = vec((any::<Place>(), any::<Place>(), any::<Place>(), 0..6u8), 1..4);
    let tried = TestRunner::new(config.clone()).run(&changes, |changes| {
        let mut parts = sound.clone();
        for (part, first, second, kind) in changes {
            let part = if kind % 3 == 1 { &mut parts[1] } else { part.get_mut(&mut parts) };
            let bits = [first, second].map(|bit| bit.index(8 * part.len()));
            let [a, b] = bits.map(|bit| part[bit / 8] >> (bit % 8) & 1);
            part[bits[0] / 8] ^= (a ^ b) << (bits[0] % 8);
            part[bits[1] / 8] ^= u8::from(a != b && kind > 1) << (bits[1] % 8);
        }
        let forged = seal(&parts, &file);
        if let Ok(index) = forged.opened() {
            malformed_but_opened
                .update(|count| count + u32::from(index.check_invariants().is_err()));
            use_in_every_way(|| forged.opened().unwrap());
        }
        if let Ok(index) = forged.loaded() {
            use_in_every_way(|| index.clone());
        }
        Ok(())
    });
    tried.unwrap();
    assert!(malformed_but_opened.get() >= config.cases / 10, "only {malformed_but_opened:?}");
}
