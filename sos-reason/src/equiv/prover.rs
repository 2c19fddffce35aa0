//! The questions that can be asked, and how they are set up.

use super::attempts::Attempts;
use super::explain::explain;
use super::query::{Query, unwrapped};
use super::refute::contexts::Contexts;
use super::refute::probes::probes;
use super::refute::refuter::{Refuter, guided};
use super::refute::trust::is_credible;
use super::search::assemble::assemble;
use super::search::inquiry::Inquiry;
use super::search::knowledge::Knowledge;
use super::search::screen::Screen;
use super::search::{shorten, simplify};
use super::trusted::checker::replay;
use super::trusted::definitions::shared_definitions;
use super::trusted::terms::{Term, holds_meta};
use super::{Answer, Bounds, Error, Flaw, Invariant, Proof, Reached, Scope, Simplified, Verdict, VerifyError};
use crate::generate::{Generator, names_in, parts_within};
use sos_core::__private::Meter;
use sos_core::description::{Laws, Observation};
use sos_core::{Int, Language, Limits, Program, Semantics, Value};
use std::sync::Arc;

/// The contexts that are tried for each place where a rule looks at the form of a phrase.
const AIMING_ATTEMPTS: usize = 1500;
/// Derived forms share parts, so a short text can stand for a tree too large to compare name by name.
const LARGEST_COMPARED: usize = 20_000_000;

/// Answers questions of equivalence in one language. It keeps what it proves of the language, and so do its clones.
#[derive(Clone, Debug)]
#[must_use = "a prover does nothing until it is asked"]
pub struct Prover {
    knowledge: Arc<Knowledge>,
    scope: Scope,
    bounds: Bounds,
    limits: Limits,
    seed: u64,
    values: Option<Vec<Int>>,
    invariant: Arc<Invariant>,
}

impl Prover {
    /// A prover with the default bounds and limits, and the seed 0. It fails only for a language without a semantics.
    pub fn new(language: &'static Language) -> Result<Prover, Error> {
        let (knowledge, scope) = (Arc::new(Knowledge::new(language)?), Scope::Everywhere);
        Ok(Prover {
            knowledge,
            scope,
            bounds: Bounds::default(),
            limits: Limits::default(),
            seed: 0,
            values: None,
            invariant: Arc::default(),
        })
    }

