//! One way to write a constructor, with its optional fields and its operator decided and its levels worked out.

use crate::description::{Constructor, Form, Grouping, Notation, Piece, Precedence, Repeat, Sort, Type};

/// The level of a shape that never needs brackets.
pub(super) const ATOM: u8 = 200;
/// The level of a postfix form that declares none.
const POSTFIX: Precedence = Precedence { level: 100, grouping: Grouping::Left, __non_exhaustive: () };
/// How many optional fields of one notation get a shape with them and a shape without.
const MOST_DECIDED: usize = 6;

pub(super) const PARENTHESES: (&str, &str) = ("(", ")");
pub(super) const COMMA: &[Piece] = &[Piece::Token(","), Piece::Space];

#[derive(Clone)]
pub(super) struct Shape {
    pub constructor: &'static Constructor,
    pub parts: Vec<Part>,
    pub level: u8,
    pub usage: Usage,
    /// The fields that must be empty.
    pub omitted: Vec<usize>,
    /// The index of its sort in [`Shapes`](super::shapes::Shapes).
    pub sort: u16,
    /// The loosest level of its first operand, if that is of its own sort.
    pub left: Option<u8>,
    /// The sort and loosest level of the phrase it ends in.
    pub right: Option<(u16, u8)>,
    /// The same for each phrase that can be all there is to that one.
    pub injected: Vec<(u16, u8)>,
    /// Whether it starts with a token and ends in its own sort.
    pub is_prefix: bool,
    /// Whether its first token is also an infix operator of its sort.
    pub starts_like_infix: bool,
    /// The [closers](super::place::Place::closers) with which it could go on.
    pub continues: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Ordinary,
    /// `Sort::Name(a, b)`, for the terms that no notation fits. Its first token is no name, so it reserves none.
    Fallback,
    /// Only rules and grammars are printed with it.
    PrintOnly,
}

#[derive(Clone)]
pub(super) enum Part {
    Token(&'static str),
    Space,
    Slot(Slot),
}

/// A field in a shape.
#[derive(Clone)]
pub(super) struct Slot {
    pub field: usize,
    /// The type of the field, or with `many` of its elements.
    pub ty: Type,
    /// The index of that type, if it is a sort. A context is written as a phrase of the sort that it is a context of.
    pub sort: Option<u16>,
    pub many: Option<Many>,
    /// The operator that must stand here.
    pub operator: Option<&'static Constructor>,
    pub declared_level: Option<u8>,
    /// The loosest level that needs no brackets.
    pub min: u8,
    pub at_left: bool,
    pub at_right: bool,
    /// Whether it comes straight after a phrase of the same sort.
    pub adjacent: bool,
    /// The level of what comes after it, if that is also an operator of its sort and yet ends it.
    pub ended_by: Option<u8>,
    /// The closers that come after it.
    pub closers: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Many {
    pub collection: Collection,
    pub least: usize,
    pub separator: &'static [Piece],
    /// The level of the separator, if it is an operator of the elements' sort.
    pub level: Option<u8>,
    /// The closers that the separator is.
    pub closers: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Collection {
    List,
    Set,
    Bag,
    Option,
}

/// What a part looks like to the reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Token(&'static str),
    Phrase(Type),
}

pub(super) fn tokens(pieces: &[Piece]) -> impl Iterator<Item = &'static str> {
    pieces.iter().filter_map(|piece| if let Piece::Token(token) = piece { Some(*token) } else { None })
}

/// Whether every phrase of the sort is a fixed piece of text.
pub(super) fn is_enumeration(sort: &Sort) -> bool {
    sort.constructors.iter().all(|constructor| constructor.fields.is_empty())
}

/// Whether some notation of the sort has operands. One without, like Lisp's, is free to give `( )` a meaning.
fn needs_brackets(sort: &'static Sort) -> bool {
    let has_operands = |constructor: &'static Constructor, notation: &Notation| {
        let looks = Shape::written(constructor, notation.pieces).looks();
        [looks.first(), looks.last()].contains(&Some(&Look::Phrase(Type::Sort(sort))))
    };
    sort.constructors.iter().any(|constructor| {
        constructor.precedence.is_some()
            || constructor.notations.iter().any(|notation| has_operands(constructor, notation))
    })
}

