//! Making a counterexample small.

use super::enumerate::enumerate_with;
use super::grammar::always_closed;
use super::inspect::{is_writable, names_in, parts_within, size, unbound};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;
use sos_core::description::{Language, Sort, Type};
use sos_core::{AnyName, Binding, Data, Int, Value, View};

/// Any phrase may be replaced by one of its sort up to this size.
const SMALL_SIZE: usize = 3;
const SMALL_PHRASES: usize = 200;
/// How many of those are tried for a variable whose binder is taken away.
const STAND_INS: usize = 12;

/// How many elements of a collection, or other names, are tried one by one.
const FEW: usize = 32;

/// Makes values smaller while `keeps` accepts them, until no single change does.
///
/// A change replaces a phrase by one inside it or by a small one, drops an element, brings an integer nearer to 0 or
/// replaces a name; at one place, or at every place where the same part stands. No change frees a name of a
/// `#[closed]` kind or drops a definition that is in use: give a program's definitions as one of the values.
pub fn shrink(language: &'static Language, values: Vec<Value>, mut keeps: impl FnMut(&[Value]) -> bool) -> Vec<Value> {
    shrink_while(language, values, |candidate| Some(keeps(candidate)))
}

/// As [`shrink`], until `keeps` gives no answer.
pub(crate) fn shrink_while(
    language: &'static Language,
    values: Vec<Value>,
    mut keeps: impl FnMut(&[Value]) -> Option<bool>,
) -> Vec<Value> {
    let mut shrinker = Shrinker::new(language, values);
    while let Some(is_kept) = shrinker.propose().and_then(|candidate| keeps(&candidate)) {
        if is_kept {
            shrinker.accept();
        }
    }
    shrinker.best()
}

pub(crate) fn parts_of(data: &dyn Data) -> Vec<Value> {
    data.view().into_parts().iter().map(|part| part.to_value()).collect()
}

/// Proposes changes one at a time. Places are numbered with each part before those inside it.
pub(super) struct Shrinker {
    language: &'static Language,
    names: Vec<AnyName>,
    open_at_first: Vec<AnyName>,
    small: HashMap<&'static Sort, Vec<Value>, FxBuildHasher>,
    /// With their names, since `==` overlooks the bound ones.
    tried: HashSet<(Value, Vec<AnyName>), FxBuildHasher>,
    best: Value,
    proposed: Option<Value>,
    place: usize,
    /// What is still to be put at that place, last first, and whether at every place with the same part.
    changes: Vec<(Value, bool)>,
    /// Whether a change was accepted in this pass over the places.
    has_changed: bool,
}

impl Shrinker {
    pub(super) fn new(language: &'static Language, values: Vec<Value>) -> Shrinker {
        let (names, open_at_first) = (names_in(&values), unbound(language, &values, always_closed(language)));
        let (small, tried, proposed, place, changes, has_changed) = Default::default();
        let best = Value::tuple(values);
        Shrinker { language, names, open_at_first, small, tried, best, proposed, place, changes, has_changed }
    }

    pub(super) fn best(&self) -> Vec<Value> {
        parts_of(&self.best)
    }

    /// Takes the last proposal, and goes on at the same place.
    pub(super) fn accept(&mut self) {
        if let Some(better) = self.proposed.take() {
            (self.best, self.place, self.changes, self.has_changed) = (better, self.place - 1, Vec::new(), true);
        }
    }

    pub(super) fn propose(&mut self) -> Option<Vec<Value>> {
        self.proposed = None;
        while self.proposed.is_none() {
            match self.changes.pop() {
                Some((new, is_everywhere)) => self.proposed = self.changed(&new, is_everywhere),
                None => self.move_on()?,
            }
        }
        self.proposed.as_ref().map(|proposed| parts_of(proposed))
    }

    fn part(&self) -> Option<Value> {
        parts_within(&self.best).nth(self.place).map(Data::to_value)
    }

    fn move_on(&mut self) -> Option<()> {
        self.place += 1;
        let Some(part) = self.part() else {
            return std::mem::take(&mut self.has_changed).then(|| self.place = 0);
        };
        let is_repeated = parts_within(&self.best).filter(|other| other.to_value() == part).count() > 1;
        let before = self.measure(&part);
        let mut smaller: Vec<_> = self.candidates(&part).into_iter().map(|new| (self.measure(&new), new)).collect();
        smaller.retain(|(measure, _)| *measure < before);
        smaller.sort_by(|a, b| a.0.cmp(&b.0));
        for (_, new) in smaller.into_iter().rev() {
            self.changes.push((new.clone(), false));
            self.changes.extend(is_repeated.then_some((new, true)));
        }
        Some(())
    }

