//! Random changes, as files for an update and as what they do to plain records.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_bwa::Changes;

use crate::{Folder, Record, cases, fasta};

/// A record, a position in it and a length.
type Stretch = (Place, Place, usize);

#[derive(Clone, Debug)]
pub struct Drawn {
    variants: Vec<(Stretch, Vec<u8>)>,
    masks: Vec<Stretch>,
    removed: Option<Place>,
    added: Vec<Vec<u8>>,
}

pub fn drawn() -> impl Strategy<Value = Drawn> {
    let stretch = |most: usize| (any::<Place>(), any::<Place>(), 1..most);
    let allele = vec(proptest::sample::select(&b"ACGTACGTACGTN"[..]), 1..6);
    let parts = (
        vec((stretch(6), allele), 0..12),
        prop_oneof![Just(Vec::new()), vec(stretch(90), 1..4)],
        proptest::option::weighted(0.3, any::<Place>()),
        vec(cases::letters(), 0..3),
    );
    parts.prop_map(|(variants, masks, removed, added)| Drawn { variants, masks, removed, added })
}

impl Drawn {
    /// Changes `records`, and writes files that say the same. Returns the changes, and the numbers of
    /// variants that are applied and skipped. `round` makes the new names differ.
    pub fn make(
        &self,
        records: &mut Vec<Record>,
        round: usize,
        folder: &Folder,
    ) -> (Changes, [usize; 2]) {
        let name = |record: &Record| record.0.split([' ', '\t']).next().unwrap().to_owned();
        // The first record stays, and keeps a base.
        let removed = self.removed.map(|it| it.index(records.len())).filter(|&it| it > 0);
        let place = |&(record, at, len): &Stretch| {
            let record = record.index(records.len());
            let start = at.index(records[record].1.len().max(1));
            (record, start..records[record].1.len().min(start + len))
        };
        let masks = Vec::from_iter(self.masks.iter().map(place));
        let bed = masks
            .iter()
            .map(|(record, it)| format!("{}\t{}\t{}\n", name(&records[*record]), it.start, it.end));
        let mut changes = Changes::default().mask(folder.write("mask.bed", String::from_iter(bed)));

        let mut variants =
            Vec::from_iter(self.variants.iter().map(|(stretch, alt)| (place(stretch), alt)));
        variants.retain(|((record, it), alt)| {
            !it.is_empty() && !records[*record].1[it.clone()].eq_ignore_ascii_case(alt)
        });
        variants.sort_by_key(|((record, it), _)| (*record, it.start));
        variants.dedup_by(|(later, _), (earlier, _)| {
            later.0 == earlier.0 && later.1.start < earlier.1.end
        });
        let (mut vcf, mut counts) = (String::from("##fileformat=VCFv4.2\n"), [0; 2]);
        for ((record, positions), alt) in &variants {
            let old = records[*record].1[positions.clone()].escape_ascii();
            vcf += &format!(
                "{}\t{}\t.\t{old}\t{}\n",
                name(&records[*record]),
                positions.start + 1,
                alt.escape_ascii()
            );
        }
        changes = changes.variants(folder.write("calls.vcf", vcf));

        masks
            .iter()
            .for_each(|(record, positions)| records[*record].1[positions.clone()].fill(b'N'));
        for ((record, it), alt) in variants.into_iter().rev() {
            let is_masked = masks
                .iter()
                .any(|(own, mask)| *own == record && mask.start < it.end && it.start < mask.end);
            let is_skipped = is_masked || removed == Some(record);
            counts[usize::from(is_skipped)] += 1;
            if !is_skipped {
                // The letters that a variant leaves as they are keep their case.
                let (old, is_same) = (&records[record].1[it.clone()], |(a, b): &(&u8, &u8)| {
                    a.eq_ignore_ascii_case(b)
                });
                let head = old.iter().zip(alt).take_while(is_same).count();
                let tail = old[head..]
                    .iter()
                    .rev()
                    .zip(alt[head..].iter().rev())
                    .take_while(is_same)
                    .count();
                records[record]
                    .1
                    .splice(it.start + head..it.end - tail, alt[head..alt.len() - tail].to_vec());
            }
        }
        if let Some(removed) = removed {
            changes = changes.remove(name(&records.remove(removed)));
        }
        for (number, letters) in self.added.iter().enumerate() {
            let record = (format!("added{round}.{number} by round {round}"), letters.clone());
            changes = changes.add(
                folder
                    .write(&format!("added{number}.fa"), fasta(std::slice::from_ref(&record), 70)),
            );
            records.push(record);
        }
        for (header, letters) in records {
            *header = header.replacen('\t', " ", 1);
            letters.iter_mut().filter(|it| b"acgt".contains(it)).for_each(u8::make_ascii_uppercase);
        }
        (changes, counts)
    }
}
