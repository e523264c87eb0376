//! The experiments. Each is one file, which this one lists.

mod bwa_human;
mod bwa_update;
mod bwt_crossover;
mod bwt_rows;
mod bwt_scaling;
mod bwt_speedup;
mod bwt_worst_case;
mod construction;
mod corpus_stats;
mod genome_scaling;
mod genome_search;
mod grammar_inference;
mod grammar_ways;
mod human_scale;
mod lock_step;
mod lyndon_factors;
mod lyndon_growth;
mod lyndon_sizes;
mod lyndon_worst_case;
mod query_time;
mod recode_memory;
mod recode_scaling;
mod recode_speedup;
mod recode_worst_case;
mod tree_delta;
mod tree_memory;
mod tree_policy;
mod variant_speedup;

use std::num::NonZeroU32;
use std::rc::Rc;

use suffixlab_corpus::{Entry, Group};

pub(crate) use self::human_scale::human_like_input;
use crate::Profile;
use crate::genomes::Genomes;
use crate::job::Job;
use crate::source::{DefaultInput, Panel, Source};
use crate::vcf::Vcf;

/// The main paper's come first, so that their tables are the first to be written.
const ALL: &[Experiment] = &[
    recode_speedup::EXPERIMENT,
    recode_scaling::EXPERIMENT,
    recode_memory::EXPERIMENT,
    recode_worst_case::EXPERIMENT,
    corpus_stats::EXPERIMENT,
    grammar_inference::EXPERIMENT,
    grammar_ways::EXPERIMENT,
    bwt_speedup::EXPERIMENT,
    bwt_rows::EXPERIMENT,
    bwt_scaling::EXPERIMENT,
    bwt_crossover::EXPERIMENT,
    bwt_worst_case::EXPERIMENT,
    query_time::EXPERIMENT,
    lock_step::EXPERIMENT,
    variant_speedup::EXPERIMENT,
    genome_scaling::EXPERIMENT,
    genome_search::EXPERIMENT,
    human_scale::EXPERIMENT,
    bwa_update::EXPERIMENT,
    bwa_human::EXPERIMENT,
    construction::EXPERIMENT,
    lyndon_sizes::EXPERIMENT,
    lyndon_factors::EXPERIMENT,
    lyndon_worst_case::EXPERIMENT,
    lyndon_growth::EXPERIMENT,
    tree_delta::EXPERIMENT,
    tree_policy::EXPERIMENT,
    tree_memory::EXPERIMENT,
];

/// The baselines of Gallé et al. other than SA-IS.
const OLDER_BUILDERS: [&str; 2] = ["rebuild-larsson-sadakane", "rebuild-dc3"];

/// Inputs, the jobs on them and their runners, whose results make one CSV file.
#[derive(Debug)]
pub struct Experiment {
    name: &'static str,
    description: &'static str,
    subject: &'static str,
    /// Whether it measures a catalogue file when the user names none.
    pub(crate) takes: fn(&Entry, Profile) -> bool,
    /// The collections of strains that it measures when the user names no input.
    pub(crate) panels: fn(Profile) -> &'static [Panel],
    /// Whether it measures the generated human-like genome when the user names no input.
    pub(crate) takes_human_like: bool,
    /// Whether it has a use for the user's VCF files.
    pub(crate) applies_variants: bool,
    /// Its jobs on one input. A job that is listed twice, as on a very short input, is done once.
    pub(crate) jobs: fn(&Scope) -> Vec<Job>,
    pub(crate) rounds: fn(Profile) -> u64,
    /// Whether the jobs on different lengths of one input may go to different shards. They may if
    /// the report compares no two lengths, other than the longest with the shortest.
    pub(crate) splits_by_length: bool,
}

impl Experiment {
    /// The default value of each field.
    const USUAL: Self = Self {
        name: "",
        description: "",
        subject: "",
        takes: |_, _| false,
        panels: |_| &[],
        takes_human_like: false,
        applies_variants: false,
        jobs: |_| Vec::new(),
        rounds: Profile::rounds,
        splits_by_length: false,
    };

    /// Every experiment, in the order in which they run.
    pub fn all() -> &'static [Experiment] {
        ALL
    }

    /// The experiment called `name`.
    pub fn by_name(name: &str) -> Option<&'static Experiment> {
        ALL.iter().find(|experiment| experiment.name == name)
    }

    /// The name on the command line, and of its files.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it measures, in a line.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// The paper that it belongs to: `galle`, `salson`, `sunita` or `russo`. It is `genomes` for an
    /// experiment on the genome index. On the command line, a subject stands for its experiments.
    pub fn subject(&self) -> &'static str {
        self.subject
    }

    /// Whether it measures `input`. Every experiment measures an input that the user has named.
    pub(crate) fn measures(&self, input: &Source, profile: Profile) -> bool {
        match input.default {
            None => true,
            Some(DefaultInput::Entry(entry)) => (self.takes)(entry, profile),
            Some(DefaultInput::Panel(panel)) => (self.panels)(profile).contains(&panel),
            Some(DefaultInput::HumanLike) => self.takes_human_like,
        }
    }
}

