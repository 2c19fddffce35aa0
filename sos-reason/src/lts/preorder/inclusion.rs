//! Trace inclusion: follows each state of the left side, with the set of states that the right may then be in.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::Limit;

use super::Outcome;
use crate::lts::Label;
use crate::lts::formula::Modality;
use crate::lts::graph::{Graph, NONE, SilentClosure, State};
use crate::lts::interner::Interner;
use crate::lts::pace::Pace;

/// A member of every set that an open state was left on the way to: it stands for the states that are not known.
const UNLISTED: State = NONE;

/// Fails with a shortest trace that only the left side has, unless open states hide a shorter one.
pub(super) fn search(
    graph: &Graph,
    [left, right]: [State; 2],
    modality: Modality,
    pace: &mut Pace,
) -> Result<Outcome<Vec<Label>>, Limit> {
    let closure = (modality == Modality::Weak).then(|| SilentClosure::new(graph));
    let mut sets = Sets { graph, closure, interner: Interner::new(), after: FxHashMap::default() };
    // Each with the last link of its trace. A link is a label, and the link before it.
    let mut queue = VecDeque::from([(left, sets.number(vec![right], false), NONE)]);
    let (mut links, mut seen, mut is_in_doubt) = (Vec::new(), FxHashSet::default(), false);
    while let Some((state, set, link)) = queue.pop_front() {
        if sets.interner.get(set).binary_search(&state).is_ok() || !seen.insert((state, set)) {
            continue;
        }
        is_in_doubt |= graph.is_open(state);
        pace.spend(1 + 4 * graph.known(state).len())?;
        for step in graph.known(state) {
            if modality == Modality::Weak && step.label == Label::SILENT {
                queue.push_front((step.target, set, link));
                continue;
            }
            let next = sets.after(set, step.label, pace)?;
            match sets.interner.get(next) {
                [] => return Ok(Outcome::Fails(trace(&links, (step.label, link)))),
                [UNLISTED] => is_in_doubt = true,
                _ if seen.contains(&(step.target, next)) => {}
                _ => {
                    queue.push_back((step.target, next, u32::try_from(links.len()).map_err(|_| Limit::Memory)?));
                    links.push((step.label, link));
                }
            }
        }
    }
    Ok(if is_in_doubt { Outcome::Open } else { Outcome::Holds })
}

fn trace(links: &[(Label, u32)], last: (Label, u32)) -> Vec<Label> {
    let backwards = std::iter::successors(Some(last), |&(_, before)| links.get(before as usize).copied());
    let mut labels: Vec<Label> = backwards.map(|(label, _)| label).collect();
    labels.reverse();
    labels
}

/// The right side, made deterministic as far as it is needed.
struct Sets<'a> {
    graph: &'a Graph,
    /// Present for weak traces only.
    closure: Option<SilentClosure>,
    interner: Interner<State>,
    after: FxHashMap<(u32, Label), u32>,
}

impl Sets<'_> {
    fn number(&mut self, mut states: Vec<State>, has_unlisted: bool) -> u32 {
        states.sort_unstable();
        states.dedup();
        if let Some(closure) = &mut self.closure {
            closure.close(self.graph, &mut states);
        }
        states.extend(has_unlisted.then_some(UNLISTED));
        self.interner.intern(&states)
    }

    fn after(&mut self, set: u32, label: Label, pace: &mut Pace) -> Result<u32, Limit> {
        if let Some(&known) = self.after.get(&(set, label)) {
            return Ok(known);
        }
        let states = self.interner.get(set);
        let has_unlisted = states.iter().any(|&state| state == UNLISTED || self.graph.is_open(state));
        let listed = states.iter().filter(|&&state| state != UNLISTED);
        let targets = listed.flat_map(|&state| self.graph.after(state, label)).collect();
        pace.spend(states.len())?;
        let next = self.number(targets, has_unlisted);
        pace.spend(self.interner.get(next).len())?;
        self.after.insert((set, label), next);
        Ok(next)
    }
}
