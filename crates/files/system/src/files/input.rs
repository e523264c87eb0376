//! Opening the inputs that are not texts, and telling a user who gave one file for another.

use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::{Context, Result, bail};
use suffixlab_formats::{Kind, Packing, Unpacked};

use crate::{input_name, is_dash};

/// Opens a file that may be compressed; `-` is standard input. One of our own files is refused,
/// unless it is of the `wanted` kind.
pub fn open_input(path: &Path, wanted: Kind) -> Result<Unpacked> {
    let open = || {
        if path.is_dir() && !is_dash(path) {
            return Err(io::Error::from(ErrorKind::IsADirectory));
        }
        let mut file = Unpacked::open(path)?;
        Ok((Kind::of_start(file.start()?), file))
    };
    let (kind, file) = open().with_context(|| format!("cannot read {}", input_name(path)))?;
    match own_file_advice(path, kind) {
        Some(advice) if kind != wanted => bail!(advice),
        _ => Ok(file),
    }
}

/// Refuses one of our own files that `auto` has taken for a text, and says what to type.
///
/// Standard input and a `.txt` file are always taken as texts, whatever they hold.
pub fn refuse_own_file(path: &Path, looks_like: Kind) -> Result<()> {
    let unpacked = Packing::of_name(path).and(path.file_stem()).map_or(path, Path::new);
    let is_text = unpacked.extension().is_some_and(|end| end.eq_ignore_ascii_case("txt"));
    match own_file_advice(path, looks_like) {
        Some(advice) if !is_text && !is_dash(path) => {
            bail!("{advice}. To take its bytes as a text, add `--format raw`")
        }
        _ => Ok(()),
    }
}

fn own_file_advice(path: &Path, kind: Kind) -> Option<String> {
    let file = path.to_string_lossy();
    let file = shlex::try_quote(&file).ok()?;
    let usage = match kind {
        Kind::BwtIndex => format!("`suffixlab bwt --load {file}` opens it"),
        Kind::CollectionIndex => format!(
            "`suffixlab index info {file}` lists its records, and `index find` and `index extract` \
             use it"
        ),
        Kind::SuffixTree => format!("`suffixlab tree --load {file}` opens it"),
        Kind::Grammar => format!("`suffixlab expand {file}` restores its text"),
        _ => return None,
    };
    Some(format!("{} is {}; {usage}", input_name(path), kind.name()))
}