fn operators(ty: Type) -> Option<&'static [&'static Constructor]> {
    let Type::Sort(sort) = ty else { return None };
    let binds = sort.constructors.iter().any(|constructor| constructor.precedence.is_some());
    (binds && is_enumeration(sort)).then_some(sort.constructors)
}

impl Slot {
    fn plain(field: usize, ty: Type) -> Slot {
        let (at_left, at_right, adjacent) = (false, false, false);
        let (sort, many, operator, declared_level, ended_by) = (None, None, None, None, None);
        Slot {
            field,
            ty,
            sort,
            many,
            operator,
            declared_level,
            min: 0,
            at_left,
            at_right,
            adjacent,
            ended_by,
            closers: 0,
        }
    }

    fn new(field: usize, ty: Type, declared_level: Option<u8>, repeat: Option<Repeat>) -> Slot {
        let many = |collection, repeat: Repeat| {
            let least = usize::from(!repeat.may_be_empty);
            Some(Many { collection, least, separator: repeat.separator, level: None, closers: 0 })
        };
        let (ty, many) = match (ty, repeat) {
            (Type::List(element), Some(repeat)) => (*element, many(Collection::List, repeat)),
            (Type::Set(element), Some(repeat)) => (*element, many(Collection::Set, repeat)),
            (Type::Bag(element), Some(repeat)) => (*element, many(Collection::Bag, repeat)),
            (Type::Option(inner), _) => {
                (*inner, many(Collection::Option, Repeat { may_be_empty: true, separator: &[], __non_exhaustive: () }))
            }
            _ => (ty, None),
        };
        Slot { many, declared_level, ..Slot::plain(field, ty) }
    }

    /// Its list or set.
    pub fn repeated(&self) -> Option<Many> {
        self.many.filter(|many| many.collection != Collection::Option)
    }

    /// What comes after an element that is not the last.
    pub fn between(&self) -> Option<Look> {
        Some(tokens(self.repeated()?.separator).next().map_or(Look::Phrase(self.ty), Look::Token))
    }

    fn look(&self) -> Look {
        let spelling = |operator: &'static Constructor| tokens(operator.notations.first()?.pieces).next();
        self.operator.and_then(spelling).map_or(Look::Phrase(self.ty), Look::Token)
    }
}

impl Shape {
    /// The shapes of a constructor, in the order in which the printer tries them.
    pub fn all(constructor: &'static Constructor, notations: &[Notation], declared: Option<Precedence>) -> Vec<Shape> {
        let mut shapes = Vec::new();
        let mut covers_all = false;
        let is_infix = notations.iter().any(|notation| Shape::written(constructor, notation.pieces).is_bare_list());
        for notation in notations {
            let whole = Shape::written(constructor, notation.pieces);
            // In `"0" | "{ps+ | }"` the precedence is that of the separator.
            let declared = declared.filter(|_| !is_infix || whole.slots().next().is_some());
            covers_all |= whole.omitted.is_empty()
                && whole.slots().all(|slot| slot.many.is_none_or(|many| many.least == 0))
                && whole.least_elements() == 1;
            for shape in whole.with_options_decided() {
                if shape.is_invisible() {
                    covers_all = false;
                } else {
                    shapes.extend(shape.with_operator_decided(declared));
                }
            }
        }
        let last_resort = match constructor.form {
            Form::Hole if notations.is_empty() => Shape::written(constructor, &[Piece::Token("["), Piece::Token("]")]),
            Form::Unknown | Form::Frame(_) => Shape::spelled_out(constructor, Usage::PrintOnly),
            _ if notations.is_empty() => Shape::spelled_out(constructor, Usage::Ordinary),
            Form::Derived(_) => Shape::spelled_out(constructor, Usage::PrintOnly),
            _ => Shape::spelled_out(constructor, if covers_all { Usage::PrintOnly } else { Usage::Fallback }),
        };
        shapes.push(last_resort.with_levels(None));
        shapes
    }

    fn new(constructor: &'static Constructor, parts: Vec<Part>, usage: Usage) -> Shape {
        let shown = |field| parts.iter().any(|part| matches!(part, Part::Slot(slot) if slot.field == field));
        let omitted = (0..constructor.fields.len()).filter(|&field| !shown(field)).collect();
        let (left, right, is_prefix, starts_like_infix) = (None, None, false, false);
        let (level, sort, continues, injected) = (ATOM, 0, 0, Vec::new());
        Shape {
            constructor,
            parts,
            level,
            usage,
            omitted,
            sort,
            left,
            right,
            injected,
            is_prefix,
            starts_like_infix,
            continues,
        }
    }

