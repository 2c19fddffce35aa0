//! The interpreters that a careful Rust programmer would write, each in the style of the rules that it is timed against.
//! They have machine integers, names resolved to slots, and no limits or stack guard, so they do less than the derived ones.

pub mod control;
pub mod heap;
pub mod imp;
pub mod io;
pub mod lambda;
pub mod lfp;
pub mod procedures;
pub mod syntax;

use sos::{AnyName, Data, View};

/// Numbers the names of each kind from 0, in the order they are met.
#[derive(Default)]
pub struct Slots(Vec<AnyName>);

impl Slots {
    pub fn of(&mut self, name: &dyn Data) -> usize {
        let View::Name(name) = name.view() else { panic!("{name} is no name") };
        if !self.0.contains(&name) {
            self.0.push(name);
        }
        self.0.iter().take_while(|known| **known != name).filter(|known| known.kind() == name.kind()).count()
    }

    /// How many names there are of the first kind, or of the others.
    pub fn count(&self, are_variables: bool) -> usize {
        self.0.iter().filter(|name| (name.kind() == 0) == are_variables).count()
    }
}

/// The name of a phrase's constructor, and its fields. The programs are parsed by sos, which is not timed.
fn node(phrase: &dyn Data) -> (&'static str, Vec<&dyn Data>) {
    let View::Node(constructor, fields) = phrase.view() else { panic!("{phrase} is no phrase") };
    (constructor.name, fields.into_iter().collect())
}

fn integer(literal: &dyn Data) -> i64 {
    let View::Int(n) = literal.view() else { panic!("{literal} is no integer") };
    n.to_i64().expect("a small literal")
}
