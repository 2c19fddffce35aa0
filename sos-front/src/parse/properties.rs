//! The `property` item, after its name.

use super::expr::expr;
use super::items::alternatives;
use super::rules::{bar, premises, where_clauses};
use super::{delimited, eat_word, is_punct, parameters, parse_run};
use crate::ast::{Claim, Premise, Property, Theorem};
use proc_macro2::{Delimiter, Group, Span, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

/// The length of the item that these tokens start with, if it is a property of one line. Blocks do not end it.
pub fn one_line_length(tokens: &[TokenTree]) -> Option<usize> {
    let mut words = tokens.iter().filter(|token| {
        !is_punct(token, '#') && !matches!(token, TokenTree::Group(group) if group.delimiter() != Delimiter::Brace)
    });
    let is_property = matches!(words.next()?, TokenTree::Ident(word) if word == "property");
    (is_property && is_punct(words.nth(1)?, '='))
        .then(|| tokens.iter().position(|token| is_punct(token, ';')))?
        .map(|end| end + 1)
}

pub fn property(input: ParseStream) -> Result<Property> {
    let inputs = if input.peek(token::Paren) { Some(parameters(input)?) } else { None };
    if input.parse::<Option<Token![=]>>()?.is_some() {
        let claim = Claim::Theorem(theorem(input)?);
        return Ok(Property { inputs, claim, hypotheses: where_clauses(input)? });
    }
    if inputs.is_none() || !input.peek(token::Brace) {
        return Err(input
            .error("expected `property name(inputs) { hypotheses --- conclusion }`, or `property name = form(..);`"));
    }
    let body: Group = input.parse()?;
    let tokens: Vec<TokenTree> = body.stream().into_iter().collect();
    let (start, end) = bar(&tokens).unwrap_or((0, 0));
    let hypotheses = parse_run(&tokens[..start], tokens.get(start).map_or(body.span(), TokenTree::span), premises)?;
    Ok(Property { inputs, hypotheses, claim: Claim::Alternatives(conclusion(&tokens[end..], body.span_close())?) })
}

fn theorem(input: ParseStream) -> Result<Theorem> {
    let (form, subjects) = (input.parse()?, delimited(input, Delimiter::Parenthesis, super::any_word)?);
    let on = if eat_word(input, "on") { Some(expr(input)?) } else { None };
    let unless = if eat_word(input, "unless") { alternatives(input)? } else { Vec::new() };
    Ok(Theorem { form, subjects, on, unless })
}

fn conclusion(mut tokens: &[TokenTree], end: Span) -> Result<Vec<Vec<Premise>>> {
    if let [rest @ .., last] = tokens
        && is_punct(last, ';')
    {
        tokens = rest;
    }
    if let [TokenTree::Ident(name), TokenTree::Ident(next), ..] = tokens
        && !["if", "let", "for", "not", "fresh", "any"].iter().any(|keyword| name == keyword)
        && next != "in"
    {
        return Err(Error::new(name.span(), "the bar of a property has no name"));
    }
    let mut follows_dot = false;
    let is_or = |token: &TokenTree| {
        !std::mem::replace(&mut follows_dot, is_punct(token, '.'))
            && matches!(token, TokenTree::Ident(word) if word == "or")
    };
    let alternative = |run: &[TokenTree]| match run.last() {
        Some(last) => parse_run(run, last.span(), premises),
        None => Err(Error::new(end, "a property needs a conclusion, and one on each side of `or`")),
    };
    tokens.split(is_or).map(alternative).collect()
}
