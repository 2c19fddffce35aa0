//! Replaying a proof, step by step. It knows nothing of egg, or of how the proof was found.

use super::arithmetic::Work;
use super::bisimulation::{BISIMULATION, are_bisimilar};
use super::certificate::{Analysis, Certificate, Way};
use super::congruence::{Gap, Method, Route, Sees};
use super::definitions::{shared_definitions, symbolic_definitions};
use super::equation::Equation;
use super::rearrange::{self, Operator, REARRANGE};
use super::rename::{RENAME, is_renaming};
use super::statement::Statement;
use super::symbolic::{Evaluator, Sym};
use super::terms::{Term, Terms};

use crate::equiv::{Assumption, Bounds, Flaw, Proof, Scope, Step, VerifyError};
use sos_core::__private::Meter;
use sos_core::description::Type;
use sos_core::{Data, Program, Value};

/// The names of a step by the rules: of expressions, tests and commands that have roles; with a lemma; and any other.
pub(crate) const BY_THE_RULES: [&str; 5] = ["arithmetic", "tests", "effect", "invariant", "rules"];

/// The share of [`Bounds::max_work`] that two whole state spaces get as fuel.
pub(crate) const WORK_PER_FUEL: u64 = 8;
/// A check is never short of the work that the search had.
const LEAST_WORK: u64 = 1 << 22;

struct Checker<'a> {
    analysis: &'a Analysis,
    proof: &'a Proof,
    bounds: Bounds,
    clock: &'a Meter,
    terms: Terms,
    equations: Vec<Equation>,
    operators: Vec<Operator>,
    /// `None` if the two programs cannot share their definitions.
    definitions: Option<Option<Value>>,
    /// The laws whose certificates have been checked.
    proved_laws: Vec<usize>,
}

/// Checks each step, and gives what each assumes.
pub(crate) fn replay(
    analysis: &Analysis,
    proof: &Proof,
    bounds: Bounds,
    clock: &Meter,
) -> Result<Vec<Vec<Assumption>>, VerifyError> {
    let mut terms = Terms::default();
    let equations = Equation::all(analysis.rules.laws, &mut terms);
    let (operators, definitions) = (
        rearrange::operators(&equations, &mut terms),
        shared_definitions(&analysis.rules, [&proof.start, proof.end()], &proof.definitions),
    );
    let mut checker =
        Checker { analysis, proof, bounds, clock, terms, equations, operators, definitions, proved_laws: Vec::new() };
    let (mut trail, mut assumed) = (Vec::new(), Vec::new());
    for (index, step) in proof.steps.iter().enumerate() {
        let at_this_step = |flaw| VerifyError { step: index, flaw };
        if trail.is_empty() {
            trail.push(checker.import(&proof.start).map_err(at_this_step)?);
        }
        trail.push(checker.import(&step.term).map_err(at_this_step)?);
        assumed.push(checker.step(step, trail[index], trail[index + 1]).map_err(at_this_step)?);
    }
    let sort = [&proof.start, proof.end()].into_iter().find_map(|end| end.sort());
    if let (Some(sort), [start, .., end]) = (sort, &trail[..])
        && proof.scope == Scope::Everywhere
        && assumed.iter().any(|assumed| !assumed.is_empty())
        && analysis.looks.obstacle_in_context(&checker.terms, Type::Sort(sort), [*start, *end]).is_some()
    {
        return Err(VerifyError { step: proof.steps.len() - 1, flaw: Flaw::Inspected });
    }
    Ok(assumed)
}

impl Analysis {
    /// Whether the language says that such phrases can be exchanged if a route finds them alike, whatever its gaps.
    ///
    /// Adopting a part says so of its sort, but only by the first route, which is what the phrases mean. It does not
    /// help where a rule asks for the very constructor that one of them has.
    pub(crate) fn claims_congruence(&self, statement: &Statement, route: usize) -> bool {
        let Route { method, gaps } = &self.routes(statement.sort)[route];
        let is_adopted = self.rules.laws.players.iter().any(|player| player.constructor.sort == statement.sort);
        let is_asked_for = |gap: &Gap| matches!(gap.sees, Sees::Root(_)) && gap.may_tell(&statement.phrases, true);
        is_adopted && route == 0 && !gaps.iter().any(is_asked_for)
            || self.has_laws() && matches!(method, Method::Bisimulation)
    }

    /// Whether bisimilar processes like these can be exchanged anywhere.
    pub(crate) fn respects_bisimilarity(&self, statement: &Statement) -> bool {
        let mut routes = self.routes(statement.sort).iter();
        routes.any(|route| matches!(route.method, Method::Bisimulation) && self.gap(statement, route).is_none())
    }
}

