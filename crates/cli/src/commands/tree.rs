//! `suffixlab tree`.

use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use suffixlab_corpus::read_text;
use suffixlab_fcst::{Node, Options, Position, SuffixTree};
use suffixlab_harness::{Stopwatch, allocated_bytes};

use crate::args::{FormatArg, WrongUsage};
use crate::output::{OutputFile, is_dash, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The texts: the tree is built on the first, and the others are inserted. `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    /// Then remove the K-th file's text, from 0; may be repeated
    #[arg(long, value_name = "K")]
    remove: Vec<usize>,
    /// Fix delta, the most suffix links to a sampled node [default: follows the size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    delta: Option<u32>,
    /// Sample one position in this many, for locating
    #[arg(long, value_name = "N", default_value_t = Options::default().sample_rate)]
    sample_rate: NonZeroU32,
    /// Write the inner nodes in preorder, each as `string depth<TAB>leaves below`
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Check the final tree and its texts, outside the timed part
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    check_usage(args)?;
    let dump = args.dump.as_deref().map(OutputFile::create).transpose()?;
    let read = args.files.iter().map(|file| read_text(file, args.format.format));
    let texts = read.collect::<Result<Vec<_>, _>>()?;
    let mut options = Options::default().with_sample_rate(args.sample_rate);
    options.delta = args.delta;

    let (mut building, mut updating) = (Stopwatch::default(), Stopwatch::default());
    let mut tree = building.time(|| SuffixTree::from_texts(&texts[..1], options))?;
    let mut ids = Vec::from_iter(tree.collection().texts());
    for (text, file) in texts.iter().zip(&args.files).skip(1) {
        let inserted = updating.time(|| tree.insert(text));
        ids.push(inserted.with_context(|| format!("cannot insert {}", file.display()))?);
    }
    updating.time(|| args.remove.iter().try_for_each(|&file| tree.remove(ids[file])))?;
    let kept = Vec::from_iter((0..texts.len()).filter(|file| !args.remove.contains(file)));

    if args.verify {
        tree.check_invariants().map_err(|fault| anyhow!("wrong result: {fault}"))?;
        for &file in &kept {
            let extracted = tree.collection().extract(ids[file], Position(0), texts[file].len())?;
            ensure!(extracted == texts[file], "wrong result: text {file} is not what was inserted");
        }
    }
    if let Some(mut dump) = dump {
        dump.write(|out| write_inner_nodes(tree.root(), out))?;
        dump.finish()?;
    }

    let symbols = tree.collection().row_count() - kept.len();
    let (delta, sampled) = (tree.delta(), tree.sampled_count());
    let bytes = allocated_bytes(tree).context("the allocator does not count")?;
    let bits_per_symbol = if symbols == 0 { 0.0 } else { 8.0 * bytes as f64 / symbols as f64 };
    let fields = [
        ("texts", kept.len().into()),
        ("symbols", symbols.into()),
        ("delta", delta.into()),
        ("sampled_nodes", sampled.into()),
        ("index_bytes", bytes.into()),
        ("bits_per_symbol", bits_per_symbol.into()),
        ("build_cpu_seconds", building.cpu_seconds().into()),
        ("update_cpu_seconds", updating.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&args.dump])
}

fn check_usage(Args { files, remove, .. }: &Args) -> Result<(), WrongUsage> {
    if files.iter().filter(|file| is_dash(file)).count() > 1 {
        return Err(WrongUsage("standard input can be only one of the texts".into()));
    }
    for (earlier, file) in remove.iter().enumerate() {
        if *file >= files.len() {
            return Err(WrongUsage(format!(
                "--remove {file}: the files are numbered 0 to {}",
                files.len() - 1
            )));
        } else if remove[..earlier].contains(file) {
            return Err(WrongUsage(format!("--remove {file} is given twice")));
        }
    }
    Ok(())
}

/// A tree can be as deep as its text is long, so this keeps its own stack.
fn write_inner_nodes(root: Node, out: &mut dyn Write) -> io::Result<()> {
    let mut waiting = vec![root];
    while let Some(node) = waiting.pop() {
        let (children, earlier) = (node.children(), waiting.len());
        writeln!(out, "{}\t{}", children.parent_depth(), node.leaf_count())?;
        waiting.extend(children.filter(|child| !child.is_leaf()));
        waiting[earlier..].reverse();
    }
    Ok(())
}
