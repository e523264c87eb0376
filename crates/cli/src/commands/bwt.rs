//! `suffixlab bwt`.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use suffixlab_changes::{edit_layout, edit_text, make_upper_case, read_edits};
use suffixlab_corpus::Reading;
use suffixlab_dynbwt::{Census, Edit, FmIndex, MAX_LEN, MAX_PURE_LEN, Options, Policy};
use suffixlab_formats::{Join, Kind, Layout, SEPARATOR, Unpacked, is_symbol};
use suffixlab_harness::floors;
use suffixlab_system::{Budget, Limit, OutputFile, Stopwatch, open_input};

use crate::allocator;
use crate::args::{FormatArg, one_of, unpatched_policies};
use crate::input::{open_json, warn_of_keys};
use crate::output::{note, protect, size_fields, summary, warn};
use crate::text_output::write_text;

/// The warnings about edits that are shown, before the rest are only counted.
const MOST_WARNINGS: usize = 20;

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
    /// Store one text position in every N; a lower N locates faster and takes more memory
    #[arg(long, value_name = "N", default_value_t = Options::default().sample_rate)]
    sample_rate: NonZeroU32,
    /// How to update the index: `pure` makes each edit by the algorithm of Salson et al.; `merge`
    /// and `rebuild` make all the edits together; `auto` makes them one by one for as long as that
    /// is cheapest
    #[arg(long, value_name = "P", default_value = "auto",
        value_parser = one_of(unpatched_policies(), Policy::name))]
    policy: Policy,
    /// Apply the edits in this file, in order; each line is one, such as
    /// {"op":"insert","at":3,"text":"ACG"}
    #[arg(long, value_name = "EDITS")]
    edits: Option<PathBuf>,
    /// Print the positions of a pattern in the edited text
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    locate: Option<OsString>,
    /// Write the BWT of the edited text, without the sentinel
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Write the edited text, read back from the index; under a name such as x.fa, as FASTA
    #[arg(long, value_name = "OUT")]
    text: Option<PathBuf>,
    /// Write the index, for `--load`
    #[arg(long, value_name = "OUT")]
    save: Option<PathBuf>,
    /// Check the final index against a copy of the text that is edited without an index; the check
    /// is not timed
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// What a run starts from.
struct Start {
    index: FmIndex,
    /// The records, if the text was read as FASTA or FASTQ. It is then in upper case.
    layout: Option<Layout>,
    /// The text, if `--verify` needs it.
    original: Option<Vec<u8>>,
    /// Each with its line.
    edits: Vec<(usize, Edit)>,
}

pub fn run(args: &Args) -> Result<()> {
    check_usage(args)?;
    let outputs = [&args.dump, &args.text, &args.save];
    let [mut dump, mut text, mut save] = OutputFile::create_all(outputs)?;
    save.iter_mut().try_for_each(|save| save.claim(|line| note(line)))?;
    allocator::suit_to_memory(None);

    let Start { mut index, mut layout, original, edits } = start(args)?;
    let ((lines, edits), mut watch) =
        (edits.into_iter().unzip::<_, _, Vec<_>, Vec<_>>(), Stopwatch::default());
    let report = watch.time(|| index.apply_all(&edits));
    let report = report
        .map_err(|error| anyhow!(error.cause).context(format!("line {}", lines[error.number])))
        .with_context(|| cannot_apply(args))?;
    let edits = Vec::from_iter(lines.into_iter().zip(edits));
    if let Some(original) = original {
        verify(&index, original, &edits).context("wrong result")?;
    }
    if let Some((layout, path)) = layout.as_mut().zip(args.edits.as_ref()) {
        follow_edits(layout, &edits, path)?;
    }

    dump.iter_mut().try_for_each(|file| file.write(|out| out.write_all(&index.bwt())))?;
    text.iter_mut().try_for_each(|file| write_text(file, &index.text()[..], layout.as_ref()))?;
    if let Some(file) = &mut save {
        let records = layout.as_ref().map(Layout::to_bytes).unwrap_or_default();
        file.write(|out| index.save_with_attachment(out, &records))?;
    }

    let mut pattern = args.locate.clone();
    if let Some(pattern) = pattern.as_mut().filter(|_| layout.is_some()) {
        pattern.make_ascii_uppercase();
    }
    let found = pattern.iter().flat_map(|pattern| index.locate(pattern.as_encoded_bytes()));
    let positions: Vec<u32> = found.map(|position| position.0).collect();
    let (symbols, primary) = (index.len(), index.primary().0);
    let mut fields = vec![
        ("symbols", symbols.into()),
        ("primary", primary.into()),
        ("edits", edits.len().into()),
        ("rows_reordered", report.reordered.into()),
        ("rebuilds", usize::from(report.rebuilt).into()),
        ("merges", usize::from(report.merged).into()),
        ("edit_cpu_seconds", watch.cpu_seconds().into()),
    ];
    fields.extend(size_fields(index, symbols)?);
    if args.locate.is_some() || args.json {
        fields.extend([("count", positions.len().into()), ("positions", positions.into())]);
    }
    OutputFile::finish_all([dump, text, save])?;
    summary(&fields, args.json, &outputs)
}

