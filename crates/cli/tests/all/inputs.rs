//! What every command does with a user's files, with too large a job, and when it is cut off.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::common::{Sandbox, assert_ends};
use suffixlab_testkit::texts;

const COMMANDS: [&str; 4] = ["esa", "recode", "bwt", "tree"];

/// A folder with a text and an earlier result.
fn with_result() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("text", texts::random(5_000, 4, 1));
    sandbox.write("out", "earlier");
    sandbox
}

fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(sandbox.read("out"), "earlier");
    assert_eq!(sandbox.list("."), ["out", "text"]);
}

/// A file of zeros that takes no room on the disk.
fn sparse(sandbox: &Sandbox, name: &str, len: u64) {
    File::create(sandbox.path(name)).unwrap().set_len(len).unwrap();
}

#[test]
fn every_command_notes_how_it_read_its_text() {
    let sandbox = Sandbox::new();
    sandbox.write("genes.fa", ">a\r\nacgt\r\n>b\r\nAC");
    for command in COMMANDS.into_iter().chain(["grammar"]) {
        let note = "read genes.fa as FASTA (2 sequences): 7 symbols\n";
        sandbox.fails(&format!("{command} genes.fa"), 0, note);
        let piped = |format| sandbox.script(&format!("gzip <genes.fa | $0 {command} - {format}"));
        assert_ends(piped("--format fasta"), 0, "standard input as FASTA (2 sequences) in gzip: 7");
        assert_ends(piped(""), 0, "warning: standard input: it looks like gzip");
    }
}

#[test]
fn a_text_over_a_structures_limit_is_refused_with_both_sizes() {
    let sandbox = Sandbox::new();
    sparse(&sandbox, "huge", 3 << 30);
    sandbox.write("small", "ACGT");
    for (args, limit) in [
        ("esa huge", "the builder `libsais` is 2147483645"),
        ("esa - <huge", "the builder `libsais` is 2147483645"),
        ("recode huge", "the engine `auto` is 2147483645"),
        ("grammar huge", "a grammar is 1073741824"),
        ("bench --input huge", "a text to measure is 2147483645"),
        ("tree huge", "a suffix tree is 1073741823"),
        ("tree small huge", "a suffix tree that already holds 5 is 1073741818"),
    ] {
        let cause = format!("has 3221225472 symbols, and the limit for {limit}");
        assert_ends(sandbox.script(&format!("$0 {args}")), 1, &cause);
    }
    sparse(&sandbox, "huge", 5 << 30);
    let cause = "has 5368709120 symbols, and the limit for an FM-index is 4200000000";
    assert_ends(sandbox.script("$0 bwt huge"), 1, cause);
}

#[test]
fn a_job_that_cannot_fit_is_refused_within_the_memory_that_there_is() {
    let sandbox = with_result();
    sparse(&sandbox, "large", 500_000_000);
    assert_ends(sandbox.script("head -c 1000000 large | gzip >member"), 0, "");
    sandbox.write("bomb.gz", std::fs::read(sandbox.path("member")).unwrap().repeat(1_000));
    let limited = |script: &str| sandbox.script(&format!("ulimit -v 150000; {script}"));
    for command in COMMANDS {
        assert_ends(limited(&format!("$0 {command} large")), 1, "has 500000000 symbols, for which");
        assert_ends(limited(&format!("$0 {command} text")), 0, "5000 symbols");
    }
    assert_ends(limited("$0 esa bomb.gz"), 1, "is left under `ulimit -v`, so the limit here is");
    assert_ends(limited("cat large | $0 bwt -"), 1, "standard input has more than");
    let unchecked = limited("SUFFIXLAB_NO_MEMORY_CHECK=1 $0 esa large");
    assert_ends(unchecked, 1, "out of memory: the system refused 500000000");

    sparse(&sandbox, "medium", 1_500_000);
    sandbox.ok("bwt medium --save index");
    let load = sandbox.script("ulimit -d 8000; $0 bwt --load index");
    assert_ends(load, 1, "index has 1500000 symbols, for which an FM-index needs");
}

