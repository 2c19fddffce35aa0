//! Testing a law against the rules, on generated instances.

use super::contexts::{Contexts, Probes, filling, suspected};
use super::effects::effectful;
use super::probes::probes;
use super::refuter::Refuter;
use crate::equiv::query::Query;
use crate::equiv::search::induction::Suspect;
use crate::equiv::search::inquiry::Inquiry;
use crate::equiv::search::knowledge::Knowledge;
use crate::equiv::search::proposals::Proposals;
use crate::equiv::trusted::equation::Equation;
use crate::equiv::trusted::terms::Term;
use crate::equiv::{Bounds, Witness};
use crate::generate::{Generator, shrink_while};
use sos_core::__private::Meter;
use sos_core::description::{Laws, Sort, Type};
use sos_core::{AnyName, Limit, Value};
use std::sync::Arc;

/// How many instances are tried for each test that is wanted.
const ATTEMPTS_PER_TEST: usize = 20;
/// The frames around an instance in each of its trials.
const LAYERS: [usize; 4] = [0, 0, 1, 2];
/// The trials that a smaller instance gets to show that it fails too.
const SHRINKING_TRIALS: usize = 40;
/// How many instances are made of each place where the proof of a law fails.
const INSTANCES_PER_SUSPECT: usize = 12;
const WORK_PER_PAIR: u64 = 20_000;
/// The contexts that are tried for each place where a rule looks at the form of a phrase.
const AIMING_ATTEMPTS: usize = 20_000;

/// What is tested.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Law(usize),
    /// That phrases of an adopted sort can be exchanged if the rules give them the same results.
    Part(&'static Sort),
}

#[derive(Default)]
pub(crate) struct Tested {
    pub(crate) tests: usize,
    pub(crate) discarded: usize,
    pub(crate) limit: Option<Limit>,
    pub(crate) refutation: Option<Refutation>,
}

/// Two phrases that are claimed to be equivalent, and what shows that they are not.
pub(crate) struct Refutation {
    pub(crate) pair: [Value; 2],
    pub(crate) witness: Box<Witness>,
}

/// What the tests of all laws share.
pub(crate) struct LawTests {
    knowledge: Arc<Knowledge>,
    laws: &'static Laws,
    contexts: Contexts,
    probes: Vec<(Type, Vec<Value>)>,
    fuel: u64,
    meter: Meter,
}

impl LawTests {
    pub(crate) fn new(knowledge: Arc<Knowledge>, fuel: u64, meter: &Meter) -> LawTests {
        let laws = knowledge.analysis.rules.laws;
        let contexts = Contexts::new(laws).without_exceptions(laws);
        let mut tests = LawTests { knowledge, laws, contexts, probes: Vec::new(), fuel, meter: meter.clone() };
        tests.probes = probes(&mut tests.inquiry(), &[]);
        tests
    }

    /// Finds contexts in which rules look at forms, and fillings with effects. That takes a while.
    pub(crate) fn make_thorough(&mut self, generator: &Generator) {
        for look in &self.knowledge.analysis.looks.all {
            self.contexts.aim(self.laws, look, &mut generator.clone(), AIMING_ATTEMPTS, self.meter.clone());
        }
        if self.probes.is_empty() {
            self.probes.extend(effectful(self.laws, &mut generator.clone(), &[]));
        }
    }

    pub(crate) fn set_meter(&mut self, meter: Meter) {
        self.meter = meter;
    }

    fn inquiry(&self) -> Inquiry {
        Inquiry::new(self.knowledge.clone(), None, Bounds::default(), self.meter.clone())
    }

    pub(crate) fn run(&self, subject: Subject, generator: Generator, wanted: usize) -> Tested {
        let (mut test, mut tested) =
            (Test { shared: self, subject, inquiry: self.inquiry(), generator }, Tested::default());
        let suspects = if let Subject::Law(law) = subject { self.knowledge.suspects(law) } else { Vec::new() };
        tested.refutation =
            suspects.iter().find_map(|suspect| (0..INSTANCES_PER_SUSPECT).find_map(|_| test.try_suspect(suspect)));
        while tested.refutation.is_none()
            && tested.tests < wanted
            && tested.discarded < wanted.saturating_mul(ATTEMPTS_PER_TEST)
        {
            tested.limit = test.inquiry.meter.check().err();
            if tested.limit.is_some() {
                break;
            }
            let pair = test.generate(None).and_then(|values| Some((test.claim(&values)?, values)));
            match pair.as_ref().map(|(pair, _)| test.trials(pair, LAYERS.into_iter(), None)) {
                Some(Ok(true)) => tested.tests += 1,
                Some(Err(witness)) => {
                    tested.refutation = pair.map(|(pair, values)| test.shrunk(values, Refutation { pair, witness }))
                }
                _ => tested.discarded += 1,
            }
        }
        tested
    }
}

struct Test<'a> {
    shared: &'a LawTests,
    subject: Subject,
    inquiry: Inquiry,
    generator: Generator,
}

