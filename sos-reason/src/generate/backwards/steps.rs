//! The steps of a rule, as constraints on terms with logic variables.
//!
//! Those that only say what shape a value has are solved first, all together, so that a rule that does not fit the goal
//! is found out before any premise is tried. The others are then met in their order.

use super::focus::Plan;
use super::terms::{Open, Shape};
use super::{Goal, Solver};
use rustc_hash::FxHashMap;
use sos_core::description::{Form, Role, Type};
use sos_core::{AnyName, Int, Value};
use sos_load::__private::typed::steps::{Action, Block, Kind, Op, Place, Variants};
use sos_load::__private::typed::{Method, Origin};

/// The size of the derivation of a function's value, or of an evaluation context.
const SIDE_GOAL_SIZE: isize = 4;
/// Room for so many places spares most rules the growing of their table.
const USUAL_PLACES: usize = 24;

/// One use of a rule: a term for each place that it has come to.
#[derive(Clone)]
pub(super) struct Instance {
    pub(super) judgment: usize,
    terms: FxHashMap<Place, Open>,
    pub(super) plan: Plan,
}

impl Instance {
    pub(super) fn new(judgment: usize, inputs: &[Open]) -> Instance {
        let mut terms = FxHashMap::with_capacity_and_hasher(USUAL_PLACES, Default::default());
        terms.extend(inputs.iter().cloned().enumerate());
        Instance { judgment, terms, plan: Plan::Freely }
    }
}

fn truth(holds: bool) -> Open {
    Open::Known(Value::new(holds))
}

