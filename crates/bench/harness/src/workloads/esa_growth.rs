//! `esa-growth`: a runner indexes the text but for `added` symbols at one `end`, and times adding
//! those. The answer is the ESA dump of the whole text.

use serde::{Deserialize, Serialize};
use suffixlab_esa::Text;
use suffixlab_records::Record;

use super::{Answer, Helper, Needs, Workload, esa};
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "esa-growth";

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum End {
    Front,
    Back,
}

pub(crate) struct GrowEsa {
    pub end: End,
    pub added: usize,
}

impl Workload for GrowEsa {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        record.strategy = if self.end == End::Front { "front" } else { "back" }.into();
        record.block = Some(self.added as u64);
    }

    fn needs(&self) -> Needs {
        esa::NEEDS
    }

    fn pose(&self, _: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        Ok(Problem::default().with("end", self.end).with("added", self.added))
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        esa::check_dump(&Text::from_bytes(text)?, answer)?;
        Ok(vec![Record::default()])
    }
}
