//! Format 1, as users have it on disk.

use crate::{Record, Status, read, write};
use suffixlab_testkit::saved::{self, fuzz};

const FORMAT_1: &str = "\
format,experiment,input,origin,symbols,strategy,seed,method,status,reason,cpu_seconds,wall_seconds,\
peak_bytes,estimated,steps,timed_steps,rebuilds,symbols_left,repeats,alphabet,mean_lcp,input_sha256,\
profile,commit,compiler,cpu,machine
1,recode-speedup,\"a, b\",user,900,random,1,auto,ok,,0.25,0.5,4096,false,50,50,2,700,3,,,ab,quick,c,r,p,m
1,recode-speedup,x,user,900,random,1,linked,timeout,over 9 s,,,,false,,,,,,,,ab,quick,c,r,p,m
";

fn read_str(csv: impl AsRef<[u8]>) -> Result<Vec<Record>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, csv).unwrap();
    read(file.path()).map_err(|error| error.to_string())
}

#[test]
fn format_1_opens_whole_and_is_written_back_with_the_later_columns_empty() {
    let records = read_str(FORMAT_1).unwrap();
    assert_eq!((records[0].input.as_str(), records[0].cpu_seconds), ("a, b", Some(0.25)));
    assert_eq!((records[1].status, records[1].cpu_seconds), (Status::Timeout, None));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("again.csv");
    write(&path, &records).unwrap();
    let written = std::fs::read_to_string(&path).unwrap();
    assert_eq!(read(&path).unwrap(), records);
    for (number, (new, old)) in written.lines().zip(FORMAT_1.lines()).enumerate() {
        let added = new.strip_prefix(old).unwrap();
        assert!(number == 0 || added.trim_matches(',').is_empty(), "{added}");
    }
}

#[test]
fn the_encoding_and_the_line_ends_change_nothing() {
    for (way, file) in saved::every_way(FORMAT_1) {
        assert_eq!(read_str(file), read_str(FORMAT_1), "{way}");
    }
    for (way, file) in saved::every_way(&FORMAT_1.replace("\n1,recode-speedup,x", "\n\n7,,x")) {
        assert!(read_str(file).unwrap_err().contains("line 4: "), "{way}");
    }
}

/// `FORMAT_1` with another delimiter, and each cell changed.
fn saved_again(delimiter: &str, change: impl Fn(&str) -> String) -> String {
    let row = |line: &str| Vec::from_iter(line.split(',').map(&change)).join(delimiter) + "\n";
    FORMAT_1.replace("\"a, b\"", "NAME").lines().map(row).collect::<String>().replace("NAME", "ab")
}

#[test]
fn a_file_that_a_spreadsheet_saved_again_reads_the_same() {
    let plain = saved_again(",", str::to_owned);
    let german = saved_again(";", |cell| cell.replace('.', ",").replace("false", "FALSCH"));
    let (header, rows) = plain.split_once('\n').unwrap();
    for file in [
        saved_again("\t", |cell| cell.replace("false", "FALSE")),
        saved_again(",", |cell| format!("\"{}\"", cell.replace('.', ","))),
        saved_again(", ", str::to_owned),
        format!("sep=;\n{}", german.replace("4096", "4.096").replace("0,25", "2,5E-01")),
        plain.replace("4096", "\"4,096\"").replace("900", "900.00").replace("0.25", "2.50E-01"),
        plain.replace("4096", "4.096E+03").replace("\n1,", "\n1.0,").replace("user", "User"),
        format!("My run,,\n\n{}\n,,,\n{rows} \n,,,\n", header.to_uppercase().replace('_', " ")),
        format!("{header},block,reordered\n{rows}"),
        format!("{header}\n{}", rows.replace('\n', ",,\n")),
        plain.replace("\n1,recode-speedup,x", &format!("\n{header}\n1,recode-speedup,x")),
    ] {
        assert_eq!(read_str(&file), Ok(read_str(&plain).unwrap()), "{file}");
    }
}

