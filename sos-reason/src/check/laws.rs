//! Testing laws and adopted parts against the rules.

use super::{Checker, Counterexample, Kind, PropertyReport, Status};
use crate::equiv::query::Query;
use crate::equiv::refute::contexts::{Contexts, Probes, filling};
use crate::equiv::refute::effects::effectful;
use crate::equiv::refute::probes::probes;
use crate::equiv::refute::refuter::Refuter;
use crate::equiv::search::proposals::Proposals;
use crate::equiv::trusted::congruence::Congruence;
use crate::equiv::trusted::terms::Term;
use crate::equiv::trusted::theory::Theory;
use crate::equiv::{Bounds, Witness};
use crate::generate::{Generator, seed_for, shrink_while};
use sos_core::__private::Meter;
use sos_core::description::{Laws, Operation, Part, Type};
use sos_core::{AnyName, Value};
use std::sync::Arc;

/// How many instances are tried for each test that is wanted.
const ATTEMPTS_PER_TEST: usize = 20;
/// With fewer than one in so many of the wanted tests, a law is vacuous.
const LEAST_SHARE: usize = 10;
/// The frames around an instance in each of its trials.
const LAYERS: [usize; 4] = [0, 0, 1, 2];
/// The trials that a smaller instance gets to show that it fails too.
const SHRINKING_TRIALS: usize = 40;
const MAX_WORK: u64 = 400_000;
/// The contexts that are tried for each place where a rule looks at the form of a phrase.
const AIMING_ATTEMPTS: usize = 20_000;

/// What is tested: the law with this index, or a part.
#[derive(Clone, Copy)]
enum Subject {
    Law(usize),
    Part(Part),
}

/// Tests each law and each adopted part on generated phrases, alone and inside generated contexts.
pub(super) fn test_laws(checker: &Checker, meter: &Meter) -> Vec<PropertyReport> {
    let Some(laws) = checker.language.laws else { return Vec::new() };
    let congruence = Arc::new(Congruence::new(laws));
    let new_theory =
        || Theory::new(laws, congruence.clone(), None, Bounds::default().with_max_work(MAX_WORK), meter.clone());
    let (mut theory, mut contexts) = (new_theory(), Contexts::new(laws).without_exceptions(laws));
    for look in &congruence.looks {
        contexts.aim(laws, look, &mut checker.generator.clone().seed(checker.seed), AIMING_ATTEMPTS, meter.clone());
    }
    let mut probes = probes(&mut theory, &[]);
    if probes.is_empty() {
        probes.extend(effectful(laws, &mut checker.generator.clone().seed(checker.seed), &[]));
    }
    let declared =
        theory.equations.iter().enumerate().map(|(index, equation)| (equation.law.name, Subject::Law(index)));
    let parts =
        [Part::Arithmetic, Part::Tests, Part::Commands].into_iter().filter(|&part| theory.roles.sort(part).is_some());
    let test = |(name, subject): (&str, Subject)| {
        let generator = checker.generator.clone().seed(seed_for(checker.seed, name));
        let mut test = Test {
            laws,
            subject,
            theory: new_theory(),
            generator,
            contexts: &contexts,
            probes: &probes,
            fuel: checker.fuel,
        };
        test.run(name, checker.tests)
    };
    declared.chain(parts.map(|part| (part.name(), Subject::Part(part)))).map(test).collect()
}

struct Test<'a> {
    laws: &'static Laws,
    subject: Subject,
    theory: Theory,
    generator: Generator,
    contexts: &'a Contexts,
    probes: &'a Probes,
    fuel: u64,
}

