//! JSON that is written within the limit on output, at any depth.

use super::Drawn;
use super::page::{Page, write_by_pieces};
use sos_core::{Derivation, Program, Value};
use std::fmt::Display;

/// Terms and derivations are printed only when the whole is written, so this type itself is never deep.
pub(crate) enum Json {
    Bool(bool),
    Number(u64),
    Text(String),
    Term(Value),
    Shown(Box<dyn Display>),
    Derivation(Derivation),
    List(Vec<Json>),
    Object(Object),
}

#[derive(Default)]
pub(crate) struct Object(Vec<(String, Json)>);

impl Object {
    pub fn new() -> Object {
        Object::default()
    }

    pub fn with(mut self, key: impl Into<String>, value: impl Into<Json>) -> Object {
        self.0.push((key.into(), value.into()));
        self
    }

    /// Adds the field if it has a value.
    pub fn with_some(self, key: &str, value: Option<impl Into<Json>>) -> Object {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    pub fn and(mut self, other: Object) -> Object {
        self.0.extend(other.0);
        self
    }

    /// The fields, without the braces.
    pub fn write_fields(&self, page: &mut Page) -> Drawn {
        page.separated(&self.0, ",", |page, (key, value)| {
            string(page, key)?;
            page.push(":")?;
            value.write(page)
        })
    }
}

impl FromIterator<(String, Value)> for Object {
    fn from_iter<I: IntoIterator<Item = (String, Value)>>(entries: I) -> Object {
        Object(entries.into_iter().map(|(name, term)| (name, term.into())).collect())
    }
}

impl Json {
    pub fn list(items: impl IntoIterator<Item = impl Into<Json>>) -> Json {
        Json::List(items.into_iter().map(Into::into).collect())
    }

    pub fn shown(short: impl Display) -> Json {
        Json::Text(short.to_string())
    }

    pub fn write(&self, page: &mut Page) -> Drawn {
        match self {
            Json::Bool(truth) => write!(page, "{truth}"),
            Json::Number(count) => write!(page, "{count}"),
            Json::Text(text) => string(page, text),
            Json::Term(term) => string(page, term),
            Json::Shown(shown) => string(page, shown),
            Json::Derivation(tree) => derivation(page, tree),
            Json::List(items) => {
                page.push("[")?;
                page.separated(items, ",", |page, item| item.write(page))?;
                page.push("]")
            }
            Json::Object(object) => {
                page.push("{")?;
                object.write_fields(page)?;
                page.push("}")
            }
        }
    }
}

pub(super) fn string(page: &mut Page, shown: impl Display) -> Drawn {
    page.push("\"")?;
    write_by_pieces(shown, |mut text| {
        while let Some(at) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
            page.push(&text[..at])?;
            match text.as_bytes()[at] {
                b'\n' => page.push("\\n")?,
                byte @ (b'"' | b'\\') => write!(page, "\\{}", char::from(byte))?,
                byte => write!(page, "\\u{byte:04x}")?,
            }
            text = &text[at + 1..];
        }
        page.push(text)
    })?;
    page.push("\"")
}

fn derivation(page: &mut Page, derivation: &Derivation) -> Drawn {
    let mut open = 0;
    for (depth, node) in derivation.nodes() {
        page.repeat("]}", open - depth)?;
        page.push(if open > depth { ",{\"rule\":" } else { "{\"rule\":" })?;
        string(page, node.rule().name)?;
        page.push(",\"conclusion\":")?;
        string(page, node.conclusion())?;
        let conditions = node.conditions();
        if !conditions.is_empty() {
            page.push(",\"conditions\":[")?;
            page.separated(conditions, ",", string)?;
            page.push("]")?;
        }
        page.push(",\"premises\":[")?;
        open = depth + 1;
    }
    page.repeat("]}", open)
}

macro_rules! conversions {
    ($($value:ident: $type:ty => $json:expr;)*) => {$(
        impl From<$type> for Json {
            fn from($value: $type) -> Json {
                $json
            }
        }
    )*};
}

conversions! {
    truth: bool => Json::Bool(truth);
    count: u64 => Json::Number(count);
    count: usize => Json::Number(count as u64);
    text: &str => Json::Text(text.to_owned());
    text: String => Json::Text(text);
    term: &Value => Json::Term(term.clone());
    term: Value => Json::Term(term);
    program: Program => Json::Shown(Box::new(program));
    tree: &Derivation => Json::Derivation(tree.clone());
    object: Object => Json::Object(object);
}
