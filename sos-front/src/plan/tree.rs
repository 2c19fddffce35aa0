//! Building the decision tree of a judgment from its rules.

use crate::lower::Lowered;
use crate::model::{Judgment, Model};
use crate::typed::Tree;
use crate::typed::steps::{Action, Blame, Kind, Place, Places, Source, Step, Variants};
use std::collections::BTreeMap;

/// A rule with the steps it has still to take.
#[derive(Clone)]
struct Candidate<'a> {
    rule: usize,
    steps: Vec<&'a Step>,
}

/// What holds on the way to a node.
#[derive(Clone, Default)]
struct Known {
    variants: BTreeMap<Place, Variants>,
    /// Whether an operation had a value.
    outcomes: BTreeMap<Place, bool>,
}

pub struct Builder<'a> {
    pub model: &'a Model,
    pub judgment: &'a Judgment,
    pub lowered: &'a Lowered,
    /// For each judgment and input, the variants that some conclusion accepts.
    pub accepted: &'a [Vec<Variants>],
    /// How many more nodes may be made by copying a rule into every branch of a test that it does not make.
    /// Copying is what shows that rules exclude each other, but it can grow exponentially.
    pub copies_left: usize,
}

impl<'a> Builder<'a> {
    pub fn build(&mut self) -> Tree {
        let rules = self.lowered.rules.iter().enumerate();
        self.node(
            rules.map(|(rule, lowered)| Candidate { rule, steps: lowered.steps.iter().collect() }).collect(),
            &Known::default(),
        )
    }

