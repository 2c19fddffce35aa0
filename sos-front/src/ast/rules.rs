//! Rules, premises and expressions as they were written.

use super::Type;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use std::cell::Cell;
use std::rc::Rc;
use syn::LitStr;

/// A rule, or an equation with its `where` clauses as premises.
#[derive(Clone)]
pub struct Rule {
    pub doc: String,
    /// With `_` for each `-` of the title.
    pub name: Ident,
    pub title: String,
    pub premises: Vec<Premise>,
    pub conclusion: Call,
}

/// A judgment with something at its positions.
#[derive(Clone)]
pub struct Call {
    pub name: Ident,
    /// Written `step*`.
    pub is_repeated: bool,
    pub inputs: Vec<Expr>,
    pub label: Option<Expr>,
    pub output: Option<Expr>,
}

#[derive(Clone)]
pub struct Premise {
    pub kind: PremiseKind,
    pub message: Option<LitStr>,
}

#[derive(Clone)]
pub enum PremiseKind {
    Call(Call),
    Not(Vec<Premise>),
    If(Expr),
    Let(Expr, Expr),
    Member(Expr, Expr),
    /// `for pattern in lists { premises }`. With `()` for both it is `premise...`, which finds its lists itself.
    Each(Expr, Expr, Vec<Premise>),
    /// `state := value`. Checking replaces each but those that end a `for`, which say what its next turn starts from.
    Assign(Ident, Expr),
    Fresh {
        name: Ident,
        kind: Option<Type>,
        like: Option<Expr>,
    },
    Any(Ident),
}

#[derive(Clone)]
pub struct Path {
    pub segments: Vec<Ident>,
    /// With any generic arguments.
    pub tokens: TokenStream,
    /// The `Loc` of `free::<Loc>`.
    pub argument: Option<Type>,
}

/// A pattern or an expression: which one depends on where it stands, and on the direction of its judgment.
#[derive(Clone)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
    /// Filled in by lowering, which knows the types, for the description.
    pub meaning: Rc<Cell<Meaning>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Meaning {
    #[default]
    AsWritten,
    Constructor(usize, usize),
    Subset(usize),
    Function(usize),
    Substitution,
    Plug,
    /// A new value for a judgment's threaded input at this position. It is set before lowering, to give that a type.
    State(usize, usize),
}

#[derive(Clone)]
pub enum ExprKind {
    /// A metavariable, or a constructor without fields, or a subset.
    Word(Ident),
    Wildcard,
    Int(String),
    Bool(bool),
    Text(String),
    /// A path with arguments, or one of several segments without.
    Apply(Path, Option<Vec<Expr>>),
    /// `pattern: Class`, `pattern: !Class` or `pattern: Type`.
    Within {
        pattern: Box<Expr>,
        class: Type,
        is_outside: bool,
    },
    /// `x @ pattern`.
    Also(Ident, Box<Expr>),
    /// `?pattern`.
    Sought(Box<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    /// `..rest` in a collection. `element...` is the splice of a [`REPEATED`](super::REPEATED) element.
    Splice(Box<Expr>),
    /// A set or bag; or a map with a splice, whose entries are then `->` operations.
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Index(Box<Expr>, Vec<Expr>),
    Update(Box<Expr>, Vec<(Expr, Expr)>),
    /// A method or field. `arguments` is there if they read as expressions; `suffix` is all from the dot on.
    Method {
        receiver: Box<Expr>,
        name: String,
        arguments: Option<Vec<Expr>>,
        suffix: TokenStream,
    },
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// The element, the pattern and the collection; the condition.
    Comprehension(Box<[Expr; 3]>, Option<Box<Expr>>),
    Rust(TokenStream),
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

impl Path {
    pub fn of(name: Ident) -> Path {
        Path { tokens: TokenTree::from(name.clone()).into(), segments: vec![name], argument: None }
    }

    pub fn last(&self) -> &Ident {
        &self.segments[self.segments.len() - 1]
    }
}

impl Expr {
    pub fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind, meaning: Rc::default() }
    }

    pub fn generated(kind: ExprKind) -> Expr {
        Expr::new(Span::call_site(), kind)
    }

    pub fn word(name: &Ident) -> Expr {
        Expr::new(name.span(), ExprKind::Word(name.clone()))
    }

