//! The values of one trial, and the ways to come by them.

use super::steps::program_in;
use super::trial::Trial;
use super::usage::Usage;
use super::{Checker, Counterexample, Evidence};
use crate::generate::{Generator, Wish, enumerate, parts_within, size};
use sos_core::description::{Claim, Field, Judgment, Language, Premise, Property, Rule, Type};
use sos_core::{Coverage, Int, Limits, Program, Semantics, Value, View};

/// Small phrases are enumerated up to this size and number.
const ENUMERATED_SIZE: usize = 4;
const ENUMERATED: usize = 150;
/// The largest size of a sample that aims at a rule. In a large one, the phrase that matters seldom gets to run.
const AIMED_SIZE: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sample {
    pub(super) inputs: Vec<Value>,
    /// What the environment supplies, if any rule asks.
    pub(super) input: Option<Int>,
    pub(super) definitions: Option<Value>,
}

impl Sample {
    pub(super) fn values(&self) -> Vec<Value> {
        let others = self.input.clone().map(Value::new).into_iter().chain(self.definitions.clone());
        self.inputs.iter().cloned().chain(others).collect()
    }

    /// A sample like this one, from changed [`values`](Self::values).
    pub(super) fn with_values(&self, values: &[Value]) -> Sample {
        let (inputs, others) = values.split_at(self.inputs.len());
        let input = self.input.as_ref().and_then(|_| others.first()?.get());
        Sample { inputs: inputs.to_vec(), input, definitions: self.definitions.as_ref().and(others.last().cloned()) }
    }

    /// This sample, with the program and the store of a configuration that it has reached.
    pub(super) fn moved_to(&self, configuration: &Value, semantics: &Semantics) -> Option<Sample> {
        let mut later = self.clone();
        later.inputs[0] = program_in(configuration, semantics)?;
        if let Some(store) = later.inputs.get_mut(1) {
            let mut parts = configuration.view().into_parts().into_iter();
            *store = parts.find(|part| matches!(part.view(), View::Map(_)))?.to_value();
        }
        Some(later)
    }

    pub(super) fn size(&self) -> usize {
        size(&Value::tuple(self.values()))
    }

