//! The context-free grammar of whatever is being read: a nonterminal for each sort in each place.

use crate::description::{Constructor, Form, Sort, Type};
use crate::syntax::HashMap;
use crate::syntax::place::{Place, Position};
use crate::syntax::shape::{COMMA, Collection, Many, PARENTHESES, Part, Shape, Slot, Usage, tokens};
use crate::syntax::shapes::Shapes;

/// What a whole text should be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    Phrase(Type),
    /// Definitions of the first type, then a phrase of the second, if there is one.
    Defining(Type, Option<Type>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Terminal {
    End,
    Name(u8),
    Natural,
    Negative,
    Text,
    Unknown,
    Meta,
    Token(&'static str),
    /// A word that may still be used as a name.
    Unreserved(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Terminal(u32),
    Nonterminal(u32),
}

pub(super) struct Production {
    pub left: u32,
    pub right: Vec<Symbol>,
    /// How many symbols on the right have a value.
    pub arity: usize,
    pub action: Action,
}

/// What a production makes of the values on its right.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Leaves them all to the production above.
    Pass,
    Node(&'static Shape),
    Unknown(&'static Constructor),
    Hole,
    Context(&'static Sort),
    Collect(Collection),
    Map,
    Tuple,
    Bool(bool),
}

/// The first nonterminal is the goal, with the end of the input.
pub(super) struct Grammar {
    pub terminals: Vec<Terminal>,
    pub productions: Vec<Production>,
    /// The productions of each nonterminal.
    pub alternatives: Vec<Vec<u32>>,
}

impl Terminal {
    pub fn has_value(self) -> bool {
        !matches!(self, Terminal::End | Terminal::Token(_) | Terminal::Unreserved(_))
    }
}

/// The index of [`Terminal::End`].
pub(super) const END: u32 = 0;

/// What a nonterminal stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Goal(Goal),
    Sort(u16, Place),
    Context(&'static Sort, Place),
    Operator(&'static Constructor),
    /// A type in its default notation.
    Value(Type),
    /// An integer that is all there is to a phrase, so that brackets around it are the phrase's.
    Literal,
    /// A collection with at least so many elements.
    Many(Collection, usize, Elements),
    /// All the elements but the last.
    Leading(Elements),
    Entry(Type, Type),
    Entries(Symbol),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Elements {
    only: Symbol,
    first: Symbol,
    middle: Symbol,
    last: Symbol,
    separator: Vec<Symbol>,
}

impl Elements {
    fn alike(element: Symbol, separator: Vec<Symbol>) -> Elements {
        Elements { only: element, first: element, middle: element, last: element, separator }
    }
}

impl Grammar {
    pub fn new(shapes: &'static Shapes, goal: Goal, metavariables: bool) -> Grammar {
        let grammar = Grammar { terminals: vec![Terminal::End], productions: Vec::new(), alternatives: Vec::new() };
        let mut builder = Builder {
            shapes,
            metavariables,
            grammar,
            meanings: Vec::new(),
            known: HashMap::default(),
            left: 0,
            hole: None,
        };
        builder.nonterminal(Meaning::Goal(goal));
        while let Some((meaning, hole)) = builder.meanings.get(builder.left as usize).cloned() {
            builder.hole = hole;
            builder.define(meaning);
            builder.left += 1;
        }
        builder.grammar
    }

    pub fn terminal(&self, terminal: Terminal) -> Option<u32> {
        self.terminals.iter().position(|known| *known == terminal).map(|index| index as u32)
    }
}

struct Builder {
    shapes: &'static Shapes,
    metavariables: bool,
    grammar: Grammar,
    /// What each nonterminal stands for, and its `hole`.
    meanings: Vec<(Meaning, Option<&'static Sort>)>,
    known: HashMap<(Meaning, Option<&'static Sort>), u32>,
    /// The nonterminal being defined.
    left: u32,
    /// If that is part of a context, the sort for which `[]` may stand.
    hole: Option<&'static Sort>,
}

impl Builder {
    fn terminal(&mut self, terminal: Terminal) -> Symbol {
        Symbol::Terminal(self.grammar.terminal(terminal).unwrap_or_else(|| {
            self.grammar.terminals.push(terminal);
            self.grammar.terminals.len() as u32 - 1
        }))
    }

    fn token(&mut self, token: &'static str) -> Symbol {
        self.terminal(Terminal::Token(token))
    }

    fn nonterminal(&mut self, meaning: Meaning) -> Symbol {
        Symbol::Nonterminal(*self.known.entry((meaning, self.hole)).or_insert_with_key(|meaning| {
            self.meanings.push(meaning.clone());
            self.grammar.alternatives.push(Vec::new());
            self.meanings.len() as u32 - 1
        }))
    }

    fn phrase(&mut self, ty: Type, place: Place) -> Symbol {
        match ty {
            Type::Sort(sort) if sort.context_of.is_some() => self.nonterminal(Meaning::Context(sort, place)),
            Type::Sort(sort) => match self.shapes.index(sort) {
                Some(sort) => self.nonterminal(Meaning::Sort(sort, place.canonical(self.shapes, sort))),
                None => self.nonterminal(Meaning::Value(ty)),
            },
            Type::Name(kind) if !self.metavariables => self.terminal(Terminal::Name(kind)),
            _ => self.nonterminal(Meaning::Value(ty)),
        }
    }

    fn any(&mut self, ty: Type) -> Symbol {
        self.phrase(ty, Place::default())
    }

    fn add(&mut self, right: impl Into<Vec<Symbol>>, action: Action) {
        let (right, grammar) = (right.into(), &mut self.grammar);
        let has_value = |symbol: &&Symbol| match symbol {
            Symbol::Terminal(terminal) => grammar.terminals[*terminal as usize].has_value(),
            Symbol::Nonterminal(_) => true,
        };
        let arity = right.iter().filter(has_value).count();
        grammar.alternatives[self.left as usize].push(grammar.productions.len() as u32);
        grammar.productions.push(Production { left: self.left, right, arity, action });
    }

    fn add_terminal(&mut self, terminal: Terminal, action: Action) {
        let symbol = self.terminal(terminal);
        self.add([symbol], action);
    }

    fn add_bracketed(&mut self, (open, close): (&'static str, &'static str), inside: &[Symbol], action: Action) {
        let right = [&[self.token(open)], inside, &[self.token(close)]].concat();
        self.add(right, action);
    }

    fn define(&mut self, meaning: Meaning) {
        if self.metavariables && matches!(meaning, Meaning::Sort(..) | Meaning::Value(_) | Meaning::Literal) {
            self.add_terminal(Terminal::Meta, Action::Pass);
        }
        match meaning {
            Meaning::Goal(goal) => self.define_goal(goal),
            Meaning::Sort(sort, place) => self.define_sort(sort, place),
            Meaning::Context(context, place) => {
                self.hole = super::contexts::hole_sort(context);
                let phrase = context.context_of.map(|filled| self.phrase(Type::Sort(filled), place));
                phrase.into_iter().for_each(|phrase| self.add([phrase], Action::Context(context)));
            }
            Meaning::Operator(operator) => {
                let shapes = self.shapes.of_constructor(operator).iter();
                shapes
                    .filter(|shape| shape.usage != Usage::PrintOnly)
                    .for_each(|shape| self.add_shape(shape, Place::default()));
            }
            Meaning::Value(ty) => self.define_value(ty),
            Meaning::Literal => self.add_integers(),
            Meaning::Many(collection, least, elements) => self.define_many(collection, least, elements),
            Meaning::Leading(Elements { first, middle, separator, .. }) => {
                self.add([first], Action::Pass);
                self.add([&[Symbol::Nonterminal(self.left)], &separator[..], &[middle]].concat(), Action::Pass);
            }
            Meaning::Entry(key, value) => {
                let right = [self.any(key), self.token("->"), self.any(value)];
                self.add(right, Action::Pass);
            }
            Meaning::Entries(entry) => {
                let more = [Symbol::Nonterminal(self.left), self.token(","), entry];
                self.add([entry], Action::Pass);
                self.add(more, Action::Pass);
            }
        }
    }

    fn define_goal(&mut self, goal: Goal) {
        let mut right = Vec::new();
        match goal {
            Goal::Phrase(ty) => right.push(self.any(ty)),
            Goal::Defining(definition, phrase) => {
                // No empty list comes first, so the parser need not guess whether there are definitions.
                let elements = Elements::alike(self.any(definition), Vec::new());
                let definitions = self.nonterminal(Meaning::Leading(elements));
                right.extend(phrase.map(|ty| self.any(ty)));
                self.add([&[definitions], &right[..], &[Symbol::Terminal(END)]].concat(), Action::Pass);
            }
        }
        right.push(Symbol::Terminal(END));
        self.add(right, Action::Pass);
    }

    fn define_sort(&mut self, index: u16, place: Place) {
        let sort = self.shapes.sort(index);
        sort.readable().filter(|shape| place.admits(shape)).for_each(|shape| self.add_shape(shape, place));
        for constructor in sort.sort.constructors.iter().filter(|constructor| matches!(constructor.form, Form::Unknown))
        {
            self.add_terminal(Terminal::Unknown, Action::Unknown(constructor));
        }
        if self.hole == Some(sort.sort) {
            self.add_bracketed(("[", "]"), &[], Action::Hole);
        }
        let inside = self.any(Type::Sort(sort.sort));
        for &brackets in sort.brackets.iter().filter(|&&brackets| !place.bare || brackets != PARENTHESES) {
            self.add_bracketed(brackets, &[inside], Action::Pass);
        }
    }

    fn add_shape(&mut self, shape: &'static Shape, place: Place) {
        let mut right = Vec::new();
        for part in &shape.parts {
            right.push(match part {
                Part::Space => continue,
                Part::Token(name) if shape.usage == Usage::Fallback && right.is_empty() => {
                    self.terminal(Terminal::Unreserved(name))
                }
                Part::Token(token) => self.token(token),
                Part::Slot(slot) => self.slot(shape, slot, place),
            });
        }
        self.add(right, Action::Node(shape));
    }

    fn slot(&mut self, shape: &Shape, slot: &Slot, place: Place) -> Symbol {
        let shapes = self.shapes;
        let mut element =
            |first, last| self.phrase(slot.ty, place.inside(shapes, shape, slot, Position { first, last }));
        match (slot.operator, slot.many) {
            (Some(operator), _) => self.nonterminal(Meaning::Operator(operator)),
            (_, None) if slot.ty == Type::Int && slot.at_left && slot.at_right => self.nonterminal(Meaning::Literal),
            (_, None) => element(true, true),
            (_, Some(Many { collection, least, separator, .. })) => {
                let (only, first) = (element(true, true), element(true, false));
                let (middle, last) = (element(false, false), element(false, true));
                let separator = tokens(separator).map(|token| self.token(token)).collect();
                self.nonterminal(Meaning::Many(collection, least, Elements { only, first, middle, last, separator }))
            }
        }
    }

    fn define_many(&mut self, collection: Collection, least: usize, elements: Elements) {
        let action = Action::Collect(collection);
        if least == 0 {
            self.add([], action);
        }
        if least <= 1 {
            self.add([elements.only], action);
        }
        if collection != Collection::Option {
            let Elements { first, middle, last, separator, .. } = elements;
            let leading = Elements { first, ..Elements::alike(middle, separator.clone()) };
            let leading = self.nonterminal(Meaning::Leading(leading));
            self.add([&[leading], &separator[..], &[last]].concat(), action);
        }
    }

    fn add_integers(&mut self) {
        self.add_terminal(Terminal::Natural, Action::Pass);
        self.add_terminal(Terminal::Negative, Action::Pass);
    }

    fn define_value(&mut self, ty: Type) {
        match ty {
            Type::Int => {
                self.add_integers();
                let negative = self.terminal(Terminal::Negative);
                self.add_bracketed(PARENTHESES, &[negative], Action::Pass);
            }
            Type::Bool => {
                self.add_terminal(Terminal::Token("true"), Action::Bool(true));
                self.add_terminal(Terminal::Token("false"), Action::Bool(false));
            }
            Type::Text => self.add_terminal(Terminal::Text, Action::Pass),
            Type::Name(kind) => self.add_terminal(Terminal::Name(kind), Action::Pass),
            Type::List(element) => self.add_collection(("[", "]"), Collection::List, *element),
            Type::Set(element) => self.add_collection(("{", "}"), Collection::Set, *element),
            Type::Bag(element) => self.add_collection(("{", "}"), Collection::Bag, *element),
            Type::Option(inner) => {
                let some =
                    [self.terminal(Terminal::Unreserved("Some")), self.token("("), self.any(*inner), self.token(")")];
                self.add(some, Action::Collect(Collection::Option));
                self.add_terminal(Terminal::Unreserved("None"), Action::Collect(Collection::Option));
            }
            Type::Map(key, value) | Type::Total(key, value) => {
                let entry = self.nonterminal(Meaning::Entry(*key, *value));
                let entries = self.nonterminal(Meaning::Entries(entry));
                self.add_bracketed(("{", "}"), &[], Action::Map);
                self.add_bracketed(("{", "}"), &[entries], Action::Map);
            }
            Type::Tuple(parts) => {
                let inside: Vec<Symbol> =
                    parts.iter().flat_map(|part| [self.token(","), self.any(*part)]).skip(1).collect();
                self.add_bracketed(PARENTHESES, &inside, Action::Tuple);
            }
            Type::Sort(_) | Type::Rust(_) => {}
        }
    }

    fn add_collection(&mut self, brackets: (&'static str, &'static str), collection: Collection, element: Type) {
        let separator = tokens(COMMA).map(|token| self.token(token)).collect();
        let elements = Elements::alike(self.any(element), separator);
        let inside = self.nonterminal(Meaning::Many(collection, 0, elements));
        self.add_bracketed(brackets, &[inside], Action::Pass);
    }
}
