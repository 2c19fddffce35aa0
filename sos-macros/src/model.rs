//! A definition with its names resolved. Everything that runs is a [`Judgment`], whether the user wrote it or not.

use crate::ast::{self, Expr, Rule};
use proc_macro2::{Ident, TokenStream};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Int,
    Bool,
    Text,
    Name(u8),
    Sort(usize),
    List(Rc<Ty>),
    Set(Rc<Ty>),
    Option(Rc<Ty>),
    Map(Rc<Ty>, Rc<Ty>),
    Total(Rc<Ty>, Rc<Ty>),
    Tuple(Vec<Ty>),
    /// One of the user's types.
    Rust(Tokens),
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
        Ty::List(Rc::new(element))
    }

    pub fn option(element: Ty) -> Ty {
        Ty::Option(Rc::new(element))
    }

    /// The one type, or the tuple of any other number.
    pub fn bundle(mut parts: Vec<Ty>) -> Ty {
        if parts.len() == 1 { parts.remove(0) } else { Ty::Tuple(parts) }
    }

    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::List(part) | Ty::Set(part) | Ty::Option(part) => vec![part],
            Ty::Map(key, value) | Ty::Total(key, value) => vec![key, value],
            Ty::Tuple(parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether this type or a part passes, without looking into sorts.
    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Whether the runtime can hold and show it.
    pub fn is_data(&self) -> bool {
        !self.any(&|part| *part == Ty::Opaque)
    }
}

/// Tokens that are equal when their text is.
#[derive(Clone, Debug)]
pub struct Tokens(pub TokenStream);

impl PartialEq for Tokens {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_string() == other.0.to_string()
    }
}

impl Eq for Tokens {}

impl std::hash::Hash for Tokens {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.to_string().hash(state);
    }
}

#[derive(Default)]
pub struct Model {
    pub sorts: Vec<Sort>,
    pub name_kinds: Vec<NameKind>,
    pub aliases: Vec<Alias>,
    pub subsets: Vec<Subset>,
    pub judgments: Vec<Judgment>,
    pub semantics: Vec<Semantics>,
    pub properties: Vec<Property>,
    pub typing: Option<usize>,
    /// The functions marked `#[reading]`.
    pub readings: Vec<usize>,
    pub program: Option<Ty>,
    pub definitions: Option<Definitions>,
    pub laws: Option<crate::check::laws::Laws>,
    pub lexicon: Lexicon,
    pub dialects: Vec<Dialect>,
    pub rust: Vec<TokenStream>,
    /// Whether items did not parse, so that what looks like a Rust type may be a lost sort.
    pub lacks_items: bool,
    /// Generated judgments that are made once and then reused.
    pub reused: HashMap<Purpose, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// Splits into this context, for the rules of this judgment.
    Split { owner: usize, context: usize },
    /// This judgment, with these positions going in.
    Direction(usize, Vec<bool>),
}

pub struct NameKind {
    pub name: Ident,
    pub doc: String,
    /// A variant of the runtime's `Initial`.
    pub initial: Ident,
    pub extra: String,
    pub closed: bool,
}

pub struct Alias {
    pub name: Ident,
    pub doc: String,
    pub written: ast::Type,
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
    /// The level, and a variant of the runtime's `Grouping`.
    pub precedence: Option<(u8, Ident)>,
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
}

impl Field {
    pub fn new(name: Ident, ty: Ty) -> Field {
        Field { name, ty, role: Role::Plain, refers: false }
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

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    /// Made by the macro, and called from outside the rules.
    Entry,
    /// Made by the macro from a property. It shows in explanations, under the property's name.
    Property,
    /// Made by the macro for other rules to call.
    Helper,
}

/// What is special about a generated judgment.
#[derive(Clone, Copy, PartialEq)]
pub enum Duty {
    Plain,
    /// It is what a negative premise denies, so it may not hold by solving its caller's unknowns.
    Denial,
    /// It expands a derived form, in which a name that is no field is fresh.
    Expansion,
}

#[derive(Clone)]
pub struct Judgment {
    pub name: Ident,
    pub doc: String,
    pub origin: Origin,
    /// The first rule that applies gives the only result, and nothing is recorded.
    pub is_function: bool,
    /// Whether its goals stay out of derivations and explanations.
    pub is_unrecorded: bool,
    pub is_tabled: bool,
    pub duty: Duty,
    pub inputs: Vec<Field>,
    pub label: Option<Ty>,
    pub outputs: Vec<Ty>,
    pub notation: Notation,
    pub rules: Vec<Rule>,
    /// For another direction of a judgment: that judgment, and the position in it of each input and output.
    pub direction_of: Option<(usize, Vec<usize>)>,
    /// The name that messages use for a generated judgment.
    pub owner: Ident,
    pub layer: usize,
}

impl Judgment {
    pub fn output(&self) -> Ty {
        Ty::bundle(self.outputs.clone())
    }

