//! Patterns and expressions. They are Rust's, with maps, substitutions and classes added.

use super::{commas, delimited, eat_word, expect_word, inside, is_word, path, tokens_since, ty};
use crate::ast::{ENTRY, Expr, ExprKind, OPERATORS, OR_ELSE, REPEATED, level};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Lit, Result, Token, token};

/// A chain of operators nests as deeply as brackets do.
const LONGEST_CHAIN: usize = 64;

fn is_symbol(input: ParseStream, symbol: &str) -> bool {
    let mut cursor = input.cursor();
    symbol.chars().enumerate().all(|(index, wanted)| match cursor.punct() {
        Some((found, next)) => {
            cursor = next;
            found.as_char() == wanted && (index + 1 == symbol.len() || found.spacing() == Spacing::Joint)
        }
        None => false,
    })
}

/// Whether a `macro_rules!` put an expression here. It comes in invisible brackets, which syn looks through.
fn is_fragment(input: ParseStream) -> bool {
    let is_path_of_call = |after: syn::buffer::Cursor| after.group(Delimiter::Parenthesis).is_some();
    input.cursor().group(Delimiter::None).is_some_and(|(_, _, after)| !is_path_of_call(after))
}

/// Syn's parser of expressions recurses without a limit, at most once for each token.
fn rust_expression(input: ParseStream) -> Result<syn::Expr> {
    const LONGEST: usize = 500;
    let tokens = std::iter::successors(input.cursor().token_tree(), |(_, rest)| rest.token_tree());
    if tokens.take_while(|(token, _)| !super::is_punct(token, ';')).nth(LONGEST).is_some() {
        return Err(input.error("this Rust expression is too long; make it a function"));
    }
    input.parse()
}

fn skip(input: ParseStream, count: usize) -> Result<()> {
    (0..count).try_for_each(|_| input.parse::<TokenTree>().map(drop))
}

fn lengthen(chain: &mut usize, input: ParseStream) -> Result<()> {
    *chain += 1;
    if *chain > LONGEST_CHAIN {
        Err(input.error("this expression is too long; name a part of it with `let`"))
    } else {
        Ok(())
    }
}

pub fn expr(input: ParseStream) -> Result<Expr> {
    alternatives(input, 1)
}

/// `a | b`, of operands that bind at least this tightly.
fn alternatives(input: ParseStream, loosest: u8) -> Result<Expr> {
    let mut chain = 0;
    let mut all = binary(input, loosest, &mut chain)?;
    while is_symbol(input, OR_ELSE) {
        lengthen(&mut chain, input)?;
        skip(input, 1)?;
        let next = binary(input, loosest, &mut chain)?;
        all = Expr::new(all.span, ExprKind::Binary(Box::new(all), OR_ELSE, Box::new(next)));
    }
    Ok(all)
}

/// Takes a `...`, if there is one.
pub fn eat_ellipsis(input: ParseStream) -> bool {
    is_symbol(input, REPEATED) && skip(input, REPEATED.len()).is_ok()
}

fn binary(input: ParseStream, loosest: u8, chain: &mut usize) -> Result<Expr> {
    let mut left = unary(input, chain)?;
    loop {
        let next = OPERATORS.iter().find(|entry| is_symbol(input, entry.0) || is_word(input, entry.0));
        let next = next.filter(|entry| entry.1 >= loosest && !is_symbol(input, REPEATED));
        let Some(&(operator, level)) = next else { return Ok(left) };
        lengthen(chain, input)?;
        skip(input, if operator == "in" { 1 } else { operator.len() })?;
        let right = binary(input, level + 1, chain)?;
        left = Expr::new(left.span, ExprKind::Binary(Box::new(left), operator, Box::new(right)));
    }
}

fn unary(input: ParseStream, chain: &mut usize) -> Result<Expr> {
    let span = input.span();
    let Some(operator) =
        ["-", "!", "&", "?"].into_iter().find(|operator| is_symbol(input, operator) && !is_fragment(input))
    else {
        return postfix(input, chain);
    };
    lengthen(chain, input)?;
    skip(input, 1)?;
    let operand = unary(input, chain)?;
    let kind = match (operator, &operand.kind) {
        ("-", ExprKind::Int(digits)) if !digits.starts_with('-') => ExprKind::Int(format!("-{digits}")),
        ("?", _) => ExprKind::Sought(Box::new(operand)),
        _ => ExprKind::Unary(operator, Box::new(operand)),
    };
    Ok(Expr::new(span, kind))
}

