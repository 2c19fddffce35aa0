//! Substitution, free names and fresh names. The runtime does the work, on values in which variables have stand-ins.

use super::case::{Evaluation, Halt, Site};
use super::collections::known;
use super::comparison::Likeness;
use super::convert::{export, import};
use super::maps::{Entries, empty_slot};
use super::operations::{Values, one};
use super::rules::binds;
use super::value::{Form, Sym, Tag};
use crate::generate::types_within;
use sos_core::description::Type;
use sos_core::{AnyName, Binding, Data, Value};

/// The parts of some values that the runtime cannot hold, each written as a `$name` or as a name that no text has.
#[derive(Default)]
struct StandIns(Vec<Sym>);

impl StandIns {
    fn export(&mut self, value: &Sym) -> Option<Value> {
        export(value, &mut |part| {
            let index = self.0.iter().position(|known| known == part).unwrap_or(self.0.len());
            self.0.extend((index == self.0.len()).then(|| part.clone()));
            Some(self.name(index).map_or_else(|| Value::meta(&index.to_string()), Value::new))
        })
    }

    fn name(&self, index: usize) -> Option<AnyName> {
        Some(AnyName::new(name_kind(&self.0[index])?, &format!("?{index}")))
    }

    /// The variable that a name stands in for, or else the name itself.
    fn original(&self, name: AnyName) -> Sym {
        let index = (0..self.0.len()).find(|index| self.name(*index) == Some(name));
        index.map_or_else(|| Sym::name(name), |index| self.0[index].clone())
    }

    fn import(&self, value: &Value, ty: Type) -> Option<Sym> {
        let imported = import(value, ty, &mut |index, _| self.0.get(index.parse::<usize>().ok()?).cloned())?;
        Some(if self.has_names() { self.with_original_names(&imported) } else { imported })
    }

    fn has_names(&self) -> bool {
        self.0.iter().any(|part| name_kind(part).is_some())
    }

    fn with_original_names(&self, value: &Sym) -> Sym {
        let parts = value.parts().iter().map(|part| sos_core::__private::guard(|| self.with_original_names(part)));
        value.as_name().map_or_else(|| value.with_parts(parts.collect()), |name| self.original(name))
    }
}

fn name_kind(value: &Sym) -> Option<u8> {
    match value.as_variable() {
        Some(variable) => {
            if let Type::Name(kind) = variable.ty {
                Some(kind)
            } else {
                None
            }
        }
        None => value.as_name().map(AnyName::kind),
    }
}

/// Whether a stand-in may hide names: it is neither a name, nor of a type without any.
fn hides_names(part: &Sym) -> bool {
    match part.form() {
        Form::Integer(_) => false,
        Form::Variable(variable) if name_kind(part).is_none() => {
            types_within(variable.ty).iter().any(|ty| matches!(ty, Type::Name(_)))
        }
        _ => name_kind(part).is_none(),
    }
}

fn is_inert(part: &Sym) -> bool {
    part.as_variable().is_some_and(|variable| variable.is_inert)
}

fn names_in(values: &[Sym]) -> Vec<Sym> {
    let mut seen = rustc_hash::FxHashSet::default();
    let names = values.iter().flat_map(Sym::within).filter(|part| name_kind(part).is_some());
    names.filter(|name| seen.insert(*name)).cloned().collect()
}

