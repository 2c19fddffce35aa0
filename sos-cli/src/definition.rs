//! The `LANG` argument: the name of a language that is built in, or the path of a definition.

use crate::error::{Result, bad_input};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use sos_core::Language;
use sos_load::Loader;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub(crate) enum Named {
    BuiltIn(String),
    File(PathBuf),
}

/// Takes what looks like a path, and else one of the names.
#[derive(Clone)]
pub(crate) struct NameOrPath(pub PossibleValuesParser);

impl TypedValueParser for NameOrPath {
    type Value = Named;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> std::result::Result<Named, clap::Error> {
        let path = Path::new(value);
        let is_definition = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sos") || ending == "rs");
        if is_definition {
            Ok(Named::File(path.to_owned()))
        } else {
            self.0.parse_ref(command, argument, value).map(Named::BuiltIn)
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}

/// Loads a definition, which may extend one of the `languages`.
pub(crate) fn load(path: &Path, languages: &[&'static Language]) -> Result<&'static Language> {
    let loaded = Loader::new().bases(languages.iter().copied()).file(path);
    // Whoever reports it says "error" once more.
    loaded.map_err(|error| bad_input!("{}", error.to_string().trim_start_matches("error: ")))
}
