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
    headline: None,
    plot: None,
    has_speedups: false,
};

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "Each text is made from a file, at its length and at a tenth of it: the file itself, its first \
         letter repeated, its letters in descending order, the Fibonacci word, and its first quarter \
         as a Lyndon word four times. Growth is the time of the whole over that of the tenth.\n",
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
