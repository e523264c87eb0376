//! `suffixlab tree`.

use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use suffixlab_fcst::{MAX_LEN, Node, Options, Position, SuffixTree};
use suffixlab_harness::{Stopwatch, floors};

use crate::args::{FormatArg, WrongUsage, check_stdin};
use crate::limit::Limit;
use crate::output::{OutputFile, refuse_overwriting, size_fields, summary};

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
    refuse_overwriting(&args.files, &args.dump)?;
    let dump = args.dump.as_deref().map(OutputFile::create).transpose()?;
    let texts = read_texts(args)?;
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
    let [index_bytes, bits_per_symbol] = size_fields(tree, symbols)?;
    let fields = [
        ("texts", kept.len().into()),
        ("symbols", symbols.into()),
        ("delta", delta.into()),
        ("sampled_nodes", sampled.into()),
        index_bytes,
        bits_per_symbol,
        ("build_cpu_seconds", building.cpu_seconds().into()),
        ("update_cpu_seconds", updating.cpu_seconds().into()),
    ];
    summary(&fields, args.json, &[&args.dump])
}

fn check_usage(Args { files, remove, .. }: &Args) -> Result<(), WrongUsage> {
    check_stdin(files)?;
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

/// All the texts, which with a terminator each must fit in one tree.
fn read_texts(args: &Args) -> Result<Vec<Vec<u8>>> {
    let (mut texts, mut held) = (Vec::new(), 0);
    for file in &args.files {
        let (job, bytes_per_symbol) = if texts.is_empty() {
            ("a suffix tree".into(), floors::TREE.max(floors::samples(args.sample_rate)))
        } else {
            (format!("a suffix tree that already holds {held}"), floors::TREE_INSERTION)
        };
        let limit = Limit::new(job, MAX_LEN.saturating_sub(held + 1), bytes_per_symbol);
        let text = args.format.reading_joined(file, &limit)?.bytes;
        held += text.len() + 1;
        texts.push(text);
    }
    Ok(texts)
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
