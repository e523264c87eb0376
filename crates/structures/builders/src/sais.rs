//! SA-IS, through Ilya Grebnov's libsais.

use bytemuck::cast_slice_mut;
use libsais::{LibsaisError, SmallAlphabet, SuffixArrayConstruction, SupportsPlcpOutputFor};
use suffixlab_esa::{Codes, Esa, Text};

use crate::builder::{rows_after_sentinel, sort_then_lcp};
use crate::{BuildError, Builder};

/// libsais's 16-bit entry point sets up buckets for all 65,536 symbols. Below this length that
/// costs more than the narrow symbols save, and the 32-bit entry point is the faster one.
const SHORTEST_16_BIT_TEXT: usize = 60_000;

/// The number of spare entries after the suffix array, for each symbol of the alphabet. With that
/// much space, libsais's 32-bit entry point takes its fastest path.
const SPARE_PER_SYMBOL: usize = 6;

/// Induced sorting (SA-IS) by the libsais library, on one thread. It takes O(n) time, and accepts
/// any alphabet. It is the baseline against which suffixlab measures its other methods.
///
/// ```
/// use suffixlab_builders::{Builder, Libsais};
/// use suffixlab_esa::Text;
///
/// let esa = Libsais.build(&Text::from_bytes(b"banana")?)?;
/// assert_eq!(esa.sa(), [6, 5, 3, 1, 0, 4, 2]);
/// assert_eq!(esa.lcp(), [0, 0, 1, 3, 0, 0, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Libsais;

impl Builder for Libsais {
    fn name(&self) -> &'static str {
        "libsais"
    }

    fn sort(
        &self,
        text: &Text,
        sa: &mut Vec<u32>,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError> {
        match text.codes() {
            Codes::U8(codes) => sort_narrow(codes, sa),
            Codes::U16(codes) if codes.len() >= SHORTEST_16_BIT_TEXT => sort_narrow(codes, sa),
            _ => sort_wide(text, sa, scratch),
        }
        .map_err(failed)
    }

    fn build_into(
        &self,
        text: &Text,
        esa: &mut Esa,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError> {
        match text.codes() {
            Codes::U8(codes) => build_narrow(codes, esa, scratch).map_err(failed),
            Codes::U16(codes) if codes.len() >= SHORTEST_16_BIT_TEXT => {
                build_narrow(codes, esa, scratch).map_err(failed)
            }
            _ => sort_then_lcp(self, text, esa, scratch),
        }
    }
}

fn failed(error: LibsaisError) -> BuildError {
    BuildError::Failed { builder: Libsais.name(), reason: error.to_string() }
}

fn sort_narrow<C: SmallAlphabet>(codes: &[C], sa: &mut Vec<u32>) -> Result<(), LibsaisError>
where
    i32: SupportsPlcpOutputFor<C>,
{
    SuffixArrayConstruction::for_text(codes)
        .in_borrowed_buffer::<i32>(cast_slice_mut(rows_after_sentinel(sa, codes.len())))
        .single_threaded()
        .run()?;
    Ok(())
}

fn sort_wide(text: &Text, sa: &mut Vec<u32>, scratch: &mut Vec<u32>) -> Result<(), LibsaisError> {
    let n = text.len();
    // libsais writes to a 32-bit text while it works, so it gets a copy.
    scratch.clear();
    text.append_codes_to(scratch);
    let rows = (n + SPARE_PER_SYMBOL * text.alphabet().len()).min(i32::MAX as usize);
    SuffixArrayConstruction::for_text_mut(cast_slice_mut::<u32, i32>(scratch))
        .in_borrowed_buffer::<i32>(cast_slice_mut(rows_after_sentinel(sa, rows)))
        .single_threaded()
        .run()?;
    rows_after_sentinel(sa, n);
    Ok(())
}

/// Builds both arrays with libsais's own routines, for codes of 8 or 16 bits.
fn build_narrow<C: SmallAlphabet>(
    codes: &[C],
    esa: &mut Esa,
    plcp: &mut Vec<u32>,
) -> Result<(), LibsaisError>
where
    i32: SupportsPlcpOutputFor<C>,
{
    let n = codes.len();
    let (mut sa, mut lcp) = std::mem::take(esa).into_parts();
    plcp.resize(n + 1, 0);
    lcp.resize(n + 1, 0);
    lcp[0] = 0;
    SuffixArrayConstruction::for_text(codes)
        .in_borrowed_buffer::<i32>(cast_slice_mut(rows_after_sentinel(&mut sa, n)))
        .single_threaded()
        .run()?
        .plcp_construction()
        .in_borrowed_buffer(cast_slice_mut(&mut plcp[..n]))
        .single_threaded()
        .run()?
        .lcp_construction()
        .in_borrowed_buffer(cast_slice_mut(&mut lcp[1..]))
        .single_threaded()
        .run()?;
    *esa = Esa::from_parts(sa, lcp);
    Ok(())
}