    pub fn apply(name: &Ident, arguments: Vec<Expr>) -> Expr {
        Expr::new(name.span(), ExprKind::Apply(Path::of(name.clone()), Some(arguments)))
    }

    /// The one expression, or the tuple of any other number.
    pub fn bundle(mut parts: Vec<Expr>) -> Expr {
        if parts.len() == 1 { parts.remove(0) } else { Expr::generated(ExprKind::Tuple(parts)) }
    }

    /// `[first, ..rest]`.
    pub fn cons(first: Expr, rest: Expr) -> Expr {
        Expr::generated(ExprKind::List(vec![first, Expr::generated(ExprKind::Splice(Box::new(rest)))]))
    }

    pub fn unit() -> Expr {
        Expr::generated(ExprKind::Tuple(Vec::new()))
    }

    pub fn is_unit(&self) -> bool {
        matches!(&self.kind, ExprKind::Tuple(parts) if parts.is_empty())
    }

    pub fn as_word(&self) -> Option<&Ident> {
        if let ExprKind::Word(word) = &self.kind { Some(word) } else { None }
    }

    /// This expression and every one inside it.
    pub fn within(&self) -> Vec<&Expr> {
        [self].into_iter().chain(self.parts().into_iter().flat_map(Expr::within)).collect()
    }

    pub fn meaning(self, meaning: Meaning) -> Expr {
        self.meaning.set(meaning);
        self
    }

    pub fn parts(&self) -> Vec<&Expr> {
        use ExprKind::*;
        fn pairs(pairs: &[(Expr, Expr)]) -> impl Iterator<Item = &Expr> {
            pairs.iter().flat_map(|(a, b)| [a, b])
        }
        match &self.kind {
            Word(_) | Wildcard | Int(_) | Bool(_) | Text(_) | Rust(_) => Vec::new(),
            Apply(_, arguments) => arguments.iter().flatten().collect(),
            Within { pattern: part, .. } | Also(_, part) | Sought(part) | Splice(part) | Unary(_, part) => vec![part],
            Tuple(parts) | List(parts) | Set(parts) => parts.iter().collect(),
            Map(entries) => pairs(entries).collect(),
            Index(base, parts) => [&**base].into_iter().chain(parts).collect(),
            Update(base, entries) => [&**base].into_iter().chain(pairs(entries)).collect(),
            Method { receiver, arguments, .. } => [&**receiver].into_iter().chain(arguments.iter().flatten()).collect(),
            Binary(left, _, right) => vec![left, right],
            If(parts) => parts.iter().collect(),
            Comprehension(parts, condition) => parts.iter().chain(condition.as_deref()).collect(),
        }
    }

    /// Every identifier that could be a metavariable, in plain Rust too.
    pub fn words(&self, words: &mut Vec<Ident>) {
        match &self.kind {
            ExprKind::Word(word) | ExprKind::Also(word, _) => words.push(word.clone()),
            ExprKind::Rust(tokens) | ExprKind::Method { suffix: tokens, .. } => words_in(tokens, words),
            _ => {}
        }
        self.parts().into_iter().for_each(|part| part.words(words));
    }
}

pub fn words_in(tokens: &TokenStream, words: &mut Vec<Ident>) {
    for token in tokens.clone() {
        match token {
            TokenTree::Ident(word) => words.push(word),
            TokenTree::Group(group) => words_in(&group.stream(), words),
            // A format string can name a variable.
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let names =
                    text.split('{').skip(1).filter_map(|rest| syn::parse_str(rest.split(['}', ':']).next()?).ok());
                words.extend(names.map(|mut name: Ident| {
                    name.set_span(literal.span());
                    name
                }));
            }
            TokenTree::Punct(_) => {}
        }
    }
}

impl Call {
    pub fn new(name: &Ident, inputs: Vec<Expr>, output: Option<Expr>) -> Call {
        Call { name: name.clone(), is_repeated: false, inputs, label: None, output }
    }

    /// What is written at each position of a judgment, unless the outputs are written as one whole.
    pub fn positions(&self, has_label: bool, outputs: usize) -> Option<Vec<Expr>> {
        let wildcard = || Expr::new(self.name.span(), ExprKind::Wildcard);
        let outputs = match &self.output {
            Some(only) if outputs == 1 => vec![only.clone()],
            Some(Expr { kind: ExprKind::Tuple(parts), .. }) if parts.len() == outputs => parts.clone(),
            None | Some(Expr { kind: ExprKind::Wildcard, .. }) => (0..outputs).map(|_| wildcard()).collect(),
            Some(_) => return None,
        };
        let label = has_label.then(|| self.label.clone().unwrap_or_else(wildcard));
        Some(self.inputs.iter().cloned().chain(label).chain(outputs).collect())
    }

    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.inputs.iter().chain(&self.label).chain(&self.output)
    }
}

