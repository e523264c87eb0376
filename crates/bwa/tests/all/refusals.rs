//! Inputs and outputs that are refused, and the files that go with an index.

use suffixlab_bwa::{Changes, ErrorKind, Options, Policy, Vcf, update};

use crate::Folder;

const OLD: &str = ">a first\nGATTACAGGCTTNNAC\n>b\nCCGTA\n";

#[test]
fn what_bwa_would_misread_is_refused_with_its_line() {
    let folder = Folder::new();
    for (file, cause) in [
        (&b">a\nACGT\nAC GT\n"[..], "line 3 has a space"),
        (b">a\nACGT \n", "line 2 has a space"),
        (b">a\nACGT\n\t\n", "line 3 has a tab"),
        (b">a\nACGT\n >b\nAC\n", "line 3 has a space"),
        (b">a\n1 acgt\n", "line 2 has a number"),
        (b">a\nAC\n; a comment\nGT\n", "line 3 has a comment"),
        (b"# sent by a@b\n>a\nAC\n", "line 1 is a comment with"),
        (b">a\r\n\r\nAC\r\n", "line 2 has a carriage return"),
        (b">a\nAC\r\r\nG\n", "line 2 has a carriage return"),
        (b">a\nAC\n\r", "line 3 has a carriage return"),
        (b">a\rACGT\r", "line 1 ends a line with CR alone"),
        (b">a\nAC\n+\nGT\n", "line 3 starts with `+`"),
        (b">a\nAC\n\xef\xbb\xbf>b\nGT\n", "line 3 has `\\xef`"),
        (b"\xff\xfe>\0a\0\n\0A\0", "line 1 is UTF-16"),
        (b">a b\0c\nAC\n", "line 1 has a zero byte"),
        (b">a\nAC\n> b\nGT\n", "line 3 has no name"),
        (b"ACGT\n", "line 1 comes before any `>`"),
        (b">a\n>b\n", "has no bases"),
        (b"", "has no records"),
    ] {
        let error = folder.index(file, "in").unwrap_err().to_string();
        assert!(
            error.contains(cause) && folder.count("in") == 1,
            "{}: {error}",
            file.escape_ascii()
        );
    }
}

#[test]
fn a_refused_change_leaves_the_index_under_the_new_name_as_it_was() {
    let (folder, none) = (Folder::with_index(OLD), Changes::default);
    folder.update(&none(), &Options::default()).unwrap();
    let (before, count) = (folder.files("new"), folder.count("new"));
    for (changes, cause) in [
        (none().remove("c"), "no record is named `c`; the records are `a`, `b`"),
        (none().remove("a").remove("b"), "would have no bases"),
        (none().add(folder.write("b.fa", ">b\nAC\n")), "already a record named `b`"),
        (none().add(folder.write("plus.fa", ">c\nAC+\n")), "`c` would have `+` at position 3"),
        (none().add(folder.path("absent.fa")), "absent.fa"),
        (
            none().mask(folder.write("1.bed", "a\t1\t2\nchrA\t1\t2\n")),
            "line 2: no record is named `chrA`",
        ),
        (none().mask(folder.write("2.bed", "b\t9\t12\n")), "starts past the end of `b`"),
        (none().variants(folder.write("1.vcf", "a\t2\t.\tC\tT\n")), "REF is C, but `a` has A"),
        (none().variants(folder.write("2.vcf", "c\t2\t.\tC\tT\n")), "--ignore-unknown"),
        (none().variants(folder.write("3.vcf", "a\t2\t.\tA\t<DUP>\n")), "--skip-unsupported"),
        (
            none().variants(Vcf::new(folder.path("1.vcf")).genome("g")),
            "cannot have a prefix, a genome",
        ),
    ] {
        let error = folder
            .update(&changes.chain(folder.path("new.chain")), &Options::default())
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert!(folder.files("new") == before && folder.count("new") == count);
    }
    let pure = folder.update(&none(), &Options::default().policy(Policy::Pure));
    assert_eq!(pure.unwrap_err().kind(), ErrorKind::Usage);

    let twins = Folder::with_index(">a\nAC\n>a\nGT\n");
    for changes in [none().remove("a"), none().variants(folder.path("1.vcf"))] {
        assert!(
            twins
                .update(&changes, &Options::default())
                .unwrap_err()
                .to_string()
                .contains("several records")
        );
    }
}

#[test]
fn an_output_may_not_be_an_input() {
    let folder = Folder::with_index(OLD);
    let (before, added) = (folder.files("old"), folder.write("c.fa", ">c\nAC\n"));
    std::fs::hard_link(folder.path("old.sa"), folder.path("linked.sa")).unwrap();
    let outputs = ["old", "./old.bwt", "old.64", "old.alt", "linked", "c.fa", "new.xz"]
        .map(|it| (it, "chain"));
    for (output, chain) in outputs
        .into_iter()
        .chain(["old.pac", "c.fa", "new", "new.sa", "new.alt"].map(|it| ("new", it)))
    {
        let changes = Changes::default().add(&added).chain(folder.path(chain));
        let error = update(folder.path("old"), &changes, folder.path(output), &Options::default())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage, "{output}, {chain}: {error}");
    }
    assert!(folder.files("old") == before && folder.count("") == 7);
    let error =
        suffixlab_bwa::index(folder.write("x.pac", OLD), folder.path("x"), &Options::default());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_files_beside_an_index_go_with_it() {
    let folder = Folder::new();
    folder.index(">stale\nAC\n", "old").unwrap();
    folder.index(OLD, "old.64").unwrap();
    let (alt, vcf) = (
        folder.write("old.64.alt", "b\t0\ta\n"),
        "a\t2\t.\tATT\tA\na\t8\t.\tG\tGTT\nb\t1\t.\tC\tT\n",
    );
    let changes = Changes::default()
        .variants(folder.write("v.vcf", vcf))
        .remove("b")
        .chain(folder.path("chain"));
    let changes = changes
        .add(folder.write("b.fa", ">b again\nacgt\n"))
        .mask(folder.write("m.bed", "a 10 13\n"));
    let summary = folder.update(&changes, &Options::default()).unwrap();
    assert_eq!((summary.applied, summary.skipped, summary.masked, summary.holes), (2, 1, 3, 1));
    let text = |name| String::from_utf8(folder.read(name)).unwrap();
    assert_eq!(text("new"), ">a first\nGAACAGTTGCNNNNAC\n>b again\nACGT\n");
    assert_eq!(text("new.fai"), "a\t16\t9\t16\t17\nb\t4\t35\t4\t5\n");
    assert_eq!(text("chain"), "chain 14 a 16 + 0 16 a 16 + 0 16 1\n2 2 0\n4 0 2\n8\n\n");
    assert_eq!(text("new.alt"), "b\t0\ta\n");

    std::fs::remove_file(alt).unwrap();
    folder.update(&changes, &Options::default()).unwrap();
    assert_eq!(folder.count("new.alt"), 0);
    assert!(
        folder
            .index(OLD, "old")
            .unwrap_err()
            .to_string()
            .contains("old.64.bwt in place of the new index")
    );
}
