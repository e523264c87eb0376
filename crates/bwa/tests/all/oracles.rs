//! Builds and series of updates, against a naive writer and against bwa and samtools themselves.
//!
//! Without those programs, only the naive writer is compared. `SUFFIXLAB_NEEDS_BWA=1` makes that a failure.

use std::process::Command;
use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_bwa::{Changes, Options, Policy};
use suffixlab_testkit::seeded;

use crate::{Folder, Record, assert_same, cases, fasta, model, naive};

static HAS_PROGRAMS: LazyLock<bool> = LazyLock::new(|| {
    let is_there = ["bwa", "samtools"].iter().all(|program| Command::new(program).output().is_ok());
    assert!(
        is_there || std::env::var_os("SUFFIXLAB_NEEDS_BWA").is_none(),
        "bwa or samtools is missing"
    );
    is_there
});

/// Runs `command` in `folder`, if the programs are installed.
fn run(folder: &Folder, command: &str) -> Option<Vec<u8>> {
    let mut words = command.split(' ');
    let mut program = Command::new(words.next().filter(|_| *HAS_PROGRAMS)?);
    let output = program.args(words).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{command}: {}", output.stderr.escape_ascii());
    Some(output.stdout)
}

fn assert_is_bwas(folder: &Folder, name: &str) {
    if run(folder, &format!("bwa index -p theirs {name}")).is_some() {
        assert_same(&folder.files(name), &folder.files("theirs"), &folder.read(name));
    }
}

fn assert_is_index_of(folder: &Folder, name: &str, records: &[Record]) {
    assert_same(&folder.files(name), &naive::files(records), &folder.read(name));
    assert_is_bwas(folder, name);
}

#[test]
fn awkward_references_are_built_and_added() {
    let folder = Folder::with_index(">first\nGANTC\n");
    for mut records in cases::awkward() {
        folder.index(fasta(&records, 61), "built").unwrap();
        assert_is_index_of(&folder, "built", &records);
        let options = Options::default().policy(Policy::Merge);
        let summary =
            folder.update(&Changes::default().add(folder.path("built")), &options).unwrap();
        records.insert(0, ("first".into(), b"GANTC".into()));
        assert_same(&folder.files("new"), &naive::files(&records), &folder.read("new"));
        assert_eq!((summary.method, summary.records), (Policy::Merge, records.len()));
    }
}

#[test]
fn files_as_people_save_them_are_read_as_bwa_reads_them() {
    let folder = Folder::new();
    let plain = "6 2 11\n0 a (null)\n0 4 1\n0 b c d\n4 2 0\n";
    for (file, ann) in [
        (">a\r\nAC\r\n\r\nNT\r\n\r\n>b c d\r\nGG\r", plain),
        ("\u{feff}; a comment\n\n >a \nAC\n\nNT\n>b\x0bc d\nGG", plain),
        ("@a\nACNT\n+\n@III\n@b c d\nGG\n+b\nII\n", plain),
        (">a \r\nAC\r\n", "2 1 11\n0 a \r\n0 2 0\n"),
        (
            ">a\nAC\n>a\n>\u{e9} (null)",
            "2 3 11\n0 a (null)\n0 2 0\n0 a (null)\n2 0 0\n0 \u{e9} (null)\n2 0 0\n",
        ),
    ] {
        folder.index(file, "old").unwrap();
        assert_eq!(folder.read("old.ann"), ann.as_bytes(), "{file:?}");
        assert_is_bwas(&folder, "old");
        let changes = Changes::default().add(folder.write("z.fa", ">z \r\nGG\r\n"));
        folder.update(&changes, &Options::default()).unwrap();
        assert!(folder.read("new").ends_with(b"\n>z\nGG\n"));
        assert_is_bwas(&folder, "new");
    }
}

#[test]
fn other_indexes_of_bwa_are_updated_too() {
    let (folder, mut records) = (Folder::new(), vec![("a".to_owned(), cases::bases(5_000, 1))]);
    folder.write("old", fasta(&records, 80));
    records.push(("b".into(), cases::bases(100, 2)));
    let changes = Changes::default().add(folder.write("b.fa", fasta(&records[1..], 80)));
    let commands = [
        "index old",
        "bwt2sa -i 4 old.bwt old.sa",
        "bwt2sa -i 256 old.bwt old.sa",
        "index -6 -a bwtsw old",
    ];
    for command in commands.map(|it| format!("bwa {it}")) {
        if run(&folder, &command).is_some() {
            folder.update(&changes, &Options::default()).unwrap();
            assert_is_index_of(&folder, "new", &records);
            std::fs::remove_file(folder.path("old.sa")).ok();
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_series_of_updates_gives_the_index_of_its_result(
        mut records in cases::records(),
        series in vec((model::drawn(), 0..4usize, 1..4usize), 1..4),
    ) {
        let folder = Folder::new();
        folder.index(fasta(&records, 50), "0").unwrap();
        for (round, (drawn, policy, threads)) in series.into_iter().enumerate() {
            let policy = [Policy::Merge, Policy::Merge, Policy::Auto, Policy::Rebuild][policy];
            let (changes, counts) = drawn.make(&mut records, round, &folder);
            let [old, new] = [round, round + 1].map(|it| it.to_string());
            let (before, options) = (folder.files(&old), Options::default().policy(policy).threads(threads));
            let summary = suffixlab_bwa::update(folder.path(&old), &changes, folder.path(&new), &options).unwrap();
            prop_assert_eq!([summary.applied, summary.skipped], counts);
            prop_assert!(policy == Policy::Auto || summary.method == policy);
            prop_assert_eq!(folder.read(&new).escape_ascii().to_string(), fasta(&records, 60).escape_ascii().to_string());
            assert_is_index_of(&folder, &new, &records);
            prop_assert!(folder.files(&old) == before);
            // samtools refuses a file that ends with an empty record.
            if records.last().is_some_and(|it| !it.1.is_empty()) && run(&folder, &format!("samtools faidx --fai-idx fai {new}")).is_some() {
                let listed = |name: &str| String::from_utf8(folder.read(name)).unwrap();
                prop_assert_eq!(listed(&format!("{new}.fai")), listed("fai"));
            }
        }
    }
}
