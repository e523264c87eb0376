//! Every combination of a search's options, against a scan that follows the definitions.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use suffixlab_genomes::{Files, GenomeIndex, Query, Reads, Report, Strand};
use suffixlab_testkit::{seeded, texts};

use crate::Folder;

/// Each IUPAC letter, its bases and its complement.
const CODES: [(u8, &str, u8); 16] = [
    (b'A', "A", b'T'),
    (b'C', "C", b'G'),
    (b'G', "G", b'C'),
    (b'T', "T", b'A'),
    (b'U', "T", b'A'),
    (b'R', "AG", b'Y'),
    (b'Y', "CT", b'R'),
    (b'S', "CG", b'S'),
    (b'W', "AT", b'W'),
    (b'K', "GT", b'M'),
    (b'M', "AC", b'K'),
    (b'B', "CGT", b'V'),
    (b'D', "AGT", b'H'),
    (b'H', "ACT", b'D'),
    (b'V', "ACG", b'B'),
    (b'N', "ACGT", b'N'),
];

fn code(letter: u8) -> Option<(u8, &'static str, u8)> {
    CODES.into_iter().find(|code| code.0 == letter.to_ascii_uppercase())
}

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    letters.iter().rev().map(|&letter| code(letter).map_or(letter, |code| code.2)).collect()
}

#[derive(Clone, Debug)]
struct Record {
    letters: Vec<u8>,
    is_raw: bool,
}

impl Record {
    fn is_nucleotide(&self) -> bool {
        let letters = Vec::from_iter(self.letters.iter().filter(|letter| !b"-.".contains(letter)));
        let plain = letters.iter().filter(|letter| b"ACGTUN".contains(letter)).count();
        !self.is_raw
            && (4 * plain >= 3 * letters.len() || letters.iter().all(|&&it| code(it).is_some()))
    }
}

/// DNA, RNA, gaps and codes, runs of N, proteins and raw bytes, as random, repeated and awkward texts.
fn record() -> impl Strategy<Value = Record> {
    const ALPHABETS: [&str; 7] =
        ["ACGT", "ACGT", "ACGU", "ACGTACGTACGTNRYSU-", "NNNA", "ACGTELPQ", "ACGTacgt"];
    let awkward = Vec::from_iter(texts::awkward().into_iter().map(|(_, text)| text));
    let long = (0..4u64).prop_map(|seed| texts::random(1_500, 256, seed));
    (prop_oneof![texts::arbitrary(200), select(awkward), long], 0..ALPHABETS.len()).prop_map(
        |(text, kind)| {
            let alphabet = ALPHABETS[kind].as_bytes();
            let letters =
                text.iter().map(|&byte| alphabet[usize::from(byte) % alphabet.len()]).collect();
            Record { letters, is_raw: kind == ALPHABETS.len() - 1 }
        },
    )
}

type Piece = (Index, Index, usize, Vec<(Index, u8)>, bool);

fn pieces(longest: usize) -> impl Strategy<Value = Vec<Piece>> {
    let changes = vec((any::<Index>(), select(b"ACGTUacgtNRYVE".to_vec())), 0..4);
    vec((any::<Index>(), any::<Index>(), 0..longest, changes, any::<bool>()), 1..5)
}

/// A piece of a record or of its other strand, with some changes, and of at least four letters.
fn piece(records: &[Record], (record, start, len, changes, is_reverse): &Piece) -> Vec<u8> {
    let letters = &record.get(records).letters;
    let mut piece =
        Vec::from_iter(letters.iter().skip(start.index(letters.len() + 1)).take(*len).copied());
    piece.resize(piece.len().max(4), b'A');
    changes.iter().for_each(|(at, letter)| *at.get_mut(&mut piece) = *letter);
    if *is_reverse { reverse_complement(&piece) } else { piece }
}

/// An index in which records 0 and 1 are one genome, 2 and 3 the next, and so on.
fn indexed(folder: &Folder, records: &[Record], threads: usize) -> GenomeIndex {
    let line = |(number, Record { letters, is_raw }): (usize, &Record)| {
        let header = if *is_raw { String::new() } else { format!(">{number}\n") };
        let path = folder.write(&number.to_string(), [header.as_bytes(), letters].concat());
        format!("{}\tg{}\n", path.display(), number / 2)
    };
    let list = folder.write("list", String::from_iter(records.iter().enumerate().map(line)));
    folder.build(Files::default().files_from(list), threads)
}

