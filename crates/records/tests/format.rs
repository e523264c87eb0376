//! Format 1, as users have it on disk.

use suffixlab_records::{Record, Status, read, write};

const FORMAT_1: &str = "\
format,experiment,input,origin,symbols,strategy,seed,method,status,reason,cpu_seconds,wall_seconds,\
peak_bytes,estimated,steps,timed_steps,rebuilds,symbols_left,repeats,alphabet,mean_lcp,input_sha256,\
profile,commit,compiler,cpu,machine
1,recode-speedup,\"a, b\",user,900,random,1,auto,ok,,0.25,0.5,4096,false,50,50,2,700,3,,,ab,quick,c,r,p,m
1,recode-speedup,x,user,900,random,1,linked,timeout,over 9 s,,,,false,,,,,,,,ab,quick,c,r,p,m
";

fn read_str(csv: &str) -> Result<Vec<Record>, String> {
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
fn a_byte_order_mark_and_crlf_change_nothing() {
    assert_eq!(
        read_str(&format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"))),
        read_str(FORMAT_1)
    );
}

#[test]
fn a_damaged_or_newer_file_is_refused_with_the_cause() {
    let cause = |from, to| read_str(&FORMAT_1.replace(from, to)).unwrap_err();
    assert!(
        cause("\n1,", "\n2,")
            .contains("line 2: the format is `2`, and this release reads format 1")
    );
    assert!(cause("format,", "version,").contains("no `format` column"));
    assert!(cause("0.25", "fast").contains("line 2: `fast` in column `cpu_seconds`"));
    assert!(cause("0.25", "NaN").contains("`NaN` in column `cpu_seconds`"));
    assert!(cause("over 9 s,,,,", "").contains("line: 3"));
}
