//! Mutation fuzzing of the loader, and of the interpreter on whatever still loads.
//!
//! `SOS_FUZZ_SECONDS=600 cargo test --release --test load damage -- --nocapture` goes on for that long.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use sos::check::Checker;
use sos::generate::Generator;
use sos::load::Loader;
use sos::{Language, Limits};
use std::time::{Duration, Instant};

const QUICK_CASES: u64 = 60;
const STRANGE_WORDS: [&str; 12] =
    ["\"", "\\", "{", "}", "(", "'", "\u{0}", "é", "r#", "/*", "99999999999999999999", "_"];

/// Words and single marks, which joined give the text again.
fn pieces(text: &str) -> Vec<&str> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

/// Changes a piece or a few. A replacement is mostly of the same kind and from nearby, so that the text still loads.
fn damaged(text: &str, random: &mut TestRng) -> String {
    let kind = |piece: &str| piece.chars().next().map(|c| (c.is_uppercase(), c.is_alphabetic(), c.is_numeric()));
    let mut pieces = pieces(text);
    for _ in 0..random.random_range(1..=2) {
        let visible: Vec<usize> = (0..pieces.len()).filter(|&index| !pieces[index].trim().is_empty()).collect();
        let [here, there] = [(); 2].map(|()| visible[random.random_range(0..visible.len())]);
        let near = here.saturating_sub(random.random_range(0..60));
        let alike = |from: usize| pieces[from..].iter().copied().find(|piece| kind(piece) == kind(pieces[here]));
        match random.random_range(0..12) {
            0 => pieces[here] = "",
            1 => pieces.insert(here, pieces[there]),
            2 => pieces.insert(here, STRANGE_WORDS[random.random_range(0..STRANGE_WORDS.len())]),
            3 => pieces.swap(here, there),
            4..7 => pieces[here] = alike(there).unwrap_or(""),
            _ => pieces[here] = alike(near).unwrap_or(""),
        }
    }
    pieces.concat()
}

/// Asks each judgment, and tries each property and law. Any answer will do.
fn exercise(language: &'static Language) {
    let limits = Limits::default().with_fuel(2000).with_max_integer_bits(256);
    let mut generator = Generator::new(language);
    for judgment in language.judgments.iter().chain(language.functions) {
        for size in 1..8 {
            let inputs: Option<Vec<_>> = judgment.inputs.iter().map(|input| generator.value(input.ty, size)).collect();
            let Some(inputs) = inputs else { continue };
            let goal = judgment.goal(inputs).limits(limits.clone());
            std::hint::black_box((format!("{:?}", goal.all().values), goal.why_not().map(|why| why.to_string())));
        }
    }
    let checker = Checker::new(language).tests(2).fuel(200).limits(limits.with_timeout(Some(Duration::from_secs(1))));
    let _ = checker.run();
}

/// Whether the last layer of a language loads after damage.
fn survives(language: &Language, seed: u64) -> bool {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let text = damaged(language.source[language.source.len() - 1], &mut random);
    let attempt = || match Loader::new().bases(sos::languages::ALL.iter().copied()).text(&text) {
        Ok(loaded) => {
            exercise(loaded);
            true
        }
        Err(error) => {
            assert!(!error.mistakes().is_empty(), "{error}");
            false
        }
    };
    std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))
}

#[test]
fn a_damaged_definition_is_refused_at_a_place_or_runs() {
    let seconds = std::env::var("SOS_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let seeds = (0..).take_while(|seed| *seed < QUICK_CASES || Instant::now() < end);
    let cases = sos::languages::ALL.iter().cycle().zip(seeds);
    let (loaded, refused): (Vec<bool>, Vec<bool>) =
        cases.map(|(language, seed)| survives(language, seed)).partition(|loads| *loads);
    println!("{} loaded, {} refused", loaded.len(), refused.len());
    assert!(!loaded.is_empty() && !refused.is_empty());
}
