//! The files of pairs, which the tests and the benchmark both read.

use sos::syntax::Reader;
use sos::{Language, Program};

pub const BASICS: &str = include_str!("basics.txt");
pub const EXERCISES: &str = include_str!("exercises.txt");

pub struct Pair {
    pub title: &'static str,
    pub language: &'static Language,
    /// `equivalent` or `different`.
    pub truth: &'static str,
    /// Whether the prover may leave it undecided.
    pub is_open: bool,
    pub programs: [Program; 2],
}

pub fn language(name: &str) -> &'static Language {
    sos::languages::ALL.iter().find(|language| language.name == name).expect(name)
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
        Pair { title, language, truth, is_open, programs: [lines[1], lines[2]].map(|text| program(language, text)) }
    };
    lines.chunks(3).map(pair).collect()
}
