//! Saved collections: whole, damaged, and malformed behind good checksums.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;
use suffixlab_dynbwt::{
    Change, Collection, LoadError, Options, Policy, Position, Record, RecordId, Region,
};
use suffixlab_testkit::saved::fuzz;
use suffixlab_testkit::{seeded, texts};

/// Two records at a sample rate of 4, as users have them on disk.
const FORMAT_1: &str = "\
    534c47454e494458010000000400000012000000020000000f000000317c2b912100000028b52ffd2018c100000f\
    0000000a000000000000000300000005000000010000001e1a81111800000028b52ffd200f790000636872312066\
    697273746e6f746573c8f00aca41434754efe96d241900000028b52ffd20108100000820110000000000d8440000\
    00000000dabd626f1100000028b52ffd200841000006180c0000000000fdea20aa1100000028b52ffd2008410000\
    3018040000000000952124060f00000028b52ffd200631000062614e414100496851870e00000028b52ffd200529\
    00000c04080010c27ccccc0e00000028b52ffd20052900000000000000a52080050e00000028b52ffd2005290000\
    0000000000d2cf38a70e00000028b52ffd2005290000000000000021b6a730";

const HEADER: usize = 28;

fn format_1() -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&FORMAT_1[at..at + 2], 16).unwrap();
    (0..FORMAT_1.len()).step_by(2).map(byte).collect()
}

fn build(records: Vec<Record>, rate: u32) -> Collection {
    let options = Options::default().with_sample_rate(rate.try_into().unwrap());
    Collection::with_options(records, options).unwrap()
}

fn saved(index: &Collection) -> Vec<u8> {
    let mut file = Vec::new();
    index.save(&mut file).unwrap();
    file
}

fn whole(index: &Collection) -> Vec<Region> {
    let region = |(at, length)| Region { record: RecordId(at), at: Position(0), length };
    index.records().map(|record| record.len()).enumerate().map(region).collect()
}

#[test]
fn format_1_opens_whole() {
    let index = Collection::load(&format_1()[..]).unwrap();
    let records = Vec::from_iter(index.records().map(|it| (it.header(), it.is_raw())));
    assert_eq!(records, [("chr1 first", false), ("notes", true)]);
    assert_eq!(index.extract_many(&whole(&index)).unwrap(), [&b"GATTACANGATTACA"[..], b"a\0b"]);
    assert_eq!((index.check_invariants(), index.options().sample_rate.get()), (Ok(()), 4));
    assert_eq!(Collection::saved_len(&format_1()[..32]).unwrap(), 18);
}

/// The records of `several-blocks.format-1`: 8.5 million rows, which the file holds in three blocks.
/// Rare letters and a record's end lie in each block.
fn records_of_several_blocks() -> Vec<Record> {
    let unit = texts::random(500, 4, 7).into_iter().map(|code| b"ACGT"[usize::from(code)]);
    let unit = Vec::from_iter(unit.chain(*b"NNRAY"));
    vec![
        Record::sequence("one first", unit.repeat(9_000)),
        Record::sequence("empty", ""),
        Record::sequence("two", unit[100..].repeat(9_700)),
        Record::raw("bytes", Vec::from_iter(0..=u8::MAX)),
        Record::sequence("three", "T".repeat(20_000)),
    ]
}

#[test]
fn format_1_of_several_blocks_opens_whole() {
    let file = include_bytes!("several-blocks.format-1");
    let (index, records) = (Collection::load(&file[..]).unwrap(), records_of_several_blocks());
    assert!(index.len() > 2 << 22);
    assert!(index.records().map(|it| it.name()).eq(records.iter().map(Record::name)));
    let letters = index.extract_many(&whole(&index)).unwrap();
    assert!(letters.iter().map(Vec::as_slice).eq(records.iter().map(Record::letters)));
    assert_eq!((index.check_invariants(), index.count(b"NNRAY")), (Ok(()), 9_000 + 9_700));
}

