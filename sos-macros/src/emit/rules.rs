//! The static description of judgments and their rules, and the tables that recording reads.

use super::description::{field, notation, text, ty};
use super::{functions, item, optional};
use crate::ast::{Call, Expr, ExprKind, Meaning, Premise, PremiseKind, Rule};
use crate::lower::positions;
use crate::model::{Judgment, Model, Origin};
use crate::plan::Plan;
use proc_macro2::TokenStream;
use quote::quote;

pub fn judgment(model: &Model, plans: &[Plan], index: usize) -> TokenStream {
    let judgment = &model.judgments[index];
    let is_shown = matches!(judgment.origin, Origin::Declared | Origin::Entry)
        || !judgment.is_unrecorded && judgment.direction_of.is_none();
    let shown = if is_shown { &judgment.rules[..] } else { &[] };
    let origin = match judgment.origin {
        Origin::Declared if judgment.is_function => quote!(Equations),
        Origin::Declared | Origin::Property => quote!(Rules),
        _ => quote!(Generated),
    };
    let (own, name, doc, deterministic) =
        (item("J", &[index]), text(&judgment.owner), &judgment.doc, plans[index].is_deterministic);
    let (inputs, label, outputs) =
        (judgment.inputs.iter().map(field), optional(judgment.label.as_ref().map(ty)), judgment.outputs.iter().map(ty));
    let (notation, native) = (notation(&judgment.notation), functions::native(model, plans, index));
    let members = (0..shown.len()).map(|number| item("R", &[index, number]));
    let rules = shown.iter().enumerate().map(|(number, written)| rule(model, index, number, written));
    let recording = (!judgment.is_unrecorded).then(|| recording(model, &plans[index], index));
    quote! {
        static #own: __d::Judgment = __d::Judgment {
            name: #name, doc: #doc, language: &LANGUAGE, origin: __d::Origin::#origin, inputs: &[#(#inputs),*],
            label: #label, outputs: &[#(#outputs),*], notation: #notation, rules: &[#(&#members),*],
            deterministic: #deterministic, native: #native,
        };
        #(#rules)*
        #recording
    }
}

