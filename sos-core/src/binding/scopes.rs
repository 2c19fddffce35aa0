//! Which names a node binds, and where.

use super::Free;
use crate::data::Parts;
use crate::description::{Constructor, Field, Role, Type};
use crate::{AnyName, Data, Value, View};
use smallvec::SmallVec;

/// Whether part `index` of a value that declares names declares names too, or is an ordinary phrase.
fn declares(view: &View<'_>, index: usize) -> bool {
    match view {
        View::Node(constructor, _) => constructor.fields[index].role == Role::Declares,
        View::Tuple(_) => index == 0,
        View::List(_) | View::Set(_) | View::Option(_) => true,
        _ => false,
    }
}

/// One field of a node with binders, taken apart.
#[derive(Default)]
pub(super) struct Contents<'a> {
    /// The names it declares.
    pub(super) names: SmallVec<[AnyName; 1]>,
    /// The ordinary phrases in it.
    pub(super) phrases: Parts<'a>,
    /// The constructors and lengths around them.
    pub(super) outline: Vec<usize>,
}

impl<'a> Contents<'a> {
    fn add_declaration(&mut self, data: &'a dyn Data) {
        let view = data.view();
        match view {
            View::Name(name) => return self.names.push(name),
            View::Node(constructor, _) => self.outline.push(constructor.index),
            View::Tuple(_) | View::List(_) | View::Set(_) | View::Option(_) => {}
            _ => return self.phrases.push(data),
        }
        let parts = data.view().into_parts();
        self.outline.push(parts.len());
        for (index, part) in parts.into_iter().enumerate() {
            if declares(&view, index) { crate::guard(|| self.add_declaration(part)) } else { self.phrases.push(part) }
        }
    }
}

/// Rebuilds a declaration from new names and phrases, given in the order of [`Contents`].
pub(super) fn rebuild_declaration(
    data: &dyn Data,
    names: &mut dyn Iterator<Item = AnyName>,
    phrase: &mut dyn FnMut(&dyn Data) -> Value,
) -> Value {
    let view = data.view();
    match view {
        View::Name(name) => Value::new(names.next().unwrap_or(name)),
        View::Node(..) | View::Tuple(_) | View::List(_) | View::Set(_) | View::Option(_) => {
            let mut indices = 0..;
            Value::map_parts(data, |part| match indices.next() {
                Some(index) if declares(&view, index) => rebuild_declaration(part, names, phrase),
                _ => phrase(part),
            })
        }
        _ => phrase(data),
    }
}

/// The fields of a node that has a binder.
pub(crate) struct Scopes<'a> {
    constructor: &'static Constructor,
    pub(super) fields: SmallVec<[Contents<'a>; 3]>,
}

impl<'a> Scopes<'a> {
    #[inline]
    pub(crate) fn of(constructor: &'static Constructor, fields: &[&'a dyn Data]) -> Option<Box<Self>> {
        constructor
            .fields
            .iter()
            .any(|field| matches!(field.role, Role::Binds(_)))
            .then(|| Self::new(constructor, fields))
    }

    fn new(constructor: &'static Constructor, fields: &[&'a dyn Data]) -> Box<Self> {
        let take_apart = |(data, field): (&&'a dyn Data, &Field)| {
            let mut contents = Contents::default();
            match field.role {
                Role::Binds(_) => contents.add_declaration(*data),
                _ => contents.phrases = Parts::from_slice(&[*data]),
            }
            contents
        };
        Box::new(Scopes { constructor, fields: fields.iter().zip(constructor.fields).map(take_apart).collect() })
    }

    /// The binder whose names have no order, if there is one.
    pub(super) fn unordered(&self) -> Option<usize> {
        let is_set = |field: &Field| matches!((field.role, field.ty), (Role::Binds(_), Type::Set(_)));
        self.constructor.fields.iter().position(is_set)
    }

    /// The fields whose names are bound in field `index`.
    pub(super) fn binders_over(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let fields = self.constructor.fields;
        (0..fields.len())
            .filter(move |&binder| matches!(fields[binder].role, Role::Binds(scope) if scope.contains(&index)))
    }

    /// The names bound in field `index`. A later one shadows an earlier one.
    pub(super) fn bound_in(&self, index: usize) -> impl Iterator<Item = AnyName> {
        self.binders_over(index).flat_map(|binder| self.fields[binder].names.iter().copied())
    }

    /// Each ordinary phrase, with the names that are bound in it.
    pub(crate) fn phrases(&self) -> impl Iterator<Item = (Vec<AnyName>, &'a dyn Data)> {
        self.fields.iter().enumerate().flat_map(move |(index, field)| {
            field.phrases.iter().map(move |phrase| (self.bound_in(index).collect(), *phrase))
        })
    }

    pub(crate) fn add_free(&self, kinds: u16, free: &mut Free) {
        for (index, field) in self.fields.iter().enumerate() {
            let mut inner = Free::default();
            field.phrases.iter().for_each(|phrase| phrase.add_free(kinds, &mut inner));
            self.bound_in(index).for_each(|name| inner.remove(name));
            free.add(&inner);
        }
    }

    pub(crate) fn mentions(&self, name: AnyName) -> bool {
        self.fields.iter().enumerate().any(|(index, field)| {
            self.bound_in(index).all(|bound| bound != name) && field.phrases.iter().any(|phrase| phrase.mentions(name))
        })
    }
}
