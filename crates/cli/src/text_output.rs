//! Writing a text so that its file's name tells how to read it again.

use std::io::{self, BufRead};

use anyhow::Result;
use suffixlab_formats::{Kind, Layout, Packing};
use suffixlab_system::OutputFile;

use crate::output::warn;

/// Writes `text` to `file`: as FASTA if it has a `layout` of records and the file has such a name,
/// and otherwise byte for byte.
pub fn write_text(
    file: &mut OutputFile,
    mut text: impl BufRead,
    layout: Option<&Layout>,
) -> Result<()> {
    let named = Kind::of_name(file.path());
    if let Some(layout) = layout.filter(|_| named.has_records()) {
        if named == Kind::Fastq {
            warn(file.path(), "it is written as FASTA, because a text keeps no qualities");
        }
        file.prefer_bgzf();
        return file.write(|out| layout.write_fasta(text, out));
    }
    let start = text.fill_buf()?;
    let packing = Packing::of_start(start).map(Packing::family);
    if packing.is_some() && packing == Packing::of_name(file.path()).map(Packing::family) {
        // The text is the raw bytes of a compressed file, and this restores that file.
        file.leave_unpacked();
    } else if named.has_records() && !start.is_empty() && !Kind::of_start(start).has_records() {
        let named = named.name();
        warn(
            file.path(),
            format_args!("the text is raw bytes, not {named}; it is written as it is"),
        );
    }
    file.write(|out| io::copy(&mut text, out).map(drop))
}
