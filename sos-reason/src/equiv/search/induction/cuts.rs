//! Where both runs have paused: ending a case with a lemma, whose invariant is weakened until it describes the case.

use super::attempt::{Attempt, Failure, MAX_CATCHING_UP, Outcome};
use super::generalise::{Arrival, unknown_names};
use super::invariant::{Invariant, Vocabulary};
use super::track::{State, Track};
use crate::equiv::trusted::arithmetic::Spent;
use crate::equiv::trusted::induction::{Lemma, Move};
use crate::equiv::trusted::symbolic::{Case, Evaluator, Halt, Likeness, Sym};

const MAX_LEMMAS: usize = 400;
/// How often an invariant is weakened for one arrival. Once is enough, unless that takes new cases.
const MAX_ADMISSIONS: usize = 4;

impl Attempt<'_, '_> {
    /// Neither side is running. Lets one catch up; or cuts, if this pair of points comes back; or goes on.
    pub(super) fn at_pause(&mut self, mut track: Track) -> Outcome {
        let partner = self.partner(&track)?;
        if let Some(index) = partner.filter(|_| track.catching_up < MAX_CATCHING_UP) {
            let (left, right, situation) = (&track.left, &track.right[index], &track.situation);
            let must_be_idle = !self.pacing.catches_up;
            let is_right_behind = right.state == State::Paused
                && (right.effects < left.effects
                    || left.is_back() && right.has_moved_on(&situation.right[index], must_be_idle));
            let is_left_behind = right.is_back() && left.has_moved_on(&situation.left, must_be_idle);
            if is_right_behind || is_left_behind {
                track.catching_up += 1;
                if is_right_behind {
                    track.release_right()
                } else {
                    track.left.release()
                }
                return Ok((Vec::new(), vec![track]));
            }
        }
        let situation = &track.situation;
        let pair =
            self.words.shapes.of(&situation.case, &situation.values(partner.map(|index| &situation.right[index])));
        let is_known = self.known_lemma(situation.relation, pair).is_some();
        if is_known || track.passed.contains(&pair) || self.pacing.merges_branches {
            return self.cut(track, partner);
        }
        track.passed.push(pair);
        track.catching_up = 0;
        track.left.release();
        track.release_right();
        Ok((Vec::new(), vec![track]))
    }

    /// Ends a track with a lemma, whose statement must then allow its threads.
    pub(super) fn cut(&mut self, track: Track, partner: Option<usize>) -> Outcome {
        let situation = &track.situation;
        if let Some(index) = partner.filter(|_| situation.relation.is_none())
            && self.after(&track, &Move::Same(index)).is_ok()
        {
            return Ok((vec![Move::Same(index)], Vec::new()));
        }
        let values = situation.values(partner.map(|index| &situation.right[index]));
        if let Some(comparison) = self.undecided_names(&situation.case, &values)? {
            let situations = self.after(&track, &comparison)?;
            return Ok((vec![comparison], situations.into_iter().map(|situation| track.with(situation)).collect()));
        }
        // A side that is about to leave its loop would weaken the invariant for nothing.
        let is_alone =
            track.left.state == State::Halted || partner.is_none_or(|it| track.right[it].state == State::Halted);
        if is_alone
            && !situation.must_close
            && let Some(moves) = self.without_cuts(&track)?
        {
            return Ok((moves, Vec::new()));
        }
        let lemma = self.lemma_for(situation.relation, &situation.case, &values)?;
        self.first_cuts += usize::from(self.pacing.keeps_cases_apart && self.family.is_none());
        let next = Move::Lemma { lemma, right: partner };
        if !situation.has_moved {
            self.after(&track, &next)?;
        }
        Ok((vec![next], Vec::new()))
    }

    /// The moves, if a track ends in every case before it pauses again.
    fn without_cuts(&mut self, track: &Track) -> Result<Option<Vec<Move>>, Failure> {
        let mut track = track.clone();
        track.left.release();
        track.release_right();
        self.may_cut = false;
        let moves = self.explore(vec![track]);
        self.may_cut = true;
        match moves {
            Err(Failure::Inconclusive(_)) => Ok(None),
            moves => moves.map(Some),
        }
    }

    /// Two names that may be one key. An invariant is for one of the ways in which they can coincide.
    fn undecided_names(&mut self, case: &Case, values: &[Sym]) -> Result<Option<Move>, Halt> {
        let names = unknown_names(case, values);
        for (index, name) in names.iter().enumerate() {
            let Some(variable) = name.as_variable() else { continue };
            let keys = self.words.survey.keys.iter().map(|(_, key)| key);
            for other in names[..index].iter().chain(keys).filter(|other| other.fits(variable.ty)) {
                let likeness = Likeness::Renamed;
                if self.evaluator.by_cases(case, |evaluation| evaluation.equal(name, other, likeness))?.len() > 1 {
                    return Ok(Some(Move::Compare(name.clone(), other.clone())));
                }
            }
        }
        Ok(None)
    }

    /// The lemma for the shape of these values, made to describe them.
    pub(super) fn lemma_for(&mut self, relation: Option<usize>, case: &Case, values: &[Sym]) -> Result<usize, Failure> {
        let (count, family) = (self.invariants.len(), self.current_family());
        let lemma = *self.lemmas.entry((family, relation, self.words.shapes.of(case, values))).or_insert(count);
        if lemma == MAX_LEMMAS {
            return Err(Spent.into());
        }
        if lemma == count {
            self.invariants.push(Invariant::default());
            self.families.push(family);

            self.argument.lemmas.push(Lemma { relation, ..Lemma::default() });
        }
        if admit(self.evaluator, self.words, &mut self.invariants[lemma], case, values)? {
            self.argument.lemmas[lemma].statement = self.invariants[lemma].description.clone();
            self.stale.extend((!self.stale.contains(&lemma)).then_some(lemma));
            self.has_changed = true;
        }
        Ok(lemma)
    }
}

/// Weakens an invariant until it describes these values. Returns whether it had to.
pub(super) fn admit(
    evaluator: &mut Evaluator<'_>,
    words: Vocabulary<'_>,
    invariant: &mut Invariant,
    case: &Case,
    values: &[Sym],
) -> Result<bool, Failure> {
    for round in 0..MAX_ADMISSIONS {
        let mut cases = evaluator.by_cases(case, |evaluation| invariant.describes(evaluation, values))?;
        cases.retain(|(_, instance)| instance.is_none());
        if cases.is_empty() {
            return Ok(round > 0);
        }
        for (case, _) in cases {
            invariant.admit(evaluator, words, Arrival { case, values: values.to_vec() })?;
        }
    }
    Err(Failure::Inconclusive(None))
}
