//! The premises that may take many steps at once, without the configuration being rebuilt in between.
//!
//! A *congruence* rule steps a subterm and puts the result back. Suppose that as long as the subterm has a step, the rule
//! applies again and no other does. Then the steps of the subterm are the steps of the whole, one for one, and the
//! premise may take them all. This module proves that from the rules, for each premise by itself.

use super::Planned;
use super::shapes::{Facts, Shape, Sight, contradict, facts_of};
use crate::model::{Form, Semantics};
use crate::typed::steps::{Action, Place, Places, Rule, Source, Step, Variants};
use crate::typed::{Slot, Ty};
use std::collections::BTreeMap;

/// More ways than this to use the step relations of one semantics are not worth their code.
const MOST_FOCI: usize = 32;

/// The way into a result: a variant and one of its fields, and so on.
type Path = Vec<(usize, usize)>;

/// A step relation, with how its result gives its next goal.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Focus {
    pub judgment: usize,
    /// Where each parameter's next value stands in the result, unless it stays as it is.
    next: Vec<Option<Path>>,
    /// Where the label stands, if it becomes that of the whole step.
    label: Option<Path>,
    /// The variants that a result must have to be stepped again.
    form: BTreeMap<Path, usize>,
}

/// How a semantics refocuses.
pub struct Refocusing {
    pub root: Focus,
    /// For each focus, the premises that may take many steps.
    pub congruences: BTreeMap<Focus, BTreeMap<Place, Focus>>,
    /// Whether only trying tells that a subterm has no step, so that it must be kept meanwhile.
    pub keeps: bool,
}

impl Refocusing {
    pub(super) fn of(planned: Planned<'_>, semantics: &Semantics, step: usize) -> Option<Refocusing> {
        let judgment = &planned.model.judgments[step];
        let mut root = Focus { judgment: step, next: Vec::new(), label: None, form: BTreeMap::new() };
        root.next.resize(planned.plans[step].owned.len(), None);
        root.next[0] = Some(Path::new());
        if judgment.label.is_some() {
            (root.label, root.next[0], root.form) = (Some(vec![(0, 0)]), Some(vec![(0, 1)]), [(Path::new(), 0)].into());
        }

        // A run ends at a final configuration, even if that has a step.
        let (mut analysis, finish) = (Analysis { planned, keeps: false }, &planned.lowered[semantics.finish]);
        let has_no_step =
            |rule: &Rule| analysis.is_irreducible(step, 0, &planned.shape(&finish.places, &facts_of(&rule.steps), 0));
        (semantics.final_when_irreducible || finish.rules.iter().all(has_no_step)).then_some(())?;

        let (mut congruences, mut pending) = (BTreeMap::new(), vec![root.clone()]);
        while let Some(focus) = pending.pop() {
            congruences.entry(focus).or_insert_with_key(|focus| {
                let found = analysis.congruences(focus);
                pending.extend(found.values().cloned());
                found
            });
            (congruences.len() <= MOST_FOCI).then_some(())?;
        }
        let goes_deep =
            congruences.iter().any(|(focus, found)| planned.is_recursive(focus.judgment) && !found.is_empty());
        goes_deep.then_some(Refocusing { root, congruences, keeps: analysis.keeps })
    }
}

struct Analysis<'a> {
    planned: Planned<'a>,
    keeps: bool,
}

