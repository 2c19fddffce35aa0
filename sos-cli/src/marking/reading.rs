//! Reading the lines of an answer, and the statements on them in the notations of the judgments.

use super::Examiner;
use sos_core::description::{Judgment, Piece, Type};
use sos_core::{Statement, Value};

/// How many pieces of one line are tried as phrases.
const MOST_TRIES: usize = 5000;
/// What can be typed for a symbol that few keyboards have.
const TYPED: [(&str, &[&str]); 9] = [
    ("⟨", &["<"]),
    ("⟩", &[">"]),
    ("⇓", &["=>", "==>"]),
    ("↓", &["=>"]),
    ("→", &["->", "-->"]),
    ("⊢", &["|-"]),
    ("—", &["-", "--", "─"]),
    ("─", &["-", "--", "—"]),
    ("↦", &["|->"]),
];

pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub indent: usize,
    pub text: &'a str,
    /// The names in square brackets at its end.
    pub rules: Option<Vec<&'a str>>,
}

/// The lines that say something. The bars that `derive` draws count as indentation.
pub fn lines<'a>(text: &'a str, is_rule: &dyn Fn(&str) -> bool) -> Vec<Line<'a>> {
    let line = |(index, whole): (usize, &'a str)| {
        let text = whole.trim_start_matches(|c: char| c.is_whitespace() || "│├└".contains(c));
        let indent = whole[..whole.len() - text.len()].chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        let (text, rules) = without_rules(text.trim_end(), is_rule);
        let says_nothing = text.is_empty() || text.starts_with("//") || text.starts_with("done: ");
        (!says_nothing).then_some(Line { number: index + 1, indent, text, rules })
    };
    text.lines().enumerate().filter_map(line).collect()
}

/// Brackets can also end a phrase, so they hold rules only after two blanks, or if they name one.
fn without_rules<'a>(line: &'a str, is_rule: &dyn Fn(&str) -> bool) -> (&'a str, Option<Vec<&'a str>>) {
    for (start, _) in line.match_indices(" [") {
        let Some((inside, rest)) = line[start + 2..].split_once(']') else { break };
        let names: Vec<&str> = inside.split(',').map(str::trim).collect();
        let is_name = |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        // Side conditions may follow, as `derive` writes them. They are checked whether or not they are written.
        let is_last = rest.is_empty() || rest.trim_start().starts_with("if ");
        if is_last && names.iter().all(is_name) && (line[..start].ends_with(' ') || is_rule(names[0])) {
            return (line[..start].trim_end(), Some(names));
        }
    }
    (line, None)
}

#[derive(Clone, Copy)]
pub enum Part {
    Token(&'static str),
    /// The value at a position. If it may be left open, `?` stands for it.
    Value {
        position: usize,
        ty: Type,
        may_be_open: bool,
    },
}

/// Finds the values in a text that is written in some form.
pub struct Splitter<'a> {
    examiner: &'a Examiner,
    tries: usize,
    /// The complaint about the phrase that was furthest along, with how much of the line was left.
    pub fault: Option<(usize, String)>,
}

impl<'a> Splitter<'a> {
    pub fn new(examiner: &'a Examiner) -> Self {
        Splitter { examiner, tries: 0, fault: None }
    }

    pub fn split(&mut self, form: &[Part], text: &str) -> Option<Vec<Option<Value>>> {
        let mut values = vec![None; form.iter().filter(|part| matches!(part, Part::Value { .. })).count()];
        self.fits(form, text, &mut values).then_some(values)
    }

