//! Maps and sets. Each is a function from keys to *slots*: a value in a `Total`, an option in a `Map`, a truth in a set.

use super::case::{Case, Evaluation, Halt};
use super::comparison::Likeness;
use super::convert::{export, import};
use super::value::{Sym, Tag};
use sos_core::__private::{Datum, order};
use sos_core::description::Type;

/// A map, taken apart.
pub(crate) struct Entries {
    /// A variable, or the empty map. It answers for every key that has no entry.
    pub(crate) base: Sym,
    /// Keys and their slots. Of equal keys the first counts.
    pub(crate) entries: Vec<(Sym, Sym)>,
}

impl Entries {
    /// The map, with no key written twice in the same way.
    pub(crate) fn join(self) -> Sym {
        let Some(ty) = self.base.map_type().filter(|_| !self.entries.is_empty()) else { return self.base };
        let (mut parts, mut seen) = (vec![self.base], rustc_hash::FxHashSet::default());
        for (key, slot) in self.entries {
            if seen.insert(key.clone()) {
                parts.extend([key, slot]);
            }
        }
        Sym::data(Tag::Updated(ty), parts)
    }
}

pub(crate) fn slot_type(map: Type) -> Option<Type> {
    match map {
        Type::Map(_, value) => Some(Type::Option(value)),
        Type::Total(_, value) => Some(*value),
        Type::Set(_) => Some(Type::Bool),
        _ => None,
    }
}

/// The slot of a key that is not set.
pub(super) fn empty_slot(map: Type) -> Option<Sym> {
    let ty = slot_type(map)?;
    import(&Datum::default_of(ty)?, ty, &mut |_, _| None)
}

/// The slot of a key that is set to a value.
pub(super) fn full_slot(map: Type, value: Sym) -> Sym {
    match map {
        Type::Map(..) => Sym::option(Some(value)),
        Type::Set(_) => Sym::truth(true),
        _ => value,
    }
}

impl Case {
    pub(crate) fn entries(&self, map: &Sym) -> Entries {
        let (mut base, mut entries) = (map.clone(), Vec::new());
        while let (Some(Tag::Updated(_)), [inner, updates @ ..]) = (base.tag(), base.parts()) {
            entries.extend(updates.chunks(2).map(|entry| (self.head(&entry[0]), entry[1].clone())));
            base = inner.clone();
        }
        Entries { base, entries }
    }
}

impl Evaluation<'_> {
    pub(crate) fn slot(&mut self, map: &Sym, key: &Sym) -> Result<Sym, Halt> {
        self.slot_in(&self.case.entries(map), key)
    }

    pub(super) fn slot_in(&mut self, Entries { base, entries }: &Entries, key: &Sym) -> Result<Sym, Halt> {
        self.work.spend((entries.len() + self.case.known.len()) as u64 / 8)?;
        for (other, slot) in entries {
            if self.is_same_key(other, key)? {
                return Ok(slot.clone());
            }
        }
        let ty = base.map_type().ok_or(Halt::Unfollowed(None))?;
        if base.as_variable().is_none() {
            return empty_slot(ty).ok_or(Halt::Unfollowed(None));
        }
        for known in self.case.known.clone().iter() {
            if let (Some(Tag::Slot), [map, other], Some(slot)) =
                (known.question.tag(), known.question.parts(), &known.answer)
                && map == base
                && self.is_same_key(other, key)?
            {
                return Ok(slot.clone());
            }
        }
        let slot = self.case.fresh(slot_type(ty).ok_or(Halt::Unfollowed(None))?);
        self.record(Sym::data(Tag::Slot, [base.clone(), key.clone()]), Some(slot.clone()));
        Ok(slot)
    }

    fn is_same_key(&mut self, a: &Sym, b: &Sym) -> Result<bool, Halt> {
        let is_atom = |key: &Sym| key.size() == 1 && key.is_ground();
        if is_atom(a) && is_atom(b) { Ok(a == b) } else { self.equal(a, b, Likeness::Renamed) }
    }

    /// What a map has for a key, by cases. A set has the key itself.
    pub(super) fn look_up(&mut self, map: &Sym, key: &Sym) -> Result<Option<Sym>, Halt> {
        let slot = self.slot(map, key)?;
        if let Some(Type::Total(..)) = map.map_type() {
            return Ok(Some(slot));
        }
        if !self.has_variant(&slot, 1)? {
            return Ok(None);
        }
        Ok(Some(self.case.head(&slot).parts().first().unwrap_or(key).clone()))
    }

    pub(super) fn updated(&mut self, map: &Sym, updates: Vec<(Sym, Sym)>) -> Result<Sym, Halt> {
        let mut taken_apart = self.case.entries(map);
        taken_apart.entries.splice(..0, updates);
        self.work.spend(taken_apart.entries.len() as u64 / 2)?;
        Ok(taken_apart.join())
    }

    /// The keys of a `Map` or a set with their values, in no particular order. `None` if they are not all known.
    pub(super) fn members(&mut self, map: &Sym) -> Result<Option<Vec<(Sym, Sym)>>, Halt> {
        let Entries { base, entries } = self.case.entries(map);
        if !matches!(base.tag(), Some(Tag::Empty(Type::Map(..) | Type::Set(_)))) {
            return Ok(None);
        }
        let mut members = Vec::new();
        for (index, (key, _)) in entries.iter().enumerate() {
            let mut is_shadowed = false;
            for (earlier, _) in &entries[..index] {
                is_shadowed = is_shadowed || self.is_same_key(earlier, key)?;
            }
            if !is_shadowed && let Some(value) = self.look_up(map, key)? {
                members.push((key.clone(), value));
            }
        }
        Ok(Some(members))
    }

    /// The same in the order of the keys, which must then be known.
    pub(super) fn ordered_members(&mut self, map: &Sym) -> Result<Option<Vec<(Sym, Sym)>>, Halt> {
        let members = self.members(map)?;
        let Some(several) = members.as_ref().filter(|members| members.len() > 1) else { return Ok(members) };
        let mut keyed = Vec::new();
        for member in several {
            let Some(key) = self.known_value(&member.0)? else { return Ok(None) };
            keyed.push((key, member.clone()));
        }
        keyed.sort_by(|a, b| order(&a.0, &b.0));
        Ok(Some(keyed.into_iter().map(|entry| entry.1).collect()))
    }

    /// The value, if the case leaves it only one.
    pub(super) fn known_value(&mut self, value: &Sym) -> Result<Option<sos_core::Value>, Halt> {
        let value = self.case.resolved(self.work, value)?;
        self.work.spend(value.size())?;
        Ok(export(&value, &mut |_| None))
    }
}
