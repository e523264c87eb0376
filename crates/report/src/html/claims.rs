//! The section that says which of the papers' claims held.

use maud::{Markup, html};

use super::markdown;
use crate::claims::{Claim, PAPERS, Trial, Verdict};
use crate::figure::{ABSENT, span};
use crate::results::Results;
use crate::text::{counted, printable};

pub(super) fn section(results: &Results) -> Markup {
    let claims = PAPERS.iter().flat_map(|paper| paper.claims);
    let verdicts = Vec::from_iter(claims.map(|claim| Verdict::of(&claim.trials(results))));
    html! {
        p.tally {
            @for verdict in Verdict::ALL {
                @let count = verdicts.iter().filter(|&&other| other == verdict).count();
                @if count > 0 { span { (badge(verdict)) " " (counted(count, "claim")) } " " }
            }
        }
        p {
            "Each verdict is computed from this run's records, by the rule under the claim. It held \
             if every case passes, and in part if some do. The papers' figures are for their own \
             files, machines and builders."
            @if results.records().any(|record| record.origin == "user") {
                " On your own files, a verdict says whether the claim carries over to them."
            }
        }
        @for paper in PAPERS {
            h3 { (paper.name) }
            (markdown(paper.caveat))
            div.scroll tabindex="0" { table.cards.claims {
                thead { tr { th { "Claim, and our rule" } th { "Verdict" } th { "The paper" } th { "Here" } } }
                tbody { @for claim in paper.claims { (row(claim, results)) "\n" } }
            } }
        }
    }
}

fn badge(verdict: Verdict) -> Markup {
    let tone = match verdict {
        Verdict::Held => "yes",
        Verdict::Partly => "mixed",
        Verdict::Failed => "no",
        Verdict::NotMeasured => "unknown",
    };
    super::badge(verdict.word(), tone)
}

fn row(claim: &Claim, results: &Results) -> Markup {
    let mut trials = claim.trials(results);
    trials.retain(|trial| trial.figure != ABSENT);
    // The cases that failed are what a reader opens the list for.
    trials.sort_by_key(|trial| (trial.passed == Some(true), trial.passed.is_none()));
    html! {
        tr {
            th scope="row" { span.name { (claim.says) } div.rule { (markdown(claim.rule)) } }
            td.verdict { (badge(Verdict::of(&trials))) }
            td data-label="The paper" { div { (claim.theirs) } }
            td data-label="Here" { div {
                @if results.of(claim.experiment).is_empty() {
                    code { (claim.experiment) } " was not run"
                } @else {
                    a href={ "#" (claim.experiment) } {
                        @match span(trials.iter().map(|trial| trial.figure)) {
                            Some(span) => { (span) " " (claim.unit) }
                            None => "no case meets the rule's conditions",
                        }
                    }
                    @if !trials.is_empty() { (cases(&trials)) }
                }
            } }
        }
    }
}

fn cases(trials: &[Trial]) -> Markup {
    let count = |passed| trials.iter().filter(|trial| trial.passed == passed).count();
    let [passed, failed, unknown] = [Some(true), Some(false), None].map(count);
    html! {
        details {
            summary {
                (passed) " of " (counted(passed + failed, "case")) " passed"
                @if unknown > 0 { ", and " (unknown) " had no figure" }
            }
            ul { @for trial in trials {
                li {
                    (printable(&trial.name)) ": " (trial.figure.show())
                    @if trial.passed == Some(false) { " " b.no { "failed" } }
                }
            } }
        }
    }
}
