//! Definitions in files and texts: loaded at run time, or compiled by `language_file!`.

mod compiled;
mod damage;
mod files;
mod inheritance;
mod mistakes;
mod sizes;

use sos::load::{LoadError, Loader};
use sos::syntax::Reader;
use sos::{Language, NoResult};
use std::path::PathBuf;

const SUMS: &str = include_str!("files/sums.sos");

fn loader() -> Loader {
    Loader::new().bases(sos::languages::ALL.iter().copied())
}

#[track_caller]
fn loaded(text: &str) -> &'static Language {
    loader().text(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refused(text: &str) -> LoadError {
    loader().text(text).map(|language| language.name).expect_err("it should be refused")
}

/// The value of a program by the first semantics, or else its store.
#[track_caller]
fn run(language: &'static Language, program: &str) -> Result<String, NoResult> {
    let program = Reader::new(language).program(program).unwrap_or_else(|error| panic!("{error}"));
    let run = language.semantics[0].start(&program).run();
    let outcome = run.outcome()?;
    Ok(outcome.value.as_ref().or(outcome.store.as_ref()).unwrap().to_string())
}

/// A new folder that holds these files.
fn folder_with(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("load").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    for (name, content) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}
