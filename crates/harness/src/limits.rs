//! Cells that plainly cannot run, and so are recorded without being started.

use suffixlab_records::{Record, Status};

use crate::cell::{Cell, Task};
use crate::measure::unmeasured;

impl Cell {
    /// The record of this cell, if it passes a structure's limit or needs over `memory` bytes.
    pub fn refusal(&self, memory: Option<u64>) -> Option<Record> {
        let symbols = self.symbols;
        if let Some((structure, limit)) = self.limit().filter(|&(_, limit)| symbols > limit) {
            let reason =
                format!("{structure} has at most {limit} symbols, and this text {symbols}");
            return Some(unmeasured(Status::NotApplicable, reason));
        }
        let needed = symbols as u64 * self.least_bytes_per_symbol();
        let memory = memory.filter(|&memory| needed > memory)?;
        let [needed, memory] = [needed, memory].map(|bytes| bytes / 1_000_000);
        let reason =
            format!("{symbols} symbols need {needed} MB or more, and the limit is {memory} MB");
        Some(unmeasured(Status::OutOfMemory, reason))
    }

    fn limit(&self) -> Option<(&'static str, usize)> {
        match self.task {
            Task::Edit { .. } | Task::RebuildBwt { .. } | Task::CountRows { .. } => {
                Some(("an FM-index", suffixlab_dynbwt::MAX_LEN))
            }
            Task::Infer { .. } | Task::InferByStep { .. } => {
                Some(("a grammar's text", suffixlab_grammar::MAX_LEN))
            }
            Task::Tree { .. } => Some(("a suffix tree", suffixlab_fcst::MAX_LEN)),
            _ => None,
        }
    }

    /// Below every peak that was measured, verification included, so that no cell that fits is
    /// refused. One that fails later is recorded as out of memory too.
    fn least_bytes_per_symbol(&self) -> u64 {
        match (&self.task, self.method().as_str()) {
            (_, "linked" | "dc3" | "rebuild-dc3" | "sais-crate") => 24,
            (Task::Infer { .. } | Task::InferByStep { .. }, _) => 17,
            (Task::ChooseAndUpdate { .. }, _)
            | (Task::Update { .. } | Task::Rebuild { .. } | Task::Tree { .. }, _) => 13,
            (Task::Build { .. } | Task::Split { .. } | Task::Grow { .. }, _) => 10,
            // A text, its BWT, and the suffix array that checks it.
            _ => 6,
        }
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_builders::Libsais;

    use super::*;
    use crate::{Experiment, Profile};

    #[test]
    fn a_text_over_a_structures_limit_is_refused_for_that_structure_alone() {
        let symbols = (1 << 30) + 1;
        let refused = |experiment| {
            let cells = (Experiment::by_name(experiment).unwrap().cells)(symbols, Profile::Paper);
            Vec::from_iter(
                cells.iter().filter_map(|cell| Some((cell.symbols, cell.refusal(None)?))),
            )
        };
        for experiment in ["tree-delta", "bwt-scaling"] {
            assert_eq!(refused(experiment).len(), 8);
            for (length, record) in refused(experiment) {
                assert_eq!((length, record.status), (symbols, Status::NotApplicable));
                assert!(record.reason.ends_with("1073741824 symbols, and this text 1073741825"));
            }
        }
        assert!(refused("construction").is_empty());
    }

    #[test]
    fn a_cell_is_refused_only_if_it_cannot_fit() {
        let cell = Cell::build(100_000_000, &Libsais);
        assert!(cell.refusal(Some(1_400_000_000)).is_none());
        let record = cell.refusal(Some(500_000_000)).unwrap();
        assert_eq!(record.status, Status::OutOfMemory);
        assert!(record.reason.ends_with("1000 MB or more, and the limit is 500 MB"));
    }
}
