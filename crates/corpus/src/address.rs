//! Where on the web each published file is.

/// Paul Sokolovsky's copy of the Canterbury corpora, at a fixed commit.
const CANTERBURY: &str = "https://raw.githubusercontent.com/pfalcon/canterbury-corpus/c380ef9dc1dc62691757fdfeebdc2f85710e1e46";

/// The texts of Shunsuke Kanda's `sucds`, at a fixed commit.
const SUCDS: &str = "https://raw.githubusercontent.com/kampersanda/sucds/6059aa6f944d24a651e5687e81bb7762e3a691ac/bench/data/texts";

const PIZZA_CHILI: &str = "https://pizzachili.dcc.uchile.cl/texts";

/// The site that has a file, and its place there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Address {
    /// In this folder of the Canterbury corpora.
    Canterbury(&'static str),
    /// A 1 MiB sample of a Pizza&Chili text.
    Sample,
    /// Gzipped, in this folder of the Pizza&Chili site.
    PizzaChili(&'static str),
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
        }
    }

    pub fn is_gzipped(self) -> bool {
        matches!(self, Self::PizzaChili(_))
    }
}

#[cfg(test)]
mod tests {
    use crate::Entry;

    fn url(name: &str, mirror: Option<&str>) -> String {
        Entry::by_name(name).unwrap().file().unwrap().address.unwrap().url(name, mirror)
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
            ("dna.50MB", ".cl/texts/dna/dna.50MB.gz", "m/dna/dna.50MB.gz"),
        ] {
            assert!(url(name, None).ends_with(on_site), "{name}");
            assert_eq!(url(name, Some("m/")), on_mirror);
        }
    }
}
