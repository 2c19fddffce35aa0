//! Running a program by one of its language's semantics.

mod input;
mod machine;
mod search;
mod steps;

pub use machine::{Machine, Transition};
pub use steps::{Step, Steps};

use crate::engine::{Cx, Leave, Recording, Settings, StretchEnd, TypedLoop, Want};
use crate::{Coverage, Data, Derivation, Failure, Int, Limits, List, NoResult, Results, Semantics, Value};
use input::Input;

/// A phrase to run, with the named definitions it may use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Program {
    /// The phrase.
    pub phrase: Value,
    /// A map from names to their definitions, if the language has any.
    pub definitions: Option<Value>,
}

impl Program {
    /// A program without definitions.
    pub fn new(phrase: impl Data) -> Program {
        Program { phrase: Value::new(phrase), definitions: None }
    }

    /// This program, with these definitions.
    #[must_use]
    pub fn with_definitions(self, definitions: Option<Value>) -> Program {
        Program { definitions, ..self }
    }
}

/// What a finished run shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outcome {
    /// The value, if the semantics gives one.
    pub value: Option<Value>,
    /// The final store, if the semantics has one.
    pub store: Option<Value>,
    /// What was written, if the labels can write.
    pub output: Option<Vec<Value>>,
}

/// What came of running a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The outcomes, or why there are none. After [`Execution::run`] there is at most one.
    pub results: Results<Outcome>,
    /// In a small-step semantics, the transitions to the first outcome, or else to where a branch ended.
    pub steps: Option<u64>,
    /// On that path, the transition taken wherever there may have been a choice, with its number, last first.
    choices: List<(u64, Transition)>,
    /// In a big-step semantics, a result that the semantics does not count as final.
    pub unfinished: Option<Value>,
    /// In a small-step semantics, how many configurations the search met that have no step and are not final.
    pub stuck: Option<u64>,
}

impl Run {
    fn without_steps(results: Results<Outcome>) -> Run {
        Run { results, steps: None, choices: List::new(), unfinished: None, stuck: None }
    }

    /// The first outcome, or why there is none.
    pub fn outcome(&self) -> Result<&Outcome, NoResult> {
        self.results.first()
    }
}

/// A program under a semantics, ready to be run.
///
/// ```
/// # use sos_core as sos;
/// sos::language! {
///     mod halving;
///
///     judgment halve(n: Int) -> Int {
///         if n % 2 == 0
///         ----------------- even
///         halve(n) => n / 2;
///     }
///
///     semantics small(n: Int) { start n; step n => halve(n); final 1; }
/// }
///
/// # fn main() -> Result<(), sos::NoResult> {
/// let mut execution = halving::semantics::small(12);
/// let run = execution.run();
/// assert_eq!(run.outcome().err(), Some(sos::NoResult::Stuck));
/// let reached: Vec<_> = execution.steps(&run)?.map(|step| step.transition.target.to_string()).collect();
/// assert_eq!(reached, ["6", "3"]);
/// # Ok(())
/// # }
/// ```
#[must_use = "an execution does nothing until it is run"]
pub struct Execution<'a> {
    semantics: &'static Semantics,
    phrase: Value,
    store: Option<Value>,
    settings: Settings,
    input: Input<'a>,
    on_output: Option<Writer<'a>>,
}

type Writer<'a> = Box<dyn FnMut(&Value) + 'a>;

impl Semantics {
    /// Prepares to run a program, from the empty store and with no input.
    pub fn start<'a>(&'static self, program: &Program) -> Execution<'a> {
        let settings = Settings { definitions: program.definitions.clone(), ..Settings::default() };
        let store = self.store.map(|_| Value::map([]));
        Execution {
            semantics: self,
            phrase: program.phrase.clone(),
            store,
            settings,
            input: Input::none(),
            on_output: None,
        }
    }
}

