//! Saved indexes, whole and damaged.

use suffixlab_dynbwt::{FmIndex, LoadError, Options, Position};
use suffixlab_testkit::saved::fuzz;
use suffixlab_testkit::texts;

/// `GATTACAGATTACA` at a sample rate of 4, as users have it on disk.
const FORMAT_1: &str = "\
    534c42575449445801000000040000000e0000000a00000002000000\
    00000000000000008a0010000000000000000000000000000000000000000000d2af595a\
    f429f0000400000003000000080000000500000030875b3d";

fn saved(index: &FmIndex) -> Vec<u8> {
    let mut file = Vec::new();
    index.save(&mut file).unwrap();
    file
}

fn at_rate(text: &[u8], rate: u32) -> FmIndex {
    FmIndex::with_options(text, Options::default().with_sample_rate(rate.try_into().unwrap()))
        .unwrap()
}

fn format_1() -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&FORMAT_1[at..at + 2], 16).unwrap();
    (0..FORMAT_1.len()).step_by(2).map(byte).collect()
}

#[test]
fn format_1_opens_whole() {
    let index = FmIndex::load(&format_1()[..]).unwrap();
    assert_eq!((index.text(), index.options().sample_rate.get()), (b"GATTACA".repeat(2), 4));
    assert_eq!(saved(&at_rate(&index.text(), 4)), format_1());
    assert_eq!(FmIndex::saved_len(&format_1()[..64]).unwrap(), 14);
}

#[test]
fn an_edited_index_comes_back_and_takes_more_edits() {
    for (name, mut text) in texts::awkward() {
        for rate in [1, 7, u32::MAX] {
            let mut index = at_rate(&text, rate);
            for _ in 0..2 {
                let file = saved(&index);
                index = FmIndex::load(&file[..]).unwrap();
                assert_eq!((index.text(), saved(&index)), (text.clone(), file), "{name}");
                index.insert(Position(text.len() as u32 / 2), b"\xffnew\0").unwrap();
                text.splice(text.len() / 2..text.len() / 2, *b"\xffnew\0");
                assert_eq!(index.check_invariants(), Ok(()));
            }
        }
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused_with_its_cause() {
    let file = format_1();
    for len in 0..file.len() {
        let error = FmIndex::load(&file[..len]).unwrap_err();
        assert!(matches!(error, LoadError::Cut { found, .. } if found == len as u64), "{error}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let cause = match bit / 8 {
            0..8 => "not a saved BWT index",
            8..12 => "this release reads format 1",
            12..64 => "checksum of its header",
            _ => "checksum of its contents",
        };
        assert!(FmIndex::load(&damaged[..]).unwrap_err().to_string().contains(cause), "{bit}");
    }
    let longer = [&file[..], b"\n"].concat();
    assert!(FmIndex::load(&longer[..]).unwrap_err().to_string().contains("goes on after its end"));
}

#[test]
fn an_attachment_makes_format_2_and_is_checked_too() {
    let (index, attachment) = FmIndex::load_with_attachment(&format_1()[..]).unwrap();
    assert!(attachment.is_empty());
    let mut file = Vec::new();
    index.save_with_attachment(&mut file, b"names").unwrap();
    assert_eq!((file[8], &file[64..format_1().len()]), (2, &format_1()[64..]));
    assert_eq!(&file[format_1().len()..file.len() - 4], b"\x05\0\0\0names");
    assert_eq!(FmIndex::load_with_attachment(&file[..]).unwrap().1, b"names");
    assert_eq!(FmIndex::load(&file[..]).unwrap().text(), index.text());
    for len in 0..file.len() {
        assert!(matches!(FmIndex::load(&file[..len]), Err(LoadError::Cut { .. })), "{len}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(FmIndex::load(&damaged[..]).is_err(), "{bit}");
    }
}

fn mend_checksums(file: &mut [u8]) {
    if file.len() >= 68 {
        for part in [0..60, 64..file.len() - 4] {
            let checksum = crc32fast::hash(&file[part.clone()]);
            file[part.end..][..4].copy_from_slice(&checksum.to_le_bytes());
        }
    }
}

#[test]
fn wrong_contents_under_right_checksums_are_refused_or_are_an_index() {
    let (file, mut refused) = (format_1(), 0);
    for bit in 8 * 12..8 * file.len() {
        let mut forged = file.clone();
        forged[bit / 8] ^= 1 << (bit % 8);
        mend_checksums(&mut forged);
        match FmIndex::load(&forged[..]) {
            Ok(index) => assert_eq!(FmIndex::new(&index.text()).unwrap().bwt(), index.bwt()),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 250, "{refused}");
}

#[test]
fn fuzzed_files_with_right_checksums_are_refused_or_are_an_index_that_takes_edits() {
    let texts = [&b""[..], b"a", b"aaaaaaaaa", b"GATTACAGATTACA", b"the quick brown fox\0\xff"];
    let samples =
        texts.into_iter().flat_map(|text| [1, 3, u32::MAX].map(|rate| saved(&at_rate(text, rate))));
    fuzz(5_000, samples, &[b"\x01", b"\x02", b"\x08", b"\0\0\0\x40"], |file| {
        let mut file = file.to_vec();
        mend_checksums(&mut file);
        let Ok(mut index) = FmIndex::load(&file[..]) else { return };
        let text = index.text();
        assert_eq!(FmIndex::new(&text).unwrap().bwt(), index.bwt());
        assert_eq!(index.locate(b"A").len(), text.iter().filter(|&&byte| byte == b'A').count());
        index.insert(Position(text.len() as u32 / 2), b"new").unwrap();
        index.remove(Position(0), 2).unwrap();
        assert_eq!(index.check_invariants(), Ok(()));
    });
}
