//! The languages that a command has built in, and the `LANG` argument that picks one.

use crate::arguments::AUT;
use crate::error::{Error, Result, bad_input};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use sos_core::{Language, Unloaded};
use sos_load::{LoadError, Loader};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

pub(crate) struct Catalogue {
    pub compiled: Vec<&'static Language>,
    unloaded: Vec<Unloaded>,
}

impl Catalogue {
    pub fn new(compiled: &[&'static Language], unloaded: &[Unloaded]) -> Catalogue {
        let is_compiled = |text: &&Unloaded| compiled.iter().any(|language| language.name == text.name);
        let unloaded = unloaded.iter().filter(|text| !is_compiled(text)).copied().collect();
        Catalogue { compiled: compiled.to_vec(), unloaded }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.compiled.iter().map(|language| language.name).chain(self.unloaded.iter().map(|text| text.name))
    }

    /// The language of this name, which is loaded now if it is not compiled.
    pub fn named(&self, name: &str) -> Result<&'static Language> {
        self.loader().named(name).map_err(as_bad_input)
    }

    /// Loads them all.
    pub fn all(&self) -> Result<Vec<&'static Language>> {
        self.names().map(|name| self.named(name)).collect()
    }

    /// Loads a definition, which may extend any of these languages.
    pub fn load(&self, path: &Path) -> Result<&'static Language> {
        self.loader().file(path).map_err(as_bad_input)
    }

    fn loader(&self) -> Loader {
        Loader::new().bases(self.compiled.iter().copied()).unloaded(self.unloaded.iter().copied())
    }
}

fn as_bad_input(error: LoadError) -> Error {
    // Whoever reports it says "error" once more.
    bad_input!("{}", error.to_string().trim_start_matches("error: "))
}

/// What stands where a command wants its language.
#[derive(Clone)]
pub(crate) struct LanguageArgument {
    pub language: Named,
    /// The file whose extension gave the language. It is also a program.
    pub program: Option<PathBuf>,
}

#[derive(Clone)]
pub(crate) enum Named {
    BuiltIn(String),
    File(PathBuf),
    Aut,
}

/// Takes the path of a definition, a program whose extension says its language, or one of these names.
#[derive(Clone)]
pub(crate) struct LanguageParser(pub Vec<&'static str>);

impl LanguageParser {
    fn by_name(&self, name: &str) -> Option<Named> {
        let named = if name == AUT { Named::Aut } else { Named::BuiltIn(name.to_owned()) };
        self.0.contains(&name).then_some(named)
    }

    /// As with `extends`, a definition beside the file comes before a language that is built in.
    fn by_extension(&self, program: &Path) -> Option<Named> {
        let extension = program.extension()?.to_str()?;
        let lower = extension.to_lowercase();
        let names = [extension.to_owned(), lower.clone(), lower.replace('-', "_")];
        let mut beside = names.into_iter().map(|name| program.with_file_name(format!("{name}.sos")));
        beside.find(|path| path.is_file()).map(Named::File).or_else(|| self.by_name(&lower))
    }
}

impl TypedValueParser for LanguageParser {
    type Value = LanguageArgument;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> std::result::Result<LanguageArgument, clap::Error> {
        let path = Path::new(value);
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sos") || ending == "rs") {
            return Ok(LanguageArgument { language: Named::File(path.to_owned()), program: None });
        }
        if let Some(language) = self.by_extension(path) {
            return Ok(LanguageArgument { language, program: Some(path.to_owned()) });
        }
        let name = PossibleValuesParser::new(self.0.clone()).parse_ref(command, argument, value)?;
        Ok(LanguageArgument { language: self.by_name(&name).unwrap_or(Named::Aut), program: None })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|name| PossibleValue::new(*name))))
    }
}
