//! `esa` and `recode`, as a user runs them.

use crate::common::Sandbox;
use suffixlab_testkit::{naive, texts};

const ENGINES: [&str; 4] = ["linked", "blocked", "auto", "rebuild"];
const GA: &str = r#"{"length":2,"positions":[0,3]}"#;

fn dump<T: Ord>(text: &[T]) -> String {
    let (sa, lcp) = naive::esa(text);
    sa.iter().zip(lcp).map(|(sa, lcp)| format!("{sa}\t{lcp}\n")).collect()
}

fn with_example() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("text", "GAAGAAGC");
    sandbox
}

#[test]
fn every_builder_dumps_the_same_arrays() {
    let sandbox = with_example();
    for builder in [
        "dc3",
        "larsson-sadakane",
        "libsais",
        "divsufsort",
        "cdivsufsort",
        "suffix",
        "sais-crate",
        "lyndon",
        "bwt-disk",
    ] {
        let json = sandbox.json(&format!("esa text --builder {builder} --verify --dump out"));
        assert_eq!(
            (&json["symbols"], &json["alphabet"], &json["mean_lcp"]),
            (&8.into(), &3.into(), &1.375.into())
        );
        assert!(json["cpu_seconds"].is_f64());
        assert_eq!(sandbox.read("out"), dump(b"GAAGAAGC"));
    }
}

#[test]
fn the_builders_that_merge_take_options_and_say_what_they_did() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "bananaanaa");
    let lyndon = sandbox.json("esa text --builder lyndon --threads 2 --dump out");
    assert_eq!(sandbox.read("out"), dump(b"bananaanaa"));
    assert_eq!((&lyndon["factors"], &lyndon["merges"]), (&6.into(), &5.into()));
    assert_eq!(lyndon["largest_share"], 0.3);
    for (option, merges) in [("--block-size 3", 3), ("--blocks 2", 1), ("--blocks 99", 9)] {
        assert_eq!(
            sandbox.json(&format!("esa text --builder bwt-disk {option} --verify"))["merges"],
            merges
        );
    }
    sandbox.fails("esa text --threads 2", 0, "does nothing for `libsais`");
    sandbox.fails("esa text --builder lyndon --threads 0", 2, "--threads");
}

#[test]
fn a_text_comes_from_standard_input_in_any_format() {
    let dumped = |args, input| String::from_utf8(Sandbox::new().pipe(args, input).stdout).unwrap();
    assert_eq!(dumped("esa - --dump -", b">a\nac\n"), dump(b">a\nac\n"));
    assert_eq!(dumped("esa - --format fasta --dump -", b">a\nac\n>b\nA"), dump(b"AC\nA"));
    assert_eq!(dumped("esa - --dump -", b""), "0\t0\n");
    assert_eq!(dumped("recode - --dump -", b""), "0\t0\n");
}

#[test]
fn every_engine_replays_a_trace_to_the_oracles_dump() {
    let (sandbox, bytes) = (Sandbox::new(), texts::random(3_000, 3, 1));
    sandbox.write("text", &bytes);
    for strategy in ["random", "longest", "max-compression"] {
        let chosen = sandbox
            .json(&format!("recode text --strategy {strategy} --iterations 40 --trace trace"));
        let mut text: Vec<u32> = bytes.iter().map(|&byte| byte.into()).collect();
        for (symbol, line) in (256..).zip(sandbox.read("trace").lines()) {
            let step: serde_json::Value = serde_json::from_str(line).unwrap();
            let starts: Vec<u32> = serde_json::from_value(step["positions"].clone()).unwrap();
            text = naive::replace(&text, step["length"].as_u64().unwrap() as u32, &starts, symbol);
        }
        assert_eq!((&chosen["steps"], &chosen["symbols_left"]), (&40.into(), &text.len().into()));
        assert!(chosen["update_cpu_seconds"].is_f64() && chosen["select_cpu_seconds"].is_f64());
        for engine in ENGINES {
            sandbox
                .ok(&format!("recode text --engine {engine} --replay trace --verify --dump out"));
            assert_eq!(sandbox.read("out"), dump(&text), "{engine}");
        }
    }
}

#[test]
fn a_trace_may_be_saved_by_any_editor() {
    let sandbox = with_example();
    sandbox
        .write("trace", format!("\u{feff}{GA}\r\n\r\n {{\"positions\": [2, 0], \"length\": 2}}"));
    assert_eq!(sandbox.json("recode text --replay trace --trace again")["symbols_left"], 4);
    assert_eq!(sandbox.read("again"), format!("{GA}\n{{\"length\":2,\"positions\":[0,2]}}\n"));
    assert_eq!(sandbox.json("recode text --replay trace --iterations 1")["symbols_left"], 6);
}

