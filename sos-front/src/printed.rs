//! Rules as a book prints them, with their names resolved. A language's description is made from these.

use crate::ast::{self, Call, ExprKind, Meaning, PremiseKind};
use crate::model::{Judgment, Model};
use crate::typed::{Origin, Ty};
use crate::words::text;

pub struct Rule {
    pub name: String,
    pub doc: String,
    pub premises: Vec<Premise>,
    pub conclusion: Vec<Expr>,
}

/// As in the description, with the index of a judgment.
pub enum Premise {
    Holds(usize, Vec<Expr>),
    Reaches(usize, Vec<Expr>),
    Not(Vec<Premise>),
    If(Expr),
    Let(Expr, Expr),
    Member(Expr, Expr),
    Each(Expr, Expr, Vec<Premise>),
    Fresh(String),
    Any(String),
    AnyName(String),
}

/// As in the description, with indices for judgments, subsets and constructors.
pub enum Expr {
    Var(String),
    Wildcard,
    Int(String),
    Bool(bool),
    Text(String),
    Node((usize, usize), Vec<Expr>),
    Within(Box<Expr>, Class),
    Outside(Box<Expr>, Class),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Splice(Box<Expr>),
    Option(Option<Box<Expr>>),
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Lookup(Box<Expr>, Box<Expr>),
    Update(Box<Expr>, Vec<(Expr, Expr)>),
    Substitute(Box<Expr>, Vec<(Expr, Expr)>),
    Plug(Box<Expr>, Box<Expr>),
    Apply(usize, Vec<Expr>),
    Call(String, Vec<Expr>),
    Method(Box<Expr>, String, Vec<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    If(Box<[Expr; 3]>),
    Comprehension(Box<[Expr; 3]>, Option<Box<Expr>>),
    Rust(String),
}

#[derive(Clone, Copy)]
pub enum Class {
    Subset(usize),
    Constructor((usize, usize)),
}

/// The rules that the description of a judgment has. A helper has those that an explanation can blame.
pub fn rules(model: &Model, index: usize) -> Vec<Rule> {
    let judgment = &model.judgments[index];
    let is_shown = matches!(judgment.origin, Origin::Declared | Origin::Entry)
        || !judgment.is_unrecorded && judgment.direction_of.is_none();
    let shown = if is_shown { &judgment.rules[..] } else { &[] };
    let rule = |(number, rule): (usize, &ast::Rule)| Rule {
        name: if judgment.is_function {
            format!("{}_{}", text(&judgment.name), number + 1)
        } else {
            rule.title.clone()
        },
        doc: rule.doc.clone(),
        premises: premises_of(model, &rule.premises, matches!(model.offered(judgment), Some(Ty::Name(_)))),
        conclusion: statement(judgment, &rule.conclusion),
    };
    shown.iter().enumerate().map(rule).collect()
}

/// What stands at each position. Outputs written as one whole show as its numbered parts.
fn statement(judgment: &Judgment, call: &Call) -> Vec<Expr> {
    let (has_label, outputs) = (judgment.label.is_some(), judgment.outputs.len());
    if let Some(all) = call.positions(has_label, outputs) {
        return exprs(&all);
    }
    let front = Call { output: None, ..call.clone() }.positions(has_label, 0).unwrap_or_default();
    let parts = call.output.iter().flat_map(|whole| (0..outputs).map(move |part| format!("{whole}.{part}")));
    front.iter().map(expr).chain(parts.map(Expr::Rust)).collect()
}

pub fn premises(model: &Model, all: &[ast::Premise]) -> Vec<Premise> {
    premises_of(model, all, false)
}

/// `takes_names` says that `any` ranges over names.
fn premises_of(model: &Model, all: &[ast::Premise], takes_names: bool) -> Vec<Premise> {
    all.iter().filter_map(|written| premise(model, written, takes_names)).collect()
}

fn premise(model: &Model, written: &ast::Premise, takes_names: bool) -> Option<Premise> {
    Some(match &written.kind {
        PremiseKind::Assign(..) => return None,
        PremiseKind::Call(call) => {
            let index = model.judgment(&call.name).unwrap_or_default();
            let positions = statement(&model.judgments[index], call);
            if call.is_repeated { Premise::Reaches(index, positions) } else { Premise::Holds(index, positions) }
        }
        PremiseKind::Not(denied) => Premise::Not(premises(model, denied)),
        PremiseKind::If(condition) => Premise::If(expr(condition)),
        PremiseKind::Let(pattern, value) => Premise::Let(expr(pattern), expr(value)),
        PremiseKind::Member(pattern, collection) => Premise::Member(expr(pattern), expr(collection)),
        PremiseKind::Each(pattern, lists, inner) => Premise::Each(expr(pattern), expr(lists), premises(model, inner)),
        PremiseKind::Fresh { name, .. } => Premise::Fresh(text(name)),
        PremiseKind::Any(name) if takes_names => Premise::AnyName(text(name)),
        PremiseKind::Any(name) => Premise::Any(text(name)),
    })
}

fn boxed(part: &ast::Expr) -> Box<Expr> {
    Box::new(expr(part))
}

pub fn exprs<'a>(parts: impl IntoIterator<Item = &'a ast::Expr>) -> Vec<Expr> {
    parts.into_iter().map(expr).collect()
}

