//! Unification. The solved unknowns are a persistent value that rules pass along, so backtracking undoes nothing.

use super::Cx;
use crate::description::{Field, Form, Role, Sort};
use crate::{Atom, Data, Limit, Map, Set, Statement, Typed, Value, View};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;
use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bindings {
    count: u32,
    solved: Map<u32, Value>,
}

impl Atom for Bindings {}

impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.solved.fmt(f)
    }
}

fn may_hold_unknowns(view: &View<'_>) -> bool {
    !matches!(view, View::Node(constructor, _) if !constructor.sort.holds_unknowns)
}

impl Bindings {
    /// Bindings in which the unknowns of these values are still open.
    pub fn around(values: &[Value]) -> Bindings {
        fn count(data: &dyn Data) -> u32 {
            match data.view() {
                View::Unknown(number) => number.saturating_add(1),
                view if may_hold_unknowns(&view) => {
                    crate::guard(|| view.into_parts().into_iter().map(count).max()).unwrap_or(0)
                }
                _ => 0,
            }
        }
        Bindings { count: values.iter().map(|value| count(value)).max().unwrap_or(0), solved: Map::new() }
    }

    pub fn fresh(mut self) -> (u32, Bindings) {
        self.count += 1;
        (self.count - 1, self)
    }

    /// Follows solved unknowns to a constructor or an open unknown.
    fn head(&self, mut value: Value) -> Value {
        while let Some(solution) = unknown_of(&value).and_then(|number| self.solved.get(&number)) {
            value = solution.clone();
        }
        value
    }

    pub fn unify(mut self, cx: &mut Cx, left: &dyn Data, right: &dyn Data) -> Option<Bindings> {
        let mut pending = vec![(left.to_value(), right.to_value())];
        let mut met: HashSet<(u32, u32), FxBuildHasher> = HashSet::default();
        while let Some((left, right)) = pending.pop() {
            cx.proceed_within_goal().then_some(())?;
            if unknown_of(&left).zip(unknown_of(&right)).is_some_and(|pair| !met.insert(pair)) {
                continue;
            }
            let (left, right) = (self.head(left), self.head(right));
            match (unknown_of(&left), unknown_of(&right)) {
                (Some(a), Some(b)) if a == b => {}
                // The newer unknown points at the older, which keeps chains short.
                (Some(a), b) if b.is_none_or(|b| b < a) => self = self.solve(cx, a, right)?,
                (_, Some(b)) => self = self.solve(cx, b, left)?,
                _ if binds_differently(&left, &right) || matches!(left.view(), View::Set(_) | View::Bag(_)) => {
                    let sides = [&left, &right].map(|side| self.resolve(side));
                    if sides[0] != sides[1] {
                        let _ = cx.cut_if_open(&sides[0]) && cx.cut_if_open(&sides[1]);
                        return None;
                    }
                }
                _ => pending.extend(corresponding_parts(&left, &right)?.into_iter().rev()),
            }
        }
        Some(self)
    }

    fn solve(mut self, cx: &mut Cx, unknown: u32, solution: Value) -> Option<Bindings> {
        let mut pending: Vec<&dyn Data> = vec![&solution];
        let mut seen: HashSet<u32, FxBuildHasher> = HashSet::default();
        while let Some(data) = pending.pop() {
            cx.proceed_within_goal().then_some(())?;
            match data.view() {
                View::Unknown(number) if number == unknown => return None,
                View::Unknown(number) if seen.insert(number) => {
                    pending.extend(self.solved.get(&number).map(|solution| solution as &dyn Data));
                }
                view if may_hold_unknowns(&view) => pending.extend(view.into_parts()),
                _ => {}
            }
        }
        self.solved = self.solved.with(unknown, solution);
        Some(self)
    }

    /// `value`, with each solved unknown replaced by its solution.
    pub fn resolve<T: Typed>(&self, value: &T) -> T {
        Resolver { renumbers: false, ..Resolver::new(self) }.value(value).get().unwrap_or_else(|| value.clone())
    }

    /// Whether `later` solves none of the unknowns that are open here. If it does, what was derived may yet be false.
    pub fn is_unchanged_in(&self, cx: &mut Cx, later: &Bindings) -> bool {
        let is_unchanged =
            later.solved.iter().all(|(unknown, _)| *unknown >= self.count || self.solved.contains(unknown));
        if !is_unchanged {
            cx.cut(Limit::UnsolvedUnknown);
        }
        is_unchanged
    }

    /// The unknowns of one sort in a resolved value.
    pub fn unknowns<T: Typed>(value: &dyn Data) -> Set<T> {
        let (mut pending, mut found) = (vec![value], Set::new());
        while let Some(data) = pending.pop() {
            match data.view() {
                View::Unknown(_) => found = T::from_data(data).into_iter().fold(found, Set::with),
                view if may_hold_unknowns(&view) => pending.extend(view.into_parts()),
                _ => {}
            }
        }
        found
    }

    /// `value`, with a new unknown for each of these.
    pub fn instantiate<T: Typed, U: Typed>(self, value: &T, unknowns: &Set<U>) -> (T, Bindings) {
        let mut resolver = Resolver { renumbers: false, ..Resolver::new(&self) };
        let mut count = self.count;
        for (old, number) in unknowns.iter().filter_map(|old| Some((old, unknown_of(old)?))) {
            resolver.done.insert(number, numbered(old, count));
            count += 1;
        }
        (resolver.value(value).get().unwrap_or_else(|| value.clone()), Bindings { count, ..self })
    }

