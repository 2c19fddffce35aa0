//! Operations that have at most one value. What most steps of a run do has code of its own.

use super::{Deferred, Live, Preparer};
use crate::interpreter::frame::{Code, Exit, FALL_THROUGH, Operand, code, copy, set};
use crate::interpreter::operations;
use sos_core::__private::{Boxed, Cx, Datum, Fields, Row, order};
use sos_core::description::Type;
use sos_core::{AnyName, Int};
use sos_front::typed::steps::{Block, Kind, Op, Place};
use sos_front::typed::{Method, Operator, Tree};

/// `small` is tried first, and `any` has the last word.
fn on_integers(
    operands: Vec<Operand>,
    small: impl Fn(i64, i64) -> Option<Datum> + Sync + 'static,
    any: fn(&mut Cx, &Int, &Int) -> Option<Datum>,
) -> Code {
    #[inline(never)]
    fn slowly(cx: &mut Cx, left: Datum, right: Datum, any: fn(&mut Cx, &Int, &Int) -> Option<Datum>) -> Option<Datum> {
        any(cx, left.as_int()?, right.as_int()?)
    }
    let Ok([left, right]) = <[Operand; 2]>::try_from(operands) else { return FALL_THROUGH };
    code(move |cx, frame| {
        let (left, right) = (left.take(cx, frame)?, right.take(cx, frame)?);
        if let (Datum::Small(a), Datum::Small(b)) = (&left, &right)
            && let Some(result) = small(*a, *b)
        {
            std::mem::forget((left, right));
            return Some(result);
        }
        slowly(cx, left, right, any)
    })
}

/// Builds a node or a tuple. Few fields are gathered without a loop.
fn from_fields(operands: Vec<Operand>, build: impl Fn(Row) -> Datum + Sync + 'static) -> Code {
    match (operands.len(), operands.first().cloned(), operands.get(1).cloned(), operands.get(2).cloned()) {
        (1, Some(a), ..) => {
            code(move |cx, frame| Some(build(Row::narrow([a.take(cx, frame)?, Datum::Unit, Datum::Unit], 1))))
        }
        (2, Some(a), Some(b), _) => code(move |cx, frame| {
            let (a, b) = (a.take(cx, frame)?, b.take(cx, frame)?);
            Some(build(Row::narrow([a, b, Datum::Unit], 2)))
        }),
        (3, Some(a), Some(b), Some(c)) => code(move |cx, frame| {
            let (a, b, c) = (a.take(cx, frame)?, b.take(cx, frame)?, c.take(cx, frame)?);
            Some(build(Row::narrow([a, b, c], 3)))
        }),
        _ => code(move |cx, frame| {
            Some(build(Row::new(operands.iter().map(|operand| operand.take(cx, frame)).collect::<Option<_>>()?)))
        }),
    }
}

impl Preparer {
    pub(super) fn type_of(&self, place: Place) -> Type {
        self.linked.type_of(self.index, place)
    }

    /// The value of an operation that needs no operands and never changes.
    pub(super) fn constant(&self, place: Place, op: &Op) -> Option<Datum> {
        match (&op.kind, self.type_of(place)) {
            _ if !op.operands.is_empty() => None,
            (Kind::Int(digits), _) => digits.parse().ok().map(Datum::int),
            (Kind::Text(text), Type::Name(kind)) => Some(Datum::name(AnyName::new(kind, text))),
            (Kind::Text(text), _) => Some(Datum::text(text.clone())),
            (Kind::Make(variant), Type::Bool) => Some(Datum::bool(*variant == 1)),
            (Kind::Make(variant), Type::Sort(sort)) => Some(Datum::node(sort.constructors[*variant], Fields::new())),
            (Kind::Make(_) | Kind::Empty, ty) => Datum::default_of(ty),
            _ => None,
        }
    }

