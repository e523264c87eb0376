//! Each source in turn, with a loopback server and a made-up package.

use std::io::Write;
use std::io::{BufRead, BufReader, Cursor};
use std::net::TcpListener;
use std::sync::Mutex;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use flate2::write::GzEncoder;
use tempfile::{TempDir, tempdir};

use super::*;
use crate::address::Address;
use crate::generate::Generator;
use crate::package::{Contents, Package};
use crate::strains::Strain;
use crate::{Group, Species, sha256};

const TEXT: &[u8] = b"GATTACA";

fn file(name: &'static str, package: Option<(Package, Contents)>) -> File {
    let address = Some(Address::Canterbury("set"));
    File { name, size: TEXT.len(), sha256: sha256(TEXT).leak(), address, package }
}

fn entry(file: File) -> Entry {
    Entry::of(Group::Large, file, Generator::Dna)
}

fn obtain(store: &mut Store, entry: &Entry) -> (Input, String) {
    let mut notes = String::new();
    let input = store.obtain(entry, &mut |note| notes += &(note + "\n")).unwrap();
    (input, notes)
}

const WHOLE: &str = "HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nGATTACA";

/// In a response, makes the server send nothing more and wait for the client to hang up.
const STALL: &str = "<stall>";

/// A store whose mirror gives these responses in turn, and the first line of the last request.
fn serving(cache: &TempDir, responses: &[impl AsRef<[u8]>]) -> (Store, JoinHandle<String>) {
    let responses = Vec::from_iter(responses.iter().map(|response| response.as_ref().to_vec()));
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut web = Web::new(Some(format!("http://{}/", listener.local_addr().unwrap())));
    web.first_pause = Duration::ZERO;
    if responses.iter().any(|response| response.ends_with(STALL.as_bytes())) {
        web.longest_silence = Duration::from_millis(50);
    }
    let server = thread::spawn(move || {
        let mut first_line = String::new();
        for response in responses {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            first_line = Vec::from_iter(lines.take_while(|line| !line.is_empty())).remove(0);
            let before_stall = response.strip_suffix(STALL.as_bytes());
            stream.write_all(before_stall.unwrap_or(&response)).unwrap();
            if before_stall.is_some() {
                io::copy(&mut stream, &mut io::sink()).ok();
            }
        }
        first_line
    });
    (Store { web: Some(web), ..Store::new(cache.path()) }, server)
}

/// A store whose cargo has one package in its cache, and cannot be run.
fn with_package(root: &TempDir) -> (Store, Package) {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("inner/sample", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(TEXT).unwrap();
    let zip = zip.finish().unwrap().into_inner();

    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (path, bytes) in
        [("a.zip", &zip[..]), ("g.fa", b">g\ngatt\naca\n"), ("1", b"GAT"), ("2", b"TACA")]
    {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, format!("data-1.0.0/{path}"), bytes).unwrap();
    }
    let archive = tar.into_inner().unwrap().finish().unwrap();
    let registry = root.path().join("registry/cache/local");
    fs::create_dir_all(&registry).unwrap();
    fs::write(registry.join("data-1.0.0.crate"), &archive).unwrap();

    let cargo = Some(Cargo { program: root.path().join("no-cargo"), home: root.path().into() });
    let package = Package { name: "data", version: "1.0.0", sha256: sha256(&archive).leak() };
    (Store { cargo, ..Store::new(root.path().join("cache")) }, package)
}

#[test]
fn a_download_replaces_a_damaged_copy_and_is_then_cached() {
    let (cache, entry) = (tempdir().unwrap(), entry(file("sample", None)));
    fs::write(cache.path().join("sample"), b"GATTACC").unwrap();
    let (mut store, server) = serving(&cache, &[WHOLE]);
    assert!(!store.local_copies(&entry).unwrap()[0].is_intact);

    let (input, notes) = obtain(&mut store, &entry);
    assert_eq!(server.join().unwrap(), "GET /set/sample HTTP/1.1");
    assert_eq!((input.origin, &input.bytes[..]), (Origin::Published, TEXT));
    assert!(notes.contains("wrong checksum"), "{notes}");

    let (input, notes) = obtain(&mut store, &entry);
    assert_eq!((input.origin, notes.as_str()), (Origin::Published, ""));
}

#[test]
fn a_bad_download_is_neither_used_nor_kept() {
    for (response, attempts, cause) in [
        ("HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nGATTACC", 1, "wrong checksum"),
        ("HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nGAT", 3, "cut short"),
        ("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nGAT", 3, "cut short, at 3 of 7 bytes"),
        ("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nGATTACAAA", 1, "more than the 7 bytes"),
        ("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", 1, "404"),
        ("HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nGAT<stall>", 3, "has stopped sending"),
        (STALL, 3, "has stopped sending"),
        ("", 3, "going on without 127.0.0.1"),
    ] {
        let cache = tempdir().unwrap();
        let (mut store, server) = serving(&cache, &vec![response; attempts]);
        let (input, notes) = obtain(&mut store, &entry(file("sample", None)));
        assert_eq!((input.name.as_str(), input.origin), ("generated-dna-7", Origin::Generated));
        assert!(notes.contains(cause), "{notes}");
        assert_eq!(notes.matches("trying again").count(), attempts - 1, "{notes}");
        server.join().unwrap();
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
    }
}

