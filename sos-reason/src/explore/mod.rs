//! The state space of a program under any small-step semantics, and the questions that are answered by it.

mod index;
mod network;
mod observer;
mod questions;
mod search;
mod sharing;
mod values;

use std::collections::BTreeMap;
use std::fmt;

use sos_core::__private::free_in;
use sos_core::description::{Rule, Type};
use sos_core::syntax::Reader;
use sos_core::{AnyName, Data, Execution, Int, Limit, Limits, NoResult, Program, Semantics, Value};
use sos_load::__private::Linked;

pub use questions::{Comparison, Explored, Sides};
pub use values::default_values;

use crate::inspection::looks_at_bound_names;
use crate::lts::{Hiding, Lts, State, Transition};
use observer::Observer;
use search::{Search, Settings};

/// The fuel between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 14;
/// So many transitions of one state are looked for, however low the limit on states is.
const FEWEST_ANSWERS: usize = 1024;

/// Explores programs. The limits hold for each call as a whole.
///
/// ```
/// use sos_core::Program;
/// use sos_reason::explore::Explorer;
///
/// sos_core::language! {
///     /// A pile from which one or two sticks are taken.
///     pub mod nim;
///
///     sort Pile { Sticks(n: Int) = "{n}" }
///     sort Move { #[silent] Pass = "pass", Take(k: Int) = "take {k}" }
///
///     judgment step(p: Pile) -[Move]-> Pile {
///         k in 1..=2,  if k <= n
///         ---------------------------------------- take
///         step(Sticks(n)) =[Take(k)]=> Sticks(n - k);
///     }
///
///     semantics small(p: Pile) {
///         start p;
///         step p => step(p);
///         final Sticks(0) => { value: 0 };
///     }
/// }
///
/// # fn main() -> Result<(), sos_core::NoResult> {
/// let space = Explorer::new(nim::LANGUAGE.semantics[0]).explore(&Program::new(nim::Pile::sticks(4)))?;
/// assert_eq!((space.lts.state_count(), space.lts.transition_count()), (5, 7));
/// assert_eq!(space.lts.path_to_deadlock(), None);
/// # Ok(())
/// # }
/// ```
#[must_use = "an explorer does nothing until it is given a program"]
pub struct Explorer<'a> {
    semantics: &'static Semantics,
    limits: Limits,
    store: Option<Value>,
    values: Option<Vec<Int>>,
    hiding: Hiding,
    is_canonical: Option<bool>,
    wants_rules: bool,
    on_progress: Box<dyn FnMut(Progress) + 'a>,
}

/// How far an exploration has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The states found.
    pub states: usize,
    /// The transitions found.
    pub transitions: usize,
    /// The states whose transitions are still to be found.
    pub waiting: usize,
}

/// The configurations that can be reached, and the transitions between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StateSpace {
    /// The system, its states numbered as they were found. A transition without a label is silent.
    pub lts: Lts,
    /// The configuration of each state.
    pub configurations: Vec<Value>,
    /// The limit that left some states open, if one did.
    pub limit: Option<Limit>,
    /// The integers that were tried, if any rule asked the environment for one. With others there may be more states.
    pub values: Option<Vec<Int>>,
    /// Whether a transition takes an integer from the environment. A rule may ask for one in vain, as under a
    /// restriction: then there are `values`, but no such transition.
    pub takes_input: bool,
    /// The [rules](sos_core::Step::rules) of one derivation of a transition, by its source. It has those of a run that is
    /// given as evidence, or all that the limits allow if [they were asked for](Explorer::rules).
    pub rules: BTreeMap<(State, Transition), Vec<&'static Rule>>,
}

impl<'a> Explorer<'a> {
    /// An explorer with the default limits, that starts programs from the empty store.
    pub fn new(semantics: &'static Semantics) -> Self {
        Explorer {
            semantics,
            limits: Limits::default(),
            store: None,
            values: None,
            hiding: Hiding::default(),
            is_canonical: None,
            wants_rules: false,
            on_progress: Box::new(|_| {}),
        }
    }

    /// Replaces the default limits. In a comparison, each program may bring [`Limits::max_states`] states.
    pub fn limits(self, limits: Limits) -> Self {
        Explorer { limits, ..self }
    }

    /// Sets the initial store. A semantics without a store ignores it.
    pub fn store(self, store: impl Data) -> Self {
        Explorer { store: Some(Value::new(store)), ..self }
    }

    /// The integers to try where a rule leaves one to the environment, in place of the [`default_values`].
    /// To those, a comparison adds -1 and 2.
    pub fn values(self, values: impl IntoIterator<Item = Int>) -> Self {
        Explorer { values: Some(values::distinct(values)), ..self }
    }

    /// Makes these actions silent.
    pub fn hide(self, hiding: Hiding) -> Self {
        Explorer { hiding, ..self }
    }

    /// Whether configurations count up to the `canonical` clauses of the semantics. By default they do, except in
    /// [`explore`](Self::explore).
    pub fn canonical(self, is_canonical: bool) -> Self {
        Explorer { is_canonical: Some(is_canonical), ..self }
    }

    /// Whether [`explore`](Self::explore) goes on to find the rules of each transition. That gets the limits anew.
    pub fn rules(self, wants_rules: bool) -> Self {
        Explorer { wants_rules, ..self }
    }

    /// Calls `report` about once a millisecond during long work.
    pub fn on_progress(self, report: impl FnMut(Progress) + 'a) -> Self {
        Explorer { on_progress: Box::new(report), ..self }
    }

