//! Texts of very many factors, or of equal ones, at two lengths.

use suffixlab_records::Record;

use super::Page;
use crate::figure::grouped;
use crate::records::{FACTOR_COLUMNS, Group, by_input};
use crate::table::table;
use crate::text::escape;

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
    let row = |shape: &Group| {
        let lengths = shape.by_length();
        let (tenth, whole) = (&lengths[0], &lengths[lengths.len() - 1]);
        let name = Some(escape(&shape.first().strategy)).filter(|name| !name.is_empty());
        let growth = |method| whole.seconds(method).over(tenth.seconds(method));
        let figures = [
            whole.seconds("lyndon").times(1e3),
            whole.seconds("lyndon").over(whole.seconds("libsais")),
            growth("lyndon"),
            growth("libsais"),
        ];
        let names = [name.unwrap_or("the file".into()), grouped(whole.first().symbols)];
        [&names[..], &figures.map(|figure| figure.show()), &whole.factor_columns()].concat()
    };
    let header =
        ["Text", "Symbols", "lyndon (CPU ms)", "Over libsais", "Growth", "Growth of libsais"];
    for input in by_input(records) {
        let table = table([&header[..], &FACTOR_COLUMNS].concat(), input.by_edit().iter().map(row));
        page += &format!("\n## {}\n\n{table}", escape(&input.label()));
    }
    page
}