impl Evaluation<'_> {
    fn all_resolved(&mut self, values: &[Sym]) -> Result<Vec<Sym>, Halt> {
        self.work.spend(values.iter().map(Sym::size).sum::<u64>() * 2)?;
        values.iter().map(|value| Ok(self.case.resolved(self.work, value)?)).collect()
    }

    /// The values, resolved, in a case where names that are written differently are different.
    fn with_distinct_names(&mut self, values: &[Sym]) -> Result<Vec<Sym>, Halt> {
        let values = self.all_resolved(values)?;
        let names = if values.iter().all(Sym::is_ground) { Vec::new() } else { names_in(&values) };
        let unknown: Vec<&Sym> = names.iter().filter(|name| name.as_variable().is_some()).collect();
        for variable in &unknown {
            for other in names.iter().filter(|other| name_kind(other) == name_kind(variable)) {
                self.equal(variable, other, Likeness::Renamed)?;
            }
        }
        if unknown.is_empty() { Ok(values) } else { self.all_resolved(&values) }
    }

    /// `pairs` has each replacement and then its name, or a list of each.
    pub(super) fn substitute(&mut self, target: &Sym, pairs: &[Sym], are_lists: &[bool], ty: Type) -> Values {
        let mut operands = vec![target.clone()];
        for (pair, is_list) in pairs.chunks(2).zip(are_lists) {
            if !is_list {
                operands.extend_from_slice(pair);
                continue;
            }
            let (replacements, names) = (known!(self.case.elements(&pair[0])), known!(self.case.elements(&pair[1])));
            if replacements.len() != names.len() {
                return Ok(Some(Vec::new()));
            }
            operands.extend(replacements.into_iter().zip(names).flat_map(<[Sym; 2]>::from));
        }
        // What is hidden in the target may be substituted in, and what is hidden in a replacement may be captured.
        let is_hidden = |part: &Sym| part.as_variable().is_some() && hides_names(part) && !is_inert(part);
        let target = self.case.resolved(self.work, target)?;
        let has_binder = target.within().any(|part| part.constructor().is_some_and(binds));
        let doubtful = self.all_resolved(&operands[..if has_binder { operands.len() } else { 1 }])?;
        if doubtful.iter().any(|value| !value.is_ground() && value.within().any(is_hidden)) {
            return Ok(None);
        }

        let (operands, mut stand_ins) = (self.with_distinct_names(&operands)?, StandIns::default());
        let values: Vec<Value> = known!(operands.iter().map(|operand| stand_ins.export(operand)).collect());
        if stand_ins.0.iter().any(|part| part.tag().is_some()) {
            return Ok(None);
        }
        let replacements = values[1..].chunks(2).map(|pair| Some((pair[1].get::<AnyName>()?, &pair[0] as &dyn Data)));
        let result = known!(values[0].checked_substitute(known!(replacements.collect::<Option<Vec<_>>>())));
        let result = known!(stand_ins.import(&result, ty));
        self.work.spend(result.size())?;
        // A binder that was renamed has a name that an unknown one may have too.
        if stand_ins.has_names()
            && !names_in(std::slice::from_ref(&result)).iter().all(|it| names_in(&operands).contains(it))
        {
            return Ok(None);
        }
        one(result)
    }

    pub(super) fn free_names(&mut self, phrase: &Sym, ty: Type) -> Values {
        let (phrases, mut stand_ins) = (self.with_distinct_names(std::slice::from_ref(phrase))?, StandIns::default());
        let (value, Type::Set(&Type::Name(kind))) = (known!(stand_ins.export(&phrases[0])), ty) else {
            return Ok(None);
        };
        if stand_ins.0.iter().any(hides_names) {
            return Ok(None);
        }
        let names = value.all_free_names().into_iter().filter(|name| name.kind() == kind);
        let entries = names.map(|name| (stand_ins.original(name), Sym::truth(true))).collect();
        one(Entries { base: Sym::data(Tag::Empty(ty), []), entries }.join())
    }

    /// The operands are a hint, and what the name must avoid. Unless they are all known, neither is the name.
    pub(super) fn fresh_name(&mut self, operands: &[Sym], ty: Type, site: Site) -> Values {
        let operands = self.all_resolved(operands)?;
        let mut stand_ins = StandIns::default();
        let values: Option<Vec<Value>> = operands.iter().map(|operand| stand_ins.export(operand)).collect();
        if let Some([hint, around @ ..]) = values.as_deref()
            && !stand_ins.has_names()
            && !stand_ins.0.iter().any(hides_names)
        {
            let hint = known!(hint.get::<AnyName>());
            return one(Sym::name(hint.fresh(|name| around.iter().any(|value| value.mentions(name)))));
        }
        let question = Sym::data(Tag::Operation(site.judgment, site.place), operands.clone());
        let name = known!(self.unknown_function(question, ty, false)?);
        operands[1..].iter().try_for_each(|around| self.keep_out(&name, around))?;
        one(name)
    }

    /// Rules out the cases in which a name is plainly free in a resolved value.
    fn keep_out(&mut self, name: &Sym, value: &Sym) -> Result<(), Halt> {
        let is_free = match value.map_type() {
            Some(ty @ (Type::Map(key, _) | Type::Total(key, _) | Type::Set(key))) if name.fits(*key) => {
                let slot = self.slot(value, name)?;
                !self.equal(&slot, &empty_slot(ty).ok_or(Halt::Unfollowed(None))?, Likeness::Renamed)?
            }
            Some(_) => false,
            None if name_kind(value).is_some() => {
                name_kind(value) == name_kind(name) && self.equal(name, value, Likeness::Renamed)?
            }
            None if value.constructor().is_some_and(binds) => {
                let mut stand_ins = StandIns::default();
                let distinct = self.with_distinct_names(std::slice::from_ref(value))?;
                let free = stand_ins.export(&distinct[0]).map_or(Vec::new(), |value| value.all_free_names());
                return free.into_iter().try_for_each(|free| self.keep_out(name, &stand_ins.original(free)));
            }
            None => {
                return value
                    .parts()
                    .iter()
                    .try_for_each(|part| sos_core::__private::guard(|| self.keep_out(name, part)));
            }
        };
        if is_free { Err(Halt::Absurd) } else { Ok(()) }
    }
}
