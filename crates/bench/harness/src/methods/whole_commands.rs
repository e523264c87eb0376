//! Running `suffixlab index` as a user does. The commands are those of this same program.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::bwt::PlainBwt;
use super::command::{commands_folder, operation, suffixlab};
use crate::process::Finished;
use crate::protocol::{Failure, Operation, Reply, Request};
use crate::workloads::search::MATCH;
use crate::workloads::whole_commands::{WholeCommands, byte_sum};

/// The runs of a command that takes milliseconds. Their number is odd.
const SHORT_RUNS: usize = 9;

pub(super) fn build_and_apply(job: &Request) -> Result<Reply, Failure> {
    let commands = WholeCommands { bases: job.setting("bases")? };
    let folder = commands_folder(job)?;
    let mut reply = Reply::default();
    // libsais gets the huge pages that the commands have.
    crate::allocate_for_speed();
    let sum = {
        let text = job.bytes()?;
        let mut bwt = PlainBwt::with_capacity(text.len());
        Operation::time(&mut reply, "libsais", || bwt.build(&text))?;
        byte_sum(bwt.letters())
    };

    commands.genome().write_fasta(BufWriter::new(File::create(folder.join("genome.fa"))?))?;
    let build = format!("build genome.fa --memory {}M -o index", commands.memory_mib());
    reply.operations.push(operation("build", index(&build, &folder)?));
    fs::remove_file(folder.join("genome.fa"))?;
    for (name, line) in ["0.vcf", "1.vcf"].into_iter().zip(commands.variants()) {
        fs::write(folder.join(name), line)?;
    }
    // The variant is made and undone in turn, and stays in the end.
    reply.operations.push(median("apply", |run| format!("apply index {}.vcf", run % 2), &folder)?);
    reply.operations.push(median(
        "find",
        |_| format!("find index -o timed {}", commands.pattern()),
        &folder,
    )?);

    let (regions, patterns): (Vec<_>, Vec<_>) = commands.probes().into_iter().unzip();
    let extract = || index(&format!("extract index {}", regions.join(" ")), &folder);
    let patched = extract()?.stdout;
    reply.operations.push(operation("compact", index("compact index", &folder)?));
    let compacted = extract()?.stdout;
    index(&format!("find index -o hits {}", patterns.join(" ")), &folder)?;
    let [timed, hits] = ["timed", "hits"].map(|name| fs::read_to_string(folder.join(name)));
    let hits = timed? + &hits?;
    job.answer(|out| write!(out, "{sum}\n{patched}{compacted}{hits}"))?;
    Ok(reply)
}

/// Of several runs of a short command, the one with the median CPU time.
fn median(
    name: &str,
    arguments: impl Fn(usize) -> String,
    folder: &Path,
) -> Result<Operation, Failure> {
    let run = |run| Ok(operation(name, index(&arguments(run), folder)?));
    let mut runs = (0..SHORT_RUNS).map(run).collect::<Result<Vec<_>, Failure>>()?;
    runs.sort_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
    Ok(runs.swap_remove(SHORT_RUNS / 2))
}

/// Builds the index of the genome, and then times `index find` or `index match`.
pub(super) fn search(job: &Request) -> Result<Reply, Failure> {
    let folder = commands_folder(job)?;
    for name in ["genome", "queries"] {
        fs::copy(job.setting::<PathBuf>(name)?, folder.join(name))?;
    }
    index("build genome -o index", &folder)?;
    let arguments = match job.workload == MATCH {
        true => format!("match index queries --min-length {}", job.setting::<usize>("min_length")?),
        false => {
            let (most, pam): (usize, String) = (job.setting("mismatches")?, job.setting("pam")?);
            let pam = if pam.is_empty() { pam } else { format!(" --pam {pam}") };
            format!("find index --patterns queries --mismatches {most}{pam}")
        }
    };
    let command = operation("", index(&format!("{arguments} -o found"), &folder)?);
    fs::rename(folder.join("found"), &job.output)?;
    let index_bytes = Some(folder.join("index").metadata()?.len());
    Ok(Reply { operations: vec![command], index_bytes, ..Reply::default() })
}

fn index(arguments: &str, folder: &Path) -> Result<Finished, Failure> {
    suffixlab(&format!("index {arguments}"), folder)
}
