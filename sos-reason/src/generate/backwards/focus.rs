//! Phrases that use what is in scope.
//!
//! Rules chosen blindly seldom do more with a variable than mention it. So a goal is often met by a chain of
//! *eliminations* that ends in a variable, as in `(!r) 1 + 2`. This is the focusing of Pałka, Claessen, Russo and Hughes,
//! "Testing an optimising compiler by generating random lambda terms" (2011), read off the rules.

use super::steps::Instance;
use super::terms::Open;
use super::{Goal, Solver, Traits};
use crate::generate::grammar::is_declaration;
use sos_core::description::Type;
use sos_load::__private::typed::steps::Place;

const LONGEST_CHAIN: usize = 4;
/// The least size of a goal that may start with a binding, the least that it then gets, and that of what is bound.
const SMALLEST_BINDING: isize = 5;
const BINDING_SIZE: isize = 10;
const BOUND_SIZE: isize = 2;
/// The least size of a use that may be several.
const SEVERAL_USES_SIZE: isize = 6;
/// How often what is bound is drawn, until it is polymorphic.
const POLYMORPHIC_ATTEMPTS: usize = 24;

/// How a rule's premises of its own judgment are to be met.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plan {
    Freely,
    /// This one uses a variable, through at most so many eliminations.
    Focusing(Place, usize),
    /// The first makes something small, and the others use it several times.
    Binding(Place),
    /// The same by a redex: this one binds a name and uses it, and the others make something small.
    Redex(Place),
    /// Each uses a variable.
    Using,
}

fn has_binder(rule: &Traits) -> bool {
    rule.built.iter().any(|it| it.1.fields.iter().any(is_declaration))
}

impl Solver<'_> {
    /// Meets a premise of a rule, which is the call at a place.
    pub(super) fn solve_premise(&mut self, instance: &Instance, place: Place, goal: &Goal, size: isize) -> bool {
        match instance.plan {
            _ if goal.judgment != instance.judgment => self.solve(goal, size),
            Plan::Focusing(principal, length) if principal == place => self.solve_in_focus(goal, length, size),
            Plan::Binding(first) if first == place => self.introduce(goal) || self.solve(goal, BOUND_SIZE),
            Plan::Binding(_) => self.use_several_times(goal, size) || self.solve(goal, size),
            Plan::Redex(principal) if principal == place => self.introduce_binder(goal, size),
            Plan::Redex(_) => self.introduce(goal) || self.solve(goal, BOUND_SIZE),
            Plan::Using if size >= SEVERAL_USES_SIZE && self.generator.random.one_in(2) => {
                self.use_several_times(goal, size) || self.solve(goal, size)
            }
            Plan::Using => self.use_once(goal, size) || self.solve(goal, size),
            _ => self.solve(goal, size),
        }
    }

    /// Meets a goal with a chain of eliminations, now and then.
    pub(super) fn solve_by_using(&mut self, goal: &Goal, size: isize) -> bool {
        let is_tried =
            self.has_bound_a_name && size > 1 && self.generator.random.below(4) < self.generator.style.use_of_scope;
        is_tried && self.use_once(goal, size)
    }

    fn use_once(&mut self, goal: &Goal, size: isize) -> bool {
        let length = 1 + self.generator.random.below(LONGEST_CHAIN);
        self.variable_rule(goal).is_some() && self.eliminate(goal, length, size)
    }

    fn use_several_times(&mut self, goal: &Goal, size: isize) -> bool {
        let rules = self.rules_that(goal, |rule| rule.recursions > 1);
        self.any_of(rules.len(), |solver, index| solver.apply(rules[index], goal, Plan::Using, size))
    }

    /// Meets a goal by a rule that builds its output. Where there are unknowns, one must be left open in that.
    fn introduce(&mut self, goal: &Goal) -> bool {
        let rules = self.rules_that(goal, Traits::is_introduction);
        let Some(&rule) = self.generator.random.pick(&rules) else { return false };
        let is_general = |solver: &Self| {
            let mut open = solver.variables.open_in(&goal.result).into_iter().map(Open::Variable);
            let is_unknown = |term| matches!(solver.variables.type_of(&term), Some(Type::Sort(_)));
            !solver.judgment(goal.judgment).unifies || open.any(is_unknown)
        };
        let try_once = |solver: &mut Self| solver.apply(rule, goal, Plan::Freely, BOUND_SIZE) && is_general(solver);
        (0..POLYMORPHIC_ATTEMPTS).any(|_| self.attempt(try_once))
    }

    /// A chain of at most so many eliminations, or else the variable itself.
    fn solve_in_focus(&mut self, goal: &Goal, length: usize, size: isize) -> bool {
        let Some(variable) = self.variable_rule(goal) else { return self.solve(goal, size) };
        length > 0 && self.eliminate(goal, length, size) || self.attempt(|it| it.apply(variable, goal, Plan::Freely, 0))
    }

    fn eliminate(&mut self, goal: &Goal, length: usize, size: isize) -> bool {
        let rules = self.rules_that(goal, |rule| rule.principal.is_some());
        self.any_of(rules.len(), |solver, index| {
            let plan = rules[index].principal.map(|principal| Plan::Focusing(principal, length - 1));
            solver.variables.proceed() && plan.is_some_and(|plan| solver.apply(rules[index], goal, plan, size))
        })
    }

    /// Meets a goal with a rule like that of `let`, once in a sample that is to start so.
    pub(super) fn solve_by_binding(&mut self, goal: &Goal, size: isize) -> bool {
        if size < SMALLEST_BINDING || !std::mem::take(&mut self.starts_with_binding) {
            return false;
        }
        let rules = self.rules_that(goal, |rule| rule.recursions > 1 && has_binder(rule));
        if rules.is_empty() {
            return self.solve_by_redex(goal, size);
        }
        let places = &self.judgment(goal.judgment).places;
        self.any_of(rules.len(), |solver, index| {
            let first = rules[index].rule.proofs.iter().find(|place| places.callee(**place) == Some(goal.judgment));
            first.is_some_and(|first| solver.apply(rules[index], goal, Plan::Binding(*first), size.max(BINDING_SIZE)))
        })
    }

    /// Where there is no `let`, a function that is applied at once does the same.
    fn solve_by_redex(&mut self, goal: &Goal, size: isize) -> bool {
        let rules = self.rules_that(goal, |rule| rule.principal.is_some());
        self.any_of(rules.len(), |solver, index| {
            rules[index]
                .principal
                .is_some_and(|principal| solver.apply(rules[index], goal, Plan::Redex(principal), size))
        })
    }

    fn introduce_binder(&mut self, goal: &Goal, size: isize) -> bool {
        let rules = self.rules_that(goal, |rule| rule.is_introduction() && has_binder(rule));
        self.any_of(rules.len(), |solver, index| solver.apply(rules[index], goal, Plan::Using, size))
    }

    /// The rules of a goal's judgment that pass a test, and build no constructor that is left out.
    fn rules_that(&self, goal: &Goal, test: impl Fn(&Traits) -> bool) -> Vec<&'static Traits> {
        let is_allowed = |rule: &Traits| rule.built.iter().all(|it| self.generator.grammar.allows(it.1));
        self.traits[goal.judgment].iter().filter(|rule| test(rule) && is_allowed(rule)).collect()
    }

    fn variable_rule(&self, goal: &Goal) -> Option<&'static Traits> {
        self.traits[goal.judgment].iter().find(|rule| rule.is_for_variables())
    }
}
