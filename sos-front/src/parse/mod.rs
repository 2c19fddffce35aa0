//! From tokens to the syntax tree.

mod expr;
mod items;
mod laws;
mod properties;
mod rules;
mod semantics;

pub use items::items;

use crate::ast::{Attributes, Base, Layer, Parameter, Path, Type};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Result, Token, token};

/// The passes recurse over expressions, on a stack that is not ours to grow.
const DEEPEST_NESTING: usize = 48;
const NO_HEADER: &str = "a language starts with its module: `pub mod name;`";

/// Reads the header of a definition. `start` is the place to blame if there are no tokens.
pub fn layer(tokens: TokenStream, start: Span) -> Result<Layer> {
    check_nesting(&tokens, 1)?;
    if tokens.is_empty() {
        return Err(Error::new(start, NO_HEADER));
    }
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    parse_run(&tokens, tokens[tokens.len() - 1].span(), header)
}

fn check_nesting(tokens: &TokenStream, depth: usize) -> Result<()> {
    tokens.clone().into_iter().try_for_each(|token| match token {
        TokenTree::Group(group) if depth == DEEPEST_NESTING => {
            Err(Error::new(group.span(), "brackets nest too deeply"))
        }
        TokenTree::Group(group) => check_nesting(&group.stream(), depth + 1),
        _ => Ok(()),
    })
}

fn header(input: ParseStream) -> Result<Layer> {
    let whole = input.fork().parse()?;
    let (attributes, visibility) = (attributes(input)?, input.parse()?);
    if !eat_word(input, "mod") {
        return Err(input.error(NO_HEADER));
    }
    let name = input.parse()?;
    let base = if eat_word(input, "extends") { Some(base(input)?) } else { None };
    input.parse::<Token![;]>()?;
    Ok(Layer { attributes, visibility, name, base, body: input.parse()?, whole })
}

fn base(input: ParseStream) -> Result<Base> {
    if input.peek(syn::LitStr) {
        input.parse().map(Base::File)
    } else {
        input.call(syn::Path::parse_mod_style).map(Base::Module)
    }
}

fn attributes(input: ParseStream) -> Result<Attributes> {
    let mut attributes = Attributes::default();
    while input.peek(Token![#]) {
        input.parse::<Token![#]>()?;
        // A file may start with a `//!` comment.
        input.parse::<Option<Token![!]>>()?;
        inside(input, Delimiter::Bracket, |input| {
            let name = input.call(Ident::parse_any)?;
            if name == "doc" && input.parse::<Option<Token![=]>>()?.is_some() {
                let line = input.parse::<syn::LitStr>()?.value();
                attributes.doc += &format!("{}\n", line.strip_prefix(' ').unwrap_or(&line));
            } else if input.is_empty() {
                attributes.others.push((name, TokenStream::new()));
            } else {
                attributes.others.push((name, inside(input, Delimiter::Parenthesis, |input| input.parse())?));
            }
            Ok(())
        })?;
    }
    attributes.doc.truncate(attributes.doc.trim_end().len());
    Ok(attributes)
}

/// Parses all that stands between a pair of delimiters.
fn inside<T>(input: ParseStream, delimiter: Delimiter, parse: impl FnOnce(ParseStream) -> Result<T>) -> Result<T> {
    let content;
    match delimiter {
        Delimiter::Brace => _ = syn::braced!(content in input),
        Delimiter::Bracket => _ = syn::bracketed!(content in input),
        _ => _ = syn::parenthesized!(content in input),
    }
    let parsed = parse(&content)?;
    if content.is_empty() { Ok(parsed) } else { Err(content.error("unexpected token; is a comma missing before it?")) }
}

/// Any number of things with commas between, and perhaps one after.
fn commas<T>(input: ParseStream, mut parse: impl FnMut(ParseStream) -> Result<T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        all.push(parse(input)?);
        if input.parse::<Option<Token![,]>>()?.is_none() {
            break;
        }
    }
    Ok(all)
}

fn delimited<T>(
    input: ParseStream,
    delimiter: Delimiter,
    parse: impl FnMut(ParseStream) -> Result<T>,
) -> Result<Vec<T>> {
    inside(input, delimiter, |input| commas(input, parse))
}

fn is_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(found, _)| found == word)
}