impl From<Call> for Premise {
    fn from(call: Call) -> Premise {
        Premise { kind: PremiseKind::Call(call), message: None }
    }
}

impl From<PremiseKind> for Premise {
    fn from(kind: PremiseKind) -> Premise {
        Premise { kind, message: None }
    }
}

impl Premise {
    /// The premises under a `not` or `for`.
    pub fn inner(&self) -> &[Premise] {
        if let PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) = &self.kind { inner } else { &[] }
    }

    /// Its outermost patterns and expressions, and those of the premises inside it.
    pub fn exprs(&self) -> Vec<&Expr> {
        let own = match &self.kind {
            PremiseKind::Call(call) => call.exprs().collect(),
            PremiseKind::If(value) | PremiseKind::Assign(_, value) => vec![value],
            PremiseKind::Let(a, b) | PremiseKind::Member(a, b) | PremiseKind::Each(a, b, _) => vec![a, b],
            PremiseKind::Fresh { like, .. } => like.iter().collect(),
            PremiseKind::Any(_) | PremiseKind::Not(_) => Vec::new(),
        };
        own.into_iter().chain(self.inner().iter().flat_map(Premise::exprs)).collect()
    }

    /// Those of them that are matched.
    pub fn patterns(&self) -> Vec<&Expr> {
        let own = match &self.kind {
            PremiseKind::Call(call) => call.label.iter().chain(&call.output).collect(),
            PremiseKind::Let(pattern, _) | PremiseKind::Member(pattern, _) | PremiseKind::Each(pattern, ..) => {
                vec![pattern]
            }
            _ => Vec::new(),
        };
        own.into_iter().chain(self.inner().iter().flat_map(Premise::patterns)).collect()
    }

    /// Every identifier that could be a metavariable.
    pub fn words(&self, words: &mut Vec<Ident>) {
        match &self.kind {
            PremiseKind::Call(call) => call.exprs().for_each(|expr| expr.words(words)),
            PremiseKind::If(condition) => condition.words(words),
            PremiseKind::Let(a, b) | PremiseKind::Member(a, b) | PremiseKind::Each(a, b, _) => {
                a.words(words);
                b.words(words);
            }
            PremiseKind::Fresh { name, like, .. } => {
                words.push(name.clone());
                like.iter().for_each(|like| like.words(words));
            }
            PremiseKind::Any(name) => words.push(name.clone()),
            PremiseKind::Assign(name, value) => {
                words.push(name.clone());
                value.words(words);
            }
            PremiseKind::Not(_) => {}
        }
        if let PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) = &self.kind {
            inner.iter().for_each(|premise| premise.words(words));
        }
    }
}

impl Rule {
    /// A rule of a judgment that the macro makes.
    pub fn generated(premises: Vec<Premise>, conclusion: Call) -> Rule {
        Rule { doc: String::new(), name: conclusion.name.clone(), title: String::new(), premises, conclusion }
    }

    /// The identifiers that occur outside any `for`, `not` or comprehension.
    pub fn shared_words(&self) -> Vec<Ident> {
        fn add(expr: &Expr, words: &mut Vec<Ident>) {
            match &expr.kind {
                ExprKind::Word(word) => words.push(word.clone()),
                ExprKind::Comprehension(parts, _) => add(&parts[2], words),
                _ => expr.parts().into_iter().for_each(|part| add(part, words)),
            }
        }
        let of_premises = self.premises.iter().flat_map(|premise| match &premise.kind {
            PremiseKind::Call(call) => call.exprs().collect(),
            PremiseKind::If(expr) | PremiseKind::Each(_, expr, _) => vec![expr],
            PremiseKind::Let(a, b) | PremiseKind::Member(a, b) => vec![a, b],
            _ => Vec::new(),
        });
        let mut words = Vec::new();
        of_premises.chain(self.conclusion.exprs()).for_each(|expr| add(expr, &mut words));
        words
    }
}
