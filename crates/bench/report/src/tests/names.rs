//! A name from a record stays text in every format, whatever it holds.

use super::common::{Run, assert_holds, own};
use crate::Comparison;
use pulldown_cmark::{Event, Options, Parser, Tag};

const EXPERIMENTS: [&str; 26] = [
    "bwa-update",
    "bwa-human",
    "genome-search",
    "lock-step",
    "recode-worst-case",
    "query-time",
    "variant-speedup",
    "genome-scaling",
    "recode-speedup",
    "recode-scaling",
    "recode-memory",
    "grammar-inference",
    "bwt-speedup",
    "bwt-rows",
    "bwt-scaling",
    "bwt-crossover",
    "bwt-worst-case",
    "lyndon-sizes",
    "lyndon-factors",
    "lyndon-worst-case",
    "lyndon-growth",
    "tree-delta",
    "tree-policy",
    "tree-memory",
    "construction",
    "corpus-stats",
];

/// Each name, and how it is shown. All are short enough to be whole in a plot.
const NAMES: [(&str, &str); 4] = [
    ("</text><q x=\"'\">&amp;]]><!--", "</text><q x=\"'\">&amp;]]><!--"),
    ("1. *a*_b_`c`~~d~~![e](f)$g$\\|h #", "1. *a*_b_`c`~~d~~![e](f)$g$\\|h #"),
    ("a\n\n# b\r\0\u{1b}\u{202e}\u{ffff}c", "a  # b     c"),
    ("\\input{x}%^^M&字é", "\\input{x}%^^M&字é"),
];

/// Every experiment, with `name` as the input and in each other column of free text.
fn drawn(name: &str) -> Run {
    let records = ["auto", "rebuild-libsais", "tree", "linked"].map(|method| {
        own(name, method, 1.0, |r| {
            (r.cpu, r.commit, r.operation) = (name.into(), name.into(), "build".into());
            if method == "linked" {
                super::common::time_out(r);
                (r.reason, r.strategy, r.method) = (name.into(), name.into(), name.into());
            }
        })
    });
    Run::drawn(&EXPERIMENTS.map(|experiment| (experiment, &records[..])))
}

/// The text of a page, and its elements in order. Links and the like would be among those.
fn read_markdown(page: &str) -> (String, Vec<String>) {
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH;
    let (mut text, mut elements) = (String::new(), Vec::new());
    for event in Parser::new_ext(page, options) {
        match event {
            Event::Text(piece) => text += &piece,
            Event::Start(Tag::Table(_)) | Event::End(_) => {}
            other => elements.push(format!("{other:?}")),
        }
    }
    (text, elements)
}

#[test]
fn markdown_shows_the_name_and_has_the_elements_that_a_plain_name_gives() {
    let pages = |name| {
        let run = drawn(name);
        let files = EXPERIMENTS.iter().chain(&["README"]);
        let pages = files.map(|file| run.read(&format!("results/{file}.md")));
        let comparison = Comparison::read(run.path(), run.path()).unwrap().to_string();
        Vec::from_iter(pages.chain([comparison]).map(|page| read_markdown(&page)))
    };
    let plain = pages("NAME");
    for (name, shown) in NAMES {
        for ((text, elements), (plain_text, plain_elements)) in pages(name).iter().zip(&plain) {
            assert_eq!(elements, plain_elements, "{name}");
            assert_holds(text, shown);
            assert_eq!(*text, plain_text.replace("NAME", shown));
        }
    }
}

#[test]
fn the_page_has_the_tags_that_a_plain_name_gives() {
    let tags = |name| {
        let page = drawn(name).read("results/index.html");
        let tag = |rest: &str| rest.split([' ', '>']).next().unwrap().to_string();
        (Vec::from_iter(page.split('<').map(tag)), page)
    };
    let plain = tags("NAME").0;
    for (name, shown) in NAMES {
        let (found, page) = tags(name);
        assert!(found == plain, "{name}");
        let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
        let escaped = entities.iter().fold(shown.to_string(), |text, (a, b)| text.replace(a, b));
        assert_holds(&page, &format!("<span class=\"name\">{escaped}</span>"));
    }
}

#[test]
fn a_plot_is_well_formed_and_shows_the_name() {
    for (name, shown) in NAMES {
        let run = drawn(name);
        let plots = EXPERIMENTS.map(|experiment| run.read(&format!("plots/{experiment}.svg")));
        assert_eq!(plots.iter().filter(|svg| !svg.is_empty()).count(), 19);
        for svg in plots.iter().filter(|svg| !svg.is_empty()) {
            let document = roxmltree::Document::parse(svg).unwrap();
            let mut texts = document.descendants().filter_map(|node| node.text());
            assert!(texts.any(|text| text.trim().starts_with(shown)), "{svg}");
        }
    }
}

#[test]
fn latex_gets_no_command_comment_or_column_from_a_name() {
    let latex = |name| drawn(name).read("results/bwt-speedup.tex");
    let escaped = r"\textbackslash{}input\{x\}\%\textasciicircum{}\textasciicircum{}M\&{[}U+5B57]é";
    let found = latex(NAMES[3].0);
    assert_eq!(found, latex("@").replace('@', escaped));
    assert_holds(&found, &format!("\n{escaped} & "));
    assert_holds(&latex("[*--#_$~"), r"{[}{*}-{}-\#\_\$\textasciitilde{} & ");
}

#[test]
fn a_bare_address_is_no_link_on_github() {
    let page = drawn("www.a.test http://b.test").read("results/corpus-stats.md");
    assert_holds(&page, r"| www\.a.test http\://b.test |");
}
