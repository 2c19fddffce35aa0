//! The named definitions that a generated program may use.

use super::sketch::Sketch;
use super::{Generator, parts_within};
use sos_core::description::Type;
use sos_core::{AnyName, Data, Value, View};
use std::collections::BTreeSet;

/// So many tables are kept, and one sample in so many adds to them.
const TABLES_KEPT: usize = 24;
const GROWTH_RARITY: usize = 12;
const GROWTH_ATTEMPTS: usize = 6;
const DEFINITION_SIZE: usize = 12;

/// Sets of definitions that pass the language's typing. They are costly to find, so each serves many programs.
#[derive(Clone, Default)]
pub(super) struct Tables {
    /// The user's, which every program gets in place of generated ones.
    given: Option<Value>,
    found: Vec<Value>,
}

pub(super) fn names_of(definitions: &Option<Value>) -> Vec<AnyName> {
    let Some(View::Map(entries)) = definitions.as_ref().map(Value::view) else { return Vec::new() };
    entries.iter().filter_map(|entry| entry.0.to_value().get()).collect()
}

/// How many different constructors a definition has. Its size would favour long lists of one thing.
fn variety(table: &Value, name: AnyName) -> usize {
    let View::Map(entries) = table.view() else { return 0 };
    let own = entries.iter().filter(|entry| entry.0.to_value().get() == Some(name));
    let constructor =
        |part: &dyn Data| if let View::Node(constructor, _) = part.view() { Some(constructor) } else { None };
    let constructors = own.flat_map(|entry| parts_within(entry.1)).filter_map(constructor);
    constructors.map(|it| (it.sort.name, it.index)).collect::<BTreeSet<_>>().len()
}

impl Generator {
    /// Gives every program these named definitions, as in [`Program::definitions`](sos_core::Program::definitions),
    /// and generates none.
    #[must_use]
    pub fn definitions(mut self, definitions: Value) -> Self {
        self.tables.given = Some(definitions);
        self
    }

    /// Lets what `generate` makes refer to these definitions.
    pub(crate) fn under<T>(&mut self, definitions: &Option<Value>, generate: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = std::mem::replace(&mut self.definitions, definitions.clone());
        let made = self.within(&names_of(definitions), generate);
        self.definitions = outer;
        made
    }

    /// Generates definitions, if the language has any, and lets what `generate` makes refer to them.
    pub(crate) fn with_definitions<T>(
        &mut self,
        size: usize,
        mut generate: impl FnMut(&mut Generator) -> Option<T>,
    ) -> Option<(T, Option<Value>)> {
        self.sample(|generator| {
            let definitions = match (&generator.language.definitions, &generator.tables.given) {
                (Some(_), None) => Some(generator.any_definitions(size)?),
                (_, given) => given.clone(),
            };
            Some((generator.under(&definitions, &mut generate)?, definitions))
        })
    }

    fn any_definitions(&mut self, size: usize) -> Option<Value> {
        let definitions = self.language.definitions.as_ref()?;
        let names = self.pools[usize::from(definitions.kind)][..self.random.below(3)].to_vec();
        self.within(&names, |generator| {
            let entry = |name: &AnyName| {
                let constructor = generator.random.pick(&generator.grammar.choices(definitions.sort, 0))?.constructor;
                let mut sketch = Sketch::blank(constructor);
                *sketch.parts_mut().first_mut()? = Sketch::Known(Value::new(*name));
                Some((Value::new(*name), generator.fill(sketch, Type::Sort(definitions.sort), 2 + size / 3)?))
            };
            names.iter().map(entry).collect::<Option<Vec<_>>>().map(Value::map)
        })
    }

    /// The same with definitions under which a program can have a type.
    pub(crate) fn with_typed_definitions<T>(
        &mut self,
        size: usize,
        mut generate: impl FnMut(&mut Generator) -> Option<T>,
    ) -> Option<(T, Option<Value>)> {
        if self.language.definitions.is_none() || self.language.typing.is_none() || self.tables.given.is_some() {
            return self.with_definitions(size, generate);
        }
        self.sample(|generator| {
            if generator.tables.found.is_empty() || generator.random.one_in(GROWTH_RARITY) {
                generator.grow_a_table();
            }
            let table = Some(generator.random.pick(&generator.tables.found).cloned().unwrap_or_else(|| Value::map([])));
            Some((generator.under(&table, &mut generate)?, table))
        })
    }

    /// Adds one definition to a table that is known, or to the empty one, by running the typing rules backwards.
    fn grow_a_table(&mut self) -> Option<()> {
        let (typing, kind) = (self.language.typing?, self.language.definitions.as_ref()?.kind);
        let smaller = self.random.pick(&self.tables.found).filter(|_| !self.random.one_in(4)).cloned();
        let taken = names_of(&smaller);
        let name = *self.pools[usize::from(kind)].iter().find(|name| !taken.contains(name))?;
        let wanted = std::mem::take(&mut self.wanted);
        let guess = |generator: &mut Generator| {
            let [table, program] = generator.guess_definition(typing, name, DEFINITION_SIZE)?;
            let goal = typing.goal([program]).limits(Generator::confirming(DEFINITION_SIZE));
            let is_good = generator.admits(std::slice::from_ref(&table))
                && goal.definitions(Some(table.clone())).result().is_ok();
            is_good.then_some(table)
        };
        // The simplest definitions are the likeliest to pass, so the richest of a few is taken.
        let guesses = |generator: &mut Generator| {
            (0..GROWTH_ATTEMPTS).filter_map(|_| guess(generator)).max_by_key(|table| variety(table, name))
        };
        let table = self.under(&smaller, |generator| generator.within(&[name], guesses));
        self.wanted = wanted;
        let table = table?;
        if self.tables.found.len() == TABLES_KEPT {
            self.tables.found.swap_remove(self.random.below(TABLES_KEPT));
        }
        self.tables.found.push(table);
        Some(())
    }
}
