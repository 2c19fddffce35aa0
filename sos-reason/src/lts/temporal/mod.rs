//! The modal mu-calculus, with the operators of CTL.
//!
//! `parse` brings a formula into the core of `logic`. `arena` makes a parity game of that and a system, and `evidence`
//! looks for a run among the winner's moves.

mod arena;
mod evidence;
mod logic;
mod parse;

use std::fmt;
use std::str::FromStr;

use sos_core::__private::Meter;
use sos_core::syntax::SyntaxError;
use sos_core::{AnyName, Binding, Limit, Limits, Value};

use super::formula::Part;
use super::pace::Pace;
use super::parity::Player;
use super::{Action, Finding, Lts, ReadError, State, Transition};
use arena::Arena;
use logic::{Actions, Logic, Node};

/// Building and solving a game goes over each node several times, where exploring may pay one unit of fuel for a state.
const WORK_PER_NODE: u64 = 4;

/// A temporal formula: whatever a [`Formula`](super::Formula) prints, and these.
///
/// | Syntax | Holds in a state if |
/// |---|---|
/// | `<a, b>F`, `[-]F`, `<<a, b>>F`, `[[-]]F` | as for one action, but for any of these; `-` is any action, `tau` too |
/// | `F => G` | `G` does, or `F` does not |
/// | `final`, `deadlock` | it is one |
/// | `{x = 1}` | that test of the language does; see [`Explorer::formula`](crate::explore::Explorer::formula) |
/// | `AX F`, `EX F`, `AG F`, `EF F`, `AF F`, `EG F`, `A(F U G)`, `E(F U G)` | as in CTL, over maximal paths, finite or not |
/// | `X max= F; Y min= G; H` | `H` does, or else `X`, where these are fixed points and the first is outermost |
///
/// ```
/// use sos_reason::lts::{Lts, Temporal};
/// # use sos_core::Limits;
///
/// let lts = Lts::from_aut("des (0,3,3)\n(0,ask,1)\n(1,wait,1)\n(1,answer,2)")?;
/// let answered: Temporal = "AG [ask] AF deadlock".parse()?;
/// let finding = answered.check(&lts, &Limits::default());
/// assert_eq!(finding.holds, Some(false));
/// assert_eq!(lts.action(finding.evidence.unwrap().cycle[0].label).to_string(), "wait");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Temporal {
    text: String,
    logic: Logic,
    root: Part,
    /// The phrases in braces, as the language read them.
    pub(crate) tests: Vec<Value>,
}

/// Transitions from the initial state. After those of `path`, those of `cycle` repeat for ever, if there are any.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// From the initial state.
    pub path: Vec<Transition>,
    /// From the end of the path, and back to it.
    pub cycle: Vec<Transition>,
}

impl Run {
    /// The transitions of the path and then of the cycle, each after its source.
    pub fn steps(&self, initial: State) -> impl Iterator<Item = (State, Transition)> {
        let all = || self.path.iter().chain(&self.cycle).copied();
        std::iter::once(initial).chain(all().map(|step| step.target)).zip(all())
    }
}

/// Reads what stands in braces, or says why nothing may.
pub(crate) type TestReader<'a> = Result<&'a dyn Fn(&str) -> Result<Value, SyntaxError>, &'a str>;
/// Whether the test with this index holds in a state, if that is known.
pub(crate) type Tester<'a> = &'a mut dyn FnMut(usize, State) -> Option<bool>;

impl Temporal {
    /// Whether the formula holds in the initial state, with a run if one shows that. A test of a language is unknown here.
    pub fn check(&self, lts: &Lts, limits: &Limits) -> Finding<Run> {
        self.check_within(lts, &mut |_, _| None, u64::MAX, &mut Meter::new(limits))
    }

    /// The actions that the formula names and that were not met in this system. They may be misspelt.
    pub fn unused<'a>(&'a self, lts: &'a Lts) -> impl Iterator<Item = &'a Action> {
        self.actions().into_iter().filter(|action| lts.alphabet.find(action).is_none())
    }

    /// The free names of its tests. One that the program lacks may be misspelt.
    pub fn tested_names(&self) -> Vec<AnyName> {
        Value::list(self.tests.iter().cloned()).all_free_names()
    }

    pub(crate) fn read(text: &str, tests: TestReader<'_>) -> Result<Temporal, ReadError> {
        parse::parse(text, tests)
    }

    pub(crate) fn actions(&self) -> std::collections::BTreeSet<&Action> {
        let named = self.logic.nodes.iter().flat_map(|node| match node {
            Node::Possibly(Actions::Listed(actions), _) => &actions[..],
            _ => &[],
        });
        named.collect()
    }

    /// Gives up with [`Limit::Fuel`] if the verdict takes more than so much work for each part of the formula.
    pub(crate) fn check_within(&self, lts: &Lts, tester: Tester<'_>, work: u64, meter: &mut Meter) -> Finding<Run> {
        let pace = &mut Pace::within(meter, work.saturating_mul(WORK_PER_NODE * self.logic.nodes.len() as u64));
        self.play(lts, tester, pace).unwrap_or_else(|limit| Finding::unknown(Some(limit)))
    }

    fn play(&self, lts: &Lts, tester: Tester<'_>, pace: &mut Pace) -> Result<Finding<Run>, Limit> {
        let arena = Arena::new(&self.logic, self.root, lts, tester, pace)?;
        let Some(solution) = arena.game.solve(&arena.blocks(), pace)? else { return Ok(Finding::unknown(None)) };
        pace.allowance = u64::MAX;
        Ok(Finding::decided(solution.winner == Player::Prover, evidence::run(&arena, &solution, pace)))
    }
}

impl FromStr for Temporal {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Temporal::read(text, Err("a test in braces is for the states of a program, and there is none here"))
    }
}

impl fmt::Display for Temporal {
    /// As it was written.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Temporal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Temporal({self})")
    }
}
