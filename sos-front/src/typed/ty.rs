//! Types.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Int,
    Bool,
    Text,
    Name(u8),
    Sort(usize),
    List(Arc<Ty>),
    Set(Arc<Ty>),
    Bag(Arc<Ty>),
    Option(Arc<Ty>),
    Map(Arc<Ty>, Arc<Ty>),
    Total(Arc<Ty>, Arc<Ty>),
    Tuple(Vec<Ty>),
    /// One of the user's types.
    Rust(RustCode),
    /// The runtime's `Value`: anything converts to it.
    Erased,
    /// The solved unknowns.
    Bindings,
    /// The result of Rust code, whose type only rustc knows.
    Opaque,
    /// Stands where a mistake was reported, and fits everywhere.
    Error,
}

impl Ty {
    pub fn list(element: Ty) -> Ty {
        Ty::List(Arc::new(element))
    }

    pub fn option(element: Ty) -> Ty {
        Ty::Option(Arc::new(element))
    }

    /// The one type, or the tuple of any other number.
    pub fn bundle(mut parts: Vec<Ty>) -> Ty {
        if parts.len() == 1 { parts.remove(0) } else { Ty::Tuple(parts) }
    }

    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::List(part) | Ty::Set(part) | Ty::Bag(part) | Ty::Option(part) => vec![part],
            Ty::Map(key, value) | Ty::Total(key, value) => vec![key, value],
            Ty::Tuple(parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether this type or a part passes, without looking into sorts.
    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// How many types it is written with.
    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Ty::size).sum::<usize>()
    }

    /// The name of a Rust type, or `_` for one that users never see.
    pub fn rust_name(&self) -> String {
        if let Ty::Rust(code) = self { code.text.replace(' ', "") } else { "_".to_owned() }
    }

    /// Whether the runtime can hold and show it.
    pub fn is_data(&self) -> bool {
        !self.any(&|part| *part == Ty::Opaque)
    }
}

/// Rust that the front end does not look into. Two pieces are equal when their text is.
#[derive(Clone, Debug)]
pub struct RustCode {
    pub text: String,
    /// Where the model keeps its tokens.
    pub(crate) index: usize,
}

impl PartialEq for RustCode {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for RustCode {}

impl std::hash::Hash for RustCode {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}
