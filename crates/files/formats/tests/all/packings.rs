//! Compressed files, whole and damaged.

use std::io::{self, ErrorKind, Read, Write};

use suffixlab_formats::{Malformed, Packed, Packing, Records, Unpacked};
use suffixlab_testkit::saved::fuzz;
use suffixlab_testkit::texts;

use crate::Trickle;

const TEXT: &[u8] = b">a\nGATTACA\n";

/// `TEXT` as `gzip -n`, `bgzip`, `bzip2`, `xz`, `zstd` and `pzstd` wrote it.
const BY_THE_TOOLS: [(Packing, &str); 6] = [
    (Packing::Gzip, "1f8b0800000000000003b34be472770c09717476e402006e39fb790b000000"),
    (
        Packing::Bgzf,
        "1f8b08040000000000ff0600424302002900010b00f4ff3e610a474154544143410a6e39fb790b000000\
         1f8b08040000000000ff0600424302001b0003000000000000000000",
    ),
    (
        Packing::Bzip2,
        "425a68393141592653599e6896420000014f00001000012880040020002000220f534f50860048bd347c\
         5dc914e1424279a25908",
    ),
    (
        Packing::Xz,
        "fd377a585a000004e6d6b446020021010c0000008f98419c01000a3e610a474154544143410a0000fc32\
         2d27fb97c9840001230bc21bfd091fb6f37d010000000004595a",
    ),
    (Packing::Zstd, "28b52ffd04585900003e610a474154544143410a7dd73d86"),
    (Packing::Zstd, "502a4d18040000001800000028b52ffd04585900003e610a474154544143410a7dd73d86"),
];

fn samples() -> impl Iterator<Item = (Packing, Vec<u8>)> {
    let byte = |pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap();
    BY_THE_TOOLS
        .into_iter()
        .map(move |(packing, hex)| (packing, hex.as_bytes().chunks(2).map(byte).collect()))
}

fn pack(packing: Packing, bytes: &[u8]) -> Vec<u8> {
    let mut packed = Packed::new(Vec::new(), Some(packing)).unwrap();
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

fn unpack(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Unpacked::new(file)?.read_to_end(&mut bytes).map(|_| bytes)
}

#[test]
fn the_tools_files_are_read_in_any_number_of_members() {
    for (packing, file) in samples() {
        assert_eq!(Unpacked::new(&file[..]).unwrap().packing(), Some(packing));
        let joined = [&pack(packing, b"")[..], &file, &[0; 7], &file, &[0; 512]].concat();
        for step in [1, 5, 1000] {
            assert_eq!(unpack(Trickle(&file, step)).unwrap(), TEXT, "{packing}");
            assert_eq!(unpack(Trickle(&joined, step)).unwrap(), TEXT.repeat(2), "{packing}");
        }
        let error = unpack(&[&file, TEXT].concat()[..]).unwrap_err().to_string();
        assert!(error.contains("other data follows member"), "{error}");
    }
}

#[test]
fn what_is_written_is_read_back() {
    let long = ("incompressible", texts::random(140_000, 256, 1));
    for (name, text) in texts::awkward().into_iter().chain([long]) {
        assert!(unpack(&text[..]).unwrap() == text, "{name}");
        for &packing in Packing::ALL {
            assert!(unpack(&pack(packing, &text)[..]).unwrap() == text, "{name} in {packing}");
        }
    }
}

#[test]
fn every_cut_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["x.gz", "x.bgz", "x.BZ2", "x.xz", "x.zst", "x.zstd"];
    for ((_, file), name) in samples().zip(names) {
        let path = folder.path().join(name);
        for len in 0..file.len() {
            std::fs::write(&path, &file[..len]).unwrap();
            let error = Unpacked::open(&path).and_then(io::read_to_string).unwrap_err();
            assert!(error.to_string().contains("cut short"), "{name} at {len}: {error}");
        }
    }
}

#[test]
fn a_fault_is_never_taken_for_the_end() {
    let whole = pack(Packing::Bgzf, TEXT);
    let unended = &whole[..whole.len() - 28];
    let mut file = Unpacked::new(unended).unwrap();
    for _ in 0..2 {
        assert!(io::read_to_string(&mut file).unwrap_err().to_string().contains("ends BGZF"));
    }
    let mut file = Unpacked::new(unended).unwrap().allowing_unended_bgzf();
    assert_eq!(io::read_to_string(&mut file).unwrap().as_bytes(), TEXT);
    assert!(file.lacks_bgzf_end());
}

#[test]
fn damage_is_blamed_on_the_packing_and_not_on_the_contents() {
    let mut bytes = pack(Packing::Gzip, b">a\nA\0\n");
    *bytes.last_mut().unwrap() ^= 1;
    let mut file = Unpacked::new(&bytes[..]).unwrap();
    let error = Records::new(&mut file).next().unwrap().unwrap_err();
    assert_eq!(Malformed::of(&file.blame(error)).unwrap().format, "gzip");
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_left_unread() {
    for &packing in Packing::ALL {
        let bomb = pack(packing, &[b'A'; 1 << 16]).repeat(5_000);
        let mut source = &bomb[..];
        let file = Unpacked::new(&mut source).unwrap().with_limit(100_000);
        assert_eq!(io::read_to_string(file).unwrap_err().kind(), ErrorKind::FileTooLarge);
        assert!(bomb.len() - source.len() <= 1 << 16 && !source.is_empty(), "{packing}");
    }
    let exact = Unpacked::new(TEXT).unwrap().with_limit(TEXT.len() as u64);
    assert_eq!(io::read_to_string(exact).unwrap().as_bytes(), TEXT);
}

#[test]
fn fuzzed_files_give_whole_members_or_are_refused() {
    let files = samples().flat_map(|(_, file)| [file.repeat(3), file]);
    fuzz(2_000, files, &[b"\x1f\x8b\x08", b"\x28\xb5\x2f\xfd", b"BZh9"], |file| {
        match (unpack(file), Packing::of_start(file)) {
            (read, None) => assert_eq!(read.unwrap(), file),
            // A zstd frame need not have a checksum, and a change can take it away.
            (Ok(_), Some(Packing::Zstd)) => {}
            (Ok(text), _) => assert_eq!(text, TEXT.repeat(text.len() / TEXT.len())),
            (Err(error), _) if error.kind() == std::io::ErrorKind::FileTooLarge => {
                assert!(error.to_string().contains("window"), "{error}");
            }
            (Err(error), Some(packing)) => {
                assert_eq!(Malformed::of(&error).unwrap().format, packing.family().name());
            }
        }
    });
}

#[test]
fn a_changed_letter_in_a_zstd_frame_is_refused() {
    let (_, mut file) = samples().find(|(packing, _)| *packing == Packing::Zstd).unwrap();
    let at = file.windows(4).position(|four| four == b"GATT").unwrap();
    file[at] = b'C';
    assert!(unpack(&file[..]).unwrap_err().to_string().contains("match checksum"));
}
