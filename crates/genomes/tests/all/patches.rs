//! Small changes, which are appended to a real file: links, copies, damage, and readers beside writers.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use suffixlab_genomes::{Files, GenomeIndex, Options, Policy, Query, Reads, Regions, Report, Vcf};
use suffixlab_testkit::texts;

use crate::Folder;

const LEN: usize = 1_500_000;

/// A genome of two records that is so long that a search does not unpack it whole, and its first record.
fn indexed() -> (Folder, GenomeIndex, String) {
    let bases = |len, seed| {
        String::from_iter(
            texts::random(len, 4, seed).into_iter().map(|it| b"ACGT"[usize::from(it)] as char),
        )
    };
    let (folder, letters) = (Folder::new(), bases(LEN, 1));
    let index = folder
        .build([folder.write("g.fa", format!(">c\n{letters}\n>p\n{}NNRY\n", bases(300, 2)))], 1);
    (folder, index, letters)
}

/// A VCF file that inserts `GG` after `position`, which counts from 0.
fn insertion(folder: &Folder, letters: &str, position: usize) -> Vcf {
    let base = &letters[position..=position];
    Vcf::new(
        folder.write(
            &format!("{position}.vcf"),
            format!("c\t{}\t.\t{base}\t{base}GG\n", position + 1),
        ),
    )
}

fn starts(index: &GenomeIndex, query: &Query) -> suffixlab_genomes::Result<Vec<u64>> {
    index.find(query)?.map(|hit| Ok(hit?.start())).collect()
}

#[test]
fn a_patched_file_answers_as_a_fresh_one_and_compacting_makes_it_as_small() {
    let (folder, mut index, mut letters) = indexed();
    let bytes = || fs::read(folder.path("index")).unwrap();
    let fresh = bytes();
    for position in [900_000, 900_001, 4_000] {
        assert_eq!(
            index.apply(insertion(&folder, &letters, position)).unwrap().method,
            Policy::Patch
        );
        letters.insert_str(position + 1, "GG");
    }
    let added = Files::new([folder.write("t.fa", format!(">t\n{}\n", &letters[500..700]))])
        .genome("vector");
    assert_eq!(
        [index.add(added).unwrap().method, index.remove(["p"]).unwrap().method],
        [Policy::Patch; 2]
    );
    let patched = bytes();
    assert!(patched[64..].starts_with(&fresh[64..]) && patched.len() < fresh.len() + 8_000);
    index.apply(folder.write("none.vcf", "c\t1\t.\tN\t<*>\n")).unwrap();
    assert!(bytes() == patched);

    let around = &letters[899_990..900_020];
    let check = |open: &dyn Fn() -> GenomeIndex| {
        assert_eq!(starts(&open(), &Query::new(around)).unwrap(), [899_990]);
        assert_eq!(
            starts(&open(), &Query::new(around.replacen('G', "A", 1)).mismatches(1)).unwrap(),
            [899_990]
        );
        assert_eq!(starts(&open(), &Query::new(&letters[600..620])).unwrap(), [600, 100]);
        let found = open()
            .matches(&Reads::of([("read", around)]))
            .unwrap()
            .map(|it| it.unwrap().count())
            .sum::<u64>();
        assert_eq!((found, open().genomes().len()), (1, 2));
        assert_eq!(open().extract("c", 899_990..900_020).unwrap(), around.as_bytes());
        assert!(open().extract("c", 0..letters.len() as u64).unwrap() == letters.as_bytes());
        open().verify().unwrap();
    };
    check(&|| GenomeIndex::open(folder.path("index")).unwrap());
    assert_eq!(
        suffixlab_dynbwt::Collection::load(&patched[..]).unwrap().count(around.as_bytes()),
        1
    );
    assert_eq!(index.compact().unwrap().method, Policy::Merge);
    assert!(bytes().len() < fresh.len() + 300);
    check(&|| GenomeIndex::open(folder.path("index")).unwrap());
}

