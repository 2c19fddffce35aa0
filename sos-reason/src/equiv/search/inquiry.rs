//! One question: its terms, what has been decided of them, and the work that this took.

use super::induction::{self, Obstacle, Setback, Suspect};
use super::knowledge::Knowledge;
use super::roles::Roles;
use crate::equiv::trusted::arithmetic::Work;
use crate::equiv::trusted::bisimulation::{BISIMULATION, are_bisimilar};
use crate::equiv::trusted::certificate::{Certificate, Way};
use crate::equiv::trusted::congruence::looks::Congruence;
use crate::equiv::trusted::definitions::symbolic_definitions;
use crate::equiv::trusted::equation::Equation;
use crate::equiv::trusted::rearrange::{self, Operator, REARRANGE};
use crate::equiv::trusted::rename::{RENAME, is_renaming};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Evaluator, Sym, binds, is_recursive};
use crate::equiv::trusted::terms::{Term, Terms};
use crate::equiv::{Bounds, Invariant, Reached};
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::__private::Meter;
use sos_core::description::{Observation, Type};
use sos_core::{Program, Value};
use std::sync::Arc;

/// What a step by the rules is called until it is part of a proof. No law can have this name.
pub(crate) const CERTIFIED: &str = "by the rules";

/// One attempt at a pair may take this share of the work.
const ATTEMPTS_IN_ALL: u64 = 4;
/// A brief attempt gets so much work, or else this share of what another gets.
const BRIEF_WORK: u64 = 250_000;
const BRIEF_SHARE: u64 = 16;
/// The work that exploring one state counts as, and the share of an attempt's work that an exploration gets as fuel.
const WORK_PER_STATE: u64 = 400;
const WORK_PER_FUEL: u64 = 64;
/// A phrase that both sides have is taken as a variable if it has at least so many nodes.
const SMALLEST_ABSTRACTED: u64 = 8;
/// Larger statements are tried with such variables first.
const SMALL_STATEMENT: u64 = 150;

/// A change to one part of a term.
#[derive(Clone, Debug)]
pub(crate) struct Rewrite {
    pub(crate) law: &'static str,
    pub(crate) reversed: bool,
    pub(crate) place: Vec<usize>,
    /// What then stands there.
    pub(crate) to: Term,
}

impl Rewrite {
    pub(crate) fn at_root(law: &'static str, to: Term) -> Rewrite {
        Rewrite { law, reversed: false, place: Vec::new(), to }
    }

    pub(crate) fn below(mut self, place: &[usize]) -> Rewrite {
        self.place.splice(..0, place.iter().copied());
        self
    }
}

pub(crate) struct Inquiry {
    pub(crate) knowledge: Arc<Knowledge>,
    pub(crate) terms: Terms,
    pub(crate) congruence: Arc<Congruence>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) roles: Roles,
    pub(crate) operators: Vec<Operator>,
    pub(crate) definitions: Option<Value>,
    pub(crate) bounds: Bounds,
    /// The weightiest reason why a search found nothing.
    pub(crate) reached: Option<Reached>,
    pub(crate) meter: Meter,
    /// Whether steps are sought that take the laws at their word.
    pub(crate) may_assume: bool,
    /// What the user has suggested.
    pub(crate) invariant: Arc<Invariant>,
    /// What could not be shown of the largest pair for which that is known, and the size of that pair.
    pub(crate) obstacle: Option<(u64, Obstacle)>,
    work: u64,
    is_brief: bool,
    decided: FxHashMap<(Term, Term, bool), Option<&'static str>>,
    certificates: FxHashMap<([Term; 2], Way), Option<Arc<Certificate>>>,
}

impl Inquiry {
    pub(crate) fn new(knowledge: Arc<Knowledge>, definitions: Option<Value>, bounds: Bounds, meter: Meter) -> Inquiry {
        let (laws, mut terms) = (knowledge.analysis.rules.laws, Terms::default());
        let equations = Equation::all(laws, &mut terms);
        Inquiry {
            roles: Roles::new(laws, &mut terms),
            operators: rearrange::operators(&equations, &mut terms),
            congruence: knowledge.analysis.looks.clone(),
            may_assume: knowledge.analysis.has_laws(),
            knowledge,
            terms,
            equations,
            definitions,
            bounds,
            reached: None,
            meter,
            work: 0,
            is_brief: false,
            invariant: Arc::default(),
            obstacle: None,
            decided: FxHashMap::default(),
            certificates: FxHashMap::default(),
        }
    }

