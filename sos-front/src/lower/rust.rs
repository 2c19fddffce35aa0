//! Plain Rust inside rules. Only rustc checks it, so the interpreter refuses it.

use super::Lowerer;
use super::collections::methods_of;
use crate::ast::{Expr, ExprKind, Path, words_in};
use crate::errors::suggestion;
use crate::model::Target;
use crate::typed::Ty;
use crate::typed::steps::{Kind, Passing, Place};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

fn result_type(hint: Option<&Ty>) -> Ty {
    hint.cloned().unwrap_or(Ty::Opaque)
}

impl Lowerer<'_> {
    /// Code that sees the metavariables it mentions, and the `given` places under their names.
    pub(super) fn rust_code(
        &mut self,
        code: TokenStream,
        mut given: Vec<(TokenStream, Place)>,
        hint: Option<&Ty>,
    ) -> Place {
        if self.model.target == Target::Interpreter {
            let span = code.clone().into_iter().next().map(|first| first.span());
            return self.refuse(span.unwrap_or(self.judgment.name.span()), "this is Rust code".to_owned());
        }
        let mut words = Vec::new();
        words_in(&code, &mut words);
        for (index, word) in words.iter().enumerate() {
            if let Some(place) = self.variable(word).filter(|_| !words[..index].contains(word)) {
                given.push((quote!(#word), place));
            }
        }
        let operands = given.iter().map(|(_, place)| self.resolved(*place)).collect();
        let names = given.into_iter().map(|(name, _)| self.model.keep(name)).collect();
        self.run(Kind::RustCode(self.model.keep(code), names), operands, result_type(hint))
    }

    fn refuse(&mut self, span: Span, what: String) -> Place {
        self.errors.needs_rust(span, what);
        self.mistake()
    }

    fn unknown_function(&mut self, path: &Path) -> Place {
        let functions = self.model.declared().filter(|(_, judgment)| judgment.is_function);
        let known = functions.map(|(_, function)| function.name.to_string()).chain(["free".into(), "unknowns".into()]);
        let (name, written) = (path.last(), path.tokens.to_string().replace(' ', ""));
        match suggestion(name, known) {
            hint if hint.is_empty() => self.refuse(name.span(), format!("unknown function `{written}`")),
            hint => self.error(name.span(), format!("unknown function `{written}`{hint}")),
        }
    }

    /// `rest` is a chain of methods, from its first dot.
    fn unknown_method(&mut self, receiver: Place, rest: TokenStream, chain: &Expr) -> Place {
        let (Some(name), receiver) = (rest.into_iter().nth(1), self.ty(receiver)) else {
            return self.refuse(chain.span, "this is Rust code".to_owned());
        };
        let message = format!("rules know no `.{name}` of `{}` that takes these arguments", self.model.show(&receiver));
        let hint = match &name {
            TokenTree::Ident(name) => suggestion(name, methods_of(&receiver)),
            _ => String::new(),
        };
        if hint.is_empty() { self.refuse(name.span(), message) } else { self.error(name.span(), message + &hint) }
    }

    pub(super) fn rust_operator(&mut self, left: Place, operator: &str, right: Place, hint: Option<&Ty>) -> Place {
        let operator: TokenStream = operator.parse().unwrap_or_default();
        self.rust_code(quote!(__left #operator __right), vec![(quote!(__left), left), (quote!(__right), right)], hint)
    }

    pub(super) fn rust_call(&mut self, path: &Path, arguments: &[Expr], hint: Option<&Ty>) -> Place {
        if self.model.target == Target::Interpreter {
            return self.unknown_function(path);
        }
        let lower = |argument: &Expr| {
            let place = match &argument.kind {
                ExprKind::Text(text) => self.rust_code(quote!(#text), Vec::new(), None),
                _ => self.expr(argument, None),
            };
            let passing = match &argument.kind {
                ExprKind::Int(digits) => Passing::Literal(digits.parse().unwrap_or(i128::MAX)),
                ExprKind::Unary("&", _) => Passing::Reference,
                ExprKind::Text(_) | ExprKind::Rust(_) => Passing::Value,
                _ => Passing::AsWanted,
            };
            (self.resolved(place), passing)
        };
        let (operands, passing) = arguments.iter().map(lower).unzip();
        self.run(Kind::RustCall(self.model.keep(path.tokens.clone()), passing), operands, result_type(hint))
    }

    /// From the first method that rules do not know, the rest of a chain is one piece of Rust.
    pub(super) fn method_chain(&mut self, chain: &Expr, hint: Option<&Ty>) -> Place {
        match self.known_part(chain) {
            (place, rest) if rest.is_empty() || self.ty(place) == Ty::Error => place,
            (place, rest) if self.model.target == Target::Interpreter => self.unknown_method(place, rest, chain),
            (place, rest) => {
                let receiver = quote::quote_spanned!(chain.span=> __receiver);
                self.rust_code(quote!(#receiver #rest), vec![(receiver, place)], hint)
            }
        }
    }

    fn known_part(&mut self, chain: &Expr) -> (Place, TokenStream) {
        let ExprKind::Method { receiver, name, arguments, suffix } = &chain.kind else {
            return (self.expr(chain, None), TokenStream::new());
        };
        let (place, rest) = self.known_part(receiver);
        let known = match (arguments, name.parse::<usize>(), self.ty(place)) {
            _ if !rest.is_empty() => None,
            (Some(arguments), ..) => self.known_method(place, name, arguments),
            (None, Ok(field), Ty::Tuple(_)) => self.open(place, 0).get(field).copied(),
            _ => None,
        };
        known.map_or((place, quote!(#rest #suffix)), |place| (place, TokenStream::new()))
    }
}
