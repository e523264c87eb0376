//! The version numbers of the file formats.

/// The version of the files that [`FmIndex::save`](crate::FmIndex::save) writes.
pub const FORMAT: u32 = 1;

/// The version of the files that have an attachment.
pub(crate) const FORMAT_WITH_ATTACHMENT: u32 = 2;

/// The version of the files that hold a collection.
pub(crate) const COLLECTION_FORMAT: u32 = suffixlab_fmcore::Header::FORMAT;
