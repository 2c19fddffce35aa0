//! The order in which proofs and counterexamples are looked for.
//!
//! Cheap attempts at either answer come before costly ones. A proof that assumes something waits until a proof from the
//! rules alone has failed, and so has a fair search for a counterexample.

use super::query::Query;
use super::refute::refuter::Refuter;
use super::refute::trust::is_credible;
use super::search::assemble::{assemble, checked, name};
use super::search::inquiry::Inquiry;
use super::search::saturate::{self, Extent};
use super::search::{direct, normalise};
use super::trusted::bisimulation::{BISIMULATION, are_bisimilar};
use super::trusted::certificate::Way;
use super::trusted::checker::WORK_PER_FUEL;
use super::trusted::definitions::shared_definitions;
use super::trusted::terms::Term;
use super::{Bounds, Proof, Reached, Scope, Step, Verdict, Witness};
use sos_core::Program;

/// The trials made before any proof is looked for, and before anything is assumed.
const FIRST_TRIALS: usize = 48;
const EARLY_TRIALS: usize = 1500;
/// A proof by declared laws is taken at once if it has no more steps than this, and assumes nothing.
const SHORT_PROOF: usize = 6;

pub(super) struct Attempts<'a, 'b> {
    inquiry: &'a mut Inquiry,
    refuter: &'a mut Refuter<'b>,
    query: &'a Query<2>,
    /// A proof without steps.
    empty: Proof,
    /// `None` if the two give a name different meanings. Laws and rules speak of one meaning for each.
    pair: Option<[Term; 2]>,
    /// A proof that is long, or assumes something.
    second_best: Option<Proof>,
}

/// An attempt ends the search with its verdict, or lets it go on.
type Outcome = std::ops::ControlFlow<Verdict>;

fn proved(proof: Option<Proof>) -> Outcome {
    proof.map_or(Outcome::Continue(()), |proof| Outcome::Break(Verdict::Equivalent(proof)))
}

fn refuted(witness: Option<Witness>) -> Outcome {
    witness.map_or(Outcome::Continue(()), |witness| Outcome::Break(Verdict::Different(Box::new(witness))))
}

impl<'a, 'b> Attempts<'a, 'b> {
    pub(super) fn new(
        inquiry: &'a mut Inquiry,
        refuter: &'a mut Refuter<'b>,
        query: &'a Query<2>,
        empty: Proof,
    ) -> Self {
        let [left, right] = query.phrases.each_ref().map(|phrase| inquiry.import(phrase));
        let shared =
            shared_definitions(&inquiry.knowledge.analysis.rules, query.phrases.each_ref(), &empty.definitions);
        let pair = shared.and(left.zip(right)).map(<[Term; 2]>::from);
        Attempts { inquiry, refuter, query, empty, pair, second_best: None }
    }

    pub(super) fn verdict(mut self) -> Option<Verdict> {
        match self.in_order().break_value() {
            Some(Verdict::Different(witness)) => {
                Some(Verdict::Different(Box::new(self.refuter.preferably_typed(*witness))))
            }
            None => {
                self.note_agreement();
                None
            }
            verdict => verdict,
        }
    }

    fn in_order(&mut self) -> Outcome {
        let trials = self.inquiry.bounds.max_trials;
        refuted(self.refuter.search(FIRST_TRIALS.min(trials)))?;
        self.inquiry.may_assume = false;
        self.by_few_laws()?;
        proved(self.directly())?;
        proved(self.as_programs())?;
        proved(self.second_best.take_if(|proof| proof.assumes.is_empty()))?;
        proved(self.by_states())?;

        if let Some(pair) = self.pair.filter(|_| trials > 0) {
            refuted(self.inquiry.suspects(pair).iter().find_map(|suspect| self.refuter.try_suspect(suspect)))?;
        }
        refuted(self.refuter.search(EARLY_TRIALS.min(trials)))?;
        refuted(self.refuter.find_endless(&self.inquiry.knowledge.analysis))?;
        self.inquiry.may_assume = self.inquiry.knowledge.analysis.has_laws();
        if self.inquiry.may_assume && self.is_open_to_laws() {
            proved(self.second_best.take().filter(|proof| is_credible(self.inquiry, proof)))?;
            proved(self.directly())?;
            proved(self.by_states())?;
            proved(self.by_normal_forms())?;
            proved(self.by_all_laws())?;
        }

        if trials > EARLY_TRIALS {
            self.refuter.add_effects();
            refuted(self.refuter.search(trials))?;
            refuted(self.refuter.find_endless(&self.inquiry.knowledge.analysis))?;
        }
        refuted(self.refuter.retry_unfinished(trials.saturating_mul(100).div_ceil(Bounds::default().max_trials) as u64))
    }

