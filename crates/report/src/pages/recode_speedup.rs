//! Gallé et al., Fig. 6.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{ABSENT, Figure};
use crate::notes::ESTIMATE_NOTE;
use crate::paper::{self, show};
use crate::plot::{self, DotPanel, Svg};
use crate::records::{Group, by_input, distinct, group_by};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "recode-speedup",
    title: "Update against rebuild, over 500 steps (Gallé et al., Fig. 6)",
    tables,
    headline: Some(headline),
    plot: Some(plot),
    has_speedups: true,
};

const SAIS: &str = "rebuild-libsais";
const BASELINES: [&str; 3] = ["rebuild-dc3", "rebuild-larsson-sadakane", SAIS];
const WITH_SELECTION: &str = "auto-with-selection";

/// The speedup of `engine` over libsais, on one input's cells for `strategy`.
fn speedup(input: &Group, strategy: &str, engine: &str) -> Figure {
    let cells = input.only(|record| record.strategy == strategy);
    cells.map_or(ABSENT, |cells| cells.seconds(SAIS).over(cells.seconds(engine)))
}

fn papers_speedup(input: &Group, strategy: &str) -> Option<f64> {
    paper::fig_6(input.published_name(), strategy)[3]
}

fn headline(records: &[Record]) -> String {
    let strategies = distinct(records, |record| &record.strategy);
    let row = |input: &Group| {
        let pair = |strategy: &&str| {
            [speedup(input, strategy, "auto").show(), show(papers_speedup(input, strategy))]
        };
        [escape(&input.label())].into_iter().chain(strategies.iter().flat_map(pair)).collect()
    };
    let header = ["File".into()]
        .into_iter()
        .chain(strategies.iter().flat_map(|strategy| [escape(strategy), "paper".into()]));
    let note = if records.iter().any(|r| r.estimated && r.method == SAIS) {
        format!("\n{ESTIMATE_NOTE}\n")
    } else {
        String::new()
    };
    format!(
        "Speedup of `auto` over a libsais rebuild after each of up to 500 steps, beside the paper's over SA-IS:\n\n{}{note}",
        table(header, by_input(records).iter().map(row))
    )
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "Times are CPU seconds for all the steps, without choosing them. DC3, L&S (Larsson-Sadakane) and \
         SA-IS (libsais) are speedups: the time of that rebuild after every step, over the update's time to \
         their left. The paper's times are from a 1 GHz Opteron, and its SA-IS is Yuta Mori's of 2008.\n",
    );
    let block = |time| [time, "DC3", "L&S", "SA-IS"];
    let mut header = vec!["File", "Steps", "Rebuilt by auto"];
    header.extend(["linked (s)", "auto (s)"].into_iter().flat_map(block));
    let with_selection = records.iter().any(|record| record.method == WITH_SELECTION);
    if with_selection {
        page += "\n`With choosing` is all that a user of `auto` waits for: the first build, choosing \
                 each repeat, and the updates. The rebuilds that it is set against are charged for \
                 neither the first build nor choosing.\n";
        header.extend(["With choosing (s)", "SA-IS"]);
    }
    header.extend(block("Paper (s)"));
    for cells in group_by(records, |record| &record.strategy) {
        let strategy = &cells.first().strategy;
        page += &format!(
            "\n## {}\n\n{}",
            escape(strategy),
            table(&header, by_input(cells.iter()).iter().map(|input| row(input, with_selection)))
        );
        if let [_, Some(dc3), Some(ls), Some(sais)] =
            paper::fig_6(Some(paper::DOUBLED_FILE), strategy)
        {
            let file = paper::DOUBLED_FILE;
            page += &format!(
                "\nOn its own doubled file, `{file}`, the paper has {dc3}, {ls} and {sais}.\n"
            );
        }
    }
    page
}

fn row(input: &Group, with_selection: bool) -> Vec<String> {
    let mut row = vec![
        escape(&input.label()),
        show(input.iter().find_map(|record| record.steps)),
        show(
            input.iter().find(|record| record.method == "auto").and_then(|record| record.rebuilds),
        ),
    ];
    for engine in ["linked", "auto"] {
        let update = input.seconds(engine);
        row.push(update.show());
        row.extend(BASELINES.map(|baseline| input.seconds(baseline).over(update).show()));
    }
    if with_selection {
        let whole = input.seconds(WITH_SELECTION);
        row.extend([whole.show(), input.seconds(SAIS).over(whole).show()]);
    }
    row.extend(paper::fig_6(input.published_name(), &input.first().strategy).map(show));
    row
}

fn plot(records: &[Record]) -> Svg {
    let inputs = by_input(records);
    let panel = |strategy: &str| {
        let ours = |engine| inputs.iter().map(|input| speedup(input, strategy, engine)).collect();
        let theirs = inputs
            .iter()
            .map(|input| papers_speedup(input, strategy).map_or(ABSENT, Figure::exact));
        DotPanel {
            title: strategy.into(),
            axis: "speedup over an SA-IS rebuild (times)",
            series: vec![ours("auto"), ours("linked"), theirs.collect()],
            reference: Some(1.0),
        }
    };
    let panels: Vec<DotPanel> =
        distinct(records, |record| &record.strategy).into_iter().map(panel).collect();
    let rows: Vec<String> = inputs.iter().map(Group::label).collect();
    plot::dots(PAGE.title, &rows, &["auto", "linked", "the paper"].map(String::from), &panels)
}
