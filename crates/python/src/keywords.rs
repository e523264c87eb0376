//! Keyword arguments. Several calls share each group of them, as commands share their flags.
//!
//! A function takes them as `**keywords`, and lists them in its `text_signature`. The tests check
//! that it accepts each one that is listed.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyString};
use suffixlab_genomes::{Options, Policy, Vcf};
use suffixlab_recode::Strategy;
use suffixlab_system::Size;

use crate::arguments::{choice, number};
use crate::errors::refused;
use crate::job;

/// What PyO3 gives for `**keywords`, if there are any.
pub type Given<'a, 'py> = &'a Bound<'py, PyDict>;

/// The keyword arguments of a call that have not been taken yet. `None` stands for the default.
pub struct Keywords<'py>(Vec<(PyBackedStr, Bound<'py, PyAny>)>);

impl<'py> Keywords<'py> {
    /// Lets `take` take the `given` keywords, and refuses any that it leaves.
    pub fn parse<T>(
        given: Option<Given<'_, 'py>>,
        take: impl FnOnce(&mut Self) -> PyResult<T>,
    ) -> PyResult<T> {
        let pairs = given.into_iter().flatten().map(|(name, value)| Ok((name.extract()?, value)));
        let mut keywords = Self(pairs.collect::<PyResult<_>>()?);
        let taken = take(&mut keywords)?;
        match keywords.0.first() {
            Some((name, _)) => {
                Err(PyTypeError::new_err(format!("got an unexpected keyword argument '{name}'")))
            }
            None => Ok(taken),
        }
    }

    fn convert<T>(
        &mut self,
        name: &str,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let place = self.0.iter().position(|(given, _)| **given == *name);
        let value = place.map(|place| self.0.remove(place).1).filter(|value| !value.is_none());
        let Some(value) = value else { return Ok(None) };
        convert(&value).map(Some).map_err(|error| {
            let (py, cause) = (value.py(), error.value(value.py()));
            match error.is_instance_of::<PyTypeError>(py) {
                true => PyTypeError::new_err(format!("argument '{name}': {cause}")),
                false => error,
            }
        })
    }

    pub fn take<T: FromPyObjectOwned<'py>>(&mut self, name: &str) -> PyResult<Option<T>> {
        self.convert(name, |value| value.extract().map_err(Into::into))
    }

    pub fn flag(&mut self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    pub fn number<T: TryFrom<u64>>(
        &mut self,
        name: &str,
        range: RangeInclusive<u64>,
    ) -> PyResult<Option<T>> {
        self.convert(name, |value| number(format_args!("`{name}`"), value, range))
    }

    pub fn choice<T>(
        &mut self,
        name: &str,
        choices: impl IntoIterator<Item = (&'static str, T)>,
    ) -> PyResult<Option<T>> {
        self.take::<String>(name)?.map(|given| choice(name, &given, choices)).transpose()
    }

    /// Takes `threads`.
    pub fn threads(&mut self) -> PyResult<Option<NonZeroUsize>> {
        Ok(self.number("threads", 1..=1024)?.and_then(NonZeroUsize::new))
    }

    /// Takes `policy`.
    pub fn policy(&mut self) -> PyResult<Policy> {
        let policies = Policy::ALL.iter().map(|&policy| (policy.name(), policy));
        Ok(self.choice("policy", policies)?.unwrap_or_default())
    }

    /// Takes `strategy` and `seed`.
    pub fn strategy(&mut self) -> PyResult<(Strategy, u64)> {
        let strategies = Strategy::ALL.iter().map(|&strategy| (strategy.name(), strategy));
        let strategy = self.choice("strategy", strategies)?.unwrap_or(Strategy::MaxCompression);
        Ok((strategy, self.number("seed", 0..=u64::MAX)?.unwrap_or(1)))
    }

    /// Takes `memory`, and gives the options for work on that many `threads`.
    pub fn options(&mut self, threads: Option<NonZeroUsize>) -> PyResult<Options> {
        let memory = self.convert("memory", |value| match value.cast::<PyString>() {
            Ok(size) => size.to_str()?.parse().map(|Size(bytes)| bytes).map_err(refused),
            Err(_) => number("`memory`", value, 1..=u64::MAX),
        })?;
        Ok(with(options(threads), memory, Options::memory))
    }

    /// Takes the keywords that choose the lines and the alleles of the VCF file at `path`.
    pub fn vcf(&mut self, path: PathBuf) -> PyResult<Vcf> {
        let haplotype = self.number("haplotype", 1..=u32::MAX.into())?.and_then(NonZeroUsize::new);
        let vcf = with(Vcf::new(path), self.take::<String>("sample")?, Vcf::sample);
        Ok(with(vcf, haplotype, Vcf::haplotype)
            .ignore_unknown(self.flag("ignore_unknown")?)
            .pass_only(self.flag("pass_only")?)
            .skip_unsupported(self.flag("skip_unsupported")?))
    }

    /// Whether a keyword that is left has a value other than `None` or `False`.
    pub fn has_any_set(&self) -> bool {
        self.0.iter().any(|(_, value)| !value.is_none() && value.extract().ok() != Some(false))
    }
}

/// The options for work on that many `threads`, which tell the running job of each event.
pub fn options(threads: Option<NonZeroUsize>) -> Options {
    Options::default().on_event(job::on_event).threads(threads.map_or(1, NonZeroUsize::get))
}

/// `settings`, after `set` has given them the `value`, if there is one.
pub fn with<S, T>(settings: S, value: Option<T>, set: impl FnOnce(S, T) -> S) -> S {
    match value {
        Some(value) => set(settings, value),
        None => settings,
    }
}
