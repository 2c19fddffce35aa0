//! Notation strings.

use crate::ast::{self, Item, Path};
use crate::errors::Errors;
use crate::model::{Constructor, Dialect, Field, Lexicon, Model, Notation, Piece};
use crate::typed::Ty;
use proc_macro2::Ident;
use syn::LitStr;
use syn::ext::IdentExt;

/// How a notation writes the end of a line.
pub const LINE_END: &str = "{$}";

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The pieces between two elements of a list.
fn separator(text: &str) -> Vec<Piece> {
    let lines: Vec<Vec<Piece>> = text.split(LINE_END).map(tokens).collect();
    lines.join(&Piece::Token("\n".into()))
}

/// Splits literal text into words, single brackets and separators, and runs of other symbols.
pub fn tokens(text: &str) -> Vec<Piece> {
    let stands_alone = |character| "()[]{}⟨⟩⟦⟧,;".contains(character);
    let (mut pieces, mut previous) = (Vec::new(), ' ');
    for character in text.chars() {
        let joins = is_word_character(character) == is_word_character(previous)
            && !stands_alone(character)
            && !stands_alone(previous);
        match pieces.last_mut() {
            Some(Piece::Space) if character.is_whitespace() => {}
            _ if character.is_whitespace() => pieces.push(Piece::Space),
            Some(Piece::Token(token)) if joins => token.push(character),
            _ => pieces.push(Piece::Token(character.to_string())),
        }
        previous = character;
    }
    pieces
}

/// Reads a notation. `place` gives the pieces for the name in a pair of braces.
pub fn parse(source: &str, place: &dyn Fn(&str) -> Result<Vec<Piece>, String>) -> Result<Notation, String> {
    let (mut pieces, mut text, mut rest) = (Vec::new(), String::new(), source);
    while let Some(character) = rest.chars().next() {
        if rest.starts_with("{{") || rest.starts_with("}}") {
            text.push(character);
            rest = &rest[2..];
        } else if character == '}' {
            return Err("this `}` closes nothing; write `}}` for the bracket itself".into());
        } else if let Some(after) = rest.strip_prefix(LINE_END) {
            pieces.extend(tokens(&std::mem::take(&mut text)));
            pieces.push(Piece::Token("\n".into()));
            rest = after;
        } else if character == '{' {
            let (inside, after) = split_at_closing_brace(&rest[1..])
                .ok_or("this `{` is not closed; write `{{` for the bracket itself")?;
            pieces.extend(tokens(&std::mem::take(&mut text)));
            pieces.extend(field(inside, place)?);
            rest = after;
        } else {
            text.push(character);
            rest = &rest[character.len_utf8()..];
        }
    }
    pieces.extend(tokens(&text));
    Ok(Notation { source: source.to_owned(), pieces })
}

/// What stands before and after the first `}` that does not belong to a line end.
fn split_at_closing_brace(text: &str) -> Option<(&str, &str)> {
    let (end, _) = text.match_indices('}').find(|(at, _)| !text[..=*at].ends_with(LINE_END))?;
    Some((&text[..end], &text[end + 1..]))
}

/// `name`, then perhaps `:level`, then perhaps `*` or `+` and a separator.
fn field(inside: &str, place: &dyn Fn(&str) -> Result<Vec<Piece>, String>) -> Result<Vec<Piece>, String> {
    let (name, mut rest) = inside
        .split_at(inside.find(|character| !is_word_character(character) && character != '\'').unwrap_or(inside.len()));
    let mut pieces = place(name)?;
    let [Piece::Field { level, repeat, .. }] = &mut pieces[..] else { return Ok(pieces) };
    if let Some(after) = rest.strip_prefix(':') {
        let digits;
        (digits, rest) =
            after.split_at(after.find(|character: char| !character.is_ascii_digit()).unwrap_or(after.len()));
        *level = Some(
            digits
                .parse()
                .ok()
                .filter(|level| *level <= 100)
                .ok_or(format!("expected a level up to 100 after `{name}:`"))?,
        );
    }
    match rest.strip_prefix(['*', '+']) {
        Some(between) => *repeat = Some((rest.starts_with('*'), separator(between))),
        None if rest.is_empty() => {}
        None => return Err(format!("expected `{{{name}}}`, `{{{name}:3}}`, `{{{name}*, }}` or `{{{name}+, }}`")),
    }
    Ok(pieces)
}

