//! Changing and searching a collection of records, and the rebuild that a change saves.

use std::io::Write;
use std::ops::Range;

use suffixlab_dynbwt::{Collection, Hit, Policy, Record, RecordId, UpdateReport};
use suffixlab_variants::{Consensus, UnknownChrom};

use super::bwt::PlainBwt;
use super::queries::search;
use super::size_of_index;
use crate::genomes::{Genomes, joined};
use crate::protocol::{Failure, Reply, Request};
use crate::workloads::genome::{self, records_after};
use crate::workloads::{genome_queries, spaced};
use crate::{Stopwatch, vcf};

fn genomes(job: &Request) -> Result<Genomes, Failure> {
    Genomes::from_file(&job.file("records")?)
}

/// The records of `text` at these `places`.
fn records(genomes: &Genomes, text: &[u8], places: Range<usize>) -> Vec<Record> {
    let letters = genomes.split(text);
    places.map(|at| Record::sequence(&genomes.records()[at].name, letters[at])).collect()
}

fn load(job: &Request) -> Result<Collection, Failure> {
    Ok(Collection::load(job.open("index")?)?)
}

pub(super) fn save(job: &Request) -> Result<Reply, Failure> {
    let records = records(&genomes(job)?, &job.bytes()?, 0..job.setting("indexed")?);
    let index = Collection::new(records)?;
    job.answer(|out| index.save(out))?;
    Ok(Reply::default())
}

/// Writes what the variants make of the text. It splices the plain letters, and updates no index.
pub(super) fn consensus(job: &Request) -> Result<Reply, Failure> {
    let variants = vcf::parse(&job.file("variants")?)?;
    let consensus = Consensus::new(&variants, &load(job)?, UnknownChrom::Refuse)?;
    let (text, mut changes) = (job.bytes()?, consensus.changes.iter().peekable());
    let mut changed = Vec::new();
    for (record, old) in genomes(job)?.split(&text).into_iter().enumerate() {
        let (mut new, mut copied) = (Vec::new(), 0);
        while let Some(change) = changes.next_if(|change| change.region.record.0 == record) {
            let at = change.region.at.0 as usize;
            new.extend_from_slice(&old[copied..at]);
            new.extend_from_slice(&change.factor);
            copied = at + change.region.length;
        }
        new.extend_from_slice(&old[copied..]);
        changed.push(new);
    }
    job.answer(|out| {
        writeln!(out, "{} {}", consensus.applied, spaced(changed.iter().map(Vec::len)))?;
        out.write_all(&joined(&Vec::from_iter(changed.iter().map(Vec::as_slice))))
    })?;
    Ok(Reply::default())
}

/// Times what `update_cpu_seconds` of `index apply` does.
pub(super) fn apply(job: &Request, policy: Policy) -> Result<Reply, Failure> {
    let variants = vcf::parse(&job.file("variants")?)?;
    update(job, policy, |index| Ok(Consensus::apply(&variants, index, UnknownChrom::Refuse)?.1))
}

/// The places of the last genome's records.
fn last_genome(genomes: &Genomes) -> Range<usize> {
    records_after(genome::INDEX, genomes)
}

pub(super) fn add(job: &Request, policy: Policy) -> Result<Reply, Failure> {
    let genomes = genomes(job)?;
    let records = records(&genomes, &job.bytes()?, last_genome(&genomes));
    update(job, policy, |index| Ok(index.add(records)?))
}

pub(super) fn remove(job: &Request, policy: Policy) -> Result<Reply, Failure> {
    let records = Vec::from_iter(last_genome(&genomes(job)?).map(RecordId));
    update(job, policy, |index| Ok(index.remove(&records)?))
}

fn update(
    job: &Request,
    policy: Policy,
    change: impl FnOnce(&mut Collection) -> Result<UpdateReport, Failure>,
) -> Result<Reply, Failure> {
    let (mut index, mut watch) = (load(job)?, Stopwatch::default());
    index.set_policy(policy);
    let report = watch.time(|| change(&mut index))?;
    Ok(Reply {
        reordered: Some(report.reordered as u64),
        merges: Some((report.method == Policy::Merge).into()),
        rebuilds: Some((report.method == Policy::Rebuild).into()),
        ..answer(job, index, watch)?
    })
}

