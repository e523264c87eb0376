//! A packed index that is known to be sound, which the suffix tree is built on. The tree's
//! algorithms rely on more than that LF gives a row that exists.

mod column;

use std::io::{self, Read, Write};
use std::num::{NonZeroU32, NonZeroUsize};

pub use self::column::LastColumn;
use crate::layout::lf_table::LfTable;
use crate::layout::packed::Packed;
use crate::query::walk;
use crate::update::fold::Foldable;
use crate::{
    Batch, BlockBuilder, Bounds, ChunkReader, ChunkWriter, Dynamic, Error, Expected, FileError,
    Index, Layout, Plain, Point, Policy, Sample, Searchable, Settings, Spacing, Walkable,
};

/// An FM-index in the flat layout, which is known to be that of some texts.
#[derive(Debug)]
pub struct PackedIndex(Packed);

impl PackedIndex {
    /// Indexes `texts` with libsais. With their terminators, they are fewer than 2³¹ symbols.
    pub fn sort(texts: &[impl AsRef<[u8]>], rate: NonZeroU32) -> Result<Self, Error> {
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
    pub fn with_texts(self, texts: &[&[u8]], policy: Policy) -> Result<Self, Error> {
        self.updated(Batch::Add(texts), policy)
    }

    /// The index without the texts that have these numbers, which rise.
    pub fn without_texts(self, texts: &[usize], policy: Policy) -> Result<Self, Error> {
        self.updated(Batch::Remove(texts), policy)
    }

    fn settings(&self) -> Settings {
        Settings::new(self.0.spacing().rate)
    }

    fn updated(self, batch: Batch, policy: Policy) -> Result<Self, Error> {
        let settings = Settings { policy, ..self.settings() };
        let mut index = Index::Packed(self.0);
        index.update(batch, Expected::default(), settings, Layout::Packed)?;
        index.make_packed()?;
        let Index::Packed(packed) = index else { unreachable!("the layout was just changed") };
        Ok(Self(packed))
    }

    /// Writes the rows. The caller saves the texts' lengths and the sample rate.
    pub fn write(&self, out: &mut ChunkWriter<impl Write>) -> io::Result<()> {
        self.0.write(out)
    }

    /// Reads what [`write`](Self::write) wrote, and checks it by a walk along every text, within `memory` bytes. If over
    /// an eighth of the rows have none of the four commonest letters, the walk is faster on a plain
    /// table of LF, which it makes if that fits too.
    pub fn read(
        source: &mut ChunkReader<impl Read>,
        bounds: Bounds,
        rate: NonZeroU32,
        memory: usize,
    ) -> Result<Self, FileError> {
        let mut packed =
            Packed::read(source, bounds, Spacing::new(rate), NonZeroUsize::MIN, memory)?;
        // The walk holds every sample's point and row.
        let needed = packed.heap_bytes() + size_of::<Sample<u32>>() * packed.samples_len();
        if needed > memory {
            return Err(FileError::Memory { needed, allowed: memory });
        }
        let (rows, table) = (packed.bounds().rows(), LfTable::bytes_for(packed.bounds(), rate));
        let table_fits = packed.heap_bytes().saturating_add(table) < memory;
        let terminator_share = packed.bounds().texts() as f64 / rows.max(1) as f64;
        let checked = match packed.rare_share() + terminator_share > 1.0 / 8.0 && table_fits {
            true => LfTable::new(packed.to_plain()).check_invariants(),
            false => packed.check_invariants(),
        };
        checked.map_err(FileError::Damaged)?;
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
        let settings = Settings { memory: Some(memory), ..index.settings() };
        Self(BlockBuilder::taking(index.0, settings))
    }

    /// Sets the memory for the blocks to come.
    pub fn set_memory(&mut self, bytes: usize) {
        self.0.settings.memory = Some(bytes);
    }

    /// Adds a text after the others.
    pub fn push(&mut self, text: Vec<u8>) -> Result<(), Error> {
        self.0.push(text.into())
    }

    /// The bytes of heap memory that the index and the waiting texts hold.
    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    /// The index of all the texts.
    pub fn finish(self) -> Result<PackedIndex, Error> {
        self.0.finish().map(PackedIndex)
    }
}

/// Calls `visit` with the point and the row of every suffix of an index, and the letter before it,
/// in no order. It takes five bytes a row.
pub fn unwind(plain: Plain, visit: impl FnMut(Point, usize, Option<u8>)) {
    walk::every_suffix(&LfTable::new(plain), visit);
}
