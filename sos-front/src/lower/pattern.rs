//! Matching a place against a pattern.

use super::Lowerer;
use super::names::Built;
use crate::ast::{self, Expr, ExprKind, Meaning, OR_ELSE, REPEATED};
use crate::model::Form;
use crate::typed::Method;
use crate::typed::Ty;
use crate::typed::steps::{Action, Kind, Place, Why};
use proc_macro2::{Ident, Span};

impl Lowerer<'_> {
    pub(super) fn pattern(&mut self, pattern: &Expr, place: Place) {
        let ty = self.ty(place);
        match &pattern.kind {
            ExprKind::Wildcard => {}
            _ if !self.may_go_on() => {}
            _ if ty == Ty::Error => self.excuse(pattern),
            ExprKind::Word(name) if self.is_unbound(name) => self.bind(name, place),
            ExprKind::Also(name, inner) => {
                self.pattern(&Expr::word(name), place);
                self.pattern(inner, place);
            }
            ExprKind::Within { pattern: inner, class, is_outside } => {
                let place = self.restrict(pattern, place, class, *is_outside);
                self.pattern(inner, place);
            }
            ExprKind::Word(name) if self.model.subset(name).is_some() && !self.has_constructor(&ty, name) => {
                self.restrict(pattern, place, &ast::Type::Named(name.clone(), Vec::new()), false);
            }
            ExprKind::Binary(_, OR_ELSE, _) => self.match_alternatives(pattern, place),
            ExprKind::Unary(REPEATED, element) => self.match_sequence(element, place),
            ExprKind::Set(_) | ExprKind::Map(_) if self.picks(pattern, &ty) => self.match_collection(pattern, place),
            _ if self.has_unknowns(&ty) && !self.judgment.is_function => self.unifying_pattern(pattern, place),
            _ => self.structure(pattern, place),
        }
    }

    fn has_constructor(&self, ty: &Ty, name: &Ident) -> bool {
        matches!(ty, Ty::Sort(sort) if self.model.sorts[*sort].find(name).is_some())
    }

    pub(super) fn has_unknowns(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Sort(sort) if self.model.sorts[*sort].has_unknowns)
    }

    fn structure(&mut self, pattern: &Expr, place: Place) {
        let ty = self.ty(place);
        if let Some(frames) = self.as_frames(pattern, &ty) {
            return self.one_of_frames(frames, pattern, &ty, true).iter().for_each(|frame| self.pattern(frame, place));
        }
        let built = match &pattern.kind {
            ExprKind::Bool(truth) => Built { ty: Ty::Bool, variant: usize::from(*truth), fields: &[] },
            ExprKind::Tuple(fields) => {
                let fits = matches!(&ty, Ty::Tuple(parts) if parts.len() == fields.len());
                Built { ty: if fits { ty } else { Ty::Tuple(vec![Ty::Opaque; fields.len()]) }, variant: 0, fields }
            }
            ExprKind::List(elements) => {
                let wanted = if matches!(ty, Ty::List(_)) { ty } else { Ty::list(Ty::Opaque) };
                let place = self.matched_as(place, &wanted, pattern.span);
                return if self.ty(place) == Ty::Error {
                    self.excuse(pattern)
                } else {
                    self.list_pattern(elements, place)
                };
            }
            ExprKind::Index(context, redex) if redex.len() == 1 && self.context_named(context).is_some() => {
                return self.context_pattern(pattern, context, &redex[0], place);
            }
            _ => match self.constructor(pattern, Some(&ty)) {
                Some(Ok(built)) => built,
                Some(Err(_)) => return self.excuse(pattern),
                None if self.is_known(pattern) => return self.equals(pattern, place),
                None => return self.rule.postponed.push((pattern.clone(), place)),
            },
        };
        let mut place = self.matched_as(place, &built.ty, pattern.span);
        if let Ty::Sort(sort) = built.ty
            && let constructor = &self.model.sorts[sort].constructors[built.variant]
            && let Form::Derived(meaning, _) = &constructor.form
        {
            place = self.error(
                pattern.span,
                format!("`{}` is a derived form, which no term contains; match `{meaning}`", constructor.name),
            );
        }
        if self.ty(place) == Ty::Error {
            return self.excuse(pattern);
        }
        for (field, part) in built.fields.iter().zip(self.open_apart(place, &built)) {
            self.pattern(field, part);
        }
    }

    /// The place, if a pattern of this type can match it.
    fn matched_as(&mut self, place: Place, pattern: &Ty, span: Span) -> Place {
        match self.ty(place) {
            ty if ty == *pattern => place,
            Ty::Opaque => self.run(Kind::Convert, vec![place], pattern.clone()),
            ty => self.wrong_type(span, &ty, pattern),
        }
    }

    /// A pattern that is computed, and matches what equals it.
    fn equals(&mut self, pattern: &Expr, place: Place) {
        let ty = self.ty(place);
        let value = self.expr(pattern, Some(&ty));
        let (place, value) = self.of_one_type(place, value, pattern.span);
        if self.model.holds_unknowns(&ty) && !self.judgment.is_function {
            return self.unify(value, place);
        }
        let is_equal = self.run(Kind::Equal, vec![place.min(value), place.max(value)], Ty::Bool);
        self.test(is_equal, [1]);
    }

    /// Compares the computed patterns whose metavariables are now known; if `is_last`, all of them.
    pub(super) fn settle_postponed(&mut self, is_last: bool) {
        for (pattern, place) in std::mem::take(&mut self.rule.postponed) {
            if is_last || self.is_known(&pattern) {
                self.equals(&pattern, place)
            } else {
                self.rule.postponed.push((pattern, place))
            }
        }
    }

    fn unify(&mut self, expected: Place, found: Place) {
        let bindings = self.bindings();
        let solved = self.operation(Kind::Unify, vec![bindings, expected, found], Ty::Bindings);
        let call = if let Some(Why::Mismatch { call, .. }) = self.rule.mismatch { call } else { None };
        self.step(Action::Run(solved), Why::Clash { expected, found, call });
        self.rule.bindings = Some(solved);
    }

    fn unifying_pattern(&mut self, pattern: &Expr, place: Place) {
        let ty = self.ty(place);
        if self.can_stand_open(pattern, &ty) {
            let mut words = Vec::new();
            pattern.words(&mut words);
            // In a pattern, even a metavariable that occurs once is meant to be an unknown.
            self.rule.words.extend(words);
            let expected = self.checked(pattern, &ty);
            return self.unify(expected, place);
        }
        let bindings = self.bindings();
        let solved = self.run(Kind::Solved, vec![bindings, place], ty);
        self.structure(pattern, solved);
    }

    /// Whether all that the pattern leaves open can be an unknown.
    fn can_stand_open(&self, pattern: &Expr, ty: &Ty) -> bool {
        let types = match (&pattern.kind, ty) {
            _ if self.is_known(pattern) => return true,
            (ExprKind::Word(_) | ExprKind::Wildcard, _) => return self.has_unknowns(ty),
            (ExprKind::Apply(path, _), Ty::Sort(sort)) => match self.model.sorts[*sort].find(path.last()) {
                Some(variant) => self.model.field_types(ty, variant),
                None => return true,
            },
            (ExprKind::Tuple(_), Ty::Tuple(parts)) => parts.clone(),
            (ExprKind::List(elements), Ty::List(element)) => vec![(**element).clone(); elements.len()],
            _ => return false,
        };
        pattern.parts().into_iter().zip(&types).all(|(part, ty)| self.can_stand_open(part, ty))
    }

    fn list_pattern(&mut self, elements: &[Expr], place: Place) {
        let ty = self.ty(place);
        let is_splice = |element: &Expr| matches!(element.kind, ExprKind::Splice(_));
        match elements {
            _ if !self.may_go_on() => {}
            [] => drop(self.open(place, 0)),
            [Expr { kind: ExprKind::Splice(all), .. }] => self.pattern(all, place),
            [Expr { kind: ExprKind::Splice(front), .. }, rest @ ..] => {
                let pair = Ty::Tuple(vec![ty.clone(), ty]);
                let halves = if rest.iter().any(is_splice) {
                    self.run(Kind::ChooseSplit, vec![place], pair)
                } else {
                    let count = self.run(Kind::Int(rest.len().to_string()), Vec::new(), Ty::Int);
                    self.run(Kind::Method(Method::SplitBeforeLast), vec![place, count], pair)
                };
                let halves = self.open(halves, 0);
                self.pattern(front, halves[0]);
                self.list_pattern(rest, halves[1]);
            }
            [first, rest @ ..] => {
                let cell = self.open(place, 1);
                self.pattern(first, cell[0]);
                self.list_pattern(rest, cell[1]);
            }
        }
    }

    fn context_pattern(&mut self, whole: &Expr, context: &Expr, redex: &Expr, place: Place) {
        let Some((sort, grammar)) =
            self.context_named(context).and_then(|sort| Some((sort, self.model.sorts[sort].context?)))
        else {
            return;
        };
        whole.meaning.set(Meaning::Plug);
        let place = self.matched_as(place, &Ty::Sort(grammar.filled), whole.span);
        let split = self.splitter(sort);
        let halves = self.run(Kind::Call(split), vec![place], Ty::Tuple(vec![Ty::Sort(sort), Ty::Sort(grammar.hole)]));
        let halves = self.open(halves, 0);
        self.pattern(context, halves[0]);
        self.pattern(redex, halves[1]);
        self.add_redex(sort, redex);
    }

    /// `pattern: class`. Gives the place, which for a Rust value now has a type.
    fn restrict(&mut self, whole: &Expr, place: Place, class: &ast::Type, is_outside: bool) -> Place {
        let ty = self.ty(place);
        let phrase = if let Ty::List(element) | Ty::Set(element) | Ty::Bag(element) = &ty {
            (**element).clone()
        } else {
            ty.clone()
        };
        let (sort, variants, subset) = match (class, &phrase) {
            (ast::Type::Named(name, _), _) if self.model.subset(name).is_some() => {
                let index = self.model.subset(name).unwrap_or_default();
                whole.meaning.set(Meaning::Subset(index));
                let subset = &self.model.subsets[index];
                (subset.sort, subset.variants.clone(), Some(subset.test))
            }
            (ast::Type::Named(name, _), Ty::Sort(sort)) if self.has_constructor(&phrase, name) => {
                let variant = self.model.sorts[*sort].find(name).unwrap_or_default();
                whole.meaning.set(Meaning::Constructor(*sort, variant));
                (*sort, Some([variant].into()), None)
            }
            _ => return self.ascribe(whole.span, place, class, is_outside),
        };
        if ty != phrase {
            let list = self.list_of(whole.span, place);
            let test = self.all_within(&self.ty(list), class, is_outside);
            let holds = self.run(Kind::Call(test), vec![list], Ty::Bool);
            self.test(holds, [1]);
            return place;
        }
        let mut place = self.matched_as(place, &Ty::Sort(sort), whole.span);
        if self.has_unknowns(&ty) && !self.judgment.is_function {
            let bindings = self.bindings();
            place = self.run(Kind::Solved, vec![bindings, place], ty);
        }
        match (variants, subset) {
            _ if self.ty(place) == Ty::Error => {}
            (Some(variants), _) => {
                let all = 0..self.model.sorts[sort].variants().len();
                self.test(place, all.filter(|variant| variants.contains(variant) != is_outside));
            }
            (None, test) => {
                let holds = self.run(Kind::Call(test.unwrap_or_default()), vec![place], Ty::Bool);
                self.test(holds, [usize::from(!is_outside)]);
            }
        }
        place
    }

    fn ascribe(&mut self, span: Span, place: Place, class: &ast::Type, is_outside: bool) -> Place {
        let ty = crate::check::resolve(self.model, class, self.errors);
        match class {
            ast::Type::Named(name, _) if is_outside || matches!((&ty, self.ty(place)), (Ty::Rust(_), Ty::Sort(_))) => {
                self.errors.unknown(
                    "subset or constructor",
                    name,
                    self.model.subsets.iter().map(|subset| &subset.name),
                );
                self.mistake()
            }
            _ => self.expect(place, &ty, span),
        }
    }

    /// The type that `let pattern = ..` asks of Rust code, as far as the pattern says.
    pub(super) fn type_of_pattern(&self, pattern: &Expr) -> Ty {
        if let Meaning::State(judgment, position) = pattern.meaning.get() {
            return self.model.judgments[judgment].inputs[position].ty.clone();
        }
        match &pattern.kind {
            ExprKind::Within { class: ast::Type::Named(name, _), .. } if self.model.subset(name).is_some() => {
                Ty::Opaque
            }
            ExprKind::Within { class, is_outside: false, .. } => {
                match crate::check::resolve(self.model, class, &mut Default::default()) {
                    Ty::Error => Ty::Opaque,
                    Ty::Rust(_) if matches!(class, ast::Type::Named(name, _) if !self.model.constructors(name).is_empty()) => {
                        Ty::Opaque
                    }
                    ty => ty,
                }
            }

            ExprKind::Word(name) => self.variable(name).map_or(Ty::Opaque, |place| self.ty(place)),
            _ => Ty::Opaque,
        }
    }
}
