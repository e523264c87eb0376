//! `suffixlab tree`.

mod make;

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use suffixlab_fcst::{Node, Options, Policy, Position, SuffixTree, TextId};
use suffixlab_system::{OutputFile, WrongUsage};

use self::make::{Made, Maker, PIECE};
use crate::allocator;
use crate::args::{FormatArg, MemoryArg, one_of, unpatched_policies};
use crate::output::{note, protect, size_fields, summary};

/// The bytes a symbol that checking a tree takes beside it.
const VERIFYING_BYTES_PER_SYMBOL: usize = 6;

#[derive(clap::Args)]
pub struct Args {
    /// The texts: the tree is built on the first, and the others are inserted. `-` is standard input
    #[arg(required_unless_present = "load", value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    /// Start from a saved tree, and insert all the files
    #[arg(long, value_name = "TREE", conflicts_with_all = ["delta", "sample_rate"])]
    load: Option<PathBuf>,
    /// Remove text K after the insertions. Texts are numbered from 0: first those of the loaded
    /// tree, then the files; may be repeated
    #[arg(long, value_name = "K")]
    remove: Vec<usize>,
    /// Set delta, which bounds the suffix links from any node to a stored one; a higher delta gives
    /// a smaller, slower tree [default: chosen from the tree's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    delta: Option<u32>,
    /// Store one text position in every N; a lower N locates faster and takes more memory
    #[arg(long, value_name = "N", default_value_t = Options::default().sample_rate)]
    sample_rate: NonZeroU32,
    /// How to insert and remove texts: `pure` is the algorithm of Russo et al., one suffix at a
    /// time; `merge` and `rebuild` handle whole texts; `auto` estimates which is fastest
    #[arg(long, value_name = "P", default_value = "auto",
        value_parser = one_of(unpatched_policies(), Policy::name))]
    policy: Policy,
    #[command(flatten)]
    memory: MemoryArg,
    /// Save the final tree
    #[arg(long, value_name = "OUT")]
    save: Option<PathBuf>,
    /// Write the inner nodes in preorder, each as `string depth<TAB>leaves below`
    #[arg(long, value_name = "OUT")]
    dump: Option<PathBuf>,
    /// Check the final tree and its texts; the check is not timed
    #[arg(long)]
    verify: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.load.iter().chain(&self.files)
    }

    fn changes_texts(&self) -> bool {
        !(self.files.is_empty() && self.remove.is_empty())
    }
}

pub fn run(args: &Args) -> Result<()> {
    check_usage(args)?;
    let [mut save, mut dump] = OutputFile::create_all([&args.save, &args.dump])?;
    save.iter_mut().try_for_each(|save| save.claim(|line| note(line)))?;
    allocator::suit_to_memory(args.memory.memory);
    let mut maker = Maker::new(args);
    let Made { tree, ids } = maker.make(save.as_mut())?;
    let (texts, rows) = (tree.collection().texts().len(), tree.collection().row_count());

    if args.verify {
        let samples = rows / tree.options().sample_rate.get() as usize;
        maker.check_memory(
            "--verify",
            3 * tree.heap_bytes() + VERIFYING_BYTES_PER_SYMBOL * rows + 8 * samples,
        )?;
        tree.check_invariants().map_err(|fault| anyhow!("wrong result: {fault}"))?;
        for (text, &hash) in (ids.len() - args.files.len()..).zip(&maker.hashes) {
            let is_right = args.remove.contains(&text) || hash_of(&tree, ids[text])? == hash;
            ensure!(is_right, "wrong result: text {text} is not what was inserted");
        }
    }
    if let Some(dump) = &mut dump {
        dump.write(|out| write_inner_nodes(tree.root(), out))?;
    }

    let (symbols, delta, sampled) = (rows - texts, tree.delta(), tree.sampled_count());
    let [index_bytes, bits_per_symbol] = size_fields(tree, symbols)?;
    let fields = [
        ("texts", texts.into()),
        ("symbols", symbols.into()),
        ("delta", delta.into()),
        ("sampled_nodes", sampled.into()),
        index_bytes,
        bits_per_symbol,
        ("build_cpu_seconds", maker.building.cpu_seconds().into()),
        ("update_cpu_seconds", maker.updating.cpu_seconds().into()),
    ];
    OutputFile::finish_all([dump, save])?;
    summary(&fields, args.json, &[&args.save, &args.dump])
}

fn check_usage(args: &Args) -> Result<()> {
    protect(args.inputs(), &args.dump)?;
    // A saved tree may replace the one that was loaded.
    protect(&args.files, &args.save)?;
    for (earlier, text) in args.remove.iter().enumerate() {
        if args.remove[..earlier].contains(text) {
            bail!(WrongUsage(format!("--remove {text} is given twice")));
        }
    }
    if args.load.is_none() { Ok(check_removals(args, 0)?) } else { Ok(()) }
}

/// Refuses a number that is neither that of one of the `loaded` texts nor that of a file.
fn check_removals(args: &Args, loaded: usize) -> Result<(), WrongUsage> {
    let count = loaded + args.files.len();
    let Some(text) = args.remove.iter().find(|&&text| text >= count) else { return Ok(()) };
    let texts = if args.load.is_some() { "texts" } else { "files" };
    Err(WrongUsage(match count.checked_sub(1) {
        Some(last) => format!("--remove {text}: the {texts} are numbered 0 to {last}"),
        None => format!("--remove {text}: the tree has no texts"),
    }))
}

/// The hash of a text as the tree has it.
fn hash_of(tree: &SuffixTree, text: TextId) -> Result<u64> {
    let (len, mut hasher) = (tree.collection().text_len(text)?, DefaultHasher::new());
    for at in (0..len).step_by(PIECE) {
        hasher.write(&tree.collection().extract(text, Position(at as u32), PIECE.min(len - at))?);
    }
    Ok(hasher.finish())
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