fn check_usage(args: &Args) -> Result<()> {
    let Args { file, load, edits, dump, text, save, .. } = args;
    protect([file, load, edits].into_iter().flatten(), dump.iter().chain(text))?;
    // A saved index may replace the one that was loaded.
    protect(file.iter().chain(edits), save)?;

    // A pattern may start with `-`, so one that was left out takes the next option for itself.
    let is_option = |word: &&str| match word.as_bytes() {
        [b'-', b'-', first, ..] => first.is_ascii_lowercase(),
        word => word == b"-h",
    };
    if let Some(pattern) = args.locate.as_ref().and_then(|word| word.to_str()).filter(is_option)
        && std::env::args_os().any(|word| word == "--locate")
    {
        note(format_args!(
            "warning: --locate took `{pattern}` as its pattern; if you meant that, write \
             `--locate={pattern}`"
        ));
    }
    Ok(())
}

/// Reads the inputs. Bad edits are refused before the index is built, which may take long.
fn start(args: &Args) -> Result<Start> {
    let source = args.edits.as_deref().map(|path| open_json(path, Kind::Raw)).transpose()?;
    if let Some(path) = &args.load {
        let budget = Budget::of_free_memory();
        let (mut index, layout) = load(path)?;
        index.set_memory(budget.fast_heap());
        index.set_policy(args.policy);
        let edits = edits_from(source, layout.as_ref(), args)?;
        return Ok(Start { original: args.verify.then(|| index.text()), index, layout, edits });
    }
    let bytes_per_symbol = floors::FM_INDEX_IN_BLOCKS.max(floors::samples(args.sample_rate));
    let limit = match args.policy {
        Policy::Pure => {
            Limit::new("an FM-index under --policy pure", MAX_PURE_LEN, bytes_per_symbol)
        }
        _ => Limit::new("an FM-index", MAX_LEN, bytes_per_symbol),
    };
    let path = args.file.as_deref().unwrap_or(Path::new("-"));
    let Reading { bytes: text, layout, .. } = args.format.reading(path, &limit)?;
    let edits = edits_from(source, layout.as_ref(), args)?;
    let options = Options::default().with_sample_rate(args.sample_rate).with_policy(args.policy);
    let index = build(&text, options)?;
    Ok(Start { index, layout, original: args.verify.then_some(text), edits })
}

/// Indexes `text` at once if that fits in the free memory, and otherwise in blocks.
fn build(text: &[u8], options: Options) -> Result<FmIndex> {
    let budget = Budget::of_free_memory();
    if budget.heap() as f64 <= floors::FM_INDEX * text.len() as f64 {
        let mut census = Census::default();
        census.add_record(0);
        census.add_letters(text);
        let needed = census.least_memory(options);
        if needed > budget.heap() {
            return Err(budget.refusal("beside the text, its FM-index", needed, false));
        }
    }
    Ok(FmIndex::with_options(text, options.with_memory(budget.fast_heap()))?)
}

