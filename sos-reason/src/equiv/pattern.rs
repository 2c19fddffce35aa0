//! The sides of laws: matching them with terms, and filling them in.

use super::terms::{Children, Op, Shape, Term, Terms};
use sos_core::__private::guard;
use sos_core::description::{Expr, Form, Role};
use sos_core::{Binding, Int};

/// The most nodes that a computed term may have.
pub(super) const MAX_COMPUTED: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Variable(usize),
    Node(Op, Vec<Pattern>),
    /// A phrase, then each replacement with the name it replaces. It can be filled in but not matched.
    Substitution(Vec<Pattern>),
}

/// What each variable stands for.
pub(super) type Bindings<T = Term> = Vec<Option<T>>;

/// The metavariables of a law, numbered as they are met.
#[derive(Default)]
pub(super) struct Variables(Vec<&'static str>);

impl Variables {
    pub(super) fn named(names: &[&'static str]) -> Variables {
        Variables(names.to_vec())
    }

    pub(super) fn number(&mut self, name: &'static str) -> usize {
        self.0.iter().position(|known| *known == name && name != "_").unwrap_or_else(|| {
            self.0.push(name);
            self.0.len() - 1
        })
    }

    pub(super) fn names(&self) -> &[&'static str] {
        &self.0
    }
}

impl Pattern {
    pub(super) fn new(expr: &Expr, variables: &mut Variables, terms: &mut Terms) -> Option<Pattern> {
        let (shape, parts): (Shape, &[Expr]) = match expr {
            Expr::Var(name) => return Some(Pattern::Variable(variables.number(name))),
            Expr::Wildcard => return Some(Pattern::Variable(variables.number("_"))),
            // The law's computation tests the class.
            Expr::Within(inner, _) | Expr::Outside(inner, _) => return Pattern::new(inner, variables, terms),
            Expr::Int(digits) => return Some(Pattern::Node(terms.leaf_op(digits.parse::<Int>().ok()?), Vec::new())),
            Expr::Bool(truth) => return Some(Pattern::Node(terms.leaf_op(*truth), Vec::new())),
            Expr::Substitute(phrase, pairs) => {
                let parts =
                    [*phrase].into_iter().chain(pairs.iter().flat_map(|(replacement, name)| [replacement, name]));
                return parts
                    .map(|part| Pattern::new(part, variables, terms))
                    .collect::<Option<_>>()
                    .map(Pattern::Substitution);
            }
            Expr::Node(constructor, parts) => (Shape::Node(constructor), parts),
            Expr::Tuple(parts) => (Shape::Tuple, parts),
            Expr::List(parts) => (Shape::List, parts),
            Expr::Option(part) => (Shape::Option, part.map_or(&[][..], std::slice::from_ref)),
            _ => return None,
        };
        let parts = parts.iter().map(|part| Pattern::new(part, variables, terms)).collect::<Option<Vec<_>>>()?;
        if let Shape::Node(constructor) = shape
            && let Form::Derived(meaning) = constructor.form
        {
            let fields: Vec<_> = constructor.fields.iter().map(|field| field.name).collect();
            return Pattern::new(meaning, &mut Variables::named(&fields), terms)?.with_parts(&parts);
        }
        Some(Pattern::Node(terms.op_for(shape), parts))
    }

    fn with_parts(&self, parts: &[Pattern]) -> Option<Pattern> {
        match self {
            Pattern::Variable(number) => parts.get(*number).cloned(),
            Pattern::Node(op, inner) => {
                Some(Pattern::Node(*op, inner.iter().map(|part| part.with_parts(parts)).collect::<Option<_>>()?))
            }
            Pattern::Substitution(_) => None,
        }
    }

    pub(super) fn op(&self) -> Option<Op> {
        if let Pattern::Node(op, _) = self { Some(*op) } else { None }
    }

    pub(super) fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Variable(_) => &[],
            Pattern::Node(_, parts) | Pattern::Substitution(parts) => parts,
        }
    }

    pub(super) fn size(&self) -> usize {
        1 + self.parts().iter().map(Pattern::size).sum::<usize>()
    }

    pub(super) fn can_match(&self) -> bool {
        !matches!(self, Pattern::Substitution(_)) && self.parts().iter().all(Pattern::can_match)
    }

    pub(super) fn place_of(&self, variable: usize) -> Option<Vec<usize>> {
        if *self == Pattern::Variable(variable) {
            return Some(Vec::new());
        }
        let below = |(index, part): (usize, &Pattern)| Some([vec![index], part.place_of(variable)?].concat());
        self.parts().iter().enumerate().find_map(below)
    }

    pub(super) fn matches(&self, terms: &Terms, term: Term, variables: usize) -> Option<Bindings> {
        let mut bindings = vec![None; variables];
        self.bind(terms, term, &mut bindings).then_some(bindings)
    }

    fn bind(&self, terms: &Terms, term: Term, bindings: &mut Bindings) -> bool {
        match self {
            Pattern::Variable(number) => {
                bindings.get_mut(*number).is_some_and(|bound| *bound.get_or_insert(term) == term)
            }
            Pattern::Node(op, parts) if *op == terms.op(term) => {
                let children = terms.children(term);
                parts.len() == children.len()
                    && parts.iter().zip(children).all(|(part, child)| part.bind(terms, child, bindings))
            }
            _ => false,
        }
    }

    pub(super) fn instance(&self, terms: &mut Terms, bindings: &[Option<Term>]) -> Option<Term> {
        let parts: Children = self.parts().iter().map(|part| part.instance(terms, bindings)).collect::<Option<_>>()?;
        match self {
            Pattern::Variable(number) => *bindings.get(*number)?,
            Pattern::Node(op, _) => Some(terms.make(*op, parts)),
            Pattern::Substitution(_) => substitute(terms, parts[0], &parts[1..]),
        }
    }
}

/// `phrase[replacement / name, ..]`, if it is the same whatever each `$name` stands for.
pub(super) fn substitute(terms: &mut Terms, phrase: Term, pairs: &[Term]) -> Option<Term> {
    let mut replacements = Vec::new();
    for pair in pairs.chunks_exact(2) {
        if terms.holds_meta(phrase) || (terms.holds_meta(pair[0]) && !can_insert_anything(terms, phrase, pair[1])) {
            return None;
        }
        replacements.push((terms.name(pair[1])?, terms.export(pair[0])));
    }
    let result =
        terms.export(phrase).checked_substitute(replacements.iter().map(|(name, value)| (*name, value as _)))?;
    terms.import(&result, MAX_COMPUTED)
}

/// Whether `name` occurs only as a variable, and under no binder that could capture part of its replacement.
fn can_insert_anything(terms: &mut Terms, phrase: Term, name: Term) -> bool {
    let Some(text) = terms.name(name) else { return false };
    if !terms.export(phrase).has_free(text) {
        return true;
    }
    let (constructor, children) = (terms.constructor(phrase), terms.children(phrase));
    if constructor.is_some_and(|constructor| matches!(constructor.form, Form::Variable)) {
        return true;
    }
    let binds = constructor.is_some_and(|it| it.fields.iter().any(|field| matches!(field.role, Role::Binds(_))));
    !binds
        && !children.is_empty()
        && guard(|| children.into_iter().all(|child| can_insert_anything(terms, child, name)))
}
