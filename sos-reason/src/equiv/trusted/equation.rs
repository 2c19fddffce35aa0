//! A declared law, ready to be applied to terms.

use super::pattern::{Bindings, MAX_COMPUTED, Pattern};
use super::terms::{Term, Terms};
use sos_core::description::{Law, Laws, Type};
use sos_core::{Limits, Value};
use sos_load::__private::{Linked, typed};
use std::cell::Cell;

/// The fuel for the side conditions and computed parts of one instance.
const FUEL: u64 = 20_000;
const MAX_EXHAUSTIONS: u32 = 16;
const MAX_INTEGER_BITS: u64 = 1 << 16;

pub(crate) struct Equation {
    pub(crate) law: &'static Law,
    /// Its place among the laws.
    pub(crate) index: usize,
    pub(crate) variables: &'static [typed::Variable],
    pub(crate) left: Pattern,
    pub(crate) right: Pattern,
    /// The type of each variable.
    pub(crate) types: &'static [Type],
    /// How many of the variables the left side binds. They come first.
    pub(crate) given: usize,
    inputs: &'static [usize],
    outputs: &'static [usize],
    /// How often its side conditions have run out of fuel.
    exhaustions: Cell<u32>,
}

impl Equation {
    pub(crate) fn all(laws: &'static Laws, terms: &mut Terms) -> Vec<Equation> {
        (0..laws.equations.len()).filter_map(|index| Equation::new(laws, index, terms)).collect()
    }

    fn new(laws: &'static Laws, index: usize, terms: &mut Terms) -> Option<Equation> {
        let linked = Linked::of(laws.semantics.language)?;
        let typed = linked.form.equations.get(index)?.as_ref()?;
        Some(Equation {
            law: &laws.equations[index],
            index,
            variables: &typed.variables,
            left: Pattern::new(&typed.left, linked, terms)?,
            right: Pattern::new(&typed.right, linked, terms)?,
            types: linked.variable_types(index),
            given: typed.given,
            inputs: &typed.inputs,
            outputs: &typed.outputs,
            exhaustions: Cell::new(0),
        })
    }

    pub(crate) fn arity(&self) -> usize {
        self.types.len()
    }

    /// Whether it is worth searching for the right side too: that finds the whole left side, and no larger term.
    pub(crate) fn is_reversible(&self) -> bool {
        self.right.op().is_some()
            && self.right.can_match()
            && self.outputs.is_empty()
            && self.right.size() >= self.left.size()
            && (0..self.given).all(|variable| self.right.place_of(variable).is_some())
    }

    /// Whether a search should stop trying it. The checker never does.
    pub(crate) fn is_too_costly(&self) -> bool {
        self.exhaustions.get() >= MAX_EXHAUSTIONS
    }

    /// What the law makes of a term, at its root.
    pub(crate) fn apply(&self, terms: &mut Terms, term: Term, definitions: &Option<Value>) -> Vec<Term> {
        let Some(bindings) = self.left.matches(terms, term, self.arity()) else { return Vec::new() };
        let completions = self.complete(terms, bindings, definitions).unwrap_or_default();
        completions.iter().filter_map(|bindings| self.right.instance(terms, bindings)).collect()
    }

    /// Runs the side conditions. They are never asked about a `$name`, of which nothing is known.
    fn complete(&self, terms: &mut Terms, bindings: Bindings, definitions: &Option<Value>) -> Option<Vec<Bindings>> {
        let Some(computation) = self.law.computation else { return Some(vec![bindings]) };
        let input = |&variable: &usize| {
            let term = bindings[variable].filter(|&term| !terms.holds_meta(term))?;
            Some(terms.export(term))
        };
        let inputs = self.inputs.iter().map(input).collect::<Option<Vec<_>>>()?;
        let limits = Limits::default().with_fuel(FUEL).with_timeout(None).with_max_integer_bits(MAX_INTEGER_BITS);
        let results = computation.goal(inputs).limits(limits).definitions(definitions.clone()).all();
        self.exhaustions.set(self.exhaustions.get() + u32::from(results.limit.is_some()));
        let extend = |result: &Value| {
            let mut bindings = bindings.clone();
            let parts =
                if self.outputs.len() == 1 { [result as _].into_iter().collect() } else { result.view().into_parts() };
            for (&variable, part) in self.outputs.iter().zip(parts) {
                bindings[variable] = Some(terms.import(part, MAX_COMPUTED)?);
            }
            Some(bindings)
        };
        Some(results.values.iter().filter_map(extend).collect())
    }
}
