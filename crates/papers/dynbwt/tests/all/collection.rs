//! Collections under every policy, against a list of plain vectors.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_dynbwt::{
    Change, Collection, CollectionError, Hit, Options, Policy, Position, Record, RecordId, Region,
};
use suffixlab_testkit::{naive, seeded, texts};

/// A collection, and the texts that it should hold.
#[derive(Clone)]
struct Checked {
    index: Collection,
    texts: Vec<Vec<u8>>,
    names_used: usize,
}

fn region(record: usize, at: usize, length: usize) -> Region {
    Region { record: RecordId(record), at: Position(at as u32), length }
}

fn change(record: usize, at: usize, length: usize, factor: &[u8]) -> Change {
    Change { region: region(record, at, length), factor: factor.into() }
}

impl Checked {
    fn new(texts: &[Vec<u8>], rate: u32, policy: Policy) -> Self {
        let options = Options::default().with_sample_rate(rate.try_into().unwrap());
        let index = Collection::with_options(records(texts, 0), options.with_policy(policy));
        Self { index: index.unwrap(), texts: texts.into(), names_used: texts.len() }
    }

    fn add(&mut self, texts: &[Vec<u8>]) -> Policy {
        let report = self.index.add(records(texts, self.names_used)).unwrap();
        self.names_used += texts.len();
        self.texts.extend_from_slice(texts);
        report.method
    }

    fn remove(&mut self, records: &[usize]) -> Policy {
        let report = self.index.remove(&Vec::from_iter(records.iter().copied().map(RecordId)));
        let kept = self.texts.drain(..).enumerate().filter(|(at, _)| !records.contains(at));
        self.texts = kept.map(|(_, text)| text).collect();
        report.unwrap().method
    }

    /// `changes` are in order.
    fn apply(&mut self, changes: &[Change]) -> Policy {
        // Some of these letters are near a change, and some are not.
        let (mut expected, texts) = (Vec::new(), self.texts.clone());
        for (number, &Change { region: Region { record, at, .. }, .. }) in
            changes.iter().enumerate()
        {
            let at = (at.0 as usize).saturating_sub(number % 3 * 15);
            let letters = &texts[record.0][at..texts[record.0].len().min(at + number % 4)];
            expected.push((Hit { record, position: Position(at as u32) }, letters));
        }
        if let Some(last) = expected.iter().rposition(|(_, letters)| !letters.is_empty()) {
            let (mut wrong, mut letters) = (expected.clone(), expected[last].1.to_vec());
            *letters.last_mut().unwrap() ^= 1;
            wrong[last].1 = &letters;
            assert_eq!(
                self.index.apply_expecting(changes, &wrong),
                Err(CollectionError::Unexpected)
            );
        }
        changes.iter().rev().for_each(|change| self.change_text(change));
        self.index.apply_expecting(changes, &expected).unwrap().method
    }

    fn change_text(&mut self, Change { region, factor }: &Change) {
        let at = region.at.0 as usize;
        self.texts[region.record.0].splice(at..at + region.length, factor.iter().copied());
    }

    /// `pick` chooses which of the queries to make.
    fn assert_agrees(&self, pick: usize) {
        let Self { index, texts, .. } = self;
        assert_eq!(index.check_invariants(), Ok(()));
        assert_eq!(index.last_column(), naive::collection_bwt(texts));
        let whole =
            Vec::from_iter(texts.iter().enumerate().map(|(at, text)| region(at, 0, text.len())));
        assert_eq!(&index.extract_many(&whole).unwrap(), texts);
        assert!(index.records().map(|record| record.len()).eq(texts.iter().map(Vec::len)));

        let (mut regions, mut patterns) = (Vec::new(), vec![vec![pick as u8 % 4]]);
        for (record, text) in texts.iter().enumerate() {
            for (skip, length) in [(0, 40), (1, 3), (5, 0), (9, 9), (70, usize::MAX)] {
                let at = text.len().min(pick % (text.len() + 1) + skip);
                let found = &text[at..][..length.min(text.len() - at)];
                regions.push((region(record, at, found.len()), found.to_vec()));
                patterns.extend([found.into(), [&[pick as u8 % 4], found].concat()]);
            }
        }
        let (regions, letters): (Vec<_>, Vec<_>) = regions.into_iter().unzip();
        assert_eq!(index.extract_many(&regions).unwrap(), letters);
        let expected = Vec::from_iter(patterns.iter().map(|pattern| hits(texts, pattern)));
        assert_eq!(index.locate_many(&patterns), expected);
        assert_eq!(index.count_many(&patterns), Vec::from_iter(expected.iter().map(Vec::len)));
        let one = pick % patterns.len();
        assert_eq!(index.locate(&patterns[one]), expected[one]);
        assert_eq!(index.count(&patterns[one]), expected[one].len());
    }
}

