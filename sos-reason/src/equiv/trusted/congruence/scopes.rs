//! What rules do with the name of a binder, and with the phrases in its scope.

use crate::equiv::trusted::symbolic::Rules;
use crate::generate::types_within;
use sos_core::description::{Field, Role, Type};
use sos_load::__private::typed::steps::{Action, Kind, Place, Source};
use sos_load::__private::typed::{Judgment, Method, Tree};

/// The binders of a constructor, each with the fields in its scope.
fn binders_of(ty: Type, variant: usize) -> Vec<(usize, &'static [usize])> {
    let Type::Sort(sort) = ty else { return Vec::new() };
    let binder = |(field, declared): (usize, &Field)| match declared.role {
        Role::Binds(scope) => Some((field, scope)),
        _ => None,
    };
    sort.constructors[variant].fields.iter().enumerate().filter_map(binder).collect()
}

pub(super) fn is_part_of(judgment: &Judgment, place: Place, whole: Place) -> bool {
    matches!(*judgment.places.source(place), Source::Part { of, .. } if of == whole || is_part_of(judgment, of, whole))
}

fn is_switched(judgment: &Judgment, place: Place) -> bool {
    judgment.plan.tree.nodes().iter().any(|node| matches!(node, Tree::Switch(at, _) if *at == place))
}

/// One judgment, as it deals with binders.
pub(super) struct Scopes<'a> {
    rules: &'a Rules,
    index: usize,
    judgment: &'static Judgment,
}

