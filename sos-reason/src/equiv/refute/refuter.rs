//! The search for a store, an input, fillings and a context that tell two phrases apart.

use super::contexts::{Contexts, HOLE, Material, Probes, filling, probe, suspected};
use super::effects::effectful;
use super::observe::{Likeness, Setting};
use super::sharing::Sharing;
use crate::equiv::query::{Query, map_metas, widen};
use crate::equiv::run_limits::{NODES_PER_TRIAL, limits};
use crate::equiv::search::induction::Suspect;
use crate::equiv::trusted::certificate::Analysis;
use crate::equiv::trusted::terms::holds_meta;
use crate::equiv::{Evidence, Witness, endless};
use crate::generate::{
    self, Generator, declared_closed, is_writable, names_in, parts_of, parts_within, shrink_while, unbound,
};
use crate::lts::Side;
use rustc_hash::FxHashSet;
use sos_core::__private::Meter;
use sos_core::description::{Laws, Observation, Type};
use sos_core::{AnyName, Binding, Data, Int, List, Program, Value, View};
use std::borrow::Cow;

/// The fuel for a run of small programs, and what each node adds.
const FUEL: u64 = 3000;
const FUEL_PER_NODE: u64 = 20;
/// The first few trials that ran out of fuel are tried again in the end, with this much more.
const RETRIES: usize = 3;
const RETRY_FACTOR: u64 = 1000;
/// What a trial counts as if it runs out of fuel or explores states.
const SLOW_TRIAL: usize = 8;
/// How many trials shrinking may take.
const SHRINKING: usize = 3000;
const INPUT_LENGTH: usize = 6;
const MAX_PROMISING: usize = 200;
const MAX_USES: usize = 16;
const TRIALS_PER_SUSPECT: usize = 24;
/// Of so many trials that did not end, a few of the smallest are tried for a proof that they never do.
const ENDLESS_CANDIDATES: usize = 40;
const ENDLESS_ATTEMPTS: usize = 6;
/// The trials in search of a witness that has a type, once one without has been found. Most are never run.
const TYPED_TRIALS: usize = 4000;
const TYPING_FUEL: u64 = 20_000;

#[derive(Clone)]
struct Trial {
    fillings: Vec<Value>,
    /// A program that holds the hole, or the bare hole.
    context: Value,
    store: Option<Value>,
    input: Vec<Int>,
    fuel: u64,
}

pub(crate) struct Refuter<'a> {
    laws: &'static Laws,
    query: &'a Query<2>,
    definitions: &'a [Option<Value>; 2],
    contexts: &'a Contexts,
    generator: &'a mut Generator,
    pub(crate) values: Option<&'a [Int]>,
    pub(crate) fuel: u64,
    /// As in [`Setting`].
    pub(crate) takes_unfinished: bool,
    /// Whether the phrases are put inside larger programs.
    pub(crate) uses_contexts: bool,
    clock: Meter,
    pub(crate) probes: Cow<'a, Probes>,
    names: Vec<AnyName>,
    /// The names that both programs define.
    defined: Vec<AnyName>,
    size: usize,
    /// Trials that ended in functions, which a larger context might tell apart, each with those functions.
    promising: Vec<(Trial, Vec<Value>)>,
    sharing: Option<Sharing>,
    /// Ways to use the result of the first promising trial that do not get stuck.
    uses: Vec<Value>,
    unfinished: Vec<Trial>,
    maybe_endless: Vec<Trial>,
    /// Whether only trials count in which both programs have a type.
    wants_types: bool,
    /// The trials so far, by their cost.
    pub(crate) spent: usize,
    /// How many of them were decided.
    pub(crate) decided: usize,
}

/// The generator, made to draw half its integers from near the literals of the phrases.
pub(crate) fn guided(generator: Generator, phrases: &[Value]) -> Generator {
    let literal = |part: &dyn Data| if let View::Int(n) = part.view() { Some(n.clone()) } else { None };
    let literals: Vec<Int> = phrases.iter().flat_map(|phrase| parts_within(phrase)).filter_map(literal).collect();
    generator.replace_type(Type::Int, move |generator, _| {
        let near = literals.get(generator.below(2 * literals.len())).map(|n| n + [0, 0, 1, -1][generator.below(4)]);
        let n = near.unwrap_or_else(|| generator.integer());
        Some(Value::new(if generator.below(8) == 0 { -n } else { n }))
    })
}

