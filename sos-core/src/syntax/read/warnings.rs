//! Programs that read, but probably not as their writer meant.

use super::abbreviations::Abbreviation;
use super::{Parsed, names};
use crate::binding::{Free, Scopes};
use crate::description::Language;
use crate::syntax::error::quoted;
use crate::syntax::{HashSet, SyntaxErrorKind};
use crate::{AnyName, Data, Value, View};
use std::collections::BTreeSet;
use std::fmt;

const MOST_WARNINGS: usize = 8;

/// How many nodes are looked at. Derived forms share parts, so a short text can be a huge tree.
const MOST_NODES: usize = 200_000;

/// Longer names are not taken apart.
const LONGEST_NAME: usize = 12;

/// A likely slip in a text that reads. It displays as `line:column: message`, or as the message alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The line and the column, from 1. There is none for a slip in definitions that were read before.
    pub place: Option<(usize, usize)>,
    /// What is suspect, and what may have been meant.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// The warnings for a program, which follows the `shared` definitions.
pub(super) fn find(
    language: &Language,
    parsed: &Parsed<'_>,
    shared: Vec<&Value>,
    abbreviations: &[Abbreviation],
) -> Vec<Warning> {
    let own = parsed.parts.iter().map(|(value, tree)| (value, Some(*tree)));
    let parts: Vec<(&Value, Option<u32>)> = shared.into_iter().map(|value| (value, None)).chain(own).collect();
    let defined: HashSet<AnyName> = abbreviations.iter().map(|abbreviation| abbreviation.name).collect();
    let mut references = References { budget: MOST_NODES, ..References::default() };
    if language.sorts.iter().flat_map(|sort| sort.constructors).flat_map(|it| it.fields).any(|field| field.refers) {
        parts.iter().for_each(|(value, _)| references.add(*value, false));
    }

    let kinds = language.sorts.iter().fold(0, |kinds, sort| kinds | sort.bound_kinds);
    let mut letters = Letters { suspects: Vec::new(), bound: Vec::new(), found: Vec::new(), budget: MOST_NODES };
    let (mut warnings, mut unused) = (Vec::new(), references.unused());
    for (value, tree) in parts {
        letters.suspects = if kinds == 0 { Vec::new() } else { Free::of(value, kinds).to_vec() };
        letters.suspects.retain(|name| !defined.contains(name) && name.as_str().chars().count() <= LONGEST_NAME);
        letters.suspects.sort_unstable();
        letters.visit(value);
        let unused_here = unused.extract_if(.., |(name, _)| value.mentions(*name));
        for (name, message) in letters.found.drain(..).chain(unused_here).take(MOST_WARNINGS - warnings.len()) {
            let place = tree.map(|tree| {
                let tree = names::first_use(&parsed.forest, tree, name);
                let placed = parsed.forest.error(SyntaxErrorKind::Name, tree, String::new());
                (placed.line(), placed.column())
            });
            warnings.push(Warning { place, message });
        }
    }
    warnings
}

/// The names in `#[refers]` fields, and those elsewhere.
#[derive(Default)]
struct References {
    referring: BTreeSet<AnyName>,
    occurring: BTreeSet<AnyName>,
    budget: usize,
}

impl References {
    fn add(&mut self, data: &dyn Data, refers: bool) {
        let Some(budget) = self.budget.checked_sub(1) else { return };
        self.budget = budget;
        crate::guard(|| match data.view() {
            View::Name(name) if refers => drop(self.referring.insert(name)),
            View::Name(name) => drop(self.occurring.insert(name)),
            View::Node(constructor, fields) => {
                constructor.fields.iter().zip(fields).for_each(|(field, part)| self.add(part, field.refers));
            }
            view => view.into_parts().into_iter().for_each(|part| self.add(part, refers)),
        });
    }

    /// The names that refer to nothing, if the whole program was seen.
    fn unused(&self) -> Vec<(AnyName, String)> {
        let warn = |name: &AnyName| {
            let is_near = |other: &&AnyName| {
                let (name, other) = (name.as_str(), other.as_str());
                other.starts_with(name) || name.len() > 2 && strsim::osa_distance(name, other) == 1
            };
            let near: Vec<String> =
                self.occurring.iter().filter(is_near).take(4).map(|it| quoted(it.as_str())).collect();
            let hint =
                if near.is_empty() { String::new() } else { format!("; {} read as other names", near.join(" and ")) };
            (*name, format!("{} occurs nowhere else in the program{hint}", quoted(name.as_str())))
        };
        self.referring
            .difference(&self.occurring)
            .take(if self.budget > 0 { MOST_WARNINGS } else { 0 })
            .map(warn)
            .collect()
    }
}

/// Looks for names that were meant as several: `fx` for `f x`, in a use or in a binder.
struct Letters {
    /// The free names that have no warning yet.
    suspects: Vec<AnyName>,
    /// The names bound around the present place, each with whether its scope uses it.
    bound: Vec<(AnyName, bool)>,
    found: Vec<(AnyName, String)>,
    budget: usize,
}

impl Letters {
    fn visit(&mut self, data: &dyn Data) {
        if self.suspects.is_empty() || self.budget == 0 {
            return;
        }
        self.budget -= 1;
        let view = data.view();
        if let View::Name(name) = view {
            return self.judge(name);
        }
        let scopes = if let View::Node(constructor, fields) = &view { Scopes::of(constructor, fields) } else { None };
        let Some(scopes) = scopes else {
            return crate::guard(|| view.into_parts().into_iter().for_each(|part| self.visit(part)));
        };
        for (names, phrase) in scopes.phrases() {
            let outer = self.bound.len();
            self.bound.extend(names.into_iter().map(|name| (name, phrase.mentions(name))));
            crate::guard(|| self.visit(phrase));
            self.bound.truncate(outer);
        }
    }

    fn judge(&mut self, name: AnyName) {
        let Ok(index) = self.suspects.binary_search(&name) else { return };
        self.budget = self.budget.saturating_sub(self.bound.len());
        let around = || self.bound.iter().filter(|(bound, _)| bound.kind() == name.kind());
        if around().any(|(bound, _)| *bound == name) {
            return;
        }
        let (text, shown) = (name.as_str(), quoted(name.as_str()));
        let is_bound = |letter: char| around().any(|(bound, _)| bound.as_str().chars().eq([letter]));
        let holds_it = |(binder, is_used): &&(AnyName, bool)| {
            let binder = binder.as_str();
            !is_used && binder.contains(text) && binder.chars().count() <= 4 && binder.chars().all(char::is_alphabetic)
        };
        let message = if text.chars().all(is_bound) {
            format!("{shown} is one name, and is free; its letters are bound around it, so write {}", spaced(text))
        } else if let Some((binder, _)) = around().find(holds_it).filter(|_| text.chars().count() == 1) {
            let (one, several) = (quoted(binder.as_str()), spaced(binder.as_str()));
            format!("{shown} is free: {one} binds one name, which is never used; to bind its letters, write {several}")
        } else {
            return;
        };
        self.found.push((self.suspects.remove(index), message));
    }
}

fn spaced(name: &str) -> String {
    quoted(&name.chars().map(String::from).collect::<Vec<_>>().join(" "))
}
