//! The files of pairs, which the tests and the benchmark both read.

use sos::load::Loader;
use sos::syntax::Reader;
use sos::{Language, Program};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub const BASICS: &str = include_str!("basics.txt");
pub const EXERCISES: &str = include_str!("exercises.txt");
pub const INDUCTIONS: &str = include_str!("inductions.txt");
pub const RULES: &str = include_str!("rules.txt");

pub struct Pair {
    pub title: &'static str,
    /// That of a shipped language, or of a file in `languages`.
    pub name: &'static str,
    pub language: &'static Language,
    /// `equivalent` or `different`.
    pub truth: &'static str,
    /// Whether the prover may leave it undecided.
    pub is_open: bool,
    pub texts: [&'static str; 2],
    pub programs: [Program; 2],
}

pub fn path_of(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/equiv/languages").join(name)
}

pub fn loader() -> Loader {
    Loader::new().bases(sos::languages::ALL.iter().copied())
}

pub fn language(name: &str) -> &'static Language {
    static LOADED: Mutex<BTreeMap<String, &Language>> = Mutex::new(BTreeMap::new());
    let load = || loader().file(path_of(name)).unwrap_or_else(|error| panic!("{error}"));
    let shipped = sos::languages::ALL.iter().copied().find(|language| language.name == name);
    shipped.unwrap_or_else(|| *LOADED.lock().unwrap().entry(name.to_owned()).or_insert_with(load))
}

pub fn program(language: &'static Language, text: &str) -> Program {
    Reader::new(language).metavariables(true).program(text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn read(file: &'static str) -> Vec<Pair> {
    let lines: Vec<&str> = file.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let pair = |lines: &[&'static str]| {
        let (name, rest) = lines[0].split_once(", ").expect(lines[0]);
        let (truth, title) = rest.split_once(": ").expect(lines[0]);
        let (language, is_open, truth) =
            (language(name), truth.starts_with("open "), truth.trim_start_matches("open "));
        let texts = [lines[1], lines[2]];
        Pair { title, name, language, truth, is_open, texts, programs: texts.map(|text| program(language, text)) }
    };
    lines.chunks(3).map(pair).collect()
}
