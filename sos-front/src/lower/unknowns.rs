//! Making unknowns, and what polymorphism needs of them.

use super::Lowerer;
use crate::ast::Expr;
use crate::typed::steps::{Kind, Place};
use crate::typed::{Origin, Ty};

impl Lowerer<'_> {
    pub(super) fn may_make_unknown(&self, ty: &Ty) -> bool {
        self.has_unknowns(ty) && !self.judgment.is_function && self.rule.blocks == 0
    }

    pub(super) fn new_unknown(&mut self, ty: &Ty) -> Place {
        let bindings = self.bindings();
        let pair = self.run(Kind::NewUnknown, vec![bindings], Ty::Tuple(vec![ty.clone(), Ty::Bindings]));
        let pair = self.open(pair, 0);
        self.rule.bindings = Some(pair[1]);
        pair[0]
    }

    /// The operands, resolved if the operation looks inside them and does not unify.
    pub(super) fn inspected(&mut self, kind: &Kind, operands: Vec<Place>) -> Vec<Place> {
        let has_open_keys = |place: &Place| match self.places.ty(*place) {
            Ty::Set(key) | Ty::Bag(key) | Ty::Map(key, _) | Ty::Total(key, _) => self.model.holds_unknowns(key),
            _ => false,
        };
        let inspects = match kind {
            Kind::Free | Kind::Fresh | Kind::Substitute(_) | Kind::Collect | Kind::DecideMember => true,
            Kind::Apart | Kind::Rebind(_) | Kind::Show => true,
            Kind::Lookup | Kind::Method(..) | Kind::Length | Kind::Elements => {
                operands.first().is_some_and(has_open_keys)
            }
            _ => false,
        };
        if inspects { operands.into_iter().map(|operand| self.resolved(operand)).collect() } else { operands }
    }

    /// The value of a function. Its caller never sees what it solved, so no unknown of either may depend on the other.
    pub(super) fn closed(&mut self, value: Place) -> Place {
        let Some((first, last)) = self.rule.first_bindings.zip(self.rule.bindings) else { return value };
        self.run(Kind::Unchanged, vec![first, last], Ty::Tuple(Vec::new()));
        let value = self.resolved(value);
        if self.judgment.origin == Origin::Declared && self.model.holds_unknowns(self.places.ty(value)) {
            self.run(Kind::Ground, vec![value], Ty::Tuple(Vec::new()));
        }
        value
    }

    /// `unknowns(value)`.
    pub(super) fn unknowns(&mut self, value: &Expr, hint: Option<&Ty>) -> Place {
        let place = self.expr(value, None);
        let place = self.resolved(place);
        let sorts: Vec<Ty> = (0..self.model.sorts.len()).map(Ty::Sort).filter(|sort| self.has_unknowns(sort)).collect();
        let sort = match (&sorts[..], hint) {
            (_, Some(Ty::Set(sort))) if sorts.contains(sort) => sort.clone(),
            ([only], _) => only.clone().into(),
            _ => {
                return self.error(
                    value.span,
                    "say which `#[unknowns]` sort is meant, as in `let us: Set<Type> = unknowns(..)`",
                );
            }
        };
        self.run(Kind::Unknowns, vec![place], Ty::Set(sort))
    }

    /// `value.instantiate(unknowns)`.
    pub(super) fn instantiate(&mut self, value: Place, unknowns: &Expr) -> Place {
        let set = self.expr(unknowns, None);
        match self.ty(set) {
            Ty::Set(sort) if self.may_make_unknown(&sort) => {}
            Ty::Error => return set,
            _ => {
                return self.error(
                    unknowns.span,
                    "`instantiate` takes a set of unknowns, in a rule and outside any `if` or comprehension",
                );
            }
        }
        let bindings = self.bindings();
        let pair =
            self.run(Kind::Instantiate, vec![bindings, value, set], Ty::Tuple(vec![self.ty(value), Ty::Bindings]));
        let pair = self.open(pair, 0);
        self.rule.bindings = Some(pair[1]);
        pair[0]
    }
}
