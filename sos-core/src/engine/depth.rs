//! Goals at any depth: the slow way into one, which moves to a new stack segment when this one is nearly full.

use super::Cx;
use super::cycles::GoalKey;
use crate::platform;
use crate::stack::{self, RED_ZONE};

/// The stack kept free beyond the red zone. It is given up bit by bit when calls keep crossing the same boundary.
const SLACK: usize = 128 << 10;
const SLACK_STEP: usize = 8 << 10;
/// From this depth on, new segments are larger.
const DEEP: u32 = 10_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Stack {
    /// The address below which a goal must move.
    floor: usize,
    slack: usize,
}

impl Stack {
    pub(super) fn measured() -> Stack {
        if cfg!(target_family = "wasm") {
            return Stack::default();
        }
        let remaining = platform::remaining_stack().unwrap_or(0);
        Stack { floor: stack::position().saturating_sub(remaining).saturating_add(RED_ZONE + SLACK), slack: SLACK }
    }

    #[inline(always)]
    pub(super) fn is_low(&self) -> bool {
        stack::position() < self.floor
    }
}

impl Cx {
    /// The slow way into a goal: checks the limits, grows the stack, and calls `again`. A deterministic goal gives
    /// its [sample](Cx::sample), so that a repetition can be noticed.
    pub fn pause<T: Default>(&mut self, depth: u32, goal: Option<GoalKey>, again: impl FnOnce(&mut Cx) -> T) -> T {
        let (mut again, mut result) = (Some(again), T::default());
        self.pause_erased(depth, goal, &mut |cx| result = again.take().map(|again| again(cx)).unwrap_or_default());
        result
    }

    fn pause_erased(&mut self, depth: u32, goal: Option<GoalKey>, again: &mut dyn FnMut(&mut Cx)) {
        if self.fuel.left < 0 && !self.poll(depth) {
            return self.record.forget();
        }
        // The goal counts itself again.
        self.fuel.left += 1;
        if goal.as_ref().is_some_and(|goal| !self.enter_sampled(goal, depth)) {
            return;
        }
        if stack::position() < self.stack.floor.saturating_add(SLACK_STEP) {
            self.on_new_segment(depth, again);
        } else {
            again(self);
        }
        if let Some(goal) = &goal {
            self.cycles.leave_sampled(goal);
        }
    }

    /// Runs `work`, on a new segment if need be. It is for recursion inside one goal, which costs no fuel.
    #[inline(always)]
    pub fn with_room<T: Default>(&mut self, work: impl FnOnce(&mut Cx) -> T) -> T {
        if self.stack.is_low() { self.with_new_room(work) } else { work(self) }
    }

    #[cold]
    #[inline(never)]
    fn with_new_room<T: Default>(&mut self, work: impl FnOnce(&mut Cx) -> T) -> T {
        let (mut work, mut result) = (Some(work), T::default());
        self.on_new_segment(0, &mut |cx| result = work.take().map(|work| work(cx)).unwrap_or_default());
        result
    }

    fn on_new_segment(&mut self, depth: u32, work: &mut dyn FnMut(&mut Cx)) {
        let outer = self.stack;
        platform::grow(if depth < DEEP { stack::SEGMENT } else { 4 * stack::SEGMENT }, || {
            // A target that cannot switch stacks stays on this one, and asking again would never end.
            self.stack = if platform::remaining_stack().is_some() { Stack::measured() } else { Stack::default() };
            work(self);
        });
        let given_up = outer.slack.min(SLACK_STEP);
        self.stack = Stack { floor: outer.floor.saturating_sub(given_up), slack: outer.slack - given_up };
    }
}
