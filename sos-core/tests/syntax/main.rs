//! The reader and the printer, on grammars chosen to be awkward.

mod decoding;
mod depth;
mod errors;
mod grammars;
mod lines;
mod printing;
mod random;
mod reading;
mod round_trip;
mod words;

use sos_core::description::Type;
use sos_core::syntax::{Reader, SyntaxError};
use sos_core::{Data, Language, Value, View};

fn sort(language: &'static Language, name: &str) -> Type {
    Type::Sort(language.sort(name).expect("the language has this sort"))
}

fn read(language: &'static Language, name: &str, text: &str) -> Result<Value, SyntaxError> {
    Reader::new(language).phrase(sort(language, name), text)
}

/// A term by its constructors, whatever its notation.
fn structure(data: &dyn Data) -> String {
    let all = |parts: &[&dyn Data]| parts.iter().map(|part| structure(*part)).collect::<Vec<_>>().join(" ");
    match data.view() {
        View::Node(constructor, fields) if fields.is_empty() => constructor.name.to_owned(),
        View::Node(constructor, fields) => format!("{}({})", constructor.name, all(&fields)),
        View::List(elements) => format!("[{}]", all(&elements)),
        View::Option(Some(inner)) => structure(inner),
        _ => data.to_string(),
    }
}