fn is_open(phrase: &Value) -> bool {
    phrase
        .all_free_names()
        .iter()
        .any(|name| phrase.sort().is_some_and(|sort| sort.bound_kinds & (1 << name.kind()) != 0))
}

fn keys(map: &Option<Value>) -> Vec<Value> {
    map.iter().flat_map(|map| map.view().into_parts()).step_by(2).map(Data::to_value).collect()
}

/// A store that a user could give: where keys are phrases, they are only those that are written as a bare name.
fn store(generator: &mut Generator, ty: Type, phrases: &[Value]) -> Value {
    let (Type::Map(key @ Type::Sort(_), entry) | Type::Total(key @ Type::Sort(_), entry)) = ty else {
        return generator.store(ty, phrases).unwrap_or_else(|| Value::map([]));
    };
    let names = generator.names_to_set(phrases);
    let setting =
        |name: AnyName| Some((widen(Value::new(name), Type::Name(name.kind()), *key)?, generator.value(*entry, 1)?));
    Value::map(names.into_iter().filter_map(setting))
}

impl<'a> Refuter<'a> {
    pub(crate) fn new(
        laws: &'static Laws,
        query: &'a Query<2>,
        definitions: &'a [Option<Value>; 2],
        contexts: &'a Contexts,
        generator: &'a mut Generator,
        clock: Meter,
    ) -> Self {
        let mut defined: Vec<AnyName> = keys(&definitions[0]).iter().filter_map(Value::get).collect();
        // A context must mean the same on both sides.
        defined.retain(|_| definitions[0] == definitions[1]);
        let kind = laws.semantics.language.definitions.as_ref().map(|definitions| definitions.kind);
        let mut names = names_in(&query.phrases);
        names.retain(|name| Some(name.kind()) != kind);
        let size = query.phrases.iter().map(|phrase| generate::size(phrase)).sum();
        Refuter {
            laws,
            query,
            definitions,
            contexts,
            generator,
            values: None,
            takes_unfinished: false,
            uses_contexts: true,
            clock,
            probes: Cow::Borrowed(&[]),
            fuel: FUEL + FUEL_PER_NODE * size as u64,
            sharing: Sharing::new(laws.semantics.language, &names),
            uses: Vec::new(),
            names,
            defined,
            size,
            promising: Vec::new(),
            unfinished: Vec::new(),
            maybe_endless: Vec::new(),
            wants_types: false,
            spent: 0,
            decided: 0,
        }
    }

    /// Goes on until `trials` are spent in all.
    pub(crate) fn search(&mut self, trials: usize) -> Option<Witness> {
        while self.spent < trials && self.clock.check().is_ok() {
            let layers = if self.spent < 8 || !self.uses_contexts {
                0
            } else {
                [0, 0, 0, 1, 1, 2, 2, 3][self.generator.below(8)]
            };
            if let Some(witness) = self.try_once(layers) {
                return Some(witness);
            }
        }
        None
    }

    /// One trial, in a context of so many frames.
    pub(crate) fn try_once(&mut self, layers: usize) -> Option<Witness> {
        self.spent += 1;
        let index = self.generator.below(2 * self.promising.len());
        let parent = self.promising.get(index).filter(|_| layers > 0).cloned();
        if parent.is_some() && layers > 1 && self.sharing.is_some() {
            return self.try_sharing();
        }
        let trial = self.generate(parent.as_ref().map(|parent| &parent.0), layers)?;
        match self.run(&trial)? {
            Likeness::Unlike(evidence) => return self.witness(trial, evidence),
            Likeness::Undecided { may_end } => self.keep_unfinished(trial, may_end),
            Likeness::Alike(hidden) => {
                self.decided += 1;
                let is_new = !hidden.is_empty() && self.promising.iter().all(|known| known.1 != hidden);
                // A random context mostly gives functions of its own, which matter only if it has something to bind.
                let is_apt = parent.is_some()
                    || layers == 0
                    || self.query.phrases.iter().any(|it| holds_meta(it) || is_open(it));
                if is_new && is_apt && self.promising.len() < MAX_PROMISING {
                    self.promising.push((trial, hidden));
                }
            }
        }
        None
    }

