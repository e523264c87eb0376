//! `bench` on genomes and their variants, as a user runs it.

use crate::common::Sandbox;
use suffixlab_records::{Record, Status};
use suffixlab_testkit::texts;

const QUICK: &str = "--profile quick --out out";

/// `chr1` has 607 bases, and `chr2` and `chr3` have 600.
fn sandbox() -> Sandbox {
    let bases = texts::random(600, 4, 1).into_iter().map(|it| b"ACGT"[usize::from(it % 4)]);
    let (bases, sandbox) = (String::from_iter(bases.map(char::from)), Sandbox::new());
    sandbox.write("a.fa", format!(">chr1 x\ngattaca{bases}\n>chr2\n{bases}\n>chr3\n{bases}\n"));
    sandbox.write("b.fa", format!(">other\n{bases}\n"));
    // The second line overlaps the first.
    sandbox.write("calls.vcf", "chr1\t2\t.\tATT\tA\nchr1\t3\t.\tT\tC\nchr1\t7\t.\tA\tG\n");
    sandbox
}

fn records(sandbox: &Sandbox, experiment: &str) -> Vec<Record> {
    let records = suffixlab_records::read(&sandbox.path(&format!("out/results/{experiment}.csv")));
    let records = records.unwrap();
    assert!(records.iter().all(|record| record.status == Status::Ok), "{records:?}");
    records
}

#[test]
fn a_vcf_file_goes_to_the_input_that_has_its_records_through_shards() {
    let sandbox = sandbox();
    let bench = format!("bench variant-speedup {QUICK} --input a.fa --input b.fa");
    for shard in ["1/2", "2/2"] {
        sandbox.ok(&format!("{bench} --variants calls.vcf --shard {shard}"));
    }
    let merge = "merge out/shards/1-of-2 out/shards/2-of-2 --out out";
    sandbox.ok(merge);
    let (own, random): (Vec<_>, Vec<_>) =
        records(&sandbox, "variant-speedup").into_iter().partition(|it| it.input == "a.fa");
    let methods = Vec::from_iter(own.iter().map(|record| &record.method));
    assert_eq!(methods, ["auto", "pure", "merge", "rebuild", "patch", "rebuild-libsais"]);
    for record in own {
        assert_eq!((&*record.strategy, record.block), ("vcf calls.vcf", Some(3)));
        assert_eq!((record.steps, record.symbols_left), (Some(2), Some(1_809 - 2)));
    }
    let mut counts = Vec::from_iter(random.iter().filter_map(|record| record.steps));
    counts.dedup();
    assert_eq!(counts, [1, 10, 60]);

    sandbox.write("calls.vcf", "chr1\t7\t.\tA\tT\nchr1\t1\t.\tG\tT\nchr1\t2\t.\tA\tT\n");
    std::fs::remove_dir_all(sandbox.path("out/shards/2-of-2")).unwrap();
    sandbox.ok(&format!("{bench} --variants calls.vcf --shard 2/2"));
    sandbox.fails(merge, 1, "calls.vcf (SHA-256");
}

#[test]
fn variants_that_cannot_be_used_are_refused_with_the_cause() {
    let sandbox = sandbox();
    sandbox.write("wrong.vcf", "chr1\t1\t.\tC\tT\n");
    sandbox.write("empty.vcf", "##fileformat=VCFv4.2\n");
    let fails = |args: &str, status, cause| {
        sandbox.fails(&format!("bench {QUICK} {args}"), status, cause);
    };
    fails("--variants calls.vcf", 2, "--input");
    fails("--input b.fa --variants calls.vcf", 1, "b.fa has no record `chr1`");
    fails("--input a.fa --variants absent.vcf", 1, "cannot use the variants in absent.vcf");
    fails("--input a.fa --variants empty.vcf", 1, "it has no variants");
    fails("query-time --input a.fa --variants calls.vcf", 1, "only the experiment");
    fails("variant-speedup --input a.fa --variants wrong.vcf", 1, "line 1: REF is C");
    sandbox.fails("submit --shards 2 --input a.fa --variants -", 2, "cannot read the stream");
}

#[test]
fn each_record_of_a_file_is_a_genome_to_add_and_remove() {
    let sandbox = sandbox();
    sandbox.ok(&format!("bench genome-scaling {QUICK} --input a.fa"));
    let records = records(&sandbox, "genome-scaling");
    let left = |method: &str| {
        let changes = records.iter().filter(|it| it.method == method && it.steps == Some(1));
        Vec::from_iter(changes.filter_map(|record| record.symbols_left))
    };
    assert_eq!(left("auto"), [1_208, 607, 1_809, 1_208]);
    assert_eq!((left("rebuild-libsais"), left("index-each")), (left("auto"), vec![600, 600]));
}
