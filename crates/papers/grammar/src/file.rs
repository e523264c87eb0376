//! The grammar file: `{"format":1,"start":[...],"rules":[[...],...]}`, where a value under 256 is
//! a byte and 256 + k is rule k. A further key, `sequences`, may list the records that the text joins.

use std::io::{self, BufWriter, Read, Write};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::grammar::Bodies;
use crate::{Grammar, ReadError};

pub(crate) const FORMAT: u64 = 1;

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Header {
    format: Value,
}

/// A whole number, which R or MATLAB may have saved as `3.0`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Whole(u64);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let is_whole = number >= 0.0 && number.fract() == 0.0;
        is_whole
            .then_some(Self(number as u64))
            .ok_or_else(|| format!("{number} is neither a byte nor a rule"))
    }
}

#[derive(Serialize, Deserialize)]
struct File<Body> {
    #[serde(skip_deserializing)]
    format: u64,
    start: Body,
    rules: Vec<Body>,
    /// Earlier files may have a key of this name for their own ends, so any value is taken.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    sequences: Value,
}

/// One of the FASTA or FASTQ records that a grammar's text joins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sequence {
    /// The record's header.
    pub header: String,
    /// Its number of symbols.
    pub length: u32,
}

impl Sequence {
    /// A record with this `header`, and `length` symbols.
    pub fn new(header: String, length: u32) -> Self {
        Self { header, length }
    }
}

impl Grammar<u8> {
    /// Writes the grammar as one line of JSON, in time linear in its size.
    ///
    /// ```
    /// use suffixlab_grammar::{Inference, Strategy};
    ///
    /// let mut file = Vec::new();
    /// Inference::new(b"abab", Strategy::Longest, 0)?.finish().save(&mut file)?;
    /// assert_eq!(file.trim_ascii(), br#"{"format":1,"start":[256,256],"rules":[[97,98]]}"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        self.save_with_sequences(out, None)
    }

    /// Writes the grammar, with the records that its text joins if there is such a list.
    pub fn save_with_sequences(
        &self,
        out: impl Write,
        sequences: Option<&[Sequence]>,
    ) -> io::Result<()> {
        let sequences = serde_json::to_value(sequences)?;
        let rules = (1..self.bodies.len()).map(|body| self.bodies.get(body)).collect();
        let mut out = BufWriter::new(out);
        serde_json::to_writer(
            &mut out,
            &File { format: FORMAT, start: self.bodies.get(0), rules, sequences },
        )?;
        writeln!(out)?;
        out.flush()
    }

    /// Reads a grammar from JSON in UTF-8. Rules may name each other in any order.
    ///
    /// An unknown format, an unknown rule and a cycle are refused, even in a rule that is not used.
    /// Takes time and memory linear in the file's length.
    ///
    /// ```
    /// use suffixlab_grammar::{Grammar, ReadError};
    ///
    /// let file = r#"{"format":1,"start":[256,256],"rules":[[97,98]]}"#;
    /// assert!(Grammar::load(file.as_bytes())?.generates(b"abab"));
    /// let cyclic = file.replace("97", "256");
    /// assert!(matches!(Grammar::load(cyclic.as_bytes()), Err(ReadError::Cycle { rule: 0 })));
    /// # Ok::<(), ReadError>(())
    /// ```
    pub fn load(source: impl Read) -> Result<Self, ReadError> {
        Ok(Self::load_with_sequences(source)?.0)
    }

    /// As [`load`](Self::load), and returns the file's list of records too, if it has one. The list
    /// is not checked against the text.
    pub fn load_with_sequences(
        mut source: impl Read,
    ) -> Result<(Self, Option<Vec<Sequence>>), ReadError> {
        let mut json = Vec::new();
        source.read_to_end(&mut json)?;
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&json);
        let malformed = |error: serde_json::Error| ReadError::Malformed(error.to_string());
        // Another format may have another shape, so its number is read first and alone.
        let Header { format } = serde_json::from_slice(json).map_err(malformed)?;
        if format.as_f64() != Some(FORMAT as f64) {
            return Err(ReadError::UnknownFormat { found: format.to_string() });
        }
        let file: File<Vec<Whole>> = serde_json::from_slice(json).map_err(malformed)?;

        let bodies = [&file.start].into_iter().chain(&file.rules);
        let bodies = bodies.map(|body| body.iter().map(|value| value.0));
        let grammar = Self::from_values(bodies, file.rules.len())?;
        Ok((grammar, serde_json::from_value(file.sequences).ok()))
    }

    /// Another name for [`save`](Self::save).
    #[deprecated = "use `save`, as in the other crates"]
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        self.save(out)
    }

    /// Another name for [`load`](Self::load).
    #[deprecated = "use `load`, as in the other crates"]
    pub fn read(source: impl Read) -> Result<Self, ReadError> {
        Self::load(source)
    }

    /// The grammar of the start rule's body and then those of that many `rules`, in a file's values.
    pub(crate) fn from_values(
        bodies: impl Iterator<Item = impl Iterator<Item = u64> + Clone>,
        rules: usize,
    ) -> Result<Self, ReadError> {
        let mut grammar = Self { terminals: (0..=u8::MAX).collect(), bodies: Bodies::default() };
        let limit = (256 + rules as u64).min(u32::MAX.into());
        for (body, values) in bodies.enumerate() {
            if let Some(value) = values.clone().find(|&value| value >= limit) {
                return Err(ReadError::UnknownRule { value, used_in: body.checked_sub(1), rules });
            }
            grammar.bodies.push(values.map(|value| value as u32));
        }
        grammar.bottom_up().map_err(|body| ReadError::Cycle { rule: body - 1 })?;
        Ok(grammar)
    }
}
