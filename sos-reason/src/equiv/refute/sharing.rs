//! Contexts that name the result of their hole and use it several times, which is how private state shows.

use super::contexts::{Contexts, Material};
use crate::generate::Generator;
use sos_core::description::{Constructor, Form, Language, Role, Type};
use sos_core::{AnyName, Value};

/// How a language writes `let x = .. in ..`, and `x`.
pub(crate) struct Sharing {
    name: AnyName,
    variable: &'static Constructor,
    /// With a name, and one or two programs, of which the last is in its scope: a `let`, or a function.
    binder: &'static Constructor,
    /// Each has just two programs among its fields, and binds nothing.
    pairs: Vec<&'static Constructor>,
}

impl Sharing {
    /// `None` if programs have no variables. The name that is bound is none of `names`.
    pub(crate) fn new(language: &Language, names: &[AnyName]) -> Option<Sharing> {
        let program @ Type::Sort(sort) = language.program? else { return None };
        let constructors = || sort.constructors.iter().copied();
        let variable = constructors().find(|it| matches!(it.form, Form::Variable))?;
        let name @ Type::Name(kind) = variable.fields.first()?.ty else { return None };
        let is_binder = |it: &&Constructor| match it.fields {
            [first, rest @ ..] if first.ty == name && rest.len() <= 2 && rest.iter().all(|it| it.ty == program) => {
                matches!(first.role, Role::Binds(&[scope]) if scope == rest.len())
            }
            _ => false,
        };
        let is_pair = |it: &&Constructor| {
            it.fields.iter().filter(|field| field.ty == program).count() == 2
                && it.fields.iter().all(|field| field.role == Role::Plain)
        };
        Some(Sharing {
            name: AnyName::new(kind, "f").fresh(|name| names.contains(&name)),
            variable,
            binder: constructors().filter(is_binder).max_by_key(|it| it.fields.len())?,
            pairs: constructors().filter(is_pair).collect(),
        })
    }

    /// A call of the variable, or of a part of it.
    pub(crate) fn usage(
        &self,
        contexts: &Contexts,
        generator: &mut Generator,
        material: Material<'_>,
    ) -> Option<Value> {
        let variable = (Value::node(self.variable, vec![Value::new(self.name)]), Type::Sort(self.variable.sort));
        let (layers, calls) = (generator.below(2), 1 + generator.below(4) / 3);
        let part = contexts.surround(generator, variable, layers, material)?;
        (0..calls).try_fold(part, |callee, _| contexts.call(generator, callee, material))
    }

    /// Two or three of these uses, in one program.
    pub(crate) fn joined(&self, generator: &mut Generator, uses: &[Value]) -> Option<Value> {
        let first = uses.get(generator.below(uses.len()))?.clone();
        (0..=generator.below(3) / 2).try_fold(first, |later, _| {
            let pair = self.pairs.get(generator.below(self.pairs.len()))?;
            let mut programs = [uses[generator.below(uses.len())].clone(), later].into_iter();
            let field = |ty| if ty == Type::Sort(pair.sort) { programs.next() } else { generator.value(ty, 1) };
            Some(Value::node(pair, pair.fields.iter().map(|field| field.ty).map(field).collect::<Option<_>>()?))
        })
    }

    /// The program in which the variable stands for the result of `bound`.
    pub(crate) fn bind(
        &self,
        contexts: &Contexts,
        generator: &mut Generator,
        bound: Value,
        body: Value,
    ) -> Option<Value> {
        match self.binder.fields.len() {
            3 => Some(Value::node(self.binder, vec![Value::new(self.name), bound, body])),
            _ => contexts.apply(generator, Value::node(self.binder, vec![Value::new(self.name), body]), bound),
        }
    }
}
