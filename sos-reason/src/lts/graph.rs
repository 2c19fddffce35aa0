//! Transitions in compressed rows, and the walks over them that several algorithms share.

use std::ops::Range;

use super::label::Label;

/// The number of a state; those of a system count from 0.
pub type State = u32;

/// Stands where there is no state or class.
pub(super) const NONE: u32 = u32::MAX;

/// A transition, as seen from its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Transition {
    /// What it does.
    pub label: Label,
    /// Where it leads.
    pub target: State,
}

/// A list of lists in two allocations.
#[derive(Clone, Debug)]
pub(super) struct Rows<T> {
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Rows<T> {
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut bounds = Vec::with_capacity(rows + 1);
        bounds.push(0);
        Rows { bounds, items: Vec::with_capacity(items) }
    }

    /// Puts each item in the row it names, keeping their order.
    pub fn bucket(rows: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0; rows + 2];
        entries.clone().for_each(|(row, _)| bounds[row as usize + 2] += 1);
        for row in 2..bounds.len() {
            bounds[row] += bounds[row - 1];
        }
        let total = bounds[rows + 1] as usize;
        let mut items = entries.clone().next().map_or(Vec::new(), |(_, filler)| vec![filler; total]);
        entries.for_each(|(row, item)| {
            let next = &mut bounds[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        bounds.pop();
        Rows { bounds, items }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.bounds.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        &self.items[self.bounds[row as usize] as usize..self.bounds[row as usize + 1] as usize]
    }
}

/// The transitions of each state, sorted and without repeats: silent ones come first, and marks of open states last.
pub(super) type Graph = Rows<Transition>;

impl Graph {
    /// `runs` gives the source of each stretch of `items` and its length. Sources in rising order cost no copy.
    pub fn from_runs(states: usize, runs: &[(State, u32)], items: Vec<Transition>) -> Graph {
        let mut graph = if runs.is_sorted_by_key(|&(source, _)| source) {
            let mut bounds = vec![0; states + 1];
            runs.iter().for_each(|&(source, length)| bounds[source as usize + 1] += length);
            (1..=states).for_each(|state| bounds[state] += bounds[state - 1]);
            Rows { bounds, items }
        } else {
            let sources = runs.iter().flat_map(|&(source, length)| std::iter::repeat_n(source, length as usize));
            Rows::bucket(states, sources.zip(items.iter().copied()))
        };
        graph.sort_rows();
        graph
    }

    fn sort_rows(&mut self) {
        let (mut start, mut kept) = (0, 0);
        for state in 0..self.len() {
            let end = self.bounds[state + 1] as usize;
            self.items[start..end].sort_unstable();
            for next in start..end {
                if next == start || self.items[next] != self.items[kept - 1] {
                    self.items[kept] = self.items[next];
                    kept += 1;
                }
            }
            self.bounds[state + 1] = kept as u32;
            start = end;
        }
        self.items.truncate(kept);
        self.items.shrink_to_fit();
    }

    /// The graph whose row for each state is what `fill` adds, in any order.
    pub fn from_fn(states: usize, mut fill: impl FnMut(State, &mut Vec<Transition>)) -> Graph {
        let (mut graph, mut row) = (Graph::with_capacity(states, 0), Vec::new());
        for state in 0..states as State {
            fill(state, &mut row);
            row.sort_unstable_by_key(|step| u64::from(step.label.0) << 32 | u64::from(step.target));
            row.dedup();
            graph.push(row.iter().copied());
            row.clear();
        }
        graph
    }

    pub fn states(&self) -> Range<State> {
        0..self.len() as State
    }

    pub fn is_open(&self, state: State) -> bool {
        self.row(state).last().is_some_and(|step| step.label >= Label::OPEN)
    }

    pub fn has_open(&self) -> bool {
        self.states().any(|state| self.is_open(state))
    }

    pub fn has_silent(&self) -> bool {
        self.states().any(|state| self.silent(state).next().is_some())
    }

    /// The transitions of a state, without its mark.
    pub fn known(&self, state: State) -> &[Transition] {
        let row = self.row(state);
        &row[..row.len() - row.iter().rev().take_while(|step| step.label >= Label::OPEN).count()]
    }

    #[inline]
    pub fn silent(&self, state: State) -> impl Iterator<Item = State> + Clone {
        self.row(state).iter().take_while(|step| step.label == Label::SILENT).map(|step| step.target)
    }

    pub fn after(&self, state: State, label: Label) -> impl Iterator<Item = State> {
        let row = self.row(state);
        let rest = &row[row.partition_point(|step| step.label < label)..];
        rest.iter().take_while(move |step| step.label == label).map(|step| step.target)
    }

    /// For each state, the sources of the transitions into it whose label is `wanted`.
    pub fn predecessors(&self, wanted: impl Fn(Label) -> bool + Copy) -> Rows<State> {
        let steps = |source| self.row(source).iter().filter(move |step| wanted(step.label));
        Rows::bucket(self.len(), self.states().flat_map(|source| steps(source).map(move |step| (step.target, source))))
    }

    /// For each state, the sources of the silent transitions into it.
    pub fn silent_predecessors(&self) -> Rows<State> {
        let from = |source| self.silent(source).map(move |target| (target, source));
        Rows::bucket(self.len(), self.states().flat_map(from))
    }

    /// The states that `root` can reach, nearest first.
    pub fn reachable(&self, root: State) -> Vec<State> {
        let (mut found, mut seen, mut next) = (vec![root], vec![false; self.len()], 0);
        seen[root as usize] = true;
        while let Some(&state) = found.get(next) {
            let targets = self.row(state).iter().map(|step| step.target);
            found.extend(targets.filter(|&target| !std::mem::replace(&mut seen[target as usize], true)));
            next += 1;
        }
        found
    }
}

/// Closes sets of states under silent transitions, in time that does not depend on the rest of the graph.
pub(super) struct SilentClosure {
    seen: Vec<bool>,
}

impl SilentClosure {
    pub fn new(graph: &Graph) -> Self {
        SilentClosure { seen: vec![false; graph.len()] }
    }

    /// Leaves `states` closed, sorted and without repeats.
    pub fn close(&mut self, graph: &Graph, states: &mut Vec<State>) {
        let mut is_new = |state: &State| !std::mem::replace(&mut self.seen[*state as usize], true);
        states.retain(&mut is_new);
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(graph.silent(state).filter(&mut is_new));
            next += 1;
        }
        states.iter().for_each(|&state| self.seen[state as usize] = false);
        states.sort_unstable();
    }
}
