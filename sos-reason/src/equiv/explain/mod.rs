//! Arguments from the rules, in words. They are read off a replay by the checker, which does not rely on them.

mod cases;
mod lemmas;
mod wording;

use super::trusted::arithmetic::Work;
use super::trusted::certificate::{Analysis, Certificate, Way};
use super::trusted::congruence::Method;
use super::trusted::definitions::{shared_definitions, symbolic_definitions};
use super::trusted::induction::{Argument, Inclusion};
use super::trusted::statement::Statement;
use super::trusted::symbolic::{Control, Evaluator, Rules};
use super::trusted::terms::Terms;
use super::{Proof, Remark, Step};
use cases::Leaf;
use sos_core::__private::Meter;
use sos_core::Value;
use wording::Names;

pub(crate) use cases::left_to_show;

const WORK: u64 = 1 << 24;
/// A note lists the cases if there are no more than this many, and it is no longer than this.
const CASES_IN_A_NOTE: usize = 4;
const LONGEST_NOTE: usize = 400;
/// Of the cases of one part of an argument, so many are shown in full.
const CASES_SHOWN: usize = 64;

/// Gives each step by the rules a note; and if `in_full`, each step that has an argument all its cases and lemmas.
pub(crate) fn explain(analysis: &Analysis, proof: &mut Proof, in_full: bool, clock: &Meter) {
    let definitions = shared_definitions(&analysis.rules, [&proof.start, proof.end()], &proof.definitions).flatten();
    let (mut terms, mut before, mut explained_laws) = (Terms::default(), proof.start.clone(), Vec::new());
    for step in &mut proof.steps {
        let earlier = std::mem::replace(&mut before, step.term.clone());
        let law = proof.laws.iter().find(|(law, _)| analysis.rules.laws.equations[*law].name == step.law);
        let subject = match (&step.certificate, law) {
            (Some(certificate), _) => {
                statement_of(analysis, &mut terms, &earlier, step, certificate).zip(Some(certificate))
            }
            (None, Some((law, certificate))) if in_full && !explained_laws.contains(law) => {
                explained_laws.push(*law);
                Statement::of_law(&analysis.rules, *law, &analysis.substitutions).zip(Some(certificate))
            }
            _ => None,
        };
        let Some((statement, certificate)) = subject.map(|(statement, certificate)| (statement, certificate.clone()))
        else {
            continue;
        };
        let definitions = symbolic_definitions(&analysis.rules, &definitions).filter(|_| step.certificate.is_some());
        let evaluator = Evaluator { rules: &analysis.rules, definitions, work: Work::new(WORK, Some(clock.clone())) };
        let mut teller =
            Teller::new(analysis, evaluator, &statement, &certificate, step.reversed && step.certificate.is_some());
        let is_law = analysis.rules.laws.equations.iter().any(|law| law.name == step.law);
        step.note = teller.note().filter(|_| !is_law);
        step.argument = if in_full { teller.in_full() } else { Vec::new() };
    }
}

/// The states that an endless run cannot leave, in a sentence.
pub(crate) fn recurrent_set(rules: &Rules, statement: &Statement, claim: &Inclusion, argument: &Argument) -> String {
    let points = lemmas::recurring(rules, argument, &Names::new(statement, &[], claim));
    wording::clipped(&format!("it keeps coming back to {}", points.join(", or to ")), LONGEST_NOTE)
}

fn statement_of(
    analysis: &Analysis,
    terms: &mut Terms,
    before: &Value,
    step: &Step,
    certificate: &Certificate,
) -> Option<Statement> {
    let [old, new] =
        [before, &step.term].map(|whole| terms.import(whole, usize::MAX).and_then(|it| terms.at(it, &step.place)));
    let pair = if step.reversed { [new?, old?] } else { [old?, new?] };
    analysis.statement_at(terms, pair, &certificate.inside, certificate.way)
}

struct Teller<'a> {
    analysis: &'a Analysis,
    evaluator: Evaluator<'a>,
    statement: Statement,
    certificate: &'a Certificate,
    claims: Vec<Inclusion>,
    /// Whether the statement has the new term first.
    is_reversed: bool,
}

impl<'a> Teller<'a> {
    fn new(
        analysis: &'a Analysis,
        mut evaluator: Evaluator<'a>,
        statement: &Statement,
        certificate: &'a Certificate,
        is_reversed: bool,
    ) -> Self {
        let statement = statement.abstracted(&certificate.abstracted, &analysis.substitutions);
        let claims = analysis.claims(&mut evaluator, &statement, certificate.way).unwrap_or_default();
        Teller { analysis, evaluator, statement, certificate, claims, is_reversed }
    }