fn postfix(input: ParseStream, chain: &mut usize) -> Result<Expr> {
    let mut base = primary(input, chain)?;
    loop {
        let span = base.span;
        let kind = if input.peek(token::Bracket) {
            match inside(input, Delimiter::Bracket, elements_or_entries)? {
                ExprKind::Map(entries) => ExprKind::Update(Box::new(base), entries),
                ExprKind::Set(parts) if is_index(&parts) => ExprKind::Index(Box::new(base), parts),
                _ => {
                    return Err(Error::new(span, "expected `[key]`, `[key -> value]` or `[phrase / name]` after this"));
                }
            }
        } else if input.peek(Token![.]) && !input.peek(Token![..]) {
            method(input, base)?
        } else if input.peek(Token![:]) && !is_symbol(input, "::") {
            skip(input, 1)?;
            let is_outside = input.parse::<Option<Token![!]>>()?.is_some();
            ExprKind::Within { pattern: Box::new(base), is_outside, class: ty(input)? }
        } else {
            return Ok(base);
        };
        lengthen(chain, input)?;
        base = Expr::new(span, kind);
    }
}

fn is_index(parts: &[Expr]) -> bool {
    !parts.is_empty() && parts.iter().all(|part| !matches!(part.kind, ExprKind::Splice(_)))
}

fn method(input: ParseStream, receiver: Expr) -> Result<ExprKind> {
    let start = input.cursor();
    skip(input, 1)?;
    let name =
        if input.peek(Lit) { input.parse::<TokenTree>()?.to_string() } else { input.parse::<Ident>()?.to_string() };
    let is_generic = input.peek(Token![::]);
    while is_generic && !input.peek(token::Paren) {
        skip(input, 1)?;
    }
    let mut arguments = None;
    if input.peek(token::Paren) {
        let tokens: TokenStream = inside(input, Delimiter::Parenthesis, |input| input.parse())?;
        arguments = (|input: ParseStream| commas(input, expr)).parse2(tokens).ok().filter(|_| !is_generic);
    }
    Ok(ExprKind::Method { receiver: Box::new(receiver), name, arguments, suffix: tokens_since(start, input) })
}

/// `a, b` as a set, or `a -> b, c -> d` as a map.
fn elements_or_entries(input: ParseStream) -> Result<ExprKind> {
    let parts = commas(input, |input| {
        let key = element(input)?;
        if input.parse::<Option<Token![->]>>()?.is_none() {
            return Ok((key, None));
        }
        let (span, value) = (key.span, expr(input)?);
        if !eat_ellipsis(input) {
            return Ok((key, Some(value)));
        }
        let entries = ExprKind::Unary(
            REPEATED,
            Box::new(Expr::new(span, ExprKind::Binary(Box::new(key), ENTRY, Box::new(value)))),
        );
        Ok((Expr::new(span, ExprKind::Splice(Box::new(Expr::new(span, entries)))), None))
    })?;
    if parts.iter().all(|part| part.1.is_none()) {
        return Ok(ExprKind::Set(parts.into_iter().map(|part| part.0).collect()));
    }
    let is_splice = |key: &Expr| matches!(key.kind, ExprKind::Splice(_));
    if let Some((key, _)) = parts.iter().find(|(key, value)| value.is_none() != is_splice(key)) {
        return Err(Error::new(key.span, "this key needs a value: `key -> value`"));
    }
    if parts.iter().all(|part| part.1.is_some()) {
        return Ok(ExprKind::Map(parts.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()));
    }
    let entry = |(key, value): (Expr, Option<Expr>)| match value {
        Some(value) => Expr::new(key.span, ExprKind::Binary(Box::new(key), ENTRY, Box::new(value))),
        None => key,
    };
    Ok(ExprKind::Set(parts.into_iter().map(entry).collect()))
}

