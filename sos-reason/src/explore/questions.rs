//! Questions about programs, answered on the fly: each is tried on the states found so far, whenever the work has doubled.

use std::borrow::Cow;

use sos_core::__private::{Meter, field_of};
use sos_core::description::Role;
use sos_core::syntax::Reader;
use sos_core::{Int, Limit, Machine, NoResult, Program, Value};

use super::search::Search;
use super::{Explorer, StateSpace, default_values, values};
use crate::lts::{
    Action, Difference, Equivalence, Finding, Lts, Preorder, ReadError, Run, State, Temporal, Verdict, compare_within,
    refines_within,
};

/// The fuel spent on exploring before the first attempt.
const FIRST_ATTEMPT: u64 = 1 << 17;
/// The work that an attempt may take, for each unit of fuel spent so far.
const ATTEMPT_WORK: u64 = 4;

/// Two things to compare, made from a pair of references. For two systems, see [`lts`](crate::lts).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Sides<'a> {
    /// Two programs.
    Programs(&'a Program, &'a Program),
    /// A program on the left.
    ProgramAndSystem(&'a Program, &'a Lts),
    /// A program on the right.
    SystemAndProgram(&'a Lts, &'a Program),
}

impl<'a> From<(&'a Program, &'a Program)> for Sides<'a> {
    fn from((left, right): (&'a Program, &'a Program)) -> Self {
        Sides::Programs(left, right)
    }
}

impl<'a> From<(&'a Program, &'a Lts)> for Sides<'a> {
    fn from((left, right): (&'a Program, &'a Lts)) -> Self {
        Sides::ProgramAndSystem(left, right)
    }
}

impl<'a> From<(&'a Lts, &'a Program)> for Sides<'a> {
    fn from((left, right): (&'a Lts, &'a Program)) -> Self {
        Sides::SystemAndProgram(left, right)
    }
}

/// What came of comparing two programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict, which holds for the [`values`](StateSpace::values) that were tried. Unknown names a limit, unless it
    /// is due to the open states of a system that was given, or to a hidden step that brings in a new name.
    pub verdict: Verdict,
    /// The states of both programs, as far as the verdict needed them. A relation uses these numbers on both sides.
    /// Those of a system that was given come last, each with its own number for a configuration.
    pub space: StateSpace,
    /// The state that the first program starts in.
    pub left: State,
    /// The state that the second program starts in.
    pub right: State,
}

/// An answer, with the states that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored<E> {
    /// The answer, which holds for the [`values`](StateSpace::values) that were tried.
    pub finding: Finding<E>,
    /// The states that were found by then.
    pub space: StateSpace,
}

trait Answer {
    /// The place for the limit, if this answer is "unknown".
    fn doubt(&mut self) -> Option<&mut Option<Limit>>;
}

impl Answer for Verdict {
    fn doubt(&mut self) -> Option<&mut Option<Limit>> {
        if let Verdict::Unknown { limit } = self { Some(limit) } else { None }
    }
}

impl<E> Answer for Finding<E> {
    fn doubt(&mut self) -> Option<&mut Option<Limit>> {
        self.holds.is_none().then_some(&mut self.limit)
    }
}

