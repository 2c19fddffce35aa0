//! The loop that takes transitions without forgetting the type of their configurations.
//!
//! It steps by a shortcut, which may take many steps at once and updates in place. So where that fails, the last
//! configuration is gone, and is found again from a checkpoint. The rules as they are written then have their turn.

use super::pace::{Heard, Pace, SHALLOW, Traffic};
use super::{Cx, CycleDetector};
use crate::{Data, Meter, Semantics, Typed, Value};
use std::panic::RefUnwindSafe;

/// Configurations are compared this many steps apart, while they are shallow.
const STRIDE: u64 = 256;
const STEPS_BETWEEN_CHECKPOINTS: u64 = 1 << 12;
/// A shortcut that fails at once is left alone for longer each time, and so is one that needs a replay within so many steps.
const WORTH_A_REPLAY: u64 = 8;
/// The fuel for a step that searches. One that needs more is left to the fair search.
pub(crate) const STEP_FUEL: u64 = 1 << 16;

/// A step relation's [`typed_loop`], behind types that are the same for all.
#[derive(Clone, Copy)]
pub struct TypedLoop {
    /// Whether the relation has neither labels nor choices, so that the loop can take every step.
    pub is_whole: bool,
    pub run: &'static (dyn Fn(&mut Cx, &Value, Leave<'_>) -> Stretch + Send + Sync + RefUnwindSafe),
}

impl TypedLoop {
    pub(crate) fn of(semantics: &Semantics) -> Option<TypedLoop> {
        semantics.typed_loop?.get().copied()
    }
}

/// Takes what has been written, and makes inputs ready.
pub(crate) type Exchange<'a> = &'a mut dyn FnMut(&mut Traffic, &mut Meter);

/// How far a stretch may go.
pub struct Leave<'a> {
    pub(crate) steps: u64,
    pub(crate) fuel: u64,
    /// Without it, the stretch ends before a step that reads or writes.
    pub(crate) exchange: Option<Exchange<'a>>,
}

impl Leave<'_> {
    pub(crate) fn for_steps(steps: u64) -> Self {
        Leave { steps, fuel: u64::MAX, exchange: None }
    }
}

/// How a run without choices went.
pub struct Stretch {
    pub(crate) steps: u64,
    pub(crate) end: StretchEnd,
}

pub enum StretchEnd {
    /// At this configuration, which is final, or the last one asked for, or has no step that the loop can take.
    At(Value),
    /// Without a configuration. `Cx` knows whether a limit is why, or a step that needs itself.
    Blocked,
    /// A configuration has come back.
    Repeats,
}

/// The target of a transition whose label neither reads nor writes.
#[inline]
pub fn unheard<L: Data, C>((label, target): (L, C)) -> Option<C> {
    matches!(Heard::of(&label), Heard { reads: false, written: None }).then_some(target)
}

/// What the loop knows of its relation.
#[derive(Clone, Copy)]
pub struct Relation {
    pub is_whole: bool,
    /// Whether to hold on to a configuration while the shortcut is tried, since its failure need not end the run.
    pub keeps: bool,
}

/// Why the shortcut has stopped.
enum Pause<C> {
    Reached(C),
    Ended(C),
    /// With the last configuration, if that is still there.
    Failed(Option<C>),
}

/// Takes steps by `shortcut`, or where that fails by `as_written`, for as long as it has leave.
#[inline]
pub fn typed_loop<C: Typed>(
    cx: &mut Cx,
    start: &Value,
    leave: Leave<'_>,
    relation: Relation,
    is_final: impl Fn(&mut Cx, &C) -> bool,
    shortcut: impl Fn(&mut Cx, C) -> Option<C>,
    as_written: &dyn Fn(&mut Cx, C) -> Option<C>,
) -> Stretch {
    let advance = |cx: &mut Cx, start: C| {
        // Each step writes straight into this `Option`: copying a fresh result stalls the processor.
        let (mut state, read) = (Some(start), cx.pace.traffic.read);
        loop {
            let Some(configuration) = &state else { return Pause::Failed(None) };
            let (taken, end) = (cx.pace.taken, cx.pace.batch.end);
            let is_due = taken >= end || !relation.is_whole && cx.pace.traffic.read != read;
            if is_due || is_final(cx, configuration) {
                return state.map_or(Pause::Failed(None), if is_due { Pause::Reached } else { Pause::Ended });
            }
            let last = relation.keeps.then(|| {
                (cx.pace.whole_at, cx.pace.fruitless) = (cx.spent(), 0);
                configuration.clone()
            });
            // A premise that repeated itself in an earlier step says nothing about this one.
            (cx.cycles.diverges, cx.pace.limit) = (false, end - 1);
            state = state.and_then(|configuration| shortcut(cx, configuration));
            if state.is_none() {
                return Pause::Failed(last.filter(|_| cx.pace.taken == taken));
            }
            cx.pace.taken += 1;
            if !cx.proceed(0) {
                return state.map_or(Pause::Failed(None), Pause::Ended);
            }
        }
    };
    cx.pace = Pace { batch: 0..(STRIDE - 1).min(leave.steps), last: leave.steps, ..Pace::default() };
    let mut driver = Driver { cuts: cx.cuts, leave, relation, advance: &advance, is_final: &is_final, as_written };
    let end = driver.run(cx, start).unwrap_or(StretchEnd::Blocked);
    driver.exchange(cx, 0);
    (cx.pace.limit, cx.pace.offers_input) = (0, false);
    Stretch { steps: cx.pace.taken, end }
}

