//! The items of a definition.

use super::expr::expr;
use super::properties::{one_line_length, property};
use super::rules::{call, equations, rules};
use super::{
    any_word, attributes, commas, delimited, eat_word, expect_word, inside, is_block, is_punct, parameters, parse_run,
    path, ty,
};
use crate::ast::{Constructor, Item, ItemKind, Lexicon, Signature};
use crate::budget::Budget;
use crate::errors::{Errors, suggestion};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, LitStr, Result, Token, token};

const KEYWORDS: [&str; 19] = [
    "sort",
    "type",
    "names",
    "subset",
    "context",
    "judgment",
    "fn",
    "semantics",
    "typing",
    "definitions",
    "property",
    "example",
    "syntax",
    "dialect",
    "laws",
    "rust",
    "drop",
    "optional",
    "keep",
];

/// Each item ends with `;` or a block, so one mistake does not hide those in other items.
pub fn items(body: TokenStream, budget: &Budget, errors: &mut Errors) -> Vec<Item> {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let (mut rest, mut all) = (&tokens[..], Vec::new());
    while let Some(run) = rest.split_inclusive(|token| is_punct(token, ';') || is_block(token)).next() {
        let run = &rest[..one_line_length(rest).unwrap_or(run.len())];
        rest = &rest[run.len()..];
        if matches!(run, [only] if is_punct(only, ';')) {
            continue;
        }
        match parse_run(run, run[run.len() - 1].span(), |input| item(input, budget, errors)) {
            Ok(item) => all.push(item),
            Err(error) => {
                errors.push(error);
                errors.lost_an_item = true;
            }
        }
    }
    all
}

fn item(input: ParseStream, budget: &Budget, errors: &mut Errors) -> Result<Item> {
    let attributes = attributes(input)?;
    let keyword = input.call(Ident::parse_any)?;
    let word = keyword.to_string();
    if !KEYWORDS.contains(&word.as_str()) {
        let hint = Some(suggestion(&keyword, KEYWORDS)).filter(|hint| !hint.is_empty());
        let hint = hint.unwrap_or(format!("; the items are {}", KEYWORDS.join(", ")));
        return Err(Error::new(keyword.span(), format!("unknown item `{word}`{hint}")));
    }
    let is_nameless = ["typing", "syntax", "laws", "rust", "drop", "keep"].contains(&word.as_str());
    let name = match word.as_str() {
        _ if is_nameless => keyword,
        "semantics" => any_word(input)?,
        _ => input.parse()?,
    };
    let mut adds = false;
    let mut block = |input: ParseStream| {
        adds = input.parse::<Option<Token![+=]>>()?.is_some();
        Ok::<_, Error>(())
    };
    let kind = match word.as_str() {
        "sort" => block(input).and_then(|()| delimited(input, Delimiter::Brace, constructor)).map(ItemKind::Sort)?,
        "type" => input.parse::<Token![=]>().and_then(|_| ty(input)).map(ItemKind::Alias)?,
        "names" => ItemKind::Names,
        "subset" | "context" => {
            let sort = if input.peek(Token![+=]) {
                None
            } else {
                Some(expect_word(input, "of").and_then(|()| input.parse())?)
            };
            let hole = if eat_word(input, "with") {
                Some(expect_word(input, "hole").and_then(|()| input.parse())?)
            } else {
                None
            };
            let alternatives = block(input).and_then(|()| delimited(input, Delimiter::Brace, expr))?;
            if word == "subset" {
                ItemKind::Subset { sort, alternatives }
            } else {
                ItemKind::Context { sort, hole, alternatives }
            }
        }
        "judgment" | "fn" => {
            let signature = if input.peek(Token![+=]) { None } else { Some(signature(input)?) };
            let body = block(input).and_then(|()| inside(input, Delimiter::Brace, |input| input.parse()))?;
            let is_function = word == "fn";
            ItemKind::Judgment {
                is_function,
                signature,
                rules: if is_function { equations(body, budget, errors) } else { rules(body, budget, errors) },
            }
        }
        "semantics" => {
            let parameters =
                if input.peek(Token![+=]) { block(input).map(|()| Vec::new()) } else { parameters(input) }?;
            ItemKind::Semantics(Box::new(super::semantics::clauses(input, parameters, adds)?))
        }
        "typing" => {
            let one = |mut all: Vec<_>| all.pop().filter(|_| all.is_empty());
            let program =
                one(parameters(input)?).ok_or(Error::new(name.span(), "`typing` takes one parameter, the program"))?;
            ItemKind::Typing { program, goal: input.parse::<Token![=]>().and_then(|_| call(input))? }
        }
        "property" => ItemKind::Property(Box::new(property(input)?)),
        "example" => input.parse::<Token![=]>().and_then(|_| input.parse()).map(ItemKind::Example)?,
        "definitions" => {
            let sort = input.parse::<Token![:]>().and_then(|_| input.parse())?;
            let predefined = if eat_word(input, "besides") { alternatives(input)? } else { Vec::new() };
            ItemKind::Definitions { sort, predefined }
        }
        "syntax" => match block(input).and_then(|()| inside(input, Delimiter::Brace, dialect))? {
            ItemKind::Dialect { notations, lexicon } if notations.is_empty() => ItemKind::Syntax(lexicon),
            _ => return Err(Error::new(name.span(), "`syntax` takes no notations; put them in a `dialect`")),
        },
        "dialect" => block(input).and_then(|()| inside(input, Delimiter::Brace, dialect))?,
        "laws" => ItemKind::Laws(super::laws::laws(inside(input, Delimiter::Brace, |input| input.parse())?, errors)),
        "rust" => ItemKind::Rust(inside(input, Delimiter::Brace, |input| input.parse())?),
        "drop" => ItemKind::Drop(commas(input, path)?),
        "optional" => {
            ItemKind::Optional(items(inside(input, Delimiter::Brace, |input| input.parse())?, budget, errors))
        }
        "keep" => ItemKind::Keep(commas(input, |input| input.parse())?),
        _ => unreachable!("every keyword has an arm"),
    };
    if ["type", "names", "typing", "definitions", "example", "drop", "keep"].contains(&word.as_str()) {
        input.parse::<Token![;]>()?;
    }
    Ok(Item { attributes, name, adds, layer: 0, is_inherited: false, kind })
}

