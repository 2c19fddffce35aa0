//! Statements, premises and the expressions of rules, as a textbook prints them.

use super::layout::{Layout, Phrase, Scope, Task};
use super::{Subject, TokenKind};
use crate::description::{Class, Expr, Judgment, Piece, Premise, Rule};
use crate::syntax::characters::quote;
use crate::syntax::place::Place;
use crate::syntax::shape::ATOM;
use std::fmt;

/// The operators of rules bind above this level, and those of languages below: one inside the other is bracketed.
const OPERATORS: u8 = 110;
const COMPARISON: u8 = OPERATORS + 4;
const UNARY: u8 = OPERATORS + 12;

/// How an operator is printed, and its level.
fn operator(rust: &str) -> (&str, u8) {
    let (symbol, level) = match rust {
        "||" => ("∨", 2),
        "&&" => ("∧", 3),
        "==" => ("=", 4),
        "!=" => ("≠", 4),
        "<=" => ("≤", 4),
        ">=" => ("≥", 4),
        "in" => ("∈", 4),
        "<" | ">" => (rust, 4),
        ".." | "..=" => (rust, 5),
        "|" => ("or", 1),
        "->" => ("↦", 0),
        "^" => (rust, 7),
        "&" => (rust, 8),
        "<<" | ">>" => (rust, 9),
        "+" | "-" => (rust, 10),
        "*" => ("×", 11),
        "/" | "%" => (rust, 11),
        _ => (rust, 1),
    };
    (symbol, OPERATORS + level)
}

fn class_name(class: Class) -> &'static str {
    match class {
        Class::Subset(subset) => subset.name,
        Class::Constructor(constructor) => constructor.name,
    }
}

fn phrases<'a>(exprs: &'a [Expr], scope: &Scope<'a>) -> Vec<Phrase<'a>> {
    exprs.iter().map(|expr| Phrase::Expr(expr, scope.clone())).collect()
}