/// What an experiment knows when it chooses its jobs on one input.
pub(crate) struct Scope {
    /// The input's length.
    pub symbols: usize,
    pub profile: Profile,
    /// The most steps of a recoding, if the user chose that.
    pub steps: Option<usize>,
    /// The input's catalogue entry, unless the user named the input.
    pub default: Option<&'static Entry>,
    /// Whether the input is a collection of strains that the user did not name.
    pub is_panel: bool,
    /// Whether it stands for the generated human-like genome.
    pub is_human_like: bool,
    pub genomes: Rc<Genomes>,
    /// The files of variants that name its records.
    pub vcfs: Vec<Rc<Vcf>>,
}

impl Scope {
    /// For a file that the user has named.
    pub fn new(symbols: usize, profile: Profile) -> Self {
        let (genomes, vcfs) = (Genomes::unnamed([symbols]).into(), Vec::new());
        Self {
            symbols,
            profile,
            steps: None,
            default: None,
            is_panel: false,
            is_human_like: false,
            genomes,
            vcfs,
        }
    }

    pub fn of(input: &Source, profile: Profile, steps: Option<NonZeroU32>) -> Self {
        let steps = steps.map(|steps| steps.get() as usize);
        let (default, is_panel) = match input.default {
            Some(DefaultInput::Entry(entry)) => (Some(entry), false),
            other => (None, matches!(other, Some(DefaultInput::Panel(_)))),
        };
        let is_human_like = matches!(input.default, Some(DefaultInput::HumanLike));
        let (genomes, vcfs) = (input.genomes.clone(), input.vcfs.clone());
        Self {
            symbols: input.symbols,
            profile,
            steps,
            default,
            is_panel,
            is_human_like,
            genomes,
            vcfs,
        }
    }

    /// Whether cells may be left out to save time, because the input is a panel and the profile is
    /// `standard`. The panels of `quick` are short enough for every cell.
    fn thins_panel(&self) -> bool {
        self.is_panel && self.profile == Profile::Standard
    }

    /// Whether cells may be left out to save time, because the input is a catalogue file of
    /// `group`. No cell is left out for a file that the user has named, or in the `paper` profile.
    fn thins(&self, group: Group) -> bool {
        self.profile != Profile::Paper && self.default.is_some_and(|entry| entry.group() == group)
    }

    /// The input's length, or that of a short prefix in a smoke run.
    fn whole_unless_quick(&self) -> usize {
        if self.profile == Profile::Quick {
            self.profile.megabyte(self.symbols)
        } else {
            self.symbols
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::Runner;

    /// The methods of each job that `experiment` has on a catalogue file in `standard`.
    fn cells(experiment: &str, entry: &'static Entry) -> Vec<(usize, Vec<&'static str>)> {
        let scope = Scope { default: Some(entry), ..Scope::new(entry.size(), Profile::Standard) };
        let methods = |job: Job| {
            let runners = Runner::all(&[]).unwrap().into_iter();
            let chosen = runners.filter(|&runner| job.goes_to(runner, &[]));
            (job.symbols, chosen.map(Runner::name).collect())
        };
        (Experiment::by_name(experiment).unwrap().jobs)(&scope).into_iter().map(methods).collect()
    }

    #[test]
    fn standard_has_every_cell_of_the_figures_of_galle_et_al() {
        let five = [&["linked-literal", "auto", "rebuild-libsais"][..], &OLDER_BUILDERS].concat();
        let has_five = |methods: &[&str]| five.iter().all(|method| methods.contains(method));
        let is_papers = |entry: &&Entry| matches!(entry.group(), Group::Canterbury | Group::Large);
        let files = Vec::from_iter(Entry::all().iter().filter(is_papers));
        assert_eq!(files.len(), 14);
        for entry in files {
            let fig_6 = cells("recode-speedup", entry);
            assert_eq!(fig_6.len(), 3);
            assert!(fig_6.iter().all(|(_, methods)| methods.len() == 7 && has_five(methods)));
            for (experiment, count) in [("recode-scaling", 6), ("recode-memory", 8)] {
                let mut prefixes = cells(experiment, entry);
                prefixes.retain(|(_, methods)| has_five(methods));
                assert_eq!((prefixes.len(), prefixes[count - 1].0), (count, entry.size()));
            }
        }
    }

    #[test]
    fn no_experiment_takes_a_strain_as_a_text_unasked() {
        let strains = Vec::from_iter(Entry::all().iter().filter(|e| e.group() == Group::Strains));
        assert_eq!(strains.len(), 16);
        for experiment in ALL {
            for &profile in Profile::ALL {
                let takes = |strain: &&Entry| (experiment.takes)(strain, profile);
                assert!(!strains.iter().any(takes), "{}", experiment.name);
            }
        }
    }
}
