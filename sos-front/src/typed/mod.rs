//! The typed form of a language: what it means, for the code generator, the interpreter and the tools that reason.
//!
//! Everything that runs is a [`Judgment`]. Subsets, contexts, derived forms, `for`, `not` and the like have become
//! judgments too, and each rule is a sequence of [steps] on typed places. The form owns its data, and can be shared
//! between threads. It refers to sorts and constructors by their indices in the language's description.

mod laws;
mod method;
mod plan;
pub mod steps;
mod ty;

pub use laws::{Equation, Pattern, Variable};
pub use method::{Method, Operator};
pub use plan::{Plan, Resumption, Slot, Stepper, Tree};
pub use ty::{RustCode, Ty};

use steps::{Kind, Place, Places, Rule};

pub struct TypedForm {
    /// The declared ones and the generated ones. [`Kind::Call`] gives an index into this.
    pub judgments: Vec<Judgment>,
    /// How many of them give the language its meaning. The rest are shortcuts for running it.
    pub(crate) meant: usize,
    /// For each law, its two sides, unless they expand without end.
    pub equations: Vec<Option<Equation>>,
    /// For each role of an adopted part, its pattern. The variables are the role's operands, in order.
    pub players: Vec<Option<Pattern>>,
    pub has_variable_convention: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    /// Generated, and called from outside the rules.
    Entry,
    /// Generated from a property. It shows in explanations, under the property's name.
    Property,
    /// Generated for other rules to call.
    Helper,
}

pub struct Judgment {
    pub origin: Origin,
    /// The first rule that applies gives the only result.
    pub is_function: bool,
    /// Whether its goals show in derivations and explanations.
    pub is_recorded: bool,
    pub is_tabled: bool,
    /// How many of the parameters are inputs.
    pub inputs: usize,
    /// The inputs, then the offer and the solved unknowns if it takes them. Parameter `n` is place `n`.
    pub parameters: Vec<Ty>,
    /// The label if there is one, the outputs, then the solved unknowns if it takes them.
    pub results: Vec<Ty>,
    pub has_label: bool,
    /// Whether it takes the value that its caller offers for `any`.
    pub takes_offer: bool,
    /// Whether it takes the solved unknowns, and gives them back.
    pub unifies: bool,
    /// The inputs of a function that can hold unknowns. While one does, no equation applying is no answer.
    pub open_inputs: Vec<Place>,
    /// The judgment whose rules these are: this one, unless this is another direction of it.
    pub original: usize,
    /// The position in the original of each input, then of each output.
    pub order: Vec<u8>,
    pub places: Places,
    pub rules: Vec<Rule>,
    pub plan: Plan,
}

impl Judgment {
    pub fn is_declared_function(&self) -> bool {
        self.is_function && self.origin == Origin::Declared
    }

    /// Whether it is a way in from outside with one call and no choice of its own, so that the call may have its turn.
    pub fn only_forwards(&self) -> bool {
        let is_work = |node: &&Tree| match node {
            Tree::Run { place, .. } => self.places.op(*place).is_some_and(|op| !op.kind.is_harmless()),
            node => matches!(node, Tree::Each(_) | Tree::Jump(..)),
        };
        let work: Vec<_> = self.plan.tree.nodes().into_iter().filter(is_work).collect();
        let is_one_call = matches!(work[..], [Tree::Run { place, .. }] if self.places.callee(*place).is_some());
        self.origin == Origin::Entry && is_one_call
    }

    /// The places that a tree reads.
    pub fn uses(&self, tree: &Tree) -> Vec<Place> {
        let used = |node: &Tree| match node {
            Tree::Yield(rule) => vec![self.rules[*rule].result],
            Tree::Switch(place, _) | Tree::Value(place) | Tree::Count { heard: Some((place, _)), .. } => vec![*place],
            Tree::Run { place, .. } | Tree::Jump(_, place) => self.places.operands(*place).to_vec(),
            Tree::Further(place, _) => [self.places.operands(*place), &[*place]].concat(),
            _ => Vec::new(),
        };
        tree.nodes().into_iter().flat_map(used).collect()
    }