    /// Says where two phrases must be alike to be equivalent: in every context, unless this says otherwise.
    pub fn scope(self, scope: Scope) -> Self {
        Prover { scope, ..self }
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

    /// Suggests an invariant for the loops of the two programs. It is checked like any that the search finds.
    pub fn invariant(self, invariant: Invariant) -> Self {
        Prover { invariant: Arc::new(invariant), ..self }
    }

    /// What is seen of two programs to compare them, and under which semantics.
    pub fn observes(&self) -> (Observation, &'static Semantics) {
        (self.laws().observation, self.laws().semantics)
    }

    /// Whether two phrases of one sort are equivalent, whatever each `$name` in them stands for.
    pub fn equiv(&self, left: &Program, right: &Program) -> Result<Verdict, Error> {
        self.answer(left, right).map(|answer| answer.verdict)
    }

    /// The same, and if that is unknown, how far a proof has come.
    pub fn answer(&self, left: &Program, right: &Program) -> Result<Answer, Error> {
        let (laws, definitions) = (self.laws(), [definitions_of(left)?, definitions_of(right)?]);
        if self.is_too_large(left) || self.is_too_large(right) {
            return Ok(Answer::new(self.equiv_of_large(left, right)));
        }
        let query = Query::new(self.language(), [&left.phrase, &right.phrase])?;
        if self.scope == Scope::Programs && Some(query.ty) != self.language().program {
            return Err(Error::NotPrograms);
        }
        let inner = unwrapped(query.phrases.each_ref()).filter(|_| self.scope == Scope::Everywhere);
        let inner = inner.and_then(|[left, right]| Query::new(self.language(), [&left, &right]).ok());
        let tested = inner.as_ref().unwrap_or(&query);

        let (mut contexts, mut clock) = (Contexts::new(laws), Meter::new(&self.limits));
        let mut generator = guided(Generator::new(self.language()).seed(self.seed), &query.phrases);
        let looks = self.knowledge.analysis.looks.all.iter().filter(|look| look.reaches(tested.ty));
        for look in looks.filter(|_| self.scope == Scope::Everywhere) {
            contexts.aim(laws, look, &mut generator, AIMING_ATTEMPTS.min(self.bounds.max_trials), clock.clone());
        }
        let shared = shared_definitions(&self.knowledge.analysis.rules, query.phrases.each_ref(), &definitions);
        let mut inquiry = self.inquiry(shared.flatten(), &clock);
        inquiry.invariant = self.invariant.clone();
        let mut refuter = Refuter::new(laws, tested, &definitions, &contexts, &mut generator, clock.clone());
        refuter.values = self.values.as_deref();
        refuter.uses_contexts = self.scope == Scope::Everywhere;
        refuter.probes = probes(&mut inquiry, &names_in(&query.phrases)).into();

        let empty = Proof::new(query.phrases[0].clone(), definitions.clone(), self.scope);
        let mut verdict = Attempts::new(&mut inquiry, &mut refuter, &query, empty).verdict();
        if let Some(Verdict::Equivalent(proof)) = &mut verdict {
            explain(&self.knowledge.analysis, proof, false, &clock);
        }
        clock.check().unwrap_or_else(|limit| inquiry.note(Reached::Limit(limit)));
        let mut answer = Answer::new(verdict.unwrap_or(Verdict::Unknown(inquiry.reached.unwrap_or(Reached::Trials))));
        if let Verdict::Unknown(reached) = answer.verdict {
            answer.trials_may_help = refuter.has_more_to_try();
            let is_of_interest = !matches!(reached, Reached::AgreeAsPrograms(_));
            if let Some((_, obstacle)) = inquiry.obstacle.filter(|_| is_of_interest) {
                answer.left_to_show = Some(obstacle.left_to_show);
                (answer.invariant_may_help, answer.unproved) = (obstacle.is_at_a_loop, obstacle.unproved);
            }
        }
        Ok(answer)
    }

    /// The smallest phrase equivalent to this one that can be found.
    pub fn simplify(&self, program: &Program) -> Result<Simplified, Error> {
        let definitions = [definitions_of(program)?, definitions_of(program)?];
        if self.is_too_large(program) {
            let proof = Proof::new(program.phrase.clone(), definitions, Scope::Everywhere);
            return Ok(Simplified { proof, reached: Some(Reached::Nodes) });
        }
        let Query { phrases: [phrase], ty, .. } = Query::new(self.language(), [&program.phrase])?;
        let mut inquiry = self.inquiry(program.definitions.clone(), &Meter::new(&self.limits));
        let mut generator = guided(Generator::new(self.language()).seed(self.seed), std::slice::from_ref(&phrase));
        let screen = Screen::new(self.laws(), &phrase, &mut generator, self.bounds.max_trials);
        let unchanged = Proof::new(phrase, definitions, Scope::Everywhere);
        // It starts again whenever a law that it has used is found to be false.
        while let Some(start) = inquiry.import(&unchanged.start) {
            let mut steps = simplify::simplify(&mut inquiry, start, &screen);
            let trail = shorten::trail(&mut inquiry, start, &steps);
            let is_safe =
                |&end: &Term| inquiry.congruence.obstacle_in_context(&inquiry.terms, ty, [start, end]).is_none();
            steps.truncate(trail.iter().rposition(is_safe).unwrap_or(0));
            let (laws, proof) = (inquiry.equations.len(), assemble(&mut inquiry, unchanged.clone(), None, &steps));
            if let Some(mut proof) = proof.filter(|proof| is_credible(&mut inquiry, proof)) {
                explain(&self.knowledge.analysis, &mut proof, false, &inquiry.meter);
                return Ok(Simplified { proof, reached: inquiry.reached.filter(|reached| reached.is_a_bound()) });
            }
            if inquiry.equations.len() == laws {
                break;
            }
        }
        Ok(Simplified { proof: unchanged, reached: inquiry.reached })
    }

    /// Replays a proof step by step against the rules, with no search. It must list all that it assumes.
    pub fn verify(&self, proof: &Proof) -> Result<(), VerifyError> {
        let assumed = replay(&self.knowledge.analysis, proof, self.bounds, &Meter::new(&self.limits))?;
        match assumed.iter().position(|assumed| assumed.iter().any(|assumption| !proof.assumes.contains(assumption))) {
            Some(step) => Err(VerifyError { step, flaw: Flaw::Unlisted }),
            None => Ok(()),
        }
    }

    /// Fills in the [argument](super::Step::argument) of each step that follows from the rules.
    pub fn explain(&self, proof: &mut Proof) {
        explain(&self.knowledge.analysis, proof, true, &Meter::new(&self.limits));
    }

    fn laws(&self) -> &'static Laws {
        self.knowledge.analysis.rules.laws
    }

    fn language(&self) -> &'static Language {
        self.laws().semantics.language
    }

    fn inquiry(&self, definitions: Option<Value>, clock: &Meter) -> Inquiry {
        Inquiry::new(self.knowledge.clone(), definitions, self.bounds, clock.clone())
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
        Verdict::Equivalent(Proof::new(left.phrase.clone(), definitions, self.scope))
    }
}

fn definitions_of(program: &Program) -> Result<Option<Value>, Error> {
    let is_open = program.definitions.as_ref().is_some_and(|definitions| holds_meta(definitions));
    if is_open { Err(Error::OpenDefinition) } else { Ok(program.definitions.clone()) }
}

// Users may rely on these, as on any auto trait.
impl std::panic::UnwindSafe for Prover {}
impl std::panic::RefUnwindSafe for Prover {}
