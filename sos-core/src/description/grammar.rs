//! Sorts, constructors and notations.

use super::{Expr, Judgment, Language};
use crate::Value;

/// The type of a field, or of a position of a judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// [`Int`](crate::Int).
    Int,
    /// `bool`.
    Bool,
    /// `String`, written in double quotes.
    Text,
    /// A [`Name`](crate::Name) of the kind with this index in [`Language::name_kinds`].
    Name(u8),
    /// A sort.
    Sort(&'static Sort),
    /// [`List`](crate::List).
    List(&'static Type),
    /// [`Set`](crate::Set).
    Set(&'static Type),
    /// [`Bag`](crate::Bag).
    Bag(&'static Type),
    /// `Option`.
    Option(&'static Type),
    /// [`Map`](crate::Map), from keys to values.
    Map(&'static Type, &'static Type),
    /// [`Total`](crate::Total), from keys to values.
    Total(&'static Type, &'static Type),
    /// A tuple.
    Tuple(&'static [Type]),
    /// One of the user's own types, by name: an [`Atom`](crate::Atom).
    Rust(&'static str),
}

/// A syntactic category.
pub struct Sort {
    /// The name of the enum.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The language it belongs to.
    pub language: &'static Language,
    /// The variants of the enum in order, then the derived forms.
    pub constructors: &'static [&'static Constructor],
    /// Pairs of brackets that group a phrase of this sort, besides `( )`.
    pub brackets: &'static [(&'static str, &'static str)],
    /// For a grammar of evaluation contexts, the sort that a filled context has.
    pub context_of: Option<&'static Sort>,
    /// For a grammar of evaluation contexts, its alternatives as written, without the empty one.
    pub frames: &'static [Expr],
    /// The kinds of name that some binder can bind in this sort, one bit each.
    #[doc(hidden)]
    pub bound_kinds: u16,
    /// Whether an unknown can occur anywhere inside.
    #[doc(hidden)]
    pub holds_unknowns: bool,
}

/// One way to build a phrase of a sort.
pub struct Constructor {
    /// The name of the variant.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The sort it builds.
    pub sort: &'static Sort,
    /// Its place in [`Sort::constructors`].
    pub index: usize,
    /// What kind of constructor it is.
    pub form: Form,
    /// The fields.
    pub fields: &'static [Field],
    /// The ways to write it. All are read; the first that fits is printed. With none it is written `Name(a, b)`.
    pub notations: &'static [Notation],
    /// How tightly it binds, if it says.
    pub precedence: Option<Precedence>,
    /// Builds the typed term, unless a field is ill-typed or holds a metavariable.
    #[doc(hidden)]
    pub build: &'static Build,
    /// Whether, with default fields, it is the default of its sort.
    #[doc(hidden)]
    pub is_default: bool,
}

#[doc(hidden)]
pub type Build = dyn Fn(&[Value]) -> Option<Value> + Send + Sync + std::panic::RefUnwindSafe;

/// What kind of constructor something is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Form {
    /// An ordinary variant.
    Plain,
    /// A variable: its one field is a name, and substitution replaces it.
    Variable,
    /// The label of a silent transition.
    Silent,
    /// Shorthand for this expression over its fields. It never occurs in a term.
    Derived(&'static Expr),
    /// The empty evaluation context, written `[]`.
    Hole,
    /// One layer of an evaluation context, which is written as this expression over its fields.
    Frame(&'static Expr),
    /// An unknown that unification may solve.
    Unknown,
}

/// A field of a constructor, or an input of a judgment.
#[derive(Debug)]
pub struct Field {
    /// Its name.
    pub name: &'static str,
    /// Its type.
    pub ty: Type,
    /// What it is for.
    pub role: Role,
    /// Whether its names should occur elsewhere in the program too: `#[refers]`.
    pub refers: bool,
    /// Whether, as an input or output, it is characters: `#[input(text)]`, `#[output(text)]`.
    pub is_text: bool,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// What a field is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Nothing special.
    Plain,
    /// It binds the names it declares in the fields with these indices.
    Binds(&'static [usize]),
    /// It declares names for an enclosing binder.
    Declares,
    /// In a label, the integer or name that the environment supplies.
    Input,
    /// In a label, the value that is written.
    Output,
    /// In a label, a name that is bound in what the transition leads to.
    Bound,
}

/// How tightly a notation binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Higher is tighter. From 1 to 99.
    pub level: u8,
    /// Which operand may have the same level without brackets.
    pub grouping: Grouping,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// Which operand at the edge of a notation may have the notation's own level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// The left one: `#[left(n)]`, for infix and postfix forms.
    Left,
    /// The right one: `#[right(n)]`, or `#[prefix(n)]`.
    Right,
    /// Neither: `#[nonassoc(n)]`.
    Neither,
}

/// One way to write a constructor or a judgment. A list, set or option field that it omits is empty.
#[derive(Debug)]
pub struct Notation {
    /// The string as the user wrote it.
    pub source: &'static str,
    /// Its parts.
    pub pieces: &'static [Piece],
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// A part of a notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Piece {
    /// A word, a numeral, one bracket, comma or semicolon, or a run of other symbols. A line end is `"\n"`.
    Token(&'static str),
    /// A blank. It matters to the printer only.
    Space,
    /// A field, `{x}`.
    Field {
        /// Which field, or which position of a judgment.
        index: usize,
        /// The loosest level allowed without brackets, if given: `{x:3}`.
        level: Option<u8>,
        /// How the elements of a list or set are written: `{xs*, }` or `{xs+, }`.
        repeat: Option<Repeat>,
        #[doc(hidden)]
        __non_exhaustive: (),
    },
}

/// How the elements of a list or set are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// Whether there may be none.
    pub may_be_empty: bool,
    /// The tokens and blanks between two elements.
    pub separator: &'static [Piece],
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// A kind of name. Names of different kinds are never equal.
#[derive(Debug)]
pub struct NameKind {
    /// The name of its Rust type.
    pub name: &'static str,
    /// What such a name starts with.
    pub initial: Initial,
    /// The characters it may go on with, besides letters and digits. By default `_` and `'`.
    pub extra: &'static str,
    /// Whether a program in which such a name is free is an input error.
    pub closed: bool,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// What a name starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Initial {
    /// Any letter, or `_`.
    Letter,
    /// A capital.
    Upper,
    /// A letter that is no capital, or `_`.
    Lower,
}

/// What the reader must know besides the notations.
#[derive(Debug)]
pub struct Lexicon {
    /// What starts a comment that runs to the end of the line.
    pub line_comments: &'static [&'static str],
    /// What opens and closes a comment. They do not nest.
    pub block_comments: &'static [(&'static str, &'static str)],
    /// A token, and another spelling that is read as it.
    pub spellings: &'static [(&'static str, &'static str)],
    /// A token, and the tokens before which it is ignored. It is also ignored at the end of the input.
    pub trailing: &'static [(&'static str, &'static [&'static str])],
    /// The kinds of name that may also start with a digit.
    pub digit_names: &'static [u8],
    /// The sort of the abbreviations that may precede a program. Each has a name, and the phrase that replaces it.
    pub abbreviations: Option<&'static Sort>,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// Another way to write a whole program. It is tried when the usual way does not read.
#[derive(Debug)]
pub struct Dialect {
    /// Its name.
    pub name: &'static str,
    /// Notations that replace those of these constructors, which then have no precedence.
    pub notations: &'static [(&'static Constructor, &'static [Notation])],
    /// Additions to the language's lexicon.
    pub lexicon: Lexicon,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// A subset of a sort, such as the values.
pub struct Subset {
    /// Its name.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The sort it is part of.
    pub sort: &'static Sort,
    /// The patterns whose union it is.
    pub alternatives: &'static [Expr],
    /// The function from a phrase to whether it is a member.
    pub test: &'static Judgment,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}
