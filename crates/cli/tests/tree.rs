//! `tree`, as a user runs it.

mod common;

use common::Sandbox;
use suffixlab_testkit::{naive, texts};

fn dump(texts: &[&[u8]]) -> String {
    let ended = |(end, text): (i32, &&[u8])| {
        text.iter().map(|&byte| i32::from(byte)).chain([end]).collect()
    };
    let nodes = naive::inner_nodes(&Vec::from_iter((-9..).zip(texts).map(ended)));
    nodes.iter().map(|(path, leaves)| format!("{}\t{leaves}\n", path.len())).collect()
}

#[test]
fn it_inserts_removes_and_dumps_the_oracles_nodes() {
    let sandbox = Sandbox::new();
    let (long, bytes) = (texts::fibonacci(400), Vec::from_iter((0..=255).cycle().take(600)));
    sandbox.write("long", &long);
    sandbox.write("bytes", &bytes);
    sandbox.write("empty", "");
    for options in ["", "--delta 4 --sample-rate 3"] {
        let args = "tree long bytes empty long bytes --remove 1 --dump out --verify";
        let result = sandbox.json(&format!("{args} {options}"));
        assert_eq!(sandbox.read("out"), dump(&[&long, b"", &long, &bytes]));
        assert_eq!((&result["texts"], &result["symbols"]), (&4.into(), &1400.into()));
        assert!(
            result["update_cpu_seconds"].as_f64() > Some(0.0)
                && result["bits_per_symbol"].as_f64() > Some(0.0)
        );
    }
    assert_eq!(sandbox.pipe("tree - --dump -", b"abbbab").stdout, b"0\t7\n2\t2\n1\t4\n2\t2\n");
    assert_eq!(sandbox.pipe("tree empty --dump -", b"").stdout, b"0\t1\n");
    assert_eq!(sandbox.pipe("tree long --remove 0 --dump -", b"").stdout, b"0\t0\n");
}

#[test]
fn wrong_usage_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.fails("tree", 2, "<FILE>");
    sandbox.fails("tree a b --remove 2", 2, "numbered 0 to 1");
    sandbox.fails("tree a b --remove 1 --remove 1", 2, "given twice");
    sandbox.fails("tree a --delta 1", 2, "--delta");
    sandbox.fails("tree - -", 2, "standard input");
    sandbox.fails("tree - missing --dump out", 1, "cannot read missing");
    assert!(sandbox.list(".").is_empty());
}
