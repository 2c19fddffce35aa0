//! Rules as straight sequences of tests and operations on places.
//!
//! A place is a value, named by how it is computed from the goal. Rules of one judgment that compute the same thing
//! therefore name the same place, which is what lets the plan share it.

use super::{Method, Operator, RustCode, Ty};
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub type Place = usize;

/// Variants of a sort by index. `false`, `None`, `[]` and a tuple are 0; `true`, `Some` and `[x, ..]` are 1.
pub type Variants = BTreeSet<usize>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Input(usize),
    Part {
        of: Place,
        variant: usize,
        field: usize,
    },
    Op(Op),
    /// The element that a comprehension over this list is at, within this many others.
    Element(Place, usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub kind: Kind,
    pub operands: Vec<Place>,
    /// Tells apart two choices from the same operands in one rule.
    pub occurrence: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Call(usize),
    Make(usize),
    Int(String),
    Text(String),
    Empty,
    Arithmetic(Operator),
    /// One string after another.
    Join,
    Less,
    Equal,
    Not,
    Lookup,
    Method(Method),
    Length,
    /// The list of a collection's elements, entries or integers.
    Elements,
    Collect,
    Range {
        is_inclusive: bool,
    },
    /// Operands: the target, then each replacement and its name. The flags say which pairs are lists.
    Substitute(Vec<bool>),
    Free,
    /// Operands: a hint, then what the name must avoid.
    Fresh,
    /// Operands: a node with binders, or a result whose label has one; then what its bound names must avoid.
    Apart,
    /// Operands: the same, and the name or names that the binder in this field is to have. It fails if they would capture.
    Rebind(usize),
    /// A value as it is printed, the character of a code, and the codes of a string.
    Show,
    Character,
    Codes,
    Definitions,
    /// The same value, at a type that says more or less about it.
    Convert,
    RustCall(RustCode, Vec<Passing>),
    /// Rust code that sees the operands under these names.
    RustCode(RustCode, Vec<RustCode>),
    /// Operands: the condition, then whatever the blocks use.
    If(Block, Block),
    /// Operands: the list, then whatever the block uses.
    Comprehension(Place, Block),
    ChooseElement,
    ChooseInteger {
        is_inclusive: bool,
    },
    ChooseSplit,
    /// Operands: the offer, and for a name the inputs of the goal.
    ChooseInput,
    NewBindings,
    NewUnknown,
    Unify,
    Resolve,
    /// Resolves a value whose outermost constructor must be known.
    Solved,
    DecideEqual,
    DecideMember,
    /// Whether a resolved value has no open unknown.
    Ground,
    /// The value of a label's `#[input]` field, or else the second operand.
    Offer,
    /// Whether the second bindings solve none of the unknowns that the first left open.
    Unchanged,
    Unknowns,
    /// Operands: the bindings, a value, and the set of its unknowns that get new ones.
    Instantiate,
    Flatten,
}

/// How an argument goes to a Rust function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    AsWanted,
    /// With its value, or `i128::MAX` if it is beyond an `i128`.
    Literal(i128),
    Value,
    Reference,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub actions: Vec<Action>,
    /// How many of the actions match a pattern.
    pub matching: usize,
    pub result: Place,
}

impl Kind {
    pub fn is_choice(&self) -> bool {
        matches!(self, Kind::ChooseElement | Kind::ChooseInteger { .. } | Kind::ChooseSplit | Kind::ChooseInput)
    }

    pub fn is_rust(&self) -> bool {
        matches!(self, Kind::RustCall(..) | Kind::RustCode(..))
    }

    pub fn has_blocks(&self) -> bool {
        matches!(self, Kind::If(..) | Kind::Comprehension(..))
    }

