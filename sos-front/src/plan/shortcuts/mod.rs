//! Faster judgments that a run tries first. They are derived from the rules, and give the same results or give up.
//!
//! - A *sole* version solves a goal of a searching judgment as a plain function, until it meets a real choice.
//! - A *refocusing* version of a step relation goes on stepping a subterm where it stands, inside its context.
//! - An *unfolded* version has the rules of small callees in place of their calls. The other two are unfolded as well.
//!
//! They come after all other judgments, and none of those calls one. So what reasons about the rules never meets them.

mod congruences;
mod planned;
mod shapes;
mod sole;
mod unfolding;

use super::tree::Builder;
use super::{COPY_FACTOR, calls, jumps};
use crate::budget::Budget;
use crate::lower::Lowered;
use crate::model::{Judgment, Model, Semantics};
use crate::typed::steps::{Place, Variants};
use crate::typed::{Origin, Plan, Resumption, Stepper, Tree};
use congruences::{Focus, Refocusing};
use planned::{Planned, callees, takes_input};
use shapes::Verdicts;
use std::collections::{BTreeMap, BTreeSet};
use unfolding::{Subject, unfolded};

/// A language whose shortcuts would take more work than this to find goes without them.
const WORK: u64 = 4_000_000;

#[derive(Clone, PartialEq)]
enum Version {
    Sole(usize),
    Unfolded(usize),
    Refocusing { focus: Focus, keeps: bool },
}

struct Maker<'a> {
    planned: Planned<'a>,
    accepted: &'a [Vec<Variants>],
    /// Each gets the index after those of the planned judgments and the versions before it.
    versions: Vec<Version>,
    /// The premises by which each refocusing version steps a subterm.
    congruences: BTreeMap<Focus, BTreeMap<Place, Focus>>,
}

/// Adds the shortcuts for every semantics.
pub fn add(model: &mut Model, lowered: &mut Vec<Lowered>, plans: &mut Vec<Plan>, accepted: &[Vec<Variants>]) {
    let own_budget = std::mem::replace(&mut model.budget, Budget::of(WORK));
    let takes_input: Vec<bool> = lowered.iter().map(takes_input).collect();
    let planned = Planned { model, lowered, plans, takes_input: &takes_input, verdicts: &Verdicts::default() };
    let mut maker = Maker { planned, accepted, versions: Vec::new(), congruences: BTreeMap::new() };
    let steppers: Vec<_> = model.semantics.iter().filter_map(|semantics| maker.stepper(semantics)).collect();
    let soles: Vec<_> = model.semantics.iter().flat_map(|semantics| maker.soles(semantics)).collect();
    let unfolded = maker.unfolded();
    let mut made = Vec::new();
    while let Some(version) = maker.versions.get(made.len()).cloned() {
        made.push(maker.make(&version));
    }
    if std::mem::replace(&mut model.budget, own_budget).is_spent() {
        return;
    }

    steppers.into_iter().for_each(|(step, stepper)| plans[step].stepper = Some(stepper));
    soles.into_iter().for_each(|(judgment, sole)| plans[judgment].sole = Some(sole));
    unfolded.into_iter().for_each(|(judgment, version)| plans[judgment].unfolded = Some(version));
    let first = plans.len();
    for (original, rules, plan) in made {
        let original = model.judgments[original].clone();
        let (index, name) = model.generate(&original.owner, Origin::Helper, Vec::new(), Vec::new());
        model.judgments[index] =
            Judgment { name, origin: Origin::Helper, is_unrecorded: true, direction_of: None, ..original };
        lowered.push(rules);
        plans.push(plan);
    }
    let reaches = calls::closure(lowered.iter().map(|lowered| lowered.places.callees().collect()).collect());
    plans.iter_mut().zip(reaches).skip(first).for_each(|(plan, reaches)| plan.reaches = reaches);
    jumps::add(model, lowered, plans, first);
}

