//! Small programs with effects of every kind, for use as arguments and fillings.
//!
//! Telling `f 0 + f 0` from `2 * f 0` takes something like `@l := !@l + 1; 0`, which a random phrase hardly ever is.
//! So programs are built from smaller ones, and kept if they behave in a way that few others do.

use super::observe::Setting;
use crate::generate::Generator;
use sos_core::description::{Constructor, Form, Laws, Role, Type};
use sos_core::{AnyName, Int, Outcome, Program, Value, View};

const ATTEMPTS: usize = 10_000;
/// So many times more attempts are made while the most telling programs are missing.
const PATIENCE: usize = 5;
const PER_KIND: usize = 3;
const FUEL: u64 = 200;

#[derive(PartialEq)]
struct Kind {
    /// The outermost constructor of the value.
    result: Option<&'static Constructor>,
    reads: bool,
    writes: bool,
    /// Whether running it again changes the store again.
    counts: bool,
}

struct Member {
    phrase: Value,
    kind: Kind,
    outcomes: [Outcome; 2],
}

struct Library<'a> {
    laws: &'static Laws,
    generator: &'a mut Generator,
    location: AnyName,
    /// Grouped by the constructor of their result.
    groups: Vec<Vec<Member>>,
}

/// Programs over one location, and functions that run them. `names` are preferred as that location.
pub(crate) fn effectful(
    laws: &'static Laws,
    generator: &mut Generator,
    names: &[AnyName],
) -> Option<(Type, Vec<Value>)> {
    let ty @ Type::Sort(sort) = laws.semantics.language.program? else { return None };
    let (Type::Map(&Type::Name(kind), Type::Int) | Type::Total(&Type::Name(kind), Type::Int)) = laws.semantics.store?
    else {
        return None;
    };
    let location = names.iter().copied().find(|name| name.kind() == kind).or_else(|| generator.name(kind))?;
    let constructors: Vec<_> =
        sort.constructors.iter().copied().filter(|it| matches!(it.form, Form::Plain | Form::Variable)).collect();
    let binds = |constructor: &Constructor| constructor.fields.iter().any(|it| matches!(it.role, Role::Binds(_)));
    let (binders, plain): (Vec<_>, Vec<_>) = constructors.into_iter().partition(|it| binds(it));
    let mut library = Library { laws, generator, location, groups: Vec::new() };
    for attempt in 0..PATIENCE * ATTEMPTS {
        if attempt >= ATTEMPTS && library.counts_wherever_it_reads() {
            break;
        }
        let constructor = *plain.get(library.generator.below(plain.len()))?;
        if let Some(phrase) = library.compose(constructor, ty, None) {
            library.consider(phrase);
        }
    }
    let members = library.groups.iter().flatten().filter(|member| member.kind.reads || member.kind.writes);
    let mut found: Vec<Value> = members.map(|member| member.phrase.clone()).collect();
    for body in found.clone() {
        let functions = binders.iter().filter(|binder| binder.fields.len() == 2);
        found.extend(functions.filter_map(|binder| library.compose(binder, ty, Some(&body))));
    }
    Some((ty, found))
}

impl Library<'_> {
    fn counts_wherever_it_reads(&self) -> bool {
        let has = |group: &[Member], test: fn(&Kind) -> bool| group.iter().any(|member| test(&member.kind));
        self.groups.iter().all(|group| !has(group, |kind| kind.reads) || has(group, |kind| kind.counts))
    }

    fn compose(&mut self, constructor: &'static Constructor, ty: Type, body: Option<&Value>) -> Option<Value> {
        let field = |field: &sos_core::description::Field| match field.ty {
            Type::Name(kind) if kind == self.location.kind() && field.role == Role::Plain => {
                Some(Value::new(self.location))
            }
            Type::Int => Some(Value::new(Int::from(self.generator.below(3)))),
            other if other != ty => self.generator.value(other, 1),
            _ => body.cloned().or_else(|| {
                let group = self.groups.get(self.generator.below(self.groups.len()))?;
                // The oldest member is the simplest, and the newest the most likely to lead further.
                let index = [0, group.len() - 1, self.generator.below(group.len())][self.generator.below(3)];
                let counting = group.iter().find(|member| member.kind.counts).filter(|_| self.generator.below(2) == 0);
                Some(counting.unwrap_or(&group[index]).phrase.clone())
            }),
        };
        Some(Value::node(constructor, constructor.fields.iter().map(field).collect::<Option<_>>()?))
    }

    fn run(&self, phrase: &Value, store: &Value) -> Option<Outcome> {
        Setting::brief(self.laws, Some(store), FUEL).results(&Program::new(phrase.clone()))?.values.pop()
    }

    fn consider(&mut self, phrase: Value) -> Option<()> {
        let stores = [5, 0].map(|n| Value::map([(Value::new(self.location), Value::new(Int::new(n)))]));
        let outcomes = [self.run(&phrase, &stores[0])?, self.run(&phrase, &stores[1])?];
        let after = outcomes[0].store.as_ref()?;
        let kind = Kind {
            result: outcomes[0]
                .value
                .as_ref()
                .and_then(|it| if let View::Node(node, _) = it.view() { Some(node) } else { None }),
            reads: outcomes[0].value != outcomes[1].value,
            writes: after.to_string() != stores[0].to_string(),
            counts: self.run(&phrase, after)?.store.as_ref() != Some(after),
        };
        let member = Member { phrase, kind, outcomes };
        let Some(group) = self.groups.iter_mut().find(|group| group[0].kind.result == member.kind.result) else {
            self.groups.push(vec![member]);
            return Some(());
        };
        let alike: Vec<_> = group.iter().filter(|other| other.kind == member.kind).collect();
        (alike.len() < PER_KIND && alike.iter().all(|other| other.outcomes != member.outcomes))
            .then(|| group.push(member))
    }
}