    fn places(&self) -> &'a Places {
        &self.lowered.places
    }

    fn is_available(&self, place: Place, known: &Known) -> bool {
        match self.places().source(place) {
            Source::Part { of, variant, .. } => {
                known.variants.get(of).is_some_and(|variants| variants.iter().eq([variant]))
            }
            Source::Op(_) => known.outcomes.get(&place) == Some(&true),
            _ => true,
        }
    }

    /// Whether two comparisons cannot both be true.
    fn exclude(&self, first: Place, second: Place) -> bool {
        let (Some(a), Some(b)) = (self.places().op(first), self.places().op(second)) else { return false };
        let is_literal =
            |place: &Place| self.places().op(*place).is_some_and(|op| matches!(op.kind, Kind::Int(_) | Kind::Text(_)));
        let shared = a.operands.iter().filter(|operand| b.operands.contains(operand)).count();
        match (&a.kind, &b.kind) {
            (Kind::Equal, Kind::Equal) if shared == 1 => {
                let mut others = a
                    .operands
                    .iter()
                    .chain(&b.operands)
                    .filter(|place| !(a.operands.contains(place) && b.operands.contains(place)));
                others.clone().count() == 2 && others.all(is_literal)
            }
            (Kind::Less, Kind::Equal | Kind::Less) | (Kind::Equal, Kind::Less) => {
                first != second && shared == 2 && a.operands[0] != a.operands[1]
            }
            _ => false,
        }
    }

    /// Whether a step is known to pass, or known to fail.
    fn decided(&self, step: &Step, known: &Known) -> Option<bool> {
        match &step.action {
            Action::Run(place) => known.outcomes.get(place).copied(),
            Action::Deny(place) => known.outcomes.get(place).map(|has_value| !has_value),
            Action::Test(place, wanted) => match known.variants.get(place) {
                Some(variants) if variants.is_subset(wanted) => Some(true),
                Some(variants) => variants.is_disjoint(wanted).then_some(false),
                None => {
                    let is_true = |variants: &Variants| variants.iter().eq([&1]);
                    let is_excluded = known
                        .variants
                        .iter()
                        .any(|(other, variants)| is_true(variants) && self.exclude(*other, *place));
                    is_excluded.then(|| wanted.contains(&0))
                }
            },
        }
    }

    fn node(&mut self, candidates: Vec<Candidate<'a>>, known: &Known) -> Tree {
        let steps: usize = candidates.iter().map(|candidate| 1 + candidate.steps.len()).sum();
        let work = (steps + known.outcomes.len()) * (1 + known.variants.len() / 8);
        if !self.model.budget.spend(work, self.judgment.name.span()) {
            return Tree::Fail(None);
        }
        self.copies_left = self.copies_left.saturating_sub(1);
        let is_value = |rule: usize, blame: &Blame| {
            self.judgment.is_function && blame.premise == self.judgment.rules[rule].premises.len()
        };
        let (mut alive, mut failed) = (Vec::new(), Vec::new());
        for mut candidate in candidates {
            match candidate.steps.iter().find(|step| self.decided(step, known) == Some(false)) {
                Some(step) => failed.extend(step.blame.map(|blame| (candidate.rule, blame))),
                None => {
                    candidate.steps.retain(|step| self.decided(step, known).is_none());
                    alive.push(candidate);
                }
            }
        }
        let Some(first) = alive.first() else {
            if failed.iter().any(|(rule, blame)| is_value(*rule, blame)) {
                return Tree::Abort;
            }
            return Tree::Fail(failed.into_iter().rev().max_by_key(|(_, blame)| blame.premise));
        };
        if self.judgment.is_function
            && first.steps.iter().all(|step| step.blame.is_some_and(|blame| is_value(first.rule, &blame)))
        {
            alive.truncate(1);
        }
        self.branch(alive, known)
    }

    fn first_test(&self, candidate: &Candidate, known: &Known) -> Option<Place> {
        candidate.steps.iter().find_map(|step| match &step.action {
            Action::Test(place, _) if self.is_available(*place, known) => Some(*place),
            _ => None,
        })
    }

    fn branch(&mut self, candidates: Vec<Candidate<'a>>, known: &Known) -> Tree {
        if self.copies_left > 0 && !self.judgment.is_function {
            if let Some(place) = candidates.iter().find_map(|candidate| self.first_test(candidate, known)) {
                return self.switch(place, candidates, known);
            }
            let is_harmless = |place: &Place| self.places().op(*place).is_some_and(|op| op.kind.is_harmless());
            if let Some(place) = candidates.iter().filter_map(first_operation).find(is_harmless) {
                return self.run(place, candidates, known);
            }
        }
        let (test, operation) = (self.first_test(&candidates[0], known), first_operation(&candidates[0]));
        let first_rule = candidates[0].rule;
        let mut is_in_order = true;
        let (together, others): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|candidate| {
            let belongs = match (test, operation) {
                (Some(place), _) => tests_on(candidate, place).next().is_some(),
                (None, Some(_)) => {
                    let must_test = self.judgment.is_function && self.first_test(candidate, known).is_some();
                    first_operation(candidate) == operation && !must_test
                }
                (None, None) => candidate.rule == first_rule,
            };
            // Equations may be merged only with their neighbours.
            is_in_order &= belongs || !self.judgment.is_function;
            belongs && is_in_order
        });
        let first = match (test, operation) {
            (Some(place), _) => self.switch(place, together, known),
            (None, Some(place)) => self.run(place, together, known),
            (None, None) => Tree::Yield(first_rule),
        };
        if others.is_empty() {
            return first;
        }
        match self.node(others, known) {
            Tree::Each(rest) => Tree::Each([first].into_iter().chain(rest).collect()),
            rest => Tree::Each(vec![first, rest]),
        }
    }

    fn run(&mut self, place: Place, candidates: Vec<Candidate<'a>>, known: &Known) -> Tree {
        let is_denied =
            candidates.iter().any(|candidate| candidate.steps.iter().any(|step| step.action == Action::Deny(place)));
        let is_harmless = self.places().op(place).is_some_and(|op| op.kind.is_harmless());
        let mut after = |has_value: bool, candidates| {
            let mut known = known.clone();
            known.outcomes.insert(place, has_value);
            Box::new(self.node(candidates, &known))
        };
        let otherwise = after(false, if is_harmless { Vec::new() } else { candidates.clone() });
        Tree::Run { place, then: after(true, candidates), otherwise, is_denied }
    }

    /// Whether the rule gives this place to a judgment that has no rule for this variant.
    fn is_hopeless(&self, candidate: &Candidate, place: Place, variant: usize) -> bool {
        candidate.steps.iter().any(|step| {
            let Action::Run(call) = step.action else { return false };
            let Some(callee) = self.places().callee(call) else { return false };
            let mut inputs = self.places().operands(call).iter().zip(&self.accepted[callee]);
            inputs.any(|(operand, accepted)| *operand == place && !accepted.contains(&variant))
        })
    }

    fn switch(&mut self, place: Place, candidates: Vec<Candidate<'a>>, known: &Known) -> Tree {
        let all = 0..self.model.variant_count(self.places().ty(place));
        let mut groups: Vec<(Vec<usize>, Variants)> = Vec::new();
        for variant in
            all.filter(|variant| known.variants.get(&place).is_none_or(|variants| variants.contains(variant)))
        {
            let passes = |index: &usize| tests_on(&candidates[*index], place).all(|wanted| wanted.contains(&variant));
            let mut passing: Vec<usize> = (0..candidates.len()).filter(passes).collect();
            // A hopeless rule stays if it is the only one, since its failure is the explanation.
            if passing.len() > 1 && !self.judgment.is_function {
                let first = passing[0];
                passing.retain(|index| !self.is_hopeless(&candidates[*index], place, variant));
                passing.extend(passing.is_empty().then_some(first));
            }
            match groups.iter_mut().find(|group| group.0 == passing) {
                Some(group) => drop(group.1.insert(variant)),
                None => groups.push((passing, [variant].into())),
            }
        }
        let arm = |(passing, variants): (Vec<usize>, Variants)| {
            let mut known = known.clone();
            known.variants.insert(place, variants.clone());
            let kept = if passing.is_empty() {
                candidates.clone()
            } else {
                passing.iter().map(|index| candidates[*index].clone()).collect()
            };
            let tree = if passing.is_empty() { self.blamed(kept, place, &variants) } else { self.node(kept, &known) };
            (variants, tree)
        };
        Tree::Switch(place, groups.into_iter().map(arm).collect())
    }

    /// The failure of rules that all fail a test on this place.
    fn blamed(&self, candidates: Vec<Candidate<'a>>, place: Place, variants: &Variants) -> Tree {
        let failed = |candidate: &Candidate| {
            let is_failed = |step: &&&Step| matches!(&step.action, Action::Test(tested, wanted) if *tested == place && !variants.is_subset(wanted));
            Some((candidate.rule, candidate.steps.iter().find(is_failed)?.blame?))
        };
        Tree::Fail(candidates.iter().rev().filter_map(failed).max_by_key(|(_, blame)| blame.premise))
    }
}

fn first_operation(candidate: &Candidate) -> Option<Place> {
    candidate.steps.iter().find_map(|step| match step.action {
        Action::Run(place) | Action::Deny(place) => Some(place),
        Action::Test(..) => None,
    })
}

fn tests_on<'a>(candidate: &Candidate<'a>, place: Place) -> impl Iterator<Item = &'a Variants> {
    candidate.steps.iter().filter_map(move |step| match &step.action {
        Action::Test(tested, variants) if *tested == place => Some(variants),
        _ => None,
    })
}