impl Test<'_> {
    fn run(&mut self, name: &str, wanted: usize) -> PropertyReport {
        let (name, kind, status) = (name.into(), Kind::Law, Status::Passed);
        let mut report = PropertyReport { name, kind, status, tests: 0, discarded: 0, counterexample: None };
        while report.tests < wanted && report.discarded < wanted.saturating_mul(ATTEMPTS_PER_TEST) {
            if let Err(limit) = self.theory.meter.check() {
                return PropertyReport { status: Status::Undecided(limit), ..report };
            }
            let pair = self.generate().and_then(|values| Some((self.claim(&values)?, values)));
            match pair.as_ref().map(|(pair, _)| self.trials(pair, LAYERS.into_iter())) {
                Some(Ok(true)) => report.tests += 1,
                Some(Err(witness)) => {
                    let counterexample = pair.map(|(pair, values)| self.counterexample(values, pair, witness));
                    return PropertyReport { status: Status::Failed, counterexample, ..report };
                }
                _ => report.discarded += 1,
            }
        }
        if report.tests.saturating_mul(LEAST_SHARE) < wanted {
            PropertyReport { status: Status::Vacuous, ..report }
        } else {
            report
        }
    }

    /// Whether some trial without a context was decided, or else a witness. A context may never run its hole.
    fn trials(&mut self, pair: &[Value; 2], mut layers: impl Iterator<Item = usize>) -> Result<bool, Box<Witness>> {
        let Ok(query) = Query::new(self.laws.semantics.language, [&pair[0], &pair[1]]) else { return Ok(false) };
        let definitions = [self.theory.definitions.clone(), self.theory.definitions.clone()];
        let values = [self.generator.integer(), self.generator.integer()];
        let mut refuter = Refuter::new(
            self.laws,
            &query,
            &definitions,
            self.contexts,
            &mut self.generator,
            self.theory.meter.clone(),
        );
        (refuter.fuel, refuter.values) = (self.fuel, Some(&values[..]));
        refuter.probes = self.probes.into();
        refuter.takes_unfinished = true;
        layers.try_fold(false, |counts, layers| {
            let decided = refuter.decided;
            let witness = refuter.try_once(layers);
            witness.map_or(Ok(counts || layers == 0 && refuter.decided > decided), |witness| Err(Box::new(witness)))
        })
    }

    /// For a law, the values of its metavariables. For a part, two phrases.
    fn generate(&mut self) -> Option<Vec<Value>> {
        let (subject, theory) = (self.subject, &mut self.theory);
        let (values, definitions) = self.generator.with_definitions(6, |generator| match subject {
            Subject::Law(index) => instance(theory, index, generator, self.probes),
            Subject::Part(part) => {
                Some(near_pair(theory, part, generator)?.map(|term| theory.terms.export(term)).into())
            }
        })?;
        self.theory.definitions = definitions;
        Some(values)
    }

    /// The two phrases that the subject claims to be equivalent, given these values.
    fn claim(&mut self, values: &[Value]) -> Option<[Value; 2]> {
        let terms: Vec<Option<Term>> = values.iter().map(|value| self.theory.import(value)).collect();
        let (left, right) = match self.subject {
            Subject::Law(index) => {
                let equation = &self.theory.equations[index];
                let left = equation.left.instance(&mut self.theory.terms, &terms)?;
                let rights = equation.apply(&mut self.theory.terms, left, &self.theory.definitions);
                (left, *rights.get(self.generator.below(rights.len()))?)
            }
            Subject::Part(_) => {
                terms[0].zip(terms[1]).filter(|&(a, b)| a != b && self.theory.by_parts(a, b).is_some())?
            }
        };
        Some([left, right].map(|term| self.theory.terms.export(term)))
    }

    fn counterexample(&mut self, values: Vec<Value>, pair: [Value; 2], witness: Box<Witness>) -> Counterexample {
        let mut least = (pair, witness);
        shrink_while(self.laws.semantics.language, values, |values| {
            self.theory.meter.check().ok()?;
            let Some(pair) = self.claim(values) else { return Some(false) };
            let witness = self.trials(&pair, LAYERS.into_iter().cycle().take(SHRINKING_TRIALS)).err();
            Some(witness.map(|witness| least = (pair, witness)).is_some())
        });
        let ([left, right], witness) = least;
        let look = witness.context.as_ref().and_then(|context| self.theory.congruence.around_hole(context));
        let advice = look.map(|look| {
            let field = format!("{}.{}", look.constructor.name, look.constructor.fields[look.field].name);
            format!("; a rule looks at the form of `{field}`, so the laws may need `except {field};`")
        });
        let definitions = witness.left.definitions.filter(|definitions| !definitions.view().into_parts().is_empty());
        let values =
            [("left", Some(left)), ("right", Some(right)), ("context", witness.context), ("store", witness.store)];
        let values = values.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect();
        let reason = witness.evidence.to_string() + &advice.unwrap_or_default();
        Counterexample { values, input: witness.input, definitions, reason, evidence: Vec::new() }
    }
}

