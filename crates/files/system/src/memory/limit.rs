//! The largest text that a command can take here.

use std::path::Path;

use anyhow::{Error, Result, anyhow};
use indicatif::HumanBytes;

use crate::{AvailableMemory, Budget, available_memory, input_name};

/// The longest text that a job can take, given its data structure and the available memory.
pub struct Limit {
    job: String,
    max_len: usize,
    bytes_per_symbol: f64,
    available: Option<AvailableMemory>,
    /// What `--memory` allows, and the bytes of it that are in use.
    budget: Option<(Budget, usize)>,
}

impl Limit {
    /// The limit of `job`, such as "an FM-index", with the memory that is free now.
    ///
    /// `bytes_per_symbol` includes the text, and is the least peak that any text has, so that no
    /// job which fits is refused.
    pub fn new(job: impl Into<String>, max_len: usize, bytes_per_symbol: f64) -> Self {
        Self {
            job: job.into(),
            max_len,
            bytes_per_symbol,
            available: available_memory(),
            budget: None,
        }
    }

    /// This limit, for a job that also keeps within `budget`, of which it holds `held` bytes.
    pub fn within(self, budget: Budget, held: usize) -> Self {
        Self { budget: Some((budget, held)), ..self }
    }

    /// The most symbols that both the structure and the memory can hold.
    pub fn symbols(&self) -> usize {
        // The text must fit in the budget together with what the job already holds.
        let left = |(budget, held): (Budget, usize)| budget.heap().saturating_sub(held);
        self.budget.map_or(usize::MAX, left).min(self.symbols_in_memory())
    }

    fn symbols_in_memory(&self) -> usize {
        let fitting =
            |available: AvailableMemory| (available.bytes as f64 / self.bytes_per_symbol) as usize;
        self.available.map_or(usize::MAX, fitting).min(self.max_len)
    }

    /// Refuses a file that is known to hold `symbols`, if those are too many.
    pub fn check(&self, path: &Path, symbols: usize) -> Result<()> {
        if symbols > self.symbols() {
            Err(self.refusal(path, symbols as u64, true))
        } else {
            Ok(())
        }
    }

    /// The error for a text that is too long. It has `symbols` symbols if `is_exact`, and otherwise
    /// more than that.
    pub fn refusal(&self, path: &Path, symbols: u64, is_exact: bool) -> Error {
        let Self { job, max_len, bytes_per_symbol, available, budget } = self;
        let more = if is_exact { "" } else { "more than " };
        let size = format!("{} has {more}{symbols} symbols", input_name(path));
        if let Some((budget, held)) = budget.filter(|_| symbols <= self.symbols_in_memory() as u64)
        {
            let needed = held + (symbols as f64 * bytes_per_symbol) as usize;
            return budget.refusal(format_args!("{size}, for which {job}"), needed, false);
        }
        match available.filter(|_| symbols <= *max_len as u64) {
            None => anyhow!("{size}, and the limit for {job} is {max_len}"),
            Some(AvailableMemory { bytes, cause, .. }) => anyhow!(
                "{size}, for which {job} needs {} of memory or more ({bytes_per_symbol:.1} bytes a \
                 symbol); {} {cause}, so the limit here is {} symbols",
                HumanBytes((symbols as f64 * bytes_per_symbol) as u64),
                HumanBytes(bytes),
                self.symbols_in_memory(),
            ),
        }
    }
}
