//! The pages on variants and genomes, from made-up records.

use super::common::{Run, assert_holds, own, unpadded};
use crate::Report;
use suffixlab_records::Record;

fn cell(strategy: &str, block: u64, method: &str, seconds: f64) -> Record {
    own("g.fa", method, seconds, |record| {
        (record.strategy, record.block, record.estimated) = (strategy.into(), Some(block), false);
    })
}

#[test]
fn the_break_even_point_is_of_random_variants_and_the_answer_names_the_losses() {
    let jobs = [("random", 100, 0.25), ("vcf a.vcf", 200, 0.5), ("random", 1_600, 4.0)];
    let records = jobs.map(|(strategy, count, seconds)| {
        [cell(strategy, count, "auto", seconds), cell(strategy, count, "rebuild-libsais", 1.0)]
    });
    let run = Run::drawn(&[("variant-speedup", &records.concat())]);
    let page = unpadded(&run.read("results/variant-speedup.md"));
    assert_holds(&page, "| g.fa | 1,600 random | 0.250 |\n| g.fa | 200 in a.vcf | 2.00 |");
    assert_holds(&page, "- On g.fa: auto breaks even at 400 variants.");
    assert_holds(
        &run.row("g.fa"),
        "Depends 0.250 to 4.00× On g.fa, updating breaks even at 400 variants.",
    );
}

#[test]
fn an_index_for_each_genome_is_shown_with_what_it_costs_a_query() {
    let records = [
        cell("add", 5, "auto", 0.5),
        cell("add", 5, "rebuild-libsais", 1.0),
        cell("add", 5, "index-each", 0.2),
        cell("count", 5, "collection-many", 0.001),
        cell("count", 5, "index-each", 0.004),
    ];
    let run = Run::drawn(&[("genome-scaling", &records)]);
    let page = unpadded(&run.read("results/genome-scaling.md"));
    assert_holds(&page, "| g.fa | add | 5 | 2.00 | 5.00 |");
    assert_holds(&page, "| g.fa | count | 5 | index-each | 8,000 | 4.00 |");
    assert_holds(&run.row("Add a genome"), "Update 2.00×");
}

#[test]
fn update_never_stands_beside_a_speedup_below_1() {
    let sizes = [(2, 0.685), (5, 2.0)].map(|(genomes, speedup)| {
        [cell("add", genomes, "auto", 1.0), cell("add", genomes, "rebuild-libsais", speedup)]
    });
    let row = Run::drawn(&[("genome-scaling", &sizes.concat())]).row("Add a genome");
    assert_holds(
        &row,
        "Depends 0.685 to 2.00× On g.fa, updating gains nothing for the last of 2 genomes.",
    );
}

#[test]
fn a_block_may_wait_for_its_experiments_results() {
    let run = Run::new(&[("genome-scaling", &[cell("add", 5, "auto", 0.5)])]);
    let report = Report::read(run.path()).unwrap();
    let block = |name, body| format!("<!-- figures: {name} -->\n{body}\n<!-- end -->\n");
    let waiting = block("variant-speedup", "Not measured yet.");
    assert_eq!(report.fill(&waiting).unwrap(), waiting);
    assert_holds(&report.fill(&block("genome-scaling", "Not measured yet.")).unwrap(), "g.fa");
    assert!(report.fill(&block("variant-speedup", "| old figures |")).is_err());
    assert!(report.fill(&block("misspelt", "Not measured yet.")).is_err());
}
