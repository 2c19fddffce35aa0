//! One attempt at an argument: running both sides at one pacing, until the invariants hold.

use super::cuts::admit;
use super::invariant::{Invariant, Vocabulary};
use super::pacing::Pacing;
use super::ranking;
use super::shapes::Shape;
use super::track::{LEFT, Progress, RIGHT, State, Track, is_halted};
use super::{Material, Obstacle};
use crate::equiv::explain::left_to_show;
use crate::equiv::trusted::arithmetic::Spent;
use crate::equiv::trusted::induction::{Argument, Descent, Fault, Inclusion, Move, Situation};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Control, Evaluator, Halt, Sym, Tag};

use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::description::Type;

/// How often one side may run on alone between two cuts.
pub(super) const MAX_CATCHING_UP: u32 = 2;
const MAX_RIGHT_THREADS: usize = 256;

/// The shapes of the two goals that a relation speaks of.
pub(super) type Goals = Shape;

/// The case of the claim that a lemma serves, where [`Pacing::keeps_cases_apart`]. Otherwise 0.
pub(super) type Family = usize;

pub(super) enum Failure {
    /// The programs seem to differ in this case.
    Differs(Box<Case>),
    /// The invariants are too weak, perhaps in relating these goals.
    Inconclusive(Option<Goals>),
    Halted(Halt),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halted(halt)
    }
}

impl From<Spent> for Failure {
    fn from(spent: Spent) -> Failure {
        Failure::Halted(spent.into())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        if let Fault::Halted(halt) = fault { Failure::Halted(halt) } else { Failure::Inconclusive(None) }
    }
}

/// The moves made in a situation, and the situations that they leave.
pub(super) type Outcome = Result<(Vec<Move>, Vec<Track>), Failure>;

pub(super) struct Attempt<'a, 'b> {
    pub(super) evaluator: &'a mut Evaluator<'b>,
    pub(super) words: Vocabulary<'a>,
    pub(super) pacing: Pacing,
    pub(super) banned: &'a [Goals],
    pub(super) argument: Argument,
    /// One for each relation of the argument.
    pub(super) relations: Vec<(Goals, Invariant)>,
    /// One for each lemma.
    pub(super) invariants: Vec<Invariant>,
    pub(super) lemmas: FxHashMap<(Family, Option<usize>, Shape), usize>,
    /// That of each lemma.
    pub(super) families: Vec<Family>,
    /// That of the lemma being proved.
    pub(super) family: Option<Family>,
    /// How many cases of the claim itself have come to a lemma in this round.
    pub(super) first_cuts: usize,

    pub(super) descents: Vec<Descent>,
    statement: &'a Statement,
    claim: &'a Inclusion,
    /// The situation at which the attempt failed.
    unsettled: Option<Situation>,
    /// The lemmas whose statements have changed since they were last proved.
    pub(super) stale: Vec<usize>,
    pub(super) has_changed: bool,
    pub(super) may_cut: bool,
}

impl<'a, 'b> Attempt<'a, 'b> {
    pub(super) fn new(
        evaluator: &'a mut Evaluator<'b>,
        material: Material<'a>,
        pacing: Pacing,
        banned: &'a [Goals],
    ) -> Self {
        let Material { statement, claim, shapes, survey, suggested, is_backward } = material;
        let (argument, relations, invariants, lemmas, descents, stale) = Default::default();
        Attempt {
            evaluator,
            words: Vocabulary { shapes, survey, suggested, is_backward, pacing },
            statement,
            unsettled: None,
            pacing,
            banned,
            argument,
            relations,
            invariants,
            lemmas,
            families: Vec::new(),
            family: None,
            first_cuts: 0,
            descents,
            claim,
            stale,
            has_changed: true,
            may_cut: true,
        }
    }

    /// The argument; or why there is none, and in words if that is wanted.
    pub(super) fn run(mut self, wants_obstacle: bool) -> (Result<Argument, Failure>, Option<Obstacle>) {
        match self.settle() {
            Ok(()) => (Ok(self.argument), None),
            Err(failure @ Failure::Halted(_)) => (Err(failure), None),
            Err(failure) => (Err(failure), wants_obstacle.then(|| self.obstacle()).flatten()),
        }
    }

    fn obstacle(&mut self) -> Option<Obstacle> {
        let (situation, words) = (self.unsettled.as_ref()?, self.words);
        let left_to_show = left_to_show(
            self.evaluator.rules,
            self.statement,
            self.claim,
            &self.argument,
            situation,
            words.is_backward,
        );
        let is_unproved = |index: &usize| self.invariants.iter().all(|invariant| !invariant.has_suggestion(*index));
        let unproved =
            (0..words.suggested.claims.len()).filter(is_unproved).map(|index| words.suggested.claims[index].1.clone());
        Some(Obstacle { left_to_show, is_at_a_loop: !self.invariants.is_empty(), unproved: unproved.collect() })
    }