    fn fits(&mut self, form: &[Part], text: &str, values: &mut [Option<Value>]) -> bool {
        let text = text.trim_start();
        match *form {
            [] => text.is_empty(),
            [Part::Token(token), ref rest @ ..] => {
                spellings(token).filter_map(|it| text.strip_prefix(it)).any(|text| self.fits(rest, text, values))
            }
            [Part::Value { position, ty, may_be_open }, ref rest @ ..] => {
                let may_end = |end: &usize| match rest.first() {
                    Some(Part::Token(token)) => spellings(token).any(|it| text[*end..].starts_with(it)),
                    Some(Part::Value { .. }) => text[*end..].starts_with(' '),
                    None => *end == text.len(),
                };
                let mut ends = text.char_indices().skip(1).map(|it| it.0).chain([text.len()]).filter(may_end);
                ends.any(|end| {
                    let (phrase, after) = (text[..end].trim_end(), &text[end..]);
                    let value = if may_be_open && phrase == "?" {
                        Some(None)
                    } else {
                        self.phrase(ty, phrase, text.len()).map(Some)
                    };
                    value.is_some_and(|value| {
                        values.get_mut(position).map(|place| *place = value).is_some() && self.fits(rest, after, values)
                    })
                })
            }
        }
    }

    fn phrase(&mut self, ty: Type, text: &str, left: usize) -> Option<Value> {
        self.tries += 1;
        if self.tries > MOST_TRIES {
            self.fault = Some((0, "the line is too long to be read".to_owned()));
            return None;
        }
        let error = match self.examiner.reader.input(ty, text) {
            Ok(input) => return Some(input.phrase),
            Err(error) => error,
        };
        let left = left.saturating_sub(error.offset());
        if self.fault.as_ref().is_none_or(|fault| left < fault.0) {
            self.fault = Some((left, format!("in `{text}`: {}", error.message())));
        }
        None
    }
}

fn spellings(token: &'static str) -> impl Iterator<Item = &'static str> {
    let typed = TYPED.iter().filter(move |entry| entry.0 == token).flat_map(|entry| entry.1);
    [token].into_iter().chain(typed.copied())
}

/// A judgment in its own notation, and as rules write it: `exec(c, s) => s1`.
fn forms(judgment: &'static Judgment) -> Vec<Vec<Part>> {
    let types =
        judgment.inputs.iter().map(|input| input.ty).chain(judgment.label).chain(judgment.outputs.iter().copied());
    let value = |(position, ty)| Part::Value { position, ty, may_be_open: position >= judgment.inputs.len() };
    let values: Vec<Part> = types.enumerate().map(value).collect();
    let part = |piece: &Piece| match piece {
        Piece::Token(token) => Some(Part::Token(token)),
        Piece::Field { index, .. } => values.get(*index).copied(),
        _ => None,
    };
    let own: Vec<Part> = judgment.notation.pieces.iter().filter_map(part).collect();
    let is_whole = own.iter().filter(|part| matches!(part, Part::Value { .. })).count() == values.len();

    let (inputs, results) = values.split_at(judgment.inputs.len());
    let (label, outputs) = results.split_at(usize::from(judgment.label.is_some()));
    let mut call = [vec![Part::Token(judgment.name)], listed("(", inputs, ")")].concat();
    match (label, outputs) {
        ([], []) => {}
        ([], _) => call.push(Part::Token("=>")),
        _ => call.extend(listed("=[", label, "]=>")),
    }
    call.extend(if outputs.len() > 1 { listed("(", outputs, ")") } else { outputs.to_vec() });
    if is_whole { vec![own, call] } else { vec![call] }
}

pub fn listed(open: &'static str, values: &[Part], close: &'static str) -> Vec<Part> {
    let separated = values.iter().flat_map(|value| [Part::Token(","), *value]).skip(1);
    [Part::Token(open)].into_iter().chain(separated).chain([Part::Token(close)]).collect()
}

impl Examiner {
    /// Each statement that a text can be, since judgments may share a notation. Otherwise why it is none.
    pub(super) fn statements(&self, text: &str) -> Result<Vec<Statement>, String> {
        let (mut splitter, mut found) = (Splitter::new(self), Vec::new());
        for judgment in self.judgments() {
            let positions = forms(judgment).iter().find_map(|form| splitter.split(form, text));
            found.extend(positions.map(|positions| Statement::new(judgment, positions)));
        }
        if found.is_empty() {
            let fault = splitter.fault.map_or(String::new(), |fault| format!("; {}", fault.1));
            return Err(format!("this is no statement of {}{fault}", self.language.name));
        }
        Ok(found)
    }
}
