//! What the shortcuts ask about the judgments that they are derived from.

use super::shapes::Verdicts;
use crate::lower::Lowered;
use crate::model::{Judgment, Model};
use crate::typed::steps::{Action, Kind, Place, Places, Source};
use crate::typed::{Plan, Ty};

/// The judgments as they were planned, to be looked at.
#[derive(Clone, Copy)]
pub struct Planned<'a> {
    pub model: &'a Model,
    pub lowered: &'a [Lowered],
    pub plans: &'a [Plan],
    /// For each judgment, whether a rule of its own takes the input that is on offer.
    pub takes_input: &'a [bool],
    pub verdicts: &'a Verdicts,
}

impl Planned<'_> {
    pub fn is_recursive(&self, judgment: usize) -> bool {
        self.plans[judgment].reaches.contains(&judgment)
    }

    /// A judgment, and those that solving its goals can call.
    pub fn involved(&self, judgment: usize) -> impl Iterator<Item = usize> {
        self.plans[judgment].reaches.iter().copied().chain([judgment])
    }

    /// A judgment, and those that call it and are called by it.
    pub fn circle(&self, judgment: usize) -> impl Iterator<Item = usize> {
        self.involved(judgment).filter(move |it| *it == judgment || self.plans[*it].reaches.contains(&judgment))
    }

    pub fn searches(&self, judgment: usize) -> bool {
        self.involved(judgment).any(|index| !self.plans[index].is_deterministic)
    }

    /// The parameter that a judgment gives the next value of, if that is a record of several fields.
    pub fn state(&self, judgment: usize) -> Option<usize> {
        let (model, declared) = (self.model, &self.model.judgments[judgment]);
        let (result, parameters) = (Ty::bundle(model.results(declared)), model.parameters(declared));
        let is_record = model.variant_count(&result) == 1 && model.field_types(&result, 0).len() > 1;
        let is_state = |index: &usize| self.plans[judgment].owned[*index] && parameters[*index] == result;
        (0..parameters.len()).rfind(is_state).filter(|_| is_record && !model.is_shared(&result))
    }

    /// Whether an operation may give another value once more input has been read.
    pub fn looks_at_input(&self, places: &Places, place: Place) -> bool {
        let looks = |callee: usize| self.involved(callee).any(|it| self.takes_input[it]);
        callees(places, place).into_iter().any(looks)
    }

    /// Whether each recursion that a goal can lead to is the test of a subset, or goes down one of its inputs.
    pub fn always_ends(&self, judgment: usize) -> bool {
        let Planned { model, lowered, plans, .. } = *self;
        let descends = |index: usize| {
            let places = &lowered[index].places;
            let leads_back = |place: &Place| places.callee(*place).is_some_and(|it| plans[it].reaches.contains(&index));
            let calls: Vec<Place> = places.iter().filter(leads_back).collect();
            let is_below = |mut place: Place, input: usize| {
                let given = place;
                while let Source::Part { of, .. } = places.source(place) {
                    place = *of;
                }
                place == input && place != given
            };
            let goes_down = |input| calls.iter().all(|call| is_below(places.operands(*call)[input], input));
            calls.iter().all(|call| places.callee(*call) == Some(index))
                && (calls.is_empty() || (0..model.judgments[index].inputs.len()).any(goes_down))
        };
        let is_subset = |index: usize| model.subsets.iter().any(|subset| subset.test == index);
        self.involved(judgment).all(|index| is_subset(index) || descends(index))
    }

    /// Whether its goals can only be solved by search, even where they have no choice.
    pub fn has_no_sole_version(&self, judgment: usize) -> bool {
        let Judgment { is_function, is_tabled, .. } = self.model.judgments[judgment];
        (is_function || is_tabled) && self.searches(judgment)
    }
}

/// The judgments that an operation calls, in its blocks too.
pub fn callees(places: &Places, place: Place) -> Vec<usize> {
    let blocks = match places.op(place).map(|op| &op.kind) {
        Some(Kind::If(then, otherwise)) => vec![then, otherwise],
        Some(Kind::Comprehension(_, block)) => vec![block],
        _ => return places.callee(place).into_iter().collect(),
    };
    let run = |action: &Action| if let Action::Run(place) | Action::Deny(place) = action { Some(*place) } else { None };
    blocks.into_iter().flat_map(|block| &block.actions).filter_map(run).flat_map(|it| callees(places, it)).collect()
}

pub fn takes_input(Lowered { places, .. }: &Lowered) -> bool {
    places.iter().filter_map(|place| places.op(place)).any(|op| matches!(op.kind, Kind::ChooseInput))
}
