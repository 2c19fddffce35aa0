//! Values whose type is known only at run time.

use super::{AnyName, Data, Datum, List, Map, Sealed, Set, Typed, View, digest_in_order, downcast, node};
use crate::binding::{Comparison, Free, Substitution};
use crate::description::{Constructor, Expr, Form};
use std::fmt;
use std::sync::Arc;

/// Any term, integer, name or collection of any language. Tools that work for every language use it.
///
/// Cloning takes constant time. `==` and `Hash` ignore the choice of bound names.
///
/// ```
/// # use sos_core::{Int, List, Value};
/// let value = Value::list([Value::new(Int::new(1))]);
/// assert_eq!(value.get::<List<Int>>(), Some([1].into()));
/// ```
#[derive(Clone)]
pub struct Value(Arc<dyn Data>);

impl Value {
    /// Forgets the type of `data`.
    pub fn new(data: impl Data) -> Value {
        // These two only wrap other values, which must be found by their own types.
        let is_wrapper = downcast::<Value>(&data).is_some() || downcast::<Datum>(&data).is_some();
        if is_wrapper { data.to_value() } else { Value::holding(data) }
    }

    pub(super) fn holding(data: impl Data) -> Value {
        Value(Arc::new(data))
    }

    /// The value as a `T`, if it is one.
    pub fn get<T: Typed>(&self) -> Option<T> {
        T::from_data(self)
    }

    /// The outermost layer.
    pub fn view(&self) -> View<'_> {
        self.0.view()
    }

    /// A constructor applied to its fields. A derived form is expanded.
    ///
    /// If a field holds a [metavariable](Value::meta), the result can be printed and compared but not run, and a
    /// derived form that needs a function to expand stays as it is.
    pub fn node(constructor: &'static Constructor, fields: Vec<Value>) -> Value {
        let expanded = || match constructor.form {
            Form::Derived(meaning) => instantiate(meaning, constructor, &fields),
            _ => None,
        };
        (constructor.build)(&fields).or_else(expanded).unwrap_or_else(|| Value::new_node(constructor, fields))
    }

    fn new_node(constructor: &'static Constructor, fields: Vec<Value>) -> Value {
        Value::new(Loose::Node(constructor, fields.into()))
    }

    /// `$name`, which stands for any phrase.
    pub fn meta(name: &str) -> Value {
        Value::new(Loose::Meta(name.into()))
    }

    /// A tuple.
    pub fn tuple(parts: impl IntoIterator<Item = Value>) -> Value {
        Value::new(Loose::Tuple(parts.into_iter().collect()))
    }

    /// A list.
    pub fn list(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::new(elements.into_iter().collect::<List<_>>())
    }

    /// A set.
    pub fn set(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::new(elements.into_iter().collect::<Set<_>>())
    }

    /// A bag.
    pub fn bag(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::new(elements.into_iter().collect::<super::Bag<_>>())
    }

    /// A map. It can be read as a [`Map`] or as a [`Total`](crate::Total).
    pub fn map(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
        Value::new(entries.into_iter().collect::<Map<_, _>>())
    }

    /// `data` with each of its [parts](View::into_parts) replaced. Binders get no special care.
    pub fn map_parts(data: &dyn Data, mut replace: impl FnMut(&dyn Data) -> Value) -> Value {
        crate::guard(|| match data.view() {
            View::Node(constructor, fields) => Value::node(constructor, fields.into_iter().map(replace).collect()),
            View::Tuple(parts) => Value::tuple(parts.into_iter().map(replace)),
            View::Option(part) => Value::new(part.map(replace)),
            View::List(elements) => Value::list(elements.into_iter().map(replace)),
            View::Set(elements) => Value::set(elements.into_iter().map(replace)),
            View::Bag(elements) => Value::bag(elements.into_iter().map(replace)),
            View::Map(entries) => Value::map(entries.into_iter().map(|(key, value)| (replace(key), replace(value)))),
            _ => data.to_value(),
        })
    }
}

/// The meaning of a derived form, if it is made of constructors alone.
fn instantiate(meaning: &Expr, form: &Constructor, fields: &[Value]) -> Option<Value> {
    let all = |parts: &[Expr]| parts.iter().map(|part| instantiate(part, form, fields)).collect::<Option<Vec<_>>>();
    Some(match meaning {
        Expr::Var(name) => fields.get(form.fields.iter().position(|field| field.name == *name)?)?.clone(),
        Expr::Int(digits) => Value::new(digits.parse::<super::Int>().ok()?),
        Expr::Bool(truth) => Value::new(*truth),
        Expr::Node(constructor, parts) => Value::node(constructor, all(parts)?),
        Expr::Tuple(parts) => Value::tuple(all(parts)?),
        Expr::List(parts) => Value::list(all(parts)?),
        // Braces may stand for a bag, which a set would not give back whole.
        Expr::Set(parts) => Some(Value::set(all(parts)?)).filter(|set| set.view().into_parts().len() == parts.len())?,
        _ => return None,
    })
}

/// What no Rust type of the language can hold.
#[derive(Clone)]
enum Loose {
    Node(&'static Constructor, List<Value>),
    Tuple(List<Value>),
    Meta(Arc<str>),
}

impl Sealed for Loose {}

impl Data for Loose {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        match self {
            Loose::Node(constructor, fields) => View::Node(constructor, fields.view().into_parts()),
            Loose::Tuple(parts) => View::Tuple(parts.view().into_parts()),
            Loose::Meta(name) => View::Meta(name),
        }
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        comparison.by_views(self, other)
    }

    fn digest(&self, anonymous: u16) -> u64 {
        match self {
            Loose::Node(..) => node::digest(self, anonymous),
            Loose::Tuple(_) => digest_in_order(self.view().into_parts(), anonymous),
            Loose::Meta(name) => name.to_string().digest(0),
        }
    }

    fn add_free(&self, kinds: u16, free: &mut Free) {
        match self {
            Loose::Tuple(parts) => parts.add_free(kinds, free),
            _ => node::add_free(self, kinds, free),
        }
    }

    fn mentions(&self, name: AnyName) -> bool {
        match self {
            Loose::Tuple(parts) => parts.mentions(name),
            _ => node::mentions(self, name),
        }
    }
}

impl Sealed for Value {}

impl Data for Value {
    fn view(&self) -> View<'_> {
        self.0.view()
    }

    fn to_value(&self) -> Value {
        self.clone()
    }

    fn sort(&self) -> Option<&'static crate::description::Sort> {
        self.0.sort()
    }

    fn unwrapped(&self) -> &dyn Data {
        &*self.0
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        self.0.equals(other, comparison)
    }

    fn digest(&self, anonymous: u16) -> u64 {
        self.0.digest(anonymous)
    }

    fn add_free(&self, kinds: u16, free: &mut Free) {
        self.0.add_free(kinds, free);
    }

    fn mentions(&self, name: AnyName) -> bool {
        self.0.mentions(name)
    }
}

impl Typed for Value {
    fn from_data(data: &dyn Data) -> Option<Self> {
        Some(data.to_value())
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        substitution.in_data(self)
    }
}

crate::__data_traits!([] Value);

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
