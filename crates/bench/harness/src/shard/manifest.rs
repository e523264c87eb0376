//! The manifest: each shard's description of the whole run, which tells a merge what to expect.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use suffixlab_records::CellKey;

use super::{Shard, Split, some_of};
use crate::plan::Plan;
use crate::source::Source;
use crate::workspace::write_whole;
use crate::{Experiment, HarnessError, Profile};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    format: u32,
    pub shard: Shard,
    pub(super) profile: String,
    pub(super) commit: String,
    pub(super) experiments: BTreeSet<String>,
    methods: BTreeSet<String>,
    /// What else the user chose: rounds, seeds, steps, strategies and outside runners.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    options: BTreeSet<String>,
    /// The name and checksum of each input, and of each file of variants.
    inputs: BTreeSet<(String, String)>,
    /// The cells of all the shards, in the order of the CSV files.
    pub(super) cells: Vec<Assignment>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Assignment {
    pub cell: CellKey,
    pub shard: Shard,
    /// The number of results that the cell gave. Only its own shard fills this in, when it
    /// finishes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub records: Option<usize>,
}

/// The settings that all the shards of a run must share. Each becomes the [`Manifest`]'s field of
/// the same name.
pub(crate) struct RunSettings {
    pub profile: Profile,
    pub commit: String,
    pub experiments: BTreeSet<String>,
    pub methods: BTreeSet<String>,
    pub options: BTreeSet<String>,
}

impl Manifest {
    /// Describes `run`, and leaves in `plans` only the cells of `shard`.
    pub fn select(
        shard: Shard,
        run: RunSettings,
        inputs: &[Source],
        plans: &mut Vec<Plan>,
    ) -> Self {
        let split = Split::new(plans, shard.count);
        let mut cells = Vec::new();
        for plan in plans.iter_mut() {
            cells.extend(plan.cells().map(|cell| Assignment {
                cell: cell.heading.key(),
                shard: split.owner(&cell.heading.key()),
                records: None,
            }));
            plan.jobs.retain(|planned| split.owner(&planned.cells[0].heading.key()) == shard);
        }
        plans.retain(|plan| !plan.jobs.is_empty());
        let texts = inputs.iter().map(|input| (input.name.clone(), input.sha256.clone()));
        let vcfs = inputs.iter().flat_map(|input| &input.vcfs);
        Self {
            format: FORMAT,
            shard,
            profile: run.profile.name().into(),
            commit: run.commit,
            experiments: run.experiments,
            methods: run.methods,
            options: run.options,
            inputs: texts.chain(vcfs.map(|vcf| (vcf.name.clone(), vcf.sha256.clone()))).collect(),
            cells,
        }
    }

    pub(super) fn read(path: &Path) -> Result<Self, HarnessError> {
        #[derive(Deserialize)]
        struct Version {
            format: serde_json::Value,
        }
        let read = || {
            let bytes = fs::read(path)?;
            let Version { format } = serde_json::from_slice(&bytes)?;
            if format != FORMAT {
                let quotes = if format.is_string() { ", without quotes" } else { "" };
                let reason =
                    format!("its format is {format}, and this release reads {FORMAT}{quotes}");
                return Err(io::Error::other(reason));
            }
            let manifest: Self = serde_json::from_slice(&bytes)?;
            // These names become the names of files.
            let of_cells = manifest.cells.iter().map(|assigned| &assigned.cell.experiment);
            let mut names = manifest.experiments.iter().chain(of_cells);
            if let Some(name) = names.find(|name| Experiment::by_name(name).is_none()) {
                return Err(io::Error::other(format!("this release has no experiment `{name}`")));
            }
            Ok(manifest)
        };
        read().map_err(HarnessError::at(path))
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), HarnessError> {
        write_whole(path, &serde_json::to_vec(self).expect("it has only strings and numbers"))
    }

    pub(super) fn cells_of(&self, shard: Shard) -> impl Iterator<Item = &Assignment> {
        self.cells.iter().filter(move |assigned| assigned.shard == shard)
    }

    /// The ways in which this run differs from the run of `other`. Each names this run's value
    /// first.
    pub(super) fn differences(&self, other: &Self) -> Vec<String> {
        let mut found = Vec::new();
        for ((what, ours), (_, theirs)) in self.settings().into_iter().zip(other.settings()) {
            let how = match [some_of(ours.difference(&theirs)), some_of(theirs.difference(&ours))] {
                _ if ours == theirs => continue,
                [ours, theirs] if theirs.is_empty() => format!("only the first has {ours}"),
                [ours, theirs] if ours.is_empty() => format!("only the second has {theirs}"),
                [ours, theirs] => format!("{ours}, against {theirs}"),
            };
            found.push(format!("{what}: {how}"));
        }
        // Different settings imply different cells, so the cells are compared only if the settings
        // agree.
        if found.is_empty() {
            let [ours, theirs] = [self, other]
                .map(|run| BTreeSet::from_iter(run.cells.iter().map(|a| (&a.cell, a.shard))));
            let odd = BTreeSet::from_iter(ours.symmetric_difference(&theirs).map(|(cell, _)| cell));
            if !odd.is_empty() {
                found.push(format!("split of the cells: {}", some_of(odd)));
            }
        }
        found
    }

    fn settings(&self) -> [(&'static str, BTreeSet<String>); 7] {
        let input = |(name, sha256): &(String, String)| format!("{name} (SHA-256 {sha256})");
        let methods = if self.methods.is_empty() { &["all".into()].into() } else { &self.methods };
        [
            ("number of shards", [self.shard.count.to_string()].into()),
            ("profile", [self.profile.clone()].into()),
            ("commit", [self.commit.clone()].into()),
            ("experiments", self.experiments.clone()),
            ("methods", methods.clone()),
            ("options", self.options.clone()),
            ("inputs", self.inputs.iter().map(input).collect()),
        ]
    }
}
