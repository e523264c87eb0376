//! Running `suffixlab index` as a user does. The commands are those of this same program.

use std::env;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::bwt::PlainBwt;
use crate::process::{self, Finished, Program};
use crate::protocol::{Failure, Operation, Reply, Request};
use crate::workloads::search::MATCH;
use crate::workloads::whole_commands::{WholeCommands, byte_sum};

pub(super) fn build_and_apply(job: &Request) -> Result<Reply, Failure> {
    let commands = WholeCommands { bases: job.setting("bases")? };
    let folder = job.output.with_file_name("commands");
    fs::create_dir_all(&folder)?;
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
    fs::write(folder.join("one.vcf"), commands.variant())?;
    let build = format!("build genome.fa --memory {}M -o index", commands.memory_mib());
    for (name, arguments) in [("build", &*build), ("apply", "apply index one.vcf")] {
        let Finished { cpu_seconds, wall_seconds, peak_bytes, .. } = index(arguments, &folder)?;
        let (name, wall_seconds) = (name.into(), Some(wall_seconds));
        reply.operations.push(Operation { name, cpu_seconds, wall_seconds, peak_bytes });
    }

    let (regions, patterns): (Vec<_>, Vec<_>) = commands.probes().into_iter().unzip();
    let fasta = index(&format!("extract index {}", regions.join(" ")), &folder)?.stdout;
    index(&format!("find index --forward-only -o hits {}", patterns.join(" ")), &folder)?;
    let hits = fs::read_to_string(folder.join("hits"))?;
    job.answer(|out| write!(out, "{sum}\n{fasta}{hits}"))?;
    Ok(reply)
}

/// Builds the index of the genome, and then times `index find` or `index match`.
pub(super) fn search(job: &Request) -> Result<Reply, Failure> {
    let folder = job.output.with_file_name("commands");
    fs::create_dir_all(&folder)?;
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
    let Finished { cpu_seconds, wall_seconds, peak_bytes, .. } =
        index(&format!("{arguments} -o found"), &folder)?;
    fs::rename(folder.join("found"), &job.output)?;
    let command = Operation {
        name: String::new(),
        cpu_seconds,
        wall_seconds: Some(wall_seconds),
        peak_bytes,
    };
    let index_bytes = Some(folder.join("index").metadata()?.len());
    Ok(Reply { operations: vec![command], index_bytes, ..Reply::default() })
}

/// Runs `suffixlab index` with `arguments` in `folder`, under a launcher that takes its peak.
fn index(arguments: &str, folder: &Path) -> Result<Finished, Failure> {
    let path = env::current_exe()?;
    let mut launcher = Command::new(&path);
    launcher.args(env::args_os().skip(1));
    let program = Program {
        path: path.into(),
        arguments: ["index"].into_iter().chain(arguments.split(' ')).map(Into::into).collect(),
        folder: Some(folder.into()),
    };
    // The time limit of this process holds for the command too.
    Ok(process::run(launcher, &program, "", folder, Duration::MAX)?.map_err(|why| why.reason)?)
}