pub fn alternatives(input: ParseStream) -> Result<Vec<LitStr>> {
    let mut all = vec![input.parse()?];
    while input.parse::<Option<Token![|]>>()?.is_some() {
        all.push(input.parse()?);
    }
    Ok(all)
}

fn constructor(input: ParseStream) -> Result<Constructor> {
    let (attributes, name) = (attributes(input)?, input.parse()?);
    let fields = if input.peek(token::Paren) { parameters(input)? } else { Vec::new() };
    let has_notation = !input.peek(Token![=>]) && input.parse::<Option<Token![=]>>()?.is_some();
    let notations = if has_notation { alternatives(input)? } else { Vec::new() };
    let meaning = if input.parse::<Option<Token![=>]>>()?.is_some() { Some(expr(input)?) } else { None };
    Ok(Constructor { attributes, name, fields, notations, meaning, layer: 0 })
}

fn signature(input: ParseStream) -> Result<Signature> {
    let inputs = parameters(input)?;
    let mut label = None;
    if input.peek(Token![-]) && input.peek2(token::Bracket) {
        input.parse::<Token![-]>()?;
        label = Some(inside(input, Delimiter::Bracket, ty)?);
    }
    let output = if input.parse::<Option<Token![->]>>()?.is_some() { Some(ty(input)?) } else { None };
    let notation = if input.parse::<Option<Token![=]>>()?.is_some() { Some(input.parse()?) } else { None };
    Ok(Signature { inputs, label, output, notation })
}

fn dialect(input: ParseStream) -> Result<ItemKind> {
    let (mut notations, mut lexicon) = (Vec::new(), Lexicon::default());
    let token = |literal: LitStr| match literal.value() {
        text if text.is_empty() || text.contains(char::is_whitespace) => {
            Err(Error::new(literal.span(), "expected one token, without blanks"))
        }
        _ => Ok(literal),
    };
    while !input.is_empty() {
        if eat_word(input, "comment") {
            let open = token(input.parse()?)?;
            match input.parse::<Option<Token![..]>>()? {
                Some(_) => lexicon.block_comments.push((open, token(input.parse()?)?)),
                None => lexicon.line_comments.push(open),
            }
        } else if eat_word(input, "spelling") {
            let all = alternatives(input)?.into_iter().map(token).collect::<Result<Vec<_>>>()?;
            lexicon.spellings.extend(all[1..].iter().map(|other| (all[0].clone(), other.clone())));
        } else if eat_word(input, "trailing") {
            let ignored = token(input.parse()?)?;
            let before = if eat_word(input, "before") { alternatives(input)? } else { Vec::new() };
            lexicon.trailing.push((ignored, before));
        } else if !input.peek2(Token![=]) && eat_word(input, "digits") {
            expect_word(input, "begin")?;
            lexicon.digit_names.push(input.parse()?);
        } else if !input.peek2(Token![=]) && eat_word(input, "abbreviations") {
            lexicon.abbreviations = Some(input.parse()?);
        } else {
            notations.push((path(input)?, input.parse::<Token![=]>().and_then(|_| alternatives(input))?));
        }
        input.parse::<Token![;]>()?;
    }
    Ok(ItemKind::Dialect { notations, lexicon })
}
