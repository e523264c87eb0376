//! The inputs that the experiments know by name.

use std::sync::LazyLock;

use crate::address::Address;
use crate::file::File;
use crate::full_size::Installed;
use crate::generate::Generator::{
    self, Dna, Fibonacci, Periodic, Proteins, RunThenT, Runs, Uniform, Words,
};
use crate::package::{Contents, Package};
use crate::strains::{STRAINS, Strain};

/// A set of related inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The Canterbury corpus, by Ross Arnold and Tim Bell.
    Canterbury,
    /// Its three large files.
    Large,
    /// Its artificial files.
    Artificial,
    /// 1 MiB samples of Paolo Ferragina and Gonzalo Navarro's Pizza&Chili texts.
    PizzaChili,
    /// Texts made to be hard for an update.
    Hard,
    /// Independent random letters.
    Random,
    /// The Pizza&Chili texts of 50 and 200 MB.
    FullSize,
    /// Bacterial genomes, several of each [species](crate::Species). As a text, a genome is its
    /// bases, with a line feed between two records.
    Strains,
}

impl Group {
    /// The name in listings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Canterbury => "canterbury",
            Self::Large => "large",
            Self::Artificial => "artificial",
            Self::PizzaChili => "pizzachili",
            Self::Hard => "hard",
            Self::Random => "random",
            Self::FullSize => "full-size",
            Self::Strains => "strains",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    /// The file, else its stand-in, else generated text of its size.
    Published {
        file: File,
        stand_in: Option<&'static File>,
        /// What stands in if there is no such file.
        installed: Option<Installed>,
        last_resort: Generator,
    },
    Generated(Generator),
    /// The start of the genome as FASTA records, joined to itself.
    DoubledFasta,
    /// The bases of a genome, else generated ones like those of its species.
    Strain(&'static Strain),
}

/// One input of the catalogue.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    name: &'static str,
    group: Group,
    size: usize,
    pub(crate) recipe: Recipe,
}

impl Entry {
    /// The whole catalogue.
    pub fn all() -> &'static [Entry] {
        static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
            let strains = STRAINS.iter().map(|strain| Entry {
                name: strain.name,
                group: Group::Strains,
                size: strain.symbols(),
                recipe: Recipe::Strain(strain),
            });
            TEXTS.iter().copied().chain(strains).collect()
        });
        &ALL
    }

    /// The entry called `name`.
    pub fn by_name(name: &str) -> Option<&'static Entry> {
        Self::all().iter().find(|entry| entry.name == name)
    }

    /// The entry's name. What is obtained for it may have another.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The set that it belongs to.
    pub fn group(&self) -> Group {
        self.group
    }

    /// Its size in bytes. A stand-in's differs.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether it is made by a program wherever it is used.
    pub fn is_generated(&self) -> bool {
        self.file().is_none()
    }

    pub(crate) fn file(&self) -> Option<&File> {
        match &self.recipe {
            Recipe::Published { file, .. } => Some(file),
            Recipe::Strain(strain) => Some(&strain.file),
            _ => None,
        }
    }

    /// The name of the text that `generator` makes in place of this entry's file.
    ///
    /// A full-size text is mostly measured by its prefixes, so its name leaves the size out.
    pub(crate) fn generated_name(&self, generator: Generator) -> String {
        match self.group {
            Group::FullSize => {
                let kind = self.name.replace(".50MB", "").replace(".200MB", "-long");
                format!("generated-{kind}")
            }
            _ => generator.name(self.size),
        }
    }

    /// The published file, then its stand-in.
    pub(crate) fn files(&self) -> impl Iterator<Item = &File> {
        let stand_in = match self.recipe {
            Recipe::Published { stand_in, .. } => stand_in,
            _ => None,
        };
        self.file().into_iter().chain(stand_in)
    }

    pub(crate) const fn of(group: Group, file: File, last_resort: Generator) -> Self {
        Self {
            name: file.name,
            group,
            size: file.size,
            recipe: Recipe::Published { file, stand_in: None, installed: None, last_resort },
        }
    }

    pub(crate) const fn or(mut self, other: &'static File) -> Self {
        if let Recipe::Published { stand_in, .. } = &mut self.recipe {
            *stand_in = Some(other);
        }
        self
    }
}

const fn published(
    group: Group,
    name: &'static str,
    size: usize,
    sha256: &'static str,
    last_resort: Generator,
) -> Entry {
    let (address, package) = match group {
        Group::Canterbury => (
            Some(Address::Canterbury("canterbury")),
            Some((LZD, Contents::Zipped { zip: "cantrbry.zip", folder: "cantrbry" })),
        ),
        Group::Large => (Some(Address::Canterbury("large")), None),
        Group::Artificial => (Some(Address::Canterbury("artificial")), None),
        Group::PizzaChili => (Some(Address::Sample), None),
        Group::Hard | Group::Random | Group::FullSize | Group::Strains => (None, None),
    };
    Entry::of(group, File { name, size, sha256, address, package }, last_resort)
}

