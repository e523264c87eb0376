//! A program that does jobs: one of our methods, or an outside one.

use crate::methods::{self, Method};
use crate::{HarnessError, RunnerFile};

#[derive(Clone, Copy)]
pub(crate) enum Runner<'a> {
    Own(&'static Method),
    Outside(&'a RunnerFile),
}

impl<'a> Runner<'a> {
    /// Our own methods, and then the runners of `files`, whose names must differ.
    pub fn all(files: &'a [RunnerFile]) -> Result<Vec<Self>, HarnessError> {
        let mut runners = Vec::from_iter(methods::all().iter().map(Self::Own));
        for (index, file) in files.iter().enumerate() {
            match files[..index].iter().find(|earlier| earlier.name() == file.name()) {
                None => runners.push(Self::Outside(file)),
                Some(earlier) if earlier.path == file.path => {}
                Some(earlier) => {
                    let reason =
                        format!("{} has the name `{}` too", earlier.path.display(), file.name());
                    return Err(HarnessError::Runner { path: file.path.clone(), reason });
                }
            }
        }
        Ok(runners)
    }

    pub fn name(self) -> &'a str {
        match self {
            Self::Own(method) => &method.name,
            Self::Outside(file) => file.name(),
        }
    }

    pub fn does(self, workload: &str) -> bool {
        match self {
            Self::Own(method) => method.workload == workload,
            Self::Outside(file) => file.keys.workloads.iter().any(|name| name == workload),
        }
    }

    pub fn threads(self) -> u64 {
        match self {
            Self::Own(method) => method.threads,
            Self::Outside(file) => file.keys.threads.map_or(1, |threads| threads.get().into()),
        }
    }
}