#[test]
#[cfg(unix)]
fn a_file_with_another_name_is_replaced_and_a_copy_is_a_whole_backup() {
    let (folder, mut index, letters) = indexed();
    index.apply(insertion(&folder, &letters, 9_000)).unwrap();
    fs::hard_link(folder.path("index"), folder.path("linked")).unwrap();
    fs::copy(folder.path("index"), folder.path("copied")).unwrap();
    for position in [8_000, 7_000] {
        assert_eq!(
            index.apply(insertion(&folder, &letters, position)).unwrap().method,
            Policy::Patch
        );
    }
    for output in ["other", "other.gz"] {
        let mut elsewhere = GenomeIndex::open_to_change(
            folder.path("index"),
            folder.path(output),
            Options::default(),
        )
        .unwrap();
        elsewhere.apply(insertion(&folder, &letters, 6_000)).unwrap();
        elsewhere.apply(insertion(&folder, &letters, 5_000)).unwrap();
    }
    let inserted = |name| {
        let index = GenomeIndex::open(folder.path(name)).unwrap();
        index.verify().unwrap();
        index.symbols() as usize - LEN - 304
    };
    assert_eq!(["linked", "copied", "index", "other", "other.gz"].map(inserted), [2, 2, 6, 10, 10]);
    assert!(fs::read(folder.path("linked")).unwrap() == fs::read(folder.path("copied")).unwrap());
}

#[test]
fn readers_beside_two_writers_see_only_whole_changes_and_none_is_lost() {
    const CHANGES: usize = 25;
    let ((folder, _, letters), is_done) = (indexed(), AtomicBool::new(false));
    let open = || GenomeIndex::open(folder.path("index")).unwrap();
    let last = Query::new(&letters[LEN - 24..]);
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            let mut seen = Vec::new();
            while !is_done.load(Ordering::Relaxed) {
                let index = open();
                seen.push(index.symbols() - 304);
                assert_eq!(starts(&index, &last).unwrap(), [seen[seen.len() - 1] - 24]);
            }
            seen
        });
        // One writer inserts before all that it has inserted so far. The other adds records, and compacts.
        let (folder, letters, open) = (&folder, &letters, &open);
        let writers = [true, false].map(|applies| {
            scope.spawn(move || {
                let mut index = open();
                for round in (0..CHANGES).rev() {
                    match (applies, round % 10) {
                        (true, _) => index.apply(insertion(folder, letters, 1_000 * round)),
                        (false, 0) => index.compact(),
                        (false, _) => index
                            .add([folder.write("empty.fa", format!(">e{round}\n\n>f{round}\n"))]),
                    }
                    .unwrap();
                }
            })
        });
        let ended = writers.map(|writer| writer.join());
        is_done.store(true, Ordering::Relaxed);
        assert!(ended.iter().all(Result::is_ok) && reader.join().unwrap().is_sorted());
    });
    assert_eq!(
        (open().symbols() as usize, open().records().len()),
        (LEN + 304 + 2 * CHANGES, 2 + 2 * 22)
    );
}

#[test]
fn a_damaged_page_gives_an_error_and_no_output() {
    let (folder, _, letters) = indexed();
    let mut bytes = fs::read(folder.path("index")).unwrap();
    bytes[20_000..].iter_mut().step_by(500).for_each(|byte| *byte ^= 4);
    let path = folder.write("index", &bytes);
    let (query, out) = (Query::new(&letters[..20]), folder.path("out"));
    let (open, reads) =
        (|| GenomeIndex::open(&path).unwrap(), Reads::of([("read", &letters[..30])]));
    let errors = [
        starts(&open(), &query).err(),
        open().count(&query).unwrap().find_map(Result::err),
        open().write(&query, Report::Hits, &out).err(),
        open().write_matches(&reads, &out).err(),
        open().extract("c", 0..9).err(),
        open().write_fasta(&Regions::new(["c:1-9"]), &out).err(),
        open().write_fasta(&Regions::default(), &out).err(),
        open().apply(insertion(&folder, &letters, 5_000)).err(),
        open().remove(["p"]).err(),
        open().compact().err(),
        open().verify().err(),
    ];
    for error in errors.map(|error| error.unwrap().to_string()) {
        assert!(error.contains("index is damaged: the checksum of page"), "{error}");
    }
    assert!(!out.exists() && fs::read(&path).unwrap() == bytes);
}

#[test]
fn a_file_of_format_1_gets_format_2_with_its_first_change() {
    let (folder, old) =
        (Folder::new(), include_bytes!("../../../papers/dynbwt/tests/all/several-blocks.format-1"));
    let mut index = GenomeIndex::open(folder.write("index", old)).unwrap();
    let (symbols, added) = (index.symbols(), folder.write("new.fa", ">new\nGATTACA\n"));
    assert_eq!(index.add([added]).unwrap().method, Policy::Merge);
    assert_eq!(fs::read(folder.path("index")).unwrap()[8], 2);
    assert_eq!(index.remove(["new"]).unwrap().method, Policy::Patch);
    let index = GenomeIndex::open(folder.path("index")).unwrap();
    assert_eq!((index.symbols(), index.extract("bytes", 1..4).unwrap()), (symbols, vec![1, 2, 3]));
}
