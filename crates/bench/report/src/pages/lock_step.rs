//! Edits and searches in turn: how many searches make a rebuilt static index the faster choice?

use suffixlab_records::Record;

use super::Page;
use super::bwt_crossover::{block, by_block};
use crate::crossing::{Between, Crossing, Side};
use crate::figure::{ABSENT, Figure, grouped};
use crate::methods::{FM_INDEX, rebuilds_at_every_step};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input, group_by, methods};
use crate::table::{across_methods, jobs};
use crate::text::{counted, escape};

pub(super) const PAGE: Page = Page {
    experiment: "lock-step",
    title: "Edits and searches in lock step",
    tables,
    lead: None,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

fn is_at_front(record: &Record) -> bool {
    record.strategy == "front"
}

/// An input's jobs whose edits fall anywhere, from the fewest searches to the most.
pub(crate) fn series<'a>(input: &Group<'a>) -> Vec<Group<'a>> {
    input.only(|record| !is_at_front(record)).iter().flat_map(by_block).collect()
}

/// A job's searches, as in `1,000 patterns`.
pub(crate) fn label(cells: &Group) -> String {
    counted(block(cells.first()) as usize, "pattern")
}

fn static_indexes<'a>(cells: &Group<'a>) -> Vec<&'a str> {
    methods(cells.iter().filter(|record| rebuilds_at_every_step(record)))
}

/// The speedup of our index over the fastest static one of this job.
pub(crate) fn speedup(cells: &Group) -> Figure {
    let over = |method| cells.seconds(method).over(&cells.seconds(FM_INDEX));
    least(static_indexes(cells).into_iter().map(over), |speedup| speedup).unwrap_or(ABSENT)
}

/// The item with the least `figure`. One that has no value counts as the greatest.
fn least<T>(items: impl IntoIterator<Item = T>, figure: fn(&T) -> &Figure) -> Option<T> {
    let value = |item: &T| figure(item).value().unwrap_or(f64::INFINITY);
    items.into_iter().min_by(|a, b| value(a).total_cmp(&value(b)))
}

/// The break-even point of our index against each static one. Both times are linear in the searches.
fn crossings<'a>(input: &Group<'a>) -> Vec<(&'a str, Crossing)> {
    let crossing = |method: &'a str| {
        let lead = |cells: &Group| {
            let times = [method, FM_INDEX].map(|method| cells.seconds_each(method));
            (block(cells.first()), Figure::combine(&times.each_ref(), |each| each[0] - each[1]))
        };
        Some((method, Crossing::of(series(input).iter().map(lead), Between::Linear)?))
    };
    static_indexes(input).into_iter().filter_map(crossing).collect()
}

const UNIT: &str = "searches for each edit";

/// What our index does against the static one that overtakes it first, in words.
pub(crate) fn earliest_turn(input: &Group) -> Option<String> {
    let (_, crossing) = least(crossings(input), |(_, crossing)| &crossing.size)?;
    Some(format!("updating {}", crossing.outcome(UNIT)))
}

fn headline(records: &[Record]) -> String {
    let mut text = format!(
        "Each edit of one symbol is followed by searches, which count patterns of 20 symbols. A \
         static index must be rebuilt after each edit, but may then search faster than our \
         `{FM_INDEX}`. These are the break-even points, beyond which rebuilding is faster:\n\n"
    );
    for input in by_input(records) {
        let name = escape(&input.label());
        let symbols = counted(input.first().symbols as usize, "symbol");
        let outcome = |(method, crossing): &(&str, Crossing)| match crossing.side {
            Side::Within => format!("{} against {}", crossing.size.show(), escape(method)),
            Side::Below => format!("below the fewest searches against {}", escape(method)),
            Side::Above => {
                let most = grouped(crossing.size.value().unwrap_or_default() as u64);
                format!("none up to {most} against {}", escape(method))
            }
        };
        text += &match Vec::from_iter(crossings(&input).iter().map(outcome)).join("; ") {
            none if none.is_empty() => {
                format!("- On {name}, no update was timed beside a rebuild.\n")
            }
            all => format!("- On {name} ({symbols}), in {UNIT}: {all}.\n"),
        };
    }
    text
}

fn milliseconds(cells: &Group, method: &str) -> Figure {
    cells.seconds_each(method).times(1e3)
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + "\nA runner gets the next edit only when it has answered the searches after the last, and \
           every answer is checked. The tables have the total CPU milliseconds of one edit and its \
           searches. `rebuild-collection` builds our packed FM-index anew, and \
           `rebuild-suffix-array` sorts a plain suffix array with libsais. A break-even point is \
           interpolated between the measured numbers of searches, and is for edits that fall \
           anywhere. The edits at the front are there for indexes that can grow only at that end.\n";
    for input in by_input(records) {
        let places = group_by(input.iter(), |record| &record.strategy);
        let rows = jobs(places.iter().flat_map(by_block), |cells| {
            [cells.first().strategy.clone(), grouped(block(cells.first()) as u64)]
        });
        page += &input.heading();
        page += &across_methods(&["Edits", "Searches"], &rows, &input.methods(), milliseconds);
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let mut records = records.to_vec();
    records.sort_by_key(is_at_front);
    for record in records.iter_mut().filter(|record| is_at_front(record)) {
        record.input += ", edits at the front";
    }
    let axes = [UNIT, "total CPU time of an edit and its searches (ms)"];
    plot::lines(
        PAGE.title,
        axes.map(|title| Axis { title, scale: Scale::Log }),
        &records,
        block,
        milliseconds,
    )
}