fn recording(model: &Model, plan: &Plan, index: usize) -> TokenStream {
    let judgment = &model.judgments[index];
    let (original, order) =
        judgment.direction_of.clone().unwrap_or((index, (0..judgment.positions().count()).collect()));
    let (mode, described, width) = (item("MODE", &[index]), item("J", &[original]), model.results(judgment).len());
    let order = order.into_iter().map(|position| position as u8);
    let sites = plan.lowered.rules.iter().zip(&judgment.rules).enumerate().map(|(number, (lowered, written))| {
        let (site, rule) = (item("SITE", &[index, number]), item("R", &[original, number]));
        let variables = lowered.variables.iter().map(|(name, place)| {
            let slot = if name.starts_with("__") { u16::MAX } else { *place as u16 };
            quote!((#name, #slot))
        });
        let proofs = lowered.proofs.iter().map(|place| *place as u16);
        let messages = written.premises.iter().enumerate().filter_map(|(premise, written)| written.message.as_ref().map(|text| quote!((#premise, #text))));
        quote! {
            static #site: __rt::Site = __rt::Site { rule: &#rule, variables: &[#(#variables),*], proofs: &[#(#proofs),*], messages: &[#(#messages),*] };
        }
    });
    quote!(static #mode: __rt::Mode = __rt::Mode { judgment: &#described, order: &[#(#order),*], width: #width }; #(#sites)*)
}

fn rule(model: &Model, index: usize, number: usize, rule: &Rule) -> TokenStream {
    let judgment = &model.judgments[index];
    let name =
        if judgment.is_function { format!("{}_{}", text(&judgment.name), number + 1) } else { rule.title.clone() };
    let (own, doc, described) = (item("R", &[index, number]), &rule.doc, item("J", &[index]));
    let (premises, conclusion) = (premises(model, &rule.premises), statement(judgment, &rule.conclusion));
    quote! {
        static #own: __d::Rule = __d::Rule {
            name: #name, doc: #doc, judgment: &#described, premises: #premises, conclusion: #conclusion,
            __non_exhaustive: (),
        };
    }
}

/// What stands at each position. Outputs written as one whole show as its numbered parts.
pub fn statement(judgment: &Judgment, call: &Call) -> TokenStream {
    let (has_label, outputs) = (judgment.label.is_some(), judgment.outputs.len());
    if let Some(all) = positions(call, has_label, outputs) {
        return exprs(&all);
    }
    let front = positions(&Call { output: None, ..call.clone() }, has_label, 0).unwrap_or_default();
    let (front, parts) = (
        front.iter().map(expr),
        call.output.iter().flat_map(|whole| (0..outputs).map(move |part| format!("{whole}.{part}"))),
    );
    quote!(&[#(#front,)* #(__d::Expr::Rust(#parts)),*])
}

pub fn premises(model: &Model, all: &[Premise]) -> TokenStream {
    let all = all.iter().map(|premise| premise_of(model, premise));
    quote!(&[#(__d::Premise::#all),*])
}

/// A variant of the description with these fields.
fn variant<const N: usize>(name: &str, fields: [TokenStream; N]) -> TokenStream {
    let name = crate::ast::ident(name);
    quote!(#name(#(#fields),*))
}

fn premise_of(model: &Model, premise: &Premise) -> TokenStream {
    match &premise.kind {
        PremiseKind::Call(call) => {
            let index = model.judgment(&call.name).unwrap_or_default();
            let fields = [at("J", &[index]), statement(&model.judgments[index], call)];
            variant(if call.is_repeated { "Reaches" } else { "Holds" }, fields)
        }
        PremiseKind::Not(denied) => variant("Not", [premises(model, denied)]),
        PremiseKind::If(condition) => variant("If", [expr(condition)]),
        PremiseKind::Let(pattern, value) => variant("Let", [expr(pattern), expr(value)]),
        PremiseKind::Member(pattern, collection) => variant("Member", [expr(pattern), expr(collection)]),
        PremiseKind::Each(pattern, lists, inner) => {
            variant("Each", [expr(pattern), expr(lists), premises(model, inner)])
        }
        PremiseKind::Fresh { name, .. } => variant("Fresh", [string(&text(name))]),
        PremiseKind::Any(name) => variant("Any", [string(&text(name))]),
    }
}

fn at(prefix: &str, indices: &[usize]) -> TokenStream {
    let item = item(prefix, indices);
    quote!(&#item)
}

fn string(text: &str) -> TokenStream {
    quote!(#text)
}

fn inner(part: &Expr) -> TokenStream {
    let part = expr(part);
    quote!(&#part)
}

fn exprs<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> TokenStream {
    let parts = parts.into_iter().map(expr);
    quote!(&[#(#parts),*])
}

fn pairs<'a>(pairs: impl IntoIterator<Item = (&'a Expr, &'a Expr)>) -> TokenStream {
    let pairs = pairs.into_iter().map(|(a, b)| [expr(a), expr(b)]).map(|[a, b]| quote!((#a, #b)));
    quote!(&[#(#pairs),*])
}

pub fn expr(written: &Expr) -> TokenStream {
    use ExprKind::*;
    let (parts, meaning) = (written.parts(), written.meaning.get());
    let class = match meaning {
        Meaning::Subset(subset) => variant("Subset", [at("U", &[subset])]),
        Meaning::Constructor(sort, index) => variant("Constructor", [at("C", &[sort, index])]),
        _ => TokenStream::new(),
    };
    let described = match (&written.kind, meaning) {
        (Sought(part), _) | (Within { pattern: part, .. }, Meaning::AsWritten) | (Unary("&", part), _) => {
            return expr(part);
        }
        (Within { pattern, is_outside, .. }, _) => {
            variant(if *is_outside { "Outside" } else { "Within" }, [inner(pattern), quote!(__d::Class::#class)])
        }
        (_, Meaning::Subset(_)) => quote!(Within(&__d::Expr::Wildcard, __d::Class::#class)),
        (_, Meaning::Constructor(sort, index)) => variant("Node", [at("C", &[sort, index]), exprs(parts)]),
        (_, Meaning::Function(function)) => variant("Apply", [at("J", &[function]), exprs(parts)]),
        (_, Meaning::Plug) => variant("Plug", [inner(parts[0]), inner(parts[1])]),
        (_, Meaning::Substitution) => variant(
            "Substitute",
            [inner(parts[0]), pairs(parts[1..].iter().map(|pair| (pair.parts()[0], pair.parts()[1])))],
        ),
        (Word(name), _) if name == "None" => quote!(Option(__None)),
        (Word(name), _) => variant("Var", [string(&text(name))]),
        (Apply(path, _), _) if path.last() == "Some" => {
            variant("Option", [optional(parts.first().map(|part| inner(part)))])
        }
        (Apply(path, Some(_)), _) => variant("Call", [string(&text(path.last())), exprs(parts)]),
        (Wildcard, _) => quote!(Wildcard),
        (Int(digits), _) => quote!(Int(#digits)),
        (Bool(truth), _) => quote!(Bool(#truth)),
        (Text(text), _) => quote!(Text(#text)),
        (Also(name, pattern), _) => variant("Binary", [inner(&Expr::word(name)), string("@"), inner(pattern)]),
        (Tuple(_), _) => variant("Tuple", [exprs(parts)]),
        (List(_), _) => variant("List", [exprs(parts)]),
        (Splice(part), _) => variant("Splice", [inner(part)]),
        (Set(_), _) => variant("Set", [exprs(parts)]),
        (Map(entries), _) => variant("Map", [pairs(entries.iter().map(|(key, value)| (key, value)))]),
        (Index(..), _) => variant("Lookup", [inner(parts[0]), inner(parts[1])]),
        (Update(base, entries), _) => {
            variant("Update", [inner(base), pairs(entries.iter().map(|(key, value)| (key, value)))])
        }
        (Method { receiver, name, arguments: Some(arguments), .. }, _) => {
            variant("Method", [inner(receiver), string(name), exprs(arguments)])
        }
        (Unary(operator, part), _) => variant("Unary", [string(operator), inner(part)]),
        (Binary(left, operator, right), _) => variant("Binary", [inner(left), string(operator), inner(right)]),
        (If(_), _) => variant("If", [exprs(parts)]),
        (Comprehension(parts, condition), _) => {
            variant("Comprehension", [exprs(&**parts), optional(condition.as_deref().map(inner))])
        }
        (Apply(_, None) | Method { .. } | Rust(_), _) => variant("Rust", [string(&written.to_string())]),
    };
    quote!(__d::Expr::#described)
}