impl Analysis<'_> {
    fn is_irreducible(&mut self, judgment: usize, input: usize, shape: &Shape) -> bool {
        if self.planned.is_irreducible(judgment, input, shape, Sight::OutermostConstructor) {
            return true;
        }
        let holds = self.planned.is_irreducible(judgment, input, shape, Sight::Whole);
        self.keeps |= holds;
        holds
    }

    fn congruences(&mut self, focus: &Focus) -> BTreeMap<Place, Focus> {
        let Planned { model, lowered, plans, .. } = self.planned;
        let places = &lowered[focus.judgment].places;
        let mut found = BTreeMap::new();
        for (call, written) in places.iter().filter_map(|place| Some((place, places.callee(place)?))) {
            let callee = model.without_contexts.get(&written).copied().unwrap_or(written);
            let reaches_a_loop = plans[callee].reaches.iter().any(|reached| self.planned.is_recursive(*reached));
            if model.judgments[callee].is_function
                || model.judgments[callee].is_tabled
                || !reaches_a_loop
                || model.budget.is_spent()
            {
                continue;
            }
            // What is learnt on the way counts only if the premise turns out to be a congruence.
            let mut attempt = Analysis { planned: self.planned, keeps: self.keeps || callee != written };
            if let Some(inner) = attempt.premise(focus, call, callee)
                && (callee == written || !attempt.congruences_by_frames(&inner).is_empty())
            {
                self.keeps = attempt.keeps;
                found.insert(call, inner);
            }
        }
        found
    }

    /// The congruences of a judgment that stands in for one with contexts, without a look at further stand-ins.
    fn congruences_by_frames(&mut self, focus: &Focus) -> Vec<Focus> {
        let places = &self.planned.lowered[focus.judgment].places;
        places.iter().filter_map(|call| self.premise(focus, call, places.callee(call)?)).collect()
    }

    /// The focus of a premise, if it may take many steps.
    fn premise(&mut self, outer: &Focus, call: Place, callee: usize) -> Option<Focus> {
        let (planned, lowered) = (self.planned, &self.planned.lowered[outer.judgment]);
        let (mut users, mut others) = (Vec::new(), Vec::new());
        for rule in &lowered.rules {
            match rule
                .steps
                .iter()
                .position(|step| matches!(step.action, Action::Run(it) | Action::Deny(it) if it == call))
            {
                Some(at) if rule.steps[at].action == Action::Deny(call) => return None,
                Some(at) => users.push(Use { planned, places: &lowered.places, outer, rule, call, at }),
                None => others.push(rule),
            }
        }
        let foci: Vec<Option<Focus>> = users.iter().map(|user| user.focus(callee)).collect();
        let inner = foci.iter().flatten().next()?.clone();
        let (mut congruences, mut endings) = (Vec::new(), Vec::new());
        for (user, focus) in users.iter().zip(&foci) {
            if focus.as_ref() == Some(&inner) { congruences.push(user) } else { endings.push(user) }
        }

        // A rule for the last step, such as `seq_done`, must apply only then, and need nothing that has changed since.
        let fits = |ending: &&Use<'_>| {
            let is_implied = |step: &Step| ending.before().iter().any(|own| own.action == step.action);
            ending.wants_another_form(&inner)
                && congruences.iter().any(|it| it.before().iter().all(is_implied))
                && congruences.iter().all(|it| ending.before().iter().all(|step| it.has_or_keeps(step)))
                && congruences.iter().all(|it| it.needs_nothing_changed(ending))
        };
        endings.iter().all(fits).then_some(())?;
        for (index, congruence) in congruences.iter().enumerate() {
            let facts = facts_of(congruence.before());
            congruences[..index].iter().all(|other| contradict(&facts, &facts_of(other.before()))).then_some(())?;
            congruence.before().iter().all(|step| self.passes_again(congruence, &inner, step)).then_some(())?;
            others.iter().all(|other| self.fails_meanwhile(congruence, &inner, &facts, other)).then_some(())?;
        }
        Some(inner)
    }

    /// Whether a step before the premise passes again, as long as the subterm has a step.
    fn passes_again(&mut self, user: &Use<'_>, inner: &Focus, step: &Step) -> bool {
        let places = user.places;
        let position = |place: Place| places.operands(user.call).iter().position(|operand| *operand == place);
        match &step.action {
            Action::Run(place) | Action::Deny(place) if user.stays(*place) => true,
            Action::Run(place) => places.made(*place).is_some() || self.planned.subset_test(places, *place).is_some(),
            Action::Deny(_) => false,
            Action::Test(place, _) if user.stays(*place) => true,
            Action::Test(place, variants) => match (user.next(*place), self.planned.subset_test(places, *place)) {
                (_, Some((test, tested))) => position(tested)
                    .filter(|_| variants.contains(&0))
                    .is_some_and(|input| self.is_irreducible(inner.judgment, input, &Shape::of_subset(test))),
                (Some(Next::Place(next)), _) => {
                    places.made(next).is_some_and(|(variant, _)| variants.contains(&variant))
                }
                (Some(Next::Result(path)), _) if inner.form.get(&path).is_some_and(|it| variants.contains(it)) => true,
                _ => position(*place).is_some_and(|input| {
                    let all: Variants = (0..self.planned.model.variant_count(places.ty(*place))).collect();
                    self.is_irreducible(inner.judgment, input, &Shape::of_variants(&all - variants))
                }),
            },
        }
    }

    /// Whether another rule fails, as long as the congruence applies and its subterm has a step.
    fn fails_meanwhile(&mut self, user: &Use<'_>, inner: &Focus, facts: &Facts, other: &Rule) -> bool {
        let (planned, places, wanted) = (self.planned, user.places, facts_of(&other.steps));
        let mut operands = places.operands(user.call).iter().enumerate();
        planned.is_excluded(places, other, facts)
            || operands.any(|(input, operand)| {
                self.is_irreducible(inner.judgment, input, &planned.shape(places, &wanted, *operand))
            })
    }
}