#[test]
fn a_fault_that_passes_is_outlasted_and_each_attempt_is_observed() {
    let busy = "HTTP/1.1 503 Busy\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";
    let (cache, ends) = (tempdir().unwrap(), Arc::new(Mutex::new(Vec::new())));
    let (store, _) = serving(&cache, &[busy, &WHOLE[..WHOLE.len() - 4], WHOLE]);
    let seen = ends.clone();
    let mut store = store.observing_downloads(move |transfer| {
        let end = transfer.has_ended.then_some((transfer.received, transfer.total));
        seen.lock().unwrap().extend(end);
    });
    assert_eq!(obtain(&mut store, &entry(file("sample", None))).0.bytes, TEXT);
    assert_eq!(*ends.lock().unwrap(), [(3, Some(7)), (7, Some(7))]);
}

#[test]
fn a_server_that_does_not_answer_is_not_asked_for_other_files() {
    let cache = tempdir().unwrap();
    let (mut store, _) = serving(&cache, &[""; 3]);
    assert!(obtain(&mut store, &entry(file("one", None))).1.contains("downloading"));
    assert!(!obtain(&mut store, &entry(file("two", None))).1.contains("downloading"));
}

#[test]
fn the_users_folder_is_searched_by_name_and_checksum() {
    let root = tempdir().unwrap();
    for (folder, bytes) in [("a", &b"other"[..]), ("b/c", TEXT)] {
        fs::create_dir_all(root.path().join(folder)).unwrap();
        fs::write(root.path().join(folder).join("sample"), bytes).unwrap();
    }
    let mut store =
        Store { folder: Some(root.path().into()), ..Store::new(root.path().join("cache")) };
    assert_eq!(obtain(&mut store, &entry(file("sample", None))).0.bytes, TEXT);

    store.folder = Some(root.path().join("missing"));
    let error = store.obtain(&entry(file("sample", None)), &mut |_| ()).unwrap_err();
    assert!(matches!(error, CorpusError::Folder { .. }));
}

#[test]
fn a_package_gives_a_file_or_a_stand_in_under_its_own_name() {
    let zipped = Contents::Zipped { zip: "a.zip", folder: "inner" };
    for contents in [zipped, Contents::Bases("g.fa"), Contents::Joined(&["1", "2"])] {
        let root = tempdir().unwrap();
        let (mut store, package) = with_package(&root);
        let packaged = Box::leak(Box::new(file("sample", Some((package, contents)))));
        let (input, notes) = obtain(&mut store, &entry(file("wanted", None)).or(packaged));
        assert_eq!(
            (input.name.as_str(), input.origin, &input.bytes[..]),
            ("sample", Origin::StandIn, TEXT)
        );
        assert!(notes.contains("wanted is out of reach; sample takes its place"));
        assert_eq!(obtain(&mut store, &entry(*packaged)).0.origin, Origin::Published);
    }
}

#[test]
fn a_package_or_member_with_the_wrong_checksum_is_not_used() {
    let root = tempdir().unwrap();
    let (mut store, package) = with_package(&root);
    let (good, reversed) = (Contents::Joined(&["1", "2"]), Contents::Joined(&["2", "1"]));
    for source in [(package, reversed), (Package { sha256: "00", ..package }, good)] {
        let (input, notes) = obtain(&mut store, &entry(file("sample", Some(source))));
        assert_eq!(input.origin, Origin::Generated);
        assert!(notes.contains("cannot use the package data"), "{notes}");
    }
}

