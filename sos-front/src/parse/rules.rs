//! Rules, equations and premises.

use super::expr::{eat_ellipsis, expr, membership};
use super::{attributes, commas, delimited, eat_word, expect_word, inside, is_block, is_punct, is_word, parse_run, ty};
use crate::ast::{Call, Expr, ExprKind, Premise, PremiseKind, Rule};
use crate::budget::Budget;
use crate::errors::Errors;
use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

/// What a repeated token costs of the budget, since it is also parsed and kept.
const TOKEN_COST: usize = 16;

/// Where the first run of three or more `-` starts and ends.
pub fn bar(tokens: &[TokenTree]) -> Option<(usize, usize)> {
    let start = tokens.windows(3).position(|three| three.iter().all(|token| is_punct(token, '-')))?;
    Some((start, start + tokens[start..].iter().take_while(|token| is_punct(token, '-')).count()))
}

/// A `for` that repeats holds whole rules, where one that is a premise holds premises.
fn starts_with_repetition(tokens: &[TokenTree]) -> bool {
    let [TokenTree::Ident(word), _, _, _, block @ TokenTree::Group(body), ..] = tokens else { return false };
    if word != "for" || !is_block(block) {
        return false;
    }
    let body: Vec<TokenTree> = body.stream().into_iter().collect();
    body.iter().any(|token| is_punct(token, ';')) || starts_with_repetition(&body)
}

/// Splits a body at each `;` and after each `for` that repeats, so that one mistake does not hide the next.
fn each_part<T>(
    body: TokenStream,
    budget: &Budget,
    errors: &mut Errors,
    parse: &impl Fn(&[TokenTree], &str) -> Result<T>,
    suffix: &str,
) -> Vec<T> {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let (mut rest, mut all) = (&tokens[..], Vec::new());
    while !rest.is_empty() {
        let length = if starts_with_repetition(rest) {
            match parse_run(&rest[..5], rest[4].span(), |input| repetitions(input, budget)) {
                Ok(copies) => all.extend(
                    copies
                        .into_iter()
                        .flat_map(|(own, body)| each_part(body, budget, errors, parse, &format!("{suffix}{own}"))),
                ),
                Err(error) => errors.push(error),
            }
            5
        } else {
            let length = rest.iter().position(|token| is_punct(token, ';')).map_or(rest.len(), |end| end + 1);
            all.extend(parse(&rest[..length], suffix).map_err(|error| errors.push(error)));
            length
        };
        rest = &rest[length..];
    }
    all
}

/// `for (A, b) in [(X, +), ..] { .. }`: the body once for each row, with the suffix for its rules' names.
fn repetitions(input: ParseStream, budget: &Budget) -> Result<Vec<(String, TokenStream)>> {
    fn cell(input: ParseStream) -> Result<TokenStream> {
        let mut tokens = vec![input.parse::<TokenTree>()?];
        while !input.is_empty() && !input.peek(Token![,]) {
            tokens.push(input.parse()?);
        }
        if let Some(TokenTree::Punct(last)) = tokens.last_mut() {
            let span = last.span();
            *last = proc_macro2::Punct::new(last.as_char(), Spacing::Alone);
            last.set_span(span);
        }
        Ok(tokens.into_iter().collect())
    }
    let start = input.span();
    expect_word(input, "for")?;
    let is_tuple = input.peek(token::Paren);
    let names: Vec<Ident> =
        if is_tuple { delimited(input, Delimiter::Parenthesis, |input| input.parse())? } else { vec![input.parse()?] };
    expect_word(input, "in")?;
    let rows = delimited(input, Delimiter::Bracket, |input| {
        let span = input.span();
        let row = if is_tuple { delimited(input, Delimiter::Parenthesis, cell)? } else { vec![cell(input)?] };
        if row.len() == names.len() {
            Ok(row)
        } else {
            Err(Error::new(span, format!("expected {} entries", names.len())))
        }
    })?;
    let body: TokenStream = inside(input, Delimiter::Brace, |input| input.parse())?;
    check_applied_entries(&names, &rows, &body)?;
    // Each token of the body may become the longest entry.
    let longest = rows.iter().flatten().map(length).max().unwrap_or(0);
    if !budget.spend(rows.len().saturating_mul(longest).saturating_mul(TOKEN_COST * length(&body)), start) {
        return Ok(Vec::new());
    }
    let word = |row: &Vec<TokenStream>| {
        let word = row.first()?.clone().into_iter().find(|token| matches!(token, TokenTree::Ident(_)))?;
        Some(crate::words::snake_case(&word.to_string().replace(['#', '$'], "")))
    };
    let words: Option<Vec<String>> = rows.iter().map(word).collect();
    let distinct = words.filter(|words| words.iter().collect::<std::collections::HashSet<_>>().len() == rows.len());
    let suffixes = distinct.unwrap_or_else(|| (1..=rows.len()).map(|number| number.to_string()).collect());
    let copy = |(suffix, row): (String, &Vec<TokenStream>)| (format!("_{suffix}"), replaced(body.clone(), &names, row));
    Ok(suffixes.into_iter().zip(&rows).map(copy).collect())
}

