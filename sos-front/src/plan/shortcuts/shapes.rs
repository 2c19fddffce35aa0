//! What tests say about a phrase, and proofs that a judgment has no derivation for any phrase of that shape.

use super::Planned;
use crate::typed::steps::{Action, Kind, Place, Places, Rule, Source, Step, Variants};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// How many goals and subsets one proof may look into.
const EFFORT: u32 = 2000;
/// How deeply it may nest them.
const DEEPEST: usize = 32;

/// The variants that some places are known to have.
pub type Facts = Vec<(Place, Variants)>;

pub fn facts_of(steps: &[Step]) -> Facts {
    let fact = |step: &Step| match &step.action {
        Action::Test(place, variants) => Some((*place, variants.clone())),
        _ => None,
    };
    steps.iter().filter_map(fact).collect()
}

pub fn contradict(first: &Facts, second: &Facts) -> bool {
    first.iter().any(|(place, variants)| second.iter().any(|other| other.0 == *place && other.1.is_disjoint(variants)))
}

/// A set of phrases. By default it is all of them.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    variants: Option<Variants>,
    /// The subsets that they are in, each by its test.
    subsets: Vec<usize>,
    /// By variant and field.
    parts: BTreeMap<(usize, usize), Shape>,
}

impl Shape {
    pub fn of_variants(variants: Variants) -> Shape {
        Shape { variants: Some(variants), ..Shape::default() }
    }

    pub fn of_subset(test: usize) -> Shape {
        Shape { subsets: vec![test], ..Shape::default() }
    }

    fn built(variant: usize, fields: impl Iterator<Item = Shape>) -> Shape {
        let parts = fields.enumerate().map(|(field, shape)| ((variant, field), shape)).collect();
        Shape { parts, ..Shape::of_variants([variant].into()) }
    }

    /// The shape of a place, if the input `given` has this one.
    fn at(&self, places: &Places, given: usize, place: Place, depth: usize) -> Shape {
        let inner = |place: Place| self.at(places, given, place, depth + 1);
        match places.source(place) {
            _ if depth > DEEPEST => Shape::default(),
            Source::Input(input) if *input == given => self.clone(),
            Source::Part { of, variant, field } => inner(*of).parts.remove(&(*variant, *field)).unwrap_or_default(),
            Source::Op(op) => match op.kind {
                Kind::Make(variant) if depth == 0 => Shape::built(variant, op.operands.iter().copied().map(inner)),
                _ => Shape::default(),
            },
            _ => Shape::default(),
        }
    }
}

/// How far a proof may look into a phrase that a recursive judgment is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    OutermostConstructor,
    Whole,
}

/// What is known to be irreducible, or not: by judgment, input, shape and sight.
pub type Verdicts = RefCell<BTreeMap<(usize, usize, Shape, Sight), bool>>;

impl Planned<'_> {
    /// Pays for a look at so many rules, and says whether there is work left for that.
    fn may_look_at(&self, rules: usize) -> bool {
        self.model.budget.spend(rules, proc_macro2::Span::call_site())
    }

    /// The subset whose test this place is, with the place that is tested.
    pub(super) fn subset_test(&self, places: &Places, place: Place) -> Option<(usize, Place)> {
        let test = places.callee(place).filter(|callee| self.model.subsets.iter().any(|it| it.test == *callee))?;
        Some((test, places.operands(place)[0]))
    }

    pub(super) fn shape(&self, places: &Places, facts: &Facts, place: Place) -> Shape {
        match places.op(place).map(|op| (&op.kind, &op.operands)) {
            Some((Kind::Make(variant), fields)) => {
                Shape::built(*variant, fields.iter().map(|field| self.tested_shape(places, facts, *field, 0)))
            }
            _ => self.tested_shape(places, facts, place, 0),
        }
    }

    fn tested_shape(&self, places: &Places, facts: &Facts, place: Place, depth: usize) -> Shape {
        let own = facts.iter().filter(|fact| fact.0 == place).map(|fact| fact.1.clone());
        let variants = own.reduce(|first, second| &first & &second);
        let holding = facts.iter().filter(|fact| !fact.1.contains(&0)).filter_map(|it| self.subset_test(places, it.0));
        let subsets = holding.filter(|(_, tested)| *tested == place).map(|(test, _)| test).collect();
        let only = variants.iter().filter(|variants| variants.len() == 1 && depth < DEEPEST).flatten();
        let parts = only.flat_map(|&variant| {
            let shape = move |(field, part)| ((variant, field), self.tested_shape(places, facts, part, depth + 1));
            places.parts(place, variant).into_iter().map(shape)
        });
        Shape { parts: parts.collect(), variants, subsets }
    }

    /// The alternatives of a subset. The last equation of its test is for all other phrases.
    fn members(&self, test: usize) -> Vec<Shape> {
        let lowered = &self.lowered[test];
        let equations = lowered.rules.split_last().map_or(&[][..], |(_, members)| members);
        equations.iter().map(|rule| self.shape(&lowered.places, &facts_of(&rule.steps), 0)).collect()
    }

    /// Whether no goal of a judgment has a derivation, if this input has this shape.
    pub(super) fn is_irreducible(&self, judgment: usize, input: usize, shape: &Shape, sight: Sight) -> bool {
        let mut prover = Prover { planned: *self, effort: EFFORT, open: Vec::new() };
        let mut verdicts = self.verdicts.borrow_mut();
        let verdict = verdicts.entry((judgment, input, shape.clone(), sight));
        *verdict.or_insert_with(|| prover.is_irreducible(judgment, input, shape, sight))
    }

    /// Whether a rule fails wherever these facts hold.
    pub(super) fn is_excluded(&self, places: &Places, rule: &Rule, facts: &Facts) -> bool {
        let is_hopeless = |(callee, input, operand)| {
            self.is_irreducible(callee, input, &self.shape(places, facts, operand), Sight::Whole)
        };
        self.may_look_at(1) && (contradict(&facts_of(&rule.steps), facts) || arguments(places, rule).any(is_hopeless))
    }
}

