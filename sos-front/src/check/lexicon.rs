//! What a `syntax` or `dialect` item says besides notations.

use super::classes::sort_named;
use super::notation::LINE_END;
use crate::ast::{self, Item, ItemKind};
use crate::errors::Errors;
use crate::model::{Constructor, Field, Form, Lexicon, Model};
use crate::typed::Ty;
use proc_macro2::Ident;
use syn::LitStr;

pub fn lexicon(model: &Model, items: &[Item], written: &ast::Lexicon, errors: &mut Errors) -> Lexicon {
    let texts = |all: &[LitStr]| all.iter().map(LitStr::value).collect();
    let pairs = |all: &[(LitStr, LitStr)]| all.iter().map(|(first, second)| (first.value(), second.value())).collect();
    let token = |text: &LitStr| text.value().replace(LINE_END, "\n");
    let trailing = |(ignored, before): &(LitStr, Vec<LitStr>)| (token(ignored), before.iter().map(token).collect());
    Lexicon {
        line_comments: texts(&written.line_comments),
        block_comments: pairs(&written.block_comments),
        spellings: pairs(&written.spellings),
        trailing: written.trailing.iter().map(trailing).collect(),
        digit_names: written.digit_names.iter().filter_map(|name| name_kind(model, name, errors)).collect(),
        abbreviations: written.abbreviations.as_ref().and_then(|name| abbreviations(model, items, name, errors)),
    }
}

fn name_kind(model: &Model, name: &Ident, errors: &mut Errors) -> Option<u8> {
    let kind = model.name_kinds.iter().position(|kind| kind.name == *name);
    if kind.is_none() {
        errors.unknown("kind of name", name, model.name_kinds.iter().map(|kind| &kind.name));
    }
    kind.map(|kind| kind as u8)
}

fn abbreviations(model: &Model, items: &[Item], name: &Ident, errors: &mut Errors) -> Option<usize> {
    let sort = sort_named(model, name, errors)?;
    let can_replace = |constructor: &Constructor| {
        let [Field { ty: kind @ Ty::Name(_), .. }, Field { ty: Ty::Sort(phrase), .. }] = &constructor.fields[..] else {
            return false;
        };
        let mut variables = model.sorts[*phrase].variants().iter().filter(|it| matches!(it.form, Form::Variable));
        variables.any(|variable| variable.fields.first().is_some_and(|field| field.ty == *kind))
    };
    if items.iter().any(|item| matches!(item.kind, ItemKind::Definitions { .. })) {
        errors.at(name.span(), "a language has `definitions` or `abbreviations`, but not both");
    } else if !model.sorts[sort].variants().iter().all(can_replace) {
        let wanted = "two fields: a name, and a phrase of a sort that has such names as variables";
        errors.at(name.span(), format!("every constructor of `{name}` must have {wanted}"));
    }
    Some(sort)
}
