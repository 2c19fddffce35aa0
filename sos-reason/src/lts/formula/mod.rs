//! Hennessy-Milner formulas.

mod check;
mod parse;
mod print;

use std::str::FromStr;

use rustc_hash::FxHashMap;
use sos_core::__private::Meter;
use sos_core::{Limit, Limits};

pub(super) use check::{Checker, Truth};

use super::pace::Pace;
use super::{Action, Lts, ReadError, State};

/// A Hennessy-Milner formula. Equal parts are stored once, and printed once if they are large.
///
/// | Syntax | Holds in a state if |
/// |---|---|
/// | `tt`, `ff` | always, never |
/// | `not F`, `F and G`, `F or G`, `(F)` | as usual; `or` is loosest |
/// | `<a>F`, `[a]F` | `F` holds after some, or after every, `a` transition |
/// | `<<a>>F`, `[[a]]F` | the same, with any number of silent transitions before and after; `<<tau>>` allows none at all |
/// | `let X = F in G` | `G` holds, where `X` stands for `F`; only at the start |
///
/// The silent action is `tau`. Any other text is a visible action, and may be put in double quotes, inside which a
/// backslash makes the next character plain.
///
/// ```
/// use sos_reason::lts::{Formula, Lts};
/// # use sos_core::Limits;
///
/// let lts = Lts::from_aut("des (0,2,3)\n(0,tau,1)\n(1,\"put(1)\",2)")?;
/// let formula: Formula = "<<put(1)>>tt and not <put(1)>tt".parse()?;
/// assert_eq!(formula.holds(&lts, lts.initial(), &Limits::default())?, Some(true));
/// assert_eq!(formula.to_string(), "<<put(1)>>tt and [put(1)]ff");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Formula {
    /// Each after its parts, in the order that a walk from the root finishes them.
    nodes: Vec<Node>,
    root: Part,
}

impl Formula {
    /// Whether the formula holds in a state; `None` if that depends on transitions that open states do not list.
    ///
    /// # Panics
    ///
    /// If the system has no such state.
    #[track_caller]
    pub fn holds(&self, lts: &Lts, state: State, limits: &Limits) -> Result<Option<bool>, Limit> {
        lts.assert_has(state);
        Ok(match self.truths(lts, &[state], &mut Pace::new(&mut Meter::new(limits)))?[0] {
            Truth::False => Some(false),
            Truth::Unknown => None,
            Truth::True => Some(true),
        })
    }

    /// The greatest number of modalities inside one another.
    pub fn depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let below = node.parts().iter().map(|part| depths[part.index()]).max().unwrap_or(0);
            depths.push(below + usize::from(matches!(node, Node::Possibly(..))));
        }
        depths[self.root.index()]
    }

    /// Checks evidence on the system as it was given, so that a fault in finding it cannot pass for an answer.
    pub(super) fn confirm(&self, lts: &Lts, pair: [State; 2], pace: &mut Pace) -> Result<(), Limit> {
        let truths = self.truths(lts, &pair, pace)?;
        assert_eq!(truths, [Truth::True, Truth::False], "a bug in sos: the evidence does not tell the sides apart");
        Ok(())
    }

    /// The formula that says that these actions can be done one after the other.
    pub(super) fn trace(actions: &[Action], modality: Modality) -> Formula {
        let mut formulas = Formulas::default();
        let end = formulas.all(&[]);
        let root = actions.iter().rfold(end, |rest, action| formulas.possibly(modality, action.clone(), rest));
        formulas.finish(root)
    }

    fn truths(&self, lts: &Lts, states: &[State], pace: &mut Pace) -> Result<Vec<Truth>, Limit> {
        Checker::new(&lts.graph, &lts.alphabet).check(&self.nodes, self.root, states, pace)
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula { root: !self.root, ..self }
    }
}

impl FromStr for Formula {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        parse::parse(text)
    }
}

/// A node or its negation. With negation free, `or` and the boxes need no nodes of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Part(u32);

impl Part {
    pub const fn new(index: usize, negated: bool) -> Part {
        Part((index as u32) << 1 | negated as u32)
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number of its own, below twice the number of nodes.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    pub fn numbered(number: usize) -> Part {
        Part(number as u32)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Part {
        Part(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Part {
    type Output = Part;

    fn not(self) -> Part {
        self.negated_if(true)
    }
}

/// Whether a modality lets silent transitions surround its action.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Modality {
    Strong,
    Weak,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// With no parts, `tt`. Never with one.
    All(Box<[Part]>),
    Possibly(Modality, Action, Part),
}

impl Node {
    fn parts(&self) -> &[Part] {
        match self {
            Node::All(parts) => parts,
            Node::Possibly(_, _, body) => std::slice::from_ref(body),
        }
    }

    fn with_parts(&self, rename: impl Fn(&Part) -> Part) -> Node {
        match self {
            Node::All(parts) => Node::All(parts.iter().map(rename).collect()),
            Node::Possibly(modality, action, body) => Node::Possibly(*modality, action.clone(), rename(body)),
        }
    }
}

/// Builds formulas from the leaves up, storing equal nodes once.
#[derive(Default)]
pub(super) struct Formulas {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Part>,
}

impl Formulas {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn all(&mut self, parts: &[Part]) -> Part {
        match parts {
            [only] => *only,
            _ => self.add(Node::All(parts.into())),
        }
    }

    pub fn any(&mut self, parts: &[Part]) -> Part {
        !self.all(&parts.iter().map(|&part| !part).collect::<Vec<_>>())
    }

    pub fn possibly(&mut self, modality: Modality, action: Action, body: Part) -> Part {
        self.add(Node::Possibly(modality, action, body))
    }

    fn add(&mut self, node: Node) -> Part {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Part::new(self.nodes.len() - 1, false)
        })
    }

    /// Keeps the nodes that `root` needs, in an order that depends on nothing else, so that `==` compares structure.
    pub fn finish(self, root: Part) -> Formula {
        let mut renamed: Vec<Option<Part>> = vec![None; self.nodes.len()];
        let rename = |renamed: &[Option<Part>], part: Part| {
            renamed[part.index()].expect("parts are finished first").negated_if(part.is_negated())
        };
        let (mut nodes, mut path) = (Vec::new(), vec![(root.index(), 0)]);
        while let Some((index, next)) = path.pop() {
            if let Some(part) = self.nodes[index].parts().get(next) {
                path.push((index, next + 1));
                path.extend(renamed[part.index()].is_none().then_some((part.index(), 0)));
            } else {
                nodes.push(self.nodes[index].with_parts(|&part| rename(&renamed, part)));
                renamed[index] = Some(Part::new(nodes.len() - 1, false));
            }
        }
        Formula { nodes, root: rename(&renamed, root) }
    }
}
