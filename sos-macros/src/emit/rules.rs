//! The static description of judgments and their rules, and the tables that recording reads.

use super::description::{field, notation, ty};
use super::{functions, item, optional};
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::model::Model;
use sos_front::printed::{self, Class, Expr, Premise, Rule};
use sos_front::typed::{self, Origin, TypedForm};
use sos_front::words::text;

pub fn judgment(model: &Model, form: &TypedForm, index: usize) -> TokenStream {
    let (judgment, typed, shown) = (&model.judgments[index], &form.judgments[index], printed::rules(model, index));
    let origin = match judgment.origin {
        Origin::Declared if judgment.is_function => quote!(Equations),
        Origin::Declared | Origin::Property => quote!(Rules),
        _ => quote!(Generated),
    };
    let (own, name, doc, deterministic) =
        (item("J", &[index]), text(&judgment.owner), &judgment.doc, typed.plan.is_deterministic);
    let (inputs, label, outputs) =
        (judgment.inputs.iter().map(field), optional(judgment.label.as_ref().map(ty)), judgment.outputs.iter().map(ty));
    let (notation, code) = (notation(&judgment.notation), functions::native(model, form, index));
    let members = (0..shown.len()).map(|number| item("R", &[index, number]));
    let rules = shown.iter().enumerate().map(|(number, shown)| rule(index, number, shown));
    let recording = typed.is_recorded.then(|| recording(typed, index));
    quote! {
        static #own: __d::Judgment = __d::Judgment {
            name: #name, doc: #doc, language: &LANGUAGE, origin: __d::Origin::#origin, inputs: &[#(#inputs),*],
            label: #label, outputs: &[#(#outputs),*], notation: #notation, rules: &[#(&#members),*],
            deterministic: #deterministic, code: #code,
        };
        #(#rules)*
        #recording
    }
}