    /// One trial that uses a function once, to learn how; or several times, in the ways that have worked.
    fn try_sharing(&mut self) -> Option<Witness> {
        let (sharing, parent) = (self.sharing.as_ref()?, self.promising.first()?.0.clone());
        let is_new_use = self.generator.below(MAX_USES) >= 2 * self.uses.len() || self.generator.below(3) == 0;
        let body = match is_new_use {
            true => {
                sharing.usage(self.contexts, self.generator, Material { names: &self.names, probes: &self.probes })?
            }
            false => sharing.joined(self.generator, &self.uses)?,
        };
        let context = sharing.bind(self.contexts, self.generator, parent.context.clone(), body.clone())?;
        let trial = Trial { context, ..parent };
        if let Likeness::Unlike(evidence) = self.run(&trial)? {
            return self.witness(trial, evidence);
        }
        if is_new_use && self.uses.len() < MAX_USES && !self.uses.contains(&body) {
            let results = self.setting(&trial).results(&self.programs(&trial)?[0])?;
            self.uses.extend(Some(body).filter(|_| !results.values.is_empty()));
        }
        None
    }

    /// Whether another trial could be unlike all that have been made. With no store, input, filling or context, none can.
    pub(crate) fn has_more_to_try(&self) -> bool {
        let semantics = self.laws.semantics;
        let has_context = self.uses_contexts && self.contexts.can_surround(self.query.ty);
        self.spent == 0
            || has_context
            || !self.query.metas.is_empty()
            || semantics.store.is_some()
            || semantics.label().is_some()
    }

    fn keep_unfinished(&mut self, trial: Trial, may_end: bool) {
        if may_end && self.unfinished.len() < RETRIES {
            self.unfinished.push(trial.clone());
        }
        if may_end && self.maybe_endless.len() < ENDLESS_CANDIDATES {
            self.maybe_endless.push(trial);
        }
    }

    /// Goes on with probes that have effects, unless the parts have given some. Finding them takes a while.
    pub(crate) fn add_effects(&mut self) {
        if self.probes.is_empty() {
            self.probes = effectful(self.laws, self.generator, &self.names).into_iter().collect();
            self.promising.clear();
        }
    }

    /// Tries values at which a proof has failed.
    pub(crate) fn try_suspect(&mut self, suspect: &Suspect) -> Option<Witness> {
        let store = self.laws.semantics.store.map(|_| Value::map(suspect.store.iter().cloned()));
        (0..if self.query.metas.is_empty() { 1 } else { TRIALS_PER_SUSPECT }).find_map(|_| {
            let mut trial = Trial { store: store.clone(), ..self.generate(None, 0)? };
            for ((name, ty), filling) in self.query.metas.iter().zip(&mut trial.fillings) {
                *filling = suspected(self.generator, suspect, name, *ty).unwrap_or(filling.clone());
            }
            match self.run(&trial)? {
                Likeness::Unlike(evidence) => return self.witness(trial, evidence),
                Likeness::Undecided { .. } => self.maybe_endless.push(trial),
                Likeness::Alike(_) => {}
            }
            None
        })
    }

    /// Looks among the trials that did not end for one in which a side has results, and the other is proved endless.
    pub(crate) fn find_endless(&mut self, analysis: &Analysis) -> Option<Witness> {
        let mut trials = std::mem::take(&mut self.maybe_endless);
        trials.sort_by_key(|trial| {
            trial
                .store
                .iter()
                .chain(&trial.fillings)
                .chain([&trial.context])
                .map(|it| generate::size(it))
                .sum::<usize>()
        });
        let mut attempts = 0..ENDLESS_ATTEMPTS;
        for trial in trials {
            let Some(programs) = self.programs(&trial) else { continue };
            let (side, endless, results) =
                match programs.each_ref().map(|program| self.setting(&trial).results(program)) {
                    [None, Some(results)] => (Side::Left, &programs[0], results),
                    [Some(results), None] => (Side::Right, &programs[1], results),
                    _ => continue,
                };
            if results.values.is_empty() {
                continue;
            }
            attempts.next()?;
            if let Some(endless::Endless { reason, .. }) =
                endless::prove(analysis, endless, trial.store.as_ref(), Some(&self.clock))
            {
                return self.as_witness(trial, Evidence::Endless { side, reason, results });
            }
        }
        None
    }