    /// Whether no rule is known to look at the form of such phrases, where a context puts them.
    fn is_open_to_laws(&mut self) -> bool {
        let pair = self.pair.filter(|_| self.empty.scope == Scope::Everywhere);
        let look =
            pair.and_then(|pair| self.inquiry.congruence.obstacle_in_context(&self.inquiry.terms, self.query.ty, pair));
        let Some(constructor) = look.map(|look| look.constructor) else { return true };
        self.inquiry.note(Reached::Inspected(constructor));
        false
    }

    fn by_few_laws(&mut self) -> Outcome {
        if self.inquiry.equations.is_empty() || !self.is_open_to_laws() {
            return Outcome::Continue(());
        }
        self.second_best = self.by_laws(Extent::brief(self.inquiry.bounds));
        proved(self.second_best.take_if(|proof| proof.steps.len() <= SHORT_PROOF && proof.assumes.is_empty()))
    }

    fn by_laws(&mut self, extent: Extent) -> Option<Proof> {
        let [a, b] = self.pair?;
        let steps = saturate::prove(self.inquiry, a, b, extent)?;
        assemble(self.inquiry, self.empty.clone(), Some(b), &steps)
    }

    /// It starts again whenever a law that it has used is found to be false.
    fn by_all_laws(&mut self) -> Option<Proof> {
        loop {
            let (laws, proof) = (self.inquiry.equations.len(), self.by_laws(Extent::full(self.inquiry.bounds))?);
            if is_credible(self.inquiry, &proof) {
                return Some(proof);
            }
            if self.inquiry.equations.len() == laws {
                return None;
            }
        }
    }

    fn by_normal_forms(&mut self) -> Option<Proof> {
        let [a, b] = self.pair?;
        let steps = normalise::prove(self.inquiry, a, b)?;
        assemble(self.inquiry, self.empty.clone(), Some(b), &steps).filter(|proof| is_credible(self.inquiry, proof))
    }

    fn directly(&mut self) -> Option<Proof> {
        let [a, b] = self.pair?;
        let steps = direct::prove(self.inquiry, a, b)?;
        assemble(self.inquiry, self.empty.clone(), Some(b), &steps).filter(|proof| is_credible(self.inquiry, proof))
    }

    fn in_one_step(&mut self, step: Step) -> Option<Proof> {
        checked(self.inquiry, Proof { steps: vec![step], ..self.empty.clone() })
    }

    fn last_step(&self, law: &'static str) -> Step {
        Step::new(law, self.query.phrases[1].clone())
    }

    fn as_programs(&mut self) -> Option<Proof> {
        let pair = self.pair.filter(|_| self.empty.scope == Scope::Programs)?;
        let certificate = Some(self.inquiry.as_programs(pair)?);
        let step = self.last_step(name(self.inquiry, pair, certificate.as_ref()));
        self.in_one_step(Step { certificate, ..step })
    }

    fn are_bisimilar(&self) -> bool {
        let Inquiry { knowledge, bounds, meter, .. } = &*self.inquiry;
        let program = |side: usize| {
            Program::new(self.query.phrases[side].clone()).with_definitions(self.empty.definitions[side].clone())
        };
        are_bisimilar(&knowledge.analysis, &[0, 1].map(program), bounds.max_work / WORK_PER_FUEL, meter).0
    }

    /// By their state spaces. This is tried once: before anything is assumed if congruence need not be, or else after.
    fn by_states(&mut self) -> Option<Proof> {
        let analysis = &self.inquiry.knowledge.analysis;
        if analysis.rules.laws.observation != sos_core::description::Observation::Bisimilarity {
            return None;
        }
        let statement = analysis.statement(self.query.phrases.each_ref(), Way::Route(0))?;
        let is_congruence = self.empty.scope == Scope::Programs || analysis.respects_bisimilarity(&statement);
        if is_congruence == self.inquiry.may_assume || !self.are_bisimilar() {
            return None;
        }
        self.in_one_step(self.last_step(BISIMULATION))
    }

    /// Says so if all that is missing is that no context can tell the two apart.
    fn note_agreement(&mut self) {
        let knowledge = self.inquiry.knowledge.clone();
        let analysis = &knowledge.analysis;
        let Some(statement) = analysis.statement(self.query.phrases.each_ref(), Way::Route(0)) else { return };
        if self.empty.scope == Scope::Programs || Some(self.query.ty) != analysis.rules.linked.language.program {
            return;
        }
        let gaps = analysis.routes(statement.sort).iter().filter_map(|route| analysis.gap(&statement, route));
        let rule = gaps.filter_map(|gap| analysis.rules.rule_at(gap.site?)).next();
        let reached = self.inquiry.reached;
        let agree = match self.pair {
            _ if analysis.respects_bisimilarity(&statement) => false,
            pair => pair.is_some_and(|pair| self.inquiry.as_programs(pair).is_some()) || self.are_bisimilar(),
        };
        if agree {
            self.inquiry.reached = reached;
            self.inquiry.note(Reached::AgreeAsPrograms(rule));
        }
    }
}