fn primary(input: ParseStream, chain: &mut usize) -> Result<Expr> {
    let (start, span) = (input.cursor(), input.span());
    let kind = if is_fragment(input) {
        let TokenTree::Group(fragment) = input.parse()? else { unreachable!("a fragment is a group") };
        return expr.parse2(fragment.stream());
    } else if input.peek(token::Paren) {
        let mut parts = delimited(input, Delimiter::Parenthesis, expr)?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        ExprKind::Tuple(parts)
    } else if input.peek(token::Bracket) {
        inside(input, Delimiter::Bracket, list)?
    } else if input.peek(token::Brace) {
        inside(input, Delimiter::Brace, elements_or_entries)?
    } else if input.peek(Lit) {
        match input.parse()? {
            Lit::Int(literal) if literal.suffix().is_empty() => ExprKind::Int(literal.base10_digits().to_owned()),
            Lit::Bool(literal) => ExprKind::Bool(literal.value),
            Lit::Str(literal) => ExprKind::Text(literal.value()),
            _ => ExprKind::Rust(tokens_since(start, input)),
        }
    } else if eat_word(input, "_") {
        ExprKind::Wildcard
    } else if is_word(input, "if") {
        conditional(input, chain)?
    } else if is_word(input, "rust") && input.peek2(token::Brace) {
        skip(input, 1)?;
        ExprKind::Rust(input.parse::<TokenTree>()?.into())
    } else if input.peek(Token![|]) || is_word(input, "move") || is_word(input, "match") {
        rust_expression(input)?;
        ExprKind::Rust(tokens_since(start, input))
    } else if starts_path(input) {
        named(input, chain)?
    } else {
        return Err(input.error("expected a pattern or an expression"));
    };
    Ok(Expr::new(span, kind))
}

fn starts_path(input: ParseStream) -> bool {
    input.peek(syn::Ident) || input.peek(Token![::]) || input.peek(Ident::peek_any) && input.peek2(Token![::])
}

fn named(input: ParseStream, chain: &mut usize) -> Result<ExprKind> {
    let start = input.cursor();
    let path = path(input)?;
    Ok(if input.peek(Token![!]) && !input.peek(Token![!=]) {
        skip(input, 2)?;
        ExprKind::Rust(tokens_since(start, input))
    } else if input.peek(token::Paren) {
        ExprKind::Apply(path, Some(delimited(input, Delimiter::Parenthesis, expr)?))
    } else if path.tokens.clone().into_iter().count() > 1 {
        ExprKind::Apply(path, None)
    } else if input.parse::<Option<Token![@]>>()?.is_some() {
        lengthen(chain, input)?;
        ExprKind::Also(path.last().clone(), Box::new(unary(input, chain)?))
    } else {
        ExprKind::Word(path.last().clone())
    })
}

fn conditional(input: ParseStream, chain: &mut usize) -> Result<ExprKind> {
    lengthen(chain, input)?;
    expect_word(input, "if")?;
    let (condition, then) = (binary(input, 1, chain)?, inside(input, Delimiter::Brace, expr)?);
    expect_word(input, "else")?;
    let otherwise = if is_word(input, "if") { primary(input, chain)? } else { inside(input, Delimiter::Brace, expr)? };
    Ok(ExprKind::If(Box::new([condition, then, otherwise])))
}

/// An element of a collection, or any number of them: `..rest`, or `element...`.
fn element(input: ParseStream) -> Result<Expr> {
    let span = input.span();
    let spliced = if input.parse::<Option<Token![..]>>()?.is_some() {
        let is_bare = input.is_empty() || input.peek(Token![,]);
        if is_bare { Expr::new(span, ExprKind::Wildcard) } else { expr(input)? }
    } else {
        let element = expr(input)?;
        if !eat_ellipsis(input) {
            return Ok(element);
        }
        Expr::new(span, ExprKind::Unary(REPEATED, Box::new(element)))
    };
    Ok(Expr::new(span, ExprKind::Splice(Box::new(spliced))))
}

fn list(input: ParseStream) -> Result<ExprKind> {
    let mut elements = commas(input, element)?;
    if elements.len() != 1 || !eat_word(input, "for") {
        return Ok(ExprKind::List(elements));
    }
    comprehension(elements.remove(0), input, 0)
}

/// What follows a `for`. With a further `for`, the lists of the inner comprehension are joined.
fn comprehension(element: Expr, input: ParseStream, mut chain: usize) -> Result<ExprKind> {
    lengthen(&mut chain, input)?;
    let ((pattern, collection), span) = (membership(input)?, element.span);
    let condition = if eat_word(input, "if") { Some(Box::new(expr(input)?)) } else { None };
    if !eat_word(input, "for") {
        return Ok(ExprKind::Comprehension(Box::new([element, pattern, collection]), condition));
    }
    let inner = Expr::new(span, comprehension(element, input, chain)?);
    let receiver =
        Box::new(Expr::new(span, ExprKind::Comprehension(Box::new([inner, pattern, collection]), condition)));
    Ok(ExprKind::Method { receiver, name: "flatten".into(), arguments: Some(Vec::new()), suffix: TokenStream::new() })
}

/// `pattern in collection`.
pub fn membership(input: ParseStream) -> Result<(Expr, Expr)> {
    let pattern = alternatives(input, level("in") + 1)?;
    expect_word(input, "in")?;
    Ok((pattern, expr(input)?))
}
