//! What a program can do to the names in a phrase before it runs it.

use super::replacements::replacements;
use crate::equiv::trusted::symbolic::Rules;
use sos_core::description::{Constructor, Form, Role, Type};
use sos_load::__private::typed::Judgment;
use sos_load::__private::typed::steps::{Kind, Place, Source, Variants};
use std::collections::{BTreeMap, BTreeSet};

/// The substitutions in the rules of a semantics.
#[derive(Debug, Default)]
pub(crate) struct Substitutions {
    /// The kinds of name whose variables are replaced by phrases, each with the one constructor that these have.
    pub(crate) by_phrases: BTreeMap<u8, Option<usize>>,
    /// The kinds of name that are renamed in a way that the rules could notice.
    pub(crate) by_names: BTreeSet<u8>,
    /// Whether there is any.
    pub(crate) occur: bool,
    /// Whether no rule can tell what a bound name is called.
    pub(crate) ignore_bound_names: bool,
    /// The binders whose name is replaced only by phrases with certain constructors.
    pub(crate) restricted: Vec<(&'static Constructor, Variants)>,
}

impl Substitutions {
    pub(crate) fn new(rules: &Rules) -> Substitutions {
        let semantics = rules.laws.semantics;
        let is_finish_used = rules.laws.observation != sos_core::description::Observation::Bisimilarity;
        let entries = [Some(semantics.load), semantics.step, is_finish_used.then_some(semantics.finish)];
        let entries = entries.into_iter().flatten().map(|entry| rules.index_of(entry));
        let used: BTreeSet<usize> =
            entries.flat_map(|it| rules.judgment(it).plan.reaches.iter().copied().chain([it])).collect();
        let ignore_bound_names = used.iter().all(|judgment| keeps_scopes_closed(rules, *judgment));
        let mut found = Substitutions { ignore_bound_names, ..Substitutions::default() };
        for &index in &used {
            let places = &rules.judgment(index).places;
            for op in
                places.iter().filter_map(|place| places.op(place)).filter(|op| matches!(op.kind, Kind::Substitute(_)))
            {
                op.operands[1..].chunks(2).for_each(|pair| found.note(rules, index, pair, &used));
            }
        }
        let constructors =
            rules.linked.language.sorts.iter().flat_map(|sort| sort.constructors).filter(|_| ignore_bound_names);
        let restricted = constructors.filter_map(|&binder| Some((binder, replacements(rules, &used, binder)?)));
        found.restricted = restricted
            .filter(|(binder, variants)| !variants.iter().any(|it| found.may_replace(binder.sort.constructors[*it])))
            .collect();

        found
    }

    /// Whether a phrase with this constructor is a variable for which some rule puts a phrase.
    fn may_replace(&self, constructor: &Constructor) -> bool {
        matches!(constructor.form, Form::Variable)
            && matches!(constructor.fields[0].ty, Type::Name(kind) if self.by_phrases.contains_key(&kind))
    }