impl<'a> Layout<'a, '_> {
    pub fn subject(&mut self, subject: Subject<'a>) {
        let (scope, root) = (self.scope.clone(), self.path.map(|_| 0));
        match subject {
            Subject::Data(data) => self.phrase(Phrase::Data(data, root)),
            Subject::Statement(statement) => {
                let positions = statement.positions.iter().enumerate().map(|(index, position)| match position {
                    Some(value) => self.part(value, index, root),
                    None => Phrase::Placeholder("?"),
                });
                let positions: Vec<Phrase<'a>> = positions.collect();
                self.statement(statement.judgment, &positions);
            }
            Subject::Expr(expr) => self.phrase(Phrase::Expr(expr, scope)),
            Subject::Premise(premise) => self.premise(premise, &scope),
            Subject::Conclusion(rule) => self.statement(rule.judgment, &phrases(rule.conclusion, &scope)),
            Subject::Production(constructor) => self.production(constructor),
            Subject::Membership(pattern, class, inside) => {
                self.phrase(Phrase::Expr(pattern, scope));
                self.text(if inside { " ∈ " } else { " ∉ " });
                self.push(Task::Token(TokenKind::Keyword, class_name(class)));
            }
        }
    }

    /// The premises under `¬` or `∀`. Their side conditions stay with them, where their metavariables are in scope.
    fn group(&mut self, premises: &'a [Premise], bound: Option<&'a Expr>) {
        let mut subjects = Vec::new();
        bound.iter().for_each(|pattern| in_pattern(pattern, &mut subjects));
        for premise in premises {
            subjects.push(Subject::Premise(premise));
            in_premise(premise, &mut subjects);
        }
        let brackets = if bound.is_some() && subjects.len() == 1 { ("", "") } else { ("(", ")") };
        self.listed(brackets, subjects, Self::subject);
    }

    fn statement(&mut self, judgment: &'static Judgment, positions: &[Phrase<'a>]) {
        self.enter(judgment.language);
        self.notation(judgment.notation.pieces, positions);
    }

    fn notation(&mut self, pieces: &'static [Piece], positions: &[Phrase<'a>]) {
        for piece in pieces {
            let Piece::Field { index, level, repeat, .. } = *piece else {
                self.push(Task::Pieces(std::slice::from_ref(piece)));
                continue;
            };
            let position = positions.get(index).cloned().unwrap_or(Phrase::Placeholder("_")).resolved();
            let place = Place::at_least(level.unwrap_or(0));
            match repeat {
                Some(repeat) => self.separated(&self.elements(&position).items, repeat.separator, |_| place),
                None => self.push(Task::Phrase(position, place)),
            }
        }
    }

    /// A statement with a star after its arrow: the last symbol before the outputs that is no bracket.
    fn many_steps(&mut self, judgment: &'static Judgment, mut positions: Vec<Phrase<'a>>) {
        self.enter(judgment.language);
        let (pieces, inputs) = (judgment.notation.pieces, judgment.inputs.len());
        if judgment.label.is_some() && positions.len() == inputs + judgment.outputs.len() {
            positions.insert(inputs, Phrase::Placeholder("_"));
        }
        let outputs = inputs + usize::from(judgment.label.is_some());
        let first_output =
            pieces.iter().position(|piece| matches!(piece, Piece::Field { index, .. } if *index >= outputs));
        let is_arrow = |piece: &Piece| matches!(piece, Piece::Token(token) if !"([{⟨⟦<,".contains(token));
        let arrow = pieces[..first_output.unwrap_or(pieces.len())].iter().rposition(is_arrow);
        let (before, after) = pieces.split_at(arrow.map_or(pieces.len(), |arrow| arrow + 1));
        self.notation(before, &positions);
        self.text("*");
        self.notation(after, &positions);
    }

    pub fn premise(&mut self, premise: &'a Premise, scope: &Scope<'a>) {
        match premise {
            Premise::Holds(judgment, positions) => self.statement(judgment, &phrases(positions, scope)),
            Premise::Reaches(judgment, positions) => self.many_steps(judgment, phrases(positions, scope)),
            Premise::Not(premises) => {
                self.text("¬");
                self.group(premises, None);
            }
            Premise::If(condition) => self.any(condition, scope),
            Premise::Let(pattern, value) => self.between(pattern, " = ", value, scope),
            Premise::Member(pattern, collection) => self.between(pattern, " ∈ ", collection, scope),
            Premise::Each(_, Expr::Tuple([]), premises) => {
                self.group(premises, Some(&Expr::Wildcard));
                self.text(" …");
            }
            Premise::Each(pattern, collection, premises) => {
                self.text("∀");
                self.between(pattern, " ∈ ", collection, scope);
                self.text(". ");
                self.group(premises, Some(pattern));
            }
            Premise::Fresh(name) | Premise::Any(name) | Premise::AnyName(name) => {
                let value = scope.iter().flat_map(|scope| scope.iter()).find(|(known, _)| known == name);
                self.phrase(value.map_or(Phrase::Placeholder(name), |(_, value)| value.clone()));
                self.text(match premise {
                    Premise::Fresh(_) => " fresh",
                    Premise::Any(_) => " ∈ ℤ",
                    _ => " any name",
                });
            }
        }
    }

    fn any(&mut self, expr: &'a Expr, scope: &Scope<'a>) {
        self.operand(expr, scope, 0);
    }

    fn operand(&mut self, expr: &'a Expr, scope: &Scope<'a>, min: u8) {
        self.push(Task::Phrase(Phrase::Expr(expr, scope.clone()), Place::at_least(min)));
    }

    fn between(&mut self, left: &'a Expr, text: &'a str, right: &'a Expr, scope: &Scope<'a>) {
        self.any(left, scope);
        self.text(text);
        self.any(right, scope);
    }

    fn all(&mut self, brackets: (&'a str, &'a str), exprs: impl IntoIterator<Item = &'a Expr>, scope: &Scope<'a>) {
        self.listed(brackets, exprs, |layout, expr| layout.any(expr, scope));
    }

    fn pairs(&mut self, brackets: (&'a str, &'a str), pairs: &'a [(Expr, Expr)], scope: &Scope<'a>) {
        self.listed(brackets, pairs, |layout, (key, value)| layout.between(key, " ↦ ", value, scope));
    }

    fn call(&mut self, name: &'a str, arguments: impl IntoIterator<Item = &'a Expr>, scope: &Scope<'a>) {
        self.push(Task::Token(TokenKind::Keyword, name));
        self.all(("(", ")"), arguments, scope);
    }

    pub fn expr(&mut self, expr: &'a Expr, scope: &Scope<'a>, place: Place) -> fmt::Result {
        match expr {
            Expr::Var(name) => self.output.token(TokenKind::Metavariable, name)?,
            Expr::Wildcard => self.output.token(TokenKind::Metavariable, "_")?,
            Expr::Int(digits) => self.integer(digits)?,
            Expr::Bool(truth) => self.boolean(*truth)?,
            Expr::Text(text) => self.output.token(TokenKind::Text, &quote(text))?,
            Expr::Rust(code) => self.output.token(TokenKind::Text, code)?,
            // Without a mark, the literal `Num(m + n)` would look like the phrase `Add(Num(m), Num(n))`.
            Expr::Node(constructor, [computed @ (Expr::Unary(..) | Expr::Binary(..))])
                if constructor.notations.first().is_some_and(|notation| notation.pieces.len() == 1) =>
            {
                self.all(("⟦", "⟧"), [computed], scope);
            }
            Expr::Node(constructor, fields) => self.node(constructor, phrases(fields, scope).into(), place),
            Expr::Within(_, class) => self.output.token(TokenKind::Keyword, class_name(*class))?,
            Expr::Outside(_, class) => {
                self.text("¬");
                self.push(Task::Token(TokenKind::Keyword, class_name(*class)));
            }
            Expr::Tuple(parts) => self.all(("(", ")"), *parts, scope),
            Expr::List(_) | Expr::Set(_) => {
                let brackets = if matches!(expr, Expr::List(_)) { ("[", "]") } else { ("{", "}") };
                self.listed(brackets, self.elements(&Phrase::Expr(expr, scope.clone())).items, Self::phrase);
            }
            Expr::Splice(Expr::Unary("...", element)) => {
                self.operand(element, scope, place.min);
                self.text(" …");
            }
            Expr::Splice(inner) => {
                self.operand(inner, scope, ATOM);
                self.text("…");
            }
            Expr::Option(None) => self.text("None"),
            Expr::Option(Some(inner)) => self.call("Some", [*inner], scope),
            Expr::Map(entries) => self.pairs(("{", "}"), entries, scope),
            Expr::Apply(function, arguments) => self.application(function, arguments, scope),
            Expr::Call(name, arguments) => self.call(name, *arguments, scope),
            Expr::Comprehension(..) => self.comprehension(expr, scope),
            Expr::Method(Expr::Comprehension([Expr::Comprehension(..), ..], _), "flatten", []) => {
                self.comprehension(expr, scope)
            }
            Expr::Unary(..) | Expr::Binary(..) | Expr::If(_) => self.operation(expr, scope, place),
            Expr::Lookup(base, _)
            | Expr::Update(base, _)
            | Expr::Substitute(base, _)
            | Expr::Plug(base, _)
            | Expr::Method(base, ..) => {
                self.operand(base, scope, ATOM);
                self.suffix(expr, scope);
            }
        }
        Ok(())
    }

    /// `[element | generators]`. One with two `for`s is a flattened comprehension of comprehensions.
    fn comprehension(&mut self, expr: &'a Expr, scope: &Scope<'a>) {
        let (outer, inner) = match expr {
            Expr::Method(outer @ Expr::Comprehension([inner, ..], _), ..) => (Some(*outer), inner),
            _ => (None, expr),
        };
        let Expr::Comprehension([element, ..], _) = inner else { return };
        self.text("[");
        self.any(element, scope);
        for (generator, before) in outer.into_iter().chain([inner]).zip([" | ", ", "]) {
            let Expr::Comprehension([_, pattern, collection], condition) = generator else { continue };
            self.text(before);
            self.between(pattern, " ∈ ", collection, scope);
            condition.iter().for_each(|condition| self.all((", ", ""), [*condition], scope));
        }
        self.text("]");
    }

    fn suffix(&mut self, expr: &'a Expr, scope: &Scope<'a>) {
        match expr {
            Expr::Lookup(_, key) => self.all(("(", ")"), [*key], scope),
            Expr::Update(_, entries) => self.pairs(("[", "]"), entries, scope),
            Expr::Substitute(_, pairs) => self.listed(("[", "]"), *pairs, |layout, (replacement, name)| {
                layout.operand(replacement, scope, ATOM);
                layout.text("/");
                layout.operand(name, scope, ATOM);
            }),
            Expr::Plug(_, inner) => self.all(("[", "]"), [*inner], scope),
            Expr::Method(_, name, arguments) => {
                self.text(".");
                self.call(name, *arguments, scope);
            }
            _ => {}
        }
    }

    /// A function's notation without its `= result`, if it has that form.
    fn application(&mut self, function: &'static Judgment, arguments: &'a [Expr], scope: &Scope<'a>) {
        let pieces = function.notation.pieces;
        let is_result = |piece: &Piece| matches!(piece, Piece::Field { index, .. } if *index >= arguments.len());
        let before_result = &pieces[..pieces.iter().position(is_result).unwrap_or(0)];
        let trimmed = |pieces: &'static [Piece]| pieces.strip_suffix(&[Piece::Space]).unwrap_or(pieces);
        let applied = trimmed(before_result).strip_suffix(&[Piece::Token("=")]).map(trimmed);
        let fields = |pieces: &[Piece]| pieces.iter().filter(|piece| matches!(piece, Piece::Field { .. })).count();
        match applied.filter(|pieces| fields(pieces) >= arguments.len()) {
            Some(pieces) => self.notation(pieces, &phrases(arguments, scope)),
            None => self.call(function.name, arguments, scope),
        }
    }

    fn operation(&mut self, expr: &'a Expr, scope: &Scope<'a>, place: Place) {
        let level = match expr {
            Expr::Unary("!", Expr::Binary(_, "in", _)) => COMPARISON,
            Expr::Unary(..) => UNARY,
            Expr::Binary(_, rust, _) => operator(rust).1,
            _ => OPERATORS,
        };
        let bracketed = place.min > level || (1..OPERATORS).contains(&place.min);
        self.text(if bracketed { "(" } else { "" });
        match expr {
            Expr::Unary("!", Expr::Binary(element, "in", collection)) => {
                self.infix(element, ("∉", level), collection, scope)
            }
            Expr::Unary(rust, operand) => {
                self.text(if *rust == "!" { "¬" } else { rust });
                self.operand(operand, scope, UNARY);
            }
            Expr::Binary(left, rust, right) => self.infix(left, operator(rust), right, scope),
            Expr::If(parts) => {
                for (word, part) in ["if ", " then ", " else "].into_iter().zip(*parts) {
                    self.text(word);
                    self.any(part, scope);
                }
            }
            _ => {}
        }
        self.text(if bracketed { ")" } else { "" });
    }

    fn infix(&mut self, left: &'a Expr, (symbol, level): (&'a str, u8), right: &'a Expr, scope: &Scope<'a>) {
        let blank = if symbol.starts_with("..") { "" } else { " " };
        self.operand(left, scope, level + u8::from(level == COMPARISON));
        [blank, symbol, blank].into_iter().for_each(|text| self.text(text));
        self.operand(right, scope, level + 1);
    }
}

