//! Our own runners. Each is one line of the list here, and does its job in a process of its own.

mod bwa;
mod bwt;
mod collection;
mod command;
mod esa;
mod grammar;
mod lock_step;
mod queries;
mod recode;
pub(crate) mod suffix_array;
mod timing;
mod tree;
mod whole_commands;

use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::LazyLock;

use suffixlab_builders::{BlockWise, Builder, Dc3, LarssonSadakane, Libsais, Lyndon};
use suffixlab_dynbwt::Policy;
use suffixlab_lyndon::Grouping;
use suffixlab_recode::Engine;

use crate::floors;
use crate::protocol::{Failure, Reply, Request};
use crate::workloads as kind;

/// The methods that are our suffix tree at another sample rate than its default, and their rates.
pub(crate) const OTHER_SAMPLE_RATES: [(&str, u32); 3] =
    [("tree-rate-16", 16), ("tree-rate-32", 32), ("tree-rate-256", 256)];

/// A method joins every job of its workload, unless it is `on_request`.
#[rustfmt::skip]
fn list() -> Vec<Method> {
    const TWO: NonZeroUsize = NonZeroUsize::new(2).unwrap();
    let (esa, recode, edits) = (kind::esa::NAME, kind::recode::NAME, kind::bwt_edits::NAME);
    let (count, locate) = (kind::queries::COUNT, kind::queries::LOCATE);
    let by_factors = |name, builder: Lyndon| Method::new(esa, name, move |job| esa::by_factors(job, builder)).on_request();
    let by_blocks = |name, count| Method::new(esa, name, move |job| esa::by_blocks(job, count)).on_request().slowness(3);
    let engine = |engine: Engine| Method::new(recode, engine.name(), move |job| recode::update(job, engine)).floor(floors::engine(engine));
    let rebuild = |builder: &'static dyn Builder| Method::new(recode, &format!("rebuild-{}", builder.name()), move |job| recode::rebuild(job, builder)).floor(floors::builder(builder.name()));
    let recoding = |name, engine: Engine| Method::new(kind::grammar::NAME, name, move |job| grammar::by_recoding(job, engine)).on_request().floor(floors::engine(engine));
    let policy = |policy: Policy| Method::new(edits, policy.name(), move |job| bwt::edit(job, policy));
    let tree_policy = |policy: Policy| Method::new(kind::tree_updates::NAME, policy.name(), move |job| tree::update(job, policy)).on_request();

    let mut methods = vec![
        Method::new(esa, Libsais.name(), |job| esa::in_reused_memory(job, &Libsais)),
        Method::new(esa, "libsais-new-memory", |job| esa::in_new_memory(job, &Libsais)).on_request(),
        by_factors("libsais-lyndon-lcp", Lyndon::new().with_grouping(Grouping::All)),
        by_factors(Lyndon::new().name(), Lyndon::new()),
        by_factors("lyndon-2-threads", Lyndon::new().with_threads(TWO)).threads(2),
        Method::new(esa, "lyndon-by-factor", esa::by_each_factor).on_request().slowness(2),
        by_blocks("bwt-disk-2-blocks", 2),
        by_blocks(BlockWise::new().name(), 8),
        by_blocks("bwt-disk-16-blocks", 16),
        Method::new(esa, "bwt-disk-by-factor", esa::by_a_block_for_each_factor).on_request().slowness(3),
        Method::new(kind::esa_growth::NAME, "prepend", esa::grow).on_request(),
        Method::new(kind::esa_growth::NAME, "append", esa::grow).on_request(),

        engine(Engine::Auto),
        engine(Engine::Blocked).on_request(),
        engine(Engine::Linked).slowness(4),
        engine(Engine::LinkedLiteral).on_request().slowness(8),
        Method::new(recode, "auto-with-selection", recode::choose_and_update).on_request(),
        rebuild(&Libsais),
        rebuild(&LarssonSadakane).on_request(),
        rebuild(&Dc3).on_request(),
        Method::new(recode, kind::recode::CHOOSER, recode::choose).on_request(),

        Method::new(kind::grammar::NAME, "grammar", grammar::in_rounds),
        Method::new(kind::grammar::NAME, "rebuild-and-scan", grammar::by_steps),
        Method::new(kind::grammar::NAME, "grammar-optimized", grammar::optimized).on_request().slowness(30).floor(floors::OPTIMIZED_GRAMMAR),
        recoding("recode-auto", Engine::Auto).slowness(3),
        recoding("recode-linked", Engine::Linked).slowness(30),

        policy(Policy::Auto),
        policy(Policy::Pure),
        Method::new(edits, "rebuild-libsais", bwt::rebuild_by_libsais),
        Method::new(edits, "rebuild-index", bwt::rebuild_index).on_request().slowness(2),
        Method::new(edits, "rebuild-dynamic", bwt::rebuild_by_insertion).on_request().slowness(6),
        Method::new(edits, kind::bwt_edits::SHORTENER, bwt::shorten).on_request(),

        Method::new(count, "fm-index", queries::in_fm_index),
        Method::new(locate, "fm-index", queries::in_fm_index),
        Method::new(count, "collection", queries::in_collection),
        Method::new(locate, "collection", queries::in_collection),
        Method::new(count, "collection-many", queries::in_collection_by_batches),
        Method::new(locate, "collection-many", queries::in_collection_by_batches),
        Method::new(count, "suffix-array", queries::in_suffix_array),
        Method::new(locate, "suffix-array", queries::in_suffix_array),

        Method::new(kind::lock_step::NAME, "fm-index", lock_step::update),
        Method::new(kind::lock_step::NAME, "rebuild-collection", lock_step::rebuild_collection),
        Method::new(kind::lock_step::NAME, "rebuild-suffix-array", lock_step::rebuild_suffix_array),

        Method::new(kind::whole_commands::NAME, "index", whole_commands::build_and_apply),
        Method::new(kind::search::FIND, "index", whole_commands::search),
        Method::new(kind::search::MATCH, "index", whole_commands::search),

        Method::new(kind::bwa::NAME, "update", |job| bwa::update(job, 1)),
        Method::new(kind::bwa::NAME, "update-2-threads", |job| bwa::update(job, 2)).threads(2),
        Method::new(kind::bwa::NAME, "index", |job| bwa::index(job, false)),
        Method::new(kind::bwa::NAME, "index-in-blocks", |job| bwa::index(job, true)),
        Method::new(kind::bwa::NAME, "rebuild-bwa", bwa::by_bwa),
        Method::new(kind::bwa::human::NAME, "index", bwa::at_human_scale),

        Method::new(kind::tree::NAME, "tree", |job| tree::query(job, None)),
        Method::new(kind::tree_build::NAME, "tree", tree::build_at_once),
        Method::new(kind::tree_build::NAME, "tree-in-blocks", tree::build_in_blocks).on_request().slowness(2),
        Method::new(kind::tree_build::NAME, "tree-by-suffixes", tree::build_by_suffixes).on_request().slowness(20),
        Method::new(kind::tree_updates::NAME, "tree", |job| tree::update(job, Policy::Pure)),
        tree_policy(Policy::Auto),
        tree_policy(Policy::Pure),
    ];
    for (name, rate) in OTHER_SAMPLE_RATES {
        methods.push(Method::new(kind::tree::NAME, name, move |job| tree::query(job, NonZeroU32::new(rate))).on_request());
    }
    let (variants, add, remove) = (kind::variants::NAME, kind::genome::ADD, kind::genome::REMOVE);
    let searches = [kind::genome_queries::COUNT, kind::genome_queries::LOCATE];
    for policy in [Policy::Auto, Policy::Pure, Policy::Merge, Policy::Rebuild] {
        let slowness = if matches!(policy, Policy::Pure | Policy::Rebuild) { 4 } else { 1 };
        methods.extend([
            Method::new(variants, policy.name(), move |job| collection::apply(job, policy)),
            Method::new(add, policy.name(), move |job| collection::add(job, policy)),
            Method::new(remove, policy.name(), move |job| collection::remove(job, policy)),
        ].map(|method| method.slowness(slowness)));
    }
    methods.extend([
        Method::new(variants, Policy::Patch.name(), |job| collection::apply(job, Policy::Patch)),
        Method::new(variants, "rebuild-libsais", collection::rebuild_changed),
        Method::new(add, "rebuild-libsais", collection::rebuild_genomes),
        Method::new(remove, "rebuild-libsais", collection::rebuild_genomes),
        Method::new(kind::genome::INDEX, "index-each", collection::index_apart),
        Method::new(variants, kind::variants::CONSENSUS, collection::consensus).on_request(),
    ]);
    for search in searches {
        methods.push(Method::new(search, "collection-many", collection::search_together));
        methods.push(Method::new(search, "index-each", collection::search_apart));
    }
    for workload in [variants, add, remove].into_iter().chain(searches) {
        methods.push(Method::new(workload, kind::collection::INDEXER, collection::save).on_request().reused());
    }
    // Every other builder of `suffixlab-builders` is a method without a line.
    for &builder in suffixlab_builders::all() {
        if methods.iter().all(|method| method.name != builder.name()) {
            let method = Method::new(esa, builder.name(), move |job| esa::in_new_memory(job, builder));
            methods.push(method.on_request().slowness(3).floor(floors::builder(builder.name())));
        }
    }
    methods
}

