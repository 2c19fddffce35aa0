//! The names of types.

use crate::ast::{self, Item, ItemKind, ident};
use crate::errors::{Errors, count, suggestion};
use crate::model::{Alias, Initial, Model, NameKind, Sort, Target};
use crate::typed::Ty;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use std::sync::Arc;
use syn::LitStr;

const BUILT_IN: [&str; 9] = ["Int", "bool", "String", "Name", "List", "Set", "Option", "Map", "Total"];
const MOST_NAME_KINDS: usize = 16;
/// What it costs of the budget to look up the name of a type.
const TYPE_COST: usize = 32;
pub const WIDEST_TUPLE: usize = 10;
/// How many types one type may be written with, once its aliases are expanded.
pub const LARGEST_TYPE: usize = 200;

fn name_kind(name: Ident, attributes: &ast::Attributes, errors: &mut Errors) -> NameKind {
    let initial = [("upper", Initial::Upper), ("lower", Initial::Lower)]
        .into_iter()
        .find(|(attribute, _)| attributes.has(attribute));
    let extra = attributes.arguments::<LitStr>("extra", errors).pop();
    NameKind {
        name,
        doc: attributes.doc.clone(),
        initial: initial.map_or(Initial::Letter, |(_, initial)| initial),
        extra: extra.map_or("_'".to_owned(), |(_, texts)| texts.iter().map(LitStr::value).collect()),
        closed: attributes.has("closed"),
    }
}

/// Enters every sort, kind of name and alias, so that they can refer to each other in any order.
pub fn declare(model: &mut Model, items: &[Item], errors: &mut Errors) {
    model.name_kinds.push(name_kind(ident("Name"), &ast::Attributes::default(), errors));
    for item in items {
        let (name, doc) = (item.name.clone(), item.attributes.doc.clone());
        match &item.kind {
            ItemKind::Names if name == "Name" => model.name_kinds[0] = name_kind(name, &item.attributes, errors),
            ItemKind::Names | ItemKind::Alias(_) | ItemKind::Sort(_) | ItemKind::Context { .. }
                if BUILT_IN.iter().any(|built_in| name == built_in) =>
            {
                errors.at(name.span(), format!("`{name}` is a built-in type; choose another name"));
            }
            ItemKind::Names if model.name_kinds.len() == MOST_NAME_KINDS => {
                errors.at(name.span(), format!("there can be at most {MOST_NAME_KINDS} kinds of name"));
            }
            ItemKind::Names => model.name_kinds.push(name_kind(name, &item.attributes, errors)),
            ItemKind::Alias(written) => model.aliases.push(Alias { name, doc, written: written.clone(), ty: Ty::Error }),
            ItemKind::Sort(_) | ItemKind::Context { .. } => model.sorts.push(Sort {
                name,
                doc,
                constructors: Vec::new(),
                brackets: brackets(item, errors),
                context: None,
                frames: Vec::new(),
                has_default: matches!(&item.kind, ItemKind::Sort(all) if all.iter().any(|it| it.attributes.has("default"))),
has_unknowns: item.attributes.has("unknowns"),
                is_recursive: false,
                holds_unknowns: false,
                bound_kinds: 0,
            }),
            _ => {}
        }
    }
}

fn brackets(item: &Item, errors: &mut Errors) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    for (name, texts) in item.attributes.arguments::<LitStr>("brackets", errors) {
        match &texts[..] {
            [open, close] if !open.value().is_empty() && !close.value().is_empty() => {
                pairs.push((open.value(), close.value()))
            }
            _ => errors.at(name.span(), r#"expected two brackets, as in `#[brackets("{", "}")]`"#),
        }
    }
    pairs
}

pub fn resolve(model: &Model, ty: &ast::Type, errors: &mut Errors) -> Ty {
    let resolved = resolve_within(model, ty, &mut Vec::new(), errors);
    if model.budget.allows(resolved.size(), LARGEST_TYPE, "parts in a type", ty.span()) { resolved } else { Ty::Error }
}

fn rust_type(model: &Model, tokens: TokenStream, span: Span, errors: &mut Errors) -> Ty {
    let ty = Ty::Rust(model.keep(tokens));
    if model.target == Target::Rust {
        return ty;
    }
    errors.needs_rust(span, format!("unknown type `{}`", ty.rust_name()));
    Ty::Error
}

