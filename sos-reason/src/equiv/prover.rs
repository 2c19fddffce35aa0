//! The order in which proofs and counterexamples are looked for.

use super::query::{Query, shared_definitions};
use super::refute::contexts::Contexts;
use super::refute::probes::probes;
use super::refute::refuter::{Refuter, guided};
use super::search::direct;
use super::search::saturate::{self, Extent};
use super::search::screen::Screen;
use super::search::shorten;
use super::search::simplify;
use super::trusted::bisimulation::{BISIMULATION, are_bisimilar};
use super::trusted::congruence::Congruence;
use super::trusted::parts;
use super::trusted::proof;
use super::trusted::terms::{Term, holds_meta};
use super::trusted::theory::{Rewrite, Theory};
use super::{Bounds, Error, Flaw, Proof, Reached, Simplified, Step, Verdict, VerifyError, Witness};
use crate::generate::{Generator, names_in, parts_within};
use sos_core::__private::Meter;
use sos_core::description::{Laws, Observation};
use sos_core::{AnyName, Int, Language, Limits, Program, Semantics, Value};
use std::sync::Arc;

/// The trials made before any proof is looked for, and before the long search for one.
const FIRST_TRIALS: usize = 48;
const EARLY_TRIALS: usize = 1500;
/// The first saturation looks for a short proof by declared laws alone.
const BRIEF: Extent = Extent { nodes: 1500, rounds: 5, is_full: false };
/// Such a proof is taken at once if it has no more steps than this.
const SHORT_PROOF: usize = 6;
/// The terms of a proof may have so many times the nodes allowed, in all.
const PROOF_SIZE: u64 = 100;

/// Derived forms share parts, so a short text can stand for a tree too large to compare name by name.
const LARGEST_COMPARED: usize = 20_000_000;

/// Answers questions of equivalence in one language.
#[derive(Clone, Debug)]
#[must_use = "a prover does nothing until it is asked"]
pub struct Prover {
    language: &'static Language,
    laws: &'static Laws,
    congruence: Arc<Congruence>,
    bounds: Bounds,
    limits: Limits,
    seed: u64,
    values: Option<Vec<Int>>,
}

impl Prover {
    /// A prover with the default bounds and limits, and the seed 0.
    pub fn new(language: &'static Language) -> Result<Prover, Error> {
        let laws = language.laws.ok_or(Error::NoLaws(language.name))?;
        let congruence = Arc::new(Congruence::new(laws));
        Ok(Prover {
            language,
            laws,
            congruence,
            bounds: Bounds::default(),
            limits: Limits::default(),
            seed: 0,
            values: None,
        })
    }

    /// Replaces the default bounds.
    pub fn bounds(self, bounds: Bounds) -> Self {
        Prover { bounds, ..self }
    }

    /// Ends each question at the timeout, the memory or the interrupt flag of these limits. The others bound each run
    /// in search of a counterexample and each exploration, where they are tighter than the prover's own.
    pub fn limits(self, limits: Limits) -> Self {
        Prover { limits, ..self }
    }

    /// Sets the seed of the search for counterexamples.
    pub fn seed(self, seed: u64) -> Self {
        Prover { seed, ..self }
    }

    /// The inputs that are tried where states are explored for a counterexample. No proof depends on them.
    pub fn values(self, values: impl IntoIterator<Item = Int>) -> Self {
        Prover { values: Some(values.into_iter().collect()), ..self }
    }

    /// What is seen of two programs to compare them, and under which semantics.
    pub fn observes(&self) -> (Observation, &'static Semantics) {
        (self.laws.observation, self.laws.semantics)
    }

    /// Whether two phrases of one sort are equivalent, whatever each `$name` in them stands for.
    pub fn equiv(&self, left: &Program, right: &Program) -> Result<Verdict, Error> {
        let definitions = [definitions_of(left)?, definitions_of(right)?];
        if self.is_too_large(left) || self.is_too_large(right) {
            return Ok(self.equiv_of_large(left, right));
        }
        let query = Query::new(self.language, [&left.phrase, &right.phrase])?;
        let (mut contexts, mut clock) = (Contexts::new(self.laws), Meter::new(&self.limits));
        let mut generator = guided(Generator::new(self.language).seed(self.seed), &query.phrases);
        for look in self.congruence.looks.iter().filter(|look| look.reaches(query.ty)) {
            contexts.aim(self.laws, look, &mut generator, EARLY_TRIALS.min(self.bounds.max_trials), clock.clone());
        }
        let mut refuter = Refuter::new(self.laws, &query, &definitions, &contexts, &mut generator, clock.clone());
        refuter.values = self.values.as_deref();
        let mut theory = self.theory(shared_definitions(&definitions).flatten(), &clock);
        refuter.probes = probes(&mut theory, &names_in(&query.phrases)).into();
        let verdict = self.search(&query, &definitions, &mut theory, &mut refuter);
        clock.check().unwrap_or_else(|limit| theory.note(Reached::Limit(limit)));
        Ok(verdict.unwrap_or(Verdict::Unknown(theory.reached.unwrap_or(Reached::Trials))))
    }