/// The classes that the patterns of a rule ask for, in the order of reading.
pub(super) fn memberships(rule: &Rule) -> Vec<Subject<'_>> {
    let mut found = Vec::new();
    rule.conclusion.iter().for_each(|pattern| in_pattern(pattern, &mut found));
    rule.premises.iter().for_each(|premise| in_premise(premise, &mut found));
    found
}

fn in_premise<'a>(premise: &'a Premise, found: &mut Vec<Subject<'a>>) {
    match premise {
        Premise::Holds(_, patterns) | Premise::Reaches(_, patterns) => {
            patterns.iter().for_each(|pattern| in_pattern(pattern, found));
        }
        Premise::Let(pattern, _) | Premise::Member(pattern, _) => in_pattern(pattern, found),
        _ => {}
    }
}

fn in_pattern<'a>(pattern: &'a Expr, found: &mut Vec<Subject<'a>>) {
    match pattern {
        Expr::Within(Expr::Wildcard, _) | Expr::Outside(Expr::Wildcard, _) => {}
        Expr::Within(inner, class) | Expr::Outside(inner, class) => {
            found.push(Subject::Membership(inner, *class, matches!(pattern, Expr::Within(..))));
            in_pattern(inner, found);
        }
        Expr::Node(_, parts) | Expr::Tuple(parts) | Expr::List(parts) | Expr::Set(parts) => {
            parts.iter().for_each(|part| in_pattern(part, found));
        }
        Expr::Binary(key, "->", value) => [key, value].into_iter().for_each(|part| in_pattern(part, found)),
        Expr::Splice(inner) | Expr::Unary("...", inner) | Expr::Option(Some(inner)) | Expr::Plug(_, inner) => {
            in_pattern(inner, found)
        }
        Expr::Map(entries) => entries.iter().for_each(|(_, value)| in_pattern(value, found)),
        _ => {}
    }
}