fn entries(entries: &[(ast::Expr, ast::Expr)]) -> Vec<(Expr, Expr)> {
    entries.iter().map(|(key, value)| (expr(key), expr(value))).collect()
}

pub fn expr(written: &ast::Expr) -> Expr {
    use ExprKind::*;
    let (parts, meaning) = (written.parts(), written.meaning.get());
    let class = match meaning {
        Meaning::Subset(subset) => Some(Class::Subset(subset)),
        Meaning::Constructor(sort, index) => Some(Class::Constructor((sort, index))),
        _ => None,
    };
    match (&written.kind, meaning) {
        (Within { pattern, is_outside, .. }, _) => match class {
            Some(class) if *is_outside => Expr::Outside(boxed(pattern), class),
            Some(class) => Expr::Within(boxed(pattern), class),
            None => expr(pattern),
        },
        (Sought(part) | Unary("&", part), _) => expr(part),
        (_, Meaning::Subset(subset)) => Expr::Within(Box::new(Expr::Wildcard), Class::Subset(subset)),
        (_, Meaning::Constructor(sort, index)) => Expr::Node((sort, index), exprs(parts)),
        (_, Meaning::Function(function)) => Expr::Apply(function, exprs(parts)),
        (_, Meaning::Plug) => Expr::Plug(boxed(parts[0]), boxed(parts[1])),
        (_, Meaning::Substitution) => {
            let pairs = parts[1..].iter().map(|pair| (expr(pair.parts()[0]), expr(pair.parts()[1])));
            Expr::Substitute(boxed(parts[0]), pairs.collect())
        }
        (Word(name), _) if name == "None" => Expr::Option(None),
        (Word(name), _) => Expr::Var(text(name)),
        (Apply(path, _), _) if path.last() == "Some" => Expr::Option(parts.first().map(|part| boxed(part))),
        (Apply(path, Some(_)), _) => Expr::Call(text(path.last()), exprs(parts)),
        (Wildcard, _) => Expr::Wildcard,
        (Int(digits), _) => Expr::Int(digits.clone()),
        (Bool(truth), _) => Expr::Bool(*truth),
        (Text(text), _) => Expr::Text(text.clone()),
        (Also(name, pattern), _) => Expr::Binary(Box::new(Expr::Var(text(name))), "@", boxed(pattern)),
        (Tuple(_), _) => Expr::Tuple(exprs(parts)),
        (List(_), _) => Expr::List(exprs(parts)),
        (Splice(part), _) => Expr::Splice(boxed(part)),
        (Set(_), _) => Expr::Set(exprs(parts)),
        (Map(all), _) => Expr::Map(entries(all)),
        (Index(..), _) => Expr::Lookup(boxed(parts[0]), boxed(parts[1])),
        (Update(base, all), _) => Expr::Update(boxed(base), entries(all)),
        (Method { receiver, name, arguments: Some(arguments), .. }, _) => {
            Expr::Method(boxed(receiver), name.clone(), exprs(arguments))
        }
        (Unary(operator, part), _) => Expr::Unary(operator, boxed(part)),
        (Binary(left, operator, right), _) => Expr::Binary(boxed(left), operator, boxed(right)),
        (If(parts), _) => Expr::If(Box::new(parts.each_ref().map(expr))),
        (Comprehension(parts, condition), _) => {
            Expr::Comprehension(Box::new(parts.each_ref().map(expr)), condition.as_deref().map(boxed))
        }
        (Apply(_, None) | Method { .. } | Rust(_), _) => Expr::Rust(written.to_string()),
    }
}