#[test]
fn what_a_spreadsheet_has_lost_is_refused_with_the_cause() {
    let german = saved_again(";", |cell| cell.replace('.', ","));
    for (file, cause) in [
        (FORMAT_1.replace("4096", "4.10E+03"), "`4.10E+03` in column `peak_bytes`: a spreadsheet"),
        (FORMAT_1.replace("4096", "4.096"), "not a whole number"),
        (FORMAT_1.replace(",c,", ",3.32801E+11,"), "column `commit`: a spreadsheet took it"),
        (FORMAT_1.replace(",x,", ",#NAME?,"), "line 3: `#NAME?` in column `input`"),
        (FORMAT_1.replace("0.5", "\"0,5\""), "other numbers have decimal points"),
        (FORMAT_1.replace("0.25,0.5", "\"1,250\",1"), "decimal mark or a thousands separator"),
        (german.replace("0,25", "2.536.900.202"), "decimal point for a thousands separator"),
        (german.replace("0,25", "2.536"), "decimal point for a thousands separator"),
        (FORMAT_1.replace("0.25", "0,25"), "the row has 28 cells, and the header has 27"),
        (FORMAT_1[..FORMAT_1.len() - 5].into(), "line 3: the file is cut short"),
    ] {
        let error = read_str(file).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert!(read_str(b"format,input\r1,caf\xe9").unwrap_err().contains("line 2: it is not UTF-8"));
    assert!(read_str(b"PK\x03\x04").unwrap_err().contains(".xlsx"));
}

/// The file that holds `records`, which must read back as they are.
fn written(records: &[Record]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    write(file.path(), records).unwrap();
    assert_eq!(read(file.path()).unwrap(), records);
    std::fs::read_to_string(file.path()).unwrap()
}

fn named(name: &str) -> Record {
    let mut record = Record::default();
    (record.input, record.reason, record.cpu) = (name.into(), name.into(), name.into());
    record
}

/// Asserts that no cell starts a formula, whichever delimiter a spreadsheet splits `file` at.
fn assert_no_formula(file: &str) {
    for delimiter in *b",;\t" {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.delimiter(delimiter).flexible(true).from_reader(file.as_bytes());
        for row in reader.into_records().map(Result::unwrap) {
            assert!(
                !row.iter().any(|cell| cell.trim().starts_with(['=', '+', '-', '@'])),
                "{row:?}"
            );
        }
    }
}

#[test]
fn a_name_is_never_a_formula_or_a_number_and_comes_back_exactly() {
    for (name, cell) in [
        ("=1+1", r"\=1+1"),
        (r"@a\b", r"\@a\\b"),
        ("a;-1", r"a;\-1"),
        ("\t+1", "\\\t\\+1"),
        ("'=1", r"\'=1"),
        ("007", r"\007"),
        ("2024-01-02", r"\2024-01-02"),
        ("3328e0123456", r"\3328e0123456"),
        ("True", r"\True"),
        (r"\=a", r"\=a"),
        ("21", "21"),
        ("a-b.fa", "a-b.fa"),
    ] {
        let file = written(&[named(name), named("plain")]);
        assert!(file.contains(&format!("\n1,,{cell},")), "{file}");
        assert_eq!(file.contains(",escaped\n"), name != cell);
        assert_no_formula(&file);
    }
    assert_eq!(written(&[]), "");
}

#[test]
fn a_name_in_an_earlier_releases_file_is_taken_as_it_is() {
    for name in ["=1+1", "'=1+1", r"\=1+1", " x ", "1E+5"] {
        assert_eq!(read_str(FORMAT_1.replace(",x,", &format!(",{name},"))).unwrap()[1].input, name);
    }
}

#[test]
fn fuzzed_names_are_no_formulas_and_come_back() {
    let samples = ["a.fa", "=A1", "1e5", r"a\;b"].map(Vec::from);
    fuzz(200, samples, &[b"=", b";", b",", b"\t", b"\\", b"'", b"@", b"#N/A"], |name| {
        assert_no_formula(&written(&[named(&String::from_utf8_lossy(name))]));
    });
}

#[test]
fn fuzzed_files_are_refused_or_give_records_that_can_be_written() {
    let german = saved_again(";", |cell| cell.replace('.', ","));
    let utf16 = saved::every_way(FORMAT_1).pop().unwrap().1;
    let samples = [FORMAT_1.into(), german.into(), written(&[named("=\\")]).into(), utf16];
    fuzz(
        500,
        samples,
        &[b",", b";", b".", b"E+", b"\\", "\u{a0}".as_bytes()],
        |file| match read_str(file) {
            Ok(records) => drop(written(&records)),
            Err(error) => assert!(error.starts_with("cannot read "), "{error}"),
        },
    );
}

#[test]
fn a_damaged_or_newer_file_is_refused_with_the_cause() {
    let cause = |from, to| read_str(FORMAT_1.replace(from, to)).unwrap_err();
    assert!(
        cause("\n1,", "\n2,")
            .contains("line 2: the format is `2`, and this release reads format 1")
    );
    assert!(cause("format,", "version,").contains("no `format` column"));
    assert!(cause("0.25", "fast").contains("line 2: `fast` in column `cpu_seconds`"));
    assert!(cause("0.25", "NaN").contains("`NaN` in column `cpu_seconds`"));
    assert!(cause("over 9 s,,,,", "").contains("line 3: the row has 23 cells"));
}

#[test]
fn a_time_that_was_rounded_to_nothing_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.csv");
    let mut record = Record::default();
    (record.cpu_seconds, record.wall_seconds) = (Some(0.00123), Some(0.00456));
    record.machine = "linux".into();
    crate::write(&path, &[record]).unwrap();
    let file = std::fs::read_to_string(&path).unwrap();
    let read_as = |cpu, wall| {
        std::fs::write(&path, file.replace("0.00123", cpu).replace("0.00456", wall)).unwrap();
        crate::read(&path).map_err(|error| error.to_string())
    };
    for (cpu, wall) in [("0.00", "0.01"), ("0", "0.005"), ("0.0", "0.0")] {
        assert!(read_as(cpu, wall).unwrap_err().contains("rounded this time to 0"));
    }
    assert_eq!(read_as("0.0", "0.00456").unwrap()[0].cpu_seconds, Some(0.0));
}