    /// Whether it always has a value, quickly, so that running it for a rule that does not need it does no harm.
    pub fn is_harmless(&self) -> bool {
        use Kind::*;
        matches!(
            self,
            Make(_)
                | Int(_)
                | Text(_)
                | Empty
                | Less
                | Equal
                | Not
                | Length
                | Definitions
                | Apart
                | Method(super::Method::Contains | super::Method::IsEmpty)
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Go on with each value of this operation.
    Run(Place),
    /// Go on if this operation has no value.
    Deny(Place),
    Test(Place, Variants),
}

#[derive(Clone)]
pub struct Step {
    pub action: Action,
    /// `None` while the conclusion's inputs are matched.
    pub blame: Option<Blame>,
}

/// What to report if a step fails.
#[derive(Clone, Copy)]
pub struct Blame {
    /// One past the last premise stands for the conclusion's outputs.
    pub premise: usize,
    /// How many metavariables have values by then.
    pub bound: usize,
    pub why: Why,
}

#[derive(Clone, Copy)]
pub enum Why {
    Call,
    Mismatch {
        found: Place,
        call: Option<Place>,
    },
    Clash {
        expected: Place,
        found: Place,
        call: Option<Place>,
    },
    False,
    /// This operation has no value.
    Undefined(Place),
    Derivable,
}

#[derive(Clone)]
pub struct Rule {
    pub steps: Vec<Step>,
    pub result: Place,
    /// How many premises it was written with.
    pub premises: usize,
    pub variables: Vec<(String, Place)>,
    /// The calls whose derivations are its premises, in the order written.
    pub proofs: Vec<Place>,
    /// The `else` messages, by premise.
    pub messages: Vec<(usize, String)>,
    /// Why each operation that can be undefined would be, in the words of this rule.
    pub causes: BTreeMap<Place, String>,
}

impl Rule {
    /// The values of its metavariables, and those that a failed premise would show.
    pub(super) fn shown_places(&self) -> impl Iterator<Item = Place> {
        let named = self.variables.iter().filter(|(name, _)| !crate::words::is_generated(name));
        let blamed = self.steps.iter().filter_map(|step| step.blame).flat_map(|blame| match blame.why {
            Why::Mismatch { found, .. } => vec![found],
            Why::Clash { expected, found, .. } => vec![expected, found],
            _ => Vec::new(),
        });
        named.map(|(_, place)| *place).chain(blamed)
    }

    /// Each metavariable with its place, as recording numbers them. A generated one has a place that is never filled.
    pub fn recorded_variables(&self) -> impl Iterator<Item = (&str, u16)> {
        let slot = |name: &str, place: Place| if crate::words::is_generated(name) { u16::MAX } else { place as u16 };
        self.variables.iter().map(move |(name, place)| (name.as_str(), slot(name, *place)))
    }
}

#[derive(Clone, Default)]
pub struct Places {
    all: Vec<(Source, Ty)>,
    known: HashMap<(Source, Ty), Place>,
    parts: HashMap<(Place, usize, usize), Place>,
}

impl Places {
    pub fn intern(&mut self, source: Source, ty: Ty) -> Place {
        let next = self.all.len();
        let place = *self.known.entry((source.clone(), ty.clone())).or_insert(next);
        if place == next {
            if let Source::Part { of, variant, field } = source {
                self.parts.insert((of, variant, field), place);
            }
            self.all.push((source, ty));
        }
        place
    }

    /// Has a call ask another judgment of the same signature.
    pub(crate) fn redirect(&mut self, call: Place, callee: usize) {
        if let Source::Op(op) = &mut self.all[call].0 {
            op.kind = Kind::Call(callee);
        }
    }

    /// The place that this one is a field of.
    pub fn whole(&self, place: Place) -> Option<Place> {
        if let Source::Part { of, .. } = self.source(place) { Some(*of) } else { None }
    }

    /// Whether a value is a part or an element of a parameter that is not `owned`, and so outlives the goal.
    pub fn is_lent(&self, place: Place, owned: &[bool]) -> bool {
        match self.source(place) {
            Source::Input(input) => !owned[*input],
            Source::Part { of, .. } => self.is_lent(*of, owned),
            Source::Op(Op { kind: Kind::ChooseElement, operands, .. }) => self.is_lent(operands[0], owned),
            _ => false,
        }
    }

    pub fn iter(&self) -> std::ops::Range<Place> {
        0..self.all.len()
    }

    pub fn source(&self, place: Place) -> &Source {
        &self.all[place].0
    }

    pub fn ty(&self, place: Place) -> &Ty {
        &self.all[place].1
    }

    pub fn op(&self, place: Place) -> Option<&Op> {
        if let Source::Op(op) = self.source(place) { Some(op) } else { None }
    }

    pub fn callee(&self, place: Place) -> Option<usize> {
        if let Kind::Call(callee) = self.op(place)?.kind { Some(callee) } else { None }
    }

    /// The variant and the fields, if this place is built by a constructor.
    pub fn made(&self, place: Place) -> Option<(usize, &[Place])> {
        let op = self.op(place)?;
        if let Kind::Make(variant) = op.kind { Some((variant, &op.operands)) } else { None }
    }

    pub fn operands(&self, place: Place) -> &[Place] {
        self.op(place).map_or(&[], |op| &op.operands)
    }

    pub fn part(&self, of: Place, variant: usize, field: usize) -> Option<Place> {
        self.parts.get(&(of, variant, field)).copied()
    }

    /// The fields of a variant that some rule opens, each with its place.
    pub fn parts(&self, of: Place, variant: usize) -> Vec<(usize, Place)> {
        (0..).map_while(|field| Some((field, self.part(of, variant, field)?))).collect()
    }

    /// Every judgment that some operation calls, in blocks too.
    pub fn callees(&self) -> impl Iterator<Item = usize> {
        self.iter().filter_map(|place| self.callee(place))
    }
}
