//! From the model and the typed form to Rust. Generated items start with `__`, and name the runtime as `__sos`.

mod api;
mod body;
mod description;
mod fronts;
mod functions;
mod in_place;
mod laws;
mod operations;
mod properties;
mod rules;
mod scope;
mod sorts;
mod state;
mod steps;

use crate::invocation::Invocation;
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use sos_front::ast::Layer;
use sos_front::model::Model;
use sos_front::typed::Ty;
use sos_front::typed::TypedForm;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

pub fn module(invocation: &Invocation, model: &Model, form: &TypedForm) -> TokenStream {
    if invocation.has_files {
        model.change_rust_code(apart_from_generated_variables);
    }
    let (own, runtime) = (invocation.own(), &invocation.runtime);
    let (visibility, name, doc) = (&own.visibility, &own.name, api::module_doc(&own.attributes.doc, model));
    let (scope, definition) = (scope(invocation), definition(invocation));
    let prelude = ["Binding", "Int", "List", "Map", "Set", "Term", "Total"].map(sos_front::ast::ident);
    let is_free = |name: &&Ident| model.sort(name).is_none() && model.aliases.iter().all(|alias| alias.name != **name);
    let prelude = prelude.iter().filter(is_free);
    let plan = own.attributes.has("show_plan").then(|| sos_front::dump(model, form)).into_iter();
    let parts =
        [sorts::all(model), functions::all(model, form), api::all(model), description::all(invocation, model, form)];
    let (rust, tests) = (&model.rust, properties::tests(own, model));
    quote! {
        #[doc = #doc]
        #[allow(warnings, missing_docs, unused, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]
        #visibility mod #name {
            use #runtime as __sos;
            use self::__sos::{__private as __rt, description as __d, #(#prelude),*};
            use ::core::option::Option::{self as __Option, None as __None, Some as __Some};
            #scope
            #definition
            #tests
            #(#rust)*
            #(#parts)*
            #(
                /// How each judgment runs.
                pub const PLAN: &str = #plan;
            )*
        }
    }
}

/// What Rust code in rules can name: the items around this language, and around those it extends.
fn scope(invocation: &Invocation) -> TokenStream {
    let base = invocation.base().into_iter().map(|base| match base.segments[0].ident.to_string().as_str() {
        "super" => quote!(super::super::#base),
        "self" => {
            let rest = base.segments.iter().skip(1);
            quote!(super::super::#(#rest)::*)
        }
        _ => quote!(#base),
    });
    quote! {
        #[doc(hidden)]
        pub mod __scope {
            pub use super::super::*;
            #(pub use #base::__scope::*;)*
        }
        use self::__scope::*;
    }
}

/// The macro that hands this language's text to an extension.
fn definition(invocation: &Invocation) -> TokenStream {
    let layers = invocation.layers.iter().map(|layer| with_hygienic_crate(layer.whole.clone()));
    let rules = quote! {
        ([$($runtime:tt)*] $extension:tt) => {
            $($runtime)*::__private::language! { [$($runtime)*] #({ #layers })* $extension }
        };
    };
    exported_macro(invocation.own(), "__definition", rules)
}

/// A macro in the language's module, which can be reached wherever the module can.
fn exported_macro(own: &Layer, alias: &str, rules: TokenStream) -> TokenStream {
    static EXPANSIONS: AtomicUsize = AtomicUsize::new(0);
    // An exported macro lives at the root of its crate, where its name must be the only one.
    let mut hasher = std::hash::DefaultHasher::new();
    (own.whole.to_string(), EXPANSIONS.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    let (name, export, visibility) = match own.visibility {
        syn::Visibility::Public(_) => {
            (format_ident!("__sos_{:x}", hasher.finish()), quote!(#[macro_export]), quote!(pub))
        }
        _ => (format_ident!("{alias}_rules"), quote!(), quote!(pub(crate))),
    };
    let alias = sos_front::ast::ident(alias);
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #name { #rules }
        #[doc(hidden)]
        #visibility use #name as #alias;
    }
}

/// Turns `crate::` into `$crate::`, so that it still means this crate in an extension elsewhere.
fn with_hygienic_crate(tokens: TokenStream) -> TokenStream {
    let (mut tokens, mut result) = (tokens.into_iter().peekable(), TokenStream::new());
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Ident(word) if word == "crate" && matches!(tokens.peek(), Some(TokenTree::Punct(_))) => {
                result.extend([Punct::new('$', Spacing::Alone).into(), token]);
            }
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), with_hygienic_crate(group.stream()));
                copy.set_span(group.span());
                result.extend([TokenTree::from(copy)]);
            }
            _ => result.extend([token]),
        }
    }
    result
}

/// Tokens from a file have the hygiene of generated ones, so a variable such as `result` would hide a user's function.
fn apart_from_generated_variables(tokens: TokenStream) -> TokenStream {
    let apart = |mut token: TokenTree| {
        let span = token.span().resolved_at(Span::mixed_site());
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), apart_from_generated_variables(group.stream())).into();
        }
        if !matches!(&token, TokenTree::Ident(word) if word == "$crate") {
            token.set_span(span);
        }
        token
    };
    tokens.into_iter().map(apart).collect()
}

