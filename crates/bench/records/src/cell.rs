//! One cell, read as the type that its field of a result has.

use std::borrow::Cow;

use serde::de::value::Error;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};

use crate::escape::check_intact;
use crate::number::{self, Mark};

/// The truth values, as spreadsheets in several languages write them.
const TRUE: [&str; 8] = ["true", "1", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"];
const FALSE: [&str; 6] = ["false", "0", "falsch", "faux", "falso", "onwaar"];

pub(crate) struct Cell<'a> {
    pub column: &'a str,
    pub text: Cow<'a, str>,
    pub was_escaped: bool,
    /// The file's decimal mark, if its figures show one.
    pub mark: Option<Mark>,
}

impl Cell<'_> {
    fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        Error::custom(format_args!("`{}` in column `{}`: {reason}", self.text, self.column))
    }

    pub fn count(&self) -> Result<u64, Error> {
        number::count(&self.text, self.mark).map_err(|reason| self.refuse(reason))
    }
}

impl<'de> Deserializer<'de> for Cell<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if !self.was_escaped {
            check_intact(self.column, &self.text).map_err(|reason| self.refuse(reason))?;
        }
        visitor.visit_str(&self.text)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.text.is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match &*self.text.to_lowercase() {
            word if TRUE.contains(&word) => visitor.visit_bool(true),
            word if FALSE.contains(&word) => visitor.visit_bool(false),
            _ => Err(self.refuse("it is neither `true` nor `false`")),
        }
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_u64(visitor)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_u64(self.count()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let figure = number::figure(&self.text, self.mark).map_err(|reason| self.refuse(reason))?;
        // No work takes no time, though a coarse CPU clock can say so; we then write `0.0`.
        let is_time =
            self.column == "wall_seconds" || (self.column == "cpu_seconds" && self.text != "0.0");
        if is_time && figure == 0.0 {
            return Err(self
                .refuse("a spreadsheet has rounded this time to 0; save it with all its digits"));
        }
        visitor.visit_f64(figure)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let variant = self.text.to_lowercase().into_deserializer();
        visitor.visit_enum(variant).map_err(|error: Error| self.refuse(error))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 f32 char str string bytes byte_buf unit unit_struct seq tuple
        tuple_struct map struct identifier
    }
}

impl IntoDeserializer<'_> for Cell<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
