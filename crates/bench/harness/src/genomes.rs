//! An input as genomes and their records.

use std::collections::HashSet;

use suffixlab_formats::{Layout, SEPARATOR};

use crate::protocol::Failure;

/// The records of a user's file are taken as at most this many genomes.
const MOST_GENOMES: usize = 16;

/// A record of an input, without its letters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sequence {
    /// The genome that it belongs to, from 0.
    pub genome: usize,
    pub name: String,
    pub len: usize,
}

/// The records of a text that has a separator between each two. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Genomes(Vec<Sequence>);

impl Genomes {
    /// If the names cannot all stand in a VCF file and tell the records apart, they become the
    /// numbers from 1.
    pub fn new(mut records: Vec<Sequence>) -> Self {
        if records.is_empty() {
            return Self::unnamed([0]);
        }
        let mut seen = HashSet::new();
        let is_fit = |Sequence { name, .. }: &Sequence| {
            !name.is_empty() && !name.starts_with('#') && !name.contains(char::is_whitespace)
        };
        if !records.iter().all(|record| is_fit(record) && seen.insert(&record.name)) {
            (1..).zip(&mut records).for_each(|(number, record)| record.name = format!("{number}"));
        }
        Self(records)
    }

    /// A text that is one record.
    pub fn single(name: &str, len: usize) -> Self {
        Self::new(vec![Sequence { genome: 0, name: name.into(), len }])
    }

    /// Numbered records of these lengths, each a genome.
    pub fn unnamed(lengths: impl IntoIterator<Item = usize>) -> Self {
        let record = |(genome, len)| Sequence { genome, name: String::new(), len };
        Self::new(lengths.into_iter().enumerate().map(record).collect())
    }

    /// Each record of a user's file is a genome, or a part of one if there are many.
    pub fn of_layout(layout: &Layout) -> Self {
        let records_each = layout.records().count().div_ceil(MOST_GENOMES);
        let records = layout.records().enumerate().map(|(number, (header, place))| {
            let name = header.trim_ascii_start().split(|byte| b" \t".contains(byte)).next();
            let name = String::from_utf8_lossy(name.unwrap_or_default()).into();
            Sequence { genome: number / records_each, name, len: place.len() }
        });
        Self::new(records.collect())
    }

    pub fn records(&self) -> &[Sequence] {
        &self.0
    }

    /// The number of genomes.
    pub fn count(&self) -> usize {
        self.0[self.0.len() - 1].genome + 1
    }

    /// The number of records in the first `genomes`.
    pub fn records_in(&self, genomes: usize) -> usize {
        self.0.partition_point(|record| record.genome < genomes)
    }

    /// The first `genomes`, which are one or more. Their text is a prefix of this one's.
    pub fn first(&self, genomes: usize) -> Self {
        Self(self.0[..self.records_in(genomes)].into())
    }

    /// The length of the text.
    pub fn symbols(&self) -> usize {
        self.0.iter().map(|record| record.len + 1).sum::<usize>() - 1
    }

    /// The letters of each record in `text`.
    pub fn split<'a>(&self, mut text: &'a [u8]) -> Vec<&'a [u8]> {
        let letters = |record: &Sequence| {
            let (letters, rest) = text.split_at(record.len);
            text = rest.get(1..).unwrap_or_default();
            letters
        };
        self.0.iter().map(letters).collect()
    }

    /// The file `records` of a request: a line `genome<TAB>name<TAB>length` for each record.
    pub fn to_file(&self) -> String {
        let line = |Sequence { genome, name, len }: &Sequence| format!("{genome}\t{name}\t{len}\n");
        self.0.iter().map(line).collect()
    }

    pub fn from_file(file: &[u8]) -> Result<Self, Failure> {
        let record = |line: &str| match Vec::from_iter(line.split('\t'))[..] {
            [genome, name, len] => {
                Ok(Sequence { genome: genome.parse()?, name: name.into(), len: len.parse()? })
            }
            _ => Err(Failure::from("a line of `records` does not have three fields")),
        };
        Ok(Self(str::from_utf8(file)?.lines().map(record).collect::<Result<_, _>>()?))
    }
}

/// The one text of `records`.
pub(crate) fn joined(records: &[&[u8]]) -> Vec<u8> {
    records.join(&SEPARATOR)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_headers(headers: &[&str]) -> Genomes {
        let mut layout = Layout::default();
        headers.iter().for_each(|header| layout.push(header.as_bytes(), 2));
        Genomes::of_layout(&layout)
    }

    #[test]
    fn records_keep_their_names_unless_a_vcf_file_could_not_use_them() {
        assert_eq!(of_headers(&["a b", "c"]).to_file(), "0\ta\t2\n1\tc\t2\n");
        for headers in [["a b", "a c"], ["a", ""], ["a", "#b"]] {
            assert_eq!(of_headers(&headers).to_file(), "0\t1\t2\n1\t2\t2\n");
        }
        assert_eq!(of_headers(&[]).symbols(), 0);
    }

    #[test]
    fn many_records_make_few_genomes_whose_texts_are_prefixes() {
        let genomes = of_headers(&["read"; 40]);
        assert_eq!((genomes.count(), genomes.first(2).symbols()), (14, 17));
        assert_eq!(Genomes::from_file(genomes.to_file().as_bytes()).unwrap(), genomes);
        assert_eq!(Genomes::unnamed([1, 0, 2]).split(b"A\n\nCG"), [&b"A"[..], b"", b"CG"]);
    }
}
