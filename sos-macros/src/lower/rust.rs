//! Plain Rust inside rules. Only rustc checks it.

use super::Lowerer;
use super::ir::{Kind, Passing, Place};
use crate::ast::{Expr, ExprKind, Path, words_in};
use crate::model::{Tokens, Ty};
use proc_macro2::TokenStream;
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
        let mut words = Vec::new();
        words_in(&code, &mut words);
        for (index, word) in words.iter().enumerate() {
            if let Some(place) = self.variable(word).filter(|_| !words[..index].contains(word)) {
                given.push((quote!(#word), place));
            }
        }
        let operands = given.iter().map(|(_, place)| self.resolved(*place)).collect();
        let names = given.into_iter().map(|(name, _)| Tokens(name)).collect();
        self.run(Kind::RustCode(Tokens(code), names), operands, result_type(hint))
    }

    pub(super) fn rust_operator(&mut self, left: Place, operator: &str, right: Place, hint: Option<&Ty>) -> Place {
        let operator: TokenStream = operator.parse().unwrap_or_default();
        self.rust_code(quote!(__left #operator __right), vec![(quote!(__left), left), (quote!(__right), right)], hint)
    }

    pub(super) fn rust_call(&mut self, path: &Path, arguments: &[Expr], hint: Option<&Ty>) -> Place {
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
        self.run(Kind::RustCall(Tokens(path.tokens.clone()), passing), operands, result_type(hint))
    }

    /// From the first method that rules do not know, the rest of a chain is one piece of Rust.
    pub(super) fn method_chain(&mut self, chain: &Expr, hint: Option<&Ty>) -> Place {
        match self.known_part(chain) {
            (place, rest) if rest.is_empty() || self.ty(place) == Ty::Error => place,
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
