//! Running each side alone, to find its loops and recursive goals, and what it tests and computes.

use super::generalise::{Arrival, Maps, generalise};
use super::shapes::{Shape, Shapes};
use crate::equiv::trusted::arithmetic::{Atom, Claim, Monomial, Poly, Work};
use crate::equiv::trusted::induction::{Description, Inclusion};
use crate::equiv::trusted::symbolic::{Case, Control, Evaluator, Halt, Known, Observer, Sym, Tag, export};
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::description::Type;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A point that is reached more often than this is gone on from only once more, with nothing known.
const MAX_VISITS: usize = 8;

/// A name for an integer of a thread, by which it is known on both sides.
#[derive(Clone, PartialEq)]
enum Label {
    /// What a map has for this key.
    Key(Sym),
    /// What it has for a key that the run made up.
    NewKey,
    /// The integer with this index, outside maps, in a goal or configuration of this shape.
    Position(Shape, usize),
}

#[derive(Default)]
pub(super) struct Survey {
    /// The points that come back.
    pub(super) heads: FxHashSet<Shape>,
    /// The points where branches meet.
    pub(super) joins: FxHashSet<Shape>,
    /// The goals that come back while they are still being solved.
    pub(super) recursive: FxHashSet<Shape>,
    /// The goals at the points that come back.
    pub(super) loops: FxHashSet<Shape>,
    /// The keys that are read or set, each after the type of its map.
    pub(super) keys: Vec<(Type, Sym)>,
    /// Their variables are indices of labels.
    pub(super) tests: BTreeSet<Claim>,
    pub(super) products: BTreeSet<Monomial>,
    pub(super) ran_out: bool,
    labels: Vec<Label>,
}

impl Survey {
    /// It only guides the search, so what it finds before the work runs out will do.
    pub(super) fn new(evaluator: &mut Evaluator<'_>, shapes: &Shapes, claim: &Inclusion) -> Survey {
        if claim.observer.is_strong {
            return Survey::default();
        }
        let (survey, points, pending) = Default::default();
        let mut surveyor = Surveyor { evaluator, shapes, observer: &claim.observer, survey, points, pending };
        for (case, threads) in &claim.cases {
            for thread in threads {
                let start = Path { case: case.clone(), thread: thread.clone(), past: None, labels: Rc::default() };
                surveyor.survey.ran_out |= matches!(surveyor.follow(start), Err(Halt::Spent));
            }
        }
        surveyor.survey
    }

    pub(super) fn has_cycles(&self) -> bool {
        !self.heads.is_empty() || !self.recursive.is_empty()
    }

    /// What each label stands for in a thread or goal of a description.
    pub(super) fn labelled(&self, shapes: &Shapes, value: &Sym) -> FxHashMap<u32, Poly> {
        let index = |(label, poly): (Label, Poly)| Some((self.labels.iter().position(|it| *it == label)? as u32, poly));
        labels_in(shapes, value).into_iter().rev().filter_map(index).collect()
    }
}

/// The integers of a thread or goal of a description. Of two with one label, the first is the current one.
fn labels_in(shapes: &Shapes, value: &Sym) -> Vec<(Label, Poly)> {
    let case = Case::default();
    let control = if value.tag() == Some(Tag::Thread) { &value.parts()[0] } else { value };
    let (shape, mut positions) = (shapes.of_thread(&case, control), 0..);
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        if let Some(poly) = value.as_poly() {
            found.extend(positions.next().map(|index| (Label::Position(shape, index), poly.clone())));
        } else if value.map_type().is_some() {
            let entry = |(key, slot): (Sym, Sym)| Some((label_of_key(shapes, key), first_integer(&case, &slot)?));
            found.extend(case.entries(value).entries.into_iter().filter_map(entry));
        } else if !shapes.is_written(&case, value) {
            pending.extend(value.parts().iter().rev());
        }
    }
    found
}

/// The integer that a thread of a description has for the key that is written so.
pub(super) fn stored_at(shapes: &Shapes, thread: &Sym, name: &str) -> Option<Poly> {
    let is_named = |key: &Sym| export(key, &mut |_| None).is_some_and(|key| key.to_string() == name);
    let mut labelled = labels_in(shapes, thread).into_iter();
    labelled.find(|(label, _)| matches!(label, Label::Key(key) if is_named(key))).map(|(_, poly)| poly)
}

fn label_of_key(shapes: &Shapes, key: Sym) -> Label {
    if shapes.is_fixed(&key) { Label::Key(key) } else { Label::NewKey }
}

/// The integer that a slot holds, perhaps inside an option or a constructor.
pub(super) fn first_integer(case: &Case, slot: &Sym) -> Option<Poly> {
    let slot = case.head(slot);
    let inner = || slot.parts().first().filter(|_| slot.size() < 8).and_then(|part| first_integer(case, part));
    slot.as_poly().cloned().or_else(inner)
}

