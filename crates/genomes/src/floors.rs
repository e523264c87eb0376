//! The least memory that each job takes, in bytes a symbol. Each figure is just under the least
//! peak that any input gives, so no job that fits is refused.

/// Building an index in blocks, from a stream: two copies of the index.
pub(crate) const BUILD: f64 = 1.25;

/// The same for records that are held meanwhile, as in an addition or a rebuild.
pub(crate) const BUILD_BESIDE_TEXT: f64 = 1.0 + BUILD;

/// Loading an index, or making a changed copy of it.
pub(crate) const LOADED: f64 = 0.625;

/// Adding a record by the paper's stages, which sort nothing.
pub(crate) const PURE_ADDITION: f64 = 3.0;
