//! What users call, and its documentation.

use super::{item, phrase, rust_type};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sos_front::model::{Constructor, Field, Form, Judgment, Model, Sort};
use sos_front::typed::Ty;
use sos_front::words::snake_case;
use syn::ext::IdentExt;

pub fn all(model: &Model) -> TokenStream {
    let kinds = model.name_kinds.iter().zip(0u8..).map(|(kind, index)| {
        let (name, doc) = (&kind.name, if kind.doc.is_empty() { "A kind of name." } else { &kind.doc });
        quote!(#[doc = #doc] pub type #name = __sos::Name<#index>;)
    });
    let aliases = model.aliases.iter().map(|alias| {
        let ty = rust_type(model, &alias.ty);
        let (name, doc) = (&alias.name, &alias.doc);
        quote!(#[doc = #doc] pub type #name = #ty;)
    });
    let constructors = (0..model.sorts.len()).map(|sort| constructors(model, sort));
    let goals = model.declared().map(|(index, judgment)| goal(model, index, judgment));
    let semantics = model.semantics.iter().enumerate().map(|(index, semantics)| {
        let (name, doc, description) = (&semantics.name, &semantics.doc, item("M", &[index]));
        let (parameters, values) = parameters(model, &semantics.parameters);
        let (program, store) = (&values[0], &values[1..]);
        quote! {
            #[doc = #doc]
            pub fn #name<'a>(#parameters) -> __sos::Execution<'a> { #description.start(&__sos::Program::new(#program))#(.store(#store))* }
        }
    });
    let semantics = (!model.semantics.is_empty()).then(|| {
        quote! {
            /// The ways to run a program.
            pub mod semantics { use super::*; #(#semantics)* }
        }
    });
    quote!(#(#kinds)* #(#aliases)* #(#constructors)* #(#goals)* #semantics)
}

/// Parameters that take whatever converts, and the converted values.
fn parameters(model: &Model, fields: &[Field]) -> (TokenStream, Vec<TokenStream>) {
    let parameter = |field: &Field| {
        let (name, ty) = (&field.name, rust_type(model, &field.ty));
        match field.ty {
            Ty::Bool | Ty::Option(_) | Ty::Tuple(_) | Ty::Rust(_) => (quote!(#name: #ty,), quote!(#name)),
            _ => (quote!(#name: impl ::core::convert::Into<#ty>,), quote!(::core::convert::Into::<#ty>::into(#name))),
        }
    };
    fields.iter().map(parameter).unzip()
}

fn constructors(model: &Model, sort: usize) -> TokenStream {
    let (name, ty) = (&model.sorts[sort].name, rust_type(model, &Ty::Sort(sort)));
    let mut taken: Vec<String> = ["clone", "default"].map(String::from).into();
    let functions = model.sorts[sort].variants().iter().enumerate().map(|(index, constructor)| {
        let mut function = snake_case(&constructor.name.unraw().to_string());
        while syn::parse_str::<Ident>(&function).is_err() && !function.ends_with("__")
            || function == "gen"
            || taken.contains(&function)
        {
            function.push('_');
        }
        taken.push(function.clone());
        let (parameters, values) = parameters(model, &constructor.fields);
        let (function, doc, built) =
            (format_ident!("{function}"), constructor_doc(constructor), phrase(model, sort, index, &values));
        quote!(#[doc = #doc] #[inline] pub fn #function(#parameters) -> #ty { #built })
    });
    quote!(impl #name { #(#functions)* })
}

fn goal(model: &Model, index: usize, judgment: &Judgment) -> TokenStream {
    let (name, description, doc) = (&judgment.name, item("J", &[index]), judgment_doc(judgment));
    let (parameters, values) = parameters(model, &judgment.inputs);
    let output = rust_type(model, &Ty::bundle(judgment.label.iter().chain(&judgment.outputs).cloned().collect()));
    quote! {
        #[doc = #doc]
        pub fn #name(#parameters) -> __sos::Goal<#output> {
            __sos::Goal::new(&#description, ::std::vec![#(__sos::Value::new(#values)),*])
        }
    }
}

pub fn constructor_doc(constructor: &Constructor) -> String {
    let notation = constructor.notations.first().map_or(String::new(), |notation| format!("`` {} ``", notation.source));
    format!("{}\n\n{notation}", constructor.doc).trim().to_owned()
}

fn judgment_doc(judgment: &Judgment) -> String {
    let rule = |rule: &sos_front::ast::Rule| {
        let comment: String = rule.doc.lines().map(|line| format!("// {line}\n")).collect();
        comment + &if judgment.is_function { rule.as_equation() } else { rule.as_inference() + "\n" }
    };
    let rules: Vec<String> = judgment.rules.iter().map(rule).collect();
    format!("{}\n\n`` {} ``\n\n````text\n{}\n````", judgment.doc, judgment.notation.source, rules.join("\n").trim_end())
        .trim_start()
        .to_owned()
}

fn grammar(sort: &Sort) -> String {
    let alternative = |constructor: &Constructor| match (&constructor.form, constructor.notations.first()) {
        (Form::Frame { .. }, _) => constructor.doc.trim_matches('`').to_owned(),
        (Form::Hole, _) => "[]".to_owned(),
        (_, Some(notation)) => format!("{:12} {}", constructor.name.to_string(), notation.source),
        (_, None) => constructor.name.to_string(),
    };
    let separator = format!("\n{:1$}| ", "", sort.name.to_string().chars().count() + 3);
    format!("{} ::= {}\n", sort.name, sort.constructors.iter().map(alternative).collect::<Vec<_>>().join(&separator))
}

pub fn module_doc(doc: &str, model: &Model) -> String {
    let subsets = model.subsets.iter().map(|subset| {
        let alternatives: Vec<String> = subset.alternatives.iter().map(ToString::to_string).collect();
        format!("{} ::= {}\n", subset.name, alternatives.join(" | "))
    });
    let grammar: Vec<String> = model.sorts.iter().map(grammar).chain(subsets).collect();
    let judgments =
        model.declared().map(|(_, judgment)| format!("\n\n## `{}`\n\n{}", judgment.name, judgment_doc(judgment)));
    format!("{doc}\n\n# Grammar\n\n````text\n{}````\n\n# Rules{}", grammar.join("\n"), judgments.collect::<String>())
}
