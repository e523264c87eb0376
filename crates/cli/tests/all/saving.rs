//! What every command that saves an index has in common: its status, its lock, and the file's access.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::common::{Sandbox, assert_ends};

/// For each kind of index: the command that makes `x`, one that changes it by what standard input
/// has, that input, and the command that shows it.
const KINDS: [[&str; 4]; 3] = [
    ["index build a.fa -o x", "index apply x -", "a\t1\t.\tG\tGTT\n", "index info x"],
    ["tree a.fa --save x", "tree --load x - --save x", "TT", "tree --load x"],
    [
        "bwt a.fa --save x",
        "bwt --load x --edits - --save x",
        "{\"op\":\"insert\",\"at\":1,\"text\":\"TT\"}\n",
        "bwt --load x",
    ],
];

/// Calls `test` for each kind, with a folder that has `x` and the file `input`, the command that
/// changes `x` by that, and a function that counts the changes in `x`.
fn for_each_kind(test: impl Fn(&Sandbox, &str, &dyn Fn() -> u64)) {
    for [make, change, input, show] in KINDS {
        let sandbox = Sandbox::new();
        sandbox.write("a.fa", ">a\nGATTACA\n");
        sandbox.write("input", input);
        sandbox.ok(make);
        test(&sandbox, change, &|| (sandbox.json(show)["symbols"].as_u64().unwrap() - 7) / 2);
    }
}

fn is_superuser(sandbox: &Sandbox) -> bool {
    sandbox.path("a.fa").metadata().unwrap().uid() == 0
}

/// The command that changes `x`, for the user 2002, who is in the group 3000 too. The binary is
/// copied to where that user can reach it.
fn as_member(sandbox: &Sandbox, change: &str) -> Command {
    let member = "setpriv --reuid 2002 --regid 2002 --groups 3000";
    sandbox.script(&format!("[ -e program ] || cp $0 program; {member} ./program {change} <input"))
}

#[test]
fn the_status_is_0_once_the_file_has_the_change_whatever_becomes_of_the_figures() {
    for_each_kind(|sandbox, change, changes| {
        assert_ends(
            sandbox.script(&format!("$0 {change} <input >/dev/full")),
            0,
            "x was written, but",
        );
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut closed = sandbox.script(&format!("$0 {change} <input"));
        closed.stdout(writer);
        assert_ends(closed, 0, "x was written, but");
        assert_eq!(changes(), 2);
    });
}

#[test]
fn a_closed_pipe_ends_a_search_silently_by_its_signal() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fa", ">a\nGATTACA\n");
    sandbox.ok("index build a.fa -o x");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ended = sandbox.command("index find x A").stdout(writer).output().unwrap();
    assert_eq!((ended.status.signal(), ended.stderr.len()), (Some(libc::SIGPIPE), 0));
}

#[test]
fn of_two_changes_at_once_the_second_waits_and_no_read_does() {
    for_each_kind(|sandbox, change, changes| {
        let mut both = [(); 2].map(|()| sandbox.command(change).spawn().unwrap());
        let (sender, waiting) = std::sync::mpsc::channel();
        for notes in both.iter_mut().map(|child| BufReader::new(child.stderr.take().unwrap())) {
            let (sender, waits) =
                (sender.clone(), |line: &String| line.contains("waiting for another"));
            std::thread::spawn(move || {
                notes.lines().map_while(Result::ok).filter(waits).try_for_each(|it| sender.send(it))
            });
        }
        waiting.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
        // Where locks are mandatory, one on the file's bytes would fail this and every read.
        File::open(sandbox.path("x")).unwrap().try_lock_shared().unwrap();
        assert_eq!(changes(), 0);
        for child in &mut both {
            child.stdin.take().unwrap().write_all(sandbox.read("input").as_bytes()).unwrap();
        }
        assert!(both.iter_mut().all(|child| child.wait().unwrap().success()));
        assert_eq!(changes(), 2);
    });
}

