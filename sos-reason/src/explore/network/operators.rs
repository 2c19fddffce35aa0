//! The static operators of a step relation, read off its rules, and what each makes of its operands' labels.
//!
//! An operator is static if every rule for it steps some of its operands, looks only at their labels, and gives the same
//! operator again. Parallel composition, restriction and relabelling are; prefix and choice are not.

use sos_core::description::Type;
use sos_core::{AnyName, Data, Int, Machine, NoResult, Semantics, Value, View};
use sos_load::__private::Linked;
use sos_load::__private::typed::steps::{Action, Kind, Place, Rule, Source};
use sos_load::__private::typed::{Judgment, Method, Origin, Tree, Ty};

/// The judgment that a semantics steps by.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    linked: &'static Linked,
    index: usize,
    judgment: &'static Judgment,
}

/// What the rules of an operator do next.
pub(super) enum Move {
    /// A step of the whole with this label, made of the steps that have been asked for.
    Conclude(Option<Value>),
    Ask(Premise),
}

/// The rules that go on from each step of an operand.
#[derive(Clone)]
pub(super) struct Premise {
    pub field: usize,
    call: Place,
    then: &'static Tree,
    /// Those of the premises before it, by their places.
    labels: Vec<(Place, Option<Value>)>,
}

/// A limit was reached, so the rules must be run after all.
pub(super) struct Undecided;

impl Relation {
    /// It must take a configuration and nothing else, and equal configurations must be written alike.
    pub fn of(semantics: &'static Semantics) -> Option<Relation> {
        let linked = Linked::of(semantics.language)?;
        let entry = &linked.form.judgments[linked.index_of(semantics.step?)?];
        let mut operations = entry.places.iter().filter(|place| entry.places.op(*place).is_some());
        let call =
            operations.next().filter(|call| entry.places.operands(*call) == [0] && entry.rules[0].result == *call)?;
        let (index, sorts) = (entry.places.callee(call)?, semantics.language.sorts);
        let judgment = &linked.form.judgments[index];
        let fields = || sorts.iter().flat_map(|sort| sort.constructors).flat_map(|constructor| constructor.fields);
        let is_plain = sorts.iter().all(|sort| sort.bound_kinds == 0) && !fields().any(|field| has_defaults(field.ty));
        let is_alone = entry.rules[0]
            .steps
            .iter()
            .all(|step| matches!(step.action, Action::Run(it) | Action::Test(it, _) if it == call));
        (is_plain && is_alone && !judgment.is_tabled && !judgment.is_function).then_some(Relation {
            linked,
            index,
            judgment,
        })
    }

    /// The fields that the rules of a constructor step, if it is a static operator.
    pub fn operands(self, variant: usize) -> Option<Vec<usize>> {
        let may_apply = |rule: &&Rule| {
            rule.steps
                .iter()
                .all(|step| !matches!(&step.action, Action::Test(0, variants) if !variants.contains(&variant)))
        };
        let rules: Vec<&Rule> = self.judgment.rules.iter().filter(may_apply).collect();
        let mut operands: Vec<usize> = rules.iter().flat_map(|rule| self.premises(rule)).map(|it| it.0).collect();
        operands.sort_unstable();
        operands.dedup();
        let is_static = rules.iter().all(|rule| self.keeps_operator(rule, variant, &operands) == Some(true));
        (is_static && !operands.is_empty()).then_some(operands)
    }

    /// The field that a call steps.
    fn stepped(self, call: Place) -> Option<usize> {
        let places = &self.judgment.places;
        places.op(call).filter(|op| op.kind == Kind::Call(self.index) && op.occurrence == 0)?;
        if let Source::Part { of: 0, field, .. } = *places.source(places.operands(call)[0]) {
            Some(field)
        } else {
            None
        }
    }

    fn premises(self, rule: &Rule) -> impl Iterator<Item = (usize, Place)> {
        let premise = move |action: &Action| {
            if let Action::Run(call) = *action { Some((self.stepped(call)?, call)) } else { None }
        };
        rule.steps.iter().filter_map(move |step| premise(&step.action))
    }

    fn made(self, place: Place) -> Option<(usize, &'static [Place])> {
        let op = self.judgment.places.op(place)?;
        if let Kind::Make(variant) = op.kind { Some((variant, &op.operands)) } else { None }
    }

