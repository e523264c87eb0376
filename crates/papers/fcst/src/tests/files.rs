//! Saved trees: whole, damaged, and malformed behind good checksums.

use super::common::assert_same;
use crate::{LoadError, Options, Policy, Position, SuffixTree};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use suffixlab_fmcore::ChunkWriter;
use suffixlab_testkit::saved::fuzz;
use suffixlab_testkit::{seeded, texts};

/// [`example`], as users have it on disk.
const FORMAT_1: &str = "\
    534c53554654524501000000040000001200000002000000040000001900000003000000000000008bc55fb71d00\
    000028b52ffd2018a50000700f0003000000020000000000000001001bc00239d95cee4143475441fbc9fd190000\
    0028b52ffd20108100000820110000000000d8440000000000001df08ebe1100000028b52ffd200841000006180c\
    00000000005f347f421100000028b52ffd20084100003018040000000000da5988a30f00000028b52ffd20063100\
    0062614e41410037f253670e00000028b52ffd20052900000c04080010f4e761080e00000028b52ffd2005290000\
    0000000000f204c62c0e00000028b52ffd20052900000000000000144acb0c0e00000028b52ffd20052900000000\
    000000e539fad6";

/// The bytes before the first checksum.
const HEADER: usize = 40;

fn format_1() -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&FORMAT_1[at..at + 2], 16).unwrap();
    (0..FORMAT_1.len()).step_by(2).map(byte).collect()
}

fn example() -> SuffixTree {
    let options = Options::default().with_delta(4).with_sample_rate(4.try_into().unwrap());
    let mut tree = SuffixTree::from_texts(&["GATTACANGATTACA", "gone", "a\0b"], options).unwrap();
    let gone = tree.collection().texts().nth(1).unwrap();
    tree.remove(gone).unwrap();
    tree
}

fn saved(tree: &SuffixTree) -> Vec<u8> {
    let mut file = Vec::new();
    tree.save(&mut file).unwrap();
    file
}

#[test]
fn format_1_opens_whole() {
    let tree = SuffixTree::load(&format_1()[..]).unwrap();
    assert_same(&tree, &example());
    assert_eq!(tree.options(), example().options());
    assert_eq!(SuffixTree::saved_len(&format_1()[..HEADER + 4]).unwrap(), 20);
    assert_eq!(SuffixTree::saved_options(&format_1()[..HEADER + 4]).unwrap(), tree.options());
}

#[test]
fn a_loaded_tree_goes_on_as_the_saved_one_does() {
    for (_, mut text) in texts::awkward() {
        text.truncate(600);
        let mut tree =
            SuffixTree::with_options(Options::default().with_policy(Policy::Pure)).unwrap();
        assert_same(&SuffixTree::load(&saved(&tree)[..]).unwrap(), &tree);
        let ids = tree.insert_many(&[&text[..], &text[text.len() / 2..], b"last"]).unwrap();
        tree.remove(ids[2]).unwrap();
        let mut loaded = SuffixTree::load(&saved(&tree)[..]).unwrap();
        assert_same(&loaded, &tree);
        loaded.set_policy(Policy::Pure);
        assert_eq!(loaded.insert(&text), tree.insert(&text));
        assert_same(&loaded, &tree);
    }
}

#[test]
fn every_cut_flipped_bit_and_added_byte_is_refused() {
    let file = format_1();
    for len in 8..file.len() {
        let error = SuffixTree::load(&file[..len]).unwrap_err();
        assert!(matches!(error, LoadError::Cut { found, .. } if found == len as u64), "{error}");
    }
    for bit in 0..8 * file.len() {
        let mut flipped = file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(SuffixTree::load(&flipped[..]).is_err(), "bit {bit}");
    }
    let message = |file: &[u8]| SuffixTree::load(file).unwrap_err().to_string();
    assert!(message(&[&file[..], b"\n"].concat()).contains("it goes on after its end"));
    assert_eq!(message(b"SLGENIDX\x01\0\0\0"), "it is not a saved suffix tree");
    assert_eq!(message(b"SLSUFTRE\x07\0\0\0"), "its format is 7, and this release reads format 1");
}

#[test]
fn a_mutated_file_is_refused() {
    let file = format_1();
    fuzz(1000, [file.clone()], &[b"SLSUFTRE"], |mutated| {
        assert_eq!(SuffixTree::load(mutated).is_ok(), mutated == file);
    });
}

/// A file's parts without their checksums, unpacked. The header and the common letters are plain.
fn parts(mut file: &[u8]) -> Vec<Vec<u8>> {
    let mut parts = Vec::new();
    while !file.is_empty() {
        let mut take = |len: usize| file.split_off(..len).unwrap();
        parts.push(match parts.len() {
            0 => take(HEADER).to_vec(),
            2 => take(4).to_vec(),
            _ => {
                let len = u32::from_le_bytes(take(4).try_into().unwrap());
                zstd::decode_all(take(len as usize)).unwrap()
            }
        });
        take(4);
    }
    parts
}

fn with_checksums(parts: &[Vec<u8>]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut out = ChunkWriter::new(&mut file);
    for (number, part) in parts.iter().enumerate() {
        if matches!(number, 0 | 2) { out.write_plain(&[part]) } else { out.write(part) }.unwrap();
    }
    out.finish().unwrap();
    file
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// A change flips a bit of a part, or swaps two of its bytes.
    #[test]
    fn what_loads_behind_good_checksums_is_the_tree_of_its_texts(
        is_dna in any::<bool>(),
        changes in vec((any::<[Index; 3]>(), 0..10u8), 1..3),
    ) {
        let dna = || SuffixTree::from_texts(&["GATTACAGATTACAT", "TACAGA"], example().options());
        let file = saved(&if is_dna { dna().unwrap() } else { example() });
        let mut parts = parts(&file);
        prop_assert_eq!(with_checksums(&parts), file);
        for ([part, at, other], bit) in changes {
            let part = part.get_mut(&mut parts);
            let [at, other] = [at, other].map(|index| index.index(part.len()));
            if bit < 8 { part[at] ^= 1 << bit } else { part.swap(at, other) }
        }
        if let Ok(mut tree) = SuffixTree::load(&with_checksums(&parts)[..]) {
            let (collection, options) = (tree.collection(), tree.options().with_delta(tree.delta() as u32));
            let text = |id| collection.extract(id, Position(0), collection.text_len(id)?);
            let texts = Vec::from_iter(collection.texts().map(|id| text(id).unwrap()));
            let built = SuffixTree::from_texts(&texts, options).unwrap();
            prop_assert_eq!(collection.last_column(), built.collection().last_column());
            prop_assert_eq!(tree.sampled_count(), built.sampled_count());
            let first = collection.texts().next().unwrap();
            tree.set_policy(Policy::Pure);
            tree.insert(b"ATTAC").unwrap();
            tree.remove(first).unwrap();
            prop_assert_eq!(tree.check_invariants(), Ok(()));
        }
    }
}
