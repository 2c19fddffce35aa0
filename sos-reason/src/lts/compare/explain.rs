//! Turns the knowledge that two states differ into a short formula.
//!
//! One side has a move that the other cannot answer. The formula says that the move is possible, with a conjunct
//! against each answer that no earlier conjunct already rules out. Under branching bisimilarity a move is
//! `<<tau>>(F and <a>G)`, where `<tau>G` must also allow staying put: equivalent states agree on formulas of that shape.

use rustc_hash::FxHashMap;
use sos_core::Limit;

use super::moves::{Move, MoveFinder, Moves};
use crate::lts::formula::{Checker, Formulas, Modality, Part, Truth};
use crate::lts::graph::{Graph, State};
use crate::lts::label::Alphabet;
use crate::lts::pace::Pace;
use crate::lts::refine::Partition;
use crate::lts::{Action, Bisimilarity, Formula, Label};

/// A conjunct is tried against the other answers only up to this depth, and until it has been in vain this often.
/// Beyond that, checking would take time quadratic in the size of the formula.
const CHECKED_DEPTH: u32 = 32;
const CHECKS_IN_VAIN: u32 = 16;

/// Which states are known to differ.
pub(super) trait Apartness {
    /// If the two differ, a depth such that one has a move whose answers all differ from it at a smaller depth.
    fn depth(&self, s: State, t: State) -> Option<u32>;

    /// A number shared only by states that agree on all formulas up to the depth.
    fn class(&self, state: State, depth: u32) -> u32;
}

impl Apartness for Partition {
    fn depth(&self, s: State, t: State) -> Option<u32> {
        self.parted_in(s, t)
    }

    fn class(&self, state: State, depth: u32) -> u32 {
        self.block_after(state, depth)
    }
}

/// A formula that holds in the first state of the pair and not in the second, which must be known to differ.
pub(super) fn formula(
    graph: &Graph,
    alphabet: &Alphabet,
    logic: Bisimilarity,
    apartness: &dyn Apartness,
    pair: [State; 2],
    pace: &mut Pace,
) -> Result<Formula, Limit> {
    let (finder, checker) = (MoveFinder::new(graph, logic), Checker::new(graph, alphabet));
    let (formulas, solved) = Default::default();
    let mut explainer = Explainer { alphabet, logic, apartness, finder, checker, formulas, solved };
    let root = explainer.solve(Goal { pair, depth: apartness.depth(pair[0], pair[1]).expect("they differ") }, pace)?;
    Ok(explainer.formulas.finish(root))
}

/// Two states to tell apart.
#[derive(Clone, Copy)]
struct Goal {
    pair: [State; 2],
    depth: u32,
}

/// An answer, with the place at which it fails.
struct Refutation {
    answer: Move,
    place: usize,
    goal: Goal,
}

/// A goal whose move is chosen.
struct Plan {
    goal: Goal,
    /// Whether the move is made by the second state, so that the formula is a box.
    negated: bool,
    label: Label,
    /// The deepest last: its conjunct is the likeliest to rule out others.
    pending: Vec<Refutation>,
    conjuncts: [Vec<Part>; 2],
    checks_in_vain: u32,
}

struct Explainer<'a> {
    alphabet: &'a Alphabet,
    logic: Bisimilarity,
    apartness: &'a dyn Apartness,
    finder: MoveFinder<'a>,
    checker: Checker<'a>,
    formulas: Formulas,
    solved: FxHashMap<([u32; 2], u32), Part>,
}