impl Explorer<'_> {
    /// Compares two programs by their labels, exploring no further than it takes to tell.
    ///
    /// So a difference between infinite systems is found if it lies within the limits, and so is an equivalence
    /// when both programs come to the same configurations.
    pub fn compare(&mut self, left: &Program, right: &Program, kind: Equivalence) -> Result<Comparison, NoResult> {
        self.compare_sides((left, right), kind)
    }

    /// The same, where one side may be a system. The inputs that are tried are then by default those of its labels.
    ///
    /// That is [`NoResult::WrongStyle`] if labels take in or bind names, since a system has fixed their spelling.
    pub fn compare_sides<'s>(
        &mut self,
        sides: impl Into<Sides<'s>>,
        kind: Equivalence,
    ) -> Result<Comparison, NoResult> {
        let compare = |lts: &Lts, pair, work, meter: &mut Meter| compare_within(lts, pair, kind, work, meter);
        let (verdict, space, [left, right]) = self.relate(sides.into(), compare)?;
        Ok(Comparison { verdict, space, left, right })
    }

    /// Whether the right side can match whatever the left does, as in [`lts::refines`](crate::lts::refines).
    pub fn refines<'s>(
        &mut self,
        sides: impl Into<Sides<'s>>,
        kind: Preorder,
    ) -> Result<Explored<Difference>, NoResult> {
        let refines = |lts: &Lts, pair, work, meter: &mut Meter| refines_within(lts, pair, kind, work, meter);
        let (finding, space, _) = self.relate(sides.into(), refines)?;
        Ok(Explored { finding, space })
    }

    /// Reads a formula, in which a phrase in braces is a `test` of the semantics.
    pub fn formula(&self, text: &str) -> Result<Temporal, ReadError> {
        let Some(test) = self.semantics.test else {
            let (language, name) = (self.semantics.language.name, self.semantics.name);
            return Temporal::read(
                text,
                Err(&format!("the semantics `{name}` of {language} has no `test` clause to give braces a meaning")),
            );
        };
        let reader = Reader::new(self.semantics.language);
        Temporal::read(text, Ok(&|phrase| reader.phrase(test.inputs[0].ty, phrase)))
    }

    /// Whether a formula holds of a program, exploring no further than it takes to tell.
    ///
    /// A run that is given as evidence has been derived once more from the rules, with the limits anew. By default, the
    /// integers of the formula are among the inputs that are tried.
    ///
    /// ```
    /// use sos_core::Program;
    /// use sos_reason::explore::Explorer;
    ///
    /// sos_core::language! {
    ///     /// A counter that never stops.
    ///     pub mod counter;
    ///
    ///     judgment step(n: Int) -> Int {
    ///         ---------------- up
    ///         step(n) => n + 1;
    ///     }
    ///
    ///     semantics small(n: Int) {
    ///         start n;
    ///         step n => step(n);
    ///         test(bound: Int) on n where if n < bound;
    ///     }
    /// }
    ///
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let mut explorer = Explorer::new(counter::LANGUAGE.semantics[0]);
    /// let stays_small = explorer.formula("AG {3}")?;
    /// let finding = explorer.holds(&Program::new(sos_core::Int::new(0)), &stays_small)?.finding;
    /// assert_eq!((finding.holds, finding.evidence.unwrap().path.len()), (Some(false), 3));
    /// # Ok(())
    /// # }
    /// ```
    pub fn holds(&mut self, program: &Program, formula: &Temporal) -> Result<Explored<Run>, NoResult> {
        let mut meter = Meter::new(&self.limits);
        let labels = self.labels(formula.actions());
        let mentioned: Vec<Program> = labels.iter().chain(&formula.tests).cloned().map(Program::new).collect();
        let values = || default_values([program].into_iter().chain(&mentioned));
        let (mut search, _) =
            self.start(&[program], self.settings(self.is_canonical.unwrap_or(true), values), &labels)?;
        let mut tests = Tests::new(&formula.tests, self.execution(program).machine()?.0);
        let mut finding = self.settle(&mut search, |search, work| {
            let tester = &mut |test, state| tests.holds(test, state, search);
            let mut finding = formula.check_within(&search.so_far(), tester, work, &mut meter);
            finding.doubt().into_iter().for_each(|limit| *limit = limit.or(tests.limit));
            finding
        });
        if let Some(run) = &finding.evidence {
            let steps: Vec<_> = run.steps(0).collect();
            let steps = steps.iter().map(|(source, step)| (*source, std::slice::from_ref(step)));
            if let Err(limit) = search.replay(self.execution(program).machine()?.0, steps) {
                (finding.evidence, finding.limit) = (None, Some(limit));
            }
        }
        Ok(Explored { finding, space: search.finish() })
    }

    /// Explores until an attempt, which is told how much work it may take, gives an answer.
    fn settle<A: Answer>(&mut self, search: &mut Search, mut attempt: impl FnMut(&Search, u64) -> A) -> A {
        let mut fuel = FIRST_ATTEMPT;
        while self.advance(search, fuel) {
            let mut answer = attempt(search, search.fuel_spent().saturating_mul(ATTEMPT_WORK));
            if answer.doubt().is_none() {
                return answer;
            }
            fuel = search.fuel_spent().saturating_mul(2);
        }
        let mut answer = attempt(search, u64::MAX);
        answer.doubt().into_iter().for_each(|limit| *limit = limit.or(search.limit()));
        answer
    }

    fn relate<A: Answer>(
        &mut self,
        sides: Sides<'_>,
        ask: impl Fn(&Lts, [State; 2], u64, &mut Meter) -> A,
    ) -> Result<(A, StateSpace, [State; 2]), NoResult> {
        let mut meter = Meter::new(&self.limits);
        let (programs, system) = match sides {
            Sides::Programs(left, right) => (vec![left, right], None),
            Sides::ProgramAndSystem(program, system) | Sides::SystemAndProgram(system, program) => {
                let hidden =
                    if self.hiding.is_empty() { Cow::Borrowed(system) } else { Cow::Owned(system.hide(&self.hiding)) };
                (vec![program], Some(hidden))
            }
        };
        if system.is_some() && self.semantics.new_name().is_some() {
            return Err(NoResult::WrongStyle);
        }
        let values = || match &system {
            None => values::comparison_values([programs[0], programs[1]]),
            Some(system) => self.inputs_of(system).unwrap_or_else(|| default_values([programs[0]])),
        };
        let (mut search, roots) =
            self.start(&programs, self.settings(self.is_canonical.unwrap_or(true), values), &[])?;
        let joined = |explored: Lts| {
            let Some(system) = &system else { return (explored, [roots[0], roots[1]]) };
            let given = explored.state_count() as State + system.initial();
            let pair = if let Sides::ProgramAndSystem(..) = sides { [roots[0], given] } else { [given, roots[0]] };
            (explored.beside(system), pair)
        };
        let answer = self.settle(&mut search, |search, work| {
            let (lts, pair) = joined(search.so_far());
            ask(&lts, pair, work, &mut meter)
        });
        let mut space = search.finish();
        let (lts, pair) = joined(space.lts);
        space
            .configurations
            .extend(system.iter().flat_map(|system| system.states()).map(|state| Value::new(Int::from(state))));
        Ok((answer, StateSpace { lts, ..space }, pair))
    }

    /// The labels of the semantics that these actions are the text of.
    fn labels<'l>(&self, actions: impl IntoIterator<Item = &'l Action>) -> Vec<Value> {
        let reader = Reader::new(self.semantics.language);
        let read = |action: &Action| reader.phrase(self.semantics.label()?, &action.to_string()).ok();
        actions.into_iter().filter_map(read).collect()
    }

    /// The integers that the labels of a system take in, if there are any.
    fn inputs_of(&self, system: &Lts) -> Option<Vec<Int>> {
        let input = |label: Value| field_of(&label, Role::Input)?.to_value().get();
        Some(values::distinct(self.labels(system.actions()).into_iter().filter_map(input)))
            .filter(|all| !all.is_empty())
    }
}

/// The tests of a formula. Each is run at most once in a state.
struct Tests<'a> {
    phrases: &'a [Value],
    machine: Machine,
    /// For each test, by state: whether it has been run, and then whether it holds if that is known.
    results: Vec<Vec<Option<Option<bool>>>>,
    limit: Option<Limit>,
}

impl<'a> Tests<'a> {
    fn new(phrases: &'a [Value], machine: Machine) -> Self {
        Tests { phrases, machine, results: vec![Vec::new(); phrases.len()], limit: None }
    }

    fn holds(&mut self, test: usize, state: State, search: &Search) -> Option<bool> {
        let results = &mut self.results[test];
        results.resize(results.len().max(state as usize + 1), None);
        *results[state as usize].get_or_insert_with(|| {
            let result = self.machine.test(&self.phrases[test], search.configuration(state));
            if let Err(NoResult::Limit(limit)) = result {
                self.limit.get_or_insert(limit);
            }
            result.ok()
        })
    }
}
