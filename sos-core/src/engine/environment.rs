//! What rules get from outside their goal: the integers of `any`, and the program's definitions.

use super::{Cx, Settings};
use crate::{Data, Int, List, Typed, Value};

pub(crate) struct Environment {
    pub(crate) values: List<Int>,
    /// Whether a rule has asked for `values`.
    pub(crate) asked_for_input: bool,
    definitions: Option<Value>,
}

impl Environment {
    pub(super) fn new(settings: &Settings) -> Environment {
        let values = settings.values.clone().unwrap_or_else(|| [0, 1].into());
        Environment { values, asked_for_input: false, definitions: settings.definitions.clone() }
    }
}

impl Cx {
    /// The integers that `any` ranges over.
    pub fn inputs(&mut self, offer: &Option<Int>) -> Vec<Int> {
        if let Some(offered) = offer {
            return vec![offered.clone()];
        }
        self.environment.asked_for_input = true;
        self.environment.values.iter().cloned().collect()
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
