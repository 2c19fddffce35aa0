//! Where a phrase that a program holds can go, and what looks at it there.
//!
//! Think of two runs side by side, of programs that differ only in some *holes*. The values at a place are then the same
//! in both, or they differ in a way that its [`Mark`]s allow. The marks are found as a least fixed point.

use super::scopes::is_part_of;
use super::{Gap, Method, Route, Sees};
use crate::equiv::trusted::symbolic::{Rules, Site};
use crate::generate::types_within;
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::__private::guard;
use sos_core::description::{Constructor, Observation, Sort, Type};
use sos_load::__private::typed::steps::{Kind, Op, Place, Source, Variants};
use sos_load::__private::typed::{Judgment, Method as Operation, Tree};
use std::collections::BTreeSet;

/// How two values may differ. A collection or a tuple has the marks of its parts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    /// They are the two phrases themselves.
    Hole,
    /// Both have this constructor, and differ in its fields.
    Inside(&'static Constructor),
}

type Marks = FxHashSet<Mark>;

/// Where values are kept between rules.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Input(usize, usize),
    Result(usize),
    Field(&'static Constructor, usize),
}

/// Where the holes come from.
#[derive(Clone, Copy, PartialEq)]
enum Holes {
    /// They are written in the program. What is shown of the two phrases holds after any substitution.
    Written,
    /// They are what steps of the two phrases lead to. A substitution may set those apart.
    Reached,
}

struct Flow<'a> {
    rules: &'a Rules,
    sort: &'static Sort,
    holes: Holes,
    /// The constructors that can have a hole in them.
    holders: Vec<&'static Constructor>,
    slots: FxHashMap<Slot, Marks>,
    has_grown: bool,
    /// The judgments that go by the constructor of a hole, each with that input.
    readers: BTreeSet<(usize, usize)>,
    gaps: Vec<Gap>,
    /// The judgment being followed, and the marks of its places on the way here. The last for a place counts.
    judgment: usize,
    places: Vec<(Place, Marks)>,
}

pub(super) fn by_judgments(rules: &Rules, sort: &'static Sort) -> Route {
    let semantics = rules.laws.semantics;
    let is_unobserved = rules.laws.observation == Observation::Bisimilarity && semantics.final_when_irreducible;
    let finish = Some(rules.index_of(semantics.finish)).filter(|_| !is_unobserved);
    let mut flow = Flow::new(rules, sort, Holes::Written);
    flow.settle(finish, None);
    let shown = finish.map_or_else(Marks::default, |finish| flow.slot(Slot::Result(finish)));
    if rules.laws.observation != Observation::Bisimilarity && flow.shows_a_hole(shown) {
        flow.gaps.push(Gap::anything());
    }
    Route { method: Method::Judgments(flow.readers.into_iter().collect()), gaps: flow.gaps }
}

/// Here a hole stands for any two bisimilar processes. So a step from one leads to another.
pub(super) fn by_bisimilarity(rules: &Rules, sort: &'static Sort) -> Route {
    let step = rules.index_of(rules.laws.semantics.judgment);
    let [mut flow, mut later] = [Holes::Written, Holes::Reached].map(|holes| Flow::new(rules, sort, holes));
    flow.settle(None, Some(step));
    later.settle(None, Some(step));
    flow.gaps.extend(later.gaps);
    if flow.readers.iter().any(|reader| *reader != (step, 0)) {
        flow.gaps.push(Gap::anything());
    }
    // Unlike the two phrases, what they lead to may have any form and any names.
    flow.gaps.iter_mut().for_each(|gap| gap.sees = Sees::Anything);
    Route { method: Method::Bisimulation, gaps: flow.gaps }
}

/// Whether a value of this type is a phrase of the sort, or a collection or tuple with one. An erased one may be.
fn holds_directly(ty: Type, sort: &Sort) -> bool {
    match ty {
        Type::Sort(own) => own == sort,
        Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => holds_directly(*part, sort),
        Type::Map(key, value) | Type::Total(key, value) => holds_directly(*key, sort) || holds_directly(*value, sort),
        Type::Tuple(parts) => parts.iter().any(|part| holds_directly(*part, sort)),
        Type::Rust(_) => true,
        _ => false,
    }
}

