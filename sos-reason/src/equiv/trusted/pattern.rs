//! The sides of laws: matching them with terms, and filling them in.

use super::terms::{Children, Op, Shape, Term, Terms};
use sos_core::__private::guard;
use sos_core::description::{Form, Role};
use sos_core::{Binding, Int};
use sos_load::__private::{Linked, typed};

/// The most nodes that a computed term may have.
pub(crate) const MAX_COMPUTED: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Variable(usize),
    Node(Op, Vec<Pattern>),
    /// A phrase, then each replacement with the name it replaces. It can be filled in but not matched.
    Substitution(Vec<Pattern>),
}

/// What each variable stands for.
pub(crate) type Bindings<T = Term> = Vec<Option<T>>;

impl Pattern {
    pub(crate) fn new(typed: &typed::Pattern, linked: &Linked, terms: &mut Terms) -> Option<Pattern> {
        let (shape, parts) = match typed {
            typed::Pattern::Variable(number) => return Some(Pattern::Variable(*number)),
            typed::Pattern::Int(digits) => {
                return Some(Pattern::Node(terms.leaf_op(digits.parse::<Int>().ok()?), Vec::new()));
            }
            typed::Pattern::Bool(truth) => return Some(Pattern::Node(terms.leaf_op(*truth), Vec::new())),
            typed::Pattern::Node { sort, variant, fields } => {
                (Some(Shape::Node(linked.constructor(*sort, *variant))), fields)
            }
            typed::Pattern::Tuple(parts) => (Some(Shape::Tuple), parts),
            typed::Pattern::List(parts) => (Some(Shape::List), parts),
            typed::Pattern::Option(parts) => (Some(Shape::Option), parts),
            typed::Pattern::Substitution(parts) => (None, parts),
        };
        let parts = parts.iter().map(|part| Pattern::new(part, linked, terms)).collect::<Option<_>>()?;
        Some(match shape {
            Some(shape) => Pattern::Node(terms.op_for(shape), parts),
            None => Pattern::Substitution(parts),
        })
    }

    pub(crate) fn op(&self) -> Option<Op> {
        if let Pattern::Node(op, _) = self { Some(*op) } else { None }
    }

    pub(crate) fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Variable(_) => &[],
            Pattern::Node(_, parts) | Pattern::Substitution(parts) => parts,
        }
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.parts().iter().map(Pattern::size).sum::<usize>()
    }

    pub(crate) fn can_match(&self) -> bool {
        !matches!(self, Pattern::Substitution(_)) && self.parts().iter().all(Pattern::can_match)
    }

    pub(crate) fn place_of(&self, variable: usize) -> Option<Vec<usize>> {
        if *self == Pattern::Variable(variable) {
            return Some(Vec::new());
        }
        let below = |(index, part): (usize, &Pattern)| Some([vec![index], part.place_of(variable)?].concat());
        self.parts().iter().enumerate().find_map(below)
    }

    pub(crate) fn matches(&self, terms: &Terms, term: Term, variables: usize) -> Option<Bindings> {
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

    pub(crate) fn instance(&self, terms: &mut Terms, bindings: &[Option<Term>]) -> Option<Term> {
        let parts: Children = self.parts().iter().map(|part| part.instance(terms, bindings)).collect::<Option<_>>()?;
        match self {
            Pattern::Variable(number) => *bindings.get(*number)?,
            Pattern::Node(op, _) => Some(terms.make(*op, parts)),
            Pattern::Substitution(_) => substitute(terms, parts[0], &parts[1..]),
        }
    }
}

/// `phrase[replacement / name, ..]`, if it is the same whatever each `$name` stands for.
pub(crate) fn substitute(terms: &mut Terms, phrase: Term, pairs: &[Term]) -> Option<Term> {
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
