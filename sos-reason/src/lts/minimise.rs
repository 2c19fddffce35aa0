//! Merges equivalent states.

use sos_core::__private::Meter;
use sos_core::{Limit, Limits};

use super::graph::{Graph, NONE, Rows, State, Transition};
use super::pace::Pace;
use super::refine::{coarsest, silent_components};
use super::{Bisimilarity, Label, Lts};

/// A system with one state for each class of equivalent states of another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quotient {
    /// The minimal system.
    pub lts: Lts,
    /// For each state of the original, its state in the minimal system.
    pub class_of: Vec<State>,
    /// For each state of the minimal system, the first state of the original that it stands for.
    pub representatives: Vec<State>,
}

impl Lts {
    /// The equivalent system with the fewest states, provided that every state here can be reached.
    ///
    /// A class has the transitions of all its members, except that branching and weak bisimilarity drop the silent
    /// ones that stay inside it. It is final if a member is and none is a deadlock. In a system that is cut off,
    /// states are merged only if they are equivalent however it goes on.
    ///
    /// ```
    /// use sos_reason::lts::{Bisimilarity, Lts};
    /// # use sos_core::Limits;
    ///
    /// let lts = Lts::from_aut("des (0,2,2)\n(0,a,1)\n(1,tau,0)")?;
    /// assert_eq!(lts.minimise(Bisimilarity::Weak, &Limits::default())?.lts.state_count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn minimise(&self, kind: Bisimilarity, limits: &Limits) -> Result<Quotient, Limit> {
        let meter = &mut Meter::new(limits);
        let Reduction { graph: reduced, mut class_of } = Reduction::new(&self.graph, kind, &mut Pace::new(meter))?;
        let old_class_of = class_of.clone();
        let representatives = renumber(&mut class_of, reduced.len());
        let mut renamed = vec![NONE; reduced.len()];
        representatives.iter().zip(0..).for_each(|(&state, new)| renamed[old_class_of[state as usize] as usize] = new);
        let graph = Graph::from_fn(reduced.len(), |class, row| {
            let old = old_class_of[representatives[class as usize] as usize];
            row.extend(
                reduced.known(old).iter().map(|step| Transition { target: renamed[step.target as usize], ..*step }),
            );
            row.extend(reduced.is_open(old).then_some(Transition { label: Label::open(class), target: class }));
        });
        let mut finals = vec![false; graph.len()];
        self.states().for_each(|state| finals[class_of[state as usize] as usize] |= self.is_final(state));
        self.deadlocks().for_each(|state| finals[class_of[state as usize] as usize] = false);
        let lts = Lts { graph, alphabet: self.alphabet.clone(), finals, initial: class_of[self.initial as usize] };
        Ok(Quotient { lts, class_of, representatives })
    }
}

/// A graph of classes. Unless they are those of strong bisimilarity, its silent transitions lead to lower numbers.
pub(super) struct Reduction {
    pub graph: Graph,
    pub class_of: Vec<State>,
}

impl Reduction {
    pub fn new(graph: &Graph, kind: Bisimilarity, pace: &mut Pace) -> Result<Self, Limit> {
        if kind == Bisimilarity::Strong || !graph.has_silent() {
            return Self::refined(graph, Bisimilarity::Strong, pace);
        }
        let (components, count) = silent_components(graph);
        let acyclic = Self::merged(graph, components, count);
        pace.spend(graph.items().len())?;
        // Branching bisimilarity is cheaper and finer than weak, and often leaves it nothing to do.
        let branching = acyclic.then(Bisimilarity::Branching, pace)?;
        match kind == Bisimilarity::Weak && branching.graph.has_silent() {
            true => branching.then(Bisimilarity::Weak, pace),
            false => Ok(branching),
        }
    }

    pub fn class(&self, state: State) -> State {
        self.class_of[state as usize]
    }

    fn then(mut self, kind: Bisimilarity, pace: &mut Pace) -> Result<Self, Limit> {
        let next = Self::refined(&self.graph, kind, pace)?;
        self.class_of.iter_mut().for_each(|class| *class = next.class(*class));
        Ok(Reduction { graph: next.graph, class_of: self.class_of })
    }

    fn refined(graph: &Graph, kind: Bisimilarity, pace: &mut Pace) -> Result<Self, Limit> {
        let partition = coarsest(graph, kind, pace)?;
        let (count, mut class_of) = (partition.len(), partition.into_blocks());
        let firsts = renumber(&mut class_of, count);
        if kind == Bisimilarity::Weak {
            return Ok(Self::merged(graph, class_of, count));
        }
        // The first member has no silent way to another, so it must itself have every transition of the class.
        let graph = Graph::from_fn(count, |class, row| {
            let steps = graph.row(firsts[class as usize]).iter();
            row.extend(steps.map(|step| Transition { target: class_of[step.target as usize], ..*step }));
        });
        Ok(Reduction { graph, class_of })
    }

    /// Gives each class the transitions of all its members, but for the silent ones inside it.
    fn merged(graph: &Graph, class_of: Vec<State>, count: usize) -> Self {
        let members = Rows::bucket(count, class_of.iter().copied().zip(0..));
        let graph = Graph::from_fn(count, |class, row| {
            for &member in members.row(class) {
                let steps = graph.row(member).iter();
                let steps = steps.map(|step| Transition { target: class_of[step.target as usize], ..*step });
                row.extend(steps.filter(|step| step.label != Label::SILENT || step.target != class));
            }
        });
        Reduction { graph, class_of }
    }
}

/// Numbers the classes in the order of their first members, and returns those.
fn renumber(class_of: &mut [State], count: usize) -> Vec<State> {
    let (mut renamed, mut firsts) = (vec![NONE; count], Vec::with_capacity(count));
    for (class, state) in class_of.iter_mut().zip(0..) {
        if renamed[*class as usize] == NONE {
            renamed[*class as usize] = firsts.len() as State;
            firsts.push(state);
        }
        *class = renamed[*class as usize];
    }
    firsts
}