#[derive(Clone)]
struct Path {
    case: Case,
    thread: Sym,
    past: Option<Rc<Visit>>,
    /// The labels of the variables that the path started with.
    labels: Rc<FxHashMap<u32, Label>>,
}

/// A point on a path. Only those whose goals are still being solved are kept.
struct Visit {
    shape: Shape,
    goal: Option<Shape>,
    stack: Shape,
    depth: usize,
    earlier: Option<Rc<Visit>>,
}

impl Drop for Visit {
    fn drop(&mut self) {
        while let Some(mut earlier) = self.earlier.take().and_then(Rc::into_inner) {
            self.earlier = earlier.earlier.take();
        }
    }
}

#[derive(Default)]
struct Point {
    visits: usize,
    came_from: Option<Shape>,
    arrivals: Vec<Arrival>,
    description: Option<Description>,
}

struct Surveyor<'a, 'b> {
    evaluator: &'a mut Evaluator<'b>,
    shapes: &'a Shapes,
    observer: &'a Observer,
    survey: Survey,
    points: FxHashMap<Shape, Point>,
    pending: Vec<Path>,
}

impl Surveyor<'_, '_> {
    fn follow(&mut self, start: Path) -> Result<(), Halt> {
        self.pending.clear();
        self.arrive(start)?;
        while let Some(path) = self.pending.pop() {
            let cases = match self.evaluator.by_cases(&path.case, |it| it.advance(&path.thread, self.observer)) {
                Err(Halt::Unfollowed(_)) => continue,
                cases => cases?,
            };
            for (case, threads) in cases {
                let next = Path { case, ..path.clone() };
                self.note_tests(&next);
                for thread in threads {
                    match self.arrive(Path { thread, ..next.clone() }) {
                        Err(Halt::Unfollowed(_) | Halt::Absurd) => {}
                        outcome => outcome?,
                    }
                }
            }
        }
        Ok(())
    }

    fn arrive(&mut self, mut path: Path) -> Result<(), Halt> {
        match path.thread.control() {
            None | Some(Control::Done(_)) => return self.note_values(&path),
            Some(Control::Shows(_, target)) => path.thread = Sym::at_configuration(target.clone()),
            _ => {}
        }
        let came_from = path.past.as_ref().map(|visit| visit.shape);
        let mut visit = self.visit(&path);
        let point = self.points.entry(visit.shape).or_default();
        point.visits += 1;
        if point.visits > 1 && point.came_from != came_from {
            self.survey.joins.insert(visit.shape);
        }
        point.came_from = came_from;
        let is_crowded = point.visits > MAX_VISITS;

        let mut earlier = std::iter::successors(visit.earlier.clone(), |visit| visit.earlier.clone());
        let mut looked_at = 0;
        let repeated = earlier.find(|earlier| {
            looked_at += 1;
            earlier.shape == visit.shape || earlier.goal.is_some() && earlier.goal == visit.goal
        });
        self.evaluator.work.spend(4 + looked_at / 16)?;
        self.shapes.pay(&mut self.evaluator.work)?;
        if let Some(goal) = visit.goal.filter(|_| visit.depth > 0)
            && repeated.as_ref().map_or(self.survey.recursive.contains(&goal), |it| it.depth < visit.depth)
        {
            self.survey.recursive.insert(goal);
            return self.step_over(path);
        }
        if let Some(first) = repeated {
            self.survey.heads.insert(visit.shape);
            self.survey.loops.extend(visit.goal);
            visit.earlier = first.earlier.clone();
        }
        let shape = visit.shape;
        path.past = Some(Rc::new(visit));
        if is_crowded || self.survey.heads.contains(&shape) {
            return self.start_afresh(shape, path);
        }
        self.pending.push(path);
        Ok(())
    }

    /// The visit to the thread's point, after those whose goals are still open.
    fn visit(&self, Path { case, thread, past, .. }: &Path) -> Visit {
        let stack = self.shapes.of_thread(case, &thread.parts()[1]);
        let depth = case.elements(&thread.parts()[1]).map_or(0, |frames| frames.len());
        let mut earlier = past.clone();
        while let Some(closed) = earlier.clone().filter(|it| it.depth > depth || it.depth == depth && it.stack != stack)
        {
            earlier = closed.earlier.clone();
        }
        Visit {
            shape: self.shapes.of_thread(case, thread),
            goal: self.shapes.of_goal(case, thread),
            stack,
            depth,
            earlier,
        }
    }