    /// What a map has for a key that is not set. `None` if the place is no map.
    pub(super) fn default_in(&self, map: Place) -> Option<Option<Datum>> {
        match self.type_of(map) {
            Type::Map(..) => Some(None),
            Type::Total(_, value) => Some(Datum::default_of(*value)),
            _ => None,
        }
    }

    /// Whether the code of an operation can compute this operand itself.
    pub(super) fn can_compute(&self, place: Place, op: &Op, operand: usize, negates: bool) -> bool {
        match (&op.kind, self.type_of(place)) {
            (Kind::Call(callee), _) => {
                let is_one_goal = self.linked.form.judgments[*callee].plan.resumption.is_none();
                is_one_goal && self.is_quick(*callee, negates) && self.linked.form.consumes(&op.kind, operand)
            }
            (Kind::Arithmetic(_) | Kind::Less | Kind::Equal, _) => self.type_of(op.operands[0]) == Type::Int,
            (Kind::Method(Method::With), Type::Map(..) | Type::Total(..)) => operand == 2,
            (Kind::Make(_), Type::Sort(_) | Type::Tuple(_)) | (Kind::Not | Kind::Convert, _) => true,
            _ => false,
        }
    }

    /// `live` is what is needed after it, and `deferred` the operands that it computes itself.
    pub(super) fn operation(
        &mut self,
        place: Place,
        op: &'static Op,
        negates: bool,
        live: &Live,
        deferred: &[Deferred],
    ) -> Code {
        let (ty, first_type) = (self.type_of(place), op.operands.first().map(|first| self.type_of(*first)));
        let operands = || self.operands(&op.operands, live, deferred);
        match (&op.kind, ty, first_type) {
            (Kind::Call(callee), ..) => self.call(op, *callee, negates, live, deferred),
            (Kind::Arithmetic(Operator::Add), ..) => on_integers(
                operands(),
                |a, b| a.checked_add(b).map(Datum::Small),
                |cx, a, b| cx.add(a, b).map(Datum::int),
            ),
            (Kind::Arithmetic(Operator::Sub), ..) => on_integers(
                operands(),
                |a, b| a.checked_sub(b).map(Datum::Small),
                |cx, a, b| cx.sub(a, b).map(Datum::int),
            ),
            (Kind::Arithmetic(Operator::Mul), ..) => on_integers(
                operands(),
                |a, b| a.checked_mul(b).map(Datum::Small),
                |cx, a, b| cx.mul(a, b).map(Datum::int),
            ),
            (Kind::Arithmetic(Operator::Div), ..) => on_integers(
                operands(),
                |a, b| a.checked_div(b).map(Datum::Small),
                |cx, a, b| cx.div(a, b).map(Datum::int),
            ),
            (Kind::Arithmetic(Operator::Rem), ..) => on_integers(
                operands(),
                |a, b| a.checked_rem(b).map(Datum::Small),
                |cx, a, b| cx.rem(a, b).map(Datum::int),
            ),
            (Kind::Less, _, Some(Type::Int)) => {
                on_integers(operands(), |a, b| Some(Datum::bool(a < b)), |_, a, b| Some(Datum::bool(a < b)))
            }
            (Kind::Equal, _, Some(Type::Int)) => {
                on_integers(operands(), |a, b| Some(Datum::bool(a == b)), |_, a, b| Some(Datum::bool(a == b)))
            }
            (Kind::Less | Kind::Equal, ..) => {
                let (left, right, is_less) =
                    (self.path(op.operands[0]), self.path(op.operands[1]), op.kind == Kind::Less);
                code(move |_, frame| {
                    let (left, right) = (frame.at(&left), frame.at(&right));
                    Some(Datum::bool(if is_less { order(left, right).is_lt() } else { left == right }))
                })
            }
            (Kind::Convert, ..) => self.giving(op.operands[0], live, deferred),
            (Kind::Not, ..) => {
                let operand = self.giving(op.operands[0], live, deferred);
                code(move |cx, frame| Some(Datum::bool(operand(cx, frame)?.variant() == 0)))
            }
            (Kind::Lookup, _, Some(Type::Map(..) | Type::Total(..))) => {
                let (map, key, default) =
                    (self.path(op.operands[0]), self.path(op.operands[1]), self.default_in(op.operands[0]).flatten());
                code(move |_, frame| operations::look_up(frame.at(&map), frame.at(&key)).or(default.as_ref()).map(copy))
            }
            (Kind::Method(Method::With), Type::Map(..) | Type::Total(..), _) => self.update(op, live, deferred),
            (Kind::Make(variant), Type::Sort(sort), _) => {
                let constructor = sort.constructors[*variant];
                from_fields(
                    operands(),
                    #[inline(always)]
                    move |row| Datum::with_row(constructor, row),
                )
            }
            (Kind::Make(_), Type::Tuple(_), _) => from_fields(operands(), |row| Datum::Tuple(Boxed::new(row))),
            (Kind::If(then, otherwise), ..) => self.conditional(op.operands[0], [otherwise, then]),
            (Kind::Comprehension(element, block), ..) => self.comprehension(op.operands[0], *element, block),
            (kind, ..) => {
                let operands = self.uses(&op.operands, live);
                code(move |cx, frame| operations::other(cx, kind, ty, &operands, frame))
            }
        }
    }