const fn full_size(
    folder: &'static str,
    name: &'static str,
    mebibytes: usize,
    installed: Option<Installed>,
    last_resort: Generator,
) -> Entry {
    let size = mebibytes << 20;
    let file =
        File { name, size, sha256: "", address: Some(Address::PizzaChili(folder)), package: None };
    let recipe = Recipe::Published { file, stand_in: None, installed, last_resort };
    Entry { name, group: Group::FullSize, size, recipe }
}

const fn hard(name: &'static str, size: usize, recipe: Recipe) -> Entry {
    Entry { name, group: Group::Hard, size, recipe }
}

/// The entry whose text the doubled FASTA file is cut from.
pub(crate) const GENOME: &str = "E.coli";

const TEXTS: &[Entry] = &[
    published(
        Group::Canterbury,
        "alice29.txt",
        152_089,
        "7467306ee0feed4971260f3c87421154a05be571d944e9cb021a5713700c38f0",
        Words,
    ),
    published(
        Group::Canterbury,
        "asyoulik.txt",
        125_179,
        "eaa3526fe53859f34ecdf255712f9ecf0b2c903451d4755b2edaa2e2599cb0fc",
        Words,
    ),
    published(
        Group::Canterbury,
        "cp.html",
        24_603,
        "e0cd21cef5b6c4069461e949be100080c3ce887de6f1dd8626c480528efaaf61",
        Words,
    ),
    published(
        Group::Canterbury,
        "fields.c",
        11_150,
        "85d73e354cc50cec76cb5a50537cf8dc035f8cbb8480f9e1cbe2f7d6c23393c7",
        Words,
    ),
    published(
        Group::Canterbury,
        "grammar.lsp",
        3_721,
        "1b0805dfc0ae706b35aac2bb4e15f02485efd24dda5dbd29de7b2f84d1a88c15",
        Words,
    ),
    published(
        Group::Canterbury,
        "kennedy.xls",
        1_029_744,
        "9af47239ca29dfe20e633f80bbbb9a4cc9783d0803d7b2b5626f42e4c3790420",
        Uniform(256),
    ),
    published(
        Group::Canterbury,
        "lcet10.txt",
        426_754,
        "5314ba1dbb03f471df88bec6cd120a938ef60d0fd3511c5c1dce61bf7463245f",
        Words,
    ),
    published(
        Group::Canterbury,
        "plrabn12.txt",
        481_861,
        "07e2e0b461af78c7c647cb53dab39de560198e16f799b4516eccf0fbd69f764c",
        Words,
    ),
    published(
        Group::Canterbury,
        "ptt5",
        513_216,
        "0ec3a75089bb52342813496b17e51377bc9eba3cb519a444d67025354841d650",
        Runs,
    ),
    published(
        Group::Canterbury,
        "sum",
        38_240,
        "ee5733cd76ecc2f9d8ff156adc3c02a7a851051dcf43a2d56ff4ee4ff606bdb3",
        Uniform(256),
    ),
    published(
        Group::Canterbury,
        "xargs.1",
        4_227,
        "c58aeb5d2d1e12751d47e7412b45784405fc30a5671b03d480fa05776e183619",
        Words,
    ),
    published(
        Group::Large,
        "bible.txt",
        4_047_392,
        "4e0a7e8dff7d9c82dbded57305c0ca3cdd3c4ca014db27121782fe9710f4723f",
        Words,
    )
    .or(&TWO_BOOKS),
    published(
        Group::Large,
        "E.coli",
        4_638_690,
        "9125dfd87315961ef4286f3856098069e050cc3a2abe65735fe43e69d1996f40",
        Dna,
    )
    .or(&W3110),
    published(
        Group::Large,
        "world192.txt",
        2_473_400,
        "1aebdc97d29904b25791da9aa32be90b69d7da6dc0ac9b95512ed27ed40d2112",
        Words,
    )
    .or(&FOUR_BOOKS),
    published(
        Group::Artificial,
        "a.txt",
        1,
        "ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb",
        Periodic(1),
    ),
    published(
        Group::Artificial,
        "aaa.txt",
        100_000,
        "6d1cf22d7cc09b085dfc25ee1a1f3ae0265804c607bc2074ad253bcc82fd81ee",
        Periodic(1),
    ),
    published(
        Group::Artificial,
        "alphabet.txt",
        100_000,
        "bc634ceb27746878af610424e3afd5024f31e06f1f3479deda6cb33a21258bf7",
        Periodic(26),
    ),
    published(
        Group::Artificial,
        "random.txt",
        100_000,
        "f939ba0ca704df5e4665fca1d934411c856cf4409898c276ed26a3e591729201",
        Uniform(64),
    ),
    published(
        Group::PizzaChili,
        "dblp.xml.1MiB",
        1_048_576,
        "0b5ffbecf8b4dd99dc079ac610b950e36dea5e006959d63bdc03782a3cd874b7",
        Words,
    ),
    published(
        Group::PizzaChili,
        "dna.1MiB",
        1_048_576,
        "b668b098927d32c5a239aef82dba6d45a034a205e64bf153810a5fe6f88fe196",
        Dna,
    ),
    Entry::of(Group::PizzaChili, PROTEIN_SAMPLE, Proteins),
    hard("doubled.fasta", 445_200, Recipe::DoubledFasta),
    hard("run-then-t", 100_001, Recipe::Generated(RunThenT)),
    hard("fibonacci", 121_393, Recipe::Generated(Fibonacci)),
    Entry {
        name: "random100",
        group: Group::Random,
        size: 4_000_000,
        recipe: Recipe::Generated(Uniform(100)),
    },
    full_size("code", "sources.50MB", 50, Some(Installed::LinuxSource), Words),
    full_size("protein", "proteins.50MB", 50, None, Proteins).or(&PROTEIN_SAMPLE),
    full_size("dna", "dna.50MB", 50, Some(Installed::HumanChromosome), Dna),
    full_size("nlang", "english.50MB", 50, Some(Installed::Gcide), Words),
    full_size("code", "sources.200MB", 200, Some(Installed::LinuxSource), Words),
    full_size("protein", "proteins.200MB", 200, None, Proteins).or(&PROTEIN_SAMPLE),
    full_size("dna", "dna.200MB", 200, Some(Installed::HumanChromosome), Dna),
    full_size("nlang", "english.200MB", 200, Some(Installed::Gcide), Words),
];