fn eat_word(input: ParseStream, word: &str) -> bool {
    is_word(input, word) && input.call(Ident::parse_any).is_ok()
}

fn expect_word(input: ParseStream, word: &str) -> Result<()> {
    if eat_word(input, word) { Ok(()) } else { Err(input.error(format!("expected `{word}`"))) }
}

fn tokens_since(mut start: Cursor, input: ParseStream) -> TokenStream {
    let mut tokens = TokenStream::new();
    while let Some((token, next)) = start.token_tree().filter(|_| start < input.cursor()) {
        tokens.extend([token]);
        start = next;
    }
    tokens
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Parses a run of tokens. An error at its end is placed at `end`.
fn parse_run<T>(tokens: &[TokenTree], end: Span, parse: impl FnOnce(ParseStream) -> Result<T>) -> Result<T> {
    let mut group = proc_macro2::Group::new(Delimiter::Parenthesis, tokens.iter().cloned().collect());
    group.set_span(end);
    (|input: ParseStream| inside(input, Delimiter::Parenthesis, parse)).parse2(TokenTree::from(group).into())
}

fn path(input: ParseStream) -> Result<Path> {
    let start = input.cursor();
    input.parse::<Option<Token![::]>>()?;
    let (mut segments, mut argument) = (vec![input.call(Ident::parse_any)?], None);
    while input.parse::<Option<Token![::]>>()?.is_some() {
        if input.peek(Token![<]) {
            argument = type_arguments(input, 0)?.pop();
        } else {
            segments.push(input.call(Ident::parse_any)?);
        }
    }
    Ok(Path { segments, tokens: tokens_since(start, input), argument })
}

fn ty(input: ParseStream) -> Result<Type> {
    nested_type(input, 0)
}

fn nested_type(input: ParseStream, depth: usize) -> Result<Type> {
    let (start, span) = (input.cursor(), input.span());
    if depth > DEEPEST_NESTING {
        return Err(input.error("this type nests too deeply"));
    }
    if input.peek(token::Paren) {
        let mut parts = delimited(input, Delimiter::Parenthesis, |input| nested_type(input, depth + 1))?;
        return Ok(if parts.len() == 1 { parts.remove(0) } else { Type::Tuple(span, parts) });
    }
    if !input.peek(Ident::peek_any) && !input.peek(Token![::]) {
        return Err(input.error("expected a type, such as a sort, `Int`, `Name` or `List<..>`"));
    }
    let name = input.call(syn::Path::parse_mod_style)?;
    let arguments = if input.peek(Token![<]) { type_arguments(input, depth + 1)? } else { Vec::new() };
    Ok(name
        .get_ident()
        .map_or_else(|| Type::Rust(tokens_since(start, input)), |name| Type::Named(name.clone(), arguments)))
}

fn type_arguments(input: ParseStream, depth: usize) -> Result<Vec<Type>> {
    input.parse::<Token![<]>()?;
    let arguments = commas(input, |input| nested_type(input, depth))?;
    input.parse::<Token![>]>()?;
    Ok(arguments)
}

fn parameters(input: ParseStream) -> Result<Vec<Parameter>> {
    delimited(input, Delimiter::Parenthesis, |input| {
        let (attributes, name) = (attributes(input)?, input.parse::<Ident>()?);
        if input.parse::<Option<Token![:]>>()?.is_none() {
            return Err(Error::new(name.span(), format!("expected a name and a type, as in `x: {name}`")));
        }
        Ok(Parameter { attributes, name, ty: ty(input)? })
    })
}

/// An identifier, which may be a keyword of Rust such as `async`.
fn any_word(input: ParseStream) -> Result<Ident> {
    if input.peek(syn::Ident) {
        return input.parse();
    }
    let keyword = input.call(<Ident as syn::ext::IdentExt>::parse_any)?;
    let raw = syn::parse_str::<Ident>(&format!("r#{keyword}"))
        .map_err(|_| syn::Error::new(keyword.span(), "expected a name"))?;
    Ok(crate::ast::placed_like(&raw, &keyword))
}
