//! The steps of a state, put together from those of its components. Rules are run once for each component, and once for
//! each operator with each choice of labels.

use super::Numbered;
use super::operators::{Move, Operator, Premise, Relation, Undecided};
use super::shape::Shape;
use sos_core::{Machine, Value};
use std::ops::Range;

/// The fuel for the steps of a component.
const COMPONENT_FUEL: u64 = 1 << 16;
/// Equal steps are not merged on the way up, so they could multiply. Beyond this many, the rules are run instead.
const MOST_STEPS: usize = 1 << 14;
const NO_CHANGE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(in crate::explore) struct Step {
    pub label: u32,
    change: u32,
}

#[derive(Clone, Copy)]
enum Change {
    Component { position: u32, target: u32 },
    Both(u32, u32),
}

/// A [`Move`], with numbers for what it holds.
#[derive(Clone, Copy)]
enum Next {
    Conclude(u32),
    Ask(u32),
}

/// A [`Premise`] of one operator of the shape.
struct Question {
    premise: Premise,
    operator: usize,
    /// The part that is asked for its steps.
    operand: usize,
    /// By label, where it is known what follows a step with it.
    next: Vec<Option<Range<u32>>>,
}

/// What is needed to learn something new.
type Rules<'a> = (&'a Shape, &'a mut Machine);

/// The label and the target of each step of one component, by their numbers.
type ComponentSteps = Box<[(u32, u32)]>;

pub(super) struct Stepper {
    relation: Relation,
    pub components: Numbered<Value>,
    pub labels: Numbered<Option<Value>>,
    /// By component, the label and target of each step.
    known: Vec<Option<ComponentSteps>>,
    /// By part, what its rules do first.
    first: Vec<Range<u32>>,
    next: Vec<Next>,
    questions: Vec<Question>,
    /// Those of the present state: the steps of each part, and what they change.
    of_parts: Vec<Range<usize>>,
    steps: Vec<Step>,
    changes: Vec<Change>,
    /// How many steps have been looked at for it, which is what the rules would have spent in fuel.
    pub work: u64,
}

impl Stepper {
    pub fn new(relation: Relation, shape: &Shape, machine: &mut Machine) -> Result<Stepper, Undecided> {
        let (known, first, next, questions, steps, changes) = Default::default();
        let (components, labels, of_parts) = (Numbered::new(), Numbered::new(), vec![0..0; shape.parts.len()]);
        let mut stepper =
            Stepper { relation, components, labels, known, first, next, questions, of_parts, steps, changes, work: 0 };
        for part in 0..shape.parts.len() {
            let first = stepper.learn(shape, part, machine, |operator| operator.first_moves())?;
            stepper.first.push(first);
        }
        Ok(stepper)
    }