    /// Whether the left thread of this claim runs the new term.
    fn is_backward(&self, claim: usize) -> bool {
        (claim % 2 == 1) != self.is_reversed
    }

    fn names(&self, claim: usize) -> Names {
        Names::new(&self.statement, &self.certificate.abstracted, &self.claims[claim])
    }

    fn leaves(&mut self, claim: usize) -> Vec<Leaf> {
        let (names, is_backward) = (self.names(claim), self.is_backward(claim));
        cases::leaves(&mut self.evaluator, &self.claims[claim], &self.certificate.arguments[claim], &names, is_backward)
    }

    /// The invariants if there are any, or else what both sides do in each case.
    fn note(&mut self) -> Option<String> {
        let first = (0..self.claims.len()).find(|claim| !self.is_backward(*claim) || self.claims.len() == 1)?;
        let with_lemmas = |claim: &usize| !self.certificate.arguments[*claim].lemmas.is_empty();
        let note = match [first].into_iter().chain(0..self.claims.len()).find(with_lemmas) {
            Some(claim) => {
                let (argument, is_backward) = (&self.certificate.arguments[claim], self.is_backward(claim));
                let mut clauses = lemmas::in_short(&self.analysis.rules, argument, &self.names(claim), is_backward);
                for (other, argument) in self.certificate.arguments.iter().enumerate().take(self.claims.len()) {
                    clauses.extend(lemmas::ends(argument, &self.names(other), self.is_backward(other)));
                }
                clauses.dedup();
                clauses.join("; ")
            }
            None => {
                let leaves = self.leaves(first);
                let cases: Option<Vec<String>> =
                    leaves.iter().filter(|leaf| leaf.has_result).map(Leaf::in_short).collect();
                match cases {
                    Some(cases) if cases.is_empty() => "neither has a result".to_owned(),
                    Some(cases) if cases.len() <= CASES_IN_A_NOTE && cases.concat().len() <= LONGEST_NOTE => {
                        cases.join("; ")
                    }
                    _ if leaves.len() == 1 => "the rules give both the same result".to_owned(),
                    _ => format!("the rules give both the same results, in each of {} cases", leaves.len()),
                }
            }
        };
        Some(wording::clipped(&note, 2 * LONGEST_NOTE)).filter(|note| !note.is_empty())
    }

    fn in_full(&mut self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.claims.is_empty() {
            remarks.push(Remark { depth: 0, text: "no rule asks what such a phrase means".to_owned() });
        }
        for claim in 0..self.claims.len() {
            let (argument, leaves): (&Argument, _) = (&self.certificate.arguments[claim], self.leaves(claim));
            remarks.push(Remark { depth: 0, text: self.heading(claim) });
            remarks.extend(case_remarks(&leaves, None, 1));
            for lemma in 0..argument.lemmas.len() {
                let lines =
                    lemmas::in_full(&self.analysis.rules, argument, lemma, &self.names(claim), self.is_backward(claim));
                remarks
                    .extend(lines.into_iter().enumerate().map(|(line, text)| Remark { depth: 1 + line.min(1), text }));
                remarks.extend(case_remarks(&leaves, Some(lemma), 2));
            }
        }
        remarks
    }

    fn heading(&self, claim: usize) -> String {
        let [from, to] = if self.is_backward(claim) { ["new", "old"] } else { ["old", "new"] };
        let inclusion = &self.claims[claim];
        let method = match self.certificate.way {
            Way::Route(route) => &self.analysis.routes(self.statement.sort)[route].method,
            Way::AsPrograms => &Method::Programs,
        };
        match inclusion.cases.first().and_then(|(_, threads)| threads[0].control()) {
            _ if inclusion.observer.is_strong => "each step of either is matched by a step of the other:".to_owned(),
            Some(Control::Goal(judgment, _)) if matches!(method, Method::Judgments(_)) => {
                let name = self.analysis.rules.linked.judgment(judgment).name;
                format!("each result that `{name}` gives the {from} phrase, it gives the {to}:")
            }
            _ => format!("whatever a run of the {from} phrase shows and gives, a run of the {to} can too:"),
        }
    }
}

fn case_remarks(leaves: &[Leaf], lemma: Option<usize>, depth: usize) -> Vec<Remark> {
    let leaves: Vec<&Leaf> = leaves.iter().filter(|leaf| leaf.lemma == lemma).collect();
    let mut remarks = Vec::new();
    for leaf in leaves.iter().take(CASES_SHOWN) {
        let lines = leaf.in_full().into_iter().enumerate();
        remarks.extend(lines.map(|(line, text)| Remark { depth: depth + line.min(1), text }));
    }
    if leaves.len() > CASES_SHOWN {
        remarks.push(Remark { depth, text: format!("and {} more cases", leaves.len() - CASES_SHOWN) });
    }
    remarks
}
