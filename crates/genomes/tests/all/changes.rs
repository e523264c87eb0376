//! Changes: to genomes, through two handles, and those that cannot be saved.

use std::io;

use suffixlab_genomes::{ErrorKind, Files, GenomeIndex, Query, Regions, Vcf};

use crate::Folder;

fn names(index: &GenomeIndex) -> String {
    Vec::from_iter(index.records().map(|record| record.name())).join(" ")
}

fn two_genomes(folder: &Folder) -> GenomeIndex {
    let first = folder.write("GCF_01.2.fna", ">c first\nGATTACACCGTA\n>p\nTTGG\n");
    folder.build(Files::new([first, folder.write("B.fa", ">c\nGATTACA\n")]).by_file(true), 1)
}

#[test]
fn a_genome_is_added_replaced_and_removed_whole() {
    let folder = Folder::new();
    let mut index = two_genomes(&folder);
    assert_eq!(names(&index), "GCF_01.2#c GCF_01.2#p B#c");
    let again = Files::new([folder.write("new.fa", ">d\nACGT\n")]).genome("GCF_01.2");
    assert!(
        index
            .add(again.clone())
            .unwrap_err()
            .to_string()
            .contains("already a genome named `GCF_01.2`")
    );
    index.add(again.replace(true)).unwrap();
    index.add([folder.path("new.fa")]).unwrap();
    let reopened = GenomeIndex::open(folder.path("index")).unwrap();
    let genomes =
        Vec::from_iter(reopened.genomes().iter().map(|it| (it.name(), it.records(), it.symbols())));
    assert_eq!(genomes, [("B", 1, 7), ("GCF_01.2", 1, 4), ("d", 1, 4)]);
    index.remove_with_genomes(["B#c"], ["d"]).unwrap();
    assert_eq!(names(&index), "GCF_01.2#d");

    let twice = Files::new([folder.path("B.fa"), folder.write("B.fasta", ">e\nA\n")]).by_file(true);
    assert!(index.add(twice).unwrap_err().to_string().contains("would both be the genome `B`"));
    let repeated = index.add([folder.write("r.fa", ">a\nA\n>b\nC\n>a x\nG\n")]).unwrap_err();
    assert!(
        repeated.to_string().ends_with("r.fa: line 5 repeats the name `a` of line 1"),
        "{repeated}"
    );
}

#[test]
fn a_personal_genome_is_a_whole_copy_with_a_chain() {
    let folder = Folder::new();
    let mut index = two_genomes(&folder);
    let lines = [
        "2\t.\tATT\tA\t.\tPASS",
        "6\t.\tC\tT\t.\tlow",
        "7\t.\tA\t<DUP>\t.\t.",
        "9\t.\tC\tCAA\t.\t.",
    ];
    let vcf = Vcf::new(
        folder.write("v.vcf", String::from_iter(lines.map(|line| format!("c\t{line}\n")))),
    );
    assert!(index.apply(vcf.clone()).unwrap_err().to_string().contains("--genome"));
    let vcf = vcf.genome("GCF_01.2").as_genome("me").pass_only(true).chain(folder.path("chain"));
    assert!(index.apply(vcf.clone()).unwrap_err().to_string().contains("--skip-unsupported"));
    assert!(!folder.path("chain").exists());

    let update = index.apply(vcf.clone().skip_unsupported(true)).unwrap();
    assert_eq!((update.applied, update.skipped), (2, 1));
    index.write_fasta(&Regions::default().genome("me"), folder.path("me.fa")).unwrap();
    assert_eq!(folder.read("me.fa"), ">c first\nGAACACCAAGTA\n>p\nTTGG\n");
    assert_eq!(index.extract("GCF_01.2#c", 0..5).unwrap(), b"GATTA");
    let chains = "chain 10 c 12 + 0 12 c 12 + 0 12 1\n2 2 0\n5 0 2\n3\n\nchain 4 p 4 + 0 4 p 4 + 0 4 2\n4\n\n";
    assert_eq!(folder.read("chain"), chains);
    assert!(index.apply(vcf).unwrap_err().to_string().contains("already a genome named `me`"));
}

#[test]
fn regions_come_from_bed_or_a_list_in_its_order() {
    let folder = Folder::new();
    let index =
        folder.build([folder.write("g.fa", format!(">c\n{}GATTACA\n", "C".repeat(999)))], 1);
    let extracted = |file: &str| {
        let regions = Regions::default().file(folder.write("regions", file));
        index
            .write_fasta(&regions, folder.path("out"))
            .map(|()| folder.read("out"))
            .map_err(|it| it.to_string())
    };
    let file =
        "track name=x\nbrowser hide all\n# note\nc\t999\t1004\tn\t0\t-\n\nc 0 2\nc:1k-1005\n";
    assert_eq!(
        extracted(file).unwrap(),
        ">c:1000-1004/rc\nTAATC\n>c:1-2\nCC\n>c:1k-1005\nGATTAC\n"
    );
    assert!(extracted("c:").unwrap().ends_with("CGATTACA\n"));
    assert!(
        extracted("c\t1\t2\nd\t1\t2\n").unwrap_err().contains("line 2: no record is named `d`")
    );
}

#[test]
fn a_change_is_made_to_what_another_handle_saved() {
    let folder = Folder::new();
    let mut first = folder.build([folder.write("a.fa", ">a\nAC\n")], 1);
    let mut second = GenomeIndex::open(folder.path("index")).unwrap();
    first.add([folder.write("b.fa", ">b\nGG\n")]).unwrap();
    assert_eq!(names(&second), "a");
    second.add([folder.write("c.fa", ">c\nTT\n")]).unwrap();
    first.remove(["a"]).unwrap();
    assert_eq!((names(&first), names(&second)), ("b c".into(), "a b c".into()));
    assert_eq!(
        first.add([folder.path("none.fa")]).unwrap_err().kind(),
        ErrorKind::Io(io::ErrorKind::NotFound)
    );
    assert_eq!(first.find(&Query::new("AC").mismatches(2)).err().unwrap().kind(), ErrorKind::Usage);
}

#[test]
#[cfg(target_os = "linux")]
fn a_change_that_cannot_be_saved_is_undone() {
    let folder = Folder::new();
    folder.build([folder.write("a.fa", ">a\nAC\n")], 1);
    let mut index =
        GenomeIndex::open_to_change(folder.path("index"), "/dev/full", Default::default()).unwrap();
    assert_eq!(index.remove(["a"]).unwrap_err().kind(), ErrorKind::Io(io::ErrorKind::StorageFull));
    assert_eq!(index.extract("a", 0..2).unwrap(), b"AC");
}