fn load(path: &Path) -> Result<(FmIndex, Option<Layout>)> {
    let cannot_load = || format!("cannot load {}", path.display());
    let mut source = open_input(path, Kind::BwtIndex)?;
    // Loading names whatever is wrong with the header.
    if let Ok(len) = FmIndex::saved_len(source.start().with_context(cannot_load)?) {
        // A longer index stays packed, and is loaded without an array of rows.
        let floor = if len <= MAX_PURE_LEN { floors::FM_INDEX } else { floors::FM_INDEX_IN_BLOCKS };
        Limit::new("an FM-index", MAX_LEN, floor).check(path, len)?;
    }
    let (index, records) = FmIndex::load_with_attachment(source).with_context(cannot_load)?;
    let layout = (!records.is_empty()).then(|| Layout::from_bytes(&records, index.len()));
    let layout = layout
        .transpose()
        .context("the data that is saved with the index is of an unknown kind")
        .with_context(cannot_load)?;
    Ok((index, layout))
}

fn edits_from(
    source: Option<Unpacked>,
    layout: Option<&Layout>,
    args: &Args,
) -> Result<Vec<(usize, Edit)>> {
    let Some((source, path)) = source.zip(args.edits.as_ref()) else { return Ok(Vec::new()) };
    let mut lines = read_edits(source).for_records(layout.unwrap_or(&Layout::default()));
    let mut edits: Vec<_> =
        lines.by_ref().collect::<Result<_, _>>().with_context(|| cannot_apply(args))?;
    warn_of_keys(path, lines.unknown_keys());
    if layout.is_some() {
        edits.iter_mut().for_each(|(_, edit)| make_upper_case(edit));
    }
    Ok(edits)
}

fn cannot_apply(args: &Args) -> String {
    format!("cannot apply {}", args.edits.clone().unwrap_or_default().display())
}

/// Moves the records' boundaries as the edits at `path` did, and warns where they took one away,
/// or brought something other than a sequence's symbols.
fn follow_edits(layout: &mut Layout, edits: &[(usize, Edit)], path: &Path) -> Result<()> {
    let mut warnings = 0;
    let mut warn_of = |line: &usize, what: std::fmt::Arguments| {
        warnings += 1;
        if warnings <= MOST_WARNINGS {
            warn(path, format_args!("line {line} {what}"));
        }
    };
    for (line, edit) in edits {
        let joins = edit_layout(layout, edit).context("an edit does not fit the records")?;
        for Join { left, right, kept, .. } in joins {
            warn_of(
                line,
                format_args!(
                    "takes away the separator between the records `{left}` and `{right}`; what is left \
                 of them is one record, `{kept}`"
                ),
            );
        }
        if let Edit::Insert { factor, .. } | Edit::Substitute { factor, .. } = edit {
            match factor.iter().find(|&&byte| !is_symbol(byte)) {
                Some(&SEPARATOR) => {
                    warn_of(line, format_args!("has a newline, which ends a record"))
                }
                Some(byte) => warn_of(
                    line,
                    format_args!("has `{}`, which FASTA cannot hold", byte.escape_ascii()),
                ),
                None => {}
            }
        }
    }
    if warnings > MOST_WARNINGS {
        let more = warnings - MOST_WARNINGS;
        warn(path, format_args!("{more} more such warnings are not shown"));
    }
    Ok(())
}

/// Checks that the index is consistent and spells the edited text, which proves it right.
fn verify(index: &FmIndex, mut text: Vec<u8>, edits: &[(usize, Edit)]) -> Result<()> {
    for (line, edit) in edits {
        ensure!(edit_text(&mut text, edit), "the edit on line {line} does not fit the plain text");
    }
    index.check_invariants().map_err(|fault| anyhow!(fault))?;
    ensure!(index.text() == text, "the index does not match the edited text");
    Ok(())
}
