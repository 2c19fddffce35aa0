//! The loops that run tail calls in constant stack.

use super::{Answers, Cx, CycleDetector, Frontier, Pending};
use crate::{Limit, Typed};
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
    let mut detector: CycleDetector<G> = CycleDetector::default();
    loop {
        match solve(cx, depth, goal)? {
            Flow::Done(result) => return Some(result),
            Flow::Jump(next) => goal = next,
        }
        cx.turn(depth).then_some(())?;
        if detector.is_due() {
            detector = detector.checked(cx, goal.clone())?;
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
        cx.cycles.diverges = true;
    }
}
