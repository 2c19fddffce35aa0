//! Which rule to try first, and how to share a size among premises.

use super::focus::Plan;
use super::terms::{Open, Shape};
use super::{Goal, Solver, Traits};
use crate::generate::{Generator, WANTED};
use sos_core::description::Constructor;
use sos_load::__private::typed::Origin;
use sos_load::__private::typed::steps::Place;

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
    pub(super) fn weights(&self, goal: &Goal, size: isize) -> Vec<usize> {
        let judgment = self.judgment(goal.judgment);
        if judgment.origin != Origin::Helper || judgment.original != goal.judgment {
            return (0..judgment.rules.len()).map(|number| self.weight(goal, number, size)).collect();
        }
        let goes_on: Vec<bool> = self.traits[goal.judgment].iter().map(|rule| rule.recursions > 0).collect();
        let going_on = goes_on.iter().filter(|goes_on| **goes_on).count();
        let end = going_on.max(1) * if judgment.is_recorded || judgment.rules.len() == 2 { 1 } else { CONTEXT_ENDS };
        goes_on.iter().map(|goes_on| if *goes_on { (judgment.rules.len() - going_on).max(1) } else { end }).collect()
    }

    fn weight(&self, goal: &Goal, number: usize, size: isize) -> usize {
        let Generator { wanted, grammar, style, .. } = &*self.generator;
        let Traits { ref built, is_specific, recursions, .. } = self.traits[goal.judgment][number];
        let is_given = |(place, built): &(Place, &Constructor)| {
            let input = goal.inputs.get(*place).map(|input| self.variables.head(input).unfolded());
            matches!(input, Some(Open::Compound(Shape::Node(given), _)) if given == *built)
        };
        let weight = match recursions {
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

    pub(super) fn sizes_of_premises(&mut self, count: usize, size: isize, plan: Plan) -> Vec<isize> {
        let mut weights = vec![1; count];
        if plan == Plan::Using {
            return vec![size * 2 / (count as isize + 1); count];
        }
        // The first premise often takes none of what is spare, so that a constant gets applied to large arguments.
        if count > 1 && (plan != Plan::Freely || self.generator.random.one_in(3)) {
            weights[0] = 0;
        }
        let spare = (size - 1 - count as isize).max(0);
        let shares = self.generator.random.split(spare as usize, &weights);
        shares.into_iter().map(|extra| (size - 1).min(1 + extra as isize)).collect()
    }
}
