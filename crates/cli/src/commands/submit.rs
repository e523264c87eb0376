//! `suffixlab submit`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: suffixlab_corpus::Store) -> anyhow::Result<()> {
    anyhow::bail!("`submit` is not written yet")
}
