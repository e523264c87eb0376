//! Updating an index: reading the old one, merging the changes into its BWT, and writing the new one.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, bail, ensure};
use suffixlab_fmcore::{self as fmcore, Mismatch, Replacement, Settings, TwoBit};
use suffixlab_formats::Packing;
use suffixlab_genomes::internal::{Choices, Events, public};
use suffixlab_parallel as parallel;
use suffixlab_system::{
    Budget, OutputFile, ProcessTime, WrongUsage, check_stdin, refuse_overwriting,
};

use crate::build::{build_and_write, least_memory, settings};
use crate::change::{Changed, Changes, Old};
use crate::files::output::NewIndex;
use crate::files::{ENDINGS, Prefix, bwt, lists, sa};
use crate::reference::Reference;
use crate::{Options, Policy, Summary};

/// Without a bound of the caller's, the heap stays within this many bytes a base, and `USUAL_SPARE`.
const USUAL_BYTES_PER_BASE: usize = 4;
const USUAL_SPARE: usize = 24_000_000;

/// The bytes of the buffers with which files are read and written.
const BUFFER_BYTES: usize = 2 << 20;

/// Makes `changes` to the index at `prefix`, which it only reads. It writes the new records to `fasta`,
/// with the `.fai` file of samtools, and their index under the prefix `fasta`.
///
/// It needs no FASTA file of the old index. The new one has `A`, `C`, `G` and `T` in upper case, since
/// bwa's files do not keep their case. Under a name that ends in `.gz` it is compressed as BGZF.
///
/// The policy `Auto` merges unless sorting all suffixes again is expected to be faster. `Merge` sorts
/// them again only if it must, for lack of memory. `Pure` and `Patch` are refused.
pub fn update(
    prefix: impl AsRef<Path>,
    changes: &Changes,
    fasta: impl AsRef<Path>,
    options: &Options,
) -> crate::Result<Summary> {
    let (given, new, choices) =
        (Prefix(prefix.as_ref().into()), Prefix(fasta.as_ref().into()), Choices::of(options));
    public(|| {
        let started = ProcessTime::now();
        let inputs = changes.inputs()?;
        check_usage(&given, &inputs, &new, changes, choices)?;
        let beside = [new.0.clone(), new.file("fai")].into_iter().chain(changes.chain.clone());
        let beside = Vec::from_iter(beside);
        let budget = Budget::new(choices.memory, &inputs, &beside);
        let (old, files) = (Prefix::found(&given.0), NewIndex::new(new, &beside, choices.threads)?);
        let summary = Update { prefix: &old, budget, choices, files }.run(changes)?;
        Ok(Summary { cpu_seconds: started.elapsed().as_secs_f64(), ..summary })
    })
}

fn check_usage(
    old: &Prefix,
    inputs: &[&Path],
    new: &Prefix,
    changes: &Changes,
    choices: Choices,
) -> Result<()> {
    if matches!(choices.policy, Policy::Pure | Policy::Patch) {
        bail!(WrongUsage(format!(
            "the index of bwa cannot be updated under the policy `{}`",
            choices.policy.name()
        )));
    } else if !matches!(Packing::of_name(&new.0), None | Some(Packing::Gzip | Packing::Bgzf)) {
        let name = new.0.display();
        bail!(WrongUsage(format!(
            "cannot write {name}: bwa and samtools read only plain FASTA and gzip"
        )));
    }
    check_stdin(inputs)?;
    let files_of = |prefix: &Prefix| {
        let endings = ENDINGS.into_iter().chain(["alt", "fai", "gzi"]);
        Vec::from_iter(endings.map(|ending| prefix.file(ending)).chain([prefix.0.clone()]))
    };
    let (old, mut outputs) = ([files_of(old), files_of(&old.wide())].concat(), files_of(new));
    if let Some(chain) = &changes.chain {
        outputs.iter().try_for_each(|other| OutputFile::refuse_same(chain, other))?;
        outputs.push(chain.clone());
    }
    // A file that the old index lacks today would become a part of it.
    for output in &outputs {
        if old.iter().any(|old| OutputFile::refuse_same(output, old).is_err()) {
            let name = output.display();
            bail!(WrongUsage(format!(
                "cannot write {name}: it belongs to the old index, which is an input and is never changed"
            )));
        }
    }
    Ok(refuse_overwriting(old.iter().map(PathBuf::as_path).chain(inputs.iter().copied()), outputs)?)
}

struct Update<'a> {
    /// The old index.
    prefix: &'a Prefix,
    budget: Budget,
    choices: Choices<'a>,
    files: NewIndex,
}