    /// The types of the inputs, the label and the outputs.
    pub fn positions(&self) -> impl Iterator<Item = &Ty> {
        self.inputs.iter().map(|input| &input.ty).chain(&self.label).chain(&self.outputs)
    }
}

pub struct Semantics {
    pub name: Ident,
    pub doc: String,
    pub parameters: Vec<Field>,
    pub judgment: usize,
    pub load: usize,
    pub step: Option<usize>,
    pub finish: usize,
    pub final_when_irreducible: bool,
}

pub struct Property {
    pub name: Ident,
    pub doc: String,
    pub inputs: Vec<Field>,
    pub closed: bool,
    pub refuted: bool,
    pub without: Vec<(usize, usize)>,
    pub hypotheses: Option<usize>,
    pub claim: Claim,
}

/// As in the runtime's description, with indices of judgments and semantics.
pub enum Claim {
    Rule { violation: usize, attempt: usize },
    Functional(usize),
    Deterministic(usize),
    Agree(Vec<usize>, Option<usize>),
    Confluent(usize),
    Progress(usize, Vec<String>),
    Preservation(usize),
}

#[derive(Clone)]
pub struct Definitions {
    pub name: Ident,
    pub sort: usize,
    pub kind: u8,
    pub predefined: Vec<syn::LitStr>,
}

#[derive(Default)]
pub struct Lexicon {
    pub line_comments: Vec<String>,
    pub block_comments: Vec<(String, String)>,
    pub spellings: Vec<(String, String)>,
    pub trailing: Vec<(String, Vec<String>)>,
    pub digit_names: Vec<u8>,
    pub abbreviations: Option<usize>,
}

pub struct Dialect {
    pub name: Ident,
    pub notations: Vec<((usize, usize), Vec<Notation>)>,
    pub lexicon: Lexicon,
}

impl Model {
    /// The types and signatures alone.
    pub fn into_stub(mut self, is_whole: bool) -> Model {
        self.judgments.iter_mut().for_each(|judgment| judgment.rules.clear());
        let stub = Model { properties: Vec::new(), laws: None, ..self };
        if is_whole { stub } else { Model { lacks_items: true, rust: Vec::new(), ..stub } }
    }

    pub fn sort(&self, name: &Ident) -> Option<usize> {
        self.sorts.iter().position(|sort| sort.name == *name)
    }

    pub fn subset(&self, name: &Ident) -> Option<usize> {
        self.subsets.iter().position(|subset| subset.name == *name)
    }

    pub fn judgment(&self, name: &Ident) -> Option<usize> {
        self.judgments.iter().position(|judgment| judgment.name == *name)
    }

    pub fn declared(&self) -> impl Iterator<Item = (usize, &Judgment)> {
        self.judgments.iter().enumerate().filter(|(_, judgment)| judgment.origin == Origin::Declared)
    }

    /// The sorts that have a constructor of this name, each with its index.
    pub fn constructors(&self, name: &Ident) -> Vec<(usize, usize)> {
        self.sorts.iter().enumerate().filter_map(|(sort, found)| Some((sort, found.find(name)?))).collect()
    }

    /// Adds a judgment without rules, under a name of its own. `owner` is what the user knows it as part of.
    pub fn generate(&mut self, owner: &Ident, origin: Origin, inputs: Vec<Field>, outputs: Vec<Ty>) -> (usize, Ident) {
        let index = self.judgments.len();
        let name = Ident::new(&format!("__generated{index}"), owner.span());
        self.judgments.push(Judgment {
            name: name.clone(),
            doc: String::new(),
            origin,
            is_function: false,
            is_unrecorded: false,
            is_tabled: false,
            duty: Duty::Plain,
            inputs,
            label: None,
            outputs,
            notation: Notation::default(),
            rules: Vec::new(),
            direction_of: None,
            owner: owner.clone(),
            layer: 0,
        });
        (index, name)
    }

