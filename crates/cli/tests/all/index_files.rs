//! `suffixlab index`: nothing is lost, whatever goes wrong.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Child;

use crate::common::{Sandbox, assert_ends};

/// A folder with the index `i` of the record `a`, and more records in `b.fa` and `c.fa`.
fn indexed() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c"] {
        sandbox.write(&format!("{name}.fa"), format!(">{name}\n{}\n", "GATTACA".repeat(1_000)));
    }
    sandbox.ok("index build a.fa -o i");
    sandbox
}

/// Every file's name and bytes.
fn contents(sandbox: &Sandbox) -> Vec<(Vec<u8>, String)> {
    let files = sandbox.list(".").into_iter();
    files.map(|name| (fs::read(sandbox.path(&name)).unwrap(), name)).collect()
}

/// Starts a command, and returns once its standard error has shown `words`.
fn started(sandbox: &Sandbox, args: &str, words: &str) -> Child {
    let mut child = sandbox.command(args).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(words)), "{args} never said {words}");
    child
}

/// Starts an addition of `b.fa` that holds the index until its standard input ends.
fn holding(sandbox: &Sandbox) -> Child {
    started(sandbox, "index add i b.fa - --format fasta", "read b.fa")
}

#[test]
fn a_refused_command_leaves_every_file_as_it_was() {
    let sandbox = indexed();
    sandbox.write("v.vcf", "a\t1\t.\tG\tC\na\t2\t.\tG\tC\n");
    sandbox.write("v.bcf", "BCF\x02\x02");
    sandbox.ok("bwt a.fa --save old.bwt");
    let before = contents(&sandbox);
    for (args, status, cause) in [
        ("add i b.fa a.fa", 1, "--prefix"),
        ("add i b.fa missing.fa", 1, "cannot read missing.fa: No such"),
        ("add i old.bwt", 1, "old.bwt is a saved BWT index"),
        ("add missing b.fa", 1, "cannot read missing: No such"),
        ("add b.fa i", 1, "b.fa is FASTA, not an index"),
        ("add - b.fa", 2, "name the new index with -o"),
        ("add i b.fa -o b.fa", 2, "input"),
        ("add i b.fa -o nowhere/i", 1, "cannot write nowhere/i"),
        ("add i b.fa -o /dev/full", 1, "No space left"),
        ("build a.fa a.fa -o i", 1, "--by-file"),
        ("build a.fa -o ./a.fa", 2, "input"),
        ("remove i a b", 1, "no record is named `b`; the records are `a`"),
        ("apply i v.vcf", 1, "cannot apply v.vcf: line 2: REF is G, but `a` has A"),
        ("apply i v.vcf -o v.vcf", 2, "input"),
        ("apply i v.bcf", 1, "bcftools view"),
        ("apply i a.fa", 1, "it is FASTA, not VCF"),
        ("find i GATT -o i", 2, "input"),
        ("find i --patterns b.fa -o b.fa", 2, "input"),
        ("find i --patterns old.bwt", 1, "not FASTA, FASTQ or one pattern a line"),
        ("extract i -o i", 2, "input"),
        ("info old.bwt", 1, "`suffixlab bwt --load old.bwt` opens"),
        ("info .", 1, "a directory"),
    ] {
        sandbox.fails(&format!("index {args}"), status, cause);
    }
    assert_ends(
        sandbox.script("$0 index add i b.fa --prefix 'my strain'"),
        2,
        "cannot have a space",
    );
    // A limit on a file's size fails a write part of the way, as a full disk does.
    let full = sandbox.script("trap '' XFSZ; ulimit -f 1; $0 index add i b.fa");
    assert_ends(full, 1, "cannot write i");
    assert!(contents(&sandbox) == before);
}

#[test]
fn a_damaged_index_is_refused() {
    let sandbox = indexed();
    let mut bytes = fs::read(sandbox.path("i")).unwrap();
    let middle = bytes.len() / 2;
    sandbox.write("cut", &bytes[..middle]);
    sandbox.fails("index find cut GATT", 1, "cannot load cut: it is cut short");
    bytes[middle] ^= 1;
    sandbox.write("flipped", bytes);
    for command in ["remove flipped a", "find flipped GATT", "info flipped --verify"] {
        sandbox.fails(&format!("index {command}"), 1, "flipped is damaged: the checksum of page");
    }
}

