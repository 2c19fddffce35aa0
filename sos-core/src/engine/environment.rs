//! What rules get from outside their goal: the integers and names of `any`, and the program's definitions.

use super::{Cx, Settings};
use crate::binding::Free;
use crate::{AnyName, Data, Int, List, Typed, Value};

pub(crate) struct Environment {
    pub(crate) values: List<Int>,
    /// Whether a rule has asked for `values`.
    pub(crate) asked_for_input: bool,
    /// The names that `any` ranges over, while a machine asks for the transitions of a configuration.
    pub(crate) names: Option<Vec<AnyName>>,
    definitions: Option<Value>,
}

impl Environment {
    pub(super) fn new(settings: &Settings) -> Environment {
        let values = settings.values.clone().unwrap_or_else(|| [0, 1].into());
        Environment { values, asked_for_input: false, names: None, definitions: settings.definitions.clone() }
    }
}

impl Cx {
    /// The integers that `any` ranges over.
    #[inline]
    pub fn inputs(&mut self, offer: &Option<Int>) -> impl Iterator<Item = Int> + use<> {
        let (offered, mut values) = match offer {
            Some(offered) => (Some(offered.clone()), List::new()),
            None if self.pace.offers_input => (self.next_input(), List::new()),
            None => {
                self.environment.asked_for_input = true;
                (None, self.environment.values.clone())
            }
        };
        offered.into_iter().chain(std::iter::from_fn(move || {
            let first;
            (first, values) = values.split_first().map(|(first, rest)| (first.clone(), rest.clone()))?;
            Some(first)
        }))
    }

    /// The names that `any` ranges over. Without a machine, they are those of the goal and one more.
    pub fn names<T: Typed>(&mut self, offer: &Option<T>, kind: u8, goal: &[&dyn Data]) -> Vec<T> {
        if let Some(offered) = offer {
            return vec![offered.clone()];
        }
        let names = self
            .environment
            .names
            .clone()
            .unwrap_or_else(|| with_a_new_name(free_in(goal, kind), AnyName::new(kind, "n")));
        names.iter().filter(|name| name.kind() == kind).filter_map(|name| T::from_data(name)).collect()
    }

    pub fn definitions<T: Typed + Default>(&mut self) -> T {
        let given = &mut self.environment.definitions;
        if let Some(typed) = given.as_ref().and_then(|value| crate::data::downcast::<T>(value.unwrapped())) {
            return typed.clone();
        }
        // They are converted once, and not at each use.
        let typed: T = given.as_ref().and_then(Value::get).unwrap_or_default();
        *given = Some(typed.to_value());
        typed
    }
}

/// The free names of one kind, in order.
pub fn free_in(values: &[&dyn Data], kind: u8) -> Vec<AnyName> {
    let mut free = Free::default();
    values.iter().for_each(|value| value.add_free(1 << kind, &mut free));
    let mut names = free.to_vec();
    names.sort_unstable();
    names
}

/// These names, and then one like `like` that is none of them.
pub(crate) fn with_a_new_name(mut names: Vec<AnyName>, like: AnyName) -> Vec<AnyName> {
    names.push(like.fresh(|name| names.contains(&name)));
    names
}