    pub(super) fn counterexample(self, fields: &[Field], reason: String, evidence: Vec<Evidence>) -> Counterexample {
        let values = fields.iter().map(|field| field.name.to_owned()).zip(self.inputs).collect();
        let definitions = self.definitions.filter(|definitions| !definitions.view().into_parts().is_empty());
        Counterexample { values, input: self.input.into_iter().collect(), definitions, reason, evidence }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// The programs that the user gave.
    Seeds,
    Enumeration,
    Grammar,
    /// The language's typing rules, run backwards.
    Typing,
    /// The first hypotheses, run backwards.
    Hypotheses,
    /// A change to an earlier sample that was of use.
    Mutation,
    /// The same, with the changed part found by the typing rules.
    Retyping,
    /// What an earlier sample becomes after some steps.
    Reduction,
}

/// A source, with how many of its samples were tried and how many of those were of use.
struct Record {
    source: Source,
    tried: usize,
    useful: usize,
}

/// Draws samples for a property, more often from the sources whose samples are not discarded.
pub(super) struct Sampler {
    pub(super) generator: Generator,
    inputs: &'static [Field],
    /// The judgment of the hypotheses, and how many of them can shape the inputs.
    hypotheses: Option<(&'static Judgment, usize)>,
    takes_input: bool,
    records: Vec<Record>,
    /// The source of the last sample.
    last: usize,
    small: Vec<Value>,
    /// The index of the input that is a program.
    program: Option<usize>,
    /// The user's programs, and how many of them were tried as they are.
    seeds: Vec<Program>,
    seeds_tried: usize,
    pub(super) usage: Usage,
    /// The semantics that takes the steps, and the last sample that counted.
    stepper: Option<&'static Semantics>,
    latest: Option<Sample>,
}

impl Sampler {
    pub(super) fn new(
        mut generator: Generator,
        property: &'static Property,
        rules: &[&'static Rule],
        seeds: &[Program],
    ) -> Sampler {
        if property.closed {
            generator = generator.closed();
        }
        generator = property.without.iter().copied().fold(generator, Generator::without);
        let (language, inputs, hypotheses) = (generator.language(), property.inputs, leading_hypotheses(property));
        // The other sources would go round a generator that the user has replaced.
        let is_default = !generator.has_replacements();
        let small = inputs.first().filter(|_| is_default).map(|input| enumerate(language, input.ty, ENUMERATED_SIZE));
        let mut small: Vec<Value> = small.into_iter().flatten().take(ENUMERATED).collect();
        small.reverse();
        let is_grammatical = !inputs.iter().any(|input| generator.has_replacement(input.ty));
        let program = inputs.iter().position(|input| Some(input.ty) == language.program);
        let is_typed = is_grammatical && program.is_some() && language.typing.is_some();
        let seeds = if program.is_some() { seeds.to_vec() } else { Vec::new() };
        let stepper = stepper(language, property).filter(|_| is_grammatical);
        let sources = [
            (Source::Seeds, !seeds.is_empty()),
            (Source::Enumeration, !small.is_empty()),
            (Source::Grammar, true),
            (Source::Typing, is_typed),
            (Source::Hypotheses, is_grammatical && hypotheses.is_some()),
            (Source::Mutation, is_grammatical),
            (Source::Retyping, is_typed),
            (Source::Reduction, stepper.is_some()),
        ];
        let offered = sources.into_iter().filter(|entry| entry.1);
        let records = offered.map(|(source, _)| Record { source, tried: 0, useful: 0 }).collect();
        let (takes_input, usage) = (takes_input(language), Usage::new(rules));
        Sampler {
            generator,
            inputs,
            hypotheses,
            takes_input,
            records,
            last: 0,
            small,
            program,
            seeds,
            seeds_tried: 0,
            usage,
            stepper,
            latest: None,
        }
    }

    /// A sample that is likely to use the rule, if one is given. Otherwise, every other sample aims at a rare rule.
    pub(super) fn draw(&mut self, size: usize, aim: Option<&'static Rule>) -> Option<Sample> {
        let weight = |record: &Record| match record.source {
            Source::Seeds if self.seeds_tried < self.seeds.len() => 1,
            _ if self.seeds_tried < self.seeds.len() => 0,
            Source::Seeds => 0,
            Source::Enumeration if self.small.is_empty() => 0,
            Source::Enumeration => 50,
            Source::Reduction if self.latest.is_none() => 0,
            Source::Reduction => 400,
            Source::Mutation | Source::Retyping if self.seeds.is_empty() => {
                3 + 50 * (record.useful + 1) / (record.tried + 2)
            }
            _ => 5 + 100 * (record.useful + 1) / (record.tried + 2),
        };
        let weights: Vec<usize> = self.records.iter().map(weight).collect();
        self.last = self.generator.weighted(&weights)?;
        self.records[self.last].tried += 1;
        let can_aim =
            !matches!(self.records[self.last].source, Source::Seeds | Source::Enumeration | Source::Reduction);
        let aim = aim.or_else(|| {
            (can_aim && self.generator.below(2) == 0).then(|| self.usage.rare_rule(&mut self.generator))?
        });
        let constructors = aim.map_or(Vec::new(), |rule| self.usage.wanted_for(rule, &mut self.generator));
        let wanted = Wish { constructors, rule: aim.filter(|_| self.generator.below(4) > 0) };
        let (inputs, definitions) = match self.records[self.last].source {
            Source::Seeds => self.next_seed()?,
            source @ (Source::Mutation | Source::Retyping) => self.mutated(source, aim, &wanted)?,
            Source::Reduction => self.reduced().map(|later| (later.inputs, later.definitions))?,
            source if wanted.constructors.is_empty() => self.generated(source, size, &wanted)?,
            source => self.generated(source, 3 + size % AIMED_SIZE, &wanted)?,
        };
        let sample = Sample { inputs, input: self.takes_input.then(|| self.generator.integer()), definitions };
        self.generator.admits(&sample.values()).then_some(sample)
    }

    /// Notes what came of the last sample: the rules it used, and whether it counted as a test.
    pub(super) fn record(&mut self, sample: &Sample, coverage: &Coverage, has_counted: bool) {
        self.records[self.last].useful += usize::from(has_counted);
        if has_counted && self.stepper.is_some() && self.records[self.last].source != Source::Reduction {
            self.latest = Some(sample.clone());
        }
        self.usage.record(sample, coverage, has_counted, &mut self.generator);
    }

    fn generated(&mut self, source: Source, size: usize, wanted: &Wish) -> Option<(Vec<Value>, Option<Value>)> {
        let (inputs, hypotheses) = (self.inputs, self.hypotheses);
        let first = (source == Source::Enumeration).then(|| self.small.pop()).flatten();
        let program = self.program;
        let generate = |generator: &mut Generator| {
            let mut given = vec![None; inputs.len()];
            generator.want(wanted);
            match source {
                Source::Enumeration => given[0].clone_from(&first),
                Source::Hypotheses => {
                    given = hypotheses.and_then(|(judgment, count)| generator.guess_inputs(judgment, count, size))?
                }
                Source::Typing => given[program?] = Some(generator.typed_phrase(size)?),
                _ => {}
            }
            completed(generator, inputs, given, size)
        };
        match source {
            Source::Typing | Source::Hypotheses => self.generator.with_typed_definitions(size, generate),
            _ => self.generator.with_definitions(size, generate),
        }
    }

    fn next_seed(&mut self) -> Option<(Vec<Value>, Option<Value>)> {
        self.seeds_tried += 1;
        self.of_seed(self.seeds_tried - 1)
    }

    fn of_seed(&mut self, index: usize) -> Option<(Vec<Value>, Option<Value>)> {
        let (seed, inputs, mut given) = (self.seeds.get(index)?, self.inputs, vec![None; self.inputs.len()]);
        given[self.program?] = Some(seed.phrase.clone());
        let values = self.generator.under(&seed.definitions, |generator| completed(generator, inputs, given, 4))?;
        Some((values, seed.definitions.clone()))
    }

    fn reduced(&mut self) -> Option<Sample> {
        let (semantics, sample) = (self.stepper?, self.latest.take()?);
        let limits = Limits::default().with_fuel(Checker::DEFAULT_FUEL).with_timeout(None).with_max_integer_bits(256);
        let trial = Trial { sample: &sample, limits: &limits, coverage: &Coverage::default() };
        let (mut machine, mut configuration) = trial.execution(semantics).machine().ok()?;
        for _ in 0..1 << self.generator.below(8).min(5) {
            let mut transitions = machine.transitions(&configuration).values;
            if transitions.is_empty() {
                break;
            }
            configuration = transitions.swap_remove(self.generator.below(transitions.len())).target;
        }
        let later = sample.moved_to(&configuration, semantics)?;
        let is_small = parts_within(&later.inputs[0]).nth(4 * super::LARGEST_SIZE).is_none();
        is_small.then_some(later)
    }

    fn mutated(
        &mut self,
        source: Source,
        aim: Option<&'static Rule>,
        wanted: &Wish,
    ) -> Option<(Vec<Value>, Option<Value>)> {
        let seed = if self.seeds.is_empty() { 0 } else { self.generator.below(2 * self.seeds.len()) };
        let (parent, definitions) = match self.of_seed(seed) {
            Some(seed) => seed,
            None => {
                self.usage.parent(aim, &mut self.generator).map(|it| (it.inputs.clone(), it.definitions.clone()))?
            }
        };
        let (inputs, program) = (self.inputs, self.program.filter(|_| source == Source::Retyping));
        let largest = self.seeds.iter().map(|seed| 2 * size(&seed.phrase)).fold(super::LARGEST_SIZE, usize::max);
        let phrases: Vec<usize> = (0..inputs.len()).filter(|index| !is_store(&inputs[*index], inputs)).collect();
        let change = |generator: &mut Generator| {
            let (index, keeps_stores) = (*phrases.get(generator.below(phrases.len()))?, generator.below(2) == 0);
            let kept =
                |(input, value): (&Field, &Value)| (keeps_stores || !is_store(input, inputs)).then(|| value.clone());
            let mut given: Vec<Option<Value>> = inputs.iter().zip(&parent).map(kept).collect();
            if generator.below(2) == 0 {
                generator.want(wanted);
            }
            let index = program.unwrap_or(index);
            given[index] = Some(match program {
                Some(_) => generator.typed_mutation(&parent[index])?,
                None => generator.mutation(&parent[index], inputs[index].ty)?,
            });
            completed(generator, inputs, given, 0).filter(|values| size(&values[index]) <= largest)
        };
        let changed = self.generator.under(&definitions, |generator| generator.sample(change))?;
        Some((changed, definitions))
    }
}

/// A map is a store for the other inputs, if there are any but maps.
fn is_store(input: &Field, inputs: &[Field]) -> bool {
    let is_map = |input: &Field| matches!(input.ty, Type::Map(..) | Type::Total(..));
    is_map(input) && !inputs.iter().all(is_map)
}

/// Generates the phrases that are not given, and then stores that set their names.
fn completed(
    generator: &mut Generator,
    inputs: &[Field],
    mut given: Vec<Option<Value>>,
    size: usize,
) -> Option<Vec<Value>> {
    let share = size.div_ceil(inputs.iter().filter(|input| matches!(input.ty, Type::Sort(_))).count().max(1));
    let mut phrases = Vec::new();
    for (input, value) in inputs.iter().zip(&mut given).filter(|(input, _)| !is_store(input, inputs)) {
        let phrase = value.take().or_else(|| generator.value(input.ty, share))?;
        phrases.push(value.insert(phrase).clone());
    }
    let value = |(input, value): (&Field, Option<Value>)| match is_store(input, inputs) {
        true => generator.completed_store(input.ty, &value.unwrap_or_else(|| Value::map([])), &phrases),
        false => value,
    };
    inputs.iter().zip(given).map(value).collect()
}

/// The hypotheses up to the first judgment, if they can shape the inputs. The later ones usually compute from it.
fn leading_hypotheses(property: &Property) -> Option<(&'static Judgment, usize)> {
    let judgment = property.hypotheses?;
    let premises = judgment.rules.first()?.premises;
    let first_judgment = premises.iter().position(|premise| matches!(premise, Premise::Holds(..)));
    let last_pattern = premises.iter().rposition(|premise| matches!(premise, Premise::Let(..)));
    Some((judgment, first_judgment.or(last_pattern)? + 1))
}

/// A semantics that can run the inputs of a property written as a rule. The ready-made forms follow runs themselves.
fn stepper(language: &Language, property: &Property) -> Option<&'static Semantics> {
    let takes_inputs = |semantics: &&Semantics| {
        let taken = semantics.load.inputs.iter().map(|input| input.ty);
        semantics.is_small_step() && taken.eq(property.inputs.iter().map(|input| input.ty))
    };
    language.semantics.iter().copied().find(takes_inputs).filter(|_| matches!(property.claim, Claim::Rule { .. }))
}

fn takes_input(language: &Language) -> bool {
    fn asks(premises: &[Premise]) -> bool {
        premises.iter().any(|premise| match premise {
            Premise::Not(inner) | Premise::Each(_, _, inner) => asks(inner),
            _ => matches!(premise, Premise::Any(_)),
        })
    }
    language.rules().any(|rule| asks(rule.premises))
}
