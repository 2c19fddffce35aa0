//! Stores equal phrases of different configurations once.
//!
//! A step rebuilds the whole path from the root of a term to the place that changed. Nearly all of that path is equal
//! to parts of configurations that were seen before.

use sos_core::__private::Comparison;
use sos_core::{Data, Value, View};

use super::index::{Index, Key};

#[derive(Default)]
pub(super) struct Sharing {
    phrases: Vec<Value>,
    index: Index,
}

impl Sharing {
    /// The same value, with the same bound names, made of known phrases where there are any.
    /// Collections are persistent, and share as they are.
    pub fn shared(&mut self, data: &dyn Data) -> Value {
        match data.view() {
            View::Node(..) => Value::map_parts(data, |part| self.part(part)),
            View::Tuple(parts) => {
                let parts: Vec<Value> = parts.into_iter().map(|part| self.part(part)).collect();
                data.unwrapped().with_parts(&parts).unwrap_or_else(|| Value::tuple(parts))
            }
            _ => data.to_value(),
        }
    }

    fn part(&mut self, data: &dyn Data) -> Value {
        if data.sort().is_none() {
            return self.shared(data);
        }
        let key = Key::of(data);
        if let Some(known) =
            self.index.find(key, |known| Comparison::are_identical(data, &self.phrases[known as usize]))
        {
            return self.phrases[known as usize].clone();
        }
        let shared = self.shared(data);
        self.index.insert(key, self.phrases.len() as u32);
        self.phrases.push(shared.clone());
        shared
    }
}
