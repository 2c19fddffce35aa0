//! Running rules backwards: a random derivation is grown from its conclusion, and unification fills in the terms.
//!
//! This is a guess, not a proof. Negative premises, Rust code and substitution are passed over, so every caller
//! confirms what it gets by running the judgment forwards.

mod expressions;
mod terms;

use super::sketch::Sketch;
use super::{Generator, WANTED};
use expressions::{Demand, element_type};
use sos_core::description::{Class, Constructor, Expr, Field, Judgment, Origin, Premise, Rule, Type};
use sos_core::{Value, View};
use terms::{Open, Shape, Variables};

/// How many rules deep a derivation may go on after its size is used up.
const OVERSHOOT: isize = 6;
/// The size of the derivation of a function's value.
const SIDE_GOAL_SIZE: isize = 4;
/// The work allowed for each unit of size before an attempt is given up.
const EFFORT: usize = 400;
/// How many phrases are generated in search of one outside a class.
const TRIES_OUTSIDE: usize = 8;

/// The metavariables of one use of a rule.
#[derive(Default)]
struct Metavariables {
    names: Vec<(&'static str, Open)>,
    demands: Vec<Demand>,
}

impl Metavariables {
    fn get(&self, name: &str) -> Option<Open> {
        self.names.iter().find(|entry| entry.0 == name).map(|entry| entry.1.clone())
    }
}

struct Solver<'a> {
    generator: &'a mut Generator,
    variables: Variables,
    /// Whether the first judgment is to have small outputs, where they are open.
    wants_small_outputs: bool,
}

pub(crate) fn position_types(judgment: &Judgment) -> impl Iterator<Item = Type> + use<> {
    judgment.inputs.iter().map(|input| input.ty).chain(judgment.label).chain(judgment.outputs.iter().copied())
}

impl Generator {
    /// Values for all positions of the judgment that probably satisfy it, and agree with those given.
    pub(super) fn guess_statement(
        &mut self,
        judgment: &'static Judgment,
        given: &[Option<Value>],
        size: usize,
    ) -> Option<Vec<Value>> {
        let mut solver = Solver::new(self, size);
        let position = |(index, ty)| match given.get(index) {
            Some(Some(value)) => Open::Known(Value::clone(value)),
            _ => solver.variables.fresh(Some(ty)),
        };
        let goal: Vec<Open> = position_types(judgment).enumerate().map(position).collect();
        solver.fit_to_wanted_rule(&goal);
        solver.solve(judgment, &goal, size as isize).then_some(())?;
        goal.iter().zip(position_types(judgment)).map(|(term, ty)| solver.settle(term, Some(ty))).collect()
    }

    /// Values that probably satisfy the premises, for those of the metavariables that they say anything about.
    pub(crate) fn guess_inputs(
        &mut self,
        inputs: &[Field],
        premises: &'static [Premise],
        size: usize,
    ) -> Option<Vec<Option<Value>>> {
        self.sample(|generator| {
            let mut solver = Solver::new(generator, size);
            let names: Vec<_> =
                inputs.iter().map(|input| (input.name, solver.variables.fresh(Some(input.ty)))).collect();
            let mut known = Metavariables { names: names.clone(), demands: Vec::new() };
            solver.fit_to_wanted_rule(names.iter().map(|entry| &entry.1));
            solver.premises(premises, &mut known, size as isize + 1).then_some(())?;
            let value = |((_, term), input): (&(&str, Open), &Field)| match solver.variables.head(term) {
                Open::Variable(_) => Some(None),
                _ => solver.settle(term, Some(input.ty)).map(Some),
            };
            names.iter().zip(inputs).map(value).collect()
        })
    }
}

fn judgments_among(premises: &[Premise]) -> usize {
    let count = |premise: &Premise| match premise {
        Premise::Holds(..) => 1,
        Premise::Each(_, _, inner) => judgments_among(inner),
        _ => 0,
    };
    premises.iter().map(count).sum()
}

fn built_by(rule: &Rule) -> impl Iterator<Item = &'static Constructor> {
    let inputs = rule.conclusion.iter().take(rule.judgment.inputs.len());
    inputs.filter_map(|input| if let Expr::Node(constructor, _) = input { Some(*constructor) } else { None })
}

fn recursions(rule: &Rule) -> usize {
    rule.premises
        .iter()
        .filter(|premise| matches!(premise, Premise::Holds(other, _) if *other == rule.judgment))
        .count()
}

impl<'a> Solver<'a> {
    fn new(generator: &'a mut Generator, size: usize) -> Self {
        Solver {
            wants_small_outputs: generator.random.one_in(2),
            generator,
            variables: Variables::new(EFFORT.saturating_mul(size.saturating_add(4))),
        }
    }

