//! Reading the texts and making their tree, in the fastest way that fits in memory.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;

use anyhow::{Context, Error, Result};
use suffixlab_fcst::{
    LoadError, MAX_LEN, Options, Policy, SuffixTree, TextId, TreeBuilder, TreeError,
};
use suffixlab_formats::{Kind, Unpacked};
use suffixlab_harness::floors;
use suffixlab_system::{Budget, Limit, OutputFile, Stopwatch, input_name, is_dash, open_input};

use super::{Args, check_removals};
use crate::output::note;

/// The most bytes a symbol that building or changing a tree at once takes, beside its samples.
const AT_ONCE_BYTES_PER_SYMBOL: f64 = 30.0;

/// The most bytes that a sampled node takes during that, and afterwards.
const AT_ONCE_BYTES_PER_NODE: f64 = 100.0;
const NODE: f64 = 40.0;

/// The most bytes a symbol that the letters of a tree take, and a flat copy of its index.
const LETTER: f64 = 2.0;
const FLAT_COPY: f64 = 3.5;

/// The least bytes a symbol that loading a tree takes: its index in both layouts.
const LOADING_BYTES_PER_SYMBOL: f64 = 1.1;

/// Texts are hashed, and read back from the tree, in pieces of this many symbols.
pub const PIECE: usize = 1 << 20;

/// A finished tree, which has been saved if that was asked for.
pub struct Made {
    pub tree: SuffixTree,
    /// The handle of each loaded text and each file, removed or not.
    pub ids: Vec<TextId>,
}

pub struct Maker<'a> {
    args: &'a Args,
    budget: Budget,
    options: Options,
    /// The letters and terminators that have been loaded or read.
    rows: usize,
    /// The hash of each file that has been read, if the tree is to be verified.
    pub hashes: Vec<u64>,
    pub building: Stopwatch,
    pub updating: Stopwatch,
}

impl<'a> Maker<'a> {
    pub fn new(args: &'a Args) -> Self {
        let budget =
            Budget::new(args.memory.memory, args.inputs(), args.save.iter().chain(&args.dump));
        let mut options = Options::default().with_sample_rate(args.sample_rate);
        (options.delta, options.policy) = (args.delta, args.policy);
        let (hashes, building, updating) = Default::default();
        Self { args, budget, options, rows: 0, hashes, building, updating }
    }

    /// Reads texts for as long as their tree can be made at once, and then goes on in blocks.
    pub fn make(&mut self, save: Option<&mut OutputFile>) -> Result<Made> {
        for file in self.args.files.iter().filter(|file| !is_dash(file)) {
            file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
        }
        let saved = self.args.load.as_deref().map(|path| self.open(path)).transpose()?;
        let (mut files, mut texts) = (self.args.files.iter(), Vec::<Vec<u8>>::new());
        while self.rows == 0 || self.fits_at_once() {
            let Some(file) = files.next() else { return self.at_once(saved, &texts, save) };
            texts.push(self.read(file, self.rows)?);
        }

        note("the tree is built in blocks, to fit in memory");
        let mut builder = match saved {
            Some((path, file)) => {
                let loaded = self.building.time(|| TreeBuilder::load(file, self.budget.heap()));
                loaded.map_err(|error| self.cannot_load(path, error))?
            }
            None => TreeBuilder::new(self.options, self.budget.heap())?,
        };
        builder = builder.preferring(self.budget.fast_heap());
        check_removals(self.args, builder.texts().len())?;
        let (is_pure, mut texts) = (self.args.policy == Policy::Pure, texts.into_iter());
        let mut next_text = |maker: &mut Self, held| match texts.next() {
            Some(text) => Ok(Some(text)),
            None => files.next().map(|file| maker.read(file, held)).transpose(),
        };
        // The paper's algorithm inserts every text but the one that the tree starts from.
        while !(is_pure && (self.args.load.is_some() || builder.texts().len() > 0))
            && let Some(text) = next_text(self, builder.heap_bytes())?
        {
            builder = self.in_blocks(|| builder.insert(text))?;
        }
        let mut ids = Vec::from_iter(builder.texts());
        if !is_pure {
            return self.finish_in_blocks(builder, ids, save);
        }
        let mut tree = self.building.time(|| builder.finish()).map_err(|e| self.explain(e))?;
        while let Some(text) = next_text(self, tree.heap_bytes())? {
            self.check_memory_for_pure(&tree, text.len())?;
            tree.set_policy(Policy::Pure);
            ids.push(self.updating.time(|| tree.insert(&text))?);
        }
        if save.is_some() || !self.args.remove.is_empty() {
            self.check_memory_for_pure(&tree, 0)?;
        }
        self.remove_and_save(tree, ids, save)
    }

    fn at_once(
        &mut self,
        saved: Option<(&Path, Unpacked)>,
        texts: &[Vec<u8>],
        save: Option<&mut OutputFile>,
    ) -> Result<Made> {
        let (mut tree, added) = match saved {
            Some((path, file)) => {
                let loaded = self.building.time(|| SuffixTree::load(file));
                (loaded.map_err(|error| self.cannot_load(path, error))?, texts)
            }
            None => {
                let (first, others) = texts.split_at(1);
                (self.building.time(|| SuffixTree::from_texts(first, self.options))?, others)
            }
        };
        let mut ids = Vec::from_iter(tree.collection().texts());
        check_removals(self.args, ids.len() + added.len() - texts.len())?;
        tree.set_policy(self.args.policy);
        if !added.is_empty() {
            ids.extend(self.updating.time(|| tree.insert_many(added)).context("cannot insert")?);
        }
        self.remove_and_save(tree, ids, save)
    }

