//! What a program can do to the names in a phrase before it runs it.

use super::replacements::replacements;
use super::scopes::{Scopes, survives_replacement};
use crate::equiv::trusted::symbolic::Rules;
use sos_core::description::{Constructor, Form, Type};
use sos_load::__private::typed::Judgment;
use sos_load::__private::typed::steps::{Kind, Place, Variants};
use std::collections::{BTreeMap, BTreeSet};

/// The substitutions in the rules of a semantics.
#[derive(Debug, Default)]
pub(crate) struct Substitutions {
    /// The kinds of name whose variables are replaced by phrases, each with the one constructor that these have.
    pub(crate) by_phrases: BTreeMap<u8, Option<usize>>,
    /// The kinds of name that are renamed in a way that the rules could notice.
    pub(crate) by_names: BTreeSet<u8>,
    /// The kinds of name that are renamed at all.
    pub(crate) renamed: BTreeSet<u8>,
    /// Whether there is any.
    pub(crate) occur: bool,
    /// Whether a rule may substitute for a name, or bind one, where the program has it free.
    pub(crate) may_capture: bool,
    /// Whether a phrase under a binder is reached only once the bound name is gone from it.
    pub(crate) keep_scopes_closed: bool,
    /// Whether, besides, no fresh name shows what a bound name was called.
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
        let scopes: Vec<Scopes<'_>> = used.iter().map(|judgment| Scopes::of(rules, *judgment)).collect();
        let mut found = Substitutions {
            may_capture: scopes.iter().any(|scopes| !scopes.capturing_names().is_empty()),
            keep_scopes_closed: scopes.iter().all(Scopes::are_kept_closed),
            ..Substitutions::default()
        };
        for &index in &used {
            let places = &rules.judgment(index).places;
            for op in
                places.iter().filter_map(|place| places.op(place)).filter(|op| matches!(op.kind, Kind::Substitute(_)))
            {
                op.operands[1..].chunks(2).for_each(|pair| found.note(rules, index, pair, &used));
            }
        }
        let shows = |(kind, outlives)| outlives || used.iter().any(|judgment| knows_spellings(rules, *judgment, kind));
        found.ignore_bound_names =
            found.keep_scopes_closed && !scopes.iter().flat_map(Scopes::fresh_like_binders).any(shows);
        let constructors = rules.linked.language.sorts.iter().flat_map(|sort| sort.constructors);
        let constructors = constructors.filter(|_| found.keep_scopes_closed);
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
            self.keep_scopes_closed &= !survives_replacement(rules, kind, element(pair[0]));
            let constructor = constructor_at(judgment, pair[0]);
            let known = self.by_phrases.entry(kind).or_insert(constructor);
            *known = constructor.filter(|_| *known == constructor);
            return;
        }
        self.renamed.insert(kind);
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
        Some((Kind::Show | Kind::RustCall(..) | Kind::RustCode(..), _)) => true,
        _ => false,
    })
}