#[test]
fn a_bad_step_is_named_by_its_line_and_nothing_is_written() {
    let sandbox = with_example();
    sandbox.write("out", "earlier");
    for (line, cause) in [
        (r#"{"length":2,"positions":[0,1]}"#, "overlap"),
        (r#"{"length":2,"positions":[0,4]}"#, "unequal"),
        (r#"{"length":2,"positions":[5]}"#, "out of range"),
        (r#"{"length":1,"positions":[0]}"#, "length 1"),
        (r#"{"length":2,"positions":[-1]}"#, "-1"),
        (r#"{"length":2}"#, "positions"),
    ] {
        sandbox.write("trace", format!("{GA}\n{line}\n"));
        for engine in ENGINES {
            let args =
                format!("recode text --engine {engine} --replay trace --dump out --trace new");
            sandbox.fails(&args, 1, "trace: line 2: ");
            sandbox.fails(&args, 1, cause);
        }
    }
    assert_eq!(sandbox.read("out"), "earlier");
    assert_eq!(sandbox.list("."), ["out", "text", "trace"]);
}

#[test]
fn wrong_usage_is_2_and_other_failures_are_1() {
    let sandbox = with_example();
    sandbox.write("binary", [0xff, 0xfe]);
    sandbox.fails("esa text --builder quick", 2, "libsais");
    sandbox.fails("recode text --iterations -1", 2, "-1");
    sandbox.fails("recode text --replay t --strategy random", 2, "cannot be used with");
    sandbox.fails("esa missing", 1, "cannot read missing");
    sandbox.fails("esa .", 1, "cannot read .");
    sandbox.fails("esa text --format fasta", 1, "not FASTA");
    sandbox.fails("esa text --dump no/such/folder", 1, "cannot write no/such/folder");
    sandbox.fails("esa text --dump .", 1, "cannot write .");
    sandbox.fails("esa binary --builder suffix", 1, "UTF-8");
    sandbox.fails("recode - --replay -", 2, "cannot both be standard input");
    sandbox.fails("recode text --trace out --dump ./out", 2, "two outputs");
}

#[test]
fn a_grammar_expands_to_its_text_for_each_strategy() {
    let sandbox = Sandbox::new();
    for text in [vec![], [Vec::from_iter(0..=255), texts::fibonacci(70_000)].concat()] {
        sandbox.write("text", &text);
        for strategy in ["max-compression", "longest", "random"] {
            let made = sandbox.json(&format!("grammar text --strategy {strategy} --verify -o g"));
            let file: serde_json::Value = serde_json::from_str(&sandbox.read("g")).unwrap();
            let rules = file["rules"].as_array().unwrap();
            let size = |body: &serde_json::Value| body.as_array().unwrap().len() + 1;
            assert_eq!(made["rules"], rules.len());
            assert_eq!(made["size"], rules.iter().map(size).sum::<usize>() + size(&file["start"]));
            assert_eq!(sandbox.json("expand g -o back")["size"], made["size"]);
            assert_eq!(std::fs::read(sandbox.path("back")).unwrap(), text);
        }
        let piped = sandbox.pipe("grammar - -o -", &text).stdout;
        assert_eq!(sandbox.pipe("expand -", &piped).stdout, text);
    }
}

#[test]
fn a_recoding_is_written_as_a_grammar() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "GAAGAAGC");
    sandbox
        .write("steps", "{\"length\":2,\"positions\":[0,3]}\n{\"length\":2,\"positions\":[0,2]}");
    sandbox.ok("recode text --replay steps --grammar g");
    let expected = r#"{"format":1,"start":[257,257,71,67],"rules":[[71,65],[256,65]]}"#;
    assert_eq!(sandbox.read("g").trim_end(), expected);
    sandbox.fails("recode text --grammar text", 2, "text");

    for (_, text) in texts::awkward() {
        sandbox.write("text", &text);
        sandbox.ok("recode text --format raw --strategy longest --grammar g");
        assert_eq!(sandbox.pipe("expand g", b"").stdout, text);
    }
    sandbox.write("two.fa", ">a\nGATTACAGATTACA\n>b\nGATTACA\n");
    sandbox.ok("recode two.fa --grammar g");
    sandbox.ok("expand g -o copy.fa");
    assert_eq!(sandbox.read("copy.fa"), sandbox.read("two.fa"));
}

#[test]
fn an_optimized_grammar_is_smaller_and_expands_to_its_text() {
    let (sandbox, text) = (Sandbox::new(), texts::random(4_000, 4, 1));
    sandbox.write("text", &text);
    let size = |flags: &str| {
        let made = sandbox.json(&format!("grammar text --verify -o g {flags}"));
        assert_eq!(sandbox.json("expand g -o back")["size"], made["size"]);
        assert_eq!(std::fs::read(sandbox.path("back")).unwrap(), text);
        made["size"].as_u64().unwrap()
    };
    let sizes = ["", "--optimize --rounds 0", "--optimize --rounds 1", "--optimize"].map(size);
    assert!(sizes[0] == sizes[1] && sizes[1] > sizes[2] && sizes[2] > sizes[3], "{sizes:?}");

    let piped = sandbox.pipe("grammar - --optimize --rounds 3 -o -", &text);
    assert!(String::from_utf8_lossy(&piped.stderr).contains("round 1 of 3"));
    assert_eq!(sandbox.pipe("expand -", &piped.stdout).stdout, text);
    sandbox.fails("grammar text --rounds 3", 2, "--optimize");
}

#[test]
fn a_grammar_file_is_read_however_it_was_saved_or_refused_with_nothing_written() {
    let sandbox = Sandbox::new();
    let file = "{\n \"format\": 1,\n \"start\": [256, 256],\n\n \"rules\": [[97, 98]]\n}";
    for (way, bytes) in suffixlab_testkit::saved::every_way(file) {
        sandbox.write("g", bytes);
        assert_eq!(sandbox.ok("expand g --max-bytes 4"), "abab", "{way}");
    }
    sandbox.write("out", "earlier");
    sandbox.fails(
        "expand g -o out --max-bytes 3",
        1,
        "length of 4, and the limit is 3; --max-bytes",
    );
    sandbox.write("g", file.replace("97", "256"));
    sandbox.fails("expand g -o out", 1, "cannot read g: the rules have a cycle");
    sandbox.fails("expand missing -o out", 1, "cannot read missing");
    assert_eq!(sandbox.read("out"), "earlier");
}
