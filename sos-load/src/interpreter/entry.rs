//! The procedures of a language, and the ways into them from outside the rules.

use super::goals::{PLAIN_SLOTS, Solution};
use super::operations::of_bindings;
use super::prepare;
use super::procedure::{Callee, Goal, Procedure, Tabling};
use crate::linked::Linked;
use crate::{leak, leak_all};
use sos_core::__private::{Answers, Bindings, Cx, Datum, Fields, Mode, Native, Proof};
use sos_core::Value;
use sos_front::typed::{Origin, TypedForm};
use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

/// How many calls a goal may lead to without any of them costing fuel, or looking at the stack.
const MOST_FREE_CALLS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Procedures(&'static [OnceLock<Procedure>]);

impl Procedures {
    pub(crate) fn unprepared(count: usize) -> Procedures {
        Procedures(leak_all((0..2 * count).map(|_| OnceLock::new())))
    }

    pub(super) fn callee(self, judgment: usize, records: bool) -> Callee {
        Callee(&self.0[2 * judgment + usize::from(records)])
    }

    /// A procedure never changes once it is prepared, so a panic cannot leave it broken.
    pub(super) fn entry(self, judgment: usize, records: bool) -> AssertUnwindSafe<Callee> {
        AssertUnwindSafe(self.callee(judgment, records))
    }

    pub(crate) fn prepare(self, linked: &'static Linked) {
        for (index, is_counted) in counted(&linked.form).into_iter().enumerate() {
            self.callee(index, false).0.get_or_init(|| self.procedure(linked, index, false, is_counted));
            if linked.form.judgments[index].is_recorded {
                self.callee(index, true).0.get_or_init(|| self.procedure(linked, index, true, is_counted));
            }
        }
    }

    fn procedure(self, linked: &'static Linked, index: usize, records: bool, is_counted: bool) -> Procedure {
        let (form, judgment) = (&linked.form, &linked.form.judgments[index]);
        let (body, parameters) = (prepare::body(linked, self, index, records), 0..judgment.parameters.len());
        let mode = Mode {
            judgment: linked.judgment(judgment.original),
            order: &judgment.order,
            width: judgment.results.len(),
        };
        let tabling = if judgment.is_tabled {
            Tabling::Always
        } else if form.may_be_tabled(index) {
            Tabling::InSomeRounds
        } else {
            Tabling::Never
        };
        Procedure {
            number: 2 * index + usize::from(records),
            judgment: linked.judgment(index),
            is_plain: !body.needs_aside && body.slots <= PLAIN_SLOTS,
            body,
            parameter_types: parameters.clone().map(|parameter| linked.type_of(index, parameter)).collect(),
            owned: &judgment.plan.owned,
            is_direct: judgment.plan.is_deterministic,
            is_recursive: form.is_recursive(index),
            is_counted,
            takes_share: !judgment.only_forwards(),
            tabling,
            sole: judgment.plan.sole.filter(|_| !records).map(|sole| self.callee(sole, false)),
            is_watched: judgment.plan.resumption.is_none(),
            mode: records.then(|| leak(mode)),
            shown: judgment.shown_places().into_iter().filter(|place| parameters.contains(place)).collect(),
            open_inputs: &judgment.open_inputs,
        }
    }

    pub(crate) fn native(self, form: &TypedForm, index: usize) -> Native {
        let judgment = &form.judgments[index];
        let (plain, recording) = (self.entry(index, false), self.entry(index, judgment.is_recorded));
        let (takes_offer, unifies) = (judgment.takes_offer, judgment.unifies);
        let solve = move |cx: &mut Cx, inputs: &[Value], records: bool| {
            let procedure = if records { recording.get() } else { plain.get() };
            if inputs.len() != procedure.judgment.inputs.len() {
                return None;
            }
            let typed = inputs.iter().zip(&procedure.parameter_types).map(|(input, ty)| Datum::of_type(input, *ty));
            let mut arguments: Fields = typed.collect::<Option<_>>()?;
            if takes_offer {
                arguments.push(Datum::None);
            }
            if unifies {
                arguments.push(of_bindings(Bindings::around(inputs)));
            }
            Some(results(cx, Goal { procedure, arguments }))
        };
        let solve = if judgment.origin == Origin::Helper { None } else { Some(leak(solve) as _) };
        Native { solve, searches: form.searches(index), unifies, is_tabled: judgment.is_tabled }
    }
}

fn results(cx: &mut Cx, goal: Goal) -> Vec<(Value, Proof)> {
    if !goal.procedure.is_direct {
        return Answers::of_goal(cx, 0, goal).erased();
    }
    let result = Option::of_goal(cx, 0, goal);
    cx.erased(result)
}

/// Which judgments cost fuel: the recursive ones, and enough others that no goal leads to many calls for free.
fn counted(form: &TypedForm) -> Vec<bool> {
    let mut are_counted: Vec<bool> = (0..form.judgments.len()).map(|index| form.is_recursive(index)).collect();
    let mut free_calls = vec![0; form.judgments.len()];
    // A judgment that is not recursive reaches more than any such judgment that it calls.
    let mut callees_first: Vec<usize> = (0..form.judgments.len()).filter(|index| !are_counted[*index]).collect();
    callees_first.sort_by_key(|index| form.judgments[*index].plan.reaches.len());
    for index in callees_first {
        let calls: usize = form.judgments[index].places.callees().map(|callee| 1 + free_calls[callee]).sum();
        are_counted[index] = calls > MOST_FREE_CALLS;
        free_calls[index] = if are_counted[index] { 0 } else { calls };
    }
    are_counted
}