/// An entry in brackets cannot be a constructor, and the body is the wrong place to learn that.
fn check_applied_entries(names: &[Ident], rows: &[Vec<TokenStream>], body: &TokenStream) -> Result<()> {
    fn is_bracketed(token: &TokenTree) -> bool {
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
    }
    fn is_applied(name: &Ident, tokens: TokenStream) -> bool {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        tokens.iter().enumerate().any(|(index, token)| match token {
            TokenTree::Ident(word) => word == name && tokens.get(index + 1).is_some_and(is_bracketed),
            TokenTree::Group(group) => is_applied(name, group.stream()),
            _ => false,
        })
    }
    for (column, name) in names.iter().enumerate().filter(|(_, name)| is_applied(name, body.clone())) {
        let mut entries = rows.iter().filter_map(|row| row[column].clone().into_iter().next());
        if let Some(entry) = entries.find(is_bracketed) {
            let advice =
                format!("write `for {name} in [A, B]`, or for several names `for ({name}, n) in [(A, 1), (B, 2)]`");
            return Err(Error::new(entry.span(), format!("an entry for `{name}` cannot be in brackets; {advice}")));
        }
    }
    Ok(())
}

fn length(tokens: &TokenStream) -> usize {
    tokens
        .clone()
        .into_iter()
        .map(|token| if let TokenTree::Group(group) = token { 1 + length(&group.stream()) } else { 1 })
        .sum()
}

fn replaced(tokens: TokenStream, names: &[Ident], row: &[TokenStream]) -> TokenStream {
    let replace = |token: TokenTree| match &token {
        TokenTree::Ident(word) => {
            names.iter().position(|name| name == word).map_or(token.into(), |index| row[index].clone())
        }
        TokenTree::Group(group) => {
            let mut copy = Group::new(group.delimiter(), replaced(group.stream(), names, row));
            copy.set_span(group.span());
            TokenTree::from(copy).into()
        }
        _ => TokenStream::from(token),
    };
    // A rule's name stays, even if it is one of the names.
    let mut dashes = 0;
    let replace = |token: TokenTree| {
        let is_rule_name = dashes >= 3;
        dashes = if is_punct(&token, '-') { dashes + 1 } else { 0 };
        if is_rule_name { token.into() } else { replace(token) }
    };
    tokens.into_iter().map(replace).collect()
}

pub fn rules(body: TokenStream, budget: &Budget, errors: &mut Errors) -> Vec<Rule> {
    each_part(body, budget, errors, &rule, "")
}

pub fn equations(body: TokenStream, budget: &Budget, errors: &mut Errors) -> Vec<Rule> {
    let has_failed = std::cell::Cell::new(false);
    let parse = |tokens: &[TokenTree], _: &str| {
        parse_run(tokens, tokens[tokens.len() - 1].span(), equation).inspect_err(|_| has_failed.set(true))
    };
    let all = each_part(body, budget, errors, &parse, "");
    errors.lost_an_equation |= has_failed.get();
    all
}

fn rule(tokens: &[TokenTree], suffix: &str) -> Result<Rule> {
    let Some((start, end)) = bar(tokens) else {
        return Err(Error::new(tokens[0].span(), "a rule needs a bar and a name above its conclusion: `----- name`"));
    };
    let (doc, premises) =
        parse_run(&tokens[..start], tokens[start].span(), |input| Ok((attributes(input)?.doc, premises(input)?)))?;
    parse_run(&tokens[end..], tokens[tokens.len() - 1].span(), |input| {
        if input.peek2(token::Paren) || !input.peek(Ident::peek_any) {
            return Err(Error::new(tokens[end - 1].span(), "a rule needs a name after its bar"));
        }
        let first = input.call(Ident::parse_any)?.unraw();
        let mut title = first.to_string().replace('$', "");
        while input.peek(Token![-]) || input.peek(Token![/]) {
            let joint = input.parse::<TokenTree>()?;
            let word = input.parse::<TokenTree>()?;
            if !word.to_string().chars().all(|letter| letter == '_' || unicode_ident::is_xid_continue(letter)) {
                return Err(Error::new(word.span(), "expected the rest of the rule's name"));
            }
            title = format!("{title}{joint}{word}");
        }
        title += suffix;
        let name = Ident::new(&title.replace(['-', '/'], "_"), first.span());
        let conclusion = call(input)?;
        if bar(&tokens[end..]).is_some() || !input.peek(Token![;]) {
            return Err(Error::new(name.span(), format!("the conclusion of `{name}` must end with `;`")));
        }
        input.parse::<Token![;]>()?;
        Ok(Rule { doc, name, title, premises, conclusion })
    })
}

