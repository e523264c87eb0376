//! `suffixlab licences`.

use anyhow::Result;

use crate::output::print;

/// `cargo install` installs the binary alone, so the texts are compiled into it.
pub fn run() -> Result<()> {
    print(format_args!(
        "suffixlab\n\n{}\n{}",
        include_str!("../../LICENSE"),
        include_str!("../../THIRD-PARTY-LICENSES").trim_end()
    ))
}
