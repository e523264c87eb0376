//! `tree`, as a user runs it.

use crate::common::Sandbox;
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
    for options in ["", "--policy pure", "--delta 4 --sample-rate 3 --policy pure"] {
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
fn a_saved_tree_takes_more_texts_and_numbers_them_after_its_own() {
    let sandbox = Sandbox::new();
    let [a, b, c] = [texts::fibonacci(300), texts::random(200, 4, 1), b"abaab".to_vec()];
    [("a", &a), ("b", &b), ("c", &c)].iter().for_each(|(name, text)| sandbox.write(name, text));
    for policy in ["auto", "pure"] {
        sandbox.json("tree a b --delta 6 --save kept");
        let args = "tree --load kept c a --remove 0 --remove 2 --save kept --verify --policy";
        sandbox.json(&format!("{args} {policy}"));
        let result = sandbox.json("tree --load kept --dump out");
        assert_eq!(sandbox.read("out"), dump(&[&b, &a]));
        assert_eq!((&result["texts"], &result["delta"]), (&2.into(), &6.into()));
    }

    let kept = std::fs::read(sandbox.path("kept")).unwrap();
    sandbox.write("cut", &kept[..kept.len() - 1]);
    sandbox.fails("tree --load cut", 1, "cannot load cut: it is cut short");
    sandbox.fails("tree --load a", 1, "it is not a saved suffix tree");
    sandbox.fails("tree kept", 1, "`suffixlab tree --load kept` opens it");
    sandbox.fails("tree --load kept c --remove 3 --save kept", 2, "texts are numbered 0 to 2");
    sandbox.fails("tree --load kept --delta 4", 2, "--delta");
    sandbox.fails("tree --load kept --dump kept", 2, "would be destroyed");
    sandbox.fails("tree a --save a", 2, "would be destroyed");
    assert_eq!(std::fs::read(sandbox.path("kept")).unwrap(), kept);
}

#[test]
fn the_least_memory_that_is_accepted_gives_the_same_tree() {
    let sandbox = Sandbox::new();
    let genome = texts::random(60_000, 4, 1);
    sandbox.write("a", &genome);
    sandbox.write("b", &genome[100..]);
    sandbox.write("c", &genome[..300]);
    sandbox.json("tree a b --save ab");
    for args in ["a b c --remove 2", "--load ab c --remove 0", "a c --policy pure"] {
        let free = sandbox.json(&format!("tree {args} --save free"));
        let (mut size, mut refusals) = ("1M".to_string(), 0);
        let stderr = loop {
            let output = sandbox.pipe(&format!("tree {args} --save bound --memory {size}"), b"");
            let stderr = String::from_utf8(output.stderr).unwrap();
            let Some((_, least)) = stderr.split_once("needs --memory ") else { break stderr };
            (size, refusals) = (least.split_whitespace().next().unwrap().into(), refusals + 1);
            assert!(refusals < 4, "{stderr}");
        };
        assert!(refusals > 0 && stderr.contains("built in blocks"), "{stderr}");
        let bound = sandbox.json("tree --load bound");
        assert_eq!(bound["sampled_nodes"], free["sampled_nodes"]);
        let [free, bound] = ["free", "bound"].map(|it| std::fs::read(sandbox.path(it)).unwrap());
        assert!(free == bound, "{args}");
    }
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
