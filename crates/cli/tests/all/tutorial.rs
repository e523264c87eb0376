//! Runs the `sh` blocks of `docs/tutorial.md` in order, and compares what each prints with the
//! `text` block that follows it.

use std::path::Path;
use std::{env, fs, iter};

use crate::common::Sandbox;

/// The language and the contents of each fenced block of `markdown`.
fn fenced_blocks(markdown: &str) -> Vec<(&str, &str)> {
    let insides = markdown.split("\n```").skip(1).step_by(2);
    insides.map(|block| block.split_once('\n').expect("no block is empty")).collect()
}

/// The lines of `output`, with a placeholder for each time and each speedup.
fn without_times(output: &str) -> Vec<String> {
    let is_number =
        |text: &str| text.trim_start_matches('≈').replace(',', "").parse::<f64>().is_ok();
    // The width of a table's column depends on its numbers, so the padding is dropped too.
    let table_cell = |cell: &str| match cell.trim() {
        speedup if is_number(speedup) => "SPEEDUP".to_owned(),
        ruler if ruler.starts_with("--") => "--".to_owned(),
        words => words.to_owned(),
    };
    let line = |line: &str| match line.split_once(' ') {
        Some(("|", _)) => Vec::from_iter(line.split('|').map(table_cell)).join("|"),
        Some((name, time)) if name.ends_with("_seconds") && is_number(time.trim()) => {
            format!("{name} TIME")
        }
        _ => line.to_owned(),
    };
    output.lines().map(line).collect()
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Only `cargo package` writes this file, and a package has no `docs` folder.
    if package.join("Cargo.toml.orig").exists() {
        return;
    }
    let tutorial = fs::read_to_string(package.join("../../docs/tutorial.md")).unwrap();
    let blocks = fenced_blocks(&tutorial);
    assert!(blocks.len() >= 10, "the tutorial has fewer than five examples");

    let binary_folder = Path::new(env!("CARGO_BIN_EXE_suffixlab")).parent().unwrap();
    let inherited = env::var_os("PATH").unwrap();
    let path = iter::once(binary_folder.to_owned()).chain(env::split_paths(&inherited));
    let path = env::join_paths(path).unwrap();
    let sandbox = Sandbox::new();
    for example in blocks.chunks(2) {
        let [("sh", script), ("text", shown)] = example else {
            panic!("expected an `sh` block and then its output, not {example:?}");
        };
        // A terminal shows standard output and standard error together.
        let mut bash = sandbox.script(r#"bash -euo pipefail -c "$1" 2>&1"#);
        let output = bash.arg(script).env("PATH", &path).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "{script}\n{printed}");
        assert_eq!(without_times(&printed), without_times(shown), "{script}\n{printed}");
    }
}