/// Builds an index of the last genome alone.
pub(super) fn index_apart(job: &Request) -> Result<Reply, Failure> {
    let (genomes, mut watch) = (genomes(job)?, Stopwatch::default());
    let records = records(&genomes, &job.bytes()?, last_genome(&genomes));
    let index = watch.time(|| Collection::new(records))?;
    answer(job, index, watch)
}

fn answer(job: &Request, index: Collection, watch: Stopwatch) -> Result<Reply, Failure> {
    // The answer is the BWT alone, so the samples are checked here.
    index.check_invariants()?;
    let (mut sentinels, mut letters) = (Vec::new(), Vec::with_capacity(index.len()));
    for (row, letter) in index.last_column().into_iter().enumerate() {
        match letter {
            Some(letter) => letters.push(letter),
            None => sentinels.push(row),
        }
    }
    write_bwt(job, &sentinels, &letters)?;
    Ok(Reply { index_bytes: size_of_index(index), ..Reply::timed(watch) })
}

fn write_bwt(job: &Request, sentinels: &[usize], letters: &[u8]) -> Result<(), Failure> {
    job.answer(|out| writeln!(out, "{}", spaced(sentinels)).and_then(|()| out.write_all(letters)))
}

/// One plain BWT of the text that the variants give.
pub(super) fn rebuild_changed(job: &Request) -> Result<Reply, Failure> {
    rebuild(job, &job.file("changed")?)
}

/// One plain BWT of the genomes that are there after the change.
pub(super) fn rebuild_genomes(job: &Request) -> Result<Reply, Failure> {
    let genomes = genomes(job)?;
    let text = joined(&genomes.split(&job.bytes()?)[records_after(&job.workload, &genomes)]);
    rebuild(job, &text)
}

fn rebuild(job: &Request, text: &[u8]) -> Result<Reply, Failure> {
    let (mut bwt, mut watch) = (PlainBwt::with_capacity(text.len()), Stopwatch::default());
    // The first build is not timed here, just as it is not for an index that is updated.
    bwt.build(text)?;
    let primary = watch.time(|| bwt.build(text))?;
    write_bwt(job, &[primary], bwt.letters())?;
    Ok(Reply::timed(watch))
}

/// Searches the one index of all the genomes.
pub(super) fn search_together(job: &Request) -> Result<Reply, Failure> {
    search_each(job, vec![load(job)?])
}

/// Searches an index of each genome.
pub(super) fn search_apart(job: &Request) -> Result<Reply, Failure> {
    let (genomes, text) = (genomes(job)?, job.bytes()?);
    let index = |genome| {
        let places = genomes.records_in(genome)..genomes.records_in(genome + 1);
        Collection::new(records(&genomes, &text, places))
    };
    search_each(job, (0..genomes.count()).map(index).collect::<Result<_, _>>()?)
}

/// Gives each batch of patterns to each of `indexes`, whose records make the text.
fn search_each(job: &Request, indexes: Vec<Collection>) -> Result<Reply, Failure> {
    let mut end = 0;
    let starts = Vec::from_iter(indexes.iter().map(|index| {
        Vec::from_iter(index.records().map(|record| {
            end += record.len() as u32 + 1;
            end - record.len() as u32 - 1
        }))
    }));
    let count = |patterns: &[&[u8]]| {
        let mut sums = vec![0; patterns.len()];
        for index in &indexes {
            sums.iter_mut().zip(index.count_many(patterns)).for_each(|(sum, count)| *sum += count);
        }
        sums
    };
    let locate = |patterns: &[&[u8]]| {
        let mut all = vec![Vec::new(); patterns.len()];
        for (index, starts) in indexes.iter().zip(&starts) {
            let position = |hit: &Hit| starts[hit.record.0] + hit.position.0;
            for (positions, hits) in all.iter_mut().zip(index.locate_many(patterns)) {
                positions.extend(hits.iter().map(position));
            }
        }
        all
    };
    let reply = search(job, job.workload == genome_queries::LOCATE, count, locate)?;
    Ok(Reply { index_bytes: size_of_index(indexes), ..reply })
}