    /// The moves of the last round count, in which no statement changed.
    fn settle(&mut self) -> Result<(), Failure> {
        while std::mem::take(&mut self.has_changed) {
            self.descents.clear();
            (self.family, self.first_cuts) = (None, 0);

            self.stale = (0..self.invariants.len()).rev().collect();
            let tracks =
                Situation::first(self.claim).into_iter().map(|situation| self.first_track(situation)).collect();
            self.argument.moves = self.explore(tracks)?;
            while let Some(lemma) = self.stale.pop() {
                let situations =
                    Situation::of_lemma(&mut self.evaluator.work, self.claim, lemma, &self.argument.lemmas[lemma])?;
                let tracks = situations.into_iter().map(|situation| self.resumed_track(situation)).collect();
                self.family = Some(self.families[lemma]);
                match self.explore(tracks) {
                    Err(Failure::Inconclusive(_)) if self.is_patient() && self.stale.contains(&lemma) => {}
                    moves => self.argument.lemmas[lemma].moves = moves?,
                }
            }
        }
        match ranking::rank(&mut self.evaluator.work, self.words, &mut self.argument.lemmas, &self.descents)? {
            Ok(()) => Ok(()),
            Err(lemma) => {
                let mut situation =
                    Situation::of_lemma(&mut self.evaluator.work, self.claim, lemma, &self.argument.lemmas[lemma])?
                        .pop();
                // It is not the result that is in doubt, but that one is reached.
                situation.iter_mut().for_each(|situation| situation.left = Sym::unit());
                self.unsettled = situation;
                Err(self.inconclusive(self.argument.lemmas[lemma].relation))
            }
        }
    }

    /// Whether a case that fails is asked again once its invariant is weaker. After a few iterations there are
    /// polynomial equations that hold by chance, and arithmetic can do less with them than without.
    fn is_patient(&self) -> bool {
        self.may_cut && (self.pacing.degree > 1 || !self.words.suggested.claims.is_empty())
    }

    pub(super) fn current_family(&self) -> Family {
        self.family.unwrap_or(self.first_cuts)
    }

    /// The lemma for threads of this shape, if there is one yet.
    pub(super) fn known_lemma(&self, relation: Option<usize>, shape: Shape) -> Option<usize> {
        self.lemmas.get(&(self.current_family(), relation, shape)).copied()
    }

    fn inconclusive(&self, relation: Option<usize>) -> Failure {
        Failure::Inconclusive(relation.map(|relation| self.relations[relation].0))
    }

    fn first_track(&self, situation: Situation) -> Track {
        let start = |side, thread| self.arrived(Progress::new(&self.pacing), side, &situation, thread);
        let (left, right) = (start(LEFT, &situation.left), situation.right.iter().map(|it| start(RIGHT, it)).collect());
        Track::new(situation, left, right)
    }

    fn resumed_track(&self, situation: Situation) -> Track {
        let resume = |thread| Progress::resumed(&self.pacing, self.words.shapes, &situation.case, thread);
        let (left, right) = (resume(&situation.left), situation.right.iter().map(resume).collect());
        Track::new(situation, left, right)
    }

    /// The progress of a thread that has just taken a step.
    pub(super) fn arrived(&self, mut progress: Progress, side: usize, situation: &Situation, thread: &Sym) -> Progress {
        let (Vocabulary { shapes, survey, .. }, case) = (self.words, &situation.case);
        progress.effects += case.log.asked.iter().filter(|goal| self.has_effects(goal.tag())).count();
        progress.has_tested |= !case.log.tests.is_empty() || !case.log.asked.is_empty();
        progress.state = if is_halted(thread) { State::Halted } else { State::Running };
        if progress.state == State::Running && (survey.has_cycles() || self.pacing.merges_branches) {
            progress.point = shapes.of_thread(case, thread);
            let recursive = || shapes.of_goal(case, thread).filter(|goal| survey.recursive.contains(goal));
            // A lemma about a goal runs it without the stack that it had in the survey.
            let is_loop = || {
                situation.relation.is_some()
                    && shapes.of_goal(case, thread).is_some_and(|it| survey.loops.contains(&it))
            };
            if survey.heads.contains(&progress.point) || is_loop() {
                progress.visit(progress.point, side, &self.pacing);
            } else if let Some(goal) = (!survey.recursive.is_empty()).then(recursive).flatten() {
                let head =
                    if situation.relation.is_some() { progress.origin.as_ref().map_or(goal, |it| it.0) } else { goal };
                progress.visit(head, side, &self.pacing);
            } else if self.pacing.merges_branches && survey.joins.contains(&progress.point) {
                progress.state = State::Paused;
            }
        }
        progress
    }