#[test]
fn with_no_source_every_entry_is_generated_under_a_distinct_name() {
    let cache = tempdir().unwrap();
    let mut names = HashSet::new();
    for entry in Entry::all() {
        let (input, _) = obtain(&mut Store::new(cache.path()), entry);
        assert_eq!(
            (input.origin, input.bytes.len()),
            (Origin::Generated, entry.size()),
            "{}",
            input.name
        );
        assert!(Entry::by_name(&input.name).is_none_or(Entry::is_generated));
        assert!(names.insert(input.name));
        if entry.name() == "doubled.fasta" {
            let (first, second) = input.bytes.split_at(entry.size() / 2);
            assert!(first.starts_with(b">") && first == second);
        }
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_full_size_text_is_unpacked_and_checked_by_its_size() {
    let text = TEXT.repeat(100);
    let address = Some(Address::PizzaChili("set"));
    let entry = entry(File { size: text.len(), sha256: "", address, ..file("big", None) });
    for (served, origin) in [(&text[..], Origin::Published), (&text[1..], Origin::Generated)] {
        let (cache, body) = (tempdir().unwrap(), gzip(served));
        let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", body.len());
        let (mut store, server) = serving(&cache, &[[head.as_bytes(), &body].concat()]);
        let (input, notes) = obtain(&mut store, &entry);
        assert!(server.join().unwrap().starts_with("GET /set/big.gz "));
        assert_eq!((input.origin, input.bytes == text), (origin, origin == Origin::Published));
        assert_eq!(notes.contains("does not unpack to 700 bytes"), origin == Origin::Generated);
    }
}

#[test]
fn an_installed_dictionary_stands_in_for_english_under_its_own_name() {
    let root = tempdir().unwrap();
    fs::create_dir_all(root.path().join("usr/share/dictd")).unwrap();
    fs::write(root.path().join("usr/share/dictd/gcide.dict.dz"), gzip(TEXT)).unwrap();
    let mut store =
        Store { root: Some(root.path().into()), ..Store::new(root.path().join("cache")) };
    let input = obtain(&mut store, Entry::by_name("english.50MB").unwrap()).0;
    assert_eq!((&*input.name, input.origin, &*input.bytes), ("dict-gcide", Origin::StandIn, TEXT));
}

/// A strain of two records, and its file.
fn strain(file_name: &'static str, lengths: &'static [usize]) -> (Strain, Vec<u8>) {
    let record = |&len: &usize| {
        [format!(">r{len} text\n").into(), Generator::Dna.generate(len), b"\n".into()].concat()
    };
    let (fasta, species) = (Vec::from_iter(lengths.iter().flat_map(record)), Species::VCholerae);
    let (size, sha256, address) =
        (fasta.len(), sha256(&fasta).leak(), Some(Address::Ragout(species)));
    let file = File { name: file_name, size, sha256, address, package: None };
    (Strain { name: &file_name[..1], species, lengths, file }, fasta)
}

#[test]
fn a_genome_comes_from_the_cache_the_users_folder_debian_or_the_web() {
    let (strain, fasta) = strain("A.fasta", &[30, 20]);
    let debian = "usr/share/doc/ragout/examples/V.Cholerae/references/A.fasta.gz";
    for place in [Some("A.fasta"), Some("mine/strains/A.fasta.gz"), Some(debian), None] {
        let root = tempdir().unwrap();
        fs::create_dir(root.path().join("mine")).unwrap();
        let response = [b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n", &fasta[..]].concat();
        let (mut store, server) =
            serving(&root, &Vec::from_iter(place.is_none().then_some(response)));
        (store.folder, store.root) = (Some(root.path().join("mine")), Some(root.path().into()));
        if let Some(place) = place {
            let path = root.path().join(place);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, if place.ends_with(".gz") { gzip(&fasta) } else { fasta.clone() })
                .unwrap();
        }
        let genome = store.relatives(&[&strain], &mut |_| ()).unwrap().remove(0);
        assert_eq!((&*genome.name, genome.origin), ("A", Origin::Published), "{place:?}");
        assert_eq!(genome.records[1].header.name(), b"r20");
        assert_eq!(genome.records[1].sequence, Generator::Dna.generate(20));
        assert_eq!(server.join().unwrap().contains("/strains/A.fasta "), place.is_none());
    }
}

#[test]
fn a_strain_with_a_damaged_file_is_generated_from_a_published_relative() {
    let (damaged, damaged_fasta) = strain("A.fasta", &[2_500, 900]);
    let (whole, fasta) = strain("B.fasta", &[2_000, 1_000]);
    let (root, mut notes) = (tempdir().unwrap(), String::new());
    fs::write(root.path().join("A.fasta.gz"), &gzip(&damaged_fasta)[..100]).unwrap();
    fs::write(root.path().join("B.fasta"), fasta).unwrap();
    let mut store = Store { folder: Some(root.path().into()), ..Store::new(root.path().join("c")) };
    let genomes = store.relatives(&[&damaged, &whole], &mut |note| notes += &note).unwrap();
    assert!(notes.contains("A.fasta.gz is unreadable"), "{notes}");
    assert!(notes.ends_with("A is out of reach; generated-from-B-3401 takes its place"), "{notes}");
    assert_eq!((genomes[0].origin, genomes[1].origin), (Origin::Generated, Origin::Published));
    for ((made, model), &len) in
        genomes[0].records.iter().zip(&genomes[1].records).zip(damaged.lengths)
    {
        let is_kept = |word: &&[u8]| made.sequence.windows(20).any(|other| other == *word);
        let kept = model.sequence[..800].chunks(20).filter(is_kept).count();
        assert!(made.sequence.len() == len && (30..40).contains(&kept), "{kept}");
    }
}
