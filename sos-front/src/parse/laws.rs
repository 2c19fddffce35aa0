//! The `laws` item.

use super::expr::expr;
use super::rules::where_clauses;
use super::{attributes, commas, delimited, eat_word, expect_word, is_block, is_punct, parse_run, path};
use crate::ast::{Exception, ExprKind, Law, Laws, Observe, Player};
use crate::errors::Errors;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

/// Each clause is read alone, so that one mistake does not hide the next.
pub fn laws(body: TokenStream, errors: &mut Errors) -> Laws {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let (mut laws, mut rest) = (Laws::default(), &tokens[..]);
    while !rest.is_empty() {
        let is_adoption = matches!(rest, [TokenTree::Ident(word), _, block, ..] if word == "adopt" && is_block(block));
        let end = rest.iter().position(|token| is_punct(token, ';'));
        let (run, later) = rest.split_at(if is_adoption { 3 } else { end.map_or(rest.len(), |end| end + 1) });
        if let Err(error) = parse_run(run, run[run.len() - 1].span(), |input| clause(input, &mut laws)) {
            errors.push(error);
        }
        rest = later;
    }
    laws
}

fn clause(input: ParseStream, laws: &mut Laws) -> Result<()> {
    let (doc, word) = (attributes(input)?.doc, input.call(Ident::parse_any)?);
    if input.parse::<Option<Token![:]>>()?.is_some() {
        let equation = expr(input)?;
        let ExprKind::Binary(left, "==", right) = equation.kind else {
            return Err(Error::new(word.span(), format!("a law is an equation: `{word}: left == right;`")));
        };
        laws.equations.push(Law {
            doc,
            name: word.unraw(),
            left: *left,
            right: *right,
            conditions: where_clauses(input)?,
        });
        return Ok(());
    }
    match word.to_string().as_str() {
        "observe" if laws.observe.is_none() => {
            let (observation, semantics) = (input.parse()?, expect_word(input, "by").and_then(|()| input.parse())?);
            let hidden = if eat_word(input, "hiding") { commas(input, path)? } else { Vec::new() };
            laws.observe = Some(Observe { observation, semantics, hidden });
        }
        "keep" => laws.kept.extend(commas(input, |input| Ok(input.call(Ident::parse_any)?.unraw()))?),
        "except" => laws.exceptions.extend(commas(input, exception)?),
        "adopt" => {
            let part = input.parse()?;
            laws.players.extend(delimited(input, Delimiter::Brace, |input| player(input, &part))?);
            return Ok(());
        }
        _ => {
            return Err(Error::new(
                word.span(),
                "expected a law, `name: left == right;`, or `keep`, `adopt`, `except` or one `observe`",
            ));
        }
    }
    input.parse::<Token![;]>().map(drop)
}

fn exception(input: ParseStream) -> Result<Exception> {
    let constructor = path(input)?;
    if input.parse::<Option<Token![.]>>()?.is_none() {
        return Err(Error::new(constructor.last().span(), "expected a constructor and its field, as in `Call.args`"));
    }
    Ok(Exception { constructor, field: input.parse()?, is_inherited: false })
}

fn player(input: ParseStream, part: &Ident) -> Result<Player> {
    let role = input.call(Ident::parse_any)?;
    let operands = input.peek(token::Paren).then(|| delimited(input, Delimiter::Parenthesis, |input| input.parse()));
    input.parse::<Token![:]>()?;
    Ok(Player { part: part.clone(), role, operands: operands.transpose()?, pattern: expr(input)? })
}
