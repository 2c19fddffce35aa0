//! Partial evaluation of a tree, so that what one rule builds and the next takes apart is never built.
//!
//! The tree is copied to new places. A constructor is put off until its value is needed whole, and a test on it is
//! decided at once. That pays where the tree is unfolded: into [`calls`], and into the [`steps`] that follow a step.

mod blocks;
mod calls;
mod counterexamples;
mod steps;

use super::Planned;
use crate::lower::Lowered;
use crate::typed::steps::{Kind, Op, Place, Places, Source, Variants};
use crate::typed::{Resumption, Tree, Ty};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A larger tree is left as it is.
const MOST_NODES: usize = 1500;
/// Nothing more is unfolded after so many operations and tests in a row, since what reads a tree recurses on it.
const MOST_DEPTH: usize = 100;

/// A judgment that is to be unfolded.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The judgment whose rules these are, and the version of it that the result will be.
    pub original: usize,
    pub version: usize,
    pub lowered: &'a Lowered,
    pub tree: &'a Tree,
    pub resumption: Option<&'a Resumption>,
}

/// The new places and the new tree, unless there was nothing to unfold.
pub fn unfolded(planned: Planned<'_>, subject: Subject<'_>) -> Option<(Lowered, Tree)> {
    (subject.tree.nodes().len() <= MOST_NODES).then_some(())?;
    let mut unfolder = Unfolder { planned, subject, places: Places::default(), calls: 0, steps: 0 };
    let parameters = 0..planned.plans[subject.original].owned.len();
    let parameter = |input| unfolder.places.intern(Source::Input(input), subject.lowered.places.ty(input).clone());
    let arguments: Vec<Place> = parameters.map(parameter).collect();
    let tree = unfolder.tree(subject.tree, Goal::new(subject.lowered, &arguments), Known::default());
    let lowered = Lowered { places: unfolder.places, rules: Vec::new(), given_up: Vec::new() };
    (unfolder.calls + unfolder.steps > 0).then_some((lowered, tree))
}

struct Unfolder<'a> {
    planned: Planned<'a>,
    subject: Subject<'a>,
    places: Places,
    /// How many of each have been unfolded.
    calls: usize,
    steps: usize,
}

/// One use of a judgment's tree.
#[derive(Clone)]
struct Goal<'t> {
    lowered: &'t Lowered,
    /// The new place of each input and of each operation so far.
    renamed: BTreeMap<Place, Place>,
    /// Who goes on with the result, if that is not the result of the whole.
    caller: Option<Rc<Caller<'t>>>,
    /// The judgments whose calls are being unfolded.
    open: Vec<usize>,
    /// Whether no other way waits, so that to fall through is to fail.
    is_last_way: bool,
}

struct Caller<'t> {
    goal: Goal<'t>,
    place: Place,
    then: &'t Tree,
}

impl<'t> Goal<'t> {
    fn new(lowered: &'t Lowered, arguments: &[Place]) -> Self {
        let renamed = arguments.iter().copied().enumerate().collect();
        Goal { lowered, renamed, caller: None, open: Vec::new(), is_last_way: true }
    }

    fn among_others(&self) -> Self {
        Goal { is_last_way: false, ..self.clone() }
    }

    fn with(mut self, old: Place, new: Place) -> Self {
        self.renamed.insert(old, new);
        self
    }
}

/// What holds of the new places on the way to a node.
#[derive(Clone, Default)]
struct Known {
    variants: BTreeMap<Place, Variants>,
    /// The operations that have been run. A constructor that is not among them has been put off.
    run: BTreeSet<Place>,
    /// The subtrees by which steps have been taken, which are only compared.
    stepped_by: Vec<*const Tree>,
}

impl Known {
    fn is_deep(&self) -> bool {
        self.run.len() + self.variants.len() >= MOST_DEPTH
    }
}

