//! The part of a transition system that is drawn.

use super::counted;
use super::page::clipped;
use sos_reason::lts::{Label, Lts, Marks, State, Transition};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

const LONGEST_LABEL: usize = 32;
const LONGEST_TOOLTIP: usize = 400;
/// Besides the arrows that reach each state first, a graph gets this many for each state it may have.
const ARROWS_PER_STATE: usize = 4;

pub(super) struct Node {
    pub state: State,
    /// The distance from the initial state.
    pub layer: usize,
    /// Whether it has transitions that are not drawn.
    pub is_cut: bool,
    pub is_on_run: bool,
}

/// All the transitions from one node to another.
pub(super) struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label: String,
    /// What `label` is cut from.
    pub whole_label: String,
    pub is_silent: bool,
    pub is_on_run: bool,
}

/// The states of a run, and those nearest to the initial one, which comes first.
pub(super) struct Excerpt {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// The arrows from a node to itself.
    pub loops: Vec<Arrow>,
    transitions: usize,
}

impl Excerpt {
    pub fn of(lts: &Lts, marks: Marks<'_>, max_states: usize) -> Excerpt {
        let (visited, taken) = marks.of_run(lts);
        // The states of the run that have yet to get the room that is kept for them.
        let mut awaited: BTreeSet<State> = visited.iter().copied().take(max_states).collect();
        awaited.remove(&lts.initial());
        let visited = BTreeSet::from_iter(visited);
        let node =
            |state, layer| Node { state, layer, is_cut: lts.is_open(state), is_on_run: visited.contains(&state) };
        let mut excerpt =
            Excerpt { nodes: vec![node(lts.initial(), 0)], arrows: Vec::new(), loops: Vec::new(), transitions: 0 };
        let (mut numbers, mut pending) = (BTreeMap::from([(lts.initial(), 0)]), VecDeque::from([0]));
        let mut spare = max_states.saturating_mul(ARROWS_PER_STATE);
        let is_unlabelled = lts.states().flat_map(|state| lts.transitions(state)).all(|t| t.label == Label::SILENT);
        while let Some(source) = pending.pop_front() {
            let from = excerpt.nodes[source].state;
            let mut by_target: BTreeMap<State, Vec<Transition>> = BTreeMap::new();
            for transition in lts.transitions(from) {
                by_target.entry(transition.target).or_default().push(*transition);
            }
            for (state, steps) in by_target {
                let is_on_run = steps.iter().any(|step| taken.contains(&(from, *step)));
                let target = match numbers.get(&state) {
                    Some(&known) if spare > 0 || is_on_run => {
                        spare = spare.saturating_sub(1);
                        known
                    }
                    None if awaited.remove(&state) || excerpt.nodes.len() + awaited.len() < max_states => {
                        numbers.insert(state, excerpt.nodes.len());
                        pending.push_back(excerpt.nodes.len());
                        excerpt.nodes.push(node(state, excerpt.nodes[source].layer + 1));
                        excerpt.nodes.len() - 1
                    }
                    _ => {
                        excerpt.nodes[source].is_cut = true;
                        continue;
                    }
                };
                let whole_label = label(lts, from, &steps, is_unlabelled, marks);
                let label = clipped(&whole_label, LONGEST_LABEL);
                let is_silent = !is_unlabelled && steps.iter().all(|step| step.label == Label::SILENT);
                excerpt.transitions += steps.len();
                let arrows = if source == target { &mut excerpt.loops } else { &mut excerpt.arrows };
                arrows.push(Arrow { source, target, label, whole_label, is_silent, is_on_run });
            }
        }
        excerpt
    }

    /// A sentence on what is left out, if anything is.
    pub fn omission(&self, lts: &Lts) -> Option<String> {
        let (states, transitions) = (lts.state_count(), lts.transition_count());
        if self.nodes.len() < states || self.transitions < transitions {
            let found = if lts.is_complete() { "" } else { " found" };
            let (states, transitions) = (counted(states as u64, "state"), counted(transitions as u64, "transition"));
            Some(format!("Cut to {} of {states} and {} of {transitions}{found}.", self.nodes.len(), self.transitions))
        } else {
            (!lts.is_complete()).then(|| "Incomplete: the exploration reached a limit.".to_owned())
        }
    }
}

fn label(lts: &Lts, source: State, steps: &[Transition], is_unlabelled: bool, marks: Marks<'_>) -> String {
    let text = |step: &Transition| {
        let action = if step.label == Label::SILENT { "τ".to_owned() } else { lts.action(step.label).to_string() };
        match marks.remark(source, *step) {
            Some(remark) if is_unlabelled => remark,
            Some(remark) => format!("{action} [{remark}]"),
            None if is_unlabelled => String::new(),
            None => action,
        }
    };
    clipped(steps.iter().take(LONGEST_LABEL).map(text).collect::<Vec<_>>().join(", "), LONGEST_TOOLTIP)
}
