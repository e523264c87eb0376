//! Random variants, and the generated strains that are made of them.

use std::collections::HashSet;

use crate::{
    Entry, Genome, Origin, Species, Store, Variant, VariantError, apply_variants, random_variants,
    sha256,
};
use proptest::prelude::*;
use suffixlab_testkit::texts;

fn check_variants(text: &[u8], count: usize, seed: u64) {
    let variants = random_variants(text, count, seed).unwrap();
    assert_eq!(variants.len(), count);
    assert!(variants.is_sorted_by(|a, b| a.at + a.reference.len() <= b.at));
    let mut spliced = text.to_vec();
    for Variant { at, reference, alternative, .. } in variants.iter().rev() {
        match (reference.len(), alternative.len()) {
            (1, 1) => assert_ne!(reference, alternative),
            (1, 2..=11) | (2..=11, 1) => assert_eq!(reference[0], alternative[0]),
            lengths => panic!("a variant has the lengths {lengths:?}"),
        }
        let removed = spliced.splice(*at..at + reference.len(), alternative.iter().copied());
        assert_eq!(&Vec::from_iter(removed), reference);
    }
    assert_eq!(apply_variants(text, &variants).unwrap(), spliced);
}

#[test]
fn awkward_texts_take_any_number_of_variants_up_to_their_length() {
    for (_, text) in texts::awkward() {
        let len = text.len();
        for count in [0, len.min(1), len / 10, len / 2, len] {
            check_variants(&text, count, 1);
        }
        let count = len + 1;
        assert_eq!(random_variants(&text, count, 1), Err(VariantError::TooMany { count, len }));
    }
}

proptest! {
    #![proptest_config(suffixlab_testkit::seeded(64))]

    #[test]
    fn variants_are_sorted_and_apart(text in texts::arbitrary(300), share in 0..=100usize, seed: u64) {
        check_variants(&text, text.len() * share / 100, seed);
    }
}

#[test]
fn variants_of_dna_are_mostly_substitutions_spread_evenly_and_fixed_by_the_seed() {
    let dna = b"GATTACAGCC".repeat(100_000);
    let variants = random_variants(&dna, 10_000, 1).unwrap();
    let count = |wanted: fn(&Variant) -> bool| variants.iter().filter(|v| wanted(v)).count();
    assert!((400..600).contains(&count(|v| v.reference.len() > 1)));
    assert!((400..600).contains(&count(|v| v.alternative.len() > 1)));
    assert!((4_800..5_200).contains(&count(|v| v.at < 500_000)));
    let transitions = count(|v| {
        matches!(&[&v.reference[..], &v.alternative].concat()[..], b"AG" | b"GA" | b"CT" | b"TC")
    });
    assert!((5_560..5_960).contains(&transitions), "{transitions}");
    let changed = apply_variants(&dna, &variants).unwrap();
    assert!(changed.iter().all(|base| b"ACGT".contains(base)));
    // Results name their inputs by checksum, so this may not change between platforms or releases.
    assert_eq!(&sha256(&changed)[..16], "cbcda6a694a542e4");
    assert_ne!(random_variants(&dna, 10_000, 2).unwrap(), variants);
}

#[test]
fn variants_out_of_order_or_of_another_sequence_are_refused() {
    let mut variants = random_variants(b"AAAA", 4, 1).unwrap();
    assert_eq!(apply_variants(b"AACA", &variants), Err(VariantError::Mismatch { at: 2 }));
    assert_eq!(apply_variants(b"A", &variants[3..]), Err(VariantError::Mismatch { at: 3 }));
    variants.swap(0, 1);
    assert_eq!(apply_variants(b"AAAA", &variants), Err(VariantError::Overlap { at: 0 }));
}

/// The share of bases in which the starts of two genomes agree, from the 20-mers that they share.
fn likeness(a: &Genome, b: &Genome) -> f64 {
    let [a, b] = [a, b].map(|genome| genome.records.last().unwrap().sequence[..50_000].windows(20));
    let known: HashSet<&[u8]> = a.collect();
    (b.filter(|word| known.contains(word)).count() as f64 / 50_000.0).powf(1.0 / 20.0)
}

#[test]
fn generated_strains_are_labelled_and_alike_within_a_species_only() {
    let (cache, mut notes) = (tempfile::tempdir().unwrap(), Vec::new());
    let mut store = Store::new(cache.path());
    let genomes = store.genomes(Species::ALL, &mut |note| notes.push(note)).unwrap();
    assert_eq!((genomes.len(), notes.len()), (16, 16));
    assert_eq!(notes[0], "DH1 is out of reach; generated-strain-4630707 takes its place");
    assert!(genomes.iter().all(|genome| genome.origin == Origin::Generated));
    let records = genomes.iter().flat_map(|genome| &genome.records);
    assert_eq!(records.map(|record| record.header.name()).collect::<HashSet<_>>().len(), 20);
    for pair in genomes.windows(2) {
        let expected = if pair[0].species == pair[1].species { 0.987..0.993 } else { 0.0..0.7 };
        assert!(expected.contains(&likeness(&pair[0], &pair[1])), "{}", pair[1].strain);
    }

    let text = store.obtain(Entry::by_name("O395").unwrap(), &mut |_| ()).unwrap().bytes;
    let chromosomes = genomes[15].records.iter().map(|record| &record.sequence[..]);
    assert!(text.split(|&byte| byte == b'\n').eq(chromosomes));
}
