//! Renaming a binder that a rule takes apart: by the variable convention, or because a label binds it.

use super::Lowerer;
use super::names::Built;
use crate::ast::{Call, Expr, ExprKind, Premise, PremiseKind};
use crate::model::{Constructor, Duty, Judgment, Role};
use crate::typed::Ty;
use crate::typed::steps::{Kind, Place, Source};
use proc_macro2::Ident;

/// The binders of a constructor, each with the fields in its scope.
fn binders(constructor: &Constructor) -> impl Iterator<Item = (usize, &[usize])> {
    constructor.fields.iter().enumerate().filter_map(|(index, field)| match &field.role {
        Role::Binds(scope) => Some((index, &scope[..])),
        _ => None,
    })
}

fn applies(expr: &Expr, name: &Ident) -> bool {
    matches!(&expr.kind, ExprKind::Apply(path, _) if path.last() == name)
}

impl Lowerer<'_> {
    fn follows_convention(&self) -> bool {
        self.model.renames_binders && self.judgment.duty != Duty::Context
    }

    /// Whether matching the patterns of a premise may rename something, so that it must know all the names in its rule.
    pub(super) fn may_rename_in(&self, premise: &Premise) -> bool {
        let has_binder = |expr: &&Expr| {
            let ExprKind::Apply(path, _) = &expr.kind else { return false };
            let mut all = self.model.constructors(path.last()).into_iter();
            all.any(|(sort, variant)| binders(&self.model.sorts[sort].constructors[variant]).next().is_some())
        };
        let label_binds = match &premise.kind {
            PremiseKind::Call(call) => self.model.judgment(&call.name).is_some_and(|callee| {
                self.model.label_fields(&self.model.judgments[callee], Role::Bound).next().is_some()
            }),
            _ => premise.inner().iter().any(|inner| self.may_rename_in(inner)),
        };
        let mut matched = premise.patterns().into_iter().flat_map(Expr::within);
        label_binds || self.follows_convention() && matched.any(|part| has_binder(&part))
    }

    /// Tests for a constructor, and gives its fields. Under the convention, its bound names clash with none in the goal.
    pub(super) fn open_apart(&mut self, place: Place, built: &Built<'_>) -> Vec<Place> {
        let mut parts = self.open(place, built.variant);
        let (Ty::Sort(sort), true) = (&built.ty, self.follows_convention()) else { return parts };
        let constructor = &self.model.sorts[*sort].constructors[built.variant];
        let is_opened =
            |(binder, scope): &(usize, &[usize])| !self.stays_closed(&constructor.name, built.fields, *binder, scope);
        let opened: Vec<(usize, Vec<usize>)> =
            binders(constructor).filter(is_opened).map(|(binder, scope)| (binder, scope.to_vec())).collect();
        if opened.is_empty() {
            return parts;
        }
        let affected: Vec<usize> = binders(constructor).flat_map(|(at, scope)| [&[at], scope].concat()).collect();
        let is_named = |binder: usize| {
            let ty = self.ty(parts[binder]);
            let is_names = matches!(ty, Ty::Name(_)) || matches!(&ty, Ty::List(it) if matches!(**it, Ty::Name(_)));
            is_names && self.is_known(&built.fields[binder])
        };
        let named: Vec<usize> = opened.iter().map(|binder| binder.0).filter(|binder| is_named(*binder)).collect();
        let mut node = if named.len() < opened.len() { self.apart(place) } else { place };
        for binder in named {
            let names = self.checked(&built.fields[binder], &self.ty(parts[binder]));
            node = self.run(Kind::Rebind(binder), vec![node, names], built.ty.clone());
        }
        // The other fields are those of the original, which the other rules test too.
        let renamed = self.open(node, built.variant);
        affected.into_iter().for_each(|field| parts[field] = renamed[field]);
        self.rule.opened.extend(opened.iter().map(|binder| parts[binder.0]));
        parts
    }

    /// Whether a rule only substitutes for a bound name in its scope, or puts the two together again as they were.
    /// Then it does the same whatever the name is.
    fn stays_closed(&self, constructor: &Ident, fields: &[Expr], binder: usize, scope: &[usize]) -> bool {
        let own = || scope.iter().chain([&binder]).map(|field| &fields[*field]);
        let mut words = Vec::new();
        own().for_each(|field| field.words(&mut words));
        words.retain(|word| self.variable(word).is_some() || self.is_unbound(word));
        if own().all(|field| field.as_word().is_none()) && words.is_empty() {
            return !matches!(fields[binder].kind, ExprKind::Text(_));
        }
        let is_plain = |field: &Expr| match &field.kind {
            ExprKind::Word(name) => self.is_unbound(name),
            kind => matches!(kind, ExprKind::Wildcard),
        };
        let name = fields[binder].as_word();
        let closed_uses = |expr: &Expr| match &expr.kind {
            ExprKind::Index(target, pairs)
                if target.as_word().is_some_and(|it| words.contains(it) && Some(it) != name) =>
            {
                let replaces = |pair: &Expr| matches!(&pair.kind, ExprKind::Binary(_, "/", it) if it.as_word() == name);
                if name.is_some() && pairs.iter().any(replaces) { 2 } else { 0 }
            }
            _ if applies(expr, constructor) && expr.parts().len() == fields.len() => {
                let is_same = |field: &usize| expr.parts()[*field].as_word() == fields[*field].as_word();
                if scope.iter().chain([&binder]).all(is_same) { words.len() } else { 0 }
            }
            _ => 0,
        };
        let closed: usize = self.rule.exprs.iter().flat_map(Expr::within).map(closed_uses).sum();
        own().all(is_plain) && closed == self.rule.words.iter().filter(|word| words.contains(word)).count()
    }

    /// The same value, with its bound names apart from all that the rule has met.
    fn apart(&mut self, place: Place) -> Place {
        // A part of an input has no names but those of the input, and of the binders that were opened.
        let mut met = self.met_so_far();
        let is_part_of_input = |mut place: Place| loop {
            match *self.places.source(place) {
                Source::Part { of, .. } => place = of,
                ref source => return matches!(source, Source::Input(_)),
            }
        };

        met.retain(|place| self.rule.inputs.contains(place) || !is_part_of_input(*place));
        met.extend(self.rule.opened.iter().copied().chain(self.rule.offer));
        met.retain(|place| self.model.holds_names(self.places.ty(*place)));
        met.sort_unstable();
        met.dedup();
        self.run(Kind::Apart, [vec![place], met].concat(), self.ty(place))
    }

    /// The result of a premise, with the name that its label binds apart from the goal, or as its pattern asks.
    pub(super) fn with_label_apart(&mut self, result: Place, call: &Call, callee: &Judgment) -> Place {
        let (Some(Ty::Sort(sort)), Some(label)) = (&callee.label, &call.label) else { return result };
        if callee.outputs.is_empty() || self.model.label_fields(callee, Role::Bound).next().is_none() {
            return result;
        }
        let constructors = &self.model.sorts[*sort].constructors;
        let written = constructors.iter().find(|it| applies(label, &it.name) || label.as_word() == Some(&it.name));
        let Some(constructor) = written else { return self.apart(result) };
        let Some(field) = constructor.fields.iter().position(|field| field.role == Role::Bound) else { return result };
        let ty = constructor.fields[field].ty.clone();
        match label.parts().get(field).filter(|name| self.is_known(name)) {
            Some(name) => {
                let operands = vec![result, self.checked(name, &ty)];
                self.run(Kind::Rebind(field), operands, self.ty(result))
            }
            None => self.apart(result),
        }
    }
}
