//! Grouping results, and the figures of a group.

use suffixlab_records::Record;

use crate::figure::{Figure, grouped};
use crate::methods::{AUTO, LIBSAIS, REBUILD, is_rebuild};
use crate::text::escape;

/// Records that share something, in the order of the file. Never empty.
///
/// A cell is there with a result for each of its rounds, or with its summary if they are not known.
#[derive(Clone)]
pub(crate) struct Group<'a>(Vec<&'a Record>);

/// Groups `records` by `key`, in the order in which the keys first appear.
pub(crate) fn group_by<'a, K: PartialEq>(
    records: impl IntoIterator<Item = &'a Record>,
    key: impl Fn(&'a Record) -> K,
) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = Vec::new();
    for record in records {
        match groups.iter_mut().find(|group| key(group.first()) == key(record)) {
            Some(group) => group.0.push(record),
            None => groups.push(Group(vec![record])),
        }
    }
    groups
}

pub(crate) fn by_input<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Group<'a>> {
    group_by(records, |record| (&record.input, &record.input_sha256))
}

/// The distinct values of a column, in the order in which they first appear.
pub(crate) fn distinct<'a>(
    records: impl IntoIterator<Item = &'a Record>,
    column: impl Fn(&'a Record) -> &'a str,
) -> Vec<&'a str> {
    group_by(records, &column).iter().map(|group| column(group.first())).collect()
}

/// The methods of `records`, in the order in which they first appear.
pub(crate) fn methods<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<&'a str> {
    distinct(records, |record| &record.method)
}

/// The methods of `records` but for the baselines that rebuild.
pub(crate) fn updaters<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<&'a str> {
    methods(records.into_iter().filter(|record| !is_rebuild(&record.method)))
}

impl<'a> Group<'a> {
    pub fn first(&self) -> &'a Record {
        self.0[0]
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a Record> + '_ {
        self.0.iter().copied()
    }

    /// The groups of each length of text, shortest first.
    pub fn by_length(&self) -> Vec<Group<'a>> {
        let mut groups = group_by(self.iter(), |record| record.symbols);
        groups.sort_by_key(|group| group.first().symbols);
        groups
    }

    /// The results of the longest text.
    pub fn longest(&self) -> Group<'a> {
        self.by_length().pop().expect("a group has a record")
    }

    /// The results that are `wanted`, if there are any.
    pub fn only(&self, wanted: impl Fn(&Record) -> bool) -> Option<Group<'a>> {
        group_by(self.iter().filter(|record| wanted(record)), |_| ()).pop()
    }

    /// The distinct values of a column, with commas between them.
    pub fn list(&self, column: impl Fn(&'a Record) -> &'a str) -> String {
        distinct(self.iter(), column).join(", ")
    }

    /// The methods that there are.
    pub fn methods(&self) -> Vec<&'a str> {
        methods(self.iter())
    }

    /// Whether `auto` chose to rebuild at more than half of its steps, if it was measured.
    pub fn is_mostly_rebuilt(&self) -> Option<bool> {
        let share = self.figure(AUTO, |record| per_step(record, record.rebuilds? as f64));
        Some(share.value()? > 0.5)
    }

    /// The input's name, with a word on what it is unless it is the published file or the user's.
    pub fn label(&self) -> String {
        let Record { input, origin, .. } = self.first();
        match origin.as_str() {
            "stand-in" | "generated" if !input.starts_with(origin) => format!("{input} ({origin})"),
            _ => input.clone(),
        }
    }

    /// A heading for the tables of one input at one length.
    pub fn heading(&self) -> String {
        format!("\n## {}, {} symbols\n\n", escape(&self.label()), grouped(self.first().symbols))
    }

    /// The name under which a paper may have figures for this input.
    pub fn published_name(&self) -> Option<&'a str> {
        (self.first().origin == "published").then_some(&self.first().input)
    }

    /// Whether the input is the catalogue's file that is joined to itself.
    pub fn is_doubled(&self) -> bool {
        self.first().input.starts_with("doubled") && self.first().origin == "generated"
    }

    pub fn figure(&self, method: &str, column: impl Fn(&Record) -> Option<f64>) -> Figure {
        Figure::of(self.iter().filter(|record| record.method == method), column)
    }

    /// A figure that depends on the machine.
    pub fn time(&self, method: &str, column: impl Fn(&Record) -> Option<f64>) -> Figure {
        self.figure(method, column).timed_on(self.iter().filter(|record| record.method == method))
    }

    pub fn seconds(&self, method: &str) -> Figure {
        self.time(method, |record| record.cpu_seconds)
    }

    pub fn wall_seconds(&self, method: &str) -> Figure {
        // A runner on one thread need not give its wall time.
        let on_one_thread =
            |record: &Record| record.cpu_seconds.filter(|_| record.threads == Some(1));
        self.time(method, |record| record.wall_seconds.or(on_one_thread(record)))
    }

    /// A column of whole numbers, shown in full. It is that of the first round.
    pub fn count(&self, method: &str, column: fn(&Record) -> Option<u64>) -> String {
        let count = self.iter().filter(|record| record.method == method).find_map(column);
        count.map_or("-".into(), grouped)
    }

    /// The CPU time of `method` over that of one libsais build.
    pub fn over_libsais(&self, method: &str) -> Figure {
        self.seconds(method).over(&self.seconds(LIBSAIS))
    }

    /// The time of one step.
    pub fn seconds_each(&self, method: &str) -> Figure {
        self.time(method, |record| per_step(record, record.cpu_seconds?))
    }

    /// How many times faster a step of `method` is than a rebuild by libsais.
    pub fn speedup(&self, method: &str) -> Figure {
        self.seconds_each(REBUILD).over(&self.seconds_each(method))
    }

    /// The rows that one edit or step moved.
    pub fn reordered_each(&self, method: &str) -> Figure {
        self.figure(method, |record| per_step(record, record.reordered? as f64))
    }

    pub fn bits_per_symbol(&self, method: &str) -> Figure {
        self.figure(method, |record| {
            Some(8.0 * record.index_bytes? as f64 / record.symbols_left.filter(|&n| n > 0)? as f64)
        })
    }

    /// The groups of each kind and size of edit, or of each shape of text.
    pub fn by_edit(&self) -> Vec<Group<'a>> {
        group_by(self.iter(), |record| (&record.strategy, record.block))
    }

    /// The kind and size of edit, as in `insert 500`.
    pub fn edit_label(&self) -> String {
        format!("{} {}", self.first().strategy, grouped(self.first().block.unwrap_or(0)))
    }

    pub fn peak_bytes(&self, method: &str) -> Figure {
        self.figure(method, |record| Some(record.peak_bytes? as f64))
    }

    /// `figure` over the text's length.
    pub fn per_symbol(&self, figure: Figure) -> Figure {
        figure.over(&Figure::exact(self.first().symbols as f64))
    }
}

pub(crate) fn per_step(record: &Record, total: f64) -> Option<f64> {
    Some(total / record.steps.filter(|&steps| steps > 0)? as f64)
}