    /// The places whose values an explanation may show, or needs in order to show the others.
    pub fn shown_places(&self) -> std::collections::BTreeSet<Place> {
        let named = self.rules.iter().flat_map(Rule::shown_places);
        let solved = self.places.iter().filter(|place| *self.places.ty(*place) == Ty::Bindings);
        named.filter(|place| self.places.ty(*place).is_data()).chain(solved).collect()
    }
}

impl TypedForm {
    /// The judgments without the shortcuts.
    pub fn meant(&self) -> &[Judgment] {
        &self.judgments[..self.meant]
    }

    pub fn is_recursive(&self, judgment: usize) -> bool {
        self.judgments[judgment].plan.reaches.contains(&judgment)
    }

    /// Whether a jump must carry its arguments away, and so cannot be a turn of a loop.
    pub fn jumps_away(&self, judgment: usize, call: Place) -> bool {
        let Judgment { places, plan, .. } = &self.judgments[judgment];
        let stays = |(operand, is_owned): (&Place, &bool)| *is_owned || places.is_lent(*operand, &plan.owned);
        places.callee(call) != Some(judgment) || !places.operands(call).iter().zip(&plan.owned).all(stays)
    }

    /// Whether solving a goal can involve a choice.
    pub fn searches(&self, judgment: usize) -> bool {
        let reached = self.judgments[judgment].plan.reaches.iter();
        reached.chain([&judgment]).any(|index| !self.judgments[*index].plan.is_deterministic)
    }

    /// Whether solving a goal might not end.
    pub fn may_loop(&self, judgment: usize) -> bool {
        self.judgments[judgment].plan.reaches.iter().any(|index| self.is_recursive(*index)) || self.searches(judgment)
    }

    /// Whether a call needs a share of the fuel to keep the search fair. A judgment that searches takes its own.
    pub fn needs_share(&self, caller: usize, callee: usize) -> bool {
        let [caller_is_direct, callee_is_direct] = [caller, callee].map(|it| self.judgments[it].plan.is_deterministic);
        callee_is_direct && !caller_is_direct && self.may_loop(callee)
    }

    /// Whether a goal that may be solved again by rounds of search is worth tabling there.
    pub fn may_be_tabled(&self, judgment: usize) -> bool {
        self.judgments[judgment].origin == Origin::Declared && self.is_recursive(judgment)
    }

    /// Whether a loop can take every step of a relation by itself: there are no labels and no choices.
    pub fn is_whole_loop(&self, step: usize, finish: usize) -> bool {
        !self.judgments[step].has_label && !self.searches(step) && !self.searches(finish)
    }

    /// Whether an operation uses up this operand, and so should be given it and not lent it.
    pub fn consumes(&self, kind: &Kind, operand: usize) -> bool {
        match kind {
            Kind::Call(callee) => self.judgments[*callee].plan.owned[operand],
            Kind::Method(method) => method.consumes(operand),
            Kind::RustCall(_, passing) => passing[operand] == steps::Passing::Value,
            Kind::Make(_) | Kind::Convert | Kind::RustCode(..) | Kind::NewUnknown => true,
            Kind::Unify | Kind::Instantiate | Kind::Join => operand == 0,
            _ => false,
        }
    }

    /// Every name that a rule gives by its text, with its kind.
    pub fn mentioned_names(&self) -> impl Iterator<Item = (u8, &str)> {
        self.meant().iter().flat_map(|Judgment { places, .. }| {
            // The stem of a fresh name is no name that the rules know.
            let is_stem = move |place: Place| {
                let mut operations = places.iter().filter_map(|user| places.op(user));
                operations.any(|op| op.kind == Kind::Fresh && op.operands[0] == place)
            };
            places.iter().filter_map(move |place| match (&places.op(place)?.kind, places.ty(place)) {
                (Kind::Text(text), Ty::Name(kind)) if !is_stem(place) => Some((*kind, text.as_str())),
                _ => None,
            })
        })
    }
}