fn equation(input: ParseStream) -> Result<Rule> {
    let (doc, name) = (attributes(input)?.doc, input.parse::<Ident>()?);
    let inputs = delimited(input, Delimiter::Parenthesis, expr)?;
    input.parse::<Token![=]>()?;
    let conclusion = Call::new(&name, inputs, Some(expr(input)?));
    Ok(Rule { doc, name, title: String::new(), conclusion, premises: where_clauses(input)? })
}

/// `where premises;`, or just `;`.
pub fn where_clauses(input: ParseStream) -> Result<Vec<Premise>> {
    let clauses = if eat_word(input, "where") { premises(input)? } else { Vec::new() };
    input.parse::<Token![;]>()?;
    Ok(clauses)
}

pub fn call(input: ParseStream) -> Result<Call> {
    let name = input.parse()?;
    let is_repeated = input.parse::<Option<Token![*]>>()?.is_some();
    let inputs = delimited(input, Delimiter::Parenthesis, expr)?;
    let mut label = None;
    if input.peek(Token![=]) && input.peek2(token::Bracket) {
        input.parse::<Token![=]>()?;
        label = Some(inside(input, Delimiter::Bracket, expr)?);
    } else if input.peek(Token![->]) || input.peek(Token![=]) && !input.peek(Token![=>]) {
        return Err(input.error("expected `=>` before the output of a judgment; a condition starts with `if`"));
    }
    let output = if input.parse::<Option<Token![=>]>>()?.is_some() { Some(expr(input)?) } else { None };
    Ok(Call { name, is_repeated, inputs, label, output })
}

pub fn premises(input: ParseStream) -> Result<Vec<Premise>> {
    commas(input, |input| {
        let span = input.span();
        let mut premise = premise(input)?;
        if eat_ellipsis(input) {
            let unit = Expr::new(span, ExprKind::Tuple(Vec::new()));
            premise = PremiseKind::Each(unit.clone(), unit, vec![premise]).into();
        }
        if eat_word(input, "else") {
            premise.message = Some(input.parse()?);
        }

        Ok(premise)
    })
}

fn premise(input: ParseStream) -> Result<Premise> {
    let is_keyword = |word| is_word(input, word) && input.peek2(syn::Ident) && eat_word(input, word);
    let kind = if eat_word(input, "if") {
        PremiseKind::If(expr(input)?)
    } else if eat_word(input, "let") {
        let pattern = expr(input)?;
        input.parse::<Token![=]>()?;
        PremiseKind::Let(pattern, expr(input)?)
    } else if eat_word(input, "for") {
        let (pattern, lists) = membership(input)?;
        PremiseKind::Each(pattern, lists, inside(input, Delimiter::Brace, premises)?)
    } else if is_word(input, "not") && input.peek2(token::Brace) && eat_word(input, "not") {
        PremiseKind::Not(inside(input, Delimiter::Brace, premises)?)
    } else if is_keyword("not") {
        PremiseKind::Not(vec![Premise { kind: call_or_membership(input)?, message: None }])
    } else if is_keyword("fresh") {
        let name = input.parse()?;
        let kind = if input.parse::<Option<Token![:]>>()?.is_some() { Some(ty(input)?) } else { None };
        PremiseKind::Fresh { name, kind, like: if eat_word(input, "like") { Some(expr(input)?) } else { None } }
    } else if is_keyword("any") {
        PremiseKind::Any(input.parse()?)
    } else if input.peek(syn::Ident) && input.peek2(Token![:]) && input.peek3(Token![=]) {
        let (name, _, _): (Ident, Token![:], Token![=]) = (input.parse()?, input.parse()?, input.parse()?);
        PremiseKind::Assign(name, expr(input)?)
    } else {
        call_or_membership(input)?
    };
    Ok(Premise { kind, message: None })
}

fn call_or_membership(input: ParseStream) -> Result<PremiseKind> {
    let ahead = input.fork();
    let is_call = ahead.parse::<Ident>().is_ok()
        && ahead.parse::<Option<Token![*]>>().is_ok()
        && ahead.peek(token::Paren)
        && ahead.parse::<TokenTree>().is_ok()
        && !is_word(&ahead, "in");
    if is_call {
        return call(input).map(PremiseKind::Call);
    }
    let expected = "expected a premise: `judgment(..) => ..`, `if ..`, `let .. = ..` or `.. in ..`";
    let span = input.span();
    let (pattern, collection) = membership(input).map_err(|_| Error::new(span, expected))?;
    Ok(PremiseKind::Member(pattern, collection))
}
