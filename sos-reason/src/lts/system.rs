//! The transition system itself, and how to build one.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::graph::{Graph, NONE, State, Transition};
use super::label::{Action, Alphabet, Label};

/// A finite labelled transition system, in 5 bytes a state and 8 a transition.
///
/// It comes from exploring a program, from [`Lts::from_aut`] or from an [`LtsBuilder`]. A method that takes a state
/// or a label panics if it belongs to another system and is out of range here.
#[derive(Clone, Debug)]
pub struct Lts {
    pub(super) graph: Graph,
    pub(super) alphabet: Arc<Alphabet>,
    pub(super) finals: Vec<bool>,
    pub(super) initial: State,
}

impl Lts {
    /// The most states, and the most transitions, that a system can have. Two such can still be compared.
    pub const CAPACITY: usize = (1 << 30) - 1;

    /// The state that the system starts in.
    pub fn initial(&self) -> State {
        self.initial
    }

    /// Every state.
    pub fn states(&self) -> Range<State> {
        self.graph.states()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.graph.len()
    }

    /// The number of distinct transitions.
    pub fn transition_count(&self) -> usize {
        self.states().map(|state| self.transitions(state).len()).sum()
    }

    /// The known transitions of a state, sorted by label and then by target.
    pub fn transitions(&self, state: State) -> &[Transition] {
        self.graph.known(state)
    }

    /// The action that a label stands for.
    pub fn action(&self, label: Label) -> &Action {
        self.alphabet.action(label)
    }

    /// Every action that was met in building the system, even one that no transition has any more.
    pub(crate) fn actions(&self) -> &[Action] {
        self.alphabet.actions()
    }

    /// Whether a run may properly end in this state. No equivalence looks at this.
    pub fn is_final(&self, state: State) -> bool {
        self.finals[state as usize]
    }

    /// Whether the state may have more transitions than it lists.
    pub fn is_open(&self, state: State) -> bool {
        self.graph.is_open(state)
    }

    /// Whether no state is open.
    pub fn is_complete(&self) -> bool {
        !self.graph.has_open()
    }

    /// Whether the state is known to have no transition, and is not final.
    pub fn is_deadlock(&self, state: State) -> bool {
        self.graph.row(state).is_empty() && !self.is_final(state)
    }

    /// Every deadlock.
    pub fn deadlocks(&self) -> impl Iterator<Item = State> {
        self.states().filter(|&state| self.is_deadlock(state))
    }

    /// A shortest path from the initial state to a deadlock, if one can be reached.
    pub fn path_to_deadlock(&self) -> Option<Vec<Transition>> {
        self.path_to(|state| self.is_deadlock(state))
    }

    /// A shortest path from the initial state to one that is `wanted`; empty if the initial state is.
    pub fn path_to(&self, mut wanted: impl FnMut(State) -> bool) -> Option<Vec<Transition>> {
        let mut came_from = vec![(NONE, Label::SILENT); self.state_count()];
        came_from[self.initial as usize].0 = self.initial;
        let mut queue = VecDeque::from([self.initial]);
        let mut target = loop {
            let state = queue.pop_front()?;
            if wanted(state) {
                break state;
            }
            for step in self.transitions(state) {
                if came_from[step.target as usize].0 == NONE {
                    came_from[step.target as usize] = (state, step.label);
                    queue.push_back(step.target);
                }
            }
        };
        let mut path = Vec::new();
        while target != self.initial {
            let (source, label) = came_from[target as usize];
            path.push(Transition { label, target });
            target = source;
        }
        path.reverse();
        Some(path)
    }

    /// The reachable states nearest to the initial one, at most `max_states` of them but at least that one, and the
    /// number that each had before. They keep their order. A state that loses a transition becomes open.
    pub fn truncated(&self, max_states: usize) -> (Lts, Vec<State>) {
        let mut kept = self.graph.reachable(self.initial);
        kept.truncate(max_states.max(1));
        kept.sort_unstable();
        let mut renamed = vec![NONE; self.state_count()];
        kept.iter().zip(0..).for_each(|(&old, new)| renamed[old as usize] = new);
        let graph = Graph::from_fn(kept.len(), |state, row| {
            row.extend(self.graph.row(kept[state as usize]).iter().map(|step| match renamed[step.target as usize] {
                target if target != NONE && step.label < Label::OPEN => Transition { label: step.label, target },
                _ => Transition { label: Label::open(state), target: state },
            }));
        });
        let finals = kept.iter().map(|&old| self.is_final(old)).collect();
        (Lts { graph, alphabet: self.alphabet.clone(), finals, initial: renamed[self.initial as usize] }, kept)
    }