    fn written(constructor: &'static Constructor, pieces: &[Piece]) -> Shape {
        let part = |piece: &Piece| match *piece {
            Piece::Token(token) => Part::Token(token),
            Piece::Space => Part::Space,
            Piece::Field { index, level, repeat, .. } => {
                Part::Slot(Slot::new(index, constructor.fields[index].ty, level, repeat))
            }
        };
        Shape::new(constructor, pieces.iter().map(part).collect(), Usage::Ordinary)
    }

    fn spelled_out(constructor: &'static Constructor, usage: Usage) -> Shape {
        let qualified = || &*format!("{}::{}", constructor.sort.name, constructor.name).leak();
        let mut parts = vec![Part::Token(if usage == Usage::Fallback { qualified() } else { constructor.name })];
        for (index, field) in constructor.fields.iter().enumerate() {
            parts.extend(if index == 0 { vec![Part::Token("(")] } else { vec![Part::Token(","), Part::Space] });
            parts.push(Part::Slot(Slot::plain(index, field.ty)));
        }
        parts.extend((!constructor.fields.is_empty()).then_some(Part::Token(")")));
        Shape::new(constructor, parts, usage)
    }

    /// Whether it is one field of its own sort, bare or in the brackets that the printer groups with.
    fn looks_like_its_field(&self) -> bool {
        let sort = self.constructor.sort;
        match self.looks()[..] {
            [only] => only == Look::Phrase(Type::Sort(sort)),
            _ => self.brackets() == Some(PARENTHESES) && needs_brackets(sort),
        }
    }

    /// Its two tokens, if all it has besides is a field of its own sort between them.
    pub fn brackets(&self) -> Option<(&'static str, &'static str)> {
        let own = Look::Phrase(Type::Sort(self.constructor.sort));
        match self.looks()[..] {
            [Look::Token(open), only, Look::Token(close)] if only == own => Some((open, close)),
            _ => None,
        }
    }

    /// Whether it starts with one name in the brackets that also group.
    pub fn starts_with_bracketed_name(&self) -> bool {
        let is_one_name = |slot: &Slot| slot.many.is_none() && matches!(slot.ty, Type::Name(_));
        matches!(self.looks()[..], [Look::Token("("), Look::Phrase(_), Look::Token(")"), _, ..])
            && self.slots().next().is_some_and(is_one_name)
    }

    /// Whether it is a list of its own sort, and nothing else.
    pub fn is_bare_list(&self) -> bool {
        self.looks().len() == 1 && self.least_elements() == 2
    }

    /// The fewest elements with which its list differs from an element.
    fn least_elements(&self) -> usize {
        if self.looks_like_its_field() && self.slots().all(|slot| slot.repeated().is_some()) { 2 } else { 1 }
    }

    /// Whether the reader could not tell it from its field.
    fn is_invisible(&self) -> bool {
        self.looks_like_its_field() && self.least_elements() == 1
    }

    /// Whether an optional field is there decides what stands at an edge, so each choice is a shape of its own.
    fn with_options_decided(mut self) -> Vec<Shape> {
        let least = self.least_elements();
        let is_optional = |slot: &&Slot| slot.many.is_some_and(|many| many.least == 0);
        let mut optional: Vec<usize> = self.slots().filter(is_optional).map(|slot| slot.field).collect();
        if optional.len() > MOST_DECIDED {
            optional.drain(1..=optional.len() - MOST_DECIDED);
        }
        for slot in self.slots_mut() {
            if let Some(many) = slot.many.as_mut().filter(|many| many.least > 0 || optional.contains(&slot.field)) {
                many.least = least;
            }
        }
        let mut shapes = vec![self];
        for field in optional {
            shapes.extend(shapes.iter().map(|shape| shape.without(field)).collect::<Vec<_>>());
        }
        shapes
    }

