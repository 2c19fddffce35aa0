//! The moves of the bisimulation game: one side makes a move, and the other must answer it with the same label.

use sos_core::Limit;

use crate::lts::graph::{Graph, SilentClosure, State, Transition};
use crate::lts::pace::Pace;
use crate::lts::{Bisimilarity, Label};

/// An answer fails if either of its places is told apart from the same place of the move.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move {
    pub label: Label,
    /// The state just before the transition, and the state reached. Only branching bisimilarity looks at the first,
    /// and the others leave it at 0.
    pub places: [State; 2],
}

/// Everything that one modality can see a state do.
pub(super) struct Moves {
    /// Sorted by label.
    pub all: Vec<Move>,
    /// Whether moves with any label may be missing, and the sorted labels for which that is so anyway.
    open: bool,
    open_labels: Vec<Label>,
}

impl Moves {
    /// The moves with a label, unless some may be missing.
    pub fn answers(&self, label: Label) -> Option<&[Move]> {
        let rest = &self.all[self.all.partition_point(|other| other.label < label)..];
        let known = !self.open && self.open_labels.binary_search(&label).is_err();
        known.then(|| &rest[..rest.partition_point(|other| other.label == label)])
    }
}

pub(super) struct MoveFinder<'a> {
    graph: &'a Graph,
    logic: Bisimilarity,
    closure: SilentClosure,
}

impl<'a> MoveFinder<'a> {
    pub fn new(graph: &'a Graph, logic: Bisimilarity) -> Self {
        MoveFinder { graph, logic, closure: SilentClosure::new(graph) }
    }

    pub fn moves(&mut self, state: State, pace: &mut Pace) -> Result<Moves, Limit> {
        let mut sources = vec![state];
        if self.logic != Bisimilarity::Strong {
            self.closure.close(self.graph, &mut sources);
        }
        let mut moves = Moves { all: Vec::new(), open: self.any_open(&sources), open_labels: Vec::new() };
        for &source in &sources {
            let before = if self.logic == Bisimilarity::Branching { source } else { 0 };
            let stay =
                (self.logic != Bisimilarity::Strong).then_some(Transition { label: Label::SILENT, target: source });
            let steps = self.graph.known(source).iter().chain(&stay);
            moves.all.extend(steps.map(|step| Move { label: step.label, places: [before, step.target] }));
        }
        pace.spend(1 + moves.all.len())?;
        moves.all.sort_unstable();
        if self.logic == Bisimilarity::Weak {
            self.go_on_silently(&mut moves, pace)?;
        }
        Ok(moves)
    }

    fn go_on_silently(&mut self, moves: &mut Moves, pace: &mut Pace) -> Result<(), Limit> {
        for same_label in std::mem::take(&mut moves.all).chunk_by(|a, b| a.label == b.label) {
            let label = same_label[0].label;
            let mut targets = same_label.iter().map(|step| step.places[1]).collect();
            self.closure.close(self.graph, &mut targets);
            pace.spend(targets.len())?;
            moves.open_labels.extend(self.any_open(&targets).then_some(label));
            moves.all.extend(targets.into_iter().map(|target| Move { label, places: [0, target] }));
        }
        Ok(())
    }

    fn any_open(&self, states: &[State]) -> bool {
        states.iter().any(|&state| self.graph.is_open(state))
    }
}