#[test]
fn genomes_and_the_kinds_of_records_survive_changes_and_saving() {
    let records = vec![
        Record::sequence("c d", "GATTACAGATTE").in_genome("my strain"),
        Record::sequence("a#b", "MEEPQ"),
        Record::raw("notes", "ACGT").in_genome("g"),
    ];
    let mut index = Collection::load(&saved(&build(records, 4))[..]).unwrap();
    let names = Vec::from_iter(index.records().map(|it| (it.name(), it.genome(), it.own_header())));
    assert_eq!(
        names,
        [
            ("my strain#c", Some("my strain"), "c d"),
            ("a#b", None, "a#b"),
            ("g#notes", Some("g"), "notes")
        ]
    );
    assert_eq!(index.nucleotide_records(), [true, false, false]);
    for (length, kinds) in [(4, [true, true, false]), (5, [false, true, false])] {
        let change = |record, length, factor: &str| Change {
            region: Region { record: RecordId(record), at: Position(0), length },
            factor: factor.into(),
        };
        index.apply(&[change(0, length, ""), change(1, 5, "RYRYR")]).unwrap();
        index = Collection::load(&saved(&index)[..]).unwrap();
        assert_eq!(index.nucleotide_records(), kinds);
    }
}

#[test]
fn every_cut_flipped_bit_and_added_byte_is_refused() {
    let file = format_1();
    for len in 8..file.len() {
        let error = Collection::load(&file[..len]).unwrap_err();
        assert!(matches!(error, LoadError::Cut { found, .. } if found == len as u64), "{error}");
    }
    for bit in 0..8 * file.len() {
        let mut flipped = file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(Collection::load(&flipped[..]).is_err(), "bit {bit}");
    }
    let message = |file: &[u8]| Collection::load(file).unwrap_err().to_string();
    assert!(message(&[&file[..], b"\n"].concat()).contains("it goes on after its end"));
    assert_eq!(message(b"SLBWTIDX\x01\0\0\0"), "it is not a saved index of records");
    assert_eq!(
        message(b"SLGENIDX\x07\0\0\0"),
        "its format is 7, and this release reads format 1 or 2"
    );
}

#[test]
fn a_file_of_several_blocks_is_the_same_on_two_threads_and_so_are_its_faults() {
    let two = 2.try_into().unwrap();
    let index = build(vec![Record::raw("runs", [[7; 3000], [9; 3000]].concat().repeat(1500))], 32);
    let file = saved(&index);
    assert!(saved(&Collection::load_with_threads(&file[..], two).unwrap()) == file);
    for len in [file.len() / 3, file.len() - 1] {
        let error = Collection::load_with_threads(&file[..len], two).unwrap_err();
        assert!(matches!(error, LoadError::Cut { found, .. } if found == len as u64), "{error}");
    }
}

#[test]
fn a_mutated_file_is_refused() {
    let file = format_1();
    fuzz(1000, [file.clone()], &[b"SLGENIDX"], |mutated| {
        assert_eq!(Collection::load(mutated).is_ok(), mutated == file);
    });
}

#[test]
fn each_near_copy_of_a_genome_takes_less_room_than_the_first() {
    let genome = texts::random(100_000, 4, 1);
    let strain = |number: usize| {
        let mut letters = genome.clone();
        letters.iter_mut().skip(37 * number).step_by(301).for_each(|letter| *letter ^= 1);
        Record::raw(number.to_string(), letters)
    };
    let [one, six] = [1, 6].map(|count| saved(&build((0..count).map(strain).collect(), 32)).len());
    assert!(six - one < 5 * one * 2 / 3, "{one} and {six} bytes");
}

/// The parts of a small file of format 1, unpacked. The first and the fourth are not compressed.
fn open_parts(file: &[u8]) -> Vec<Vec<u8>> {
    let (mut parts, mut rest) = (Vec::new(), file);
    while !rest.is_empty() {
        let mut take = |len: usize| rest.split_off(..len).unwrap();
        parts.push(match parts.len() {
            0 => take(HEADER).to_vec(),
            3 => take(4).to_vec(),
            _ => {
                let len = u32::from_le_bytes(take(4).try_into().unwrap());
                zstd::decode_all(take(len as usize)).unwrap()
            }
        });
        take(4);
    }
    parts
}