    /// Numbers and keeps what an operator does.
    fn learn(
        &mut self,
        shape: &Shape,
        part: usize,
        machine: &mut Machine,
        moves: impl FnOnce(&mut Operator<'_>) -> Result<Vec<Move>, Undecided>,
    ) -> Result<Range<u32>, Undecided> {
        let (Some(frame), relation) = (&shape.parts[part].frame, self.relation) else { return Ok(0..0) };
        let (variant, start) = (frame.constructor.index, self.next.len() as u32);
        for found in
            moves(&mut Operator { relation, variant, fields: &frame.fields, operands: &frame.operands, machine })?
        {
            self.next.push(match found {
                Move::Conclude(label) => Next::Conclude(self.labels.number(label)),
                Move::Ask(premise) => {
                    let operand = frame.operands.iter().position(|field| *field == premise.field).ok_or(Undecided)?;
                    self.questions.push(Question {
                        premise,
                        operator: part,
                        operand: frame.parts[operand],
                        next: Vec::new(),
                    });
                    Next::Ask(self.questions.len() as u32 - 1)
                }
            });
        }
        Ok(start..self.next.len() as u32)
    }

    /// The steps of a state, in the order in which the rules give them.
    pub fn steps(&mut self, shape: &Shape, state: &[u32], machine: &mut Machine) -> Result<&[Step], Undecided> {
        self.steps.clear();
        self.changes.clear();
        self.work = shape.parts.len() as u64;
        for (index, part) in shape.parts.iter().enumerate().rev() {
            let start = self.steps.len();
            match part.frame {
                Some(_) => self.follow(self.first[index].clone(), NO_CHANGE, |this, question, change| {
                    this.ask_first(question, change, (shape, machine))
                })?,
                None => self.add_steps(part.components.start, state[part.components.start], machine)?,
            }
            self.of_parts[index] = start..self.steps.len();
        }
        Ok(&self.steps[self.of_parts[0].clone()])
    }

    fn add_steps(&mut self, position: usize, component: u32, machine: &mut Machine) -> Result<(), Undecided> {
        let component = component as usize;
        if self.known.get(component).is_none_or(Option::is_none) {
            let found =
                machine.transitions_of_part(&self.components.all[component], COMPONENT_FUEL).ok_or(Undecided)?;
            let numbered =
                found.into_iter().map(|it| (self.labels.number(it.label), self.components.number(it.target)));
            let steps = numbered.collect();
            self.known.resize(self.components.all.len(), None);
            self.known[component] = Some(steps);
        }
        for &(label, target) in self.known[component].iter().flatten() {
            self.steps.push(Step { label, change: self.changes.len() as u32 });
            self.changes.push(Change::Component { position: position as u32, target });
        }
        Ok(())
    }

    /// `change` is that of the steps that have been asked for so far. The first two premises of a rule need no call.
    #[inline(always)]
    fn follow(
        &mut self,
        next: Range<u32>,
        change: u32,
        mut ask: impl FnMut(&mut Self, usize, u32) -> Result<(), Undecided>,
    ) -> Result<(), Undecided> {
        for next in next {
            match self.next[next as usize] {
                Next::Conclude(label) => self.steps.push(Step { label, change }),
                Next::Ask(question) => ask(self, question as usize, change)?,
            }
        }
        Ok(())
    }

    fn ask_first(&mut self, question: usize, earlier: u32, (shape, machine): Rules<'_>) -> Result<(), Undecided> {
        self.ask(question, earlier, (shape, machine), |this, second, earlier, rules| {
            this.ask(second, earlier, rules, Self::ask_first)
        })
    }

    #[inline(always)]
    fn ask(
        &mut self,
        question: usize,
        earlier: u32,
        (shape, machine): Rules<'_>,
        ask_next: impl Fn(&mut Self, usize, u32, Rules<'_>) -> Result<(), Undecided>,
    ) -> Result<(), Undecided> {
        let answers = self.of_parts[self.questions[question].operand].clone();
        self.work += answers.len() as u64;
        if self.steps.len().max(self.work as usize / 64) > MOST_STEPS {
            return Err(Undecided);
        }
        for answer in answers {
            let Step { label, mut change } = self.steps[answer];
            let next = match self.questions[question].next.get(label as usize) {
                Some(Some(next)) => next.clone(),
                _ => self.learn_label(question, label as usize, shape, machine)?,
            };
            if earlier != NO_CHANGE && !next.is_empty() {
                self.changes.push(Change::Both(earlier, change));
                change = self.changes.len() as u32 - 1;
            }
            self.follow(next, change, |this, question, change| ask_next(this, question, change, (shape, machine)))?;
        }
        Ok(())
    }

    #[cold]
    fn learn_label(
        &mut self,
        question: usize,
        label: usize,
        shape: &Shape,
        machine: &mut Machine,
    ) -> Result<Range<u32>, Undecided> {
        let (premise, given) = (self.questions[question].premise.clone(), self.labels.all[label].clone());
        let found =
            self.learn(shape, self.questions[question].operator, machine, |it| it.moves_after(&premise, given))?;
        let next = &mut self.questions[question].next;
        next.resize(next.len().max(label + 1), None);
        Ok(next[label].insert(found).clone())
    }

    /// Turns the present state into the target of one of its steps.
    pub fn take(&self, step: Step, state: &mut [u32]) {
        match self.changes.get(step.change as usize) {
            Some(&Change::Component { position, target }) => state[position as usize] = target,
            Some(&Change::Both(first, second)) => {
                [first, second].into_iter().for_each(|change| self.take(Step { change, ..step }, state));
            }
            None => {}
        }
    }

    /// How much it has had to remember, in entries.
    pub fn size(&self) -> usize {
        self.components.all.len() + self.questions.len() * self.labels.all.len() / 64
    }
}
