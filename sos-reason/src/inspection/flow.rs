//! Where rules send the phrases that they are given, and what they do to them on the way.
//!
//! All phrases that stand in one field of one constructor are followed together, whichever term they are in.

use super::looks::holds_directly;
use super::readers::{Reader, class, sort_of};
use super::walk::parts;
use crate::generate::types_within;
use sos_core::description::{Class, Constructor, Expr, Form, Judgment, Laws, Premise, Rule, Type};

/// Somewhere that phrases can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Field(&'static Constructor, usize),
    /// A position of a judgment.
    Position(&'static Judgment, usize),
    /// Wherever a substitution may put them.
    Anywhere,
}

/// What a value may be: the phrases from a slot, at this type.
#[derive(Clone, Copy)]
struct Origin {
    slot: Slot,
    ty: Type,
    /// Whether the value is a term built around them.
    is_wrapped: bool,
    /// Whether they were taken from a visible part of a premise's result. Whoever put them there has shown them already.
    is_result: bool,
}

/// What a rule does with the phrases of a slot.
#[derive(Clone, Copy)]
pub(super) enum Use {
    Sends(Slot),
    Matches(&'static Expr),
    /// Compares them, shows them, asks for their free names, or gives them to Rust.
    SeesWhole,
}

pub(super) struct Event {
    pub slot: Slot,
    pub ty: Type,
    pub rule: &'static Rule,
    pub what: Use,
}

/// The methods that only rearrange a collection.
const REARRANGING: [&str; 10] =
    ["concat", "reversed", "zip", "indexed", "flatten", "to_list", "values", "union", "to_map", "instantiate"];
/// The methods whose arguments are compared with a collection's keys or elements.
const BY_KEY: [&str; 5] = ["contains", "with", "without", "restrict", "difference"];

/// Goes through one rule.
pub(super) struct Follower<'a> {
    laws: &'static Laws,
    readers: &'a [Reader],
    rule: &'static Rule,
    variables: Vec<(&'static str, Vec<Origin>)>,
    events: &'a mut Vec<Event>,
}

fn origins(slot: Slot, ty: Type) -> Vec<Origin> {
    narrowed(vec![Origin { slot, ty, is_wrapped: false, is_result: false }], Some)
}

/// The origins of a part of a value. Those that can hold no phrase are forgotten.
fn narrowed(origins: Vec<Origin>, part: impl Fn(Type) -> Option<Type>) -> Vec<Origin> {
    let narrow = |origin: Origin| Origin { ty: part(origin.ty).unwrap_or(origin.ty), ..origin };
    let holds_phrases = |origin: &Origin| types_within(origin.ty).iter().any(|ty| matches!(ty, Type::Sort(_)));
    origins.into_iter().map(narrow).filter(holds_phrases).collect()
}

fn element(ty: Type) -> Option<Type> {
    if let Type::List(element) | Type::Set(element) | Type::Bag(element) | Type::Option(element) = ty {
        Some(*element)
    } else {
        None
    }
}

fn component(ty: Type, index: usize) -> Option<Type> {
    match ty {
        Type::Tuple(parts) => parts.get(index).copied(),
        Type::Map(key, value) | Type::Total(key, value) => [*key, *value].get(index).copied(),
        _ => None,
    }
}

fn position_type(judgment: &Judgment, position: usize) -> Option<Type> {
    let inputs = judgment.inputs.iter().map(|input| input.ty);
    inputs.chain(judgment.label).chain(judgment.outputs.iter().copied()).nth(position)
}

fn at(judgment: &'static Judgment, position: usize) -> Vec<Origin> {
    position_type(judgment, position).map_or_else(Vec::new, |ty| origins(Slot::Position(judgment, position), ty))
}

impl<'a> Follower<'a> {
    /// Adds the events of a rule. With `shows_outputs`, whoever runs the program sees what it concludes.
    pub fn follow(
        laws: &'static Laws,
        readers: &'a [Reader],
        rule: &'static Rule,
        shows_outputs: bool,
        events: &'a mut Vec<Event>,
    ) {
        let mut follower = Follower { laws, readers, rule, variables: Vec::new(), events };
        let judgment = rule.judgment;
        let (inputs, results) = rule.conclusion.split_at(judgment.inputs.len());
        for (position, pattern) in inputs.iter().enumerate() {
            follower.bind(pattern, at(judgment, position));
        }
        follower.premises(rule.premises);
        for (position, result) in (inputs.len()..).zip(results) {
            let value = follower.value(result);
            let is_label = judgment.label.is_some() && position == inputs.len();
            if shows_outputs || is_label {
                let is_part = |origin: &Origin| matches!(origin.slot, Slot::Field(..)) && !origin.is_result;
                follower.note(&value.iter().copied().filter(is_part).collect::<Vec<_>>(), Use::SeesWhole);
            }
            follower.note(&value, Use::Sends(Slot::Position(judgment, position)));
        }
    }

