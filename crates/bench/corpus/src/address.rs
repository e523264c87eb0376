//! Where on the web each published file is.

use std::path::{Path, PathBuf};

use crate::Species;

/// Paul Sokolovsky's copy of the Canterbury corpora, at a fixed commit.
const CANTERBURY: &str = "https://raw.githubusercontent.com/pfalcon/canterbury-corpus/c380ef9dc1dc62691757fdfeebdc2f85710e1e46";

/// The texts of Shunsuke Kanda's `sucds`, at a fixed commit.
const SUCDS: &str = "https://raw.githubusercontent.com/kampersanda/sucds/6059aa6f944d24a651e5687e81bb7762e3a691ac/bench/data/texts";

const PIZZA_CHILI: &str = "https://pizzachili.dcc.uchile.cl/texts";

/// Ragout's examples, at a fixed commit, and where Debian's `ragout-examples` has them gzipped.
const RAGOUT: &str = "https://raw.githubusercontent.com/fenderglass/Ragout/4a0ab26826fa4f123c7a8ecabb71b030efa44cf0/examples";
const RAGOUT_INSTALLED: &str = "usr/share/doc/ragout/examples";

/// The site that has a file, and its place there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Address {
    /// In this folder of the Canterbury corpora.
    Canterbury(&'static str),
    /// A 1 MiB sample of a Pizza&Chili text.
    Sample,
    /// Gzipped, in this folder of the Pizza&Chili site.
    PizzaChili(&'static str),
    /// Among Ragout's genomes of this species.
    Ragout(Species),
}

impl Address {
    /// The URL of the file called `name`. A `mirror` takes the place of every site.
    pub fn url(self, name: &str, mirror: Option<&str>) -> String {
        match (self, mirror.map(|mirror| mirror.trim_end_matches('/'))) {
            (Self::Canterbury(folder), site) => {
                format!("{}/{folder}/{name}", site.unwrap_or(CANTERBURY))
            }
            (Self::PizzaChili(folder), site) => {
                format!("{}/{folder}/{name}.gz", site.unwrap_or(PIZZA_CHILI))
            }
            (Self::Sample, Some(mirror)) => format!("{mirror}/pizzachili/{name}"),
            (Self::Sample, None) => format!("{SUCDS}/{}.txt", name.replace(".xml", "")),
            (Self::Ragout(_), Some(mirror)) => format!("{mirror}/strains/{name}"),
            (Self::Ragout(species), None) => format!("{RAGOUT}/{}/{name}", species.folder()),
        }
    }

    /// The folder under `root` in which a system package installs the site's files, if one does.
    pub fn installed_folder(self, root: &Path) -> Option<PathBuf> {
        let Self::Ragout(species) = self else { return None };
        Some(root.join(RAGOUT_INSTALLED).join(species.folder()))
    }

    pub fn is_gzipped(self) -> bool {
        matches!(self, Self::PizzaChili(_))
    }
}

#[cfg(test)]
mod tests {
    use crate::Entry;

    fn url(name: &str, mirror: Option<&str>) -> String {
        let file = Entry::by_name(name).unwrap().file().unwrap();
        file.address.unwrap().url(file.name, mirror)
    }

    #[test]
    fn every_published_file_has_an_address() {
        for entry in Entry::all().iter().filter(|entry| !entry.is_generated()) {
            assert!(url(entry.name(), None).starts_with("https://"));
        }
        for (name, on_site, on_mirror) in [
            ("E.coli", "e1e46/large/E.coli", "m/large/E.coli"),
            ("dblp.xml.1MiB", "/bench/data/texts/dblp.1MiB.txt", "m/pizzachili/dblp.xml.1MiB"),
            ("dna.1MiB", "/bench/data/texts/dna.1MiB.txt", "m/pizzachili/dna.1MiB"),
            ("COL", "/examples/S.Aureus/references/COL.fasta", "m/strains/COL.fasta"),
            ("dna.50MB", ".cl/texts/dna/dna.50MB.gz", "m/dna/dna.50MB.gz"),
        ] {
            assert!(url(name, None).ends_with(on_site), "{name}");
            assert_eq!(url(name, Some("m/")), on_mirror);
        }
    }
}
