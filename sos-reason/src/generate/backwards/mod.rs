//! Running rules backwards: a random derivation is grown from its conclusion, and unification fills in the terms.
//!
//! This is a guess, not a proof. Negative premises, arithmetic and Rust code are passed over, so every
//! caller confirms what it gets by running the judgment forwards.

mod collections;
mod focus;
mod operations;
mod steps;
mod terms;
mod traits;
mod weights;

use super::Generator;
use super::grammar::{Kinds, closed_on_request};
use super::sketch::Sketch;
use focus::Plan;
use sos_core::description::{Judgment, Type};
use sos_core::{AnyName, Value};
use sos_load::__private::Linked;
use sos_load::__private::typed::steps::{Action, Rule, Step};
use sos_load::__private::typed::{self, Origin};
use steps::Instance;
use terms::{Open, Shape, Variables};
use traits::Traits;

/// How many rules deep a derivation may go on after its size is used up.
const OVERSHOOT: isize = 5;
/// The work allowed for each unit of size before an attempt is given up.
const EFFORT: usize = 400;
/// The same for the premises of one rule.
const RULE_EFFORT: usize = 80;

struct Solver<'a> {
    generator: &'a mut Generator,
    linked: &'static Linked,
    traits: &'static [Vec<Traits>],
    variables: Variables,
    /// Whether the first judgment is to have small outputs, where they are open.
    wants_small_outputs: bool,
    definitions: Open,
    /// Whether the program is to start by binding a name.
    starts_with_binding: bool,
    has_bound_a_name: bool,
    /// What the generator's closed kinds were. It is given them back.
    closed: Kinds,
}

impl Drop for Solver<'_> {
    fn drop(&mut self) {
        self.generator.closed = self.closed;
    }
}

/// What is asked of a judgment.
struct Goal {
    judgment: usize,
    inputs: Vec<Open>,
    /// All that the judgment gives, as one term.
    result: Open,
}

fn position_types(judgment: &Judgment) -> impl Iterator<Item = Type> + use<> {
    judgment.inputs.iter().map(|input| input.ty).chain(judgment.label).chain(judgment.outputs.iter().copied())
}