fn recording(judgment: &typed::Judgment, index: usize) -> TokenStream {
    let (mode, described) = (item("MODE", &[index]), item("J", &[judgment.original]));
    let (order, width) = (&judgment.order, judgment.results.len());
    let sites = judgment.rules.iter().enumerate().map(|(number, lowered)| {
        let (site, rule) = (item("SITE", &[index, number]), item("R", &[judgment.original, number]));
        let variables = lowered.recorded_variables().map(|(name, slot)| quote!((#name, #slot)));
        let proofs = lowered.proofs.iter().map(|place| *place as u16);
        let messages = lowered.messages.iter().map(|(premise, text)| quote!((#premise, #text)));
        quote! {
            static #site: __rt::Site = __rt::Site {
                rule: &#rule, variables: &[#(#variables),*], proofs: &[#(#proofs),*], messages: &[#(#messages),*],
            };
        }
    });
    quote! {
        static #mode: __rt::Mode = __rt::Mode { judgment: &#described, order: &[#(#order),*], width: #width };
        #(#sites)*
    }
}

fn rule(index: usize, number: usize, rule: &Rule) -> TokenStream {
    let (own, described, Rule { name, doc, .. }) = (item("R", &[index, number]), item("J", &[index]), rule);
    let (premises, conclusion) = (premises(&rule.premises), exprs(&rule.conclusion));
    quote! {
        static #own: __d::Rule = __d::Rule {
            name: #name, doc: #doc, judgment: &#described, premises: #premises, conclusion: #conclusion,
            __non_exhaustive: (),
        };
    }
}

pub fn premises(all: &[Premise]) -> TokenStream {
    let all = all.iter().map(|premise| match premise {
        Premise::Holds(judgment, positions) => variant("Holds", [at("J", &[*judgment]), exprs(positions)]),
        Premise::Reaches(judgment, positions) => variant("Reaches", [at("J", &[*judgment]), exprs(positions)]),
        Premise::Not(denied) => variant("Not", [premises(denied)]),
        Premise::If(condition) => variant("If", [expr(condition)]),
        Premise::Let(pattern, value) => variant("Let", [expr(pattern), expr(value)]),
        Premise::Member(pattern, collection) => variant("Member", [expr(pattern), expr(collection)]),
        Premise::Each(pattern, lists, inner) => variant("Each", [expr(pattern), expr(lists), premises(inner)]),
        Premise::Fresh(name) => quote!(Fresh(#name)),
        Premise::Any(name) => quote!(Any(#name)),
        Premise::AnyName(name) => quote!(AnyName(#name)),
    });
    quote!(&[#(__d::Premise::#all),*])
}

/// A variant of the description with these fields.
fn variant<const N: usize>(name: &str, fields: [TokenStream; N]) -> TokenStream {
    let name = sos_front::ast::ident(name);
    quote!(#name(#(#fields),*))
}

fn at(prefix: &str, indices: &[usize]) -> TokenStream {
    let item = item(prefix, indices);
    quote!(&#item)
}

fn inner(part: &Expr) -> TokenStream {
    let part = expr(part);
    quote!(&#part)
}

fn exprs(parts: &[Expr]) -> TokenStream {
    let parts = parts.iter().map(expr);
    quote!(&[#(#parts),*])
}

fn pairs(pairs: &[(Expr, Expr)]) -> TokenStream {
    let pairs = pairs.iter().map(|(a, b)| [expr(a), expr(b)]).map(|[a, b]| quote!((#a, #b)));
    quote!(&[#(#pairs),*])
}

fn class(class: Class) -> TokenStream {
    let class = match class {
        Class::Subset(subset) => variant("Subset", [at("U", &[subset])]),
        Class::Constructor((sort, index)) => variant("Constructor", [at("C", &[sort, index])]),
    };
    quote!(__d::Class::#class)
}

pub fn written(written: &sos_front::ast::Expr) -> TokenStream {
    expr(&printed::expr(written))
}

fn expr(printed: &Expr) -> TokenStream {
    let described = match printed {
        Expr::Var(name) => quote!(Var(#name)),
        Expr::Wildcard => quote!(Wildcard),
        Expr::Int(digits) => quote!(Int(#digits)),
        Expr::Bool(truth) => quote!(Bool(#truth)),
        Expr::Text(text) => quote!(Text(#text)),
        Expr::Node((sort, index), fields) => variant("Node", [at("C", &[*sort, *index]), exprs(fields)]),
        Expr::Within(pattern, within) => variant("Within", [inner(pattern), class(*within)]),
        Expr::Outside(pattern, outside) => variant("Outside", [inner(pattern), class(*outside)]),
        Expr::Tuple(parts) => variant("Tuple", [exprs(parts)]),
        Expr::List(parts) => variant("List", [exprs(parts)]),
        Expr::Splice(part) => variant("Splice", [inner(part)]),
        Expr::Option(part) => variant("Option", [optional(part.as_deref().map(inner))]),
        Expr::Set(parts) => variant("Set", [exprs(parts)]),
        Expr::Map(entries) => variant("Map", [pairs(entries)]),
        Expr::Lookup(map, key) => variant("Lookup", [inner(map), inner(key)]),
        Expr::Update(map, entries) => variant("Update", [inner(map), pairs(entries)]),
        Expr::Substitute(phrase, replacements) => variant("Substitute", [inner(phrase), pairs(replacements)]),
        Expr::Plug(context, phrase) => variant("Plug", [inner(context), inner(phrase)]),
        Expr::Apply(function, arguments) => variant("Apply", [at("J", &[*function]), exprs(arguments)]),
        Expr::Call(name, arguments) => variant("Call", [quote!(#name), exprs(arguments)]),
        Expr::Method(receiver, name, arguments) => {
            variant("Method", [inner(receiver), quote!(#name), exprs(arguments)])
        }
        Expr::Unary(operator, part) => variant("Unary", [quote!(#operator), inner(part)]),
        Expr::Binary(left, operator, right) => variant("Binary", [inner(left), quote!(#operator), inner(right)]),
        Expr::If(parts) => variant("If", [exprs(&**parts)]),
        Expr::Comprehension(parts, condition) => {
            variant("Comprehension", [exprs(&**parts), optional(condition.as_deref().map(inner))])
        }
        Expr::Rust(text) => quote!(Rust(#text)),
    };
    quote!(__d::Expr::#described)
}