    fn note(&mut self, rules: &Rules, index: usize, pair: &[Place], used: &BTreeSet<usize>) {
        let element = |place| match rules.linked.type_of(index, place) {
            Type::List(element) => *element,
            ty => ty,
        };
        let (judgment, Type::Name(kind)) = (rules.judgment(index), element(pair[1])) else { return };
        self.occur = true;
        if element(pair[0]) != Type::Name(kind) {
            let constructor = constructor_at(judgment, pair[0]);
            let known = self.by_phrases.entry(kind).or_insert(constructor);
            *known = constructor.filter(|_| *known == constructor);
            return;
        }
        // A fresh name is one that the phrase does not have, so that nothing changes but a spelling.
        let is_fresh = judgment.places.op(pair[0]).is_some_and(|op| op.kind == Kind::Fresh);
        if !is_fresh || used.iter().any(|judgment| knows_spellings(rules, *judgment, kind)) {
            self.by_names.insert(kind);
        }
    }
}

/// The constructor of the phrase at a place, or of each in the list there, if it is made on the spot.
fn constructor_at(judgment: &Judgment, place: Place) -> Option<usize> {
    match (&judgment.places.op(place)?.kind, judgment.places.ty(place)) {
        (Kind::Make(variant), sos_load::__private::typed::Ty::Sort(_)) => Some(*variant),
        (Kind::Comprehension(_, block), _) => constructor_at(judgment, block.result),
        _ => None,
    }
}

/// Whether a judgment mentions a name of this kind, or does something that depends on the order of names.
fn knows_spellings(rules: &Rules, index: usize, kind: u8) -> bool {
    let (places, type_of) = (&rules.judgment(index).places, |place| rules.linked.type_of(index, place));
    let is_hint = |place| {
        places.iter().any(|user| places.op(user).is_some_and(|op| op.kind == Kind::Fresh && op.operands[0] == place))
    };
    places.iter().any(|place| match places.op(place).map(|op| (&op.kind, &op.operands)) {
        Some((Kind::Text(_), _)) => type_of(place) == Type::Name(kind) && !is_hint(place),
        Some((Kind::Less, operands)) => type_of(operands[0]) != Type::Int,
        Some((Kind::Elements | Kind::Collect, operands)) => !matches!(type_of(operands[0]), Type::List(_)),
        Some((Kind::Method(method), _)) => *method == sos_load::__private::typed::Method::Values,
        Some((Kind::RustCall(..) | Kind::RustCode(..), _)) => true,
        _ => false,
    })
}

/// Whether a judgment uses a binder and its scope only together: to substitute for the name, or to bind it again.
fn keeps_scopes_closed(rules: &Rules, index: usize) -> bool {
    let judgment = rules.judgment(index);
    let places = &judgment.places;
    let binders_of = |ty: Type, variant: usize| {
        let Type::Sort(sort) = ty else { return Vec::new() };
        let binder = |(field, declared): (usize, &sos_core::description::Field)| match declared.role {
            Role::Binds(scope) => Some((field, scope)),
            _ => None,
        };
        sort.constructors[variant].fields.iter().enumerate().filter_map(binder).collect()
    };
    let is_opened = |place: Place| {
        let used = judgment.uses(&judgment.plan.tree);
        let is_read = |part: Place| {
            matches!(*places.source(part), Source::Part { of, .. } if of == place) && used.contains(&part)
        };
        judgment.rules.iter().any(|rule| rule.result == place)
            || places.iter().any(is_read)
            || is_switched(judgment, place)
    };
    // Whether every operation that takes `place` does so with the binder `name`.
    let is_used_with = |place: Place, name: Place| {
        let is_proper = |user: Place| {
            let Some(op) = places.op(user).filter(|op| op.operands.contains(&place)) else { return true };
            match &op.kind {
                Kind::Substitute(_) => {
                    op.operands[1..].chunks(2).all(|pair| pair[0] != place)
                        && (place == name || op.operands[2..].iter().step_by(2).any(|other| *other == name))
                }
                Kind::Make(variant) => {
                    let binders = binders_of(rules.linked.type_of(index, user), *variant);
                    let is_covered = |field: usize| {
                        binders
                            .iter()
                            .any(|(at, scope)| op.operands[*at] == name && (*at == field || scope.contains(&field)))
                    };
                    (0..op.operands.len()).filter(|field| op.operands[*field] == place).all(is_covered)
                }
                Kind::Fresh | Kind::Length => true,
                _ => false,
            }
        };
        places.iter().all(is_proper) && !is_opened(place)
    };
    places.iter().all(|place| {
        let Source::Part { of, variant, field } = *places.source(place) else { return true };
        let binders = binders_of(rules.linked.type_of(index, of), variant);
        let mut around = binders.iter().filter(|(at, scope)| *at == field || scope.contains(&field));
        around.all(|(at, _)| places.part(of, variant, *at).is_some_and(|name| is_used_with(place, name)))
    })
}

fn is_switched(judgment: &Judgment, place: Place) -> bool {
    use sos_load::__private::typed::Tree;
    judgment.plan.tree.nodes().iter().any(|node| matches!(node, Tree::Switch(at, _) if *at == place))
}