/// What a place holds in the goal that follows.
#[derive(Clone, PartialEq)]
enum Next {
    /// What this place holds in the present goal.
    Place(Place),
    /// This part of the premise's result.
    Result(Path),
}

/// A rule that has the premise.
struct Use<'a> {
    planned: Planned<'a>,
    places: &'a Places,
    outer: &'a Focus,
    rule: &'a Rule,
    call: Place,
    /// Which of its steps the premise is.
    at: usize,
}

impl Use<'_> {
    fn before(&self) -> &[Step] {
        &self.rule.steps[..self.at]
    }

    fn after(&self) -> &[Step] {
        &self.rule.steps[self.at + 1..]
    }

    /// Where a place stands in the premise's result, if it does.
    fn path(&self, mut place: Place) -> Option<Path> {
        let mut path = Path::new();
        while let Source::Part { of, variant, field } = *self.places.source(place) {
            path.insert(0, (variant, field));
            place = of;
        }
        (place == self.call).then_some(path)
    }

    fn value(&self, place: Place) -> Next {
        self.path(place).map_or(Next::Place(place), Next::Result)
    }

    fn part(&self, whole: Next, (variant, field): (usize, usize)) -> Option<Next> {
        match whole {
            Next::Result(path) => Some(Next::Result([&path[..], &[(variant, field)]].concat())),
            Next::Place(place) => match self.places.made(place) {
                Some((made, fields)) => (made == variant).then(|| self.value(fields[field])),
                None => self.places.part(place, variant, field).map(Next::Place),
            },
        }
    }

    fn in_result(&self, path: &Path) -> Option<Next> {
        path.iter().try_fold(self.value(self.rule.result), |whole, part| self.part(whole, *part))
    }

    fn next(&self, place: Place) -> Option<Next> {
        let (mut root, mut path) = (place, Path::new());
        while let Source::Part { of, variant, field } = *self.places.source(root) {
            path.insert(0, (variant, field));
            root = of;
        }
        let Source::Input(input) = self.places.source(root) else { return None };
        match self.outer.next.get(*input)? {
            Some(start) => self.in_result(&[&start[..], &path].concat()),
            None => Some(Next::Place(place)),
        }
    }

    /// Whether a place has the same value in the goal that follows.
    fn stays(&self, place: Place) -> bool {
        self.depends_only_on(place, &|_| false)
    }

    /// Whether a place is computed from those that stay, and those that `is_given`.
    fn depends_only_on(&self, place: Place, is_given: &dyn Fn(Place) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![place], std::collections::BTreeSet::new());
        while let Some(place) = pending.pop() {
            if !seen.insert(place) || is_given(place) || self.next(place) == Some(Next::Place(place)) {
                continue;
            }
            match self.places.source(place) {
                Source::Part { of, .. } if self.next(place).is_none() => pending.push(*of),
                Source::Op(_) if self.planned.looks_at_input(self.places, place) => return false,
                Source::Op(op) if place != self.call && !op.kind.is_choice() && !op.kind.is_rust() => {
                    pending.extend(&op.operands);
                }
                _ => return false,
            }
        }
        true
    }

    /// The focus of the premise, if this rule only puts its result back.
    fn focus(&self, judgment: usize) -> Option<Focus> {
        let mut form = BTreeMap::new();
        for (path, variant) in &self.outer.form {
            match self.in_result(path)? {
                Next::Result(path) => require(&mut form, &path, Some(*variant))?,
                Next::Place(place) => (self.places.made(place)?.0 == *variant).then_some(())?,
            }
        }
        let label = match &self.outer.label {
            Some(path) => match self.in_result(path)? {
                Next::Result(path) => Some(path),
                Next::Place(place) => self.is_silent(place).then_some(None)?,
            },
            None => None,
        };
        let operands = self.places.operands(self.call);
        let next: Vec<_> = operands.iter().map(|it| self.next_argument(*it, &mut form)).collect::<Option<_>>()?;
        next.iter().chain([&label]).flatten().try_for_each(|path| require(&mut form, path, None))?;
        let inner = Focus { judgment, next, label, form };

        let only_builds = |step: &Step| match &step.action {
            Action::Run(place) => self.places.made(*place).is_some(),
            Action::Deny(_) => false,
            Action::Test(place, variants) => self.path(*place).is_some_and(|path| {
                let is_tuple = self.planned.model.variant_count(self.places.ty(*place)) == 1;
                is_tuple || inner.form.get(&path).is_some_and(|variant| variants.contains(variant))
            }),
        };
        let is_plain = self.after().iter().all(only_builds) && self.needs_nothing_changed(self);
        (is_plain && self.goes_down(&inner) && inner.slot(self.planned).is_some()).then_some(inner)
    }

    /// Where the next value of an argument stands in the result; `Some(None)` if it stays.
    fn next_argument(&self, operand: Place, form: &mut BTreeMap<Path, usize>) -> Option<Option<Path>> {
        let in_result = |place: Place| if let Next::Result(path) = self.next(place)? { Some(path) } else { None };
        if self.stays(operand) {
            return Some(None);
        }
        let Some((variant, fields)) = self.places.made(operand) else { return in_result(operand).map(Some) };
        // A configuration that is built for the premise, from the fields of the one that it gave.
        let whole = in_result(*fields.first()?)?.split_last()?.1.to_vec();
        let is_field =
            |(index, field): (usize, &Place)| in_result(*field) == Some([&whole[..], &[(variant, index)]].concat());
        fields.iter().enumerate().all(is_field).then_some(())?;
        require(form, &whole, Some(variant)).map(|()| Some(whole))
    }

    /// Whether a recursion through the premise is on a smaller phrase. Any other must be watched for repetition.
    fn goes_down(&self, inner: &Focus) -> bool {
        let operands = self.places.operands(self.call).iter().zip(&inner.next).filter(|(_, next)| next.is_some());
        let changing =
            operands.flat_map(|(operand, _)| self.places.made(*operand).map_or(vec![*operand], |it| it.1.to_vec()));
        let depth = |place: &Place| std::iter::successors(Some(*place), |it| self.places.whole(*it)).count() - 1;
        let least = 1 + usize::from(
            self.places.operands(self.call).iter().any(|it| self.places.made(*it).is_some() && !self.stays(*it)),
        );
        let leads_back = self.planned.plans[inner.judgment].reaches.contains(&self.outer.judgment);
        changing.map(|place| depth(&place)).max().is_some_and(|deepest| deepest >= least || !leads_back)
    }

    fn is_silent(&self, label: Place) -> bool {
        let (Some((variant, _)), Ty::Sort(sort)) = (self.places.made(label), self.places.ty(label)) else {
            return false;
        };
        matches!(self.planned.model.sorts[*sort].constructors[variant].form, Form::Silent)
    }

    fn wants_another_form(&self, inner: &Focus) -> bool {
        let differs = |(place, variants): (Place, Variants)| {
            self.path(place).and_then(|path| inner.form.get(&path)).is_some_and(|variant| !variants.contains(variant))
        };
        facts_of(self.after()).into_iter().any(differs)
    }

    /// Whether this rule takes a step too, or the step has the same outcome in the goal that follows.
    fn has_or_keeps(&self, step: &Step) -> bool {
        let (Action::Run(place) | Action::Deny(place) | Action::Test(place, _)) = step.action;
        self.before().iter().any(|own| own.action == step.action) || self.stays(place)
    }

    /// Whether what `user` does after the premise needs only its result, and what this rule leaves as it is.
    fn needs_nothing_changed(&self, user: &Use<'_>) -> bool {
        let place = |step: &Step| {
            let (Action::Run(place) | Action::Deny(place) | Action::Test(place, _)) = step.action;
            place
        };
        let mut used = user.after().iter().map(place).chain([user.rule.result]);
        used.all(|place| self.depends_only_on(place, &|it| it == self.call))
    }
}

