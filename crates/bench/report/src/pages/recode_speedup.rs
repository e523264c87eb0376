//! Gallé et al., Fig. 6.

use suffixlab_records::Record;

use super::Page;
use super::fig_6::{published, table_in_papers_shape};
use crate::figure::{ABSENT, Figure};
use crate::methods::{AUTO, AUTO_WITH_SELECTION, LINKED, REBUILD};
use crate::notes::estimate_note;
use crate::paper::{self, show};
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, distinct, group_by, per_step, updaters};
use crate::table::{across_methods, jobs, table};
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-speedup",
    title: "Recoding: update against rebuild (Gallé et al., Fig. 6)",
    tables,
    lead: Some(table_in_papers_shape),
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

const ABOUT_SELECTION: &str = "\nAs in the paper, the times leave out the first build and choosing \
                               the repeats. `auto-with-selection` is `auto` with both counted in.\n";

fn headline(records: &[Record]) -> String {
    let methods = updaters(records);
    let row = |cells: Group| {
        let names = [escape(&cells.label()), escape(&cells.first().strategy)];
        let speedups = methods.iter().map(|method| cells.speedup(method).show());
        names.into_iter().chain(speedups).chain([show(published(&cells)[3])]).collect()
    };
    let header = ["File", "Strategy"].iter().chain(&methods).chain(&["The paper"]);
    format!(
        "The speedup of updating the suffix array over rebuilding it with libsais after each step. \
         The last column is the speedup that the paper reports over SA-IS:\n\n{}{}{}",
        table(
            header.map(|title| escape(title)),
            by_input(records).iter().flat_map(Group::by_edit).map(row)
        ),
        estimate_note(records.iter().filter(|record| record.method == REBUILD)),
        if methods.contains(&AUTO_WITH_SELECTION) { ABOUT_SELECTION } else { "" }
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = headline(records)
        + "\nTimes are for all the steps. No rebuild is charged for the first build or for choosing \
           the repeats. `linked-literal` is the paper's algorithm, which walks to the last row at \
           each step. `linked` jumps there, and `auto` is our own engine.\n";
    for of_strategy in group_by(records, |record| &record.strategy) {
        let (strategy, inputs) = (&of_strategy.first().strategy, by_input(of_strategy.iter()));
        let files = jobs(inputs.clone(), |input| [input.label()]);
        page += &format!(
            "\n## {}: CPU seconds\n\n{}",
            escape(strategy),
            across_methods(&["File"], &files, &of_strategy.methods(), |cells, method| cells
                .seconds(method)),
        );
        if let [_, Some(dc3), Some(ls), Some(sais)] =
            paper::fig_6(Some(paper::DOUBLED_FILE), strategy)
        {
            let file = paper::DOUBLED_FILE;
            page += &format!(
                "\nOn its own doubled file, `{file}`, the paper reports speedups of {dc3} over \
                 K&amp;S, {ls} over L&amp;S and {sais} over SA-IS.\n"
            );
        }
        page += &format!(
            "\n## {}: the work of one step\n\n{}",
            escape(strategy),
            work(&of_strategy, &inputs)
        );
    }
    page
}

/// Counts, which are the same on every machine, and the paper's time for each symbol of the text.
fn work(records: &Group, inputs: &[Group]) -> String {
    const PAPERS_STEPS: f64 = 500.0;
    let walkers =
        distinct(records.iter().filter(|record| record.walked > Some(0)), |record| &record.method);
    let row = |input: &Group| {
        let walked =
            |method: &&str| input.figure(method, |record| per_step(record, record.walked? as f64));
        let papers_time = published(input)[0]
            .map_or(ABSENT, |seconds| Figure::exact(1e9 * seconds / PAPERS_STEPS));
        let mut row = vec![
            escape(&input.label()),
            show(input.iter().find_map(|record| record.steps)),
            input.count(AUTO, |record| record.rebuilds),
            input.reordered_each(LINKED).show(),
        ];
        row.extend(walkers.iter().map(|method| walked(method).show()));
        row.push(input.per_symbol(papers_time).show());
        row
    };
    let mut header =
        Vec::from(["File", "Steps", "Steps that auto rebuilt", "Rows moved"].map(String::from));
    header.extend(walkers.iter().map(|method| format!("Rows walked by {}", escape(method))));
    header.push("Paper's time (ns a symbol)".into());
    table(header, inputs.iter().map(row))
}

fn plot(records: &[Record]) -> Svg {
    const PAPER: &str = "the paper";
    let (inputs, methods) = (by_input(records), [updaters(records), vec![PAPER]].concat());
    let panel = |strategy: &str| {
        let speedup = |input: &Group, method: &str| match input
            .only(|record| record.strategy == strategy)
        {
            Some(cells) if method == PAPER => published(&cells)[3].map_or(ABSENT, Figure::exact),
            cells => cells.map_or(ABSENT, |cells| cells.speedup(method)),
        };
        DotPanel::new(strategy, "speedup over an SA-IS rebuild (times)", &inputs, &methods, speedup)
            .of_ratios()
    };
    let panels =
        Vec::from_iter(distinct(records, |record| &record.strategy).into_iter().map(panel));
    plot::dots(PAGE.title, &Vec::from_iter(inputs.iter().map(Group::label)), &methods, &panels)
}