impl Explainer<'_> {
    fn solve(&mut self, goal: Goal, pace: &mut Pace) -> Result<Part, Limit> {
        let mut plans = vec![self.plan(goal, pace)?];
        while let Some(mut plan) = plans.pop() {
            let Some(next) = plan.pending.last().map(|refutation| refutation.goal) else {
                let (key, part) = (self.key(plan.goal), self.assemble(plan));
                self.solved.insert(key, part);
                continue;
            };
            if let Some(&conjunct) = self.solved.get(&self.key(next)) {
                self.add_conjunct(&mut plan, conjunct, pace)?;
                plans.push(plan);
            } else {
                plans.extend([plan, self.plan(next, pace)?]);
            }
        }
        Ok(self.solved[&self.key(goal)])
    }

    fn key(&self, goal: Goal) -> ([u32; 2], u32) {
        (goal.pair.map(|state| self.apartness.class(state, goal.depth)), goal.depth)
    }

    /// Chooses the winning move with the fewest answers.
    fn plan(&mut self, goal: Goal, pace: &mut Pace) -> Result<Plan, Limit> {
        let apartness = self.apartness;
        let looks = |step: &Move| (step.label, step.places.map(|state| apartness.class(state, goal.depth - 1)));
        let mut distinct = |state| -> Result<Moves, Limit> {
            let mut moves = self.finder.moves(state, pace)?;
            moves.all.sort_by_key(looks);
            moves.all.dedup_by_key(|step| looks(step));
            Ok(moves)
        };
        let (left, right) = (distinct(goal.pair[0])?, distinct(goal.pair[1])?);
        let mut hopeful: Vec<(bool, &Move, &[Move])> = Vec::new();
        for (negated, mine, theirs) in [(false, &left, &right), (true, &right, &left)] {
            hopeful.extend(mine.all.iter().filter_map(|step| Some((negated, step, theirs.answers(step.label)?))));
        }
        hopeful.retain(|(_, step, answers)| answers.binary_search_by_key(&looks(step), looks).is_err());
        hopeful.sort_by_key(|(_, _, answers)| answers.len());
        for (negated, step, answers) in hopeful {
            pace.spend(1 + answers.len())?;
            let refutations = answers.iter().map(|answer| self.refute(step, answer, goal.depth));
            if let Some(mut pending) = refutations.collect::<Option<Vec<_>>>() {
                pending.shrink_to_fit();
                pending.sort_by_key(|refutation| refutation.goal.depth);
                let conjuncts = Default::default();
                return Ok(Plan { goal, negated, label: step.label, pending, conjuncts, checks_in_vain: 0 });
            }
        }
        unreachable!("states that differ have a winning move")
    }

    fn refute(&self, step: &Move, answer: &Move, below: u32) -> Option<Refutation> {
        let at = |place: usize| {
            let pair = [step.places[place], answer.places[place]];
            let depth = self.apartness.depth(pair[0], pair[1]).filter(|&depth| depth < below)?;
            Some(Refutation { answer: *answer, place, goal: Goal { pair, depth } })
        };
        [1, 0].into_iter().filter_map(at).min_by_key(|refutation| refutation.goal.depth)
    }

    /// Settles the last pending answer, and drops the others that its conjunct rules out.
    fn add_conjunct(&mut self, plan: &mut Plan, conjunct: Part, pace: &mut Pace) -> Result<(), Limit> {
        let Some(Refutation { place, goal, .. }) = plan.pending.pop() else { return Ok(()) };
        plan.conjuncts[place].push(conjunct);
        let before = plan.pending.len();
        if before == 0 || plan.checks_in_vain == CHECKS_IN_VAIN {
            return Ok(());
        }
        pace.spend(before)?;
        let class = |state| self.apartness.class(state, goal.depth);
        plan.pending.retain(|other| class(other.answer.places[place]) != class(goal.pair[1]));
        if goal.depth <= CHECKED_DEPTH {
            let states: Vec<State> = plan.pending.iter().map(|other| other.answer.places[place]).collect();
            let mut truths = self.checker.check(self.formulas.nodes(), conjunct, &states, pace)?.into_iter();
            plan.pending.retain(|_| truths.next() != Some(Truth::False));
        }
        plan.checks_in_vain += u32::from(plan.pending.len() == before);
        Ok(())
    }

    fn assemble(&mut self, plan: Plan) -> Part {
        let [mut before, after] = plan.conjuncts.map(|mut parts| {
            parts.sort_unstable();
            parts.dedup();
            parts
        });
        let (formulas, action) = (&mut self.formulas, self.alphabet.action(plan.label).clone());
        let body = formulas.all(&after);
        let part = match self.logic {
            Bisimilarity::Strong => formulas.possibly(Modality::Strong, action, body),
            Bisimilarity::Weak => formulas.possibly(Modality::Weak, action, body),
            Bisimilarity::Branching => {
                let step = formulas.possibly(Modality::Strong, action, body);
                match plan.label {
                    Label::SILENT if after.is_empty() => {}
                    Label::SILENT => before.push(formulas.any(&[body, step])),
                    _ => before.push(step),
                }
                let there = formulas.all(&before);
                formulas.possibly(Modality::Weak, Action::Silent, there)
            }
        };
        part.negated_if(plan.negated)
    }
}
