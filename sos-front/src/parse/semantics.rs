//! The clauses of a `semantics`.

use super::expr::expr;
use super::rules::{call, where_clauses};
use super::{delimited, expect_word, inside, parameters};
use crate::ast::{Expr, Final, Parameter, Premise, Semantics, StateTest, words_in};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Result, Token};

/// The clauses in braces. With `adds`, they are for a semantics that is already there.
pub fn clauses(input: ParseStream, parameters: Vec<Parameter>, adds: bool) -> Result<Semantics> {
    let mut semantics = Semantics { parameters, ..Semantics::default() };
    inside(input, Delimiter::Brace, |input| {
        while !input.is_empty() {
            let word = input.call(Ident::parse_any)?;
            match word.to_string().as_str() {
                "test" if semantics.test.is_none() => semantics.test = Some(state_test(input)?),
                "canonical" => semantics.canonical.push(normal_form(input)?),
                _ if adds => {
                    return Err(Error::new(word.span(), "`+=` can add only one `test`, and `canonical` clauses"));
                }
                "run" if semantics.run.is_none() => semantics.run = Some((call(input)?, where_clauses(input)?)),
                "start" if semantics.start.is_none() => semantics.start = Some((expr(input)?, where_clauses(input)?)),
                "step" if semantics.step.is_none() => {
                    semantics.step = Some((expr(input)?, input.parse::<Token![=>]>().and_then(|_| call(input))?));
                    input.parse::<Token![;]>()?;
                }
                "normal" => semantics.normal.push(normal_form(input)?),
                "final" | "irreducible" => semantics.finals.push(final_clause(input, word == "irreducible")?),
                _ => {
                    return Err(Error::new(
                        word.span(),
                        "expected one `run`, or one `start` and one `step`; then `final`",
                    ));
                }
            }
        }
        Ok(())
    })?;
    Ok(semantics)
}

fn normal_form(input: ParseStream) -> Result<(Expr, Expr, Vec<Premise>)> {
    let (pattern, _, form) = (expr(input)?, input.parse::<Token![=>]>()?, expr(input)?);
    Ok((pattern, form, where_clauses(input)?))
}

fn final_clause(input: ParseStream, when_irreducible: bool) -> Result<Final> {
    let (pattern, mut value, mut store) = (expr(input)?, None, None);
    if input.parse::<Option<Token![=>]>>()?.is_some() {
        delimited(input, Delimiter::Brace, |input| {
            let shown = match input.parse::<Ident>()? {
                word if word == "value" => &mut value,
                word if word == "store" => &mut store,
                word => return Err(Error::new(word.span(), "expected `value` or `store`")),
            };
            *shown = Some(input.parse::<Token![:]>().and_then(|_| expr(input))?);
            Ok(())
        })?;
    }
    Ok(Final { when_irreducible, pattern, value, store, premises: where_clauses(input)? })
}

fn state_test(input: ParseStream) -> Result<StateTest> {
    let (start, mut words) = (input.span(), Vec::new());
    let rest = input.fork().parse::<TokenStream>()?.into_iter();
    let is_end = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';');
    words_in(&rest.take_while(|token| !is_end(token)).collect(), &mut words);
    let Ok([phrase]) = <[Parameter; 1]>::try_from(parameters(input)?) else {
        return Err(Error::new(start, "`test` takes one parameter, the phrase that a formula has in braces"));
    };
    expect_word(input, "on")?;
    Ok(StateTest { phrase, configuration: expr(input)?, premises: where_clauses(input)?, words })
}
