//! Capture-avoiding substitution.

use super::scopes::rebuild_declaration;
use super::{Free, Scopes};
use crate::description::Form;
use crate::{AnyName, Data, Name, Typed, Value, View};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// After this many nodes, results for shared nodes are remembered: as a tree, a term can be exponentially large.
const REMEMBER_AFTER: u64 = 1 << 16;
/// How many levels pass between two checks of the stack.
const GUARD_EVERY: u32 = 16;

#[derive(Clone, Copy)]
enum Replacement<'a> {
    Name(AnyName),
    Phrase(&'a dyn Data),
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    name: AnyName,
    replacement: Replacement<'a>,
}

impl Entry<'_> {
    fn introduces(&self, name: AnyName) -> bool {
        match self.replacement {
            Replacement::Name(new) => new == name,
            Replacement::Phrase(phrase) => phrase.mentions(name),
        }
    }
}

/// Names with their replacements, on the way down a term.
#[doc(hidden)]
pub struct Substitution<'a> {
    entries: SmallVec<[Entry<'a>; 2]>,
    kinds: u16,
    depth: u32,
    /// The nodes rebuilt so far.
    pub(crate) work: u64,
    /// Whether two keys of a map became one, so that an entry is lost.
    pub(crate) has_merged_keys: bool,
    done: Option<Box<HashMap<usize, Value, FxBuildHasher>>>,
}

impl<'a> Substitution<'a> {
    pub fn new(replacements: impl IntoIterator<Item = (AnyName, &'a dyn Data)>) -> Self {
        let mut substitution =
            Substitution { entries: SmallVec::new(), kinds: 0, depth: 0, work: 0, has_merged_keys: false, done: None };
        for (name, data) in replacements {
            let replacement = AnyName::from_data(data).map_or(Replacement::Phrase(data), Replacement::Name);
            substitution.set(name, replacement);
        }
        substitution
    }

    /// One phrase, which is not a name, for one name.
    #[inline]
    pub(crate) fn single(name: AnyName, phrase: &'a dyn Data) -> Self {
        let entry = Entry { name, replacement: Replacement::Phrase(phrase) };
        let entries = SmallVec::from_buf_and_len([entry; 2], 1);
        Substitution { entries, kinds: 1 << name.kind(), depth: 0, work: 0, has_merged_keys: false, done: None }
    }

    fn set(&mut self, name: AnyName, replacement: Replacement<'a>) {
        self.entries.retain(|entry| entry.name != name);
        self.entries.push(Entry { name, replacement });
        self.kinds |= 1 << name.kind();
    }

    #[inline]
    pub(crate) fn kinds(&self) -> u16 {
        self.kinds
    }

    #[inline]
    pub(crate) fn touches(&self, free: &Free) -> bool {
        self.entries.iter().any(|entry| free.contains(entry.name))
    }

    #[inline]
    fn get(&self, name: AnyName) -> Option<Replacement<'a>> {
        self.entries.iter().find(|entry| entry.name == name).map(|entry| entry.replacement)
    }

    #[inline]
    pub(crate) fn renamed(&self, name: AnyName) -> AnyName {
        if let Some(Replacement::Name(new)) = self.get(name) { new } else { name }
    }

    /// The phrase that replaces a variable of type `T`.
    #[inline]
    pub fn for_variable<T: Typed>(&self, variable: Option<AnyName>) -> Option<T> {
        if let Replacement::Phrase(phrase) = self.get(variable?)? { T::from_data(phrase) } else { None }
    }

    /// Rebuilds one node. `address` identifies it if it is shared.
    #[inline(always)]
    pub(crate) fn descend<T: Typed>(
        &mut self,
        address: impl Fn() -> Option<usize>,
        rebuild: impl Fn(&mut Self) -> T,
    ) -> T {
        self.work += 1;
        self.depth += 1;
        let is_routine = !self.depth.is_multiple_of(GUARD_EVERY) && self.work < REMEMBER_AFTER;
        let result = if is_routine { rebuild(self) } else { self.descend_with_care(address(), &rebuild) };
        self.depth -= 1;
        result
    }

    #[cold]
    fn descend_with_care<T: Typed>(&mut self, address: Option<usize>, rebuild: &dyn Fn(&mut Self) -> T) -> T {
        let address = address.filter(|_| self.work >= REMEMBER_AFTER);
        if let Some(result) = address.and_then(|address| self.done.as_ref()?.get(&address)?.get()) {
            return result;
        }
        let result = crate::guard(|| rebuild(self));
        if let Some(address) = address {
            self.done.get_or_insert_default().insert(address, result.to_value());
        }
        result
    }

