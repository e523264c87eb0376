//! Figures in a Markdown document, such as a README, that are drawn from the results.
//!
//! What stands between `<!-- figures: NAME FILTER... -->` and `<!-- end -->` is written anew. `NAME`
//! is an experiment, `answers` or `claims`. A filter `input=NAME` or `method=NAME` keeps only those.
//! `table=paper` chooses the table in a paper's own shape, and `run=NAME` a run in a subfolder of
//! `results`. A block that reads `Not measured yet.` stays so until its experiment has results.

use suffixlab_records::Record;

use crate::results::Results;
use crate::{ReportError, answer, claims, pages};

const START: &str = "<!-- figures:";
const END: &str = "<!-- end -->";
const UNMEASURED: &str = "Not measured yet.";

pub(crate) fn fill(document: &str, results: &Results) -> Result<String, ReportError> {
    let (mut filled, mut lines) = (String::new(), (1..).zip(document.split_inclusive('\n')));
    while let Some((line, text)) = lines.next() {
        filled += text;
        let Some(words) = text.trim_end().strip_prefix(START) else { continue };
        let refuse = |reason| ReportError::Fill { line, reason };
        let old = lines.clone().next().map_or("", |(_, text)| text);
        // The search stops at the next block, so that a lost mark cannot take the prose with it.
        let end = lines.find(|(_, text)| text.trim_end() == END || text.starts_with(START));
        let Some((_, end)) = end.filter(|(_, text)| text.trim_end() == END) else {
            return Err(refuse(format!("no `{END}` follows")));
        };
        let words = words.trim_end_matches("-->");
        if old.trim_end() == UNMEASURED && lacks_results(words, results) {
            filled += old;
        } else {
            filled += &block(words, results).map_err(refuse)?;
        }
        filled += end;
    }
    Ok(filled)
}

/// Whether `words` name an experiment that was not run.
fn lacks_results(words: &str, results: &Results) -> bool {
    let page =
        pages::ALL.iter().find(|page| words.split_whitespace().next() == Some(page.experiment));
    page.is_some_and(|page| results.of(page.experiment).is_empty())
}

fn block(words: &str, results: &Results) -> Result<String, String> {
    let mut words = words.split_whitespace();
    let name = words.next().unwrap_or_default();
    let mut filters = Vec::from_iter(words);
    let mut take = |key: &str| {
        let at = filters.iter().position(|filter| filter.starts_with(key))?;
        filters.remove(at).strip_prefix(key)
    };
    let (run, table) = (take("run="), take("table="));
    let results = match run {
        None => results,
        Some(run) => {
            let found = results.inner_runs().find(|(name, _)| *name == run);
            found.ok_or(format!("the folder `results/{run}` holds no run that can be read"))?.1
        }
    };
    match name {
        "answers" => return Ok(answer::summary(results)),
        "claims" => return Ok(claims::summary(results)),
        _ => {}
    }
    let found = results.pages().find(|(page, _)| page.experiment == name);
    let (page, all) = found.ok_or(format!("there are no results of `{name}`"))?;
    let draw = match (table, page.lead) {
        (None, _) => page.headline.unwrap_or(page.tables),
        (Some("paper"), Some(lead)) => lead,
        (Some(table), _) => return Err(format!("`{name}` has no `table={table}`")),
    };
    let columns =
        |record: &Record| [format!("input={}", record.input), format!("method={}", record.method)];
    let is_met = |filter: &&&str| all.iter().flat_map(columns).any(|column| column == **filter);
    if let Some(filter) = filters.iter().find(|filter| !is_met(filter)) {
        return Err(format!("no result of `{name}` has `{filter}`"));
    }
    let is_kept = |record: &&Record| {
        ["input=", "method="].iter().zip(columns(record)).all(|(kind, column)| {
            filters.contains(&&*column) || !filters.iter().any(|filter| filter.starts_with(kind))
        })
    };
    Ok(draw(&Vec::from_iter(all.iter().filter(is_kept).cloned())))
}
