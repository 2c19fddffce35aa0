//! The most specific values of which several states are instances (anti-unification, after Plotkin and Reynolds).

use super::shapes::Shapes;
use crate::equiv::trusted::induction::{Description, has_type};
use crate::equiv::trusted::symbolic::{Case, Evaluation, Evaluator, Form, Halt, Known, Sym, Tag};
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::__private::guard;
use sos_core::description::Type;

/// Values that a description must describe, in a case.
#[derive(Clone)]
pub(super) struct Arrival {
    pub(super) case: Case,
    pub(super) values: Vec<Sym>,
}

/// What is kept of maps.
#[derive(Clone, Copy)]
pub(super) enum Maps<'a> {
    /// Only their code.
    Forgotten,
    /// Each has an entry for each of these keys that fits its type, and a variable for the rest.
    Listed(&'a [(Type, Sym)]),
}

/// A description of all the arrivals, with no claims. Its answers are those of the first, and may not hold of the others.
pub(super) fn generalise(
    evaluator: &mut Evaluator<'_>,
    shapes: &Shapes,
    maps: Maps<'_>,
    arrivals: &[Arrival],
) -> Result<Description, Halt> {
    let (mut rows, mut known) = (Vec::new(), Vec::new());
    for (index, arrival) in arrivals.iter().enumerate() {
        let mut cases = evaluator.by_cases(&arrival.case, |evaluation| {
            let names = unknown_names(&evaluation.case, &arrival.values);
            let mut layout = Layout { evaluation, shapes, maps, names };
            let values = layout.all(&arrival.values)?;
            let answers =
                if index == 0 && matches!(maps, Maps::Listed(_)) { layout.answers(&arrival.case)? } else { Vec::new() };
            Ok((values, answers))
        })?;
        // The last case is the one in which the most keys differ.
        if let Some((_, (values, answers))) = cases.pop() {
            rows.push(Sym::data(Tag::Tuple, values));
            known.extend(answers);
        }
    }
    let (variables, patterns) = Default::default();
    let mut joiner = Joiner { evaluator, shapes, next: shapes.given, variables, patterns };
    let values = joiner.join(&rows.iter().collect::<Vec<_>>())?.parts().to_vec();
    let mut description = Description { values, ..Description::default() };
    let variables = description.variables();
    let translate = |known: &Known| {
        let translate = |value| joiner.translated(value).filter(|it| it.variables().all(|it| variables.contains(&it)));
        let answer = if let Some(answer) = &known.answer { Some(translate(answer)?) } else { None };
        Some(Known { question: translate(&known.question).filter(|question| !question.is_ground())?, answer })
    };
    description.known = known.iter().filter_map(translate).collect();
    Ok(description)
}

/// The names that are variables, outside maps, each once.
pub(super) fn unknown_names(case: &Case, values: &[Sym]) -> Vec<Sym> {
    let (mut names, mut pending): (Vec<Sym>, Vec<Sym>) = (Vec::new(), values.iter().rev().cloned().collect());
    while let Some(value) = pending.pop() {
        let value = case.head(&value);
        if value.as_variable().is_some_and(|variable| matches!(variable.ty, Type::Name(_))) && !names.contains(&value) {
            names.push(value);
        } else if value.map_type().is_none() && !value.is_ground() {
            pending.extend(value.parts().iter().rev().cloned());
        }
    }
    names
}

/// Writes values out so that those of different arrivals line up.
struct Layout<'a, 'b> {
    evaluation: &'a mut Evaluation<'b>,
    shapes: &'a Shapes,
    maps: Maps<'a>,
    names: Vec<Sym>,
}

impl Layout<'_, '_> {
    fn all(&mut self, values: &[Sym]) -> Result<Vec<Sym>, Halt> {
        values.iter().map(|value| guard(|| self.value(value))).collect()
    }

    /// What is known of closed goals, of variants and of differences.
    fn answers(&mut self, case: &Case) -> Result<Vec<Known>, Halt> {
        let mut answers = Vec::new();
        for Known { question, answer } in case.known.iter() {
            if matches!(question.tag(), Some(Tag::Goal(_) | Tag::Is(_) | Tag::Equal)) {
                let answer = answer.as_ref().map(|answer| self.value(answer)).transpose()?;
                answers.push(Known { question: self.value(question)?, answer });
            }
        }
        Ok(answers)
    }

    fn value(&mut self, value: &Sym) -> Result<Sym, Halt> {
        self.evaluation.work.spend(2)?;
        if self.shapes.is_written(&self.evaluation.case, value) {
            return Ok(value.clone());
        }
        let value = self.evaluation.case.head(value);
        match (value.map_type(), self.maps) {
            _ if value.as_poly().is_some() => Ok(self.evaluation.case.resolved(self.evaluation.work, &value)?),
            (Some(ty), Maps::Listed(keys)) => self.map(&value, ty, keys),
            (Some(ty), Maps::Forgotten) if !self.shapes.holds_code(ty) => Ok(self.evaluation.case.fresh(ty)),
            _ => Ok(value.with_parts(self.all(value.parts())?)),
        }
    }