fn resolve_within(model: &Model, ty: &ast::Type, aliases: &mut Vec<Ident>, errors: &mut Errors) -> Ty {
    if !model.budget.spend(TYPE_COST + aliases.len(), ty.span()) {
        return Ty::Error;
    }
    let (name, arguments) = match ty {
        ast::Type::Rust(tokens) => return rust_type(model, tokens.clone(), ty.span(), errors),
        ast::Type::Tuple(span, parts) if parts.len() > WIDEST_TUPLE => {
            errors.at(*span, format!("a tuple can have at most {WIDEST_TUPLE} parts"));
            return Ty::Error;
        }
        ast::Type::Tuple(_, parts) => {
            return Ty::Tuple(parts.iter().map(|part| resolve_within(model, part, aliases, errors)).collect());
        }
        ast::Type::Named(name, arguments) => (name, arguments),
    };
    let resolved: Vec<_> =
        arguments.iter().map(|part| Arc::new(resolve_within(model, part, aliases, errors))).collect();
    match (name.to_string().as_str(), &resolved[..]) {
        ("Int", []) => Ty::Int,
        ("bool", []) => Ty::Bool,
        ("String", []) => Ty::Text,
        ("List", [element]) => Ty::List(element.clone()),
        ("Set", [element]) => Ty::Set(element.clone()),
        ("Bag", [element]) => Ty::Bag(element.clone()),
        ("Option", [element]) => Ty::Option(element.clone()),
        ("Map", [key, value]) => Ty::Map(key.clone(), value.clone()),
        ("Total", [_, value]) if model.target == Target::Interpreter && !model.has_default(value) => {
            let shown = model.show(value);
            errors.at(
                name.span(),
                format!("`{shown}` has no default for the unset keys; mark a constructor `#[default]`, or use a `Map`"),
            );
            Ty::Error
        }
        ("Total", [key, value]) => Ty::Total(key.clone(), value.clone()),
        (word @ ("List" | "Set" | "Option" | "Map" | "Total"), _) => {
            let wanted = if matches!(word, "Map" | "Total") { 2 } else { 1 };
            errors.at(name.span(), format!("`{name}` takes {}", count(wanted, "type")));
            Ty::Error
        }
        (word @ ("Vec" | "HashMap" | "BTreeMap" | "HashSet" | "BTreeSet" | "Box" | "Rc" | "Arc"), _) => {
            errors.at(name.span(), format!("write `List`, `Set`, `Map` or the bare sort instead of `{word}`"));
            Ty::Error
        }
        (_, []) => named(model, name, aliases, errors),
        _ => {
            let arguments =
                arguments.iter().map(|argument| argument.to_string().parse::<TokenStream>().unwrap_or_default());
            rust_type(model, quote!(#name<#(#arguments),*>), name.span(), errors)
        }
    }
}

fn named(model: &Model, name: &Ident, aliases: &mut Vec<Ident>, errors: &mut Errors) -> Ty {
    if let Some(sort) = model.sort(name) {
        return Ty::Sort(sort);
    }
    if let Some(kind) = model.name_kinds.iter().position(|kind| kind.name == *name) {
        return Ty::Name(kind as u8);
    }
    if let Some(alias) = model.aliases.iter().find(|alias| alias.name == *name) {
        if aliases.contains(name) {
            errors.at(alias.name.span(), format!("the alias `{name}` contains itself; make it a sort"));
            return Ty::Error;
        }
        aliases.push(name.clone());
        let ty = resolve_within(model, &alias.written, aliases, errors);
        aliases.pop();
        return ty;
    }
    if let Some(subset) = model.subset(name) {
        let sort = &model.sorts[model.subsets[subset].sort].name;
        errors.at(name.span(), format!("`{name}` is a subset, which is a pattern and not a type; write `{sort}`"));
        return Ty::Error;
    }
    // Any other name is taken for one of the user's Rust types, unless it looks like a slip.
    let declared = model.sorts.iter().map(|sort| &sort.name).chain(model.aliases.iter().map(|alias| &alias.name));
    let known = declared
        .chain(model.name_kinds.iter().map(|kind| &kind.name))
        .map(Ident::to_string)
        .chain(BUILT_IN.map(String::from));
    let text = name.to_string().to_lowercase();
    let is_slip = |other: &String| strsim::damerau_levenshtein(&text, &other.to_lowercase()) <= 1;
    match suggestion(name, known.filter(is_slip)) {
        hint if hint.is_empty() => rust_type(model, name.to_token_stream(), name.span(), errors),
        hint if model.target == Target::Interpreter => {
            errors.at(name.span(), format!("unknown type `{name}`{hint}"));
            Ty::Error
        }
        hint => {
            errors.at(name.span(), format!("unknown type `{name}`{hint} (for a Rust type, write `self::{name}`)"));
            Ty::Error
        }
    }
}