    fn without(&self, field: usize) -> Shape {
        let mut parts = self.parts.clone();
        while let Some(at) = parts.iter().position(|part| matches!(part, Part::Slot(slot) if slot.field == field)) {
            parts.remove(at);
            let before = at.checked_sub(1).map(|before| &parts[before]);
            match (before, parts.get(at)) {
                (Some(Part::Space), None | Some(Part::Space | Part::Token(")" | "]" | "}" | "," | ";" | "."))) => {
                    parts.remove(at - 1);
                }
                (None | Some(Part::Token("(" | "[" | "{")), Some(Part::Space)) => _ = parts.remove(at),
                _ => {}
            }
        }
        Shape::new(self.constructor, parts, self.usage)
    }

    fn with_operator_decided(self, declared: Option<Precedence>) -> Vec<Shape> {
        let choices = |slot: &Slot| Some((slot.field, operators(slot.ty).filter(|_| slot.many.is_none())?));
        let Some((field, operators)) = self.slots().find_map(choices) else { return vec![self.with_levels(declared)] };
        let with = |operator: &&'static Constructor| {
            let mut shape = self.clone();
            shape.slots_mut().filter(|slot| slot.field == field).for_each(|slot| slot.operator = Some(operator));
            shape.with_levels(operator.precedence.or(declared))
        };
        let mut shapes: Vec<Shape> = operators.iter().map(with).collect();
        shapes.push(Shape { usage: Usage::PrintOnly, ..self }.with_levels(declared));
        shapes
    }

    fn with_levels(mut self, declared: Option<Precedence>) -> Shape {
        let own = Type::Sort(self.constructor.sort);
        let looks = self.looks();
        let (starts_own, ends_own) =
            (looks.first() == Some(&Look::Phrase(own)), looks.last() == Some(&Look::Phrase(own)));
        let is_postfix = starts_own && !matches!(looks.last(), Some(Look::Phrase(Type::Sort(_))));
        let precedence = declared.or(is_postfix.then_some(POSTFIX));
        let level = precedence.map_or(if starts_own || ends_own { 0 } else { ATOM }, |precedence| precedence.level);
        let edge = |side| precedence.map_or(0, |precedence| level + u8::from(precedence.grouping != side));

        let visible = self.parts.iter_mut().filter(|part| !matches!(part, Part::Space));
        for (index, part) in visible.enumerate() {
            let Part::Slot(slot) = part else { continue };
            (slot.at_left, slot.at_right) = (index == 0, index + 1 == looks.len());
            slot.adjacent = index > 0 && looks[index - 1] == looks[index];
            let at_edge = slot.ty == own && (slot.at_left || slot.at_right);
            slot.min = slot.declared_level.unwrap_or(match () {
                _ if !at_edge => 0,
                _ if slot.repeated().is_some() && (slot.at_left || starts_own) => level + 1,
                _ => edge(if slot.at_left { Grouping::Left } else { Grouping::Right }),
            });
            if let Some(many) = slot.many.as_mut().filter(|_| at_edge && slot.min > level) {
                many.level = Some(level);
            }
        }
        let left = self.slots().next().filter(|_| starts_own).map(|slot| slot.min);
        self.level = level;
        self.left = left;
        self.is_prefix = ends_own && matches!(looks.first(), Some(Look::Token(_)));
        self
    }

    /// Whether none of its tokens comes from a sort of operators.
    pub fn has_no_operator(&self) -> bool {
        self.slots().all(|slot| slot.operator.is_none())
    }

    pub fn looks(&self) -> Vec<Look> {
        let look = |part: &Part| match part {
            Part::Token(token) => Some(Look::Token(token)),
            Part::Space => None,
            Part::Slot(slot) => Some(slot.look()),
        };
        self.parts.iter().filter_map(look).collect()
    }

    /// The sorts and loosest levels of the phrases that its last field can be.
    pub fn open_ends(&self) -> impl Iterator<Item = (u16, u8)> {
        self.right.into_iter().chain(self.injected.iter().copied())
    }

    /// The slot at this index of [`looks`](Self::looks).
    pub fn slot_at(&mut self, index: usize) -> Option<&mut Slot> {
        match self.parts.iter_mut().filter(|part| !matches!(part, Part::Space)).nth(index)? {
            Part::Slot(slot) => Some(slot),
            _ => None,
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.parts.iter().filter_map(|part| if let Part::Slot(slot) = part { Some(slot) } else { None })
    }

    pub fn slots_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        self.parts.iter_mut().filter_map(|part| if let Part::Slot(slot) = part { Some(slot) } else { None })
    }
}
