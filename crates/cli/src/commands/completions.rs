//! `suffixlab completions`.

use anyhow::Result;
use clap_complete::Shell;

use crate::output::print;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> Result<()> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "suffixlab", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())
}