#[test]
fn a_replaced_index_keeps_its_permissions_and_its_link() {
    let sandbox = indexed();
    fs::set_permissions(sandbox.path("i"), Permissions::from_mode(0o640)).unwrap();
    symlink("i", sandbox.path("link")).unwrap();
    sandbox.ok("index add link b.fa");
    sandbox.ok("index add link c.fa -o i");
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(sandbox.path("i").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(sandbox.ok("index info i"), "a\t7000\nb\t7000\nc\t7000\n");
}

#[test]
fn an_index_goes_through_pipes() {
    let script = "$0 index build a.fa -o - | $0 index add - b.fa -o - | gzip | $0 index info -";
    assert_eq!(indexed().script(script).output().unwrap().stdout, b"a\t7000\nb\t7000\n");
}

#[test]
fn a_second_command_waits_and_then_changes_what_the_first_left() {
    let sandbox = indexed();
    let mut first = holding(&sandbox);
    let mut second = started(&sandbox, "index add i c.fa - --format fasta", "waiting for another");
    assert_eq!(sandbox.ok("index info i"), "a\t7000\n");
    first.stdin.take().unwrap().write_all(b">d\nAC\n").unwrap();
    assert!(first.wait().unwrap().success());

    // The second must now hold the new file, and not the one that it waited for.
    let mut notes = BufReader::new(second.stderr.take().unwrap()).lines();
    assert!(notes.any(|line| line.unwrap().contains("read c.fa")));
    let mut third = started(&sandbox, "index remove i c", "waiting for another");
    assert!(second.wait().unwrap().success() && third.wait().unwrap().success());
    assert_eq!(sandbox.ok("index info i"), "a\t7000\nb\t7000\nd\t2\n");
}

#[test]
fn a_killed_command_leaves_the_old_index_and_no_lock() {
    let sandbox = indexed();
    let before = contents(&sandbox);
    let mut killed = holding(&sandbox);
    killed.kill().unwrap();
    killed.wait().unwrap();
    // This signal ends the process in the middle of saving.
    let saving = sandbox.script("ulimit -c 0; ulimit -f 1; $0 index add i b.fa").output().unwrap();
    assert!(!saving.status.success());
    assert!(fs::read(sandbox.path("i")).unwrap() == before.last().unwrap().0);
    assert_eq!(sandbox.json("index add i c.fa")["records"], 2);
}

#[test]
fn a_file_that_another_program_put_there_is_not_replaced() {
    let sandbox = indexed();
    sandbox.ok("index build c.fa -o other");
    let adding = holding(&sandbox);
    fs::rename(sandbox.path("other"), sandbox.path("i")).unwrap();
    let output = adding.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("another program has replaced i"));
    assert_eq!(sandbox.ok("index info i"), "c\t7000\n");
}

#[test]
#[cfg(target_os = "linux")]
fn what_cannot_fit_in_memory_is_refused() {
    let sandbox = indexed();
    File::create(sandbox.path("large")).unwrap().set_len(500_000_000).unwrap();
    let limited = |script: &str| sandbox.script(&format!("ulimit -v 150000; {script}"));
    assert_ends(limited("$0 index build large -o i"), 1, "large has 500000000 symbols, for which");
    assert_ends(limited("$0 index add i large"), 1, "is left under `ulimit -v`");
    let endless = "(echo '>x'; tr '\\0' A <large) | $0 index build - -o i";
    assert_ends(limited(endless), 1, "is left under `ulimit -v`");
    assert_ends(limited("$0 index add i b.fa"), 0, "7000 symbols");

    File::create(sandbox.path("medium")).unwrap().set_len(2_500_000).unwrap();
    sandbox.ok("index add i medium");
    let rebuild = sandbox.script("ulimit -d 7000; $0 index remove i a --policy rebuild");
    assert_ends(rebuild, 1, "of memory or more; ");
}
