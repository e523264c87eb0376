//! Building the suffix tree: time against memory.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure};
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, group_by, methods};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "tree-memory",
    title: "Building the suffix tree: time against memory",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: false,
};

/// The peaks of two like processes differ by up to half of this, so less is not a measurement.
const LEAST_BYTES: f64 = 1e6;

/// One method's build of a whole input, under one bound on memory or none.
pub(crate) struct Build<'a> {
    pub cell: Group<'a>,
    /// The peak of a process that builds on a tiny prefix.
    idle_bytes: Figure,
}

impl Build<'_> {
    pub fn method(&self) -> &str {
        &self.cell.first().method
    }

    /// The method, and its bound.
    pub fn name(&self) -> String {
        match self.cell.first().block {
            Some(bytes) => format!("{}, {bytes} bytes a symbol", self.method()),
            None => self.method().into(),
        }
    }

    fn nanoseconds_per_symbol(&self) -> Figure {
        self.cell.per_symbol(self.cell.seconds(self.method())).times(1e9)
    }

    /// The peak, less what the process takes by itself.
    fn own_bytes(&self) -> Figure {
        let peak = self.cell.peak_bytes(self.method());
        match Figure::combine(&[&peak, &self.idle_bytes], |bytes| bytes[0] - bytes[1]) {
            own if own.value().is_some_and(|bytes| bytes < LEAST_BYTES) => {
                Figure::Missing("too small")
            }
            own => own,
        }
    }

    /// That peak over the size of the finished tree and the text, which the process has to read.
    pub fn times_tree_and_text(&self) -> Figure {
        let size = |record: &Record| Some((record.index_bytes? + record.symbols) as f64);
        self.own_bytes().over(&self.cell.figure(self.method(), size))
    }
}

/// The builds of the whole of `input`.
pub(crate) fn builds<'a>(input: &Group<'a>) -> Vec<Build<'a>> {
    let lengths = input.by_length();
    let tiny = lengths.first().filter(|_| lengths.len() > 1);
    let build = |cell: Group<'a>| {
        // A build in blocks is done by the same program as our other builds.
        let program =
            if cell.first().block.is_some() { crate::methods::TREE } else { &cell.first().method };
        Build { idle_bytes: tiny.map_or(ABSENT, |tiny| tiny.peak_bytes(program)), cell }
    };
    let mut cells = group_by(input.longest().iter(), |record| (record.block, &record.method));
    cells.sort_by_key(|cell| cell.first().block);
    cells.into_iter().map(build).collect()
}

fn headline(records: &[Record]) -> String {
    let row = |build: &Build| {
        vec![
            escape(&build.cell.label()),
            escape(&build.name()),
            build.nanoseconds_per_symbol().show(),
            build.cell.peak_bytes(build.method()).times(1e-6).show(),
            build.cell.per_symbol(build.own_bytes()).show(),
            build.times_tree_and_text().show(),
        ]
    };
    let titles =
        ["File", "Method", "ns a symbol", "Peak (MB)", "Bytes a symbol", "Times tree and text"];
    let builds = Vec::from_iter(by_input(records).iter().flat_map(builds));
    format!(
        "CPU time and peak resident size of building a suffix tree. The last two columns leave out \
         the memory that the process needs with almost no text:\n\n{}",
        table(titles.map(String::from), builds.iter().map(row))
    )
}

fn tables(records: &[Record]) -> String {
    format!(
        "{}\n`tree` is our fastest build. `tree-in-blocks` is the build under `--memory`, shown \
         with the memory that it was allowed; `n/a` means that this was too little. \
         `tree-by-suffixes` is the paper's build: it inserts the text into an empty tree. The \
         memory that is left out is the peak of a build on the first 1,000 symbols, and `too small` \
         means that the two peaks cannot be told apart. sdsl-lite \
         keeps its arrays in files while it builds, and those are not counted.\n",
        headline(records)
    )
}

fn plot(records: &[Record]) -> Svg {
    // Each build is drawn as a method, with its own peak.
    let mut drawn = Vec::new();
    for build in by_input(records).iter().flat_map(builds) {
        drawn.extend(build.cell.iter().cloned().map(|mut record| {
            record.method = build.name();
            record.peak_bytes = build.own_bytes().value().map(|bytes| bytes as u64);
            record
        }));
    }
    let (inputs, methods) = (by_input(&drawn), methods(&drawn));
    let panels = [
        DotPanel::new("Time", "ns a symbol", &inputs, &methods, |input, method| {
            input.per_symbol(input.seconds(method)).times(1e9)
        }),
        DotPanel::new("Peak memory", "bytes a symbol", &inputs, &methods, |input, method| {
            input.per_symbol(input.peak_bytes(method))
        }),
    ];
    plot::dots(PAGE.title, &Vec::from_iter(inputs.iter().map(Group::label)), &methods, &panels)
}