    /// Visits each configuration that the program can reach, once, nearest first. At a limit it gives what it has.
    ///
    /// It is an error if there is no first configuration: [`NoResult::WrongStyle`] for a big-step semantics.
    pub fn explore(&mut self, program: &Program) -> Result<StateSpace, NoResult> {
        let settings = self.settings(self.is_canonical.unwrap_or(false), || default_values([program]));
        let (mut search, _) = self.start(&[program], settings, &[])?;
        self.advance(&mut search, u64::MAX);
        if self.wants_rules {
            let lts = search.so_far();
            let steps = lts.states().map(|state| (state, lts.transitions(state)));
            if let Err(limit) = search.replay(self.execution(program).machine()?.0, steps) {
                search.note(limit);
            }
        }
        Ok(search.finish())
    }

    /// Whether a state of these programs may have a transition that takes an integer without showing it in its label.
    /// With other integers it might then have other transitions under the same label.
    #[cfg(feature = "equiv")]
    pub(crate) fn may_hide_input(&self, programs: &[Program; 2], space: &StateSpace) -> bool {
        let Some(values) = &space.values else { return false };
        let shows_all = |program: &Program| {
            let limits = self.limits.clone().with_fuel(self.limits.fuel.saturating_mul(4));
            let (mut machine, _) = self.execution(program).limits(limits).machine().ok()?;
            let closed = |state: &(State, &Value)| !space.lts.is_open(state.0);
            Some((0..).zip(&space.configurations).filter(closed).all(|(_, configuration)| {
                let [with, without] = [&values[..], &[]].map(|values| {
                    machine.set_values(values.to_vec());
                    machine.transitions(configuration)
                });
                let unaided: rustc_hash::FxHashSet<_> = without.values.iter().collect();
                with.is_complete() && with.values.iter().all(|it| it.input().is_some() || unaided.contains(it))
            }))
        };
        let worlds = if programs[0].definitions == programs[1].definitions { &programs[..1] } else { programs };
        !worlds.iter().all(|program| shows_all(program) == Some(true))
    }

    fn execution(&self, program: &Program) -> Execution<'static> {
        // The engine also bounds the answers to one goal by this, and a few states may have many transitions.
        let limits = self.limits.clone().with_max_states(self.limits.max_states.max(FEWEST_ANSWERS));
        let execution = self.semantics.start(program).limits(limits);
        self.store.iter().cloned().fold(execution, Execution::store)
    }

    fn settings(&self, is_canonical: bool, default_values: impl FnOnce() -> Vec<Int>) -> Settings {
        Settings {
            values: self.values.clone().unwrap_or_else(default_values),
            hiding: self.hiding.clone(),
            is_canonical: is_canonical && self.semantics.canonical.is_some(),
            names_matter: looks_at_bound_names(self.semantics),
        }
    }

    /// A search from these programs, with their first states. It also tries the names of `labels` that are asked about.
    fn start(
        &self,
        programs: &[&Program],
        settings: Settings,
        labels: &[Value],
    ) -> Result<(Search, Vec<State>), NoResult> {
        let mut started = Vec::new();
        for program in programs {
            let (mut machine, start) = self.execution(program).values(settings.values.clone()).machine()?;
            let start = if settings.is_canonical { machine.canonical(&start).map_err(NoResult::Limit)? } else { start };
            started.push((machine, program.definitions.clone(), start));
        }
        let observer = self.semantics.new_name().map(|like| {
            let starts: Vec<&dyn Data> = started.iter().map(|program| &program.2 as &dyn Data).collect();
            let asked = free_in(&labels.iter().map(|label| label as &dyn Data).collect::<Vec<_>>(), like.kind());
            Observer::new(like, self.constant_names(programs, like.kind()), asked, &starts, self.hiding.clone())
        });
        let mut search = Search::new(self.semantics, &self.limits, settings);
        let roots = search.start(started, observer);
        Ok((search, roots))
    }

    /// The names of a kind that a configuration can come by without any label: from a rule, or from a definition.
    /// Those of hidden actions count too, or a new name might be spelt like one.
    fn constant_names(&self, programs: &[&Program], kind: u8) -> Vec<AnyName> {
        let definitions: Vec<&dyn Data> = programs.iter().flat_map(|it| &it.definitions).map(|it| it as _).collect();
        let in_rules = Linked::of(self.semantics.language).into_iter().flat_map(|linked| linked.form.mentioned_names());
        let in_rules = in_rules.filter(|name| name.0 == kind).map(|(kind, text)| AnyName::new(kind, text));
        let reader = Reader::new(self.semantics.language);
        let hidden = self.hiding.words().filter_map(|word| reader.phrase(Type::Name(kind), word).ok()?.get());
        in_rules.chain(free_in(&definitions, kind)).chain(hidden).collect()
    }

    /// Explores until so much fuel is spent in all, and says whether there is more to do.
    fn advance(&mut self, search: &mut Search, fuel: u64) -> bool {
        let mut next_report = search.fuel_spent() + REPORT_INTERVAL;
        while search.take_turn() {
            let spent = search.fuel_spent();
            if spent >= fuel {
                return true;
            } else if spent >= next_report {
                (self.on_progress)(search.progress());
                next_report = spent + REPORT_INTERVAL;
            }
        }
        false
    }
}

impl fmt::Debug for Explorer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explorer")
            .field("semantics", self.semantics)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