type Work = dyn Fn(&Request) -> Result<Reply, Failure> + Send + Sync;

pub(crate) struct Method {
    pub workload: &'static str,
    /// Its name in the `method` column.
    pub name: String,
    work: Box<Work>,
    /// Whether it joins only the jobs that ask for it.
    pub is_on_request: bool,
    /// Whether it is a helper whose output many jobs share, so that a run keeps it.
    pub is_reused: bool,
    pub threads: u64,
    /// The least bytes a symbol that it takes, if that is more than its workload's.
    pub floor: f64,
    /// About how many times its workload's usual effort it takes.
    pub slowness: usize,
}

impl Method {
    fn new(
        workload: &'static str,
        name: &str,
        work: impl Fn(&Request) -> Result<Reply, Failure> + Send + Sync + 'static,
    ) -> Self {
        let (name, work) = (name.into(), Box::new(work));
        Self {
            workload,
            name,
            work,
            is_on_request: false,
            is_reused: false,
            threads: 1,
            floor: 0.0,
            slowness: 1,
        }
    }

    fn on_request(self) -> Self {
        Self { is_on_request: true, ..self }
    }

    fn reused(self) -> Self {
        Self { is_reused: true, ..self }
    }

    fn threads(self, threads: u64) -> Self {
        Self { threads, ..self }
    }

    fn floor(self, floor: f64) -> Self {
        Self { floor, ..self }
    }

    fn slowness(self, slowness: usize) -> Self {
        Self { slowness, ..self }
    }

    /// Whether it builds the index again at every step.
    pub fn is_rebuild(&self) -> bool {
        self.name.starts_with("rebuild-")
    }
}

pub(crate) fn all() -> &'static [Method] {
    static ALL: LazyLock<Vec<Method>> = LazyLock::new(list);
    &ALL
}

pub(crate) fn find(workload: &str, name: &str) -> Option<&'static Method> {
    all().iter().find(|method| (method.workload, &*method.name) == (workload, name))
}

/// Does the job of `request`, in this process.
pub(crate) fn serve(request: &Request) -> Result<Reply, Failure> {
    let Request { workload, method, .. } = request;
    (find(workload, method).ok_or_else(|| format!("`{workload}` has no method `{method}`"))?.work)(
        request,
    )
}

/// The size of `index`, which is measured by dropping it.
fn size_of_index<T>(index: T) -> Option<u64> {
    crate::allocated_bytes(index).map(|bytes| bytes as u64)
}