    fn map(&mut self, map: &Sym, ty: Type, listed: &[(Type, Sym)]) -> Result<Sym, Halt> {
        let (Type::Map(key_type, _) | Type::Total(key_type, _) | Type::Set(key_type)) = ty else {
            return Ok(map.clone());
        };
        let names = self.names.iter().filter(|name| name.fits(*key_type));
        let fixed = listed.iter().filter(|(owner, key)| *owner == ty && key.as_variable().is_none());
        let keys: Vec<Sym> = names.chain(fixed.map(|(_, key)| key)).cloned().collect();

        let mut rest = self.evaluation.case.entries(map);
        let mut others = Vec::new();
        for (key, slot) in std::mem::take(&mut rest.entries) {
            let case = &self.evaluation.case;
            let [key, slot] = [key, slot].map(|it| case.resolved(self.evaluation.work, &it));
            let (key, slot) = (key?, slot?);
            if !keys.contains(&key) && !self.is_unchanged(&rest.base, &key, &slot) {
                others.push((key, slot));
            }
        }
        rest.entries = others;
        let mut parts = vec![rest.join()];
        for key in keys {
            let slot = self.evaluation.slot(map, &key)?;
            parts.extend([key, self.value(&slot)?]);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Sym::data(Tag::Updated(ty), parts) })
    }

    /// Whether an entry only repeats what the map under it is known to have.
    fn is_unchanged(&self, base: &Sym, key: &Sym, slot: &Sym) -> bool {
        let case = &self.evaluation.case;
        case.known.iter().any(|Known { question, answer }| {
            matches!((question.tag(), question.parts()), (Some(Tag::Slot), [map, other]) if map == base && case.head(other) == *key)
                && answer.as_ref().is_some_and(|answer| case.head(answer) == *slot)
        })
    }
}

struct Joiner<'a, 'b> {
    evaluator: &'a mut Evaluator<'b>,
    shapes: &'a Shapes,
    next: u32,
    /// Places that hold the same in each arrival get one variable.
    variables: FxHashMap<Vec<Sym>, Sym>,
    /// What the parts of the first arrival became.
    patterns: FxHashMap<Sym, Sym>,
}

impl Joiner<'_, '_> {
    /// `column` has what each arrival holds at one place.
    fn join(&mut self, column: &[&Sym]) -> Result<Sym, Halt> {
        self.evaluator.work.spend(column.len() as u64)?;
        let first = *column.first().ok_or(Halt::Absurd)?;
        let is_constant = column.iter().all(|value| *value == first);
        if is_constant && (first.is_ground() || self.shapes.is_written(&Case::default(), first)) {
            return Ok(first.clone());
        }
        let is_like_first = |value: &&Sym| (value.tag(), value.parts().len()) == (first.tag(), first.parts().len());
        let pattern = match first.tag() {
            _ if column.iter().all(|value| value.as_poly().is_some()) => self.new_variable(Type::Int),
            Some(tag) if tag != Tag::Append && column.iter().all(is_like_first) => {
                let mut parts = Vec::new();
                for index in 0..first.parts().len() {
                    let below: Vec<&Sym> = column.iter().map(|value| &value.parts()[index]).collect();
                    let is_rest = index == 0 && matches!(tag, Tag::Updated(_));
                    let is_empty = below.iter().all(|value| matches!(value.tag(), Some(Tag::Empty(_))));
                    parts.push(if is_rest && !is_empty {
                        self.variable(&below)?
                    } else {
                        guard(|| self.join(&below))?
                    });
                }
                Sym::data(tag, parts)
            }
            _ => self.variable(column)?,
        };
        if !first.is_ground() {
            self.patterns.entry(first.clone()).or_insert_with(|| pattern.clone());
        }
        Ok(pattern)
    }

    fn new_variable(&mut self, ty: Type) -> Sym {
        self.next += 1;
        Sym::variable(self.next - 1, ty)
    }

    fn variable(&mut self, column: &[&Sym]) -> Result<Sym, Halt> {
        let key: Vec<Sym> = column.iter().copied().cloned().collect();
        if let Some(variable) = self.variables.get(&key) {
            return Ok(variable.clone());
        }
        let ty = self.type_of(column).ok_or(Halt::Unfollowed(None))?;
        let variable = self.new_variable(ty);
        self.variables.insert(key, variable.clone());
        Ok(variable)
    }

    fn type_of(&self, column: &[&Sym]) -> Option<Type> {
        let own = |value: &&Sym| match value.form() {
            Form::Variable(variable) => Some(variable.ty),
            Form::Constant(_) => Some(value.as_name().map_or(Type::Text, |name| Type::Name(name.kind()))),
            Form::Data(Tag::Node(constructor), _) => Some(Type::Sort(constructor.sort)),
            Form::Data(Tag::Bool(_), _) => Some(Type::Bool),
            _ => value.map_type(),
        };
        // A list or an option does not carry its type, but some rule has a place for it.
        let linked = self.evaluator.rules.linked;
        let places = linked
            .form
            .judgments
            .iter()
            .enumerate()
            .flat_map(|(index, it)| it.places.iter().map(move |place| (index, place)));
        let in_rules = places.map(|(index, place)| linked.type_of(index, place));
        let slots = in_rules.clone().filter_map(crate::equiv::trusted::symbolic::slot_type);
        let mut seen = FxHashSet::default();
        let mut types = column.iter().filter_map(own).chain(in_rules).chain(slots).filter(|ty| seen.insert(*ty));
        types.find(|ty| column.iter().all(|value| has_type(value, *ty)))
    }

    /// A value of the first arrival, in terms of the description.
    fn translated(&self, value: &Sym) -> Option<Sym> {
        if value.is_ground() || self.shapes.is_written(&Case::default(), value) {
            return Some(value.clone());
        }
        let by_parts = || {
            let parts = value.parts().iter().map(|part| guard(|| self.translated(part)));
            Some(Sym::data(value.tag()?, parts.collect::<Option<Vec<_>>>()?))
        };
        self.patterns.get(value).cloned().or_else(by_parts)
    }
}