impl Unfolder<'_> {
    fn tree<'t>(&mut self, tree: &'t Tree, goal: Goal<'t>, known: Known) -> Tree {
        match tree {
            // Only a callee can be a function, and it is unfolded only where no other way waits.
            Tree::Fail(_) | Tree::Abort => Tree::Fail(None),
            Tree::GiveUp => Tree::GiveUp,
            Tree::Yield(rule) => self.result(goal.lowered.rules[*rule].result, goal, known),
            Tree::Value(place) => self.result(*place, goal, known),
            Tree::Jump(_, call) => self.run(*call, [&Tree::Value(*call), &Tree::Fail(None)], false, goal, known),
            Tree::Run { place, then, otherwise, is_denied } => {
                self.run(*place, [then, otherwise], *is_denied, goal, known)
            }
            Tree::Switch(place, arms) => {
                self.switch(*place, arms, &goal, known, |this, arm, known| this.tree(arm, goal.clone(), known))
            }
            Tree::Each(trees) => {
                Tree::Each(trees.iter().map(|tree| self.tree(tree, goal.among_others(), known.clone())).collect())
            }
            Tree::Commit(tree) => Tree::Commit(self.tree(tree, Goal { is_last_way: true, ..goal }, known).into()),
            Tree::Further(choice, tree) => {
                // What was learnt of the present value says nothing of the next.
                let (choice, mut known) = (goal.renamed[choice], known);
                known.variants.retain(|place, _| !self.depends_on(*place, choice));
                known.run.retain(|place| *place == choice || !self.depends_on(*place, choice));
                Tree::Further(choice, self.tree(tree, goal.among_others(), known).into())
            }
            Tree::Remember(..) | Tree::Onward { .. } | Tree::Count { .. } => {
                unreachable!("a tree that is unfolded does not search, and has not been unfolded")
            }
        }
    }

    fn depends_on(&self, place: Place, source: Place) -> bool {
        let (mut pending, mut seen) = (vec![place], BTreeSet::new());
        while let Some(place) = pending.pop().filter(|_| !seen.contains(&source)) {
            if seen.insert(place) {
                pending.extend(self.places.operands(place).iter().copied().chain(self.places.whole(place)));
            }
        }
        seen.contains(&source)
    }

    fn result(&mut self, place: Place, goal: Goal<'_>, known: Known) -> Tree {
        let result = self.place(place, &goal);
        if let Some(caller) = goal.caller {
            return self.tree(caller.then, caller.goal.clone().with(caller.place, result), known);
        }
        let result = self.rebuilt(result, &known).unwrap_or(result);
        let next = if goal.is_last_way { self.next_step(result, &known) } else { None };
        let given = self.built(&[result], known, |_, _| Tree::Value(result));
        match next {
            Some(next) => Tree::Onward { next: next.into(), result: given.into() },
            None => given,
        }
    }

    /// A premise's result, made again from its fields. Other arms can then move those, since none needs it whole.
    fn rebuilt(&mut self, result: Place, known: &Known) -> Option<Place> {
        let (model, ty) = (self.planned.model, self.places.ty(result).clone());
        let variants = known.variants.get(&result).filter(|_| self.places.callee(result).is_some())?;
        let variant = *variants.first().filter(|_| variants.len() == 1 && !model.is_shared(&ty))?;
        let fields = (0..model.field_types(&ty, variant).len()).map(|field| self.places.part(result, variant, field));
        let fields = fields.collect::<Option<_>>().filter(|_| model.variant_count(&ty) > 1)?;
        Some(self.operation(Kind::Make(variant), fields, &ty, &Known::default()))
    }

    fn run<'t>(
        &mut self,
        place: Place,
        branches: [&'t Tree; 2],
        is_denied: bool,
        goal: Goal<'t>,
        known: Known,
    ) -> Tree {
        let [then, otherwise] = branches;
        let Some(op) = goal.lowered.places.op(place) else { unreachable!("only operations are run") };
        let operands: Vec<Place> = op.operands.iter().map(|operand| self.place(*operand, &goal)).collect();
        let ty = goal.lowered.places.ty(place);
        if matches!(op.kind, Kind::Make(_)) {
            let made = self.operation(op.kind.clone(), operands, ty, &Known::default());
            return self.tree(then, goal.with(place, made), known);
        }
        if matches!(op.kind, Kind::Call(callee) if self.is_refuted(callee, &operands, &known)) {
            self.calls += 1;
            return self.tree(otherwise, goal, known);
        }
        let just_fails = goal.is_last_way && !is_denied && matches!(otherwise, Tree::Fail(_) | Tree::Abort);
        if just_fails && let Some(tree) = self.opened(Caller { goal: goal.clone(), place, then }, &operands, &known) {
            return tree;
        }
        let kind = self.kind(&op.kind, &mut op.operands.iter().copied().zip(operands.clone()).collect(), &goal);
        self.built(&operands, known, |this, mut known| {
            let new = this.operation(kind, operands.clone(), ty, &known);
            let otherwise = this.tree(otherwise, goal.clone(), known.clone());
            let goal = if op.kind.is_choice() { goal.among_others() } else { goal };
            known.run.insert(new);
            let then = this.tree(then, goal.with(place, new), known);
            Tree::Run { place: new, then: then.into(), otherwise: otherwise.into(), is_denied }
        })
    }

    /// A place for an operation, which is none of those that have been run: a call may take other steps the second time.
    fn operation(&mut self, kind: Kind, operands: Vec<Place>, ty: &Ty, known: &Known) -> Place {
        let mut op = Op { kind, operands, occurrence: 0 };
        loop {
            let place = self.places.intern(Source::Op(op.clone()), ty.clone());
            if !known.run.contains(&place) {
                return place;
            }
            op.occurrence += 1;
        }
    }

    /// Goes on in each arm that can still be taken.
    fn switch<'t>(
        &mut self,
        place: Place,
        arms: &'t [(Variants, Tree)],
        goal: &Goal<'t>,
        known: Known,
        mut then: impl FnMut(&mut Self, &'t Tree, Known) -> Tree,
    ) -> Tree {
        let tested = self.place(place, goal);
        let possible = self.variants(tested, &known);
        let mut taken = Vec::new();
        for (variants, arm) in arms.iter().map(|(variants, arm)| (variants & &possible, arm)) {
            let Some(first) = variants.first() else { continue };
            for (_, part) in goal.lowered.places.parts(place, *first).into_iter().filter(|_| variants.len() == 1) {
                self.place(part, goal);
            }
            let is_decided =
                variants == possible && (self.places.made(tested).is_some() || known.variants.contains_key(&tested));
            if is_decided {
                return then(self, arm, known);
            }
            let mut known = known.clone();
            known.variants.insert(tested, variants.clone());
            taken.push((variants, then(self, arm, known)));
        }
        if taken.iter().all(|arm| matches!(arm.1, Tree::Fail(_))) {
            return Tree::Fail(None);
        }
        // A test with one arm is taken for one that cannot fail.
        let others = taken.iter().fold(possible, |others, arm| &others - &arm.0);
        taken.extend((!others.is_empty()).then_some((others, Tree::Fail(None))));
        Tree::Switch(tested, taken)
    }

    fn variants(&self, place: Place, known: &Known) -> Variants {
        match (self.places.made(place), known.variants.get(&place)) {
            (Some((variant, _)), _) => [variant].into(),
            (None, Some(variants)) => variants.clone(),
            (None, None) => (0..self.planned.model.variant_count(self.places.ty(place))).collect(),
        }
    }

    /// The new place of an old one.
    fn place(&mut self, old: Place, goal: &Goal<'_>) -> Place {
        let Source::Part { of, variant, field } = *goal.lowered.places.source(old) else { return goal.renamed[&old] };
        let whole = self.place(of, goal);
        match self.places.made(whole) {
            Some((_, fields)) => fields[field],
            None => self.part(whole, variant, field, goal.lowered.places.ty(old)),
        }
    }

    fn part(&mut self, of: Place, variant: usize, field: usize, ty: &Ty) -> Place {
        let known = self.places.part(of, variant, field);
        known.unwrap_or_else(|| self.places.intern(Source::Part { of, variant, field }, ty.clone()))
    }

    /// Runs the constructors that these places wait for, and goes on.
    fn built(&mut self, places: &[Place], mut known: Known, then: impl FnOnce(&mut Self, Known) -> Tree) -> Tree {
        let mut order = Vec::new();
        places.iter().for_each(|place| self.build(*place, &mut known, &mut order));
        order.into_iter().rfold(then(self, known), |then, place| Tree::Run {
            place,
            then: then.into(),
            otherwise: Tree::Fail(None).into(),
            is_denied: false,
        })
    }

    fn build(&self, place: Place, known: &mut Known, order: &mut Vec<Place>) {
        if let Some((_, fields)) = self.places.made(place).filter(|_| known.run.insert(place)) {
            fields.iter().for_each(|field| self.build(*field, known, order));
            order.push(place);
        }
    }
}
