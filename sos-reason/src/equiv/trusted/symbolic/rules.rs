//! What is worked out once for a language.

use super::case::{Case, Evaluator, Site};
use super::graph::Graph;
use super::value::{Sym, Tag};
use crate::equiv::trusted::arithmetic::Work;
use crate::generate::types_within;
use sos_core::description::{Constructor, Field, Form, Laws, Role, Rule, Type};
use sos_load::__private::Linked;
use sos_load::__private::typed::steps::{Action, Place, Source, Variants};
use sos_load::__private::typed::{Judgment, Tree};
use std::collections::BTreeMap;
use std::sync::OnceLock;

const WORK_FOR_TOTALITY: u64 = 200_000;

/// The rules of a language, ready to be run on symbols.
pub(crate) struct Rules {
    pub(crate) linked: &'static Linked,
    /// What is observed, and by which semantics.
    pub(crate) laws: &'static Laws,
    pub(crate) has_binders: bool,
    subjects: Vec<OnceLock<Option<Place>>>,
    always_ends: Vec<OnceLock<bool>>,
    is_total: Vec<OnceLock<bool>>,
    graphs: Vec<OnceLock<Graph>>,
}

pub(crate) fn binds(constructor: &Constructor) -> bool {
    constructor.fields.iter().any(|field| matches!(field.role, Role::Binds(_)))
}

/// Whether a value of this type can hold another.
pub(crate) fn is_recursive(ty: Type) -> bool {
    match ty {
        Type::List(_) => true,
        Type::Sort(sort) => {
            let is_plain = |field: &&Field| matches!(field.ty, Type::Int | Type::Bool | Type::Text | Type::Name(_));
            let fields =
                || sort.constructors.iter().flat_map(|constructor| constructor.fields).filter(|it| !is_plain(it));
            fields().any(|field| field.ty == ty) || fields().any(|field| types_within(field.ty).contains(&ty))
        }
        _ => false,
    }
}

/// The variants that a value of this type can have. None if it has no variants.
pub(super) fn variants_of(ty: Type) -> Vec<usize> {
    match ty {
        Type::Sort(sort) => {
            let occurring = sort.constructors.iter().filter(|it| !matches!(it.form, Form::Derived(_)));
            occurring.map(|constructor| constructor.index).collect()
        }
        Type::Tuple(_) => vec![0],
        Type::Bool | Type::Option(_) | Type::List(_) => vec![0, 1],
        _ => Vec::new(),
    }
}

impl Rules {
    pub(crate) fn new(linked: &'static Linked, laws: &'static Laws) -> Rules {
        fn unset<T>(linked: &Linked) -> Vec<OnceLock<T>> {
            linked.form.judgments.iter().map(|_| OnceLock::new()).collect()
        }
        Rules {
            linked,
            laws,
            has_binders: linked.language.sorts.iter().any(|sort| sort.bound_kinds != 0),
            subjects: unset(linked),
            always_ends: unset(linked),
            is_total: unset(linked),
            graphs: unset(linked),
        }
    }

