//! Recursive goals, and loops that are taken as such.
//!
//! The left steps over each of its goals, which leaves a premise. The right then gets the result of each of its own from
//! a premise, by a lemma that relates the two.

use super::attempt::{Attempt, Failure, MAX_CATCHING_UP, Outcome};
use super::invariant::Invariant;
use super::track::{State, Track, is_halted};
use crate::equiv::trusted::induction::{Move, Situation, about_goals};
use crate::equiv::trusted::symbolic::{Case, Control, Sym};

fn goal_of(thread: &Sym) -> Option<&Sym> {
    if let Some(Control::Goal(_, goal)) = thread.control() { Some(goal) } else { None }
}

impl Attempt<'_, '_> {
    /// What to do if a side has paused at a goal that is to be stepped over.
    pub(super) fn at_calls(&mut self, track: &mut Track) -> Option<Outcome> {
        let situation = &track.situation;
        let at_goals: Vec<usize> =
            track.right_in(State::Paused).filter(|it| goal_of(&situation.right[*it]).is_some()).collect();
        let right_call = at_goals.iter().copied().find(|index| self.is_call(situation, &situation.right[*index]));
        // Where only one side recurses, it may be about to stop, as when the two have different base cases.
        let may_unfold = track.catching_up < MAX_CATCHING_UP && !self.summarises_loops(situation);

        let left_goal = goal_of(&situation.left).filter(|_| track.left.state == State::Paused);
        if left_goal.is_some() && (right_call.is_some() || self.is_call(situation, &situation.left)) {
            if at_goals.is_empty() && may_unfold && situation.right != [Sym::done(Sym::unit())] {
                track.catching_up += 1;
                track.left.release();
                return Some(Ok((Vec::new(), vec![track.clone()])));
            }
            return Some(self.summarise(track));
        }
        let has_unused_premise = track.used.len() < situation.premises.len();
        let index =
            right_call.or(at_goals.first().copied().filter(|_| has_unused_premise || !track.transferred.is_empty()))?;
        Some(self.answer(track, index, may_unfold))
    }

    fn summarises_loops(&self, situation: &Situation) -> bool {
        self.pacing.summarises_loops && situation.relation.is_none()
    }

    fn is_call(&self, situation: &Situation, thread: &Sym) -> bool {
        let goal = self.words.shapes.of_goal(&situation.case, thread);
        goal.is_some_and(|goal| self.summarises_loops(situation) || self.words.survey.recursive.contains(&goal))
    }

    fn summarise(&mut self, track: &Track) -> Outcome {
        let situation = &track.situation;
        let next = Move::Summarise(self.lemma_about(&situation.case, [goal_of(&situation.left), None])?);
        let go_on = |situation| {
            let mut track = Track { is_exact: false, ..track.with(situation) };
            track.left.state = if is_halted(&track.situation.left) { State::Halted } else { State::Running };
            track
        };
        let situations = self.after(track, &next)?;
        Ok((vec![next], situations.into_iter().map(go_on).collect()))
    }

    /// Finds the result of a right goal: from a premise, by unfolding it, or by showing that it always has one.
    fn answer(&mut self, track: &mut Track, index: usize, may_unfold: bool) -> Outcome {
        let premise = self.premise_for(track, index)?;
        if premise.is_none() && (!track.transferred.is_empty() || may_unfold) {
            track.catching_up += u32::from(track.transferred.is_empty());
            track.right[index].release();
            return Ok((Vec::new(), vec![track.clone()]));
        }
        let situation = &track.situation;
        let goals = [premise.map(|premise| &situation.premises[premise][0]), goal_of(&situation.right[index])];
        let next = Move::Transfer { lemma: self.lemma_about(&situation.case, goals)?, premise, right: index };
        track.is_exact = false;
        track.transferred.extend(premise);
        track.used.extend(premise.filter(|premise| !track.used.contains(premise)));
        // Each loop on the left may say something of a loop on the right that does the work of several.
        if premise.is_none() || !self.summarises_loops(&track.situation) {
            track.right[index].release();
        }
        let situations = self.after(track, &next)?;
        Ok((vec![next], situations.into_iter().map(|situation| track.with(situation)).collect()))
    }

    /// A premise that fits a lemma as it stands, or else the next.
    fn premise_for(&mut self, track: &Track, index: usize) -> Result<Option<usize>, Failure> {
        let (situation, shapes) = (&track.situation, self.words.shapes);
        let taken = if self.summarises_loops(situation) { &track.transferred } else { &track.used };
        let mut next = None;
        for premise in (0..situation.premises.len()).filter(|premise| !track.transferred.contains(premise)) {
            let values = about_goals([Some(&situation.premises[premise][0]), goal_of(&situation.right[index])]);
            let goals = shapes.of(&situation.case, &values[..1]);
            if self.banned.contains(&goals) {
                continue;
            }
            let relation = self.relations.iter().position(|relation| relation.0 == goals);
            if let Some(lemma) = relation.and_then(|it| self.known_lemma(Some(it), shapes.of(&situation.case, &values)))
            {
                let invariant = &self.invariants[lemma];
                let cases = self.evaluator.by_cases(&situation.case, |it| invariant.describes(it, &values))?;
                if cases.iter().all(|(_, instance)| instance.is_some()) {
                    return Ok(Some(premise));
                }
            }
            next = next.or((!taken.contains(&premise)).then_some(premise));
        }
        Ok(next)
    }

    /// The lemma that relates the results of these goals.
    fn lemma_about(&mut self, case: &Case, goals: [Option<&Sym>; 2]) -> Result<usize, Failure> {
        let values = about_goals(goals);
        let shape = self.words.shapes.of(case, &values[..1]);
        if self.banned.contains(&shape) {
            return Err(Failure::Inconclusive(None));
        }
        let relation = self.relations.iter().position(|relation| relation.0 == shape).unwrap_or(self.relations.len());
        if relation == self.relations.len() {
            self.relations.push((shape, Invariant::relation()));
            self.argument.relations.push(None);
        }
        self.lemma_for(Some(relation), case, &values)
    }
}
