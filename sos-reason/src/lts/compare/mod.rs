//! Decides whether two states are equivalent, and finds the evidence.

mod explain;
mod game;
mod moves;
mod relation;
mod traces;

use std::fmt;

use sos_core::__private::Meter;
use sos_core::{Limit, Limits};

pub use relation::{Group, Relation};

use super::formula::Modality;
use super::graph::{Graph, State, Transition};
use super::minimise::Reduction;
use super::pace::Pace;
use super::{Action, Bisimilarity, Equivalence, Formula, Label, Lts, refine};
use game::Game;
use traces::Traces;

/// The answer to a comparison.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// They are equivalent, however any open states go on.
    Equivalent(Relation),
    /// They differ, however any open states go on.
    #[non_exhaustive]
    Different {
        /// Why, or the limit that was reached while working that out. The verdict holds either way.
        difference: Result<Difference, Limit>,
    },
    /// Neither was shown.
    #[non_exhaustive]
    Unknown {
        /// The limit that was reached. Without one, the answer depends on what open states do not list.
        limit: Option<Limit>,
    },
}

impl Verdict {
    /// `equivalent`, `different` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Equivalent(_) => "equivalent",
            Verdict::Different { .. } => "different",
            Verdict::Unknown { .. } => "unknown",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Verdict::Equivalent(_) => Ok(()),
            Verdict::Different { difference: Ok(difference) } => write!(f, "\n{}", difference.sentence()),
            Verdict::Different { difference: Err(limit) } => write!(f, "\n{limit} while looking for the reason"),
            Verdict::Unknown { limit: Some(limit) } => write!(f, ": {limit}"),
            Verdict::Unknown { limit: None } => f.write_str(": it depends on what open states do not list"),
        }
    }
}

/// One of the two things compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// Why two states are not equivalent. It has been model-checked on both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// A formula that holds on the left and not on the right, and on which equivalent states always agree.
    Formula(Formula),
    /// A sequence of actions that only one side can do; a shortest one, unless open states hide that.
    #[non_exhaustive]
    Trace {
        /// The actions; for weak traces, the visible ones.
        actions: Vec<Action>,
        /// The side that can do them.
        side: Side,
    },
}

impl Difference {
    /// The side that the formula holds for, or that can do the trace.
    pub fn side(&self) -> Side {
        match self {
            Difference::Formula(_) => Side::Left,
            Difference::Trace { side, .. } => *side,
        }
    }

    pub(crate) fn sentence(&self) -> String {
        let side = if self.side() == Side::Left { "left" } else { "right" };
        let verb = if let Difference::Formula(_) = self { "satisfies" } else { "can do" };
        format!("only the {side} {verb} {self}")
    }
}

impl fmt::Display for Difference {
    /// The formula, or the actions of the trace with commas between them.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Difference::Formula(formula) => formula.fmt(f),
            Difference::Trace { actions, .. } => {
                let separators = std::iter::once("").chain(std::iter::repeat(", "));
                separators.zip(actions).try_for_each(|(separator, action)| write!(f, "{separator}{action}"))
            }
        }
    }
}

/// Compares the initial states of two systems, and gives the evidence.
pub fn compare(left: &Lts, right: &Lts, kind: Equivalence, limits: &Limits) -> Verdict {
    let (both, offset) = (left.beside(right), left.state_count() as State);
    let question = Question { lts: &both, pair: [left.initial(), right.initial() + offset], kind };
    question.answer(offset, &mut Pace::new(&mut Meter::new(limits)))
}

/// Compares two states of one system. Where both come to the same open state, they are known to go on alike.
///
/// # Panics
///
/// If the system lacks one of the states.
#[track_caller]
pub fn compare_states(lts: &Lts, left: State, right: State, kind: Equivalence, limits: &Limits) -> Verdict {
    lts.assert_has(left);
    lts.assert_has(right);
    compare_within(lts, [left, right], kind, u64::MAX, &mut Meter::new(limits))
}

/// Like [`compare_states`], but gives up with [`Limit::Fuel`] if the verdict takes more than so much work.
pub(crate) fn compare_within(lts: &Lts, pair: [State; 2], kind: Equivalence, work: u64, meter: &mut Meter) -> Verdict {
    Question { lts, pair, kind }.answer(0, &mut Pace::within(meter, work))
}

/// The verdict of [`compare`] without the cost of evidence; `None` if it depends on what open states do not list.
#[doc(hidden)]
pub fn equivalent(left: &Lts, right: &Lts, kind: Equivalence, limits: &Limits) -> Result<Option<bool>, Limit> {
    let (both, offset) = (left.beside(right), left.state_count() as State);
    let question = Question { lts: &both, pair: [left.initial(), right.initial() + offset], kind };
    Ok(match question.decide(&mut Pace::new(&mut Meter::new(limits)))? {
        Decision::Alike(..) => Some(true),
        Decision::Apart(_) => Some(false),
        Decision::Open => None,
    })
}

struct Question<'a> {
    lts: &'a Lts,
    pair: [State; 2],
    kind: Equivalence,
}

enum Decision {
    /// With the pairs of sets of classes that have the same traces, unless the two states share a class.
    Alike(Reduction, Option<Traces>),
    Apart(Reason),
    Open,
}

/// What is needed to work out a [`Difference`].
enum Reason {
    Classes(Reduction, Bisimilarity),
    Won(Reduction, Game),
    Trace(Vec<Label>, Side),
}