    /// Whether a goal can give more than a number or a truth, so that the two sides should ask it in step.
    fn has_effects(&self, goal: Option<Tag>) -> bool {
        let Some(Tag::Goal(judgment)) = goal else { return false };
        fn is_flat(ty: &Type) -> bool {
            match ty {
                Type::Option(part) => is_flat(part),
                Type::Tuple(parts) => parts.iter().all(is_flat),
                _ => matches!(ty, Type::Int | Type::Bool | Type::Text),
            }
        }
        self.evaluator.rules.result_type(judgment).is_some_and(|ty| !is_flat(&ty))
    }

    pub(super) fn explore(&mut self, mut pending: Vec<Track>) -> Result<Vec<Move>, Failure> {
        let (mut moves, mut failure) = (Vec::new(), None);
        pending.reverse();
        while let Some(track) = pending.pop() {
            self.evaluator.work.spend(4 + track.right.len() as u64 + track.passed.len() as u64 / 8)?;
            self.words.shapes.pay(&mut self.evaluator.work)?;
            match self.next(track) {
                Ok((made, left)) => {
                    moves.extend(made);
                    pending.extend(left.into_iter().rev());
                }
                Err(doubt @ Failure::Inconclusive(_)) if self.is_patient() => failure = failure.or(Some(doubt)),
                Err(other) => return Err(other),
            }
        }
        failure.map_or(Ok(moves), Err)
    }

    pub(super) fn after(&mut self, track: &Track, next: &Move) -> Result<Vec<Situation>, Fault> {
        track.situation.after(self.evaluator, self.claim, &self.argument, next, &mut self.descents)
    }

