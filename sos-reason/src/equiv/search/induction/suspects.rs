//! From a case in which a proof fails to values that may refute the claim.

use crate::equiv::trusted::arithmetic::{Claim, Facts, Poly, Spent, Work};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Evaluator, Known, Sym, Tag, export};
use sos_core::description::Type;
use sos_core::{Int, Value};
use std::rc::Rc;

const MAX_BITS: u64 = 128;

/// A guess at a counterexample.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suspect {
    pub(crate) store: Vec<(Value, Value)>,
    /// What some variables of the statement stand for, by their names.
    pub(crate) values: Vec<(String, Value)>,
    /// For others, an integer that they give.
    pub(crate) results: Vec<(String, Int)>,
}

impl Suspect {
    pub(super) fn new(evaluator: &mut Evaluator<'_>, statement: &Statement, case: Case) -> Result<Suspect, Spent> {
        let (known, store_type) = (case.known.clone(), evaluator.rules.laws.semantics.store);
        let (mut model, mut suspect) = (Model { work: &mut evaluator.work, case }, Suspect::default());
        let is_read = |known: &&Known| {
            known.question.tag() == Some(Tag::Slot) && known.question.parts()[0].map_type() == store_type
        };
        let reads = || known.iter().filter(is_read).map(|known| (known.question.parts(), &known.answer));
        let first_store = reads().filter_map(|(parts, _)| parts[0].as_variable()).min_by_key(|store| store.number);
        for (parts, slot) in reads().filter(|(parts, _)| parts[0].as_variable() == first_store) {
            let slot = slot.as_ref().map(|slot| model.case.head(slot));
            let held = if let Some(Type::Map(..)) = store_type {
                slot.and_then(|it| it.parts().first().cloned())
            } else {
                slot
            };
            if let Some(held) = held {
                suspect.store.extend(model.value(&parts[1])?.zip(model.value(&held)?));
            }
        }
        for (name, variable) in &statement.names {
            suspect.values.extend(model.value(variable)?.map(|value| (name.clone(), value)));
            let goal = known.iter().find(|known| {
                matches!(known.question.tag(), Some(Tag::Goal(_))) && known.question.parts().contains(variable)
            });
            if let Some(result) = goal.and_then(|goal| super::survey::first_integer(&model.case, goal.answer.as_ref()?))
            {
                suspect.results.extend(model.settle(&result)?.map(|result| (name.clone(), result)));
            }
        }
        Ok(suspect)
    }
}

/// A case in which more and more integers are fixed.
struct Model<'a> {
    work: &'a mut Work,
    case: Case,
}

impl Model<'_> {
    /// `None` if some part that is no integer is unknown.
    fn value(&mut self, value: &Sym) -> Result<Option<Value>, Spent> {
        let value = self.case.resolved(self.work, value)?;
        Ok(export(&value, &mut |part| self.settle(part.as_poly()?).ok()?.map(Value::new)))
    }

    /// Fixes a polynomial at a value near 0 that the facts are not seen to rule out.
    fn settle(&mut self, poly: &Poly) -> Result<Option<Int>, Spent> {
        let facts = Rc::make_mut(&mut self.case.facts);
        let mut value = facts.reduce(self.work, poly)?.as_constant();
        for sign in [Int::new(1), Int::new(-1)] {
            if value.is_none() {
                value = least_size(self.work, facts.clone(), &poly.scaled(&sign))?.map(|size| size * sign);
            }
        }
        if let Some(value) = &value {
            facts.assume(self.work, &Claim::zero(poly.minus(&Poly::constant(value))))?;
        }
        Ok(value)
    }
}

/// The least value from 0 up that a polynomial may have, by doubling and then halving.
fn least_size(work: &mut Work, mut facts: Facts, poly: &Poly) -> Result<Option<Int>, Spent> {
    if facts.entails(work, &Claim::positive(&poly.negated()))? {
        return Ok(None);
    }
    facts.assume(work, &Claim::non_negative(poly.clone()))?;
    let mut exceeds = |bound: &Int| facts.entails(work, &Claim::positive(&poly.minus(&Poly::constant(bound))));
    let (mut low, mut high) = (Int::new(-1), Int::ZERO);
    while exceeds(&high)? {
        (low, high) = (high.clone(), high * 2 + 1);
        if high.bits() > MAX_BITS {
            return Ok(None);
        }
    }
    while &high - &low > 1 {
        let middle = (&low + &high) / 2;
        if exceeds(&middle)? { low = middle } else { high = middle }
    }
    Ok(Some(high))
}