/// Each argument of each call that must succeed: the judgment, the position and the place.
fn arguments<'a>(places: &'a Places, rule: &'a Rule) -> impl Iterator<Item = (usize, usize, Place)> + 'a {
    let call =
        |step: &Step| if let Action::Run(place) = step.action { places.callee(place).zip(Some(place)) } else { None };
    rule.steps.iter().filter_map(call).flat_map(|(callee, call)| {
        places.operands(call).iter().enumerate().map(move |(input, operand)| (callee, input, *operand))
    })
}

struct Prover<'a> {
    planned: Planned<'a>,
    effort: u32,
    /// The claims that are being proved. By induction on derivations, each may be assumed within its own proof.
    open: Vec<(usize, usize, Shape)>,
}

impl Prover<'_> {
    fn may_go_on(&mut self) -> bool {
        self.effort = self.effort.saturating_sub(1);
        self.effort > 0 && self.open.len() < DEEPEST && self.planned.may_look_at(1)
    }

    fn is_irreducible(&mut self, judgment: usize, input: usize, shape: &Shape, sight: Sight) -> bool {
        // The form without contexts has a rule wherever the relation has one.
        let judgment = self.planned.model.without_contexts.get(&judgment).copied().unwrap_or(judgment);
        let claim = (judgment, input, shape.clone());
        if self.open.contains(&claim) {
            return sight == Sight::Whole;
        }
        if *shape == Shape::default() || !self.may_go_on() {
            return false;
        }
        self.open.push(claim);
        let holds = shape.subsets.iter().any(|test| {
            self.planned.members(*test).iter().all(|member| self.is_irreducible(judgment, input, member, sight))
        }) || self.no_rule_applies(judgment, input, shape, sight);
        self.open.pop();
        holds
    }

    fn no_rule_applies(&mut self, judgment: usize, input: usize, shape: &Shape, sight: Sight) -> bool {
        let (planned, lowered) = (self.planned, &self.planned.lowered[judgment]);
        let outermost = Shape { variants: shape.variants.clone(), ..Shape::default() };
        let shape = if sight != Sight::Whole && planned.is_recursive(judgment) { &outermost } else { shape };
        planned.may_look_at(lowered.rules.len())
            && lowered.rules.iter().all(|rule| {
                self.are_disjoint(shape, &planned.shape(&lowered.places, &facts_of(&rule.steps), input), 0)
                    || arguments(&lowered.places, rule).any(|(callee, position, operand)| {
                        self.is_irreducible(callee, position, &shape.at(&lowered.places, input, operand, 0), sight)
                    })
            })
    }

    fn are_disjoint(&mut self, first: &Shape, second: &Shape, depth: usize) -> bool {
        if first.variants.as_ref().zip(second.variants.as_ref()).is_some_and(|(a, b)| a.is_disjoint(b)) {
            return true;
        }
        if first.variants.is_none() && second.variants.is_none() || depth > DEEPEST {
            return false;
        }
        let in_both = first.parts.iter().filter_map(|(key, part)| Some((part, second.parts.get(key)?)));
        { in_both }.any(|(a, b)| self.are_disjoint(a, b, depth + 1))
            || [(first, second), (second, first)].into_iter().any(|(one, other)| {
                one.subsets.iter().any(|test| {
                    self.may_go_on()
                        && self.planned.members(*test).iter().all(|it| self.are_disjoint(it, other, depth + 1))
                })
            })
    }
}