    /// Gives one of the open terms the shape that the wanted rule looks for, so that the rule applies at the top.
    fn fit_to_wanted_rule<'t>(&mut self, terms: impl IntoIterator<Item = &'t Open>) {
        let Some(rule) = self.generator.wanted.rule.take() else { return };
        let fitting = terms.into_iter().find_map(|term| {
let builds_it = |pattern: &&Expr| matches!(pattern, Expr::Node(constructor, _) if self.variables.type_of(term) == Some(Type::Sort(constructor.sort)));
let inputs = rule.conclusion.iter().take(rule.judgment.inputs.len());
Some((term, inputs.map(|input| if let Expr::Plug(_, redex) = input { redex } else { input }).find(builds_it)?))
});
        if let Some((term, pattern)) = fitting {
            let mut shape = self.term(pattern, None, &mut Metavariables::default());
            if self.generator.random.one_in(2) {
                shape = self.loosened(&shape);
            }
            self.variables.unify(term, &shape);
        }
    }

    /// The shape with some of its smallest phrases left open. What nearly matches a rule is what gets stuck.
    fn loosened(&mut self, shape: &Open) -> Open {
        let Open::Compound(outer, parts) = shape else { return shape.clone() };
        let part = |part: &Open| match part {
            Open::Compound(Shape::Node(constructor), fields)
                if !fields.is_empty()
                    && self.generator.random.one_in(2)
                    && fields.iter().all(|field| !matches!(field, Open::Compound(..))) =>
            {
                self.variables.fresh(Some(Type::Sort(constructor.sort)))
            }
            _ => self.loosened(part),
        };
        Open::compound(*outer, parts.iter().map(part))
    }

    /// Keeps the first derivation it finds: a later failure does not come back for another.
    fn solve(&mut self, judgment: &'static Judgment, goal: &[Open], size: isize) -> bool {
        if size < -OVERSHOOT {
            return false;
        }
        if judgment.origin == Origin::Rules && std::mem::take(&mut self.wants_small_outputs) {
            self.choose_small_outputs(judgment, goal);
        }
        let weights = judgment.rules.iter().map(|rule| self.weight(rule, goal, size)).collect();
        self.generator.random.order(weights).into_iter().any(|index| {
            let mark = self.variables.mark();
            let is_derived = self.variables.proceed()
                && sos_core::__private::guard(|| self.apply(judgment.rules[index], goal, size))
                && !(judgment.origin == Origin::Equations && self.is_shadowed(&judgment.rules[..index], goal));
            if !is_derived {
                self.variables.undo(mark);
            }
            is_derived
        })
    }

    /// Left open, most types would be those of functions, whose bodies never run.
    fn choose_small_outputs(&mut self, judgment: &Judgment, goal: &[Open]) {
        for (term, ty) in goal.iter().rev().zip(judgment.outputs.iter().rev()) {
            if let Type::Sort(_) = ty
                && let Some(small) = self.generator.fill(Sketch::Hole, *ty, 1)
                && matches!(self.variables.head(term), Open::Variable(_))
            {
                self.variables.unify(term, &Open::Known(small));
            }
        }
    }

    fn weight(&self, rule: &'static Rule, goal: &[Open], size: isize) -> usize {
        let is_given = |(pattern, term): (&Expr, &Open)| match (pattern, self.variables.head(term)) {
            (Expr::Node(built, _), Open::Compound(Shape::Node(given), _)) => *built == given,
            _ => false,
        };
        let Generator { wanted, grammar, style, .. } = &*self.generator;
        // A rule that fits every goal, such as that for a conditional, would crowd out the others.
        let is_specific = !matches!(rule.conclusion.last(), Some(Expr::Var(_)));
        let urge = match recursions(rule) as isize {
            _ if built_by(rule).any(|constructor| grammar.excludes(constructor)) => 0,
            _ if rule.conclusion.iter().zip(goal).take(rule.judgment.inputs.len()).any(is_given) => 256,
            0 if size > 2 => 8,
            _ if built_by(rule).any(|constructor| wanted.constructors.contains(&constructor)) => 64 * WANTED,
            // The shortest way to what is wanted is by a rule that has premises and does not fit everywhere.
            1.. if is_specific && size > 0 && !wanted.constructors.is_empty() => 1024,
            0 if is_specific => 256,
            0 => 768,
            1 if size <= 2 && is_specific => 128,
            1 if size <= 1 => 1,
            premises if premises >= size => 0,
            _ => 16 * size.min(8) as usize,
        };
        urge * if wanted.constructors.is_empty() { style.liking(rule.name) } else { 1 }
    }

    fn apply(&mut self, rule: &'static Rule, goal: &[Open], size: isize) -> bool {
        let mut known = Metavariables::default();
        let conclusion = self.positions(rule.judgment, rule.conclusion, &mut known);
        if !conclusion.iter().zip(goal).all(|(position, wanted)| self.variables.unify(position, wanted)) {
            return false;
        }

        self.generator.wanted.constructors.retain(|wanted| built_by(rule).all(|built| built != *wanted));
        // What the conclusion computes from the premises waits for them.
        let (now, later) =
            known.demands.drain(..).partition(|demand| matches!(demand, Demand::Chosen(_) | Demand::Among(..)));
        known.demands = now;
        let size = size + isize::from(rule.judgment.origin == Origin::Generated);
        self.meet_demands(&mut known, size) && self.premises(rule.premises, &mut known, size) && {
            known.demands = later;
            self.meet_demands(&mut known, size)
        }
    }

    /// Whether one of the earlier equations of a function applies, whatever the open variables become.
    fn is_shadowed(&mut self, earlier: &[&'static Rule], goal: &[Open]) -> bool {
        earlier.iter().filter(|equation| equation.premises.is_empty()).any(|equation| {
            let (mark, mut known) = (self.variables.mark(), Metavariables::default());
            let function = equation.judgment;
            let inputs = self.positions(function, &equation.conclusion[..function.inputs.len()], &mut known);
            let applies = inputs.iter().zip(goal).all(|(input, given)| self.variables.unify(input, given))
                && !self.variables.has_narrowed(mark)
                && known.demands.iter().all(|demand| matches!(demand, Demand::Chosen(_)));
            self.variables.undo(mark);
            applies
        })
    }

    fn premises(&mut self, premises: &'static [Premise], known: &mut Metavariables, size: isize) -> bool {
        let mut weights: Vec<usize> =
            premises.iter().map(|premise| judgments_among(std::slice::from_ref(premise))).collect();
        let spare = (size - 1 - weights.iter().sum::<usize>() as isize).max(0);
        // The first premise often takes none of it, so that a constant gets applied to large arguments.

        if let Some(first) = weights.iter().position(|weight| *weight > 0)
            && weights[first + 1..].iter().any(|weight| *weight > 0)
            && self.generator.random.one_in(3)
        {
            weights[first] = 0;
        }
        let shares = self.generator.random.split(spare as usize, &weights);
        let share = |extra: usize| (size - 1).min(1 + extra as isize);
        premises.iter().zip(shares).all(|(premise, extra)| self.premise(premise, known, share(extra)))
            && premises
                .iter()
                .all(|premise| !matches!(premise, Premise::If(test) if self.truth(test, known) == Some(false)))
    }

    fn premise(&mut self, premise: &'static Premise, known: &mut Metavariables, size: isize) -> bool {
        match premise {
            Premise::Holds(judgment, positions) => {
                let goal = self.positions(judgment, positions, known);
                self.meet_demands(known, size) && self.solve(judgment, &goal, size)
            }
            Premise::Let(left, right) | &Premise::If(Expr::Binary(left, "==", right)) => {
                let right = self.term(right, None, known);
                let left = self.term(left, self.variables.type_of(&right), known);
                self.variables.unify(&left, &right) && self.meet_demands(known, size)
            }
            Premise::Member(element, collection) | &Premise::If(Expr::Binary(element, "in", collection)) => {
                self.member(element, collection, known) && self.meet_demands(known, size)
            }
            Premise::If(condition) => self.truth(condition, known) != Some(false),
            Premise::Each(pattern, lists, premises) => self.each(pattern, lists, premises, known, size),
            _ => true,
        }
    }

    fn member(&mut self, element: &'static Expr, collection: &'static Expr, known: &mut Metavariables) -> bool {
        let collection = self.term(collection, None, known);
        let ty = self.variables.type_of(&collection);
        match (ty, element) {
            (Some(Type::Map(key_type, value_type)), Expr::Tuple([key, value])) => {
                let (key, value) = (self.term(key, Some(*key_type), known), self.term(value, Some(*value_type), known));
                self.entry(&collection, &key, &value)
            }
            (Some(Type::List(_)), _) => {
                let (element, length) =
                    (self.term(element, element_type(ty), known), 1 + self.generator.random.below(2));
                let elements = self.closed_list(&collection, length);
                self.any_of(elements.len(), |solver, index| solver.variables.unify(&element, &elements[index]))
            }
            _ => true,
        }
    }

    fn each(
        &mut self,
        pattern: &'static Expr,
        lists: &'static Expr,
        premises: &'static [Premise],
        known: &mut Metavariables,
        size: isize,
    ) -> bool {
        let (patterns, lists) = match (pattern, lists) {
            (Expr::Tuple(patterns), Expr::Tuple(lists)) => (*patterns, *lists),
            _ => (std::slice::from_ref(pattern), std::slice::from_ref(lists)),
        };
        let lists: Vec<Open> = lists.iter().map(|list| self.term(list, None, known)).collect();
        let lengths = lists.iter().map(|list| self.variables.elements(list));
        let length =
            lengths.filter(|(_, rest)| matches!(rest, Open::Compound(Shape::Nil, _))).map(|(all, _)| all.len()).next();
        let length = length.unwrap_or_else(|| self.generator.length(Type::Int, 0, 0).min(size.max(0) as usize));
        let columns: Vec<Vec<Open>> = lists.iter().map(|list| self.closed_list(list, length)).collect();
        (0..length).all(|row| {
            let mut inner = Metavariables { names: known.names.clone(), demands: Vec::new() };
            let matches = patterns.iter().zip(&columns).all(|(pattern, column)| {
                let Some(element) = column.get(row) else { return true };
                let pattern = self.term(pattern, self.variables.type_of(element), &mut inner);
                self.variables.unify(&pattern, element)
            });
            matches
                && self.meet_demands(&mut inner, size)
                && self.premises(premises, &mut inner, size / length as isize + 1)
        })
    }

    fn any_of(&mut self, count: usize, mut attempt: impl FnMut(&mut Self, usize) -> bool) -> bool {
        self.generator.random.order(vec![1; count]).into_iter().any(|index| {
            let mark = self.variables.mark();
            attempt(self, index) || {
                self.variables.undo(mark);
                false
            }
        })
    }

    fn meet_demands(&mut self, known: &mut Metavariables, size: isize) -> bool {
        std::mem::take(&mut known.demands).into_iter().all(|demand| match demand {
            Demand::Chosen(name) => self.settle(&name, None).is_some() || self.variables.type_of(&name).is_none(),
            Demand::Outside(phrase, class) => self.any_of(TRIES_OUTSIDE, |solver, _| {
                solver.settle(&phrase, None).is_none_or(|phrase| !is_within(&phrase, class))
            }),
            Demand::Entry(map, key, value) => self.entry(&map, &key, &value),
            Demand::Applies(function, goal) => self.solve(function, &goal, SIDE_GOAL_SIZE),
            Demand::Among(phrase, alternatives) => self.any_of(alternatives.len(), |solver, index| {
                let mut inner = Metavariables::default();
                let alternative = solver.term(&alternatives[index], None, &mut inner);

                size >= -OVERSHOOT
                    && solver.variables.unify(&phrase, &alternative)
                    && solver.meet_demands(&mut inner, size.min(2) - 1)
            }),
        })
    }

    /// The value of a term, after generating one for each variable that is still open.
    fn settle(&mut self, term: &Open, ty: Option<Type>) -> Option<Value> {
        self.close(term, ty)?;
        self.variables.value(term)
    }

    fn close(&mut self, term: &Open, ty: Option<Type>) -> Option<()> {
        let ty = ty.or(self.variables.type_of(term));
        match self.variables.head(term) {
            _ if !self.variables.proceed() => None,
            Open::Known(_) => Some(()),
            Open::Compound(shape, parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                sos_core::__private::guard(|| self.close(part, part_type(shape, index, ty)))
            }),
            open => {
                let value = match ty.or(self.variables.type_of(&open))? {
                    Type::Name(kind) => Value::new(self.generator.name(kind)?),
                    ty => {
                        let size = 1 + self.generator.random.below(3);
                        self.generator.fill(Sketch::Hole, ty, size)?
                    }
                };
                self.variables.unify(&open, &Open::Known(value)).then_some(())
            }
        }
    }
}

fn is_within(phrase: &Value, class: Class) -> bool {
    match (class, phrase.view()) {
        (Class::Subset(subset), _) => subset.test.goal([phrase.clone()]).result() == Ok(Value::new(true)),
        (Class::Constructor(wanted), View::Node(found, _)) => wanted == found,
        _ => false,
    }
}

fn part_type(shape: Shape, index: usize, whole: Option<Type>) -> Option<Type> {
    match (shape, index, whole) {
        (Shape::Node(constructor), ..) => Some(constructor.fields.get(index)?.ty),
        (Shape::Tuple, _, Some(Type::Tuple(types))) => types.get(index).copied(),
        (Shape::Cons, 1, _) | (Shape::Update, 0, _) => whole,
        (Shape::Update, _, Some(Type::Map(key, value) | Type::Total(key, value))) => {
            Some(*if index == 1 { key } else { value })
        }
        _ => element_type(whole),
    }
}
