//! The report page: one file with no script, which loads nothing else. Each section is one file.

mod answers;
mod claims;
mod figures;
mod provenance;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};

use crate::doubts::impossible_times;
use crate::drawn::Drawn;
use crate::notes::mixed_machines;
use crate::results::Results;
use crate::text::{parse, printable};

pub(crate) fn page(results: &Results, drawn: &[Drawn]) -> String {
    let sections = [
        ("answer", "The answer", answers::section(results)),
        ("claims", "The papers' claims", claims::section(results)),
        ("figures", "Figures and tables", figures::section(results, drawn)),
        ("machines", "Machines", provenance::machines(results)),
        ("estimates", "Estimates and stand-ins", provenance::estimates(results)),
    ];
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { "Update or rebuild? A suffixlab report" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    h1 { "Update or rebuild?" }
                    p { "When a text changes, is it faster to update its index or to build it again?" }
                    nav { @for (id, title, _) in &sections { a href={ "#" (id) } { (title) } " " } }
                    @if results.records().any(|record| record.profile == "quick") {
                        p.warning {
                            "This report has results of the quick profile. That profile uses short \
                             texts and only shows that everything works, so draw no conclusion \
                             from them."
                        }
                    }
                    @if let Some(warning) = mixed_machines(results.records()) { p.warning { (warning) } }
                    @for warning in impossible_times(results.pages().flat_map(|(_, rounds)| rounds)) {
                        p.warning { (printable(&warning)) }
                    }
                }
                main {
                    @for (id, title, body) in &sections {
                        section id=(id) { h2 { (title) } (body) } "\n"
                    }
                }
            }
        }
    };
    page.into_string() + "\n"
}

/// A page's Markdown, with its headings under the experiment's, and each table in a box that scrolls.
fn markdown(source: &str) -> Markup {
    let events = parse(source).flat_map(|event| match event {
        Event::Start(Tag::Table(_)) => {
            vec![Event::Html(r#"<div class="scroll" tabindex="0">"#.into()), event]
        }
        Event::End(TagEnd::Table) => vec![event, Event::Html("</div>".into())],
        Event::Start(Tag::Heading { id, classes, attrs, .. }) => {
            vec![Event::Start(Tag::Heading { level: HeadingLevel::H4, id, classes, attrs })]
        }
        Event::End(TagEnd::Heading(_)) => vec![Event::End(TagEnd::Heading(HeadingLevel::H4))],
        // No page writes HTML, so any that is there came from a result.
        Event::Html(text) | Event::InlineHtml(text) => vec![Event::Text(text)],
        _ => vec![event],
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    // The style sheet aligns the cells, so each need not say so.
    PreEscaped(html.replace(r#" style="text-align: right">"#, ">"))
}

/// A verdict in a word, on a colour that goes by `tone`.
fn badge(word: &str, tone: &str) -> Markup {
    html! { strong.badge.(tone) { (word) } }
}
