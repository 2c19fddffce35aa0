//! Goals that need themselves: a recursion that repeats, and a goal that depends on its own negation.

use super::Cx;
use crate::description::Judgment;
use crate::{Data, Limit, Value};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

pub(super) type GoalKey = (&'static Judgment, Vec<Value>);

pub fn goal_key(judgment: &'static Judgment, inputs: &[&dyn Data]) -> GoalKey {
    (judgment, inputs.iter().map(|input| input.to_value()).collect())
}

#[derive(Default)]
pub(super) struct Cycles {
    /// Whether some branch of this round provably repeats.
    pub(super) diverges: bool,
    /// Some of the goals in progress, each with the number of negative premises it is within.
    sampled: HashMap<GoalKey, usize, FxBuildHasher>,
    deepest_sample: u32,
    /// The goals in progress that a negative premise denies.
    pub(super) negated: HashSet<GoalKey, FxBuildHasher>,
}

impl Cycles {
    pub(super) fn begin_round(&mut self) {
        self.diverges = false;
        self.deepest_sample = 0;
    }

    pub(super) fn leave_sampled(&mut self, goal: &GoalKey) {
        self.sampled.remove(goal);
    }
}

impl Cx {
    /// The goal, if [`Cx::pause`] wants to know it.
    pub fn sample(&self, depth: u32, judgment: &'static Judgment, inputs: &[&dyn Data]) -> Option<GoalKey> {
        // A sample hashes the whole goal, store and all, so they thin out with depth.
        let gap = 64.max(depth / 32);
        if depth.saturating_sub(self.cycles.deepest_sample) > gap { Some(goal_key(judgment, inputs)) } else { None }
    }

    /// Notes that a sampled goal is in progress. If it was so already, it must not be tried, and this returns false.
    pub(super) fn enter_sampled(&mut self, goal: &GoalKey, depth: u32) -> bool {
        let negations = self.cycles.negated.len();
        self.cycles.deepest_sample = depth;
        match self.cycles.sampled.get(goal) {
            Some(before) if *before < negations => self.cut(Limit::SelfNegation(goal.0.name)),
            Some(_) => self.note_repetition(),
            None => {
                self.cycles.sampled.insert(goal.clone(), negations);
                return true;
            }
        }
        false
    }

    /// A goal needs itself, so this attempt has no derivation.
    #[cold]
    pub fn note_repetition(&mut self) {
        self.cycles.diverges = true;
        self.record.forget();
    }

    /// Solves a goal that a negative premise denies, where the goal may in turn need that premise.
    pub fn negating<T: Default>(&mut self, goal: GoalKey, solve: impl FnOnce(&mut Cx) -> T) -> T {
        if !self.cycles.negated.insert(goal.clone()) {
            self.cut(Limit::SelfNegation(goal.0.name));
            return T::default();
        }
        let result = solve(self);
        self.cycles.negated.remove(&goal);
        result
    }

    /// Notes the state before a goal whose failure a rule may use.
    #[inline]
    pub fn before_denial(&self) -> (u64, bool) {
        (self.cuts, self.cycles.diverges)
    }

    /// Whether the goal since `before` truly has no derivation. If it repeated itself, that is now beside the point.
    #[inline]
    pub fn denies(&mut self, (cuts, diverged): (u64, bool)) -> bool {
        self.cycles.diverges = diverged;
        self.cuts == cuts
    }
}