impl<'a> Execution<'a> {
    /// Sets the initial store. A semantics without a store ignores it.
    pub fn store(mut self, store: impl Data) -> Self {
        self.store = self.store.map(|_| Value::new(store));
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// What a run reads. The clock stops while the iterator is asked. One without a bound on its length is asked only
    /// when a rule needs a value; any other may be read somewhat ahead.
    pub fn input(mut self, input: impl IntoIterator<Item = Int, IntoIter: 'a>) -> Self {
        self.input = Input::new(input.into_iter());
        self
    }

    /// The integers that a [`Machine`] tries for `any`. By default 0 and 1.
    pub fn values(mut self, values: impl IntoIterator<Item = Int>) -> Self {
        self.settings.values = Some(values.into_iter().collect());
        self
    }

    /// Calls `write` with each value as soon as it is written, until the run first has a choice.
    pub fn on_output(mut self, write: impl FnMut(&Value) + 'a) -> Self {
        self.on_output = Some(Box::new(write));
        self
    }

    /// Records the rules that are used.
    pub fn coverage(mut self, coverage: &Coverage) -> Self {
        self.settings.coverage = Some(coverage.clone());
        self
    }

    /// Runs to an outcome. Where there is choice, it looks for one on every branch, fairly.
    pub fn run(&mut self) -> Run {
        self.run_for(false)
    }

    /// Runs to every outcome.
    pub fn run_all(&mut self) -> Run {
        self.run_for(true)
    }

    fn inputs(&self) -> Vec<Value> {
        [&self.phrase].into_iter().chain(&self.store).cloned().collect()
    }

    fn run_for(&mut self, wants_all: bool) -> Run {
        if !self.semantics.is_small_step() {
            return self.big_step(wants_all, Recording::Off).0;
        }
        match self.machine() {
            Ok((mut machine, start)) => match machine.typed_loop() {
                Some(whole) if whole.is_whole => run_whole(whole, &mut machine, &start),
                _ => search::run(self, &mut machine, &start, wants_all),
            },
            Err(absence) => Run::without_steps(absence.into()),
        }
    }

    fn big_step(&self, wants_all: bool, recording: Recording) -> (Run, Option<Derivation>) {
        let machine = std::cell::RefCell::new(Machine::new(self.semantics, &self.settings));
        let finish = |result: &Value| machine.borrow_mut().finish(result);
        let is_final = |result: &Value| finish(result).first().is_ok();
        let want = if wants_all { Want::All } else { Want::FirstThat(&is_final) };
        let solved = Cx::new(&self.settings).query(self.semantics.load, &self.inputs(), recording, want);
        let (mut derivation, mut unfinished, mut limit) = (None, None, solved.limit);
        let mut seen = hashbrown::HashSet::with_hasher(rustc_hash::FxBuildHasher);
        let mut results = solved.filter_map(|solved| {
            if !wants_all && !seen.is_empty() {
                return None;
            }
            match finish(&solved.result).into_first() {
                Ok(outcome) => {
                    derivation = derivation.take().or(solved.derivation());
                    return seen.insert(outcome.clone()).then_some(outcome);
                }
                Err(NoResult::Limit(reached)) => limit = limit.or(Some(reached)),
                Err(_) => unfinished = unfinished.take().or(Some(solved.result)),
            }
            None
        });
        results.limit = limit;
        (Run { unfinished, ..Run::without_steps(results) }, derivation)
    }

    /// The derivation of the big step. Those of a small-step semantics come with its [`steps`](Self::steps).
    pub fn derivation(&mut self) -> Result<Derivation, NoResult> {
        if self.semantics.is_small_step() {
            return Err(NoResult::WrongStyle);
        }
        let (run, derivation) = self.big_step(false, Recording::Derivations);
        run.outcome()?;
        derivation.ok_or(NoResult::Stuck)
    }

    /// The rule and premise that failed in a stuck `run` of this execution. It runs again, several times slower.
    pub fn why_not(&mut self, run: &Run) -> Option<Failure> {
        let Ok((mut machine, start)) = self.machine() else { return self.why_not_started() };
        if let Some(TypedLoop { is_whole: true, run: typed_loop }) = TypedLoop::of(self.semantics) {
            let stretch = typed_loop(&mut machine.cx, &start, Leave::for_steps(run.steps?));
            let StretchEnd::At(last) = stretch.end else { return None };
            return machine.why_not(&last);
        }
        Steps::new(machine, start, run, self.input.read_so_far()).why_not()
    }

    /// Why there is no big step, or no first configuration.
    #[doc(hidden)]
    pub fn why_not_started(&self) -> Option<Failure> {
        Cx::new(&self.settings).explain(self.semantics.load, &self.inputs())
    }

    /// The transitions of a small-step `run` of this execution, replayed one by one with their derivations.
    /// A run that diverges is followed until a configuration comes back.
    pub fn steps(&mut self, run: &Run) -> Result<Steps, NoResult> {
        let (machine, start) = self.machine()?;
        Ok(Steps::new(machine, start, run, self.input.read_so_far()))
    }

    /// The step relation of a small-step semantics, with the first configuration.
    pub fn machine(&self) -> Result<(Machine, Value), NoResult> {
        if !self.semantics.is_small_step() {
            return Err(NoResult::WrongStyle);
        }
        let mut machine = Machine::new(self.semantics, &self.settings);
        let start = machine.cx.query(self.semantics.load, &self.inputs(), Recording::Off, Want::First).into_first()?;
        Ok((machine, start.result))
    }
}

fn run_whole(whole: TypedLoop, machine: &mut Machine, start: &Value) -> Run {
    let cuts = machine.cx.cuts;
    let stretch = (whole.run)(&mut machine.cx, start, Leave::for_steps(u64::MAX));
    let ending = match (stretch.end, machine.cx.absence_since(cuts)) {
        (StretchEnd::At(last), absence @ (NoResult::Stuck | NoResult::Diverges)) => {
            machine.ending(&last, absence == NoResult::Diverges)
        }
        (StretchEnd::Repeats, _) => Err(NoResult::Diverges),
        (_, absence) => Err(absence),
    };
    let stuck = Some(u64::from(matches!(ending, Err(NoResult::Stuck))));
    let results =
        ending.map_or_else(Results::from, |outcome| Results { values: vec![outcome], ..NoResult::Stuck.into() });
    Run { steps: Some(stretch.steps), stuck, ..Run::without_steps(results) }
}

impl std::fmt::Debug for Execution<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Execution")
            .field("semantics", &self.semantics)
            .field("phrase", &self.phrase)
            .field("store", &self.store)
            .finish_non_exhaustive()
    }
}
