//! A situation, with how far each of its threads has come since the last pause.

use super::pacing::Pacing;
use super::shapes::{Shape, Shapes};
use crate::equiv::trusted::induction::Situation;
use crate::equiv::trusted::symbolic::{Case, Control, Sym};

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

#[derive(Clone)]
pub(super) struct Track {
    pub(super) situation: Situation,
    pub(super) left: Progress,
    /// One for each right thread.
    pub(super) right: Vec<Progress>,
    /// The pairs of points at which both have paused without being cut.
    pub(super) passed: Vec<Shape>,
    /// How often one side has run on alone to catch up.
    pub(super) catching_up: u32,
    /// The premises that some right goal has been matched with, and those that the present one has.
    pub(super) used: Vec<usize>,
    pub(super) transferred: Vec<usize>,
    /// Whether nothing has been lost to a lemma, so that a difference here is one between the programs.
    pub(super) is_exact: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Running,
    Paused,
    /// It needs the result of a closed goal that the left has not asked yet.
    Blocked,
    /// It is done, or shows a label.
    Halted,
}

#[derive(Clone)]
pub(super) struct Progress {
    pub(super) state: State,
    /// The point at which it last paused.
    pub(super) point: Shape,
    /// The point and the store that the lemma started with.
    pub(super) origin: Option<(Shape, Option<Sym>)>,
    /// How many closed goals with effects it has been through.
    pub(super) effects: usize,
    /// Whether it has tested a variable since it was last at the head of a loop.
    pub(super) has_tested: bool,
    /// The heads that it has reached, once for each time.
    visits: Vec<Shape>,
    free_iterations: u32,
}

impl Progress {
    pub(super) fn new(pacing: &Pacing) -> Progress {
        let (point, visits, free_iterations) = (Shape::default(), Vec::new(), pacing.free_iterations);
        Progress { state: State::Running, point, origin: None, effects: 0, has_tested: false, visits, free_iterations }
    }

    /// That of a thread which a lemma starts with.
    pub(super) fn resumed(pacing: &Pacing, shapes: &Shapes, case: &Case, thread: &Sym) -> Progress {
        let point = shapes.of_thread(case, thread);
        let state = if is_halted(thread) { State::Halted } else { State::Running };
        Progress { state, point, origin: Some((point, store_of(thread))), ..Progress::new(pacing) }
    }

    /// Counts a visit to the head of a loop, and pauses if the pacing says so.
    pub(super) fn visit(&mut self, head: Shape, side: usize, pacing: &Pacing) {
        if !std::mem::take(&mut self.has_tested) && self.effects == 0 && self.free_iterations > 0 {
            self.free_iterations -= 1;
            return;
        }
        self.visits.push(head);
        let passes = match &self.origin {
            Some((origin, _)) if *origin == head => pacing.stride[side] - 1,
            None if self.visits[0] == head => pacing.first[side],
            _ => pacing.later,
        };
        if self.visits.iter().filter(|visit| **visit == head).count() > passes as usize {
            self.state = State::Paused;
        }
    }

    pub(super) fn release(&mut self) {
        if matches!(self.state, State::Paused | State::Blocked) {
            self.state = State::Running;
        }
    }

    /// Whether it has come round to where the lemma started.
    pub(super) fn is_back(&self) -> bool {
        self.state == State::Paused && self.origin.as_ref().is_some_and(|origin| origin.0 == self.point)
    }

    /// Whether it has gone from the loop where the lemma started to another; and if asked, without changing its store.
    pub(super) fn has_moved_on(&self, thread: &Sym, must_be_idle: bool) -> bool {
        let Some((origin, store)) = &self.origin else { return false };
        self.state == State::Paused && *origin != self.point && !(must_be_idle && *store != store_of(thread))
    }
}

pub(super) fn is_halted(thread: &Sym) -> bool {
    matches!(thread.control(), Some(Control::Done(_) | Control::Shows(..)))
}

/// The last map in a thread's goal or configuration, which by custom is the store.
fn store_of(thread: &Sym) -> Option<Sym> {
    let mut pending = vec![thread.parts().first()?];
    while let Some(part) = pending.pop() {
        if part.map_type().is_some() {
            return Some(part.clone());
        }
        pending.extend(part.parts().iter().filter(|part| !part.is_ground() || part.map_type().is_some()));
    }
    None
}

impl Track {
    pub(super) fn new(situation: Situation, left: Progress, right: Vec<Progress>) -> Track {
        let (passed, used, transferred) = Default::default();
        Track { is_exact: situation.lemma.is_none(), situation, left, right, passed, catching_up: 0, used, transferred }
    }

    pub(super) fn with(&self, situation: Situation) -> Track {
        Track { situation, ..self.clone() }
    }

    /// The same for a situation that has only some of these right threads.
    pub(super) fn with_fewer(&self, situation: Situation) -> Track {
        let kept = self.situation.right.iter().zip(&self.right).filter(|(thread, _)| situation.right.contains(thread));
        Track { right: kept.map(|(_, progress)| progress.clone()).collect(), ..self.with(situation) }
    }

    pub(super) fn right_in(&self, state: State) -> impl Iterator<Item = usize> {
        (0..self.right.len()).filter(move |index| self.right[*index].state == state)
    }

    pub(super) fn release_right(&mut self) {
        self.right.iter_mut().for_each(Progress::release);
    }
}