    /// `effort` is the share of the default trials that is allowed, in hundredths.
    pub(crate) fn retry_unfinished(&mut self, effort: u64) -> Option<Witness> {
        // A unit of fuel takes longer in a transition, and in a search.
        let factor = match self.laws.semantics {
            semantics if semantics.is_small_step() => RETRY_FACTOR / 10,
            semantics if sos_core::__private::Native::of(semantics.judgment).searches => RETRY_FACTOR / 3,
            _ => RETRY_FACTOR,
        };
        let factor = factor * effort.min(100) / 100;
        for mut trial in std::mem::take(&mut self.unfinished) {
            self.clock.check().ok()?;
            trial.fuel = trial.fuel.max(FUEL * factor / (1 + (self.size / NODES_PER_TRIAL) as u64));
            match self.run(&trial) {
                Some(Likeness::Unlike(evidence)) => return self.witness(trial, evidence),
                Some(Likeness::Undecided { may_end: false }) => break,
                _ => {}
            }
        }
        None
    }

    fn generate(&mut self, parent: Option<&Trial>, layers: usize) -> Option<Trial> {
        let Refuter { query, contexts, names, probes, .. } = self;
        let scope =
            if self.generator.below(4) == 0 { self.defined.clone() } else { [&self.defined[..], names].concat() };
        let (fillings, context) = self.generator.within(&scope, |generator| {
            if let Some(parent) = parent {
                let context = contexts.call(generator, parent.context.clone(), Material { names, probes })?;
                return Some((parent.fillings.clone(), context));
            }
            // Probes tell most when every `$name` is one.
            let uses_probes = generator.below(3) == 0;
            let fill = |&(_, ty): &(String, Type)| {
                probe(generator, ty, probes).filter(|_| uses_probes).or_else(|| filling(generator, ty, &[]))
            };
            let fillings = query.metas.iter().map(fill).collect::<Option<Vec<_>>>()?;
            let material = Material { names: &[names.clone(), names_in(&fillings)].concat(), probes };
            let aimed = if layers > 0 { contexts.aimed(generator, query.ty) } else { None };
            let context =
                aimed.or_else(|| contexts.surround(generator, (Value::meta(HOLE), query.ty), layers, material))?;
            Some((fillings, context))
        })?;
        let phrases = [&query.phrases[..], &fillings, std::slice::from_ref(&context)].concat();
        let store = self.laws.semantics.store.map(|ty| store(self.generator, ty, &phrases));
        let length = if self.laws.semantics.label().is_some() { INPUT_LENGTH } else { 0 };
        let input = (0..length).filter_map(|_| self.generator.value(Type::Int, 1)?.get()).collect();
        Some(Trial { fillings, context, store, input, fuel: self.fuel })
    }

    /// The two whole programs, if they could have been read from text.
    fn programs(&self, trial: &Trial) -> Option<[Program; 2]> {
        let language = self.laws.semantics.language;
        let closed = declared_closed(language);
        let mut filling = |name: &str, _| {
            let index = self.query.metas.iter().position(|meta| meta.0 == name);
            index.map_or_else(|| Value::meta(name), |index| trial.fillings[index].clone())
        };
        let [left, right] = [0, 1].map(|side| {
            let phrase = map_metas(&self.query.phrases[side], self.query.ty, &mut filling);
            let whole = map_metas(&trial.context, language.program?, &mut |_, _| phrase.clone());
            let parts: Vec<Value> = [whole.clone()].into_iter().chain(self.definitions[side].clone()).collect();
            let is_readable = is_writable(language, &trial.context) && unbound(language, &parts, closed).is_empty();
            is_readable.then(|| Program::new(whole).with_definitions(self.definitions[side].clone()))
        });
        Some([left?, right?])
    }

    fn setting<'t>(&'t self, Trial { store, input, fuel, .. }: &'t Trial) -> Setting<'t> {
        let Refuter { laws, values, takes_unfinished, .. } = *self;
        Setting { laws, store: store.as_ref(), input, values, fuel: *fuel, clock: Some(&self.clock), takes_unfinished }
    }

    /// Whether both programs have a type. `None` if the language has no types.
    fn have_types(&self, programs: [&Program; 2]) -> Option<bool> {
        let typing = self.laws.semantics.language.typing?;
        let has_type = |program: &Program| {
            let goal = typing.goal([program.phrase.clone()]).definitions(program.definitions.clone());
            goal.limits(limits(TYPING_FUEL, Some(&self.clock))).result().is_ok()
        };
        Some(programs.into_iter().all(has_type))
    }