fn seal(parts: &[Vec<u8>]) -> Vec<u8> {
    let (mut file, mut checksum) = (Vec::new(), crc32fast::Hasher::new());
    for (number, part) in parts.iter().enumerate() {
        let packed = zstd::bulk::compress(part, 1).unwrap();
        let packed = [&(packed.len() as u32).to_le_bytes(), &packed[..]].concat();
        let stored = if matches!(number, 0 | 3) { part } else { &packed };
        checksum.update(stored);
        file.extend([stored, &checksum.clone().finalize().to_le_bytes()[..]].concat());
    }
    file
}

/// Whatever a loaded index holds, no call may panic, and one that passes its check is right.
fn use_in_every_way(index: &Collection) {
    let letters = index.extract_many(&whole(index)).unwrap();
    let hits = index.locate_many(&[&b"\0"[..], b"\x01\x02", b"N", b""]);
    assert_eq!(hits[3].len(), index.len() + letters.len());
    if index.check_invariants().is_ok() {
        let record = |(name, text): (usize, &Vec<u8>)| Record::raw(name.to_string(), text.clone());
        let fresh = build(letters.iter().enumerate().map(record).collect(), 8);
        assert_eq!(index.last_column(), fresh.last_column());
    }
    let change = |region: Region| {
        let (at, length) = (Position(region.length as u32 * 3 / 4), region.length / 50);
        Change { region: Region { at, length, ..region }, factor: vec![1; 9] }
    };
    for &policy in Policy::ALL {
        let mut index = index.clone();
        index.set_policy(policy);
        index.apply(&Vec::from_iter(whole(&index).into_iter().map(change))).ok();
        index.add(vec![Record::raw("new", texts::random(40, 4, 3))]).ok();
        index.remove(&[RecordId(0)]).ok();
        index.replace(&change(whole(&index)[0])).ok();
        // A patch finds some faults only when it is merged in, which saving does.
        if let Err(error) = index.save(std::io::sink()) {
            assert!(policy == Policy::Patch && index.check_invariants().is_err(), "{error}");
            continue;
        }
        assert_eq!(Collection::load(&saved(&index)[..]).unwrap().len(), index.len());
    }
}

/// Swapping two bits keeps the counts that a load checks, so many such files get past it. The file has 500
/// random letters of four kinds, and 90 more with `NNNxN`.
#[test]
fn a_malformed_file_with_good_checksums_never_panics() {
    let sound = open_parts(include_bytes!("two-records.format-1"));
    assert!(Collection::load(&seal(&sound)[..]).is_ok());

    let (config, malformed_but_loaded) = (seeded(600), Cell::new(0));
    let changes = vec((any::<Index>(), any::<Index>(), any::<Index>(), 0..4u8), 1..4);
    let tried = TestRunner::new(config.clone()).run(&changes, |changes| {
        let mut parts = sound.clone();
        for (part, first, second, kind) in changes {
            let part = part.get_mut(&mut parts);
            let bits = [first, second].map(|bit| bit.index(8 * part.len()));
            let [a, b] = bits.map(|bit| part[bit / 8] >> (bit % 8) & 1);
            part[bits[0] / 8] ^= (a ^ b) << (bits[0] % 8);
            part[bits[1] / 8] ^= u8::from(a != b && kind > 0) << (bits[1] % 8);
        }
        if let Ok(index) = Collection::load(&seal(&parts)[..]) {
            malformed_but_loaded
                .update(|count| count + u32::from(index.check_invariants().is_err()));
            use_in_every_way(&index);
        }
        Ok(())
    });
    tried.unwrap();
    assert!(malformed_but_loaded.get() >= config.cases / 20, "only {malformed_but_loaded:?}");
}
