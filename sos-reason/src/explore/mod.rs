//! The state space of a program under any small-step semantics, and comparison of two programs by theirs.

mod index;
mod observer;
mod search;
mod sharing;
mod values;

use std::fmt;

use sos_core::__private::{Meter, free_in};
use sos_core::{AnyName, Data, Execution, Int, Limit, Limits, NoResult, Program, Semantics, Value};
use sos_load::__private::Linked;

pub use values::default_values;

use crate::inspection::looks_at_bound_names;
use crate::lts::{Equivalence, Lts, State, Verdict, compare_within};
use observer::Observer;
use search::Search;

/// The fuel spent on exploring before two programs are first compared. It doubles for each later attempt.
const FIRST_ATTEMPT: u64 = 1 << 17;
/// The work that an attempt may take, for each unit of fuel spent so far.
const ATTEMPT_WORK: u64 = 4;
/// The fuel between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 14;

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
}

/// What came of comparing two programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict, which holds for the [`values`](StateSpace::values) that were tried. Unknown always names a limit.
    pub verdict: Verdict,
    /// The states of both programs, as far as the verdict needed them. A relation uses these numbers on both sides.
    pub space: StateSpace,
    /// The state that the first program starts in.
    pub left: State,
    /// The state that the second program starts in.
    pub right: State,
}

impl<'a> Explorer<'a> {
    /// An explorer with the default limits, that starts programs from the empty store.
    pub fn new(semantics: &'static Semantics) -> Self {
        Explorer { semantics, limits: Limits::default(), store: None, values: None, on_progress: Box::new(|_| {}) }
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

    /// Calls `report` about once a millisecond during long work.
    pub fn on_progress(self, report: impl FnMut(Progress) + 'a) -> Self {
        Explorer { on_progress: Box::new(report), ..self }
    }

    /// Visits each configuration that the program can reach, once, nearest first. At a limit it gives what it has.
    ///
    /// It is an error if there is no first configuration: [`NoResult::WrongStyle`] for a big-step semantics.
    pub fn explore(&mut self, program: &Program) -> Result<StateSpace, NoResult> {
        let (mut search, _) = self.start([program], || default_values([program]))?;
        self.advance(&mut search, u64::MAX);
        Ok(search.finish())
    }

    /// Compares two programs by their labels, exploring no further than it takes to tell.
    ///
    /// So a difference between infinite systems is found if it lies within the limits, and so is an equivalence
    /// when both programs come to the same configurations.
    pub fn compare(&mut self, left: &Program, right: &Program, kind: Equivalence) -> Result<Comparison, NoResult> {
        let mut meter = Meter::new(&self.limits);
        let (mut search, pair @ [left, right]) =
            self.start([left, right], || values::comparison_values([left, right]))?;
        let mut fuel = FIRST_ATTEMPT;
        while self.advance(&mut search, fuel) {
            let work = search.fuel_spent().saturating_mul(ATTEMPT_WORK);
            match compare_within(&search.so_far(), pair, kind, work, &mut meter) {
                Verdict::Unknown { .. } => fuel = search.fuel_spent().saturating_mul(2),
                verdict => return Ok(Comparison { verdict, space: search.finish(), left, right }),
            }
        }
        let space = search.finish();
        let verdict = match compare_within(&space.lts, pair, kind, u64::MAX, &mut meter) {
            Verdict::Unknown { limit } => Verdict::Unknown { limit: limit.or(space.limit) },
            verdict => verdict,
        };
        Ok(Comparison { verdict, space, left, right })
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
        let execution = self.semantics.start(program).limits(self.limits.clone());
        self.store.iter().cloned().fold(execution, Execution::store)
    }

    fn start<const N: usize>(
        &self,
        programs: [&Program; N],
        default: impl FnOnce() -> Vec<Int>,
    ) -> Result<(Search, [State; N]), NoResult> {
        let values = self.values.clone().unwrap_or_else(default);
        let mut started = Vec::new();
        for program in programs {
            let (machine, start) = self.execution(program).values(values.clone()).machine()?;
            started.push((machine, program.definitions.clone(), start));
        }
        let observer = self.semantics.new_name().map(|like| {
            let starts: Vec<&dyn Data> = started.iter().map(|program| &program.2 as &dyn Data).collect();
            Observer::new(like, self.constant_names(&programs, like.kind()), &starts)
        });
        let mut search = Search::new(&self.limits, values, looks_at_bound_names(self.semantics));
        let roots = search.start(started, observer);
        Ok((search, std::array::from_fn(|side| roots[side])))
    }

    /// The names of a kind that a configuration can come by without any label: from a rule, or from a definition.
    fn constant_names(&self, programs: &[&Program], kind: u8) -> Vec<AnyName> {
        let definitions: Vec<&dyn Data> = programs.iter().flat_map(|it| &it.definitions).map(|it| it as _).collect();
        let in_rules = Linked::of(self.semantics.language).into_iter().flat_map(|linked| linked.form.mentioned_names());
        let in_rules = in_rules.filter(|name| name.0 == kind).map(|(kind, text)| AnyName::new(kind, text));
        in_rules.chain(free_in(&definitions, kind)).collect()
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
