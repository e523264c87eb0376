//! Making the index of bwa, by `suffixlab bwa` and by bwa itself.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::command::{commands_folder, operation, run, suffixlab};
use crate::process::Finished;
use crate::protocol::{Failure, Reply, Request};
use crate::workloads::bwa::ENDINGS;
use crate::workloads::bwa::human::{BwaCommands, OPERATIONS};
use crate::workloads::spaced;

/// The bound of a build in blocks: this many bytes a base, and `SPARE_BYTES`.
const BYTES_PER_BASE: u64 = 4;
const SPARE_BYTES: u64 = 40_000_000;

const NOT_INSTALLED: &str = "`bwa` is not installed; to get it: apt install bwa";

/// The name and version of the bwa that is installed, if one is.
fn installed_bwa() -> Option<String> {
    let usage = Command::new("bwa").output().ok()?.stderr;
    let usage = String::from_utf8_lossy(&usage);
    let version = usage.lines().find_map(|line| line.strip_prefix("Version: "));
    Some(format!("bwa {}", version.unwrap_or("of unknown version")))
}

/// The folder for the commands of `job`, with those of these files that it has.
fn folder_with(job: &Request, files: &[&str]) -> Result<PathBuf, Failure> {
    let folder = commands_folder(job)?;
    for name in files {
        if let Some(path) = job.setting::<Option<PathBuf>>(name)? {
            fs::rename(path, folder.join(name))?;
        }
    }
    Ok(folder)
}

/// Answers with the index `new` in `folder`, which a `command` has made.
fn answer(job: &Request, folder: &Path, command: Finished) -> Result<Reply, Failure> {
    let paths = ENDINGS.map(|ending| folder.join("new").with_extension(ending));
    let lens =
        paths.iter().map(|path| Ok(path.metadata()?.len())).collect::<io::Result<Vec<_>>>()?;
    job.answer(|out| {
        writeln!(out, "{}", spaced(&lens))?;
        paths.iter().try_for_each(|path| io::copy(&mut File::open(path)?, out).map(drop))
    })?;
    let index_bytes = Some(lens.iter().sum());
    Ok(Reply { operations: vec![operation("", command)], index_bytes, ..Reply::default() })
}

pub(super) fn by_bwa(job: &Request) -> Result<Reply, Failure> {
    let built_with @ Some(_) = installed_bwa() else { return Ok(Reply::declined(NOT_INSTALLED)) };
    let folder = folder_with(job, &["new"])?;
    Ok(Reply { built_with, ..answer(job, &folder, run("bwa".into(), "index new", &folder)?)? })
}

pub(super) fn index(job: &Request, is_bounded: bool) -> Result<Reply, Failure> {
    let (folder, bytes) =
        (folder_with(job, &["new"])?, BYTES_PER_BASE * job.setting::<u64>("bases")?);
    let bound =
        if is_bounded { format!(" --memory {}", bytes + SPARE_BYTES) } else { String::new() };
    answer(job, &folder, suffixlab(&format!("bwa index new{bound}"), &folder)?)
}

pub(super) fn update(job: &Request, threads: usize) -> Result<Reply, Failure> {
    let folder = folder_with(job, &["old", "added", "variants"])?;
    suffixlab("bwa index old", &folder)?;
    let change = if folder.join("added").exists() { "--add added" } else { "--variants variants" };
    answer(
        job,
        &folder,
        suffixlab(&format!("bwa update old -o new {change} --threads {threads}"), &folder)?,
    )
}

/// Indexes a generated genome, updates the index twice, and lets `bwa mem` place the reads.
pub(super) fn at_human_scale(job: &Request) -> Result<Reply, Failure> {
    if installed_bwa().is_none() {
        return Ok(Reply::declined(NOT_INSTALLED));
    }
    let commands = BwaCommands { bases: job.setting("bases")? };
    let (folder, mut reply) =
        (folder_with(job, &["added", "variants", "reads"])?, Reply::default());
    commands.genome().write_fasta(BufWriter::new(File::create(folder.join("first"))?))?;
    let steps = [
        ("index first", "first"),
        ("update first -o second --add added", "second"),
        ("update second -o third --variants variants", "third"),
    ];
    for (name, (arguments, fasta)) in OPERATIONS.into_iter().zip(steps) {
        let command =
            suffixlab(&format!("bwa {arguments} --memory {}M", commands.memory_mib()), &folder)?;
        reply.operations.push(operation(name, command));
        fs::remove_file(folder.join(fasta))?;
    }
    run("bwa".into(), "mem -o placed third reads", &folder)?;
    let placed = fs::read_to_string(folder.join("placed"))?;
    job.answer(|out| {
        placed.lines().filter(|line| !line.starts_with('@')).try_for_each(|line| {
            let fields = line.split('\t').enumerate();
            let wanted = fields.filter(|(number, field)| {
                [0, 1, 2, 3, 5].contains(number) || field.starts_with("NM:")
            });
            writeln!(out, "{}", spaced(wanted.map(|(_, field)| field)))
        })
    })?;
    Ok(reply)
}
