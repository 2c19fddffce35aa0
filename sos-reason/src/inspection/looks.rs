//! The fields whose form some rule looks at.

use super::flow::{Event, Follower, Slot, Use};
use super::readers::{Reader, class, readers, sort_of};
use super::walk::{parts, reachable, used_by};
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::description::{Class, Constructor, Expr, Judgment, Laws, Observation, Rule, Sort, Type};

/// A field in which it matters how phrases are written.
#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub constructor: &'static Constructor,
    pub field: usize,
    /// The sort of the phrases in the field.
    pub sort: &'static Sort,
    pub extent: Extent,
    /// The rule that looks, or that hands the phrase to a judgment that does. None if the laws only declare it.
    pub rule: Option<&'static Rule>,
}

/// How much of a phrase is looked at.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// Whether it matches one of these patterns.
    Root(Vec<&'static Expr>),
    /// The constructors of its own sort, at any depth.
    Spine,
    Whole,
}

/// Whether a value of this type is a phrase of the sort, or a collection of them.
pub(super) fn holds_directly(ty: Type, sort: &Sort) -> bool {
    sorts_in(ty).contains(&sort)
}

fn sorts_in(ty: Type) -> Vec<&'static Sort> {
    match ty {
        Type::Sort(sort) => vec![sort],
        Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => sorts_in(*part),
        Type::Map(key, value) | Type::Total(key, value) => [sorts_in(*key), sorts_in(*value)].concat(),
        Type::Tuple(parts) => parts.iter().flat_map(|part| sorts_in(*part)).collect(),
        _ => Vec::new(),
    }
}

/// Every look of the semantics that the laws answer to.
pub(crate) fn looks(laws: &'static Laws) -> Vec<Look> {
    let flows = Flows::new(laws);
    let mut all = Vec::new();
    for (constructor, field) in fields(laws) {
        for sort in sorts_in(constructor.fields[field].ty) {
            let mut found = flows.looks_at(Slot::Field(constructor, field), sort);
            if found.is_empty() && laws.exceptions.contains(&(constructor, field)) {
                found.push((Extent::Whole, None));
            }
            all.extend(found.into_iter().map(|(extent, rule)| Look { constructor, field, sort, extent, rule }));
        }
    }
    all
}

fn fields(laws: &Laws) -> impl Iterator<Item = (&'static Constructor, usize)> {
    let constructors = laws.semantics.language.sorts.iter().flat_map(|sort| sort.constructors);
    constructors.flat_map(|&constructor| (0..constructor.fields.len()).map(move |field| (constructor, field)))
}

struct Flows {
    laws: &'static Laws,
    readers: Vec<Reader>,
    events: FxHashMap<Slot, Vec<Event>>,
}

impl Flows {
    fn new(laws: &'static Laws) -> Flows {
        let semantics = laws.semantics;
        let mut judgments = used_by(semantics);
        if laws.observation != Observation::Bisimilarity {
            judgments = reachable([judgments, vec![semantics.finish]].concat());
        }
        let (readers, mut all) = (readers(&judgments), Vec::new());
        let shown = if semantics.is_small_step() { semantics.finish } else { semantics.judgment };
        for rule in judgments.iter().flat_map(|judgment| judgment.rules) {
            Follower::follow(laws, &readers, rule, rule.judgment == shown, &mut all);
        }
        let mut events: FxHashMap<Slot, Vec<Event>> = FxHashMap::default();
        all.into_iter().for_each(|event| events.entry(event.slot).or_default().push(event));
        Flows { laws, readers, events }
    }

    fn events(&self, slot: Slot, sort: &'static Sort) -> impl Iterator<Item = &Event> {
        self.events.get(&slot).into_iter().flatten().filter(move |event| holds_directly(event.ty, sort))
    }

    fn reader(&self, slot: Slot, sort: &Sort) -> Option<&Reader> {
        self.readers.iter().find(|reader| slot == Slot::Position(reader.judgment, reader.input) && reader.sort == sort)
    }

    /// Whether the judgment gives results, which equal phrases share, and not parts of what it was given.
    fn gives_results(&self, judgment: &Judgment, sort: &Sort) -> bool {
        self.readers.iter().any(|reader| reader.judgment == judgment && reader.sort == sort && reader.gives_meaning)
    }

    /// Whether small steps are taken in a field. A rule that looks at its form there only waits for it to finish.
    fn is_stepped(&self, slot: Slot, sort: &'static Sort) -> bool {
        let is_sent_to_step = |event: &Event| matches!(event.what, Use::Sends(to) if self.reader(to, sort).is_some_and(Reader::evaluates));
        let frames = self.laws.semantics.language.sorts.iter().flat_map(|context| context.frames);
        self.laws.semantics.is_small_step()
            && (self.events(slot, sort).any(is_sent_to_step)
                || frames.into_iter().any(|frame| self.has_hole_in(frame, slot)))
    }

    fn has_hole_in(&self, frame: &'static Expr, slot: Slot) -> bool {
        let is_here = matches!((frame, slot), (Expr::Node(found, fields), Slot::Field(wanted, index))
            if *found == wanted && self.has_hole(&fields[index]));
        is_here || parts(frame).into_iter().any(|part| self.has_hole_in(part, slot))
    }

    fn has_hole(&self, frame: &'static Expr) -> bool {
        let is_context = |name| self.laws.semantics.language.sort(name).is_some_and(|sort| sort.context_of.is_some());
        matches!(frame, Expr::Var(name) if is_context(name)) || parts(frame).into_iter().any(|part| self.has_hole(part))
    }

    /// The looks at the phrases of one sort that start in a slot, wherever they are sent.
    fn looks_at(&self, start: Slot, sort: &'static Sort) -> Vec<(Extent, Option<&'static Rule>)> {
        let (mut pending, mut visited, mut found) = (vec![start], FxHashSet::default(), Vec::new());
        while let Some(slot) = pending.pop() {
            if !visited.insert(slot) {
                continue;
            }
            if slot == Slot::Anywhere {
                pending.extend(fields(self.laws).map(|(constructor, field)| Slot::Field(constructor, field)));
            }
            let may_test_form = self.reader(slot, sort).is_some() || self.is_stepped(slot, sort);
            for event in self.events(slot, sort) {
                let extent = match event.what {
                    Use::SeesWhole => Extent::Whole,
                    Use::Matches(pattern) if may_test_form || sort_of(pattern) != Some(sort) => continue,
                    Use::Matches(pattern) if matches!(class(pattern), Some(Class::Subset(_))) => Extent::Spine,
                    Use::Matches(pattern) => Extent::Root(vec![pattern]),
                    Use::Sends(Slot::Position(judgment, position))
                        if position >= judgment.inputs.len() && self.gives_results(judgment, sort) =>
                    {
                        continue;
                    }
                    Use::Sends(next) => match self.reader(next, sort).filter(|reader| !reader.gives_meaning) {
                        None => {
                            pending.push(next);
                            continue;
                        }
                        Some(reader)
                            if may_test_form
                                && (reader.is_predicate() || reader.judgment == self.laws.semantics.finish) =>
                        {
                            continue;
                        }
                        Some(reader) if reader.descends() => Extent::Spine,
                        Some(reader) => {
                            pending.push(next);
                            Extent::Root(reader.patterns.clone())
                        }
                    },
                };
                found.push((extent, Some(event.rule)));
            }
        }
        found
    }
}
