//! A definition as it was written.

mod attributes;
mod display;
mod laws;
mod operators;
mod properties;
mod replace;
mod rules;

pub use laws::*;
pub use operators::*;
pub use properties::*;
pub use replace::placed_like;
pub use rules::*;

use proc_macro2::{Ident, Span, TokenStream};
use syn::LitStr;

/// The text of one `language!`, or of one file.
pub struct Layer {
    pub attributes: Attributes,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub base: Option<Base>,
    pub body: TokenStream,
    pub whole: TokenStream,
}

/// What follows `extends`.
pub enum Base {
    Module(syn::Path),
    File(LitStr),
}

impl Base {
    pub fn span(&self) -> Span {
        match self {
            Base::Module(path) => path.segments.last().map_or(Span::call_site(), |last| last.ident.span()),
            Base::File(path) => path.span(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Attributes {
    pub doc: String,
    pub others: Vec<(Ident, TokenStream)>,
}

#[derive(Clone)]
pub struct Item {
    pub attributes: Attributes,
    pub name: Ident,
    /// Written with `+=`.
    pub adds: bool,
    /// The index of the layer that declared it.
    pub layer: usize,
    pub is_inherited: bool,
    pub kind: ItemKind,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a definition has few items")]
pub enum ItemKind {
    Sort(Vec<Constructor>),
    Alias(Type),
    Names,
    Subset {
        sort: Option<Ident>,
        alternatives: Vec<Expr>,
    },
    Context {
        sort: Option<Ident>,
        hole: Option<Ident>,
        alternatives: Vec<Expr>,
    },
    Judgment {
        is_function: bool,
        signature: Option<Signature>,
        rules: Vec<Rule>,
    },
    Semantics(Box<Semantics>),
    Typing {
        program: Parameter,
        goal: Call,
    },
    Property(Box<Property>),
    Example(LitStr),
    Definitions {
        sort: Ident,
        predefined: Vec<LitStr>,
    },
    Syntax(Lexicon),
    Dialect {
        notations: Vec<(Path, Vec<LitStr>)>,
        lexicon: Lexicon,
    },
    Laws(Laws),
    Rust(TokenStream),
    Drop(Vec<Path>),
    /// Items that an extension has only if it says `keep`.
    Optional(Vec<Item>),
    Keep(Vec<Ident>),
}

#[derive(Clone)]
pub struct Constructor {
    pub attributes: Attributes,
    pub name: Ident,
    pub fields: Vec<Parameter>,
    pub notations: Vec<LitStr>,
    pub meaning: Option<Expr>,
    pub layer: usize,
}

#[derive(Clone)]
pub struct Parameter {
    pub attributes: Attributes,
    pub name: Ident,
    pub ty: Type,
}

#[derive(Clone)]
pub enum Type {
    Named(Ident, Vec<Type>),
    Tuple(Span, Vec<Type>),
    Rust(TokenStream),
}

impl Type {
    pub fn span(&self) -> Span {
        match self {
            Type::Named(name, _) => name.span(),
            Type::Tuple(span, _) => *span,
            Type::Rust(tokens) => tokens.clone().into_iter().next().map_or(Span::call_site(), |first| first.span()),
        }
    }
}

#[derive(Clone)]
pub struct Signature {
    pub inputs: Vec<Parameter>,
    pub label: Option<Type>,
    pub output: Option<Type>,
    pub notation: Option<LitStr>,
}

#[derive(Clone, Default)]
pub struct Semantics {
    pub parameters: Vec<Parameter>,
    pub run: Option<(Call, Vec<Premise>)>,
    pub start: Option<(Expr, Vec<Premise>)>,
    pub step: Option<(Expr, Call)>,
    /// A configuration, its normal form, and the conditions for that.
    pub normal: Vec<(Expr, Expr, Vec<Premise>)>,
    /// The same, for the normal form that only the tools for state spaces use.
    pub canonical: Vec<(Expr, Expr, Vec<Premise>)>,
    pub test: Option<StateTest>,
    pub finals: Vec<Final>,
}

/// `test(phrase: Sort) on configuration where premises;`
#[derive(Clone)]
pub struct StateTest {
    pub phrase: Parameter,
    pub configuration: Expr,
    pub premises: Vec<Premise>,
    /// Every identifier in it.
    pub words: Vec<Ident>,
}

#[derive(Clone)]
pub struct Final {
    pub when_irreducible: bool,
    pub pattern: Expr,
    pub value: Option<Expr>,
    pub store: Option<Expr>,
    pub premises: Vec<Premise>,
}

#[derive(Clone, Default)]
pub struct Lexicon {
    pub line_comments: Vec<LitStr>,
    pub block_comments: Vec<(LitStr, LitStr)>,
    pub spellings: Vec<(LitStr, LitStr)>,
    pub trailing: Vec<(LitStr, Vec<LitStr>)>,
    /// The kinds of name that may start with a digit.
    pub digit_names: Vec<Ident>,
    pub abbreviations: Option<Ident>,
}

impl Lexicon {
    pub fn extend(&mut self, more: Lexicon) {
        self.line_comments.extend(more.line_comments);
        self.block_comments.extend(more.block_comments);
        self.spellings.extend(more.spellings);
        self.trailing.extend(more.trailing);
        self.digit_names.extend(more.digit_names);
        self.abbreviations = more.abbreviations.or(self.abbreviations.take());
    }
}
