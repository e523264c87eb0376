//! Building an index from a FASTA file.

use std::num::NonZeroU32;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use suffixlab_fmcore::{Settings, TwoBit};
use suffixlab_genomes::internal::{Choices, counted, public};
use suffixlab_system::{Budget, ProcessTime, input_name, refuse_overwriting};

use crate::files::Prefix;
use crate::files::output::NewIndex;
use crate::reference::Reference;
use crate::reference::fasta::{Growing, Size};
use crate::{Options, Summary};

/// Indexes the FASTA file `fasta`, which may be compressed, as `bwa index -p PREFIX` does. bwa's own
/// default for `prefix` is the path of the FASTA file.
///
/// A file that has spaces, position numbers or comments inside a sequence is refused, since bwa would
/// count those as letters.
pub fn index(
    fasta: impl AsRef<Path>,
    prefix: impl AsRef<Path>,
    options: &Options,
) -> crate::Result<Summary> {
    let (fasta, prefix, choices) =
        (fasta.as_ref(), Prefix(prefix.as_ref().into()), Choices::of(options));
    public(|| {
        let started = ProcessTime::now();
        refuse_overwriting([fasta], prefix.files())?;
        let mut files = NewIndex::new(prefix, &[], choices.threads)?;
        let budget = Budget::new(choices.memory, [fasta], [""; 0]);
        let mut reference = Growing::new(Reference::default(), budget.heap());
        reference.read(fasta, choices.events)?;
        let Size { bases, bytes } = reference.size();
        let needed = bytes + least_memory(bases);
        ensure!(needed <= budget.heap(), budget.refusal("building this index", needed, true));
        ensure!(bases > 0, "{} has no bases to index", input_name(fasta));

        let reference = reference.finish();
        if let Some((_, record)) = reference.repeated_names().next() {
            let repeats = counted(reference.repeated_names().count(), "record");
            choices.events.warn_of(fasta, format_args!(
                "the name of an earlier record is repeated by {repeats}, such as `{}`; samtools refuses alignments to those",
                record.shown()
            ));
        }
        files.write_reference(&reference)?;
        build_and_write(&reference, budget.fast_heap().max(needed) - bytes, choices, &mut files)?;
        files.commit(&[])?;
        Ok(Summary { cpu_seconds: started.elapsed().as_secs_f64(), ..Summary::of(&reference) })
    })
}

/// The least memory within which that many `bases` are indexed and written, beside their reference.
pub(crate) fn least_memory(bases: usize) -> usize {
    TwoBit::least_memory(2 * bases)
}

/// The settings of the core for work that may take `memory` bytes.
pub(crate) fn settings(memory: usize, choices: Choices) -> Settings {
    let (threads, policy) = (choices.threads, choices.policy.into());
    Settings { memory: Some(memory), threads, policy, ..Settings::new(NonZeroU32::MIN) }
}

/// Sorts the suffixes of `reference` within `memory`, and writes the two files that come of that.
pub(crate) fn build_and_write(
    reference: &Reference,
    memory: usize,
    choices: Choices,
    files: &mut NewIndex,
) -> Result<()> {
    let stage = choices.events.counting("sorting both strands", "letters");
    let settings = settings(memory, choices);
    let index = TwoBit::build(&reference.bases, settings, &|letters| stage.advance(letters))?;
    drop(stage);
    let threads = settings.for_work_of(least_memory(reference.len())).threads;
    let written = files.write_index(&index, reference, Choices { threads, ..choices })?;
    written.map_err(|_| anyhow!("the new index failed its check, so nothing was saved; this is a fault in suffixlab or in the memory of this machine"))
}