/// Notes the variants on the way to a part of the result, and that of the part. Fails if others were noted.
fn require(form: &mut BTreeMap<Path, usize>, path: &Path, variant: Option<usize>) -> Option<()> {
    let variants = path.iter().map(|part| part.0).chain(variant);
    variants.enumerate().all(|(end, it)| *form.entry(path[..end].to_vec()).or_insert(it) == it).then_some(())
}

impl Focus {
    /// What a result must look like to be stepped again.
    pub(super) fn pattern(&self, planned: Planned<'_>) -> Slot {
        self.slot(planned).expect("a focus is only made if it has a pattern")
    }

    fn slot(&self, planned: Planned<'_>) -> Option<Slot> {
        let results = Ty::bundle(planned.model.results(&planned.model.judgments[self.judgment]));
        self.slot_at(planned, Path::new(), &results)
    }

    fn slot_at(&self, planned: Planned<'_>, path: Path, ty: &Ty) -> Option<Slot> {
        let model = planned.model;
        let inside = self.next.iter().chain([&self.label]).flatten().filter(|it| it.starts_with(&path)).count();
        let parameter = self.next.iter().position(|next| next.as_ref() == Some(&path));
        if parameter.is_some() || self.label.as_ref() == Some(&path) {
            let is_whole = self.form.keys().all(|it| it.len() <= path.len() || !it.starts_with(&path));
            (inside == 1 && is_whole).then_some(())?;
        }
        let all = 0..model.variant_count(ty);
        if let Some(index) = parameter {
            let may_step = |variant: &usize| {
                let shape = Shape::of_variants([*variant].into());
                self.form.get(&path).is_none_or(|wanted| wanted == variant)
                    && !planned.is_irreducible(self.judgment, index, &shape, Sight::OutermostConstructor)
            };
            let variants = Some(all.clone().filter(may_step).collect()).filter(|it: &Variants| it.len() < all.len());
            return Some(Slot::Parameter { index, variants });
        }
        if self.label.as_ref() == Some(&path) {
            return (!self.form.contains_key(&path)).then(|| Slot::Label { heard: model.heard_labels(ty) });
        }
        let Some(&variant) = self.form.get(&path) else { return Some(Slot::Ignored) };
        if model.is_shared(ty) {
            return None;
        }
        let field = |(field, ty): (usize, &Ty)| self.slot_at(planned, [&path[..], &[(variant, field)]].concat(), ty);
        let fields = model.field_types(ty, variant).iter().enumerate().map(field).collect::<Option<_>>()?;
        Some(Slot::Node { variant, fields })
    }
}
