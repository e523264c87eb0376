//! The section that says which of the papers' claims held.

use maud::{Markup, html};

use super::markdown;
use crate::claims::{Claim, Evidence, PAPERS, Paper, THRESHOLD, Trial, Verdict};
use crate::figure::span;
use crate::results::Results;
use crate::text::{counted, printable};

pub(super) fn section(results: &Results) -> Markup {
    let claims = PAPERS.iter().flat_map(|paper| paper.claims);
    let verdicts = Vec::from_iter(claims.map(|claim| Verdict::of(&claim.evidence(results).trials)));
    html! {
        p.tally {
            @for verdict in Verdict::ALL {
                @let count = verdicts.iter().filter(|&&other| other == verdict).count();
                @if count > 0 { span { (badge(verdict)) " " (counted(count, "claim")) } " " }
            }
        }
        p {
            "Each verdict comes from the results for the paper's own algorithm. The rule \
             that decides it is printed under the claim. The papers' figures are for their own \
             files, machines and builders."
        }
        ul.notes {
            li {
                "A case " em { "held" } " if its whole 95% interval satisfies the rule, and was "
                em { "not held" } " if none of the interval does. It is " em { "inconclusive" }
                " if only a part of the interval does, or if a time has fewer than six rounds."
            }
            li {
                "Where the paper gives a figure, the case held if our figure is within a factor of "
                (THRESHOLD) " of it. The verdict is " em { "exceeded" }
                " if our whole interval is better by more than that factor. \
                 This threshold is the same for every claim and every run."
            }
            li {
                "A claim has the verdict of its worst case. It is " em { "not testable here" }
                " if the results have no case that its rule applies to."
            }
        }
        @for paper in PAPERS {
            h3 { (paper.name) }
            (markdown(paper.caveat))
            div.scroll tabindex="0" { table.cards.claims {
                thead { tr { th { "Claim, and our rule" } th { "Verdict" } th { "The paper" } th { "Here" } } }
                tbody { @for claim in paper.claims { (row(paper, claim, results)) "\n" } }
            } }
        }
    }
}

fn badge(verdict: Verdict) -> Markup {
    let tone = match verdict {
        Verdict::Held | Verdict::Exceeded => "yes",
        Verdict::Inconclusive => "mixed",
        Verdict::NotHeld => "no",
        Verdict::NotTestable => "unknown",
    };
    super::badge(verdict.word(), tone)
}

fn row(paper: &Paper, claim: &Claim, results: &Results) -> Markup {
    let Evidence { mut trials, run } = claim.evidence(results);
    let verdict = Verdict::of(&trials);
    // The cases that failed are what a reader opens the list for.
    trials.sort_by_key(|trial| trial.verdict);
    html! {
        tr {
            th scope="row" { span.name { (claim.says) } div.rule { (markdown(claim.rule)) } }
            td.verdict { (badge(verdict)) @if let Some(remark) = paper.remark(verdict) { small { (remark) } } }
            td data-label="The paper" { div { (claim.theirs) } }
            td data-label="Here" { div {
                @if let Some(run) = run {
                    @if let Some(span) = span(trials.iter().map(|trial| &trial.figure)) { (span) " " (claim.unit) }
                    small { "from the run in " code { "results/" (printable(run)) } }
                    (cases(&trials))
                } @else if results.of(claim.experiment).is_empty() {
                    code { (claim.experiment) } " was not run"
                } @else {
                    a href={ "#" (claim.experiment) } {
                        @match span(trials.iter().map(|trial| &trial.figure)) {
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
    html! {
        details {
            summary { (Verdict::tally(trials)) }
            ul { @for trial in trials {
                li { (printable(&trial.name)) ": " (trial.figure.show()) " " b { (trial.verdict.word()) } }
            } }
        }
    }
}
