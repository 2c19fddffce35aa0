//! The loops that run tail calls and transitions in constant stack.

use super::{Answers, Cx, Frontier, Laps, Pending};
use crate::description::Role;
use crate::{Data, Limit, Typed, Value, View};
use std::hash::Hash;

/// How a deterministic rule ends: with a result, or with the goal whose result it passes on.
pub enum Flow<G, T> {
    Done(T),
    Jump(G),
}

/// Follows the tail calls of deterministic judgments.
#[inline]
pub fn bounce<G: Clone + PartialEq, T>(
    cx: &mut Cx,
    depth: u32,
    mut goal: G,
    solve: impl Fn(&mut Cx, u32, G) -> Option<Flow<G, T>>,
) -> Option<T> {
    let mut laps: Laps<G> = Laps::default();
    loop {
        match solve(cx, depth, goal)? {
            Flow::Done(result) => return Some(result),
            Flow::Jump(next) => goal = next,
        }
        cx.turn(depth).then_some(())?;
        if laps.is_due() {
            laps = laps.checked(cx, goal.clone())?;
        }
    }
}

/// Where overlapping rules put their results and their tail calls.
pub struct Sink<G, T> {
    pub answers: Answers<T>,
    pub jumps: Vec<(G, Pending)>,
}

impl<G, T> Default for Sink<G, T> {
    #[inline]
    fn default() -> Self {
        Sink { answers: Answers::default(), jumps: Vec::new() }
    }
}

/// Follows the tail calls in `sink`, fairly, until none is left or the fuel runs out.
pub fn search<G: Clone + Eq + Hash, T: Typed>(
    cx: &mut Cx,
    depth: u32,
    sink: &mut Sink<G, T>,
    solve: fn(&mut Cx, u32, G, &mut Sink<G, T>),
) {
    let mut frontier: Frontier<G, Pending, 64> = Frontier::new(G::eq);
    let mut thread = Default::default();
    while let Some((goal, pending, next)) = frontier.advance(thread, &mut sink.jumps) {
        if frontier.remembered() > cx.meter.limits().max_states {
            return cx.cut(Limit::States);
        }
        if frontier.is_empty() && sink.answers.is_empty() {
            cx.renew_within(1);
        }
        if !cx.proceed(depth) {
            return;
        }
        cx.resume(pending);
        solve(cx, depth, goal, sink);
        thread = next;
    }
    if frontier.has_cycle() {
        cx.diverges = true;
    }
}

/// A step relation's [`straight_run`], behind types that are the same for all.
#[derive(Clone, Copy)]
pub struct StraightRun {
    /// Whether the relation has neither labels nor choices, so that the loop can take every step.
    pub is_whole: bool,
    pub run: fn(&mut Cx, &Value, u64) -> Stretch,
}

/// The target of a transition whose label neither reads nor writes.
#[inline]
pub fn unheard<L: Data, C>((label, target): (L, C)) -> Option<C> {
    let View::Node(constructor, _) = label.view() else { return Some(target) };
    constructor.fields.iter().all(|field| !matches!(field.role, Role::Input | Role::Output)).then_some(target)
}

/// How a run without choices went.
pub struct Stretch {
    pub(crate) steps: u64,
    pub(crate) end: StretchEnd,
}

pub enum StretchEnd {
    /// At this configuration, which is final or the last one asked for.
    At(Value),
    /// Without a next configuration that the loop can take. `Cx` knows whether a limit or a repetition is why.
    Blocked,
}

/// Takes up to `most` steps. Given `keeps_last`, a configuration without a step is returned too.
#[inline]
pub fn straight_run<C: Typed>(
    cx: &mut Cx,
    start: &Value,
    most: u64,
    keeps_last: bool,
    is_final: impl Fn(&mut Cx, &C) -> bool,
    step: impl Fn(&mut Cx, C) -> Option<C>,
) -> Stretch {
    let mut steps = 0;
    let mut run = || {
        // Each step writes straight into this `Option`: copying a fresh result stalls the processor.
        let mut state: Option<C> = start.get();
        let mut laps: Laps<C> = Laps::default();
        loop {
            let configuration = state.as_ref()?;
            if steps == most || !keeps_last && is_final(cx, configuration) {
                cx.diverges = false;
                return state;
            }
            if laps.is_due() {
                laps = laps.checked(cx, configuration.clone())?;
            }
            let last = keeps_last.then(|| configuration.clone());
            // A premise that repeated itself in an earlier step says nothing about this one.
            cx.diverges = false;
            state = step(cx, state?);
            if state.is_none() {
                return last;
            }
            steps += 1;
            cx.proceed(0).then_some(())?;
        }
    };
    let end = run().map_or(StretchEnd::Blocked, |last| StretchEnd::At(Value::new(last)));
    Stretch { steps, end }
}
