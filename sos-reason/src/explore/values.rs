//! The integers to try as inputs.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use sos_core::{Data, Int, Program, View};

/// 0, 1, and each integer in the programs or their definitions with its two neighbours, in rising order.
pub fn default_values<'a>(programs: impl IntoIterator<Item = &'a Program>) -> Vec<Int> {
    let phrases = programs.into_iter().flat_map(|program| [&program.phrase].into_iter().chain(&program.definitions));
    let mut pending: Vec<&dyn Data> = phrases.map(|phrase| phrase as &dyn Data).collect();
    let (mut literals, mut seen) = (BTreeSet::new(), FxHashSet::default());
    while let Some(data) = pending.pop() {
        match data.view() {
            View::Int(literal) => drop(literals.insert(literal)),
            // Nested derived forms can reach one phrase in exponentially many ways.
            View::Node(constructor, _) if !seen.insert((std::ptr::from_ref(data).addr(), constructor)) => {}
            view => pending.extend(view.into_parts()),
        }
    }
    let one = Int::new(1);
    let near = literals.into_iter().flat_map(|literal| [literal - &one, literal.clone(), literal + &one]);
    distinct(near.chain([Int::new(0), Int::new(1)]))
}

/// The [`default_values`], with -1 and 2. On 0 and 1 alone, `x * x` is `x`, and so is `abs(x)`.
pub(super) fn comparison_values(programs: [&Program; 2]) -> Vec<Int> {
    distinct(default_values(programs).into_iter().chain([Int::new(-1), Int::new(2)]))
}

pub(super) fn distinct(values: impl IntoIterator<Item = Int>) -> Vec<Int> {
    BTreeSet::from_iter(values).into_iter().collect()
}