    fn nested(&self, keep: impl Fn(&Entry<'a>) -> bool) -> Self {
        let entries = self.entries.iter().copied().filter(keep).collect();
        Substitution {
            entries,
            kinds: self.kinds,
            depth: self.depth,
            work: self.work,
            has_merged_keys: false,
            done: None,
        }
    }

    /// Substitutes in the `scope` of one binder with `inside`. Returns the binder's name, changed if it would capture.
    #[inline]
    pub fn under<const KIND: u8, R>(
        &mut self,
        binder: Name<KIND>,
        scope: &[&dyn Data],
        inside: impl FnOnce(&mut Self) -> R,
    ) -> (Name<KIND>, R) {
        let (name, result) = self.under_any(binder.0, scope, inside);
        (Name(name), result)
    }

    #[inline]
    pub(crate) fn under_any<R>(
        &mut self,
        binder: AnyName,
        scope: &[&dyn Data],
        inside: impl FnOnce(&mut Self) -> R,
    ) -> (AnyName, R) {
        if self.entries.iter().all(|entry| entry.name != binder && !entry.introduces(binder)) {
            return (binder, inside(self));
        }
        let (name, mut nested) = self.entering(binder, scope);
        let result = inside(&mut nested);
        self.work = nested.work;
        self.has_merged_keys |= nested.has_merged_keys;
        (name, result)
    }

    fn entering(&self, binder: AnyName, scope: &[&dyn Data]) -> (AnyName, Self) {
        let occurs = |name| scope.iter().any(|phrase| phrase.mentions(name));
        let mut nested = self.nested(|entry| entry.name != binder && occurs(entry.name));
        if !nested.introduces(binder) {
            return (binder, nested);
        }
        let name = binder.fresh(|name| nested.introduces(name) || occurs(name));
        nested.set(binder, Replacement::Name(name));
        (name, nested)
    }

    fn introduces(&self, name: AnyName) -> bool {
        self.entries.iter().any(|entry| entry.introduces(name))
    }

    /// Substitutes in the fields of any node, through its description.
    pub fn in_node<T: Typed>(&mut self, node: &T) -> T {
        self.in_parts(node).get().unwrap_or_else(|| node.clone())
    }

    /// Substitutes in any value, through its views.
    pub(crate) fn in_data(&mut self, data: &dyn Data) -> Value {
        match data.view() {
            View::Name(name) => return Value::new(self.renamed(name)),
            View::Node(constructor, fields) => {
                let is_untouched =
                    |entry: &Entry<'_>| entry.name.is_among(constructor.sort.bound_kinds) && !data.mentions(entry.name);
                if self.entries.iter().all(is_untouched) {
                    return data.to_value();
                }
                if let Form::Variable = constructor.form
                    && let Some(Replacement::Phrase(phrase)) = AnyName::from_data(fields[0]).and_then(|x| self.get(x))
                    && !matches!(phrase.view(), View::Node(other, _) if other.sort != constructor.sort)
                {
                    return phrase.to_value();
                }
            }
            View::Map(_) => {
                if let Some(map) = data.unwrapped().substituted_map(self) {
                    return map;
                }
            }
            _ => {}
        }
        self.work += 1;
        self.in_parts(data)
    }

    fn in_parts(&mut self, data: &dyn Data) -> Value {
        if let View::Node(constructor, fields) = data.view()
            && let Some(scopes) = Scopes::of(constructor, &fields)
        {
            return Value::node(constructor, crate::guard(|| self.in_scopes(&scopes, &fields)));
        }
        Value::map_parts(data, |part| self.in_data(part))
    }

    fn in_scopes(&mut self, scopes: &Scopes<'_>, fields: &[&dyn Data]) -> Vec<Value> {
        let occurs_in = |index: usize, name| scopes.fields[index].phrases.iter().any(|phrase| phrase.mentions(name));
        let mut nested: Vec<Self> = (0..fields.len())
            .map(|i| {
                self.nested(|entry| scopes.bound_in(i).all(|bound| bound != entry.name) && occurs_in(i, entry.name))
            })
            .collect();
        let declared: Vec<AnyName> = scopes.fields.iter().flat_map(|field| field.names.iter().copied()).collect();
        let mut renaming: Vec<(AnyName, AnyName)> = Vec::new();
        for &old in &declared {
            let captures = |i: usize| nested[i].introduces(old) && scopes.bound_in(i).any(|bound| bound == old);
            if renaming.iter().all(|pair| pair.0 != old) && (0..fields.len()).any(captures) {
                let new = old.fresh(|name| {
                    declared.contains(&name)
                        || renaming.iter().any(|pair| pair.1 == name)
                        || (0..fields.len()).any(|i| nested[i].introduces(name) || occurs_in(i, name))
                });
                renaming.push((old, new));
            }
        }
        let renamed = |old| renaming.iter().find(|pair| pair.0 == old).map_or(old, |pair| pair.1);
        let rebuild = |(index, inner): (usize, &mut Self)| {
            for old in scopes.bound_in(index).filter(|old| renamed(*old) != *old) {
                inner.set(old, Replacement::Name(renamed(old)));
            }
            let contents = &scopes.fields[index];
            let field = if contents.names.is_empty() {
                inner.in_data(fields[index])
            } else {
                let mut names = contents.names.iter().copied().map(renamed);
                rebuild_declaration(fields[index], &mut names, &mut |phrase| inner.in_data(phrase))
            };
            self.work = self.work.max(inner.work);
            self.has_merged_keys |= inner.has_merged_keys;
            field
        };
        nested.iter_mut().enumerate().map(rebuild).collect()
    }
}
