//! A language's grammar and rules, arranged for printing.

use super::phrase::{Kind, Phrase};
use sos_core::Language;
use sos_core::description::{Constructor, Form, Judgment, Piece, Rule, Sort, Subset, Type};
use sos_core::syntax::Printer;

/// `name ::= alternatives`, for a sort or a subset.
pub(crate) struct Grammar {
    pub name: &'static str,
    /// For a subset, its sort.
    pub within: Option<&'static str>,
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
    let of_sort = |sort: &&Sort| Grammar {
        name: sort.name,
        within: None,
        alternatives: constructors(sort).map(production).collect(),
    };
    let of_subset = |subset: &&Subset| Grammar {
        name: subset.name,
        within: Some(subset.sort.name),
        alternatives: subset.alternatives.iter().map(|pattern| Phrase::whole(&Printer::expr(pattern))).collect(),
    };
    language.sorts.iter().map(of_sort).chain(language.subsets.iter().map(of_subset)).collect()
}

/// The constructor's notation, with the type of each field in its place.
pub(crate) fn production(constructor: &'static Constructor) -> Phrase {
    let written = Phrase::whole(&Printer::production(constructor));
    written.words().fold(Phrase::default(), |phrase, word| {
        let field = constructor.fields.iter().find(|field| word.kind == Kind::Metavariable && field.name == word.text);
        match field.map(|field| field.ty) {
            Some(Type::List(&ty) | Type::Set(&ty) | Type::Option(&ty) | ty) => {
                phrase.then(&type_phrase(constructor.sort.language, ty))
            }
            None => phrase.and(word.kind, word.text),
        }
    })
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
        Piece::Token(word) if word.starts_with(char::is_alphabetic) => phrase.and(Kind::Keyword, word),
        Piece::Token(symbol) => phrase.and(Kind::Symbol, symbol),
        Piece::Field { index, .. } => phrase.then(&type_phrase(judgment.language, types[index])),
        _ => phrase.blank(),
    })
}

/// A type as mathematics: a partial map is `K ⇀ V` and a total one `K → V`.
fn type_phrase(language: &Language, ty: Type) -> Phrase {
    let inner = |ty: &Type| type_phrase(language, *ty);
    let bracketed = |phrase: Phrase| Phrase::word(Kind::Symbol, "(").then(&phrase).and(Kind::Symbol, ")");
    let infix = |left: Phrase, symbol, right: Phrase| left.blank().and(Kind::Symbol, symbol).blank().then(&right);
    let applied = |name, ty| Phrase::word(Kind::Sort, name).then(&bracketed(inner(ty)));
    match ty {
        Type::Name(kind) => Phrase::word(Kind::Sort, language.name_kinds[usize::from(kind)].name),
        Type::List(element) => applied("List", element),
        Type::Set(element) => applied("Set", element),
        Type::Option(element) => applied("Option", element),
        Type::Map(key, value) => bracketed(infix(inner(key), "⇀", inner(value))),
        Type::Total(key, value) => bracketed(infix(inner(key), "→", inner(value))),
        Type::Tuple(parts) => bracketed(parts.iter().map(inner).reduce(|a, b| infix(a, "×", b)).unwrap_or_default()),
        _ => Phrase::word(Kind::Sort, &ty.to_string()),
    }
}

impl Inference {
    pub fn of(rule: &'static Rule) -> Inference {
        let premises = rule.premises.iter().filter(|premise| !premise.is_side_condition());
        Inference {
            name: rule.name,
            doc: rule.doc,
            premises: premises.map(|premise| Phrase::whole(&Printer::premise(premise))).collect(),
            conditions: Printer::side_conditions(rule).iter().map(Phrase::whole).collect(),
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

fn proviso(conditions: impl Iterator<Item = Phrase>) -> Phrase {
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
