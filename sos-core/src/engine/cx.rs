//! The state of one question: fuel, stack, limits, and the fair sharing of fuel.

use super::record::Record;
use super::table::Tables;
use crate::description::Judgment;
use crate::stack::{self, RED_ZONE};
use crate::{Coverage, Data, Int, Limit, Limits, List, Meter, Value};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

/// The fuel between two looks at the clock, give or take a little so that samples do not fall in step with a loop.
const POLL_GAP: u64 = 2000;
/// The stack kept free beyond the red zone. It is given up bit by bit when calls keep crossing the same boundary.
const STACK_SLACK: usize = 128 << 10;
const SLACK_STEP: usize = 8 << 10;

/// What a caller may choose about a question.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) values: Option<List<Int>>,
    pub(crate) definitions: Option<Value>,
    pub(crate) coverage: Option<Coverage>,
}

type GoalKey = (&'static Judgment, Vec<Value>);

pub fn goal_key(judgment: &'static Judgment, inputs: &[&dyn Data]) -> GoalKey {
    (judgment, inputs.iter().map(|input| input.to_value()).collect())
}

pub struct Cx {
    /// The fuel until `check_at`, less one. Counting down to a sign makes a goal's count and test one instruction.
    left: i64,
    /// The smaller of `next_poll` and `share_end`.
    check_at: u64,
    stack_floor: usize,
    stack_slack: usize,
    next_poll: u64,
    polls: u64,
    /// The fuel spent at which the present branch must give way.
    share_end: u64,
    shares_open: u32,
    /// The fuel that work gets again and again while nothing else waits for a turn.
    pub(super) renewal: u64,
    /// How deep shares may nest in this round.
    pub(super) most_shares: u32,
    /// The shares that ran out directly inside the present one.
    shares_exhausted: u64,
    /// How often a branch was left undecided.
    pub cuts: u64,
    /// Whether more fuel for the round could decide a branch that was left.
    pub(super) wants_more: bool,
    /// The limit that ended the whole question.
    pub(super) stopped: Option<Limit>,
    /// The limit that ended some branch.
    pub(super) limit: Option<Limit>,
    pub(super) diverges: bool,
    /// Some of the goals in progress, to notice a recursion that repeats itself.
    /// Each has the number of negative premises it is within.
    sampled: HashMap<GoalKey, usize, FxBuildHasher>,
    deepest_sample: u32,
    pub(super) negated: HashSet<GoalKey, FxBuildHasher>,
    pub(crate) meter: Meter,
    pub(crate) values: List<Int>,
    /// Whether a rule has asked for `values`.
    pub(crate) asked_for_input: bool,
    pub(super) definitions: Option<Value>,
    pub(super) tables: Tables,
    pub(crate) record: Record,
}

/// What to restore when a share of the fuel is done with.
pub struct Share {
    end: u64,
    exhausted: u64,
}

impl Cx {
    pub(crate) fn new(settings: &Settings) -> Cx {
        Cx {
            left: -1,
            check_at: 0,
            stack_floor: 0,
            stack_slack: 0,
            next_poll: POLL_GAP.min(settings.limits.fuel.saturating_add(1)).min(settings.limits.max_depth.into()),
            polls: 0,
            share_end: u64::MAX,
            shares_open: 0,
            renewal: 0,
            most_shares: u32::MAX,
            shares_exhausted: 0,
            cuts: 0,
            wants_more: false,
            stopped: None,
            limit: None,
            diverges: false,
            sampled: HashMap::default(),
            deepest_sample: 0,
            negated: HashSet::default(),
            meter: Meter::new(&settings.limits),
            values: settings.values.clone().unwrap_or_else(|| [0, 1].into()),
            asked_for_input: false,
            definitions: settings.definitions.clone(),
            tables: Tables::default(),
            record: Record::new(settings.coverage.clone()),
        }
    }

    /// Prepares for a goal from outside, on whatever stack the caller has, with this much fuel for the round.
    pub(crate) fn begin_round(&mut self, budget: u64) {
        self.measure_stack();
        (self.wants_more, self.limit, self.diverges) = (false, None, false);
        (self.shares_open, self.shares_exhausted, self.deepest_sample) = (0, 0, 0);
        (self.most_shares, self.renewal) = (u32::MAX, 0);
        self.tables.clear();
        self.set_share_end(self.spent().saturating_add(budget));
    }

    fn measure_stack(&mut self) {
        let remaining = stacker::remaining_stack().unwrap_or(0);
        self.stack_floor = stack::position().saturating_sub(remaining).saturating_add(RED_ZONE + STACK_SLACK);
        self.stack_slack = STACK_SLACK;
    }

    #[inline]
    fn set_share_end(&mut self, end: u64) {
        self.share_end = end;
        let spent = self.spent();
        self.check_at = self.next_poll.min(end);
        self.left = self.check_at.wrapping_sub(spent + 1).cast_signed();
    }

    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.check_at.wrapping_sub((self.left + 1).cast_unsigned())
    }

    /// Counts a goal. If this returns true, the goal must start over through [`Cx::pause`].
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.left -= 1;
        self.left < 0 || stack::position() < self.stack_floor
    }

    #[inline(always)]
    pub fn charge(&mut self, work: u64) {
        self.left -= work.cast_signed();
    }

    /// Counts one turn of a loop, and says whether it may go on.
    #[inline(always)]
    pub fn proceed(&mut self, depth: u32) -> bool {
        self.left -= 1;
        self.left >= 0 || self.poll(depth)
    }

    /// Counts a jump, and says whether its goal may be tried.
    #[inline(always)]
    pub fn turn(&mut self, depth: u32) -> bool {
        self.proceed(depth) || {
            self.record.forget();
            false
        }
    }

    /// Counts a unit of work that does not know how deep its goal is, and says whether it may go on. It leaves the
    /// poll due, so that the next goal still checks the depth.
    #[inline]
    pub(super) fn proceed_within_goal(&mut self) -> bool {
        self.left -= 1;
        self.left >= 0 || self.has_fuel_and_time()
    }

    /// Counts a transition, between two rounds.
    pub(crate) fn proceed_from_outside(&mut self) -> Result<(), Limit> {
        self.set_share_end(u64::MAX);
        self.proceed(0);
        self.stopped.map_or(Ok(()), Err)
    }

    #[cold]
    fn has_fuel_and_time(&mut self) -> bool {
        if self.stopped.is_none() && self.spent() >= self.next_poll {
            let is_spent = self.spent() > self.meter.limits().fuel;
            self.stopped = if is_spent { Some(Limit::Fuel) } else { self.meter.check().err() };
        }
        if self.stopped.is_some() {
            self.next_poll = 0;
            self.set_share_end(self.share_end);
        } else if self.spent() >= self.share_end {
            self.wants_more = true;
        } else {
            return true;
        }
        self.cuts += 1;
        false
    }

    #[cold]
    fn poll(&mut self, depth: u32) -> bool {
        let Limits { fuel, max_depth, .. } = *self.meter.limits();
        if !self.has_fuel_and_time() {
            return false;
        } else if depth > max_depth {
            self.cut(Limit::Depth);
            return false;
        }
        self.polls += 1;
        // Depth grows by at most one a goal, so the next poll comes before it can pass its limit.
        let gap = (POLL_GAP + self.polls % 61).min(u64::from(max_depth - depth) + 1);
        self.next_poll = (self.spent() + gap).min(fuel.saturating_add(1));
        self.set_share_end(self.share_end);
        true
    }

    /// Leaves the present branch undecided.
    #[cold]
    pub fn cut(&mut self, limit: Limit) {
        self.limit.get_or_insert(limit);
        self.cuts += 1;
    }

    /// The slow way into a goal: checks the limits, grows the stack, and calls `again`. A deterministic goal gives
    /// its `inputs`, so that a repetition can be noticed.
    pub fn pause<T: Default>(
        &mut self,
        depth: u32,
        goal: Option<(&'static Judgment, Vec<Value>)>,
        again: impl FnOnce(&mut Cx) -> T,
    ) -> T {
        let (mut again, mut result) = (Some(again), T::default());
        self.pause_erased(depth, goal, &mut |cx| result = again.take().map(|again| again(cx)).unwrap_or_default());
        result
    }

    /// The goal, if [`Cx::pause`] wants to know it.
    pub fn sample(&self, depth: u32, judgment: &'static Judgment, inputs: &[&dyn Data]) -> Option<GoalKey> {
        // A sample hashes the whole goal, store and all, so they thin out with depth.
        (depth.saturating_sub(self.deepest_sample) > 64.max(depth / 32)).then(|| goal_key(judgment, inputs))
    }

    fn pause_erased(&mut self, depth: u32, goal: Option<GoalKey>, again: &mut dyn FnMut(&mut Cx)) {
        if self.left < 0 && !self.poll(depth) {
            return self.record.forget();
        }
        // The goal counts itself again.
        self.left += 1;
        if let Some(goal) = &goal {
            self.deepest_sample = depth;
            match self.sampled.get(goal) {
                Some(negations) if *negations < self.negated.len() => {
                    return self.cut(Limit::SelfNegation(goal.0.name));
                }
                Some(_) => return self.note_repetition(),
                None => drop(self.sampled.insert(goal.clone(), self.negated.len())),
            }
        }
        if stack::position() < self.stack_floor.saturating_add(SLACK_STEP) {
            self.on_new_segment(depth, again);
        } else {
            again(self);
        }
        if let Some(goal) = &goal {
            self.sampled.remove(goal);
        }
    }

    fn on_new_segment(&mut self, depth: u32, work: &mut dyn FnMut(&mut Cx)) {
        let (floor, slack) = (self.stack_floor, self.stack_slack);
        stacker::grow(if depth < 10_000 { stack::SEGMENT } else { 4 * stack::SEGMENT }, || {
            self.measure_stack();
            // A target that cannot switch stacks stays on this one, and asking again would never end.
            if stacker::remaining_stack().is_none() {
                self.stack_floor = 0;
            }
            work(self);
        });
        let given_up = slack.min(SLACK_STEP);
        (self.stack_floor, self.stack_slack) = (floor.saturating_sub(given_up), slack - given_up);
    }

    /// A goal needs itself, so this attempt has no derivation.
    #[cold]
    pub fn note_repetition(&mut self) {
        self.diverges = true;
        self.record.forget();
    }

    /// Gives a call most of the fuel that is left, but never all, so that whatever comes after it gets its turn.
    ///
    /// The part held back shrinks with nesting and the part given shrinks with each call that ran out, both slowly
    /// enough that a long chain of either still gets a polynomial share.
    #[inline]
    pub fn open_share(&mut self) -> Share {
        let outer = Share { end: self.share_end, exhausted: self.shares_exhausted };
        let left = self.share_end.saturating_sub(self.spent());
        self.shares_open += 1;
        let left = if self.shares_open > self.most_shares { 0 } else { left };
        let given = (left - (left >> (2 * (self.shares_open + 1).ilog2()))) >> (self.shares_exhausted + 1).ilog2();
        self.shares_exhausted = 0;
        self.set_share_end(self.spent() + given);
        outer
    }

    #[inline]
    pub fn close_share(&mut self, outer: Share) {
        self.shares_open -= 1;
        self.shares_exhausted = outer.exhausted + u64::from(self.spent() >= self.share_end);
        self.set_share_end(outer.end);
        self.renew_within(0);
    }

    /// Spares work that nothing waits for from starting over in the next round. `own` counts its own shares.
    #[inline]
    pub(super) fn renew_within(&mut self, own: u32) {
        if self.shares_open == own && !self.wants_more {
            self.set_share_end(self.share_end.max(self.spent().saturating_add(self.renewal)));
        }
    }

    /// Solves a goal that a negative premise denies, where the goal may in turn need that premise.
    pub fn negating<T: Default>(&mut self, goal: GoalKey, solve: impl FnOnce(&mut Cx) -> T) -> T {
        if !self.negated.insert(goal.clone()) {
            self.cut(Limit::SelfNegation(goal.0.name));
            return T::default();
        }
        let result = solve(self);
        self.negated.remove(&goal);
        result
    }

    /// Notes the state before a goal whose failure a rule may use.
    #[inline]
    pub fn before_denial(&self) -> (u64, bool) {
        (self.cuts, self.diverges)
    }

    /// Whether the goal since `before` truly has no derivation. If it repeated itself, that is now beside the point.
    #[inline]
    pub fn denies(&mut self, before: (u64, bool)) -> bool {
        self.diverges = before.1;
        self.cuts == before.0
    }
}
