//! The report page and `compare`, as a user runs them.

use crate::common::Sandbox;
use suffixlab_testkit::texts;

const BENCH: &str =
    "bench recode-speedup --profile quick --method auto --method rebuild-libsais --input";

#[test]
fn bench_writes_the_page_and_the_latex_and_report_writes_them_again() {
    let sandbox = Sandbox::new();
    sandbox.write("<b>&_.txt", texts::random(600, 4, 1));
    sandbox.ok(&format!("{BENCH} <b>&_.txt"));
    let files = ["results/index.html", "results/recode-speedup.tex"];
    let [page, latex] = files.map(|name| sandbox.read(name));
    assert!(page.contains("&lt;b&gt;&amp;_.txt</span><small>600 symbols"), "{page}");
    assert!(latex.contains(r"\textless{}b\textgreater{}\&\_.txt & "), "{latex}");

    files.iter().for_each(|name| std::fs::remove_file(sandbox.path(name)).unwrap());
    sandbox.ok("report");
    assert_eq!(files.map(|name| sandbox.read(name)), [page, latex]);
}

#[test]
fn compare_takes_folders_or_files_and_says_when_the_input_changed() {
    let sandbox = Sandbox::new();
    for (seed, out) in [(1, "a"), (2, "b")] {
        sandbox.write("text", texts::random(600, 4, seed));
        sandbox.ok(&format!("{BENCH} text --out {out}"));
    }
    let same = sandbox.json("compare a a/results");
    assert_eq!(same["differences"], serde_json::json!([]));
    let cells = same["cells"].as_array().unwrap();
    assert_eq!(cells.len(), 6);
    assert!(cells.iter().all(|cell| cell["ratio"] == 1.0 && cell["input"] == "text"));
    assert!(cells.iter().all(|cell| cell["spread"].is_null() == cell["reason"].is_string()));

    let folders = sandbox.ok("compare a b");
    assert!(folders.contains("The checksums differ: text, SHA-256 "), "{folders}");
    let files = "compare a/results/recode-speedup.csv b/results/recode-speedup.csv";
    assert_eq!(sandbox.ok(files), folders);

    let header = sandbox.read("b/results/recode-speedup.csv").lines().next().unwrap().to_owned();
    for (name, contents) in [("construction.csv", ""), ("samples/recode-speedup.csv", &header)] {
        sandbox.write(&format!("b/results/{name}"), contents);
        for args in ["compare a b", "report --out b"] {
            sandbox.fails(args, 0, &format!("{name}: it is empty"));
        }
    }
}

#[test]
fn compare_names_the_run_that_it_cannot_read() {
    let sandbox = Sandbox::new();
    sandbox.write("other/notes.txt", "");
    sandbox.write("empty.csv", "");
    sandbox.write("foreign.csv", "a,b\n1,2\n");
    sandbox.fails("compare other", 2, "<B>");
    sandbox.fails("compare missing other", 1, "cannot read missing");
    sandbox.fails("compare other other", 1, "no result CSV files in other");
    sandbox.fails("compare empty.csv other", 1, "cannot read empty.csv");
    sandbox.fails("compare foreign.csv other", 1, "`format` column");
}