/// It is a catalogue file of its own, and also stands in for the full-size texts of proteins.
const PROTEIN_SAMPLE: File = File {
    name: "proteins.1MiB",
    size: 1_048_576,
    sha256: "6640b6d4159f0199598df5abedaaab9eb51c4fd7fc844caa65a89d6afb5897c4",
    address: Some(Address::Sample),
    package: None,
};

const LZD: Package = Package {
    name: "lzd",
    version: "0.1.1",
    sha256: "e83703e9f58a57a5a368fbbbde1e3ce1d934c8f544eb16baa17c858af38d88e1",
};

const SKANI: Package = Package {
    name: "skani",
    version: "0.4.0",
    sha256: "ad3a759a71bdc340c4f87a280d639b68af8a6d65c57e07ac60da4a913586a848",
};

const SCRUNCH: Package = Package {
    name: "scrunch",
    version: "0.10.0",
    sha256: "7b8622a80b2802533267d224292826ff47a0ded89a7e87f903f725071226bf87",
};

/// The genome of Escherichia coli K-12 W3110 (NCBI NC_007779.1), bases only.
const W3110: File = File {
    name: "k12-w3110",
    size: 4_646_332,
    sha256: "1dd7c87af0a250510a4280edf0c22bbfdc1bb231b9e3dee14a8e84689d92f261",
    address: None,
    package: Some((SKANI, Contents::Bases("refs/e.coli-K12.fasta"))),
};

const TWO_BOOKS: File = File {
    name: "gutenberg-2-books",
    size: 3_898_247,
    sha256: "0052370815c39b59baf1561b8c85b684db53a533663436c35b981d5315885a9a",
    address: None,
    package: Some((
        SCRUNCH,
        Contents::Joined(&[
            "resources/gutenberg/The.Count.of.Monte.Cristo.txt",
            "resources/gutenberg/The.Iliad.txt",
        ]),
    )),
};

const FOUR_BOOKS: File = File {
    name: "gutenberg-4-books",
    size: 2_656_014,
    sha256: "b409d6ec68281e5f70331f6717536e5fdd393b740a61f605befec0135f344157",
    address: None,
    package: Some((
        SCRUNCH,
        Contents::Joined(&[
            "resources/gutenberg/A.Tale.of.Two.Cities.txt",
            "resources/gutenberg/Dracula.txt",
            "resources/gutenberg/The.Adventures.of.Sherlock.Holmes.txt",
            "resources/gutenberg/The.Adventures.of.Tom.Sawyer.txt",
        ]),
    )),
};