    /// The label and the target of a rule.
    fn conclusion(self, rule: &Rule) -> Option<(Option<Place>, Place)> {
        match self.made(rule.result) {
            _ if !self.judgment.has_label => Some((None, rule.result)),
            Some((_, &[label, target])) => Some((Some(label), target)),
            _ => None,
        }
    }

    fn keeps_operator(self, rule: &Rule, variant: usize, operands: &[usize]) -> Option<bool> {
        let (places, (label, target)) = (&self.judgment.places, self.conclusion(rule)?);
        let is_put_back = |(field, given): (usize, &Place)| match self.premises(rule).find(|premise| premise.0 == field)
        {
            Some((_, call)) if self.judgment.has_label => places.part(call, 0, 1) == Some(*given),
            Some((_, call)) => call == *given,
            None => places.part(0, variant, field) == Some(*given),
        };
        let is_allowed = |action: &Action| match *action {
            Action::Test(0, _) => true,
            Action::Test(place, _) if self.stepped(place).is_some() => self.judgment.has_label,
            Action::Run(place) if self.stepped(place).is_some() || [rule.result, target].contains(&place) => true,
            Action::Run(place) | Action::Deny(place) | Action::Test(place, _) => self.is_on_labels(place, operands, 0),
        };
        let (made, fields) = self.made(target)?;
        Some(
            made == variant
                && fields.iter().enumerate().all(is_put_back)
                && label.is_none_or(|label| self.is_on_labels(label, operands, 0))
                && rule.steps.iter().all(|step| is_allowed(&step.action)),
        )
    }

    /// Whether [`Operator::value`] computes a place, from labels and from fields that are no operands.
    fn is_on_labels(self, place: Place, operands: &[usize], depth: usize) -> bool {
        const DEEPEST: usize = 6;
        let places = &self.judgment.places;
        let is_known = |kind: &Kind| match kind {
            Kind::Call(callee) => {
                let callee = &self.linked.form.judgments[*callee];
                callee.plan.is_deterministic
                    && callee.origin != Origin::Helper
                    && callee.parameters.len() == callee.inputs
            }
            Kind::Make(_) => matches!(places.ty(place), Ty::Sort(_) | Ty::Bool | Ty::Option(_)),
            Kind::Text(_) => matches!(places.ty(place), Ty::Name(_)),
            Kind::Method(Method::Contains) => matches!(places.ty(places.operands(place)[0]), Ty::Set(_) | Ty::List(_)),
            kind => matches!(kind, Kind::Equal | Kind::Not | Kind::Int(_)),
        };
        match places.source(place) {
            _ if depth > DEEPEST => false,
            Source::Part { of: 0, field, .. } => !operands.contains(field),
            Source::Part { of, field, .. } if self.stepped(*of).is_some() => self.judgment.has_label && *field == 0,
            Source::Part { of, .. } => {
                !matches!(places.ty(*of), Ty::List(_)) && self.is_on_labels(*of, operands, depth + 1)
            }
            Source::Op(op) => {
                is_known(&op.kind) && op.operands.iter().all(|it| self.is_on_labels(*it, operands, depth + 1))
            }
            _ => false,
        }
    }
}

/// Whether two equal values of a type can list different keys.
fn has_defaults(ty: Type) -> bool {
    match ty {
        Type::Total(..) | Type::Rust(_) => true,
        Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => has_defaults(*part),
        Type::Map(key, value) => has_defaults(*key) || has_defaults(*value),
        Type::Tuple(parts) => parts.iter().copied().any(has_defaults),
        _ => false,
    }
}

/// One occurrence of a static operator, with a machine to call functions on.
pub(super) struct Operator<'a> {
    pub relation: Relation,
    pub variant: usize,
    pub fields: &'a [Value],
    pub operands: &'a [usize],
    pub machine: &'a mut Machine,
}

type Labels = [(Place, Option<Value>)];