impl Question<'_> {
    fn answer(&self, right_offset: State, pace: &mut Pace) -> Verdict {
        let decision = self.decide(pace);
        pace.allowance = u64::MAX;
        match decision {
            Ok(Decision::Alike(reduction, traces)) => {
                Verdict::Equivalent(Relation::new(&self.lts.graph, self.pair, right_offset, &reduction, traces))
            }
            Ok(Decision::Apart(reason)) => Verdict::Different { difference: self.difference(reason, pace) },
            Ok(Decision::Open) => Verdict::Unknown { limit: None },
            Err(limit) => Verdict::Unknown { limit: Some(limit) },
        }
    }

    fn classes(&self, reduction: &Reduction) -> [State; 2] {
        self.pair.map(|state| reduction.class(state))
    }

    /// The modality that sees a transition as this equivalence sees it in a trace.
    fn trace_modality(&self) -> Option<Modality> {
        match self.kind {
            Equivalence::Trace => Some(Modality::Strong),
            Equivalence::WeakTrace => Some(Modality::Weak),
            Equivalence::Strong | Equivalence::Branching | Equivalence::Weak => None,
        }
    }

    fn decide(&self, pace: &mut Pace) -> Result<Decision, Limit> {
        let bisimilarity = match self.kind {
            Equivalence::Strong | Equivalence::Trace => Bisimilarity::Strong,
            Equivalence::Branching | Equivalence::WeakTrace => Bisimilarity::Branching,
            Equivalence::Weak => Bisimilarity::Weak,
        };
        let is_cut_off = self.trace_modality().is_none() && !self.lts.is_complete();
        if is_cut_off && let Some(decision) = self.play(bisimilarity, pace)? {
            return Ok(decision);
        }
        let reduction = Reduction::new(&self.lts.graph, bisimilarity, pace)?;
        let classes = self.classes(&reduction);
        Ok(match self.trace_modality() {
            _ if classes[0] == classes[1] => Decision::Alike(reduction, None),
            Some(modality) => match traces::search(&reduction.graph, classes, modality, pace)? {
                traces::Outcome::Same(traces) => Decision::Alike(reduction, Some(traces)),
                traces::Outcome::Only(labels, side) => Decision::Apart(Reason::Trace(labels, side)),
                traces::Outcome::Open => Decision::Open,
            },
            None if is_cut_off => Decision::Open,
            None => Decision::Apart(Reason::Classes(reduction, bisimilarity)),
        })
    }

    /// Looks for a difference that rests on no open state. To a formula all of those look the same, so they get one
    /// mark. `None` if that makes the two states equivalent: only then can they be so with the marks kept apart.
    fn play(&self, kind: Bisimilarity, pace: &mut Pace) -> Result<Option<Decision>, Limit> {
        let graph = Graph::from_fn(self.lts.state_count(), |state, row| {
            let steps = self.lts.graph.row(state).iter();
            row.extend(steps.map(|step| Transition { label: step.label.min(Label::OPEN), ..*step }));
        });
        let reduction = Reduction::new(&graph, kind, pace)?;
        let classes = self.classes(&reduction);
        if classes[0] == classes[1] {
            return Ok(None);
        }
        for &logic in logics(kind) {
            if let Some(game) = Game::win(&reduction.graph, logic, classes, pace)? {
                return Ok(Some(Decision::Apart(Reason::Won(reduction, game))));
            }
        }
        Ok(Some(Decision::Open))
    }

    fn difference(&self, reason: Reason, pace: &mut Pace) -> Result<Difference, Limit> {
        let alphabet = &self.lts.alphabet;
        let formula = match reason {
            Reason::Classes(reduction, kind) => self.shallowest(&reduction, kind, pace)?,
            Reason::Won(reduction, game) => {
                explain::formula(&reduction.graph, alphabet, game.logic, &game, self.classes(&reduction), pace)?
            }
            Reason::Trace(labels, side) => {
                let actions: Vec<Action> = labels.iter().map(|&label| alphabet.action(label).clone()).collect();
                let trace = Formula::trace(&actions, self.trace_modality().unwrap_or(Modality::Strong));
                if side == Side::Left { trace } else { !trace }.confirm(self.lts, self.pair, pace)?;
                return Ok(Difference::Trace { actions, side });
            }
        };
        formula.confirm(self.lts, self.pair, pace)?;
        Ok(Difference::Formula(formula))
    }

    fn shallowest(&self, reduction: &Reduction, kind: Bisimilarity, pace: &mut Pace) -> Result<Formula, Limit> {
        let pair = self.classes(reduction);
        for &logic in logics(kind) {
            let partition = refine::by_depth(&reduction.graph, logic, pair, pace)?;
            if partition.parted_in(pair[0], pair[1]).is_some() {
                return explain::formula(&reduction.graph, &self.lts.alphabet, logic, &partition, pair, pace);
            }
        }
        unreachable!("some formula tells any two classes apart")
    }
}

/// The logics to try, in order. A weak formula is sound for branching bisimilarity too, and easier to read.
fn logics(kind: Bisimilarity) -> &'static [Bisimilarity] {
    match kind {
        Bisimilarity::Strong => &[Bisimilarity::Strong],
        Bisimilarity::Branching => &[Bisimilarity::Weak, Bisimilarity::Branching],
        Bisimilarity::Weak => &[Bisimilarity::Weak],
    }
}
