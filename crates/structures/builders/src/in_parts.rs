//! The builders of `suffixlab-lyndon`, which sort a text in parts and merge.

use suffixlab_esa::{Esa, Text};
use suffixlab_lyndon::{BlockWise, ConstructionError, Lyndon};

use crate::{BuildError, Builder};

/// Implements [`Builder`] for a builder that makes both arrays at once. It allocates its own
/// memory, and so cannot reuse the caller's.
macro_rules! in_parts {
    ($builder:ty, $name:literal) => {
        impl Builder for $builder {
            fn name(&self) -> &'static str {
                $name
            }

            fn sort(
                &self,
                text: &Text,
                sa: &mut Vec<u32>,
                _: &mut Vec<u32>,
            ) -> Result<(), BuildError> {
                *sa = self.build(text)?.into_parts().0;
                Ok(())
            }

            fn build_into(
                &self,
                text: &Text,
                esa: &mut Esa,
                _: &mut Vec<u32>,
            ) -> Result<(), BuildError> {
                *esa = Esa::default();
                *esa = self.construct(text).map_err(|error| build_error($name, &error))?.esa;
                Ok(())
            }
        }
    };
}

in_parts!(Lyndon, "lyndon");
in_parts!(BlockWise, "bwt-disk");

fn build_error(builder: &'static str, error: &ConstructionError) -> BuildError {
    match error {
        ConstructionError::TooLong { .. } => {
            BuildError::Unsupported { builder, reason: error.to_string() }
        }
        _ => BuildError::Failed { builder, reason: error.to_string() },
    }
}
