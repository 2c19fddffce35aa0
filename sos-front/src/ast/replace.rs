//! Putting an expression for a metavariable.

use super::{Call, Expr, ExprKind};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};

impl Expr {
    fn parts_mut(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        fn pairs(pairs: &mut [(Expr, Expr)]) -> impl Iterator<Item = &mut Expr> {
            pairs.iter_mut().flat_map(|(a, b)| [a, b])
        }
        match &mut self.kind {
            Word(_) | Wildcard | Int(_) | Bool(_) | Text(_) | Rust(_) => Vec::new(),
            Apply(_, arguments) => arguments.iter_mut().flatten().collect(),
            Within { pattern: part, .. } | Also(_, part) | Sought(part) | Splice(part) | Unary(_, part) => vec![part],
            Tuple(parts) | List(parts) | Set(parts) => parts.iter_mut().collect(),
            Map(entries) => pairs(entries).collect(),
            Index(base, parts) => [&mut **base].into_iter().chain(parts).collect(),
            Update(base, entries) => [&mut **base].into_iter().chain(pairs(entries)).collect(),
            Method { receiver, arguments, .. } => {
                [&mut **receiver].into_iter().chain(arguments.iter_mut().flatten()).collect()
            }
            Binary(left, _, right) => vec![left, right],
            If(parts) => parts.iter_mut().collect(),
            Comprehension(parts, condition) => parts.iter_mut().chain(condition.as_deref_mut()).collect(),
        }
    }

    /// In plain Rust, only a metavariable is put for another.
    pub fn replace(&mut self, old: &Ident, new: &Expr) {
        match (&mut self.kind, new.as_word()) {
            (ExprKind::Word(word), Some(new)) if word == old => *word = placed_like(new, word),
            (ExprKind::Word(word), None) if word == old => return *self = new.clone(),
            (ExprKind::Rust(tokens) | ExprKind::Method { suffix: tokens, .. }, Some(new)) => {
                *tokens = renamed(tokens.clone(), old, new);
            }
            _ => {}
        }
        self.parts_mut().into_iter().for_each(|part| part.replace(old, new));
    }
}

impl Call {
    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.inputs.iter_mut().chain(&mut self.label).chain(&mut self.output)
    }
}

/// The name, where another identifier stands in the text.
pub fn placed_like(name: &Ident, other: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(other.span());
    name
}

fn renamed(tokens: TokenStream, old: &Ident, new: &Ident) -> TokenStream {
    let mut follows_dot = false;
    let rename = |token: TokenTree| {
        let is_dot = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '.');
        let is_member = std::mem::replace(&mut follows_dot, is_dot);
        match token {
            TokenTree::Ident(word) if word == *old && !is_member => placed_like(new, &word).into(),
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), renamed(group.stream(), old, new));
                copy.set_span(group.span());
                copy.into()
            }
            other => other,
        }
    };
    tokens.into_iter().map(rename).collect()
}