    /// The left runs until it pauses, and then the right.
    fn next(&mut self, mut track: Track) -> Outcome {
        let situation = &track.situation;
        if let Some(index) = situation.right.iter().position(|it| *it == situation.left && situation.relation.is_none())
        {
            return Ok((vec![Move::Same(index)], Vec::new()));
        }
        if situation.must_close {
            let partner = self.partner(&track)?;
            return self.cut(track, partner);
        }
        if track.left.state == State::Running {
            return self.advance_left(track);
        }
        let has =
            |is_wanted: fn(Control<'_>) -> bool| situation.right.iter().any(|it| it.control().is_some_and(is_wanted));
        let running = track.right_in(State::Running).next();
        match (situation.left.control(), running) {
            (Some(Control::Done(_)), _)
                if has(|it| matches!(it, Control::Done(_))) && (running.is_none() || situation.relation.is_none()) =>
            {
                self.finish(track)
            }
            (_, Some(index)) => self.advance_right(track, index),
            (Some(Control::Shows(..)), _) if has(|it| matches!(it, Control::Shows(..))) => self.show(track),
            _ if track.left.state == State::Halted && track.right_in(State::Paused).next().is_none() => {
                self.unsettled = Some(situation.clone());
                Err(if track.is_exact {
                    Failure::Differs(Box::new(track.situation.case))
                } else {
                    self.inconclusive(situation.relation)
                })
            }
            _ if !self.may_cut => Err(Failure::Inconclusive(None)),
            _ => match self.at_calls(&mut track) {
                Some(outcome) => outcome,
                None => self.at_pause(track),
            },
        }
    }

    fn advance_left(&mut self, mut track: Track) -> Outcome {
        for progress in track.right.iter_mut().filter(|progress| progress.state == State::Blocked) {
            progress.release();
        }
        let situations = self.after(&track, &Move::Left)?;
        let go_on = |situation: Situation| {
            let left = self.arrived(track.left.clone(), LEFT, &situation, &situation.left);
            Track { left, ..track.with(situation) }
        };
        Ok((vec![Move::Left], situations.into_iter().map(go_on).collect()))
    }

    fn advance_right(&mut self, mut track: Track, index: usize) -> Outcome {
        if track.right.len() > MAX_RIGHT_THREADS {
            return Err(Spent.into());
        }
        // A thread that is there twice need run only once.
        let right = &track.situation.right;
        if (0..right.len())
            .any(|other| other != index && right[other] == right[index] && track.right[other].state != State::Halted)
        {
            track.right[index].state = State::Halted;
            return Ok((Vec::new(), vec![track]));
        }
        let situations = self.after(&track, &Move::Right(index))?;
        let rules = self.evaluator.rules;
        let is_for_the_left =
            |judgment: &usize| !rules.is_deterministic(*judgment) || self.has_effects(Some(Tag::Goal(*judgment)));
        let is_early = situations.iter().any(|situation| situation.case.log.unanswered.iter().any(is_for_the_left));
        if is_early && track.left.state != State::Halted {
            track.right[index].state = State::Blocked;
            return Ok((Vec::new(), vec![track]));
        }
        track.transferred.clear();
        let go_on = |situation: Situation| {
            let threads = &situation.right[index..index + situation.right.len() + 1 - track.right.len()];
            let arrived =
                threads.iter().map(|thread| self.arrived(track.right[index].clone(), RIGHT, &situation, thread));
            let mut right = track.right.clone();
            right.splice(index..=index, arrived);
            Track { right, ..track.with(situation) }
        };
        Ok((vec![Move::Right(index)], situations.into_iter().map(go_on).collect()))
    }

    fn show(&mut self, track: Track) -> Outcome {
        let situations = self.after(&track, &Move::Show)?;
        let shown =
            track.situation.right.iter().position(|thread| matches!(thread.control(), Some(Control::Shows(..))));
        let go_on = |situation: Situation| {
            if situation.left == track.situation.left {
                return track.with_fewer(situation);
            }
            let arrived = |progress: &Progress, side, thread| self.arrived(progress.clone(), side, &situation, thread);
            let left = arrived(&track.left, LEFT, &situation.left);
            let right =
                situation.right.iter().map(|thread| arrived(&track.right[shown.unwrap_or(0)], RIGHT, thread)).collect();
            Track { left, right, ..track.with(situation) }
        };
        Ok((vec![Move::Show], situations.into_iter().map(go_on).collect()))
    }

    fn finish(&mut self, track: Track) -> Outcome {
        let situation = &track.situation;
        if let Some(relation) = situation.relation {
            let is_done = |index: &usize| matches!(situation.right[*index].control(), Some(Control::Done(_)));
            let other = self.likest(&track, (0..track.right.len()).filter(is_done).collect())?;
            let result = |thread: &Sym| thread.parts()[0].parts()[0].clone();
            let values = [situation.goals.clone(), result(&situation.left)].into_iter();
            let values: Vec<Sym> = values.chain(other.map(|index| result(&situation.right[index]))).collect();
            if admit(self.evaluator, self.words, &mut self.relations[relation].1, &situation.case, &values)? {
                let description = self.relations[relation].1.description.clone();
                if !description.is_determined() {
                    return Err(self.inconclusive(Some(relation)));
                }
                self.argument.relations[relation] = Some(description);
                self.has_changed = true;
            }
        }
        let situations = self.after(&track, &Move::Finish)?;
        Ok((vec![Move::Finish], situations.into_iter().map(|situation| track.with_fewer(situation)).collect()))
    }

    /// The right thread that seems to go with the left one.
    pub(super) fn partner(&mut self, track: &Track) -> Result<Option<usize>, Spent> {
        let can_go_on = |index: &usize| match track.right[*index].state {
            State::Halted => track.left.state != State::Halted && is_halted(&track.situation.right[*index]),
            _ => true,
        };
        self.likest(track, (0..track.right.len()).filter(can_go_on).collect())
    }

    /// The one of these right threads that has most in common with the left.
    fn likest(&mut self, track: &Track, candidates: Vec<usize>) -> Result<Option<usize>, Spent> {
        if candidates.len() <= 1 {
            return Ok(candidates.first().copied());
        }
        let (Situation { case, left, right, .. }, shapes) = (&track.situation, self.words.shapes);
        let mut features = |thread: &Sym| {
            let thread = case.resolved(&mut self.evaluator.work, thread)?;
            let entries = thread
                .within()
                .flat_map(|part| case.entries(part).entries)
                .map(|(key, slot)| Sym::data(Tag::Slot, [key, slot]));
            let leaves = thread.within().filter(|part| part.tag().is_none() && !shapes.is_written(case, part));
            Ok(leaves.cloned().chain(entries).collect::<FxHashSet<Sym>>())
        };
        let (own, mut best) = (features(left)?, None);
        for index in candidates {
            let differences = own.symmetric_difference(&features(&right[index])?).count();
            let is_out_of_step = track.right[index].state != track.left.state;
            let distance =
                (track.right[index].effects.abs_diff(track.left.effects), is_out_of_step, differences, index);
            best = Some(best.map_or(distance, |best| distance.min(best)));
        }
        Ok(best.map(|best| best.3))
    }
}
