//! `{a, b, ..rest}`: some elements of a set or bag, or entries of a map, and what is left.

use super::Lowerer;
use crate::ast::{ENTRY, Expr, ExprKind, REPEATED};
use crate::typed::steps::{Kind, Place};
use crate::typed::{Method, Ty};

/// An element, or a key with its value.
type Pick<'e> = (&'e Expr, Option<&'e Expr>);

/// What is written in braces: the elements or entries, and what is spliced in.
fn contents(expr: &Expr) -> (Vec<Pick<'_>>, Vec<&Expr>) {
    let (mut picks, mut splices) = (Vec::new(), Vec::new());
    match &expr.kind {
        ExprKind::Map(entries) => picks.extend(entries.iter().map(|(key, value)| (key, Some(value)))),
        _ => {
            for part in expr.parts() {
                match &part.kind {
                    ExprKind::Splice(rest) => splices.push(&**rest),
                    ExprKind::Binary(key, ENTRY, value) => picks.push((&**key, Some(&**value))),
                    _ => picks.push((part, None)),
                }
            }
        }
    }
    (picks, splices)
}

pub(super) fn has_splice(expr: &Expr) -> bool {
    !contents(expr).1.is_empty()
}

impl Lowerer<'_> {
    /// Whether a pattern in braces takes its collection apart. Otherwise it is computed, and compared.
    ///
    /// The two differ where elements coincide: `{a, b}` equals `{1}` if both are 1. So one whose metavariables all get
    /// their values from elsewhere is compared.
    pub(super) fn picks(&self, pattern: &Expr, ty: &Ty) -> bool {
        let is_open = |part: &&Expr| match &part.kind {
            ExprKind::Word(name) if self.is_unbound(name) => {
                let mut elsewhere = self.rule.patterns.iter().flat_map(Expr::within).filter_map(Expr::as_word);
                let own = pattern.within().into_iter().filter(|it| it.as_word() == Some(name)).count();
                elsewhere.by_ref().filter(|word| *word == name).count() <= own
            }
            ExprKind::Wildcard | ExprKind::Within { .. } | ExprKind::Also(..) => true,
            _ => false,
        };
        let is_collection = matches!(ty, Ty::Set(_) | Ty::Bag(_) | Ty::Map(..));
        let must_pick = !self.is_known(pattern) && (matches!(ty, Ty::Bag(_)) || pattern.within().iter().any(is_open));
        has_splice(pattern) || is_collection && must_pick
    }

    pub(super) fn match_collection(&mut self, pattern: &Expr, whole: Place) {
        let (ty, (picks, splices)) = (self.ty(whole), contents(pattern));
        let is_map = matches!(ty, Ty::Map(..));
        let problem = if !is_map && !matches!(ty, Ty::Set(_) | Ty::Bag(_)) {
            Some(format!("only a set, a bag or a `Map` can be taken apart so, and this is `{}`", self.model.show(&ty)))
        } else if picks.iter().any(|pick| pick.1.is_some() != is_map) {
            Some(format!("`{}` holds {}", self.model.show(&ty), if is_map { "`key -> value`" } else { "no entries" }))
        } else {
            (splices.len() > 1).then(|| "a pattern in braces has at most one `..rest`".to_owned())
        };
        if let Some(problem) = problem {
            self.error(pattern.span, problem);
            return self.excuse(pattern);
        }
        let is_rest_unused = matches!(splices[..], [Expr { kind: ExprKind::Wildcard, .. }]);
        let mut rest = whole;
        for (index, pick) in picks.iter().enumerate() {
            let key = self.pick(*pick, rest);
            if index + 1 < picks.len() || !is_rest_unused {
                rest = self.run(Kind::Method(Method::Without), vec![rest, key], ty.clone());
            }
        }
        match splices.first() {
            Some(pattern @ Expr { kind: ExprKind::Unary(REPEATED, _), .. }) => {
                let list = self.list_of(pattern.span, rest);
                self.pattern(pattern, list);
            }
            Some(pattern) => self.pattern(pattern, rest),
            None => {
                let is_empty = self.run(Kind::Method(Method::IsEmpty), vec![rest], Ty::Bool);
                self.test(is_empty, [1]);
            }
        }
    }

    /// Matches one element or entry, and gives its key. One that is known is looked up, and so is no choice.
    fn pick(&mut self, (key, value): Pick<'_>, collection: Place) -> Place {
        let ty = self.ty(collection);
        let key_type = ty.parts()[0].clone();
        let found = if self.is_known(key) && !self.model.holds_unknowns(&key_type) {
            let found = self.checked(key, &key_type);
            let is_there = self.run(Kind::Method(Method::Contains), vec![collection, found], Ty::Bool);
            self.test(is_there, [1]);
            found
        } else {
            let keys = match ty {
                Ty::Map(..) => self.run(Kind::Method(Method::Keys), vec![collection], Ty::Set(key_type.clone().into())),
                // Copies of an element would all give the same.
                Ty::Bag(_) => self.run(Kind::Collect, vec![collection], Ty::Set(key_type.clone().into())),
                _ => collection,
            };
            let list = self.list_of(key.span, keys);
            let found = self.run(Kind::ChooseElement, vec![list], key_type);
            self.pattern(key, found);
            found
        };
        if let Some(value) = value {
            let place = self.run(Kind::Lookup, vec![collection, found], ty.parts()[1].clone());
            self.pattern(value, place);
        }
        found
    }

    /// The value of braces with a splice. In a map the entries win over what is spliced in, and the later over the earlier.
    pub(super) fn build_collection(&mut self, expr: &Expr, hint: Option<&Ty>) -> Place {
        let (picks, splices) = contents(expr);
        let hint = hint.filter(|ty| matches!(ty, Ty::Set(_) | Ty::Bag(_) | Ty::Map(..) | Ty::Total(..)));
        let mut whole = self.spliced(splices[0], hint);
        let ty = self.ty(whole);
        for splice in &splices[1..] {
            let other = self.spliced(splice, Some(&ty));
            whole = self.run(Kind::Method(Method::Union), vec![whole, other], ty.clone());
        }
        for pick in picks {
            whole = match (pick, &ty) {
                ((key, Some(value)), _) => self.update(expr.span, whole, &[(key.clone(), value.clone())]),
                ((element, None), Ty::Set(wanted) | Ty::Bag(wanted)) => {
                    let operands = vec![whole, self.checked(element, wanted)];
                    self.run(Kind::Method(Method::With), operands, ty.clone())
                }
                (_, Ty::Error) => whole,
                ((element, None), _) => self.error(element.span, "this key needs a value: `key -> value`"),
            };
        }
        whole
    }

    /// What is spliced into braces, as a collection of the type wanted. A list, set or bag gives its elements.
    fn spliced(&mut self, splice: &Expr, wanted: Option<&Ty>) -> Place {
        let element = match wanted {
            Some(Ty::Set(element) | Ty::Bag(element)) => Some((**element).clone()),
            Some(Ty::Map(key, value)) => Some(Ty::Tuple(vec![(**key).clone(), (**value).clone()])),
            _ => None,
        };
        let is_list =
            matches!(splice.kind, ExprKind::List(_) | ExprKind::Comprehension(..) | ExprKind::Unary(REPEATED, _));
        let is_of_entries =
            matches!(&splice.kind, ExprKind::Unary(REPEATED, it) if matches!(it.kind, ExprKind::Binary(_, ENTRY, _)));
        let as_list = element.map(Ty::list);
        let place = self.expr(splice, if is_list { as_list.as_ref() } else { wanted });
        match (self.ty(place), wanted, as_list) {
            (Ty::Error, ..) | (Ty::Set(_) | Ty::Bag(_) | Ty::Map(..), None, _) => place,
            (found, Some(wanted), _) if found == *wanted && !matches!(found, Ty::Total(..)) => place,
            (Ty::List(entry), None, _) if is_of_entries => {
                let [key, value] = [0, 1].map(|part| entry.parts()[part].clone().into());
                self.run(Kind::Collect, vec![place], Ty::Map(key, value))
            }
            (Ty::List(element), None, _) => self.run(Kind::Collect, vec![place], Ty::Set(element)),
            (_, Some(wanted), Some(as_list)) => {
                let list = self.list_of(splice.span, place);
                let list = self.expect(list, &as_list, splice.span);
                self.run(Kind::Collect, vec![list], wanted.clone())
            }
            _ => self.not_a(splice.span, place, "a list, set, bag or `Map`"),
        }
    }
}
