//! The words of a notation, as the names of its language would divide them.
//!
//! A notation is split into tokens without regard to names, so `set!` is `set` and `!`, and `#f` is `#` and `f`.
//! Where a name may go on with `!`, the word is `set!`. Neither `set` nor `f` is then a word of its own.

use super::characters::{is_word, name_length};
use super::shape::{Part, Shape};
use crate::description::Language;

/// How a token that looks like a name stands in a notation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// It starts a longer word, as `set` does in `set!`.
    Head,
    /// It follows other characters of its word, as in `#f` or `call-cc`.
    Tail,
    Alone,
}

#[derive(Default)]
pub(super) struct Words {
    pub tokens: Vec<(&'static str, Standing)>,
    /// The words of several tokens that would read as a name.
    pub compounds: Vec<String>,
}

impl Words {
    pub fn add(&mut self, language: &Language, shape: &Shape) {
        let token = |part: &Part| if let Part::Token(token) = part { Some(*token) } else { None };
        for run in shape.parts.split(|part| token(part).is_none()) {
            self.add_run(language, &run.iter().filter_map(token).collect::<Vec<_>>());
        }
    }

    /// Adds tokens that are written without blanks between them.
    fn add_run(&mut self, language: &Language, run: &[&'static str]) {
        let text = run.concat();
        let (mut at, mut compound_end, mut follows_symbol) = (0, 0, false);
        for &token in run {
            let longest_name = language.name_kinds.iter().map(|kind| name_length(kind, &text[at..])).max();
            let standing = match longest_name {
                _ if at < compound_end || follows_symbol => Standing::Tail,
                Some(length) if is_word(token) && length > token.len() => {
                    compound_end = at + length;
                    self.compounds.push(text[at..compound_end].to_owned());
                    Standing::Head
                }
                _ => Standing::Alone,
            };
            self.tokens.push((token, standing));
            follows_symbol = !is_word(token) && !"()[]{}⟨⟩⟦⟧,;\n".contains(token);
            at += token.len();
        }
    }
}
