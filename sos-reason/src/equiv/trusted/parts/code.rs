//! Phrases as flow graphs over polynomials. This file is the meaning of each role.
//!
//! A store is a row of slots. Slot 0 stands for all the names that neither phrase mentions. Then each name has a slot
//! for its value and, in a partial store, one that holds 1 if it is set. These are the visible slots; the rest hold
//! inputs, the bounds of a `for`, and what a local name shadows.

use super::algebra::{Algebra, Aspect, Meaning, Spent};
use super::poly::{Claim, Poly};
use super::roles::Roles;
use crate::equiv::trusted::terms::{Term, Terms};
use sos_core::__private::guard;
use sos_core::Int;
use sos_core::description::{Operation, Part};

/// The index of an instruction.
pub(crate) type Point = usize;

/// Where every flow graph has [`Instruction::Stuck`].
pub(crate) const STUCK: Point = 0;

pub(crate) enum Instruction {
    Stuck,
    Assign {
        updates: Vec<(usize, Poly)>,
        next: Point,
    },
    Branch {
        test: Claim,
        then: Point,
        otherwise: Point,
    },
    Choose(Point, Point),
    /// A loop goes round. Every cycle passes one of these.
    Lap(Point),
    /// Something that the other phrase must do too, with the same arguments. It leaves unknown values in some slots.
    Act {
        action: Action,
        arguments: Vec<Poly>,
        overwrites: Vec<usize>,
        next: Point,
    },
    Finish {
        by_break: bool,
        values: Vec<Poly>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Input,
    Output,
    /// A phrase that plays no role.
    Phrase(Term),
}

pub(crate) struct Code {
    pub(crate) instructions: Vec<Instruction>,
    /// For each instruction, the head of the outermost loop around it.
    pub(crate) outermost_loop: Vec<Option<Point>>,
    pub(crate) start: Point,
    pub(crate) slots: usize,
}

impl Code {
    pub(crate) fn has_loop(&self) -> bool {
        self.instructions.iter().any(|instruction| matches!(instruction, Instruction::Lap(_)))
    }

    pub(crate) fn tests(&self) -> impl Iterator<Item = &Claim> {
        self.instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Branch { test, .. } => Some(test),
            _ => None,
        })
    }

    /// Every polynomial that is tested or assigned.
    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Poly> {
        let assigned = self.instructions.iter().flat_map(|instruction| match instruction {
            Instruction::Assign { updates, .. } => &updates[..],
            _ => &[],
        });
        assigned.map(|update| &update.1).chain(self.tests().map(|test| &test.poly))
    }
}

/// The visible slots.
pub(crate) struct Layout {
    pub(crate) names: Vec<Term>,
    is_partial: bool,
}

impl Layout {
    pub(crate) fn new(roles: &Roles, terms: &Terms, phrases: &[Term]) -> Layout {
        let mut names = terms.within(phrases);
        names.retain(|&leaf| terms.name(leaf).is_some());
        names.sort_by_key(|&name| terms.name(name));
        Layout { names, is_partial: roles.has_partial_store }
    }

    pub(crate) fn visible(&self) -> usize {
        1 + self.names.len() * (1 + usize::from(self.is_partial))
    }

    /// The slot of a name's value, and the one that says whether it is set.
    pub(crate) fn slots_of(&self, name: Term) -> (usize, Option<usize>) {
        let value = 1 + self.names.iter().take_while(|&&other| other != name).count();
        (value, self.is_partial.then_some(value + self.names.len()))
    }

    pub(crate) fn name_in(&self, slot: usize) -> Option<Term> {
        self.names.get(slot.checked_sub(1)?).copied()
    }
}

/// What must happen before an expression's polynomial is its value. Expressions leave the visible slots alone.
enum Preparation {
    Require(Claim),
    Act(Action, Vec<Poly>, usize),
}

