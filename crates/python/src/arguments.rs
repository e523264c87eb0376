//! The forms in which Python gives texts, patterns, paths and numbers.

use std::fmt::Display;
use std::ops::{Deref, Range, RangeInclusive};

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyMemoryView, PyString};
use suffixlab_esa::Text;

use crate::errors::refused;

/// A `str` as UTF-8, or anything like `bytes`. Only what could change is copied.
pub enum Letters {
    Str(PyBackedStr),
    Bytes(PyBackedBytes),
}

impl Letters {
    /// The letters of `object`, unless it is of another type.
    fn of(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let bytes = if object.is_instance_of::<PyString>() {
            match object.extract() {
                Ok(text) => return Ok(Some(Self::Str(text))),
                Err(_) => object.call_method1("encode", ("utf-8", "surrogateescape"))?,
            }
        } else if object.is_instance_of::<PyBytes>() {
            object.clone()
        } else if is_like_bytes(object)? {
            object.py().get_type::<PyBytes>().call1((object,))?
        } else {
            return Ok(None);
        };
        Ok(Some(Self::Bytes(bytes.extract()?)))
    }
}

fn is_like_bytes(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    match PyMemoryView::from(object) {
        Ok(view) => Ok(view.getattr("itemsize")?.eq(1)? && view.getattr("ndim")?.eq(1)?),
        Err(_) => object.get_type().hasattr("__bytes__"),
    }
}

impl FromPyObject<'_, '_> for Letters {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Self::of(&object)?.ok_or_else(|| wrong_type("str or bytes", &object))
    }
}

impl Deref for Letters {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Str(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

/// `bytes` as a `str`, from which [`Letters`] gets the same bytes back even if they are not UTF-8.
pub fn as_str<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, bytes).or_else(|_| {
        PyString::from_encoded_object(&PyBytes::new(py, bytes), None, Some(c"surrogateescape"))
    })
}

/// Strings of bytes, end to end. From Python it takes one pattern, or an iterable of them.
#[derive(Default)]
pub struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The length of all the strings together.
    pub fn symbols(&self) -> usize {
        self.bytes.len()
    }

    pub fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|number| self.get(number))
    }
}

impl FromPyObject<'_, '_> for Strings {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut strings = Self::default();
        match Letters::of(&object)? {
            Some(one) => strings.push(&one),
            None => {
                for item in items("str, bytes or an iterable of those", &object)? {
                    strings.push(&item?.extract::<Letters>()?);
                }
            }
        }
        Ok(strings)
    }
}

/// A text or a word: [`Letters`], or an iterable of integers.
pub enum Symbols<T = u32> {
    Bytes(Letters),
    Numbers(Vec<T>),
}

impl<T> Symbols<T> {
    pub fn len(&self) -> usize {
        match self {
            Self::Bytes(letters) => letters.len(),
            Self::Numbers(numbers) => numbers.len(),
        }
    }
}

impl Symbols {
    pub fn into_text(self) -> PyResult<Text> {
        match self {
            Self::Bytes(letters) => Text::from_bytes(&letters),
            Self::Numbers(numbers) => Text::from_symbols(&numbers),
        }
        .map_err(refused)
    }
}

impl<T: numpy::Element + Copy + TryFrom<u64>> FromPyObject<'_, '_> for Symbols<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Some(letters) = Letters::of(&object)?.filter(|_| !is_signed_array(&object)) {
            return Ok(Self::Bytes(letters));
        } else if let Ok(array) = object.extract::<PyReadonlyArray1<T>>()
            && let Ok(numbers) = array.as_slice()
        {
            return Ok(Self::Numbers(numbers.into()));
        }
        let range = 0..=u64::MAX >> (64 - 8 * size_of::<T>());
        let numbers = items("str, bytes or an iterable of integers", &object)?;
        let numbers = numbers.map(|item| number("a symbol", &item?, range.clone()));
        numbers.collect::<PyResult<_>>().map(Self::Numbers)
    }
}

/// Whether `object` is an array of `int8`, whose negative values must not pass for bytes.
fn is_signed_array(object: &Bound<'_, PyAny>) -> bool {
    object.cast::<numpy::PyArray1<i8>>().is_ok()
}

/// One path or name, or an iterable of them.
pub struct Several<T>(pub Vec<T>);

impl<T> Default for Several<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Several<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let one = |item: &Bound<'py, PyAny>| item.extract::<T>().map_err(Into::<PyErr>::into);
        let is_string = object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>();
        match object.try_iter() {
            Ok(_) if !is_string => items("an iterable", &object)?.map(|it| one(&it?)).collect(),
            _ => one(&object).map(|one| vec![one]),
        }
        .map(Self)
    }
}

/// The items of `object`, which should be `expected`. Ctrl-C stops even an endless iterable.
pub fn items<'py>(
    expected: &str,
    object: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>> + use<'py>> {
    let (py, items) = (object.py(), object.try_iter().map_err(|_| wrong_type(expected, object))?);
    // Python's own hint of the length may be far more than fits in memory, so it is left out.
    let mut items = items.enumerate();
    Ok(std::iter::from_fn(move || {
        let (number, item) = items.next()?;
        Some(if number % 4096 == 4095 { py.check_signals().and(item) } else { item })
    }))
}

fn wrong_type(expected: &str, object: &Bound<'_, PyAny>) -> PyErr {
    match object.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("expected {expected}, not {found}")),
        Err(error) => error,
    }
}

/// The integer `value`, unless it is outside `range`. Messages call it `name`.
pub fn number<T: TryFrom<u64>>(
    name: impl Display,
    value: &Bound<'_, PyAny>,
    range: RangeInclusive<u64>,
) -> PyResult<T> {
    let number = match value.extract::<u64>() {
        Err(error) if !error.is_instance_of::<PyOverflowError>(value.py()) => return Err(error),
        number => number.ok().filter(|number| range.contains(number)),
    };
    number.and_then(|number| number.try_into().ok()).ok_or_else(|| {
        let (least, most) = range.into_inner();
        refused(format_args!("{name} must be from {least} to {most}, and is {value}"))
    })
}

/// A position in a text, or a length.
#[derive(Clone, Copy)]
pub struct Offset(pub u32);

impl FromPyObject<'_, '_> for Offset {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        number("a position or a length", &object, 0..=u32::MAX.into()).map(Self)
    }
}

/// The positions from `start` up to `end`, or else up to `len`, if a text of that length has them.
pub fn span(start: Offset, end: Option<Offset>, len: usize) -> PyResult<Range<u32>> {
    let (start, end) = (start.0, end.map_or(len as u32, |end| end.0));
    if start > end || end as usize > len {
        return Err(refused(format_args!("{start}..{end} is not within a text of {len} symbols")));
    }
    Ok(start..end)
}

/// The one of the `choices` that is called `name`. Messages call it a `kind`.
pub fn choice<T>(
    kind: &str,
    name: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> PyResult<T> {
    let (names, mut values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    let place = names.iter().position(|known| *known == name).ok_or_else(|| {
        refused(format_args!("unknown {kind} `{name}`: expected one of {}", names.join(", ")))
    })?;
    Ok(values.swap_remove(place))
}
