//! Whether what was written is what a rule gives. Where that has unknowns, any instance of it will do.

use sos_core::{Data, Statement, Value, View};
use std::collections::BTreeMap;

/// What each unknown of the rule's statements has been written as.
#[derive(Default)]
struct Instance(BTreeMap<u32, Value>);

impl Instance {
    fn fits(&mut self, given: &dyn Data, written: &dyn Data) -> bool {
        if !has_unknowns(given) {
            return given.to_value() == written.to_value();
        }
        let (given, other) = (given.view(), written.view());
        match (&given, &other) {
            (View::Unknown(number), _) => {
                *self.0.entry(*number).or_insert_with(|| written.to_value()) == written.to_value()
            }
            (View::Node(first, _), View::Node(second, _)) if first != second => false,
            _ if std::mem::discriminant(&given) != std::mem::discriminant(&other) => false,
            _ => {
                let (parts, others) = (given.into_parts(), other.into_parts());
                let mut pairs = parts.iter().zip(others.iter());
                parts.len() == others.len() && sos_core::__private::guard(|| pairs.all(|(a, b)| self.fits(*a, *b)))
            }
        }
    }

    /// A position that is left open fits anything.
    fn states(&mut self, given: &Statement, written: &Statement) -> bool {
        let mut pairs = given.positions.iter().zip(&written.positions).filter_map(|(a, b)| a.as_ref().zip(b.as_ref()));
        given.judgment.name == written.judgment.name && pairs.all(|(given, written)| self.fits(given, written))
    }

    fn only_renames(&self) -> bool {
        let names: std::collections::BTreeSet<_> = self.0.values().filter_map(|value| unknown(value)).collect();
        names.len() == self.0.len()
    }
}

fn unknown(data: &dyn Data) -> Option<u32> {
    if let View::Unknown(number) = data.view() { Some(number) } else { None }
}

fn has_unknowns(data: &dyn Data) -> bool {
    let mut pending = vec![data];
    while let Some(data) = pending.pop() {
        if unknown(data).is_some() {
            return true;
        }
        pending.extend(data.view().into_parts());
    }
    false
}

/// Each pair is a statement of one inference, and what was written for it.
pub fn agree(pairs: &[(&Statement, &Statement)]) -> bool {
    let mut together = Instance::default();
    // sos itself names the unknowns of each line anew.
    let is_renamed = |(given, written): &(&Statement, &Statement)| {
        let mut own = Instance::default();
        own.states(given, written) && own.only_renames()
    };
    pairs.iter().all(|(given, written)| together.states(given, written)) || pairs.iter().all(is_renamed)
}
