//! A comparison as Markdown, which also reads well in a terminal.

use std::fmt::{self, Display, Formatter};

use super::{CellName, CellRatio, Comparison, Difference, Verdict};
use crate::figure::{Figure, grouped};
use crate::notes::ESTIMATE_NOTE;
use crate::table::table;
use crate::text::{counted, escape};

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let header =
            ["Cell", "Symbols", "A (s)", "B (s)", "B / A", "95% interval", "B is", "Memory"];
        for cells in self.cells.chunk_by(|a, b| a.name.experiment == b.name.experiment) {
            let experiment = escape(&cells[0].name.experiment);
            writeln!(out, "## {experiment}\n\n{}", table(header, cells.iter().map(row)))?;
        }
        for (run, names) in [("A", &self.only_in_a), ("B", &self.only_in_b)] {
            let row = |name: &CellName| {
                let seed = name.seeds.first().map_or("-".into(), u64::to_string);
                vec![label(name), grouped(name.symbols), seed, escape(&name.experiment)]
            };
            if !names.is_empty() {
                let table = table(["Cell", "Symbols", "Seed", "Experiment"], names.iter().map(row));
                writeln!(out, "## Only in {run}\n\n{table}")?;
            }
        }
        // The summary comes last, so that it is what a terminal is left showing.
        writeln!(out, "## Summary\n")?;
        self.summary().iter().try_for_each(|line| writeln!(out, "- {}", escape(line)))
    }
}

impl Comparison {
    fn summary(&self) -> Vec<String> {
        let mut lines = vec![format!(
            "The runs share {}; {} more in A alone, and {} in B alone.",
            counted(self.cells.len(), "cell"),
            grouped(self.only_in_a.len() as u64),
            grouped(self.only_in_b.len() as u64),
        )];
        let ratios = self.cells.iter().filter_map(|cell| cell.ratio.filter(|&ratio| ratio > 0.0));
        let logarithms = Vec::from_iter(ratios.map(f64::ln));
        if !logarithms.is_empty() {
            let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
            let estimated = self.cells.iter().any(is_estimated);
            let count = |verdict| self.cells.iter().filter(|cell| cell.verdict == verdict).count();
            lines.push(format!(
                "B's CPU time divided by A's has a geometric mean of {}. B is faster in {}, slower \
                 in {} and unclear in {}.",
                shown(Some(mean), estimated),
                counted(count(Verdict::Faster), "cell"),
                count(Verdict::Slower),
                count(Verdict::Unclear),
            ));
            let [least, most] = self.drift_allowance.map(|ratio| shown(Some(ratio), false));
            lines.push(format!(
                "A cell is one method on one job. It counts as faster or slower only if both runs \
                 have six rounds of it, its interval excludes 1, and its ratio is outside {least} \
                 to {most}. That range allows for changes in the machine's speed and for the \
                 number of cells. Memory is B's peak divided by A's."
            ));
            lines.extend(estimated.then(|| ESTIMATE_NOTE.into()));
        }
        lines.extend(self.differences.iter().map(sentence));
        if self.differences.is_empty() {
            lines.push(
                "For each shared cell, both runs used the same machine, input, profile, compiler \
                 and commit."
                    .into(),
            );
        }
        lines
    }
}

fn sentence(Difference { what, a, b }: &Difference) -> String {
    let [a, b] = [a, b].map(|value| if value.is_empty() { "none" } else { value });
    match *what {
        "input" => format!("The checksums differ: {a} in A; {b} in B."),
        "input-name" => format!("One input has two names: {a} in A; {b} in B."),
        "inputs" => format!("The inputs differ. In A alone: {a}. In B alone: {b}."),
        _ => format!("The {what}s differ: {a} in A; {b} in B."),
    }
}

fn is_estimated(cell: &CellRatio) -> bool {
    cell.a_estimated || cell.b_estimated
}

fn shown(value: Option<f64>, estimated: bool) -> String {
    value.map_or("-".into(), |value| Figure::marked(value, estimated).show())
}

fn label(name: &CellName) -> String {
    let block = name.block.map(grouped).unwrap_or_default();
    let parts = [&name.strategy, &block, &name.method, &name.operation];
    let parts =
        Vec::from_iter(parts.into_iter().map(String::as_str).filter(|part| !part.is_empty()));
    escape(&format!("{}: {}", name.input, parts.join(" ")))
}

fn row(cell: &CellRatio) -> Vec<String> {
    let marks = [(cell.per_step, " (a step)"), (!cell.same_input, " (inputs differ)")];
    let marks = String::from_iter(marks.iter().filter(|mark| mark.0).map(|mark| mark.1));
    let interval = match (cell.interval, &cell.reason) {
        (Some(ends), _) => ends.map(|ratio| shown(Some(ratio), false)).join(" to "),
        (None, Some(reason)) if cell.ratio.is_none() => reason.clone(),
        _ => "under six rounds".into(),
    };
    vec![
        label(&cell.name) + &marks,
        grouped(cell.name.symbols),
        shown(cell.a_seconds, cell.a_estimated),
        shown(cell.b_seconds, cell.b_estimated),
        shown(cell.ratio, is_estimated(cell)),
        interval,
        cell.verdict.to_string(),
        shown(cell.peak_ratio, is_estimated(cell)),
    ]
}
