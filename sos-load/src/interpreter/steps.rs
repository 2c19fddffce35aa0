//! The loops of a small-step run: the one over whole configurations, and those that go on stepping a subterm.

use super::Procedures;
use super::frame::copy;
use super::goals::{Solution, solve_quickly};
use super::procedure::{Callee, Goal, Procedure};
use crate::leak;
use smallvec::SmallVec;
use sos_core::__private::{self as engine, Answers, Cx, Datum, Fields, Leave, Relation, Stretch, TypedLoop};
use sos_core::{Data, Value};
use sos_front::model::Semantics;
use sos_front::typed::{Resumption, Slot, TypedForm};
use std::mem;
use std::panic::AssertUnwindSafe;

impl Procedures {
    /// The loop of a step relation, which goes on while there is no choice.
    pub(crate) fn typed_loop(self, form: &TypedForm, semantics: &Semantics) -> Option<TypedLoop> {
        let step = semantics.step?;
        let (shortcut, is_whole) = (form.judgments[step].plan.stepper?, form.is_whole_loop(step, semantics.finish));
        let stepper = Stepper {
            step: self.entry(step, false),
            shortcut: self.entry(shortcut.judgment, false),
            finish: self.entry(semantics.finish, false),
            relation: Relation { is_whole, keeps: shortcut.keeps || is_whole && semantics.final_when_irreducible },
            has_label: form.judgments[step].has_label,
            takes_offer: form.judgments[step].takes_offer,
            final_when_irreducible: semantics.final_when_irreducible,
        };
        Some(TypedLoop {
            is_whole,
            run: leak(move |cx: &mut Cx, start: &Value, leave: Leave<'_>| stepper.run(cx, start, leave)),
        })
    }
}

struct Stepper {
    step: AssertUnwindSafe<Callee>,
    shortcut: AssertUnwindSafe<Callee>,
    finish: AssertUnwindSafe<Callee>,
    relation: Relation,
    has_label: bool,
    takes_offer: bool,
    final_when_irreducible: bool,
}

impl Stepper {
    fn run(&self, cx: &mut Cx, start: &Value, leave: Leave<'_>) -> Stretch {
        // The loop takes no step from a metavariable, and so none from a value of the wrong type.
        let start =
            Datum::of_type(start, self.step.get().parameter_types[0]).map_or_else(|| Value::meta("_"), Value::new);
        engine::typed_loop(
            cx,
            &start,
            leave,
            self.relation,
            |cx, configuration| !self.final_when_irreducible && self.is_final(cx, configuration),
            |cx, configuration| self.by_shortcut(cx, configuration),
            &|cx, configuration| self.as_written(cx, configuration),
        )
    }

    fn is_final(&self, cx: &mut Cx, configuration: &Datum) -> bool {
        let finish = self.finish.get();
        if finish.owned[0] {
            solve_quickly(cx, 0, finish, &mut [], [configuration.clone()]).is_some()
        } else {
            solve_quickly(cx, 0, finish, &mut [configuration], []).is_some()
        }
    }

    fn by_shortcut(&self, cx: &mut Cx, configuration: Datum) -> Option<Datum> {
        let (procedure, offers) = (self.shortcut.get(), usize::from(self.takes_offer));
        let mut result = if procedure.owned[0] {
            solve_quickly(cx, 0, procedure, &mut [&Datum::None][..offers], [configuration])?
        } else {
            solve_quickly(cx, 0, procedure, &mut [&configuration, &Datum::None][..=offers], [])?
        };
        if !self.has_label {
            return Some(result);
        }
        cx.hears(result.fields().first()?).then(|| take_field(&mut result, 1))
    }

