//! `esa`: the time to build the suffix and LCP arrays. The answer is an ESA dump.

use suffixlab_esa::{Esa, MAX_LEN, Text};
use suffixlab_records::Record;

use super::{Answer, Helper, Needs, Workload};
use crate::dump::read_dump;
use crate::floors;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "esa";

pub(super) const NEEDS: Needs =
    Needs { structure: "a suffix array", most_symbols: MAX_LEN, floor: floors::ARRAYS };

pub(crate) struct BuildEsa;

impl Workload for BuildEsa {
    fn name(&self) -> &'static str {
        NAME
    }

    fn needs(&self) -> Needs {
        NEEDS
    }

    fn pose(&self, _: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        Ok(Problem::default())
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let (text, mut record) = (Text::from_bytes(text)?, Record::default());
        record.mean_lcp = Some(check_dump(&text, answer)?.mean_lcp());
        record.alphabet = Some(text.alphabet().len() as u64);
        Ok(vec![record])
    }
}

/// The arrays in `answer`, if they are those of `text`. The check shares no code with any builder.
pub(super) fn check_dump(text: &Text, answer: &Answer) -> Result<Esa, Failure> {
    let esa = read_dump(answer.open()?, text.len() + 1)?;
    esa.verify(text)?;
    Ok(esa)
}