pub fn plain(index: usize) -> Piece {
    Piece::Field { index, level: None, repeat: None }
}

pub fn shows(notation: &Notation, field: usize) -> usize {
    notation.pieces.iter().filter(|piece| matches!(piece, Piece::Field { index, .. } if *index == field)).count()
}

pub fn of_constructor(name: &Ident, fields: &[Field], written: &[LitStr], errors: &mut Errors) -> Vec<Notation> {
    let place = |word: &str| match fields.iter().position(|field| field.name.unraw() == word) {
        Some(index) => Ok(vec![plain(index)]),
        None if word.is_empty() => {
            Err("expected a field's name after `{`; write `{{` for the bracket itself".to_owned())
        }
        None => Err(format!("`{name}` has no field `{word}`")),
    };
    let parsed = written.iter().filter_map(|text| match parse(&text.value(), &place) {
        Ok(notation) => Some((text, notation)),
        Err(message) => {
            errors.at(text.span(), message);
            None
        }
    });
    let parsed: Vec<_> = parsed.collect();
    for ((text, notation), (index, field)) in
        parsed.iter().flat_map(|entry| fields.iter().enumerate().map(move |field| (entry, field)))
    {
        let is_collection = matches!(field.ty, Ty::List(_) | Ty::Set(_) | Ty::Bag(_) | Ty::Error);
        let is_shown_elsewhere = parsed.iter().any(|(_, other)| shows(other, index) > 0);
        let is_repeated =
            |piece: &Piece| matches!(piece, Piece::Field { index: found, repeat: Some(_), .. } if *found == index);
        let problem = match shows(notation, index) {
            0 if (is_collection || matches!(field.ty, Ty::Option(_))) && is_shown_elsewhere => continue,
            0 => format!("this notation of `{name}` omits the field `{}`", field.name),
            1 if is_collection || !notation.pieces.iter().any(is_repeated) => continue,
            1 => format!("`{}` cannot be repeated: it is no list or set", field.name),
            _ => format!("this notation shows the field `{}` twice", field.name),
        };
        errors.at(text.span(), problem);
    }
    parsed.into_iter().map(|(_, notation)| notation).collect()
}

/// Two notations of one sort clash if they have the same tokens, with fields of the same types between them.
pub fn check_clashes(constructors: &[Constructor], written: &[ast::Constructor], errors: &mut Errors) {
    let mut seen: Vec<(Vec<_>, &Ident)> = Vec::new();
    for constructor in constructors {
        for notation in &constructor.notations {
            let outline = notation.pieces.iter().filter_map(|piece| match piece {
                Piece::Space => None,
                Piece::Token(_) => Some((piece.clone(), None)),
                Piece::Field { index, repeat, .. } => Some((
                    Piece::Field { index: 0, level: None, repeat: repeat.clone() },
                    Some(&constructor.fields[*index].ty),
                )),
            });
            let outline: Vec<_> = outline.collect();
            let texts =
                written.iter().filter(|other| other.name == constructor.name).flat_map(|other| &other.notations);
            let span =
                texts.rev().find(|text| text.value() == notation.source).map_or(constructor.name.span(), LitStr::span);
            match seen.iter().find(|(other, _)| *other == outline) {
                Some((_, other)) => {
                    errors.at(span, format!("this notation of `{}` clashes with that of `{other}`", constructor.name))
                }
                None => seen.push((outline, &constructor.name)),
            }
        }
    }
}

pub fn dialect(model: &mut Model, item: &Item, written: &[(Path, Vec<LitStr>)], lexicon: Lexicon, errors: &mut Errors) {
    let mut notations = Vec::new();
    for (path, texts) in written {
        let mut candidates = model.constructors(path.last());
        candidates.retain(|(sort, _)| path.segments.len() == 1 || model.sorts[*sort].name == path.segments[0]);
        let [(sort, index)] = candidates[..] else {
            errors.at(path.last().span(), "expected a constructor, as `Sort::Name`");
            continue;
        };
        let constructor = &model.sorts[sort].constructors[index];
        notations.push(((sort, index), of_constructor(&constructor.name, &constructor.fields, texts, errors)));
    }
    model.dialects.push(Dialect { name: item.name.clone(), notations, lexicon });
}