    /// The value is computed first, since that may read the map which is then changed in place.
    fn update(&self, op: &Op, live: &Live, deferred: &[Deferred]) -> Code {
        let (map, key, value) = (op.operands[0], op.operands[1], op.operands[2]);
        let value = self.operands(&[value], &live.iter().copied().chain([map, key]).collect(), deferred).remove(0);
        let (key, map) = (self.path(key), self.use_of(map, live.iter().copied()));
        code(move |cx, frame| {
            let (value, key) = (value.take(cx, frame)?, copy(frame.at(&key)));
            operations::update(frame.take(&map), key, value)
        })
    }

    /// The code of a block, and the slot of its element if it has one.
    fn block(&mut self, block: &Block, element: Option<Place>) -> (Code, Option<usize>) {
        // A block moves nothing from outside, since it may run many times or not at all.
        let live = self.held.iter().map(|(place, _)| *place).collect();
        self.scoped(|this| {
            this.scope.records = false;
            this.scope.is_in_block = true;
            this.scope.is_in_comprehension = element.is_some();
            this.scope.tells_abort = element.is_some();
            let slot = element.map(|element| this.hold(element));
            (this.node(&Tree::of_block(block), &live, Vec::new()), slot)
        })
    }

    /// The branches are given in the order false, true.
    fn conditional(&mut self, condition: Place, branches: [&Block; 2]) -> Code {
        let (condition, branches) = (self.path(condition), branches.map(|block| self.block(block, None).0));
        code(move |cx, frame| {
            let value = frame.nested(cx, *branches.get(frame.at(&condition).variant())?);
            frame.exit = Exit::FellThrough;
            value
        })
    }

    fn comprehension(&mut self, list: Place, element: Place, block: &Block) -> Code {
        let (list, (body, slot)) = (self.path(list), self.block(block, Some(element)));
        self.needs_aside = true;
        code(move |cx, frame| {
            let (Datum::List(list), slot) = (frame.at(&list).clone(), slot?) else { return None };
            let (first, cuts) = (frame.aside().collected.len(), cx.cuts);
            let is_whole = list.iter().all(|element| {
                set(&mut frame.owned[slot], copy(element));
                cx.proceed(frame.depth) && frame.nested(cx, body).is_none() && frame.exit == Exit::FellThrough
            });
            frame.exit = Exit::FellThrough;
            let elements = frame.aside().collected.split_off(first);
            if is_whole && cx.cuts == cuts { Some(Datum::List(elements.into())) } else { None }
        })
    }
}