impl<'a> Scopes<'a> {
    pub(super) fn of(rules: &'a Rules, index: usize) -> Scopes<'a> {
        Scopes { rules, index, judgment: rules.judgment(index) }
    }

    fn type_of(&self, place: Place) -> Type {
        self.rules.linked.type_of(self.index, place)
    }

    /// The places in the scope of the name at a place, if that is a binder.
    fn scope_of(&self, name: Place) -> Option<Vec<Place>> {
        let Source::Part { of, variant, field } = *self.judgment.places.source(name) else { return None };
        let (_, scope) = binders_of(self.type_of(of), variant).into_iter().find(|binder| binder.0 == field)?;
        Some(scope.iter().filter_map(|field| self.judgment.places.part(of, variant, *field)).collect())
    }

    /// Whether it uses a binder and its scope only together: to substitute for the name, or to bind it again.
    pub(super) fn are_kept_closed(&self) -> bool {
        let places = &self.judgment.places;
        let is_kept = |place: Place| {
            let Source::Part { of, variant, field } = *places.source(place) else { return true };
            let binders = binders_of(self.type_of(of), variant);
            let mut around = binders.iter().filter(|(at, scope)| *at == field || scope.contains(&field));
            around.all(|(at, _)| places.part(of, variant, *at).is_some_and(|name| self.is_used_with(place, name)))
        };
        places.iter().all(is_kept) && self.capturing_names().iter().all(|name| self.scope_of(*name).is_none())
    }

    /// Whether every operation that takes `place` does so with the binder `name`.
    fn is_used_with(&self, place: Place, name: Place) -> bool {
        let places = &self.judgment.places;
        let is_proper = |user: Place| {
            let Some(op) = places.op(user).filter(|op| op.operands.contains(&place)) else { return true };
            match &op.kind {
                Kind::Substitute(_) => {
                    op.operands[1..].chunks(2).all(|pair| pair[0] != place)
                        && (place == name || op.operands[2..].iter().step_by(2).any(|other| *other == name))
                }
                Kind::Make(variant) => {
                    let binders = binders_of(self.type_of(user), *variant);
                    let is_covered = |field: usize| {
                        let mut own = binders.iter().filter(|(at, _)| op.operands[*at] == name);
                        own.any(|(at, scope)| *at == field || scope.contains(&field))
                    };
                    (0..op.operands.len()).filter(|field| op.operands[*field] == place).all(is_covered)
                }
                Kind::Fresh | Kind::Length => true,
                _ => false,
            }
        };
        places.iter().all(is_proper) && !self.is_opened(place)
    }

    fn is_opened(&self, place: Place) -> bool {
        let judgment = self.judgment;
        judgment.rules.iter().any(|rule| rule.result == place)
            || judgment.uses(&judgment.plan.tree).iter().any(|used| is_part_of(judgment, *used, place))
            || is_switched(judgment, place)
    }

    /// The names that it substitutes for, or binds, in a phrase where the program may have them free.
    pub(super) fn capturing_names(&self) -> Vec<Place> {
        let (places, mut uses) = (&self.judgment.places, Vec::new());
        for (place, op) in places.iter().filter_map(|place| Some((place, places.op(place)?))) {
            match op.kind {
                Kind::Substitute(_) => uses.extend(op.operands[1..].chunks(2).map(|pair| (pair[1], op.operands[0]))),
                Kind::Make(variant) => {
                    for (at, scope) in binders_of(self.type_of(place), variant) {
                        uses.extend(scope.iter().map(|field| (op.operands[at], op.operands[*field])));
                    }
                }
                _ => {}
            }
        }
        let captures = |&(name, phrase): &(Place, Place)| {
            let own: Vec<Place> = self.scope_of(name).into_iter().flatten().chain([name]).collect();
            !self.is_fresh(name) && !self.comes_from(phrase, &own)
        };
        uses.into_iter().filter(captures).map(|(name, _)| name).collect()
    }

    fn is_fresh(&self, name: Place) -> bool {
        self.judgment.places.op(name).is_some_and(|op| op.kind == Kind::Fresh)
    }

    /// Whether each name of the program that a value has comes from one of these places.
    fn comes_from(&self, place: Place, sources: &[Place]) -> bool {
        let has_names = || types_within(self.type_of(place)).iter().any(|ty| matches!(ty, Type::Name(_)));
        let comes_from = |place: &Place| sos_core::__private::guard(|| self.comes_from(*place, sources));
        match self.judgment.places.source(place) {
            _ if sources.contains(&place) || !has_names() => true,
            Source::Input(_) => false,
            Source::Part { of, .. } | Source::Element(of, _) => comes_from(of),
            Source::Op(op) => op.kind == Kind::Fresh || op.operands.iter().all(comes_from),
        }
    }

    /// The kinds of the fresh names that are spelt like a binder, each with whether it can outlive its rule.
    pub(super) fn fresh_like_binders(&self) -> Vec<(u8, bool)> {
        let places = &self.judgment.places;
        let described = |name: Place| {
            let Type::Name(kind) = self.type_of(name) else { return None };
            let mut users = self.judgment.rules.iter();
            let outlives = users.any(|rule| {
                rule.steps.iter().any(|step| step.action == Action::Run(name)) && !self.lacks(rule.result, name)
            });
            Some((kind, outlives))
        };
        let is_like_binder = |name: &Place| self.is_fresh(*name) && self.scope_of(places.operands(*name)[0]).is_some();
        places.iter().filter(is_like_binder).filter_map(described).collect()
    }

    /// Whether a value plainly does not have a name: its type has none, or the name was just taken out as a key.
    fn lacks(&self, place: Place, name: Place) -> bool {
        let may_hold = |ty: Type| types_within(ty).contains(&self.type_of(name));
        match (self.judgment.places.op(place), self.type_of(place)) {
            (_, ty) if !may_hold(ty) => true,
            (Some(op), _) if matches!(op.kind, Kind::Make(_)) => op.operands.iter().all(|part| self.lacks(*part, name)),
            (Some(op), Type::Map(_, value) | Type::Total(_, value)) => {
                op.kind == Kind::Method(Method::Without) && op.operands[1] == name && !may_hold(*value)
            }
            _ => false,
        }
    }
}

/// Whether putting phrases of a sort for the variables of a kind leaves some name of that kind in a scope.
pub(super) fn survives_replacement(rules: &Rules, kind: u8, replacement: Type) -> bool {
    let constructors = |ty: Type| if let Type::Sort(sort) = ty { sort.constructors } else { &[] };
    let all = rules.linked.language.sorts.iter().flat_map(|sort| sort.constructors);
    let scopes = all.flat_map(|it| {
        let binders = binders_of(Type::Sort(it.sort), it.index).into_iter();
        let binders = binders.filter(|(at, _)| types_within(it.fields[*at].ty).contains(&Type::Name(kind)));
        binders.flat_map(|(_, scope)| scope).map(|field| it.fields[*field].ty)
    });
    let mut within =
        scopes.flat_map(types_within).flat_map(constructors).filter(|it| crate::generate::occurs_in_terms(it));
    within.any(|it| {
        let is_replaced =
            matches!(it.form, sos_core::description::Form::Variable) && Type::Sort(it.sort) == replacement;
        !is_replaced && it.fields.iter().any(|field| field.role == Role::Plain && has_directly(field.ty, kind))
    })
}

/// Whether a value of this type is a name of a kind, or a collection or tuple with one.
fn has_directly(ty: Type, kind: u8) -> bool {
    match ty {
        Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => has_directly(*part, kind),
        Type::Map(key, value) | Type::Total(key, value) => has_directly(*key, kind) || has_directly(*value, kind),
        Type::Tuple(parts) => parts.iter().any(|part| has_directly(*part, kind)),
        _ => ty == Type::Name(kind),
    }
}
