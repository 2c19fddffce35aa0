//! A language's grammar and rules, arranged for printing.

use super::phrase::{Kind, Phrase};
use sos_core::Language;
use sos_core::description::{Class, Constructor, Expr, Form, Judgment, Law, Piece, Premise, Rule, Sort, Type};
use sos_core::syntax::Printer;
use sos_core::syntax::TokenKind::{Keyword, Metavariable, Symbol};

/// `name ::= alternatives`, for a sort, a subset or the store.
pub(crate) struct Grammar {
    pub head: Phrase,
    pub alternatives: Vec<Phrase>,
}

/// A rule or an equation.
pub(crate) struct Inference {
    pub name: &'static str,
    pub doc: &'static str,
    pub premises: Vec<Phrase>,
    pub conditions: Vec<Phrase>,
    pub conclusion: Phrase,
}

pub(crate) fn grammars(language: &Language) -> Vec<Grammar> {
    let named = |name| Phrase::word(Kind::Sort, name);
    let sorts = language.sorts.iter().map(|sort| {
        let plain = constructors(sort).filter(|constructor| !matches!(constructor.form, Form::Frame(_)));
        let frames =
            sort.frames.iter().filter_map(|frame| Some(pattern(language, frame, Type::Sort(sort.context_of?))));
        (named(sort.name), plain.map(production).chain(frames).collect())
    });
    let subsets = language.subsets.iter().map(|subset| {
        let head = infix(named(subset.name), "⊆", &named(subset.sort.name));
        (
            head,
            subset
                .alternatives
                .iter()
                .map(|alternative| pattern(language, alternative, Type::Sort(subset.sort)))
                .collect(),
        )
    });
    let store = named_store(language).and_then(|ty| Some((named(STORE), vec![map_type(language, ty)?])));
    let grammar = |(head, alternatives): (Phrase, Vec<Phrase>)| {
        let has_bar = |phrase: &Phrase| phrase.words().any(|word| word.text == "|");
        let alternatives =
            alternatives.into_iter().map(|phrase| if has_bar(&phrase) { bracketed(&phrase) } else { phrase });
        Grammar { head, alternatives: alternatives.collect() }
    };
    sorts.chain(subsets).chain(store).map(grammar).collect()
}

/// The constructor's notation, with the type of each field in its place.
pub(crate) fn production(constructor: &'static Constructor) -> Phrase {
    filled(constructor, |_, ty| type_phrase(constructor.sort.language, ty))
}

/// `fill` is given the index of each field and the type that is written there: for `{xs*, }`, that of an element.
fn filled(constructor: &'static Constructor, fill: impl Fn(usize, Type) -> Phrase) -> Phrase {
    let pieces = || constructor.notations.iter().flat_map(|notation| notation.pieces);
    let field_phrase = |field: usize| {
        let repeats =
            pieces().any(|piece| matches!(piece, Piece::Field { index, repeat: Some(_), .. } if *index == field));
        match constructor.fields[field].ty {
            Type::List(&element) | Type::Set(&element) | Type::Bag(&element) if repeats => fill(field, element),
            Type::Option(&ty) | ty => fill(field, ty),
        }
    };
    Phrase::whole(&Printer::production(constructor)).words().fold(Phrase::default(), |phrase, word| {
        match constructor
            .fields
            .iter()
            .position(|field| word.kind == Kind::Token(Metavariable) && field.name == word.text)
        {
            Some(index) => phrase.then(&field_phrase(index)),
            None => phrase.and(word.kind, word.text),
        }
    })
}

fn needs_no_brackets(pattern: &Expr) -> bool {
    match pattern {
        Expr::Node(constructor, parts) => {
            constructor.notations.first().is_some_and(|notation| notation.pieces.len() == 1)
                && parts.iter().all(needs_no_brackets)
        }
        _ => matches!(pattern, Expr::Wildcard | Expr::Within(..) | Expr::Var(_)),
    }
}

/// An alternative of a subset or a context, with a type in place of each `_`.
pub(crate) fn pattern(language: &Language, expr: &'static Expr, ty: Type) -> Phrase {
    match *expr {
        Expr::Wildcard => type_phrase(language, ty),
        Expr::Within(Expr::Wildcard, Class::Subset(subset)) => Phrase::word(Kind::Sort, subset.name),
        Expr::Var(context) => Phrase::word(Kind::Sort, context),
        Expr::Node(constructor, parts) if parts.iter().all(needs_no_brackets) => {
            filled(constructor, |index, ty| pattern(language, &parts[index], ty))
        }
        _ => Phrase::whole(&Printer::expr(expr)),
    }
}

/// The constructors that can be written.
pub(crate) fn constructors(sort: &Sort) -> impl Iterator<Item = &'static Constructor> {
    sort.constructors.iter().copied().filter(|constructor| !matches!(constructor.form, Form::Unknown))
}

/// The judgment's notation, with the type of each position in its place.
pub(crate) fn form(judgment: &Judgment) -> Phrase {
    let inputs = judgment.inputs.iter().map(|input| input.ty);
    let types: Vec<Type> = inputs.chain(judgment.label).chain(judgment.outputs.iter().copied()).collect();
    judgment.notation.pieces.iter().fold(Phrase::default(), |phrase, piece| match *piece {
        Piece::Token(word) if word.starts_with(char::is_alphabetic) => phrase.and(Kind::Token(Keyword), word),
        Piece::Token(symbol) => phrase.and(Kind::Token(Symbol), symbol),
        Piece::Field { index, .. } => phrase.then(&type_phrase(judgment.language, types[index])),
        _ => phrase.blank(),
    })
}