impl Update<'_> {
    fn run(mut self, changes: &Changes) -> Result<Summary> {
        let (prefix, budget, choices) = (self.prefix, self.budget, self.choices);
        let (lists, bases) = lists::read(prefix)?;
        let old_bytes = lists.heap_bytes() + Reference::bytes_for(bases, 0);
        let loaded = old_bytes + TwoBit::bytes_for(2 * bases) + BUFFER_BYTES;
        let refusal = |needed, is_exact| budget.refusal("updating this index", needed, is_exact);
        ensure!(
            loaded + old_bytes <= budget.heap(),
            refusal(2 * old_bytes + BUFFER_BYTES + least_work(bases, bases, 0), false)
        );
        let make_changes = || -> Result<_> {
            let reference = prefix.read_bases(lists, bases)?;
            let (old, memory) = (Old { prefix, reference: &reference }, budget.heap() - loaded);
            let changed = changes.make(old, memory, choices.events, &mut self.files)?;
            Ok((reference, changed))
        };
        let (changed, index) =
            parallel::both(choices.threads, make_changes, || read_index(prefix, bases));
        let (index, (old, changed)) = (index?, changed?);
        let Changed { reference, size, peak, replacements, applied, skipped, masked } = changed;

        let held = old_bytes + size.bytes + size_of_val(&*replacements) + BUFFER_BYTES;
        let work = least_work(bases, size.bases, replacements.len());
        let needed = (held + work).max(loaded + peak);
        ensure!(needed <= budget.heap(), refusal(needed, true));
        let usual = USUAL_BYTES_PER_BASE * bases.max(size.bases) + USUAL_SPARE;
        let allowed = budget.fast_heap().min(choices.memory.map_or(usual, |_| usize::MAX));
        let memory = allowed.max(needed) - held;
        let settings = settings(memory, choices);
        let afforded = Choices { threads: settings.for_work_of(work).threads, ..choices };

        let (leftovers, merged) = parallel::both(
            afforded.threads,
            || self.write_records(&reference),
            || merged(prefix, index, &reference, replacements, settings, choices.events),
        );
        let (leftovers, merged) = (leftovers?, merged?);
        let method = if merged.is_some() { Policy::Merge } else { Policy::Rebuild };
        if let Some(index) = merged {
            let written = self.files.write_index(&index, &reference, afforded)?;
            written.map_err(|mismatch| blame(prefix, mismatch))?;
        } else {
            check_old(prefix, old, afforded)?;
            build_and_write(&reference, memory + old_bytes, choices, &mut self.files)?;
        }
        self.files.commit(&leftovers)?;
        Ok(Summary { method, applied, skipped, masked: masked as u64, ..Summary::of(&reference) })
    }

    /// Writes all but the BWT and its samples. Returns the files of an earlier index under the new name
    /// that nothing replaces.
    fn write_records(&mut self, reference: &Reference) -> Result<Vec<PathBuf>> {
        let (new, alt) = (self.files.prefix().clone(), self.prefix.file("alt"));
        self.files.write(&new.0, |out| reference.write_fasta(out))?;
        self.files.write(&new.file("fai"), |out| reference.write_fai(out))?;
        self.files.write_reference(reference)?;
        if !alt.exists() {
            return Ok(vec![new.file("gzi"), new.file("alt")]);
        }
        let mut alt: File = self.prefix.read("alt", |file, _| Ok(file))?;
        self.files.write(&new.file("alt"), |out| io::copy(&mut alt, out).map(drop))?;
        Ok(vec![new.file("gzi")])
    }
}

/// The least memory of an update from `old` to `new` bases by that many `replacements`, beside the two
/// references. If merging needs more, the index is built again.
fn least_work(old: usize, new: usize, replacements: usize) -> usize {
    let positions = 2 * old / sa::INTERVAL * size_of::<u64>();
    let sampling =
        TwoBit::bytes_for(2 * old) + positions + TwoBit::bytes_to_sample(2 * old, replacements);
    sampling.max(least_memory(new))
}

/// The old `index` after the `replacements`, unless it is to be built again.
fn merged(
    prefix: &Prefix,
    index: TwoBit,
    new: &Reference,
    replacements: Vec<Replacement>,
    settings: Settings,
    events: &Events,
) -> Result<Option<TwoBit>> {
    if settings.policy == fmcore::Policy::Rebuild {
        return Ok(None);
    }
    let stage = events.counting("merging", "changes");
    let index = sampled(prefix, index, &replacements)?;
    index.replaced(&new.bases, &replacements, settings, &|done| stage.advance(done)).map_err(
        |error| match error {
            fmcore::Error::Damaged(_) => blame(prefix, Mismatch::Walks),
            _ => error.into(),
        },
    )
}

/// Compares the old BWT with the `old` bases. A rebuild uses only those, and would keep their damage.
fn check_old(prefix: &Prefix, old: Reference, choices: Choices) -> Result<()> {
    const FEW_SAMPLES: usize = 1 << 30;
    let stage = choices.events.counting("checking the old index", "letters");
    let index = sampled(prefix, read_index(prefix, old.len())?, &[])?;
    let checked = index
        .read_back::<FEW_SAMPLES>(&old.bases, choices.threads, &|letters| stage.advance(letters));
    checked.map(drop).map_err(|mismatch| blame(prefix, mismatch))
}

fn read_index(prefix: &Prefix, bases: usize) -> Result<TwoBit> {
    prefix.read("bwt", |file, len| bwt::read(prefix, file, len, bases))
}

/// `index`, with the samples of its `.sa` file that `replacements` need.
fn sampled(prefix: &Prefix, index: TwoBit, replacements: &[Replacement]) -> Result<TwoBit> {
    prefix.read("sa", |file, len| {
        let (positions, interval) = sa::read(prefix, file, len, &index)?;
        let wanted = replacements.iter().flat_map(|it| [it.old.start, it.old.end]);
        Ok(index.sampled(&positions, interval, wanted)?)
    })
}

/// The error for old files that disagree.
fn blame(prefix: &Prefix, mismatch: Mismatch) -> Error {
    let (other, fault) = match mismatch {
        Mismatch::Walks => ("sa", "the samples are not those of the BWT"),
        Mismatch::Letters => ("pac", "their bases differ"),
    };
    let (bwt, other) = (prefix.file("bwt"), prefix.file(other));
    anyhow!(
        "{} and {} do not belong together, or one is damaged: {fault}",
        bwt.display(),
        other.display()
    )
}