impl Solver<'_> {
    /// What no step has given a shape is a variable.
    pub(super) fn term(&mut self, instance: &mut Instance, place: Place) -> Open {
        let ty = self.linked.type_of(instance.judgment, place);
        instance.terms.entry(place).or_insert_with(|| self.variables.fresh(ty)).clone()
    }

    pub(super) fn unify_place(&mut self, instance: &mut Instance, place: Place, other: &Open) -> bool {
        match instance.terms.get(&place) {
            Some(term) => self.variables.unify(term, other),
            None => instance.terms.insert(place, other.clone()).is_none(),
        }
    }

    pub(super) fn operands(&mut self, instance: &mut Instance, op: &Op) -> Vec<Open> {
        op.operands.iter().map(|operand| self.term(instance, *operand)).collect()
    }

    pub(super) fn op(&self, judgment: usize, place: Place) -> Option<&'static Op> {
        self.judgment(judgment).places.op(place)
    }

    /// Whether [`Solver::give_shapes`] does all that this action asks.
    pub(super) fn is_shape(&self, judgment: usize, action: &Action) -> bool {
        match action {
            Action::Test(place, variants) => {
                variants.len() == 1 && (variants.contains(&1) || self.op(judgment, *place).is_none())
            }
            Action::Run(place) => self
                .op(judgment, *place)
                .is_some_and(|op| matches!(op.kind, Kind::Int(_) | Kind::Text(_) | Kind::Make(_) | Kind::Equal)),
            Action::Deny(_) => false,
        }
    }

    pub(super) fn give_shapes(&mut self, instance: &mut Instance, actions: &[&Action]) -> bool {
        actions.iter().all(|action| match action {
            Action::Test(place, variants) if variants.len() == 1 => {
                variants.iter().all(|variant| self.open(instance, *place, *variant))
            }
            Action::Run(place) if !instance.terms.contains_key(place) => self.build(instance, *place),
            _ => true,
        })
    }

    /// Makes a place one variant of its type.
    fn open(&mut self, instance: &mut Instance, place: Place, variant: usize) -> bool {
        let (judgment, ty) = (instance.judgment, self.linked.type_of(instance.judgment, place));
        let opened = self.judgment(judgment).places.parts(place, variant);
        let parts = match ty {
            Type::Sort(sort) if opened.is_empty() => {
                sort.constructors[variant].fields.iter().map(|field| self.variables.fresh(field.ty)).collect()
            }
            _ => opened.into_iter().map(|(_, part)| self.term(instance, part)).collect(),
        };
        if !self.unify_place(instance, place, &variant_of(ty, variant, parts)) {
            return false;
        }
        match self.op(judgment, place).map(|op| (&op.kind, &op.operands[..])) {
            Some((Kind::Equal | Kind::DecideEqual, [.., left, right])) if variant == 1 => {
                let left = self.term(instance, *left);
                self.unify_place(instance, *right, &left)
            }
            _ => true,
        }
    }

    /// Gives the value of an operation a shape, if it has one.
    fn build(&mut self, instance: &mut Instance, place: Place) -> bool {
        let Some(op) = self.op(instance.judgment, place) else { return true };
        let term = match (&op.kind, self.linked.type_of(instance.judgment, place), &op.operands[..]) {
            (Kind::Make(variant), ty, _) => variant_of(ty, *variant, self.operands(instance, op)),
            (Kind::Int(digits), ..) => Open::Known(Value::new(digits.parse().unwrap_or(Int::ZERO))),
            (Kind::Text(text), Type::Name(kind), _) => Open::Known(Value::new(AnyName::new(kind, text))),
            (Kind::Text(text), ..) => Open::Known(Value::new(text.clone())),
            (Kind::Empty, Type::Set(_), _) => Open::Known(Value::set([])),
            (Kind::Empty, Type::Bag(_), _) => Open::Known(Value::bag([])),
            (Kind::Empty, ..) => Open::Known(Value::map([])),
            (Kind::Method(Method::With), Type::Map(..) | Type::Total(..), _) => {
                Open::compound(Shape::Update, self.operands(instance, op))
            }
            (Kind::Definitions, ..) => self.definitions.clone(),
            // Here binders are not renamed, and a name that is fresh for one is taken to be that one.
            (Kind::Apart | Kind::Rebind(_), _, [value, ..]) => self.term(instance, *value),
            (Kind::Substitute(_), _, [target, new, old]) if self.is_fresh(instance.judgment, *new) => {
                let old = self.term(instance, *old);
                self.unify_place(instance, *new, &old);
                self.term(instance, *target)
            }
            // The unknowns of the rules are the variables here, so there is nothing to resolve.
            (Kind::Resolve | Kind::Solved, _, [_, value]) => self.term(instance, *value),
            (Kind::Unify, _, [_, left, right]) => {
                let left = self.term(instance, *left);
                return self.unify_place(instance, *right, &left);
            }
            _ => return true,
        };
        self.unify_place(instance, place, &term)
    }

    fn is_fresh(&self, judgment: usize, place: Place) -> bool {
        self.op(judgment, place).is_some_and(|op| op.kind == Kind::Fresh)
    }

    /// Puts the premises last that lead back to the judgment. The others then say what those must give, where
    /// otherwise they could only find fault with it.
    fn ask_first(&self, judgment: usize, actions: &mut [&Action]) {
        let op = |action: &Action| if let Action::Run(place) = action { self.op(judgment, *place) } else { None };
        let recurs = |action: &&Action| match op(action).map(|op| &op.kind) {
            Some(Kind::Call(callee)) => {
                self.judgment(*callee).plan.reaches.contains(&judgment) || self.builds_phrases(*callee)
            }
            _ => false,
        };
        if !actions.iter().filter_map(|action| op(action)).any(|op| op.kind == Kind::Unknowns) {
            actions.sort_by_key(recurs);
        }
    }

    /// Whether solving a goal of this judgment chooses a part of the program.
    fn builds_phrases(&self, judgment: usize) -> bool {
        let holds_program = |ty: Type| {
            self.linked
                .language
                .program
                .is_some_and(|program| ty == program || matches!(ty, Type::List(element) if *element == program))
        };
        (0..self.judgment(judgment).inputs).any(|input| holds_program(self.linked.type_of(judgment, input)))
    }

    /// Meets what is left of the actions, once their shapes are given.
    pub(super) fn meet(&mut self, instance: &mut Instance, actions: &[&Action], size: isize) -> bool {
        let is_new = |(index, action): &(usize, &&Action)| !actions[..*index].contains(action);
        let mut actions: Vec<&Action> = actions.iter().enumerate().filter(is_new).map(|(_, action)| *action).collect();
        if self.judgment(instance.judgment).origin != Origin::Entry && !self.generator.random.one_in(4) {
            self.ask_first(instance.judgment, &mut actions);
        }
        let premises = actions.iter().filter(|action| self.is_premise(instance.judgment, action)).count();
        let mut sizes = self.sizes_of_premises(premises, size, instance.plan).into_iter();
        for action in &actions {
            let is_premise = self.is_premise(instance.judgment, action);
            let size =
                if is_premise { sizes.next().unwrap_or(0) } else { SIDE_GOAL_SIZE.min(size + SIDE_GOAL_SIZE / 2) - 1 };
            if !self.meet_one(instance, action, size) {
                return false;
            }
        }
        // The premises have by now told more of what is compared and tested.
        actions.iter().all(|action| match action {
            Action::Run(place) => self.compare(instance, *place),
            Action::Test(place, variants) => variants.len() == 1 || self.choose_variant(instance, *place, variants),
            Action::Deny(_) => true,
        })
    }

    fn is_premise(&self, judgment: usize, action: &Action) -> bool {
        let Action::Run(place) = action else { return false };
        self.judgment(judgment).places.callee(*place).is_some_and(|callee| self.judgment(callee).is_recorded)
    }

    fn meet_one(&mut self, instance: &mut Instance, action: &Action, size: isize) -> bool {
        let (Action::Run(place) | Action::Test(place, _)) = action else { return true };
        let ty = self.linked.type_of(instance.judgment, *place);
        match (action, ty) {
            // A few variants, such as those of values, are a shape. Many are what is left when those are taken away.
            (Action::Test(_, variants), Type::Sort(sort))
                if variants.len() == 1 || 2 * variants.len() <= sort.constructors.len() =>
            {
                self.choose_variant(instance, *place, variants) && self.choose_binders(instance, *place)
            }
            (Action::Run(_), _) => self.run(instance, *place, size),
            _ => true,
        }
    }

    fn run(&mut self, instance: &mut Instance, place: Place, size: isize) -> bool {
        let Some(op) = self.op(instance.judgment, place) else { return true };
        let (value, operands) = (self.term(instance, place), self.operands(instance, op));
        let first_type = op.operands.first().map(|first| self.linked.type_of(instance.judgment, *first));
        match (&op.kind, &operands[..], first_type) {
            (Kind::Call(callee), ..) => {
                let inputs = operands[..self.judgment(*callee).inputs].to_vec();
                self.solve_premise(instance, place, &Goal { judgment: *callee, inputs, result: value }, size)
            }
            (Kind::Make(_), ..) => self.choose_binders(instance, place),
            (Kind::If(then, otherwise), [condition, ..], _) => {
                self.branch(instance, condition, [otherwise, then], &value, size)
            }
            // What follows must tell a key from the others.
            (Kind::Method(Method::With), [_, key, _], _) => self.settle(key).is_some(),
            (Kind::Lookup, [map, key], Some(ty @ (Type::Map(..) | Type::Total(..)))) => {
                self.entry((map, ty), key, &value)
            }
            (Kind::ChooseElement, [list], Some(ty)) => match self.op(instance.judgment, op.operands[0]) {
                Some(Op { kind: Kind::Elements, operands, .. }) => self.entry_of(instance, operands[0], &value),
                _ => self.member((list, ty), &value),
            },
            (Kind::Method(Method::Contains), [list, element], Some(ty @ Type::List(_))) if self.is_true(&value) => {
                self.member((list, ty), element)
            }
            (Kind::Method(Method::Concat), [front, back], Some(ty)) => self.joined((front, ty), back, &value),
            (Kind::ChooseSplit | Kind::Method(Method::SplitBeforeLast), [list, ..], Some(ty)) => {
                match self.variables.head(&value) {
                    Open::Compound(Shape::Tuple, halves) => self.joined((&halves[0], ty), &halves[1], list),
                    _ => true,
                }
            }
            (Kind::Equal | Kind::Less | Kind::Not, ..) => self.compare(instance, place),
            _ => self.operate(instance, place, op, size),
        }
    }

    fn is_true(&self, term: &Open) -> bool {
        self.variables.value(term) == Some(Value::new(true))
    }

    /// Makes a pair an entry of the map at a place. Nothing is asked of the elements of a set.
    fn entry_of(&mut self, instance: &mut Instance, map: Place, pair: &Open) -> bool {
        let (ty, map) = (self.linked.type_of(instance.judgment, map), self.term(instance, map));
        match (ty, self.variables.head(pair)) {
            (Type::Map(..), Open::Compound(Shape::Tuple, parts)) => self.entry((&map, ty), &parts[0], &parts[1]),
            _ => true,
        }
    }

    /// Takes either branch of a conditional. They are given in the order false, true.
    fn branch(
        &mut self,
        instance: &Instance,
        condition: &Open,
        branches: [&Block; 2],
        value: &Open,
        size: isize,
    ) -> bool {
        self.any_of(2, |solver, taken| {
            let (mut instance, actions) = (instance.clone(), Vec::from_iter(&branches[taken].actions));
            solver.variables.unify(condition, &truth(taken == 1))
                && solver.give_shapes(&mut instance, &actions)
                && solver.unify_place(&mut instance, branches[taken].result, value)
                && solver.meet(&mut instance, &actions, size)
        })
    }

    /// Whether a comparison can have its value. One of things that are still open is taken to.
    fn compare(&mut self, instance: &mut Instance, place: Place) -> bool {
        let Some(op) =
            self.op(instance.judgment, place).filter(|op| matches!(op.kind, Kind::Equal | Kind::Less | Kind::Not))
        else {
            return true;
        };
        let (result, operands) = (self.term(instance, place), self.operands(instance, op));
        let values: Option<Vec<Value>> = operands.iter().map(|operand| self.variables.value(operand)).collect();
        let holds = match (&op.kind, values.as_deref()) {
            (Kind::Equal, Some([left, right])) => left == right,
            (Kind::Equal, _) => return !self.is_true(&result) || self.variables.unify(&operands[0], &operands[1]),
            (Kind::Less, Some([left, right])) => sos_core::__private::order(left, right).is_lt(),
            (Kind::Not, Some([operand])) => *operand == Value::new(false),
            _ => return true,
        };
        self.variables.unify(&result, &truth(holds))
    }

    fn choose_variant(&mut self, instance: &mut Instance, place: Place, variants: &Variants) -> bool {
        let (Type::Sort(sort), term) = (self.linked.type_of(instance.judgment, place), self.term(instance, place))
        else {
            return true;
        };
        if let Open::Compound(Shape::Node(constructor), _) = self.variables.head(&term).unfolded() {
            return variants.contains(&constructor.index);
        }
        let constructors = variants.iter().map(|variant| sort.constructors[*variant]);
        let allowed: Vec<_> =
            constructors.filter(|it| self.generator.grammar.allows(it) && !matches!(it.form, Form::Unknown)).collect();
        let Some(&constructor) = self.generator.random.pick(&allowed) else { return false };
        let fields: Vec<Open> = constructor.fields.iter().map(|field| self.variables.fresh(field.ty)).collect();
        self.variables.unify(&term, &Open::compound(Shape::Node(constructor), fields))
    }

    /// Gives the names that a node binds their values now, since what follows must tell them from others.
    fn choose_binders(&mut self, instance: &mut Instance, place: Place) -> bool {
        let term = self.term(instance, place);
        let Open::Compound(Shape::Node(constructor), fields) = self.variables.head(&term) else { return true };
        let mut fields = constructor.fields.iter().zip(&*fields);
        fields.all(|(field, term)| {
            !matches!((field.role, field.ty), (Role::Binds(_) | Role::Declares, Type::Name(_)))
                || self.settle(term).inspect(|_| self.has_bound_a_name = true).is_some()
        })
    }
}

fn variant_of(ty: Type, variant: usize, parts: Vec<Open>) -> Open {
    let shape = match (ty, variant) {
        (Type::Bool, _) => return truth(variant == 1),
        (Type::Sort(sort), _) => Shape::Node(sort.constructors[variant]),
        (Type::Option(_), 0) => Shape::None,
        (Type::Option(_), _) => Shape::Some,
        (Type::List(_), 0) => Shape::Nil,
        (Type::List(_), _) => Shape::Cons,
        _ => Shape::Tuple,
    };
    Open::compound(shape, parts)
}
