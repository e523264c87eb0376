//! The VCF writer.

use std::io::{self, Write};

use suffixlab_dynbwt::Position;

/// Writes variants as a VCF 4.2 file without samples.
///
/// ```
/// use suffixlab_dynbwt::Position;
/// use suffixlab_variants::VcfWriter;
///
/// let mut file = Vec::new();
/// let mut writer = VcfWriter::new(&mut file, [("chr1", 7)])?;
/// writer.write("chr1", Position(1), b"ATT", b"A")?;
/// assert!(file.ends_with(b"\tINFO\nchr1\t2\t.\tATT\tA\t.\t.\t.\n"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct VcfWriter<W>(W);

impl<W: Write> VcfWriter<W> {
    /// Writes the header, which lists the name and length of each of `records`.
    pub fn new<'a>(
        mut out: W,
        records: impl IntoIterator<Item = (&'a str, usize)>,
    ) -> io::Result<Self> {
        writeln!(out, "##fileformat=VCFv4.2")?;
        for (name, len) in records {
            writeln!(out, "##contig=<ID={name},length={len}>")?;
        }
        writeln!(out, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")?;
        Ok(Self(out))
    }

    /// Writes a variant that replaces the bases `reference` by `alt`. `at` is where they start,
    /// counted from 0.
    ///
    /// VCF has no empty allele, so an insertion or deletion must include an unchanged base.
    pub fn write(
        &mut self,
        chrom: &str,
        at: Position,
        reference: &[u8],
        alt: &[u8],
    ) -> io::Result<()> {
        let is_bases =
            |allele: &[u8]| !allele.is_empty() && allele.iter().all(u8::is_ascii_alphabetic);
        let (pos, is_valid) = (u64::from(at.0) + 1, is_bases(reference) && is_bases(alt));
        if !is_valid {
            let reason = format!("REF and ALT at {chrom}:{pos} must each be one or more bases");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        let (reference, alt) = (reference.escape_ascii(), alt.escape_ascii());
        writeln!(self.0, "{chrom}\t{pos}\t.\t{reference}\t{alt}\t.\t.\t.")
    }
}
