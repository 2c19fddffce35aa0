//! Which rule to try first, and how to share a size among premises.

use super::steps::Instance;
use super::terms::{Open, Shape};
use super::{Goal, Solver, matching};
use crate::generate::{Generator, WANTED};
use sos_core::description::{Constructor, Type};
use sos_load::__private::typed::Origin;
use sos_load::__private::typed::steps::{Action, Kind, Place, Rule, Source};

// The weights of rules. Only their ratios count.
/// It builds a constructor that the sample should have.
const BUILDS_WANTED: usize = 64 * WANTED;
/// It is the shortest way on to what is wanted: it has premises, and does not fit every goal.
const LEADS_TO_WANTED: usize = 1024;
/// An axiom for any goal, such as that for variables, where the derivation should end.
const GENERAL_LEAF: usize = 768;
const SPECIFIC_LEAF: usize = 256;
/// The goal already has the constructor that it is for.
const GIVEN: usize = 256;
/// It has one premise, and may be the only way to a goal for which little size is left.
const SHORT_WAY: usize = 128;
/// For each unit of size that is left, up to [`LARGEST_COUNTED_SIZE`], if it has premises.
const GROWS: usize = 16;
const LARGEST_COUNTED_SIZE: isize = 8;
/// An axiom, where the derivation should still grow.
const EARLY_LEAF: usize = 8;
const LAST_RESORT: usize = 1;

/// How much likelier an evaluation context is to end than to go on. The lists of a `for` are as likely to do either.
const CONTEXT_ENDS: usize = 3;

impl Solver<'_> {
    /// The constructors that a conclusion looks for at the root of an input or in the hole of a context, with their places.
    pub(super) fn constructors_matched(
        &self,
        judgment: usize,
        rule: &'static Rule,
    ) -> Vec<(Place, &'static Constructor)> {
        let places = &self.judgment(judgment).places;
        let is_root = |place: Place| match places.source(place) {
            Source::Part { of, .. } => places.callee(*of).is_some(),
            source => matches!(source, Source::Input(_)),
        };
        let tested = matching(rule).into_iter().filter_map(|action| match action {
            Action::Test(place, variants) if variants.len() == 1 && is_root(*place) => {
                Some((*place, *variants.first()?))
            }
            _ => None,
        });
        let constructor = |(place, variant): (Place, usize)| match self.linked.type_of(judgment, place) {
            Type::Sort(sort) => Some((place, sort.constructors[variant])),
            _ => None,
        };
        tested.filter_map(constructor).collect()
    }

    pub(super) fn recursions(&self, judgment: usize, rule: &Rule) -> isize {
        let places = &self.judgment(judgment).places;
        let recurses =
            |action: &Action| matches!(action, Action::Run(place) if places.callee(*place) == Some(judgment));
        rule.steps.iter().filter(|step| recurses(&step.action)).count() as isize
    }

    /// Whether the last position of a conclusion is more than a metavariable. A rule that fits every goal, such as that
    /// for a conditional, would crowd out the others.
    fn is_specific(&self, index: usize, rule: &Rule) -> bool {
        let judgment = self.judgment(index);
        let outputs = judgment.results.len() - usize::from(judgment.unifies);
        let last = match (judgment.places.op(rule.result), outputs) {
            (_, 0) => judgment.inputs.saturating_sub(1),
            _ if judgment.results.len() == 1 => rule.result,
            (Some(op), _) if matches!(op.kind, Kind::Make(_)) => op.operands[outputs - 1],
            _ => return false,
        };
        rule.variables.iter().all(|(_, place)| *place != last)
    }

    pub(super) fn weights(&self, goal: &Goal, size: isize) -> Vec<usize> {
        let judgment = self.judgment(goal.judgment);
        if judgment.origin != Origin::Helper || judgment.original != goal.judgment {
            return (0..judgment.rules.len()).map(|number| self.weight(goal, number, size)).collect();
        }
        let goes_on: Vec<bool> = judgment.rules.iter().map(|rule| self.recursions(goal.judgment, rule) > 0).collect();
        let going_on = goes_on.iter().filter(|goes_on| **goes_on).count();
        let end = going_on.max(1) * if judgment.is_recorded || judgment.rules.len() == 2 { 1 } else { CONTEXT_ENDS };
        goes_on.iter().map(|goes_on| if *goes_on { (judgment.rules.len() - going_on).max(1) } else { end }).collect()
    }

    fn weight(&self, goal: &Goal, number: usize, size: isize) -> usize {
        let Generator { wanted, grammar, style, .. } = &*self.generator;
        let rule = &self.judgment(goal.judgment).rules[number];
        let (built, is_specific) =
            (self.constructors_matched(goal.judgment, rule), self.is_specific(goal.judgment, rule));
        let is_given = |(place, built): &(Place, &Constructor)| {
            let input = goal.inputs.get(*place).map(|input| self.variables.head(input).unfolded());
            matches!(input, Some(Open::Compound(Shape::Node(given), _)) if given == *built)
        };
        let weight = match self.recursions(goal.judgment, rule) {
            _ if built.iter().any(|(_, built)| grammar.excludes(built)) => 0,
            _ if built.iter().any(is_given) => GIVEN,
            0 if size > 2 => EARLY_LEAF,
            _ if built.iter().any(|(_, built)| wanted.constructors.contains(built)) => BUILDS_WANTED,
            1.. if is_specific && size > 0 && !wanted.constructors.is_empty() => LEADS_TO_WANTED,
            0 if is_specific => SPECIFIC_LEAF,
            0 => GENERAL_LEAF,
            1 if size <= 2 && is_specific => SHORT_WAY,
            1 if size <= 1 => LAST_RESORT,
            premises if premises >= size => 0,
            _ => GROWS * size.min(LARGEST_COUNTED_SIZE) as usize,
        };
        let name = self.linked.rule(goal.judgment, number).map_or("", |rule| rule.name);
        weight * if wanted.constructors.is_empty() { style.liking(name) } else { 1 }
    }

    pub(super) fn sizes_of_premises(&mut self, count: usize, size: isize, instance: &Instance) -> Vec<isize> {
        if instance.is_binding {
            let first = 2 + self.generator.random.below(3) as isize;
            return (0..count).map(|index| if index == 0 { first } else { size - first }).collect();
        }
        let mut weights = vec![1; count];
        // The first premise often takes none of what is spare, so that a constant gets applied to large arguments.
        if count > 1 && (instance.focus.is_some() || self.generator.random.one_in(3)) {
            weights[0] = 0;
        }
        let spare = (size - 1 - count as isize).max(0);
        let shares = self.generator.random.split(spare as usize, &weights);
        shares.into_iter().map(|extra| (size - 1).min(1 + extra as isize)).collect()
    }
}
