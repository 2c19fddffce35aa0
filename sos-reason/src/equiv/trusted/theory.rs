//! What counts as one step of a proof in a language.

use super::aliases;
use super::bisimulation::{BISIMULATION, are_bisimilar};
use super::congruence::Congruence;
use super::equation::Equation;
use super::parts::{self, Allowance, Roles};
use super::rearrange::{self, Operator, REARRANGE};
use super::rename::{RENAME, is_renaming};
use super::terms::{Term, Terms};
use crate::equiv::{Bounds, Reached};
use rustc_hash::FxHashMap;
use sos_core::__private::Meter;
use sos_core::description::{Laws, Observation};
use sos_core::{Program, Value};
use std::sync::Arc;

/// One attempt of a decision procedure may take this share of the work.
const ATTEMPTS_IN_ALL: u64 = 8;
/// The work that exploring one state counts as, and the share of an attempt's work that an exploration gets as fuel.
const WORK_PER_STATE: u64 = 400;
const WORK_PER_FUEL: u64 = 32;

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

/// Why a step holds.
#[derive(Clone, Debug)]
pub(crate) struct Reason {
    pub(crate) law: &'static str,
    pub(crate) note: Option<String>,
}

/// The laws and parts of a language, with the terms of one question and the work spent on it.
pub(crate) struct Theory {
    pub(crate) terms: Terms,
    pub(crate) congruence: Arc<Congruence>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) roles: Roles,
    pub(crate) operators: Vec<Operator>,
    pub(crate) definitions: Option<Value>,
    pub(crate) bounds: Bounds,
    /// The first limit that cut a search short.
    pub(crate) reached: Option<Reached>,
    pub(crate) laws: &'static Laws,
    pub(crate) meter: Meter,
    work: u64,
    decided: FxHashMap<(Term, Term), Option<Reason>>,
}

impl Theory {
    pub(crate) fn new(
        laws: &'static Laws,
        congruence: Arc<Congruence>,
        definitions: Option<Value>,
        bounds: Bounds,
        meter: Meter,
    ) -> Theory {
        let mut terms = Terms::default();
        let equations: Vec<Equation> =
            (0..laws.equations.len()).filter_map(|index| Equation::new(laws, index, &mut terms)).collect();
        let (roles, operators) = (Roles::new(laws, &mut terms), rearrange::operators(&equations, &mut terms));
        let decided = FxHashMap::default();
        Theory {
            terms,
            congruence,
            equations,
            roles,
            operators,
            definitions,
            bounds,
            reached: None,
            laws,
            meter,
            work: 0,
            decided,
        }
    }

    /// The term, unless it has more nodes than the bounds allow.
    pub(crate) fn import(&mut self, value: &Value) -> Option<Term> {
        self.terms.import(value, self.bounds.max_nodes)
    }

    pub(crate) fn note(&mut self, reached: Reached) {
        let urgency = |reached: Option<Reached>| match reached {
            None => 0,
            Some(Reached::Limit(_)) => 3,
            Some(Reached::Rejected) => 4,
            // More of a search would not help.
            Some(Reached::Inspected(_)) => 2,
            Some(_) => 1,
        };
        if urgency(Some(reached)) > urgency(self.reached) {
            self.reached = Some(reached);
        }
    }

    /// Whether each step is at a place where equal phrases can be exchanged.
    pub(crate) fn permits(&mut self, start: Term, steps: &[Rewrite]) -> bool {
        self.congruence.obstacle_on_way(&mut self.terms, start, steps).is_none()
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

    pub(crate) fn allowance(&self) -> u64 {
        self.bounds.max_work / ATTEMPTS_IN_ALL
    }

    /// A reason other than a declared law why two terms are equivalent. It depends on nothing but the two.
    pub(crate) fn decide(&mut self, a: Term, b: Term) -> Option<Reason> {
        if let Some(known) = self.decided.get(&(a, b)) {
            return known.clone();
        }
        self.work += self.terms.size(a) + self.terms.size(b);
        let reason = if is_renaming(&mut self.terms, a, b) {
            Some(Reason { law: RENAME, note: None })
        } else {
            self.rearranging(a, b).or_else(|| self.by_parts(a, b)).or_else(|| self.by_states(a, b))
        };
        self.decided.insert((a, b), reason.clone());
        reason
    }

    fn rearranging(&mut self, a: Term, b: Term) -> Option<Reason> {
        let is_headed = |operator: &Operator, term| operator.heads(&self.terms, term);
        self.operators.iter().find(|operator| is_headed(operator, a) || is_headed(operator, b))?;
        let inside = self.terms.within(&[a, b]);
        let used = self.operators.iter().filter(|operator| inside.iter().any(|&term| is_headed(operator, term)));
        let laws: Vec<&str> = used.flat_map(|operator| operator.laws.iter().copied()).collect();
        let [a, b] =
            [a, b].map(|term| rearrange::normal_form(&self.operators, &self.congruence, &mut self.terms, term));
        (a == b).then(|| Reason { law: REARRANGE, note: Some(format!("by {}", laws.join(", "))) })
    }

    fn by_states(&mut self, a: Term, b: Term) -> Option<Reason> {
        if self.laws.observation != Observation::Bisimilarity || self.terms.holds_meta(a) || self.terms.holds_meta(b) {
            return None;
        }
        let programs =
            [a, b].map(|term| Program::new(self.terms.export(term)).with_definitions(self.definitions.clone()));
        let (holds, states) = are_bisimilar(self.laws, &programs, self.allowance() / WORK_PER_FUEL, &self.meter);
        self.work += states as u64 * WORK_PER_STATE;
        holds.then_some(Reason { law: BISIMULATION, note: None })
    }

    pub(crate) fn by_parts(&mut self, a: Term, b: Term) -> Option<Reason> {
        [a, b].iter().find_map(|&term| self.roles.part(&self.terms, term))?;
        let (cases, end) = (aliases::cases(&mut self.terms, [a, b])?, self.work + self.allowance());
        let mut reasons = Vec::new();
        for case in cases {
            let allowance = Allowance { work: if self.work < end { self.allowance() } else { 0 }, clock: &self.meter };
            let attempt = parts::compare(&self.roles, &self.terms, case, allowance);
            self.work += attempt.work + self.terms.size(case[0]) + self.terms.size(case[1]);
            if attempt.ran_out && attempt.reason.is_none() {
                self.note(Reached::Work);
            }
            reasons.push(attempt.reason?);
        }
        let note =
            (reasons.len() > 1).then(|| format!("in each of {} cases for which names are the same", reasons.len()));
        reasons
            .into_iter()
            .max_by_key(|reason| reason.law == parts::INVARIANT)
            .map(|reason| Reason { note: note.or(reason.note), ..reason })
    }

    /// Why `before` may be replaced by `after` under this name, if it may. This is all that a proof relies on.
    pub(crate) fn justify(&mut self, law: &str, reversed: bool, before: Term, after: Term) -> Option<Reason> {
        let (from, to) = if reversed { (after, before) } else { (before, after) };
        let Some(equation) = self.equations.iter().find(|equation| equation.law.name == law) else {
            return self.decide(from, to).filter(|reason| reason.law == law);
        };
        let is_instance = equation.apply(&mut self.terms, from, &self.definitions).contains(&to);
        is_instance.then_some(Reason { law: equation.law.name, note: None })
    }
}
