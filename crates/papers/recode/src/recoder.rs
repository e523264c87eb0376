//! The public face of the engines.

use std::fmt;

use suffixlab_esa::{Esa, Position, Step, StepError, Symbol, Text};

use crate::auto::{Auto, Layout};
use crate::blocked::Blocked;
use crate::flat::Flat;
use crate::index::{Index, Sequence};
use crate::linked::{Linked, ToLastRow};
use crate::version::{Version, Word};
use crate::work::Work;

/// How a [`Recoder`] brings its index up to date. All engines give the same results.
///
/// ```
/// # use suffixlab_recode::*;
/// let step = Step::new(2, [Position(0), Position(3)])?;
/// for &engine in Engine::ALL {
///     let mut index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, engine);
///     index.replace(&step)?;
///     assert_eq!(index.esa().lcp(), [0, 0, 1, 0, 0, 0, 2]);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The paper's algorithm on doubly linked rows. A step walks a constant share of the rows,
    /// and takes O(n²) time at worst.
    Linked,
    /// Rows in blocks under a tree. A step takes logarithmic time, amortised, for each row that
    /// it removes or moves; on a very repetitive text that can be every row.
    Blocked,
    /// [`Blocked`](Self::Blocked) or [`Rebuild`](Self::Rebuild), whichever costs less for the
    /// step at hand, so no step takes more than O(n) time and a logarithmic factor. A short text
    /// uses [`Linked`](Self::Linked) in place of the blocks, as long as its walks stay short.
    #[default]
    Auto,
    /// Builds the suffix, LCP and inverse arrays with libsais after each step, in O(n) time.
    Rebuild,
    /// [`Linked`](Self::Linked) without its one shortcut: each step walks to the last row, as the
    /// paper's Algorithm 2 is printed. It is there to be measured, and is never the faster one.
    LinkedLiteral,
}

#[derive(Clone)]
enum State {
    Fixed(Layout),
    Auto(Auto),
}

/// Evaluates an expression once for whichever [`Index`] a [`Recoder`] holds.
macro_rules! with_index {
    ($recoder:expr, |$index:ident| $body:expr) => {
        match $recoder.layout() {
            $crate::auto::Layout::Flat($index) => $body,
            $crate::auto::Layout::Linked($index) => $body,
            $crate::auto::Layout::Blocked($index) => $body,
        }
    };
}
pub(crate) use with_index;

/// A text and its enhanced suffix array, kept current through recoding steps.
///
/// Every [`Position`] that goes in or comes out is a position in the text as it is now.
///
/// The default engine takes about 15 bytes a symbol, and up to 4 more if most of the text lies in
/// repeats of 254 symbols or more. [`Engine::Linked`] takes about 24.
#[derive(Clone)]
pub struct Recoder {
    state: State,
    pub(crate) version: Version,
    rebuilds: usize,
    work: Work,
}

impl Recoder {
    /// Indexes `text`, in linear time.
    pub fn new(text: Text, engine: Engine) -> Self {
        let flat = Flat::new(text);
        let state = match engine {
            Engine::Linked => State::Fixed(Layout::Linked(Linked::new(flat, ToLastRow::Jump))),
            Engine::LinkedLiteral => {
                State::Fixed(Layout::Linked(Linked::new(flat, ToLastRow::Walk)))
            }
            Engine::Blocked => State::Fixed(Layout::Blocked(Blocked::new(flat))),
            Engine::Auto => State::Auto(Auto::new(flat)),
            Engine::Rebuild => State::Fixed(Layout::Flat(flat)),
        };
        Self { state, version: Version::first(), rebuilds: 0, work: Work::default() }
    }