fn records(texts: &[Vec<u8>], first_name: usize) -> Vec<Record> {
    let record = |(text, name): (&Vec<u8>, usize)| Record::raw(name.to_string(), text.clone());
    texts.iter().zip(first_name..).map(record).collect()
}

fn hits(texts: &[Vec<u8>], pattern: &[u8]) -> Vec<Hit> {
    let in_text = |(record, text): (usize, &Vec<u8>)| {
        let hit = move |at| Hit { record: RecordId(record), position: Position(at) };
        naive::occurrences(text, pattern).into_iter().map(hit)
    };
    texts.iter().enumerate().flat_map(in_text).collect()
}

/// Changes about `gap` apart. Some copy letters from elsewhere, and so make new repeats.
fn scattered(texts: &[Vec<u8>], gap: usize, seed: u64) -> Vec<Change> {
    let mut draws = texts::random(40_000, 256, seed).into_iter().map(usize::from).cycle();
    let mut draw = |below: usize| (draws.next().unwrap() << 8 | draws.next().unwrap()) % below;
    let mut changes = Vec::new();
    for (record, text) in texts.iter().enumerate() {
        let mut at = draw(2 * gap);
        while at <= text.len() {
            let mut size = || [0, 1, 1, 1, 1, 2, 15, 70][draw(8)];
            let (length, inserted) = (size().min(text.len() - at), size().min(text.len()));
            let factor = &text[draw(text.len() + 1 - inserted)..][..inserted];
            changes.push(change(record, at, length, factor));
            at += length + draw(2 * gap) + usize::from(length == 0 && gap == 1);
        }
    }
    changes
}

#[test]
fn every_two_changes_to_every_short_binary_text() {
    let words = (1..64u32).map(|w| Vec::from_iter((0..w.ilog2()).map(|bit| (w >> bit & 1) as u8)));
    for (number, text) in words.enumerate() {
        let policy = [Policy::Pure, Policy::Merge, Policy::Patch][number % 3];
        let before = Checked::new(&[vec![0, 1], text.clone()], 1 + number as u32 / 3 % 3, policy);
        for (first, second) in (0..=text.len()).flat_map(|b| (0..=b).map(move |a| (a, b))) {
            for (length, factor) in [(0, &[0][..]), (0, &[1, 1]), (1, &[]), (1, &[0]), (1, &[1])] {
                let mut checked = before.clone();
                checked.apply(&[
                    change(1, first, length.min(second - first), factor),
                    change(1, second, length.min(text.len() - second), factor),
                ]);
                assert_eq!(checked.index.last_column(), naive::collection_bwt(&checked.texts));
                assert_eq!(checked.index.check_invariants(), Ok(()));
            }
        }
    }
}

#[test]
fn awkward_texts_come_twice_are_changed_and_go() {
    for (number, (_, text)) in texts::awkward().into_iter().enumerate() {
        for (&policy, rate) in
            Policy::ALL.iter().zip([32, 1, 5, u32::MAX].repeat(2).split_off(number % 4))
        {
            let mut checked = Checked::new(&[], rate, policy);
            checked.add(std::slice::from_ref(&text));
            checked.add(&[Vec::new(), text.clone(), [&text[..], b"NNNNNNNN"].concat()]);
            checked.assert_agrees(number);
            checked.apply(&scattered(&checked.texts, 150, number as u64));
            checked.remove(&[1, 0]);
            checked.assert_agrees(number + 50);
            checked.remove(&[0, 1]);
            checked.assert_agrees(0);
        }
    }
}

/// In these the windows before the changes are far shorter than the gaps between them.
#[test]
fn changes_to_genomes_with_repeats_and_runs_of_n() {
    for seed in 0..60 {
        let mut genome = texts::random(3000, [2, 4, 4, 20][seed as usize % 4], seed);
        genome.extend_from_within(500..800);
        genome.splice(1000..1000, [b'N'; 150]);
        let policy = if seed % 6 == 0 { Policy::Pure } else { Policy::Merge };
        let mut checked = Checked::new(&[genome, texts::random(500, 4, seed + 99)], 8, policy);
        for gap in [60, 150, 900] {
            assert_eq!(checked.apply(&scattered(&checked.texts, gap, seed + gap as u64)), policy);
            assert_eq!(checked.index.check_invariants(), Ok(()));
        }
        checked.assert_agrees(seed as usize);
    }
}

