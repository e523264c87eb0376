//! A grammar that generates one text.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use suffixlab_formats::Kind;
use suffixlab_grammar::{self as grammar, DEFAULT_ROUNDS, Inference, Item, Optimizer, ReadError};
use suffixlab_parallel::checkpoint;

use crate::arguments::Letters;
use crate::errors::refused;
use crate::keywords::{Given, Keywords};
use crate::{files, job, memory};

/// The bytes that a symbol of the text takes at the peak of inference, and of optimizing.
const INFERENCE_BYTES: f64 = 9.0;
const OPTIMIZER_BYTES: f64 = 60.0;

/// The value that stands for rule 0. Those below it are bytes.
const FIRST_RULE: u32 = 256;

/// A grammar that generates just one text of bytes. `Grammar.infer` and `Grammar.load` make one.
///
/// In the body of a rule, a value below 256 is a byte, and 256 + k stands for `rules[k]`.
#[pyclass(module = "suffixlab", frozen, eq)]
#[derive(PartialEq)]
pub struct Grammar(Arc<grammar::Grammar>);

#[pymethods]
impl Grammar {
    /// Give the repeats of `text` rules of their own, in the order that `strategy` chooses.
    ///
    /// `strategy` is "max-compression", "longest" or "random", which alone uses the `seed`.
    #[staticmethod]
    #[pyo3(
        signature = (text, **keywords),
        text_signature = "(text, *, strategy='max-compression', seed=1)"
    )]
    fn infer(py: Python<'_>, text: Letters, keywords: Option<Given>) -> PyResult<Self> {
        let (strategy, seed) = Keywords::parse(keywords, Keywords::strategy)?;
        job::sized(py, text.len(), move || {
            memory::check("a grammar", text.len(), INFERENCE_BYTES)?;
            let mut inference = Inference::new(&text, strategy, seed).map_err(refused)?;
            while inference.round(|_| checkpoint()) > 0 {}
            Ok(Self(inference.grammar().into()))
        })
    }

    /// Search for a smaller grammar of the same text, and return the smallest that was found.
    ///
    /// More `rounds` never give a larger grammar. The default is that of `suffixlab grammar`.
    #[pyo3(signature = (**keywords), text_signature = "($self, *, rounds=None)")]
    fn optimize(&self, py: Python<'_>, keywords: Option<Given>) -> PyResult<Self> {
        let rounds = Keywords::parse(keywords, |it| it.number("rounds", 0..=u32::MAX.into()))?;
        let first = self.0.clone();
        job::long(py, move || {
            let len = first.expand(grammar::MAX_LEN as u64).map_err(refused)?.remaining();
            memory::check("an optimized grammar", len as usize, OPTIMIZER_BYTES)?;
            let mut optimizer = Optimizer::new((*first).clone()).map_err(refused)?;
            for _ in 0..rounds.unwrap_or(DEFAULT_ROUNDS) {
                checkpoint();
                optimizer.round();
            }
            Ok(Self(optimizer.finish(0).into()))
        })
    }

    /// Read a grammar that `save` or `suffixlab grammar` wrote.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let read = |file| match grammar::Grammar::load(file) {
            Err(ReadError::Io(error)) => Err(error.into()),
            loaded => Ok(Self(loaded?.into())),
        };
        job::long(py, move || files::load(&path, Kind::Grammar, read))
    }

    /// Write the grammar to `path` as JSON, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let grammar = self.0.clone();
        job::long(py, move || files::save(&path, |out| grammar.save(out)))
    }

    /// Return the text.
    fn expand(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        job::short(py, || {
            let expansion = self.0.expand(isize::MAX as u64).map_err(refused)?;
            let (len, mut text) = (expansion.remaining() as usize, Vec::new());
            // Python's `bytes` is a copy of this text.
            memory::check("expanding", len, 2.0)?;
            text.try_reserve_exact(len).map_err(|it| PyMemoryError::new_err(it.to_string()))?;
            text.extend(job::with_checkpoints(expansion));
            Ok(text)
        })
    }

    /// The sum of (length + 1) over all rules, the start rule included.
    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    /// The body of the start rule, as a new array.
    #[getter]
    fn start<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<u32>> {
        Vec::from_iter(self.0.start().map(value)).into_pyarray(py)
    }

    /// The bodies of the other rules, as a new list of lists.
    #[getter]
    fn rules(&self) -> Vec<Vec<u32>> {
        (0..).map_while(|rule| self.0.rule(rule)).map(|body| body.map(value).collect()).collect()
    }

    fn __repr__(&self) -> String {
        format!("<suffixlab.Grammar: rules={}, size={}>", self.0.rules(), self.0.size())
    }
}

fn value(item: Item) -> u32 {
    match item {
        Item::Terminal(byte) => byte.into(),
        Item::Rule(rule) => FIRST_RULE + rule as u32,
    }
}