/// What is done between batches of steps.
struct Driver<'a, 'l, C> {
    leave: Leave<'l>,
    relation: Relation,
    /// As at the start.
    cuts: u64,
    advance: &'a dyn Fn(&mut Cx, C) -> Pause<C>,
    is_final: &'a dyn Fn(&mut Cx, &C) -> bool,
    as_written: &'a dyn Fn(&mut Cx, C) -> Option<C>,
}

struct Checkpoint<C> {
    configuration: C,
    taken: u64,
    read: usize,
}

impl<C: Typed> Driver<'_, '_, C> {
    #[inline(never)]
    fn run(&mut self, cx: &mut Cx, start: &Value) -> Option<StretchEnd> {
        let (mut state, mut detector): (C, CycleDetector<_, 1>) = (start.get()?, CycleDetector::default());
        let mut checkpoint: Option<Checkpoint<C>> = None;
        // The shortcut was taken up at step `since`. After a failure it rests for `rest` steps.
        let (mut since, mut rest) = (0, 0);
        self.begin(cx, self.leave.fuel, true);
        loop {
            // Inputs are asked for one at a time, unless rebuilding the configuration for each would take long.
            self.exchange(cx, if cx.pace.deepest > SHALLOW { cx.pace.deepest as usize } else { 1 });
            let taken = cx.pace.taken;
            if taken >= self.leave.steps {
                return self.end_at(cx, state);
            }
            if taken >= cx.pace.batch.end {
                // A configuration comes back only if no input has been read since.
                if detector.is_due() && detector.repeats(&(state.clone(), cx.pace.traffic.read), PartialEq::eq) {
                    return Some(StretchEnd::Repeats);
                }
                cx.pace.batch = taken..(taken + STRIDE).min(self.leave.steps);
            }
            if taken < since {
                self.begin(cx, if self.relation.is_whole { u64::MAX } else { STEP_FUEL }, false);
                if (self.is_final)(cx, &state) {
                    return self.end_at(cx, state);
                }
                let Some(next) = (self.as_written)(cx, state.clone()) else { return self.without_step(cx, state) };
                (state, checkpoint, cx.pace.taken) = (next, None, taken + 1);
                self.begin(cx, self.leave.fuel, true);
                cx.proceed(0).then_some(())?;
                continue;
            }
            let may_go_on = !self.relation.is_whole || self.relation.keeps;
            if checkpoint.as_ref().is_none_or(|it| may_go_on && taken - it.taken >= STEPS_BETWEEN_CHECKPOINTS) {
                checkpoint = Some(Checkpoint { configuration: state.clone(), taken, read: cx.pace.traffic.read });
            }
            state = match (self.advance)(cx, state) {
                Pause::Reached(next) => next,
                Pause::Ended(last) => return self.end_at(cx, last),
                Pause::Failed(_) if !may_go_on && !cx.pace.has_given_up || cx.stopped().is_some() => return None,
                Pause::Failed(last) => {
                    let worthwhile = if last.is_some() { 1 } else { WORTH_A_REPLAY };
                    rest = if cx.pace.taken - since < worthwhile { (2 * rest).clamp(1, STRIDE) } else { 1 };
                    since = cx.pace.taken + rest;
                    last.or_else(|| self.replay(cx, checkpoint.take()?))?
                }
            };
        }
    }

    fn begin(&self, cx: &mut Cx, fuel: u64, by_shortcut: bool) {
        cx.begin_round(fuel);
        (cx.cuts, cx.environment.asked_for_input) = (self.cuts + u64::from(cx.stopped().is_some()), false);
        (cx.pace.offers_input, cx.pace.has_given_up, cx.pace.limit) = (by_shortcut, false, 0);
    }

    fn exchange(&mut self, cx: &mut Cx, wanted: usize) {
        if let Some(exchange) = &mut self.leave.exchange {
            (cx.pace.traffic.is_open, cx.pace.traffic.wanted) = (true, wanted);
            exchange(&mut cx.pace.traffic, &mut cx.meter);
        }
    }

    fn end_at(&self, cx: &mut Cx, last: C) -> Option<StretchEnd> {
        cx.cycles.diverges = false;
        self.without_step(cx, last)
    }

    fn without_step(&self, cx: &mut Cx, last: C) -> Option<StretchEnd> {
        cx.stopped().is_none().then(|| StretchEnd::At(Value::new(last)))
    }

    /// The configuration at which the shortcut has just failed.
    fn replay(&mut self, cx: &mut Cx, checkpoint: Checkpoint<C>) -> Option<C> {
        let (end, written) = (cx.pace.taken, std::mem::take(&mut cx.pace.traffic.written));
        let batch = std::mem::replace(&mut cx.pace.batch, end..end);
        cx.pace.last = end;
        self.begin(cx, u64::MAX, true);
        (cx.pace.taken, cx.pace.traffic.read) = (checkpoint.taken, checkpoint.read);
        let mut state = Some(checkpoint.configuration);
        while cx.pace.taken < end
            && let Some(configuration) = state.take()
        {
            if let Pause::Reached(next) = (self.advance)(cx, configuration) {
                state = Some(next);
            }
        }
        (cx.pace.taken, cx.pace.traffic.written) = (end, written);
        (cx.pace.batch, cx.pace.last) = (batch, self.leave.steps);
        state
    }
}