    pub fn generate_function(
        &mut self,
        owner: &Ident,
        origin: Origin,
        inputs: Vec<Field>,
        output: Ty,
    ) -> (usize, Ident) {
        let (index, name) = self.generate(owner, origin, inputs, vec![output]);
        (self.judgments[index].is_function, self.judgments[index].is_unrecorded) = (true, true);
        (index, name)
    }

    pub fn holds_unknowns(&self, ty: &Ty) -> bool {
        ty.any(&|part| matches!(part, Ty::Sort(sort) if self.sorts[*sort].holds_unknowns))
    }

    /// Whether a value of this type can have a map anywhere inside.
    pub fn holds_maps(&self, ty: &Ty) -> bool {
        let (mut pending, mut visited) = (vec![ty], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            match ty {
                Ty::Map(..) | Ty::Total(..) | Ty::Erased | Ty::Opaque => return true,
                Ty::Sort(sort) if visited.insert(*sort) => {
                    let fields = self.sorts[*sort].variants().iter().flat_map(|variant| &variant.fields);
                    pending.extend(fields.map(|field| &field.ty));
                }
                _ => pending.extend(ty.parts()),
            }
        }
        false
    }

    /// Whether the judgment takes the solved unknowns as a last input, and gives them back as a last output.
    pub fn unifies(&self, judgment: &Judgment) -> bool {
        !judgment.is_function && judgment.positions().any(|ty| self.holds_unknowns(ty))
    }

    /// Whether the judgment takes, after its inputs, the value that its caller offers for `any`.
    pub fn takes_offer(&self, judgment: &Judgment) -> bool {
        let Some(Ty::Sort(label)) = judgment.label else { return false };
        self.sorts[label]
            .constructors
            .iter()
            .flat_map(|constructor| &constructor.fields)
            .any(|field| field.role == Role::Input)
    }

    /// What the judgment's Rust function takes.
    pub fn parameters(&self, judgment: &Judgment) -> Vec<Ty> {
        let offer = self.takes_offer(judgment).then(|| Ty::option(Ty::Int));
        let bindings = self.unifies(judgment).then_some(Ty::Bindings);
        judgment.inputs.iter().map(|input| input.ty.clone()).chain(offer).chain(bindings).collect()
    }

    /// The parts of what the judgment's Rust function gives.
    pub fn results(&self, judgment: &Judgment) -> Vec<Ty> {
        let bindings = self.unifies(judgment).then_some(Ty::Bindings);
        judgment.label.iter().chain(&judgment.outputs).cloned().chain(bindings).collect()
    }

    /// A type in the user's words.
    pub fn show(&self, ty: &Ty) -> String {
        let parts = ty.parts().into_iter().map(|part| self.show(part)).collect::<Vec<_>>().join(", ");
        match ty {
            Ty::Int => "Int".into(),
            Ty::Bool => "bool".into(),
            Ty::Text => "String".into(),
            Ty::Name(kind) => self.name_kinds[usize::from(*kind)].name.to_string(),
            Ty::Sort(sort) => self.sorts[*sort].name.to_string(),
            Ty::List(_) => format!("List<{parts}>"),
            Ty::Set(_) => format!("Set<{parts}>"),
            Ty::Option(_) => format!("Option<{parts}>"),
            Ty::Map(..) => format!("Map<{parts}>"),
            Ty::Total(..) => format!("Total<{parts}>"),
            Ty::Tuple(_) => format!("({parts})"),
            Ty::Rust(tokens) => tokens.0.to_string().replace(' ', ""),
            Ty::Erased | Ty::Bindings | Ty::Opaque | Ty::Error => "_".into(),
        }
    }
}

pub fn snake_case(name: &str) -> String {
    let mut result = String::new();
    for (previous, letter) in [None].into_iter().chain(name.chars().map(Some)).zip(name.chars()) {
        if letter.is_uppercase() && previous.is_some_and(|previous| previous.is_lowercase() || previous.is_numeric()) {
            result.push('_');
        }
        result.extend(letter.to_lowercase());
    }
    result
}