#[test]
fn auto_merges_what_is_small_beside_the_collection_and_rebuilds_the_rest() {
    let genome = texts::random(70_000, 4, 1);
    let mut checked = Checked::new(&[genome[..100].into()], 32, Policy::Auto);
    assert_eq!(checked.add(&[genome.clone(), genome.clone()]), Policy::Rebuild);
    assert_eq!(checked.add(&[genome[..30_000].into()]), Policy::Merge);
    assert_eq!(checked.apply(&scattered(&checked.texts[..2], 3000, 1)), Policy::Merge);
    assert_eq!(checked.index.check_invariants(), Ok(()));
    assert_eq!(checked.remove(&[1, 2, 3]), Policy::Rebuild);
    assert_eq!(checked.apply(&scattered(&checked.texts, 5, 2)), Policy::Rebuild);
    checked.assert_agrees(1);
}

#[test]
fn a_patch_takes_small_changes_until_it_passes_its_cap() {
    let mut checked =
        Checked::new(&[texts::random(20_000, 4, 1), texts::random(900, 4, 2)], 32, Policy::Patch);
    let (bytes, mut methods) = (checked.index.heap_bytes(), Vec::new());
    for round in 0..300 {
        let at = 37 * round * round % 19_000;
        methods.push(checked.apply(&[change(0, at, round % 3, &[1, 2, b'N'][..round % 4])]));
        assert!(checked.index.heap_bytes() < bytes + 40_000);
    }
    checked.assert_agrees(1);
    let merges = methods.iter().filter(|&&method| method == Policy::Merge).count();
    assert!((1..10).contains(&merges) && methods.contains(&Policy::Patch), "{merges}");

    assert_eq!(checked.add(&[texts::random(30_000, 4, 3)]), Policy::Merge);
    assert_eq!(checked.add(&[b"GATTACA".into()]), Policy::Patch);
    let mut file = Vec::new();
    checked.index.save(&mut file).unwrap();
    Checked { index: Collection::load(&file[..]).unwrap(), ..checked }.assert_agrees(2);
}

#[test]
fn a_fused_reordering_moves_each_suffix_once_at_most() {
    let text = texts::random(2000, 4, 1);
    let mut index =
        Checked::new(&[text.clone(), text.clone(), text.clone()], 32, Policy::Pure).index;
    let changes =
        Vec::from_iter((1..20).map(|at| change(1, 100 * at, 1, &[(text[100 * at] + 1) % 4])));
    let reordered = index.apply(&changes).unwrap().reordered;
    assert!((1000..2000).contains(&reordered), "{reordered}");
}

#[test]
fn the_size_after_changes_is_that_of_a_fresh_index() {
    let mut checked = Checked::new(&[b"protein".repeat(300)], 32, Policy::Merge);
    checked.add(&[texts::random(200_000, 4, 1)]);
    for seed in 0..5 {
        checked.apply(&scattered(&checked.texts, 500, seed));
    }
    let (changed, fresh) = (checked.index, Checked::new(&checked.texts, 32, Policy::Auto).index);
    assert!(100 * changed.heap_bytes() <= 103 * fresh.heap_bytes());
}

#[test]
fn letter_case_matters_only_in_raw_records() {
    let mut index = Collection::new(vec![Record::sequence("a\tfirst", "gaTTaca")]).unwrap();
    index.apply(&[change(0, 7, 0, b"gat")]).unwrap();
    assert_eq!((index.count(b"gAt"), index.is_nucleotides()), (2, true));
    assert_eq!(index.reverse_complement(b"gAtRN").unwrap(), b"NYaTc");
    assert_eq!(index.reverse_complement(b"GAZ"), None);

    index.add(vec![Record::raw("b c", "gate GAT")]).unwrap();
    index.add_changed(&[change(0, 0, 1, b"c"), change(1, 0, 1, b"c")], "new.").unwrap();
    assert!(index.records().map(|it| it.name()).eq(["a", "b c", "new.a", "new.b c"]));
    assert_eq!(index.record(RecordId(2)).unwrap().header(), "new.a\tfirst");
    let records =
        |pattern: &[u8]| Vec::from_iter(index.locate(pattern).iter().map(|it| it.record.0));
    assert_eq!([records(b"gat"), records(b"GAT")], [vec![0, 0, 1, 2], vec![0, 0, 1, 2, 3]]);
    assert_eq!(index.count_many(&["cat", "CAT", "Gat"]), [2, 1, 3]);
    assert_eq!(index.reverse_complement(b"GAT"), None);

    let rna = Collection::new(vec![Record::sequence("rna", "GAUUACA")]).unwrap();
    assert_eq!(rna.reverse_complement(b"UGUAa").unwrap(), b"uUACA");
}

