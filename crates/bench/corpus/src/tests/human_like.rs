//! The generated genome.

use std::collections::HashSet;

use crate::HumanLike;
use suffixlab_formats::Records;

fn sequences(genome: &HumanLike) -> Vec<Vec<u8>> {
    let mut fasta = Vec::new();
    genome.write_fasta(&mut fasta).unwrap();
    Records::new(&fasta[..]).map(|record| record.unwrap().sequence).collect()
}

#[test]
fn any_size_is_met_exactly_and_any_part_is_as_in_the_file() {
    for bases in [0, 1, 23, 1_000, 400_003] {
        let genome = HumanLike::new(bases, 7);
        let records = sequences(&genome);
        assert_eq!((records.len(), records.concat().len() as u64), (24, bases));
        for (record, letters) in records.iter().enumerate() {
            let start = letters.len() / 3;
            assert_eq!(genome.letters(record, start as u64..u64::MAX), letters[start..]);
        }
    }
    let [first, again, other] = [1, 1, 2].map(|seed| sequences(&HumanLike::new(5_000, seed)));
    assert!(first == again && first != other);
}

#[test]
fn the_full_size_has_the_lengths_of_a_human_genome() {
    let genome = HumanLike::new(HumanLike::FULL_SIZE, 1);
    let lengths = (0..HumanLike::RECORDS).map(|record| genome.record_len(record));
    assert_eq!((lengths.clone().sum(), lengths.max()), (3_100_000_000, Some(248_000_000)));
    assert_eq!(genome.letters(23, 26_040_000..26_140_000), [b'N'; 100_000]);
}

#[test]
fn it_has_runs_of_n_and_repeats_but_is_mostly_unique() {
    let letters = sequences(&HumanLike::new(400_000, 1)).concat();
    let gaps = letters.iter().filter(|&&letter| letter == b'N').count();
    assert!((18_000..22_000).contains(&gaps), "{gaps}");
    let words = Vec::from_iter(letters.windows(20).filter(|word| !word.contains(&b'N')));
    let repeated = words.len() - HashSet::<&[u8]>::from_iter(words.iter().copied()).len();
    assert!((words.len() / 20..words.len() / 3).contains(&repeated), "{repeated}");
}