fn is_jumped_to(judgment: &Judgment, call: Place) -> bool {
    judgment.plan.tree.nodes().iter().any(|node| matches!(node, Tree::Jump(_, place) if *place == call))
}

impl<'a> Flow<'a> {
    fn new(rules: &'a Rules, sort: &'static Sort, holes: Holes) -> Flow<'a> {
        let language = rules.linked.language;
        let can_hold = |constructor: &&Constructor| {
            constructor.fields.iter().any(|field| types_within(field.ty).contains(&Type::Sort(sort)))
        };
        let holders = language.sorts.iter().flat_map(|sort| sort.constructors).copied().filter(can_hold).collect();
        let (slots, readers, gaps, places) = Default::default();
        let mut flow = Flow { rules, sort, holes, holders, slots, has_grown: true, readers, gaps, judgment: 0, places };
        if let Some(program) = language.program {
            let marks = flow.with_holes_anywhere(program);
            flow.add(Slot::Input(rules.index_of(rules.laws.semantics.load), 0), marks);
        }
        let holds_sort = |ty: Type| types_within(ty).contains(&Type::Sort(sort));
        // Labels are seen as they are written, and so are the elements of a set and the keys of a map.
        let has_it_as_key = |ty: Type| matches!(ty, Type::Set(key) | Type::Bag(key) | Type::Map(key, _) | Type::Total(key, _) if holds_sort(*key));
        let written = language.program.into_iter().flat_map(types_within);
        if rules.laws.semantics.label().is_some_and(holds_sort) || written.into_iter().any(has_it_as_key) {
            flow.gaps.push(Gap::anything());
        }
        flow
    }

    /// The marks of a value of this type that may have holes at any depth. Its fields get theirs.
    fn with_holes_anywhere(&mut self, ty: Type) -> Marks {
        if self.holes == Holes::Reached {
            return Marks::default();
        }
        let all: Marks = self.holders.iter().copied().map(Mark::Inside).chain([Mark::Hole]).collect();
        let types = types_within(ty);
        for constructor in self.holders.clone().into_iter().filter(|it| types.contains(&Type::Sort(it.sort))) {
            for (index, field) in constructor.fields.iter().enumerate() {
                self.add(Slot::Field(constructor, index), self.narrowed(&all, field.ty));
            }
        }
        self.narrowed(&all, ty)
    }

    fn narrowed(&self, marks: &Marks, ty: Type) -> Marks {
        let sort_of = |mark: &Mark| if let Mark::Inside(constructor) = mark { constructor.sort } else { self.sort };
        marks.iter().copied().filter(|mark| holds_directly(ty, sort_of(mark))).collect()
    }

    fn slot(&self, slot: Slot) -> Marks {
        self.slots.get(&slot).cloned().unwrap_or_default()
    }

    fn add(&mut self, slot: Slot, marks: Marks) {
        let known = self.slots.entry(slot).or_default();
        self.has_grown |= !marks.is_subset(known);
        known.extend(marks);
    }

    /// Follows every judgment that the semantics uses until nothing changes. `stepping` gives holes as results.
    fn settle(&mut self, finish: Option<usize>, stepping: Option<usize>) {
        let (rules, semantics) = (self.rules, self.rules.laws.semantics);
        let (load, step) = (rules.index_of(semantics.load), semantics.step.map(|step| rules.index_of(step)));
        let entries = || [Some(load), step, finish].into_iter().flatten();
        let used: BTreeSet<usize> =
            entries().flat_map(|it| rules.judgment(it).plan.reaches.clone()).chain(entries()).collect();
        if let Some(step) = stepping {
            let mut marks = self.with_holes_anywhere(Type::Sort(self.sort));
            marks.insert(Mark::Hole);
            self.add(Slot::Result(step), marks);
        }
        while std::mem::take(&mut self.has_grown) {
            for &judgment in &used {
                self.judgment = judgment;
                self.places = (0..rules.judgment(judgment).parameters.len()).map(|it| (it, self.input(it))).collect();
                self.follow(&rules.judgment(judgment).plan.tree, &mut Marks::default());
            }
            for (from, to) in [load].into_iter().chain(step).flat_map(|from| [(from, step), (from, finish)]) {
                to.into_iter().for_each(|to| self.add(Slot::Input(to, 0), self.slot(Slot::Result(from))));
            }
        }
    }

    /// Once a judgment is known to treat the two phrases alike, it can be given the same one in both runs.
    fn input(&mut self, position: usize) -> Marks {
        let mut marks = self.slot(Slot::Input(self.judgment, position));
        let mut nodes = self.rules.judgment(self.judgment).plan.tree.nodes().into_iter();
        let is_read = nodes.any(|node| matches!(node, Tree::Switch(place, _) if *place == position));
        if is_read && self.type_of(position) == Type::Sort(self.sort) && marks.remove(&Mark::Hole) {
            self.readers.insert((self.judgment, position));
        }
        marks
    }

    fn type_of(&self, place: Place) -> Type {
        self.rules.linked.type_of(self.judgment, place)
    }

    fn sees(&mut self, place: Place, sees: Sees) {
        let gap = Gap { sees, site: Some(Site { judgment: self.judgment, place }) };
        if !self.gaps.contains(&gap) {
            self.gaps.push(gap);
        }
    }

    /// The marks of a block's values go to `values`.
    fn follow(&mut self, tree: &Tree, values: &mut Marks) {
        guard(|| match tree {
            Tree::Yield(rule) => {
                let marks = self.marks(self.rules.judgment(self.judgment).rules[*rule].result);
                self.add(Slot::Result(self.judgment), marks);
            }
            Tree::Jump(_, place) => {
                let marks = self.run(*place);
                self.add(Slot::Result(self.judgment), marks);
            }
            Tree::Value(place) => values.extend(self.marks(*place)),
            Tree::Run { place, then, otherwise, .. } => {
                let marks = self.run(*place);
                self.follow_with((*place, marks), then, values);
                self.follow(otherwise, values);
            }
            Tree::Switch(place, arms) => {
                for (variants, arm) in arms {
                    let marks = self.tested(*place, variants);
                    self.follow_with((*place, marks), arm, values);
                }
            }
            _ => tree.children().into_iter().for_each(|child| self.follow(child, values)),
        });
    }

    fn follow_with(&mut self, place: (Place, Marks), tree: &Tree, values: &mut Marks) {
        self.places.push(place);
        self.follow(tree, values);
        self.places.pop();
    }

    /// The marks of a place that has one of these variants.
    fn tested(&mut self, place: Place, variants: &Variants) -> Marks {
        let mut marks = self.marks(place);
        if let Type::Sort(_) = self.type_of(place) {
            if marks.contains(&Mark::Hole) {
                self.sees(place, Sees::Root(variants.clone()));
            }
            marks.retain(|mark| matches!(mark, Mark::Inside(constructor) if variants.contains(&constructor.index)));
        }
        marks
    }

    fn marks(&mut self, place: Place) -> Marks {
        if let Some((_, marks)) = self.places.iter().rfind(|entry| entry.0 == place) {
            return marks.clone();
        }
        match *self.rules.judgment(self.judgment).places.source(place) {
            Source::Part { of, variant, field } => {
                let whole = self.tested(of, &Variants::from([variant]));
                match self.type_of(of) {
                    Type::Sort(_) if whole.is_empty() => whole,
                    Type::Sort(sort) => self.slot(Slot::Field(sort.constructors[variant], field)),
                    _ => self.narrowed(&whole, self.type_of(place)),
                }
            }
            Source::Element(list, _) => self.marks(list),
            _ => self.run(place),
        }
    }

    fn run(&mut self, place: Place) -> Marks {
        let Some(op) = self.rules.judgment(self.judgment).places.op(place) else { return Marks::default() };
        let marks = match &op.kind {
            Kind::If(yes, no) => self.of_blocks(&[yes, no]),
            Kind::Comprehension(_, block) => self.of_blocks(&[block]),
            _ => {
                let operands: Vec<Marks> = op.operands.iter().map(|operand| self.marks(*operand)).collect();
                self.operate(place, op, operands)
            }
        };
        self.narrowed(&marks, self.type_of(place))
    }

    fn of_blocks(&mut self, blocks: &[&sos_load::__private::typed::steps::Block]) -> Marks {
        let mut values = Marks::default();
        blocks.iter().for_each(|block| self.follow(&Tree::of_block(block), &mut values));
        values
    }

    fn operate(&mut self, place: Place, op: &Op, operands: Vec<Marks>) -> Marks {
        let all: Marks = operands.iter().flatten().copied().collect();
        let ty = self.type_of(place);
        let is_keyed = |ty: Type| matches!(ty, Type::Set(_) | Type::Bag(_) | Type::Map(..) | Type::Total(..));
        let compared: &[Marks] = match (&op.kind, ty) {
            (Kind::Call(callee), _) => {
                if !all.is_empty() && self.takes_first_result(place, *callee) {
                    self.sees(place, Sees::Anything);
                }
                operands
                    .into_iter()
                    .enumerate()
                    .for_each(|(input, marks)| self.add(Slot::Input(*callee, input), marks));
                return self.slot(Slot::Result(*callee));
            }
            (Kind::Make(variant), Type::Sort(sort)) if !all.is_empty() => {
                let constructor = sort.constructors[*variant];
                operands
                    .into_iter()
                    .enumerate()
                    .for_each(|(field, marks)| self.add(Slot::Field(constructor, field), marks));
                return Marks::from_iter([Mark::Inside(constructor)]);
            }
            (Kind::Definitions, _) => return self.with_holes_anywhere(ty),
            (Kind::Substitute(_), _) if !all.is_empty() && self.holes == Holes::Written => {
                return self.with_holes_anywhere(ty);
            }
            (Kind::Free | Kind::Fresh, _) if !all.is_empty() => {
                self.sees(place, Sees::FreeNames);
                &[]
            }
            (Kind::Method(Operation::Contains), _) if !is_keyed(self.type_of(op.operands[0])) => &operands,
            (Kind::Lookup | Kind::Method(Operation::With | Operation::Without | Operation::Contains), _) => {
                &operands[1..2]
            }
            (Kind::Collect | Kind::Flatten, Type::Set(_) | Type::Bag(_)) | (Kind::Method(Operation::Count), _) => {
                &operands
            }
            (Kind::Collect, Type::Map(key, _)) if !self.narrowed(&all, *key).is_empty() => &operands,
            // These only move values about, or go by keys, which have no marks.
            (Kind::Make(_) | Kind::Convert | Kind::Method(_) | Kind::Length | Kind::Elements | Kind::Collect, _) => &[],
            (Kind::Flatten | Kind::ChooseElement | Kind::ChooseSplit | Kind::Offer, _) => &[],
            _ => &operands,
        };
        if compared.iter().any(|marks| !marks.is_empty()) {
            self.sees(place, Sees::Anything);
        }
        all
    }

    /// Whether a function goes on with the first result of a call. Two phrases may have theirs in different orders.
    fn takes_first_result(&self, call: Place, callee: usize) -> bool {
        let judgment = self.rules.judgment(self.judgment);
        let is_result = |place: &Place| *place == call || is_part_of(judgment, *place, call);
        let is_used = || judgment.uses(&judgment.plan.tree).iter().any(is_result) || is_jumped_to(judgment, call);
        judgment.is_function && !self.rules.is_deterministic(callee) && is_used()
    }

    /// Whether a value with these marks may have a hole that is in no function.
    fn shows_a_hole(&self, marks: Marks) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(marks), Marks::default());
        while let Some(mark) = pending.pop() {
            let Mark::Inside(constructor) = mark else { return true };
            if seen.insert(mark) && !self.rules.laws.hides(constructor) {
                pending
                    .extend((0..constructor.fields.len()).flat_map(|field| self.slot(Slot::Field(constructor, field))));
            }
        }
        false
    }
}
