//! The few methods that have a part to play in the report: the baselines, the papers' algorithms
//! and our defaults. Tables and plots take all the others from the records.

use suffixlab_records::Record;

/// The baseline of every update: libsais, after each step.
pub(crate) const REBUILD: &str = "rebuild-libsais";

/// The other two baselines of Gallé et al.
pub(crate) const REBUILD_DC3: &str = "rebuild-dc3";
pub(crate) const REBUILD_LARSSON_SADAKANE: &str = "rebuild-larsson-sadakane";

/// Our default way to a grammar.
pub(crate) const GRAMMAR: &str = "grammar";

/// The baseline of a grammar's inference.
pub(crate) const REBUILD_AND_SCAN: &str = "rebuild-and-scan";

/// One build of the suffix and LCP arrays: the baseline of every builder.
pub(crate) const LIBSAIS: &str = "libsais";

/// The default engine and the default policy.
pub(crate) const AUTO: &str = "auto";

/// The default engine, charged for the first build and for choosing the repeats too.
pub(crate) const AUTO_WITH_SELECTION: &str = "auto-with-selection";

/// The algorithm of Gallé et al. as they print it, and without its walk to the last row.
pub(crate) const LINKED_LITERAL: &str = "linked-literal";
pub(crate) const LINKED: &str = "linked";

/// The algorithm of Salson et al.
pub(crate) const PURE: &str = "pure";

/// The policy that keeps a change beside the index.
pub(crate) const PATCH: &str = "patch";

/// Our dynamic FM-index, as it is searched.
pub(crate) const FM_INDEX: &str = "fm-index";

/// Our packed index of a collection, searched in batches.
pub(crate) const ONE_INDEX: &str = "collection-many";

/// Our command `suffixlab index`, timed whole.
pub(crate) const INDEX_COMMAND: &str = "index";

/// The baseline of building and updating the index of bwa: `bwa index`.
pub(crate) const REBUILD_BWA: &str = "rebuild-bwa";

/// The other baseline of adding a genome: an index for each.
pub(crate) const INDEX_EACH: &str = "index-each";

/// The algorithm of Sunita and Garg, their baseline, and that with a block for each factor.
pub(crate) const LYNDON_BY_FACTOR: &str = "lyndon-by-factor";
pub(crate) const BWT_DISK: &str = "bwt-disk";
pub(crate) const BWT_DISK_BY_FACTOR: &str = "bwt-disk-by-factor";

/// The tree of Russo et al.
pub(crate) const TREE: &str = "tree";

/// Their construction of it.
pub(crate) const TREE_BY_SUFFIXES: &str = "tree-by-suffixes";

/// Whether `method` is one of our baselines that build the index again at each step.
pub(crate) fn is_rebuild(method: &str) -> bool {
    [REBUILD, REBUILD_DC3, REBUILD_LARSSON_SADAKANE, REBUILD_AND_SCAN].contains(&method)
}

/// Whether the method of `record` builds its index anew at every step, by its name or its own count.
pub(crate) fn rebuilds_at_every_step(record: &Record) -> bool {
    let says_so =
        is_outside(record) && record.rebuilds.is_some() && record.rebuilds == record.steps;
    record.method.starts_with("rebuild-") || says_so
}

/// Whether `record` is of an outside runner.
pub(crate) fn is_outside(record: &Record) -> bool {
    record.settings.contains("runner ")
}

/// Whether `record` times a program other than suffixlab, so that its `built_with` describes that one.
pub(crate) fn runs_another_program(record: &Record) -> bool {
    is_outside(record) || record.method == REBUILD_BWA
}

/// Whether `record` is of the one build that an experiment on something else measures as a yardstick.
pub(crate) fn is_yardstick(record: &Record) -> bool {
    // The first files of format 1 have no `workload` column.
    record.workload == "esa" || (record.workload.is_empty() && record.method == LIBSAIS)
}

/// The threads of a record's method. The first files of format 1 show that in its name alone.
pub(crate) fn threads(record: &Record) -> u64 {
    record.threads.unwrap_or(if record.method.ends_with("-2-threads") { 2 } else { 1 })
}

/// A method's name in a legend.
pub(crate) fn label(method: &str) -> String {
    match method {
        "sais-crate" => "sais-crate (comparison sort)".into(),
        _ => method.into(),
    }
}