impl Maker<'_> {
    fn index(&mut self, version: Version) -> usize {
        let position = self.versions.iter().position(|known| *known == version).unwrap_or_else(|| {
            self.versions.push(version);
            self.versions.len() - 1
        });
        self.planned.plans.len() + position
    }

    /// What solves the goals of a judgment without search.
    fn direct(&mut self, judgment: usize) -> usize {
        if self.planned.searches(judgment) { self.index(Version::Sole(judgment)) } else { judgment }
    }

    /// The declared judgments that a big-step run searches in, each with its sole version.
    fn soles(&mut self, semantics: &Semantics) -> Vec<(usize, usize)> {
        let planned = self.planned;
        let wants_one = |judgment: &usize| {
            planned.model.judgments[*judgment].origin == Origin::Declared
                && !planned.plans[*judgment].is_deterministic
                && !planned.has_no_sole_version(*judgment)
        };
        let reached = planned.plans[semantics.load].reaches.iter().copied().filter(|_| semantics.step.is_none());
        reached.filter(wants_one).map(|judgment| (judgment, self.direct(judgment))).collect()
    }

    /// The direct judgments of any run that gain by being unfolded, each with that version.
    ///
    /// Judgments that call each other get theirs together, so that a recursion stays among versions and is counted.
    fn unfolded(&mut self) -> Vec<(usize, usize)> {
        let planned @ Planned { model, lowered, plans, .. } = self.planned;
        let starts = model.semantics.iter().flat_map(|semantics| [Some(semantics.load), semantics.step]).flatten();
        let reached: BTreeSet<usize> = starts.flat_map(|start| &plans[start].reaches).copied().collect();
        let gains = |&original: &usize| {
            let (lowered, tree) = (&lowered[original], &plans[original].tree);
            let subject = Subject { original, version: original, lowered, tree, resumption: None };
            planned.is_recursive(original) && planned.state(original).is_some() || unfolded(planned, subject).is_some()
        };
        // A goal that needs its own negation is reported by the name of its judgment.
        let is_plain = |judgment: usize| {
            let is_denial = |node: &&Tree| matches!(node, Tree::Run { is_denied: true, .. });
            !model.judgments[judgment].is_function && !plans[judgment].tree.nodes().iter().any(is_denial)
        };
        let is_candidate = |judgment: &usize| {
            model.judgments[*judgment].origin == Origin::Declared
                && !planned.searches(*judgment)
                && model.budget.spend(plans[*judgment].reaches.len(), model.judgments[*judgment].name.span())
                && planned.circle(*judgment).all(is_plain)
        };
        let gaining: Vec<usize> = reached.into_iter().filter(is_candidate).filter(gains).collect();
        let all: BTreeSet<usize> = gaining.iter().flat_map(|judgment| planned.circle(*judgment)).collect();
        all.into_iter().map(|judgment| (judgment, self.index(Version::Unfolded(judgment)))).collect()
    }

    fn stepper(&mut self, semantics: &Semantics) -> Option<(usize, Stepper)> {
        let step = semantics.step.filter(|step| !self.planned.model.unifies(&self.planned.model.judgments[*step]))?;
        let stepper = match Refocusing::of(self.planned, semantics, step) {
            Some(Refocusing { root, congruences, keeps }) => {
                self.congruences.extend(congruences);
                Stepper { judgment: self.index(Version::Refocusing { focus: root, keeps }), keeps }
            }
            None => Stepper { judgment: self.direct(step), keeps: false },
        };
        Some((step, stepper))
    }

    /// The judgment that a version is of, with the version's own rules and plan.
    fn make(&mut self, version: &Version) -> (usize, Lowered, Plan) {
        let Planned { model, lowered, plans, .. } = self.planned;
        let (original, congruences) = match version {
            Version::Sole(judgment) | Version::Unfolded(judgment) => (*judgment, BTreeMap::new()),
            Version::Refocusing { focus, .. } => (focus.judgment, self.congruences[focus].clone()),
        };
        let (judgment, mut rules) = (&model.judgments[original], lowered[original].clone());
        let copies_left = COPY_FACTOR * rules.size();
        let tree = Builder { model, judgment, lowered: &rules, accepted: self.accepted, copies_left }.build();
        let tree = sole::tree(self.planned, original, &congruences, &tree);

        for node in tree.nodes() {
            let Tree::Run { place, .. } = node else { continue };
            let Some(callee) = lowered[original].places.callee(*place) else { continue };
            let callee = match (congruences.get(place), version) {
                (Some(focus), &Version::Refocusing { keeps, .. }) => {
                    self.index(Version::Refocusing { focus: focus.clone(), keeps })
                }
                _ => self.direct(callee),
            };
            rules.places.redirect(*place, callee);
        }
        let resumption = match version {
            Version::Refocusing { focus, keeps } if self.planned.is_recursive(original) => {
                Some(Resumption { result: focus.pattern(self.planned), keeps: *keeps })
            }
            _ => None,
        };
        let index = self.index(version.clone());
        let subject =
            Subject { original, version: index, lowered: &rules, tree: &tree, resumption: resumption.as_ref() };
        let (mut rules, tree) = unfolded(self.planned, subject).unwrap_or((rules, tree));
        for place in rules.places.iter() {
            let wanted = rules.places.callee(place).map(Version::Unfolded);
            if let Some(version) = wanted.filter(|wanted| self.versions.contains(wanted)) {
                rules.places.redirect(place, self.index(version));
            }
        }
        let state =
            self.planned.state(original).filter(|_| self.planned.is_recursive(original) && resumption.is_none());
        (original, rules, Plan { resumption, state, ..Plan::new(tree, true, plans[original].owned.clone()) })
    }
}