    fn run(&mut self, trial: &Trial) -> Option<Likeness> {
        self.spent += self.size / NODES_PER_TRIAL;
        let (programs, fuel) = (self.programs(trial)?, trial.fuel);
        if self.wants_types && self.have_types(programs.each_ref()) == Some(false) {
            return None;
        }
        let likeness = self.setting(trial).compare(&programs);
        if matches!(likeness, Likeness::Undecided { .. }) || self.laws.observation != Observation::Results {
            self.spent += (SLOW_TRIAL + self.size / NODES_PER_TRIAL * 2) * (fuel / FUEL) as usize;
        }
        Some(likeness)
    }

    fn witness(&mut self, trial: Trial, evidence: Evidence) -> Option<Witness> {
        // Shrinking must not make a well-typed witness ill typed.
        let have_types = self.have_types(self.programs(&trial)?.each_ref()) == Some(true);
        let wanted_types = std::mem::replace(&mut self.wants_types, have_types);
        let (trial, evidence) = self.shrink(trial, evidence);
        self.wants_types = wanted_types;
        self.as_witness(trial, evidence)
    }

    /// A witness in which both programs have a type, if one is found soon; or else this one.
    pub(crate) fn preferably_typed(&mut self, witness: Witness) -> Witness {
        let is_made_up = witness.context.is_some() || !witness.fillings.is_empty();
        if !is_made_up || self.have_types([&witness.left, &witness.right]) != Some(false) {
            return witness;
        }
        self.wants_types = true;
        self.add_effects();
        self.promising.clear();
        self.search(self.spent + TYPED_TRIALS).unwrap_or(witness)
    }

    fn as_witness(&self, trial: Trial, evidence: Evidence) -> Option<Witness> {
        let [left, right] = self.programs(&trial)?;
        let Trial { fillings, context, store, input, .. } = trial;
        let fillings = self.query.metas.iter().map(|meta| meta.0.clone()).zip(fillings).collect();
        let context = Some(context).filter(|context| context.to_string() != Value::meta(HOLE).to_string());
        Some(Witness { left, right, store, input, fillings, context, evidence })
    }

    fn shrink(&mut self, trial: Trial, evidence: Evidence) -> (Trial, Evidence) {
        let (language, end) = (self.laws.semantics.language, self.spent + SHRINKING);
        let mut best = (trial.clone(), evidence);
        let as_program = |part: &dyn Data| {
            let ty =
                if let View::Node(constructor, _) = part.view() { Type::Sort(constructor.sort) } else { self.query.ty };
            widen(part.to_value(), ty, language.program?)
        };
        let inner: Vec<Value> =
            parts_within(&trial.context).filter(|part| holds_meta(*part)).filter_map(as_program).collect();
        inner.into_iter().rev().find(|context| {
            self.improves(Trial { context: context.clone(), ..trial.clone() }, &mut best, end) != Some(false)
        });
        let Trial { fillings, context, store, input, fuel } = best.0.clone();
        let known: FxHashSet<Value> = keys(&store).into_iter().collect();
        let values =
            vec![Value::tuple(fillings), context, Value::new(store.clone()), Value::new(List::from_iter(input))];
        shrink_while(language, values, |values| {
            let (fillings, context, new_store) = (parts_of(&values[0]), values[1].clone(), parts_of(&values[2]).pop());
            let input = parts_of(&values[3]).iter().filter_map(Value::get).collect();
            if new_store.is_some() != store.is_some() || !keys(&new_store).iter().all(|key| known.contains(key)) {
                return self.clock.check().ok().map(|()| false);
            }
            self.improves(Trial { fillings, context, store: new_store, input, fuel }, &mut best, end)
        });
        best
    }

    /// Whether the trial shows a difference too, and so replaces the best. `None` once `end` trials are spent.
    fn improves(&mut self, trial: Trial, best: &mut (Trial, Evidence), end: usize) -> Option<bool> {
        self.spent += 1;
        (self.spent < end && self.clock.check().is_ok()).then_some(())?;
        let Some(Likeness::Unlike(evidence)) = self.run(&trial) else { return Some(false) };
        // A finished run is the plainer evidence, so it is never given up.
        let is_as_plain = matches!(evidence, Evidence::Results(..)) || matches!(best.1, Evidence::Behaviour(_));
        if is_as_plain {
            *best = (trial, evidence);
        }
        Some(is_as_plain)
    }
}