    pub(crate) fn judgment(&self, index: usize) -> &'static Judgment {
        &self.linked.form.judgments[index]
    }

    pub(crate) fn index_of(&self, judgment: &sos_core::description::Judgment) -> usize {
        self.linked.index_of(judgment).expect("a language lists all its judgments")
    }

    pub(super) fn graph(&self, judgment: usize) -> &Graph {
        self.graphs[judgment].get_or_init(|| Graph::new(self, judgment))
    }

    /// Whether a goal has at most one result.
    pub(crate) fn is_deterministic(&self, judgment: usize) -> bool {
        self.judgment(judgment).is_function || self.judgment(judgment).plan.is_deterministic
    }

    pub(crate) fn has_one_result(&self, goal: &Sym) -> bool {
        matches!(goal.tag(), Some(Tag::Goal(judgment)) if self.is_deterministic(judgment))
    }

    pub(crate) fn parameter_types(&self, judgment: usize) -> impl Iterator<Item = Type> {
        (0..self.judgment(judgment).parameters.len()).map(move |place| self.linked.type_of(judgment, place))
    }

    /// `None` if it has no rules.
    pub(crate) fn result_type(&self, judgment: usize) -> Option<Type> {
        Some(self.linked.type_of(judgment, self.judgment(judgment).rules.first()?.result))
    }

    /// The first rule that has this operation.
    pub(crate) fn rule_at(&self, Site { judgment, place }: Site) -> Option<&'static Rule> {
        let own = self.judgment(judgment);
        let has_it = |action: &Action| matches!(action, Action::Run(at) | Action::Deny(at) if *at >= place);
        let number = own.rules.iter().position(|rule| rule.steps.iter().any(|step| has_it(&step.action)));
        self.linked.rule(judgment, number?)
    }

    /// The phrase or list by whose form a recursive judgment goes: the part of its inputs with most cases.
    pub(super) fn subject(&self, index: usize) -> Option<Place> {
        *self.subjects[index].get_or_init(|| {
            let judgment = Some(self.judgment(index)).filter(|_| self.linked.form.is_recursive(index))?;
            let mut tested: BTreeMap<Place, Variants> = BTreeMap::new();
            for node in judgment.plan.tree.nodes() {
                if let Tree::Switch(place, arms) = node {
                    tested.entry(*place).or_default().extend(arms.iter().flat_map(|arm| &arm.0));
                }
            }
            tested.retain(|place, _| {
                is_within(judgment, *place, |part| matches!(judgment.places.source(part), Source::Input(_)))
                    && is_recursive(self.linked.type_of(index, *place))
            });
            // Of a phrase and a part of it, the phrase is the subject.
            let is_inner =
                |place: Place| is_within(judgment, place, |part| part != place && tested.contains_key(&part));
            let outermost = tested.iter().rev().filter(|(place, _)| !is_inner(**place));
            outermost.max_by_key(|(_, variants)| variants.len()).map(|(place, _)| *place)
        })
    }

    /// Whether each recursion that a goal can reach is on a part of its subject.
    pub(crate) fn always_ends(&self, index: usize) -> bool {
        *self.always_ends[index]
            .get_or_init(|| self.judgment(index).plan.reaches.iter().all(|reached| self.descends(*reached)))
    }

    fn descends(&self, index: usize) -> bool {
        let (judgment, subject) = (self.judgment(index), self.subject(index));
        let is_smaller = |operand: Place| {
            subject.is_some_and(|subject| operand != subject && is_within(judgment, operand, |part| part == subject))
        };
        judgment.places.iter().all(|place| match judgment.places.callee(place) {
            Some(callee) if self.judgment(callee).plan.reaches.contains(&index) => {
                let operand = self.subject(callee).and_then(|input| judgment.places.operands(place).get(input));
                operand.is_some_and(|operand| is_smaller(*operand))
            }
            _ => true,
        })
    }

    /// Whether every goal has a result, by induction on its subject.
    pub(super) fn is_total(&self, index: usize) -> bool {
        *self.is_total[index].get_or_init(|| {
            let mut group: Vec<usize> = self.judgment(index).plan.reaches.iter().copied().collect();
            group.retain(|other| self.judgment(*other).plan.reaches.contains(&index));
            let mut evaluator = Evaluator { rules: self, definitions: None, work: Work::new(WORK_FOR_TOTALITY, None) };
            let mut always_gives_one = |member: usize| {
                let cases = evaluator.by_cases(&Case::default(), |evaluation| {
                    evaluation.taken_as_total = group.clone();
                    let inputs: Vec<_> = self.parameter_types(member).map(|ty| evaluation.case.fresh(ty)).collect();
                    Ok(!evaluation.unfold(member, &inputs)?.is_empty())
                });
                cases.is_ok_and(|cases| cases.iter().all(|(_, has_result)| *has_result))
            };
            self.always_ends(index) && group.iter().all(|member| always_gives_one(*member))
        })
    }
}

/// Whether the place, or one that it is a part of, passes a test.
fn is_within(judgment: &Judgment, mut place: Place, test: impl Fn(Place) -> bool) -> bool {
    while !test(place) {
        let Source::Part { of, .. } = judgment.places.source(place) else { return false };
        place = *of;
    }
    true
}