#[test]
fn the_mode_and_the_access_list_stay_and_so_does_a_write_protected_file() {
    const ACL: &str = "system.posix_acl_access";
    // Its version, and then the tag, rights and id of the owner, user 2005, group, mask and others.
    let entries = [[1, 6, !0], [2, 4, 2005], [4, 6, !0], [16, 6, !0], [32, 0, !0]];
    let words = [2].into_iter().chain(
        entries.into_iter().flat_map(|[tag, rights, id]: [u32; 3]| [tag | rights << 16, id]),
    );
    let acl = Vec::from_iter(words.flat_map(u32::to_le_bytes));
    for_each_kind(|sandbox, change, changes| {
        let (path, is_superuser) = (sandbox.path("x"), is_superuser(sandbox));
        let set_mode = |name, mode| {
            fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap()
        };
        set_mode(".", 0o777);
        set_mode("x", 0o660);
        // Not every file system has access lists, and only the superuser can be other users.
        let had = xattr::set(&path, ACL, &acl).ok().map(|()| acl.clone());
        let command = || {
            if is_superuser {
                as_member(sandbox, change)
            } else {
                sandbox.script(&format!("$0 {change} <input"))
            }
        };
        if is_superuser {
            chown(&path, Some(2001), Some(3000)).unwrap();
            set_mode(".", 0o1777);
            assert_ends(command(), 1, "its folder is sticky");
            set_mode(".", 0o777);
        }
        let group = path.metadata().unwrap().gid();
        assert_ends(command(), 0, "");
        let now = path.metadata().unwrap();
        assert_eq!(
            (now.gid(), now.mode() & 0o7777, xattr::get(&path, ACL).ok().flatten()),
            (group, 0o660, had)
        );
        set_mode("x", 0o440);
        assert_ends(command(), 1, "cannot write x: Permission denied");
        assert_eq!(changes(), 1);
    });
}

#[test]
fn no_slip_destroys_a_file() {
    for [make, _, _, show] in KINDS {
        let sandbox = Sandbox::new();
        sandbox.write("a.fa", ">a\nGATTACA\n");
        sandbox.write("x", ">keep\nACGT\n");
        sandbox.fails(make, 2, "cannot write x: it holds FASTA");
        sandbox.write("x", "");
        sandbox.ok(make);
        let saved = fs::read(sandbox.path("x")).unwrap();
        assert_ends(sandbox.script(&format!("$0 {show} >>x")), 2, "cannot write standard output");
        assert_ends(sandbox.script(&format!("$0 {show} 2>>x")), 2, "");
        assert!(fs::read(sandbox.path("x")).unwrap() == saved);
        // A missing input would be found next, so this is found before the work.
        let long =
            make.replace("a.fa", "missing.fa").replace(" x", &format!(" {}", "x".repeat(250)));
        sandbox.fails(&long, 1, "its name is too long");
    }
    let sandbox = Sandbox::new();
    sandbox.write("a.fa", ">a\nGATTACA\n");
    sandbox.ok("index build a.fa -o x");
    assert_ends(
        sandbox.script("(echo before >&2; $0 index extract x a:2-9 -o /dev/stderr) 2>log"),
        0,
        "",
    );
    assert_eq!(
        sandbox.read("log"),
        "before\nwarning: `a:2-9` is cut short, as `a` has 7 symbols\n>a:2-9\nATTACA\n"
    );
    assert_ends(
        sandbox.script("false | $0 index add x -"),
        1,
        "it is empty, so the command that writes to it",
    );
}

#[test]
fn compressed_inputs_and_outputs_are_as_the_manual_says() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fa", ">a\nGATTACA\n");
    for command in [
        "index build a.fa -o x",
        "index extract x -o b.fa.gz",
        "index find x A -o b.bed.gz",
        "bwt a.fa --text c.fa.gz",
    ] {
        sandbox.ok(command);
    }
    let read = |name| fs::read(sandbox.path(name)).unwrap();
    assert!(["b.fa.gz", "b.bed.gz", "c.fa.gz"].map(read).iter().all(|file| &file[12..14] == b"BC"));

    let unended = &read("b.fa.gz")[..read("b.fa.gz").len() - 28];
    for (name, status) in [("cut.fa.gz", 0), ("cut.fa.bgz", 1)] {
        sandbox.write(name, unended);
        sandbox.fails(&format!("index build {name} -o x"), status, "lacks the block that ends");
    }
    // A zstd frame with a window of 1 GiB, and one block of one byte.
    sandbox.write("long.zst", b"\x28\xb5\x2f\xfd\0\xa0\x09\0\0A");
    sandbox.fails("index build long.zst -o x", 1, "is over the limit of 256 MiB");

    File::create(sandbox.path("large")).unwrap().set_len(1 << 30).unwrap();
    for command in ["index add x large --policy pure", "bwt large --policy pure"] {
        let limited = sandbox.script(&format!("ulimit -v 150000; $0 {command}"));
        assert_ends(limited, 1, "large has 1073741824 symbols, and the limit for");
    }
}