    /// Surveys a recursive goal by itself, and goes on as if it had given any result.
    fn step_over(&mut self, mut path: Path) -> Result<(), Halt> {
        let Some(Control::Goal(judgment, goal)) = path.thread.control() else { return Ok(()) };
        let mut alone = Path { thread: Sym::thread(goal.clone(), Vec::new()), past: None, ..path.clone() };
        let visit = self.visit(&alone);
        let shape = visit.shape;
        alone.past = Some(Rc::new(visit));
        self.start_afresh(shape, alone)?;
        if let Some(ty) = self.evaluator.rules.result_type(judgment) {
            path.thread = path.thread.returning(path.case.fresh(ty));
            self.pending.push(path);
        }
        Ok(())
    }

    /// Goes on from a point with nothing known of the data, unless that has been done.
    fn start_afresh(&mut self, shape: Shape, path: Path) -> Result<(), Halt> {
        self.note_values(&path)?;
        let (point, values) = (self.points.entry(shape).or_default(), vec![path.thread]);
        if let Some(description) = &point.description {
            let cases =
                self.evaluator.by_cases(&path.case, |evaluation| description.has_shape_of(evaluation, &values))?;
            if cases.iter().all(|(_, instance)| instance.is_some()) {
                return Ok(());
            }
        }
        point.arrivals.push(Arrival { case: path.case, values });
        let description = generalise(self.evaluator, self.shapes, Maps::Forgotten, &point.arrivals)?;
        if point.description.as_ref() == Some(&description) {
            return Ok(());
        }
        let (thread, mut case) = (description.values[0].clone(), Case::default());
        case.variables = description.variables().into_iter().fold(self.shapes.given, |count, it| count.max(it + 1));
        point.description = Some(description);
        let labelled = labels_in(self.shapes, &thread).into_iter();
        let labels = Rc::new(labelled.filter_map(|(label, poly)| Some((poly.as_variable()?, label))).collect());
        self.pending.push(Path { case, thread, past: path.past, labels });
        Ok(())
    }

    /// The same polynomial over labels, if each of its variables has one.
    fn over_labels(&mut self, path: &Path, poly: &Poly) -> Option<Poly> {
        let read = |variable: u32| {
            path.case.known.iter().find_map(|Known { question, answer }| {
                let (Some(Tag::Slot), [_, key]) = (question.tag(), question.parts()) else { return None };
                let is_it = first_integer(&path.case, answer.as_ref()?)?.as_variable() == Some(variable);
                is_it.then(|| label_of_key(self.shapes, path.case.head(key)))
            })
        };
        let mut indices = FxHashMap::default();
        for variable in poly.variables() {
            let (label, labels) =
                (path.labels.get(&variable).cloned().or_else(|| read(variable))?, &mut self.survey.labels);
            let index = labels.iter().position(|known| *known == label).unwrap_or(labels.len());
            labels.extend((index == labels.len()).then_some(label));
            indices.insert(variable, Poly::variable(index as u32));
        }
        Work::new(u64::MAX, None).substitute(poly, &|variable| indices.get(&variable).cloned()).ok()
    }

    fn note_key(&mut self, ty: Option<Type>, key: Sym) {
        if let Some(entry) = ty.map(|ty| (ty, key)).filter(|entry| self.shapes.is_fixed(&entry.1))
            && !self.survey.keys.contains(&entry)
        {
            self.survey.keys.push(entry);
        }
    }

    fn note_tests(&mut self, path: &Path) {
        for test in &path.case.log.tests {
            if let Some(poly) = self.over_labels(path, &test.poly) {
                self.note_products(&poly);
                self.survey.tests.insert(test.about(poly));
            }
        }
    }

    fn note_values(&mut self, path: &Path) -> Result<(), Halt> {
        for Known { question, .. } in path.case.known.iter().filter(|known| known.question.tag() == Some(Tag::Slot)) {
            self.note_key(question.parts()[0].map_type(), path.case.head(&question.parts()[1]));
        }
        let mut pending = vec![path.thread.clone()];
        while let Some(value) = pending.pop() {
            self.evaluator.work.spend(1)?;
            let value = path.case.head(&value);
            for (key, _) in path.case.entries(&value).entries {
                self.note_key(value.map_type(), key);
            }
            // A product is noted even where another term of its sum has no label.
            for (monomial, _) in value.as_poly().map_or(&[][..], Poly::variable_terms) {
                let product = Poly::monomial(monomial.clone());
                if product.as_variable().is_none()
                    && let Some(product) = self.over_labels(path, &product)
                {
                    self.note_products(&product);
                }
            }
            if !self.shapes.is_written(&path.case, &value) {
                pending.extend_from_slice(value.parts());
            }
        }
        Ok(())
    }

    fn note_products(&mut self, poly: &Poly) {
        let dividends =
            poly.atoms().filter_map(|atom| if let Atom::Quotient(it) = atom { Some(&it.dividend) } else { None });
        let monomials = dividends.chain([poly]).flat_map(Poly::variable_terms).map(|term| &term.0);
        self.survey.products.extend(monomials.filter(|monomial| !matches!(monomial[..], [Atom::Variable(_)])).cloned());
    }
}
