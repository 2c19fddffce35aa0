//! Premises, and the order they run in.

use super::Lowerer;
use crate::ast::{self, Expr, ExprKind, Premise, PremiseKind};
use crate::typed::steps::{Kind, Place, Why};
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;

impl Lowerer<'_> {
    pub(super) fn premises(&mut self, premises: &[Premise]) {
        let mut waiting: Vec<(usize, &Premise)> = premises.iter().enumerate().collect();
        while !waiting.is_empty() && self.may_go_on() {
            let (index, premise) = waiting.remove(self.next_premise(&waiting));
            (self.rule.premise, self.rule.mismatch) = (Some(index), None);
            self.premise(premise);
            self.settle_postponed(false);
        }
    }

    /// Premises run as written, except that an input waits for its partner, and that in another direction each
    /// waits for what it needs.
    fn next_premise(&self, waiting: &[(usize, &Premise)]) -> usize {
        let first = |test: &dyn Fn(&Premise) -> bool| waiting.iter().position(|(_, premise)| test(premise));
        if self.judgment.direction_of.is_none() {
            return first(&|premise| !self.awaits_partner(premise, waiting)).unwrap_or(0);
        }
        let is_ready = |premise: &Premise| match &premise.kind {
            PremiseKind::Call(call) => call.inputs.iter().all(|input| self.is_known(input)),
            PremiseKind::If(value) | PremiseKind::Let(_, value) | PremiseKind::Member(_, value) => self.is_known(value),
            _ => false,
        };
        let known_positions = |(index, (_, premise)): (usize, &(usize, &Premise))| match &premise.kind {
            PremiseKind::Call(call) => Some((call.exprs().filter(|expr| self.is_known(expr)).count(), index)),
            _ => None,
        };
        let best_known = waiting.iter().enumerate().rev().filter_map(known_positions).max_by_key(|call| call.0);
        first(&is_ready).or(best_known.map(|call| call.1)).unwrap_or(0)
    }

    /// Whether the premise takes an input whose value the label of another premise will give.
    fn awaits_partner(&self, premise: &Premise, waiting: &[(usize, &Premise)]) -> bool {
        let PremiseKind::Call(call) = &premise.kind else { return false };
        let Some(Expr { kind: ExprKind::Word(wanted), .. }) = self.input_field(call) else { return false };
        let gives_it = |other: &ast::Call| {
            let mut words = Vec::new();
            other.label.iter().filter(|_| self.input_field(other).is_none()).for_each(|label| label.words(&mut words));
            words.contains(wanted) && other.inputs.iter().all(|input| self.is_known(input))
        };
        self.is_unbound(wanted)
            && waiting.iter().any(|(_, other)| matches!(&other.kind, PremiseKind::Call(other) if gives_it(other)))
    }

    pub(super) fn premise(&mut self, premise: &Premise) {
        match &premise.kind {
            PremiseKind::Call(call) => self.call(call),
            PremiseKind::Not(denied) => self.negation(denied),
            PremiseKind::If(condition) => {
                let (place, truth) = self.condition(condition);
                self.test(place, [usize::from(truth)]);
            }
            PremiseKind::Let(pattern, value) => {
                let ty = self.type_of_pattern(pattern);
                let is_state = matches!(pattern.meaning.get(), ast::Meaning::State(..));
                let found = if is_state { self.checked(value, &ty) } else { self.expr(value, Some(&ty)) };
                self.rule.mismatch = Some(Why::Mismatch { found, call: None });
                self.pattern(pattern, found);
            }
            PremiseKind::Member(pattern, collection) => self.membership(pattern, collection),
            PremiseKind::Each(_, lists, premises) if lists.is_unit() => self.repeat_premises(premises, lists.span),
            PremiseKind::Assign(name, _) => drop(self.error(name.span(), crate::check::not_threaded(name))),
            PremiseKind::Each(pattern, lists, premises) => self.for_each(pattern, lists, premises),
            PremiseKind::Fresh { name, kind, like } => self.fresh(name, kind.as_ref(), like.as_ref()),
            PremiseKind::Any(name) => {
                if self.rule.offer.is_none() && self.judgment.origin == Origin::Declared {
                    self.error(
                        name.span(),
                        "`any` needs a judgment whose label has an `#[input]` field, to show its value",
                    );
                }
                let ty = self.model.offered(self.judgment).unwrap_or(Ty::Int);
                let mut operands = vec![self.offer(ty.clone())];
                if ty != Ty::Int {
                    operands.extend(&self.rule.inputs);
                }
                let value = self.run(Kind::ChooseInput, operands, ty);
                self.bind_new(name, value);
            }
        }
    }

    fn bind_new(&mut self, name: &Ident, place: Place) {
        if !self.is_unbound(name) && self.judgment.direction_of.is_none() {
            self.error(name.span(), format!("`{name}` must be a new metavariable"));
        }
        self.pattern(&Expr::word(name), place);
    }

    fn membership(&mut self, pattern: &Expr, collection: &Expr) {
        let element = match &collection.kind {
            ExprKind::Binary(_, ".." | "..=", _) if self.is_known(pattern) => {
                let is_within = ExprKind::Binary(pattern.clone().into(), "in", collection.clone().into());
                let (place, truth) = self.condition(&Expr::new(pattern.span, is_within));
                return self.test(place, [usize::from(truth)]);
            }
            ExprKind::Binary(first, operator @ (".." | "..="), last) => {
                let bounds = vec![self.checked(first, &Ty::Int), self.checked(last, &Ty::Int)];
                self.run(Kind::ChooseInteger { is_inclusive: *operator == "..=" }, bounds, Ty::Int)
            }
            _ => {
                let place = self.expr(collection, None);
                let is_entry = matches!((self.ty(place), &pattern.kind), (Ty::Map(..), ExprKind::Tuple(_)));
                if self.is_known(pattern) && !is_entry && !self.model.holds_unknowns(self.places.ty(place)) {
                    let holds = self.contains(collection.span, place, pattern);
                    return self.test(holds, [1]);
                }
                let list = self.elements(collection);
                self.run(Kind::ChooseElement, vec![list], self.element_type(list))
            }
        };
        self.pattern(pattern, element);
    }

    /// What a fresh name must avoid. A bound name is not free in the input it comes from, so parts count on their own.
    pub(super) fn met_so_far(&mut self) -> Vec<Place> {
        let definitions =
            self.model.definitions.clone().map(|definitions| self.expr(&Expr::word(&definitions.name), None));
        let variables = self.rule.variables.iter().map(|(_, place)| *place);
        let mut met: Vec<_> = self.rule.inputs.iter().copied().chain(variables).chain(definitions).collect();
        met.retain(|place| self.places.ty(*place).is_data());
        met.sort_unstable();
        met.dedup();
        met
    }

    fn fresh(&mut self, name: &Ident, kind: Option<&ast::Type>, like: Option<&Expr>) {
        let ty = kind.map(|kind| crate::check::resolve(self.model, kind, self.errors));
        let stem = name.to_string().trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
        let hint = match like {
            Some(like) => self.checked(like, &ty.unwrap_or(Ty::Opaque)),
            None => self.run(Kind::Text(stem), Vec::new(), ty.unwrap_or(Ty::Name(0))),
        };
        if !matches!(self.ty(hint), Ty::Name(_) | Ty::Error) {
            self.error(
                name.span(),
                format!("only a name can be fresh, and this would be `{}`", self.model.show(&self.ty(hint))),
            );
        }
        self.fresh_like(name, hint);
    }

    pub(super) fn fresh_like(&mut self, name: &Ident, hint: Place) -> Place {
        let operands = [vec![hint], self.met_so_far()].concat();
        let fresh = self.run(Kind::Fresh, operands, self.ty(hint));
        self.bind_new(name, fresh);
        fresh
    }
}
