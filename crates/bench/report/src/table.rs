//! Markdown tables, padded so that they also read well in a terminal.
//!
//! Most tables take their methods from the results, so a new method needs no change to a page.

use crate::figure::Figure;
use crate::records::Group;
use crate::text::escape;

/// The cells of one job, and the words that name it at the start of its rows.
pub(crate) type Job<'a> = (Vec<String>, Group<'a>);

/// A column's title, and what it shows for a method on a job.
pub(crate) type Column<'a> = (&'a str, &'a dyn Fn(&Group, &str) -> String);

/// A row for each job, and a column for each of `methods`. `titles` head the jobs' names.
pub(crate) fn across_methods(
    titles: &[&str],
    jobs: &[Job],
    methods: &[&str],
    figure: impl Fn(&Group, &str) -> Figure,
) -> String {
    let row = |(names, cells): &Job| {
        let figures = methods.iter().map(|method| figure(cells, method).show());
        names.iter().map(|name| escape(name)).chain(figures).collect()
    };
    table(titles.iter().chain(methods).map(|title| escape(title)), jobs.iter().map(row))
}

/// A row for each of `methods`, and a column for each job.
pub(crate) fn across_jobs<'a>(
    jobs: &[Job],
    methods: impl IntoIterator<Item = &'a str>,
    figure: impl Fn(&Group, &str) -> Figure,
) -> String {
    let row = |method| {
        let figures = jobs.iter().map(|(_, cells)| figure(cells, method).show());
        [escape(method)].into_iter().chain(figures).collect()
    };
    let names = jobs.iter().map(|(names, _)| escape(&names.join(", ")));
    table(["Method".into()].into_iter().chain(names), methods.into_iter().map(row))
}

/// A row for each method of each job.
pub(crate) fn by_method(titles: &[&str], jobs: &[Job], columns: &[Column]) -> String {
    by_some_methods(titles, jobs, |_| true, columns)
}

/// A row for each method of each job that `is_shown`.
pub(crate) fn by_some_methods(
    titles: &[&str],
    jobs: &[Job],
    is_shown: fn(&str) -> bool,
    columns: &[Column],
) -> String {
    let rows = |(names, cells): &Job| {
        let row = |method: &str| {
            let names = names.iter().map(String::as_str).chain([method]).map(escape);
            Vec::from_iter(names.chain(columns.iter().map(|(_, show)| show(cells, method))))
        };
        Vec::from_iter(cells.methods().into_iter().filter(|method| is_shown(method)).map(row))
    };
    let header = titles.iter().chain(&["Method"]).chain(columns.iter().map(|(title, _)| title));
    table(header, jobs.iter().flat_map(rows))
}

/// Each of `groups` as a job, under the names that `names` gives it.
pub(crate) fn jobs<'a, const N: usize>(
    groups: impl IntoIterator<Item = Group<'a>>,
    names: impl Fn(&Group) -> [String; N],
) -> Vec<Job<'a>> {
    groups.into_iter().map(|group| (names(&group).into(), group)).collect()
}

/// A table whose first column is text, and whose others are aligned right.
pub(crate) fn table<H: ToString>(
    header: impl IntoIterator<Item = H>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let header: Vec<String> = header.into_iter().map(|title| title.to_string()).collect();
    let columns = header.len();
    let mut lines: Vec<Vec<String>> = [header].into_iter().chain(rows).collect();
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..columns).map(width).collect();
    let rule = |(column, &width): (usize, &usize)| {
        "-".repeat(width - 1) + if column == 0 { "-" } else { ":" }
    };
    lines.insert(1, widths.iter().enumerate().map(rule).collect());

    let mut text = String::new();
    for line in lines {
        for (column, (cell, &width)) in line.iter().zip(&widths).enumerate() {
            text += &if column == 0 {
                format!("| {cell:<width$} ")
            } else {
                format!("| {cell:>width$} ")
            };
        }
        text += "|\n";
    }
    text
}