    fn note(&mut self, origins: &[Origin], what: Use) {
        let concerned = origins.iter().filter(|origin| !origin.is_wrapped || matches!(what, Use::SeesWhole));
        self.events.extend(concerned.map(|origin| Event { slot: origin.slot, ty: origin.ty, rule: self.rule, what }));
    }

    fn sees(&mut self, expr: &'static Expr) {
        let value = self.value(expr);
        self.note(&value, Use::SeesWhole);
    }

    fn variable(&self, name: &str) -> Option<Vec<Origin>> {
        self.variables.iter().rfind(|variable| variable.0 == name).map(|variable| variable.1.clone())
    }

    fn premises(&mut self, premises: &'static [Premise]) {
        for premise in premises {
            let bound = self.variables.len();
            match premise {
                Premise::Holds(callee, positions) | Premise::Reaches(callee, positions) => {
                    let (inputs, results) = positions.split_at(callee.inputs.len().min(positions.len()));
                    self.send(callee, inputs);
                    (inputs.len()..)
                        .zip(results)
                        .for_each(|(position, result)| self.bind(result, at(callee, position)));
                }
                Premise::Not(denied) => {
                    self.premises(denied);
                    self.variables.truncate(bound);
                }
                Premise::If(condition) => drop(self.value(condition)),
                Premise::Let(pattern, value) => {
                    let value = self.value(value);
                    self.bind(pattern, value);
                }
                Premise::Member(pattern, collection) => self.bind_elements(pattern, collection),
                Premise::Each(pattern, lists, inner) => {
                    match (pattern, lists) {
                        (Expr::Tuple(patterns), Expr::Tuple(lists)) => {
                            patterns.iter().zip(*lists).for_each(|(pattern, list)| self.bind_elements(pattern, list));
                        }
                        _ => self.bind_elements(pattern, lists),
                    }
                    self.premises(inner);
                }
                _ => {}
            }
        }
    }

    fn send(&mut self, callee: &'static Judgment, inputs: &'static [Expr]) {
        for (position, input) in inputs.iter().enumerate() {
            let value = self.value(input);
            self.note(&value, Use::Sends(Slot::Position(callee, position)));
        }
    }

    fn bind_elements(&mut self, pattern: &'static Expr, collection: &'static Expr) {
        // A list that `for` collects is not known yet, and its pattern is bound by the premises.
        if !matches!(collection, Expr::Var(name) if self.variable(name).is_none()) {
            let elements = narrowed(self.value(collection), element);
            self.bind(pattern, elements);
        }
    }