    fn remove_and_save(
        &mut self,
        mut tree: SuffixTree,
        ids: Vec<TextId>,
        save: Option<&mut OutputFile>,
    ) -> Result<Made> {
        let removed = Vec::from_iter(self.args.remove.iter().map(|&text| ids[text]));
        tree.set_policy(self.args.policy);
        self.updating.time(|| tree.remove_many(&removed))?;
        save.map(|save| save.write(|out| tree.save(out))).transpose()?;
        Ok(Made { tree, ids })
    }

    fn finish_in_blocks(
        &mut self,
        builder: TreeBuilder,
        ids: Vec<TextId>,
        save: Option<&mut OutputFile>,
    ) -> Result<Made> {
        let removed = Vec::from_iter(self.args.remove.iter().map(|&text| ids[text]));
        let mut builder = self.in_blocks(|| builder.remove_many(&removed))?;
        if let Some(save) = save {
            builder = save.write(|out| builder.save(out))?;
        }
        Ok(Made { tree: self.in_blocks(|| builder.finish())?, ids })
    }

    /// Times a step in blocks. Those mix the texts, so all count as the build, or as a loaded tree's update.
    fn in_blocks<T>(&mut self, step: impl FnOnce() -> Result<T, TreeError>) -> Result<T> {
        let is_update = self.args.load.is_some() && self.args.changes_texts();
        let watch = if is_update { &mut self.updating } else { &mut self.building };
        watch.time(step).map_err(|error| self.explain(error))
    }

    /// Opens a saved tree, and takes its options from its header.
    fn open(&mut self, path: &'a Path) -> Result<(&'a Path, Unpacked)> {
        let mut file = open_input(path, Kind::SuffixTree)?;
        let start = file.start().map_err(|error| self.cannot_load(path, error.into()))?;
        self.rows = SuffixTree::saved_len(start).map_err(|error| self.cannot_load(path, error))?;
        self.options = SuffixTree::saved_options(start)?;
        let job = format!("loading {}", input_name(path));
        self.check_memory(&job, (self.rows as f64 * LOADING_BYTES_PER_SYMBOL) as usize)?;
        Ok((path, file))
    }

    /// Reads a text, within the memory that is left while `held` bytes are in use.
    fn read(&mut self, file: &Path, held: usize) -> Result<Vec<u8>> {
        let job = match self.rows {
            0 => "a suffix tree".into(),
            rows => format!("a suffix tree that already holds {rows}"),
        };
        let floor = floors::TREE_INSERTION.max(floors::samples(self.options.sample_rate) / 4.0);
        let limit = Limit::new(job, MAX_LEN.saturating_sub(self.rows + 1), floor);
        let text = self.args.format.reading_joined(file, &limit.within(self.budget, held))?.bytes;
        self.rows += text.len() + 1;
        if self.args.verify {
            let mut hasher = DefaultHasher::new();
            text.chunks(PIECE).for_each(|piece| hasher.write(piece));
            self.hashes.push(hasher.finish());
        }
        Ok(text)
    }

    /// The most bytes a symbol that the samples take, and the sampled nodes at this many bytes each.
    fn sampled_bytes(&self, node: f64) -> f64 {
        let half = self.options.delta_for(self.rows) / 2;
        floors::samples(self.options.sample_rate) + node / half as f64
    }

    fn fits_at_once(&self) -> bool {
        let bytes = self.rows as f64
            * (AT_ONCE_BYTES_PER_SYMBOL + self.sampled_bytes(AT_ONCE_BYTES_PER_NODE));
        bytes <= self.budget.fast_heap() as f64
    }

    /// Refuses the paper's algorithm if `tree` cannot take `added` letters, and then be sampled anew or saved.
    fn check_memory_for_pure(&self, tree: &SuffixTree, added: usize) -> Result<()> {
        let growth = added as f64 * (1.0 + LETTER + self.sampled_bytes(NODE));
        let needed = tree.heap_bytes() + (growth + self.rows as f64 * FLAT_COPY) as usize;
        self.check_memory("changing this tree by --policy pure", needed)
    }

    pub fn check_memory(&self, job: &str, needed: usize) -> Result<()> {
        match needed <= self.budget.heap() {
            true => Ok(()),
            false => Err(self.budget.refusal(job, needed, false)),
        }
    }

    fn explain(&self, error: TreeError) -> Error {
        match error {
            TreeError::Memory { needed, .. } => self.budget.refusal("this tree", needed, false),
            other => other.into(),
        }
    }

    fn cannot_load(&self, path: &Path, error: LoadError) -> Error {
        let error =
            if let LoadError::Tree(error) = error { self.explain(error) } else { error.into() };
        error.context(format!("cannot load {}", input_name(path)))
    }
}
