//! Tokens as text that reads back as the same definition.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

/// The text has a line for each rule and item, so that a mistake in it can be shown.
pub fn text_of(tokens: &TokenStream) -> String {
    let mut text = String::new();
    write(tokens, &mut text);
    text
}

fn write(tokens: &TokenStream, text: &mut String) {
    let (mut follows_word, mut follows_mark) = (false, false);
    for token in tokens.clone() {
        let is_attached = match &token {
            TokenTree::Group(group) => {
                follows_word && [Delimiter::Parenthesis, Delimiter::Bracket].contains(&group.delimiter())
            }
            TokenTree::Punct(mark) => !follows_mark && ",;:".contains(mark.as_char()),
            _ => false,
        };
        if is_attached && text.ends_with(' ') {
            text.pop();
        }
        (follows_word, follows_mark) = (matches!(token, TokenTree::Ident(_)), matches!(token, TokenTree::Punct(_)));
        match token {
            TokenTree::Group(group) => write_group(&group, text),
            TokenTree::Punct(mark) if mark.as_char() == ';' => text.push_str(";\n"),
            TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint => text.push(mark.as_char()),
            TokenTree::Ident(word) if word == "$crate" => text.push_str("crate "),
            other => text.push_str(&format!("{other} ")),
        }
    }
}

fn write_group(group: &Group, text: &mut String) {
    let (open, close) = match group.delimiter() {
        Delimiter::Brace => ("{ ", " }\n"),
        Delimiter::Bracket => ("[", "] "),
        Delimiter::Parenthesis => ("(", ") "),
        // A `macro_rules!` hands an expression on in invisible brackets, which still group it.
        Delimiter::None if has_operator(group) => (" (", ") "),
        Delimiter::None => (" ", " "),
    };
    text.push_str(open);
    write(&group.stream(), text);
    text.truncate(text.trim_end_matches(' ').len());
    text.push_str(close);
}

fn has_operator(group: &Group) -> bool {
    use syn::Expr::{Binary, Closure, Range, Unary};
    matches!(syn::parse2(group.stream()), Ok(Binary(_) | Unary(_) | Range(_) | Closure(_)))
}