    /// This system with the states of `other` after its own.
    pub(crate) fn beside(&self, other: &Lts) -> Lts {
        let mut alphabet = Alphabet::clone(&self.alphabet);
        let labels: Vec<Label> = other.alphabet.actions().iter().map(|action| alphabet.add(action)).collect();
        let offset = self.state_count() as State;
        let graph = Graph::from_fn(self.state_count() + other.state_count(), |state, row| {
            let Some(old) = state.checked_sub(offset) else { return row.extend(self.graph.row(state)) };
            row.extend(other.graph.row(old).iter().map(|step| Transition {
                label: labels.get(step.label.0 as usize).copied().unwrap_or(Label::open(state)),
                target: step.target + offset,
            }));
        });
        let finals = [&self.finals[..], &other.finals[..]].concat();
        Lts { graph, alphabet: Arc::new(alphabet), finals, initial: self.initial }
    }

    #[track_caller]
    pub(super) fn assert_has(&self, state: State) {
        assert!(self.states().contains(&state), "there is no state {state} among {}", self.state_count());
    }
}

/// Collects states and transitions, in any order and with repeats.
///
/// A state exists once it, or a later one, is mentioned. Going beyond [`Lts::CAPACITY`] panics.
///
/// ```
/// use sos_reason::lts::{Label, LtsBuilder};
///
/// let mut builder = LtsBuilder::new();
/// let coin = builder.label("coin");
/// builder.transition(0, coin, 1).transition(1, Label::SILENT, 0).transition(1, Label::SILENT, 2);
/// let machine = builder.build(0);
/// assert_eq!(machine.path_to_deadlock().map(|path| path.len()), Some(2));
/// ```
#[derive(Clone, Debug, Default)]
pub struct LtsBuilder {
    alphabet: Alphabet,
    runs: Vec<(State, u32)>,
    transitions: Vec<Transition>,
    finals: Vec<bool>,
}

impl LtsBuilder {
    /// A builder that holds nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The label of the visible action with this text. The silent one is [`Label::SILENT`].
    pub fn label(&mut self, text: &str) -> Label {
        self.alphabet.add_visible(text)
    }

    /// Whether a visible action with this text has a label yet.
    pub(crate) fn has_label(&self, text: &str) -> bool {
        self.alphabet.find(&Action::visible(text)).is_some()
    }

    /// Adds a transition, whose label must come from this builder.
    pub fn transition(&mut self, source: State, label: Label, target: State) -> &mut Self {
        assert!((label.0 as usize) < self.alphabet.actions().len(), "the label belongs to another system");
        self.push(source, Transition { label, target })
    }

    /// Says that a run may properly end in `state`, which is then no deadlock.
    pub fn mark_final(&mut self, state: State) -> &mut Self {
        self.mention(state);
        self.finals[state as usize] = true;
        self
    }

    /// Says that `state` may have more transitions than are added.
    pub fn mark_open(&mut self, state: State) -> &mut Self {
        self.mention(state);
        self.push(state, Transition { label: Label::open(state), target: state })
    }

    /// The system that starts in `initial`.
    pub fn build(mut self, initial: State) -> Lts {
        self.mention(initial);
        let graph = Graph::from_runs(self.finals.len(), &self.runs, self.transitions);
        Lts { graph, alphabet: Arc::new(self.alphabet), finals: self.finals, initial }
    }

    fn push(&mut self, source: State, transition: Transition) -> &mut Self {
        self.mention(source.max(transition.target));
        assert!(transition.label >= Label::OPEN || self.transitions.len() < Lts::CAPACITY, "too many transitions");
        match self.runs.last_mut() {
            Some((last, length)) if *last == source => *length += 1,
            _ => self.runs.push((source, 1)),
        }
        self.transitions.push(transition);
        self
    }

    pub(crate) fn mention(&mut self, state: State) {
        if state as usize >= self.finals.len() {
            assert!((state as usize) < Lts::CAPACITY, "too many states");
            self.finals.resize(state as usize + 1, false);
        }
    }
}
