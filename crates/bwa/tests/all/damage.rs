//! Old files that are cut short, damaged, or from different indexes.

use suffixlab_bwa::{Changes, Options, Policy};
use suffixlab_testkit::texts;

use crate::{ENDINGS, Folder, Record, cases, fasta};

fn records() -> Vec<Record> {
    let first = [cases::bases(2_500, 1), vec![b'N'; 40], cases::bases(301, 2)].concat();
    vec![
        ("one first".into(), first),
        ("two".into(), [b"RRYN".into(), cases::bases(500, 3)].concat()),
    ]
}

fn changes(folder: &Folder) -> Changes {
    Changes::default()
        .add(folder.write("more.fa", ">three\nGATTACA\n"))
        .mask(folder.write("m.bed", "two\t200\t210\n"))
}

/// Asserts that an update is refused with the name of the old file that has this `ending`.
fn assert_refused(folder: &Folder, ending: &str) {
    for policy in [Policy::Merge, Policy::Rebuild] {
        let error =
            folder.update(&changes(folder), &Options::default().policy(policy)).unwrap_err();
        assert!(error.to_string().contains(&format!("old.{ending}")), "{ending}: {error}");
        assert_eq!(folder.count("new"), 0);
    }
}

#[test]
fn a_file_that_is_missing_cut_short_or_too_long_is_named() {
    let folder = Folder::with_index(fasta(&records(), 60));
    for (ending, whole) in ENDINGS.into_iter().zip(folder.files("old")) {
        let name = format!("old.{ending}");
        for len in [0, 1, 9, whole.len() / 2, whole.len() - 2, whole.len() - 1] {
            folder.write(&name, &whole[..len]);
            assert_refused(&folder, ending);
        }
        folder.write(&name, [&whole[..], b"\n"].concat());
        assert_refused(&folder, ending);
        std::fs::remove_file(folder.path(&name)).unwrap();
        assert_refused(&folder, ending);
        folder.write(&name, whole);
    }
}

#[test]
fn a_file_of_a_nearly_equal_index_is_named() {
    // Exchanging A for T changes neither a length nor a count of both strands.
    let (mut substituted, mut moved_hole, mut longer) = (records(), records(), records());
    *substituted[0].1[1_000..].iter_mut().find(|base| **base == b'A').unwrap() = b'T';
    moved_hole[0].1[2_400..2_700].rotate_left(7);
    longer[1].1.push(b'C');
    for (other, endings) in
        [(substituted, &ENDINGS[2..]), (moved_hole, &ENDINGS[1..]), (longer, &ENDINGS)]
    {
        for ending in endings {
            let folder = Folder::with_index(fasta(&records(), 60));
            folder.index(fasta(&other, 60), "other").unwrap();
            folder.write(&format!("old.{ending}"), folder.read(&format!("other.{ending}")));
            assert_refused(&folder, ending);
        }
    }
}

#[test]
fn a_mutated_file_is_refused_or_does_no_harm() {
    let folder = Folder::with_index(fasta(&records(), 60));
    folder.update(&changes(&folder), &Options::default()).unwrap();
    let (old, right, mut refused) = (folder.files("old"), folder.files("new"), [0; 5]);
    for seed in 0..1_000 {
        let draws = texts::random(6, 256, seed);
        let (file, draw) = (seed as usize % 5, |number: usize| usize::from(draws[number]));
        let (name, mut bytes) = (format!("old.{}", ENDINGS[file]), old[file].clone());
        // One mutation in four is in the first bytes, where the lengths are.
        let at =
            (draw(0) << 8 | draw(1)) % if draw(2) < 64 { bytes.len().min(56) } else { bytes.len() };
        match draw(3) % 5 {
            0 => bytes[at] ^= 1 << (draw(4) % 8),
            1 => bytes[at] = b"019 \n\0\xff"[draw(4) % 7],
            // These keep the counts of a block of the BWT.
            2 => bytes[at] = bytes[at].rotate_left(2),
            3 => bytes.swap(at, at.saturating_sub(1 + draw(4) % 8)),
            _ => drop(bytes.splice(at..at, vec![b'9'; 1 + draw(4) % 24])),
        }
        folder.write(&name, bytes);
        let policy = if draw(5) < 200 { Policy::Merge } else { Policy::Rebuild };
        match folder.update(&changes(&folder), &Options::default().policy(policy)) {
            // A name, a comment or a hole's letter may have become another, which nothing can tell.
            Ok(_) if file < 2 => {
                folder.index(folder.read("new"), "again").unwrap();
                assert!(folder.files("new") == folder.files("again"), "seed {seed}");
            }
            Ok(_) => assert!(folder.files("new") == right, "seed {seed}"),
            Err(error) => {
                assert!(file < 2 || error.to_string().contains(&name), "seed {seed}: {error}");
                refused[file] += 1;
            }
        }
        folder.write(&name, &old[file]);
    }
    assert!(refused.iter().all(|&count| count > 50), "{refused:?}");
}