impl Checker<'_> {
    fn import(&mut self, value: &Value) -> Result<Term, Flaw> {
        self.terms.import(value, self.bounds.max_nodes).ok_or(Flaw::TooLarge)
    }

    fn step(&mut self, step: &Step, before: Term, after: Term) -> Result<Vec<Assumption>, Flaw> {
        let terms = &mut self.terms;
        let (old, new) = terms.at(before, &step.place).zip(terms.at(after, &step.place)).ok_or(Flaw::WrongPlace)?;
        if terms.replace(before, &step.place, new) != after {
            return Err(Flaw::WrongPlace);
        }
        let pair = if step.reversed { [new, old] } else { [old, new] };
        let assumed = self.justify(step, pair).ok_or_else(|| Flaw::unconfirmed(self.clock))?;
        let is_inspected = || self.analysis.looks.obstacle(&self.terms, before, &step.place, new).is_some();
        if !assumed.is_empty() && (!self.analysis.has_laws() || is_inspected()) {
            return Err(Flaw::Inspected);
        }
        Ok(assumed)
    }

    /// What must be assumed for one phrase to be replaced by another in this step. `None` if that does not suffice.
    fn justify(&mut self, step: &Step, pair @ [from, to]: [Term; 2]) -> Option<Vec<Assumption>> {
        let is_whole = self.proof.scope == Scope::Programs && step.place.is_empty();
        if step.law == BISIMULATION {
            return self.bisimulation(step, pair, is_whole);
        }
        // Any other step speaks of one meaning for each defined name.
        let definitions = self.definitions.clone()?;
        let law = self.equations.iter().position(|equation| equation.law.name == step.law);
        let law = law.filter(|law| self.equations[*law].apply(&mut self.terms, from, &definitions).contains(&to));
        match (&step.certificate, law) {
            (Some(certificate), _) if law.is_some() || BY_THE_RULES.contains(&step.law) => {
                self.by_the_rules(certificate, pair, is_whole)
            }
            (None, Some(law)) => self.by_law(self.equations[law].index, Some(pair)),
            (None, None) if step.law == RENAME && is_renaming(&mut self.terms, from, to) => {
                let sort = self.terms.constructor(from)?.sort;
                Some(Vec::from_iter((!self.analysis.respects_renaming(sort)).then_some(Assumption::Congruence(sort))))
            }
            (None, None) if step.law == REARRANGE => {
                let laws = rearrange::laws_between(&self.operators, &self.analysis.looks, &mut self.terms, pair)?;
                laws.into_iter().map(|law| self.by_law(law, None)).collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            _ => None,
        }
    }

    fn statement(&mut self, pair: [Term; 2], way: Way) -> Option<Statement> {
        let [from, to] = pair.map(|term| self.terms.export(term));
        self.analysis.statement([&from, &to], way)
    }

    /// Whether a certificate leaves a gap. `None` if it is not sound.
    fn check(&self, statement: &Statement, certificate: &Certificate, definitions: Option<Sym>) -> Option<bool> {
        let work = Work::new(self.bounds.max_work.max(LEAST_WORK), Some(self.clock.clone()));
        let mut evaluator = Evaluator { rules: &self.analysis.rules, definitions, work };
        self.analysis.check(&mut evaluator, statement, certificate, &mut |_, _, _| {}).ok()
    }

    fn by_the_rules(&mut self, certificate: &Certificate, pair: [Term; 2], is_whole: bool) -> Option<Vec<Assumption>> {
        let statement = self.analysis.statement_at(&mut self.terms, pair, &certificate.inside, certificate.way)?;
        let has_gap = self.check(
            &statement,
            certificate,
            symbolic_definitions(&self.analysis.rules, self.definitions.as_ref()?),
        )?;
        let is_allowed = match certificate.way {
            Way::AsPrograms => is_whole,
            Way::Route(route) => {
                !has_gap || certificate.inside.is_empty() && self.analysis.claims_congruence(&statement, route)
            }
        };
        is_allowed.then(|| Vec::from_iter(has_gap.then_some(Assumption::Congruence(statement.sort))))
    }

    /// What an instance of a law assumes: nothing if the proof has a certificate for the law.
    fn by_law(&mut self, index: usize, instance: Option<[Term; 2]>) -> Option<Vec<Assumption>> {
        let (analysis, law) = (self.analysis, &self.analysis.rules.laws.equations[index]);
        let general = || Statement::of_law(&analysis.rules, index, &analysis.substitutions);
        let Some((_, certificate)) = self.proof.laws.iter().find(|entry| entry.0 == index) else {
            let statement = instance.map_or_else(general, |pair| self.statement(pair, Way::Route(0)));
            let is_congruence = statement
                .is_some_and(|it| analysis.routes(law.sort).iter().any(|route| analysis.gap(&it, route).is_none()));
            return Some(
                [Assumption::Law(law.name)]
                    .into_iter()
                    .chain((!is_congruence).then_some(Assumption::Congruence(law.sort)))
                    .collect(),
            );
        };
        if !self.proved_laws.contains(&index) {
            self.check(&general()?, certificate, None)
                .filter(|has_gap| !has_gap && certificate.way != Way::AsPrograms)?;
            self.proved_laws.push(index);
        }
        Some(Vec::new())
    }

    fn bisimulation(&mut self, step: &Step, pair: [Term; 2], is_whole: bool) -> Option<Vec<Assumption>> {
        let is_only_step = self.proof.steps.len() == 1 && step.place.is_empty() && !step.reversed;
        let definitions = match &self.definitions {
            _ if is_only_step => self.proof.definitions.clone(),
            shared => [shared.clone()?, shared.clone()?],
        };
        let programs =
            [0, 1].map(|side| Program::new(self.terms.export(pair[side])).with_definitions(definitions[side].clone()));
        if !are_bisimilar(self.analysis, &programs, self.bounds.max_work / WORK_PER_FUEL, self.clock).0 {
            return None;
        }
        let statement = self.statement(pair, Way::Route(0))?;
        let is_congruence = is_whole || self.analysis.respects_bisimilarity(&statement);
        Some(Vec::from_iter((!is_congruence).then_some(Assumption::Congruence(statement.sort))))
    }
}