const STORE: &str = "Store";

/// The type of the store, unless a sort has taken the name.
fn named_store(language: &Language) -> Option<Type> {
    let store = language.semantics.iter().find_map(|semantics| semantics.store);
    store.filter(|ty| matches!(ty, Type::Map(..) | Type::Total(..)) && language.sort(STORE).is_none())
}

fn bracketed(phrase: &Phrase) -> Phrase {
    Phrase::word(Kind::Token(Symbol), "(").then(phrase).and(Kind::Token(Symbol), ")")
}

fn infix(left: Phrase, symbol: &str, right: &Phrase) -> Phrase {
    left.blank().and(Kind::Token(Symbol), symbol).blank().then(right)
}

/// A partial map is `K ⇀ V`, and a total one `K → V`.
fn map_type(language: &Language, ty: Type) -> Option<Phrase> {
    let (Type::Map(&key, &value) | Type::Total(&key, &value)) = ty else { return None };
    let arrow = if let Type::Map(..) = ty { "⇀" } else { "→" };
    Some(infix(type_phrase(language, key), arrow, &type_phrase(language, value)))
}

fn type_phrase(language: &Language, ty: Type) -> Phrase {
    let inner = |ty: &Type| type_phrase(language, *ty);
    let applied = |name, ty| Phrase::word(Kind::Sort, name).then(&bracketed(&inner(ty)));
    match ty {
        _ if named_store(language) == Some(ty) => Phrase::word(Kind::Sort, STORE),
        Type::Bool => Phrase::word(Kind::Sort, "Bool"),
        Type::Name(kind) => Phrase::word(Kind::Sort, language.name_kinds[usize::from(kind)].name),
        Type::List(element) => applied("List", element),
        Type::Set(element) => applied("Set", element),
        Type::Bag(element) => applied("Bag", element),
        Type::Option(element) => applied("Option", element),
        Type::Tuple(parts) => bracketed(&parts.iter().map(inner).reduce(|a, b| infix(a, "×", &b)).unwrap_or_default()),
        _ => map_type(language, ty).map_or_else(|| Phrase::word(Kind::Sort, &ty.to_string()), |map| bracketed(&map)),
    }
}

/// The language's laws, as equations.
pub(crate) fn laws(language: &Language) -> Vec<Inference> {
    let equation = |law: &Law| Inference {
        name: law.name,
        doc: law.doc,
        premises: Vec::new(),
        conditions: law.conditions.iter().map(|condition| Phrase::whole(&Printer::premise(condition))).collect(),
        conclusion: infix(Phrase::whole(&Printer::expr(&law.left)), "≅", &Phrase::whole(&Printer::expr(&law.right))),
    };
    language.laws.iter().flat_map(|laws| laws.equations).map(equation).collect()
}

impl Inference {
    pub fn of(rule: &'static Rule) -> Inference {
        let (conditions, premises): (Vec<&Premise>, _) =
            rule.premises.iter().partition(|premise| premise.is_side_condition());
        let conditions = Printer::side_conditions(rule).into_iter().chain(conditions.into_iter().map(Printer::premise));
        Inference {
            name: rule.name,
            doc: rule.doc,
            premises: premises.into_iter().map(|premise| Phrase::whole(&Printer::premise(premise))).collect(),
            conditions: conditions
                .map(|condition| with_subsets(rule.judgment.language, &Phrase::whole(&condition)))
                .collect(),
            conclusion: Phrase::whole(&Printer::conclusion(rule)),
        }
    }

    /// `if` and the side conditions, or nothing.
    pub fn proviso(&self) -> Phrase {
        proviso(self.conditions.iter().cloned())
    }

    /// For an equation: `if` and all that it asks, or nothing.
    pub fn clauses(&self) -> Phrase {
        proviso(self.premises.iter().chain(&self.conditions).cloned())
    }
}

/// The printer takes the name of a subset for a keyword. Here it should look as it does in the grammar.
fn with_subsets(language: &Language, condition: &Phrase) -> Phrase {
    condition.words().fold(Phrase::default(), |phrase, word| {
        let is_subset =
            word.kind == Kind::Token(Keyword) && language.subsets.iter().any(|subset| subset.name == word.text);
        phrase.and(if is_subset { Kind::Sort } else { word.kind }, word.text)
    })
}

pub(super) fn proviso(conditions: impl IntoIterator<Item = Phrase>) -> Phrase {
    let list = Phrase::listed(conditions);
    if list.is_empty() { list } else { Phrase::word(Kind::Prose, "if").blank().then(&list) }
}

/// The paragraphs of a doc comment, each on one line, without its blocks of code.
pub(crate) fn paragraphs(doc: &str) -> Vec<String> {
    let lines: Vec<&str> = doc.split("```").step_by(2).flat_map(str::lines).map(str::trim).collect();
    lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(|lines| lines.join(" ")).collect()
}

/// The first paragraph of a doc comment.
pub(crate) fn summary(doc: &str) -> String {
    paragraphs(doc).into_iter().next().unwrap_or_default()
}

/// The stretches of a paragraph, and whether each is code in backticks.
pub(crate) fn stretches(paragraph: &str) -> impl Iterator<Item = (bool, &str)> {
    paragraph.split('`').enumerate().map(|(index, text)| (index % 2 == 1, text))
}
