//! Stores equal phrases of different configurations once.
//!
//! A step rebuilds the whole path from the root of a term to the place that changed. Nearly all of that path is equal
//! to parts of configurations that were seen before.

use hashbrown::HashTable;
use sos_core::{Data, Value, View};

#[derive(Default)]
pub(super) struct Sharing {
    phrases: HashTable<Value>,
}

pub(super) fn hash(data: &dyn Data) -> u64 {
    let mixed = data.digest(0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 32
}

impl Sharing {
    /// An equal configuration, made of known phrases where there are any.
    pub fn shared(&mut self, configuration: &dyn Data) -> Value {
        match configuration.view() {
            View::Node(..) => Value::map_parts(configuration, |part| self.phrase(part)),
            _ => configuration.to_value(),
        }
    }

    fn phrase(&mut self, data: &dyn Data) -> Value {
        let value = data.to_value();
        if data.sort().is_none() {
            return value;
        }
        if let Some(known) = self.phrases.find(hash(data), |known| *known == value) {
            return known.clone();
        }
        let shared = self.shared(data);
        self.phrases.insert_unique(hash(data), shared.clone(), |known| hash(known));
        shared
    }
}
