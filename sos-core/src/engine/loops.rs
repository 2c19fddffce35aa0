//! The loops that run tail calls in constant stack.

use super::attempts::Way;
use super::{Answers, Cx, CycleDetector, Frontier, Pending, Proof};
use crate::{Limit, Typed};
use std::hash::Hash;

/// After so many jumps in a row without a choice, and each time that doubles, the rest is tried without search.
const JUMPS_OF_A_LOOP: u64 = 64;

/// Where a deterministic goal leaves the goal that it jumps to, if it is being solved in the loop of [`jump`].
pub type Next<'a, G> = Option<&'a mut Option<G>>;

/// Makes a tail call in constant stack. The first one starts a loop, and the later ones are left for that loop.
#[inline]
pub fn jump<G: Clone + PartialEq, T>(
    cx: &mut Cx,
    depth: u32,
    goal: G,
    next: Next<'_, G>,
    solve: impl Fn(&mut Cx, u32, G, Next<'_, G>) -> Option<T>,
) -> Option<T> {
    let Some(next) = next else { return follow(cx, depth, goal, solve) };
    *next = Some(goal);
    None
}

#[inline(never)]
fn follow<G: Clone + PartialEq, T>(
    cx: &mut Cx,
    depth: u32,
    mut goal: G,
    solve: impl Fn(&mut Cx, u32, G, Next<'_, G>) -> Option<T>,
) -> Option<T> {
    let mut detector: CycleDetector<G> = CycleDetector::default();
    loop {
        let mut next = None;
        let result = solve(cx, depth, goal, Some(&mut next));
        let Some(next) = next else { return result };
        goal = next;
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
    /// How the next goal was come to, if it should first be tried without search.
    attempts: Option<Way>,
}

impl<G, T: Typed> Sink<G, T> {
    /// Tries the goal by the sole version of its judgment, if it is time to. Says whether that has settled it.
    #[inline]
    pub fn settles(&mut self, cx: &mut Cx, sole: impl FnOnce(&mut Cx) -> Option<T>) -> bool {
        let is_due = self.attempts.take().is_some_and(|way| cx.may_attempt(way));
        let Some(result) = is_due.then(|| cx.attempt(self.answers.is_empty(), sole)).flatten() else { return false };
        if let Some(result) = result {
            self.answers.push(result, Proof::new());
        }
        true
    }
}

impl<G, T> Default for Sink<G, T> {
    #[inline]
    fn default() -> Self {
        Sink { answers: Answers::default(), jumps: Vec::new(), attempts: Some(Way::Call) }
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
    let (mut thread, mut in_a_row) = (Default::default(), 0_u64);
    while let Some((goal, pending, next)) = frontier.advance(thread, &mut sink.jumps) {
        if frontier.remembered() > cx.meter.limits().max_states {
            return cx.cut(Limit::States);
        }
        if frontier.is_empty() && sink.answers.is_empty() {
            cx.renew_within(1);
        }
        // While other goals wait, this one must not run ahead: that would change the order of the answers.
        in_a_row = if frontier.is_empty() { in_a_row + 1 } else { 0 };
        sink.attempts = (in_a_row >= JUMPS_OF_A_LOOP && in_a_row.is_power_of_two()).then_some(Way::Loop);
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
