//! Values, and constructors applied to values or to the expressions of a rule.

use super::TokenKind;
use super::layout::{Layout, Phrase, Style, Task};
use crate::description::{Constructor, Expr, Form, Piece, Type};
use crate::syntax::characters::{quote, unknown_name};
use crate::syntax::place::{Place, Position};
use crate::syntax::shape::{ATOM, Part, Shape, Slot};
use crate::syntax::shapes::{Shapes, SortShapes};
use crate::{Data, View};
use smallvec::SmallVec;
use std::fmt;
use std::rc::Rc;

/// A field of a constructor, with its elements once some shape has asked for them.
struct Operand<'a> {
    phrase: Phrase<'a>,
    elements: Option<Elements<'a>>,
}

pub(super) struct Elements<'a> {
    pub items: Vec<Phrase<'a>>,
    /// Whether an item stands for any number of elements.
    open: bool,
}

impl<'a> Layout<'a, '_> {
    pub fn data(&mut self, data: &'a dyn Data, depth: Option<u32>, place: Place) -> fmt::Result {
        if self.is_marked(depth) {
            self.output.start_mark();
            self.push(Task::Phrase(Phrase::Data(data, None), place));
            self.push(Task::EndMark);
            return Ok(());
        }
        let add = |layout: &mut Self, (index, part)| layout.phrase(layout.part(part, index, depth));
        match data.view() {
            View::Int(integer) => self.integer(&integer.to_string())?,
            View::Bool(truth) => self.boolean(truth)?,
            View::Text(text) => self.output.token(TokenKind::Text, &quote(text))?,
            View::Name(name) => self.output.token(TokenKind::Name, name.as_str())?,
            View::Unknown(number) => self.output.token(TokenKind::Metavariable, &unknown_name(number))?,
            View::Meta(name) => self.output.token(TokenKind::Metavariable, &format!("${name}"))?,
            View::Atom(atom) => self.output.token(TokenKind::Text, &atom.to_string())?,
            View::Node(constructor, fields) => match (constructor.form, &fields[..]) {
                (Form::Unknown, [number]) => match number.to_value().get::<u32>() {
                    Some(number) => self.output.token(TokenKind::Metavariable, &unknown_name(number))?,
                    None => self.phrase(Phrase::Data(*number, None)),
                },
                _ => {
                    let fields = fields.iter().enumerate().map(|(index, field)| self.part(*field, index, depth));
                    self.node(constructor, fields.collect(), place);
                }
            },
            View::Tuple(parts) => self.listed(("(", ")"), parts.into_iter().enumerate(), add),
            View::Option(None) => self.text("None"),
            View::Option(Some(inner)) => {
                self.text("Some");
                self.listed(("(", ")"), [(0, inner)], add);
            }
            View::List(elements) => self.listed(("[", "]"), elements.into_iter().enumerate(), add),
            View::Set(elements) | View::Bag(elements) => self.listed(("{", "}"), elements.into_iter().enumerate(), add),
            View::Map(entries) => self.listed(("{", "}"), entries.into_iter().enumerate(), |layout, (index, entry)| {
                add(layout, (2 * index, entry.0));
                layout.text(" -> ");
                add(layout, (2 * index + 1, entry.1));
            }),
        }
        Ok(())
    }

    pub fn boolean(&mut self, truth: bool) -> fmt::Result {
        self.output.fixed(if truth { "true" } else { "false" })
    }

    pub fn integer(&mut self, digits: &str) -> fmt::Result {
        let can_group =
            || self.output.shapes.is_none_or(|shapes| shapes.sorts.iter().all(SortShapes::groups_by_parentheses));
        if !(digits.starts_with('-') && self.output.is_after_operand() && can_group()) {
            return self.output.token(TokenKind::Number, digits);
        }
        self.output.fixed("(")?;
        self.output.token(TokenKind::Number, digits)?;
        self.output.fixed(")")
    }

    pub fn node(&mut self, constructor: &'static Constructor, fields: SmallVec<[Phrase<'a>; 4]>, place: Place) {
        let shapes = self.enter(constructor.sort.language);
        if let (Form::Frame(frame), false) = (constructor.form, self.style == Style::SpelledOut) {
            let scope = constructor.fields.iter().map(|field| field.name).zip(fields).collect();
            return self.push(Task::Phrase(Phrase::Expr(frame, Some(Rc::new(scope))), place));
        }
        let mut operands: SmallVec<[Operand<'a>; 4]> =
            fields.into_iter().map(|phrase| Operand { phrase: phrase.resolved(), elements: None }).collect();
        let candidates = shapes.of_constructor(constructor);
        // In a rule, `Par(ps)` would look like `ps`.
        let would_vanish = matches!(
            &operands[..],
            [Operand {
                phrase: Phrase::Placeholder(_) | Phrase::Expr(Expr::Var(_) | Expr::Method(..) | Expr::Apply(..), _),
                ..
            }]
        ) && candidates.iter().any(Shape::is_bare_list);
        let usable = self.style != Style::SpelledOut && operands.len() == constructor.fields.len() && !would_vanish;
        let Some(shape) = candidates.iter().find(|shape| usable && self.fits(shape, &mut operands)) else {
            self.push(Task::Token(TokenKind::Keyword, constructor.name));
            if !operands.is_empty() {
                self.listed(("(", ")"), operands, |layout, operand| layout.phrase(operand.phrase));
            }
            return;
        };
        if place.is_safe_for(shape) {
            self.shape(shapes, shape, &operands, place);
        } else {
            self.text("(");
            self.shape(shapes, shape, &operands, place.bracketed());
            self.text(")");
        }
    }

    fn fits(&self, shape: &Shape, operands: &mut [Operand<'a>]) -> bool {
        let mut holds = |field: usize, test: &dyn Fn(&Elements<'a>) -> bool| {
            let Operand { phrase, elements } = &mut operands[field];
            test(elements.get_or_insert_with(|| self.elements(phrase)))
        };
        let has_enough = |slot: &Slot| {
            slot.many
                .is_none_or(|many| holds(slot.field, &|elements| elements.open || elements.items.len() >= many.least))
        };
        shape.slots().all(has_enough)
            && shape.omitted.iter().all(|&field| holds(field, &|elements| elements.items.is_empty()))
            && shape.slots().all(|slot| slot.operator.is_none() || slot.operator == head(&operands[slot.field].phrase))
    }

    /// The elements of a list, set or option.
    pub fn elements(&self, phrase: &Phrase<'a>) -> Elements<'a> {
        let whole = || Elements { items: vec![phrase.clone()], open: true };
        match phrase {
            Phrase::Data(data, depth) => match data.view() {
                View::Meta(_) => whole(),
                view => {
                    let parts = view.into_parts().into_iter().enumerate();
                    Elements { items: parts.map(|(index, part)| self.part(part, index, *depth)).collect(), open: false }
                }
            },
            Phrase::Expr(Expr::Option(inner), scope) => {
                Elements { items: inner.iter().map(|inner| Phrase::Expr(inner, scope.clone())).collect(), open: false }
            }
            Phrase::Expr(Expr::List(parts) | Expr::Set(parts), scope) => {
                let mut elements = Elements { items: Vec::new(), open: false };
                for part in *parts {
                    let spliced =
                        if let Expr::Splice(inner) = part { Some(Phrase::Expr(inner, scope.clone())) } else { None };
                    match spliced.map(Phrase::resolved) {
                        Some(known @ Phrase::Data(..)) => elements.items.extend(self.elements(&known).items),
                        unknown => {
                            elements.open |= unknown.is_some();
                            elements.items.push(Phrase::Expr(part, scope.clone()));
                        }
                    }
                }
                elements
            }
            _ => whole(),
        }
    }

    fn shape(&mut self, shapes: &Shapes, shape: &'static Shape, operands: &[Operand<'a>], place: Place) {
        let bracketed = self.style == Style::Bracketed;
        let inside = |slot: &Slot, position| match slot.sort {
            // What stands alone in a notation stands in its place: `m + n` in `Num(m + n)`.
            None if slot.at_left && slot.at_right => place,
            Some(_) if bracketed => {
                Place { min: ATOM, last_operand: false, ..place.inside(shapes, shape, slot, position) }
            }
            _ => place.inside(shapes, shape, slot, position),
        };
        for run in shape.parts.chunk_by(|a, b| !matches!(a, Part::Slot(_)) && !matches!(b, Part::Slot(_))) {
            let [Part::Slot(slot)] = run else {
                self.push(Task::Parts(run));
                continue;
            };
            let operand = &operands[slot.field];
            match (slot.many, &operand.elements) {
                // A bare `_` would hide that the pattern has a constructor.
                (None, _) if shape.parts.len() == 1 && matches!(operand.phrase, Phrase::Expr(Expr::Wildcard, _)) => {
                    self.phrase(Phrase::Placeholder(type_name(shapes, slot.ty)));
                }
                (Some(many), Some(elements)) => {
                    let is_marked =
                        !elements.open && matches!(operand.phrase, Phrase::Data(_, depth) if self.is_marked(depth));
                    if is_marked {
                        self.push(Task::StartMark);
                    }
                    self.separated(&elements.items, many.separator, |position| inside(slot, position));
                    if is_marked {
                        self.push(Task::EndMark);
                    }
                }
                _ => self.push(Task::Phrase(operand.phrase.clone(), inside(slot, Position::ONLY))),
            }
        }
    }

    pub fn separated(&mut self, items: &[Phrase<'a>], separator: &'static [Piece], place: impl Fn(Position) -> Place) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.push(Task::Pieces(separator));
            }
            self.push(Task::Phrase(
                item.clone(),
                place(Position { first: index == 0, last: index + 1 == items.len() }),
            ));
        }
    }

    pub fn production(&mut self, constructor: &'static Constructor) {
        let shapes = self.enter(constructor.sort.language).of_constructor(constructor);
        let name = |field: usize| Phrase::Placeholder(constructor.fields[field].name);
        let shape = match constructor.form {
            Form::Unknown => return self.push(Task::Token(TokenKind::Metavariable, "'a")),
            Form::Frame(frame) => return self.phrase(Phrase::Expr(frame, None)),
            _ => shapes.iter().find(|shape| shape.omitted.is_empty()),
        };
        for part in shape.iter().flat_map(|shape| &shape.parts) {
            let Part::Slot(slot) = part else {
                self.push(match part {
                    Part::Token("\n") => Task::Token(TokenKind::Symbol, "↵"),
                    _ => Task::Parts(std::slice::from_ref(part)),
                });
                continue;
            };
            self.phrase(name(slot.field));
            if let Some(many) = slot.repeated() {
                self.push(Task::Pieces(many.separator));
                self.text("…");
            }
        }
    }
}

fn type_name(shapes: &Shapes, ty: Type) -> &'static str {
    match ty {
        Type::Int => "Int",
        Type::Bool => "bool",
        Type::Text => "String",
        Type::Name(kind) => shapes.language.name_kinds[usize::from(kind)].name,
        Type::Sort(sort) => sort.name,
        Type::Rust(name) => name,
        _ => "_",
    }
}

fn head(phrase: &Phrase<'_>) -> Option<&'static Constructor> {
    match phrase {
        Phrase::Data(data, _) => match data.view() {
            View::Node(constructor, _) => Some(constructor),
            _ => None,
        },
        Phrase::Expr(Expr::Node(constructor, _), _) => Some(constructor),
        _ => None,
    }
}