    /// The whole after a change, if it is new, smaller and well formed.
    fn changed(&mut self, new: &Value, is_everywhere: bool) -> Option<Value> {
        let (part, mut places) = (self.part()?, 0..);
        let changed = replace(&self.best, &mut |other| {
            let is_meant = if is_everywhere { other.to_value() == part } else { places.next() == Some(self.place) };
            is_meant.then(|| new.clone())
        });
        let (language, values) = (self.language, parts_of(&changed));
        let is_fit = self.measure(&changed) < self.measure(&self.best)
            && self.tried.insert((changed.clone(), names_in(&values)))
            && is_writable(language, &changed)
            && unbound(language, &values, always_closed(language)).iter().all(|name| self.open_at_first.contains(name));
        is_fit.then_some(changed)
    }

    /// Every change lowers this, so shrinking ends.
    fn measure(&self, value: &Value) -> (usize, usize, Int) {
        let (mut rank, mut magnitude) = (0, Int::ZERO);
        for part in parts_within(value) {
            match part.view() {
                View::Node(constructor, _) => rank += constructor.index,
                View::Name(name) => rank += self.names.binary_search(&name).unwrap_or(self.names.len()),
                View::Bool(truth) => rank += usize::from(truth),
                View::Option(part) => rank += usize::from(part.is_some()),
                View::Text(text) => rank += text.len(),
                View::Int(n) => magnitude = magnitude + n.abs() * 2 + i64::from(*n < 0),
                _ => {}
            }
        }
        (size(value), rank, magnitude)
    }

    fn candidates(&mut self, part: &Value) -> Vec<Value> {
        let parts = parts_of(part);
        let without = |width: usize| {
            let (parts, count) = (&parts, parts.len() / width);
            // A long collection loses all, a half, a quarter and so on, since its elements are too many to try one by one.
            let lengths = (0..=FEW.ilog2()).map(move |halvings| count.div_ceil(1 << halvings));
            let lengths = if count > FEW { lengths.collect() } else { vec![1] };
            lengths.into_iter().flat_map(move |length| {
                parts.chunks(length * width).enumerate().map(move |(index, chunk)| {
                    let start = index * length * width;
                    [&parts[..start], &parts[start + chunk.len()..]].concat()
                })
            })
        };
        match part.view() {
            View::Int(n) => nearer_zero(n).into_iter().map(Value::new).collect(),
            View::Bool(_) => vec![Value::new(false)],
            View::Text(text) => [String::new(), text.chars().skip(1).collect()].map(Value::new).into(),
            View::Name(name) => self
                .names
                .iter()
                .filter(|other| other.kind() == name.kind())
                .take(FEW)
                .map(|other| Value::new(*other))
                .collect(),
            View::Option(_) => vec![Value::new(None::<Value>)],
            View::List(_) => without(1).map(Value::list).collect(),
            View::Set(_) => without(1).map(Value::set).collect(),
            View::Bag(_) => without(1).map(Value::bag).collect(),
            View::Map(_) => without(2)
                .map(|flat| Value::map(flat.chunks_exact(2).map(|entry| (entry[0].clone(), entry[1].clone()))))
                .collect(),
            View::Node(constructor, _) => self.phrases(part, constructor.sort),
            _ => Vec::new(),
        }
    }

    fn phrases(&mut self, phrase: &Value, sort: &'static Sort) -> Vec<Value> {
        let names = &self.names;
        let small = self.small.entry(sort).or_insert_with(|| {
            enumerate_with(names.clone(), Type::Sort(sort), SMALL_SIZE).take(SMALL_PHRASES).collect()
        });
        let mut stand_ins = parts_of(phrase);
        stand_ins.retain(|field| field.sort() == Some(sort));
        stand_ins.extend(small.iter().take(STAND_INS).cloned());
        let mut found = small.clone();
        // A literal can take the place of a variable that the store sets to it.
        for literal in
            sort.constructors.iter().filter(|constructor| matches!(constructor.fields, [only] if only.ty == Type::Int))
        {
            let integers = parts_within(&self.best).filter(|part| matches!(part.view(), View::Int(_)));
            found.extend(integers.filter_map(|n| (literal.build)(&[n.to_value()])));
        }
        for inner in parts_within(phrase).skip(1).filter(|inner| inner.sort() == Some(sort)).map(Data::to_value) {
            for freed in inner.all_free_names().into_iter().filter(|name| !phrase.has_free(*name)) {
                found.extend(stand_ins.iter().map(|stand_in| inner.substitute(freed, stand_in)));
            }
            found.push(inner);
        }
        found
    }
}

/// 0, the small numbers, and then ever shorter steps from `n` toward 0.
fn nearer_zero(n: &Int) -> Vec<Int> {
    let steps = std::iter::successors(Some(n / 2), |step| Some(step / 2)).take_while(|step| *step != 0);
    [0, 1, -1, 2].map(Int::new).into_iter().chain([n.abs()]).chain(steps.map(|step| n - step)).collect()
}

fn replace(data: &dyn Data, change: &mut dyn FnMut(&dyn Data) -> Option<Value>) -> Value {
    change(data).unwrap_or_else(|| Value::map_parts(data, |part| replace(part, change)))
}