/// What the steps do that match the inputs of a rule's conclusion.
fn matching(rule: &'static Rule) -> Vec<&'static Action> {
    rule.steps.iter().filter(|step| step.blame.is_none()).map(|step| &step.action).collect()
}

impl Generator {
    /// Values for all positions of the judgment that probably satisfy it, and agree with those given.
    pub(super) fn guess_statement(
        &mut self,
        judgment: &'static Judgment,
        given: &[Option<Value>],
        size: usize,
    ) -> Option<Vec<Value>> {
        let mut solver = Solver::new(self, size)?;
        let position = |(index, ty)| match given.get(index) {
            Some(Some(value)) => Open::Known(Value::clone(value)),
            _ => solver.variables.fresh(ty),
        };
        let positions: Vec<Open> = position_types(judgment).enumerate().map(position).collect();
        solver.fit_to_wanted_rule(&positions);

        solver.derive(judgment, &positions, size)?;
        positions.iter().map(|term| solver.settle(term)).collect()
    }

    /// The program of a sketch, with its holes filled so that it probably has a type.
    pub(super) fn guess_filling(&mut self, typing: &'static Judgment, sketch: Sketch, size: usize) -> Option<Value> {
        let mut solver = Solver::new(self, size)?;
        (solver.wants_small_outputs, solver.starts_with_binding) = (false, false);
        let mut positions: Vec<Open> = position_types(typing).map(|ty| solver.variables.fresh(ty)).collect();
        positions[0] = solver.of_sketch(sketch, typing.inputs[0].ty);
        solver.derive(typing, &positions, size)?;
        solver.settle(&positions[0])
    }

    /// The present definitions and one of this name, with which some program probably has a type; and that program.
    pub(super) fn guess_definition(
        &mut self,
        typing: &'static Judgment,
        name: AnyName,
        size: usize,
    ) -> Option<[Value; 2]> {
        let sort = self.language.definitions.as_ref()?.sort;
        let constructor = self.random.pick(&self.grammar.choices(sort, 0))?.constructor;
        let mut sketch = Sketch::blank(constructor);
        // Left to the rules, a class would seldom extend another.
        let earlier = super::definitions::names_of(&self.definitions);
        for (field, part) in constructor.fields.iter().zip(sketch.parts_mut()) {
            if field.ty == Type::Name(name.kind())
                && let Some(&other) = self.random.pick(&earlier)
                && !self.random.one_in(3)
            {
                *part = Sketch::Known(Value::new(other));
            }
        }
        let (mut solver, name) = (Solver::new(self, size)?, Value::new(name));
        *sketch.parts_mut().first_mut()? = Sketch::Known(name.clone());
        let definition = solver.of_sketch(sketch, Type::Sort(sort));
        solver.definitions = Open::compound(Shape::Update, [solver.definitions.clone(), Open::Known(name), definition]);
        let positions: Vec<Open> = position_types(typing).map(|ty| solver.variables.fresh(ty)).collect();
        solver.derive(typing, &positions, size)?;
        Some([solver.settle(&solver.definitions.clone())?, solver.settle(&positions[0])?])
    }

    /// Inputs that probably satisfy the first premises of a judgment's one rule, as far as those say anything of them.
    pub(crate) fn guess_inputs(
        &mut self,
        judgment: &'static Judgment,
        premises: usize,
        size: usize,
    ) -> Option<Vec<Option<Value>>> {
        self.sample(|generator| {
            let mut solver = Solver::new(generator, size)?;
            let index = solver.linked.index_of(judgment)?;
            let inputs: Vec<Open> = judgment.inputs.iter().map(|input| solver.variables.fresh(input.ty)).collect();
            solver.fit_to_wanted_rule(&inputs);

            let is_wanted = |step: &&Step| step.blame.is_none_or(|blame| blame.premise < premises);
            let steps = solver.judgment(index).rules.first()?.steps.iter().filter(is_wanted);
            let actions: Vec<&Action> = steps.map(|step| &step.action).collect();
            let mut instance = Instance::new(index, &inputs);
            if !solver.give_shapes(&mut instance, &actions) || !solver.meet(&mut instance, &actions, size as isize + 1)
            {
                return None;
            }
            let value = |term: &Open| match solver.variables.head(term) {
                Open::Variable(_) => Some(None),
                _ => solver.settle(term).map(Some),
            };
            inputs.iter().map(value).collect()
        })
    }
}

impl<'a> Solver<'a> {
    fn new(generator: &'a mut Generator, size: usize) -> Option<Self> {
        let linked = generator.linked?;
        Some(Solver {
            linked,
            traits: traits::of(linked),
            wants_small_outputs: generator.random.one_in(2),
            definitions: Open::Known(generator.definitions.clone().unwrap_or_else(|| Value::map([]))),
            starts_with_binding: generator.random.below(8) < 5,
            has_bound_a_name: false,
            closed: generator.closed,
            generator,
            variables: Variables::new(EFFORT.saturating_mul(size.saturating_add(4))),
        })
    }

    fn judgment(&self, index: usize) -> &'static typed::Judgment {
        &self.linked.form.judgments[index]
    }

    /// Finds a derivation with these terms at the positions of a judgment.
    fn derive(&mut self, judgment: &'static Judgment, positions: &[Open], size: usize) -> Option<()> {
        let (index, (inputs, results)) = (self.linked.index_of(judgment)?, positions.split_at(judgment.inputs.len()));
        let mut results = results.to_vec();
        if self.judgment(index).unifies {
            results.push(self.variables.fresh(Type::Tuple(&[])));
        }
        let result = if let [only] = &results[..] { only.clone() } else { Open::compound(Shape::Tuple, results) };
        self.solve(&Goal { judgment: index, inputs: inputs.to_vec(), result }, size as isize).then_some(())
    }

    fn of_sketch(&mut self, sketch: Sketch, ty: Type) -> Open {
        let mut all = |parts: Vec<Sketch>, types: &mut dyn Iterator<Item = Type>| -> Vec<Open> {
            parts
                .into_iter()
                .zip(types)
                .map(|(part, ty)| sos_core::__private::guard(|| self.of_sketch(part, ty)))
                .collect()
        };
        match (sketch, ty) {
            (Sketch::Known(value), _) => Open::Known(value),
            (Sketch::Node(it, fields), _) => {
                Open::compound(Shape::Node(it), all(fields, &mut it.fields.iter().map(|it| it.ty)))
            }
            (Sketch::Tuple(parts), Type::Tuple(types)) => {
                Open::compound(Shape::Tuple, all(parts, &mut types.iter().copied()))
            }
            (Sketch::List(parts), Type::List(ty)) => Open::list(all(parts, &mut std::iter::repeat(*ty)), Open::nil()),
            (Sketch::Some(part), Type::Option(ty)) => {
                Open::compound(Shape::Some, all(vec![*part], &mut [*ty].into_iter()))
            }
            _ => self.variables.fresh(ty),
        }
    }

    /// Gives one of the open terms the shape that the wanted rule looks for, so that the rule applies at the top.
    fn fit_to_wanted_rule(&mut self, terms: &[Open]) -> Option<()> {
        let wanted = self.generator.wanted.rule.take()?;
        let index = self.linked.index_of(wanted.judgment)?;
        let number = wanted.judgment.rules.iter().position(|rule| *rule == wanted)?;
        let Traits { rule, built: tests, .. } = &self.traits[index][number];

        let mut instance = Instance::new(index, &[]);
        let (term, place) = terms.iter().find_map(|term| {
            let (place, _) =
                tests.iter().find(|(_, built)| self.variables.type_of(term) == Some(Type::Sort(built.sort)))?;
            Some((term, *place))
        })?;
        self.give_shapes(&mut instance, &matching(rule));
        let (pattern, loosens) = (self.term(&mut instance, place), self.generator.random.one_in(2));
        let shape = self.shape_of(&pattern, loosens);
        self.variables.unify(term, &shape).then_some(())
    }

    /// A copy of a pattern. If it `loosens`, some of its smallest phrases are left open: what nearly matches a rule is
    /// what gets stuck.
    fn shape_of(&mut self, pattern: &Open, loosens: bool) -> Open {
        let Open::Compound(outer, parts) = self.variables.head(pattern) else { return pattern.clone() };
        let part = |part: &Open| match self.variables.head(part) {
            Open::Compound(Shape::Node(constructor), fields)
                if loosens
                    && !fields.is_empty()
                    && self.generator.random.one_in(2)
                    && fields.iter().all(|field| !matches!(self.variables.head(field), Open::Compound(..))) =>
            {
                self.variables.fresh(Type::Sort(constructor.sort))
            }
            _ => self.shape_of(part, loosens),
        };
        Open::compound(outer, parts.iter().map(part))
    }

    /// Keeps the first derivation it finds: a later failure does not come back for another.
    fn solve(&mut self, goal: &Goal, size: isize) -> bool {
        if size < -OVERSHOOT {
            return false;
        }
        let judgment = self.judgment(goal.judgment);
        let is_first = judgment.origin == Origin::Declared
            && !judgment.is_function
            && std::mem::take(&mut self.wants_small_outputs);
        if is_first && !self.starts_with_binding {
            self.choose_small_outputs(goal);
        }
        let outer = self.generator.scope.len();
        self.enter_environments(goal);
        let is_open = judgment.origin == Origin::Declared && !judgment.is_function && self.has_open_phrase(goal);
        let is_solved = is_open && (self.solve_by_binding(goal, size) || self.solve_by_using(goal, size))
            || self.solve_as_reflexive(goal)
            || self.solve_by_any_rule(goal, size);
        self.generator.scope.truncate(outer);
        is_solved
    }

    fn solve_by_any_rule(&mut self, goal: &Goal, size: isize) -> bool {
        let (judgment, weights) = (self.judgment(goal.judgment), self.weights(goal, size));
        self.generator.random.order(weights).into_iter().any(|number| {
            self.attempt(|solver| {
                let earlier = if judgment.is_function { &judgment.rules[..number] } else { &[] };
                solver.variables.proceed()
                    && solver.apply(&solver.traits[goal.judgment][number], goal, Plan::Freely, size)
                    && !earlier.iter().any(|equation| solver.surely_applies(equation, goal))
            })
        })
    }

    fn has_open_phrase(&self, goal: &Goal) -> bool {
        goal.inputs
            .iter()
            .any(|input| self.variables.type_of(input).is_some_and(|ty| Some(ty) == self.linked.language.program))
    }

    /// The names that the environments of a goal have are those in scope for whatever is chosen under it.
    fn enter_environments(&mut self, goal: &Goal) {
        for (index, input) in goal.inputs.iter().enumerate() {
            let Type::Map(&Type::Name(kind), _) = self.linked.type_of(goal.judgment, index) else { continue };
            let (entries, base) = self.entries(input);
            if matches!(base, Open::Known(_)) && closed_on_request(self.linked.language) & 1 << kind != 0 {
                self.generator.closed |= 1 << kind;
                let names = entries.iter().filter_map(|entry| entry.0.get::<AnyName>());
                let new: Vec<AnyName> = names.filter(|name| !self.generator.scope.contains(name)).collect();
                self.generator.scope.extend(new);
            }
        }
    }

    /// A relation between two things of one type, such as subtyping, mostly holds if they are the same. Its rules
    /// would seldom make them so.
    fn solve_as_reflexive(&mut self, goal: &Goal) -> bool {
        let (judgment, [.., left, right]) = (self.judgment(goal.judgment), &goal.inputs[..]) else { return false };
        let is_relation = judgment.origin == Origin::Declared
            && judgment.results.is_empty()
            && judgment.parameters[judgment.inputs - 2] == judgment.parameters[judgment.inputs - 1];
        let is_tried = is_relation && self.linked.language.typing.is_some() && self.generator.random.one_in(2);
        is_tried && self.attempt(|solver| solver.variables.unify(left, right))
    }

    /// Undoes all that `work` has solved, unless it succeeds.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.variables.mark();
        let succeeds = work(self);
        if !succeeds {
            self.variables.undo(mark);
        }
        succeeds
    }

    fn any_of(&mut self, count: usize, mut work: impl FnMut(&mut Self, usize) -> bool) -> bool {
        let order = self.generator.random.order(vec![1; count]);
        order.into_iter().any(|index| self.attempt(|solver| work(solver, index)))
    }

    /// Left open, most types would be those of functions, whose bodies never run.
    fn choose_small_outputs(&mut self, goal: &Goal) {
        let judgment = self.judgment(goal.judgment);
        let results = match self.variables.head(&goal.result) {
            Open::Compound(Shape::Tuple, parts) if judgment.results.len() > 1 => parts.to_vec(),
            whole => vec![whole],
        };
        for output in results.iter().skip(usize::from(judgment.has_label)) {
            if let Some(ty @ Type::Sort(_)) = self.variables.type_of(output)
                && let Some(small) = self.generator.fill(Sketch::Hole, ty, 1)
            {
                self.variables.unify(output, &Open::Known(small));
            }
        }
    }

    fn apply(
        &mut self,
        &Traits { rule, ref built, recursions, .. }: &'static Traits,
        goal: &Goal,
        plan: Plan,
        size: isize,
    ) -> bool {
        let mut instance = Instance::new(goal.judgment, &goal.inputs);
        instance.plan = plan;
        let actions: Vec<&Action> = rule.steps.iter().map(|step| &step.action).collect();
        if !self.give_shapes(&mut instance, &actions) || !self.unify_place(&mut instance, rule.result, &goal.result) {
            return false;
        }
        self.invert_substitution(&mut instance, rule.result);

        self.generator.wanted.constructors.retain(|wanted| built.iter().all(|(_, built)| built != wanted));
        // A generated judgment is no part of the derivation's size.
        let is_free = matches!(self.judgment(goal.judgment).origin, Origin::Entry | Origin::Helper)
            && !self.linked.form.is_recursive(goal.judgment);
        // A hopeless choice of rule must leave work for the others.
        let is_bounded = matches!(plan, Plan::Freely | Plan::Focusing(..))
            && self.judgment(goal.judgment).origin == Origin::Declared
            && recursions > 0;
        let held = self.variables.hold_back(if is_bounded {
            RULE_EFFORT.saturating_mul((size + 3).max(1) as usize)
        } else {
            usize::MAX
        });
        let is_met = sos_core::__private::guard(|| self.meet(&mut instance, &actions, size + isize::from(is_free)));
        self.variables.release(held);
        is_met
    }

    /// Whether an equation applies, whatever the open variables become.
    fn surely_applies(&mut self, equation: &'static Rule, goal: &Goal) -> bool {
        let (mark, actions) = (self.variables.mark(), matching(equation));
        let applies = equation.premises == 0
            && actions.iter().all(|action| self.is_shape(goal.judgment, action))
            && self.give_shapes(&mut Instance::new(goal.judgment, &goal.inputs), &actions)
            && !self.variables.has_narrowed(mark);
        self.variables.undo(mark);
        applies
    }

    /// The value of a term, after generating one for each variable that is still open.
    fn settle(&mut self, term: &Open) -> Option<Value> {
        self.close(term)?;
        self.variables.value(term)
    }

    fn close(&mut self, term: &Open) -> Option<()> {
        match self.variables.head(term) {
            _ if !self.variables.proceed() => None,
            Open::Known(_) => Some(()),
            Open::Compound(_, parts) => {
                parts.iter().try_for_each(|part| sos_core::__private::guard(|| self.close(part)))
            }
            open => {
                let value = match self.variables.type_of(&open)? {
                    Type::Name(kind) if self.linked.language.definitions.as_ref().is_some_and(|it| it.kind == kind) => {
                        Value::new(self.generator.occurrence(kind)?)
                    }
                    Type::Name(kind) => Value::new(self.generator.any_name(kind)?),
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