    /// The term, unless it has more nodes than the bounds allow.
    pub(crate) fn import(&mut self, value: &Value) -> Option<Term> {
        self.terms.import(value, self.bounds.max_nodes)
    }

    /// Stops using a law that has been found to be false.
    pub(crate) fn discard(&mut self, law: usize) {
        self.equations.retain(|equation| equation.index != law);
        self.operators = rearrange::operators(&self.equations, &mut self.terms);
        self.decided.clear();
    }

    pub(crate) fn note(&mut self, reached: Reached) {
        let urgency = |reached: Option<Reached>| match reached {
            None => 0,
            Some(Reached::Rejected) => 5,
            Some(Reached::Limit(_)) => 4,
            // More of a search would not help with these.
            Some(Reached::Inspected(_) | Reached::AgreeAsPrograms(_)) => 3,
            Some(Reached::Unfollowed(_)) => 2,
            Some(_) => 1,
        };
        if urgency(Some(reached)) > urgency(self.reached) {
            self.reached = Some(reached);
        }
    }

    /// Whether each step is at a place where equal phrases can be exchanged.
    pub(crate) fn permits(&mut self, start: Term, steps: &[Rewrite]) -> bool {
        let mut term = start;
        steps.iter().filter(|_| !self.congruence.is_empty()).all(|step| {
            let is_free = self.congruence.obstacle(&self.terms, term, &step.place, step.to).is_none();
            term = self.terms.replace(term, &step.place, step.to);
            is_free
        })
    }

    /// Whether there is time and memory to go on.
    pub(crate) fn has_time(&mut self) -> bool {
        self.meter.check().map_err(|limit| self.note(Reached::Limit(limit))).is_ok()
    }

    /// Counts work, and says whether more may be done.
    pub(crate) fn spend(&mut self, work: u64) -> bool {
        self.work = self.work.saturating_add(work);
        if self.work > self.bounds.max_work {
            self.note(Reached::Work);
        }
        self.work <= self.bounds.max_work && self.has_time()
    }

    /// Forgets the work that has been spent, and allows this much for each pair from now on.
    pub(crate) fn renew(&mut self, allowance: u64) {
        (self.work, self.bounds.max_work) = (0, allowance * ATTEMPTS_IN_ALL);
    }

    pub(crate) fn allowance(&self) -> u64 {
        let share = self.bounds.max_work / ATTEMPTS_IN_ALL;
        if self.is_brief { share.min(BRIEF_WORK.max(share / BRIEF_SHARE)) } else { share }
    }

    /// Makes an attempt that gets a small share of the work.
    pub(crate) fn briefly<T>(&mut self, attempt: impl FnOnce(&mut Inquiry) -> T) -> T {
        self.is_brief = true;
        let outcome = attempt(self);
        self.is_brief = false;
        outcome
    }

