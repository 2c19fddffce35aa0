//! Where congruence is not assumed, though a language declares laws: the fields whose form a rule is seen to look at.

use crate::equiv::trusted::terms::{Term, Terms, holds_meta};
use crate::generate::{parts_within, types_within};
use crate::inspection::{Extent, Look, looks};
use sos_core::description::{Class, Constructor, Expr, Laws, Observation, Sort, Type};
use sos_core::{Int, Value, View};

/// The looks of a language at phrases that its laws can change.
#[derive(Debug)]
pub(crate) struct Congruence {
    laws: &'static Laws,
    /// They also tell the search for a counterexample where to aim.
    pub(crate) all: Vec<Look>,
    /// Without laws nothing is assumed, and so no look is in the way.
    has_laws: bool,
}

/// The sorts of the phrases that a step of a proof can replace.
fn changeable(laws: &Laws) -> Vec<Type> {
    let players = laws.players.iter().map(|player| player.constructor.sort);
    let processes = laws.semantics.language.program.filter(|_| laws.observation == Observation::Bisimilarity);
    laws.equations.iter().map(|law| law.sort).chain(players).map(Type::Sort).chain(processes).collect()
}

impl Congruence {
    pub(crate) fn new(laws: &'static Laws) -> Congruence {
        let changeable = changeable(laws);
        let (mut all, has_laws) = (looks(laws), laws.semantics.language.laws.is_some());
        all.retain(|look| !has_laws || changeable.iter().any(|ty| look.reaches(*ty)));
        Congruence { laws, all, has_laws }
    }

    fn obstacles(&self) -> impl Iterator<Item = &Look> {
        self.all.iter().filter(|_| self.has_laws)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.obstacles().next().is_none()
    }

    fn is_declared(&self, look: &Look) -> bool {
        self.laws.exceptions.contains(&(look.constructor, look.field))
    }

    fn at(&self, constructor: Option<&'static Constructor>, field: usize) -> impl Iterator<Item = &Look> {
        self.obstacles().filter(move |look| Some(look.constructor) == constructor && look.field == field)
    }

    /// Whether some rule looks at the form of this child of a node.
    pub(crate) fn is_inspected(&self, constructor: Option<&'static Constructor>, field: usize) -> bool {
        self.at(constructor, field).next().is_some()
    }

    /// A look at a field that holds the hole of a context.
    pub(crate) fn around_hole(&self, context: &Value) -> Option<&Look> {
        parts_within(context).find_map(|part| {
            let View::Node(constructor, fields) = part.view() else { return None };
            self.at(Some(constructor), fields.iter().position(|field| holds_meta(*field))?).next()
        })
    }

    /// A look that can tell `term` from the same with `new` at a place.
    pub(crate) fn obstacle(&self, terms: &Terms, mut term: Term, place: &[usize], new: Term) -> Option<&Look> {
        let old = terms.at(term, place).filter(|_| !self.is_empty())?;
        for (depth, &index) in place.iter().enumerate() {
            let (constructor, child) = (terms.constructor(term), terms.children(term)[index]);
            let below = &place[depth + 1..];
            let is_root = || {
                (0..below.len())
                    .all(|depth| terms.at(child, &below[..depth]).is_some_and(|it| terms.constructor(it).is_none()))
            };
            if let Some(look) = self.at(constructor, index).find(|look| look.tells(terms, [old, new], is_root())) {
                return Some(look);
            }
            term = child;
        }
        None
    }

    /// A look that may tell two whole phrases of a type apart, once a context puts them in its field.
    ///
    /// A look at more than the root stands between any two phrases. So unless the laws admit to it, they are trusted
    /// there as everywhere, and it is for `check` to refute them.
    pub(crate) fn obstacle_in_context(&self, terms: &Terms, ty: Type, pair: [Term; 2]) -> Option<&Look> {
        let counts = |look: &&Look| matches!(look.extent, Extent::Root(_)) || self.is_declared(look);
        let mut looks = self.obstacles().filter(counts).filter(|look| look.reaches(ty));
        looks.find(|look| pair[0] != pair[1] && look.tells(terms, pair, true))
    }
}

impl Look {
    /// Whether it can see a change to a phrase of this type.
    pub(crate) fn reaches(&self, ty: Type) -> bool {
        match self.extent {
            Extent::Whole => types_within(Type::Sort(self.sort)).contains(&ty),
            _ => ty == Type::Sort(self.sort),
        }
    }

    /// Whether it may see one phrase turn into another, at the root of its field or else below.
    fn tells(&self, terms: &Terms, pair: [Term; 2], is_root: bool) -> bool {
        match &self.extent {
            Extent::Whole => true,
            Extent::Spine => pair.iter().any(|&term| may_be_of(terms, term, self.sort)),
            Extent::Root(patterns) => {
                is_root && patterns.iter().any(|pattern| pair.iter().any(|&term| may_match(terms, term, pattern)))
            }
        }
    }
}

fn may_be_of(terms: &Terms, term: Term, sort: &Sort) -> bool {
    terms.constructor(term).is_none_or(|constructor| constructor.sort == sort)
}

fn may_match(terms: &Terms, term: Term, pattern: &Expr) -> bool {
    let Some(found) = terms.constructor(term) else { return true };
    let may_equal = |(field, child): (&Expr, Term)| match (field, terms.leaf::<Int>(child)) {
        (Expr::Int(digits), Some(integer)) => digits.parse::<Int>().is_ok_and(|literal| literal == integer),
        _ => true,
    };
    match pattern {
        Expr::Node(wanted, fields) => found == *wanted && fields.iter().zip(terms.children(term)).all(may_equal),
        Expr::Within(_, Class::Constructor(wanted)) | Expr::Outside(_, Class::Constructor(wanted)) => found == *wanted,
        _ => true,
    }
}
