//! Going on by the variant of a value.

use super::{Deferred, Live, Preparer};
use crate::interpreter::frame::{Code, FALL_THROUGH, Path, code};
use crate::interpreter::procedure::Arm;
use sos_core::__private::{Datum, NARROW};
use sos_core::description::Type;
use sos_front::typed::Tree;
use sos_front::typed::steps::{Kind, Place, Source, Variants};

const PLACES_WITHOUT_GUARD: usize = 16;

/// A row for each variant, up to the last that has an arm.
fn by_variant<T>(arms: &[(Variants, Tree)], mut row: impl FnMut(Option<usize>) -> T) -> Vec<T> {
    let count = arms.iter().filter_map(|(variants, _)| variants.last()).max().map_or(0, |last| last + 1);
    (0..count).map(|variant| row(arms.iter().position(|(variants, _)| variants.contains(&variant)))).collect()
}

fn table(arms: &[(Variants, Tree)], codes: &[Code]) -> Vec<Code> {
    by_variant(arms, |arm| arm.map_or(FALL_THROUGH, |arm| codes[arm]))
}

fn dispatch(subject: Path, table: Vec<Code>) -> Code {
    code(move |cx, frame| table.get(frame.at(&subject).variant())?(cx, frame))
}

impl Preparer {
    /// The code of a whole judgment. If it starts with a look at a lent parameter, also which, and the arms.
    pub(super) fn root(&mut self, tree: &Tree, live: &Live) -> (Code, usize, Vec<Arm>) {
        let (Tree::Switch(place, arms), false) = (tree, self.scope.records) else {
            return (self.node(tree, live, Vec::new()), usize::MAX, Vec::new());
        };
        let Path::Lent(subject) = self.path(*place) else {
            return (self.node(tree, live, Vec::new()), usize::MAX, Vec::new());
        };
        let codes: Vec<Code> = arms.iter().map(|(variants, tree)| self.arm(*place, variants, tree, live)).collect();
        let quick = |arm: Option<usize>| match arm {
            Some(arm) => self.leaf(*place, &arms[arm].1).unwrap_or(Arm::Other(codes[arm])),
            None => Arm::Other(FALL_THROUGH),
        };
        (dispatch(Path::Lent(subject), table(arms, &codes)), subject, by_variant(arms, quick))
    }

    /// An axiom whose result is a field of the subject, or what a lent map has for one.
    fn leaf(&self, subject: Place, tree: &Tree) -> Option<Arm> {
        let places = &self.judgment.places;
        let field_of = |place: Place| match places.source(place) {
            Source::Part { of, variant, field } if *of == subject && self.is_narrow(subject, *variant) => Some(*field),
            _ => None,
        };
        let result_of = |tree: &Tree| match *tree {
            Tree::Yield(rule) => Some(self.judgment.rules[rule].result),
            Tree::Value(place) => Some(place),
            _ => None,
        };
        let Tree::Run { place, then, otherwise, .. } = tree else { return field_of(result_of(tree)?).map(Arm::Field) };
        let op = places.op(*place).filter(|op| op.kind == Kind::Lookup)?;
        if result_of(then) != Some(*place) || !matches!(**otherwise, Tree::Fail(_) | Tree::Abort) {
            return None;
        }
        let (Path::Lent(map), field) = (self.find(op.operands[0])?, field_of(op.operands[1])?) else { return None };
        Some(Arm::Lookup { map: *map, field, default: self.default_in(op.operands[0])? })
    }

    fn is_narrow(&self, place: Place, variant: usize) -> bool {
        match self.linked.type_of(self.index, place) {
            Type::Sort(sort) => sort.constructors[variant].fields.len() <= NARROW,
            Type::Tuple(parts) => parts.len() <= NARROW,
            _ => false,
        }
    }

    fn is_list(&self, place: Place) -> bool {
        matches!(self.linked.type_of(self.index, place), Type::List(_))
    }

    pub(super) fn switch(
        &mut self,
        place: Place,
        arms: &[(Variants, Tree)],
        live: &Live,
        deferred: Vec<Deferred>,
    ) -> Code {
        self.ending(&[place], deferred, |this, taken| {
            let codes: Vec<Code> = arms.iter().map(|(variants, tree)| this.arm(place, variants, tree, live)).collect();
            let table = table(arms, &codes);
            match (taken, &codes[..], this.linked.type_of(this.index, place)) {
                (&[Deferred { code: subject, .. }], ..) => code(move |cx, frame| {
                    let variant = match subject(cx, frame)? {
                        truth @ (Datum::False | Datum::True) => {
                            let variant = usize::from(matches!(truth, Datum::True));
                            truth.discard();
                            variant
                        }
                        other => other.variant(),
                    };
                    table.get(variant)?(cx, frame)
                }),
                (_, [only], Type::Tuple(_)) => *only,
                _ => dispatch(this.path(place), table),
            }
        })
    }

    fn arm(&mut self, subject: Place, variants: &Variants, tree: &Tree, live: &Live) -> Code {
        let only = variants.first().filter(|_| variants.len() == 1);
        let parts = only.map_or(Vec::new(), |variant| self.judgment.places.parts(subject, *variant));
        self.scoped(|this| {
            let Some(whole) = this.find(subject).cloned() else { return this.node(tree, live, Vec::new()) };
            let mut deferred = Vec::new();
            for &(field, part) in &parts {
                // The rest of a list is no datum that stands somewhere, so it is made one.
                if this.is_list(subject) && field == 1 {
                    deferred.push(Deferred { place: part, code: rest_of(whole.clone()), reads: Vec::new() });
                } else {
                    this.held.push((
                        part,
                        whole.field(field, only.is_some_and(|variant| this.is_narrow(subject, *variant))),
                    ));
                }
            }
            let arm = this.settle(deferred, |this| {
                let paths = parts.iter().map(|(_, part)| (*part, this.path(*part))).collect();
                let then = this.node(tree, live, Vec::new());
                this.showing(paths, then)
            });
            // Long lists and large patterns are chains of tests.
            if this.held.len() > PLACES_WITHOUT_GUARD { code(move |cx, frame| frame.nested(cx, arm)) } else { arm }
        })
    }
}

fn rest_of(list: Path) -> Code {
    code(move |_, frame| match frame.at(&list) {
        Datum::List(list) => list.split_first().map(|(_, rest)| Datum::List(rest.clone())),
        _ => None,
    })
}
