//! The least memory that each job takes, in bytes a symbol, its text included.
//!
//! Each figure is just under the least peak that any text gives, so no job that fits is refused.
//! Both the commands and the experiments go by them.

use std::num::NonZeroU32;

use suffixlab_recode::Engine;

/// The text, its suffix and LCP arrays, and a third array from which the LCP values are made.
pub(crate) const ARRAYS: f64 = 12.5;

/// Building an FM-index at once, or loading one: the text, its BWT, and one array of rows.
pub const FM_INDEX: f64 = 5.5;

/// Building an FM-index in blocks, or loading one that is too long for single edits.
pub const FM_INDEX_IN_BLOCKS: f64 = 2.25;

/// Building the index of a collection in blocks, from a stream: two copies of the index.
pub const COLLECTION: f64 = 1.25;

/// The same for records that are held meanwhile, as in an addition or a rebuild.
pub const COLLECTION_BESIDE_TEXT: f64 = 1.0 + COLLECTION;

/// Loading the index of a collection, or making a changed copy of it.
pub const LOADED_COLLECTION: f64 = 0.625;

/// Adding a record to a collection by the paper's stages, which sort nothing.
pub const PURE_ADDITION: f64 = 3.0;

/// Inferring a grammar: the text, its values, and an array of positions.
pub const GRAMMAR: f64 = 9.0;

/// Making a grammar smaller: the text twice, its suffix array and inverse, and seven arrays of a
/// round. The repeats take up to as much again.
pub const OPTIMIZED_GRAMMAR: f64 = 39.0;

/// Checking the answers of a suffix tree against plain arrays.
pub const TREE: f64 = 17.5;

/// Adding a text to a suffix tree, in blocks or by the paper's algorithm: the text, and a bit or more
/// in the tree.
pub const TREE_INSERTION: f64 = 1.125;

/// Building the suffix and LCP arrays with the builder called `name`.
pub fn builder(name: &str) -> f64 {
    match name {
        "sais-crate" => 28.0,
        "dc3" => 24.0,
        "lyndon" => 9.0,
        _ => ARRAYS,
    }
}

/// Recoding with `engine`.
pub fn engine(engine: Engine) -> f64 {
    match engine {
        Engine::Linked | Engine::LinkedLiteral => 22.5,
        Engine::Blocked => 13.5,
        // `auto` may never leave the arrays of `rebuild`.
        _ => ARRAYS,
    }
}

/// Linking the samples of an FM-index or a suffix tree, at one position in `rate`.
pub fn samples(rate: NonZeroU32) -> f64 {
    40.0 / f64::from(rate.get())
}