    /// The resolved value, unless it is an open unknown.
    pub fn solved<T: Typed>(&self, cx: &mut Cx, value: &T) -> Option<T> {
        let resolved = self.resolve(value);
        if unknown_of(&resolved).is_some() {
            cx.cut(Limit::UnsolvedUnknown);
            return None;
        }
        Some(resolved)
    }

    /// Whether a resolved value is an element or a key, unless that depends on how unknowns will be solved.
    pub fn decide_member<T: Typed>(&self, cx: &mut Cx, collection: &dyn Data, value: &T) -> Option<bool> {
        let view = collection.view();
        let stride = if matches!(view, View::Map(_)) { 2 } else { 1 };
        let members: Vec<T> = view.into_parts().into_iter().step_by(stride).filter_map(T::from_data).collect();
        if members.contains(value) {
            return Some(true);
        }
        members.iter().try_fold(false, |_, member| self.decide_equal(cx, member, value))
    }

    /// Whether two resolved values are equal, unless that depends on how their unknowns will be solved.
    pub fn decide_equal<T: Typed>(&self, cx: &mut Cx, left: &T, right: &T) -> Option<bool> {
        let cuts = cx.cuts;
        if left != right && (self.clone().unify(cx, left, right).is_some() || cx.cuts != cuts) {
            cx.cut(Limit::UnsolvedUnknown);
            return None;
        }
        Some(left == right)
    }
}

impl Cx {
    /// Leaves the branch undecided if a resolved value has an open unknown. Returns whether it has none.
    pub fn cut_if_open(&mut self, value: &dyn Data) -> bool {
        let is_ground = Bindings::around(&[value.to_value()]).count == 0;
        if !is_ground {
            self.cut(Limit::UnsolvedUnknown);
        }
        is_ground
    }
}

/// The unknown with this number, of the same sort as another.
fn numbered(like: &dyn Data, number: u32) -> Value {
    let constructor =
        like.sort().and_then(|sort: &Sort| sort.constructors.iter().find(|found| matches!(found.form, Form::Unknown)));
    constructor.map_or_else(|| like.to_value(), |constructor| Value::node(constructor, vec![Value::new(number)]))
}

fn unknown_of(data: &dyn Data) -> Option<u32> {
    if let View::Unknown(number) = data.view() { Some(number) } else { None }
}

/// Whether two nodes of one constructor call their bound names differently. Their parts then cannot be unified.
fn binds_differently(left: &Value, right: &Value) -> bool {
    let (View::Node(constructor, a), View::Node(other, b)) = (left.view(), right.view()) else { return false };
    let differ = |(field, (a, b)): (&Field, (&&dyn Data, &&dyn Data))| {
        matches!(field.role, Role::Binds(_)) && a.to_value() != b.to_value()
    };
    constructor == other && constructor.fields.iter().zip(a.iter().zip(&b)).any(differ)
}

/// The pairs that must unify for two values that are not unknowns to unify.
fn corresponding_parts(left: &Value, right: &Value) -> Option<Vec<(Value, Value)>> {
    let (a, b) = (left.view(), right.view());
    match (&a, &b) {
        (View::Node(a, _), View::Node(b, _)) if a != b => return None,
        (View::Node(..) | View::Tuple(_) | View::List(_) | View::Option(_) | View::Map(_), _)
            if may_hold_unknowns(&a) => {}
        _ => return (left == right).then(Vec::new),
    }
    let (a, b) = (a.into_parts(), b.into_parts());
    (a.len() == b.len()).then(|| a.iter().zip(&b).map(|(a, b)| (a.to_value(), b.to_value())).collect())
}

/// Replaces solved unknowns, and numbers the open ones in the order it meets them.
pub(super) struct Resolver<'a> {
    bindings: &'a Bindings,
    renumbers: bool,
    open: u32,
    done: HashMap<u32, Value, FxBuildHasher>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(bindings: &'a Bindings) -> Self {
        Resolver { bindings, renumbers: true, open: 0, done: HashMap::default() }
    }

    pub(super) fn value(&mut self, data: &dyn Data) -> Value {
        let view = data.view();
        let View::Unknown(number) = view else {
            return if may_hold_unknowns(&view) {
                Value::map_parts(data, |part| self.value(part))
            } else {
                data.to_value()
            };
        };
        if let Some(done) = self.done.get(&number) {
            return done.clone();
        }
        let resolved = match self.bindings.solved.get(&number) {
            Some(solution) => crate::guard(|| self.value(solution)),
            None => self.renumbered(data),
        };
        self.done.insert(number, resolved.clone());
        resolved
    }

    fn renumbered(&mut self, unknown: &dyn Data) -> Value {
        if !self.renumbers {
            return unknown.to_value();
        }
        self.open += 1;
        numbered(unknown, self.open - 1)
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Statement {
        let positions = statement.positions.iter().map(|position| position.as_ref().map(|value| self.value(value)));
        Statement::new(statement.judgment, positions.collect())
    }
}
