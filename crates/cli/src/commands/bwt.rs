//! `suffixlab bwt`.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use suffixlab_dynbwt::{Edit, FmIndex, MAX_LEN, Options, Policy};
use suffixlab_harness::{Stopwatch, edit_text, floors, read_edits};

use crate::args::{FormatArg, check_stdin, one_of, open_input};
use crate::limit::Limit;
use crate::output::{OutputFile, size_fields, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The text; `-` is standard input
    #[arg(required_unless_present = "load")]
    file: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    /// Start from a saved index, in place of a text
    #[arg(long, value_name = "INDEX", conflicts_with_all = ["file", "format", "sample_rate"])]
    load: Option<PathBuf>,
    /// Sample one position in this many
    #[arg(long, value_name = "N", default_value_t = Options::default().sample_rate)]
    sample_rate: NonZeroU32,
    /// `auto` ends a costly edit in a rebuild; `pure` is the paper's algorithm alone
    #[arg(long, value_name = "P", default_value = "auto",
        value_parser = one_of(Policy::ALL.iter().copied(), Policy::name))]
    policy: Policy,
    /// Apply these edits in order, one JSON object a line
    #[arg(long, value_name = "EDITS")]
    edits: Option<PathBuf>,
    /// Print the positions of a pattern in the edited text
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    locate: Option<OsString>,
    /// Write the last column's n bytes, without the sentinel
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Write the edited text, read back from the index
    #[arg(long, value_name = "OUT")]
    text: Option<PathBuf>,
    /// Write the index, for `--load`
    #[arg(long, value_name = "OUT")]
    save: Option<PathBuf>,
    /// Check the final index against a plainly edited text, outside the timed part
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    check_stdin([&args.file, &args.load, &args.edits].into_iter().flatten())?;
    let outputs = [&args.dump, &args.text, &args.save];
    let [mut dump, mut text, mut save] = OutputFile::create_all(outputs)?;

    let cannot_apply =
        || format!("cannot apply {}", args.edits.clone().unwrap_or_default().display());
    let edits: Vec<(usize, Edit)> = match &args.edits {
        Some(path) => {
            read_edits(open_input(path)?).collect::<Result<_, _>>().with_context(cannot_apply)?
        }
        None => Vec::new(),
    };
    let (mut index, original) = open(args)?;
    let (mut watch, mut reordered, mut rebuilds) = (Stopwatch::default(), 0, 0);
    let apply = |(line, edit): &(usize, Edit)| -> Result<()> {
        let report = index.apply(edit).with_context(|| format!("line {line}"))?;
        reordered += report.reordered;
        rebuilds += usize::from(report.rebuilt);
        Ok(())
    };
    watch.time(|| edits.iter().try_for_each(apply)).with_context(cannot_apply)?;
    if let Some(original) = original {
        verify(&index, original, &edits).context("wrong result")?;
    }

    dump.iter_mut().try_for_each(|file| file.write(|out| out.write_all(&index.bwt())))?;
    text.iter_mut().try_for_each(|file| file.write(|out| out.write_all(&index.text())))?;
    save.iter_mut().try_for_each(|file| file.write(|out| index.save(out)))?;
    OutputFile::finish_all([dump, text, save])?;

    let found = args.locate.iter().flat_map(|pattern| index.locate(pattern.as_encoded_bytes()));
    let positions: Vec<u32> = found.map(|position| position.0).collect();
    let (symbols, primary) = (index.len(), index.primary().0);
    let mut fields = vec![
        ("symbols", symbols.into()),
        ("primary", primary.into()),
        ("edits", edits.len().into()),
        ("rows_reordered", reordered.into()),
        ("rebuilds", rebuilds.into()),
        ("edit_cpu_seconds", watch.cpu_seconds().into()),
    ];
    fields.extend(size_fields(index, symbols)?);
    if args.locate.is_some() || args.json {
        fields.extend([("count", positions.len().into()), ("positions", positions.into())]);
    }
    summary(&fields, args.json, &outputs)
}

/// The index, and its text if that is needed for `--verify`.
fn open(args: &Args) -> Result<(FmIndex, Option<Vec<u8>>)> {
    if let Some(path) = &args.load {
        let mut index = load(path)?;
        index.set_policy(args.policy);
        let text = args.verify.then(|| index.text());
        return Ok((index, text));
    }
    let bytes_per_symbol = floors::FM_INDEX.max(floors::samples(args.sample_rate));
    let limit = Limit::new("an FM-index", MAX_LEN, bytes_per_symbol);
    let text = args.format.read(args.file.as_deref().unwrap_or(Path::new("-")), &limit)?;
    let options = Options::default().with_sample_rate(args.sample_rate).with_policy(args.policy);
    Ok((FmIndex::with_options(&text, options)?, args.verify.then_some(text)))
}

fn load(path: &Path) -> Result<FmIndex> {
    let cannot_load = || format!("cannot load {}", path.display());
    let mut source = open_input(path)?;
    // Loading names whatever is wrong with the header.
    if let Ok(len) = FmIndex::saved_len(source.fill_buf().with_context(cannot_load)?) {
        Limit::new("an FM-index", MAX_LEN, floors::FM_INDEX).check(path, len)?;
    }
    FmIndex::load(source).with_context(cannot_load)
}

/// An index that is consistent, and spells a text, is the index of that text.
fn verify(index: &FmIndex, mut text: Vec<u8>, edits: &[(usize, Edit)]) -> Result<()> {
    for (line, edit) in edits {
        ensure!(edit_text(&mut text, edit), "the edit on line {line} does not fit the plain text");
    }
    index.check_invariants().map_err(|fault| anyhow!(fault))?;
    ensure!(index.text() == text, "the index is not of the text that the edits give");
    Ok(())
}
