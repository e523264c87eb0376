//! The section that has each experiment's plot and tables.

use maud::{Markup, PreEscaped, html};

use super::markdown;
use crate::drawn::Drawn;
use crate::notes::ESTIMATE_NOTE;
use crate::results::Results;
use crate::text::printable;
use crate::{pages, plot};

pub(super) fn section(results: &Results, drawn: &[Drawn]) -> Markup {
    let runs = || results.inner_runs().map(|(_, run)| run).chain([results]);
    let all = pages::ALL.iter().map(|page| page.experiment);
    let absent = Vec::from_iter(all.filter(|name| runs().all(|run| run.of(name).is_empty())));
    html! {
        ul.contents {
            @for Drawn { page, .. } in drawn { li { a href={ "#" (page.experiment) } { (page.title) } } }
        }
        @for (folder, run) in results.inner_runs() { (inner_run(folder, run)) }
        @if !absent.is_empty() { p.notes { "Not run: " (absent.join(", ")) "." } }
        @for drawn in drawn { (experiment(drawn)) "\n" }
    }
}

/// A link to the page of the `run` that is kept in `folder`.
fn inner_run(folder: &str, run: &Results) -> Markup {
    let experiments = Vec::from_iter(run.pages().map(|(page, _)| page.experiment));
    // These three have a meaning of their own in a link.
    let link = folder.replace('%', "%25").replace('#', "%23").replace('?', "%3F");
    html! {
        p.notes {
            "The run " a href={ "./" (link) "/results/index.html" } { (printable(folder)) }
            " has its own page, with " (experiments.join(", ")) "."
        }
    }
}

fn experiment(drawn: &Drawn) -> Markup {
    let (name, title) = (drawn.page.experiment, drawn.page.title);
    html! {
        article id=(name) {
            h3 { (title) }
            p.files {
                code { (name) } " "
                a href={ (name) ".csv" } { "CSV" } " "
                a href={ (name) ".md" } { "Markdown" } " "
                @if drawn.page.has_speedups { a href={ (name) ".tex" } { "LaTeX" } " " }
                @if drawn.svg.is_some() { a href={ "../plots/" (name) ".svg" } { "SVG" } }
            }
            (markdown(&drawn.lead.replace(ESTIMATE_NOTE, "")))
            @if let Some(svg) = &drawn.svg {
                // Below two thirds of its size a plot's labels cannot be read, so it scrolls instead.
                @let width = plot::size(svg).map_or(0, |[width, _]| width);
                figure.scroll tabindex="0" role="img" aria-label=(title) {
                    div style={ "min-width:" (width * 2 / 3) "px;max-width:" (width) "px" } { (PreEscaped(svg)) }
                }
            }
            @if let Some(headline) = &drawn.headline {
                // The notes below say it too.
                (markdown(&headline.replace(ESTIMATE_NOTE, "")))
                details.more { summary { "The full tables" } (markdown(drawn.details())) }
            } @else {
                (markdown(drawn.details()))
            }
            div.notes { (markdown(&drawn.notes)) }
        }
    }
}