    fn bind(&mut self, pattern: &'static Expr, found: Vec<Origin>) {
        if sort_of(pattern).is_some() {
            self.note(&found, Use::Matches(pattern));
        }
        match pattern {
            Expr::Wildcard => {}
            Expr::Var(name) if self.variable(name).is_none() => self.variables.push((name, found)),
            Expr::Node(constructor, fields) => {
                let is_output = |origin: &Origin| matches!(origin.slot, Slot::Position(judgment, at) if at >= judgment.inputs.len());
                let is_result =
                    !self.laws.hides(constructor) && found.iter().any(|origin| origin.is_result || is_output(origin));
                for (index, field) in fields.iter().enumerate() {
                    let inside =
                        self.field(constructor, index).into_iter().map(|origin| Origin { is_result, ..origin });
                    self.bind(field, inside.collect());
                }
            }
            Expr::Within(inner, _) => self.bind(inner, [found, self.unmatched_fields(pattern)].concat()),
            Expr::Binary(name, "@", inner) => {
                self.bind(name, [found.clone(), self.unmatched_fields(inner)].concat());
                self.bind(inner, found);
            }
            Expr::Outside(inner, _) | Expr::Splice(inner) => self.bind(inner, found),
            Expr::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    self.bind(part, narrowed(found.clone(), |ty| component(ty, index)));
                }
            }
            Expr::List(_) | Expr::Option(_) => {
                for part in parts(pattern) {
                    let is_splice = matches!(part, Expr::Splice(_));
                    self.bind(part, if is_splice { found.clone() } else { narrowed(found.clone(), element) });
                }
            }
            // The redex is where evaluation has come to, whatever was written there.
            Expr::Plug(_, redex) => self.bind(redex, Vec::new()),
            computed => {
                self.note(&found, Use::SeesWhole);
                self.sees(computed);
            }
        }
    }

    /// The phrases in a field. A reader of forms answers for the operands that it takes out itself.
    fn field(&self, constructor: &'static Constructor, index: usize) -> Vec<Origin> {
        let ty = constructor.fields[index].ty;
        let reads_forms = |reader: &Reader| {
            reader.judgment == self.rule.judgment && reader.sort == constructor.sort && !reader.gives_meaning
        };
        if holds_directly(ty, constructor.sort) && self.readers.iter().any(reads_forms) {
            return Vec::new();
        }
        origins(Slot::Field(constructor, index), ty)
    }

    /// The fields that a phrase which matches this pattern may have as they were written, as `Quote(_)` does.
    fn unmatched_fields(&self, pattern: &'static Expr) -> Vec<Origin> {
        let of_node = |pattern: &'static Expr| match pattern {
            Expr::Node(constructor, fields) => {
                let open = (0..fields.len()).filter(|index| matches!(fields[*index], Expr::Wildcard));
                self.wrapped(constructor, open.flat_map(|index| self.field(constructor, index)).collect())
            }
            _ => Vec::new(),
        };
        match class(pattern) {
            Some(Class::Subset(subset)) => subset.alternatives.iter().flat_map(of_node).collect(),
            Some(Class::Constructor(constructor)) => self.wrapped(
                constructor,
                (0..constructor.fields.len()).flat_map(|index| self.field(constructor, index)).collect(),
            ),
            _ => of_node(pattern),
        }
    }

    /// What a term built around these phrases shows of them. A function shows nothing.
    fn wrapped(&self, constructor: &'static Constructor, inside: Vec<Origin>) -> Vec<Origin> {
        if self.laws.hides(constructor) {
            return Vec::new();
        }
        inside.into_iter().map(|origin| Origin { is_wrapped: true, ..origin }).collect()
    }

    fn values(&mut self, exprs: impl IntoIterator<Item = &'static Expr>) -> Vec<Origin> {
        exprs.into_iter().flat_map(|expr| self.value(expr)).collect()
    }

    fn value(&mut self, expr: &'static Expr) -> Vec<Origin> {
        match expr {
            Expr::Var(name) => return self.variable(name).unwrap_or_default(),
            Expr::Node(constructor, fields) => return self.build(constructor, fields),
            Expr::Apply(function, arguments) => {
                self.send(function, arguments);
                return at(function, arguments.len());
            }
            Expr::Substitute(phrase, pairs) => {
                let replacements = self.values(pairs.iter().map(|pair| &pair.0));
                self.note(&replacements, Use::Sends(Slot::Anywhere));
                return self.value(phrase);
            }
            Expr::Lookup(collection, key) => {
                self.sees(key);
                return narrowed(self.value(collection), |ty| component(ty, 1).or(element(ty)));
            }
            Expr::Update(_, entries) | Expr::Map(entries) => entries.iter().for_each(|(key, _)| self.sees(key)),
            Expr::Comprehension([result, pattern, collection], condition) => {
                let bound = self.variables.len();
                self.bind_elements(pattern, collection);
                let value = self.values(condition.iter().copied().chain([result]));
                self.variables.truncate(bound);
                return value;
            }
            Expr::Method(receiver, "keys", _) => return narrowed(self.value(receiver), |ty| component(ty, 0)),
            Expr::Method(_, "len" | "is_empty", _) => {
                self.values(parts(expr));
                return Vec::new();
            }
            Expr::Method(_, name, _) if REARRANGING.contains(name) => {}
            Expr::Method(receiver, name, keys) if BY_KEY.contains(name) => {
                keys.iter().for_each(|key| self.sees(key));
                let collection = self.value(receiver);
                return if *name == "contains" { Vec::new() } else { collection };
            }
            Expr::Binary(..) | Expr::Method(..) | Expr::Call(..) | Expr::Rust(_) => {
                self.compute(expr);
                return Vec::new();
            }
            Expr::Set(elements) => elements.iter().for_each(|element| self.sees(element)),
            _ => {}
        }
        self.values(parts(expr))
    }

    fn build(&mut self, constructor: &'static Constructor, fields: &'static [Expr]) -> Vec<Origin> {
        let values: Vec<Vec<Origin>> = fields.iter().map(|field| self.value(field)).collect();
        // A derived form that expands into itself is not followed further.
        if let Form::Derived(meaning) = constructor.form
            && self.variable(constructor.name).is_none()
        {
            let bound = self.variables.len();
            self.variables.push((constructor.name, Vec::new()));
            self.variables.extend(constructor.fields.iter().map(|field| field.name).zip(values));
            let value = self.value(meaning);
            self.variables.truncate(bound);
            return value;
        }
        for (index, value) in values.iter().enumerate() {
            self.note(value, Use::Sends(Slot::Field(constructor, index)));
        }
        self.wrapped(constructor, values.concat())
    }

    /// An operation that gives no phrase back.
    fn compute(&mut self, expr: &'static Expr) {
        match expr {
            Expr::Binary(phrase, "==" | "!=", constant @ Expr::Node(..)) if is_flat(constant) => {
                let value = self.value(phrase);
                self.note(&value, Use::Matches(constant));
            }
            Expr::Binary(element, "in", collection) => {
                self.sees(element);
                self.value(collection);
            }
            Expr::Rust(code) => {
                for word in code.split(|c: char| !c.is_alphanumeric() && c != '_') {
                    self.note(&self.variable(word).unwrap_or_default(), Use::SeesWhole);
                }
            }
            _ => parts(expr).into_iter().for_each(|operand| self.sees(operand)),
        }
    }
}

/// Whether it is a constructor with literals for its fields.
fn is_flat(expr: &'static Expr) -> bool {
    parts(expr).iter().all(|part| matches!(part, Expr::Int(_) | Expr::Bool(_) | Expr::Text(_)))
}
