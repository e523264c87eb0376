//! A published file: how to recognise it, and where to get it.

use crate::address::Address;
use crate::package::{Contents, Package};
use crate::sha256;

/// A file of real data, as opposed to a generated text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct File {
    pub name: &'static str,
    pub size: usize,
    /// Empty if none is known; then only the size is checked.
    pub sha256: &'static str,
    pub address: Option<Address>,
    pub package: Option<(Package, Contents)>,
}

impl File {
    pub fn matches(&self, bytes: &[u8]) -> bool {
        bytes.len() == self.size && (self.sha256.is_empty() || sha256(bytes) == self.sha256)
    }
}
