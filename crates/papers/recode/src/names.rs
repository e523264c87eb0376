//! The names of engines and strategies, as the command line and the results spell them.

use std::fmt;
use std::str::FromStr;

use crate::{Engine, Strategy};

/// A string that names no [`Engine`] or [`Strategy`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown name `{found}`: expected one of {expected}")]
pub struct UnknownName {
    found: String,
    expected: String,
}

macro_rules! names {
    ($kind:ident { $($variant:ident => $name:literal),* }) => {
        impl $kind {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name that [`Display`](fmt::Display) writes and [`FromStr`] reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $kind {
            type Err = UnknownName;

            fn from_str(name: &str) -> Result<Self, UnknownName> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(UnknownName { found: name.into(), expected: [$($name),*].join(", ") }),
                }
            }
        }
    };
}

names!(Engine {
    Linked => "linked",
    Blocked => "blocked",
    Auto => "auto",
    Rebuild => "rebuild",
    LinkedLiteral => "linked-literal"
});
names!(Strategy { Random => "random", Longest => "longest", MaxCompression => "max-compression" });