    /// Replaces the step's occurrences by a new symbol, updates the index, and returns the symbol.
    ///
    /// The symbol sorts after all others: on a text of bytes, step k (from 0) makes 256 + k. A
    /// step whose occurrences are out of range or unequal is refused, and changes nothing.
    ///
    /// With the default engine it takes O(log n) time, amortised, for each symbol that it removes
    /// and for each row that it moves. [`Engine`] gives the cost of the others.
    ///
    /// ```
    /// # use suffixlab_recode::*;
    /// let mut index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
    /// let unequal = Step::new(2, [Position(0), Position(2)])?;
    /// assert!(matches!(index.replace(&unequal), Err(StepError::Unequal { .. })));
    ///
    /// let step = Step::new(3, [Position(0), Position(3)])?;
    /// assert_eq!(index.replace(&step)?, Symbol(256));
    /// assert_eq!(index.len(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn replace(&mut self, step: &Step) -> Result<Symbol, StepError> {
        let work = &mut self.work;
        let (symbol, rebuilt) = match &mut self.state {
            State::Fixed(Layout::Linked(linked)) => (linked.replace(step, work)?, false),
            State::Fixed(Layout::Blocked(blocked)) => (blocked.replace(step, work)?, false),
            State::Fixed(Layout::Flat(flat)) => (flat.replace(step)?, true),
            State::Auto(auto) => auto.replace(step, work)?,
        };
        self.rebuilds += usize::from(rebuilt);
        self.version = self.version.after(Word::of(step));
        Ok(symbol)
    }

    pub(crate) fn layout(&self) -> &Layout {
        match &self.state {
            State::Fixed(layout) | State::Auto(Auto { layout, .. }) => layout,
        }
    }

    /// The number of symbols in the text.
    pub fn len(&self) -> usize {
        with_index!(self, |index| index.text().len())
    }

    /// Whether the text has no symbols.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many steps so far ended in a rebuild.
    pub fn rebuilds(&self) -> usize {
        self.rebuilds
    }

    /// The rows that the steps so far have moved and walked past.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Every position at which `pattern` starts, overlapping ones included, in ascending order.
    ///
    /// The pattern may be bytes, `u32` values or [`Symbol`]s. For m symbols and k results it takes
    /// O((m + k) log n) time. Linked rows allow no binary search, so there it also tries each
    /// place of the pattern's rarest symbol.
    ///
    /// ```
    /// # use suffixlab_recode::*;
    /// let mut index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
    /// assert_eq!(index.locate(b"AAG"), [Position(1), Position(4)]);
    ///
    /// let gaa = index.replace(&Step::new(3, index.locate(b"GAA"))?)?;
    /// assert_eq!(index.locate(&[gaa, Symbol::from(b'G')]), [Position(1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn locate<S: Copy + Into<Symbol>>(&self, pattern: &[S]) -> Vec<Position> {
        with_index!(self, |index| index.find(pattern.iter().map(|&symbol| symbol.into())))
    }

    /// The `length` symbols from `start`, if the text reaches that far: the word that a step is
    /// about to replace, say. Takes O(length + log n) time.
    ///
    /// ```
    /// # use suffixlab_recode::*;
    /// let index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
    /// assert_eq!(index.extract(Position(6), 2), Some(b"GC".map(Symbol::from).to_vec()));
    /// assert_eq!(index.extract(Position(7), 2), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extract(&self, start: Position, length: u32) -> Option<Vec<Symbol>> {
        fn read(text: &impl Sequence, start: Position, length: u32) -> Vec<Symbol> {
            let symbol = |letter: u32| text.alphabet().symbols()[letter as usize - 1];
            text.letters(text.id_at(start), length).map(symbol).collect()
        }
        let fits = u64::from(start.0) + u64::from(length) <= self.len() as u64;
        fits.then(|| with_index!(self, |index| read(index.text(), start, length)))
    }

    /// Another name for [`locate`](Self::locate).
    #[deprecated = "use `locate`, as in the other crates"]
    pub fn find<S: Copy + Into<Symbol>>(&self, pattern: &[S]) -> Vec<Position> {
        self.locate(pattern)
    }

    /// Another name for [`extract`](Self::extract).
    #[deprecated = "use `extract`, as in the other crates"]
    pub fn word(&self, start: Position, length: u32) -> Option<Vec<Symbol>> {
        self.extract(start, length)
    }

    /// A copy of the text, in linear time.
    pub fn text(&self) -> Text {
        with_index!(self, |index| index.text().to_text())
    }

    /// A copy of the suffix and LCP arrays, in linear time.
    pub fn esa(&self) -> Esa {
        with_index!(self, |index| index.esa())
    }

    /// Gives the position and the LCP value of each row in order, without copying the arrays.
    /// After an error, no more rows are given. Takes linear time.
    ///
    /// ```
    /// # use suffixlab_recode::*;
    /// let index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
    /// let mut longest_repeat = 0;
    /// index.try_for_each_row(|_, lcp| {
    ///     longest_repeat = longest_repeat.max(lcp);
    ///     Ok::<(), std::io::Error>(())
    /// })?;
    /// assert_eq!(longest_repeat, 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn try_for_each_row<E>(
        &self,
        mut visit: impl FnMut(Position, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut result = Ok(());
        with_index!(self, |index| {
            let position = index.text().position_table();
            index.scan(|ids, lcps| {
                if result.is_ok() {
                    result = ids
                        .iter()
                        .zip(lcps)
                        .try_for_each(|(&id, &lcp)| visit(Position(position(id)), lcp));
                }
            });
        });
        result
    }
}

impl fmt::Debug for Recoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recoder")
            .field("len", &self.len())
            .field("rebuilds", &self.rebuilds)
            .finish_non_exhaustive()
    }
}