#[test]
fn a_refusal_names_the_cause_and_changes_nothing() {
    let mut checked = Checked::new(&[b"banana".into(), b"band".into()], 2, Policy::Auto);
    let index = &mut checked.index;
    let refusals = [
        index.add(vec![Record::raw("new", "x"), Record::sequence("1 again", "A")]),
        index.add_changed(&[change(0, 0, 0, b"")], ""),
        index.remove(&[RecordId(0), RecordId(2)]),
        index.apply(&[change(0, 0, 1, b"x"), change(1, 3, 2, b"")]),
        index.apply(&[change(1, 2, 0, b"x"), change(1, 1, 2, b"")]),
    ];
    let expected = [
        "there is already a record named `1`",
        "there is already a record named `0`",
        "there is no record number 2 among 2 records, which count from 0",
        "2 letters from position 3 run past the end of `1`, which has 4",
        "two changes to `1` overlap at position 2",
    ];
    assert_eq!(refusals.map(|refusal| refusal.unwrap_err().to_string()), expected);
    assert!(index.extract(region(0, 1, usize::MAX)).is_err());
    // Zeroed pages that are never touched take no memory.
    let huge = Record::raw("huge", vec![0; Collection::MAX_RECORD_LEN]);
    let too_long = index.add(vec![huge]).unwrap_err();
    assert!(matches!(too_long, CollectionError::TooLong { .. }));
    assert!(too_long.to_string().ends_with("for one record"), "{too_long}");
    assert_eq!((index.record_named("1"), index.record_named("new")), (Some(RecordId(1)), None));
    checked.assert_agrees(3);
}

#[derive(Clone, Debug)]
enum Operation {
    Add(Vec<Vec<u8>>),
    Copy,
    Remove(Vec<usize>),
    Apply(usize),
    Replace,
    SaveAndLoad,
}

fn any_text() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        3 => texts::arbitrary(300),
        1 => Just(Vec::new()),
        1 => (0..200usize).prop_map(|run| [&b"ACGT"[..], &b"N".repeat(run), b"TACG"].concat()),
    ]
}

fn any_operation() -> impl Strategy<Value = Operation> {
    prop_oneof![
        2 => vec(any_text(), 0..3).prop_map(Operation::Add),
        1 => Just(Operation::Copy),
        2 => vec(any::<usize>(), 0..3).prop_map(Operation::Remove),
        4 => prop_oneof![1..10usize, 10..300usize].prop_map(Operation::Apply),
        1 => Just(Operation::Replace),
        1 => Just(Operation::SaveAndLoad),
    ]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_series_under_any_policies(
        texts in vec(any_text(), 0..3),
        rate in prop_oneof![1..6u32, 6..70u32],
        steps in vec((any_operation(), proptest::sample::select(Policy::ALL), any::<u32>()), 0..12),
    ) {
        let mut checked = Checked::new(&texts, rate, Policy::Auto);
        for (operation, policy, pick) in steps {
            let (count, seed, pick) = (checked.texts.len(), u64::from(pick), pick as usize);
            checked.index.set_policy(policy);
            match operation {
                Operation::Add(texts) => drop(checked.add(&texts)),
                Operation::Copy if count > 0 => drop(checked.add(&[checked.texts[pick % count].clone()])),
                Operation::Remove(picks) if count > 0 => {
                    checked.remove(&Vec::from_iter(picks.iter().map(|pick| pick % count)));
                }
                Operation::Apply(gap) => drop(checked.apply(&scattered(&checked.texts, gap, seed))),
                Operation::Replace => {
                    for change in scattered(&checked.texts, 60, seed).iter().rev() {
                        checked.index.replace(change).unwrap();
                        checked.change_text(change);
                    }
                }
                _ => {
                    let mut file = Vec::new();
                    checked.index.save(&mut file).unwrap();
                    checked.index = Collection::load(&file[..]).unwrap();
                }
            }
            checked.assert_agrees(pick);
        }
    }
}
