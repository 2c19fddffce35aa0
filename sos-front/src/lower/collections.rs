//! Lists, sets and maps, and what else is written with square brackets.

use super::Lowerer;
use crate::ast::{Expr, ExprKind, Meaning};
use crate::model::{Form, Target};
use crate::typed::Method;
use crate::typed::Ty;
use crate::typed::steps::{Block, Kind, Place, Source};
use proc_macro2::Span;
use std::sync::Arc;

/// The type of the argument, if any; the type of the result; the operation.
type Signature = (Option<Ty>, Ty, Kind);

const METHODS: &str = "len is_empty contains concat reversed indexed flatten to_set to_map to_list with without union \
    intersection is_subset is_disjoint difference restrict keys values count to_bag abs min max text char codes";

pub(super) fn methods_of(receiver: &Ty) -> impl Iterator<Item = &'static str> {
    METHODS.split(' ').filter(|method| signature(receiver, method).is_some())
}

fn signature(receiver: &Ty, method: &str) -> Option<Signature> {
    let same = || receiver.clone();
    let call = |method, argument: Option<Ty>, result| Some((argument, result, Kind::Method(method)));
    let inner = |ty: &Arc<Ty>| Some((**ty).clone());
    match (receiver, method) {
        (Ty::List(_) | Ty::Set(_) | Ty::Bag(_) | Ty::Map(..), "len") => Some((None, Ty::Int, Kind::Length)),
        (Ty::List(_) | Ty::Set(_) | Ty::Bag(_) | Ty::Map(..), "is_empty") => call(Method::IsEmpty, None, Ty::Bool),
        (Ty::List(key) | Ty::Set(key) | Ty::Bag(key) | Ty::Map(key, _), "contains") => {
            call(Method::Contains, inner(key), Ty::Bool)
        }
        (Ty::List(_), "concat") => call(Method::Concat, Some(same()), same()),
        (Ty::List(_), "reversed") => call(Method::Reversed, None, same()),
        (Ty::List(element), "indexed") => {
            call(Method::Indexed, None, Ty::list(Ty::Tuple(vec![Ty::Int, inner(element)?])))
        }
        (Ty::List(element), "flatten") if matches!(**element, Ty::List(_) | Ty::Set(_) | Ty::Bag(_)) => {
            Some((None, inner(element)?, Kind::Flatten))
        }
        (Ty::List(element) | Ty::Bag(element), "to_set") => Some((None, Ty::Set(element.clone()), Kind::Collect)),
        (Ty::List(element) | Ty::Set(element), "to_bag") => Some((None, Ty::Bag(element.clone()), Kind::Collect)),
        (Ty::Bag(element), "count") => call(Method::Count, inner(element), Ty::Int),
        (Ty::Bag(_), "difference") => call(Method::Difference, Some(same()), same()),
        (Ty::List(element), "to_map") => match &**element {
            Ty::Tuple(pair) if pair.len() == 2 => {
                Some((None, Ty::Map(pair[0].clone().into(), pair[1].clone().into()), Kind::Collect))
            }
            _ => None,
        },
        (Ty::Set(element) | Ty::Bag(element), "to_list") => Some((None, Ty::List(element.clone()), Kind::Elements)),
        (Ty::Set(element) | Ty::Bag(element), "with") => call(Method::With, inner(element), same()),
        (Ty::Set(key) | Ty::Bag(key) | Ty::Map(key, _) | Ty::Total(key, _), "without") => {
            call(Method::Without, inner(key), same())
        }
        (Ty::Set(_) | Ty::Bag(_) | Ty::Map(..), "union") => call(Method::Union, Some(same()), same()),
        (Ty::Total(key, value), "union") => call(Method::Union, Some(Ty::Map(key.clone(), value.clone())), same()),
        (Ty::Set(_), "intersection") => call(Method::Intersection, Some(same()), same()),
        (Ty::Set(_) | Ty::Bag(_), "is_subset") => call(Method::IsSubset, Some(same()), Ty::Bool),
        (Ty::Set(_), "is_disjoint") => call(Method::IsDisjoint, Some(same()), Ty::Bool),
        (Ty::Set(key) | Ty::Map(key, _) | Ty::Total(key, _), "difference") => {
            call(Method::Difference, Some(Ty::Set(key.clone())), same())
        }
        (Ty::Map(key, value) | Ty::Total(key, value), "restrict") => {
            call(Method::Restrict, Some(Ty::Set(key.clone())), Ty::Map(key.clone(), value.clone()))
        }
        (Ty::Map(key, _), "keys") => call(Method::Keys, None, Ty::Set(key.clone())),
        (Ty::Map(_, value), "values") => call(Method::Values, None, Ty::List(value.clone())),
        (Ty::Rust(_) | Ty::Opaque, "text") => None,
        (_, "text") => Some((None, Ty::Text, Kind::Show)),
        (Ty::Int, "char") => Some((None, Ty::Text, Kind::Character)),
        (Ty::Text, "codes") => Some((None, Ty::list(Ty::Int), Kind::Codes)),
        (Ty::Int, "abs") => call(Method::Abs, None, Ty::Int),
        (Ty::Int, "min") => call(Method::Min, Some(Ty::Int), Ty::Int),
        (Ty::Int, "max") => call(Method::Max, Some(Ty::Int), Ty::Int),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// A method that rules know the type of.
    pub(super) fn known_method(&mut self, receiver: Place, method: &str, arguments: &[Expr]) -> Option<Place> {
        if let (Ty::List(left), "zip", [other]) = (self.ty(receiver), method, arguments) {
            let other = self.expr(other, None);
            let right = match self.ty(other) {
                Ty::List(right) => (*right).clone(),
                _ if self.model.target == Target::Interpreter => {
                    return Some(self.not_a(arguments[0].span, other, "a list"));
                }
                _ => Ty::Opaque,
            };
            let ty = Ty::list(Ty::Tuple(vec![(*left).clone(), right]));
            return Some(self.run(Kind::Method(Method::Zip), vec![receiver, other], ty));
        }
        if let ("instantiate", [unknowns], true) =
            (method, arguments, self.model.holds_unknowns(self.places.ty(receiver)))
        {
            return Some(self.instantiate(receiver, unknowns));
        }
        let (argument, result, kind) = signature(self.places.ty(receiver), method)?;
        let argument = match (argument, arguments) {
            (None, []) => None,
            (Some(ty), [argument]) => Some(self.checked(argument, &ty)),
            _ => return None,
        };
        let operands: Vec<Place> = [receiver].into_iter().chain(argument).collect();
        let is_open = argument.is_some_and(|argument| self.model.holds_unknowns(self.places.ty(argument)));
        if let (Kind::Method(Method::Contains), Some(bindings), true) = (&kind, self.rule.bindings, is_open) {
            return Some(self.run(Kind::DecideMember, [vec![bindings], operands].concat(), Ty::Bool));
        }
        Some(self.run(kind, operands, result))
    }

    pub(super) fn contains(&mut self, span: Span, collection: Place, element: &Expr) -> Place {
        self.known_method(collection, "contains", std::slice::from_ref(element))
            .unwrap_or_else(|| self.not_a(span, collection, "a list, set or map"))
    }

    /// In `x in {"a", "b"}`, the texts are names if `x` is one.
    pub(super) fn type_of_literal(&self, collection: &Expr, element: &Expr) -> Option<Ty> {
        let ExprKind::Word(name) = &element.kind else { return None };
        let kind = Some(self.ty(self.variable(name)?)).filter(|ty| matches!(ty, Ty::Name(_)))?;
        let has_text = |parts: &[Expr]| parts.iter().any(|part| matches!(part.kind, ExprKind::Text(_)));
        match &collection.kind {
            ExprKind::List(parts) if has_text(parts) => Some(Ty::list(kind)),
            ExprKind::Set(parts) if has_text(parts) => Some(Ty::Set(kind.into())),
            _ => None,
        }
    }

    pub(super) fn not_a(&mut self, span: Span, place: Place, wanted: &str) -> Place {
        match self.ty(place) {
            Ty::Error => self.mistake(),
            Ty::Opaque => self
                .error(span, format!("expected {wanted}; give this Rust value a type, as in `let xs: List<Int> = ..`")),
            ty => self.error(span, format!("expected {wanted}, found `{}`", self.model.show(&ty))),
        }
    }

    /// The list of a collection's elements or entries.
    pub(super) fn elements(&mut self, collection: &Expr) -> Place {
        let place = self.expr(collection, None);
        self.list_of(collection.span, place)
    }

    pub(super) fn list_of(&mut self, span: Span, place: Place) -> Place {
        match self.ty(place) {
            Ty::List(_) => place,
            Ty::Set(element) | Ty::Bag(element) => self.run(Kind::Elements, vec![place], Ty::List(element)),
            Ty::Map(key, value) => {
                self.run(Kind::Elements, vec![place], Ty::list(Ty::Tuple(vec![(*key).clone(), (*value).clone()])))
            }
            _ => self.not_a(span, place, "a list, set or map"),
        }
    }

    pub(super) fn element_type(&self, list: Place) -> Ty {
        if let Ty::List(element) = self.places.ty(list) { (**element).clone() } else { Ty::Error }
    }

    fn untyped(&mut self, span: Span, hint: Option<&Ty>) -> Place {
        match hint {
            Some(Ty::Error) => self.mistake(),
            Some(ty) => {
                self.error(span, format!("expected `{}`, found another kind of collection", self.model.show(ty)))
            }
            None => {
                self.error(span, "the type of this empty collection is not known; bind it with `let xs: List<..> = []`")
            }
        }
    }

    pub(super) fn list(&mut self, span: Span, elements: &[Expr], hint: Option<&Ty>) -> Place {
        let mut element = if let Some(Ty::List(element)) = hint { Some((**element).clone()) } else { None };
        let mut parts = Vec::new();
        // The first element that has a type goes first, and gives it to the rest.
        let gives_type = |written: &Expr| element.is_none() && self.takes_type_from(&elements[0], written);
        let typed = elements.iter().position(gives_type).unwrap_or(0);
        for written in elements[typed..].iter().chain(&elements[..typed]) {
            let (part, is_splice) = match (&written.kind, &element) {
                (ExprKind::Splice(list), Some(element)) => (self.checked(list, &Ty::list(element.clone())), true),
                (ExprKind::Splice(list), None) => (self.elements(list), true),
                _ => (self.checked(written, element.as_ref().unwrap_or(&Ty::Opaque)), false),
            };
            element.get_or_insert(if is_splice { self.element_type(part) } else { self.ty(part) });
            parts.push((part, is_splice));
        }
        parts.rotate_right(typed);
        let Some(ty) = element.map(Ty::list) else { return self.untyped(span, hint) };
        let last =
            parts.pop_if(|last| last.1).map(|last| last.0).unwrap_or_else(|| self.make(ty.clone(), 0, Vec::new()));
        parts.into_iter().rfold(last, |rest, (part, is_splice)| match is_splice {
            true => self.run(Kind::Method(Method::Concat), vec![part, rest], ty.clone()),
            false => self.make(ty.clone(), 1, vec![part, rest]),
        })
    }

    pub(super) fn set(&mut self, span: Span, elements: &[Expr], hint: Option<&Ty>) -> Place {
        match (elements, hint) {
            ([], Some(ty @ (Ty::Set(_) | Ty::Bag(_) | Ty::Map(..) | Ty::Total(..)))) => {
                self.run(Kind::Empty, Vec::new(), ty.clone())
            }
            ([], _) => self.untyped(span, hint),
            _ => {
                let collection = if let Some(Ty::Bag(_)) = hint { Ty::Bag } else { Ty::Set };
                let hint = if let Some(Ty::Set(it) | Ty::Bag(it)) = hint { Some(Ty::List(it.clone())) } else { None };
                let list = self.list(span, elements, hint.as_ref());
                self.run(Kind::Collect, vec![list], collection(self.element_type(list).into()))
            }
        }
    }

    pub(super) fn map(&mut self, entries: &[(Expr, Expr)], hint: Option<&Ty>) -> Place {
        let (key, value) = &entries[0];
        let ty = match hint {
            Some(ty @ (Ty::Map(..) | Ty::Total(..))) => ty.clone(),
            _ => {
                let first = [key, value].map(|part| self.expr(part, None));
                Ty::Map(self.ty(first[0]).into(), self.ty(first[1]).into())
            }
        };
        let empty = self.run(Kind::Empty, Vec::new(), ty);
        self.update(key.span, empty, entries)
    }

    pub(super) fn update(&mut self, span: Span, map: Place, entries: &[(Expr, Expr)]) -> Place {
        let ty = self.ty(map);
        let (key_type, value_type, method) = match &ty {
            Ty::Map(key, value) | Ty::Total(key, value) => (&**key, &**value, Method::With),
            Ty::List(element) => (&Ty::Int, &**element, Method::Replaced),
            _ => return self.not_a(span, map, "a map or list to update"),
        };
        let entries: Vec<_> =
            entries.iter().map(|(key, value)| (self.checked(key, key_type), self.checked(value, value_type))).collect();
        entries
            .into_iter()
            .fold(map, |map, (key, value)| self.run(Kind::Method(method), vec![map, key, value], ty.clone()))
    }

    pub(super) fn index(&mut self, whole: &Expr, base: &Expr, indices: &[Expr], hint: Option<&Ty>) -> Place {
        let is_replacement = |index: &Expr| matches!(&index.kind, ExprKind::Binary(_, "/", _));
        let place = self
            .expr(base, hint.filter(|_| indices.iter().all(is_replacement) && !matches!(base.kind, ExprKind::Word(_))));
        let ty = self.ty(place);
        let context = if let Ty::Sort(sort) = ty { self.model.sorts[sort].context } else { None };
        let divides_integers = |index: &Expr| match &index.kind {
            ExprKind::Binary(_, _, divisor) => match &divisor.kind {
                ExprKind::Word(name) => self.variable(name).is_none_or(|place| self.ty(place) == Ty::Int),
                _ => matches!(ty, Ty::List(_) | Ty::Map(..) | Ty::Total(..)),
            },
            _ => true,
        };
        let has_keys = matches!(ty, Ty::List(_) | Ty::Map(..) | Ty::Total(..));
        match (&ty, indices, context) {
            (Ty::Error, ..) => place,
            _ if indices.iter().all(|index| is_replacement(index) && !(has_keys && divides_integers(index))) => {
                whole.meaning.set(Meaning::Substitution);
                self.substitution(place, indices)
            }
            (_, [phrase], Some(context)) => {
                whole.meaning.set(Meaning::Plug);
                let phrase = self.checked(phrase, &Ty::Sort(context.hole));
                self.run(Kind::Call(context.plug), vec![place, phrase], Ty::Sort(context.filled))
            }
            (Ty::Map(_, value) | Ty::Total(_, value) | Ty::List(value), [key], _) => {
                let key = self.checked(key, if let Ty::List(_) = ty { &Ty::Int } else { ty.parts()[0] });
                self.run(Kind::Lookup, vec![place, key], (**value).clone())
            }
            (Ty::Sort(_), ..) => self.error(indices[0].span, "expected a substitution, as in `e[v / x]`"),
            _ => self.not_a(base.span, place, "a map or list with one key"),
        }
    }

    /// For names given by their text: those of the variables of the sort they are replaced in.
    fn type_of_names(&self, names: &Expr, target: &Ty) -> Option<Ty> {
        let variants = if let Ty::Sort(sort) = target { self.model.sorts[*sort].variants() } else { &[] };
        let variable = variants.iter().find(|variant| matches!(variant.form, Form::Variable));
        let kind = variable.and_then(|variable| variable.fields.first()).map_or(Ty::Name(0), |field| field.ty.clone());
        match &names.kind {
            ExprKind::Text(_) => Some(kind),
            ExprKind::List(parts) if parts.iter().any(|part| matches!(part.kind, ExprKind::Text(_))) => {
                Some(Ty::list(kind))
            }
            _ => None,
        }
    }

    fn substitution(&mut self, target: Place, pairs: &[Expr]) -> Place {
        let (ty, mut operands, mut are_lists) = (self.ty(target), vec![target], Vec::new());
        for pair in pairs {
            let ExprKind::Binary(written, _, name) = &pair.kind else { continue };
            let (span, name) = (name.span, self.expr(name, self.type_of_names(name, &ty).as_ref()));
            let is_list = matches!(self.ty(name), Ty::List(_));
            let wanted = if let ExprKind::Text(_) = written.kind { self.ty(name) } else { ty.clone() };
            let replacement = self.expr(written, (!is_list).then_some(&wanted));
            let [name_type, replacement_type] = [name, replacement].map(|place| match self.ty(place) {
                Ty::List(element) if is_list => (*element).clone(),
                ty => ty,
            });
            if is_list && !matches!(self.ty(replacement), Ty::List(_)) {
                self.not_a(written.span, replacement, "a list with a replacement for each name");
            }
            self.check_replacement((span, &name_type), (written.span, &replacement_type), &ty);
            operands.extend([replacement, name]);
            are_lists.push(is_list);
        }
        self.run(Kind::Substitute(are_lists), operands, ty)
    }

    fn check_replacement(&mut self, name: (Span, &Ty), replacement: (Span, &Ty), target: &Ty) {
        let has_variable = |sort: usize| {
            self.model.sorts[sort]
                .variants()
                .iter()
                .any(|variant| matches!(variant.form, Form::Variable) && variant.fields[0].ty == *name.1)
        };
        let (kind, shown) = (self.model.show(name.1), self.model.show(replacement.1));
        match (name.1, replacement.1) {
            (Ty::Error, _) | (_, Ty::Error) => {}
            (Ty::Name(_), Ty::Sort(sort)) if has_variable(*sort) => {}
            (Ty::Name(_), Ty::Sort(_)) => {
                self.error(
                    replacement.0,
                    format!("`{shown}` has no variable of kind `{kind}` to replace; mark one `#[variable]`"),
                );
            }
            (Ty::Name(_), same) if same == name.1 => {}
            (Ty::Name(_), other) => drop(self.wrong_type(replacement.0, target, other)),
            _ => drop(self.error(name.0, format!("expected a name after `/`, found `{kind}`"))),
        }
    }

    pub(super) fn comprehension(&mut self, parts: &[Expr; 3], condition: Option<&Expr>, hint: Option<&Ty>) -> Place {
        let [result, pattern, collection] = parts;
        let list = self.elements(collection);
        let element = self.places.intern(Source::Element(list, self.rule.blocks), self.element_type(list));
        let wanted = if let Some(Ty::List(element)) = hint { element } else { &Ty::Opaque };
        let mut operands = vec![list];
        let (first_step, mut matching) = (self.rule.steps.len(), 0);
        let block = self.block(Some(element), &mut operands, |this| {
            let outer = std::mem::take(&mut this.rule.postponed);
            this.pattern(pattern, element);
            this.settle_postponed(true);
            (this.rule.postponed, matching) = (outer, this.rule.steps.len() - first_step);
            if let Some(condition) = condition {
                let (place, truth) = this.condition(condition);
                this.test(place, [usize::from(truth)]);
            }
            this.checked(result, wanted)
        });
        let ty = Ty::list(self.ty(block.result));
        self.run(Kind::Comprehension(element, Block { matching, ..block }), operands, ty)
    }
}
