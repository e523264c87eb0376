//! The sixteen bacterial genomes of the examples of Ragout, by Mikhail Kolmogorov and others. The
//! sequences are NCBI's.

use crate::address::Address;
use crate::file::File;
use crate::species::Species::{self, EColi, HPylori, SAureus, VCholerae};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Strain {
    pub name: &'static str,
    pub species: Species,
    /// The bases of each record.
    pub lengths: &'static [usize],
    /// Its FASTA file.
    pub file: File,
}

impl Strain {
    /// The catalogue's strains of `species`.
    pub fn all_of(species: Species) -> impl Iterator<Item = &'static Self> {
        STRAINS.iter().filter(move |strain| strain.species == species)
    }

    /// The length of its records as one text, with a separator between each two.
    pub fn symbols(&self) -> usize {
        self.lengths.iter().sum::<usize>() + self.lengths.len() - 1
    }
}

const fn strain(
    species: Species,
    file_name: &'static str,
    lengths: &'static [usize],
    size: usize,
    sha256: &'static str,
) -> Strain {
    let address = Some(Address::Ragout(species));
    let file = File { name: file_name, size, sha256, address, package: None };
    Strain { name: file_name.split_at(file_name.len() - ".fasta".len()).0, species, lengths, file }
}

#[rustfmt::skip]
pub(crate) const STRAINS: &[Strain] = &[
    strain(EColi, "DH1.fasta", &[4_630_707], 4_696_941,
        "41c1f6c09f979f5c349b1e869fb105b9363e846315cccfadb5880c200c089798"),
    strain(EColi, "MG1655-K12.fasta", &[4_639_675], 4_705_970,
        "3d70cf9dee928a6bf8f4763a3db0e0f8bf0ae32d25123a73f7a5bf2fe4d16828"),
    strain(HPylori, "ELS37.fasta", &[1_664_587], 1_688_453,
        "1d8cdb96c5ff37383fe44f85d1f3a3cb3e04f8ce87039662b4e2d2bc602a29f6"),
    strain(HPylori, "G27.fasta", &[1_652_982], 1_676_681,
        "1c05a57d60701da8fa8a9e7f2af406d4bbf0c188f8082aa982ec2e4f3494f689"),
    strain(HPylori, "Gambia94_24.fasta", &[1_709_911], 1_734_431,
        "e78f75c16748ce0177627c1974d6bfb586e872e851961629e671aac83b9c7868"),
    strain(HPylori, "Puno120.fasta", &[1_624_979], 1_648_281,
        "93ea844e049f4e69c662dc070dfd3ab6c69b4126de444b98a9a10b21ab52621b"),
    strain(HPylori, "SJM180.fasta", &[1_658_051], 1_681_825,
        "cf240ea2b8218754029499114b96f9e7c58795681f729649d8a0d8ed235f15e7"),
    strain(SAureus, "COL.fasta", &[2_809_422], 2_849_656,
        "bb144a111c1ed02f181b17378a3d98d47085b9a09bc12efaee1807fe0e4f8ca3"),
    strain(SAureus, "JKD6008.fasta", &[2_924_344], 2_966_230,
        "e59b7cc2f12ad1d00ada8833c6169196258e347df285bf2b164d415b27269855"),
    strain(SAureus, "N315.fasta", &[2_814_816], 2_855_128,
        "fd70c9296e0fd6d78831a5ab21afcbc2e432816780869cbde4653df8c9da0fcc"),
    strain(SAureus, "RF122.fasta", &[2_742_531], 2_781_787,
        "4549423d2027d7a176b2a4466f4083a53762a03fb0d4cf7b1e1dcaa15aec5d06"),
    strain(SAureus, "USA300_FPR3757.fasta", &[2_872_769], 2_913_919,
        "907d41593df0c9592287e009c04fb75bfe5ebe0454375357a2cef533ba9569c8"),
    strain(VCholerae, "H1.fasta", &[3_041_360, 1_047_660], 4_147_627,
        "acd8d957fbc347dceeca044246370236a03471940a4bdc68b3ca18b2e9d239ee"),
    strain(VCholerae, "O1_Inaba.fasta", &[3_141_054, 1_061_757], 4_263_072,
        "0b593d2722e52b4fc3b7577d179335d51dcf1421b318eca7afef0c346c224e55"),
    strain(VCholerae, "O1_biovar.fasta", &[2_961_149, 1_072_315], 4_091_296,
        "1a061df1c136dc4a18d5cc8f6e6d7515476791e6cc5b7567e746704b4cafeb5f"),
    strain(VCholerae, "O395.fasta", &[3_024_078, 1_111_222], 4_194_541,
        "20bee4e367a0c493318a18509ab0dcd0a05e98387f012971b444bb2f17ca1308"),
];