impl Operator<'_> {
    /// What the rules do first. Moves are in the order in which the rules are run, and so are the steps that they give.
    pub fn first_moves(&mut self) -> Result<Vec<Move>, Undecided> {
        self.moves(&self.relation.judgment.plan.tree, &[])
    }

    /// What they do with a step that has this label.
    pub fn moves_after(&mut self, premise: &Premise, label: Option<Value>) -> Result<Vec<Move>, Undecided> {
        self.moves(premise.then, &[&premise.labels[..], &[(premise.call, label)]].concat())
    }

    fn moves(&mut self, tree: &'static Tree, labels: &Labels) -> Result<Vec<Move>, Undecided> {
        let (relation, mut moves, mut pending) = (self.relation, Vec::new(), vec![tree]);
        while let Some(tree) = pending.pop() {
            match tree {
                Tree::Yield(rule) => {
                    let (label, _) = relation.conclusion(&relation.judgment.rules[*rule]).ok_or(Undecided)?;
                    moves.push(Move::Conclude(label.map(|it| self.value(it, labels)?.ok_or(Undecided)).transpose()?));
                }
                Tree::Run { place, then, otherwise, .. } => match relation.stepped(*place) {
                    Some(field) => {
                        moves.push(Move::Ask(Premise { field, call: *place, then, labels: labels.to_vec() }))
                    }
                    // What builds the target always has a value.
                    None if !relation.is_on_labels(*place, self.operands, 0) => pending.push(then),
                    None => pending.push(if self.value(*place, labels)?.is_some() { then } else { otherwise }),
                },
                Tree::Switch(place, arms) => {
                    let variant = match place {
                        0 => self.variant,
                        _ if relation.stepped(*place).is_some() => 0,
                        _ => variant_of(&self.value(*place, labels)?.ok_or(Undecided)?),
                    };
                    pending.extend(arms.iter().filter(|arm| arm.0.contains(&variant)).map(|arm| &arm.1));
                }
                Tree::Fail(_) | Tree::Each(_) | Tree::Remember(..) => pending.extend(tree.children().into_iter().rev()),
                _ => return Err(Undecided),
            }
        }
        Ok(moves)
    }

    fn value(&mut self, place: Place, labels: &Labels) -> Result<Option<Value>, Undecided> {
        let Relation { linked, index, judgment } = self.relation;
        let op = match judgment.places.source(place) {
            Source::Part { of: 0, field, .. } => return Ok(self.fields.get(*field).cloned()),
            Source::Part { of, field, .. } => {
                return Ok(match labels.iter().find(|label| label.0 == *of) {
                    Some((_, label)) => label.clone(),
                    None => {
                        self.value(*of, labels)?.and_then(|it| Some(it.view().into_parts().get(*field)?.to_value()))
                    }
                });
            }
            Source::Op(op) => op,
            _ => return Err(Undecided),
        };
        let operands = op.operands.iter().map(|operand| self.value(*operand, labels)?.ok_or(Undecided));
        let operands: Vec<Value> = operands.collect::<Result<_, _>>()?;
        Ok(Some(match (&op.kind, linked.type_of(index, place), &operands[..]) {
            (Kind::Call(callee), ..) => match self.machine.apply(linked.judgment(*callee), &operands) {
                Ok(result) => result,
                Err(NoResult::Stuck) => return Ok(None),
                Err(_) => return Err(Undecided),
            },
            (Kind::Make(variant), Type::Sort(sort), _) => Value::node(sort.constructors[*variant], operands),
            (Kind::Make(variant), Type::Bool, _) => Value::new(*variant == 1),
            (Kind::Make(_), ..) => Value::new(operands.first().cloned()),
            (Kind::Text(text), Type::Name(kind), _) => Value::new(AnyName::new(kind, text)),
            (Kind::Int(digits), ..) => Value::new(digits.parse::<Int>().map_err(|_| Undecided)?),
            (Kind::Equal, _, [left, right]) => Value::new(left == right),
            (Kind::Not, _, [truth]) => Value::new(variant_of(truth) == 0),
            (Kind::Method(Method::Contains), _, [all, one]) => {
                Value::new(all.view().into_parts().iter().any(|element| element.to_value() == *one))
            }
            _ => return Err(Undecided),
        }))
    }
}

fn variant_of(value: &dyn Data) -> usize {
    match value.view() {
        View::Node(constructor, _) => constructor.index,
        View::Bool(truth) => usize::from(truth),
        View::Option(part) => usize::from(part.is_some()),
        View::List(elements) => usize::from(!elements.is_empty()),
        _ => 0,
    }
}
