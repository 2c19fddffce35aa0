//! The types of the typed form, as a description has them.

use crate::{leak, leak_all, leak_text};
use sos_core::description::{Sort, Type};
use sos_front::typed::Ty;

pub(crate) fn described_type(ty: &Ty, sorts: &[&'static Sort]) -> Type {
    let part = |part: &Ty| leak(described_type(part, sorts));
    match ty {
        Ty::Int => Type::Int,
        Ty::Bool => Type::Bool,
        Ty::Text => Type::Text,
        Ty::Name(kind) => Type::Name(*kind),
        Ty::Sort(sort) => Type::Sort(sorts[*sort]),
        Ty::List(element) => Type::List(part(element)),
        Ty::Set(element) => Type::Set(part(element)),
        Ty::Bag(element) => Type::Bag(part(element)),
        Ty::Option(element) => Type::Option(part(element)),
        Ty::Map(key, value) => Type::Map(part(key), part(value)),
        Ty::Total(key, value) => Type::Total(part(key), part(value)),
        Ty::Tuple(parts) => Type::Tuple(leak_all(parts.iter().map(|part| described_type(part, sorts)))),
        Ty::Rust(_) | Ty::Erased | Ty::Bindings | Ty::Opaque | Ty::Error => Type::Rust(leak_text(ty.rust_name())),
    }
}
