//! Model checking in three truth values.
//!
//! One pass from the root finds the states in which each node matters, and a second, from the leaves, decides it
//! there. So a deep formula on a long chain costs the sum of their sizes rather than the product.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sos_core::Limit;

use super::{Modality, Node, Part};
use crate::lts::graph::{Graph, Rows, SilentClosure, State};
use crate::lts::label::Alphabet;
use crate::lts::pace::Pace;
use crate::lts::{Action, Label};

/// Ordered so that `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::lts) enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    fn negated_if(self, negate: bool) -> Truth {
        match self {
            Truth::False if negate => Truth::True,
            Truth::True if negate => Truth::False,
            same => same,
        }
    }
}

/// The truth of something in each of some states, which are sorted.
struct Table {
    states: Vec<State>,
    truths: Vec<Truth>,
}

impl Table {
    fn new(states: Vec<State>, truth: impl Fn(State) -> Truth) -> Table {
        Table { truths: states.iter().copied().map(truth).collect(), states }
    }

    fn place(&self, state: State) -> usize {
        self.states.binary_search(&state).expect("the first pass found every state that matters")
    }

    fn get(&self, state: State) -> Truth {
        self.truths[self.place(state)]
    }
}

type Tables = FxHashMap<usize, Table>;

fn lookup(tables: &Tables, part: Part, state: State) -> Truth {
    tables[&part.index()].get(state).negated_if(part.is_negated())
}

pub(in crate::lts) struct Checker<'a> {
    graph: &'a Graph,
    alphabet: &'a Alphabet,
    closure: SilentClosure,
}

impl<'a> Checker<'a> {
    pub fn new(graph: &'a Graph, alphabet: &'a Alphabet) -> Self {
        Checker { graph, alphabet, closure: SilentClosure::new(graph) }
    }

    /// The truth of `root` in each of the states.
    pub fn check(
        &mut self,
        nodes: &[Node],
        root: Part,
        states: &[State],
        pace: &mut Pace,
    ) -> Result<Vec<Truth>, Limit> {
        let (mut wanted, mut needs) = (BTreeMap::from([(root.index(), states.to_vec())]), Vec::new());
        while let Some((index, mut here)) = wanted.pop_last() {
            here.sort_unstable();
            here.dedup();
            let next = self.next_states(&nodes[index], here.clone());
            for part in nodes[index].parts() {
                pace.spend(here.len() + next.len())?;
                wanted.entry(part.index()).or_default().extend(&next);
            }
            needs.push((index, here));
        }
        let mut tables = Tables::default();
        while let Some((index, here)) = needs.pop() {
            let table = self.decide(&nodes[index], here, &tables);
            pace.spend(table.states.len() * (1 + nodes[index].parts().len()))?;
            tables.insert(index, table);
        }
        Ok(states.iter().map(|&state| lookup(&tables, root, state)).collect())
    }

    /// The states in which the parts of a node matter, if the node matters `here`.
    fn next_states(&mut self, node: &Node, here: Vec<State>) -> Vec<State> {
        match node {
            Node::All(_) => here,
            Node::Possibly(Modality::Strong, action, _) => self.after(&here, self.alphabet.find(action)),
            Node::Possibly(Modality::Weak, Action::Silent, _) => self.closed(here),
            Node::Possibly(Modality::Weak, action, _) => {
                let before = self.closed(here);
                self.closed(self.after(&before, self.alphabet.find(action)))
            }
        }
    }

    fn decide(&mut self, node: &Node, here: Vec<State>, tables: &Tables) -> Table {
        let (modality, action, body) = match node {
            Node::All(parts) => {
                let all = |state| parts.iter().map(|&part| lookup(tables, part, state)).min().unwrap_or(Truth::True);
                return Table::new(here, all);
            }
            Node::Possibly(modality, action, body) => (modality, action, |state| lookup(tables, *body, state)),
        };
        let label = self.alphabet.find(action);
        if *modality == Modality::Strong {
            return Table::new(here, |state| self.step(state, label, body));
        }
        let before = self.closed(here);
        if *action == Action::Silent {
            return self.eventually(Table::new(before, body));
        }
        let after = self.closed(self.after(&before, label));
        let after = self.eventually(Table::new(after, body));
        self.eventually(Table::new(before, |state| self.step(state, label, |target| after.get(target))))
    }

    /// The best truth after one transition with the label.
    fn step(&self, state: State, label: Option<Label>, truth: impl Fn(State) -> Truth) -> Truth {
        let targets = label.into_iter().flat_map(|label| self.graph.after(state, label));
        targets.map(truth).fold(self.unlisted(state), Truth::max)
    }

    /// The best truth after any number of silent transitions, which must not lead out of the table.
    fn eventually(&self, mut table: Table) -> Table {
        let from = |(&state, place)| self.graph.silent(state).map(move |target| (target, place));
        let steps = table.states.iter().zip(0_u32..).flat_map(from);
        let sources =
            Rows::bucket(table.states.len(), steps.map(|(target, place)| (table.place(target) as u32, place)));
        for (truth, &state) in table.truths.iter_mut().zip(&table.states) {
            *truth = self.unlisted(state).max(*truth);
        }
        let mut raised: Vec<u32> = (0..table.states.len() as u32).collect();
        while let Some(place) = raised.pop() {
            for &source in sources.row(place) {
                if table.truths[source as usize] < table.truths[place as usize] {
                    table.truths[source as usize] = table.truths[place as usize];
                    raised.push(source);
                }
            }
        }
        table
    }

    /// What the transitions that a state does not list could make of a diamond.
    fn unlisted(&self, state: State) -> Truth {
        if self.graph.is_open(state) { Truth::Unknown } else { Truth::False }
    }

    fn after(&self, states: &[State], label: Option<Label>) -> Vec<State> {
        let Some(label) = label else { return Vec::new() };
        states.iter().flat_map(|&state| self.graph.after(state, label)).collect()
    }

    fn closed(&mut self, mut states: Vec<State>) -> Vec<State> {
        self.closure.close(self.graph, &mut states);
        states
    }
}
