//! Power cuts and full disks at every moment of a change, and readers beside a writer.

use std::collections::BTreeSet;
use std::io;

use suffixlab_testkit::texts;

use super::{file_of, insert, texts_of};
use crate::Index;
use crate::tests::disk::{Call, File};

/// What may be on the disk of a call that was not synced.
fn remains(call: &Call, file: &[u8]) -> Vec<Vec<u8>> {
    let mut calls = vec![Call::Sync, call.clone()];
    if let Call::Write(offset, bytes) = call {
        let half = bytes.len() / 2;
        calls.extend(
            [1, half, bytes.len() - 1].map(|len| Call::Write(*offset, bytes[..len].into())),
        );
        calls.push(Call::Write(offset + half, bytes[half..].into()));
        calls.extend([0, 0xa5].map(|byte| Call::Write(*offset, vec![byte; bytes.len()])));
    }
    let made = |call: Call| {
        let mut file = file.to_vec();
        call.make(&mut file);
        file
    };
    calls.into_iter().map(made).collect()
}

/// Every file that a power cut may leave of `calls`, and those that it may leave after the last.
fn after_crashes(file: &[u8], calls: &[Call]) -> [BTreeSet<Vec<u8>>; 2] {
    let (mut in_memory, mut on_disk) = (file.to_vec(), BTreeSet::from([file.to_vec()]));
    let mut all = on_disk.clone();
    for call in calls {
        call.make(&mut in_memory);
        on_disk = match call {
            Call::Sync => BTreeSet::from([in_memory.clone()]),
            _ => on_disk.iter().flat_map(|file| remains(call, file)).collect(),
        };
        all.extend(on_disk.iter().cloned());
    }
    [all, on_disk]
}

/// Makes a change to `bytes`, and checks what each crash leaves. With more `depth`, each of those then gets
/// the same treatment.
fn crash_everywhere(bytes: Vec<u8>, depth: usize) {
    let mut file = File::new(bytes.clone());
    let mut index = file.opened().unwrap();
    let old = texts_of(&index);
    insert(&mut index, 40 * depth);
    let new = texts_of(&index);
    file.save(&mut index).unwrap();
    let [all, at_the_end] = after_crashes(&bytes, &file.state().calls);
    let mut outcomes = BTreeSet::new();
    for left in all {
        let file = File::new(left.clone());
        let found = texts_of(&file.opened().unwrap());
        assert!(found == new || (found == old && !at_the_end.contains(&left)));
        assert_eq!(texts_of(&file.loaded().unwrap()), found);
        outcomes.insert(found);
        if depth > 1 {
            crash_everywhere(left, depth - 1);
        }
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn after_any_crash_the_file_is_old_or_new_and_takes_the_next_change() {
    crash_everywhere(file_of(&[texts::random(150, 4, 1)], 8).bytes(), 3);
}

#[test]
fn a_change_succeeds_if_and_only_if_the_file_has_it() {
    let (start, mut outcomes) = (file_of(&[texts::random(300, 4, 1)], 8).bytes(), Vec::new());
    for failing in 0..6 {
        let mut file = File::new(start.clone());
        file.state().failing = Some(failing);
        let mut index = file.opened().unwrap();
        insert(&mut index, 7);
        let is_saved = file.save(&mut index).is_ok();
        let mut index = file.opened().unwrap();
        assert_eq!(index.bounds().len(0), 300 + usize::from(is_saved));
        outcomes.push((is_saved, file.bytes() == start));
        insert(&mut index, 9);
        file.save(&mut index).unwrap();
        assert_eq!(file.loaded().unwrap().check_invariants(), Ok(()));
    }
    assert_eq!(outcomes[..4], [(false, true), (false, true), (false, false), (true, false)]);
}

#[test]
fn a_change_that_is_refused_at_the_last_step_or_is_out_of_date_leaves_the_file_as_it_was() {
    let mut file = file_of(&[texts::random(300, 4, 1)], 8);
    let (before, [mut first, mut second]) =
        (file.bytes(), [(); 2].map(|()| file.opened().unwrap()));
    insert(&mut first, 7);
    let Index::Stored(stored) = &mut first else { unreachable!() };
    assert!(stored.append(&file, &|_, _| {}, &mut || Err(io::Error::other("no"))).is_err());
    assert_eq!(file.bytes(), before);

    file.save(&mut first).unwrap();
    let before = file.bytes();
    insert(&mut second, 9);
    assert!(
        file.save(&mut second).unwrap_err().to_string().contains("another program has changed it")
    );
    assert_eq!(file.bytes(), before);
}

#[test]
fn a_reader_keeps_the_index_that_it_opened() {
    let mut file = file_of(&[texts::random(900, 4, 1)], 8);
    let (mut index, mut readers) = (file.opened().unwrap(), Vec::new());
    for round in 0..12 {
        readers.push((file.opened().unwrap(), texts_of(&index)));
        insert(&mut index, 50 * round);
        file.save(&mut index).unwrap();
    }
    readers.into_iter().for_each(|(reader, texts)| assert_eq!(texts_of(&reader), texts));
}
