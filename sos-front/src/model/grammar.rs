//! Sorts, constructors, notations and subsets.

use crate::ast::Expr;
use crate::typed::Ty;
use proc_macro2::Ident;
use std::collections::BTreeSet;

/// What a name starts with.
#[derive(Clone, Copy, Debug)]
pub enum Initial {
    Letter,
    Upper,
    Lower,
}

/// Which operand may have its notation's own level.
#[derive(Clone, Copy, Debug)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

pub struct NameKind {
    pub name: Ident,
    pub doc: String,
    pub initial: Initial,
    pub extra: String,
    pub closed: bool,
}

pub struct Alias {
    pub name: Ident,
    pub doc: String,
    pub written: crate::ast::Type,
    /// `Error` until every name of a type is known.
    pub ty: Ty,
}

pub struct Sort {
    pub name: Ident,
    pub doc: String,
    /// The variants, then the derived forms.
    pub constructors: Vec<Constructor>,
    pub brackets: Vec<(String, String)>,
    pub context: Option<Context>,
    /// The alternatives of a context, as written.
    pub frames: Vec<Expr>,
    pub has_default: bool,
    pub has_unknowns: bool,
    /// Whether it can contain itself, and so is held as a `Term`.
    pub is_recursive: bool,
    pub holds_unknowns: bool,
    pub bound_kinds: u16,
}

impl Sort {
    pub fn variants(&self) -> &[Constructor] {
        let count =
            self.constructors.iter().take_while(|constructor| !matches!(constructor.form, Form::Derived(..))).count();
        &self.constructors[..count]
    }

    pub fn find(&self, name: &Ident) -> Option<usize> {
        self.constructors.iter().position(|constructor| constructor.name == *name)
    }
}

#[derive(Clone, Copy)]
pub struct Context {
    pub filled: usize,
    pub hole: usize,
    /// The function that fills it.
    pub plug: usize,
}

pub struct Constructor {
    pub name: Ident,
    pub doc: String,
    pub form: Form,
    pub fields: Vec<Field>,
    pub notations: Vec<Notation>,
    pub precedence: Option<(u8, Grouping)>,
    pub is_default: bool,
    pub layer: usize,
}

impl Constructor {
    pub fn new(name: Ident, form: Form, fields: Vec<Field>) -> Constructor {
        Constructor {
            name,
            doc: String::new(),
            form,
            fields,
            notations: Vec::new(),
            precedence: None,
            is_default: false,
            layer: 0,
        }
    }
}

#[derive(Clone)]
pub enum Form {
    Plain,
    Variable,
    Silent,
    /// With the function that expands it.
    Derived(Expr, usize),
    Hole,
    Frame {
        pattern: Expr,
        expression: Expr,
        inner: usize,
    },
    Unknown,
}

#[derive(Clone)]
pub struct Field {
    pub name: Ident,
    pub ty: Ty,
    pub role: Role,
    pub refers: bool,
    /// Whether an input or output is characters.
    pub is_text: bool,
}

impl Field {
    pub fn new(name: Ident, ty: Ty) -> Field {
        Field { name, ty, role: Role::Plain, refers: false, is_text: false }
    }
}

#[derive(Clone, PartialEq)]
pub enum Role {
    Plain,
    Binds(Vec<usize>),
    Declares,
    Input,
    Output,
    /// An input of a judgment that rules may leave out.
    Implicit,
    /// The same for one that comes out again, as each rule leaves it.
    Threaded,
    /// A name in a label that is bound in the outputs.
    Bound,
}

#[derive(Clone, Default)]
pub struct Notation {
    pub source: String,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq)]
pub enum Piece {
    Token(String),
    Space,
    /// A repetition says whether there may be no element, and what stands between two.
    Field {
        index: usize,
        level: Option<u8>,
        repeat: Option<(bool, Vec<Piece>)>,
    },
}

pub struct Subset {
    pub name: Ident,
    pub doc: String,
    pub sort: usize,
    pub alternatives: Vec<Expr>,
    /// The variants, if membership depends on nothing else.
    pub variants: Option<BTreeSet<usize>>,
    pub test: usize,
}
