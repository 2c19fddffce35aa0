//! How an action is spelled in an `.aut` file.
//!
//! The format has no escapes, and each tool gives some texts a meaning of its own. A visible action with such a text
//! is wrapped as `visible(..)`, and one with a character that a tool cannot read as `escaped(..)`. Reading undoes both.

use super::{Action, AutStyle};
use std::borrow::Cow;
use std::io;

pub(super) fn spell(action: &Action, style: AutStyle) -> io::Result<String> {
    let text = match (action, style) {
        (Action::Silent, AutStyle::Cadp) => return Ok("i".to_owned()),
        (Action::Silent, _) => return Ok("\"tau\"".to_owned()),
        (Action::Visible(text), _) => &**text,
    };
    if text.contains(['\n', '\r']) {
        let message = format!("the action {text:?} has a line break, which an .aut file cannot hold");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let is_readable = |c: char| c != '"' && !c.is_control() && (c.is_ascii() || style != AutStyle::Cadp);
    Ok(if !text.chars().all(is_readable) || unescaped(text).is_some() {
        format!("\"escaped({})\"", percent_encoded(text, is_readable))
    } else if has_other_meaning(text) && !(text == "i" && style == AutStyle::StrictMcrl2) {
        format!("\"visible({text})\"")
    } else {
        format!("\"{text}\"")
    })
}

/// The text of the visible action that a label stands for, or `None` for the silent one.
pub(super) fn read(label: &str, style: AutStyle) -> Option<Cow<'_, str>> {
    if label == "tau" || label == "i" && style != AutStyle::StrictMcrl2 {
        return None;
    }
    if let Some(inner) = inside("visible", label).filter(|inner| has_other_meaning(inner)) {
        return Some(inner.into());
    }
    if let Some(text) = unescaped(label) {
        return Some(text.into());
    }
    match sorted_multi_action(label) {
        Some(sorted) if sorted.is_empty() => None,
        Some(sorted) => Some(sorted.into()),
        None => Some(label.into()),
    }
}

fn inside<'a>(wrapper: &str, text: &'a str) -> Option<&'a str> {
    text.strip_prefix(wrapper)?.strip_prefix('(')?.strip_suffix(')')
}

/// Whether the bare text, inside any number of `visible( )`, would be read as another action. Wrapping all of these
/// keeps actions distinct.
fn has_other_meaning(mut text: &str) -> bool {
    while let Some(inner) = inside("visible", text) {
        text = inner;
    }
    matches!(text, "i" | "tau") || sorted_multi_action(text).is_some_and(|sorted| sorted != text)
}

/// In mCRL2, `a|b(1)` does both actions at once, in no order, and `tau` adds nothing. `None` for any other label.
fn sorted_multi_action(text: &str) -> Option<String> {
    if !text.contains('|') {
        return None;
    }
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        c == '|' && depth == 0
    };
    let mut actions: Vec<&str> = text.split(is_separator).map(str::trim).collect();
    if actions.len() < 2 || !actions.iter().all(|action| is_mcrl2_action(action)) {
        return None;
    }
    actions.retain(|action| *action != "tau");
    actions.sort_unstable();
    Some(actions.join("|"))
}

/// A name, perhaps with arguments in brackets.
fn is_mcrl2_action(text: &str) -> bool {
    let arguments = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && (arguments.is_empty() || inside("", arguments).is_some())
}

fn percent_encoded(text: &str, is_readable: impl Fn(char) -> bool) -> String {
    let mut encoded = String::new();
    for c in text.chars() {
        if is_readable(c) && c != '%' {
            encoded.push(c);
        } else {
            encoded.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    encoded
}

/// The text that `escaped(..)` stands for, if something in it is escaped.
fn unescaped(label: &str) -> Option<String> {
    let (first, rest) = inside("escaped", label)?.split_once('%')?;
    let mut bytes = first.as_bytes().to_vec();
    for piece in rest.split('%') {
        let (code, plain) = piece.split_at_checked(2).filter(|(code, _)| !code.starts_with('+'))?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(plain.bytes());
    }
    String::from_utf8(bytes).ok()
}