fn number_of(record: &str) -> usize {
    record.split_once('#').unwrap().1.parse().unwrap()
}

/// The record, start, strand and mismatches of each hit of `pattern` between the two `pams`.
fn scan(
    records: &[Record],
    pattern: &[u8],
    pams: [&str; 2],
    (most, is_iupac, is_forward_only): (u8, bool, bool),
) -> Vec<(usize, u64, Strand, u8)> {
    let (whole, mut hits) =
        ([pams[0].as_bytes(), pattern, pams[1].as_bytes()].concat(), Vec::new());
    for (number, record) in records.iter().enumerate() {
        let is_nucleotide = record.is_nucleotide();
        let matches = |own: u8, other: u8, is_iupac: bool| match code(own).zip(code(other)) {
            _ if record.is_raw => own == other,
            Some((own, other)) if is_nucleotide => {
                own.1 == other.1 || (is_iupac && other.1.chars().all(|it| own.1.contains(it)))
            }
            _ => own.to_ascii_uppercase() == other,
        };
        let cost = |(at, (&own, &other)): (usize, (&u8, &u8))| match at.wrapping_sub(pams[0].len())
            < pattern.len()
        {
            true => usize::from(!matches(own, other, is_iupac)),
            false => 99 * usize::from(!is_nucleotide || !matches(own, other, true)),
        };
        for (start, window) in (0..).zip(record.letters.windows(whole.len())) {
            let reverse = (is_nucleotide && !is_forward_only)
                .then(|| (Strand::Reverse, reverse_complement(window)));
            for (strand, letters) in [(Strand::Forward, window.to_vec())].into_iter().chain(reverse)
            {
                let count: usize = whole.iter().zip(&letters).enumerate().map(cost).sum();
                hits.extend((count <= most.into()).then_some((number, start, strand, count as u8)));
            }
        }
    }
    hits
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn hits_counts_and_tables_are_those_of_a_scan(
        records in vec(record(), 1..5),
        pieces in pieces(50),
        options in (0..4u8, any::<bool>(), any::<bool>()),
        (before, after) in (select(vec!["", "", "", "TV"]), select(vec!["", "", "", "NG"])),
        (max_hits, threads) in (option::of(1..6u64), 1..4usize),
    ) {
        let folder = Folder::new();
        let index = indexed(&folder, &records, threads);
        let patterns = Vec::from_iter(pieces.iter().map(|it| piece(&records, it)));
        let fastq = patterns.iter().enumerate().map(|(number, letters)| {
            format!("@{number}\n{}\n+\n{}\n", letters.escape_ascii(), "I".repeat(letters.len()))
        });
        let mut query = Query::default().patterns(folder.write("p.fq", String::from_iter(fastq)));
        query = query.mismatches(options.0).iupac(options.1).forward_only(options.2);
        query = if before.is_empty() { query } else { query.pam_before(before) };
        query = if after.is_empty() { query } else { query.pam(after) };
        query = max_hits.into_iter().fold(query, Query::max_hits);

        let hits = Vec::from_iter(index.find(&query).unwrap().map(Result::unwrap));
        let notes = folder.notes();
        let counts = index.count(&query).unwrap().zip(index.count_by_genome(&query).unwrap());
        let (mut bed, mut is_any_cut) = (String::new(), false);
        for ((number, pattern), (count, by_genome)) in patterns.iter().enumerate().zip(counts) {
            let scanned = scan(&records, pattern, [before, after], options);
            let own = hits.iter().filter(|hit| hit.pattern() == number.to_string().as_bytes());
            let found = Vec::from_iter(own.clone().map(|it| (number_of(it.record()), it.start(), it.strand(), it.mismatches())));
            let most = max_hits.map_or(usize::MAX, |most| most as usize);
            let fewest = |hits: &[(usize, u64, Strand, u8)]| {
                let mut counts = Vec::from_iter(hits.iter().map(|hit| hit.3));
                counts.sort_unstable();
                counts.truncate(most);
                counts
            };
            prop_assert!(found.len() <= most && found.is_sorted_by(|a, b| a < b));
            prop_assert!(found.iter().all(|hit| scanned.contains(hit)), "{:?} are not among {:?}", found, scanned);
            prop_assert_eq!(fewest(&found), fewest(&scanned));
            is_any_cut |= scanned.len() > most;

            let in_genome = |genome| scanned.iter().filter(|hit| hit.0 / 2 == genome).count() as u64;
            prop_assert_eq!(count.unwrap().hits(), scanned.len() as u64);
            prop_assert_eq!(by_genome.unwrap().by_genome().to_vec(), Vec::from_iter((0..records.len().div_ceil(2)).map(in_genome)));
            for it in own {
                prop_assert_eq!((it.end() - it.start()) as usize, before.len() + pattern.len() + after.len());
                bed += &format!("{}\t{}\t{}\t{number}\t{}\t{}\n", it.record(), it.start(), it.end(), it.mismatches(), it.strand());
            }
        }
        prop_assert_eq!(notes.contains("--max-hits"), is_any_cut);
        let totals = index.write(&query, Report::Hits, folder.path("bed")).unwrap();
        prop_assert_eq!((folder.read("bed"), totals.hits), (bed, hits.len() as u64));
        prop_assert_eq!(index.totals(&query, Report::Hits).unwrap().hits, totals.hits);
    }

    #[test]
    fn matches_and_shares_are_those_of_a_scan(
        records in vec(record(), 1..5),
        pieces in pieces(40),
        (least, threads) in (1..14usize, 1..4usize),
    ) {
        let folder = Folder::new();
        let index = indexed(&folder, &records, threads);
        let query = Vec::from_iter(pieces.iter().flat_map(|it| piece(&records, it)));
        let as_dna = |letters: &[u8]| letters.to_ascii_uppercase().escape_ascii().to_string().replace('U', "T").into_bytes();
        let nucleotides = records.iter().enumerate().filter(|(_, record)| record.is_nucleotide());
        let nucleotides = Vec::from_iter(nucleotides.map(|(number, record)| (number, as_dna(&record.letters))));
        let places = |start: usize, end: usize| {
            let (part, mut places) = (as_dna(&query[start..end]), Vec::new());
            let strands = [(Strand::Forward, part.clone()), (Strand::Reverse, reverse_complement(&part))];
            for (number, letters) in nucleotides.iter().filter(|_| part.iter().all(|it| b"ACGT".contains(it))) {
                for (at, window) in (0..).zip(letters.windows(part.len())) {
                    places.extend(strands.iter().filter(|it| it.1 == window).map(|it| (*number, at, it.0)));
                }
            }
            places
        };
        let (mut scanned, mut end) = (Vec::new(), 0);
        let mut is_covered = vec![vec![false; query.len()]; records.len().div_ceil(2)];
        for start in 0..query.len() {
            let reached = end;
            while end.max(start) < query.len() && !places(start, end.max(start) + 1).is_empty() {
                end = end.max(start) + 1;
            }
            if end >= start + least {
                places(start, start + least).iter().for_each(|it| is_covered[it.0 / 2][start..start + least].fill(true));
                scanned.extend((end > reached).then(|| (start as u64, end as u64, places(start, end))));
            }
        }

        let reads = Reads::of([("q", query.clone())]).min_length(least).positions(usize::MAX);
        let (mut found, mut lines) = (Vec::new(), String::new());
        for it in index.matches(&reads).unwrap().map(Result::unwrap) {
            prop_assert_eq!(it.count(), it.places().len() as u64);
            let places = it.places().iter().map(|place| (number_of(place.record), place.start, place.strand));
            found.push((it.start(), it.end(), Vec::from_iter(places)));
            lines += &format!("q\t{}\t{}\t{}\n", it.start(), it.end(), it.count());
        }
        prop_assert_eq!(found, scanned);
        index.write_matches(&reads.clone().positions(0), folder.path("out")).unwrap();
        prop_assert_eq!(folder.read("out"), lines);
        let share = |covered: &Vec<bool>| covered.iter().filter(|&&it| it).count() as f64 / query.len() as f64;
        prop_assert_eq!(index.shares(&reads).unwrap().next().unwrap().unwrap().1, Vec::from_iter(is_covered.iter().map(share)));
    }
}
