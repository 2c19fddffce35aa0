//! Trace equivalence: follows both sides at once, each as the set of states that it may be in, shortest traces first.

use rustc_hash::FxHashSet;
use sos_core::Limit;

use super::Side;
use crate::lts::Label;
use crate::lts::formula::Modality;
use crate::lts::graph::{Graph, NONE, SilentClosure, State, Transition};
use crate::lts::interner::Interner;
use crate::lts::pace::Pace;

/// A member of every set that an open state was left on the way to: it stands for the states that are not known.
const UNLISTED: State = NONE;

pub(super) enum Outcome {
    Same(Traces),
    Only(Vec<Label>, Side),
    Open,
}

/// Pairs of sets of states that have the same traces.
#[derive(Clone, Debug)]
pub(super) struct Traces {
    pub sets: Interner<State>,
    pub pairs: Vec<[u32; 2]>,
}

pub(super) fn search(graph: &Graph, pair: [State; 2], modality: Modality, pace: &mut Pace) -> Result<Outcome, Limit> {
    let mut search = Search {
        graph,
        closure: (modality == Modality::Weak).then(|| SilentClosure::new(graph)),
        traces: Traces { sets: Interner::new(), pairs: Vec::new() },
        came_from: Vec::new(),
        visited: if graph.has_open() { Visited::Pairs(FxHashSet::default()) } else { Visited::Joined(Vec::new()) },
    };
    let start = pair.map(|state| search.set(vec![state], false));
    search.visit(start, (NONE, Label::SILENT));
    let (mut next, mut met_open) = (0, false);
    while let Some(&sets) = search.traces.pairs.get(next as usize) {
        if sets[0] != sets[1] || search.traces.sets.get(sets[0]).last() == Some(&UNLISTED) {
            let fronts = sets.map(|set| search.front(set));
            met_open |= fronts[0].open || fronts[1].open;
            if let Some((label, side)) = search.expand(next, &fronts, pace)? {
                return Ok(Outcome::Only(search.trace(next, label), side));
            }
        }
        next += 1;
    }
    Ok(if met_open { Outcome::Open } else { Outcome::Same(search.traces) })
}

/// The sorted transitions out of a set, and whether there may be more.
struct Front {
    steps: Vec<Transition>,
    open: bool,
}

enum Visited {
    Pairs(FxHashSet<[u32; 2]>),
    /// A union-find forest, as in Hopcroft and Karp's algorithm: a pair that follows from others needs no visit.
    /// That takes transitivity, which is lost with open states.
    Joined(Vec<u32>),
}

impl Visited {
    fn insert(&mut self, pair: [u32; 2]) -> bool {
        let parents = match self {
            Visited::Pairs(pairs) => return pairs.insert(pair),
            Visited::Joined(parents) => parents,
        };
        parents.extend(parents.len() as u32..=pair[0].max(pair[1]));
        let [a, b] = pair.map(|mut set| {
            while parents[set as usize] != set {
                parents[set as usize] = parents[parents[set as usize] as usize];
                set = parents[set as usize];
            }
            set
        });
        parents[a.max(b) as usize] = a.min(b);
        a != b
    }
}

struct Search<'a> {
    graph: &'a Graph,
    /// Present for weak traces only.
    closure: Option<SilentClosure>,
    traces: Traces,
    /// For each pair, the pair and the label that first led to it.
    came_from: Vec<(u32, Label)>,
    visited: Visited,
}

impl Search<'_> {
    fn set(&mut self, mut states: Vec<State>, unlisted: bool) -> u32 {
        if let Some(closure) = &mut self.closure {
            closure.close(self.graph, &mut states);
        }
        states.extend(unlisted.then_some(UNLISTED));
        self.traces.sets.intern(&states)
    }

    fn visit(&mut self, sets: [u32; 2], from: (u32, Label)) {
        if self.visited.insert(sets) {
            self.traces.pairs.push(sets);
            self.came_from.push(from);
        }
    }

    fn front(&self, set: u32) -> Front {
        let states = self.traces.sets.get(set);
        let steps = states.iter().filter(|&&state| state != UNLISTED).flat_map(|&state| self.graph.known(state));
        let mut steps: Vec<_> =
            steps.filter(|step| self.closure.is_none() || step.label != Label::SILENT).copied().collect();
        steps.sort_unstable();
        steps.dedup();
        Front { steps, open: states.iter().any(|&state| state == UNLISTED || self.graph.is_open(state)) }
    }

    /// Visits what follows a pair, unless there is a label that just one side can do.
    fn expand(&mut self, pair: u32, fronts: &[Front; 2], pace: &mut Pace) -> Result<Option<(Label, Side)>, Limit> {
        pace.spend(1 + fronts[0].steps.len() + fronts[1].steps.len())?;
        if fronts[0].open && fronts[1].open {
            return Ok(None);
        }
        let mut rests = [&fronts[0].steps[..], &fronts[1].steps[..]];
        while let Some(label) = rests.iter().filter_map(|rest| Some(rest.first()?.label)).min() {
            let [left, right] = rests.each_mut().map(|rest| {
                let (taken, later) = rest.split_at(rest.partition_point(|step| step.label == label));
                *rest = later;
                taken.iter().map(|step| step.target).collect::<Vec<State>>()
            });
            match (left.is_empty(), right.is_empty()) {
                (_, true) if !fronts[1].open => return Ok(Some((label, Side::Left))),
                (true, _) if !fronts[0].open => return Ok(Some((label, Side::Right))),
                (false, false) => {
                    let sets = [self.set(left, fronts[0].open), self.set(right, fronts[1].open)];
                    pace.spend(sets.iter().map(|&set| self.traces.sets.get(set).len()).sum())?;
                    self.visit(sets, (pair, label));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn trace(&self, pair: u32, last: Label) -> Vec<Label> {
        let steps =
            std::iter::successors(Some((pair, last)), |&(pair, _)| (pair > 0).then(|| self.came_from[pair as usize]));
        let mut labels: Vec<Label> = steps.map(|(_, label)| label).collect();
        labels.reverse();
        labels
    }
}
