//! The interpreters that a careful Rust programmer would write. They have no big integers, limits or stack guard,
//! so they do less than the derived ones.

pub mod imp;
pub mod lambda;
pub mod lfp;

use sos::AnyName;

/// Numbers names from 0, in the order they are met.
#[derive(Default)]
pub struct Slots(pub Vec<AnyName>);

impl Slots {
    pub fn of(&mut self, name: impl Into<AnyName>) -> usize {
        let name = name.into();
        self.0.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.0.push(name);
            self.0.len() - 1
        })
    }
}
