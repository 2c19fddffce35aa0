//! Phrases that use what is in scope.
//!
//! Rules chosen blindly seldom do more with a variable than mention it. So a goal is often met by a chain of
//! *eliminations* that ends in a variable, as in `(!r) 1 + 2`. This is the focusing of Pałka, Claessen, Russo and Hughes,
//! "Testing an optimising compiler by generating random lambda terms" (2011), read off the rules.

use super::steps::Instance;
use super::{Goal, Solver};
use sos_core::description::{Constructor, Form};
use sos_load::__private::typed::steps::{Action, Kind, Place, Rule, Source};

const LONGEST_CHAIN: usize = 4;
/// How often a rule that binds a name is tried, where the sample is to start with one.
const BINDING_ATTEMPTS: usize = 12;

impl Solver<'_> {
    /// Meets a goal with a chain of eliminations, now and then.
    pub(super) fn solve_by_using(&mut self, goal: &Goal, size: isize) -> bool {
        let is_tried =
            self.has_bound_a_name && size > 1 && self.generator.random.below(4) < self.generator.style.use_of_scope;
        if !is_tried || self.variable_rule(goal.judgment).is_none() {
            return false;
        }
        let length = 1 + self.generator.random.below(LONGEST_CHAIN.min(size as usize));
        self.eliminate(goal, length, size)
    }

    /// A chain of at most so many eliminations, or else the variable itself.
    pub(super) fn solve_in_focus(&mut self, goal: &Goal, length: usize, size: isize) -> bool {
        let Some(variable) = self.variable_rule(goal.judgment) else { return self.solve(goal, size) };
        length > 0 && self.eliminate(goal, length, size)
            || self.attempt(|solver| solver.apply(variable, goal, Instance::new(goal.judgment, &goal.inputs), 0))
    }

    fn eliminate(&mut self, goal: &Goal, length: usize, size: isize) -> bool {
        let rules = &self.judgment(goal.judgment).rules;
        let is_allowed =
            |rule| self.constructors_matched(goal.judgment, rule).iter().all(|it| self.generator.grammar.allows(it.1));
        let ways = rules
            .iter()
            .filter(|rule| is_allowed(rule))
            .filter_map(|rule| Some((rule, self.principal(goal.judgment, rule)?)));
        let ways: Vec<(&'static Rule, Place)> = ways.collect();
        self.any_of(ways.len(), |solver, index| {
            let mut instance = Instance::new(goal.judgment, &goal.inputs);
            instance.focus = Some((ways[index].1, length - 1));
            solver.variables.proceed() && solver.apply(ways[index].0, goal, instance, size)
        })
    }

    /// Meets a large goal with a rule like that of `let`, once in a sample that is to start so.
    pub(super) fn solve_by_binding(&mut self, goal: &Goal, size: isize) -> bool {
        let binds = |rule: &&'static Rule| {
            let built = self.constructors_matched(goal.judgment, rule);
            let is_binder = |it: &(Place, &'static Constructor)| {
                it.1.fields.iter().any(crate::generate::grammar::is_declaration) && self.generator.grammar.allows(it.1)
            };
            self.recursions(goal.judgment, rule) > 1 && built.iter().any(is_binder)
        };
        let rules: Vec<&'static Rule> = self.judgment(goal.judgment).rules.iter().filter(binds).collect();
        if rules.is_empty() || size < 6 || !std::mem::take(&mut self.starts_with_binding) {
            return false;
        }
        self.insists_on_polymorphism = true;
        let is_solved = (0..BINDING_ATTEMPTS).any(|_| {
            self.any_of(rules.len(), |solver, index| {
                let mut instance = Instance::new(goal.judgment, &goal.inputs);
                instance.is_binding = true;
                solver.apply(rules[index], goal, instance, size)
            })
        });
        self.insists_on_polymorphism = false;
        is_solved
    }

    fn variable_rule(&self, judgment: usize) -> Option<&'static Rule> {
        self.judgment(judgment).rules.iter().find(|rule| {
            let is_for_variable =
                self.constructors_matched(judgment, rule).iter().any(|it| matches!(it.1.form, Form::Variable));
            is_for_variable && self.recursions(judgment, rule) == 0
        })
    }

    /// The first premise of the same judgment whose output must have some constructor.
    fn principal(&self, judgment: usize, rule: &Rule) -> Option<Place> {
        let (own, places) = (self.judgment(judgment), &self.judgment(judgment).places);
        let call_of = |output: Place| {
            let call = match *places.source(output) {
                Source::Part { of, field, .. } if own.results.len() > 1 && field == usize::from(own.has_label) => of,
                _ if own.results.len() == 1 => output,
                _ => return None,
            };
            (places.callee(call) == Some(judgment)).then_some(call)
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
}
