//! The section that answers "update or rebuild?" for each kind of change.

use maud::{Markup, html};

use super::markdown;
use crate::answer::{Answer, Choice, InputCases, MARGIN, answers};
use crate::figure::span;
use crate::results::Results;
use crate::text::{counted, printable};

pub(super) fn section(results: &Results) -> Markup {
    let answers = answers(results);
    if answers.is_empty() {
        return html! { p { "These results have no update that was timed beside its rebuild." } };
    }
    let meaning =
        |Answer { change, .. }: &Answer| format!("- **{}**: {}\n", change.name, change.meaning);
    html! {
        div.scroll tabindex="0" { table.cards.answers {
            thead { tr { th { "The change" } th { "Answer" } th { "Speedup of updating" } th { "Where it turns" } } }
            tbody { @for answer in &answers { (row(answer)) "\n" } }
        } }
        p {
            "A speedup says how many times as fast updating is as rebuilding. A range runs from the \
             worst case to the best. Each speedup is the median of the rounds, and the tables below \
             give its 95% interval. ≈ marks an estimate."
        }
        details.more {
            summary { "The answer for each input" }
            div.scroll tabindex="0" { table.cards.inputs {
                thead { tr { th { "Input" } th { "Answer" } th { "The change" } th { "Speedup of updating" } } }
                tbody { @for answer in &answers { @for input in &answer.inputs {
                    (row_of_input(answer.change.name, input)) "\n"
                } } }
            } }
        }
        details.more {
            summary { "How the answers are reached" }
            div.notes {
                p {
                    "A case is one update, timed against its rebuild. One of the two wins the case if \
                     the interval of the speedup excludes 1. If there is no interval, it must be more \
                     than " (MARGIN) " times as fast. The answer is whichever of the two wins some \
                     cases and is behind in none. It is " em { "either" } " if neither wins any, and \
                     otherwise it " em { "depends" } "."
                }
                (markdown(&String::from_iter(answers.iter().map(meaning))))
                @if !results.of("grammar-inference").is_empty() {
                    p {
                        "Inferring a grammar has no row, because it updates no index: it takes many \
                         rules from each search of the text."
                    }
                }
            }
        }
    }
}

fn row(answer: &Answer) -> Markup {
    html! {
        tr {
            th scope="row" { (answer.change.name) }
            td.verdict { (badge(answer.choice())) }
            td data-label="Speedup" { div {
                @if let Some(range) = answer.range() { span.span { (range) "×" } }
                @if let Some(range) = answer.range_of_whole_job() { small { (range) } }
            } }
            td data-label="Where it turns" { div { (printable(&answer.turn())) } }
        }
    }
}

/// It names the cases that have no figure.
fn row_of_input(change: &str, InputCases { input, symbols, cases, .. }: &InputCases) -> Markup {
    html! {
        tr {
            th scope="row" { span.name { (printable(input)) } small { (counted(*symbols as usize, "symbol")) } }
            td.verdict { (badge(Choice::of(cases.iter()))) }
            td data-label="The change" { div { (change) } }
            td data-label="Speedup" { div {
                @if let Some(span) = span(cases.iter().map(|case| &case.speedup)) { span.span { (span) "×" } }
                @if let Some(span) = span(cases.iter().map(|case| &case.whole_job)) {
                    small { (span) "× for the whole job" }
                }
                @if cases.iter().any(|case| case.fell_back) { small { "auto chose to rebuild" } }
                @for gap in cases.iter().filter(|case| case.choice == Choice::NotMeasured) {
                    small { (printable(&gap.name)) ": " (gap.speedup.show()) }
                }
            } }
        }
    }
}

fn badge(choice: Choice) -> Markup {
    let tone = match choice {
        Choice::Update => "yes",
        Choice::Rebuild => "no",
        Choice::Depends | Choice::Either => "mixed",
        Choice::NotMeasured => "unknown",
    };
    super::badge(choice.word(), tone)
}