    fn as_written(&self, cx: &mut Cx, configuration: Datum) -> Option<Datum> {
        let procedure = self.step.get();
        let mut goal = Goal { procedure, arguments: Fields::from_iter([configuration]) };
        if self.takes_offer {
            goal.arguments.push(Datum::None);
        }
        let result =
            if procedure.is_direct { Option::of_goal(cx, 0, goal) } else { Answers::of_goal(cx, 0, goal).sole() }?;
        if !self.relation.is_whole && !cx.is_undisturbed() {
            return None;
        }
        match result.fields() {
            [label, target] if self.has_label => engine::unheard((label.clone(), target.clone())),
            _ => Some(result),
        }
    }
}

/// Moves a field out of a value that nothing else can see, or else copies it.
fn take_field(whole: &mut Datum, field: usize) -> Datum {
    match whole.field_to_take(field) {
        Some(value) => mem::take(value),
        None => whole.fields().get(field).map(copy).unwrap_or_default(),
    }
}

/// Whether a result can be stepped again. It also finds the label, if that reads or writes.
fn fits<'a>(slot: &Slot, value: &'a Datum, label: &mut Option<&'a dyn Data>) -> bool {
    match slot {
        Slot::Ignored => true,
        Slot::Parameter { variants, .. } => variants.as_ref().is_none_or(|it| it.contains(&value.variant())),
        Slot::Label { heard } => {
            *label = heard.contains(&value.variant()).then_some(value);
            true
        }
        Slot::Node { variant, fields } => {
            value.variant() == *variant && fields.iter().zip(value.fields()).all(|(slot, it)| fits(slot, it, label))
        }
    }
}

fn take_apart(slot: &Slot, mut value: Datum, arguments: &mut [Datum]) {
    match slot {
        Slot::Parameter { index, .. } => arguments[*index] = value,
        Slot::Node { fields, .. } => {
            for (field, slot) in fields.iter().enumerate() {
                take_apart(slot, take_field(&mut value, field), arguments);
            }
        }
        Slot::Ignored | Slot::Label { .. } => {}
    }
}

/// A call that goes on stepping its subterm.
pub(super) struct Resuming {
    callee: Callee,
    resumption: &'static Resumption,
    /// For each parameter, whether a result gives its next value.
    changes: Vec<bool>,
}

impl Resuming {
    pub(super) fn new(callee: Callee, resumption: &'static Resumption, parameters: usize) -> Resuming {
        Resuming { callee, resumption, changes: (0..parameters).map(|it| resumption.result.binds(it)).collect() }
    }

    #[inline(always)]
    pub(super) fn may_step(&self, result: &Datum) -> bool {
        match &self.resumption.result {
            Slot::Node { variant, .. } if result.variant() != *variant => false,
            pattern => fits(pattern, result, &mut None),
        }
    }

    /// Solves the goals that a first result leads to. `arguments` has those that are the same for each.
    #[inline(never)]
    pub(super) fn resume(&self, cx: &mut Cx, depth: u32, mut result: Datum, mut arguments: Fields) -> Option<Datum> {
        let (procedure, &Resumption { result: ref pattern, keeps }) = (self.callee.get(), self.resumption);
        loop {
            let (mark, mut label) = (cx.mark(), None);
            if !fits(pattern, &result, &mut label) || !cx.steps_on(depth, label) {
                return Some(result);
            }
            let last = keeps.then(|| result.clone());
            take_apart(pattern, result, &mut arguments);
            let Some(next) = self.once(cx, depth, procedure, &mut arguments) else {
                return last.filter(|_| cx.takes_back(&mark));
            };
            result = next;
        }
    }

    #[inline(always)]
    fn once(&self, cx: &mut Cx, depth: u32, procedure: &'static Procedure, arguments: &mut [Datum]) -> Option<Datum> {
        let (mut lent, mut given) = (SmallVec::<[&Datum; 4]>::new(), Fields::new());
        for ((argument, is_owned), changes) in arguments.iter_mut().zip(procedure.owned).zip(&self.changes) {
            match (is_owned, changes) {
                (false, _) => lent.push(argument),
                (true, true) => given.push(mem::take(argument)),
                (true, false) => given.push(copy(argument)),
            }
        }
        match &mut given[..] {
            [] => solve_quickly(cx, depth, procedure, &mut lent, []),
            [only] => solve_quickly(cx, depth, procedure, &mut lent, [mem::take(only)]),
            given => Option::solve(cx, depth, procedure, &mut lent, given),
        }
    }
}
