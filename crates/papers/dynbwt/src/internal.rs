//! The parts of the index that the suffix tree is built on. They may change in any release.
//!
//! A *point* is a position in all the texts joined end to end (see [`Bounds`]).

mod column;

use std::io::{self, Read, Write};
use std::num::{NonZeroU32, NonZeroUsize};

pub use self::column::LastColumn;
use crate::batch::Batch;
pub use crate::bounds::Bounds;
use crate::build::BlockBuilder;
pub use crate::chunks::{ChunkReader, ChunkWriter};
pub use crate::dynamic::{Dynamic, Follower};
use crate::expected::Expected;
use crate::index::{Index, Layout};
use crate::layout::{Searchable, Walkable};
use crate::lf_table::LfTable;
use crate::packed::Packed;
pub use crate::plain::Plain;
use crate::spacing::Spacing;
use crate::{IndexError, LoadError, Options, Policy, walk};

/// An FM-index in the flat layout, which is known to be that of some texts.
#[derive(Debug)]
pub struct PackedIndex(Packed);

impl PackedIndex {
    /// Indexes `texts` with libsais. With their terminators, they are fewer than 2³¹ symbols.
    pub fn sort(texts: &[impl AsRef<[u8]>], rate: NonZeroU32) -> Result<Self, IndexError> {
        Ok(Self(Packed::new(Plain::sort(texts, rate)?)))
    }

    /// The same index as `dynamic`.
    pub fn from_dynamic(dynamic: &Dynamic) -> Self {
        Self(Packed::new(dynamic.to_plain()))
    }

    /// The same index in the layout that takes single changes.
    pub fn to_dynamic(&self) -> Dynamic {
        Dynamic::from_packed(&self.0)
    }

    /// Where the texts lie.
    pub fn bounds(&self) -> &Bounds {
        self.0.bounds()
    }

    /// How often `letter` occurs.
    pub fn count(&self, letter: u8) -> usize {
        self.0.count(letter)
    }

    /// The same index as plain arrays.
    pub fn to_plain(&self) -> Plain {
        self.0.to_plain()
    }

    /// The bytes of heap memory that the index holds.
    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    /// The index with `texts` after its own.
    pub fn with_texts(self, texts: &[&[u8]], policy: Policy) -> Result<Self, IndexError> {
        self.updated(Batch::Add(texts), policy)
    }

    /// The index without the texts that have these numbers, which rise.
    pub fn without_texts(self, texts: &[usize], policy: Policy) -> Result<Self, IndexError> {
        self.updated(Batch::Remove(texts), policy)
    }

    fn options(&self) -> Options {
        Options::default().with_sample_rate(self.0.spacing().rate)
    }

    fn updated(self, batch: Batch, policy: Policy) -> Result<Self, IndexError> {
        let options = self.options().with_policy(policy);
        let mut index = Index::Packed(self.0);
        index.update(batch, Expected::default(), options, Layout::Packed)?;
        match index {
            Index::Packed(packed) => Ok(Self(packed)),
            Index::Dynamic(dynamic) => Ok(Self::from_dynamic(&dynamic)),
        }
    }

    /// Writes the rows. The caller saves the texts' lengths and the sample rate.
    pub fn write(&self, out: &mut ChunkWriter<impl Write>) -> io::Result<()> {
        self.0.write(out)
    }

    /// Reads what [`write`](Self::write) wrote, and checks it by a walk along every text. If over
    /// an eighth of the rows have none of the four commonest letters, the walk is faster on a plain
    /// table of LF, which it makes if `memory` allows.
    pub fn read(
        source: &mut ChunkReader<impl Read>,
        bounds: Bounds,
        rate: NonZeroU32,
        memory: usize,
    ) -> Result<Self, LoadError> {
        let mut packed = Packed::read(source, bounds, Spacing::new(rate), NonZeroUsize::MIN)?;
        let (rows, samples) = (packed.bounds().rows(), packed.points().len());
        let table_fits =
            (packed.heap_bytes() as u64 + 5 * rows as u64 + 8 * samples as u64) < memory as u64;
        let terminator_share = packed.bounds().texts() as f64 / rows.max(1) as f64;
        let checked = match packed.rare_share() + terminator_share > 1.0 / 8.0 && table_fits {
            true => LfTable::new(packed.to_plain()).check_invariants(),
            false => packed.check_invariants(),
        };
        checked.map_err(LoadError::Damaged)?;
        packed.is_trusted = true;
        Ok(Self(packed))
    }
}

/// Adds texts to a [`PackedIndex`] in blocks.
#[derive(Debug)]
pub struct Blocks(BlockBuilder<'static>);

impl Blocks {
    /// Starts to add texts after those of `index`. The blocks are as large as `memory` bytes allow,
    /// counting `index` and the texts.
    pub fn after(index: PackedIndex, memory: usize) -> Self {
        let options = index.options().with_memory(memory);
        Self(BlockBuilder::taking(index.0, options))
    }

    /// Adds a text after the others.
    pub fn push(&mut self, text: Vec<u8>) -> Result<(), IndexError> {
        self.0.push(text.into())
    }

    /// The bytes of heap memory that the index and the waiting texts hold.
    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    /// The index of all the texts.
    pub fn finish(self) -> Result<PackedIndex, IndexError> {
        self.0.finish().map(PackedIndex)
    }
}

/// Calls `visit` with the point and the row of every suffix of an index, and the letter before it,
/// in no order. It takes five bytes a row.
pub fn unwind(plain: Plain, visit: impl FnMut(usize, usize, Option<u8>)) {
    walk::every_suffix(&LfTable::new(plain), visit);
}
