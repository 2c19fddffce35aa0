//! Rules as straight sequences of tests and operations on places.
//!
//! A place is a value, named by how it is computed from the goal. Rules of one judgment that compute the same thing
//! therefore name the same place, which is what lets the plan share it.

use super::method::Method;
use crate::model::{Model, Tokens, Ty};
use std::collections::{BTreeSet, HashMap};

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
    /// By the name of the runtime's method.
    Arithmetic(&'static str),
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
    Definitions,
    Convert,
    RustCall(Tokens, Vec<Passing>),
    /// Rust code that sees the operands under these names.
    RustCode(Tokens, Vec<Tokens>),
    /// Operands: the condition, then whatever the blocks use.
    If(Block, Block),
    /// Operands: the list, then whatever the block uses.
    Comprehension(Place, Block),
    ChooseElement,
    ChooseInteger {
        is_inclusive: bool,
    },
    ChooseSplit,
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
                | Method(self::Method::Contains | self::Method::IsEmpty)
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

pub struct LoweredRule {
    pub steps: Vec<Step>,
    pub result: Place,
    pub variables: Vec<(String, Place)>,
    /// The calls whose derivations are its premises, in the order written.
    pub proofs: Vec<Place>,
}

pub struct Lowered {
    pub places: Places,
    pub rules: Vec<LoweredRule>,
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

    pub fn operands(&self, place: Place) -> &[Place] {
        self.op(place).map_or(&[], |op| &op.operands)
    }

    pub fn part(&self, of: Place, variant: usize, field: usize) -> Option<Place> {
        self.parts.get(&(of, variant, field)).copied()
    }

    /// Every judgment that some operation calls, in blocks too.
    pub fn callees(&self) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter_map(|place| self.callee(place))
    }
}

impl Model {
    pub fn variant_count(&self, ty: &Ty) -> usize {
        match ty {
            Ty::Sort(sort) => self.sorts[*sort].variants().len(),
            Ty::Bool | Ty::Option(_) | Ty::List(_) => 2,
            _ => 1,
        }
    }

    pub fn field_types(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        match (ty, variant) {
            (Ty::Sort(sort), _) => {
                self.sorts[*sort].constructors[variant].fields.iter().map(|field| field.ty.clone()).collect()
            }
            (Ty::Tuple(parts), _) => parts.clone(),
            (Ty::Option(element), 1) => vec![(**element).clone()],
            (Ty::List(element), 1) => vec![(**element).clone(), ty.clone()],
            _ => Vec::new(),
        }
    }

    pub fn variant_name(&self, ty: &Ty, variant: usize) -> String {
        match ty {
            Ty::Sort(sort) => self.sorts[*sort].constructors[variant].name.to_string(),
            Ty::Bool => (variant == 1).to_string(),
            Ty::Option(_) => ["None", "Some"][variant].into(),
            Ty::List(_) => ["[]", "[_, ..]"][variant].into(),
            _ => "(..)".into(),
        }
    }
}
