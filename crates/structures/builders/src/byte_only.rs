//! Wrappers for crates that sort only bytes. They refuse a text of more than 256 distinct symbols,
//! which recoding soon produces.

use bytemuck::cast_slice_mut;
use suffixlab_esa::{Codes, Text};

use crate::builder::rows_after_sentinel;
use crate::{BuildError, Builder};

/// The `divsufsort` crate: a Rust port of Yuta Mori's libdivsufsort. It takes O(n log n) time, and
/// accepts at most 256 distinct symbols.
///
/// ```
/// use suffixlab_builders::{Builder, Divsufsort};
/// use suffixlab_esa::Text;
///
/// assert_eq!(Divsufsort.build(&Text::from_bytes(b"banana")?)?.sa(), [6, 5, 3, 1, 0, 4, 2]);
/// assert!(Divsufsort.build(&Text::from_symbols(&Vec::from_iter(0..300))?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Divsufsort;

/// The `cdivsufsort` crate: bindings to libdivsufsort in C. It takes O(n log n) time, and accepts
/// at most 256 distinct symbols.
#[derive(Clone, Copy, Debug, Default)]
pub struct CDivsufsort;

/// The `suffix` crate: SA-IS in Rust. It takes O(n) time, and accepts only valid UTF-8.
#[derive(Clone, Copy, Debug, Default)]
pub struct SuffixCrate;

/// The `sais` crate. Despite its name it is not SA-IS, but a comparison sort on all cores. It takes
/// O(n² log n) time on repetitive texts, and accepts at most 256 distinct symbols.
#[derive(Clone, Copy, Debug, Default)]
pub struct SaisCrate;

impl Builder for Divsufsort {
    fn name(&self) -> &'static str {
        "divsufsort"
    }

    fn sort(&self, text: &Text, sa: &mut Vec<u32>, _: &mut Vec<u32>) -> Result<(), BuildError> {
        let bytes = byte_codes(self, text)?;
        divsufsort::sort_in_place(bytes, cast_slice_mut(rows_after_sentinel(sa, bytes.len())));
        Ok(())
    }
}

impl Builder for CDivsufsort {
    fn name(&self) -> &'static str {
        "cdivsufsort"
    }

    fn sort(&self, text: &Text, sa: &mut Vec<u32>, _: &mut Vec<u32>) -> Result<(), BuildError> {
        let bytes = byte_codes(self, text)?;
        cdivsufsort::sort_in_place(bytes, cast_slice_mut(rows_after_sentinel(sa, bytes.len())));
        Ok(())
    }
}

impl Builder for SuffixCrate {
    fn name(&self) -> &'static str {
        "suffix"
    }

    fn sort(&self, text: &Text, sa: &mut Vec<u32>, _: &mut Vec<u32>) -> Result<(), BuildError> {
        let unsupported = |found: String| BuildError::Unsupported {
            builder: self.name(),
            reason: format!("it sorts UTF-8 only, and {found}"),
        };
        let to_byte = |symbol: suffixlab_esa::Symbol| {
            u8::try_from(symbol.0)
                .map_err(|_| unsupported(format!("symbol {symbol} is not a byte")))
        };
        let bytes = text.symbols().map(to_byte).collect::<Result<Vec<u8>, _>>()?;
        let string = str::from_utf8(&bytes).map_err(|error| {
            unsupported(format!("byte {} is not valid UTF-8", error.valid_up_to()))
        })?;
        let table = suffix::SuffixTable::new(string);
        rows_after_sentinel(sa, bytes.len()).copy_from_slice(table.table());
        Ok(())
    }
}

impl Builder for SaisCrate {
    fn name(&self) -> &'static str {
        "sais-crate"
    }

    fn sort(&self, text: &Text, sa: &mut Vec<u32>, _: &mut Vec<u32>) -> Result<(), BuildError> {
        let bytes = byte_codes(self, text)?;
        let sorted = ::sais::construct_suffix_array_parallel(bytes);
        for (row, position) in rows_after_sentinel(sa, bytes.len()).iter_mut().zip(sorted) {
            *row = position as u32;
        }
        Ok(())
    }
}

fn byte_codes<'a>(builder: &dyn Builder, text: &'a Text) -> Result<&'a [u8], BuildError> {
    match text.codes() {
        Codes::U8(bytes) => Ok(bytes),
        _ => Err(BuildError::Unsupported {
            builder: builder.name(),
            reason: format!(
                "it sorts bytes only, and the alphabet has {} symbols",
                text.alphabet().len()
            ),
        }),
    }
}
