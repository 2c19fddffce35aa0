//! What the form of each rule says about when to try it.

use super::matching;
use sos_core::description::{Constructor, Form, Type};
use sos_load::__private::Linked;
use sos_load::__private::typed::Judgment;
use sos_load::__private::typed::steps::{Action, Kind, Place, Rule, Source};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub(super) struct Traits {
    pub(super) rule: &'static Rule,
    /// The constructors that its conclusion looks for at the root of an input or in the hole of a context, with their places.
    pub(super) built: Vec<(Place, &'static Constructor)>,
    /// How many of its premises are of its own judgment.
    pub(super) recursions: isize,
    /// Whether the last position of its conclusion is more than a metavariable. A rule that fits every goal, such as
    /// that for a conditional, would crowd out the others.
    pub(super) is_specific: bool,
    /// If it is an elimination, the first of those premises whose output must have some constructor.
    pub(super) principal: Option<Place>,
}

/// For each judgment, those of each rule. Like the language, they are worked out once and kept.
pub(super) fn of(linked: &'static Linked) -> &'static [Vec<Traits>] {
    static KNOWN: Mutex<BTreeMap<usize, &[Vec<Traits>]>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.entry(std::ptr::from_ref(linked).addr()).or_insert_with(|| Traits::of_all(linked).leak())
}

impl Traits {
    fn of_all(linked: &'static Linked) -> Vec<Vec<Traits>> {
        let of_judgment = |(index, judgment): (usize, &'static Judgment)| {
            let recurs = move |action: &Action| matches!(action, Action::Run(place) if judgment.places.callee(*place) == Some(index));
            let of_rule = |rule: &'static Rule| Traits {
                rule,
                built: built(linked, index, rule),
                recursions: rule.steps.iter().filter(|step| recurs(&step.action)).count() as isize,
                is_specific: is_specific(judgment, rule),
                principal: principal(judgment, index, rule),
            };
            judgment.rules.iter().map(of_rule).collect()
        };
        linked.form.meant().iter().enumerate().map(of_judgment).collect()
    }

    pub(super) fn is_for_variables(&self) -> bool {
        self.recursions == 0 && self.built.iter().any(|(_, built)| matches!(built.form, Form::Variable))
    }

    pub(super) fn is_introduction(&self) -> bool {
        self.is_specific && self.recursions > 0 && self.principal.is_none()
    }
}

fn built(linked: &Linked, judgment: usize, rule: &'static Rule) -> Vec<(Place, &'static Constructor)> {
    let places = &linked.form.judgments[judgment].places;
    let is_root = |place: Place| match places.source(place) {
        Source::Part { of, .. } => places.callee(*of).is_some(),
        source => matches!(source, Source::Input(_)),
    };
    let constructor = |action: &Action| {
        let Action::Test(place, variants) = action else { return None };
        let Type::Sort(sort) = linked.type_of(judgment, *place) else { return None };
        let variant = variants.first().filter(|_| variants.len() == 1 && is_root(*place))?;
        Some((*place, sort.constructors[*variant]))
    };
    matching(rule).into_iter().filter_map(constructor).collect()
}

fn is_specific(judgment: &Judgment, rule: &Rule) -> bool {
    let outputs = judgment.results.len() - usize::from(judgment.unifies);
    let last = match (judgment.places.op(rule.result), outputs) {
        (_, 0) => judgment.inputs.saturating_sub(1),
        _ if judgment.results.len() == 1 => rule.result,
        (Some(op), _) if matches!(op.kind, Kind::Make(_)) => op.operands[outputs - 1],
        _ => return false,
    };
    rule.variables.iter().all(|(_, place)| *place != last)
}

fn principal(judgment: &Judgment, index: usize, rule: &Rule) -> Option<Place> {
    let places = &judgment.places;
    let source_of = |output: Place| match *places.source(output) {
        Source::Part { of, field, .. } if judgment.results.len() > 1 && field == usize::from(judgment.has_label) => {
            Some(of)
        }
        _ => (judgment.results.len() == 1).then_some(output),
    };
    let own_call = |output: Place| source_of(output).filter(|call| places.callee(*call) == Some(index));
    // The output may first go through another judgment, such as one that unfolds a type.
    let call_of = |output: Place| {
        own_call(output)
            .or_else(|| places.callee(output).and(places.operands(output).iter().copied().find_map(own_call)))
    };
    let is_made = |place: Place| places.op(place).is_some_and(|op| matches!(op.kind, Kind::Make(_)));
    rule.steps.iter().find_map(|step| match &step.action {
        Action::Test(place, _) => call_of(*place),
        Action::Run(place) => match (&places.op(*place)?.kind, places.operands(*place)) {
            (Kind::Unify, [_, expected, found]) if is_made(*expected) => call_of(*found),
            (Kind::Solved, [_, found]) => call_of(*found),
            _ => None,
        },
        Action::Deny(_) => None,
    })
}
