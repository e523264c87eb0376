//! The suffix and LCP arrays of a text whose words are replaced by new symbols.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use suffixlab_recode::{self as recode, Engine, Position, Selector, Step, Symbol};

use crate::arguments::{Offset, Several, Symbols, span};
use crate::errors::refused;
use crate::fm_index::positions;
use crate::keywords::{Given, Keywords};
use crate::rows::{self, Rows};
use crate::shared::Shared;
use crate::suffix_array::{Array, arrays};
use crate::{job, memory};

/// The bytes that a symbol takes in linked rows, and in the other engines.
const LINKED_BYTES: f64 = 24.0;
const OTHER_BYTES: f64 = 15.0;

/// A text with its suffix and LCP arrays, kept current while words are replaced by new symbols.
///
/// The text is bytes, a str (as UTF-8), or integers below 2**32. A new symbol sorts after all
/// others: on bytes, the first is 256. A word is bytes, a str, or integers. Positions refer to the
/// text as it is now. `engine` is "auto", "linked", "blocked" or "rebuild", and changes no answer.
#[pyclass(module = "suffixlab", frozen)]
pub struct Recoder(Arc<Shared<recode::Recoder>>);

#[pymethods]
impl Recoder {
    #[new]
    #[pyo3(signature = (text, **keywords), text_signature = "(text, *, engine='auto')")]
    fn new(py: Python<'_>, text: Symbols, keywords: Option<Given>) -> PyResult<Self> {
        let engines = Engine::ALL.iter().map(|&engine| (engine.name(), engine));
        let engine = Keywords::parse(keywords, |it| it.choice("engine", engines))?;
        let engine = engine.unwrap_or_default();
        let is_linked = matches!(engine, Engine::Linked | Engine::LinkedLiteral);
        job::sized(py, text.len(), move || {
            let bytes = if is_linked { LINKED_BYTES } else { OTHER_BYTES };
            memory::check("a recoder", text.len(), bytes)?;
            Ok(Self(Shared::new(recode::Recoder::new(text.into_text()?, engine))))
        })
    }

    /// Replace `word`, which has 2 symbols or more, by a new symbol, and return that symbol.
    ///
    /// Its occurrences are taken from left to right, skipping any that overlaps the last one taken.
    /// With `positions`, only the occurrences there are replaced.
    #[pyo3(signature = (word, positions=None))]
    fn replace(
        &self,
        py: Python<'_>,
        word: Symbols<u64>,
        positions: Option<Several<Offset>>,
    ) -> PyResult<u64> {
        let word = symbols(word);
        let replace = |recoder: &mut recode::Recoder| {
            let step = step(recoder, &word, positions)?;
            recoder.replace(&step).map(|symbol| symbol.0).map_err(refused)
        };
        job::short(py, || self.0.edit(replace))
    }

    /// Replace the repeats that `strategy` chooses, and return a `Step` for each.
    ///
    /// It stops after that many `steps`, or when no repeat is left. `strategy` is "max-compression",
    /// "longest" or "random", which alone uses the `seed`. Each call takes at least linear time.
    #[pyo3(
        signature = (**keywords),
        text_signature = "($self, *, strategy='max-compression', steps=None, seed=1)"
    )]
    fn recode<'py>(&self, py: Python<'py>, keywords: Option<Given>) -> PyResult<Rows<'py>> {
        let ((strategy, seed), most) = Keywords::parse(keywords, |keywords| {
            Ok((keywords.strategy()?, keywords.number("steps", 0..=u64::MAX)?))
        })?;
        let run = move |recoder: &mut recode::Recoder| {
            let (mut selector, mut made) = (Selector::new(strategy, seed), Vec::new());
            while Some(made.len()) != most
                && let Some(step) = selector.choose(recoder)
            {
                suffixlab_parallel::checkpoint();
                let word = recoder.extract(step.positions()[0], step.length()).unwrap_or_default();
                made.push((recoder.replace(&step).map_err(refused)?, word, step.positions().len()));
            }
            Ok(made)
        };
        let shared = self.0.clone();
        let made = job::long(py, move || {
            memory::check("a copy of a recoder", shared.read().len(), OTHER_BYTES)?;
            shared.edit_copy(run)
        })?;
        rows::STEP.all(py, made, |(symbol, word, occurrences)| {
            Ok((symbol.0, PyTuple::new(py, word.iter().map(|symbol| symbol.0))?, occurrences))
        })
    }

    /// Return the positions of `word` in rising order, overlapping ones included, as an array.
    fn locate<'py>(&self, py: Python<'py>, word: Symbols<u64>) -> PyResult<Array<'py>> {
        let found = self.0.query(py, word.len(), |recoder| Ok(recoder.locate(&symbols(word))))?;
        Ok(positions(py, found))
    }

    /// Return the symbols from `start` up to `end` as an array. By default that is the whole text.
    #[pyo3(signature = (start=Offset(0), end=None), text_signature = "($self, start=0, end=None)")]
    fn extract<'py>(
        &self,
        py: Python<'py>,
        start: Offset,
        end: Option<Offset>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let len = span(start, end, self.__len__(py)?)?.len();
        let symbols = self.0.query(py, len, move |recoder| {
            // Another thread may have made the text shorter meanwhile.
            let span = span(start, end, recoder.len())?;
            let symbols = recoder.extract(Position(span.start), span.end - span.start);
            Ok(Vec::from_iter(symbols.unwrap_or_default().into_iter().map(|it| it.0 as i64)))
        })?;
        Ok(symbols.into_pyarray(py))
    }

    /// Return the suffix array and the LCP array of the text as it is now, as `suffix_array` does.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py>, Array<'py>)> {
        let esa = self.0.query(py, self.__len__(py)?, |recoder| {
            memory::check("a copy of the arrays", recoder.len(), size_of::<[u32; 2]>() as f64)?;
            Ok(recoder.esa())
        })?;
        Ok(arrays(py, esa))
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.query(py, 0, |recoder| Ok(recoder.len()))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<suffixlab.Recoder: symbols={}>", self.__len__(py)?))
    }
}

fn symbols(word: Symbols<u64>) -> Vec<Symbol> {
    match word {
        Symbols::Bytes(letters) => letters.iter().copied().map(Symbol::from).collect(),
        Symbols::Numbers(numbers) => numbers.into_iter().map(Symbol).collect(),
    }
}

/// The step that replaces `word` at the `chosen` positions, or else wherever it can from the left.
fn step(
    recoder: &recode::Recoder,
    word: &[Symbol],
    chosen: Option<Several<Offset>>,
) -> PyResult<Step> {
    let length = u32::try_from(word.len()).map_err(refused)?;
    let Some(Several(chosen)) = chosen else {
        let mut found = recoder.locate(word);
        found.dedup_by(|later, taken| later.0 - taken.0 < length);
        if found.is_empty() {
            return Err(refused("the word does not occur in the text"));
        }
        return Step::new(length, found).map_err(refused);
    };
    let step = Step::new(length, chosen.iter().map(|at| Position(at.0))).map_err(refused)?;
    // The recoder checks that the other occurrences equal the first.
    let first = step.positions()[0];
    match recoder.extract(first, length).as_deref() == Some(word) {
        true => Ok(step),
        false => Err(refused(format_args!("the word does not occur at position {first}"))),
    }
}