    /// The smallest phrase equivalent to this one that can be found.
    pub fn simplify(&self, program: &Program) -> Result<Simplified, Error> {
        let definitions = [definitions_of(program)?, definitions_of(program)?];
        let unchanged = Proof { start: program.phrase.clone(), steps: Vec::new(), definitions: definitions.clone() };
        if self.is_too_large(program) {
            return Ok(Simplified { proof: unchanged, reached: Some(Reached::Nodes) });
        }
        let Query { phrases: [phrase], ty, .. } = Query::new(self.language, [&program.phrase])?;
        let mut theory = self.theory(program.definitions.clone(), &Meter::new(&self.limits));
        let mut generator = guided(Generator::new(self.language).seed(self.seed), std::slice::from_ref(&phrase));
        let screen = Screen::new(self.laws, &phrase, &mut generator, self.bounds.max_trials);
        let proof = theory.import(&phrase).and_then(|start| {
            let mut steps = simplify::simplify(&mut theory, start, [self.brief(), self.full()], &screen);
            let trail = shorten::trail(&mut theory, start, &steps);
            let is_safe = |&end: &Term| self.congruence.obstacle_in_context(&theory.terms, ty, [start, end]).is_none();
            steps.truncate(trail.iter().rposition(is_safe).unwrap_or(0));
            self.checked(&mut theory, (start, None), &steps, &definitions)
        });
        Ok(Simplified { proof: proof.unwrap_or(unchanged), reached: theory.reached })
    }

    /// Replays a proof step by step, with its side conditions and decision procedures, and without egg.
    pub fn verify(&self, proof: &Proof) -> Result<(), VerifyError> {
        self.replay(proof, &Meter::new(&self.limits)).map(drop)
    }

    /// The note of each step.
    fn replay(&self, proof: &Proof, clock: &Meter) -> Result<Vec<Option<String>>, VerifyError> {
        if let [step] = &proof.steps[..]
            && step.law == BISIMULATION
            && self.are_bisimilar([&proof.start, &step.term], &proof.definitions, clock)
        {
            return Ok(vec![None]);
        }
        let definitions = shared_definitions(&proof.definitions)
            .ok_or_else(|| VerifyError { step: 0, flaw: Flaw::unconfirmed(clock) })?;
        proof::replay(self.theory(definitions, clock), proof)
    }

    fn theory(&self, definitions: Option<Value>, clock: &Meter) -> Theory {
        Theory::new(self.laws, self.congruence.clone(), definitions, self.bounds, clock.clone())
    }

    fn brief(&self) -> Extent {
        Extent {
            nodes: BRIEF.nodes.min(self.bounds.max_nodes),
            rounds: BRIEF.rounds.min(self.bounds.max_iterations),
            ..BRIEF
        }
    }

    fn full(&self) -> Extent {
        Extent { nodes: self.bounds.max_nodes, rounds: self.bounds.max_iterations, is_full: true }
    }

    fn is_too_large(&self, program: &Program) -> bool {
        parts_within(&program.phrase).nth(self.bounds.max_nodes).is_some()
    }

    /// Of programs beyond the bounds, nothing is asked but whether they are the same.
    fn equiv_of_large(&self, left: &Program, right: &Program) -> Verdict {
        let is_vast = || parts_within(&left.phrase).nth(LARGEST_COMPARED).is_some();
        if left != right || is_vast() || sos_core::__private::order(&left.phrase, &right.phrase).is_ne() {
            return Verdict::Unknown(Reached::Nodes);
        }
        let definitions = [left.definitions.clone(), right.definitions.clone()];
        Verdict::Equivalent(Proof { start: left.phrase.clone(), steps: Vec::new(), definitions })
    }

    /// Cheap attempts at either answer come before costly ones.
    fn search(
        &self,
        query: &Query<2>,
        definitions: &[Option<Value>; 2],
        theory: &mut Theory,
        refuter: &mut Refuter<'_>,
    ) -> Option<Verdict> {
        let different = |witness: Witness| Verdict::Different(Box::new(witness));
        let trials = |most: usize| most.min(self.bounds.max_trials);
        // Laws speak of one meaning for each defined name.
        let pair =
            shared_definitions(definitions).and(theory.import(&query.phrases[0]).zip(theory.import(&query.phrases[1])));
        let obstacle = pair.and_then(|(a, b)| self.congruence.obstacle_in_context(&theory.terms, query.ty, [a, b]));
        obstacle.iter().for_each(|look| theory.note(Reached::Inspected(look.constructor)));
        let pair = pair.filter(|_| obstacle.is_none());
        // A language that shows what it is given in some context is refuted there, before a law is trusted.
        let is_shown = self.congruence.looks.iter().any(|look| look.reaches(query.ty));
        let mut verdict = refuter.search(trials(if is_shown { EARLY_TRIALS } else { FIRST_TRIALS })).map(different);
        verdict = verdict.or_else(|| self.quick_proof(theory, pair?, definitions).map(Verdict::Equivalent));
        if obstacle.is_none() {
            verdict = verdict.or_else(|| self.bisimulation(query, definitions, &theory.meter).map(Verdict::Equivalent));
        }
        if self.bounds.max_trials > 0 {
            verdict = verdict
                .or_else(|| suspects(theory, pair?).iter().find_map(|store| refuter.try_store(store)).map(different));
        }
        verdict = verdict.or_else(|| refuter.search(trials(EARLY_TRIALS)).map(different));
        verdict = verdict.or_else(|| {
            let (a, b) = pair?;
            let steps = saturate::prove(theory, a, b, self.full())?;
            self.checked(theory, (a, Some(b)), &steps, definitions).map(Verdict::Equivalent)
        });
        if verdict.is_none() && self.bounds.max_trials > EARLY_TRIALS {
            refuter.add_effects();
            verdict = refuter.search(self.bounds.max_trials).map(different);
        }
        verdict.or_else(|| refuter.retry_unfinished().map(different))
    }

