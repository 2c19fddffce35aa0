//! The core of the mu-calculus, and the other operators in terms of it.

use std::sync::Arc;

use crate::lts::Action;
use crate::lts::components::components;
use crate::lts::formula::Part;

pub(super) const TRUE: Part = Part::new(0, false);
pub(super) const FALSE: Part = Part::new(0, true);

#[derive(Clone)]
pub(super) enum Node {
    All(Box<[Part]>),
    Possibly(Actions, Part),
    Atom(Atom),
    /// Its body may lead back to it. Of two such, the outer has the higher rank.
    FixedPoint {
        is_least: bool,
        rank: u32,
        body: Part,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Atom {
    Final,
    Deadlock,
    Test(usize),
}

#[derive(Clone)]
pub(super) enum Actions {
    Any,
    Listed(Arc<[Action]>),
}

impl Actions {
    pub fn contains(&self, action: &Action) -> bool {
        match self {
            Actions::Any => true,
            Actions::Listed(actions) => actions.contains(action),
        }
    }
}

/// Formulas as one graph, whose cycles pass through fixed points.
#[derive(Clone)]
pub(super) struct Logic {
    pub nodes: Vec<Node>,
}

impl Logic {
    pub fn new() -> Logic {
        Logic { nodes: vec![Node::All(Box::new([]))] }
    }

    pub fn add(&mut self, node: Node) -> Part {
        self.nodes.push(node);
        Part::new(self.nodes.len() - 1, false)
    }

    pub fn all(&mut self, parts: &[Part]) -> Part {
        let parts: Box<[Part]> = parts.iter().copied().filter(|&part| part != TRUE).collect();
        match *parts {
            [] => TRUE,
            [only] => only,
            _ if parts.contains(&FALSE) => FALSE,
            _ => self.add(Node::All(parts)),
        }
    }

    pub fn any(&mut self, parts: &[Part]) -> Part {
        !self.all(&parts.iter().map(|&part| !part).collect::<Vec<_>>())
    }

    pub fn possibly(&mut self, actions: Actions, body: Part) -> Part {
        // This is so even in a state that may have more transitions than it lists.
        if body == FALSE { FALSE } else { self.add(Node::Possibly(actions, body)) }
    }

    /// `<<actions>>body`.
    pub fn weakly(&mut self, actions: Actions, body: Part) -> Part {
        let silent = || Actions::Listed([Action::Silent].into());
        let at_once = if actions.contains(&Action::Silent) { body } else { FALSE };
        let afterwards = self.reaches(silent(), TRUE, body);
        let by_action = self.possibly(actions, afterwards);
        let either = self.any(&[at_once, by_action]);
        self.reaches(silent(), TRUE, either)
    }

    /// `E(before U goal)`, along these actions.
    pub fn reaches(&mut self, actions: Actions, before: Part, goal: Part) -> Part {
        self.until(before, goal, |logic, itself| logic.possibly(actions, itself))
    }

    /// `A(before U goal)`.
    pub fn must_reach(&mut self, before: Part, goal: Part) -> Part {
        self.until(before, goal, |logic, itself| {
            let (goes_on, strays) = (logic.possibly(Actions::Any, TRUE), logic.possibly(Actions::Any, !itself));
            logic.all(&[goes_on, !strays])
        })
    }

    /// The least `Z` that is `goal or (before and next(Z))`. Nothing inside it names `Z`, so it can have the lowest rank.
    fn until(&mut self, before: Part, goal: Part, next: impl FnOnce(&mut Logic, Part) -> Part) -> Part {
        if goal == FALSE {
            return FALSE;
        }
        let itself = self.add(Node::All(Box::new([])));
        let next = next(self, itself);
        let later = self.all(&[before, next]);
        let body = self.any(&[goal, later]);
        self.nodes[itself.index()] = Node::FixedPoint { is_least: true, rank: 0, body };
        itself
    }

    /// Each node, and the negation of each.
    pub fn parts(&self) -> impl Iterator<Item = Part> + Clone + use<> {
        (0..2 * self.nodes.len()).map(Part::numbered)
    }

    /// What a part is made of, with its negation pushed inwards.
    pub fn inside(&self, part: Part) -> impl Iterator<Item = Part> + Clone {
        self.written_inside(part).iter().map(move |inner| inner.negated_if(part.is_negated()))
    }

    fn written_inside(&self, part: Part) -> &[Part] {
        match &self.nodes[part.index()] {
            Node::All(parts) => parts,
            Node::Possibly(_, body) | Node::FixedPoint { body, .. } => std::slice::from_ref(body),
            Node::Atom(_) => &[],
        }
    }

    /// The block of each part, and how many there are. Parts that lead to each other share one, and none leads to a higher.
    pub fn blocks(&self) -> (Vec<u32>, usize) {
        components(2 * self.nodes.len(), |number, next| {
            let part = Part::numbered(number as usize);
            Some(self.written_inside(part).get(next)?.negated_if(part.is_negated()).number() as u32)
        })
    }
}