#[test]
fn a_missing_file_a_folder_and_a_full_disk_leave_the_earlier_result() {
    let sandbox = with_result();
    for command in COMMANDS {
        sandbox.fails(&format!("{command} missing --dump out"), 1, "cannot read missing: No such");
        sandbox.fails(&format!("{command} . --dump out"), 1, "cannot read .: Is a directory");
        sandbox.fails(&format!("{command} text --dump /dev/full"), 1, "No space left");
        assert_ends(sandbox.script(&format!("$0 {command} text >/dev/full")), 1, "No space left");
        // A limit on a file's size fails a write part of the way, as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 1; $0 {command} text --dump out");
        assert_ends(sandbox.script(&script), 1, "cannot write out");
    }
    sandbox.fails("recode text --trace out --dump /dev/full", 1, "No space left");
    sandbox.fails("bwt text --dump out --save /dev/full", 1, "No space left");
    assert_untouched(&sandbox);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = with_result();
    let dumps = COMMANDS.map(|command| format!("{command} text --dump -"));
    let others = ["bwt text --save out --text -", "esa text", "corpus list"];
    for args in dumps.iter().map(String::as_str).chain(others) {
        let closed = std::io::pipe().unwrap().1;
        let output = sandbox.command(args).stdout(closed).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.signal(), Some(libc::SIGPIPE), "{args}");
        assert!(stderr.lines().all(|line| line.starts_with("read text as ")), "{args}: {stderr}");
    }
    assert_untouched(&sandbox);
}

/// Sends Ctrl-C's signal to `child`, which it must end.
fn interrupt(mut child: std::process::Child) {
    let kill = Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status();
    assert!(kill.unwrap().success());
    // Waiting would close this, and the end of its input might come before the signal.
    let _stdin = child.stdin.take();
    // A shell starts its background jobs, and so all that they start, with that signal ignored.
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    let is_ignored = u64::from_str_radix(ignored.trim(), 16).unwrap() & 2 != 0;
    if is_ignored {
        child.kill().unwrap();
    }
    assert_eq!(child.wait().unwrap().signal(), Some(if is_ignored { 9 } else { 2 }));
}

#[test]
fn ctrl_c_leaves_the_earlier_result_and_no_litter() {
    let sandbox = with_result();
    // Each has opened its output, and waits for the rest of its input, once this has gone in.
    let blank_lines = vec![b'\n'; 1 << 18];
    let from_stdin = COMMANDS.map(|command| format!("{command} - --dump out"));
    for args in from_stdin.iter().map(String::as_str).chain(["recode text --replay - --trace out"])
    {
        let mut child = sandbox.command(args).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&blank_lines).unwrap();
        interrupt(child);
    }
    // This one has written its dump, and waits for a reader of its text.
    sandbox.write("text", texts::random(200_000, 4, 1));
    let mut child = sandbox.command("bwt text --dump out --text -").spawn().unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    stdout.fill_buf().unwrap();
    interrupt(child);
    assert_untouched(&sandbox);
}

#[test]
fn a_fetch_that_is_cut_interrupted_or_has_no_room_keeps_nothing() {
    let sandbox = Sandbox::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let answer = |sent: usize| {
        let mut stream = listener.accept().unwrap().0;
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        let head = "HTTP/1.1 200 OK\r\nContent-Length: 100000\r\n\r\n";
        write!(stream, "{head}{}", "a".repeat(sent)).unwrap();
        stream
    };
    let fetch = |before: &str, sent: usize| {
        let mut command = sandbox.script(&format!("{before} exec $0 corpus fetch aaa.txt"));
        command.env("SUFFIXLAB_MIRROR", format!("http://{}", listener.local_addr().unwrap()));
        (command.env("SUFFIXLAB_NO_WEB", "0").spawn().unwrap(), answer(sent))
    };
    let ending = |before, sent| {
        let child = fetch(before, sent).0;
        // A download that is cut has two more attempts.
        if sent < 100_000 {
            (0..2).for_each(|_| drop(answer(sent)));
        }
        let output = child.wait_with_output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };

    let (status, notes) = ending("", 500);
    assert!(status == Some(0) && notes.contains("cut short") && notes.contains("takes its place"));
    let (child, _open) = fetch("", 500);
    interrupt(child);
    assert!(sandbox.list(".").is_empty());

    let (status, notes) = ending("trap '' XFSZ; ulimit -f 1;", 100_000);
    assert!(status == Some(1) && notes.contains("error: cannot keep aaa.txt"), "{notes}");
    assert!(sandbox.list("corpora/downloads").is_empty());
    assert_eq!(ending("", 100_000).0, Some(0));
    assert_eq!(sandbox.list("corpora/downloads"), ["aaa.txt"]);

    assert_ends(sandbox.script("SUFFIXLAB_CORPORA=missing $0 corpus list"), 1, "cannot search");
}

#[test]
fn an_output_goes_through_a_link_to_a_file_that_is_not_there_yet() {
    let sandbox = with_result();
    sandbox.write("folder/other", "");
    std::os::unix::fs::symlink("real", sandbox.path("folder/link")).unwrap();
    sandbox.ok("grammar text -o folder/link");
    assert!(sandbox.path("folder/link").is_symlink());
    assert!(sandbox.read("folder/real").starts_with(r#"{"format":1"#));
}
