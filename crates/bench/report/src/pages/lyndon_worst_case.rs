//! Texts of very many factors, or of equal ones, at two lengths.

use suffixlab_records::Record;

use super::Page;
use super::builds::FACTOR_COLUMNS;
use crate::records::{Group, by_input};
use crate::table::{Column, by_method, jobs};

pub(super) const PAGE: Page = Page {
    experiment: "lyndon-worst-case",
    title: "Building by factors, on texts of very many factors or of equal ones",
    tables,
    lead: None,
    headline: None,
    plot: None,
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "Five texts are made from each file: the file itself, its first symbol repeated, its \
         symbols in descending order, the Fibonacci word, and four copies of its first quarter \
         rotated into a Lyndon word. Each is measured at the file's length and at a tenth of it. \
         Growth is the time at full length divided by the time at a tenth.\n",
    );
    let name = |shape: &Group| match &*shape.first().strategy {
        "" => ["the file".into()],
        name => [name.into()],
    };
    let columns: [Column; 3] = [
        ("CPU time (ms)", &|shape, method| shape.longest().seconds(method).times(1e3).show()),
        ("Over libsais", &|shape, method| shape.longest().over_libsais(method).show()),
        ("Growth", &|shape, method| {
            shape.longest().seconds(method).over(&shape.by_length()[0].seconds(method)).show()
        }),
    ];
    let of_whole = FACTOR_COLUMNS.map(|(title, show)| {
        (title, move |shape: &Group, method: &str| show(&shape.longest(), method))
    });
    let columns = Vec::from_iter(
        columns.into_iter().chain(of_whole.iter().map(|(title, show)| (*title, show as _))),
    );
    for input in by_input(records) {
        page += &input.longest().heading();
        page += &by_method(&["Text"], &jobs(input.by_edit(), name), &columns);
    }
    page
}
