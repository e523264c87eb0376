//! Grouping records, and the figures of a group.

use suffixlab_records::Record;

use crate::figure::{Figure, grouped};

/// Records that share something, in the order of the file. Never empty.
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

    /// The records of the longest text.
    pub fn longest(&self) -> Group<'a> {
        self.by_length().pop().expect("a group has a record")
    }

    /// The records that are `wanted`, if there are any.
    pub fn only(&self, wanted: impl Fn(&Record) -> bool) -> Option<Group<'a>> {
        group_by(self.iter().filter(|record| wanted(record)), |_| ()).pop()
    }

    /// The distinct values of a column, with commas between them.
    pub fn list(&self, column: impl Fn(&'a Record) -> &'a str) -> String {
        distinct(self.iter(), column).join(", ")
    }

    /// Whether `auto` chose to rebuild at more than half of its steps, if it was measured.
    pub fn is_mostly_rebuilt(&self) -> Option<bool> {
        let share = self.figure("auto", |record| per_step(record, record.rebuilds? as f64));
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

    /// The name under which a paper may have figures for this input.
    pub fn published_name(&self) -> Option<&'a str> {
        (self.first().origin == "published").then_some(&self.first().input)
    }

    pub fn figure(&self, method: &str, column: impl Fn(&Record) -> Option<f64>) -> Figure {
        Figure::mean(self.iter().filter(|record| record.method == method), column)
    }

    /// A figure that depends on the machine.
    pub fn time(&self, method: &str, column: impl Fn(&Record) -> Option<f64>) -> Figure {
        self.figure(method, column).timed_on(self.iter().filter(|record| record.method == method))
    }

    pub fn seconds(&self, method: &str) -> Figure {
        self.time(method, |record| record.cpu_seconds)
    }

    pub fn wall_seconds(&self, method: &str) -> Figure {
        self.time(method, |record| record.wall_seconds)
    }

    /// A column of whole numbers, shown in full.
    pub fn count(&self, method: &str, column: fn(&Record) -> Option<u64>) -> String {
        let count = self.iter().filter(|record| record.method == method).find_map(column);
        count.map_or("-".into(), grouped)
    }

    /// The [`FACTOR_COLUMNS`] of the Lyndon builder.
    pub fn factor_columns(&self) -> [String; 3] {
        self.factor_columns_of("lyndon")
    }

    pub fn factor_columns_of(&self, method: &str) -> [String; 3] {
        let largest = self.figure(method, |record| Some(100.0 * record.largest_factor? as f64));
        let share =
            self.per_symbol(largest).value().map_or("-".into(), |share| format!("{share:.1}"));
        [self.count(method, |r| r.factors), self.count(method, |r| r.merges), share]
    }

    /// The time of one step.
    pub fn seconds_each(&self, method: &str) -> Figure {
        self.time(method, |record| per_step(record, record.cpu_seconds?))
    }

    /// How many times faster a step of `method` is than a rebuild by libsais.
    pub fn speedup(&self, method: &str) -> Figure {
        self.seconds_each("rebuild-libsais").over(self.seconds_each(method))
    }

    /// The rows that one edit reordered.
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
        figure.over(Figure::exact(self.first().symbols as f64))
    }
}

fn per_step(record: &Record, total: f64) -> Option<f64> {
    Some(total / record.steps.filter(|&steps| steps > 0)? as f64)
}

/// What stands beside each time of the Lyndon builder: a text of one large factor is easy for it.
pub(crate) const FACTOR_COLUMNS: [&str; 3] = ["Factors", "Merges", "Largest factor (%)"];
