//! A value that many threads read, and that Ctrl-C never leaves half changed.

use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use pyo3::prelude::*;
use suffixlab_parallel::{checkpoint, commit_point};

use crate::job::{self, locked};

/// Its methods wait for other threads, which may need the GIL. So call them inside a job.
pub struct Shared<T> {
    value: RwLock<T>,
    /// Changes hold this, so that one follows the other.
    turn: Mutex<()>,
}

impl<T: Send + Sync + 'static> Shared<T> {
    pub fn new(value: T) -> Arc<Self> {
        Arc::new(Self { value: value.into(), turn: Mutex::default() })
    }

    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.value.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.value.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the value in place. Nothing stops that once it has begun.
    pub fn edit<R>(&self, edit: impl FnOnce(&mut T) -> R) -> R {
        let (_turn, mut value) = (locked(&self.turn), self.write());
        commit_point();
        edit(&mut value)
    }

    /// Puts what `make` gives in place of the value. Readers see the old value until then.
    pub fn replace<R>(&self, make: impl FnOnce() -> PyResult<(T, R)>) -> PyResult<R> {
        let _turn = locked(&self.turn);
        checkpoint();
        let (new, result) = make()?;
        commit_point();
        let _old = std::mem::replace(&mut *self.write(), new);
        Ok(result)
    }

    /// Changes a copy of the value, and keeps that unless the `edit` fails or is stopped.
    pub fn edit_copy<R>(&self, edit: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R>
    where
        T: Clone,
    {
        self.replace(|| {
            let mut copy = self.read().clone();
            edit(&mut copy).map(|result| (copy, result))
        })
    }

    /// Runs a job that reads that many `symbols` of the value.
    pub fn query<R: Send + 'static>(
        self: &Arc<Self>,
        py: Python<'_>,
        symbols: usize,
        query: impl FnOnce(&T) -> PyResult<R> + Send + 'static,
    ) -> PyResult<R> {
        let shared = self.clone();
        job::sized(py, symbols, move || query(&shared.read()))
    }
}