pub(crate) struct Compiler<'a> {
    roles: &'a Roles,
    terms: &'a Terms,
    layout: &'a Layout,
    algebra: &'a mut Algebra,
    code: Code,
    outermost_loop: Option<Point>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(roles: &'a Roles, terms: &'a Terms, layout: &'a Layout, algebra: &'a mut Algebra) -> Self {
        let (instructions, slots) = (vec![Instruction::Stuck], layout.visible());
        let code = Code { instructions, outermost_loop: vec![None], start: STUCK, slots };
        Compiler { roles, terms, layout, algebra, code, outermost_loop: None }
    }

    /// The flow graph of one expression, or of commands in sequence.
    pub(crate) fn compile(mut self, part: Part, phrases: &[Term]) -> Result<Code, Spent> {
        self.code.start = match part {
            Part::Arithmetic => self.with_value(phrases[0], |this, value| this.finish(false, vec![value]))?,
            Part::Tests => {
                let [no, yes] = [0, 1].map(|truth| self.finish(false, vec![Poly::constant(truth)]));
                self.test(phrases[0], yes, no)?
            }
            _ => {
                let store = self.store()?;
                let (end, broken) = (self.finish(false, store.clone()), self.finish(true, store));
                phrases.iter().rev().try_fold(end, |next, &command| self.command(command, next, broken))?
            }
        };
        Ok(self.code)
    }

    /// The value of an expression, where it has one.
    pub(crate) fn polynomial(mut self, expression: Term) -> Result<Poly, Spent> {
        self.value(expression, &mut Vec::new())
    }

    fn emit(&mut self, instruction: Instruction) -> Point {
        self.code.instructions.push(instruction);
        self.code.outermost_loop.push(self.outermost_loop);
        self.code.instructions.len() - 1
    }

    fn finish(&mut self, by_break: bool, values: Vec<Poly>) -> Point {
        self.emit(Instruction::Finish { by_break, values })
    }

    fn branch(&mut self, test: Claim, then: Point, otherwise: Point) -> Point {
        self.emit(Instruction::Branch { test, then, otherwise })
    }

    fn hidden_slot(&mut self) -> usize {
        self.code.slots += 1;
        self.code.slots - 1
    }

    fn store(&mut self) -> Result<Vec<Poly>, Spent> {
        self.algebra.spend(4 * self.layout.visible() as u64)?;
        Ok((0..self.layout.visible()).map(|slot| self.algebra.slot(slot)).collect())
    }

    fn value(&mut self, term: Term, before: &mut Vec<Preparation>) -> Result<Poly, Spent> {
        self.algebra.spend(1)?;
        let Some((role, operands)) = self.roles.read(self.terms, term) else { return self.unknown_value(term, before) };
        Ok(match (role, &operands[..]) {
            (Operation::Number, &[n]) => match self.terms.leaf::<Int>(n) {
                Some(n) => Poly::constant(n),
                None => self.unknown_value(term, before)?,
            },
            (Operation::Variable, &[name]) => {
                let (value, is_set) = self.layout.slots_of(name);
                before.extend(is_set.map(|slot| Preparation::Require(is_one(&self.algebra.slot(slot)))));
                self.algebra.slot(value)
            }
            (Operation::Input, _) => self.received(Action::Input, Vec::new(), before),
            (Operation::Negate, &[a]) => guard(|| self.value(a, before))?.negated(),
            (_, &[a, b]) => {
                let (a, b) = (guard(|| self.value(a, before))?, guard(|| self.value(b, before))?);
                self.algebra.spend(a.weight() + b.weight())?;
                match role {
                    Operation::Add => a.plus(&b),
                    Operation::Subtract => a.minus(&b),
                    Operation::Multiply => self.algebra.times(&a, &b)?,
                    Operation::Divide => self.quotient(&a, &b, before)?,
                    Operation::Remainder => {
                        let quotient = self.quotient(&a, &b, before)?;
                        a.minus(&self.algebra.times(&b, &quotient)?)
                    }
                    _ => self.unknown_value(term, before)?,
                }
            }
            _ => self.unknown_value(term, before)?,
        })
    }

    fn quotient(&mut self, a: &Poly, b: &Poly, before: &mut Vec<Preparation>) -> Result<Poly, Spent> {
        before.push(Preparation::Require(Claim::non_zero(b.clone())));
        self.algebra.quotient(a, b)
    }

    /// An expression that plays no role is a partial function of the store, or an action if it might read input.
    fn unknown_value(&mut self, term: Term, before: &mut Vec<Preparation>) -> Result<Poly, Spent> {
        let store = self.store()?;
        if self.roles.has(Operation::Input) {
            return Ok(self.received(Action::Phrase(term), store, before));
        }
        let is_defined = self.algebra.intern(Meaning::Apply(term, Aspect::Defined, store.clone()));
        before.push(Preparation::Require(is_one(&is_defined)));
        Ok(self.algebra.intern(Meaning::Apply(term, Aspect::Value, store)))
    }

    fn received(&mut self, action: Action, arguments: Vec<Poly>, before: &mut Vec<Preparation>) -> Poly {
        let slot = self.hidden_slot();
        before.push(Preparation::Act(action, arguments, slot));
        self.algebra.slot(slot)
    }

    fn prepare(&mut self, before: Vec<Preparation>, next: Point) -> Point {
        before.into_iter().rev().fold(next, |next, preparation| match preparation {
            Preparation::Require(claim) => self.branch(claim, next, STUCK),
            Preparation::Act(action, arguments, slot) => {
                self.emit(Instruction::Act { action, arguments, overwrites: vec![slot], next })
            }
        })
    }

    fn with_value(&mut self, term: Term, consume: impl FnOnce(&mut Self, Poly) -> Point) -> Result<Point, Spent> {
        let mut before = Vec::new();
        let value = self.value(term, &mut before)?;
        let next = consume(self, value);
        Ok(self.prepare(before, next))
    }

    fn test(&mut self, term: Term, yes: Point, no: Point) -> Result<Point, Spent> {
        self.algebra.spend(1)?;
        let Some((role, operands)) = self.roles.read(self.terms, term) else { return self.unknown_test(term, yes, no) };
        guard(|| match (role, &operands[..]) {
            (Operation::True, _) => Ok(yes),
            (Operation::False, _) => Ok(no),
            (Operation::Truth, &[truth]) => match self.terms.leaf::<bool>(truth) {
                Some(truth) => Ok(if truth { yes } else { no }),
                None => self.unknown_test(term, yes, no),
            },
            (Operation::Not, &[b]) => self.test(b, no, yes),
            (Operation::And | Operation::StrictAnd, &[a, b]) => {
                let failed = if role == Operation::And { no } else { self.test(b, no, no)? };
                let held = self.test(b, yes, no)?;
                self.test(a, held, failed)
            }
            (Operation::Or | Operation::StrictOr, &[a, b]) => {
                let held = if role == Operation::Or { yes } else { self.test(b, yes, yes)? };
                let failed = self.test(b, yes, no)?;
                self.test(a, held, failed)
            }
            (_, &[a, b]) => {
                let mut before = Vec::new();
                let (a, b) = (self.value(a, &mut before)?, self.value(b, &mut before)?);
                let Some(claim) = comparison(role, a.minus(&b)) else { return self.unknown_test(term, yes, no) };
                let next = self.branch(claim, yes, no);
                Ok(self.prepare(before, next))
            }
            _ => self.unknown_test(term, yes, no),
        })
    }

    fn unknown_test(&mut self, term: Term, yes: Point, no: Point) -> Result<Point, Spent> {
        let mut before = Vec::new();
        let truth = self.unknown_value(term, &mut before)?;
        let next = self.branch(is_one(&truth), yes, no);
        Ok(self.prepare(before, next))
    }

    /// `broken` is where a `break` goes.
    fn command(&mut self, term: Term, next: Point, broken: Point) -> Result<Point, Spent> {
        self.algebra.spend(1)?;
        let Some((role, operands)) = self.roles.read(self.terms, term) else {
            return self.unknown_command(term, next, broken);
        };
        guard(|| match (role, &operands[..]) {
            (Operation::Skip, _) => Ok(next),
            (Operation::Abort, _) => Ok(STUCK),
            (Operation::Break, _) => Ok(broken),
            (Operation::Assign, &[name, a]) => self.with_value(a, |this, value| {
                let updates = this.setting(name, value);
                this.emit(Instruction::Assign { updates, next })
            }),
            (Operation::Output, &[a]) => self.with_value(a, |this, value| {
                let (action, arguments) = (Action::Output, vec![value]);
                this.emit(Instruction::Act { action, arguments, overwrites: Vec::new(), next })
            }),
            (Operation::Sequence, &[c, d]) => {
                let second = self.command(d, next, broken)?;
                self.command(c, second, broken)
            }
            (Operation::Choice, &[c, d]) => {
                let choice = Instruction::Choose(self.command(c, next, broken)?, self.command(d, next, broken)?);
                Ok(self.emit(choice))
            }
            (Operation::If, &[b, c, d]) => {
                let (yes, no) = (self.command(c, next, broken)?, self.command(d, next, broken)?);
                self.test(b, yes, no)
            }
            (Operation::While, &[b, c]) => self.repetition(|this, lap| {
                let head = this.test(b, lap, next)?;
                Ok((head, this.command(c, head, next)?))
            }),
            (Operation::Repeat, &[c, b]) => self.repetition(|this, lap| {
                let tail = this.test(b, next, lap)?;
                Ok((lap, this.command(c, tail, next)?))
            }),
            (Operation::For, &[name, first, last, c]) => self.counting(name, [first, last], c, next),
            (Operation::Local, &[name, a, c]) => self.local(name, a, c, [next, broken]),
            _ => self.unknown_command(term, next, broken),
        })
    }

    /// `parts` is given the point that starts a lap, and returns the loop's entry and its body.
    fn repetition(
        &mut self,
        parts: impl FnOnce(&mut Self, Point) -> Result<(Point, Point), Spent>,
    ) -> Result<Point, Spent> {
        let around = self.outermost_loop;
        self.outermost_loop = around.or(Some(self.code.instructions.len()));
        let lap = self.emit(Instruction::Stuck);
        let (entry, body) = parts(self, lap)?;
        self.code.instructions[lap] = Instruction::Lap(body);
        self.outermost_loop = around;
        Ok(entry)
    }

    fn counting(&mut self, name: Term, bounds: [Term; 2], body: Term, next: Point) -> Result<Point, Spent> {
        let slots = [self.hidden_slot(), self.hidden_slot()];
        let [counter, last] = slots.map(|slot| self.algebra.slot(slot));
        let head = self.repetition(|this, lap| {
            let head = this.branch(Claim::non_negative(last.minus(&counter)), lap, next);
            let next = this.command(body, head, next)?;
            let updates = [this.setting(name, counter.clone()), vec![(slots[0], counter.offset(1))]].concat();
            Ok((head, this.emit(Instruction::Assign { updates, next })))
        })?;
        let mut before = Vec::new();
        let updates =
            vec![(slots[0], self.value(bounds[0], &mut before)?), (slots[1], self.value(bounds[1], &mut before)?)];
        let start = self.emit(Instruction::Assign { updates, next: head });
        Ok(self.prepare(before, start))
    }

    fn setting(&self, name: Term, value: Poly) -> Vec<(usize, Poly)> {
        let (slot, is_set) = self.layout.slots_of(name);
        [(slot, value)].into_iter().chain(is_set.map(|slot| (slot, Poly::constant(1)))).collect()
    }

    fn local(&mut self, name: Term, first: Term, body: Term, exits: [Point; 2]) -> Result<Point, Spent> {
        let (value, is_set) = self.layout.slots_of(name);
        let (mut saving, mut restoring) = (Vec::new(), Vec::new());
        for slot in [value].into_iter().chain(is_set) {
            let shadow = self.hidden_slot();
            saving.push((shadow, self.algebra.slot(slot)));
            restoring.extend([(slot, self.algebra.slot(shadow)), (shadow, Poly::default())]);
        }
        let [next, broken] = exits.map(|next| self.emit(Instruction::Assign { updates: restoring.clone(), next }));
        let next = self.command(body, next, broken)?;
        self.with_value(first, |this, value| {
            saving.extend(this.setting(name, value));
            this.emit(Instruction::Assign { updates: saving, next })
        })
    }

    /// A command that plays no role may do anything to the visible slots, and may break.
    fn unknown_command(&mut self, term: Term, mut next: Point, broken: Point) -> Result<Point, Spent> {
        let mut overwrites: Vec<usize> = (0..self.layout.visible()).collect();
        if self.roles.has(Operation::Break) {
            let slot = self.hidden_slot();
            overwrites.push(slot);
            let breaks = is_one(&self.algebra.slot(slot));
            next = self.branch(breaks, broken, next);
        }
        let arguments = self.store()?;
        Ok(self.emit(Instruction::Act { action: Action::Phrase(term), arguments, overwrites, next }))
    }
}

fn is_one(poly: &Poly) -> Claim {
    Claim::zero(poly.offset(-1))
}

/// What a comparison says of the difference of its operands.
fn comparison(role: Operation, difference: Poly) -> Option<Claim> {
    Some(match role {
        Operation::Equal => Claim::zero(difference),
        Operation::Unequal => Claim::non_zero(difference),
        Operation::Less => Claim::positive(&difference.negated()),
        Operation::AtMost => Claim::non_negative(difference.negated()),
        Operation::Greater => Claim::positive(&difference),
        Operation::AtLeast => Claim::non_negative(difference),
        _ => return None,
    })
}
