//! Whether two symbolic values are equal.

use super::case::{Evaluation, Halt};
use super::convert::export;
use super::rules::binds;
use super::value::{Form, Sym, Tag};
use crate::equiv::trusted::arithmetic::Claim;
use sos_core::__private::guard;
use sos_core::description::Type;

/// What counts as equal. Each takes more values to be equal than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    Identical,
    /// Up to the choice of bound names, as `==` in a rule.
    Renamed,
    /// With the insides of functions hidden, as in the result of a program.
    Seen,
}

#[derive(Clone, Copy)]
struct Comparison {
    likeness: Likeness,
    by_cases: bool,
}

impl Evaluation<'_> {
    /// Whether they are equal, by cases. "Yes" is always right, and so is "no" for [`Likeness::Renamed`].
    pub(crate) fn equal(&mut self, a: &Sym, b: &Sym, likeness: Likeness) -> Result<bool, Halt> {
        self.compare(a, b, Comparison { likeness, by_cases: true })
    }

    /// Whether they are shown to be equal. The only cases that this takes are on the keys of maps.
    pub(crate) fn is_surely_equal(&mut self, a: &Sym, b: &Sym, likeness: Likeness) -> Result<bool, Halt> {
        self.compare(a, b, Comparison { likeness, by_cases: false })
    }

    fn compare(&mut self, a: &Sym, b: &Sym, how: Comparison) -> Result<bool, Halt> {
        self.work.spend(1)?;
        let (a, b) = (self.case.head(a), self.case.head(b));
        if a == b {
            return Ok(true);
        }
        guard(|| match (a.form(), b.form()) {
            (Form::Integer(m), Form::Integer(n)) if how.by_cases => self.decide(Claim::zero(m.minus(n))),
            (Form::Integer(m), Form::Integer(n)) => self.entails(&Claim::zero(m.minus(n))),
            (Form::Constant(_), Form::Constant(_)) => Ok(false),
            _ if a.map_type().is_some() && a.map_type() == b.map_type() => self.compare_maps(&a, &b, how),
            (Form::Data(Tag::Append, _), Form::Data(Tag::Append, _)) => {
                Ok(self.compare_parts(&a, &b, Comparison { by_cases: false, ..how })?
                    || self.leave_open(&a, &b, how)?)
            }
            (Form::Variable(_) | Form::Data(Tag::Append, _), _) => self.compare_unknown(&a, &b, how),
            (_, Form::Variable(_) | Form::Data(Tag::Append, _)) => self.compare_unknown(&b, &a, how),
            (Form::Data(Tag::Node(one), _), Form::Data(Tag::Node(other), _))
                if how.likeness == Likeness::Seen && self.rules.laws.hides(one) && self.rules.laws.hides(other) =>
            {
                Ok(true)
            }
            _ if a.tag().is_none() || a.tag() != b.tag() || a.parts().len() != b.parts().len() => Ok(false),
            (Form::Data(Tag::Node(constructor), _), _) if binds(constructor) && how.likeness != Likeness::Identical => {
                self.compare_binders(&a, &b, how)
            }
            _ => self.compare_parts(&a, &b, how),
        })
    }

    fn compare_parts(&mut self, a: &Sym, b: &Sym, how: Comparison) -> Result<bool, Halt> {
        for (a, b) in a.parts().iter().zip(b.parts()) {
            if !self.compare(a, b, how)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn compare_binders(&mut self, a: &Sym, b: &Sym, how: Comparison) -> Result<bool, Halt> {
        if self.compare_parts(a, b, Comparison { likeness: Likeness::Identical, by_cases: false })? {
            return Ok(true);
        }
        let (a, b) = (self.case.resolved(self.work, a)?, self.case.resolved(self.work, b)?);
        self.work.spend(a.size().saturating_add(b.size()))?;
        match export(&a, &mut |_| None).zip(export(&b, &mut |_| None)) {
            Some((a, b)) => Ok(a == b),
            None => self.leave_open(&a, &b, how),
        }
    }

    fn compare_maps(&mut self, a: &Sym, b: &Sym, how: Comparison) -> Result<bool, Halt> {
        let (left, right) = (self.case.entries(a), self.case.entries(b));
        if left.base != right.base {
            return self.leave_open(a, b, how);
        }
        let only_right = right.entries.iter().filter(|entry| left.entries.iter().all(|other| other.0 != entry.0));
        for (key, _) in left.entries.iter().chain(only_right) {
            let slots = [self.slot_in(&left, key)?, self.slot_in(&right, key)?];
            if !self.compare(&slots[0], &slots[1], how)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `unknown` is a variable, or a list that starts with one.
    fn compare_unknown(&mut self, unknown: &Sym, other: &Sym, how: Comparison) -> Result<bool, Halt> {
        let is_of_its_type = unknown.as_variable().is_none_or(|variable| other.fits(variable.ty));
        match other.tag().and_then(Tag::variant) {
            Some(variant) if how.by_cases && is_of_its_type => {
                Ok(self.has_variant(unknown, variant)? && self.compare(unknown, other, how)?)
            }
            _ => self.leave_open(unknown, other, how),
        }
    }

    /// Takes one case in which the two are equal, and one in which they are not.
    fn leave_open(&mut self, a: &Sym, b: &Sym, how: Comparison) -> Result<bool, Halt> {
        let is_name = |value: &Sym| value.as_name().is_some() || is_atomic(value);
        let may_be_renamed = self.rules.has_binders && !(is_name(a) && is_name(b));
        // What a case records is `==`.
        if !how.by_cases || how.likeness == Likeness::Identical && may_be_renamed {
            return Ok(false);
        }
        let questions = [[a, b], [b, a]].map(|pair| Sym::data(Tag::Equal, pair.map(Sym::clone)));
        for question in &questions {
            if let Some(answer) = self.answers(question)?.first() {
                return Ok(answer.is_some());
            }
        }
        let is_equal = self.choose(2) == 0;
        let bindable = [(a, b), (b, a)].into_iter().filter_map(|(unknown, other)| {
            let variable = unknown.as_variable().filter(|variable| is_atomic(unknown) && other.fits(variable.ty))?;
            Some((variable.number, other))
        });
        match bindable.max_by_key(|(number, _)| *number) {
            Some((number, other)) if is_equal => self.bind(number, other.clone())?,
            _ => self.record(questions[0].clone(), is_equal.then(Sym::unit)),
        }
        Ok(is_equal)
    }
}

/// Whether it is a variable for a value without parts.
fn is_atomic(value: &Sym) -> bool {
    value.as_variable().is_some_and(|variable| matches!(variable.ty, Type::Name(_) | Type::Text | Type::Bool))
}