impl Test<'_> {
    fn try_suspect(&mut self, suspect: &Suspect) -> Option<Refutation> {
        let values = self.generate(Some(suspect))?;
        let pair = self.claim(&values)?;
        let witness = self.trials(&pair, std::iter::empty(), Some(suspect)).err()?;
        Some(self.shrunk(values, Refutation { pair, witness }))
    }

    /// Whether some trial without a context was decided, or else a witness. A context may never run its hole.
    fn trials(
        &mut self,
        pair: &[Value; 2],
        layers: impl Iterator<Item = usize>,
        suspect: Option<&Suspect>,
    ) -> Result<bool, Box<Witness>> {
        let LawTests { laws, contexts, probes, fuel, meter, .. } = self.shared;
        let Ok(query) = Query::new(laws.semantics.language, [&pair[0], &pair[1]]) else { return Ok(false) };
        let definitions = [self.inquiry.definitions.clone(), self.inquiry.definitions.clone()];
        let values = [self.generator.integer(), self.generator.integer()];
        let mut refuter = Refuter::new(laws, &query, &definitions, contexts, &mut self.generator, meter.clone());
        (refuter.fuel, refuter.values) = (*fuel, Some(&values[..]));
        refuter.probes = probes.into();
        refuter.takes_unfinished = true;
        if let Some(witness) = suspect.and_then(|suspect| refuter.try_suspect(suspect)) {
            return Err(Box::new(witness));
        }
        let mut counts = false;
        for layers in layers {
            let decided = refuter.decided;
            if let Some(witness) = refuter.try_once(layers) {
                return Err(Box::new(witness));
            }
            counts |= layers == 0 && refuter.decided > decided;
        }
        Ok(counts)
    }

    /// For a law, the values of its metavariables. For a part, two phrases.
    fn generate(&mut self, suspect: Option<&Suspect>) -> Option<Vec<Value>> {
        let (subject, inquiry, probes) = (self.subject, &mut self.inquiry, &self.shared.probes);
        let (values, definitions) = self.generator.with_definitions(6, |generator| match subject {
            Subject::Law(law) => {
                instance(inquiry.equations.iter().find(|it| it.index == law)?, generator, probes, suspect)
            }
            Subject::Part(sort) => {
                Some(near_pair(inquiry, sort, generator)?.map(|term| inquiry.terms.export(term)).into())
            }
        })?;
        self.inquiry.definitions = definitions;
        Some(values)
    }

    /// The two phrases that the subject claims to be equivalent, given these values.
    fn claim(&mut self, values: &[Value]) -> Option<[Value; 2]> {
        let terms: Vec<Option<Term>> = values.iter().map(|value| self.inquiry.import(value)).collect();
        let (left, right) = match self.subject {
            Subject::Law(law) => {
                let equation = self.inquiry.equations.iter().find(|equation| equation.index == law)?;
                let left = equation.left.instance(&mut self.inquiry.terms, &terms)?;
                let rights = equation.apply(&mut self.inquiry.terms, left, &self.inquiry.definitions);
                (left, *rights.get(self.generator.below(rights.len()))?)
            }
            Subject::Part(_) => terms[0].zip(terms[1]).filter(|&(a, b)| are_alike(&mut self.inquiry, a, b))?,
        };
        Some([left, right].map(|term| self.inquiry.terms.export(term)))
    }

    fn shrunk(&mut self, values: Vec<Value>, mut least: Refutation) -> Refutation {
        shrink_while(self.shared.laws.semantics.language, values, |values| {
            self.inquiry.meter.check().ok()?;
            let Some(pair) = self.claim(values) else { return Some(false) };
            let witness = self.trials(&pair, LAYERS.into_iter().cycle().take(SHRINKING_TRIALS), None).err();
            Some(witness.map(|witness| least = Refutation { pair, witness }).is_some())
        });
        least
    }
}

/// Values for the metavariables of a law. Its names come first, so that its phrases tend to mention them.
fn instance(
    equation: &Equation,
    generator: &mut Generator,
    probes: &Probes,
    suspect: Option<&Suspect>,
) -> Option<Vec<Value>> {
    let types = &equation.types[..equation.given];
    let name = |ty: &Type| if let Type::Name(kind) = ty { generator.name(*kind) } else { None };
    let names: Vec<Option<AnyName>> = types.iter().map(name).collect();
    let value = |(variable, (ty, name)): (usize, (&Type, &Option<AnyName>))| {
        let scope: Vec<AnyName> = names.iter().flatten().copied().filter(|_| generator.below(2) == 0).collect();
        let suspected =
            suspect.and_then(|suspect| suspected(generator, suspect, &equation.variables[variable].name, *ty));
        suspected.or(name.map(Value::new)).or_else(|| {
            generator.within(&scope, |generator| filling(generator, *ty, if scope.is_empty() { probes } else { &[] }))
        })
    };
    types.iter().zip(&names).enumerate().map(value).collect()
}

/// Whether two phrases are written differently, and the rules give them the same results.
fn are_alike(inquiry: &mut Inquiry, a: Term, b: Term) -> bool {
    inquiry.renew(WORK_PER_PAIR);
    a != b && inquiry.by_the_rules([a, b]).is_some()
}

/// Two phrases that may well be equivalent.
fn near_pair(inquiry: &mut Inquiry, sort: &'static Sort, generator: &mut Generator) -> Option<[Term; 2]> {
    let size = 3 + generator.below(10);
    let value = generator.value(Type::Sort(sort), size)?;
    let term = inquiry.import(&value)?;
    if generator.below(4) == 0 {
        return Some([term, inquiry.import(&generator.mutation(&value, Type::Sort(sort))?)?]);
    }
    let proposals = Proposals::new(&inquiry.roles, &mut inquiry.terms, term).of(term);
    let first = generator.below(proposals.len());
    let mut rotated = proposals[first..].iter().chain(&proposals[..first]).copied();
    Some([term, rotated.find(|&proposal| are_alike(inquiry, term, proposal))?])
}