/// Values for the metavariables of a law. Its names come first, so that its phrases tend to mention them.
fn instance(theory: &Theory, index: usize, generator: &mut Generator, probes: &Probes) -> Option<Vec<Value>> {
    let equation = &theory.equations[index];
    let types = &equation.types[..equation.given];
    let name = |ty: &Type| if let Type::Name(kind) = ty { generator.name(*kind) } else { None };
    let names: Vec<Option<AnyName>> = types.iter().map(name).collect();
    let value = |(ty, name): (&Type, &Option<AnyName>)| {
        let scope: Vec<AnyName> = names.iter().flatten().copied().filter(|_| generator.below(2) == 0).collect();
        name.map(Value::new).or_else(|| {
            generator.within(&scope, |generator| filling(generator, *ty, if scope.is_empty() { probes } else { &[] }))
        })
    };
    types.iter().zip(&names).map(value).collect()
}

/// Two phrases that a part may well take to be equivalent.
fn near_pair(theory: &mut Theory, part: Part, generator: &mut Generator) -> Option<[Term; 2]> {
    let ty = Type::Sort(theory.roles.sort(part)?);
    let size = 3 + generator.below(10);
    let value = generator.value(ty, size)?;
    let term = theory.import(&value)?;
    match generator.below(4) {
        0 => Some([term, theory.import(&generator.mutation(&value, ty)?)?]),
        1 => schema(theory, part, generator),
        _ => {
            let proposals = Proposals::new(&theory.roles, &mut theory.terms, term).of(term);
            let first = generator.below(proposals.len());
            let mut rotated = proposals[first..].iter().chain(&proposals[..first]).copied();
            Some([term, rotated.find(|&proposal| theory.by_parts(term, proposal).is_some())?])
        }
    }
}

/// An instance of an equation that shows what a part assumes of phrases that play no role.
fn schema(theory: &mut Theory, part: Part, generator: &mut Generator) -> Option<[Term; 2]> {
    use Operation::*;
    let mut draw = |part| {
        let value = filling(generator, Type::Sort(theory.roles.sort(part)?), &[])?;
        theory.import(&value)
    };
    let (p, q, b) = (draw(part)?, draw(part)?, draw(Part::Tests));
    let mut make = |role, operands: &[Term]| theory.roles.build(&mut theory.terms, role, operands);
    Some(match (part, generator.below(4)) {
        (Part::Arithmetic, 0 | 1) => [make(Add, &[p, q])?, make(Add, &[q, p])?],
        (Part::Arithmetic, _) => {
            let (sum, difference) = (make(Add, &[p, q])?, make(Subtract, &[q, q])?);
            [make(Subtract, &[sum, q])?, make(Add, &[difference, p])?]
        }
        (Part::Tests, 0) => [make(And, &[p, p]).or_else(|| make(StrictAnd, &[p, p]))?, p],
        (Part::Tests, 1) => [make(Or, &[p, p]).or_else(|| make(StrictOr, &[p, p]))?, p],
        (Part::Tests, choice) => {
            let roles = if choice == 2 { [And, StrictAnd] } else { [Or, StrictOr] };
            [[p, q], [q, p]].map(|operands| roles.iter().find_map(|&role| make(role, &operands)).unwrap_or(p))
        }
        (_, 0) => {
            let (whole, skip) = (make(While, &[b?, p])?, make(Skip, &[])?);
            let lap = make(Sequence, &[p, whole])?;
            [whole, make(If, &[b?, lap, skip])?]
        }
        (_, 1) => {
            let (first, second) = (make(While, &[b?, p])?, make(While, &[b?, q])?);
            [make(Sequence, &[first, second])?, first]
        }
        (_, 2) => {
            let inner = make(If, &[b?, p, q])?;
            [make(If, &[b?, inner, q])?, inner]
        }
        _ => {
            let (skip, negated) = (make(Skip, &[])?, make(Not, &[b?])?);
            let (idle, other_idle) = (make(While, &[b?, skip])?, make(While, &[negated, skip])?);
            let endless = make(Sequence, &[idle, other_idle])?;
            [make(Sequence, &[p, endless])?, endless]
        }
    })
}