/// The name of a generated item.
fn item(prefix: &str, indices: &[usize]) -> Ident {
    format_ident!("__{prefix}{}", indices.iter().map(usize::to_string).collect::<Vec<_>>().join("_"))
}

fn rust_type(model: &Model, ty: &Ty) -> TokenStream {
    let parts = ty.parts().into_iter().map(|part| rust_type(model, part));
    match ty {
        Ty::Int => quote!(__sos::Int),
        Ty::Bool => quote!(bool),
        Ty::Text => quote!(::std::string::String),
        Ty::Name(kind) => {
            let name = &model.name_kinds[usize::from(*kind)].name;
            quote!(#name)
        }
        Ty::Sort(sort) => {
            let name = &model.sorts[*sort].name;
            if model.sorts[*sort].is_recursive { quote!(__sos::Term<#name>) } else { quote!(#name) }
        }
        Ty::List(_) => quote!(__sos::List<#(#parts),*>),
        Ty::Set(_) => quote!(__sos::Set<#(#parts),*>),
        Ty::Bag(_) => quote!(__sos::Bag<#(#parts),*>),
        Ty::Option(_) => quote!(__Option<#(#parts),*>),
        Ty::Map(..) => quote!(__sos::Map<#(#parts),*>),
        Ty::Total(..) => quote!(__sos::Total<#(#parts),*>),
        Ty::Tuple(_) => quote!((#(#parts,)*)),
        Ty::Rust(_) if model.lacks_items => quote!(()),
        Ty::Rust(code) => model.tokens(code),
        Ty::Erased => quote!(__sos::Value),
        Ty::Bindings => quote!(__rt::Bindings),
        Ty::Opaque => quote!(_),
        Ty::Error => quote!(()),
    }
}

/// A variant with these fields, as an expression or a pattern of the enum.
fn variant(model: &Model, sort: usize, variant: usize, fields: &[impl quote::ToTokens]) -> TokenStream {
    let (name, variant) = (&model.sorts[sort].name, &model.sorts[sort].constructors[variant].name);
    if fields.is_empty() { quote!(#name::#variant) } else { quote!(#name::#variant(#(#fields),*)) }
}

/// A variant with these fields, held as its sort is.
fn phrase(model: &Model, sort: usize, index: usize, fields: &[impl quote::ToTokens]) -> TokenStream {
    let variant = variant(model, sort, index, fields);
    if model.sorts[sort].is_recursive { quote!(__sos::Term::new(#variant)) } else { variant }
}

fn numbered(prefix: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|index| format_ident!("{prefix}{index}")).collect()
}

fn optional(tokens: Option<impl quote::ToTokens>) -> TokenStream {
    tokens.map_or(quote!(__None), |tokens| quote!(__Some(#tokens)))
}
