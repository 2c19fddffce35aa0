//! The part of a transition system that is drawn.

use super::counted;
use super::page::clipped;
use sos_reason::lts::{Label, Lts, State};
use std::collections::{BTreeMap, VecDeque};

const LONGEST_LABEL: usize = 32;
/// Besides the arrows that reach each state first, a graph gets this many for each state it may have.
const ARROWS_PER_STATE: usize = 4;

pub(super) struct Node {
    pub state: State,
    /// The distance from the initial state.
    pub layer: usize,
    /// Whether it has transitions that are not drawn.
    pub is_cut: bool,
}

/// All the transitions from one node to another.
pub(super) struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label: String,
    pub is_silent: bool,
}

/// The states nearest to the initial one, which comes first.
pub(super) struct Excerpt {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// The arrows from a node to itself.
    pub loops: Vec<Arrow>,
    transitions: usize,
}

impl Excerpt {
    pub fn of(lts: &Lts, max_states: usize) -> Excerpt {
        let node = |state, layer| Node { state, layer, is_cut: lts.is_open(state) };
        let mut excerpt =
            Excerpt { nodes: vec![node(lts.initial(), 0)], arrows: Vec::new(), loops: Vec::new(), transitions: 0 };
        let (mut numbers, mut pending) = (BTreeMap::from([(lts.initial(), 0)]), VecDeque::from([0]));
        let mut spare = max_states.saturating_mul(ARROWS_PER_STATE);
        let is_unlabelled = lts.states().flat_map(|state| lts.transitions(state)).all(|t| t.label == Label::SILENT);
        while let Some(source) = pending.pop_front() {
            let mut labels: BTreeMap<State, Vec<Label>> = BTreeMap::new();
            for transition in lts.transitions(excerpt.nodes[source].state) {
                labels.entry(transition.target).or_default().push(transition.label);
            }
            for (state, labels) in labels {
                let target = match numbers.get(&state) {
                    Some(&known) if spare > 0 => {
                        spare -= 1;
                        known
                    }
                    None if excerpt.nodes.len() < max_states => {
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
                let label = if is_unlabelled { String::new() } else { label(lts, &labels) };
                let is_silent = !is_unlabelled && labels == [Label::SILENT];
                excerpt.transitions += labels.len();
                let arrows = if source == target { &mut excerpt.loops } else { &mut excerpt.arrows };
                arrows.push(Arrow { source, target, label, is_silent });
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

fn label(lts: &Lts, labels: &[Label]) -> String {
    let text = |&label: &Label| if label == Label::SILENT { "τ".to_owned() } else { lts.action(label).to_string() };
    clipped(labels.iter().take(LONGEST_LABEL).map(text).collect::<Vec<_>>().join(", "), LONGEST_LABEL)
}