    /// The name of a step, other than a declared law, that leads from one term to the other.
    pub(crate) fn decide(&mut self, a: Term, b: Term) -> Option<&'static str> {
        if let Some(known) = self.decided.get(&(a, b, self.may_assume)) {
            return *known;
        }
        self.work += self.terms.size(a) + self.terms.size(b);
        let step = if self.is_renaming(a, b) {
            Some(RENAME)
        } else if self.is_rearranging(a, b) {
            Some(REARRANGE)
        } else if self.are_bisimilar(a, b) {
            Some(BISIMULATION)
        } else {
            self.by_the_rules([a, b]).map(|_| CERTIFIED)
        };
        self.decided.insert((a, b, self.may_assume), step);
        step
    }

    /// Whether a step may change the bound names of this term.
    pub(crate) fn may_rename(&self, term: Term) -> bool {
        self.may_assume
            || self.terms.constructor(term).is_some_and(|it| self.knowledge.analysis.respects_renaming(it.sort))
    }

    fn is_renaming(&mut self, a: Term, b: Term) -> bool {
        is_renaming(&mut self.terms, a, b) && self.may_rename(a)
    }

    fn is_rearranging(&mut self, a: Term, b: Term) -> bool {
        let laws = rearrange::laws_between(&self.operators, &self.congruence, &mut self.terms, [a, b]);
        laws.is_some_and(|laws| self.may_assume || laws.into_iter().all(|law| self.knowledge.is_proved(law)))
    }

    fn are_bisimilar(&mut self, a: Term, b: Term) -> bool {
        let (knowledge, laws) = (self.knowledge.clone(), self.knowledge.analysis.rules.laws);
        if laws.observation != Observation::Bisimilarity || self.terms.holds_meta(a) || self.terms.holds_meta(b) {
            return false;
        }
        let is_congruence = |it: Statement| knowledge.analysis.respects_bisimilarity(&it);
        if !self.may_assume && !self.statement([a, b], Way::Route(0)).is_some_and(is_congruence) {
            return false;
        }
        let programs =
            [a, b].map(|term| Program::new(self.terms.export(term)).with_definitions(self.definitions.clone()));
        let (holds, states) =
            are_bisimilar(&knowledge.analysis, &programs, self.allowance() / WORK_PER_FUEL, &self.meter);
        self.work += states as u64 * WORK_PER_STATE;
        holds
    }

    pub(crate) fn statement(&mut self, pair: [Term; 2], way: Way) -> Option<Statement> {
        self.work += pair.iter().map(|term| self.terms.size(*term)).sum::<u64>();
        let [a, b] = pair.map(|term| self.terms.export(term));
        self.knowledge.analysis.statement([&a, &b], way)
    }

    /// A proof from the rules that two phrases can be exchanged.
    pub(crate) fn by_the_rules(&mut self, pair: [Term; 2]) -> Option<Arc<Certificate>> {
        let (knowledge, statement) = (self.knowledge.clone(), self.statement(pair, Way::Route(0))?);
        if crate::equiv::query::unwrapped(pair.map(|term| self.terms.export(term)).each_ref()).is_some() {
            return None;
        }
        let (analysis, sort) = (&knowledge.analysis, statement.sort);
        let routes = analysis.routes(sort).iter().enumerate();
        let (sure, mut doubtful): (Vec<_>, Vec<_>) =
            routes.partition(|(_, route)| analysis.gap(&statement, route).is_none());
        doubtful.retain(|(index, _)| self.may_assume && analysis.claims_congruence(&statement, *index));
        let mut routes = sure.into_iter().chain(doubtful);
        routes
            .find_map(|(index, _)| self.certify(pair, &statement, Way::Route(index)))
            .or_else(|| self.under_binders(pair))
    }

    /// A proof about the parts in which two functions differ, that knows what their parameters can stand for.
    fn under_binders(&mut self, pair: [Term; 2]) -> Option<Arc<Certificate>> {
        let knowledge = self.knowledge.clone();
        let (analysis, constructor) = (&knowledge.analysis, self.terms.constructor(pair[0])?);
        analysis.substitutions.restricted.iter().find(|(binder, _)| *binder == constructor)?;
        let deepest = self.terms.place_of_difference(pair[0], pair[1]);
        (1..=deepest.len()).rev().find_map(|depth| {
            let inside = &deepest[..depth];
            self.spend(self.terms.size(pair[0])).then_some(())?;
            let statement =
                analysis.statement_at(&mut self.terms, pair, inside, Way::Route(0)).filter(Statement::is_restricted)?;
            let routes = analysis.routes(statement.sort).iter().enumerate();
            routes.filter(|(_, route)| analysis.gap(&statement, route).is_none()).find_map(|(index, _)| {
                let certificate = self.search_certificate(&statement, Way::Route(index))?;
                Some(Arc::new(Certificate { inside: inside.to_vec(), ..certificate }))
            })
        })
    }

    /// A proof that two whole programs are alike.
    pub(crate) fn as_programs(&mut self, pair: [Term; 2]) -> Option<Arc<Certificate>> {
        let statement = self.statement(pair, Way::AsPrograms)?;
        self.certify(pair, &statement, Way::AsPrograms)
    }

    fn certify(&mut self, pair: [Term; 2], statement: &Statement, way: Way) -> Option<Arc<Certificate>> {
        if let Some(known) = self.certificates.get(&(pair, way)) {
            return known.clone();
        }
        let found = self.search_certificate(statement, way).map(Arc::new);
        self.certificates.insert((pair, way), found.clone());
        found
    }

    fn search_certificate(&mut self, statement: &Statement, way: Way) -> Option<Certificate> {
        let (knowledge, invariant) = (self.knowledge.clone(), self.invariant.clone());
        for abstracted in abstractions(statement, knowledge.analysis.substitutions.occur) {
            let is_as_written = abstracted.is_empty();
            let allowance = if is_as_written { self.allowance() } else { self.allowance() / ATTEMPTS_IN_ALL };
            match self.evaluating(allowance, |it| {
                induction::prove(&knowledge.analysis, it, statement, way, abstracted, &invariant)
            }) {
                Ok(certificate) => return Some(certificate),
                Err(setback) if is_as_written => {
                    self.note_setback(&setback, statement.phrases.iter().map(Sym::size).sum());
                    if setback.difference.is_some() {
                        break;
                    }
                }
                Err(_) => {}
            }
        }
        None
    }

    fn note_setback(&mut self, setback: &Setback, size: u64) {
        if self.obstacle.as_ref().is_none_or(|(largest, _)| size > *largest)
            && let Some(obstacle) = &setback.obstacle
        {
            self.obstacle = Some((size, obstacle.clone()));
        }
        if let Some(rule) = setback.unfollowed.and_then(|site| self.knowledge.analysis.rules.rule_at(site)) {
            self.note(Reached::Unfollowed(rule));
        }
        if setback.ran_out {
            self.note(Reached::Work);
        }
    }

    /// Runs the rules on symbols, with at most this much of the work that is left.
    pub(crate) fn evaluating<T>(&mut self, allowance: u64, evaluate: impl FnOnce(&mut Evaluator<'_>) -> T) -> T {
        let (analysis, allowance) =
            (&self.knowledge.analysis, allowance.min(self.bounds.max_work.saturating_sub(self.work)));
        let definitions = symbolic_definitions(&analysis.rules, &self.definitions);
        let mut evaluator =
            Evaluator { rules: &analysis.rules, definitions, work: Work::new(allowance, Some(self.meter.clone())) };
        let result = evaluate(&mut evaluator);
        self.work += allowance - evaluator.work.left;
        result
    }

    /// Values for which two programs seem to differ.
    pub(crate) fn suspects(&mut self, pair: [Term; 2]) -> Vec<Suspect> {
        let (knowledge, Some(statement)) = (self.knowledge.clone(), self.statement(pair, Way::AsPrograms)) else {
            return Vec::new();
        };
        // The search for a proof may have used up its own work.
        let spent = std::mem::take(&mut self.work);
        let allowance = self.allowance() / ATTEMPTS_IN_ALL;
        let suspects =
            self.evaluating(allowance, |it| induction::suspects(&knowledge.analysis, it, &statement, Way::AsPrograms));
        self.work = spent;
        suspects
    }
}

/// Sets of phrases to take as variables, in the order tried. What both sides have seldom matters, and may be hard.
fn abstractions(statement: &Statement, stops_at_binders: bool) -> Vec<Vec<Sym>> {
    let [left, right] = &statement.phrases;
    let on_the_left: FxHashSet<&Sym> = left.within().collect();
    let (mut common, mut pending) = (Vec::new(), vec![right]);
    while let Some(part) = pending.pop() {
        let constructor = part.constructor();
        if part.size() < SMALLEST_ABSTRACTED {
            continue;
        }
        if on_the_left.contains(part) && constructor.is_some_and(|it| is_recursive(Type::Sort(it.sort))) {
            common.push(part.clone());
        } else if !(stops_at_binders && constructor.is_some_and(binds)) {
            pending.extend(part.parts().iter().rev());
        }
    }
    let mut sets = vec![common.clone(), Vec::from_iter(common.pop())];
    sets.dedup();
    sets.retain(|set| !set.is_empty());
    sets.insert(if left.size() + right.size() <= SMALL_STATEMENT { 0 } else { sets.len() }, Vec::new());
    sets
}