    fn quick_proof(
        &self,
        theory: &mut Theory,
        (a, b): (Term, Term),
        definitions: &[Option<Value>; 2],
    ) -> Option<Proof> {
        let by_laws = saturate::prove(theory, a, b, self.brief())
            .and_then(|steps| self.checked(theory, (a, Some(b)), &steps, definitions));
        if by_laws.as_ref().is_some_and(|proof| proof.steps.len() <= SHORT_PROOF) {
            return by_laws;
        }
        direct::prove(theory, a, b)
            .and_then(|steps| self.checked(theory, (a, Some(b)), &steps, definitions))
            .or(by_laws)
    }

    fn are_bisimilar(&self, phrases: [&Value; 2], definitions: &[Option<Value>; 2], clock: &Meter) -> bool {
        let programs =
            [0, 1].map(|side| Program::new(phrases[side].clone()).with_definitions(definitions[side].clone()));
        are_bisimilar(self.laws, &programs, self.bounds.max_work / 8, clock).0
    }

    fn bisimulation(&self, query: &Query<2>, definitions: &[Option<Value>; 2], clock: &Meter) -> Option<Proof> {
        let [start, term] = query.phrases.clone();
        self.are_bisimilar([&start, &term], definitions, clock).then(|| {
            let step = Step { law: BISIMULATION, reversed: false, place: Vec::new(), term, note: None };
            Proof { start, steps: vec![step], definitions: definitions.clone() }
        })
    }

    /// The steps as a proof, if they lead to `end` and the checker accepts them.
    fn checked(
        &self,
        theory: &mut Theory,
        (start, end): (Term, Option<Term>),
        steps: &[Rewrite],
        definitions: &[Option<Value>; 2],
    ) -> Option<Proof> {
        if theory.terms.size(start).saturating_mul(steps.len() as u64)
            > PROOF_SIZE.saturating_mul(self.bounds.max_nodes as u64)
        {
            theory.note(Reached::Nodes);
            return None;
        }
        let steps = shorten::shorten(theory, start, steps);
        let trail = shorten::trail(theory, start, &steps);
        if end.is_some_and(|end| trail.last() != Some(&end)) {
            theory.note(Reached::Rejected);
            return None;
        }
        let step = |(Rewrite { law, reversed, place, .. }, &term): (Rewrite, &Term)| Step {
            law,
            reversed,
            place,
            term: theory.terms.export(term),
            note: None,
        };
        let steps = steps.into_iter().zip(&trail[1..]).map(step).collect();
        let mut proof = Proof { start: theory.terms.export(start), steps, definitions: definitions.clone() };
        let notes = self.replay(&proof, &theory.meter).inspect_err(|rejection| {
            theory.note(match rejection.flaw {
                Flaw::Unchecked(limit) => Reached::Limit(limit),
                Flaw::TooLarge => Reached::Nodes,
                _ => Reached::Rejected,
            });
        });
        proof.steps.iter_mut().zip(notes.ok()?).for_each(|(step, note)| step.note = note);
        Some(proof)
    }
}

fn definitions_of(program: &Program) -> Result<Option<Value>, Error> {
    let is_open = program.definitions.as_ref().is_some_and(|definitions| holds_meta(definitions));
    if is_open { Err(Error::OpenDefinition) } else { Ok(program.definitions.clone()) }
}

/// Stores that the parts suspect, for the outermost phrases that they know.
fn suspects(theory: &Theory, (a, b): (Term, Term)) -> Vec<Vec<(AnyName, Int)>> {
    let Theory { terms, roles, .. } = theory;
    let place = terms.place_of_difference(a, b);
    let mut pairs =
        (0..=place.len()).filter_map(|depth| Some([terms.at(a, &place[..depth])?, terms.at(b, &place[..depth])?]));
    let pair = pairs.find(|pair| roles.part(terms, pair[0]).is_some());
    let allowance = parts::Allowance { work: theory.allowance(), clock: &theory.meter };
    pair.map_or_else(Vec::new, |pair| parts::suspects(roles, terms, pair, allowance))
}
